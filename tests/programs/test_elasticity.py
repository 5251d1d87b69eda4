import csv
import subprocess

import meshio
import numpy as np
import pytest
import scipy.io
import scipy.linalg
from scipy.integrate import solve_ivp

import problems
from harness import BUILD, PRM, errors, first_of, inside, medium, mesh, region
from problems import descending, elastic
from vector_exact import elastic_ball, elastic_disk

LOSSY = {**elastic(2, 1 - 0.1j), **medium(2 + 1j, 1.5)}


def lossy_disk(count):
    return descending(elastic_disk(1.5, 2 + 1j, 2, 1 - 0.1j, modes=8))[:count]


def complex_of(record):
    return complex(record["re"], record["im"])


@pytest.mark.parametrize("k,n,lame,shear,count,tolerance", [
    (0, 1, 2, 1, 12, 1e-9), (1, 4 + 4j, 1, 1, 11, 1e-9), (1, 2 + 1j, 1e4, 1, 11, 1e-7), (0, 1, 1e4, 1, 7, 1e-7),
    (6, 2, -0.5, 1, 9, 1e-8), (1, 1, 1e6, 1, 7, 1e-2)])
def test_the_disk_meets_its_tolerance(programs, k, n, lame, shear, count, tolerance):
    run = programs.steklov({**elastic(lame, shear), **medium(n, k), "Search/Count": count,
                            "Refinement/Tolerance": tolerance})
    exact = descending(elastic_disk(k, n, lame, shear, modes=12))
    assert len(first_of(exact, count)) <= len(run.values) <= np.sum(exact.real > exact[count - 1].real - 2 * tolerance)
    assert errors(run.values, exact[:len(run.values)]).max() < tolerance
    assert np.count_nonzero(abs(run.values) < tolerance) == (3 if k == 0 else 0)


@pytest.mark.parametrize("shear", [8e10, 1e-6])
@pytest.mark.parametrize("by_count", [True, False])
def test_the_units_of_the_moduli_do_not_matter(programs, shear, by_count):
    run = programs.steklov({**elastic(1.5 * shear, shear), **medium(1, 0), "Refinement/Tolerance": 1e-8 * shear,
                            **({"Search/Count": 7} if by_count else region(-3 * shear, shear))})
    assert errors(run.values / shear, problems.elastic_disk_values(0, 1, 1.5, 1, 1)[:7]).max() < 1e-8
    assert run.stderr == ""


def test_moduli_without_their_equation_are_refused(programs):
    assert "set Equation/Model" in programs.refusal({"Equation/Elasticity/Shear modulus": 2})


@pytest.mark.parametrize("seed", range(4))
def test_random_disks(programs, seed):
    problem = problems.random_elastic_problem(seed)
    assert problem.verdict(programs.steklov(problem.settings).values) <= problem.tolerance


def test_the_ball(programs):
    run = programs.steklov(prm=PRM / "elastic-ball.prm", settings={"Output/Eigenfunctions": "true"})
    assert errors(run.values, descending(elastic_ball(1, 2 + 1j, 1, 1, modes=4))[:11]).max() < 1e-6
    assert meshio.read(run.folder / "eigenfunctions.vtu").point_data["u1_1_re"].shape[1] == 3


def dilatation(lame, shear, inertia, interface):
    """The eigenvalue of the radial mode, from its equation for u and r times the radial stress."""
    def slopes(r, state):
        strain = (state[1] / r - lame(r) * state[0] / r) / (lame(r) + 2 * shear(r))
        return [strain, lame(r) * strain + (lame(r) + 2 * shear(r)) * state[0] / r - inertia(r) * r * state[0]]
    start = 1e-6
    state = np.array([1, 2 * (lame(0) + shear(0))], complex)
    for span in (start, interface - 1e-13), (interface + 1e-13, 1):
        state = solve_ivp(slopes, span, state, "DOP853", rtol=1e-12, atol=1e-12).y[:, -1]
    return -state[1] / state[0]


