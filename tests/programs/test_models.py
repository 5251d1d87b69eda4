"""CAD models and their surfaces, as programs write them: nothing is dropped, and what touches is joined."""
import cad_parts
import meshio
import numpy as np
import pytest
from scipy.special import jnp_zeros

from harness import ROOT, derivatives_by, mesh, slope_of

MODELS = ROOT / "tests/data/models"
# Of the unit cube, by separation of variables.
OF_CUBE = np.array([0, 1.063018, 1.063018, 1.063018])
EXTERIOR = {"Geometry/Exterior": "true"}


def solid(path, count=4, tolerance=1e-2):
    return {"Dimension": 3, "Geometry/Model": "mesh file", "Geometry/Mesh file/File name": MODELS / path,
            "Medium/Wavenumber": 0, "Search/Sign": "classical", "Search/Count": count,
            "Refinement/Relative tolerance": tolerance}


def script(programs, text):
    return programs.write("model.geo", f'SetFactory("OpenCASCADE");\n{text}\n')


@pytest.mark.parametrize("name,expected", [
    ("collapsed.inp", OF_CUBE), ("modelnet.off", OF_CUBE), ("trailing-bytes.stl", OF_CUBE),
    ("rounded-polygon.obj", OF_CUBE), ("needle.stl", OF_CUBE / 20), ("step-gap.step", OF_CUBE / 20),
    # These two are of degree 2 on a fine mesh, which TetGen alone made from the file.
    ("plate.stl", [0, 0.0006592, 0.001789, 0.002346]), ("tube.stl", [0, 0.0004819, 0.001927, 0.004335])])
def test_files_as_they_come(programs, name, expected):
    run = programs.steklov(solid(name))
    assert run.values == pytest.approx(expected, rel=2e-3, abs=1e-10) and run.stderr == ""


def volume_over_area(path):
    surface = meshio.read(path)
    a, b, c = surface.points[surface.cells_dict["triangle"]].astype(float).transpose(1, 0, 2)
    normals = np.cross(b - a, c - a)
    return abs((a * normals).sum()) / 3 / np.linalg.norm(normals, axis=1).sum()


@pytest.mark.parametrize("name", ["bored-block.stl", "bored-bar.stl", 0, 3])
def test_slivers_are_filled_and_the_shape_stays(programs, name):
    """For a small k the first value is k² times the volume over the area."""
    if isinstance(name, int):
        text, angle = cad_parts.part(name)
        name = cad_parts.write_surface(programs.write("part.geo", text), angle, name, programs.folder / "part.stl")
    run = programs.steklov({**solid(name, 1, 0), **mesh(1, 0), "Medium/Wavenumber": 1e-4, "Medium/Refractive index": 1})
    assert -run.values[0].real == pytest.approx(1e-8 * volume_over_area(MODELS / name), rel=1e-4)
    assert run.stderr == ""


def test_a_face_is_in_each_of_its_groups(programs):
    run = programs.steklov({**solid("two-groups.obj", 3), "Boundary/Neumann": "wall"})
    assert run.values == pytest.approx([0, *[np.pi * np.tanh(np.pi)] * 2], rel=1e-3, abs=1e-10)


@pytest.mark.parametrize("name,settings,cause", [
    ("open-body.step", {}, "the body 'body2' (#312) is not closed"),
    ("tessellated-body.step", {}, "the body 'scan' (#167) is only a tessellation"),
    ("plate-outside.geo", {}, "its surface 10, between (-1, -1, 1.5) and (1, 1, 1.5), bounds no solid"),
    ("step-gap.step", {"Geometry/Mesh file/Relative mesh size": 1e-3}, "Relative mesh size is too small"),
    ("needle.stl", {"Geometry/Mesh file/Relative mesh size": 1e-3}, "Relative mesh size is too small"),
    ("needle.stl", {"Tank/Fill level": 21}, "reaches from about z = 0 to 20")])
def test_what_cannot_be_solved_is_named(programs, name, settings, cause):
    assert cause in programs.refusal({**solid(name), **settings})


@pytest.mark.parametrize("gap,setting", [(0, "automatic"), (1e-7, "automatic"), (1e-4, 2e-4)])
def test_the_bodies_of_a_script_are_joined_and_keep_their_groups(programs, gap, setting):
    path = script(programs, f"Box(1) = {{0,0,0, 0.5,1,1}}; Box(2) = {{0.5 + {gap},0,0, 0.5,1,1}};"
                  'Physical Volume("a") = {1}; Physical Volume("b") = {2}; Physical Surface("wall") = {1,3:5,8:11};')
    run = programs.steklov({**solid(path, 2), "Geometry/Mesh file/Gap": setting, "Boundary/Neumann": "wall"})
    assert run.values[:2] == pytest.approx([0, np.pi * np.tanh(np.pi)], rel=1e-3, abs=1e-10)
    assert "materials: 1 = 'a', 2 = 'b'" in run.stdout and run.stderr == ""


def test_the_cavity_of_an_obstacle_is_no_part_of_the_domain(programs):
    run = programs.steklov({**solid("hollow-obstacle.geo"), **EXTERIOR})
    assert run.values == pytest.approx([1, 2, 2, 2], rel=0.01)


def test_a_plate_above_an_obstacle(programs):
    revolved = programs.steklov({"Geometry/Revolved": "true", "Geometry/Model": "outline", **EXTERIOR,
                                 "Geometry/Outline/Pieces": "arc: sin(pi*t), -cos(pi*t) | axis: 0, 1 - 2*t",
                                 "Geometry/Slits": "p: line(0, 1.5, 1, 1.5)", "Medium/Wavenumber": 0,
                                 "Search/Count": 1})
    run = programs.steklov({**solid("plate-outside.geo", 1), **EXTERIOR})
    assert run.values == pytest.approx(-revolved.values, rel=0.01)


