"""doc/validation.md, and what each file in prm/ says that it was checked against."""
import re
import runpy

import numpy as np
import pytest
import scipy.io
import scipy.linalg
import scipy.sparse.linalg
from scipy.special import jnp_zeros

import cylinders
import nystrom
import problems
import round_domains
import simplices
import vector_exact
from harness import (first_of, PRM, ROOT, disk_spectrum, errors, first, inside, medium, number_in, reference,
                     table_rows, values_of)
from round_domains import HALF_DISK
from problems import descending

N = 4 + 4j
KITE = problems.curve_of("cos(t) + 0.65*cos(2*t) - 0.65", "1.5*sin(t)")
ARROW = np.array([-1 - 0.3j, 0.2 - 0.3j, 0.2 - 0.8j, 1, 0.2 + 0.8j, 0.2 + 0.3j, -1 + 0.3j])
SPHEROID = """SetFactory("OpenCASCADE"); Disk(1) = {0, 0, 0, 2, 1}; Rotate{{0, 0, 1}, {0, 0, 0}, Pi/2}{Surface{1};}
    Rectangle(2) = {0, -3, 0, 3, 6}; BooleanIntersection{Surface{1}; Delete;}{Surface{2}; Delete;}"""
PIN = """Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {1, 2.8, 0}; Point(4) = {0.8, 2.8, 0};
    Point(5) = {0.8, 3, 0}; Point(6) = {0, 3, 0}; Line(1) = {1, 2}; Line(2) = {2, 3}; Circle(3) = {3, 4, 5};
    Line(4) = {5, 6}; Line(5) = {6, 1}; Curve Loop(1) = {1:5}; Plane Surface(1) = {1};"""
# Swan, Nasser, Hakula and Vuorinen, arXiv:2604.05975.
THEIR_KITE = problems.curve_settings("1.5*cos(t) + 0.7*cos(2*t) - 0.4", "1.5*sin(t) - 0.3*cos(t)")
INSIDE_KITE = [0, 0.403059964167483, 0.524242001427627, 1.18270198665242, 1.38370805250322]
OUTSIDE_KITE = [0, 0.544677700560795, 0.570816994124016, 1.12953414359678, 1.30930577399346]


def by_section(programs, script, *arguments):
    return np.array(simplices.revolved(programs.write("section.geo", script + "\n"), *arguments))


def waves_in_depth_one(wavenumbers):
    return wavenumbers * np.tanh(wavenumbers)


# The leading values of each file, from a formula or another solver. Some of those write a script with `programs`.
EXAMPLES = {
    "ten-digits": lambda _: problems.disk_values(1, N),
    "disk": lambda _: problems.disk_values(1, N),
    "disk-real": lambda _: problems.disk_values(1, 4),
    "square": lambda _: reference("square", N),
    "square-real": lambda _: reference("square", 4),
    "l-shape": lambda _: reference("L-shape", N),
    "l-shape-hp": lambda _: reference("L-shape", N),
    "l-shape-real": lambda _: reference("L-shape", 4),
    "l-shape-adaptive": lambda _: reference("L-shape", 4)[1:],
    "ball": lambda _: problems.ball_values(1, N),
    "coated-disk": lambda _: cylinders.eigenvalues(1, [(0, 0.6, 5 + 2j)], 2 + 0.1j, modes=18),
    "kite": lambda _: descending(inside(nystrom.eigenvalues(nystrom.curve(KITE, 200), 2, 2 + 0.5j), -9, 9, 0, 9)),
    "polygon": lambda _: descending(inside(nystrom.eigenvalues(nystrom.polygon(ARROW, 80), 1, N), -9, 9, 0, 9)),
    "robin": lambda _: round_domains.shell_with_robin_wall(2, 1, N, 0.5, 2 + 1j),
    "skin": lambda _: problems.skin_values(2, 1, 1 + 1e5j),
    "sloshing": lambda _: waves_in_depth_one(np.arange(6) * np.pi / 2),
    "elastic-disk": lambda _: problems.elastic_disk_values(1, 2 + 1j, 2, 1, 1, modes=8),
    "exterior-kite": lambda _: OUTSIDE_KITE,
    "spheroid": lambda programs: by_section(programs, SPHEROID, 0.25, 7, 1, N, 1j, 12),
    "pin": lambda programs: -by_section(programs, PIN, 0.2, 6, 0, 0, 0.1, 4)}
