"""Geometries, media and boundary conditions against separation of variables."""
import numpy as np
import pytest
import scipy.linalg
from scipy.special import jv, jvp, yv, yvp

from harness import SEVEN, PRM, disk_spectrum, errors, inside, medium, mesh, reference, region, twice_but_first

BOX = (-6, 3, 0, 5)


def radial(m, z, r):
    """Rows: the values and the derivatives of J_m(zr) and Y_m(zr)."""
    return np.array([[jv(m, z * r), yv(m, z * r)], [z * jvp(m, z * r), z * yvp(m, z * r)]])


@pytest.mark.parametrize("inner", [0.5, 0.05, 0.9])
def test_annulus(programs, inner):
    z = np.sqrt(4 + 4j)
    pairs = [scipy.linalg.eigvals([-radial(m, z, inner)[1], radial(m, z, 1)[1]],
                                  [-radial(m, z, inner)[0], -radial(m, z, 1)[0]]) for m in range(15)]
    run = programs.steklov({"Geometry/Model": "annulus", "Geometry/Annulus/Inner radius": inner, **mesh(8, 1),
                            **region(*BOX)})
    assert errors(run.values, inside(twice_but_first(pairs).ravel(), *BOX)).max() < 1e-8


def test_annulus_with_a_dirichlet_circle(programs):
    run = programs.steklov({"Geometry/Model": "annulus", "Boundary/Dirichlet": "inner", **mesh(8, 0), **medium(0),
                            "Search/Count": 3})
    assert run.values == pytest.approx([-1 / np.log(2), -5 / 3, -5 / 3], abs=1e-8)


@pytest.mark.parametrize("a", [1, 3])
def test_two_layer_disk(programs, a):
    def branch(m):
        core = radial(m, np.sqrt((5 + 2j) / a), 0.6)[:, 0] * [1, a]
        value, slope = radial(m, np.sqrt(2 + 0.1j), 1) @ np.linalg.solve(radial(m, np.sqrt(2 + 0.1j), 0.6), core)
        return -slope / value
    run = programs.steklov({**region(*BOX), **mesh(6, 2), "Medium/Material coefficients": f"core: {a}"},
                           prm=PRM / "coated-disk.prm")
    assert errors(run.values, inside(twice_but_first([branch(m) for m in range(12)]), *BOX)).max() < 1e-8


def test_a_discontinuous_formula_equals_materials(programs):
    by_formula = programs.steklov({"Medium/Materials": "", "Medium/Refractive index": "x^2+y^2 < 0.36 ? 5+2i : 2+0.1i"},
                                  prm=PRM / "coated-disk.prm")
    assert errors(by_formula.values, programs.steklov(prm=PRM / "coated-disk.prm").values).max() < 1e-12


def test_anisotropic_sloshing_with_a_weight_and_dirichlet_walls(programs):
    run = programs.steklov({"Medium/Coefficient": "4, 0; 0, 0.25", "Boundary/Weight": 2, "Boundary/Neumann": "bottom",
                            "Boundary/Dirichlet": "Left, 1", "Search/Count": 2, **mesh(8, 3)}, prm=PRM / "sloshing.prm")
    rates = 4 * np.arange(1, 3) * np.pi / 2
    assert run.values == pytest.approx(0.25 * rates * np.tanh(rates) / 2, abs=1e-8)


@pytest.mark.parametrize("n,k", [(0, 1), (-9, 1), (2 - 1j, 2)])
def test_zero_negative_and_amplifying_indices(programs, n, k):
    box = (-5.5, 4, -5, 5)
    run = programs.steklov({**mesh(8, 1), **medium(n, k), **region(*box)})
    assert errors(run.values, inside(disk_spectrum(n, k), *box)).max() < 1e-8


@pytest.mark.parametrize("n", [4, 4 + 4j])
def test_ball(programs, n):
    run = programs.steklov({**medium(n), **mesh(6, 0), **region(-2, 2, 0, 3)}, prm=PRM / "ball.prm")
    assert run.multiplicities == [1, 3, 5]
    assert errors(run.values, reference("ball", n)).max() < 1e-6


def test_sloshing_in_a_cube_adaptively(programs):
    run = programs.steklov({"Dimension": 3, "Geometry/Model": "cube", **mesh(2, 1), "Search/Count": 4,
                            "Boundary/Neumann": "left, right, front, back, bottom", "Refinement/Strategy": "hp",
                            "Refinement/Tolerance": 1e-3}, prm=PRM / "sloshing.prm")
    rates = np.pi * np.sqrt([0, 1, 1, 2])
    assert run.values == pytest.approx(rates * np.tanh(rates), abs=1e-3)


