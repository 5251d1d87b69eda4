"""A tolerance that is called met is met, and one that cannot be met ends the run with its cause."""
import re

import numpy as np
import pytest
from scipy.optimize import brentq

import cylinders
import nystrom
import problems
from harness import PRM, ROOT, errors, first_of, medium, mesh, reference, region

CASES = ROOT / "tests/data/cases/tolerance"
SMALL_INCLUSION = [0.96072602 + 0.00988758j, -0.59827703 + 0.00036068j, -0.59911782 + 0.00000117j]


def ask(count, tolerance):
    return {"Search/Count": count, "Refinement/Tolerance": tolerance}


def worst(run, expected):
    """The largest error, after a check that each is below its estimate."""
    found = problems.distances(run.values, np.asarray(expected))
    estimates = np.repeat([e["error_estimate"] for e in run.results["eigenvalues"]], run.multiplicities)
    assert len(found) > 0 and (found <= estimates + 2e-15).all(), (found, estimates)
    return found.max()


@pytest.mark.parametrize("seed", [1, 2, 3, 6, 7, 8])
def test_random_problems(programs, seed):
    problem = problems.random_problem(seed)
    assert problem.verdict(programs.steklov(problem.settings).values) <= problem.tolerance


def test_a_tolerance_alone_means_hp_and_its_saved_parameters_repeat_the_run(programs):
    run = programs.steklov({"Geometry/Model": "L-shape", **ask(7, 1e-9)})
    assert errors(run.values, reference("L-shape", 4 + 4j)[:7]).max() < 1e-9
    assert run.results["goal_reached"] and len(run.results["cycles"]) <= 3 and run.stderr == ""
    assert run.results["plan"]["steps"] == "predicted"
    again = programs.steklov(prm=run.folder / "parameters.prm")
    assert again.results["dofs"] == run.results["dofs"] and (again.values == run.values).all()