# Nothing else solves these.
SELF_CHECKED = ["cracked-layers", "elastic-l-shape", "perforated-plate", "slit-square", "stadium", "tank",
                "tilted-tank"]
# The files whose check stands with the tests of their subject, and a word by which that test names them.
ELSEWHERE = {
    "ellipse": ("problems", "ellipse.prm"), "elastic-ball": ("elasticity", "elastic-ball.prm"),
    "maxwell-ball": ("maxwell", "maxwell-ball.prm"), "maxwell-cube": ("maxwell", "maxwell-cube.prm"),
    "paper/adaptive": ("cycles", "adaptive.prm"), "paper/source-problem": ("studies", "source-problem.prm"),
    **{step: ("recovery", f'"{step}"') for step in ("simulate", "detect", "recover", "detect-and-fit")},
    **{f"paper/{domain}-{kind}": ("studies", 'PRM / "paper"')
       for domain in ("disk", "square", "l-shape") for kind in ("real", "complex")}}
SWEPT = ["elastic-inclusion", "paper/bessel-curves"]
DISCRETE = ["paper/explored-boxes", "paper/whole-spectrum"]

CLASSICAL = {"Medium/Wavenumber": 0, "Search/Sign": "classical"}
# The rows of the page that have no file, by their first words.
FURTHER = {
    "sector": ({**problems.sector_settings(1.5 * np.pi), **first(6, 1e-10)},
               lambda: problems.sector_values(1.5 * np.pi, 1, N)),
    "ball, revolved": ({**HALF_DISK, **first(16, 1e-10)}, lambda: problems.ball_values(1, N)),
    "outside the disk": ({"Geometry/Exterior": "true", **medium(1, 5), **first(9, 1e-10)},
                         lambda: round_domains.exterior(2, 5, 1)),
    "round tank": ({"Dimension": 3, "Geometry/Model": "mesh file", "Tank/Fill level": 1, "Search/Sign": "classical",
                    **first(3, 1e-6)}, lambda: waves_in_depth_one(np.array([0, 1, 1]) * jnp_zeros(1, 1))),
    "Maxwell": ({"Dimension": 3, "Geometry/Model": "ball", "Equation/Model": "Maxwell", **first(3, 1e-5)},
                lambda: descending(vector_exact.maxwell_ball(1, N))),
    "inside their kite": ({**THEIR_KITE, **CLASSICAL, **first(5, 1e-11)}, lambda: INSIDE_KITE)}
TANK = 'SetFactory("OpenCASCADE"); Cylinder(1) = {0, 0, 0, 0, 0, 2, 1};\n'


def promised_error(name):
    return float(re.search(r"^# Checked against: .*, to (1e-\d+)\.$", (PRM / f"{name}.prm").read_text(), re.M)[1])


def rows_of_the_page():
    return [row for row in table_rows("validation.md") if len(row) == 6 and row[2].isdigit()]


def check_row(row, values, expected):
    """It shows the last value to its sure digits, the other source's, and a bound on the whole list's error."""
    _, _, count, ours, theirs, bound = row
    assert int(count) == len(values) and errors(values, expected).max() < float(bound)
    last_place = 10.0 ** -len(re.search(r"\.(\d+)", theirs)[1])
    assert abs(number_in(theirs) - expected[-1]) < last_place
    assert abs(number_in(ours) - values[-1]) < max(last_place, float(bound))


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_against_another_source(programs, name):
    run = programs.steklov(prm=PRM / f"{name}.prm")
    expected = np.array(EXAMPLES[name](programs))
    if "range" not in (text := (PRM / f"{name}.prm").read_text()):
        expected = first_of(expected, int(count[1]) if (count := re.search(r"set Count *= (\d+)", text)) else 10)
    else:
        expected = inside(expected, *run.results["region"]["re"], *run.results["region"]["im"])
    assert errors(run.values, expected).max() < promised_error(name)
    for row in rows_of_the_page():
        if f"`{name}.prm`" in row[0]:
            check_row(row, run.values, expected)


