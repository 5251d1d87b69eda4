"""Time to a tolerance: against a boundary integral equation, or against the quickest single solve."""
import statistics
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np

from measure import ours

sys.path.append(str(Path(__file__).resolve().parents[1] / "reference"))
import nystrom  # noqa: E402
import problems  # noqa: E402

N = 4 + 4j


def curve(x, y):
    return problems.curve_settings(x, y), lambda size: nystrom.curve(problems.curve_of(x, y), size)


def polygon(vertices):
    return problems.polygon_settings(vertices), lambda size: nystrom.polygon(np.array(vertices), size)


L_SHAPE = [-0.9 - 1.1j, 0.1 - 1.1j, 0.1 - 0.1j, 1.1 - 0.1j, 1.1 + 0.9j, -0.9 + 0.9j]
# Name, settings, the peer's boundary, k, n, count, tolerance, the goal, and the peer's sizes.
# The last size gives the reference values.
ROWS = [
    ("the kite", *curve("cos(t) + 0.65*cos(2*t) - 0.65", "1.5*sin(t)"), 1, N, 10, 1e-10, 4,
     [*range(80, 200, 2), 300]),
    ("r = 1 + 0.3 cos 7t", *curve("(1 + 0.3*cos(7*t))*cos(t)", "(1 + 0.3*cos(7*t))*sin(t)"), 1, N, 10, 1e-9, 4,
     [*range(220, 400, 4), 700]),
    ("disk, k = 20, n = 2+0.05i", {}, curve("cos(t)", "sin(t)")[1], 20, 2 + 0.05j, 40, 1e-8, 4,
     [*range(100, 200, 2), 300]),
    ("ellipse", *curve("1.5*cos(t)", "sin(t)"), 1, N, 201, 1e-8, 4, [*range(240, 400, 4), 600]),
    ("L-shape", {"Geometry/Model": "L-shape"}, polygon(L_SHAPE)[1], 1, N, 7, 1e-9, 0.5, [*range(56, 140, 4), 200]),
    ("regular 32-gon", *polygon(np.exp(2j * np.pi * np.arange(32) / 32)), 1, N, 7, 1e-8, 0.5, [*range(16, 60, 2), 72]),
    ("six-pointed star", *polygon([3 ** (-0.5 * (i % 2)) * np.exp(1j * np.pi * i / 6) for i in range(12)]), 1, N, 7,
     1e-7, 0.5, [*range(44, 100, 4), 130])]


def total(run):
    return run.results["seconds"]["total"]


def error_of(values, exact, count):
    return problems.distances(np.asarray(exact[:count]), np.asarray(values)).max() if len(values) >= count else np.inf


def time_beside_nystrom(folder, repeats, row):
    """Our run, its error, our seconds, the peer's points, and the ratio of the times."""
    _, settings, boundary, k, n, count, tolerance, _, sizes = row

    def peer(size):
        start = time.perf_counter()
        return nystrom.eigenvalues(boundary(size), k, n), time.perf_counter() - start
    exact = peer(sizes[-1])[0]
    size = next(size for size in sizes if error_of(peer(size)[0], exact, count) <= tolerance)
    pairs = []
    for _ in range(repeats):
        time.sleep(0.5)  # the peer's BLAS threads spin on for a while
        pairs.append((ours(folder, {**settings, **problems.medium(k, n), "Search/Count": count,
                                    "Refinement/Tolerance": tolerance}), peer(size)[1]))
    run = pairs[0][0]
    return (run, error_of(run.values, exact, count), statistics.median(total(run) for run, _ in pairs),
            len(boundary(size)[1]), statistics.median(total(run) / seconds for run, seconds in pairs))


def against_nystrom(folder, repeats, rows=ROWS):
    print("\n### To a tolerance, against Nyström's method\n\n"
          "| shape | count | tolerance | our error | cycles | ours, s | the peer's size | ours / peer | bar |\n|"
          + " --- |" * 9)
    are_met, ratios = True, []
    for row in rows:
        name, _, _, _, _, count, tolerance, bar, _ = row
        run, error, seconds, points, ratio = time_beside_nystrom(folder, repeats, row)
        are_met &= error <= tolerance
        ratios.append(ratio)
        print(f"| {name} | {count} | {tolerance:.0e} | {error:.0e} | {len(run.results['cycles'])} | {seconds:.2g} | "
              f"{points} | {ratio:.2g} | {bar} |", flush=True)
    print(f"\nThe median ratio is {statistics.median(ratios):.2g}, and the largest {max(ratios):.2g}.")
    return are_met


