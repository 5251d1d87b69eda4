"""steklov.matrices"""
import numpy as np
import pytest
import scipy.linalg

import steklov
from harness import errors, mesh, reference
from round_domains import HALF_DISK

RECTANGLE = {"Geometry/Model": "rectangle", "Medium/Wavenumber": 1.5, **mesh(3, 1)}  # (0, 2) × (0, 1)
HANGING = {"Geometry/Model": "L-shape", "Refinement/Strategy": "adaptive", "Refinement/Cycles": 3, **mesh(2, 1)}
CUBE = {"Dimension": 3, "Geometry/Model": "cube", "Medium/Wavenumber": 1.5, **mesh(2, 0)}


@pytest.mark.parametrize("cells", ["quadrilaterals", "triangles"])
def test_the_forms_integrate_a_polynomial_at_the_points(cells):
    found = steklov.matrices(settings={**RECTANGLE, "Discretization/Cells": cells, "Boundary/Weight": 3,
                                       "Medium/Refractive index": lambda x, y: 2 + 1j * x})
    x, y = found.points.T
    u = x * y
    assert u @ found.stiffness @ u == pytest.approx(2 / 3 + 8 / 3)
    assert u @ found.mass @ u == pytest.approx((16 / 3 + 4j) / 3)
    assert u @ found.B @ u == pytest.approx(-3 * (8 / 3 + 4 / 3))
    on_rim = np.isclose(x * (2 - x) * y * (1 - y), 0)
    assert (found.boundary == np.flatnonzero(on_rim)).all() and (found.interior == np.flatnonzero(~on_rim)).all()


def test_a_rotation_has_no_elastic_energy():
    found = steklov.matrices(settings={**RECTANGLE, "Equation/Model": "elasticity"})
    x, y = found.points.T
    assert abs(found.stiffness @ np.where(found.components == 0, -y, x)).max() < 1e-12
    assert abs(found.stiffness @ np.where(found.components == 0, y, x)).max() > 0.1


def test_hanging_nodes_leave_each_unknown_its_place():
    found = steklov.matrices(settings=HANGING)
    x = found.points[:, 0]
    assert len(x) == steklov.solve(settings=HANGING).record["dofs"]
    assert x @ found.stiffness @ x == pytest.approx(3)  # the area


@pytest.mark.parametrize("settings", [{**RECTANGLE, "Boundary/Dirichlet": "left"}, HANGING,
                                      {**CUBE, "Equation/Model": "elasticity"}])
def test_the_schur_complement_against_lapack(settings):
    found = steklov.matrices(settings=settings)
    a, rim, inner = found.A.toarray(), found.schur.unknowns, found.interior
    assert sorted(rim) == list(found.boundary)
    eliminated = a[np.ix_(rim, inner)] @ scipy.linalg.solve(a[np.ix_(inner, inner)], a[np.ix_(inner, rim)])
    assert found.schur.S == pytest.approx(a[np.ix_(rim, rim)] - eliminated, abs=1e-10)
    assert found.schur.B == pytest.approx(found.B.toarray()[np.ix_(rim, rim)], abs=1e-13)


def test_both_pencils_have_the_eigenvalues_of_the_square():
    found = steklov.matrices(settings={"Geometry/Model": "square", **mesh(6, 1)})
    for a, b in (found.A, found.B), found.schur[:2]:
        values = steklov.rim.solve(a, b, real=(-1, 1), imag=(0, 3)).eigenvalues
        assert errors(values, reference("square", 4 + 4j)[:4]).max() < 1e-7


def test_edge_elements_have_a_mass_and_no_places():
    low, high = (steklov.matrices(settings={**CUBE, "Equation/Model": "Maxwell", "Medium/Refractive index": n})
                 for n in (1, 3))
    assert abs(low.A - high.A - 1.5 ** 2 * 2 * low.mass).max() < 1e-12 < abs(low.mass).max()
    assert np.isnan(low.points).all() and (low.components == -1).all()


@pytest.mark.parametrize("settings, cause", [(HALF_DISK, "evolved"), ({"Sweep/Parameter": "Medium/Wavenumber"}, "weep"),
                                             ({"Geometry/Exterior": True}, "outside an obstacle")])
def test_what_has_no_such_matrices_is_refused(settings, cause):
    with pytest.raises(steklov.InputError, match=cause):
        steklov.matrices(settings={**settings, **mesh(2, 0)}).mass
