"""Eigenfunctions that a first mesh cannot hold: at corners behind a skin, along thin bodies, and near resonances."""
import re

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import hyp1f1

import hard_problems
import hard_spectra
from harness import BUILD, ROOT, medium, polygon, region
from round_domains import HALF_DISK

CASES = ROOT / "tests/data/cases/lost"


def magnetic_values(field, below):
    """Of the disk, by Kummer's function. The real system has each twice."""
    m = np.arange(200)
    values = m - field + field * hyp1f1(1.5, m + 2, field) / ((m + 1) * hyp1f1(0.5, m + 1, field))
    return np.repeat(np.sort(values[values < below]), 2)


@pytest.mark.parametrize("name, exact, tolerance", [
    ("hexagon-range", [1e3 * np.sin(np.pi / 3)] * 6, 1e-3),
    ("hexagon-count", [1e4 * np.sin(np.pi / 3)] * 6, 86),
    ("cone-tip", [-300 * np.sin(np.arctan(0.3))], 1e-4),
    ("cube-corners", [-30 / np.sqrt(3)] * 8, 1e-2),
    ("edge-waves", np.sin(np.radians(5 * np.arange(1, 17, 2))), 1e-6),
    ("peak", [0.5805828], 1e-3),
    ("rod", [-0.061308, -0.077390, -0.095264], 1e-3)])
@pytest.mark.slow
def test_values_that_a_coarse_mesh_lacks(programs, name, exact, tolerance):
    assert programs.steklov(prm=CASES / f"{name}.prm").values == pytest.approx(exact, abs=tolerance)


@pytest.mark.slow
def test_short_waves_along_a_thin_ring(programs):
    values = programs.steklov(prm=CASES / "thin-ring.prm").values
    assert len(values) == 10 and values[:2] == pytest.approx([-20.019537] * 2, abs=1e-3)


def test_waves_along_a_thin_body_count_as_short(programs):
    """Only the warning of an experiment shows this condition apart from the others."""
    strip = {"Geometry/Model": "rectangle", "Geometry/Rectangle/Size": "1000, 1", **medium(1, 0),
             "Boundary/Neumann": "left, right, bottom", "Discretization/Degree": 2, **region(-0.1, -0.09)}
    assert "too coarse" in programs.steklov({**strip, "Discretization/Global refinements": 0}).stderr
    assert programs.steklov({**strip, "Discretization/Global refinements": 2}).stderr == ""


@pytest.mark.slow
def test_the_neighbours_of_a_range_show_what_a_plugin_needs(programs):
    run = programs.steklov({"Plugins": BUILD / "libmagnetic.so"}, prm=CASES / "magnetic.prm")
    assert run.values == pytest.approx(magnetic_values(100, 8), abs=1e-8)


def test_a_range_beside_the_resonance_of_a_core_is_not_called_empty(programs):
    exact = [hard_spectra.core(8, 5.51635, 0.5, 16)] * 2
    run = programs.steklov({"Refinement/Tolerance": 1e-8}, prm=CASES / "resonance.prm")
    assert run.values == pytest.approx(exact, abs=1e-8)
    # The file asks for 1e-10, and the last bit of k moves the value by more than that.
    assert abs(hard_spectra.core(8, np.nextafter(5.51635, 6), 0.5, 16) - exact[0]) > 1e-10
    run = programs.steklov(prm=CASES / "resonance.prm", status=3)
    assert run.values == pytest.approx(exact, abs=3e-9) and "rounding allows no less" in run.stderr


def trapped_mode(order):
    """A core whose resonance is 1e-9 of k wide, and a range around the value that it brings."""
    return {"Geometry/Inclusions": "core: circle(0, 0, 0.44)", "Medium/Materials": "core: 12", **region(0.6, 0.8),
            **medium(1, hard_spectra.wavenumber_for(0.7 - order % 1, order, 0.44, 12)), "Refinement/Tolerance": 1e-4}


@pytest.mark.parametrize("order, settings, copies", [(10, {}, 2), (10, {"Discretization/Cells": "triangles"}, 2),
                                                     (9.5, HALF_DISK, 19)])
@pytest.mark.slow
def test_a_narrow_resonance_that_no_eigenfunction_of_a_first_mesh_shows(programs, order, settings, copies):
    assert programs.steklov({**trapped_mode(order), **settings}).values == pytest.approx([0.7] * copies, abs=1e-4)


