"""The inputs in tests/data/cases, which are easy to misread or to turn down. Each states its right values."""
import shutil
import subprocess

import numpy as np
import pytest

from harness import ROOT, errors

CASES = ROOT / "tests/data/cases"
HALVES = [1.79775 + 0.48271j, 0.13599 + 0.05877j, -0.95066 + 0.13013j]
PLATE = [0.88698 + 2.29062j, 0.18397 + 1.10473j, -1.05690 + 0.57295j]
SQUARE = [0, -1.376505, -1.376505, -2, -4.647276, -4.647276]
WAVES = np.pi * np.array([1, 2])

VALUES = {
    "misread/abaqus-two-parts.prm": [0, 0, -0.688253, -0.688253, -1, -1.376505, -1.376505],
    "misread/chained.prm": HALVES, "misread/named-2.prm": HALVES, "misread/one-entity.prm": HALVES,
    "misread/one-tag.prm": HALVES, "misread/scaled.prm": PLATE,
    "misread/resonance.prm": np.repeat([1, -0.89159, -2.21757, -3.39127], 2),
    "misread/touching-corners.prm": [0, 0, *[-1.376505] * 4],
    "refused/abaqus-triangles.prm": SQUARE, "refused/formula-words.prm": HALVES, "refused/freefem-msh.prm": SQUARE,
    "refused/gmsh-inp.prm": PLATE, "refused/gmsh-mesh.prm": PLATE, "refused/gmsh-unv.prm": PLATE,
    "refused/gmsh-vtk.prm": PLATE, "refused/meshio-vtu.prm": PLATE, "refused/settings.json": PLATE,
    "refused/ucd-interior-face.prm": [0, -0.555310, -1.527108, -1.629409, -2.052218, -2.781026],
    "misread/inner-sheet.prm": [2, *(WAVES / np.tanh(WAVES / 2))], "misread/lost-host.prm": [0, 5, 5],
    "misread/converted-unit.prm": [0, -0.555310], "refused/facet-tags.prm": [1, *(WAVES / np.tanh(WAVES))],
    "refused/old-comsol.prm": [0, 1.376505, 1.376505], "refused/rigid-surface.prm": [0, *[1.063018] * 3],
    "misread/axisymmetric-elements.prm": [0, 0.543993, 0.746030, 0.746030],
}
WARNINGS = {"misread/named-2.prm": "one material is named '2' and another has the number 2",
            "misread/touching-corners.prm": "cells touch in node 3 at (1, 1)",
            "misread/lost-host.prm": "the group 'host' is empty"}
REFUSALS = {"misread/hanging-node.prm": "node 7 at (1, 0.5) lies inside an edge of element 1",
            "misread/tilted.prm": "plane of constant z"}
TWINS = {"misread/curved.prm": {"Geometry/Mesh file/File name": CASES / "misread/curved.msh"},
         "misread/formula-in-i.prm": {"Medium/Refractive index": "x^2+(y-0.6)^2 < 0.09 ? 4+2i : 2"}}
PENCILS = {
    "misread/count-penalty.prm": [-1], "misread/nonnormal-merged.prm": 20 * np.cos(np.arange(1, 4) * np.pi / 17),
    "refused/singular-b-wide.prm": [3], "refused/unsigned.mtx": [3, 1], "refused/underflow.mtx": [3, 1],
    "refused/one-percent.mtx": [2, 1],
}


def test_every_case_is_listed():
    assert {str(path.relative_to(CASES)) for path in CASES.glob("[mr]*/*.prm")} <= {
        *VALUES, *REFUSALS, *TWINS, *PENCILS, "misread/long-basin.prm", "misread/abbreviated.prm",
        "misread/stale-sweep.prm", "refused/titled-data.prm"}


@pytest.mark.parametrize("case", VALUES)
def test_values(programs, case):
    run = programs.steklov(prm=CASES / case)
    assert errors(run.values, np.array(VALUES[case])).max() < 1e-5
    assert WARNINGS[case] in run.stderr if case in WARNINGS else run.stderr == ""


@pytest.mark.parametrize("case", REFUSALS)
def test_refusals(programs, case):
    assert REFUSALS[case] in programs.refusal(prm=CASES / case)


@pytest.mark.parametrize("case", TWINS)
def test_the_same_problem_in_other_words(programs, case):
    assert errors(programs.steklov(prm=CASES / case).values,
                  programs.steklov(TWINS[case], prm=CASES / case).values).max() < 1e-12


@pytest.mark.parametrize("case", PENCILS)
def test_pencils(programs, case):
    path = CASES / case
    run = programs.rim(*sorted(path.parent.glob(f"{path.stem}-?.mtx")), path,
                       settings={"Search/Real range": "0, 4"} if path.suffix == ".mtx" else {})
    assert run.values == pytest.approx(PENCILS[case], abs=1e-9) and run.stderr == ""


def test_the_part_that_no_group_holds_is_named(programs):
    assert "no physical group holds the surface 3" in programs.steklov(prm=CASES / "misread/lost-host.prm").stderr


def test_a_long_basin(programs):
    run = programs.steklov(prm=CASES / "misread/long-basin.prm")
    q = np.pi * np.arange(5) / 1e7
    assert run.values == pytest.approx(q * np.tanh(1e3 * q), rel=1e-5, abs=1e-15) and run.stderr == ""


def test_an_abbreviated_parameter(programs):
    prm = CASES / "misread/abbreviated.prm"
    short = prm.with_suffix(".inp").read_text()
    listed = programs.write("a.inp", short.replace(", GEN\n1, 8, 1", "\n1, 2, 3, 4, 5, 6, 7, 8"))
    assert listed.read_text() != short
    assert programs.steklov(prm=prm).values == programs.steklov({"Geometry/Mesh file/File name": listed}, prm).values


def test_a_table_with_a_title(programs):
    prm = CASES / "refused/titled-data.prm"
    header, _, *rows = prm.with_suffix(".csv").read_text().splitlines()[2:]
    bare = programs.write("bare.csv", "".join(line.rsplit(",", 1)[0] + "\n" for line in [header, *rows]))
    run = programs.steklov(prm=prm)
    assert list(run.values) == list(programs.steklov({"Detection/Data file": bare}, prm).values)
    assert "passed over the title in line 1; the units in line 4; the column 'remarks'" in run.stderr


@pytest.mark.parametrize("width", [1, 2])
def test_a_sweep_resumes_in_a_moved_folder_unless_an_included_file_has_changed(programs, width):
    settings = {"Sweep/Steps": 12, "Medium/Wavenumber": 0, "Search/Count": 2, "Sweep/Parameter": "Boundary/Weight"}
    (before := programs.folder / "before").mkdir()
    for path in CASES.glob("misread/stale-sweep*"):
        shutil.copy(path, before)
    command = programs.command("steklov", [before / "stale-sweep.prm"], settings, before / "output")
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        headings = (line for line in process.stdout if line.startswith("Boundary"))
        assert next(headings) and next(headings)
        process.kill()
    after = before.rename(programs.folder / "after")
    (after / "stale-sweep-width.geo").write_text(f"w = {width};\n")
    run = programs.run("steklov", [after / "stale-sweep.prm"], settings, output=after / "output")
    assert ("resuming" if width == 1 else "starts anew") in run.stderr
    for point in run.results["sweep"]["points"]:
        assert point["eigenvalues"][1]["re"] * point["value"] == pytest.approx(SQUARE[1] if width == 1 else -0.55531)
