"""Seeded problems that are built to make a run lose an eigenvalue."""
import itertools
from dataclasses import dataclass, field

import numpy as np
from scipy.optimize import linear_sum_assignment

import hard_spectra as spectra
from problems import curve_settings, medium, polygon_settings, rod_settings
from round_domains import HALF_DISK

SOLID_TOLERANCE = 1e-3


@dataclass
class Body:
    settings: dict
    # By falling real part. The last may be a mere bound of all further ones.
    values: np.ndarray
    files: dict = field(default_factory=dict)
    # The value to ask for, if one is of special interest.
    target: float | None = None
    # The finest relative tolerance that the reference can check, or that rounding allows, and the widest that parts
    # the values.
    tolerances: tuple = (1e-6, 1e-3)


@dataclass
class HardProblem:
    settings: dict
    # All that the search asks for, and how far each may be off.
    values: np.ndarray
    relative_tolerance: float
    files: dict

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


def solid(name, content, settings, values, target=None):
    settings = {"Dimension": 3, "Geometry/Model": "mesh file", "Geometry/Mesh file/File name": name, **settings}
    return Body(settings, values, {name: content}, target, (SOLID_TOLERANCE, SOLID_TOLERANCE))


def script(shape):
    return "solid.geo", f'SetFactory("OpenCASCADE"); {shape};\n'


def box_file(dice, sides):
    """As a CAD model, whose top is the boundary part 6, or as STL with the parts `top` and `wall`."""
    if dice.random() < 0.5:
        return script(f"Box(1) = {{0, 0, 0, {sides[0]}, {sides[1]}, {sides[2]}}}")
    lines = []
    for part, (axis, end) in enumerate(itertools.product(range(3), range(2)), 1):
        square = [np.roll([end, a, b], axis) * sides for a, b in ((0, 0), (1, 0), (1, 1), (0, 1))][::2 * end - 1]
        lines.append(f"solid {'top' if part == 6 else 'wall'}")
        for triangle in square[:3], [*square[2:], square[0]]:
            lines += ["facet normal 0 0 0", "outer loop", *("vertex {} {} {}".format(*point) for point in triangle),
                      "endloop", "endfacet"]
        lines.append("endsolid")
    return "solid.stl", "\n".join(lines)


def skin(dice, least=100, indices=(-1, 1j, -1 + 1j)):
    """A medium with k sqrt(|n|) up to 1e4, and the rate at which its fields fade."""
    n = complex(dice.choice(indices))
    k = least * (1e4 / least) ** dice.random() / abs(n) ** 0.5
    return medium(k, n), k * np.sqrt(-n)


def polygon(dice):
    """Each corner has u = exp(-rate s) along its bisector. Further values begin at twice its half angle."""
    settings, rate = skin(dice)
    corners = int(dice.integers(3, 8))
    half_angle = np.pi / 2 - np.pi / corners
    return Body({**polygon_settings(np.exp(2j * np.pi * np.arange(corners) / corners)), **settings},
                -rate * np.sin([half_angle] * corners + [min(2 * half_angle, np.pi / 2)]))


def beach(dice):
    settings, rate = skin(dice)
    slope = dice.uniform(0.05, 0.35)
    return Body({**polygon_settings([0, 1 - 1j * np.tan(slope), 1]), "Boundary/Neumann": "1, 2", **settings},
                spectra.beach(rate, slope))


def cone(dice):
    """Its tip has u = exp(-rate z), and the next values lie beyond 1.4 times its half angle."""
    is_solid = dice.random() < 0.25
    settings, rate = skin(dice)
    half_angle = dice.uniform(0.3, 0.6)
    values = -rate * np.sin([half_angle, 1.4 * half_angle])
    if is_solid:
        shape = script(f"Cone(1) = {{0, 0, 1, 0, 0, -1, {np.tan(half_angle)}, 0}}")
        return solid(*shape, {**settings, "Boundary/Neumann": "2"}, values)
    return Body({**polygon_settings([0, np.tan(half_angle) + 1j, 1j]), "Geometry/Revolved": "true",
                 "Boundary/Neumann": "2", **settings}, values)


def box(dice):
    settings, rate = skin(dice, 5, [-1])
    length = round(100 ** dice.random() ** 2, 2)
    if dice.random() < 0.5:
        return Body({**polygon_settings([0, length, length + 1j, 1j]), **settings},
                    spectra.box(rate.real, (length, 1), 30))
    sides = (length, round(dice.uniform(1, 1.5), 2), 1)
    return solid(*box_file(dice, sides), settings, spectra.box(rate.real, sides, 30))


def ellipse(dice):
    settings, rate = skin(dice, 300)
    minor = round(dice.uniform(0.4, 0.8), 2)
    values = spectra.ellipse(rate, minor, 9)
    tolerance = (values[0] - values[2]).real / abs(rate) / 20
    return Body({**curve_settings("cos(t)", f"{minor}*sin(t)"), **settings}, values, tolerances=(tolerance, tolerance))


def thin_plane_body(dice):
    ratio = 10 ** dice.uniform(1.5, 4)
    if dice.random() < 0.5:
        return Body({"Geometry/Model": "rectangle", "Geometry/Rectangle/Size": f"{ratio}, 1", **medium(0, 1),
                     "Boundary/Neumann": "left, right, bottom"}, spectra.thin_channel(ratio, 1, 300))
    return Body({"Geometry/Model": "annulus", "Geometry/Annulus/Inner radius": 1 - 1 / ratio, **medium(0, 1),
                 "Boundary/Neumann": "inner"}, spectra.thin_ring(1 - 1 / ratio, 150))


