"""The two-level route, against elimination and closed forms."""
import numpy as np
import pytest

import closed_forms
import seeded_solids
from harness import derivatives_by, errors, first_of, medium, mesh, mpirun, region
from problems import descending

TWO_LEVEL = {"Search/Pencil": "two-level"}
BALL = {"Dimension": 3, "Geometry/Model": "ball"}
CUBE = {"Dimension": 3, "Geometry/Model": "cube"}
TETRAHEDRA = {"Discretization/Cells": "simplices"}


def assert_as_eliminated(programs, settings, pencil="two-level", **keywords):
    run = programs.steklov({**settings, **TWO_LEVEL}, **keywords)
    eliminated = programs.steklov({**settings, "Search/Pencil": "dense"})
    assert run.results["pencil"] == pencil and run.results["complete"]
    assert run.multiplicities == eliminated.multiplicities
    bounds = np.repeat([row["error_bound"] for row in run.results["eigenvalues"]], run.multiplicities)
    assert bounds.max() < 2e-9 * max(abs(run.values).max(), run.results["scale"])
    assert (errors(run.values, eliminated.values) <= bounds + 1e-11).all()
    return run, eliminated


CASES = {
    "complex": {**BALL, **mesh(3, 1), "Search/Count": 9},
    "a range, clamped": {**CUBE, **mesh(3, 1), **TETRAHEDRA, **medium(2), "Boundary/Dirichlet": "left",
                         "Boundary/Neumann": "top", **region(-6, -2)},
    "gain": {**CUBE, **mesh(3, 1), **medium(2 - 1j), "Search/Count": 4},
    "hanging nodes": {**CUBE, **mesh(2, 1), "Boundary/Dirichlet": "left", "Search/Count": 3,
                      "Refinement/Strategy": "adaptive", "Refinement/Cycles": 2, "Refinement/Doerfler/Share": 0.3},
    "rigid motions": {**CUBE, **mesh(3, 1), "Equation/Model": "elasticity", **medium(1, 0), "Search/Count": 8},
    # Nearly real vectors leave their real and imaginary parts nearly dependent, and the count ends in a triple value.
    "little loss": {**CUBE, **mesh(3, 1), "Equation/Model": "elasticity", **medium(2.389 + 0.07j, 0.796),
                    "Search/Count": 47},
    "a cluster longer than the block": {**BALL, **mesh(4, 1), **medium(1, 0), "Search/Count": 17},
}


@pytest.mark.parametrize("name", CASES)
def test_it_lists_what_elimination_lists(programs, name):
    assert_as_eliminated(programs, CASES[name])


@pytest.mark.parametrize("seed", [103, 106, 109, 110])
def test_seeded_solids(programs, seed):
    assert_as_eliminated(programs, seeded_solids.settings(seed, programs.folder, most_values=20))


def test_outside_an_obstacle(programs):
    script = programs.write("ball.geo", 'SetFactory("OpenCASCADE");\nSphere(1) = {0, 0, 0, 1};\n')
    run = programs.steklov({"Dimension": 3, "Geometry/Model": "mesh file", "Geometry/Mesh file/File name": script,
                            "Geometry/Exterior": "true", **medium(1, 0), "Search/Count": 4,
                            "Refinement/Tolerance": 1e-3, **TWO_LEVEL})
    assert run.results["pencil"] == "two-level" and errors(run.values, [-1, -2, -2, -2]).max() < 1e-3


def test_a_tolerance_near_the_precision_is_met(programs):
    run = programs.steklov({**BALL, "Search/Count": 4, "Refinement/Tolerance": 1e-10, **TWO_LEVEL})
    exact = first_of(descending(closed_forms.ball(np.sqrt(4 + 4j))), 4)
    assert run.results["pencil"] == "two-level" and errors(run.values, exact).max() < 1e-10


def test_a_fine_mesh_takes_the_route_by_itself_and_starts_from_aggregates(programs):
    """With 35,937 vertices the coarse solve is a cycle too. The error of degree 1 falls with h²."""
    fine, coarse = (programs.steklov({**CUBE, **mesh(1, refinements), **medium(1, 0), "Search/Count": 7})
                    for refinements in (5, 3))
    limit = programs.steklov({**CUBE, **mesh(7, 0), **medium(1, 0), "Search/Count": 7})
    assert fine.results["pencil"] == "two-level" and coarse.results["pencil"] != "two-level"
    assert (coarse.values - limit.values)[1:4] / (fine.values - limit.values)[1:4] == pytest.approx(16, rel=0.02)


def test_beyond_the_first_resonance_it_eliminates(programs):
    assert_as_eliminated(programs, {**BALL, **mesh(4, 1), **medium(1, 3.3), "Search/Count": 4}, pencil="dense")


def test_a_resonance_that_only_the_higher_degree_has_passed_loses_no_value(programs):
    """The ball's first resonance is at k = π, and the lower degrees put it higher."""
    assert_as_eliminated(programs, {**BALL, **mesh(4, 1), **medium(1, 3.143), "Search/Count": 4}, pencil="dense")


def test_derivatives_get_the_digits_of_their_vectors(programs):
    run, eliminated = assert_as_eliminated(programs, {**CASES["a range, clamped"], "Output/Derivatives": "true"})
    assert derivatives_by(run, "k") == pytest.approx(derivatives_by(eliminated, "k"), abs=1e-6)


def test_three_ranks_share_it(programs):
    settings = {**CUBE, **mesh(4, 1), **TETRAHEDRA, "Boundary/Dirichlet": "left", "Search/Count": 5,
                "Output/Derivatives": "true"}
    run, eliminated = assert_as_eliminated(programs, settings, prefix=mpirun(3))
    assert derivatives_by(run, "k") == pytest.approx(derivatives_by(eliminated, "k"), abs=1e-6)


@pytest.mark.parametrize("settings, cause", [
    ({}, "is for solids"),
    ({**CUBE, "Equation/Model": "Maxwell"}, "edge elements"),
    ({**CUBE, "Search/Verification": "determinant"}, "no determinant")])
def test_what_it_cannot_do_is_refused(programs, settings, cause):
    message = programs.refusal({**settings, **TWO_LEVEL})
    assert "Search/Pencil" in message and cause in message
