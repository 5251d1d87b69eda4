"""Seeded problems whose first meshes lack eigenfunctions: corners behind a skin, and waves along thin bodies."""
import itertools
from dataclasses import dataclass, field

import numpy as np
from scipy.optimize import linear_sum_assignment

from problems import descending, medium, polygon_settings


def wedge_values(rate, half_angle):
    """Of a wedge with Steklov sides, or its half with a Neumann one: the lowest, and the edge of all others.

    With u = exp(-rate s) along the bisector, sigma = rate sin(half angle). The even functions go on with the odd
    multiples of that angle (Ursell), and a whole wedge has odd ones between them, so only the first is returned.
    """
    return -rate * np.sin(half_angle), -abs(rate) * np.sin(min(2 * half_angle, np.pi / 2))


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


@dataclass
class HardProblem:
    settings: dict
    # All that the search asks for, and how far each may be off.
    values: np.ndarray
    relative_tolerance: float
    files: dict = field(default_factory=dict)

    def fault(self, results):
        """What is wrong with the results of a run that has ended with status 0, or None."""
        found = np.array([complex(row["re"], row["im"]) for row in results["eigenvalues"]
                          for _ in range(row["multiplicity"])])
        if len(found) != len(self.values):
            return f"{len(found)} values for {len(self.values)}"
        gaps = np.abs(np.subtract.outer(self.values, found))
        allowed = self.relative_tolerance * np.where(self.values == 0, results["scale"], abs(self.values))
        excess = (gaps[linear_sum_assignment(gaps)] / allowed).max(initial=0)
        return f"an error is {excess:.2g} times the tolerance" if excess > 1 else None


def real_range(low, high):
    return {"Search/Real range": f"{float(low)}, {float(high)}"}


def random_corners(dice):
    """A regular polygon or a cone, so large against the skin that its corners do not feel each other."""
    size = 10 ** dice.uniform(2, 4)
    n = dice.choice([-1, 1j, -1 + 1j])
    rate = size * np.sqrt(-complex(n))
    if dice.random() < 0.6:
        copies = int(dice.integers(3, 8))
        shape = polygon_settings(np.exp(2j * np.pi * np.arange(copies) / copies))
        half_angle = np.pi / 2 - np.pi / copies
        first, others = wedge_values(rate, half_angle)
    else:
        copies, half_angle = 1, dice.uniform(0.3, 0.6)
        shape = {**polygon_settings([0, np.tan(half_angle) + 1j, 1j]), "Geometry/Revolved": "true",
                 "Boundary/Neumann": "2"}
        first, others = -rate * np.sin(half_angle), -abs(rate) * np.sin(1.4 * half_angle)
    gap = first.real - others * rate.real / abs(rate)
    search, values = [({"Search/Count": 1}, [first] * copies),
                      (real_range(first.real - gap / 5, first.real + gap / 5), [first] * copies),
                      (real_range(0.97 * first.real, 0), [])][dice.integers(3)]
    return {**shape, **medium(size, n), **search}, values, {}


def random_thin_body(dice):
    ratio = 10 ** dice.uniform(1.5, 4)
    kind, files = dice.integers(4), {}
    if kind == 0:
        shape, values = {"Geometry/Model": "rectangle", "Geometry/Rectangle/Size": f"{ratio}, 1",
                         "Boundary/Neumann": "left, right, bottom"}, thin_channel(ratio, 1, 300)
    elif kind == 1:
        shape, values = {"Geometry/Model": "annulus", "Geometry/Annulus/Inner radius": 1 - 1 / ratio,
                         "Boundary/Neumann": "inner"}, thin_ring(1 - 1 / ratio, 150)
    else:
        sides = (ratio, 1) if kind == 2 else (ratio, 0.71 * ratio)
        files = {"box.geo": f'SetFactory("OpenCASCADE"); Box(1) = {{0, 0, 0, {sides[0]}, {sides[1]}, 1}};\n'}
        shape = {"Dimension": 3, "Geometry/Model": "mesh file", "Geometry/Mesh file/File name": "box.geo",
                 "Boundary/Neumann": "1, 2, 3, 4, 5"}
        values = pan(sides, 1, 25)
    parts = values.real
    ends = [i for i in range(2, len(parts) - 2) if parts[i - 1] - parts[i] > 0.005 * abs(parts[i])]
    begin, end = ends[(place := dice.integers(len(ends) - 1))], ends[place + 1]
    middle, gap = (parts[end - 1] + parts[end]) / 2, parts[end - 1] - parts[end]
    search, wanted = [({"Search/Count": ends[place % 8]}, values[:ends[place % 8]]),
                      (real_range(middle, (parts[begin - 1] + parts[begin]) / 2), values[begin:end]),
                      (real_range(middle - gap / 10, middle + gap / 10), [])][dice.integers(3)]
    return {**shape, **medium(0, 1), **search}, wanted, files


def hard_problem(seed):
    dice = np.random.default_rng(seed)
    settings, values, files = (random_corners, random_thin_body)[seed % 2](dice)
    tolerance = 1e-3 if files else float(f"{10 ** -dice.uniform(3, 6):.1e}")
    return HardProblem({**settings, "Refinement/Relative tolerance": tolerance}, np.array(values, complex), tolerance,
                       files)
