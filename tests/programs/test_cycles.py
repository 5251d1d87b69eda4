"""Experiments with cycles: on triangles and tetrahedra, against their reference, and their tables."""
import csv

import numpy as np
import pytest

import closed_forms
from harness import PRM, errors, first_of, from_file, medium, mesh, reference, region, values_of
from problems import descending
from round_domains import HALF_DISK

TRIANGLES = {"Discretization/Cells": "triangles"}
SECOND = reference("L-shape", 4 + 4j)[1]


def adaptive(estimator, cycles):
    return {"Refinement/Strategy": "adaptive", "Refinement/Estimator": estimator, "Refinement/Cycles": cycles}


def table_of(run):
    """The columns of cycles.csv, with NaN for an empty cell."""
    with open(run.folder / "cycles.csv") as file:
        rows = list(csv.DictReader(file))
    return {key: np.array([float(row[key] or "nan") for row in rows]) for key in rows[0]}


def order_of(table, last):
    return -np.polyfit(np.log(table["unknowns"][-last:]), np.log(table["error"][-last:]), 1)[0]


@pytest.mark.parametrize("degree, estimator, cycles", [(1, "dual weighted", 8), (2, "residual", 13), (3, "Kelly", 18)])
def test_triangles_reach_the_best_order_and_the_table_has_the_true_errors(programs, degree, estimator, cycles):
    run = programs.steklov({"Discretization/Degree": degree, **adaptive(estimator, cycles)}, PRM / "paper/adaptive.prm")
    table = table_of(run)
    assert table["error"] == pytest.approx(abs(table["re"] + 1j * table["im"] - SECOND), rel=0.02, abs=2e-10)
    assert order_of(table, 6) > 0.9 * degree and run.results["plan"]["cells"] == "simplices"
    assert table["effectivity"] == pytest.approx(table["indicator_sum"] / table["error"])
    assert np.ptp(table["effectivity"][-4:]) < 0.5 * table["effectivity"][-1]
    steps = {key: np.diff(np.log(table[key])) for key in ("error", "unknowns")}
    assert np.isnan(table["order"][0]) and table["order"][1:] == pytest.approx(-steps["error"] / steps["unknowns"])
    assert ("estimate" in run.results["seconds"]) == (estimator == "dual weighted")
    assert f"{table['error'][-1]:.2e}" in run.stdout
    assert (run.folder / "cycles.tex").read_text().count("\\\\\n") == cycles + 1


ROUND = {"Search/Count": 1, **mesh(2, 1)}
ALL_KINDS = {
    "curved": ({**ROUND, **TRIANGLES, "Search/Count": 3}, 6, 2),
    "a jump of a": ({**ROUND, **TRIANGLES, "Geometry/Model": "square", "Geometry/Inclusions": "rod: circle(0, 0, 0.3)",
                     "Medium/Material coefficients": "rod: 5", **mesh(2, 0)}, 6, 2),
    "a smooth a, hanging nodes": ({**ROUND, "Geometry/Model": "L-shape", "Medium/Coefficient": "2 + sin(3*x)"}, 10, 2),
    "Robin": ({**ROUND, **TRIANGLES, "Geometry/Model": "square", "Boundary/Robin": "1: 3+i"}, 8, 2),
    "revolved": ({**HALF_DISK, **ROUND, **TRIANGLES, "Search/Count": 4, "Medium/Wavenumber": 1, **mesh(2, 0)}, 7, 2),
    "elasticity": ({**ROUND, **TRIANGLES, "Geometry/Model": "square", "Equation/Model": "elasticity",
                    "Boundary/Dirichlet": "1"}, 10, 2),
    "tetrahedra": ({**ROUND, "Dimension": 3, "Geometry/Model": "cube", "Discretization/Cells": "simplices"}, 5, 4 / 3),
    "hexahedra": ({**ROUND, "Dimension": 3, "Geometry/Model": "cube"}, 4, 4 / 3),
}


