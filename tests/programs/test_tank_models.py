"""Solid tanks, their units and baffles, and the pendulums and springs that stand for the liquid."""
import subprocess

import meshio
import numpy as np
import pytest
from scipy.spatial import ConvexHull
from scipy.special import jnp_zeros

from harness import PRM, derivatives_by, polygon, slope_of
from round_domains import HALF_DISK

CAD = 'SetFactory("OpenCASCADE");\n'
DRUM = "Cylinder(1) = {0,0,-1, 0,0,2, 1};\n"
RING = ("Disk(10) = {0,0,-0.3, 1}; Disk(11) = {0,0,-0.3, 0.8};\n"
        "BooleanDifference(12) = {Surface{10}; Delete;}{Surface{11}; Delete;};\n")
PLANE = """Point(1) = {0,0,0}; Point(2) = {1,0,0}; Point(3) = {2,0,0}; Point(4) = {2,2,0}; Point(5) = {0,2,0};
Point(6) = {1,0.8,0}; Point(7) = {1,2,0};
Line(1) = {1,2}; Line(2) = {2,3}; Line(3) = {3,4}; Line(4) = {4,7}; Line(5) = {7,5}; Line(6) = {5,1}; Line(7) = {2,6};
"""
WHOLE = PLANE + "Curve Loop(1) = {1:6}; Plane Surface(1) = {1}; Curve{7} In Surface{1};\n"
HALVES = PLANE + """Line(8) = {6,7}; Curve Loop(1) = {1,7,8,5,6}; Curve Loop(2) = {2,3,4,-8,-7};
Plane Surface(1) = {1}; Plane Surface(2) = {2}; Physical Surface("water") = {1,2};
"""


def tank(path, level, count=3, tolerance=1e-4, dimension=3):
    return {"Dimension": dimension, "Geometry/Model": "mesh file", "Geometry/Mesh file/File name": path,
            "Tank/Fill level": level, "Search/Count": count, "Refinement/Relative tolerance": tolerance}


def exported(programs, script, name):
    path = programs.folder / name
    subprocess.run(["gmsh", programs.write("model.geo", CAD + script), "-2", "-o", path], check=True,
                   capture_output=True)
    return path


def upright_mode(q, depth, share):
    """Of F. T. Dodge's model, for a potential like cosh qz: σ, the mass fraction, and the spring's height."""
    sigma = q * np.tanh(q * depth)
    return sigma, share * sigma / depth, depth - 2 * np.tanh(q * depth / 2) / q


def check_first_mode(results, ending, metres, mass, depth, mode):
    """The closed form is in metres and kilograms."""
    sigma, fraction, height = mode
    rows = [row for row in results["eigenvalues"] if abs(row["re"] / metres + sigma) < 1e-2 * sigma]
    row = max(rows, key=lambda own: own[f"mass{ending}"])
    relative = row["error_estimate"] / abs(row["re"])
    assert results["liquid_mass"] == pytest.approx(mass, rel=1e-4)
    assert row["frequency"] == pytest.approx(np.sqrt(9.81 * sigma) / (2 * np.pi), rel=relative)
    assert row["pendulum_length"] * metres == pytest.approx(1 / sigma, rel=relative)
    of_mass = sum(own[f"mass_error_estimate{ending}"] for own in rows)
    assert abs(sum(own[f"mass{ending}"] for own in rows) - fraction * mass) < of_mass < 2e-3 * mass
    assert sum(own.get(f"spring_stiffness{ending}", 0) for own in rows if own[f"mass{ending}"] > 1e-9 * mass) == (
        pytest.approx(9.81 * sigma * fraction * mass, abs=9.81 * sigma * of_mass))
    of_height = row[f"height_error_estimate{ending}"] * metres
    assert abs(row[f"spring_height{ending}"] * metres - height) < of_height < 0.02 * depth
    assert abs(row[f"hinge_height{ending}"] * metres - height - 1 / sigma) < of_height
    assert abs(results[f"rigid_mass{ending}"] - (1 - fraction) * mass) < results[f"rigid_mass_error_estimate{ending}"]
    assert abs(results[f"rigid_height{ending}"] * metres - (depth / 2 - fraction * height) / (1 - fraction)) < (
        results[f"rigid_height_error_estimate{ending}"] * metres)


