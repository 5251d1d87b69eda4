"""Eigenvalues of round domains by separation of variables, from SciPy's Bessel functions."""
import numpy as np
from scipy.special import h1vp, hankel1, jv, jvp, yv, yvp

# The section of the unit ball.
HALF_DISK = {"Geometry/Model": "outline", "Geometry/Revolved": "true",
             "Geometry/Outline/Pieces": "arc: sin(pi*t), cos(pi*t) | axis: 0, 2*t - 1"}


def copies(values, dimension):
    """Of the values for the degrees 0, 1, ..., by decreasing real part."""
    counts = [2 * degree + 1 if dimension == 3 else min(degree + 1, 2) for degree in range(len(values))]
    return np.array(sorted(np.repeat(values, counts), key=lambda z: -z.real), complex)


def wavenumber(k, n):
    root = k * np.sqrt(complex(n))
    return root if root.imag >= 0 else -root


def radial(dimension, degree, kappa, r, function, slope):
    """A solution and its derivative by r."""
    order, power = degree + (dimension - 2) / 2, (2 - dimension) / 2
    value = function(order, kappa * r)
    return r ** power * np.array([value, kappa * slope(order, kappa * r) + power / r * value])


def regular_and_singular(dimension, degree, kappa, r):
    return np.stack([radial(dimension, degree, kappa, r, *pair) for pair in ((jv, jvp), (yv, yvp))], axis=1)


def carried(dimension, degree, kappa, start, end, state):
    """(u, du/dr) from one radius to another."""
    return regular_and_singular(dimension, degree, kappa, end) @ np.linalg.solve(
        regular_and_singular(dimension, degree, kappa, start), state)


def ball(k, n, radius=1, core=None, degrees=12):
    """`core` is a radius and its n."""
    states = [radial(3, degree, wavenumber(k, core[1] if core else n), core[0] if core else radius, jv, jvp)
              for degree in range(degrees)]
    if core:
        states = [carried(3, degree, wavenumber(k, n), core[0], radius, state) for degree, state in enumerate(states)]
    return copies([-slope / value for value, slope in states], 3)


def exterior(dimension, k, n, radius=1, coating=None, degrees=12):
    """`coating` is its outer radius and its n."""
    if k == 0:
        return copies([-(degree + dimension - 2) / radius for degree in range(degrees)], dimension)
    states = [radial(dimension, degree, wavenumber(k, n), coating[0] if coating else radius, hankel1, h1vp)
              for degree in range(degrees)]
    if coating:
        states = [carried(dimension, degree, wavenumber(k, coating[1]), coating[0], radius, state)
                  for degree, state in enumerate(states)]
    return copies([slope / value for value, slope in states], dimension)


def shell_with_robin_wall(dimension, k, n, inner, h, degrees=12):
    """The outer radius is 1. On the inner wall the normal points inwards, so du/dr = h u."""
    states = [carried(dimension, degree, wavenumber(k, n), inner, 1, [1, h]) for degree in range(degrees)]
    return copies([-slope / value for value, slope in states], dimension)
