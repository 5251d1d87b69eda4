import numpy as np
import pytest

import cylinders
import nystrom
from harness import bessel_branch, errors, first_of, mesh
from problems import ball_values, curve_of, descending, elastic_disk_values, sector_values

DERIVATIVES = {"Output/Derivatives": "true", "Refinement/Tolerance": 1e-9}


def number(record):
    return complex(record["re"], record["im"])


def slopes(run, name):
    """One for each branch."""
    records = [e["d_dconstants"][name] for e in run.results["eigenvalues"]]
    return np.array([number(branch) for record in records for branch in record.get("branches", [record])])


def central(values_at, value, h=1e-4):
    """Of the fourth order."""
    a, b, c, d = (np.array(values_at(value + step * h)) for step in (-2, -1, 1, 2))
    return (a - 8 * b + 8 * c - d) / (12 * h)


def test_constants_stand_in_numbers_and_formulas_and_repeat_the_run(programs):
    prm = programs.write("c.prm", """subsection Medium
        set Refractive index = a + b*i
        set Wavenumber = w/2
        end
        set Constants = a = 3, b = a - 1, w = 1, p = 7
        subsection Discretization
        set Degree = p + 1
        end""")
    for settings in {"Constants/a": 4, "w": 3}, {"Constants": "a = 4, w = max(3, 2)"}:
        run = programs.steklov({**settings, "Search/Count": 1}, prm)
        assert abs(run.values[0] - descending([bessel_branch(m, 4 + 3j, 1.5) for m in range(9)])[0]) < 1e-9
        assert run.results["max_degree"] == 8
    assert programs.steklov(prm=run.folder / "parameters.prm").values == pytest.approx(run.values, abs=1e-12)


@pytest.mark.parametrize("parameter", ["Constants/R", "R"])
def test_a_constant_is_swept(programs, parameter):
    run = programs.steklov({"Constants": "R = 1", "Geometry/Disk/Radius": "R", "Medium/Wavenumber": 0, **mesh(6, 1),
                            "Search/Count": 3, "Sweep/Parameter": parameter, "Sweep/Values": "2, 4"})
    assert [point["eigenvalues"][1]["re"] for point in run.results["sweep"]["points"]] == pytest.approx([-0.5, -0.25])


@pytest.mark.parametrize("line,cause", [
    ("k = 2", "has a meaning"), ("sin = 2", "has a meaning"), ("a = 1, a = 2", "twice"), ("a = 0,5", "decimal comma"),
    ("a = 4+4i", "real"), ("a = b, b = 1", "'b' is not known"), ("2a = 1", "no name"), ("a = 1/0", "not a finite")])
def test_bad_constants_name_their_line(programs, line, cause):
    message = programs.refusal(prm=programs.write("c.prm", f"\nset Constants = {line}\n"))
    assert "c.prm:2" in message and cause in message


def test_a_misspelled_constant(programs):
    assert "the constants are r" in programs.refusal({"Constants": "r = 1", "Geometry/Disk/Radius": "rr"})
    assert "not among" in programs.refusal({"Constants": "r = 1", "Constants/s": 2})


def test_derivatives_by_an_inclusion_its_index_and_the_wavenumber(programs):
    values = {"r": 0.25, "cx": 0.4, "cy": 0.0, "a": 4, "b": 0.0, "w": 2}

    def exact(**changes):
        c = {**values, **changes}
        return cylinders.eigenvalues(c["w"], [(c["cx"] + 1j * c["cy"], c["r"], c["a"] + 1j * c["b"])], modes=25)[:4]
    run = programs.steklov({"Constants": ", ".join(f"{name} = {value}" for name, value in values.items()),
                            "Geometry/Inclusions": "rod: circle(cx, cy, r)", "Medium/Materials": "rod: a + b*i",
                            "Medium/Refractive index": 1, "Medium/Wavenumber": "w", "Search/Count": 4, **DERIVATIVES})
    for name, value in values.items():
        assert slopes(run, name) == pytest.approx(central(lambda c: exact(**{name: c}), value), abs=1e-6), name


