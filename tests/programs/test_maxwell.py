import itertools
import subprocess

import meshio
import numpy as np
import pytest
import scipy.io
import scipy.linalg
from scipy.special import spherical_jn

import maxwell_box
import steklov
from harness import SEVEN, BUILD, PRM, errors, from_file, inside, medium, mesh, mpirun, region
from problems import descending
from vector_exact import maxwell_ball

BALL = {"Dimension": 3, "Geometry/Model": "ball", "Equation/Model": "Maxwell"}
CUBE = {**BALL, "Geometry/Model": "cube"}
UNMODIFIED = {"Equation/Maxwell/Modified": "false"}
CORNERS = np.array([(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)])


def estimates(run):
    return np.repeat([row["error_estimate"] for row in run.results["eigenvalues"]], run.multiplicities)


def rotations_of_a_cell(nodes):
    """The orders of the nodes, given by their places in the unit cube, that keep a cell's orientation."""
    matrices = [np.eye(3)[list(axes)] * signs for axes in itertools.permutations(range(3))
                for signs in itertools.product((1, -1), repeat=3)]
    return [[np.abs(nodes - .5 - image).sum(axis=1).argmin() for image in (nodes - .5) @ matrix]
            for matrix in matrices if np.linalg.det(matrix) > 0]


def shuffled(points, cells, orders, dice):
    numbers = dice.permutation(len(points))
    turned = np.array([cell[orders[dice.integers(len(orders))]] for cell in cells])
    return points[np.argsort(numbers)], numbers[turned]


@pytest.mark.parametrize("n,core", [(1, None), (4 + 4j, None), (2, 4 + 4j)])
@pytest.mark.slow
def test_the_ball_meets_six_digits(programs, n, core):
    layers = {"Geometry/Ball/Core radius": 0.5, "Medium/Materials": "core: 4+4i"} if core else {}
    run = programs.steklov({**medium(n), **layers, "Search/Count": 0, **region(-4.4, 5, -1, 5)},
                           prm=PRM / "maxwell-ball.prm")
    assert run.multiplicities == [3, 5, 7] and run.stderr == ""
    assert (errors(run.values, descending(maxwell_ball(1, n, core))[:15]) < estimates(run)).all()
    assert estimates(run).max() < 1e-6


@pytest.mark.parametrize("k,search", [(1e-3, {"Search/Count": 8}), (1e-9, region(-3.5, 1)),
                                      (2.743707269992269, {"Search/Count": 8}), (4.493409457909064, region(-2, 3))],
                         ids=["small", "tiny", "TM cavity mode", "TE cavity mode"])
@pytest.mark.parametrize("verification", ["probe", "determinant"])
@pytest.mark.slow
def test_null_spaces_and_resonances_add_no_eigenvalue(programs, k, search, verification):
    run = programs.steklov({**BALL, **medium(1, k), **search, **mesh(6, 0), "Search/Verification": verification,
                            "Search/Precision": 1e-7})
    exact = np.array(maxwell_ball(k, 1))
    assert errors(run.values, descending(exact[abs(exact) < 1e6])[:12 if k > 4 else 8]).max() < 1e-6
    assert run.results["warnings"] == []


@pytest.mark.parametrize("n,ranges", [(1, (0.3, 2, 0, 0)), (4 + 4j, (-3, -0.2, -3, 3))])
def test_the_unmodified_problem(programs, n, ranges):
    run = programs.steklov({**BALL, **UNMODIFIED, **medium(n), **region(*ranges), "Refinement/Tolerance": 1e-4})
    assert errors(run.values, inside(maxwell_ball(1, n, modified=False), *ranges)).max() < 1e-4


def test_a_mesh_that_misses_the_small_eigenvalues_says_so(programs):
    run = programs.steklov({**BALL, **UNMODIFIED, **medium(1), **region(0.05, 0.2), **mesh(2, 0)})
    assert "too coarse" in run.stderr


