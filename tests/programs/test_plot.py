import csv
import json
import shutil
import subprocess

import pytest

from harness import BUILD, PRM, ROOT, errors, mesh, region, values_of


def plot(folder, *options, status=0):
    process = subprocess.run([BUILD / "steklov-plot", folder, *options], capture_output=True, text=True)
    assert process.returncode == status and "Traceback" not in process.stderr, process.stderr
    return process


def pictures(folder):
    return {path.stem for path in folder.glob("*.png")}


def test_an_adaptive_run_gives_every_picture_in_every_format(programs):
    run = programs.steklov({"Refinement/Tolerance": 1e-5, "Output/Boxes": "true", "Output/Eigenfunctions": "true",
                            **region(0, 0.45, 1, 2)}, prm=PRM / "l-shape-hp.prm")
    plot(run.folder)
    assert not pictures(run.folder)
    plot(run.folder, "--format", "pdf", "--format", "svg")
    assert pictures(run.folder) == {"spectrum", "boxes", "convergence", "eigenfunctions", "mesh"}
    assert (run.folder / "mesh.pdf").read_bytes().startswith(b"%PDF")
    assert b"<svg" in (run.folder / "mesh.svg").read_bytes()
    report = (run.folder / "report.html").read_text()
    assert report.count('src="data:image/png') == report.count("src=") == 3 and "0.3970" in report


@pytest.mark.parametrize("prm,settings,expected", [
    (None, {**region(5, 6), **mesh(2, 1)}, {"spectrum"}),
    (None, {**mesh(1, 1), "Refinement/Strategy": "global", "Discretization/Cells": "triangles",
            "Output/Eigenfunctions": "true"}, {"spectrum", "convergence", "eigenfunctions"}),
    (None, {**mesh(2, 1), "Sweep/Parameter": "Medium/Wavenumber", "Sweep/Steps": 3}, {"spectrum", "sweep"}),
    (PRM / "paper/source-problem.prm", {"Refinement/Cycles": 2}, {"convergence", "eigenfunctions"}),
    (PRM / "ball.prm", {**mesh(2, 0), "Refinement/Tolerance": 0, "Output/Eigenfunctions": "true"}, {"spectrum"})])
def test_what_the_folder_holds_is_drawn(programs, prm, settings, expected):
    folder = programs.steklov(settings, prm=prm).folder
    plot(folder, "--format", "png")
    assert pictures(folder) == expected


@pytest.mark.parametrize("strategy, has_slope", [("adaptive", True), ("hp", False)])
def test_the_best_order_is_drawn_only_for_one_degree(programs, strategy, has_slope):
    run = programs.steklov({"Geometry/Model": "L-shape", "Search/Count": 2, "Refinement/Strategy": strategy,
                            "Refinement/Cycles": 4, **mesh(2, 1)})
    assert (len({cycle["max_degree"] for cycle in run.results["cycles"]}) == 1) == has_slope
    plot(run.folder, "--format", "svg")
    assert ("the best at degree" in (run.folder / "convergence.svg").read_text()) == has_slope


def test_files_of_an_earlier_run_are_left_out(programs):
    folder = programs.steklov({**mesh(2, 1), "Output/Boxes": "true"}).folder
    programs.steklov(mesh(2, 1), output=folder)
    plot(folder, "--format", "png")
    assert pictures(folder) == {"spectrum"}


def test_users_text_stays_text(programs):
    name = "=<script>$\\x,'"
    script = programs.write("a.geo", 'SetFactory("OpenCASCADE"); Disk(1) = {0, 0, 0, 1};'
                                     f'Physical Surface("{name}") = {{1}};\n')
    run = programs.steklov({"Geometry/Model": "mesh file", "Geometry/Mesh file/File name": script, **mesh(1, 0),
                            "Output/Derivatives": "true"}, output=programs.folder / "<script>$x_&")
    with open(run.folder / "eigenvalues.csv") as file:
        assert next(csv.reader(file))[-1] == f"d_dn_im {name}"
    plot(run.folder, "--format", "png")
    report = (run.folder / "report.html").read_text()
    assert "<script" not in report and "&lt;script&gt;$x_&amp;" in report


