"""Seeded solids of revolution as STEP files, and their Steklov eigenvalues for k = 0 from their sections."""
import os
from contextlib import contextmanager

import gmsh
import numpy as np

import simplices

# A section is a list of corners (r, z, the radius to which it is rounded), and a list of round holes (r, z, radius).


def cone(u):
    radius, height = u(0.5, 1.2), u(0.6, 2.5)
    top = [(0, height, 0)] if u(0, 1) < 0.6 else [(radius * u(0.2, 0.8), height, 0), (0, height, 0)]
    return [(0, -u(0.3, 1) * (u(0, 1) < 0.3), 0), (radius, 0, 0), *top], []


def shaft(u):
    """With a shoulder."""
    thin, step, length = u(0.35, 0.65), u(0.5, 1.2), u(1.8, 3)
    return [(0, 0, 0), (1, 0, u(0.08, 0.3)), (1, step, 0), (thin, step, u(0.1, 0.25)),
            (thin, length, u(0.08, 0.25) * (u(0, 1) < 0.5)), (0, length, 0)], []


def groove(u):
    """One in five has sharp re-entrant edges."""
    length, width, floor = u(1.5, 2.5), u(0.3, 0.5), u(0.55, 0.75)
    start, rounding = u(0.3, length - 0.8), u(0.25, 0.45) * width * (u(0, 1) < 0.8)
    return [(0, 0, 0), (1, 0, 0), (1, start, 0), (floor, start, rounding), (floor, start + width, rounding),
            (1, start + width, 0), (1, length, 0), (0, length, 0)], []


def thin_wall(u):
    """A tube, a funnel or a cup."""
    wall, length, kind = u(0.04, 0.15), u(0.8, 3), u(0, 1)
    if kind < 0.7:
        top = 1 if kind < 0.35 else u(0.5, 0.9)
        return [(1 - wall, 0, 0), (1, 0, 0), (top, length, 0), (top - wall, length, 0)], []
    bend = u(0.2, 0.5)
    return [(0, 0, 0), (1, 0, bend + wall), (1, length, 0), (1 - wall, length, 0), (1 - wall, wall, bend),
            (0, wall, 0)], []


def cavity(u):
    """A ball or a ring is missing."""
    length = u(1.6, 2.5)
    hole = (0, length / 2 + u(-0.1, 0.1), u(0.25, 0.6)) if u(0, 1) < 0.6 else (0.55, u(0.6, 1), u(0.15, 0.3))
    return [(0, 0, 0), (1, 0, u(0.1, 0.4) * (u(0, 1) < 0.5)), (1, length, 0), (0, length, 0)], [hole]


KINDS = [cone, shaft, groove, thin_wall, cavity]


def draw_section(corners, holes, scale):
    occ = gmsh.model.occ
    places = [scale * complex(r, z) for r, z, _ in corners]

    def point(z):
        return occ.addPoint(z.real, z.imag, 0)
    curves, ends = [], []
    for before, here, after, (*_, radius) in zip(np.roll(places, 1), places, np.roll(places, -1), corners):
        back, on = ((other - here) / abs(other - here) for other in (before, after))
        if radius == 0:
            ends.append([point(here)] * 2)
            continue
        cut = scale * radius / np.tan(abs(np.angle(on / back)) / 2)
        centre = point(here + (back + on) / abs(back + on) * np.hypot(cut, scale * radius))
        ends.append([point(here + cut * back), point(here + cut * on)])
        curves.append((2 * len(ends), occ.addCircleArc(ends[-1][0], centre, ends[-1][1])))
        occ.remove([(0, centre)])
    curves += [(2 * i + 3, occ.addLine(own[1], ends[(i + 1) % len(ends)][0])) for i, own in enumerate(ends)]
    section = [(2, occ.addPlaneSurface([occ.addCurveLoop([curve for _, curve in sorted(curves)])]))]
    for r, z, radius in scale * np.array(holes):
        disk = occ.addPlaneSurface([occ.addCurveLoop([occ.addCircle(r, z, 0, radius)])])
        section, _ = occ.cut(section, [(2, disk)])
    occ.synchronize()
    return section


@contextmanager
def quiet():
    """OpenCASCADE prints as it writes."""
    kept = os.dup(1)
    with open(os.devnull, "w") as nowhere:
        os.dup2(nowhere.fileno(), 1)
    try:
        yield
    finally:
        os.dup2(kept, 1)
        os.close(kept)


class TurnedPart:
    def __init__(self, seed, folder):
        random = np.random.default_rng(seed)
        kind = KINDS[seed % len(KINDS)]
        self.kind, self.scale = kind.__name__, 10 ** random.uniform(-1, 2)
        self.count, self.tolerance = int(random.integers(3, 9)), 10 ** random.uniform(-6, -2) / self.scale
        self.step, self.section = folder / f"part-{seed}.step", folder / f"section-{seed}.brep"
        outline = kind(random.uniform)
        with simplices.session():
            draw_section(*outline, 1)
            gmsh.write(str(self.section))
            gmsh.clear()
            occ = gmsh.model.occ
            section = draw_section(*outline, self.scale)
            solid = [made for made in occ.revolve(section, 0, 0, 0, 0, 1, 0, 2 * np.pi) if made[0] == 3]
            occ.remove(section, recursive=True)
            occ.rotate(solid, *(self.scale * random.normal(size=3)), *random.normal(size=3), random.uniform(0, 6))
            occ.synchronize()
            with quiet():
                gmsh.write(str(self.step))

    def settings(self):
        return {"Dimension": 3, "Geometry/Model": "mesh file", "Geometry/Mesh file/File name": self.step,
                "Medium/Wavenumber": 0, "Search/Count": self.count, "Refinement/Tolerance": self.tolerance}

    def values(self, count):
        """Good to about 1e-9 over the scale."""
        return np.real(simplices.revolved(self.section, 0.1, 6, 0, 1, 0.1, count, least=1e-4)) / self.scale