def with_hole(shape, hole):
    indices = np.full(shape, 2 + 1j)
    indices[hole] = 0
    return indices


@pytest.mark.parametrize("indices,degree,conducts,modified", [
    (np.full((1, 1, 1), 4 + 4j), 4, None, True), (np.arange(1., 9).reshape(2, 2, 2), 2, None, True),
    (with_hole((3, 3, 1), (1, 1, 0)), 2, None, True), (with_hole((3, 3, 3), (1, 1, 1)), 1, None, True),
    (with_hole((3, 3, 3), (1, 1, 1)), 1, lambda x: abs(x - .75).max() < .3, True),
    (with_hole((2, 2, 1), (1, 1, 0)), 3, lambda x: x[2] in (0, .5), True),
    (with_hole((2, 2, 2), (1, 1, 1)), 1, lambda x: x[0] + x[1] == .25, True),
    (with_hole((3, 3, 3), (1, 1, 1)), 1, None, False)],
    ids=["cube", "materials", "handle", "cavity", "metal core", "two plates", "metal corner", "unmodified"])
def test_shuffled_boxes_against_dense_matrices(programs, indices, degree, conducts, modified):
    shape = np.add(indices.shape, 1)
    cubes = np.argwhere(indices)
    hexahedra = np.ravel_multi_index(np.moveaxis(cubes[:, None] + CORNERS, 2, 0), shape)
    points = np.argwhere(np.ones(shape)) / 2
    sides = hexahedra[:, [(0, 1, 2, 3), (4, 5, 6, 7), (0, 1, 5, 4), (3, 2, 6, 7), (0, 3, 7, 4), (1, 2, 6, 5)]]
    metal = [side for side in sides.reshape(-1, 4) if conducts and conducts(points[side].mean(axis=0))]
    dice = np.random.default_rng(degree)
    old, (points, hexahedra) = points, shuffled(points, hexahedra, rotations_of_a_cell(CORNERS), dice)
    blocks = [("hexahedron", hexahedra, np.arange(1, len(cubes) + 1))]
    if metal:
        renumbered = np.abs(old[:, None] - points).sum(axis=2).argmin(axis=1)
        blocks.append(("quad", renumbered[np.array(metal)], np.full(len(metal), 99)))
    tags = [block[2] for block in blocks]
    meshio.write(programs.folder / "box.msh", meshio.Mesh(points, [block[:2] for block in blocks], cell_data={
        "gmsh:physical": tags, "gmsh:geometrical": tags}), "gmsh22", binary=False)
    ranges = (-9, 9, -1, 9) if modified else (0.1, 9, -9, 9)
    expected = maxwell_box.eigenvalues(indices, 0.5, degree, 1, conducts or (lambda x: False), modified)
    for pencil in ("dense", "tree"):
        run = programs.steklov({
            **BALL, **from_file(programs.folder / "box.msh", degree), **region(*ranges), "Search/Pencil": pencil,
            "Medium/Materials": " | ".join(f"{i}: {n.real}; {n.imag}" for i, n in enumerate(indices[indices != 0], 1)),
            "Boundary/Dirichlet": "99" if metal else "", **({} if modified else UNMODIFIED)})
        assert errors(run.values, inside(expected, *ranges)).max() < 1e-9


@pytest.mark.parametrize("cells,ranks", [("quadrilaterals", 2), ("simplices", 1)])
def test_the_tree_pencil_gives_the_ball_and_its_derivatives(programs, cells, ranks):
    script = programs.write("ball.geo", 'SetFactory("OpenCASCADE"); Sphere(1) = {0, 0, 0, 1};')
    solid = {**from_file(script, 3), "Discretization/Cells": cells} if cells == "simplices" else mesh(4, 0)
    run = programs.steklov({**BALL, **solid, **medium(2 + 1j), **region(-2.2, 0, 0, 1), "Search/Pencil": "tree",
                            "Output/Derivatives": "true"}, prefix=mpirun(ranks) if ranks > 1 else ())

    def first(k):
        return descending(maxwell_ball(k, 2 + 1j))[0]
    assert errors(run.values, [first(1)] * 3).max() < 1e-3
    slope = run.results["eigenvalues"][0]["d_dk"]
    assert complex(slope["re"], slope["im"]) == pytest.approx((first(1.001) - first(0.999)) / 0.002, abs=1e-2)


