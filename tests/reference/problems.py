"""Problems whose eigenvalues are known from a formula or from a solver that shares nothing with ours."""
from dataclasses import dataclass

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.special import ive, jv

import cylinders
import nystrom
import vector_exact


def descending(values):
    values = np.asarray(values, complex)
    return values[np.argsort(-values.real, kind="stable")]


def bessel_quotient(order, w):
    """-w J'(w) / J(w), by the continued fraction where J would underflow."""
    if abs(jv(order, w)) > 1e-200 and order < abs(w) + 5:
        return w * jv(order + 1, w) / jv(order, w) - order
    tail = 0
    for step in range(200, 0, -1):
        tail = w * w / (2 * (order + step) - tail)
    return tail - order


def sector_values(angle, k, n, count=150):
    """Steklov on the unit arc and Neumann on the radii."""
    return descending([bessel_quotient(m * np.pi / angle, k * np.sqrt(complex(n))) for m in range(count)])


def disk_values(k, n, orders=250):
    return descending([bessel_quotient(abs(m), k * np.sqrt(complex(n))) for m in range(-orders, orders + 1)])


def ball_values(k, n, orders=20):
    return descending([bessel_quotient(m + 0.5, k * np.sqrt(complex(n))) + 0.5
                       for m in range(orders) for _ in range(2 * m + 1)])


def skin_values(dimension, k, n, orders=60):
    """Of the unit disk or ball, where Bessel's functions themselves would overflow."""
    rate, half = k * np.sqrt(-complex(n)), dimension / 2 - 1
    return descending([-m - rate * ive(m + half + 1, rate) / ive(m + half, rate)
                       for m in range(orders) for _ in range(2 * m + 1 if half else min(m + 1, 2))])


def radial_values(k, centre, slope, orders=60):
    """The disk with n = centre + slope r^2, by the power series r^m (1 + c1 r^2 + ...)."""
    values = []
    for m in map(abs, range(-orders, orders + 1)):
        c = [0, 1]
        for j in range(1, 80):
            c.append(-k * k * (centre * c[-1] + slope * c[-2]) / (4 * j * (j + m)))
        values.append(-sum((m + 2 * j) * term for j, term in enumerate(c[1:])) / sum(c))
    return descending(values)


def elastic_disk_values(k, n, lame, shear, radius, modes=50):
    if k == 0:
        m = np.arange(modes)
        pairs = [*(2 * shear * m), *(2 * shear * (m + 2) * (lame + shear) / (lame + 3 * shear))]
        return descending(-np.array([0, 2 * (lame + shear), *pairs, *pairs]) / radius)
    # At high orders the Bessel functions of the two waves differ by hundreds of digits.
    with vector_exact.mp.workdps(400):
        return descending(vector_exact.elastic_disk(k, n, lame, shear, radius, modes))


def number(z):
    z = complex(z)
    return f"{z.real}; {z.imag}"


def medium(k, n):
    return {"Medium/Wavenumber": repr(float(k)), "Medium/Refractive index": number(n)}


def elastic(lame, shear):
    return {"Equation/Model": "elasticity", "Equation/Elasticity/Lame modulus": number(lame),
            "Equation/Elasticity/Shear modulus": number(shear)}


def polygon_settings(vertices):
    return {"Geometry/Model": "polygon",
            "Geometry/Polygon/Vertices": "; ".join(f"{z.real}, {z.imag}" for z in map(complex, vertices))}


def curve_settings(x, y):
    return {"Geometry/Model": "curve", "Geometry/Curve/x": x, "Geometry/Curve/y": y}


def curve_of(x, y):
    """The same formulas, for NumPy."""
    def point(t):
        words = {"t": t, "cos": np.cos, "sin": np.sin, "exp": np.exp}
        return eval(x.replace("^", "**"), words) + 1j * eval(y.replace("^", "**"), words)
    return point


def sector_settings(angle):
    return {"Geometry/Model": "outline", "Boundary/Neumann": "radius", "Geometry/Outline/Pieces":
            f"radius: t, 0 | arc: cos({angle}*t), sin({angle}*t) | "
            f"radius: (1-t)*cos({angle}), (1-t)*sin({angle})"}


def rod_settings(rods):
    """For rods (centre, radius, n)."""
    return {"Geometry/Inclusions": " | ".join(f"rod {i}: circle({c.real}, {c.imag}, {r})"
                                              for i, (c, r, _) in enumerate(rods)),
            "Medium/Materials": " | ".join(f"rod {i}: {number(n)}" for i, (_, _, n) in enumerate(rods))}


def distances(found, expected):
    """For each found value, the distance from its partner among at least as many expected ones."""
    gaps = np.abs(np.subtract.outer(found, expected))
    return gaps[linear_sum_assignment(gaps)]


def settled(coarse, fine):
    """The finer solve's values, and how far the coarser one's are. Those that only one has are artefacts."""
    fine = descending(fine)
    doubts = np.abs(np.subtract.outer(fine, coarse)).min(axis=1)
    is_true = doubts < 1e-3 * np.maximum(1, abs(fine))
    return fine[is_true], doubts[is_true]


def random_curve(dice, k, n):
    orders = dice.choice(np.arange(2, 8), 2, replace=False)
    radius = "(1" + "".join(f" + {dice.uniform(0, 0.7 / (m + 1)):.3f}*cos({m}*t + {dice.uniform(0, 6):.2f})"
                            for m in orders) + ")"
    x, y = f"{dice.uniform(0.7, 1.3):.2f}*{radius}*cos(t)", f"{radius}*sin(t)"
    size = 2 * int(110 + 4 * k * abs(n) ** 0.5)
    return curve_settings(x, y), *settled(*(nystrom.eigenvalues(nystrom.curve(curve_of(x, y), points), k, n)
                                            for points in (size, size + 80)))