@pytest.mark.parametrize("name", FURTHER)
def test_a_further_row_of_the_page(programs, name):
    settings, source = FURTHER[name]
    run = programs.steklov({**settings, "Geometry/Mesh file/File name": programs.write("tank.geo", TANK)}
                           if name == "round tank" else settings)
    expected = first_of(source(), settings["Search/Count"])
    (row,) = [row for row in rows_of_the_page() if row[0].startswith(name)]
    check_row(row, run.values, expected)


def test_the_transmission_eigenvalue_of_the_ellipse(capsys):
    """Pieronek and Kleefeld's value, to nine digits in each part."""
    published = 3.64434158823 + 1.17895765823j
    runpy.run_path(str(ROOT / "doc/examples/transmission.py"), run_name="__main__")
    values = np.array([number_in(line) for line in capsys.readouterr().out.splitlines()])
    nearest = values[np.argmin(abs(values - published))]
    assert abs(nearest - published) < 5e-10 and nearest.conjugate() in values
    (row,) = [row for row in rows_of_the_page() if row[0].startswith("transmission")]
    check_row(row, [nearest], [published])


@pytest.mark.parametrize("name", SELF_CHECKED)
def test_an_example_against_a_better_run(programs, name):
    run = programs.steklov(prm=PRM / f"{name}.prm")
    better = programs.steklov({"Refinement/Tolerance": promised_error(name) / 100}, PRM / f"{name}.prm")
    assert max(row["error_estimate"] for row in better.results["eigenvalues"]) < promised_error(name) / 99
    assert errors(run.values, better.values).max() < promised_error(name)


@pytest.mark.parametrize("name", SWEPT)
def test_a_sweep_at_its_ends(programs, name):
    def ends(settings):
        return programs.steklov({"Sweep/Steps": 2, **settings}, PRM / f"{name}.prm").results["sweep"]["points"]
    expected = ([inside(disk_spectrum(n), -15.5, 15.5) for n in (0, 30)] if name == "paper/bessel-curves"
                else map(values_of, ends({"Refinement/Tolerance": promised_error(name) / 100})))
    for point, own in zip(ends({}), expected, strict=True):
        assert errors(values_of(point), own).max() < promised_error(name)


@pytest.mark.parametrize("name", DISCRETE)
def test_an_example_against_lapack(programs, name):
    run = programs.steklov({"Output/Matrices": "true"}, PRM / f"{name}.prm")
    a, b = (scipy.io.mmread(run.folder / file).tocsc() for file in ("A.mtx", "B.mtx"))
    rim = np.unique(b.nonzero()[0])
    inverses = scipy.linalg.eigvals(scipy.sparse.linalg.splu(a).solve(b[:, rim].toarray().astype(complex))[rim])
    expected = inside(1 / inverses, *run.results["region"]["re"], *run.results["region"]["im"])
    assert errors(run.values, expected).max() < promised_error(name)


def test_no_file_and_no_row_goes_unchecked():
    """But for the largest file, which a benchmark checks."""
    claiming = {path.relative_to(PRM).with_suffix("").as_posix() for path in PRM.rglob("*.prm")
                if "# Checked against:" in path.read_text()}
    assert claiming == {*EXAMPLES, *SELF_CHECKED, *ELSEWHERE, *SWEPT, *DISCRETE, "maxwell-cube-table"}
    for subject, word in ELSEWHERE.values():
        assert word in (ROOT / f"tests/programs/test_{subject}.py").read_text()
    assert len(rows_of_the_page()) > 15
    for row in rows_of_the_page():
        assert row[0].startswith((*FURTHER, "transmission")) or re.search(r"`(.*)\.prm`", row[0])[1] in EXAMPLES