@pytest.mark.parametrize("name", ALL_KINDS)
def test_the_residual_falls_as_the_error_does(programs, name):
    """A missing or a wrong term would leave a residual that falls with a lower order, or not at all."""
    settings, cycles, best = ALL_KINDS[name]
    run = programs.steklov({**settings, **adaptive("residual", cycles)})
    table = table_of(run)
    own = {key: column[table["branch"] == table["branch"][-1]] for key, column in table.items()}
    assert order_of({**own, "error": own["indicator_sum"]}, 3) > 0.75 * best
    assert 1 < own["effectivity"][-1] < 1000


def test_a_tolerance_on_triangles_grades_the_corner(programs):
    run = programs.steklov({"Geometry/Model": "L-shape", **TRIANGLES, "Search/Count": 2, "Refinement/Tolerance": 1e-8})
    assert run.results["plan"]["steps"] == "bisected" and run.results["dofs"] < 30000
    assert errors(run.values, reference("L-shape", 4 + 4j)[:2]).max() < 1e-8


def test_an_experiment_keeps_the_triangles_of_a_file(programs):
    square = programs.write("square.msh", "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n4\n1 0 0 0\n2 1 0 0\n3 1 1 0\n"
                            "4 0 1 0\n$EndNodes\n$Elements\n2\n1 2 0 1 2 3\n2 2 0 1 3 4\n$EndElements\n")
    settings = {**from_file(square), "Discretization/Cells": "automatic", "Search/Count": 2}
    assert programs.steklov(settings).results["cells"] == 2
    assert programs.steklov({**settings, "Refinement/Tolerance": 1e-3}).results["plan"]["cells"] == "cubes"


def test_the_disk_has_a_closed_form(programs):
    run = programs.steklov({**mesh(2, 1), **adaptive("Kelly", 3), "Search/Count": 1, "Search/Sign": "classical"})
    exact = -first_of(descending(closed_forms.disk(np.sqrt(4 + 4j))), 1)[0]
    assert "Bessel" in run.results["reference"]
    values = np.array([values_of(cycle)[0] for cycle in run.results["cycles"]])
    assert table_of(run)["error"] == pytest.approx(abs(values - exact))


@pytest.mark.parametrize("degree, cycles", [(1, 5), (2, 6)])
def test_a_solid_has_all_its_errors(programs, degree, cycles):
    """The count ends inside a double value. For degree 2 the first tolerance of the reference is out of reach."""
    script = programs.write("fichera.geo", 'SetFactory("OpenCASCADE");\nMesh.MeshSizeMin = 1;\n'
                            "Box(1) = {-1,-1,-1, 2,2,2}; Box(2) = {0,0,0, 1,1,1};\n"
                            "BooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;}\n")
    table = table_of(programs.steklov({**from_file(script), "Dimension": 3, **mesh(degree, 0), "Search/Count": 2,
                                       **adaptive("residual", cycles), "Refinement/Doerfler/Share": 0.4}))
    assert (table["error"] > 0).all() and (table["error"][-2:] < table["error"][:2] / 10).all()


def test_without_a_reference_the_errors_are_empty_and_estimated(programs):
    run = programs.steklov({"Geometry/Model": "L-shape", **medium(4), **region(0.5, 1.5), **mesh(2, 1),
                            **adaptive("residual", 3), "Refinement/Reference": "none"})
    table = table_of(run)
    assert np.isnan(table["error"]).all() and (table["error_estimate"] > 0).all() and "is none" in run.stdout


def test_a_reference_that_is_too_dear_says_so_and_claims_no_error(programs):
    """No mesh follows the jump of this formula, so a tolerance gets no further than the experiment."""
    run = programs.steklov({"Geometry/Model": "square", "Medium/Refractive index": "x^2 + y^2 < 0.3 ? 9 : 2",
                            **mesh(4, 3), "Search/Count": 1, "Refinement/Strategy": "global", "Refinement/Cycles": 2})
    assert "at a fair cost" in run.stdout and np.isnan(table_of(run)["error"][-1])


def test_a_revolved_domain_has_no_z(programs):
    assert "there is no z" in programs.refusal({**HALF_DISK, "Medium/Refractive index": "y > 0 ? z : 2"})
