"""A run has a tolerance, or is an experiment: what comes of settings that are left out."""
import json
import re
import shutil
import subprocess
import warnings

import numpy as np
import pytest
from scipy.special import jv, jvp

import closed_forms
import steklov
from harness import BUILD, ROOT, Run, errors, inside, medium, mesh, mpirun, values_of
from round_domains import HALF_DISK

CASES = ROOT / "tests/data/cases/defaults"
JUMP = {"Medium/Refractive index": "x^2 + y^2 < 0.25 ? 5+2i : 2"}
BAR = {"Dimension": 3, "Geometry/Model": "mesh file", "Geometry/Mesh file/File name": CASES / "count-with-gap.off"}
EXPERIMENT = "the values are those of the discrete problem"


def estimates(record):
    return np.array([row["error_estimate"] for row in record["eigenvalues"] for _ in range(row["multiplicity"])])


def test_the_empty_file_gives_the_first_ten_values_to_six_digits(programs):
    run = programs.steklov()
    exact = closed_forms.disk(np.sqrt(4 + 4j))[:11]  # the tenth is one of a pair
    assert (errors(run.values, exact) <= estimates(run.results) + 1e-14).all()
    assert (estimates(run.results) < 1e-6 * abs(exact)).all() and run.results["plan"]["mode"] == "tolerance"
    assert run.stdout.startswith("Equation: Helmholtz. Domain: the disk (Radius = 1). Medium: k = 1, n = 4+4i.")
    assert run.stderr == "" and EXPERIMENT not in run.stdout and "algebraic" not in run.stdout


def test_the_disk_at_k_30(programs):
    run = programs.steklov(prm=CASES / "disk-k30.prm")
    assert run.values == pytest.approx(closed_forms.disk(30)[:10], rel=1e-6) and round(run.values[0].real, 3) == 889.793


def test_the_l_shape_at_k_10(programs):
    run = programs.steklov(prm=CASES / "l-shape-k10.prm")
    assert len(run.values) == 6 and run.values[:3] == pytest.approx([229.65, 229.43, 73.13], abs=0.005)


def test_a_count_has_no_gap_and_no_spare_value(programs):
    run = programs.steklov(prm=CASES / "count-with-gap.prm")
    # A bar of thickness 2 has sigma = m^2/2 for long waves, and its ends add half a unit each to its length.
    assert run.values.real == pytest.approx((np.arange(6) * np.pi / 101) ** 2 / 2, rel=5e-3, abs=1e-9)
    assert "6 eigenvalues, with multiplicity" in run.stdout and "Im sigma" not in run.stdout and run.stderr == ""


@pytest.mark.parametrize("settings", [{**mesh(4, 0), "Refinement/Estimate": "true"}, mesh(4, 0)])
def test_a_coarse_experiment_lists_its_count_too(programs, settings):
    run = programs.steklov(settings, prm=CASES / "count-with-gap.prm")
    more = programs.steklov({**settings, "Search/Count": 12}, prm=CASES / "count-with-gap.prm")
    assert run.values == pytest.approx(more.values[:6], abs=1e-10)
    for shown, value in zip(re.findall(r"^ +[2-6] +(\S+)", run.stdout, re.M), run.values[1:].real, strict=True):
        assert float(shown) == pytest.approx(value, rel=5e-3)


@pytest.mark.parametrize("settings", [{"Dimension": 3, "Geometry/Model": "ball"}, HALF_DISK])
def test_a_tie_that_the_mesh_has_parted_stays_whole(programs, settings):
    run = programs.steklov({**settings, "Medium/Wavenumber": 0})
    assert run.values.real == pytest.approx(-np.repeat(np.arange(4), [1, 3, 5, 7]), abs=3e-3)


def test_a_resonance_has_one_warning_which_names_it(programs):
    # Rounding decides whether the search can clear the far plane, and so whether the status is 0 or 3.
    command = programs.command("steklov", [CASES / "pole.prm"], {}, programs.folder / "output")
    run = Run(subprocess.run(command, capture_output=True, text=True), programs.folder / "output")
    assert run.stderr.count("warning") == 1 and "Dirichlet resonance" in run.stderr
    k = 2.404825557695773
    assert run.values == pytest.approx(np.repeat([k * jvp(m, k) / jv(m, k) for m in (1, 2)], 2))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        steklov.solve(CASES / "pole.prm")
    assert len(caught) == 1


