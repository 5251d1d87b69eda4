"""Layers at singular edges and corners, and skins."""
import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import jv, jve, jvp, yv, yvp

import bricks
from harness import errors, medium, mpirun, reference, region
from prisms import Prism
from problems import descending, distances, skin_values

OF_L_SHAPE = descending(reference("L-shape", 4 + 4j))


def solid(path):
    return {"Dimension": 3, "Geometry/Model": "mesh file", "Geometry/Mesh file/File name": path}


def assert_meets(run, expected, tolerance):
    estimate = max(row["error_estimate"] for row in run.results["eigenvalues"])
    assert errors(run.values, expected).max() < estimate < tolerance and run.stderr == ""


@pytest.mark.parametrize("cells, equation, tolerance, most_unknowns", [
    ("cubes", "Helmholtz", 1e-8, 30000), ("script", "Helmholtz", 1e-5, 30000),
    ("cubes", "Maxwell", 1e-4, 20000), ("script", "Maxwell", 1e-3, 40000)])
def test_a_prism_has_the_values_of_its_section(programs, cells, equation, tolerance, most_unknowns):
    path = bricks.l_prism(programs.folder / "l.msh") if cells == "cubes" else programs.write("l.geo", bricks.L_PRISM)
    run = programs.steklov({**solid(path), "Equation/Model": equation, "Search/Count": 3,
                            "Boundary/Neumann" if equation == "Helmholtz" else "Boundary/Dirichlet": "caps",
                            "Refinement/Tolerance": tolerance})
    assert_meets(run, OF_L_SHAPE[:3], tolerance)
    assert run.results["dofs"] < most_unknowns


@pytest.mark.slow
def test_the_tree_pencil_gives_way_where_its_rounding_would_miss_the_tolerance(programs):
    run = programs.steklov({**solid(bricks.l_prism(programs.folder / "l.msh")), "Equation/Model": "Maxwell",
                            "Search/Count": 3, "Boundary/Dirichlet": "caps", "Refinement/Tolerance": 1e-7})
    assert_meets(run, OF_L_SHAPE[:3], 1e-7)


def test_layers_on_two_ranks(programs):
    run = programs.steklov({**solid(bricks.l_prism(programs.folder / "l.msh")), "Boundary/Neumann": "caps",
                            "Search/Count": 3, "Refinement/Tolerance": 1e-4}, prefix=mpirun(2))
    assert_meets(run, OF_L_SHAPE[:3], 1e-4)


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.slow
def test_a_prism_with_two_materials_and_mixed_conditions(programs, seed):
    prism = Prism(seed, programs.folder)
    prism.tolerance = 1e-3
    expected = prism.values(lambda settings: programs.steklov(settings).values)
    assert distances(expected[:prism.count], programs.steklov(prism.settings()).values).max() < prism.tolerance


@pytest.mark.slow
def test_hexahedra_follow_a_curved_edge(programs):
    """A ring whose bottom is open in its inner half, against its tetrahedra."""
    script = programs.write("ring.geo", """
        Point(1) = {1,0,0}; Point(2) = {1.5,0,0}; Point(3) = {2,0,0}; Line(1) = {1,2}; Line(2) = {2,3};
        Transfinite Curve{1,2} = 2; s[] = Extrude{0,1,0}{Line{1,2}; Layers{1}; Recombine;}; faces[] = {s[1], s[5]};
        For i In {1:4}
          v[] = Extrude{{0,1,0}, {0,0,0}, Pi/2}{Surface{faces[]}; Layers{2}; Recombine;}; faces[] = {v[0], v[6]};
        EndFor
        Physical Volume(1) = {Volume{:}};
        Physical Surface("open") = {Surface In BoundingBox{-1.6,-0.1,-1.6, 1.6,0.1,1.6}};
        Physical Surface("wall") = CombinedBoundary{Volume{:};};
        Physical Surface("wall") -= {Surface In BoundingBox{-1.6,-0.1,-1.6, 1.6,0.1,1.6}};""")
    settings = {**solid(script), "Medium/Wavenumber": 0, "Search/Count": 1, "Boundary/Dirichlet": "wall",
                "Refinement/Tolerance": 1e-2}
    hexahedra, simplices = (programs.steklov({**settings, "Discretization/Cells": cells})
                            for cells in ("automatic", "simplices"))
    assert hexahedra.results["cycles"][0]["cells"] == 16 < hexahedra.results["cells"]
    assert hexahedra.values == pytest.approx(simplices.values, abs=1e-2)