def test_a_resonance_that_stays_in_doubt_is_named(programs):
    core = {**trapped_mode(10), "Geometry/Inclusions": "", "Geometry/Disk/Core radius": 0.44}
    run = programs.steklov({**core, "Refinement/Cycles": 2}, status=3)
    assert "a wave that is trapped near" in run.stderr


def test_a_peak_of_the_weight_between_the_quadrature_points(programs):
    """It holds eigenfunctions of its own, which are among the first."""
    exact = hard_spectra.peak_of_weight(3e3, 1e-3, 4)
    run = programs.steklov({"Boundary/Weight": "1 + 3e3*exp(-((x - cos(1))^2 + (y - sin(1))^2)/1e-3^2)", **medium(1, 0),
                            "Search/Count": 4, "Refinement/Tolerance": 1e-4})
    assert run.values == pytest.approx(exact, abs=1e-4)


def test_a_peak_of_the_index_that_the_neighbours_do_not_feel(programs):
    """Their orders are too high to reach the centre. The peak brings the value of the order 0 down among them."""
    height = brentq(lambda height: 1 / hard_spectra.peak_of_index(0, 2, 1, height, 1e-3) + 1 / 12.5, 2e5, 4e5)
    run = programs.steklov({"Medium/Refractive index": f"1 + {height}*exp(-(x^2 + y^2)/1e-3^2)", **region(-12.7, -12.3),
                            "Refinement/Tolerance": 1e-3})
    assert run.values == pytest.approx([-12.5], abs=1e-3)


def box(programs, length, rate, count):
    path = programs.write(*hard_problems.script(f"Box(1) = {{0, 0, 0, {length}, 1, 1}}"))
    return {"Dimension": 3, "Geometry/Model": "mesh file", "Geometry/Mesh file/File name": path, **medium(-1, rate),
            "Refinement/Relative tolerance": 1e-3, "Search/Count": count}


@pytest.mark.parametrize("length", [1, 50])
@pytest.mark.slow
def test_the_corners_of_a_solid_need_no_skin(programs, length):
    run = programs.steklov(box(programs, length, 3000, 8))
    assert run.values == pytest.approx([-3000 / np.sqrt(3)] * 8, rel=1e-3) and run.results["dofs"] < 40000


def test_a_count_goes_on_from_the_corners_to_the_edges(programs):
    """Neumann sides leave an eighth of a cube, with one corner and three edges."""
    run = programs.steklov({**box(programs, 1, 100, 4), "Boundary/Neumann": "1, 3, 5"})
    assert run.values == pytest.approx(hard_spectra.box(100, (2, 2, 2), 9)[[0, 8, 8, 8]], rel=1e-3)


def test_a_slender_surface_is_cut_across(programs):
    run = programs.steklov({"Refinement/Maximum unknowns": 20000}, prm=CASES / "rod.prm")
    assert len(run.values) == 3


def test_a_beach_in_a_conductor_is_not_given_up(programs):
    """The estimate rises and falls for ten cycles, while the third edge wave finds its place."""
    run = programs.steklov({**polygon(f"0, 0; 1, {-np.tan(0.129)}; 1, 0"), "Boundary/Neumann": "1, 2",
                            **medium(1j, 254.7), "Search/Count": 3, "Refinement/Relative tolerance": 1e-4})
    assert run.values == pytest.approx(hard_spectra.beach(254.7 * np.sqrt(-1j), 0.129)[:3], rel=1e-4)


def test_a_negative_robin_coefficient(programs):
    # u = r^m + c r^-m has -du/dr - 200 u = 0 at r = 1/2, and u = 1 + c log r for m = 0.
    m = np.array([1, 1, 2, 2])
    c = 0.25 ** m * (m + 100) / (m - 100)
    exact = [1 / (np.log(2) - 0.01), *(m * (1 - c) / (1 + c))]
    assert programs.steklov(prm=CASES / "robin-slow.prm").values == pytest.approx(np.sort(exact), rel=1e-8)


def test_a_small_rod_far_from_the_obstacle_is_named(programs):
    place = re.search(r"near \((\S+), (\S+)\)", programs.steklov(prm=CASES / "rod-outside.prm", status=3).stderr)
    assert [float(x) for x in place.groups()] == pytest.approx([3, 0], abs=0.02)


@pytest.mark.parametrize("seed", [3001, 3004, 3005, 3007, 3008, 3009, 3010, 3022])
def test_seeded_runs(programs, seed):
    problem = hard_problems.hard_problem(seed)
    for name, content in problem.files.items():
        programs.write(name, content)
    assert problem.fault(programs.steklov(problem.settings).results) is None