@pytest.mark.parametrize("steps", [{}, {"Refinement/Steps": "marked", **mesh(6, 1)}])
def test_moduli_by_material_and_by_formula(programs, steps):
    exact = dilatation(lambda r: 5 if r < 0.5 else 1 + r * r, lambda r: 3 - 0.2j if r < 0.5 else 2 - r * r,
                       lambda r: 4 if r < 0.5 else 1 + 1j, 0.5)
    run = programs.steklov({
        **elastic(5, 3 - 0.2j), **medium(1 + 1j), "Geometry/Inclusions": "rod: circle(0, 0, 0.5)",
        "Equation/Elasticity/Material Lame moduli": "background: 1 + x^2 + y^2", "Medium/Materials": "rod: 4",
        "Equation/Elasticity/Material shear moduli": "background: 2 - x^2 - y^2", "Refinement/Tolerance": 1e-7,
        **region(exact.real - 0.05, exact.real + 0.05, 0, 2), **steps})
    assert abs(run.values - exact).min() < 1e-7


@pytest.mark.parametrize("settings,accuracy", [
    ({"Search/Pencil": "tree"}, 1e-4), ({"Search/Pencil": "sparse"}, 1e-4), ({"Search/Pencil": "full"}, 1e-4),
    ({"Discretization/Cells": "triangles", **mesh(2, 3)}, 1e-3), (mesh(1, 4), 2e-2),
    *(({"Refinement/Strategy": "hp", "Refinement/Cycles": 3, "Refinement/Estimator": estimator, **mesh(3, 1)}, 2e-3)
      for estimator in ("dual weighted", "residual", "Kelly"))])
def test_every_pencil_and_element(programs, settings, accuracy):
    run = programs.steklov({**LOSSY, **mesh(4, 1), **region(-1.5, 3, 0, 4), "Output/Full residual": "true", **settings})
    assert errors(run.values, inside(lossy_disk(12), -1.5, 3, 0, 4)).max() < accuracy
    assert max(row["full_residual"] for row in run.results["eigenvalues"]) < 1e-12


def test_free_and_clamped_parts_against_lapack(programs):
    run = programs.steklov({**LOSSY, **mesh(3, 1), "Geometry/Model": "rectangle", "Boundary/Dirichlet": "left",
                            "Boundary/Neumann": "top, bottom", "Search/Count": 4, "Output/Matrices": "true"})
    a, b = (scipy.io.mmread(run.folder / name).toarray() for name in ("A.mtx", "B.mtx"))
    assert (len(a), np.count_nonzero(b.diagonal())) == (2 * 12 * 7, 2 * 7)
    values = scipy.linalg.eigvals(a, b)
    assert errors(run.values, descending(values[abs(values) < 1e6])[:4]).max() < 1e-9


def test_a_bar_without_lateral_contraction_stretches_uniformly(programs):
    # With Λ = 0, u = (x, 0) is clamped on the left, free above and below, and has σ = 2μ / length on the right.
    run = programs.steklov({**elastic(0, 3), **medium(1, 0), **mesh(2, 1), "Geometry/Model": "rectangle",
                            "Boundary/Dirichlet": "left", "Boundary/Neumann": "top, bottom", **region(-3.1, -2.9)})
    assert abs(run.values + 3).min() < 1e-10


def test_derivatives_with_a_modulus_that_depends_on_k(programs):
    run = programs.steklov({**LOSSY, "Equation/Elasticity/Shear modulus": "1 - 0.1i*k", **mesh(7, 1),
                            "Search/Count": 5, "Output/Derivatives": "true"})

    def exact(k, n):
        return descending(elastic_disk(k, n, 2, 1 - 0.1j * k, modes=5))[[0, 2, 3]]
    h = 1e-5
    rows = run.results["eigenvalues"]
    assert [complex_of(row["d_dk"]) for row in rows] == pytest.approx(
        (exact(1.5 + h, 2 + 1j) - exact(1.5 - h, 2 + 1j)) / (2 * h), abs=1e-7)
    assert [sum(complex_of(part["d_dn"]) for part in row["materials"].values()) for row in rows] == pytest.approx(
        (exact(1.5, 2 + 1j + h) - exact(1.5, 2 + 1j - h)) / (2 * h), abs=1e-7)


