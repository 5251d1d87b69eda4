"""Maxwell's equations: the ball to six digits, and how true the estimates are at edges."""
import sys
from pathlib import Path

import meshio
import numpy as np

from measure import compare, export_pencil, ours, peer

sys.path.append(str(Path(__file__).resolve().parents[1] / "reference"))
from problems import descending, distances  # noqa: E402
from vector_exact import maxwell_ball  # noqa: E402

BALL = {"Dimension": 3, "Geometry/Model": "ball", "Equation/Model": "Maxwell"}


def mesh(degree, refinements):
    return {"Discretization/Degree": degree, "Discretization/Global refinements": refinements}


def maxwell(folder, repeats):
    print("\n### The Maxwell ball to 1e-6\n\n| n | unknowns | error | seconds | peak, GB |\n|" + " --- |" * 5)
    is_good = True
    for n, core in (1, None), (4 + 4j, None), (2, 4 + 4j):
        layers = {"Geometry/Ball/Core radius": 0.5, "Medium/Materials": "core: 4+4i"} if core else {}
        run = ours(folder, {**BALL, **layers, "Medium/Refractive index": f"{n.real}; {n.imag}", "Search/Count": 15,
                            "Refinement/Tolerance": 1e-6, "Output/Eigenfunctions": "true"})
        error = distances(run.values, descending(maxwell_ball(1, n, core))[:15]).max()
        print(f"| {n}{' with a core' if core else ''} | {run.results['dofs']} | {error:.0e} | {run.process:.1f} | "
              f"{run.gigabytes:.2f} |", flush=True)
        is_good &= error < 1e-6
    for degree, refinements in (5, 0), (2, 2):
        settings = {**BALL, **mesh(degree, refinements), "Search/Real range": "-4, 0", "Search/Imaginary range": "0, 2"}
        known = export_pencil(folder, settings)
        is_good &= compare(f"The Maxwell ball, degree {degree}", {
            "steklov": lambda: ours(folder, settings),
            "SLEPc Krylov-Schur, MUMPS": lambda: peer(folder, "krylov-schur", known, spare=4, threads=2,
                                                      st_mat_mumps_icntl_7=4)}, repeats)
    return is_good


def boxes(folder, cubes, materials):
    corners = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)]
    cells = np.ravel_multi_index(np.moveaxis(np.array(cubes)[:, None] + corners, 2, 0), (3, 3, 3))
    tags = [materials, [9]]
    meshio.write(folder / "boxes.msh", meshio.Mesh(
        np.argwhere(np.ones((3, 3, 3))) * 1.0, [("hexahedron", cells), ("quad", cells[:1, :4])],
        cell_data={"gmsh:physical": tags, "gmsh:geometrical": tags}), "gmsh22", binary=False)
    return {"Geometry/Model": "mesh file", "Geometry/Mesh file/File name": folder / "boxes.msh"}


def maxwell_estimates(folder, _repeats):
    """The limit is extrapolated from three meshes of degree 4."""
    bend = [(0, 0, 0), (1, 0, 0), (0, 1, 0)]
    print("\n### Estimates at edges\n\n| domain | orders in h | error / estimate, over all cycles |\n|" + " --- |" * 3)
    is_good = True
    for name, cubes, materials, more in [
            ("cube", bend[:1], [1], {}), ("re-entrant edge", bend, [1, 1, 1], {}),
            ("half a face of metal", bend[:2], [1, 1], {"Boundary/Dirichlet": 9}),
            ("metal up to a re-entrant corner", bend, [1, 1, 1], {"Boundary/Dirichlet": 9}),
            ("checkerboard, n = 1 and 8", [*bend, (1, 1, 0)], [1, 2, 2, 1], {"Medium/Materials": "2: 8"})]:
        settings = {**BALL, **boxes(folder, cubes, materials), "Medium/Refractive index": 1, "Search/Count": 3, **more}
        a, b, c = (ours(folder, {**settings, **mesh(4, level)}).values[:3] for level in (0, 1, 2))
        ratios = abs((c - b) / (b - a))
        fine = ours(folder, {**settings, **mesh(8, 1)}).values[:3]
        limit = np.where(ratios < 0.1, fine, c + (c - b) * ratios / (1 - ratios))
        cycles = ours(folder, {**settings, "Refinement/Tolerance": 1e-9, "Refinement/Maximum unknowns": 10000},
                      status=3).results["cycles"]
        shares = [abs(complex(row["re"], row["im"]) - limit).min() / row["error_estimate"]
                  for cycle in cycles for row in cycle["eigenvalues"]]
        print(f"| {name} | {np.round(-np.log2(ratios), 1)} | {min(shares):.2g} to {max(shares):.2g} |", flush=True)
        is_good &= max(shares) < 1
    return is_good