@pytest.mark.parametrize("dimension, k, n, count, tolerance", [
    (2, 1000, -1, 11, 1e-6), (2, 1, 1 + 1e5j, 11, 1e-6), (2, 1e5, -1, 3, 1e-4), (3, 100, -1, 4, 1e-3)])
def test_a_skin_takes_few_unknowns(programs, dimension, k, n, count, tolerance):
    run = programs.steklov({"Dimension": dimension, "Geometry/Model": "disk" if dimension == 2 else "ball",
                            **medium(n, k), "Search/Count": count, "Refinement/Tolerance": tolerance})
    assert_meets(run, skin_values(dimension, k, n)[:max(count, len(run.values))], tolerance)
    assert run.results["dofs"] < (10000 if dimension == 2 else 20000)


def test_a_region_in_a_cluster(programs):
    run = programs.steklov({**medium(-1, 1000), **region(-999.6, -999), "Refinement/Tolerance": 1e-5})
    exact = skin_values(2, 1000, -1)
    assert_meets(run, exact[exact.real > -999.6], 1e-5)


def test_the_corners_of_a_skin_have_eigenvalues_of_their_own(programs):
    """On a square, products of cosh(μx) and cos(my), or of cosh or sinh in both directions."""
    k = 200
    run = programs.steklov({"Geometry/Model": "polygon", "Geometry/Polygon/Vertices": "-1,-1; 1,-1; 1,1; -1,1",
                            **medium(-1, k), "Search/Count": 5, "Refinement/Tolerance": 1e-5})
    m = brentq(lambda m: m * np.sin(m) + np.hypot(k, m) * np.cos(m), np.pi / 2, np.pi)
    expected = [-k / np.sqrt(2)] * 4 + [-np.hypot(k, m)] * 4
    assert_meets(run, expected, 1e-5)


def test_a_conducting_core_has_its_skin_inside(programs):
    inner = np.sqrt(1e6j)

    def value(m):
        flux = inner * (jve(m - 1, inner / 2) - jve(m + 1, inner / 2)) / (2 * jve(m, inner / 2))
        a, b = yvp(m, 0.5) - flux * yv(m, 0.5), flux * jv(m, 0.5) - jvp(m, 0.5)
        return -(a * jvp(m, 1) + b * yvp(m, 1)) / (a * jv(m, 1) + b * yv(m, 1))
    run = programs.steklov({"Geometry/Inclusions": "core: circle(0, 0, 0.5)", "Medium/Materials": "core: 1e6i",
                            **medium(1), "Search/Count": 3, "Refinement/Tolerance": 1e-8})
    assert_meets(run, [value(0), value(1), value(1)], 1e-8)
    assert run.results["dofs"] < 40000


def test_a_skin_has_its_derivative_by_the_radius(programs):
    run = programs.steklov({"Constants": "R = 1", "Geometry/Disk/Radius": "R", **medium(-1, 100), "Search/Count": 1,
                            "Refinement/Tolerance": 1e-7, "Output/Derivatives": "true"})
    value = skin_values(2, 100, -1)[0].real
    # Riccati's equation for λ = −u′/u.
    slope = run.results["eigenvalues"][0]["d_dconstants"]["R"]["re"]
    assert slope == pytest.approx(value ** 2 - value - 1e4, abs=1e-4)
