import numpy as np
import pytest
import scipy.io
import scipy.linalg
from scipy.optimize import brentq
from scipy.special import jn_zeros, jnp_zeros

from harness import SEVEN, disk_spectrum, errors, inside, medium, mesh, reference, region


@pytest.mark.parametrize("n", [4, 4 + 4j])
@pytest.mark.parametrize("domain", ["disk", "square"])
def test_degree_six_gives_the_reference_values(programs, domain, n):
    expected = reference(domain, n)
    run = programs.steklov({"Geometry/Model": domain, "Discretization/Degree": 6, **medium(n),
                            "Search/Count": len(expected)})
    assert run.results["complete"]
    assert errors(run.values, expected).max() < 1e-8
    assert run.multiplicities == list(np.unique(-expected.real, return_counts=True)[1])
    assert np.iscomplex(n) or not run.values.imag.any()


@pytest.mark.parametrize("n", [4, 4 + 4j])
def test_l_shape_converges_at_the_rate_of_its_corner(programs, n):
    runs = [programs.steklov({"Geometry/Model": "L-shape", **mesh(3, level), **medium(n), "Search/Count": 8})
            for level in (3, 4)]
    coarse, fine = (errors(run.values, reference("L-shape", n)).max() for run in runs)
    assert fine < 2e-4
    assert np.log2(coarse / fine) == pytest.approx(4 / 3, abs=0.05)


@pytest.mark.parametrize("k,n", [
    (0, 4), (0.01, 4 + 4j), (1, 4 + 4j), (5, 4), (10, 2 + 1j), (20, 1), (20, 4), (20, 4 + 4j),
    (jn_zeros(0, 1)[0], 1), (jn_zeros(2, 2)[1], 1), (jnp_zeros(1, 1)[0], 1), (jnp_zeros(0, 2)[1], 1)])
def test_many_eigenvalues_match_bessel(programs, k, n):
    box = (-30.5, 40, 0, 60)
    with np.errstate(all="ignore"):
        expected = inside(disk_spectrum(n, k), *box)
    run = programs.steklov({**mesh(10, 3 if k == 20 else 2), **medium(n, k), **region(*box)})
    assert len(expected) >= 50 and run.results["complete"]
    assert errors(run.values, expected).max() < 1e-6


def rectangle_spectrum(width, height, k):
    """Separation of variables. With u = X(x)Y(y), each factor gives a rate mu, and mu_x + mu_y = k^2."""
    def branches(length):
        half = length / 2
        yield lambda mu: np.real(np.emath.sqrt(mu) * np.tan(np.emath.sqrt(mu) * half))
        yield lambda mu: np.real(-np.emath.sqrt(mu) / np.tan(np.emath.sqrt(mu) * half))
    grid = np.linspace(-150.01, 150.02 + k * k, 30001)
    values = []
    for along_x in branches(width):
        for along_y in branches(height):
            def mismatch(mu):
                return along_x(mu) - along_y(k * k - mu)
            for i in np.flatnonzero(np.diff(np.sign(mismatch(grid)))):
                mu = brentq(mismatch, grid[i], grid[i + 1], xtol=1e-14)
                if abs(mismatch(mu)) < 1e-6:
                    values.append(along_x(mu))
    return np.array(values, dtype=complex)


@pytest.mark.parametrize("k", [1, np.pi * np.sqrt(2), np.pi * np.sqrt(1.25), np.pi * np.sqrt(8)],
                         ids=["regular", "each half", "whole", "each cell"])
def test_rectangle_at_dirichlet_resonances_of_its_pieces(programs, k):
    run = programs.steklov({"Geometry/Model": "rectangle", **mesh(12, 1), **medium(1, k), **region(-7.3, 9.1),
                            "Output/Full residual": "true"})
    assert errors(run.values, inside(rectangle_spectrum(2, 1, k), -7.3, 9.1)).max() < 1e-8
    assert max(e["full_residual"] for e in run.results["eigenvalues"]) < 1e-12


@pytest.mark.parametrize("degree,level", [(1, 4), (2, 3), (3, 2), (4, 2)])
def test_errors_fall_as_h_to_twice_the_degree(programs, degree, level):
    expected = inside(disk_spectrum(4 + 4j), -3, 0.5, 0, 3.5)
    coarse, fine = (errors(programs.steklov({**mesh(degree, r), **SEVEN, "Search/Precision": 1e-13}).values,
                           expected).max()
                    for r in (level, level + 1))
    # The layer of curved cells adds a term of order 2p + 1, which leads on coarse meshes.
    assert 2 * degree - 0.25 < np.log2(coarse / fine) < 2 * degree + 1


@pytest.mark.parametrize("model,degree,level", [("disk", 2, 1), ("L-shape", 1, 2), ("square", 5, 0)])
def test_eigenvalues_equal_lapack_on_the_exported_pencil(programs, model, degree, level):
    box = (-9, 9, 0, 9)
    run = programs.steklov({"Geometry/Model": model, **mesh(degree, level), **region(*box), "Output/Matrices": "true",
                            "Medium/Refractive index": "4 + x*y; 2 + sin(3*x)", "Medium/Wavenumber": 1.5})
    a, b = (scipy.io.mmread(run.folder / name).toarray() for name in ("A.mtx", "B.mtx"))
    assert len(a) == run.results["dofs"]
    assert errors(run.values, inside(scipy.linalg.eigvals(a, b), *box)).max() < 1e-10


def test_count_sees_a_large_eigenvalue_beside_a_resonance(programs):
    k = jn_zeros(0, 1)[0] - 1e-3
    run = programs.steklov({**mesh(8, 1), **medium(1, k), "Search/Count": 3})
    expected = sorted(disk_spectrum(1, k).real, reverse=True)[:3]
    assert expected[0] > 2000
    assert run.values.real == pytest.approx(expected, rel=1e-7)


def test_plain_and_accelerated_methods_agree_on_both_pencils(programs):
    settings = {**mesh(2, 0), **SEVEN, "Output/Boxes": "true"}
    fast = programs.steklov(settings)
    for pencil, method in [("full", "accelerated"), ("dense", "plain"), ("full", "plain")]:
        run = programs.steklov({**settings, "Search/Pencil": pencil, "Search/Method": method})
        assert run.results["warnings"] == []
        assert run.multiplicities == fast.multiplicities
        assert errors(run.values, fast.values).max() < 4e-9
        boxes = np.loadtxt(run.folder / "boxes.csv", delimiter=",", skiprows=1)
        assert len(boxes) == run.results["statistics"]["boxes"]
        if method == "plain":
            assert run.results["statistics"]["factorizations"] > 100 * fast.results["statistics"]["factorizations"]
            assert (boxes[:, 1] - boxes[:, 0]).min() < 1e-9
