"""Edges and thin layers, to a tolerance."""
import statistics
import sys
from pathlib import Path

import numpy as np

from digits import error_of
from measure import ours

sys.path.append(str(Path(__file__).resolve().parents[1] / "reference"))
import bricks  # noqa: E402
import problems  # noqa: E402
from prisms import Prism  # noqa: E402


def model(path):
    return {"Dimension": 3, "Geometry/Model": "mesh file", "Geometry/Mesh file/File name": path}


def seconds(run):
    return run.results["seconds"]["total"]


def estimate(run):
    return max(row["error_estimate"] for row in run.results["eigenvalues"])


def edges(folder, repeats):
    print("\n### Edges and skins\n\n| problem | tolerance | unknowns | error | estimate | seconds | peak, GB | "
          "over the reference run |\n|" + " --- |" * 8)
    prism = {"Boundary/Neumann": "caps", "Search/Count": 6}
    cubes = {**model(bricks.l_prism(folder / "cubes.msh")), **prism}
    script = folder / "prism.geo"
    script.write_text(bricks.L_PRISM)
    by_hand = {**cubes, **model(bricks.l_prism(folder / "graded.msh", 6)), "Discretization/Degree": 5,
               "Discretization/Global refinements": 0}
    of_plane = ours(folder, {"Geometry/Model": "L-shape", "Search/Count": 8, "Refinement/Tolerance": 1e-11}).values

    def skin(dimension, k, n, count):
        return {"Dimension": dimension, "Geometry/Model": "disk" if dimension == 2 else "ball", "Search/Count": count,
                **problems.medium(k, n), "Refinement/Tolerance": 1e-6}
    are_met = True
    for name, settings, tolerance, exact, reference_run in [
            ("L-prism, three cubes", cubes, 1e-6, of_plane, by_hand),
            ("the same", cubes, 1e-8, of_plane, by_hand),
            ("L-prism, script", {**model(script), **prism}, 1e-6, of_plane, by_hand),
            ("Maxwell, metal caps", {**cubes, "Equation/Model": "Maxwell", "Boundary/Neumann": "",
                                     "Boundary/Dirichlet": "caps"}, 1e-6, of_plane, by_hand),
            ("Fichera's corner", {**model(bricks.fichera(folder / "corner.msh")), "Search/Count": 6}, 1e-6, None, None),
            ("disk, k = 1000, n = −1", skin(2, 1000, -1, 11), 1e-6, problems.skin_values(2, 1000, -1),
             skin(2, 10, -1, 11)),
            ("disk, n = 1 + 1e5i", skin(2, 1, 1 + 1e5j, 11), 1e-6, problems.skin_values(2, 1, 1 + 1e5j),
             skin(2, 10, -1, 11)),
            ("ball, k = 100, n = −1", skin(3, 100, -1, 9), 1e-6, problems.skin_values(3, 100, -1), skin(3, 10, -1, 9))]:
        pairs = [(ours(folder, {**settings, "Refinement/Tolerance": tolerance}),
                  seconds(ours(folder, reference_run)) if reference_run else np.nan) for _ in range(repeats)]
        run = pairs[0][0]
        error = np.nan if exact is None else error_of(run.values, exact, settings["Search/Count"])
        are_met &= not error > tolerance
        print(f"| {name} | {tolerance:.0e} | {run.results['dofs']} | {error:.0e} | {estimate(run):.0e} | "
              f"{statistics.median(seconds(run) for run, _ in pairs):.2g} | {run.gigabytes:.2f} | "
              f"{np.median([seconds(run) / other for run, other in pairs]):.2g} |", flush=True)
    return are_met


def cubes(folder, _repeats):
    print("\n### Cubes\n\n| problem | tolerance | unknowns | estimate | seconds | peak, GB | "
          "the finer run's unknowns | its estimate | distance from it |\n|" + " --- |" * 9)
    cube = {"Dimension": 3, "Geometry/Model": "cube"}
    are_met = True
    for name, settings, tolerance, finer in [
            ("Maxwell", {**cube, "Equation/Model": "Maxwell", "Search/Count": 11}, 1e-7,
             {"Discretization/Degree": 8}),
            ("clamped", {**cube, "Equation/Model": "elasticity", "Boundary/Dirichlet": "bottom", "Search/Count": 6},
             1e-5, {"Discretization/Degree": 6})]:
        settings = {**settings, "Refinement/Tolerance": tolerance}
        run = ours(folder, settings)
        finer_run = ours(folder, {**settings, "Refinement/Maximum unknowns": 10**6, **finer})
        distance = problems.distances(run.values, finer_run.values).max()
        are_met &= distance < tolerance
        print(f"| {name} | {tolerance:.0e} | {run.results['dofs']} | {estimate(run):.0e} | {seconds(run):.0f} | "
              f"{run.gigabytes:.1f} | {finer_run.results['dofs']} | {estimate(finer_run):.0e} | {distance:.0e} |",
              flush=True)
    return are_met


def random_prisms(folder, _repeats, seeds=range(100, 200)):
    print("\n### Seeded prisms\n\n| seed | tolerance | unknowns | error / tolerance | estimate / error | seconds |\n|"
          + " --- |" * 6)
    shares, caution, times = [], [], []
    for seed in seeds:
        prism = Prism(seed, folder)
        exact = prism.values(lambda settings: ours(folder, settings).values)
        try:
            run = ours(folder, prism.settings())
        except RuntimeError as failure:
            print(f"| {seed} |", *(line for line in str(failure).splitlines() if line.startswith(("warning", "error"))),
                  flush=True)
            continue
        error = problems.distances(exact[:prism.count], run.values).max() if len(run.values) >= prism.count else np.inf
        shares.append(error / prism.tolerance)
        caution.append(estimate(run) / error)
        times.append(seconds(run))
        print(f"| {seed} | {prism.tolerance:.0e} | {run.results['dofs']} | {shares[-1]:.2g} | {caution[-1]:.3g} | "
              f"{times[-1]:.1f} |", flush=True)
    print(f"\n{len(shares)} of {len(seeds)} have status 0. Their errors are at most {max(shares):.2g} of the "
          f"tolerance. In the median the estimate is {statistics.median(caution):.0f} times the error, and a "
          f"run takes {statistics.median(times):.1f} s.")
    return max(shares) < 1
