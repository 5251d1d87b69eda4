"""The inputs in tests/data/cases, which are easy to misread or to turn down. Each states its right values."""
import numpy as np
import pytest

from harness import ROOT, errors

CASES = ROOT / "tests/data/cases"
HALVES = [1.79775 + 0.48271j, 0.13599 + 0.05877j, -0.95066 + 0.13013j]
PLATE = [0.88698 + 2.29062j, 0.18397 + 1.10473j, -1.05690 + 0.57295j]
SQUARE = [0, -1.376505, -1.376505, -2, -4.647276, -4.647276]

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
}
WARNINGS = {"misread/named-2.prm": "one material is named '2' and another has the number 2",
            "misread/touching-corners.prm": "cells touch in node 3 at (1, 1)"}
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
        *VALUES, *REFUSALS, *TWINS, *PENCILS}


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