def test_a_sweep_follows_the_dilatation_through_a_crossing(programs):
    run = programs.steklov({**elastic(1, 1), **medium(1, 0), **mesh(6, 1), **region(-3.9, -1),
                            "Sweep/Parameter": "Equation/Elasticity/Lame modulus", "Sweep/Range": "-0.35, 0.55",
                            "Sweep/Steps": 4})
    points = run.results["sweep"]["points"]
    labels = {tuple(row["branches"]) for point in points for row in point["eigenvalues"]
              if abs(row["re"] + 2 * (point["value"] + 1)) < 1e-7}
    assert len(labels) == 1 and len(points) == 4


def test_vector_fields_traces_and_pictures(programs):
    run = programs.steklov({**elastic(0.25, 1), **medium(1, 0), **mesh(5, 1), **region(-2.55, -2.45),
                            "Output/Eigenfunctions": "true", "Output/Traces": "true"})
    grid = meshio.read(run.folder / "eigenfunctions.vtu")
    # The dilatation, of norm 1 on the circle.
    assert abs(grid.point_data["u1_re"]) == pytest.approx(abs(grid.points) / np.sqrt(2 * np.pi), abs=1e-5)
    assert abs(grid.point_data["u1_abs"].ravel() - np.linalg.norm(grid.point_data["u1_re"], axis=1)).max() < 1e-6
    with open(run.folder / "traces.csv") as file:
        for row in csv.DictReader(file):
            assert float(row["u1_x_re"]) * float(row["y"]) == pytest.approx(float(row["u1_y_re"]) * float(row["x"]),
                                                                            abs=1e-6)
    subprocess.run([BUILD / "steklov-plot", "--format", "png", run.folder], check=True)
    assert (run.folder / "eigenfunctions.png").stat().st_size > 10000


def test_a_locked_mesh_is_reported(programs):
    settings = {**medium(1, 0), **mesh(1, 3), **region(-2.5, 0.5)}
    assert "too coarse" in programs.steklov({**elastic(1e4, 1), **settings}).stderr
    assert "too coarse" not in programs.steklov({**elastic(1, 1), **settings}).stderr


def test_a_hidden_inclusion_in_a_modulus_is_seen(programs):
    run = programs.steklov({**elastic(1, 1), **medium(1, 0), "Search/Count": 5, "Refinement/Tolerance": 1e-9,
                            "Equation/Elasticity/Shear modulus": "(x-0.31)^2 + (y-0.2)^2 < 1e-4 ? 5 : 1",
                            "Refinement/Maximum unknowns": 20000}, status=3)
    assert "Equation/Elasticity/Shear modulus has a jump" in run.stderr


@pytest.mark.parametrize("section,line,cause", [
    ("Equation/Elasticity", "Shear modulus = 0", "not elliptic"),
    ("Equation/Elasticity", "Shear modulus = -1 + 1i", "not elliptic"),
    ("Equation/Elasticity", "Shear modulus = 0.9 + x", "not elliptic at (-"),
    ("Equation/Elasticity", "Lame modulus = -1", "bulk modulus"),
    ("Equation/Elasticity", "Material Lame moduli = 0: -3", "bulk modulus"),
    ("Equation/Elasticity", "Lame modulus = sqrt(x)", "not finite"),
    ("Equation/Elasticity", "Lame modulus = 1/x^2", "not finite"),
    ("Equation/Elasticity", "Material shear moduli = steel: 3", "steel"),
    ("Medium", "Coefficient = 2", "no coefficient a"),
    ("Source", "Neumann data = 1", "scalar equation")])
def test_refusals_name_the_line(programs, section, line, cause):
    names = section.split("/")
    prm = programs.write("bad.prm", "".join(f"subsection {name}\n" for name in names) + f"set {line}\n"
                         + "end\n" * len(names))
    message = programs.refusal({"Equation/Model": "elasticity"}, prm)
    assert f"bad.prm:{len(names) + 1}" in message and cause in message