def test_a_ball_from_gmsh_in_any_order_and_orientation(programs):
    script = programs.write("ball.geo", 'SetFactory("OpenCASCADE"); Sphere(1) = {0, 0, 0, 1}; Physical Volume(1) = {1};'
                                        "Mesh.CharacteristicLengthMin = 0.9; Mesh.ElementOrder = 2;\n")
    subprocess.run(["gmsh", script, "-3"], check=True, capture_output=True)
    read = meshio.read(programs.folder / "ball.msh")
    lines = [{0, 1}, {1, 2}, {0, 2}, {0, 3}, {1, 3}, {2, 3}]
    even = [p for p in itertools.permutations(range(4)) if np.linalg.det(np.eye(4)[list(p)]) > 0]
    orders = [[*p, *(4 + lines.index({p[i] for i in line}) for line in lines)] for p in even]
    dice = np.random.default_rng(5)
    points, cells = shuffled(read.points, dice.permutation(read.cells_dict["tetra10"]), orders, dice)
    meshio.write(programs.folder / "turned.vtu", meshio.Mesh(points @ scipy.linalg.expm(np.cross(np.eye(3), [1, 2, 3])),
                                                             [("tetra10", cells)]))
    plain, turned = (programs.steklov({**BALL, **from_file(programs.folder / name, 2), "Search/Count": 8}).values
                     for name in ("ball.msh", "turned.vtu"))
    assert errors(plain, turned).max() < 1e-9
    assert errors(plain, descending(maxwell_ball(1, 4 + 4j))[:8]).max() < 0.03  # what so coarse a mesh can give


def test_half_a_cube_with_a_wall_has_half_of_the_spectrum(programs):
    """A conductor in the plane of symmetry keeps the odd fields, and a magnetic wall the even ones."""
    def values(cubes, settings):
        shape = np.add(cubes, 1)
        cells = np.ravel_multi_index(np.moveaxis(np.argwhere(np.ones(cubes))[:, None] + CORNERS, 2, 0), shape)
        blocks = [("hexahedron", cells), ("quad", cells[:1, [0, 3, 7, 4]])]
        points, tags = np.argwhere(np.ones(shape)) * [.5, 1, 1], [np.ones(len(cells), int), [7]]
        meshio.write(programs.folder / "a.msh", meshio.Mesh(points, blocks, cell_data={
            "gmsh:physical": tags, "gmsh:geometrical": tags}), "gmsh22", binary=False)
        return programs.steklov({**BALL, **from_file(programs.folder / "a.msh", 4), **region(-6, 3, -1, 4),
                                 **settings}).values
    halves = [values((1, 1, 1), {f"Boundary/{kind}": 7}) for kind in ("Dirichlet", "Neumann")]
    assert errors(np.concatenate(halves), values((2, 1, 1), {})).max() < 1e-9


def test_the_cube_reports_its_order_and_true_estimates(programs):
    settings = {**CUBE, **medium(1), "Search/Count": 3}
    study = programs.steklov({**settings, **mesh(2, 0), "Refinement/Strategy": "global"})
    assert "order" in (study.folder / "convergence.txt").read_text()
    short = programs.steklov({**settings, "Refinement/Tolerance": 1e-9, "Refinement/Maximum unknowns": 7000}, status=3)
    fine = programs.steklov({**settings, **mesh(8, 1)})
    assert 0.05 < errors(short.values, fine.values).max() / estimates(short).max() < 1
    estimated = programs.steklov({**settings, **mesh(3, 1), "Refinement/Estimate": "true"})
    assert 0.05 < errors(estimated.values, fine.values).max() / estimates(estimated).max() < 1