@pytest.mark.parametrize("seed", [0, 1, 2, 4, 7, 14])
@pytest.mark.slow
def test_seeded_runs(programs, seed):
    problem = closed_forms.default_run(seed)
    assert problem.fault(programs.steklov(problem.settings).results) is None


def test_a_skin_in_which_the_field_turns_quicker_than_it_fades(programs):
    k, n = 47.172, 1.1654 + 0.8338j
    run = programs.steklov({"Geometry/Model": "annulus", "Geometry/Annulus/Inner radius": 0.285,
                            "Boundary/Dirichlet": "inner", **medium(n, k)})
    exact = closed_forms.annulus(k * np.sqrt(n), 0.285)
    assert run.values == pytest.approx(exact[:11], rel=1e-6) and len(run.results["cycles"]) <= 5
    for cycle in run.results["cycles"]:
        for row in cycle["eigenvalues"]:
            assert abs(exact - complex(row["re"], row["im"])).min() < row["error_estimate"]


@pytest.mark.parametrize("settings", [{"Discretization/Degree": 3}, {"Discretization/Global refinements": 1},
                                      {"Refinement/Strategy": "none"}])
def test_each_of_three_keys_makes_an_experiment(programs, settings):
    run = programs.steklov(settings)
    assert run.results["plan"]["mode"] == "experiment" and len(run.results["cycles"]) == 1 and EXPERIMENT in run.stdout
    assert "goal_reached" not in run.results and len(run.values) in (10, 11)
    assert programs.steklov({**settings, "Refinement/Tolerance": 0.1}).results["plan"]["mode"] == "tolerance"


def test_a_jump_stops_early_and_says_how_far_it_came(programs):
    run = programs.steklov(JUMP)
    exact = programs.steklov({"Geometry/Disk/Core radius": 0.5, "Medium/Materials": "core: 5+2i | coating: 2"}).values
    assert (errors(run.values, exact) < estimates(run.results)).all() and "goal_reached" not in run.results
    assert 2 <= run.results["digits_reached"] < 6 and "stops early at" in run.stderr
    with pytest.warns(steklov.SteklovWarning, match="stops early"):
        assert steklov.solve(settings=JUMP).success


@pytest.mark.parametrize("limit,status", [(300, 3), (4000, 0)])
def test_status_3_means_that_one_percent_is_not_reached(programs, limit, status):
    run = programs.steklov({"Geometry/Model": "slit square", "Discretization/Cells": "triangles", **medium(4, 4),
                            "Refinement/Maximum unknowns": limit}, status=status)
    assert ("not even 1% is sure" in run.stderr) == (status == 3) == (run.results.get("goal_reached") is False)
    assert (estimates(run.results) < 0.01 * abs(run.values)).all() == (status == 0)


@pytest.mark.slow
def test_the_forecast_of_the_work_ends_a_slow_convergence(programs):
    run = programs.steklov({"Geometry/Model": "L-shape", "Refinement/Maximum degree": 1, "Refinement/Cycles": 99})
    assert "by the forecast the next solve" in run.stderr and 2 < run.results["digits_reached"] < 6


def test_a_sweep_has_the_default_tolerance(programs):
    run = programs.steklov({"Medium/Refractive index": 1, "Sweep/Parameter": "Medium/Wavenumber",
                            "Sweep/Values": "1, 30"})
    for point in run.results["sweep"]["points"]:
        assert values_of(point)[:10] == pytest.approx(closed_forms.disk(point["value"])[:10], rel=1e-6)
    assert run.results["plan"]["mode"] == "tolerance" and run.results["goal_reached"]


@pytest.mark.parametrize("shape,k", [("L-shape", 2), ("disk", 30)])
def test_the_source_problem_has_the_default_tolerance(programs, shape, k):
    run = programs.steklov({"Geometry/Model": shape, **medium(1, k), "Source/Exact solution": "cos(k*(0.6*x + 0.8*y))",
                            "Source/Neumann data": "-k*(0.6*nx + 0.8*ny) * sin(k*(0.6*x + 0.8*y))"})
    last = run.results["source"][-1]
    assert run.results["goal_reached"] and last["trace_error"] <= last["error_estimate"] < 1e-6 * last["trace_norm"]


