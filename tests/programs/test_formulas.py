"""Formulas, against Python's complex arithmetic. The program writes n at the nodes of its eigenfunction file."""
import math

import meshio
import numpy as np
import pytest
from numpy import arccosh, arcsin, arctan2, cos, exp, log, pi, sin, sqrt, tan, where

from harness import errors, mesh

erfc = np.vectorize(math.erfc)

FORMULAS = [
    ("(1+i)^2 + 5/(1-0.5i) + x*j*y + 2 I", lambda x, y: 2j + 4 + 2j + 1j * x * y + 2j),
    ("exp(i*x) + sqrt(-4) + log(y + 1 - 2i)/(2i) + (x + i)^2.5", lambda x, y:
     exp(1j * x) + 2j + log(y + 1 - 2j) / 2j + (x + 1j) ** 2.5),
    ("sqrt(x - 3 + 0i) + conj(x + 2i) * abs(3 + 4i*y) + re(i*i) + im(exp(i*y)) + arg(x + i)", lambda x, y:
     1j * sqrt(3 - x) + (x - 2j) * abs(3 + 4j * y) - 1 + sin(y) + np.angle(x + 1j)),
    ("0.3 < x <= 1.4 ? 5 + 1i : 0.9 > y > 0.4 > 0.1 ? 1/(1 + i*y) : 2", lambda x, y:
     where((0.3 < x) & (x <= 1.4), 5 + 1j, where((0.4 < y) & (y < 0.9), 1 / (1 + 1j * y), 2))),
    ("(x > 0.7 == y > 0.6) + 2*(x < 0.3 || y < 0.3 && x > 1.1) + 4*((0.3 < x) < 0.5)", lambda x, y:
     ((x > 0.7) == (y > 0.6)) + 2 * ((x < 0.3) | (y < 0.3) & (x > 1.1)) + 4 * (x <= 0.3)),
    ("if(x > 1.1 & y < Pi/5 | x < 0.1, 5, 2) + int(x + 0.1) + ceil(y + 0.1); floor(x + 0.1) + erfc(y)", lambda x, y:
     where((x > 1.1) & (y < pi / 5) | (x < 0.1), 5, 2) + np.round(x + 0.1) + np.ceil(y + 0.1)
     + 1j * (np.floor(x + 0.1) + erfc(y))),
    ("cot(1 + y) + sec(y) + csc(1 + y) + pow(x, 3) + ln(_e) + log2(8) + log10(100) + erf(x) + _pi", lambda x, y:
     1 / tan(1 + y) + 1 / cos(y) + 1 / sin(1 + y) + x ** 3 + 6 + 1 - erfc(x) + pi),
    ("-x^2 + 2^-y + 2^y^2 - -1 + 1d-1 + .5 + 6/2/3 + sin (x)", lambda x, y:
     -x ** 2 + 2 ** -y + 2 ** y ** 2 + 1 + 0.1 + 0.5 + 1 + sin(x)),
    ("min(x, y, 0.4) + max(x, 1) + sum(x, y, 1) + avg(x, y) + sign(x - 0.3) + rint(y + 0.1) + atan2(y, 1 + x)",
     lambda x, y: np.minimum(np.minimum(x, y), 0.4) + np.maximum(x, 1) + 1.5 * (x + y) + 1 + np.sign(x - 0.3)
     + np.round(y + 0.1) + arctan2(y, 1 + x)),
    ("(asin(y/2) + acosh(2 + x), 1/2)", lambda x, y: arcsin(y / 2) + arccosh(2 + x) + 0.5j),
    ("1/2 i + x^2 i + (1/4)i + 4i/k", lambda x, y: 0.5j + x ** 2 * 1j + 0.25j + 4j),
]


@pytest.mark.parametrize("formula,function", FORMULAS, ids=range(len(FORMULAS)))
def test_values(programs, formula, function):
    run = programs.steklov({"Geometry/Model": "rectangle", **mesh(4, 1), "Medium/Refractive index": formula,
                            "Search/Count": 1, "Output/Eigenfunctions": "true"})
    grid = meshio.read(run.folder / "eigenfunctions.vtu")
    found = grid.point_data["n_re"].ravel() + 1j * grid.point_data["n_im"].ravel()
    assert found == pytest.approx(function(*grid.points[:, :2].astype(float).T), rel=2e-6)


def test_deal_iis_or_in_a_list_of_materials(programs):
    settings = {"Geometry/Model": "rectangle", "Search/Count": 3}
    listed = programs.steklov({**settings, "Medium/Materials": "0: x < 0.5 | x > 1.5 ? 5+1i : 2"})
    chained = programs.steklov({**settings, "Medium/Refractive index": "0.5 < x < 1.5 ? 2 : 5+1i"})
    assert errors(listed.values, chained.values).max() < 1e-13


def test_a_curve_by_complex_numbers(programs):
    curve = {"Geometry/Model": "curve", "Geometry/Curve/x": "re(exp(i*t))", "Geometry/Curve/y": "im(exp(i*t))"}
    run = programs.steklov({**curve, **mesh(6, 0), "Medium/Wavenumber": 0, "Search/Count": 3})
    assert run.values == pytest.approx([0, -1, -1], abs=1e-8)


@pytest.mark.parametrize("formula,cause", [
    ("1/2i", "ambiguous"), ("4 + x/(1+k)j", "ambiguous"), ("2^3i", "ambiguous"), ("2i^2", "ambiguous"),
    ("x + i < 1 ? 2 : 3", "'<' needs real numbers"), ("max(i*x, 1)", "'max' needs real numbers"),
    ("4 + i; 1", "is complex"), ("2x", "is a '*' missing?"), ("x = 1 ? 2 : 3", "compare with '=='"),
    ("sin(1,5)", "takes 1 argument"), ("rand()", "another value at each call"), ("(" * 600 + "1", "nested"),
    ("1e999", "not a finite number"), ("1 ? 2", "ends too early"), ("log(x)", "not finite at"),
], ids=lambda word: word[:20])
def test_refusals(programs, formula, cause):
    assert cause in programs.refusal({"Medium/Refractive index": formula})