def test_a_count_that_outgrows_the_memory_keeps_its_last_cycle(programs):
    # On a plate the tree pencil would fit, but a count needs the dense one.
    script = programs.write("plate.geo", """SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 2, 2, 0.1};
        Transfinite Curve{:} = 14; Transfinite Curve{1, 3, 5, 7} = 2; Transfinite Surface{:}; Recombine Surface{:};
        Transfinite Volume{1};""")
    run = programs.steklov({**BALL, **from_file(script, 2), "Search/Count": 1, "Refinement/Strategy": "global",
                            "Refinement/Cycles": 2}, prefix=["prlimit", "--as=3000000000"], status=3)
    assert "on the next mesh" in run.stderr and len(run.results["cycles"]) == 1 and len(run.values) > 0


def test_a_jump_of_a_formula_is_not_passed_over(programs):
    run = programs.steklov({**CUBE, "Medium/Refractive index": "2 + 90*((x-.4)^2 + (y-.4)^2 + (z-.8)^2 < 1e-3)",
                            "Search/Count": 3, "Refinement/Tolerance": 1e-3, "Refinement/Maximum unknowns": 3000},
                           status=3)
    assert "Medium/Refractive index" in run.stderr


@pytest.mark.filterwarnings("ignore:the mesh is too coarse")
@pytest.mark.parametrize("problem", [{"Search/Count": 3}, {**UNMODIFIED, **region(0.3, 3, -1, 3)}])
def test_derivatives_against_differences(problem):
    def solve(**changes):
        constants = {"c": 0.5, "r": 1.1, "e": 3, "w": 0.2, "q": 1, **changes}
        return steklov.solve(settings={
            **BALL, **mesh(2, 0), "Constants": constants, "Geometry/Ball/Core radius": "c", "Geometry/Ball/Radius": "r",
            "Medium/Materials": "core: e + x + i | coating: 1.5", "Boundary/Weight": "1 + w*(y + z*z)",
            "Medium/Wavenumber": "q", "Output/Derivatives": not changes, **problem})
    found = solve().derivatives
    for name, value, same in ("c", .5, "c"), ("r", 1.1, "r"), ("e", 3, "n in core"), ("w", .2, "w"), ("q", 1, "k"):
        slopes = (solve(**{name: value + 1e-5}).eigenvalues - solve(**{name: value - 1e-5}).eigenvalues) / 2e-5
        assert found[name] == pytest.approx(slopes, abs=1e-6) and found[same] == pytest.approx(slopes, abs=1e-6)


def test_the_field_is_a_transverse_electric_mode(programs):
    """E = j₁(2r) a × x/r for a vector a, and its trace has the norm 1."""
    settings = {**BALL, **medium(4), **mesh(6, 0), "Search/Count": 3, "Output/Eigenfunctions": "true"}
    run = programs.steklov(settings)
    grid = meshio.read(run.folder / "eigenfunctions.vtu")
    points = np.random.default_rng(0).uniform(-.55, .55, (50, 3))
    for x, field in (grid.points, grid.point_data["E1_2_re"]), (points, steklov.solve(
            settings=settings).eigenfunctions[1](points).real):
        r = np.linalg.norm(x, axis=1, keepdims=True) + 1e-30
        modes = np.stack([(np.cross(a, x) * spherical_jn(1, 2 * r) / r).ravel() for a in np.eye(3)], axis=1)
        a = np.linalg.lstsq(modes, field.ravel(), rcond=None)[0]
        assert abs(modes @ a - field.ravel()).max() < 1e-3
        assert np.linalg.norm(a) * spherical_jn(1, 2) == pytest.approx(np.sqrt(3 / (8 * np.pi)), rel=1e-4)
    subprocess.run([BUILD / "steklov-plot", run.folder], check=True)
    assert "E1_3" in (run.folder / "report.html").read_text()


