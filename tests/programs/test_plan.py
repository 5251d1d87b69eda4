"""What a run decides, and what it records of that."""
import pytest

from harness import disk_spectrum, errors, medium, mesh, mpirun
from problems import descending

THIN = {"Geometry/Model": "annulus", "Geometry/Annulus/Inner radius": 0.98, **mesh(1, 1), "Search/Count": 3}


@pytest.mark.parametrize("settings,expected", [
    (mesh(2, 1), {"task": "eigenvalues", "elements": "Lagrange elements", "steps": "none", "estimates": False,
                  "pencil": "automatic", "mesh": "alone", "factors": "discarded"}),
    ({"Refinement/Tolerance": 1e-4, "Output/Traces": "true"}, {"steps": "predicted", "factors": "kept"}),
    ({**mesh(2, 1), "Source/Neumann data": "x", "Refinement/Strategy": "global"},
     {"task": "source", "steps": "global"}),
    ({"Scattering/Directions": 4, "Geometry/Inclusions": "rod: circle(0, 0, 0.5)"}, {"task": "scattering"}),
    ({**mesh(2, 1), "Sweep/Parameter": "Medium/Wavenumber", "Sweep/Values": "1, 1.1"}, {"task": "sweep"}),
    ({**mesh(1, 1), "Discretization/Degree": "automatic", "Discretization/Cells": "triangles"}, {"steps": "none"})])
def test_the_plan_is_recorded_and_the_saved_parameters_repeat_it(programs, settings, expected):
    run = programs.steklov(settings)
    assert {key: run.results["plan"][key] for key in expected} == expected
    again = programs.steklov(prm=run.folder / "parameters.prm")
    assert (again.results["plan"], again.results["dofs"]) == (run.results["plan"], run.results["dofs"])


@pytest.mark.parametrize("settings,pencil", [
    (THIN, "tree"), ({**THIN, **medium(4, 40)}, "tree"), ({**THIN, **medium(4, 85)}, "dense"),
    ({**THIN, "Boundary/Neumann": "inner"}, "tree"),
    ({**THIN, **mesh(2, 1), "Boundary/Neumann": "inner", **medium(4, 40)}, "dense")])
def test_a_count_takes_the_tree_only_where_that_has_a_bound(programs, settings, pencil):
    """The ring resonates at k = 78.5, or with a Neumann side at 39."""
    run = programs.steklov(settings)
    assert run.results["pencil"] == pencil and "no known bound" not in run.stderr
    assert errors(run.values, programs.steklov({**settings, "Search/Pencil": "sparse"}).values).max() < 1e-8


def test_the_sparse_pencil_shares_a_replicated_mesh(programs):
    run = programs.steklov({"Refinement/Tolerance": 1e-7, "Search/Count": 5, "Search/Pencil": "sparse"},
                           prefix=mpirun(2))
    assert run.results["plan"]["mesh"] == "replicated"
    assert errors(run.values, descending(disk_spectrum(4 + 4j))[:5]).max() < 1e-7
