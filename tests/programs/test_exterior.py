"""Outside obstacles, with the exact condition at infinity."""
import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.special import h1vp, hankel1

import round_domains
from harness import derivatives_by, errors, first, medium, mesh, mpirun, slope_of
from round_domains import HALF_DISK

EXTERIOR = {"Geometry/Exterior": "true"}
OFF_CENTRE = {"Geometry/Model": "curve", "Geometry/Curve/x": "3 + R*cos(t)", "Geometry/Curve/y": "R*sin(t) - 1",
              "Constants": "R = 0.7", **EXTERIOR}
MEDIA = [(0, 1), (5, 1), (1, -1), (2, 1 + 0.5j), (2, 1 - 0.5j), (1e-6, 1)]


@pytest.mark.parametrize("k, n", MEDIA)
def test_outside_a_disk(programs, k, n):
    run = programs.steklov({**OFF_CENTRE, **medium(n, k), **first(7, 1e-10)})
    assert errors(run.values, round_domains.exterior(2, k, n, 0.7)[:7]).max() < 1e-10 and run.stderr == ""


@pytest.mark.parametrize("k, n", MEDIA[:4])
def test_outside_a_revolved_ball(programs, k, n):
    run = programs.steklov({**HALF_DISK, **EXTERIOR, **medium(n, k), **first(9, 1e-9)})
    assert errors(run.values, round_domains.exterior(3, k, n)[:9]).max() < 1e-9


def test_outside_a_solid_model(programs):
    script = programs.write("ball.geo",
                            'SetFactory("OpenCASCADE"); Sphere(1) = {0.3, 2, 0, 1}; Mesh.ScalingFactor = 2;\n')
    run = programs.steklov({"Dimension": 3, "Geometry/Model": "mesh file", "Geometry/Mesh file/File name": script,
                            **EXTERIOR, **medium(1, 1), **first(4, 1e-4)})
    assert errors(run.values, round_domains.exterior(3, 1, 1, 2)[:4]).max() < 1e-4


@pytest.mark.slow
def test_the_faces_of_a_solid_keep_their_names(programs):
    """A held face is the same on any side of the cube, and lowers the first value."""
    cube = {"Dimension": 3, "Geometry/Model": "cube", **EXTERIOR, **medium(1, 0), **mesh(3, 0), "Search/Count": 1}
    free, top, left = (programs.steklov({**cube, "Boundary/Dirichlet": name}).values[0] for name in ("", "top", "left"))
    assert top == pytest.approx(left, rel=0.01) and top.real < 1.1 * free.real


def test_two_obstacles(programs):
    """In bipolar coordinates the trace's Fourier coefficients satisfy a tridiagonal pencil."""
    distance, size = 1.6, 200
    xi, m = np.arccosh(distance), np.arange(1, size)
    # The weight of the Steklov condition is sinh ξ / (cosh ξ − cos η).
    inverse_weight = (np.cosh(xi) * np.eye(2 * size - 1) - (np.eye(2 * size - 1, k=1) + np.eye(2 * size - 1, k=-1)) / 2)
    values = [np.linalg.eigvals(inverse_weight * np.concatenate([rates[::-1], [mean], rates])) / np.sinh(xi)
              for rates, mean in [(m * np.tanh(m * xi), 0), (m / np.tanh(m * xi), 1 / xi)]]
    run = programs.steklov({**EXTERIOR, "Geometry/Holes": f"twin: circle({2 * distance}, 0, 1)", **medium(1, 0),
                            **first(6, 1e-9)})
    assert errors(run.values, -np.sort(np.concatenate(values).real)[:6]).max() < 1e-9


def test_a_coating_that_is_an_inclusion_of_the_outside(programs):
    run = programs.steklov({**EXTERIOR, "Geometry/Inclusions": "coat: circle(0, 0, 1.5)", **medium(1, 2),
                            "Medium/Materials": "coat: 3+i", **first(6, 1e-9)})
    assert errors(run.values, round_domains.exterior(2, 2, 1, coating=(1.5, 3 + 1j))[:6]).max() < 1e-9