def test_the_source_problem_resolves_data_with_a_jump(programs):
    run = programs.steklov({"Source/Neumann data": "x > 0.3 ? 1 : 0"})
    m, angle = np.arange(1, 4000), np.arccos(0.3)
    values = closed_forms.regular_values(np.arange(4000), np.sqrt(4 + 4j))
    square = 2 * np.pi * abs(angle / np.pi / values[0]) ** 2 + np.pi * sum(
        abs(2 * np.sin(m * angle) / (np.pi * m) / values[1:]) ** 2)
    assert run.results["source"][-1]["trace_norm"] == pytest.approx(np.sqrt(square), rel=1e-6)


@pytest.mark.parametrize("pencil", ["dense", "tree", "sparse", "full"])
def test_a_real_range_alone_is_unbounded_above_and_below(programs, pencil):
    for n in 4 + 9j, 4 - 9j:
        run = programs.steklov({**medium(n), "Search/Real range": "-3, 1", "Search/Pencil": pencil})
        assert errors(run.values, inside(closed_forms.disk(np.sqrt(n)), -3, 1, -99, 99)).max() < 1e-5
    run = programs.steklov({**medium(5.7 + 0.5j), "Search/Real range": "-3, 9", "Search/Pencil": pencil})
    assert run.values.imag.max() > 20


def test_an_imaginary_range_alone_is_unbounded_to_both_sides(programs):
    n = 6 + 0.1j  # just past a pole, so that one value lies far to the left
    run = programs.steklov({**medium(n), "Search/Imaginary range": "0.011, 50"})
    exact = inside(closed_forms.disk(np.sqrt(n)), -1e9, 1e9, 0.011, 50)
    assert exact.real.min() < -40 and errors(run.values, exact).max() < 1e-4
    assert "set Search/Real range too" in programs.refusal({"Search/Imaginary range": "0, 0"})


def test_rim_asks_for_a_range_or_a_count(programs):
    matrix = programs.write("a.mtx", "%%MatrixMarket matrix coordinate complex general\n3 3 3\n"
                                     "1 1 1 500\n2 2 2 -7\n3 3 900 1\n")
    assert "Search/Count" in programs.rim(matrix, status=2).stderr
    assert programs.rim(matrix, settings={"Search/Real range": "0, 3"}).values == pytest.approx([2 - 7j, 1 + 500j])
    assert programs.rim(matrix, settings={"Search/Imaginary range": "0, 3"}).values == pytest.approx([900 + 1j])
    found = steklov.rim.solve(np.diag([1 + 500j, 2, 5]), np.diag([1, 0, 1]) + 0j, real=(0, 3))
    assert found.eigenvalues == pytest.approx([1 + 500j])


def test_a_solid_keeps_its_tetrahedra(programs):
    run = programs.steklov({**BAR, **mesh(2, 0), "Search/Count": 1})
    assert f"': {run.results['cells']} cells" in run.stdout and run.results["plan"]["cells"] == "simplices"


@pytest.mark.parametrize("key,hint", [
    ("Search/Cuont", "did you mean 'Count'"), ("Search/Tolerence", "did you mean 'Refinement/Tolerance'"),
    ("Discretization/Polynomial degree", "did you mean 'Degree'"), ("Search/Shift", "the keys here are: Real range"),
    ("Solver/Count", "the subsections here are: Geometry")])
def test_a_hint_is_near_or_is_a_list(programs, key, hint):
    message = programs.refusal({key: 1})
    assert hint in message and ("did you mean" in message) == hint.startswith("did")