@pytest.mark.parametrize("content,cause", [(None, "No such file"),
                                           ('{"format": 1,\n', "results.json:2: not valid JSON"),
                                           ('{"format": 1}', "'eigenvalues' is missing"), ('{"format": 7}', "newer"),
                                           ("[]", "damaged")])
def test_bad_folders(programs, content, cause):
    if content:
        programs.write("results.json", content)
    assert cause in plot(programs.folder, status=2).stderr


@pytest.mark.parametrize("change,cause", [
    ({"region": {"re": [float("nan"), 1], "im": [0, 1]}}, "region.re is [NaN, 1]"),
    ({"region": {"re": [0, 1], "im": [2, 1]}}, "the lower first"),
    ({"eigenvalues": [{"re": float("inf"), "im": 0, "multiplicity": 1}]}, "eigenvalues[0].re is Infinity"),
    ({"eigenvalues": [{"re": 1, "im": 0, "multiplicity": 0.5}]}, "multiplicity is 0.5"),
    ({"format": 1.5}, "format is 1.5"), ({"format": True}, "format is true"), ({"files": ["../x"]}, "plain file name"),
    ({"format": 1.0}, None)])
def test_the_numbers_are_checked(programs, change, cause):
    stored = json.loads((ROOT / "tests/data/format-1/results.json").read_text())
    programs.write("results.json", json.dumps({**stored, **change}))
    process = plot(programs.folder, status=2 if cause else 0)
    assert (programs.folder / "report.html").exists() == (cause is None) and (cause or "") in process.stderr


def test_whole_numbers_may_have_a_point(programs):
    run = programs.steklov({"Output/Eigenfunctions": "true", "Refinement/Tolerance": 1e-4})
    plot(run.folder)
    page = (run.folder / "report.html").read_text().partition("</html>")[0]
    (run.folder / "results.json").write_text(json.dumps(json.loads(json.dumps(run.results), parse_int=float)))
    plot(run.folder)
    assert (run.folder / "report.html").read_text().partition("</html>")[0] == page


def test_files_of_format_one_still_open(programs):
    stored = shutil.copytree(ROOT / "tests/data/format-1", programs.folder / "stored")
    plot(stored, "--format", "png")
    assert pictures(stored) == {"spectrum", "convergence"}
    rerun = programs.steklov(prm=stored / "parameters.prm")
    assert errors(rerun.values, values_of(json.loads((stored / "results.json").read_text()))).max() < 1e-9


def test_a_figure_for_a_paper_has_outline_fonts_and_each_file_is_named(programs):
    run = programs.steklov({"Refinement/Cycles": 4}, prm=PRM / "paper/adaptive.prm")
    named = plot(run.folder, "--format", "pdf").stdout.split()
    assert {str(path) for kind in ("pdf", "png") for path in run.folder.glob(f"*.{kind}")} == set(named[:-1])
    figure = (run.folder / "convergence.pdf").read_bytes()
    assert b"/FontFile2" in figure and b"/Type3" not in figure


def test_several_runs_are_compared_in_one_figure(programs):
    runs = [programs.steklov({"Refinement/Cycles": 9, "Discretization/Degree": 1, "Refinement/Estimator": estimator},
                             prm=PRM / "paper/adaptive.prm", output=programs.folder / name)
            for name, estimator in [("=a$x_$", "Kelly"), ("b", "Kelly")]]
    into = programs.folder / "both"
    plot(runs[0].folder, runs[1].folder, "--compare", into, "--format", "svg")
    with open(into / "comparison.csv") as file:
        rows = list(csv.DictReader(file))
    assert [row["run"] for row in rows] == ["'=a$x_$", "b"] and float(rows[0]["order"]) == pytest.approx(1, abs=0.15)
    assert float(rows[1]["error"]) == pytest.approx(runs[1].results["eigenvalues"][0]["error"], rel=0.01)
    assert (into / "comparison.svg").is_file()
    assert "holds a run" in plot(runs[0].folder, "--compare", runs[1].folder, status=2).stderr
    assert "no cycle has an error" in plot(programs.steklov(mesh(1, 1)).folder, "--compare", into, status=2).stderr