@pytest.mark.parametrize("sides", [5, 14, 24])
def test_a_regular_polygon_takes_two_solves_and_few_unknowns(programs, sides):
    vertices = np.exp(2j * np.pi * np.arange(sides) / sides)
    run = programs.steklov({**problems.polygon_settings(vertices), **medium(4 + 4j), **ask(7, 1e-8)})
    expected = nystrom.eigenvalues(nystrom.polygon(vertices, 16 + 520 // sides), 1, 4 + 4j)
    assert worst(run, expected[:7]) < 1e-8
    assert len(run.results["cycles"]) == 2 and run.results["dofs"] < 1700 * sides


def test_a_later_search_keeps_the_bound_of_the_spectrum(programs):
    # So near a resonance, the tree pencil's own bound costs several hundred solves.
    vertices = np.exp(2j * np.pi * np.arange(16) / 16)
    run = programs.steklov({**problems.polygon_settings(vertices), **medium(4 + 4j), **ask(7, 1e-13),
                            "Refinement/Maximum degree": 6})
    assert len(run.results["cycles"]) > 2 and run.results["statistics"]["solves"] < 200


def test_a_chosen_plugin_brings_marked_steps(programs):
    run = programs.steklov({"Geometry/Model": "L-shape", "Refinement/Doerfler/Share": 0.8, **ask(2, 1e-4)})
    assert run.results["plan"]["steps"] == "marked"
    assert "Tolerance" in programs.refusal({"Refinement/Strategy": "hp", "Refinement/Steps": "predicted"})


@pytest.mark.parametrize("settings,expected", [
    ({}, problems.disk_values(1, 4 + 4j)),
    (problems.sector_settings(1.7 * np.pi), problems.sector_values(1.7 * np.pi, 1, 4 + 4j)),
    ({"Medium/Refractive index": "3 + i + 2*(x^2 + y^2)"}, problems.radial_values(1, 3 + 1j, 2))],
    ids=["disk", "sector", "variable"])
def test_twelve_digits(programs, settings, expected):
    assert worst(programs.steklov({**settings, **ask(7, 1e-12)}), expected[:7]) < 1e-12


def test_close_eigenvalues_part_when_the_tolerance_tells_them_apart(programs):
    # To first order in e, the ellipse with half axes 1 + e and 1 - e has -1 - 3e/2 and -1 + 3e/2.
    settings = {**problems.curve_settings("(1 + 1e-11)*cos(t)", "(1 - 1e-11)*sin(t)"), **medium(0, 0), **ask(3, 1e-12)}
    run = programs.steklov(settings)
    assert run.multiplicities == [1, 1, 1] and worst(run, [0, -1 + 1.5e-11, -1 - 1.5e-11]) < 1e-12


@pytest.mark.parametrize("scale", [1e-6, 1e5])
def test_the_unit_of_length_does_not_matter(programs, scale):
    vertices = scale * (np.array([-1 - 1j, -1j, 0, 1, 1 + 1j, -1 + 1j]) + 30)
    run = programs.steklov({**problems.polygon_settings(vertices), **medium(4 + 4j, 1 / scale), **ask(5, 1e-8 / scale)})
    assert errors(scale * run.values, reference("L-shape", 4 + 4j)[:5]).max() < 1e-8 and len(run.results["cycles"]) <= 3


@pytest.mark.parametrize("k", [2.4048, 2.404826])
def test_beside_a_resonance(programs, k):
    run = programs.steklov({**medium(1, k), **ask(3, 1e-4)})
    assert errors(run.values, first_of(problems.disk_values(k, 1), 3)).max() < 1e-4


def test_very_many_eigenvalues(programs):
    assert worst(programs.steklov(ask(101, 1e-7)), problems.disk_values(1, 4 + 4j)[:101]) < 1e-7


def test_the_ball(programs):
    run = programs.steklov({"Dimension": 3, "Geometry/Model": "ball", **ask(4, 1e-7)})
    assert worst(run, problems.ball_values(1, 4 + 4j)[:4]) < 1e-7


def test_two_rods_of_which_one_is_tiny(programs):
    rods = [(0.4 + 0.1j, 0.2, 3 + 1j), (-0.3 - 0.35j, 0.02, 50 + 20j)]
    run = programs.steklov({**problems.rod_settings(rods), **medium(1.5, 2), **ask(7, 1e-10)})
    assert errors(run.values, np.array(cylinders.eigenvalues(2, rods, 1.5)[:7])).max() < 1e-10


def checkerboard_values(contrast):
    return [0, -4 / np.pi * np.arctan(contrast ** -0.5)]


@pytest.mark.parametrize("settings", [{}, {"Refinement/Tolerance": 1e-8}, {
    "Refinement/Steps": "marked", "Refinement/Tolerance": 0.03, **mesh(3, 0)}], ids=["as given", "sharp", "marked"])
def test_the_checkerboard(programs, settings):
    run = programs.steklov(settings, prm=CASES / "checkerboard.prm")
    assert worst(run, checkerboard_values(100)) < settings.get("Refinement/Tolerance", 1e-3)


def test_a_change_from_dirichlet_to_steklov(programs):
    # The mixed problem on the half disk: Steklov on the arc and the right half of the base, Dirichlet on the left
    # half. No formula is known, so a far finer run is the reference.
    settings = {"Geometry/Model": "outline", "Boundary/Dirichlet": "left", **medium(0, 0), "Geometry/Outline/Pieces":
                "arc: cos(pi*t), sin(pi*t) | left: t - 1, 0 | right: t, 0"}
    sharp = programs.steklov({**settings, **ask(3, 1e-11)})
    for tolerance in (1e-3, 1e-7):
        assert worst(programs.steklov({**settings, **ask(3, tolerance)}), sharp.values) < tolerance


def test_a_slit_with_a_dirichlet_bank(programs):
    # u = r^s sin(s angle), with s about 1/4 for the first.
    angle = 1.999 * np.pi
    settings = {**problems.sector_settings(angle), **medium(0, 0), "Boundary/Dirichlet": "first", **ask(4, 1e-5)}
    settings["Geometry/Outline/Pieces"] = settings["Geometry/Outline/Pieces"].replace("radius", "first", 1)
    assert worst(programs.steklov(settings), -(np.arange(4) + 0.5) * np.pi / angle) < 1e-5


def test_the_rounding_floor(programs):
    run = programs.steklov(prm=CASES / "rounding-floor.prm")
    assert abs(run.values[1] - 0.8577893320648) < 3e-11 and len(run.results["cycles"]) <= 4
    beyond = programs.steklov({"Refinement/Tolerance": 1e-16}, prm=CASES / "rounding-floor.prm", status=3)
    assert "rounding allows no less than" in beyond.stderr and len(beyond.results["cycles"]) <= 4
    assert worst(run, beyond.values) < 1e-12


def test_marked_steps_stop_at_the_floor_with_their_best_cycle(programs):
    run = programs.steklov({"Refinement/Steps": "marked", **mesh(6, 0), **ask(1, 1e-15)}, status=3)
    estimates = [cycle["eigenvalues"][0]["error_estimate"] for cycle in run.results["cycles"]]
    assert "rounding" in run.stderr and len(estimates) < 15 and estimates[-1] == min(estimates)


def test_a_small_inclusion_in_a_formula_is_found(programs):
    run = programs.steklov(prm=CASES / "small-inclusion.prm", status=3)
    x, y = map(float, re.search(r"a jump or a kink near \((\S+), (\S+)\).*Inclusions", run.stderr).groups())
    assert np.hypot(x - 0.13, y - 0.11) == pytest.approx(0.02, abs=1e-3) and worst(run, SMALL_INCLUSION) < 1e-3


@pytest.mark.parametrize("steps", ["predicted", "marked"])
def test_a_jump_is_resolved_if_the_tolerance_allows(programs, steps):
    run = programs.steklov({"Refinement/Tolerance": 2e-3, "Refinement/Steps": steps}, prm=CASES / "small-inclusion.prm")
    assert worst(run, SMALL_INCLUSION) < 2e-3 and run.stderr == ""


SQUARED = "((x - 0.13)^2 + (y + 0.21)^2)"


@pytest.mark.parametrize("bump,integral", [
    (f"exp(-{SQUARED}/1e-8)", np.pi * 1e-8), (f"1/(1 + {SQUARED}/1e-8)^3", np.pi * 1e-8 / 2),
    (f"1 - tanh({SQUARED}*1e8)", np.pi * 1e-8 * np.log(2)), (f"max(0, 1 - {SQUARED}*1e8)^3", np.pi * 1e-8 / 4),
    (f"erfc({SQUARED}*1e8)", np.sqrt(np.pi) * 1e-8)])
def test_narrow_features_are_resolved(programs, bump, integral):
    # For small k the first eigenvalue is k^2 times the integral of n over the length of the boundary.
    run = programs.steklov({"Medium/Wavenumber": 0.1, "Medium/Refractive index": f"1e6*({bump})", **ask(1, 1e-7)})
    assert run.values[0] == pytest.approx(0.01 * 1e6 * integral / (2 * np.pi), abs=1e-7 + 3e-3 * 1e4 * integral / 6)


@pytest.mark.parametrize("settings", [
    {"Medium/Refractive index": "x > 0 && y > 0 ? 2 : 3"},
    {"Medium/Refractive index": "x^2 + y^2 < 0.25 ? 2 : 3", "Geometry/Disk/Core radius": 0.5},
    {"Medium/Refractive index": "3 + (x^2 + y^2)^2*cos(4*atan2(y - 1e-3*x, x))"}], ids=["axes", "core", "polar"])
def test_a_switch_that_does_no_harm(programs, settings):
    run = programs.steklov({**settings, **ask(3, 1e-9)})
    assert run.stderr == "" and run.results["cells"] < 600


def test_every_function_can_be_examined(programs):
    words = ("sqrt exp log ln log2 log10 sin cos tan cot sec csc asin acos atan sinh cosh tanh asinh atanh conj abs "
             "arg re real im imag sign floor ceil int rint erf erfc").split()
    terms = [f"{word}(0.3 + x/10)" for word in words] + [
        "acosh(2 + x/10)", "atan2(y, 3 + x)", "pow(2 + x, y)", "min(x, 2)", "max(x, 2)",
        "if(x < 2 & y < 2 | x > 3, x, y)", "(x <= 2 && y >= -2 || x == 3 ? x != 4 : 0)"]
    settings = {"Medium/Refractive index": f"({' + '.join(terms)})/10", "Search/Count": 3}
    run = programs.steklov({**settings, "Refinement/Tolerance": 1e-8})
    assert errors(run.values, programs.steklov({**settings, **mesh(10, 1)}).values).max() < 1e-8


def test_a_jump_just_beside_an_interface(programs):
    settings = {"Medium/Refractive index": "x^2 + y^2 < 0.250001 ? 2 : 3", "Geometry/Disk/Core radius": 0.5}
    assert "Inclusions" in programs.steklov({**settings, **ask(3, 1e-9)}, status=3).stderr


def test_an_empty_region_is_not_believed_while_a_feature_is_unresolved(programs):
    # Without the bump the first eigenvalue is 0.005; with it, about 0.055.
    bump = {"Medium/Wavenumber": 0.1, "Medium/Refractive index": f"1 + 1e9*exp(-{SQUARED}/1e-8)"}
    run = programs.steklov({**bump, **region(0.04, 5), "Refinement/Tolerance": 1e-4})
    assert len(run.values) == 1
    jump = programs.steklov({**region(20, 21, 5, 6), "Search/Count": 0}, prm=CASES / "small-inclusion.prm")
    # The neighbour is that of the disk with the inclusion, which no point of the first quadrature sees.
    assert jump.results["eigenvalues"] == []
    assert re.search(r"nearest known eigenvalue is 0\.9607\d*\+0\.0098", jump.stdout)


def test_an_estimate_without_a_tolerance_warns_of_a_jump(programs):
    run = programs.steklov({"Refinement/Strategy": "none", "Refinement/Tolerance": 0, "Refinement/Estimate": "true"},
                           prm=CASES / "small-inclusion.prm")
    assert "a jump or a kink" in run.stderr and worst(run, SMALL_INCLUSION) > 1e-3


def test_a_small_tetrahedral_file_stays_small(programs):
    run = programs.steklov(prm=CASES / "tets-defaults-slow.prm")
    assert run.results["dofs"] < 20000 and run.multiplicities[0] == 1
    # The next is sin(ax) cosh(by) cosh(bz) about the centre, with a^2 = 2b^2.
    b = brentq(lambda b: np.sqrt(2) / np.tan(b / np.sqrt(2)) - np.tanh(b / 2), 0.5, 2.2)
    assert run.values[1:4] == pytest.approx([-b * np.tanh(b / 2)] * 3, abs=1e-5)


def test_the_table_has_the_known_digits_and_no_order(programs):
    run = programs.steklov({"Geometry/Model": "L-shape", **ask(2, 1e-6)})
    rows = [line.split() for line in run.stdout.split("error estimate")[-1].splitlines()[1:3]]
    for row, eigenvalue in zip(rows, run.results["eigenvalues"]):
        unit = 10.0 ** -len(row[1].split(".")[1])
        assert unit / 10 < eigenvalue["error_estimate"] <= unit and abs(float(row[1]) - eigenvalue["re"]) <= unit / 2
    assert "order" not in run.stdout
    assert "order" in programs.steklov({"Refinement/Cycles": 2}, prm=PRM / "l-shape-adaptive.prm").stdout


@pytest.mark.parametrize("tolerance", [0, 1e-6])
def test_eigenvalues_to_the_right_are_mentioned(programs, tolerance):
    run = programs.steklov({**medium(4), **region(-3, 0.5), "Refinement/Tolerance": tolerance})
    assert "to the right of the region, near 5.15" in run.stdout
    assert run.results["seen_beyond"][0]["re"] == pytest.approx(problems.disk_values(1, 4)[0].real, abs=0.01)
    assert "right of" not in programs.steklov({**medium(4), **region(-3, 6)}).stdout
