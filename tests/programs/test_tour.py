"""One small run through each use of deal.II. Short enough for a build with assertions and the address sanitizer."""
import pytest

from harness import PRM, disk_spectrum, mesh, mpirun, reference, region
from round_domains import HALF_DISK
from vector_exact import maxwell_ball

FIRST = {"Output/Eigenfunctions": "true", "Output/Full residual": "true", "Output/Traces": "true", "Search/Count": 1}
DISK = disk_spectrum(4 + 4j)[1]
HP = {"Geometry/Model": "L-shape", **mesh(2, 1), "Refinement/Strategy": "hp", "Refinement/Cycles": 4}
CIRCLE = {"Geometry/Model": "curve", "Geometry/Curve/x": "cos(t)", **mesh(2, 0)}


@pytest.mark.parametrize("settings,expected", [
    ({**mesh(3, 1), "Geometry/Disk/Core radius": 0.5}, DISK),
    ({**mesh(2, 1), "Discretization/Cells": "triangles", "Refinement/Strategy": "global", "Refinement/Cycles": 2},
     DISK),
    ({**mesh(2, 2), "Discretization/Cells": "triangles", "Geometry/Disk/Core radius": 0.5}, DISK),
    (CIRCLE, DISK),
    ({**CIRCLE, "Discretization/Cells": "triangles", "Discretization/Global refinements": 1}, DISK),
    ({**HP, "Refinement/Estimator": "residual", "Refinement/Choice of h or p": "corners"},
     reference("L-shape", 4 + 4j)[0]),
    ({**HP, "Geometry/Model": "square"}, reference("square", 4 + 4j)[0]),
    ({"Dimension": 3, "Geometry/Model": "ball", **mesh(3, 0)}, reference("ball", 4 + 4j)[0])])
def test_tour(programs, settings, expected):
    results = programs.steklov({**FIRST, **settings}).results["eigenvalues"][0]
    assert complex(results["re"], results["im"]) == pytest.approx(expected, abs=3e-3)
    assert results["full_residual"] < 1e-12


@pytest.mark.parametrize("prm,settings", [
    ("perforated-plate", mesh(2, 0)),
    ("slit-square", {**mesh(2, 1), "Refinement/Tolerance": 1e-2, "Refinement/Steps": "marked"}),
    ("disk", {"Geometry/Model": "annulus", **mesh(2, 0), **region(-1, 3, 0, 3)})])
def test_tour_of_other_domains(programs, prm, settings):
    results = programs.steklov({**FIRST, **settings}, prm=PRM / f"{prm}.prm").results
    assert results["eigenvalues"][0]["full_residual"] < 1e-12


@pytest.mark.parametrize("settings,expected", [
    ({"Geometry/Inclusions": "rod: circle(0.2, 0, 0.3)"}, DISK),
    ({"Geometry/Model": "L-shape", "Medium/Coefficient": "x > 5 ? 2 : 1"}, reference("L-shape", 4 + 4j)[0])])
def test_tour_of_predicted_steps(programs, settings, expected):
    run = programs.steklov({**FIRST, **settings, "Refinement/Tolerance": 1e-4})
    assert run.values[0] == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("settings,expected", [
    ({**HALF_DISK, "Geometry/Exterior": "true", "Geometry/Slits": "ring: line(1.2, 0, 1.5, 0)",
      "Boundary/Robin": "ring: 0"}, -1),
    ({"Tank/Fill level": 0, "Geometry/Inclusions": "a: circle(0, -0.7, 0.3)", "Search/Count": 2}, -1.3557269)])
def test_tour_of_cut_domains(programs, settings, expected):
    run = programs.steklov({"Medium/Wavenumber": 0, "Search/Count": 1, **mesh(3, 0), **settings})
    assert run.values[-1] == pytest.approx(expected, abs=1e-3)


def test_tour_of_tetrahedra(programs):
    """A step of the tolerance grades the mesh at the re-entrant edge."""
    prism = programs.write("l.geo", 'SetFactory("OpenCASCADE"); Box(1) = {-1,-1,0, 2,2,1}; Box(2) = {0,0,0, 1,1,1};'
                           "BooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;}\n")
    run = programs.steklov({"Dimension": 3, "Geometry/Model": "mesh file", "Geometry/Mesh file/File name": prism,
                            "Geometry/Mesh file/Relative mesh size": 1, "Medium/Wavenumber": 0, "Search/Count": 2,
                            "Refinement/Tolerance": 2e-3, "Refinement/Maximum degree": 3,
                            "Output/Eigenfunctions": "true"})
    assert run.values == pytest.approx([0, -0.254913], abs=2e-3) and len(run.results["cycles"]) > 1


@pytest.mark.parametrize("cells", ["quadrilaterals", "simplices"])
def test_tour_of_edge_elements(programs, cells):
    run = programs.steklov({"Dimension": 3, "Geometry/Model": "ball", "Equation/Model": "Maxwell", **mesh(3, 0),
                            "Discretization/Cells": cells,
                            "Search/Count": 3, "Output/Eigenfunctions": "true"})
    assert run.values == pytest.approx([maxwell_ball(1, 4 + 4j)[0]] * 3, abs=3e-3)


@pytest.mark.parametrize("pencil,strategy,ranks", [
    ("tree", "adaptive", 3), ("dense", "hp", 2), ("sparse", "adaptive", 2), ("tree", "hp", 1), ("sparse", "none", 1)])
@pytest.mark.slow
def test_tour_of_pencils_and_processes(programs, pencil, strategy, ranks):
    run = programs.steklov({**mesh(3, 1), "Search/Count": 1, "Search/Pencil": pencil, "Output/Eigenfunctions": "true",
                            "Refinement/Strategy": strategy, "Refinement/Cycles": 2},
                           prefix=mpirun(ranks) if ranks > 1 else ())
    assert run.values[0] == pytest.approx(DISK, abs=3e-3)
