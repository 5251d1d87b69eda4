"""Adaptive experiments on triangles and tetrahedra."""
import numpy as np

from measure import HERE, ours, timed

STUDY = HERE.parents[1] / "prm/paper/adaptive.prm"
REGION = {"Search/Real range": "0.3, 0.45", "Search/Imaginary range": "1.3, 1.6"}


def last_solve(results):
    return sum(results["cycles"][-1]["seconds"].get(stage, 0) for stage in ("mesh", "condensation", "search"))


def adaptive_triangles(folder, _repeats):
    """FreeFEM gets no further than about 1e-8, so it is timed beside a shorter run."""
    print("\n### Adaptive triangles\n\n| degree | unknowns | error | whole run, s | over its last solve |\n|"
          + " --- |" * 5)
    for degree, cycles in (1, 14), (2, 19), (2, 13):
        run = ours(folder, {**REGION, "Discretization/Degree": degree, "Refinement/Cycles": cycles}, [STUDY])
        results, error = run.results, run.results["eigenvalues"][0]["error"]
        print(f"| {degree} | {results['dofs']:,} | {error:.1e} | {results['seconds']['total']:.2g} | "
              f"{results['seconds']['total'] / last_solve(results):.2g} |", flush=True)
    limit = ours(folder, {"Geometry/Model": "L-shape", **REGION, "Refinement/Tolerance": 1e-11}).values[0]
    output, seconds, _ = timed(["FreeFem++-nw", "-v", "0", HERE / "l_shape.edp", limit.real, limit.imag, error], folder)
    unknowns, reached = [line.split()[1:] for line in output.splitlines() if line.startswith("cycle ")][-1]
    print(f"\nFreeFEM reaches {float(reached):.1e} with {unknowns} unknowns in {seconds / run.process:.2g} times the "
          "last run's time.")
    return float(reached) <= error


def fichera(folder, _repeats):
    script = folder / "fichera.geo"
    script.write_text('SetFactory("OpenCASCADE");\nBox(1) = {-1,-1,-1, 2,2,2}; Box(2) = {0,0,0, 1,1,1};\n'
                      "BooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;}\nMesh.MeshSizeMin = 1;\n")
    print("\n### Fichera's corner\n\n| degree | estimator | unknowns | error | order | effectivity |\n|" + " --- |" * 6)
    are_met = True
    for degree, cycles in (1, 7), (2, 8):
        for estimator in "residual", "Kelly", "dual weighted":
            results = ours(folder, {
                "Dimension": 3, "Geometry/Model": "mesh file", "Geometry/Mesh file/File name": script,
                "Search/Count": 3, "Discretization/Degree": degree, "Discretization/Global refinements": 0,
                "Refinement/Strategy": "adaptive", "Refinement/Estimator": estimator, "Refinement/Cycles": cycles,
                "Refinement/Doerfler/Share": 0.4}).results
            unknowns, errors = np.array([(cycle["dofs"], sum(row["error"] for row in cycle["eigenvalues"]))
                                         for cycle in results["cycles"][-4:]]).T
            order = -np.polyfit(np.log(unknowns), np.log(errors), 1)[0]
            are_met &= order > 0.8 * 2 * degree / 3
            print(f"| {degree} | {estimator} | {unknowns[-1]:,.0f} | {errors[-1]:.1e} | {order:.2f} | "
                  f"{results['indicator_sum'] / errors[-1]:.2g} |", flush=True)
    return are_met
