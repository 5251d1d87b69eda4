"""Tetrahedra: CAD models to a tolerance, seeded solids of revolution, and large unstructured meshes."""
import statistics
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

from measure import compare, export_pencil, ours, peer

sys.path.append(str(Path(__file__).resolve().parents[1] / "reference"))
import cad_parts  # noqa: E402
import simplices  # noqa: E402
from turned_parts import TurnedPart  # noqa: E402

CAD = 'SetFactory("OpenCASCADE");\n'
# A solid, and its section.
TANK = ('Cylinder(1) = {0,0,0, 0,0,1, 1}; Physical Volume(1) = {1}; Physical Surface("top") = {2};'
        'Physical Surface("wall") = {1, 3};', 'Rectangle(1) = {0,0,0, 1,1}; Physical Curve("top") = {3};')
SPHERE = ("Sphere(1) = {0,0,0, 1};",
          "Disk(1) = {0,0,0, 1}; Rectangle(2) = {0,-2,0, 2,4}; BooleanIntersection{Surface{1}; Delete;}"
          "{Surface{2}; Delete;}")
TORUS = ("Torus(1) = {0,0,0, 1, 0.4};", "Disk(1) = {1,0,0, 0.4};")
TUBE = ("Cylinder(1) = {0,0,0, 0,0,4, 1}; Cylinder(2) = {0,0,0, 0,0,4, 0.9};"
        "BooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;}", "Rectangle(1) = {0.9,0,0, 0.1,4};")
PIN = ("Cylinder(1) = {0,0,0, 0,0,3, 1}; Fillet{1}{1}{0.2}",
       "Point(1) = {0,0,0}; Point(2) = {1,0,0}; Point(3) = {1,2.8,0}; Point(4) = {0.8,2.8,0}; Point(5) = {0.8,3,0};"
       "Point(6) = {0,3,0}; Line(1) = {1,2}; Line(2) = {2,3}; Circle(3) = {3,4,5}; Line(4) = {5,6}; Line(5) = {6,1};"
       "Curve Loop(1) = {1:5}; Plane Surface(1) = {1};")
CONE = ("Cone(1) = {0,0,0, 0,0,2, 1, 0};",
        "Point(1) = {0,0,0}; Point(2) = {1,0,0}; Point(3) = {0,2,0}; Line(1) = {1,2}; Line(2) = {2,3};"
        "Line(3) = {3,1}; Curve Loop(1) = {1:3}; Plane Surface(1) = {1};")
# The count, the tolerance, and the peer's quickest size and order that meet it.
SUITE = [("tank", TANK, 5, 1e-4, (0.5, 4)), ("tank", TANK, 5, 1e-6, (0.7, 6)), ("sphere", SPHERE, 4, 1e-6, (0.5, 6)),
         ("torus", TORUS, 5, 2e-5, (0.25, 4)), ("tube", TUBE, 4, 1e-6, (0.35, 4)), ("pin", PIN, 4, 1e-4, (0.5, 4)),
         ("cone", CONE, 4, 1e-5, None)]


def model(path):
    return {"Dimension": 3, "Geometry/Model": "mesh file", "Geometry/Mesh file/File name": path}


def written(path, script):
    path.write_text(CAD + script + "\n")
    return path