@pytest.mark.parametrize("name, unit, metres", [("box.step", "automatic", 1e-3), ("box.step", "m", 1),
                                                ("box.stl", "automatic", 1), ("box.stl", "mm", 1e-3)])
def test_a_box_along_both_axes(programs, name, unit, metres):
    corner_and_sides = ", ".join(str(length / metres) for length in (5, -3, 0, 1.6, 2.2, 1.5))
    path = exported(programs, f"Box(1) = {{{corner_and_sides}}};\n", name)
    run = programs.steklov({**tank(path, 0.9 / metres), "Geometry/Mesh file/Unit": unit})
    for ending, side in ("", 1.6), ("_y", 2.2):
        check_first_mode(run.results, ending, metres, 1000 * 1.6 * 2.2 * 0.9, 0.9,
                         upright_mode(np.pi / side, 0.9, 8 * side ** 2 / np.pi ** 4))
    along_y = run.results["eigenvalues"][1]
    assert along_y["hinge_height"] == along_y["hinge_height_y"] and run.stderr == ""
    assert "1.6 m by 2.2 m wide and 0.9 m deep" in run.stdout and run.stdout.count("multiplicity ") == 1


@pytest.mark.parametrize("seed", range(4))
def test_a_turned_surface_is_cut_at_any_level(programs, seed):
    """The points of the free surface's rim are collinear but for rounding."""
    angle, level = np.random.default_rng(seed).uniform(0.3, 1.3, 2)
    turn = f"Rotate{{{{0,0,1}}, {{0,0,0}}, {angle}}}{{Volume{{1}};}}\n"
    path = exported(programs, "Box(1) = {5,-3,0, 1.6,2.2,1.5};\n" + turn, "box.stl")
    run = programs.steklov(tank(path, level, 2, 1e-2))
    assert -run.values[1] == pytest.approx(np.pi / 2.2 * np.tanh(np.pi / 2.2 * level), rel=1e-2)


def faceted_drum(path, radius, sides=96):
    """The polygon has the circle's area, so its values differ from the circle's only by about sides⁻³."""
    angles = 2 * np.pi * np.arange(sides) / sides
    rim = radius * np.sqrt(angles[1] / np.sin(angles[1])) * np.stack([np.cos(angles), np.sin(angles)], 1)
    points = np.array([[*point, z] for z in (0, 2 * radius) for point in rim])
    meshio.write_points_cells(path, points, {"triangle": ConvexHull(points).simplices})
    return path


@pytest.mark.parametrize("name, unit, metres", [("drum.step", "automatic", 1e-3), ("drum.step", "m", 1),
                                                ("drum.stl", "automatic", 1), ("drum.stl", "mm", 1e-3)])
def test_a_drum(programs, name, unit, metres):
    path = (faceted_drum(programs.folder / name, 1 / metres) if name.endswith(".stl") else
            exported(programs, f"Cylinder(1) = {{0,0,0, 0,0,{2 / metres}, {1 / metres}}};\n", name))
    run = programs.steklov({**tank(path, 1 / metres), "Geometry/Mesh file/Unit": unit})
    xi = jnp_zeros(1, 1)[0]
    for ending in "", "_y":
        check_first_mode(run.results, ending, metres, 1000 * np.pi, 1, upright_mode(xi, 1, 2 / xi ** 2 / (xi ** 2 - 1)))


def test_gravity_that_is_set_stays_in_the_unit(programs):
    path = exported(programs, "Box(1) = {0,0,0, 1000,800,1000};\n", "box.step")
    own, moon, wrong = (programs.steklov({**tank(path, 500, 2, 1e-2), **settings}) for settings in (
        {}, {"Tank/Gravity": 1620, "Tank/Density": 8e-7}, {"Tank/Gravity": 9.81, "Tank/Density": 1000}))
    assert moon.results["liquid_mass"] == pytest.approx(320) and moon.stderr == ""
    assert moon.results["eigenvalues"][1]["frequency"] == pytest.approx(
        own.results["eigenvalues"][1]["frequency"] * np.sqrt(1.62 / 9.81))
    assert "Gravity = 9.81 is in mm/s²" in wrong.stderr and "Density = 1000 is in kg/mm³" in wrong.stderr
    drawn = programs.steklov({"Tank/Fill level": 0, "Tank/Gravity": 9810, "Tank/Density": 1e-6})
    assert "units" not in drawn.results["tank"] and "kg" not in drawn.stdout


