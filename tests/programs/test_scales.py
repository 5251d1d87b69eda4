"""No result depends on the units in which a problem is stated."""
import re

import numpy as np
import pytest

from harness import errors, first_of, from_file, mesh, reference
from problems import elastic, elastic_disk_values


def helmholtz(size):
    return {"Geometry/Disk/Radius": size, "Medium/Wavenumber": 1 / size, "Search/Count": 7, **mesh(4, 1)}


def laplace(size):
    return {"Geometry/Model": "polygon", "Medium/Wavenumber": 0, "Search/Count": 5, "Constants": f"a = {size}",
            "Geometry/Polygon/Vertices": "0,0; 2*a,0; 2*a,a; a,a; a,2*a; 0,2*a", "Refinement/Relative tolerance": 1e-8}


def elasticity(size):
    return {**elastic(1.2e11, 8e10), "Geometry/Disk/Radius": size, "Medium/Wavenumber": 0, "Search/Count": 6,
            "Refinement/Relative tolerance": 1e-8}


def maxwell(size):
    return {"Equation/Model": "Maxwell", "Dimension": 3, "Geometry/Model": "ball", "Geometry/Ball/Radius": size,
            "Medium/Wavenumber": 1 / size, "Search/Count": 4, **mesh(3, 0)}


def imprecise(size):
    return {"Geometry/Model": "cube", "Dimension": 3, "Geometry/Cube/Side": size, "Medium/Wavenumber": 0, **mesh(3, 1),
            "Search/Count": 4, "Search/Precision": 1e-17, "Search/Pencil": "tree"}


def wording(run):
    return [re.sub(r"[-+]?\d[-+.\de]*", "#", warning) for warning in run.results["warnings"]]


@pytest.mark.parametrize("problem", [helmholtz, laplace, elasticity, maxwell, imprecise])
def test_the_unit_of_length(programs, problem):
    plain = programs.steklov(problem(1))
    assert bool(wording(plain)) == (problem is imprecise)
    for size in 1e-8, 1e10:
        run = programs.steklov(problem(size))
        assert run.multiplicities == plain.multiplicities and wording(run) == wording(plain)
        assert run.results["dofs"] == plain.results["dofs"]
        assert errors(size * run.values, plain.values).max() < 1e-11 * abs(plain.values).max()


@pytest.mark.parametrize("settings,factor", [
    ({"Medium/Coefficient": 1e-12, "Medium/Wavenumber": 1e-6}, 1e-12), ({"Boundary/Weight": 1e12}, 1e-12)])
def test_the_units_of_the_coefficients(programs, settings, factor):
    run = programs.steklov({**settings, "Search/Count": 7, **mesh(8, 1)})
    assert run.multiplicities == [2, 1, 2, 2] and run.results["scale"] == pytest.approx(factor)
    assert errors(run.values / factor, reference("disk", 4 + 4j)[:7]).max() < 1e-9


@pytest.mark.parametrize("steps", ["predicted", "marked"])
def test_steel_takes_a_relative_tolerance(programs, steps):
    run = programs.steklov({**elasticity(0.05), "Refinement/Relative tolerance": 1e-7, "Refinement/Steps": steps})
    exact = first_of(elastic_disk_values(0, 1, 1.2e11, 8e10, 0.05), 6)
    assert run.results["goal_reached"] and run.multiplicities[0] == 3
    assert run.values == pytest.approx(exact, rel=1e-7, abs=1e-7 * run.results["scale"])


def test_each_eigenvalue_has_the_wider_tolerance(programs):
    def estimates(settings):
        run = programs.steklov({"Geometry/Model": "rectangle", "Geometry/Rectangle/Size": "40, 1", "Search/Count": 4,
                                "Medium/Wavenumber": 0, "Boundary/Neumann": "left, right, bottom", **mesh(1, 0),
                                "Refinement/Strategy": "global", "Refinement/Cycles": 8, **settings})
        return np.array([(e["error_estimate"], abs(e["re"])) for e in run.results["eigenvalues"][1:]]).T
    error, size = estimates({"Refinement/Relative tolerance": 1e-3})
    assert 2e-4 < (error / size).max() <= 1e-3
    error, size = estimates({"Refinement/Relative tolerance": 1e-3, "Refinement/Tolerance": 3e-4})
    assert (error / size).max() > 1e-3 and error.max() <= 3e-4


def test_a_relative_tolerance_that_is_missed(programs):
    run = programs.steklov({"Geometry/Model": "L-shape", "Refinement/Relative tolerance": 1e-9, **mesh(1, 2),
                            "Refinement/Strategy": "global", "Refinement/Cycles": 1}, status=3)
    assert "the relative tolerance 1e-09 is not met" in run.stderr


def test_the_extent_has_the_digits_of_the_domain(programs):
    path = programs.write("a.inp", "*Node\n1, 1e6, 1e-17\n2, 1000002.5, 1e-17\n3, 1000002.5, 1\n4, 1e6, 1\n"
                                   "*Element, type=CPS4\n1, 1, 2, 3, 4\n")
    assert "extent [1000000, 1000002.5] x [0, 1]" in programs.steklov(from_file(path, 2)).stdout


def test_warnings_have_the_sign_of_the_results(programs):
    run = programs.steklov({"Medium/Wavenumber": 0, "Search/Count": 3, "Search/Precision": 1e-17,
                            "Search/Sign": "classical", "Refinement/Strategy": "none"})
    assert "for the eigenvalue 1+0i" in run.stderr and "-1" not in run.stderr.replace("e-1", "")
