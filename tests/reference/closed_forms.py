"""Shapes whose eigenvalues are known from one-dimensional problems, and seeded runs on them that set nothing else."""
from dataclasses import dataclass

import mpmath
import numpy as np
from scipy.optimize import linear_sum_assignment

from problems import descending, medium, sector_settings


def radial_pair(order, w, kind):
    """A cylinder function of w r and its derivative by r, at r = 1."""
    value = kind(order, w)
    return value, order * value - w * kind(order + 1, w)


def regular_values(orders, w, shift=0):
    """-u'/u at r = 1 for u = r^-shift J(w r), by the backward recurrence, which is stable for any complex w."""
    orders = np.asarray(orders, float) + shift
    tail = np.zeros(len(orders), complex)
    for step in range(int(2 * abs(w)) + 200, 0, -1):
        tail = w * w / (2 * (orders + step) - tail)
    return tail - orders + shift


def orders_for(w):
    """Beyond the turning point the values fall steadily."""
    return np.arange(int(1.1 * abs(w)) + 60)


def disk(w, radius=1):
    values = regular_values(orders_for(w * radius), w * radius) / radius
    return descending([*values, *values[1:]])


def ball(w, radius=1):
    orders = orders_for(w * radius)
    return descending(np.repeat(regular_values(orders, w * radius, 0.5) / radius, 2 * orders + 1))


def sector(w, angle):
    """Steklov on the unit arc and Neumann on the radii."""
    return descending(regular_values(orders_for(w) * np.pi / angle, w))


def channel(w, width, depth):
    """Steklov on the top, and Neumann on the other sides."""
    rates = np.sqrt((orders_for(w * width) * np.pi / width) ** 2 - complex(w) ** 2)
    return descending(-rates * np.tanh(rates * depth))


def annulus(w, inner):
    """Steklov on the unit circle, and Dirichlet on the inner one."""
    values = []
    with mpmath.workdps(30 + int(abs(complex(w).imag))):
        for order in map(int, orders_for(w)):
            j, y = (kind(order, w * mpmath.mpf(inner)) for kind in (mpmath.besselj, mpmath.bessely))
            (a, slope_a), (b, slope_b) = (radial_pair(order, w, kind) for kind in (mpmath.besselj, mpmath.bessely))
            values += [complex(-(slope_a * y - slope_b * j) / (a * y - b * j))] * min(order + 1, 2)
    return descending(values)


@dataclass
class DefaultRun:
    settings: dict
    count: int
    # By falling real part.
    values: np.ndarray

    def fault(self, results):
        """What is wrong with the results of a run that has ended with status 0, or None."""
        rows = [row for row in results["eigenvalues"] for _ in range(row["multiplicity"])]
        found = np.array([complex(row["re"], row["im"]) for row in rows])
        estimates = np.array([row["error_estimate"] for row in rows])
        if len(found) < self.count:
            return f"only {len(found)} values"
        # A value whose real part is within the estimates of the last one's may stand in its place.
        known = self.values[self.values.real >= self.values[len(found) - 1].real - 2 * estimates.max()]
        gaps = np.abs(np.subtract.outer(found, known))
        own, partners = linear_sum_assignment(gaps)
        rounding = 1e-13 * (1 + abs(found) ** 2 / abs(self.values[:len(found)]).min().clip(1))
        if np.any(gaps[own, partners] > estimates + rounding):
            return f"an error is {(gaps[own, partners] / (estimates + rounding)).max():.2g} times its estimate"
        last = self.values[self.count - 1].real
        if any(value.real > last + 2 * estimates.max() for value in np.delete(known, partners)):
            return "a value is missing"
        if np.count_nonzero(self.values.real >= last - 1e-13 * abs(last)) > len(found):
            return "a tie is cut"
        if found.real.min() < last - 4 * estimates.max() - 1e-8 * abs(last):
            return "a spare value is listed"
        return None


def default_run(seed):
    """A shape, a medium with real, complex or negative n, k up to 60, and perhaps a count."""
    dice = np.random.default_rng(seed)
    shape = ("disk", "sector", "channel", "annulus", "revolved ball", "disk", "channel", "ball")[seed % 8]
    k = round(dice.uniform(0.2, 4 if shape == "ball" else 60), 3)
    n = [dice.uniform(0.3, 3), complex(dice.uniform(0.3, 3), 10 ** dice.uniform(-2, 0.6)), -dice.uniform(0.2, 4)][
        dice.integers(3)]
    w, size = k * np.sqrt(complex(n)), round(dice.uniform(0.5, 1.3), 2)
    if shape == "disk":
        settings, values = {"Geometry/Disk/Radius": size}, disk(w, size)
    elif shape == "sector":
        settings, values = sector_settings(4 * size), sector(w, 4 * size)
    elif shape == "channel":
        settings, values = {"Geometry/Model": "rectangle", "Geometry/Rectangle/Size": f"{2 * size}, 0.7",
                            "Boundary/Neumann": "left, right, bottom"}, channel(w, 2 * size, 0.7)
    elif shape == "annulus":
        settings, values = {"Geometry/Model": "annulus", "Geometry/Annulus/Inner radius": size / 2,
                            "Boundary/Dirichlet": "inner"}, annulus(w, size / 2)
    elif shape == "revolved ball":
        settings, values = {"Geometry/Model": "outline", "Geometry/Revolved": "true", "Geometry/Outline/Pieces":
                            "arc: sin(pi*t)/2, cos(pi*t)/2 | axis: 0, t - 0.5"}, ball(w, 0.5)
    else:
        settings, values = {"Dimension": 3, "Geometry/Model": "ball", "Geometry/Ball/Radius": size}, ball(w, size)
    count = int(dice.integers(1, 25)) if dice.random() < 0.5 else None
    return DefaultRun({**settings, **medium(k, n), **({"Search/Count": count} if count else {})}, count or 10, values)
