"""Outlines, inclusions, holes and CAD models are followed exactly, and bad ones are refused by name."""
import meshio
import numpy as np
import pytest
from scipy.special import ellipe

import problems
from harness import errors, from_file, medium, mesh, outline

TINY_K = 1e-3


def ratio_of(programs, settings, **keywords):
    """The integral of n over the length of the Steklov boundary: for small k the first eigenvalue is k^2 times that."""
    run = programs.steklov({"Medium/Refractive index": 1, "Medium/Wavenumber": TINY_K, "Search/Count": 1, **settings},
                           **keywords)
    return run.values[0].real / TINY_K ** 2


@pytest.mark.parametrize("pieces", [
    "arc: cos(pi*t), sin(pi*t) | base: 2*t - 1, 0",
    "base: 1 - 2*t^2, 0 | arc: 2*t - 1, sqrt(1 - (2*t - 1)^2)",
    "arc: cos(pi*t/3), sin(pi*t/3) | arc: cos(pi/3 + 2*pi*t/3), sin(pi/3 + 2*pi*t/3) | base: 2*t - 1, 0"],
    ids=["plain", "clockwise graph", "shared name"])
def test_the_half_disk(programs, pieces):
    expected = problems.sector_values(np.pi, 1, 4 + 4j)[:5]
    settings = {**outline(pieces), "Boundary/Neumann": "base", "Search/Count": 5}
    assert errors(programs.steklov({**settings, "Refinement/Tolerance": 1e-11}).values, expected).max() < 1e-11
    assert errors(programs.steklov(settings).values, expected).max() < 1e-9


STADIUM = "s: 2*t - 1, -1 | s: 1 + sin(pi*t), -cos(pi*t) | s: 1 - 2*t, 1 | s: -1 - sin(pi*t), cos(pi*t)"


@pytest.mark.parametrize("settings,area,length", [
    (outline(STADIUM), 4 + np.pi, 4 + 2 * np.pi),
    (outline("all: cos(2*pi*t), abs(sin(2*pi*t))*(t < 0.5)"), np.pi / 2, np.pi + 2),
    (problems.sector_settings(0.1), 0.05, 0.1),
    ({"Geometry/Holes": "h: ellipse(0.1, 0.2, 0.5, 0.1, pi/5)"}, 0.95 * np.pi, 2 * np.pi + 2 * ellipe(0.96)),
    ({"Geometry/Holes": "h: circle(0.5, 0, 0.499)", "Boundary/Neumann": "h"}, np.pi * (1 - 0.499 ** 2), 2 * np.pi),
    ({"Geometry/Model": "rectangle", "Geometry/Holes": "h: polygon(0.2,0.2; 0.2,0.5; 0.6,0.2)"}, 2 - 0.06, 7.2),
    ({"Geometry/Model": "slit square", "Geometry/Holes": "h: circle(0.5, 0.3, 0.25)"},
     4 - np.pi / 16, 10 + np.pi / 2),
    ({"Geometry/Model": "annulus", "Geometry/Inclusions": "ring: circle(0.1, 0, 0.7)", "Medium/Materials": "ring: 3",
      "Boundary/Neumann": "inner"}, np.pi * (0.75 + 2 * 0.24), 2 * np.pi),
    ({"Geometry/Disk/Core radius": 0.3, "Geometry/Inclusions": "a: circle(0, 0, 0.5) | b: circle(0.1, 0, 0.1)",
      "Medium/Materials": "core: 2 | a: 3 | b: 5"}, np.pi * (0.75 + 2 * 0.08 + 3 * 0.16 + 5 * 0.01), 2 * np.pi),
    ({"Geometry/Model": "L-shape", "Medium/Materials": "inner: 2 | outer: 4 | background: 0", "Geometry/Inclusions":
      "inner: curve(0.1*cos(t) - 0.4, 0.2*sin(t) + 0.4) | outer: polygon(-0.8,0; 0,0; 0,0.8; -0.8,0.8)",
      "Geometry/Holes": "h: circle(-0.4, 0.4, 0.05)", "Boundary/Neumann": "h"},
     4 * 0.64 - 2 * 0.02 * np.pi - 2 * np.pi * 0.0025, 8),
    ({**problems.polygon_settings([0, 2, 2j]), "Boundary/Neumann": "2", "Medium/Materials": "twins: 2",
      "Geometry/Inclusions": "twins: circle(0.3, 0.3, 0.1) | twins: circle(0.501, 0.3, 0.1)"}, 2 + 0.02 * np.pi, 4)],
    ids=["stadium", "corners in a piece", "needle", "elliptic hole", "narrow gap", "triangular hole", "slit", "annulus",
         "core", "nested", "twins"])