def test_a_circle_as_a_curve_with_uneven_speed(programs):
    run = programs.steklov({"Geometry/Model": "curve", "Geometry/Curve/x": "3 + 2*sin(t + 0.3*sin(t))",
                            "Geometry/Curve/y": "2*cos(t + 0.3*sin(t))", **mesh(6, 1), **SEVEN})
    assert errors(run.values, inside(disk_spectrum(4 + 4j, radius=2), -3, 0.5, 0, 3.5)).max() < 1e-9


def by_particular_solutions(curve, z, count):
    """Collocation with the functions J_m(zr) e^(im angle), or powers of r if z = 0, in the least-squares sense."""
    t = np.linspace(0, 2 * np.pi, 400, endpoint=False)
    point = curve(t)[:, None]
    normal = -1j * np.fft.ifft(1j * np.fft.fftfreq(len(t), 1 / len(t)) * np.fft.fft(curve(t)))[:, None]
    m = np.arange(-count, count + 1)
    r, turn = np.abs(point), np.exp(1j * m * np.angle(point))
    value, slope = (jv(m, z * r), z * jvp(m, z * r)) if z else (r ** abs(m), abs(m) * r ** (abs(m) - 1.0))
    local = normal / np.abs(normal) * np.conj(point) / r
    values, fluxes = value * turn, (slope * local.real + 1j * m * value / r * local.imag) * turn
    scale = np.linalg.norm(values, axis=0)
    return -scipy.linalg.eigvals(scipy.linalg.lstsq(values / scale, fluxes / scale)[0])


def test_ellipse(programs):
    expected = np.sort(-by_particular_solutions(lambda t: 2 * np.cos(t) + 1j * np.sin(t), 0, 24).real)[:10]
    assert programs.steklov(prm=PRM / "ellipse.prm").values == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("x,y,cause", [("sin(t)", "sin(2*t)", "crosses itself"), ("t", "sin(t)", "return to its start"),
                                       ("cos(t)^3", "sin(t)^3", "not smooth")])
def test_bad_curves(programs, x, y, cause):
    assert cause in programs.refusal({"Geometry/Model": "curve", "Geometry/Curve/x": x, "Geometry/Curve/y": y})


@pytest.mark.parametrize("n,k", [(4 + 4j, 1), (1, np.pi), (4, 3)], ids=["absorbing", "resonant", "indefinite"])
def test_the_tree_pencil_agrees_with_the_dense_one(programs, n, k):
    settings = {**mesh(3, 0), **medium(n, k), **region(-2.2, 2, 0, 3), "Search/Precision": 1e-9,
                "Search/Count": 0, "Refinement/Tolerance": 0}
    dense = programs.steklov(settings, prm=PRM / "ball.prm")
    tree = programs.steklov({**settings, "Search/Pencil": "tree", "Search/Verification": "determinant",
                             "Output/Full residual": "true"}, prm=PRM / "ball.prm")
    assert (dense.results["pencil"], tree.results["pencil"]) == ("dense", "tree")
    assert errors(tree.values, dense.values).max() < 1e-10
    assert max(e["full_residual"] for e in tree.results["eigenvalues"]) < 1e-12
    assert np.iscomplex(n) or not tree.values.imag.any()


@pytest.mark.parametrize("settings", [
    {"Geometry/Model": "L-shape", **mesh(3, 4), "Boundary/Dirichlet": "5", "Medium/Refractive index": "4 + x; 2",
     "Refinement/Strategy": "hp", "Refinement/Cycles": 3},
    {"Dimension": 3, "Geometry/Model": "cube", **mesh(2, 2), **medium(0), **region(-1.5, 1),
     "Boundary/Neumann": "left", "Refinement/Strategy": "adaptive", "Refinement/Cycles": 2,
     "Refinement/Doerfler/Share": 0.3},
    {**mesh(2, 4), "Discretization/Cells": "triangles", **region(-40, 1, 0, 3.5)}], ids=["hp", "3D", "triangles"])
def test_the_tree_pencil_on_irregular_meshes(programs, settings):
    dense, tree = (programs.steklov({**settings, "Search/Pencil": pencil, "Output/Full residual": "true"})
                   for pencil in ("dense", "tree"))
    assert tree.results["dofs"] == dense.results["dofs"]
    assert errors(tree.values, dense.values).max() < 1e-10
    assert max(e["full_residual"] for e in tree.results["eigenvalues"]) < 1e-12
