"""Solids of revolution, from their sections."""
import numpy as np
import pytest

import round_domains
import simplices
from harness import (PRM, derivatives_by, errors, first, inside, medium, mesh, mpirun, outline, polygon,
                     python, region, slope_of)
from round_domains import HALF_DISK

REVOLVED = {"Geometry/Revolved": "true"}
BALL = round_domains.ball(1, 4 + 4j)


def test_a_half_disk_is_the_ball(programs):
    run = programs.steklov({**HALF_DISK, **first(25, 1e-10)})
    assert errors(run.values, BALL[:25]).max() < 1e-10 and run.stderr == ""
    assert [row["azimuthal_orders"] for row in run.results["eigenvalues"]] == [list(range(j + 1)) for j in range(5)]
    assert run.multiplicities == [1, 3, 5, 7, 9]


def test_a_count_leaves_a_value_of_several_orders_whole(programs):
    assert programs.steklov({**HALF_DISK, **first(5, 1e-6)}).multiplicities == [1, 3, 5]


@pytest.mark.parametrize("k, n, box", [(1, 4 + 4j, (-4, 1, 0, 3)), (7, 1, (2, 30, 0, 0)), (6, 2 + 0.2j, (-3, 9, 0, 9))])
def test_a_region_has_all_its_orders(programs, k, n, box):
    """Beyond a resonance the order 0 may have no value in the region, and a higher one some."""
    run = programs.steklov({**HALF_DISK, **medium(n, k), **region(*box), "Refinement/Tolerance": 1e-7})
    assert errors(run.values, inside(round_domains.ball(k, n, degrees=25), *box)).max() < 1e-7


def test_an_empty_order_does_not_end_the_search(programs):
    """On a thin ring the first values belong to one order each, and lie further apart than the region is wide."""
    ring = {"Geometry/Model": "curve", "Geometry/Curve/x": "2 + 0.3*cos(t)", "Geometry/Curve/y": "0.3*sin(t)",
            **REVOLVED, **medium(1, 0)}
    every = programs.steklov({**ring, **first(11, 1e-8)})
    last = every.values[-1].real
    run = programs.steklov({**ring, **region(last - 0.01, last + 0.01), "Refinement/Tolerance": 1e-8})
    assert run.values == pytest.approx([last] * 2, abs=1e-8)
    assert run.results["eigenvalues"][0]["azimuthal_orders"] == [5]


def test_chosen_orders(programs):
    run = programs.steklov({**HALF_DISK, **first(7, 1e-8), "Search/Azimuthal orders": "2, 0"})
    assert errors(run.values, BALL[[0, 1, 4, 4, 4, 9, 9, 9]]).max() < 1e-8


SECTION = """SetFactory("OpenCASCADE"); Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {0, %g, 0};
    Point(4) = {0, %g, 0}; Line(1) = {4, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Curve Loop(1) = {1, 2, 3};
    Plane Surface(1) = {1}; Recursive Delete{Point{1};}"""
PIN = """SetFactory("OpenCASCADE"); Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {1, 2.8, 0};
    Point(4) = {0.8, 2.8, 0}; Point(5) = {0.8, 3, 0}; Point(6) = {0, 3, 0}; Line(1) = {1, 2}; Line(2) = {2, 3};
    Circle(3) = {3, 4, 5}; Line(4) = {5, 6}; Line(5) = {6, 1}; Curve Loop(1) = {1:5}; Plane Surface(1) = {1};"""


@pytest.mark.parametrize("script, settings, size, least", [
    (SECTION % (1.5, 0), polygon("0,0; 1,0; 0,1.5"), 0.3, 1e-2),
    (SECTION % (2, 0.8), polygon("0,0.8; 1,0; 0,2"), 0.3, 1e-3),
    ('SetFactory("OpenCASCADE"); Disk(1) = {1, 0, 0, 0.4};', {}, 0.1, 1), (PIN, {}, 0.3, 1e-2)],
    ids=["cone", "hollow tip", "torus", "pin"])
def test_solids_agree_with_an_independent_solver(programs, script, settings, size, least):
    path = programs.write("section.geo", script + "\n")
    model = settings or {"Geometry/Model": "mesh file", "Geometry/Mesh file/File name": path}
    run = programs.steklov({**model, **REVOLVED, **medium(2 + 1j), **first(6, 1e-10)})
    expected = simplices.revolved(path, size, 8, 1, 2 + 1j, 1.5 + 0.5j, 8, least=least)
    assert errors(run.values[:6], np.array(expected[:6])).max() < 1e-9


def test_shapes_on_the_axis_are_cut_there(programs):
    cored = programs.steklov({**HALF_DISK, **first(9, 1e-9), "Geometry/Inclusions": "core: circle(0, 0, 0.5)",
                              "Medium/Materials": "core: 9+i"})
    assert errors(cored.values, round_domains.ball(1, 4 + 4j, core=(0.5, 9 + 1j))[:9]).max() < 1e-9
    hollow = programs.steklov({**HALF_DISK, **first(9, 1e-9), "Geometry/Holes": "cavity: circle(0, 0, 0.5)",
                               "Boundary/Robin": "cavity: 2+i"})
    assert errors(hollow.values, round_domains.shell_with_robin_wall(3, 1, 4 + 4j, 0.5, 2 + 1j)[:9]).max() < 1e-9


