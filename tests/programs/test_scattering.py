import numpy as np
import pytest
from scipy.special import h1vp, hankel1, jv, jvp

import cylinders
from data_files import RODS, angles, read_values
from harness import medium, mesh
from problems import polygon_settings, rod_settings

TWO_RODS = {**rod_settings(RODS), **medium(1, 2), "Scattering/Directions": 12}


def far_field(programs, settings, **keywords):
    return read_values(programs.steklov(settings, **keywords).folder / "far-field.csv")


def centred_far_field(k, count, t_of_order):
    m = np.arange(-25, 26)
    waves = np.exp(1j * np.outer(angles(count), m))
    return np.sqrt(2 / (np.pi * k)) * np.exp(-0.25j * np.pi) * waves * t_of_order(m) @ waves.conj().T


@pytest.mark.parametrize("settings,k,rods", [
    (TWO_RODS, 2, RODS), ({**TWO_RODS, **mesh(8, 0)}, 2, RODS),
    ({**medium(3, 7), "Geometry/Model": "curve", "Geometry/Curve/x": "2 + 0.5*cos(t)",
      "Geometry/Curve/y": "0.5*sin(t) - 1", "Scattering/Directions": 12}, 7, [(2 - 1j, 0.5, 3)])])
def test_far_fields_of_rods_off_the_centre(programs, settings, k, rods):
    exact = cylinders.far_field(k, rods, angles(12), angles(12), modes=50)
    assert abs(far_field(programs, settings) - exact).max() < 1e-8


def test_near_fields(programs):
    run = programs.steklov({**TWO_RODS, "Scattering/Source radius": 1.3, "Scattering/Receiver radius": 4})
    ring = np.exp(1j * angles(12))
    assert abs(read_values(run.folder / "near-field.csv")
               - cylinders.near_field(2, RODS, 1.3 * ring, 4 * ring)).max() < 1e-8


def test_a_polygon_is_reciprocal_and_loses_no_energy(programs):
    settings = {**polygon_settings([0, 1, 1 + 0.5j, 0.4 + 0.3j, 1j]), **medium(3, 2), "Medium/Coefficient": 2,
                "Scattering/Directions": 24}
    u, finer = (far_field(programs, {**settings, "Refinement/Tolerance": tolerance}) for tolerance in (1e-5, 1e-8))
    assert abs(u - finer).max() < 1e-5 and abs(u - u.T).max() > 0.01
    assert abs(u - np.roll(u, (12, 12), (0, 1)).T).max() < 1e-11
    scattering = np.eye(24) + np.sqrt(2 / (2 * np.pi)) * np.exp(0.25j * np.pi) * finer * 2 * np.pi / 24
    assert np.linalg.svd(scattering, compute_uv=False) == pytest.approx(1, abs=1e-7)


@pytest.mark.parametrize("settings,t_of_order", [
    ({"Boundary/Dirichlet": "circle"}, lambda m: -jv(m, 2) / hankel1(m, 2)),
    ({"Geometry/Holes": "wall: circle(0, 0, 0.5)", "Boundary/Neumann": "wall"}, lambda m: -jvp(m, 1) / h1vp(m, 1))])
def test_dirichlet_and_neumann_parts_are_walls(programs, settings, t_of_order):
    u = far_field(programs, {**medium(1, 2), "Scattering/Directions": 8, **settings})
    assert abs(u - centred_far_field(2, 8, t_of_order)).max() < 1e-8


def test_a_hole_is_free_space(programs):
    common = {**medium(3 + 1j, 2), "Scattering/Directions": 8}
    ring = far_field(programs, {**common, "Geometry/Model": "annulus"})
    holed = far_field(programs, {**common, "Geometry/Holes": "air: circle(0, 0, 0.5)"})
    filled = far_field(programs, {**common, "Geometry/Disk/Core radius": 0.5, "Medium/Materials": "core: 1"})
    assert max(abs(ring - filled).max(), abs(holed - filled).max()) < 2e-8


def test_noise_has_its_size_and_follows_the_seed(programs):
    settings = {**TWO_RODS, **mesh(3, 0), "Scattering/Directions": 64}
    clean = far_field(programs, settings)
    first, again, other = (far_field(programs, {**settings, "Scattering/Noise": 0.05, "Search/Seed": seed})
                           for seed in (1, 1, 2))
    assert np.linalg.norm(first - clean) / np.linalg.norm(clean) == pytest.approx(0.05, rel=0.04)
    assert abs(first - again).max() < 1e-12 < 1e-3 < abs(first - other).max()


def test_a_jump_that_no_mesh_follows_misses_the_tolerance(programs):
    run = programs.steklov({**medium(1, 2), "Medium/Refractive index": "(x-0.2)^2 + y^2 < 0.002 ? 4 : 1",
                            "Scattering/Directions": 4}, status=3)
    assert "Inclusions" in run.stderr and not run.results["goal_reached"]


@pytest.mark.parametrize("settings,cause", [
    ({"Medium/Wavenumber": 0}, "above 0"), ({"Equation/Model": "elasticity"}, "Helmholtz"),
    ({"Dimension": 3, "Geometry/Model": "ball"}, "two dimensions"), ({"Scattering/Source radius": 0.9}, "at least 1.1"),
    ({"Boundary/Weight": 2}, "weight"), ({"Sweep/Parameter": "Medium/Wavenumber"}, "another kind of run"),
    ({"Scattering/Directions": 0, "Scattering/Noise": 0.1}, "needs Scattering/Directions")])
def test_refusals(programs, settings, cause):
    assert cause in programs.refusal({"Scattering/Directions": 4, **settings})
