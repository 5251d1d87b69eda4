import csv
import os
import subprocess
import sys

import meshio
import numpy as np
import pytest
from scipy.special import jn_zeros, jv

from harness import BUILD, PRM, ROOT, bessel_branch, errors, medium, mesh, number_in, reference, region, table_rows


def table(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.slow
def test_the_paper(tmp_path):
    subprocess.run([sys.executable, "-B", "-m", "steklov_plot.paper", BUILD / "steklov", PRM / "paper", tmp_path],
                   env={**os.environ, "PYTHONPATH": str(ROOT / "source/python")}, check=True)
    rows = table(tmp_path / "comparison.csv")
    assert len(rows) == 30
    for row in rows:
        n, limit = (complex(row[key].replace("i", "j")) for key in ("n", "limit"))
        assert np.abs(reference(row["domain"], n) - limit).min() < 1e-6
        assert 1 / 5 < float(row["least error ratio"]) and float(row["largest error ratio"]) < 5
        # The L-shape's fifth real eigenvalue has a small singular part, in the published table too.
        order = {("L-shape", "2"): 4 / 3, ("L-shape", "5"): 1.8}.get((row["domain"], row["column"]), 2)
        assert float(row["our order"]) == pytest.approx(order, abs=0.08)
    assert (tmp_path / "report.html").read_text().count("<img") == 4
    shown = [row for row in table_rows("validation.md") if len(row) == 7 and row[2].isdigit()]
    for row, (domain, n, column, limit, published, ours, ratios) in zip(rows, shown, strict=True):
        assert [domain, n, column] == [row["domain"], row["n"], row["column"]]
        assert number_in(limit) == pytest.approx(number_in(row["limit"]), abs=2e-6)
        ends = [float(end) for end in ratios.split(" to ")]
        assert [float(published), float(ours), ends[0], ends[-1]] == pytest.approx(
            [float(row[key]) for key in ("published order", "our order", "least error ratio", "largest error ratio")],
            abs=0.011)


def test_a_study_against_bessel_judges_pairs_by_their_mean(programs):
    run = programs.steklov({"Discretization/Cells": "triangles", **mesh(2, 1), "Refinement/Strategy": "global",
                            "Geometry/Disk/Radius": 1.1, "Search/Count": 7})
    study = run.results["study"]
    assert len(run.results["cycles"]) == 4 and [series["multiplicity"] for series in study] == [2, 1, 2, 2]
    limits = [complex(series["limit"]["re"], series["limit"]["im"]) for series in study]
    assert errors(limits, [bessel_branch(m, 4 + 4j, radius=1.1) for m in range(4)]).max() < 1e-13
    assert all(series["exact"] and series["orders"][-1] > 3.8 for series in study)
    assert len(table(run.folder / "convergence.csv")) == 16
    assert (run.folder / "convergence.tex").read_text().count("\\begin{tabular}") == 4
    assert (run.folder / "convergence.txt").read_text() in run.stdout


def test_extrapolation_beats_the_finest_mesh(programs):
    run = programs.steklov({"Geometry/Model": "L-shape", **mesh(2, 2), **medium(4), "Search/Count": 2,
                            "Refinement/Strategy": "global"})
    second, exact = run.results["study"][1], reference("L-shape", 4)[1].real
    assert not second["exact"] and abs(second["limit"]["re"] - exact) < 0.02 * abs(run.values[1] - exact)


SWEEP = {**mesh(8, 1), "Sweep/Parameter": "Medium/Refractive index", "Sweep/Range": "1, 12", "Sweep/Steps": 23}


@pytest.mark.parametrize("reach", [8.5, 45])
def test_a_sweep_follows_bessel_curves_through_crossings_and_a_pole(programs, reach):
    run = programs.steklov({**SWEEP, **mesh(12, 1 if reach < 10 else 2), **region(-reach, reach),
                            "Sweep/Range": "1.2, 12.2", "Sweep/Steps": 12})
    sweep = run.results["sweep"]
    indices = [point["value"] for point in sweep["points"]]
    for branch, m in zip(sweep["branches"], [0, 1, 1, 2, 2]):
        for n, value in zip(indices, branch["values"]):
            expected = bessel_branch(m, n).real
            assert value is None if abs(expected) > reach else value["re"] == pytest.approx(expected, abs=1e-6)
    first = [row for row in table(run.folder / "sweep.csv") if row["branch"] == "1"]
    gaps = [float(row["Medium/Refractive index"]) for row in first if not row["re"]]
    assert gaps and all(abs(gap - jn_zeros(0, 1)[0] ** 2) < 1.5 for gap in gaps)
    assert [branch["poles_after"] for branch in sweep["branches"][:2]] == [[] if reach < 10 else [4], []]


def test_a_sweep_of_the_radius_on_changing_meshes(programs):
    run = programs.steklov({"Sweep/Parameter": "Geometry/Disk/Radius", "Sweep/Values": "0.6, 1, 1.4", **mesh(3, 1),
                            "Refinement/Strategy": "hp", "Refinement/Tolerance": 1e-6, **region(-2, 3, 0, 5)})
    for branch, m in zip(run.results["sweep"]["branches"], [0, 1, 1]):
        assert [complex(value["re"], value["im"]) for value in branch["values"]] == pytest.approx(
            [bessel_branch(m, 4 + 4j, radius=radius) for radius in (0.6, 1, 1.4)], abs=1e-6)


def test_a_killed_sweep_resumes(programs):
    settings = {**SWEEP, "Sweep/Template": "{} + 1i", "Sweep/Steps": 60, "Output/Eigenfunctions": "false"}
    folder = programs.folder / "killed"
    with subprocess.Popen(programs.command("steklov", [programs.empty], settings, folder), stdout=subprocess.PIPE,
                          text=True) as process:
        headings = (line for line in process.stdout if line.startswith("Medium"))
        assert len([next(headings) for _ in range(4)]) == 4
        process.kill()
    resumed = programs.steklov(settings, output=folder)
    assert "resuming after" in resumed.stderr and resumed.stdout.count("unknowns") <= 57
    assert not list(folder.glob("*.checkpoint"))
    whole = programs.steklov(settings)
    for ours, theirs in zip(table(folder / "sweep.csv"), table(whole.folder / "sweep.csv"), strict=True):
        assert float(ours["re"] or 0) == pytest.approx(float(theirs["re"] or 0), abs=1e-11)


def test_bad_sweeps_are_refused_before_any_work(programs):
    assert "did you mean 'Wavenumber'" in programs.refusal({"Sweep/Parameter": "Medium/Wavenumbr"})
    run = programs.steklov({"Sweep/Parameter": "Medium/Wavenumber", "Sweep/Range": "1, -1"}, status=2)
    assert "below 0" in run.stderr and run.stdout == ""


def test_derivatives_match_finite_differences(programs):
    def solve(k=1.5, core=5.0, coating=2.0):
        return programs.steklov({"Medium/Wavenumber": k, "Output/Derivatives": "true", "Search/Count": 3,
                                 "Medium/Materials": f"core: {core}; 2/k | coating: {coating} + x^2 + y^2; 0.1"},
                                prm=PRM / "coated-disk.prm")
    run, step = solve(), 1e-4
    assert 2 in run.multiplicities
    for name, center, pick in [("k", 1.5, lambda e: e["d_dk"]), ("core", 5, lambda e: e["materials"]["core"]["d_dn"]),
                               ("coating", 2, lambda e: e["materials"]["coating"]["d_dn"])]:
        def quotient(h):
            return (solve(**{name: center + h}).values - solve(**{name: center - h}).values) / (2 * h)
        found = np.repeat([complex(pick(e)["re"], pick(e)["im"]) for e in run.results["eigenvalues"]],
                          run.multiplicities)
        assert found == pytest.approx((4 * quotient(step) - quotient(2 * step)) / 3, abs=1e-6)


@pytest.mark.parametrize("model", ["L-shape", "disk"])
def test_the_source_problems_trace_converges(programs, model):
    run = programs.steklov({"Geometry/Model": model}, prm=PRM / "paper/source-problem.prm")
    assert min(row["order"] for row in run.results["source"][1:]) > 1.5
    grid = meshio.read(run.folder / "solution.vtu")
    assert grid.point_data["u_re"].ravel() == pytest.approx(np.cos(grid.points[:, :2] @ [1.2, 1.6]), abs=2e-3)
    assert "no unique solution" in programs.refusal({"Medium/Wavenumber": 0}, prm=PRM / "paper/source-problem.prm")


@pytest.mark.parametrize("cells,degree,kind", [("quadrilaterals", 5, "VTK_LAGRANGE_QUADRILATERAL"),
                                               ("triangles", 2, "triangle6")])
def test_eigenfunctions_have_the_stated_normalization_and_phase(programs, cells, degree, kind):
    run = programs.steklov({"Output/Eigenfunctions": "true", "Output/Traces": "true", "Discretization/Cells": cells,
                            **mesh(degree, 3)})
    grid = meshio.read(run.folder / "eigenfunctions.vtu")
    z = np.sqrt(4 + 4j)
    expected = jv(0, z * np.hypot(*grid.points[:, :2].T)) / jv(0, z) / np.sqrt(2 * np.pi)
    assert grid.cells[0].type == kind
    assert (grid.point_data["u2_re"] + 1j * grid.point_data["u2_im"]).ravel() == pytest.approx(expected, abs=1e-4)
    assert grid.point_data["u2_abs"].ravel() == pytest.approx(np.abs(expected), abs=1e-4)
    assert np.all(grid.point_data["n_im"] == 4)

    trace = np.genfromtxt(run.folder / "traces.csv", delimiter=",", names=True)
    pair = np.array([trace[f"u1_{j}_re"] + 1j * trace[f"u1_{j}_im"] for j in (1, 2)])
    assert (pair * trace["ds"]) @ pair.conj().T == pytest.approx(np.eye(2), abs=1e-6)
    assert np.all(np.diff(np.unwrap(np.arctan2(trace["y"], trace["x"]))) > 0)


def test_vtu_in_three_dimensions(programs):
    run = programs.steklov({"Output/Eigenfunctions": "true", **mesh(3, 0), "Search/Count": 1}, prm=PRM / "ball.prm")
    grid = meshio.read(run.folder / "eigenfunctions.vtu")
    expected = np.sinc(np.sqrt(4 + 4j) * np.linalg.norm(grid.points, axis=1) / np.pi)
    scale = abs(np.sinc(np.sqrt(4 + 4j) / np.pi)) * np.sqrt(4 * np.pi)
    assert grid.point_data["u1_abs"].ravel() == pytest.approx(np.abs(expected) / scale, abs=3e-3)