def test_a_tank_that_lies_along_y(programs):
    script = "Cylinder(1) = {0,-2,0, 0,4,0, 1}; Sphere(2) = {0,-2,0, 1}; Sphere(3) = {0,2,0, 1};\n" \
             "BooleanUnion(4) = {Volume{1}; Delete;}{Volume{2,3}; Delete;};\n"
    runs = (programs.steklov(tank(programs.write("tank.geo", CAD + script + turn), 0))
            for turn in ("", "Rotate{{0,0,1}, {0,0,0}, Pi/2}{Volume{4};}\n"))
    lying, turned = (run.results["eigenvalues"][1] for run in runs)
    assert lying["frequency"] == pytest.approx(0.23989, abs=1e-5) and lying["mass_fraction"] < 1e-8
    assert abs(lying["mass_y"] - turned["mass"]) < lying["mass_error_estimate_y"] + turned["mass_error_estimate"] < 10


@pytest.mark.parametrize("script", [
    RING + 'BooleanFragments{Volume{1}; Delete;}{Surface{12}; Delete;}\n'
    'Physical Volume("tank") = {1}; Physical Surface("baffle") = {12};\n',
    RING + "BooleanFragments{Volume{1}; Delete;}{Surface{12}; Delete;}\n"], ids=["named", "unnamed"])
def test_a_ring_baffle_in_the_model(programs, script):
    """The value is that of the section with a slit."""
    run = programs.steklov(tank(programs.write("tank.geo", CAD + DRUM + script), 0, tolerance=1e-2))
    assert -run.values[1:] == pytest.approx([1.60071007] * 2, rel=5e-3)


@pytest.mark.parametrize("sheet, sigma", [
    ('Physical Surface("plate") = Surface In BoundingBox{0.9,-1,-1, 1.1,2,3};\n', 0), ("", 1.44066)])
def test_a_face_between_two_solids_is_a_wall_only_if_it_is_named(programs, sheet, sigma):
    script = CAD + "Box(1) = {0,0,0, 1,0.5,2}; Box(2) = {1,0,0, 1,0.5,2}; BooleanFragments{Volume{:}; Delete;}{}\n"
    run = programs.steklov(tank(programs.write("tank.geo", script + sheet), 1, 2))
    assert -run.values[1] == pytest.approx(sigma, abs=1e-4)


@pytest.mark.slow
def test_a_thick_baffle(programs):
    """The value is that of the revolved section."""
    script = CAD + DRUM + """Cylinder(2) = {0,0,-0.305, 0,0,0.01, 1}; Cylinder(3) = {0,0,-0.305, 0,0,0.01, 0.8};
        BooleanDifference(4) = {Volume{2}; Delete;}{Volume{3}; Delete;};
        BooleanDifference(5) = {Volume{1}; Delete;}{Volume{4}; Delete;};\n"""
    run = programs.steklov(tank(programs.write("tank.geo", script), 0, tolerance=1e-3))
    assert -run.values[1:] == pytest.approx([1.58656626] * 2, rel=1e-3)


@pytest.mark.parametrize("script, has_baffle", [
    (WHOLE + 'Physical Surface("water") = {1}; Physical Curve("baffle") = {7};\n', True), (WHOLE, True),
    (WHOLE + 'Physical Surface("water") = {1}; Physical Curve("bottom") = {1, 2};\n', True),
    (HALVES + "Physical Curve(3) = {7};\n", True), (HALVES, False)])
def test_a_baffle_in_a_plane_model(programs, script, has_baffle):
    slit = {"Geometry/Slits": "b: line(1, 0, 1, 0.8)"} if has_baffle else {}
    drawn = programs.steklov({**polygon("0,0; 2,0; 2,2; 0,2"), **slit, "Tank/Fill level": 1, "Search/Count": 3})
    run = programs.steklov(tank(programs.write("tank.geo", script), 1, tolerance=1e-6, dimension=2))
    assert run.values == pytest.approx(drawn.values, abs=1e-5)