def bar_or_pan(dice):
    ratio = round(10 ** dice.uniform(1.5, 4), 1)
    sides = (ratio, dice.choice([1, round(0.71 * ratio, 1)]), 1)
    name, content = box_file(dice, sides)
    walls = "wall" if name.endswith("stl") else "1, 2, 3, 4, 5"
    return solid(name, content, {**medium(0, 1), "Boundary/Neumann": walls}, spectra.pan(sides, 1, 25))


def peak_of_index(dice):
    kind = dice.choice(["disk", "circle", "revolved", "solid"], p=[0.3, 0.3, 0.25, 0.15])
    dimension = 2 if kind in ("disk", "circle") else 3
    k, width = dice.uniform(0.5, 2), 10 ** dice.uniform(-2 if kind == "solid" else -4, -1)
    height = dice.uniform(0.1, 6) / (k * width) ** 2
    by_order = [spectra.peak_of_index(m, dimension, k, height, width) for m in range(12 if dimension == 2 else 4)]
    centre = round(dice.uniform(-1, 1), 2) if kind == "circle" else 0
    settings = {"Medium/Wavenumber": k, "Medium/Refractive index":
                f"1 + {height}*exp(-((x - {centre})^2 + y^2{' + z^2' * (kind == 'solid')})/{width}^2)"}
    values = spectra.with_copies(by_order, dimension)
    if kind == "solid":
        return solid(*script("Sphere(1) = {0, 0, 0, 1}"), settings, values, by_order[0])
    shape = {"disk": {}, "circle": curve_settings(f"{centre} + cos(t)", "sin(t)"),
             "revolved": HALF_DISK}[kind]
    return Body({**shape, **settings}, values, target=by_order[0])


def peak_of_weight(dice):
    width, angle = 10 ** dice.uniform(-3, -1), dice.uniform(0, 2 * np.pi)
    height = 10 ** dice.uniform(-0.5, 1.5) / width
    weight = f"1 + {height}*exp(-((x - cos({angle}))^2 + (y - sin({angle}))^2)/{width}^2)"
    return Body({**medium(0, 1), "Boundary/Weight": weight}, spectra.peak_of_weight(height, width, 16))


def resonant_core(dice):
    """k is tuned so that a whispering-gallery mode of the core puts an eigenvalue far from its usual place."""
    while True:
        order, radius, index = int(dice.integers(2, 13)), round(dice.uniform(0.3, 0.7), 2), int(dice.integers(4, 26))
        k = spectra.wavenumber_for(dice.uniform(-order - 8, 3), order, radius, index)
        value = spectra.core(order, k, radius, index)
        # What the last two digits of k do to the value.
        rounding = abs(spectra.core(order, k * (1 + 2e-14), radius, index) / value - 1)
        if rounding < 1e-4:
            break
    orders = range(int(k * radius * index ** 0.5) + 25)
    values = spectra.with_copies([spectra.core(m, k, radius, index) for m in orders], 2)
    shape = {"Geometry/Disk/Core radius": radius, "Medium/Materials": f"core: {index}"} if dice.random() < 0.5 else {
        **curve_settings("cos(t)", "sin(t)"), **rod_settings([(0j, radius, index)])}
    return Body({**shape, **medium(k, 1)}, values, target=value, tolerances=(max(1e-6, 3 * rounding), 1e-3))


FAMILIES = (polygon, beach, cone, box, ellipse, thin_plane_body, bar_or_pan, peak_of_index, peak_of_weight,
            resonant_core)


def random_search(dice, body, tolerance):
    """A count, a narrow range around some values, or an empty range beside them; and what that asks for.

    Every end keeps three tolerances from every value.
    """
    parts, margins = body.values.real, 3 * tolerance * abs(body.values)
    ends = [i for i in range(1, len(parts)) if parts[i - 1] - parts[i] > 2.5 * max(margins[i - 1], margins[i])]
    place = dice.integers(len(ends))
    if body.target is not None:
        place = min(np.searchsorted(-parts[ends], -body.target, "right"), len(ends) - 1)
    kind = dice.integers(3)
    if kind == 0:
        count = ends[place if body.target is not None else place % 8]
        return {"Search/Count": count}, body.values[:count]
    begin, end = [0, *ends][place], ends[place]
    above = parts[begin - 1] - margins[begin - 1] if begin else parts[0] + (parts[end - 1] - parts[end])
    right = parts[begin] + margins[begin], above
    left = parts[end - 1] - margins[end], parts[end] + margins[end]
    if kind == 1:
        bounds = [np.interp(dice.uniform(0.02, 0.5), [0, 1], gap) for gap in (left, right)]
    else:
        bounds = np.interp(dice.uniform([0.05, 0.55], [0.45, 0.95]), [0, 1], (left, right)[dice.integers(2)])
    ranges = {"Search/Real range": "{}, {}".format(*sorted(map(float, bounds))),
              "Search/Imaginary range": f"0, {2 * body.values.imag.max().round(6)}"}
    return ranges, body.values[begin:end] if kind == 1 else []


def hard_problem(seed):
    dice = np.random.default_rng(seed)
    body = FAMILIES[seed % len(FAMILIES)](dice)
    tolerance = float(f"{np.exp(dice.uniform(*np.log(body.tolerances))):.1e}")
    search, wanted = random_search(dice, body, tolerance)
    return HardProblem({**body.settings, **search, "Refinement/Relative tolerance": tolerance},
                       np.array(wanted, complex), tolerance, body.files)