@pytest.mark.parametrize("method", [{"Refinement/Tolerance": 1e-12}, mesh(4, 0)], ids=["predicted", "fixed"])
def test_areas_and_lengths(programs, settings, area, length, method):
    assert ratio_of(programs, {**settings, **method}) == pytest.approx(area / length, rel=1e-5)


def test_a_narrow_bump_on_a_curve_is_followed(programs):
    radius = "(1 + 1e-3*exp(-(t - 2)^2/1e-7))"
    t = np.linspace(-3e-3, 3e-3, 20001)
    r = 1 + 1e-3 * np.exp(-t * t / 1e-7)
    more_length = np.trapz(np.hypot(r, np.gradient(r, t)) - 1, t)
    settings = {**problems.curve_settings(f"{radius}*cos(t)", f"{radius}*sin(t)"), "Refinement/Tolerance": 1e-12}
    assert ratio_of(programs, settings) == pytest.approx(np.pi / (2 * np.pi + more_length), rel=2e-6)


def test_a_concentric_hole_is_the_annulus(programs):
    settings = {"Search/Count": 6, "Refinement/Tolerance": 1e-10}
    assert errors(programs.steklov({**settings, "Geometry/Holes": "h: circle(0, 0, 1/2)"}).values,
                  programs.steklov({**settings, "Geometry/Model": "annulus"}).values).max() < 2e-10


def test_shapes_with_triangles_and_under_global_refinement(programs):
    rods = [(0.3 + 0.2j, 0.25, 2 + 1j)]
    run = programs.steklov({**problems.rod_settings(rods), **medium(1, 2), **mesh(2, 1), "Search/Count": 3,
                            "Discretization/Cells": "triangles", "Output/Eigenfunctions": "true"})
    assert errors(run.values, np.array(problems.cylinders.eigenvalues(2, rods)[:3])).max() < 1e-3
    assert len(meshio.read(run.folder / "eigenfunctions.vtu").points) > 0


@pytest.mark.parametrize("settings,words", [
    ({"Geometry/Inclusions": "a: circle(0, 0, 0.3) | b: circle(0.4, 0, 0.2)"}, ["'a' and the inclusion 'b' cross"]),
    ({"Geometry/Inclusions": "a: circle(0, 0, 0.3) | b: circle(0.3, 0.4, 0.2 - 1e-8)"},
     ["'a' and the inclusion 'b'", "touch"]),
    ({"Geometry/Inclusions": "a: circle(0, 0, 0.3) | b: circle(0, 0, 0.3)"}, ["'a' and the inclusion 'b'"]),
    ({"Geometry/Inclusions": "a: circle(0.9, 0, 0.3)"}, ["the boundary and the inclusion 'a' cross"]),
    ({"Geometry/Inclusions": "a: circle(3, 0, 0.3)"}, ["'a' is outside the domain"]),
    ({"Geometry/Inclusions": "a: circle(0, 0, 3)"}, ["'a' is outside the domain"]),
    ({"Geometry/Model": "L-shape", "Geometry/Holes": "h: circle(0.6, -0.6, 0.1)"}, ["Holes: the hole 'h' is outside"]),
    ({"Geometry/Inclusions": "a: circle(0, 0, 0.1)", "Geometry/Holes": "h: circle(0, 0, 0.5)"},
     ["'a' lies in the hole 'h'"]),
    ({"Geometry/Model": "annulus", "Geometry/Holes": "h: circle(0, 0, 0.7)"}, ["'h' covers the boundary"]),
    ({"Geometry/Inclusions": "a: polygon(0,0; 0.3,0.3; 0.3,0; 0,0.3)"}, ["'a' crosses itself"]),
    ({"Geometry/Inclusions": "a: circle(0, 0)"}, ["'a'", "x, y, r"]),
    ({"Geometry/Inclusions": "a: circle(0, 0, -0.1)"}, ["'a'", "positive"]),
    ({"Geometry/Inclusions": "a: square(0, 0, 1)"}, ["'a'", "is none of circle"]),
    ({"Geometry/Inclusions": "circle(0, 0, 0.1)"}, ["name: shape"]),
    ({"Geometry/Inclusions": "a: curve(t/10, 0)"}, ["'a'", "return to its start"]),
    ({"Geometry/Inclusions": "a: circle(0, 0, 0.1)", "Geometry/Model": "ball", "Dimension": 3}, ["plane domains"]),
    (outline("arc: cos(pi*t), sin(pi*t) | base: 1.9*t - 1, 0"),
     ["does not close", "('base') ends at (0.9, 0)", "'arc'"]),
    (outline("a: t, t | b: 1, 1 - t | c: 1 - t, t | d: 0, 1 - t"), ["('a') and piece 3 ('c') cross"]),
    (outline("a: t, 0 | b: 1, t | c: 1 - t, (1 - t)^2"), ["'a'", "'c'", "cusp"]),
    (outline("a: t, 0 | b: 1 - t, 0"), ["'a'", "'b'"]),
    (outline("a: t, log(t) | b: 1 - t, 0"), ["'a'", "not finite"]),
    (outline("a: t, 0 | b: 1, 0 | c: 1 - t, t - t^2"), ["'b'", "stands still"])])