def test_the_axis_takes_no_condition_from_its_part(programs):
    """The wall and the axis have one name."""
    shared = outline("wall: t, 0 | wall: 1, t | top: 1 - t, 1 | wall: 0, 1 - t")
    run = programs.steklov({**shared, **REVOLVED, **medium(1, 0), "Boundary/Dirichlet": "wall", **first(1, 1e-8)})
    assert run.values == pytest.approx([-2.404825557695773 / np.tanh(2.404825557695773)], abs=1e-8)


@pytest.mark.parametrize("settings, tolerance", [
    ({**mesh(6, 1), "Output/Full residual": "true"}, 1e-7), ({**mesh(2, 2), "Discretization/Cells": "triangles"}, 1e-3),
    ({**mesh(2, 0), "Refinement/Strategy": "adaptive", "Refinement/Tolerance": 1e-4}, 1e-4),
    ({"Discretization/Cells": "triangles", "Refinement/Tolerance": 1e-6}, 1e-6),
    ({**mesh(6, 1), "Search/Pencil": "tree"}, 1e-7)])
def test_other_ways_to_solve(programs, settings, tolerance):
    run = programs.steklov({**HALF_DISK, "Search/Count": 4, **settings})
    assert errors(run.values, BALL[:4]).max() < tolerance
    assert all(row.get("full_residual", 0) < 1e-12 for row in run.results["eigenvalues"])


def test_two_ranks(programs):
    run = programs.steklov({**HALF_DISK, **mesh(6, 1), "Search/Count": 9}, prefix=mpirun(2))
    assert errors(run.values, BALL[:9]).max() < 1e-6


def test_a_coefficient_acts_around_the_axis_too(programs):
    run = programs.steklov({**HALF_DISK, **first(4, 1e-9), "Medium/Coefficient": 3})
    assert errors(run.values, 3 * round_domains.ball(1, (4 + 4j) / 3)[:4]).max() < 1e-9


def test_derivatives(programs):
    run = programs.steklov({**outline("arc: R*sin(pi*t), R*cos(pi*t) | axis: 0, R*(2*t - 1)"), **REVOLVED,
                            "Constants": "R = 0.8", **first(9, 1e-9), "Output/Derivatives": "true"})
    assert derivatives_by(run, "R") == pytest.approx(slope_of(lambda r: round_domains.ball(1, 4 + 4j, r)[:9], 0.8))
    assert derivatives_by(run, "k") == pytest.approx(slope_of(lambda k: round_domains.ball(k, 4 + 4j, 0.8)[:9], 1))


def test_a_sweep_follows_the_orders_through_their_crossing(programs):
    """The sphere lies between the oblate and the prolate spheroids."""
    run = programs.steklov({**outline("arc: sin(pi*t), c*cos(pi*t) | axis: 0, c*(2*t - 1)"), **REVOLVED, **medium(1, 0),
                            "Constants": "c = 1", **first(4, 1e-6), "Sweep/Parameter": "Constants/c",
                            "Sweep/Values": "0.9, 1, 1.1"})
    before, _, after = ([(row["azimuthal_orders"], row["branches"]) for row in point["eigenvalues"]]
                        for point in run.results["sweep"]["points"])
    assert before != after and sorted(before) == sorted(after)


def test_a_fit(programs):
    values = programs.write("values.csv", "".join(f"{z.real},{z.imag}\n" for z in round_domains.ball(1, 3 + 1j)[:4]))
    run = programs.steklov({**HALF_DISK, "Constants": "a = 2", "Medium/Refractive index": "a + i",
                            "Recovery/Unknowns": "a", "Recovery/Eigenvalues file": values})
    assert run.results["recovery"]["unknowns"]["a"]["value"] == pytest.approx(3, abs=1e-7)


def test_python_evaluates_in_the_solid():
    python("""if True:
        import sys, numpy as np, steklov
        ball = steklov.solve(sys.argv[1], {"Geometry/Outline/Pieces": "s: sin(pi*t), cos(pi*t) | a: 0, 2*t - 1",
                                           "Medium/Wavenumber": 0, "Search/Count": 4})
        assert list(ball.azimuthal_orders) == [0, 0, 1, 1]
        x, y, z = point = 0.2, -0.5, 0.4
        assert np.allclose(abs(ball.eigenfunctions(point)),
                           np.sqrt(np.array([1 / 3, y * y, x * x, z * z]) * 0.75 / np.pi))
        """, PRM / "spheroid.prm")


@pytest.mark.parametrize("settings, words", [
    (REVOLVED, "Geometry/Revolved: the section of a revolved domain must lie in x ≥ 0"),
    ({**HALF_DISK, "Equation/Model": "elasticity"}, "for the Helmholtz equation"),
    ({**HALF_DISK, "Boundary/Dirichlet": "axis"}, "'axis' lies on the axis"),
    ({**HALF_DISK, "Output/Matrices": "true"}, "one for each azimuthal order"),
    ({**HALF_DISK, "Source/Neumann data": 1}, "not solved on a revolved domain"),
    ({**HALF_DISK, "Scattering/Directions": 4}, "plane domain"),
    ({**REVOLVED, "Dimension": 3, "Geometry/Model": "ball"}, "only a plane domain"),
    ({"Search/Azimuthal orders": 1}, "only a revolved domain")])
def test_refusals(programs, settings, words):
    assert words in programs.refusal(settings)