def test_a_plate_alone_is_an_obstacle(programs):
    """Grebenkov (Phys. Rev. E 109, 2024) gives 1.1578 for the unit disk."""
    run = programs.steklov({**solid(script(programs, "Disk(1) = {0,0,0,1};"), 1), **EXTERIOR})
    assert run.values == pytest.approx([1.1578], rel=0.01)


def test_a_closed_surface_as_an_obstacle_and_as_a_tank(programs):
    outside = {**EXTERIOR, **mesh(4, 0), "Refinement/Relative tolerance": 0}
    model = programs.steklov({**solid(script(programs, "Box(1) = {0,0,0, 1,1,1};"), 1), **outside})
    assert programs.steklov({**solid("modelnet.off", 1), **outside}).values == pytest.approx(model.values, rel=3e-3)
    for level in 0.3, 1:
        run = programs.steklov({**solid("modelnet.off", 2), "Tank/Fill level": level})
        assert run.values[1] == pytest.approx(np.pi * np.tanh(np.pi * level), rel=1e-3)


def baffled_tank(programs, tolerance):
    path = script(programs, "Cylinder(1) = {0,0,0, 0,0,1.5, 1}; Disk(10) = {0,0,0.6, 1}; Disk(11) = {0,0,0.6, 0.6};"
                  "BooleanDifference{Surface{10}; Delete;}{Surface{11}; Delete;}")
    return programs.steklov({**solid(path, 3, 0), "Refinement/Tolerance": tolerance, "Tank/Fill level": 1})


def test_a_ring_baffle_against_the_revolved_problem(programs):
    revolved = programs.steklov({"Geometry/Revolved": "true", "Geometry/Model": "polygon", "Tank/Fill level": 1,
                                 "Geometry/Polygon/Vertices": "0, 0; 1, 0; 1, 1.5; 0, 1.5", "Search/Count": 3,
                                 "Geometry/Slits": "baffle: line(0.6, 0.6, 1, 0.6)"})
    assert baffled_tank(programs, 1e-2).values == pytest.approx(-revolved.values, abs=1e-2)


def test_the_first_line_has_the_extent_of_the_model(programs):
    run = programs.steklov({**solid(script(programs, "Sphere(1) = {0,0,0, 1};"), 1), "Refinement/Cycles": 1})
    assert "extent [-1, 1] x [-1, 1] x [-1, 1]" in run.stdout


def test_a_void_in_place_of_a_pyramid_is_refused(programs):
    points = [(x, y, z) for z in (0, 1, 2) for x, y in ((0, 0), (1, 0), (1, 1), (0, 1))] + [(0.5, 0.5, 1.3)]
    tetrahedra = [(8, 9, 10, 12), (8, 10, 11, 12)]
    for a, b in (4, 5), (5, 6), (6, 7), (7, 4):
        tetrahedra += [(a, b, b + 4, 12), (a, b + 4, a + 4, 12)]
    cells = [("hexahedron", [range(8)]), ("tetra", tetrahedra)]
    meshio.write(programs.folder / "void.vtk", meshio.Mesh(points, cells))
    assert "a pyramid is missing between element" in programs.refusal(solid(programs.folder / "void.vtk"))


CYLINDER = "DefineConstant[ r = 3 ]; h = 2; Cylinder(1) = {0,0,-1, 0,0,h, r};"


def sloshing(radius):
    wavenumber = jnp_zeros(1, 1)[0] / radius
    return wavenumber * np.tanh(wavenumber)


def test_a_script_is_swept_and_differentiated_by_a_constant(programs):
    settings = {**solid(script(programs, CYLINDER), 3, 1e-4), "Tank/Fill level": 0, "Constants": "r = 1.1"}
    run = programs.steklov({**settings, "Output/Derivatives": "true"})
    assert run.values[1:] == pytest.approx([sloshing(1.1)] * 2, rel=1e-4)
    assert derivatives_by(run, "r")[1:] == pytest.approx([slope_of(sloshing, 1.1)] * 2, rel=1e-3)
    swept = programs.steklov({**settings, "Sweep/Parameter": "r", "Sweep/Values": "0.8, 1.5"})
    assert [point["eigenvalues"][1]["re"] for point in swept.results["sweep"]["points"]] == pytest.approx(
        [sloshing(0.8), sloshing(1.5)], rel=1e-4)


def test_the_tilt_of_a_tank_is_differentiated_by(programs):
    def solve(angle, **more):
        return programs.steklov({**solid("script-constants.geo", 3, 1e-5), "Tank/Fill level": 0,
                                 "Constants": f"a = {angle}", **more})
    assert derivatives_by(solve(20, **{"Output/Derivatives": "true"}), "a")[1:] == pytest.approx(
        slope_of(lambda angle: solve(angle).values[1:], 20, 0.5), rel=5e-3)


@pytest.mark.parametrize("study", [{"Sweep/Parameter": "Constants/h"}, {"Output/Derivatives": "true"},
                                   {"Recovery/Unknowns": "h", "Recovery/Eigenvalues file": "values.csv"}])
def test_a_constant_that_nothing_reads_is_not_varied(programs, study):
    programs.write("values.csv", "1,0\n2,0\n")
    settings = {**solid(script(programs, CYLINDER)), "Constants": "r = 1, h = 3", **study}
    assert "nothing reads the constant 'h'" in programs.refusal(settings)