def test_the_traces_of_a_large_run_keep_double_precision(programs):
    """Those of edge elements need the interior's values, which a run for pictures alone may round."""
    settings = {**BALL, **mesh(6, 0), "Search/Count": 3, "Medium/Refractive index": "4 + x + 2*y*y + z/2; 4"}
    written = steklov.load(programs.steklov({**settings, "Output/Traces": "true"}).folder).traces.values
    assert abs(abs(written) - abs(steklov.solve(settings=settings).traces.values)).max() < 1e-9


def test_a_sweep_and_a_fit():
    settings = {**BALL, **mesh(4, 0), "Constants": "a = 1.5", "Medium/Refractive index": "a + i", "Search/Count": 3}
    steps, branches = steklov.solve(settings={**settings, "Sweep/Parameter": "a", "Sweep/Values": (2, 3, 4)}).sweep
    assert branches == pytest.approx(np.tile([maxwell_ball(1, a + 1j)[0] for a in steps], (3, 1)), abs=1e-4)
    fit = steklov.solve(settings={
        **BALL, "Constants": "a = 1.5", "Medium/Refractive index": "a + i", "Recovery/Unknowns": "a",
        "Refinement/Tolerance": 1e-3, "Recovery/Starts": 1, "Recovery/Eigenvalues file": maxwell_ball(1, 3 + 1j)[:3]})
    assert fit.success and fit.record["recovery"]["unknowns"]["a"]["value"] == pytest.approx(3, abs=1e-3)


def test_the_example_of_the_cube(programs):
    row = programs.steklov(prm=PRM / "maxwell-cube.prm").results["eigenvalues"][0]
    # λ·side depends on k·side alone.
    assert row["d_dconstants"]["side"]["re"] == pytest.approx(row["d_dk"]["re"] - row["re"], rel=1e-6)


@pytest.mark.parametrize("settings,pencil", [
    (SEVEN, "full"), (SEVEN, "sparse"), (SEVEN, "tree"), ({**UNMODIFIED, **region(0.2, 3, 0, 3)}, "tree"),
    ({**UNMODIFIED, **region(0.2, 3, 0, 3)}, "sparse")])
def test_exported_matrices_and_other_pencils(programs, settings, pencil):
    run = programs.steklov({**CUBE, **mesh(2, 1), **settings, "Output/Matrices": "true", "Search/Pencil": pencil})
    a, b = (scipy.io.mmread(run.folder / name).toarray() for name in ("A.mtx", "B.mtx"))
    inverses = scipy.linalg.eigvals(np.linalg.solve(a, b))
    ranges = run.results["region"]["re"] + run.results["region"]["im"]
    assert errors(run.values, inside(1 / inverses[abs(inverses) > 1e-3], *ranges)).max() < 1e-9


@pytest.mark.parametrize("settings,cause", [
    (medium(1, 0), "k > 0"), ({"Dimension": 2, "Geometry/Model": "disk"}, "three dimensions"), (mesh(6, 6), "memory"),
    (UNMODIFIED, "accumulate at 0"), ({**UNMODIFIED, "Search/Count": 3}, "accumulate at 0"), (medium(0), "k²n is 0"),
    ({**UNMODIFIED, "Refinement/Tolerance": 1e-3}, "accumulate at 0"),
    ({"Search/Pencil": "tree", "Search/Count": 3}, "needs ranges"),
    ({"Refinement/Strategy": "adaptive"}, "hanging nodes"), ({"Output/Full residual": "true"}, "second assembly"),
    ({"Medium/Coefficient": 2}, "no coefficient"), ({"Source/Neumann data": 1}, "scalar"),
    ({"Geometry/Ball/Core radius": 1}, "smaller than the radius")])
def test_refusals(programs, settings, cause):
    assert cause in programs.refusal({**BALL, **settings})