def regular_polygons(folder, repeats):
    def row(sides):
        finer_run = 2 * (14 + 200 // sides)
        return (f"{sides} sides", *polygon(np.exp(2j * np.pi * np.arange(sides) / sides)), 1, N, 7, 1e-8, 1,
                [*range(16, finer_run, 2), finer_run])
    return against_nystrom(folder, repeats, [row(sides) for sides in range(3, 41)])


def corrugated(folder, repeats):
    radius = "(2.5 + 0.06*cos(50*t) + 0.003*cos(100*t))"
    settings = {**problems.curve_settings(radius + "*cos(t)", radius + "*sin(t)"), "Medium/Wavenumber": 0,
                "Search/Count": 102, "Refinement/Tolerance": 1e-8}
    runs = [ours(folder, settings) for _ in range(repeats)]
    print(f"\n### A corrugated curve\n\n{runs[0].results['dofs']} unknowns, in "
          f"{statistics.median(map(total, runs)):.2g} s.")
    return True


def against_one_solve(folder, repeats):
    print("\n### To a tolerance, against the quickest single solve that meets it\n\n"
          "| problem | count | tolerance | our error | ours, s | degree, refinements | ours / single |\n|"
          + " --- |" * 7)
    are_met = True
    for name, settings, exact, count, tolerance, levels, degrees in [
            ("disk, k = 50, n = 2+0.05i", problems.medium(50, 2 + 0.05j), problems.disk_values(50, 2 + 0.05j), 40, 1e-8,
             (2, 3), range(10, 21)),
            ("disk, n = 4+4i + 2r²", {"Medium/Refractive index": "4+4i + 2*(x^2 + y^2)"},
             problems.radial_values(1, N, 2), 7, 1e-10, (0, 1, 2), range(3, 12)),
            ("ball", {"Dimension": 3, "Geometry/Model": "ball"}, problems.ball_values(1, N), 9, 1e-8, (0, 1),
             range(3, 9))]:
        def single(level, degree):
            return ours(folder, {**settings, "Search/Count": count, "Discretization/Degree": degree,
                                 "Discretization/Global refinements": level})
        meshes = [(level, next(p for p in degrees if error_of(single(level, p).values, exact, count) <= tolerance))
                  for level in levels]
        level, degree = min(meshes, key=lambda mesh: statistics.median(total(single(*mesh)) for _ in range(repeats)))
        pairs = [(ours(folder, {**settings, "Search/Count": count, "Refinement/Tolerance": tolerance}),
                  single(level, degree)) for _ in range(repeats)]
        error = error_of(pairs[0][0].values, exact, count)
        are_met &= error <= tolerance
        print(f"| {name} | {count} | {tolerance:.0e} | {error:.0e} | "
              f"{statistics.median(total(run) for run, _ in pairs):.2g} | {degree}, {level} | "
              f"{statistics.median(total(run) / total(one) for run, one in pairs):.2g} |", flush=True)
    return are_met


def count_against_region(folder, repeats):
    print("\n### Count, against the region that holds the same values\n\n| problem | count | Count / region |\n|"
          + " --- |" * 3)
    agree = True
    for name, settings, degree, level, count in [
            ("ellipse, degree 16", ROWS[3][1], 16, 0, 201), ("Q1 disk", {}, 1, 7, 7),
            ("disk, k = 20", problems.medium(20, 2 + 0.05j), 14, 1, 40),
            ("ball", {"Dimension": 3, "Geometry/Model": "ball"}, 3, 1, 9),
            ("thin annulus", {"Geometry/Model": "annulus", "Geometry/Annulus/Inner radius": 0.98}, 1, 4, 7)]:
        settings = {**settings, "Discretization/Degree": degree, "Discretization/Global refinements": level}
        values = ours(folder, {**settings, "Search/Count": count}).values
        box = {"Search/Real range": f"{values.real.min() - 1e-3}, {values.real.max() + 0.03}",
               "Search/Imaginary range": f"0, {values.imag.max() + 0.03}"}
        pairs = [(ours(folder, {**settings, "Search/Count": count}), ours(folder, {**settings, **box}))
                 for _ in range(repeats)]
        agree &= error_of(pairs[0][1].values, values, len(values)) < 1e-7
        print(f"| {name} | {count} | {statistics.median(total(a) / total(b) for a, b in pairs):.2g} |", flush=True)
    return agree


def try_random_problem(draw, folder, seed):
    """The error over the tolerance, or None if the run says that it has fallen short."""
    problem = draw(seed)
    folder.mkdir()
    try:
        return problem.verdict(ours(folder, problem.settings).values) / problem.tolerance
    except RuntimeError as failure:
        print(f"seed {seed}: {str(failure).splitlines()[-1]}")
        return None


def random_problems(folder, _repeats, draw=problems.random_problem):
    seeds = range(300)
    with ProcessPoolExecutor() as pool:
        outcomes = list(pool.map(partial(try_random_problem, draw), [folder / str(seed) for seed in seeds], seeds))
    shares = [share for share in outcomes if share is not None]
    print(f"\n### Random problems\n\n{len(shares)} of {len(seeds)} have status 0. Their errors are at most "
          f"{max(shares):.2g} of the tolerance.")
    return max(shares) <= 1 and len(shares) >= 0.95 * len(seeds)


def random_elastic_problems(folder, repeats):
    return random_problems(folder, repeats, problems.random_elastic_problem)
