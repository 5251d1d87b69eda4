"""The benchmarks of doc/performance.md. Each returns whether all contestants found the same eigenvalues."""
import argparse
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import meshio
import numpy as np
import scipy.io
import scipy.linalg.blas
import scipy.sparse

import adaptivity
import costs
import digits
import domains
import inverse
import large
import layers
import maxwell
import module
import solids
import trials
from measure import PAPER_REGION, compare, export_pencil, freefem, mpirun, ours, peer, solve_seconds, store_pencil

SLEPC = "SLEPc Krylov-Schur"
UMFPACK = {"st_pc_type": "lu", "st_pc_factor_mat_solver_type": "umfpack", "threads": 2}


def krylov_schur(folder, known, **settings):
    """With the two factorizations that are quickest, each on some cases."""
    return {f"{SLEPC}, MUMPS": lambda: peer(folder, "krylov-schur", known, threads=2, **settings),
            f"{SLEPC}, UMFPACK": lambda: peer(folder, "krylov-schur", known, **UMFPACK, **settings)}


def mesh(degree, refinements):
    return {"Discretization/Degree": degree, "Discretization/Global refinements": refinements}


Q1 = mesh(1, 7)
BALL = {"Dimension": 3, "Geometry/Model": "ball", **mesh(1, 4), "Search/Real range": "-2, 1"}
# PORD is MUMPS's best ordering here. With fewer spare eigenvalues SLEPc misses a copy of a triple one.
SLEPC_ON_BALL = {"spare": 4, "st_mat_mumps_icntl_7": 4}


def against_slepc(title, settings, folder, repeats):
    known = export_pencil(folder, settings)
    return compare(title, {"steklov": lambda: ours(folder, settings), **krylov_schur(folder, known)}, repeats)


def disk(folder, repeats):
    known = export_pencil(folder, Q1)
    return compare("Q1 disk", {
        "steklov": lambda: ours(folder, Q1),
        **krylov_schur(folder, known),
        "SciPy eigs": lambda: peer(folder, "eigs", known),
        "FreeFEM, P1 on its own mesh": lambda: freefem(folder)}, repeats, {"FreeFEM, P1 on its own mesh": 1e-4})


def ciss(folder, repeats):
    known = export_pencil(folder, Q1)
    return compare("Q1 disk, against a region solver", {
        "steklov": lambda: ours(folder, Q1), "SLEPc CISS": lambda: peer(folder, "ciss", known)}, repeats)


def variable(folder, repeats):
    return against_slepc("Q1 disk, variable n", {**Q1, "Medium/Refractive index": "4 + sin(2*x)*y; 4 + x^2"}, folder,
                         repeats)


def hundred(folder, repeats):
    return against_slepc("Q1 disk, a long region", {**Q1, "Search/Real range": "-50.9, 0.5"}, folder, repeats)


def unstructured(folder, repeats):
    script = folder / "disk.geo"
    script.write_text('SetFactory("OpenCASCADE"); Disk(1) = {0, 0, 0, 1}; Mesh.CharacteristicLengthMax = 0.0105;\n')
    subprocess.run(["gmsh", script, "-2", "-bin"], check=True, capture_output=True)
    return against_slepc("A Gmsh mesh", {**mesh(1, 0), "Geometry/Model": "mesh file",
                                         "Geometry/Mesh file/File name": folder / "disk.msh"}, folder, repeats)


def q4(folder, repeats):
    return against_slepc("Q4 disk", mesh(4, 5), folder, repeats)


def ball(folder, repeats):
    known = export_pencil(folder, BALL)
    return compare("Q1 ball", {"steklov": lambda: ours(folder, BALL), f"{SLEPC}, MUMPS": lambda: peer(
        folder, "krylov-schur", known, threads=2, **SLEPC_ON_BALL)}, repeats)


def thin(folder, repeats):
    settings = {"Geometry/Model": "annulus", "Geometry/Annulus/Inner radius": 0.98, **mesh(1, 4),
                "Search/Real range": "-0.1, 0.5"}
    known = export_pencil(folder, settings)
    return compare("A thin annulus", {
        "steklov": lambda: ours(folder, settings), **krylov_schur(folder, known),
        "steklov, by Count": lambda: ours(folder, {**settings, "Search/Count": len(known.values)})}, repeats)


