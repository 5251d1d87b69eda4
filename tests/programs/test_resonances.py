"""At a Dirichlet resonance the Schur complement does not exist, and near one an eigenvalue runs off to infinity."""
import numpy as np
import pytest
import scipy.linalg
from scipy.special import jn_zeros

from harness import disk_spectrum, errors, inside, medium, mesh, mpirun, region

PENCILS = [("dense", 1), ("tree", 1), ("full", 1), ("sparse", 1), ("dense", 2), ("tree", 2), ("sparse", 2)]


def solve(programs, settings, pencil, ranks):
    return programs.steklov({**settings, "Search/Pencil": pencil}, prefix=mpirun(ranks) if ranks > 1 else ())


@pytest.mark.parametrize("pencil,ranks", PENCILS)
@pytest.mark.parametrize("order,offset,n", [(0, 0, 1), (1, 0, 1), (1, 1e-9, 1), (0, 0, 1 + 1e-10j)],
                         ids=["simple", "double", "beside", "damped"])
@pytest.mark.slow
def test_a_region_of_the_disk(programs, order, offset, n, pencil, ranks):
    k = jn_zeros(order, 1)[0] + offset
    run = solve(programs, {**mesh(10, 0), **medium(n, k), **region(-4, 3, -1, 1)}, pencil, ranks)
    with np.errstate(divide="ignore"):
        expected = inside(disk_spectrum(n, k, orders=12), -4, 3, -1, 1)
    assert errors(run.values, expected).max() < 1e-7
    assert run.results["warnings"] == []


@pytest.mark.parametrize("pencil,ranks", PENCILS)
def test_count_finds_the_eigenvalue_that_runs_off(programs, pencil, ranks):
    k = jn_zeros(0, 1)[0] - 1e-7
    run = solve(programs, {**mesh(10, 0), **medium(1, k), "Search/Count": 3}, pencil, ranks)
    expected = sorted(disk_spectrum(1, k, orders=12).real, reverse=True)[:3]
    assert expected[0] > 2e7 and run.values.real == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("pencil,ranks", PENCILS)
def test_a_pivot_that_is_zero(programs, pencil, ranks):
    # Four linear cells of side 1 have one inner unknown, whose equation is 8/3 − 4k²n/9 = 0.
    settings = {"Geometry/Model": "rectangle", "Geometry/Rectangle/Size": "2, 2",
                **mesh(1, 1), **medium(6), **region(-9, 9)}
    stiffness = np.array([[1, -1, 0], [-1, 2, -1], [0, -1, 1]])
    mass = np.array([[2, 1, 0], [1, 4, 1], [0, 1, 2]]) / 6
    ends = np.diag([1, 0, 1])
    a = np.kron(stiffness, mass) + np.kron(mass, stiffness) - 6 * np.kron(mass, mass)
    values = scipy.linalg.eigvals(a, -np.kron(ends, mass) - np.kron(mass, ends))
    expected = inside(values[np.isfinite(values)], -9, 9)
    assert errors(solve(programs, settings, pencil, ranks).values, expected).max() < 1e-9
