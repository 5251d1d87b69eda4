"""Spectra with eigenfunctions that a first mesh lacks, by falling real part. `rate` is k sqrt(-n)."""
import heapq
import itertools

import mpmath
import numpy as np
import scipy.linalg as la
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from problems import descending
from round_domains import copies


def beach(rate, slope):
    """Ursell's edge waves, of a wedge with one Neumann side, as far as they fade well along the shore."""
    return -rate * np.sin(np.arange(slope, 1.2, 2 * slope))


def interval(order, sigma, length):
    """f''/f for the function with so many zeros that has the outward derivative sigma f at both ends."""
    if order == 0 or (order == 1 and sigma * length > 2):
        power = 1 if order == 0 else -1
        return brentq(lambda a: a * np.tanh(a * length / 2) ** power - sigma, 1e-12, 2 * sigma + 4 / length) ** 2
    return -brentq(lambda m: m * length + 2 * np.arctan(sigma / m) - order * np.pi,
                   1e-6 / length, order * np.pi / length) ** 2


def box(rate, sides, count):
    """Steklov on all sides, for a real rate: products of functions on intervals, whose f''/f add up to rate^2."""
    def entry(orders):
        return brentq(lambda sigma: sum(interval(j, sigma, side) for j, side in zip(orders, sides)) - rate ** 2,
                      1e-3 / max(sides), 2 * rate + 10 * count / min(sides), rtol=1e-14), orders
    waiting, values = [entry((0,) * len(sides))], []
    while len(values) < count:
        sigma, orders = heapq.heappop(waiting)
        values.append(-sigma)
        # Raising only the orders up to the first that is not 0 reaches each product once.
        for axis in range(next((i for i, j in enumerate(orders) if j), len(sides) - 1) + 1):
            raised = tuple(j + (i == axis) for i, j in enumerate(orders))
            if min(raised) < 2:  # only those two can have f''/f > 0
                heapq.heappush(waiting, entry(raised))
    return descending(values)


def ellipse(rate, minor, count, modes=150):
    """With the half axes 1 and `minor`, and a relative error of about (rate minor)^-3.

    In elliptic coordinates u'' = Q u along the radial one, with Q = -d^2/d eta^2 + rate^2 h^2 and the metric factor h.
    Three terms of the WKB series give u' from u on the boundary.
    """
    eta = 2 * np.pi * np.arange(4 * modes) / (4 * modes)
    metric = np.hypot(np.sin(eta), minor * np.cos(eta))

    def times(function):
        return la.toeplitz(np.fft.fft(function).real[:2 * modes + 1] / len(eta))
    root = la.sqrtm(np.diag(np.arange(-modes, modes + 1) ** 2) + complex(rate) ** 2 * times(metric ** 2))
    power = [np.linalg.matrix_power(la.inv(root), j) for j in range(6)]
    slope, bend = 2 * rate ** 2 * minor, 2 * rate ** 2 * (1 + minor ** 2)
    derivative = root - slope / 4 * power[2] + bend / 8 * power[3] - 5 * slope ** 2 / 32 * power[5]
    return descending(-la.eigvals(la.solve(times(metric), derivative)))[:count]


def thin_channel(length, depth, count):
    """Steklov on the top, and Neumann on the other sides, for k = 0."""
    waves = np.arange(count) * np.pi / length
    return descending(-waves * np.tanh(waves * depth))


def thin_ring(inner, count):
    """Steklov on the unit circle, and Neumann on the inner one, for k = 0."""
    m = np.arange(1, count)
    values = m * np.tanh(m * np.log(inner))
    return descending([0, *values, *values])


def pan(sides, depth, count):
    orders = itertools.product(range(count), repeat=2)
    waves = np.array([np.pi * np.hypot(i / sides[0], j / sides[1]) for i, j in orders])
    return descending(-waves * np.tanh(waves * depth))[:count]


def with_copies(values, dimension):
    """From one value for each order. The list ends where higher orders would join it."""
    return descending([value for value in copies(values, dimension).real if value >= values[-1]])


def peak_of_index(order, dimension, k, height, width):
    """Of the unit disk or ball with n = 1 + height exp(-r^2 / width^2), from the equation for u / r^order."""
    def slopes(r, state):
        index = 1 + height * np.exp(-(r / width) ** 2)
        return state[1], -(2 * order + dimension - 1) / r * state[1] - k * k * index * state[0]
    start = 1e-5 * width
    state = [1, -k * k * (1 + height) * start / (2 * order + dimension)]
    for span in (start, 6 * width), (6 * width, 1):
        state = solve_ivp(slopes, span, state, "DOP853", rtol=1e-12, atol=1e-14).y[:, -1]
    return -order - state[1] / state[0]


def peak_of_weight(height, width, count):
    """The unit disk with k = 0 and w = 1 + height exp(-|z - 1|^2 / width^2), by Fourier series.

    A Moebius map first widens the peak to about the root of its width.
    """
    pole, modes = 1 - np.sqrt(width), int(25 / np.sqrt(width))
    zeta = np.exp(2j * np.pi * np.arange(4 * modes) / (4 * modes))
    z = (zeta + pole) / (1 + pole * zeta)
    weight = (1 + height * np.exp(-abs(z - 1) ** 2 / width ** 2)) * (1 - pole ** 2) / abs(1 + pole * zeta) ** 2
    mass = la.toeplitz(np.fft.fft(weight).real[:2 * modes + 1] / len(zeta))
    inverses = la.eigh(mass, np.diag(abs(np.arange(-modes, modes + 1))) + mass, eigvals_only=True)[::-1][:count]
    return descending([0, *(1 - 1 / inverses[1:])])


def core_trace(order, k, radius, index):
    """u and u' on the unit circle, for a core of this radius and index in a disk with n = 1."""
    def pair(kind, wave, r):
        return kind(order, wave * r), wave * kind(order, wave * r, 1)
    k, radius = mpmath.mpf(k), mpmath.mpf(radius)
    u, slope = pair(mpmath.besselj, k * mpmath.sqrt(index), radius)
    (j, dj), (y, dy) = (pair(kind, k, radius) for kind in (mpmath.besselj, mpmath.bessely))
    return [(u * dy - slope * y) * a + (slope * j - u * dj) * b
            for a, b in zip(pair(mpmath.besselj, k, 1), pair(mpmath.bessely, k, 1))]


def core(order, k, radius, index):
    with mpmath.workdps(30):
        u, slope = core_trace(order, k, radius, index)
        return float(-slope / u)


def wavenumber_for(value, order, radius, index):
    """The k at which the core's first whispering-gallery mode of this order gives the eigenvalue `value`."""
    def misfit(k):
        u, slope = core_trace(order, k, radius, index)
        return float((slope + value * u) / mpmath.hypot(u, slope))
    scan = (order * 1.02 ** np.arange(100)) / (radius * np.sqrt(index))
    with mpmath.workdps(30):
        ends = next(pair for pair in itertools.pairwise(scan) if misfit(pair[0]) * misfit(pair[1]) < 0)
        return brentq(misfit, *ends, xtol=1e-15, rtol=1e-15)
