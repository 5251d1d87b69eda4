"""Large solids, on the two-level route."""
import statistics
import sys
from pathlib import Path

import numpy as np

from measure import agreement, compare, export_pencil, mpirun, ours, peer
from solids import meshed_ball, model

sys.path.append(str(Path(__file__).resolve().parents[1] / "reference"))
import seeded_solids  # noqa: E402

NINE = {"Medium/Wavenumber": 0, "Search/Count": 9, "Search/Precision": 1e-6}
QUADRATIC = {"Discretization/Degree": 2, "Discretization/Global refinements": 0}


def multigrid(folder, repeats):
    ball = {**meshed_ball(folder / "ball.msh", 0.046, 3), **QUADRATIC, **NINE}
    known = export_pencil(folder, ball)
    # The peer has at best five digits of the values in a cluster.
    agree = compare("A ball of 200,000 tetrahedra", {
        "steklov": lambda: ours(folder, ball),
        "steklov, with eigenfunctions": lambda: ours(folder, {**ball, "Output/Eigenfunctions": "true"}),
        "SLEPc LOBPCG, hypre, two ranks": lambda: peer(
            folder, "multigrid", known, spare=0, launcher=mpirun(2), strong_threshold=0.5, coarsen_type="HMIS",
            interp_type="ext+i", P_max=4)}, repeats, {"SLEPc LOBPCG, hypre, two ranks": 1e-5})
    absorbing = {**ball, "Medium/Wavenumber": 1}
    return agree and compare("The same with n = 4+4i", {
        "two-level": lambda: ours(folder, absorbing),
        "tree": lambda: ours(folder, {**absorbing, "Search/Pencil": "tree"})}, 1, {"tree": 3e-6})


def growth(folder, _repeats):
    print("\n### Balls of tetrahedra of degree 2\n\n| unknowns | solve, s | whole run, s | its exponent from the first "
          "| peak, GB |\n|" + " --- |" * 5)
    runs = []
    for size in 0.066, 0.03, 0.0205, 0.0172:
        run = ours(folder, {**meshed_ball(folder / "ball.msh", size, 3), **QUADRATIC, **NINE})
        runs.append((run.results["dofs"], run.process))
        exponent = np.log(runs[-1][1] / runs[0][1]) / np.log(runs[-1][0] / runs[0][0]) if len(runs) > 1 else 0
        print(f"| {runs[-1][0]:,} | {run.solve:.3g} | {run.process:.3g} | {exponent:.2f} | {run.gigabytes:.2f} |",
              flush=True)
    return exponent <= 1.2 and run.gigabytes <= 16


def bumpy_ring(path, around, across):
    """An OFF file of a torus whose thickness varies, with two triangles for each of so many points."""
    u, v = np.meshgrid(*(np.linspace(0, 2 * np.pi, count, endpoint=False) for count in (around, across)), indexing="ij")
    radius = 0.4 + 0.05 * np.sin(5 * u) * np.cos(3 * v + u)
    from_axis = 1 + radius * np.cos(v)
    points = np.stack([from_axis * np.cos(u), from_axis * np.sin(u), radius * np.sin(v)], -1)
    a = np.arange(around * across).reshape(around, across)
    b, c, d = np.roll(a, -1, 0), np.roll(a, (-1, -1), (0, 1)), np.roll(a, -1, 1)
    triangles = np.concatenate([np.stack(corners, -1).reshape(-1, 3) for corners in ((a, b, c), (a, c, d))])
    with open(path, "w") as file:
        print("OFF", f"{a.size} {len(triangles)} 0", sep="\n", file=file)
        np.savetxt(file, points.reshape(-1, 3), "%.9f")
        np.savetxt(file, triangles, "3 %d %d %d")
    return model(path)


def large_surface(folder, _repeats):
    print("\n### Inside a surface of 100,000 triangles\n\n| count | relative tolerance | unknowns | whole run, s "
          "| peak, GB |\n|" + " --- |" * 5)
    ring = {**bumpy_ring(folder / "ring.off", 355, 141), "Medium/Wavenumber": 0}
    runs = []
    for count, tolerance in (9, 1e-3), (50, 1e-2):
        runs.append(ours(folder, {**ring, "Search/Count": count, "Refinement/Relative tolerance": tolerance}))
        print(f"| {count} | {tolerance:.0e} | {runs[-1].results['dofs']:,} | {runs[-1].process:.0f} | "
              f"{runs[-1].gigabytes:.1f} |", flush=True)
    return np.allclose(runs[0].values[1:9], runs[1].values[1:9], rtol=1e-2, atol=0)


def shared_memory(folder, repeats):
    ball = {"Dimension": 3, "Geometry/Model": "ball", "Discretization/Degree": 4,
            "Discretization/Global refinements": 3, **NINE}
    return compare("The ball in hexahedra of degree 4", {
        "one process": lambda: ours(folder, ball),
        "two ranks": lambda: ours(folder, ball, launcher=mpirun(2)),
        "four ranks": lambda: ours(folder, ball, launcher=mpirun(4))}, repeats)


def both_routes(folder, _repeats, seeds=range(100, 200)):
    """Each run is an experiment, so both must list the same values to the default precision of 1e-9."""
    differences, corrected, are_alike = [], 0, True
    for seed in seeds:
        settings = seeded_solids.settings(seed, folder)
        two_level, eliminated = (ours(folder, {**settings, "Search/Pencil": pencil}, status=None)
                                 for pencil in ("two-level", "dense"))
        corrected += two_level.results["pencil"] == "two-level"
        size = max(abs(eliminated.values).max(initial=0), eliminated.results["scale"])
        count, difference = agreement(eliminated.values, two_level.values, 2e-9 * size)
        differences.append(difference / size)
        if not count == len(eliminated.values) == len(two_level.values):
            are_alike = False
            print(f"seed {seed}: {count} of {len(eliminated.values)} and {len(two_level.values)} values agree",
                  flush=True)
    print(f"\n{corrected} of {len(seeds)} were corrected, and the others eliminated. The values differ by "
          f"{statistics.median(differences):.0e} of the largest in the median, and by {max(differences):.0e} at most.")
    return are_alike