def seconds_of(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def solids(folder, repeats):
    print("\n### Solids to a tolerance\n\n| solid | tolerance | unknowns | error | estimate | seconds | peer's | "
          "ratio |\n|" + " --- |" * 8)
    is_good = True
    for name, (solid, section), count, tolerance, choice in SUITE:
        script, part = written(folder / "solid.geo", solid), "top" if name == "tank" else None
        settings = {**model(script), "Medium/Wavenumber": 0, "Search/Count": count, "Refinement/Tolerance": tolerance,
                    **({"Boundary/Neumann": "wall"} if part else {})}
        pairs = [(ours(folder, settings),
                  seconds_of(lambda: simplices.solid(script, *choice, 0, 1, 0.1, count, part)) if choice else np.nan)
                 for _ in range(repeats)]
        run = pairs[0][0]
        exact = simplices.revolved(written(folder / "section.geo", section), 0.03, 6, 0, 1, 0.1, len(run.values), part)
        error = abs(run.values - exact).max()
        own, other = np.transpose([(each.results["seconds"]["total"], seconds) for each, seconds in pairs])
        print(f"| {name} | {tolerance:.0e} | {run.results['dofs']} | {error:.0e} | "
              f"{max(row['error_estimate'] for row in run.results['eigenvalues']):.0e} | {np.median(own):.2f} | "
              f"{np.median(other):.2f} | {np.median(own / other):.1f} |", flush=True)
        is_good &= error < tolerance
    return is_good


def random_solids(folder, _repeats, seeds=range(3000, 3100)):
    print("\n### Seeded solids of revolution\n\n| seed | kind | tolerance times scale | unknowns | error / tolerance | "
          "estimate / error | seconds |\n|" + " --- |" * 7)
    shares, caution, seconds = [], [], []
    for seed in seeds:
        part = TurnedPart(seed, folder)
        start = f"| {seed} | {part.kind} | {part.tolerance * part.scale:.0e} |"
        try:
            run = ours(folder, part.settings())
        except RuntimeError as failure:
            print(start, " ".join(line for line in str(failure).splitlines() if line.startswith(("warning", "error"))),
                  flush=True)
            continue
        error = abs(run.values - part.values(len(run.values))).max() if len(run.values) >= part.count else np.inf
        shares.append(error / part.tolerance)
        caution.append(max(row["error_estimate"] for row in run.results["eigenvalues"]) / error)
        seconds.append(run.process)
        print(start, f"{run.results['dofs']} | {shares[-1]:.2g} | {caution[-1]:.3g} | {run.process:.1f} |", flush=True)
    print(f"\n{len(shares)} of {len(seeds)} have status 0. Their errors are at most {max(shares):.2g} of the "
          f"tolerance. In the median the estimate is {statistics.median(caution):.0f} times the error, and a "
          f"run takes {statistics.median(seconds):.1f} s.")
    return max(shares) < 1


def meshed_ball(path, size, dimension):
    script = written(path.with_suffix(".geo"), f"{SPHERE[0]} Mesh.MeshSizeMin = {size}; Mesh.MeshSizeMax = {size};")
    subprocess.run(["gmsh", script, f"-{dimension}", "-bin", "-o", path], check=True, capture_output=True)
    return model(path)


def tetrahedra(folder, repeats):
    ball = {**meshed_ball(folder / "ball.msh", 0.1, 3), "Discretization/Cells": "simplices",
            "Discretization/Degree": 2, "Discretization/Global refinements": 0}
    agree = True
    for equation, ranges in ("Helmholtz", "-2, 1"), ("elasticity", "-1, 2"):
        settings = {**ball, "Equation/Model": equation, "Search/Real range": ranges}
        known = export_pencil(folder, settings)
        agree &= compare(f"A ball of 20,000 tetrahedra, {equation}", {
            "steklov": lambda: ours(folder, settings),
            "SLEPc Krylov-Schur, MUMPS": lambda: peer(folder, "krylov-schur", known, spare=4, threads=2,
                                                      st_mat_mumps_icntl_7=4)}, repeats)
    return agree


def parts(folder, _repeats, seeds=range(100, 300)):
    """Each surface is compared with its CAD model, from which its facets keep it by a few thousandths."""
    settings = {"Medium/Wavenumber": 0, "Search/Count": 6, "Refinement/Relative tolerance": 1e-2}
    differences, seconds = [], []
    for seed in seeds:
        text, angle = cad_parts.part(seed)
        script = folder / "part.geo"
        script.write_text(text)
        faceted, exact = (ours(folder, {**settings, **model(path)})
                          for path in (cad_parts.write_surface(script, angle, seed, folder / "part.stl"), script))
        differences.append(abs(faceted.values[1:6] / exact.values[1:6] - 1).max())
        seconds.append(faceted.results["seconds"]["total"])
    print(f"\n### Surfaces of {len(seeds)} random parts\n\nThe largest relative difference is {max(differences):.0e}. "
          f"The median time is {np.median(seconds):.1f} s, and the longest {max(seconds):.1f} s.")
    return max(differences) < 1e-2


def surface(folder, repeats):
    settings = {**meshed_ball(folder / "ball.stl", 0.11, 2), "Medium/Wavenumber": 0, "Search/Count": 49,
                "Discretization/Degree": 2, "Discretization/Global refinements": 0}
    return compare("A surface of 2,500 triangles", {
        "tetrahedra": lambda: ours(folder, {**settings, "Discretization/Cells": "simplices"}),
        "split into hexahedra": lambda: ours(folder, {**settings, "Discretization/Cells": "quadrilaterals"})},
        repeats, {"split into hexahedra": 0.05})