def test_the_circle_widens_until_the_medium_is_constant(programs):
    def value(m):
        def slopes(r, u):
            return [u[1], -u[1] / r + (m * m / r ** 2 - 1 - 3 * np.exp(-r * r / 2)) * u[0]]
        u, slope = solve_ivp(slopes, (10, 1), [hankel1(m, 10), h1vp(m, 10)], "DOP853", rtol=1e-12, atol=1e-14).y[:, -1]
        return slope / u
    run = programs.steklov({**EXTERIOR, "Medium/Refractive index": "1 + 3*exp(-(x^2 + y^2)/2)", **first(5, 1e-8)})
    assert errors(run.values, round_domains.copies([value(m) for m in range(6)], 2)[:5]).max() < 1e-8


@pytest.mark.parametrize("settings, keywords", [
    ({"Search/Pencil": "tree"}, {}), ({"Search/Pencil": "sparse"}, {}), ({"Search/Pencil": "full"}, {}),
    ({}, {"prefix": mpirun(2)}), ({"Refinement/Strategy": "adaptive", "Refinement/Cycles": 2}, {})])
def test_other_ways_to_solve(programs, settings, keywords):
    run = programs.steklov({**OFF_CENTRE, **medium(-1), **mesh(5, 0), "Search/Count": 3, **settings}, **keywords)
    assert errors(run.values, round_domains.exterior(2, 1, -1, 0.7)[:3]).max() < 1e-6


def test_derivatives(programs):
    run = programs.steklov({**OFF_CENTRE, "Constants": "R = 0.7, a = 1.5", "Medium/Wavenumber": 2,
                            "Medium/Refractive index": "a", **first(5, 1e-9), "Output/Derivatives": "true"})
    for name, values, at in [("R", lambda r: round_domains.exterior(2, 2, 1.5, r), 0.7),
                             ("a", lambda n: round_domains.exterior(2, 2, n, 0.7), 1.5),
                             ("k", lambda k: round_domains.exterior(2, k, 1.5, 0.7), 2)]:
        assert derivatives_by(run, name) == pytest.approx(slope_of(values, at)[:5], abs=1e-6)
    by_index = run.results["eigenvalues"][0]["materials"]["background"]["d_dn"]
    assert complex(by_index["re"], by_index["im"]) == pytest.approx(derivatives_by(run, "a")[0])


def test_no_derivative_by_k_where_it_is_infinite(programs):
    run = programs.steklov({**OFF_CENTRE, **medium(1, 0), **first(3, 1e-8), "Output/Derivatives": "true"})
    assert "no derivative by k" in run.stderr
    assert derivatives_by(run, "R") == pytest.approx([0, 1 / 0.49, 1 / 0.49], abs=1e-6)


def test_the_source_problem(programs):
    run = programs.steklov({**EXTERIOR, **medium(-1), **mesh(8, 0), "Source/Neumann data": 1,
                            "Source/Exact solution": -1 / round_domains.exterior(2, 1, -1)[0].real})
    assert run.results["source"][0]["trace_error"] < 1e-7


@pytest.mark.parametrize("settings, words", [
    ({"Medium/Refractive index": "1 + 1/(x^2 + y^2)"}, "far from the obstacle the medium must be constant"),
    ({"Medium/Coefficient": "2, 0; 0, 1"}, "isotropic"),
    ({"Equation/Model": "elasticity"}, "for the Helmholtz equation"),
    ({"Geometry/Inclusions": "a: circle(0, 0, 0.5)"}, "'a' is outside the domain"),
    ({"Output/Full residual": "true"}, "no second assembly")])
def test_refusals(programs, settings, words):
    assert words in programs.refusal({**EXTERIOR, **settings})
