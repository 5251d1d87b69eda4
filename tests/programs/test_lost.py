"""Eigenfunctions that a first mesh cannot hold: at corners behind a skin, along thin bodies, and near resonances."""
import re

import numpy as np
import pytest
from scipy.special import hyp1f1

import hard_problems
from harness import BUILD, ROOT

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
    ("rod", [-0.061308, -0.077390, -0.095264], 1e-3)])
def test_values_that_a_coarse_mesh_lacks(programs, name, exact, tolerance):
    assert programs.steklov(prm=CASES / f"{name}.prm").values == pytest.approx(exact, abs=tolerance)


def test_short_waves_along_a_thin_ring(programs):
    values = programs.steklov(prm=CASES / "thin-ring.prm").values
    assert len(values) == 10 and values[:2] == pytest.approx([-20.019537] * 2, abs=1e-3)


def test_the_neighbours_of_a_range_show_what_a_plugin_needs(programs):
    run = programs.steklov({"Plugins": BUILD / "libmagnetic.so", "Refinement/Tolerance": 1e-3},
                           prm=CASES / "magnetic.prm")
    assert run.values == pytest.approx(magnetic_values(100, 8), abs=1e-3)


def test_a_range_beside_the_resonance_of_a_core_is_not_called_empty(programs):
    run = programs.steklov({"Refinement/Tolerance": 1e-4}, prm=CASES / "resonance.prm")
    assert run.values == pytest.approx([2.6181] * 2, abs=2e-4)


def test_a_negative_robin_coefficient(programs):
    # u = r^m + c r^-m has -du/dr - 200 u = 0 at r = 1/2, and u = 1 + c log r for m = 0.
    m = np.array([1, 1, 2, 2])
    c = 0.25 ** m * (m + 100) / (m - 100)
    exact = [1 / (np.log(2) - 0.01), *(m * (1 - c) / (1 + c))]
    assert programs.steklov(prm=CASES / "robin-slow.prm").values == pytest.approx(np.sort(exact), rel=1e-8)


def test_a_small_rod_far_from_the_obstacle_is_named(programs):
    place = re.search(r"near \((\S+), (\S+)\)", programs.steklov(prm=CASES / "rod-outside.prm", status=3).stderr)
    assert [float(x) for x in place.groups()] == pytest.approx([3, 0], abs=0.02)


@pytest.mark.parametrize("seed", [1001, 1002, 1003, 1005])
def test_seeded_runs(programs, seed):
    problem = hard_problems.hard_problem(seed)
    for name, content in problem.files.items():
        programs.write(name, content)
    assert problem.fault(programs.steklov(problem.settings).results) is None