def random_polygon(dice, k, n):
    count = dice.integers(3, 8)
    vertices = np.round(dice.uniform(0.45, 1, count)
                        * np.exp(2j * np.pi * (np.arange(count) + dice.uniform(-0.22, 0.22, count)) / count), 3)
    size = 2 * int(40 + 5 * k * abs(n) ** 0.5 / count)
    return polygon_settings(vertices), *settled(*(nystrom.eigenvalues(nystrom.polygon(vertices, points), k, n)
                                                  for points in (size, size + 30)))


def random_sector(dice, k, n):
    angle = np.pi * dice.uniform(0.08, 1.95)
    values = sector_values(angle, k, n)
    return sector_settings(angle), values, 1e-14 * (1 + abs(values) ** 2)


def random_rods(dice, k, n):
    rods = []
    while len(rods) < 1 + int(k * 1e3) % 3:
        radius = round(float(np.exp(dice.uniform(np.log(0.02), np.log(0.3)))), 3)
        centre = complex(np.round(dice.uniform(0, 0.75 - radius) * np.exp(1j * dice.uniform(0, 7)), 3))
        if all(abs(centre - other) > 1.5 * (radius + size) for other, size, _ in rods):
            rods.append((centre, radius, complex(dice.uniform(0.5, 6), dice.choice([0, dice.uniform(0, 3)]))))

    def solve(modes, local):
        orders = np.arange(-modes, modes + 1)
        t = cylinders.t_matrix(k, rods, orders, n, local)
        return cylinders.eigenvalues_of(t, k * np.sqrt(complex(n)), 1, orders)
    modes = 45 + int(k * abs(n) ** 0.5)
    return rod_settings(rods), *settled(solve(modes, 18), solve(modes + 8, 23))


@dataclass
class RandomProblem:
    settings: dict
    tolerance: float
    # By falling real part, and well beyond those that are wanted.
    values: np.ndarray
    doubts: np.ndarray
    is_wanted: np.ndarray

    def verdict(self, found):
        """The largest error, or infinity if a wanted eigenvalue is missing or another is listed."""
        gaps = np.abs(np.subtract.outer(found, self.values))
        rows, columns = linear_sum_assignment(gaps)
        if set(columns) != set(np.flatnonzero(self.is_wanted)) or len(rows) < len(found):
            return np.inf
        return gaps[rows, columns].max(initial=0)


FAMILIES = (random_polygon, random_curve, random_sector, random_rods)


def random_problem(seed):
    dice = np.random.default_rng(seed)
    k = float(np.exp(dice.uniform(np.log(0.3), np.log(15))) if dice.random() < 0.6 else dice.uniform(5, 15))
    # The integral equation loses digits like exp(Im k sqrt(n) times the diameter).
    n = complex(dice.uniform(0.5, 4), dice.choice([0, dice.uniform(0, min(4, 4 / k))], p=[0.3, 0.7]))
    settings, values, doubts = FAMILIES[seed % len(FAMILIES)](dice, k, n)
    return with_random_search(dice, {**settings, **medium(k, n)}, values, doubts)


def random_elastic_problem(seed):
    """A disk, from auxetic to nearly incompressible, on its own mesh or on that of a curve."""
    dice = np.random.default_rng(seed)
    shear = 10 ** dice.uniform(-0.5, 1) * (1 - 1j * dice.choice([0, dice.uniform(0, 0.3)]))
    lame = shear.real * dice.choice([dice.uniform(-0.8, 3), 10 ** dice.uniform(0, 6)])
    k = float(dice.choice([0, dice.uniform(0.3, 2), dice.uniform(2, 8)]))
    n = complex(dice.uniform(0.5, 3), dice.choice([0, dice.uniform(0, 2)]))
    radius = round(dice.uniform(0.5, 1.5), 2)
    values = elastic_disk_values(k, n, lame, shear, radius)
    shape = {"Geometry/Disk/Radius": radius} if seed % 3 else curve_settings(f"{radius}*cos(t)", f"{radius}*sin(t)")
    # Rounding grows with the stiffer modulus.
    doubts = 1e-13 * (abs(lame) + abs(shear)) * (1 + abs(values / shear) ** 2)
    return with_random_search(dice, {**shape, **medium(k, n), **elastic(lame, shear)}, values, doubts)


def with_random_search(dice, settings, values, doubts):
    # The list ends in a gap, so that no tolerance leaves its last member in doubt.
    ends = [i for i in range(1, 25) if values[i - 1].real - values[i].real > 0.02]
    end = int(dice.choice(ends))
    is_wanted = np.arange(len(values)) < end
    search = {"Search/Count": end}
    if dice.random() < 0.4:
        begin = int(dice.choice([0, *(i for i in ends if i < end)]))
        is_wanted[:begin] = False
        right = values[0].real + 1 if begin == 0 else values[begin - 1:begin + 1].real.mean()
        search = {"Search/Real range": f"{float(values[end - 1:end + 1].real.mean())}, {float(right)}",
                  "Search/Imaginary range": f"0, {float(values[is_wanted].imag.max()) + 1}"}
    # No tolerance is finer than the reference can check.
    tolerance = float(f"{max(10 ** -dice.uniform(3, 11), 5 * doubts[is_wanted].max()):.1e}")
    return RandomProblem({**settings, **search, "Refinement/Tolerance": tolerance}, tolerance, values, doubts,
                         is_wanted)