def test_bad_shapes(programs, settings, words):
    message = programs.refusal(settings)
    assert all(word in message for word in words), message


OCC_DISK = 'SetFactory("OpenCASCADE"); Disk(1) = {0, 0, 0, 1};\n'
BUILT_IN_DISK = """Point(1) = {0, 0, 0}; Point(2) = {2, 0, 0, 9}; Point(3) = {-1, Sqrt(3), 0, 9};
Point(4) = {-1, -Sqrt(3), 0, 9}; Circle(1) = {2, 1, 3}; Circle(2) = {4, 1, 3}; Circle(3) = {4, 1, 2};
Curve Loop(1) = {1, -2, 3}; Plane Surface(1) = {1}; Mesh.ScalingFactor = 0.5;
"""


@pytest.mark.parametrize("script", [OCC_DISK, OCC_DISK + "Mesh.ElementOrder = 2; Mesh.RecombineAll = 1;\n",
                                    BUILT_IN_DISK], ids=["OpenCASCADE", "quadratic quadrilaterals", "built-in"])
def test_a_script_is_followed_to_its_curves(programs, script):
    run = programs.steklov({**from_file(programs.write("disk.geo", script), 4), "Search/Count": 5,
                            "Refinement/Tolerance": 1e-11})
    assert errors(run.values, problems.disk_values(1, 4 + 4j)[:5]).max() < 1e-11


def test_a_mesh_that_the_curves_would_tangle_is_made_finer(programs):
    script = programs.write("ring.geo", OCC_DISK + "Disk(2) = {0, 0, 0, 0.97}; MeshSize{:} = 2;\n"
                            "BooleanDifference{Surface{1}; Delete;}{Surface{2}; Delete;}\n")
    assert ratio_of(programs, from_file(script)) == pytest.approx(0.03 / 2, rel=1e-4)


def test_an_interface_and_a_spline_are_followed(programs):
    # The area under the cubic Bezier curve is 0.6.
    script = programs.write("a.geo", """SetFactory("OpenCASCADE");
        Point(1) = {0, 0, 0}; Point(2) = {0, 1, 0}; Point(3) = {1, 1, 0}; Point(4) = {1, 0, 0};
        Bezier(1) = {1:4}; Line(2) = {4, 1}; Curve Loop(1) = {1, 2}; Plane Surface(1) = {1};
        Disk(2) = {0.5, 0.3, 0, 0.2}; BooleanFragments{Surface{1, 2}; Delete;}{}
        Physical Surface("rod") = {2}; Physical Surface("rest") = {3}; MeshSize{:} = 0.4;\n""")
    # The curve has the speed 3 (1 - 2t + 2t^2), and so the length 2.
    ratio = ratio_of(programs, {**from_file(script, 8), "Medium/Materials": "rod: 2"})
    assert ratio == pytest.approx((0.6 + 0.04 * np.pi) / 3, rel=3e-6)


def test_curved_surfaces_count_in_the_estimate(programs):
    script = programs.write("ball.geo", 'SetFactory("OpenCASCADE"); Sphere(1) = {0, 0, 0, 1}; MeshSize{:} = 1.2;\n')
    settings = {**from_file(script, 3), "Dimension": 3, "Search/Count": 1, "Refinement/Maximum unknowns": 30000}
    run = programs.steklov({**settings, "Refinement/Tolerance": 1e-8}, status=3)
    assert "from the model's curved sides" in run.stderr
    error = abs(run.values[0] - problems.ball_values(1, 4 + 4j)[0])
    assert error < run.results["eigenvalues"][0]["error_estimate"] < 0.1