def test_a_baffle_in_a_plane_mesh(programs):
    path = programs.folder / "tank.msh"
    script = WHOLE + 'Physical Surface("water") = {1}; Physical Curve("baffle") = {7};\n'
    subprocess.run(["gmsh", programs.write("tank.geo", script), "-2", "-o", path], check=True, capture_output=True)
    assert -programs.steklov(tank(path, 1, tolerance=1e-6, dimension=2)).values[1] == pytest.approx(0.893610, abs=2e-6)


@pytest.mark.parametrize("level", [-0.4, 0.5])
def test_the_derivative_of_a_ball_by_its_level(programs, level):
    """Its wall leans outwards below the equator, and inwards above. The section moves its cells instead."""
    settings = {"Constants": f"h = {level}", "Tank/Fill level": "h", "Output/Derivatives": "true", "Search/Count": 3}
    section = programs.steklov({**HALF_DISK, **settings})
    solid = programs.steklov({"Dimension": 3, "Geometry/Model": "ball", **settings,
                              "Refinement/Relative tolerance": 1e-4})
    assert derivatives_by(solid, "h")[1:] == pytest.approx(derivatives_by(section, "h")[1:], rel=2e-3)


def test_a_constant_in_both_the_level_and_the_script(programs):
    script = programs.write("tank.geo", CAD + "DefineConstant[a = 1]; Box(1) = {0,0,0, 2*a,1,2};\n")
    run = programs.steklov({**tank(script, "a/2", 2, 1e-6), "Constants": "a = 1.2", "Output/Derivatives": "true"})
    assert derivatives_by(run, "a")[1] == pytest.approx(slope_of(lambda a: -np.pi / 2 / a * np.tanh(np.pi / 4), 1.2),
                                                        rel=1e-4)


def test_the_estimates_of_a_baffled_tank_hold(programs):
    rough, fine = (programs.steklov({"Refinement/Tolerance": tolerance}, prm=PRM / "tank.prm").results["eigenvalues"]
                   for tolerance in (1e-3, 1e-10))
    for own, limit in zip(rough, fine, strict=True):
        assert abs(own["mass"] - limit["mass"]) < own["mass_error_estimate"]
        assert abs(own["hinge_height"] - limit["hinge_height"]) < own["height_error_estimate"]


def test_a_width_and_a_level_are_fitted(programs):
    waves = np.pi * np.array([0, 1 / 2.2, 2 / 2.2])
    values = programs.write("values.csv", "".join(f"{-q * np.tanh(0.5 * q)},0\n" for q in waves))
    script = programs.write("tank.geo", CAD + "DefineConstant[a = 1]; Box(1) = {0,0,0, a,0.5,2};\n")
    settings = {**tank(script, "h"), "Constants": "a = 2, h = 0.6", "Recovery/Unknowns": "a, h", "Recovery/Starts": 1,
                "Recovery/Eigenvalues file": values}
    found = programs.steklov(settings).results["recovery"]["unknowns"]
    assert [found[name]["value"] for name in "ah"] == pytest.approx([2.2, 0.5], abs=2e-3)


def test_an_embedded_plate_through_the_free_surface(programs):
    """It leaves a gap at the bottom, and is uniform along y, so the section has the same first value."""
    script = CAD + """Box(1) = {0,0,0, 2,0.4,2}; Rectangle(20) = {0,0,0, 1.5,0.4};
        Rotate{{0,1,0}, {0,0,0}, -Pi/2}{Surface{20};} Translate{0.8,0,0.3}{Surface{20};}
        BooleanFragments{Volume{1}; Delete;}{Surface{20}; Delete;}\n"""
    run = programs.steklov(tank(programs.write("tank.geo", script), 1, 2, 1e-2))
    section = programs.steklov({**polygon("0,0; 2,0; 2,2; 0,2"), "Geometry/Slits": "b: line(0.8, 0.3, 0.8, 1.8)",
                                "Tank/Fill level": 1, "Search/Count": 2})
    assert run.values[1] == pytest.approx(section.values[1], rel=1e-2)