def adaptive(folder, repeats):
    """The last of the meshes that the estimator makes. Our process and its peak cover all cycles."""
    settings = {"Geometry/Model": "L-shape", "Discretization/Degree": 2, "Refinement/Strategy": "adaptive",
                "Refinement/Cycles": 15}
    known = export_pencil(folder, settings)

    def last_cycle():
        run = ours(folder, settings)
        run.solve = solve_seconds(run.results["cycles"][-1])
        return run
    return compare("An adaptive mesh", {"steklov": last_cycle, **krylov_schur(folder, known)}, repeats)


def tolerances(folder, repeats):
    return digits.against_nystrom(folder, repeats) & digits.against_one_solve(folder, repeats)


def methods(folder, repeats):
    contestants = {f"{method} {name}": lambda method=method, pencil=pencil: ours(
        folder, {**PAPER_REGION, "Refinement/Strategy": "none", "Search/Method": method, "Search/Pencil": pencil})
        for method in ("accelerated", "plain") for name, pencil in (("S-RIM", "dense"), ("RIM", "full"))}
    counts = {}
    agree = compare("The published methods on the disk", {
        name: lambda name=name, run=run: counts.setdefault(name, run()) for name, run in contestants.items()}, 1)
    print()
    for name, measurement in counts.items():
        print(f"- {name}: {measurement.results['statistics']}")
    return agree


def sparse(folder, repeats):
    """A convection-diffusion operator with a complex potential, on a grid of 400 by 250."""
    def line(size, drift):
        return scipy.sparse.diags([-1 - drift / size, 2, -1 + drift / size], [-1, 0, 1], (size, size))
    a = scipy.sparse.kronsum(line(400, 1), line(250, 0.5)) * 1e4 + scipy.sparse.diags(np.linspace(0, 2j, 100000))
    scipy.io.mmwrite(folder / "A.mtx", a, precision=17)
    store_pencil(folder, -a, -scipy.sparse.eye(100000))

    def run():
        return ours(folder, {"Search/Real range": "0, 141", "Search/Imaginary range": "0, 2"}, [folder / "A.mtx"],
                    "rim")
    known = run()
    return compare("rim on a sparse matrix", {
        "rim": run, **krylov_schur(folder, known, symmetric=False, spare=4),
        "SLEPc CISS": lambda: peer(folder, "ciss", known, symmetric=False, **UMFPACK)}, repeats,
        may_fail=["SLEPc CISS"])


def zgemm_rate():
    matrix = np.asfortranarray(np.full((2000, 2000), 1 + 1j))
    times = []
    for _ in range(5):
        start = time.perf_counter()
        scipy.linalg.blas.zgemm(1, matrix, matrix)
        times.append(time.perf_counter() - start)
    return 8 * 2000 ** 3 / min(times) / 1e9


def scaling(folder, repeats):
    rate = zgemm_rate()
    print(f"\n### The Q1 disk as it grows; zgemm runs at {rate:.0f} GFLOP/s\n")
    print("| unknowns | solve, s | exponent | process, s | peak, GB | one thread, ratio | condensation, GFLOP/s | "
          "of zgemm |\n|" + " --- |" * 8)
    first, agree = None, True
    for level in (7, 8, 9):
        pairs = [[ours(folder, {**mesh(1, level), "Search/Pencil": "dense"}, options=["--threads", count])
                  for count in (2, 1)] for _ in range(repeats)]
        runs = [pair[0] for pair in pairs]
        size, solve = runs[0].results["dofs"], statistics.median(run.solve for run in runs)
        speed = statistics.median(run.results["condensation_flops"] / run.results["seconds"]["condensation"] / 1e9
                                  for run in runs)
        exponent = f"{np.log(solve / first[1]) / np.log(size / first[0]):.2f}" if first else ""
        first = first or (size, solve)
        agree &= all(np.allclose(two.values, one.values, rtol=0, atol=1e-9) for two, one in pairs)
        print(f"| {size} | {solve:.3g} | {exponent} | {statistics.median(run.process for run in runs):.3g} | "
              f"{max(run.gigabytes for run in runs):.2f} | "
              f"{statistics.median(one.solve / two.solve for two, one in pairs):.2f} | {speed:.0f} | "
              f"{speed / rate:.0%} |", flush=True)
    return agree