def test_a_run_does_not_replace_its_own_mesh(programs):
    shutil.copy(CASES / "overwritten.vtu", programs.folder / "mesh.vtu")
    text = (CASES / "overwritten.prm").read_text().replace("overwritten.vtu", "mesh.vtu")
    prm = programs.write("parameters.prm", text)
    for _ in range(2):
        run = programs.steklov(prm=prm, output=programs.folder)
        assert (programs.folder / "mesh.vtu").read_bytes() == (CASES / "overwritten.vtu").read_bytes()
        assert prm.read_text() == text and "steklov-mesh.vtu" in run.stderr
        assert {"steklov-mesh.vtu", "steklov-parameters.prm"} <= set(run.results["files"])
    assert not list(programs.folder.glob("steklov-steklov-*"))


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_file_is_ours_until_someone_changes_it(programs, ranks):
    def rerun(settings):
        return programs.steklov({**mesh(2, 1), **settings}, output=folder, prefix=mpirun(2) if ranks > 1 else ())

    folder = programs.folder / "output"
    everything = {"Output/Boxes": "true", "Output/Eigenfunctions": "true"}
    for settings in everything, {}, everything:  # the third replaces what the second has left of the first
        assert "yours" not in rerun(settings).stderr
    edited = (folder / "eigenvalues.csv").read_text().replace("re,im", "Re,Im")
    (folder / "eigenvalues.csv").write_text(edited)
    assert "steklov-eigenvalues.csv" in rerun({}).results["files"]
    assert (folder / "eigenvalues.csv").read_text() == edited


def test_an_edit_of_one_byte_in_a_large_file_counts(programs):
    settings = {**mesh(4, 4), "Output/Eigenfunctions": "true"}
    file = programs.steklov(settings, output=programs.folder).folder / "eigenfunctions.vtu"
    edited = bytearray(file.read_bytes())
    edited[len(edited) // 2] ^= 1
    file.write_bytes(edited)
    programs.steklov(settings, output=programs.folder)
    assert len(edited) > 5e5 and file.read_bytes() == edited


def test_an_input_stays_even_if_a_run_wrote_it(programs):
    steps = {**mesh(2, 1), "Refinement/Strategy": "adaptive", "Refinement/Cycles": 2,
             "Refinement/Marking": "fixed fraction", "Refinement/Fixed fraction/Fraction": 1}
    first = programs.steklov({**steps, "Geometry/Model": "square"})
    before = (first.folder / "mesh.vtu").read_bytes()
    programs.steklov({**steps, "Geometry/Model": "mesh file",
                      "Geometry/Mesh file/File name": first.folder / "mesh.vtu"},
                     output=first.folder)
    assert (first.folder / "mesh.vtu").read_bytes() == before and (first.folder / "steklov-mesh.vtu").exists()


def test_results_that_are_not_ours_are_refused_before_the_solve(programs):
    programs.write("results.json", json.dumps({"mine": 1}))
    run = programs.steklov(output=programs.folder, status=2)
    assert "results.json holds no results of ours" in run.stderr and run.results == {"mine": 1} and run.stdout == ""


def test_python_saves_beside_a_file_of_the_user(tmp_path):
    (tmp_path / "traces.csv").write_text("mine")
    result = steklov.solve(settings=mesh(2, 1))
    with pytest.warns(steklov.SteklovWarning, match="steklov-traces.csv"):
        result.save(tmp_path)
    assert (tmp_path / "traces.csv").read_text() == "mine"


def test_plots_replace_nothing_of_the_user_and_leave_nothing_stale(programs):
    def plot(*options):
        subprocess.run([BUILD / "steklov-plot", folder, *options], check=True, capture_output=True)
        return {path.name for path in folder.iterdir() if path.suffix in (".png", ".svg", ".html")}

    folder = programs.steklov({**mesh(2, 1), "Output/Boxes": "true"}).folder
    for name in "spectrum.png", "report.html", "mesh.png":
        (folder / name).write_text("mine")
    own = {"spectrum.png", "report.html", "mesh.png", "steklov-report.html"}
    assert plot("--format", "svg") == plot() == {*own, "steklov-spectrum.png", "spectrum.svg", "boxes.png", "boxes.svg"}
    (folder / "boxes.svg").write_text("mine")
    programs.steklov(mesh(3, 1), output=folder)
    assert plot() == {*own, "boxes.svg"}
    for name in "spectrum.png", "report.html", "mesh.png", "boxes.svg":
        assert (folder / name).read_text() == "mine"