@pytest.mark.parametrize("settings,exact", [
    ({"Geometry/Disk/Radius": "c"}, lambda c: descending([bessel_branch(abs(m), 4 + 4j, 1, c) for m in range(-3, 4)])),
    ({"Boundary/Weight": "c"}, lambda c: descending([bessel_branch(abs(m), 4 + 4j) / c for m in range(-3, 4)])),
    ({"Dimension": 3, "Geometry/Model": "ball", "Geometry/Ball/Radius": "c", "Refinement/Tolerance": 1e-7,
      "Search/Count": 4}, lambda c: ball_values(c, 4 + 4j) / c),
    ({"Equation/Model": "elasticity", "Equation/Elasticity/Shear modulus": "c", "Geometry/Disk/Radius": "c^2"},
     lambda c: elastic_disk_values(1, 4 + 4j, 1, c, c * c, 5)),
    ({"Geometry/Model": "outline", "Boundary/Neumann": "radius", "Geometry/Outline/Pieces":
      "radius: t, 0 | arc: cos(4*c*t), sin(4*c*t) | radius: (1-t)*cos(4*c), (1-t)*sin(4*c)"},
     lambda c: sector_values(4 * c, 1, 4 + 4j, 9))])
def test_derivatives_against_bessel_functions(programs, settings, exact):
    run = programs.steklov({"Constants": "c = 1.1", "Search/Count": 3, **DERIVATIVES, **settings})
    assert slopes(run, "c") == pytest.approx(central(exact, 1.1)[:len(first_of(exact(1.1), 3))], abs=1e-6)


def test_derivative_by_a_vertex_at_an_inner_corner(programs):
    def exact(c):
        corners = np.array([0, 1, 1 + 1j, 0.5 + 1j * c, 1j])
        return descending(nystrom.eigenvalues(nystrom.polygon(corners, 100), 1, 4 + 4j))[:3]
    run = programs.steklov({"Constants": "c = 0.6", "Geometry/Model": "polygon", "Search/Count": 3,
                            "Geometry/Polygon/Vertices": "0,0; 1,0; 1,1; 0.5,c; 0,1", **DERIVATIVES})
    assert slopes(run, "c") == pytest.approx(central(exact, 0.6, 2e-3), abs=1e-6)


def test_derivative_by_the_coefficient_of_a_curve(programs):
    x, y = "(1 + {0}*cos(3*t))*cos(t)", "(0.8 + {0}*cos(3*t))*sin(t)"

    def exact(c):
        return descending(nystrom.eigenvalues(nystrom.curve(curve_of(x.format(c), y.format(c)), 120), 1, 4 + 4j))[:4]
    run = programs.steklov({"Constants": "c = 0.15", "Geometry/Model": "curve", "Geometry/Curve/x": x.format("c"),
                            "Geometry/Curve/y": y.format("c"), "Search/Count": 4, **DERIVATIVES})
    assert slopes(run, "c") == pytest.approx(central(exact, 0.15, 1e-3), abs=1e-6)


def test_a_double_eigenvalue_has_two_branches(programs):
    # On r = 1 + c cos 2t the first pair parts as σ = 1 ± 3c/2.
    run = programs.steklov({"Constants": "c = 0", "Geometry/Model": "curve", "Medium/Wavenumber": 0, **DERIVATIVES,
                            "Geometry/Curve/x": "(1 + c*cos(2*t))*cos(t)", "Search/Count": 3,
                            "Geometry/Curve/y": "(1 + c*cos(2*t))*sin(t)", "Search/Sign": "classical"})
    assert errors(slopes(run, "c"), np.array([0, 1.5, -1.5])).max() < 1e-6


@pytest.mark.parametrize("settings", [{"Discretization/Cells": "triangles", **mesh(2, 2)}, mesh(3, 1)])
def test_on_a_fixed_mesh_the_derivative_is_the_discrete_one(programs, settings):
    def run_at(c):
        return programs.steklov({"Constants": f"c = {c}", "Geometry/Model": "rectangle", "Search/Count": 3,
                                 "Geometry/Rectangle/Size": "c, 1", "Output/Derivatives": "true", **settings})
    assert slopes(run_at(1.2), "c") == pytest.approx((run_at(1.2001).values - run_at(1.1999).values) / 2e-4, abs=1e-6)


def test_constants_without_a_derivative_are_named(programs):
    run = programs.steklov({"Constants": "s = 0, a = 2, m = 3, p = 4", "Medium/Refractive index": "x < s ? a : 1",
                            "Geometry/Model": "curve", "Geometry/Curve/x": "cos(t) + 0.1*sin(m*t)", "Search/Count": 1,
                            "Discretization/Degree": "p", "Output/Derivatives": "true"})
    derivatives = run.results["eigenvalues"][0]["d_dconstants"]
    assert set(derivatives) == {"a", "p"} and number(derivatives["p"]) == 0
    assert "no derivative by 's': it moves a jump" in run.stderr and "no derivative by 'm'" in run.stderr