def ranks(folder, repeats):
    agree = True
    for title, settings, options in ("The Q1 disk", mesh(1, 8), {}), ("The Q1 ball", BALL, SLEPC_ON_BALL):
        known = export_pencil(folder, settings)
        agree &= compare(f"{title}; memory is of the largest rank", {
            "two ranks of one thread": lambda: ours(folder, settings, options=["--threads", 1], launcher=mpirun(2)),
            "one process of two threads": lambda: ours(folder, settings, options=["--threads", 2]),
            f"{SLEPC}, two ranks": lambda: peer(folder, "krylov-schur", known, launcher=mpirun(2), **options)}, repeats)
    return agree


def memory_of_ranks(folder, _repeats):
    peaks = {count: ours(folder, mesh(1, 8), launcher=mpirun(count)).gigabytes
             - ours(folder, mesh(1, 0), launcher=mpirun(count)).gigabytes for count in (1, 2, 4)}
    print("\n### The largest rank's memory on the Q1 disk, less an empty run's\n")
    for count, peak in peaks.items():
        print(f"- {count}: {peak:.3f} GB, {peak / peaks[1]:.2f} of one rank's")
    return True


def interfaces(folder, _repeats):
    """Of Q1 elements, whose unknowns are the points of the VTU pieces."""
    print("\n### Interfaces on the Q1 disk\n")
    print("| ranks | all | over √(N·ranks) | the largest rank's | over √(N/ranks) |\n|" + " --- |" * 5)
    for count in 2, 4, 8, 16, 32:
        run = ours(folder, {**mesh(1, 7), "Output/Eigenfunctions": "true"}, launcher=mpirun(count))
        pieces = [meshio.read(folder / "output" / name).points.round(5) @ [1, 1j, 0]
                  for name in run.results["files"] if name.endswith(".vtu")]
        points, holders = np.unique(np.concatenate(pieces), return_counts=True)
        shared, size = points[holders > 1], run.results["dofs"]
        largest = max(np.isin(piece, shared).sum() for piece in pieces)
        print(f"| {count} | {len(shared)} | {len(shared) / np.sqrt(size * count):.2f} | {largest} | "
              f"{largest / np.sqrt(size / count):.2f} |", flush=True)
    return True


def writing(folder, repeats):
    return all([compare(f"Eigenfunctions of {title}", {
        "without": lambda: ours(folder, settings),
        "with": lambda: ours(folder, {**settings, "Output/Eigenfunctions": "true"})}, repeats)
        for title, settings in [("the Q1 disk", mesh(1, 8)), ("the Q4 disk", mesh(4, 6)), ("the Q1 ball", BALL)]])


CASES = {case.__name__: case for case in (disk, variable, hundred, unstructured, q4, adaptive, ball, thin, ciss,
                                          scaling, ranks, memory_of_ranks, interfaces, writing, tolerances,
                                          digits.count_against_region,
                                          digits.random_problems, digits.random_elastic_problems, inverse.inverse,
                                          module.python_module, maxwell.maxwell, maxwell.maxwell_estimates,
                                          solids.solids, solids.random_solids, solids.tetrahedra, solids.surface,
                                          solids.parts, large.multigrid, large.growth, large.large_surface,
                                          large.shared_memory, large.both_routes, adaptivity.adaptive_triangles,
                                          adaptivity.fichera,
                                          digits.regular_polygons, digits.corrugated, layers.edges, layers.cubes,
                                          layers.random_prisms, domains.domains, trials.default_runs,
                                          trials.hard_runs, methods,
                                          sparse, costs.costs)}


def main():
    parser = argparse.ArgumentParser(prog="run", description="Times steklov and its peers in turn on the same work.")
    parser.add_argument("cases", nargs="*", metavar="CASE", help=f"any of {', '.join(CASES)} (default: all)")
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    if unknown := set(arguments.cases) - set(CASES):
        parser.error(f"no such case: {', '.join(unknown)}")
    failed = []
    for name in arguments.cases or CASES:
        with tempfile.TemporaryDirectory() as folder:
            if not CASES[name](Path(folder), arguments.repeats):
                failed.append(name)
    if failed:
        sys.exit(f"eigenvalues differ, or a bar is missed, in: {', '.join(failed)}")


if __name__ == "__main__":
    main()
