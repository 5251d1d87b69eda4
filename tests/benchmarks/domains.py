"""Revolved and exterior domains, and tanks, against closed forms."""
import statistics
import sys
from pathlib import Path

import numpy as np
from scipy.special import jnp_zeros

from measure import ours

sys.path.append(str(Path(__file__).resolve().parents[1] / "reference"))
import problems  # noqa: E402
import round_domains  # noqa: E402
from round_domains import HALF_DISK  # noqa: E402


def script(folder, solid):
    path = folder / f"{solid.split('(')[0]}.geo"
    path.write_text(f'SetFactory("OpenCASCADE"); {solid};\n')
    return {"Dimension": 3, "Geometry/Model": "mesh file", "Geometry/Mesh file/File name": path}


def domains(folder, repeats):
    print("\n### Revolved and exterior domains, and tanks\n\n"
          "| problem | count | tolerance | unknowns | error | seconds | "
          "over the built-in ball to 1e-6 |\n|" + " --- |" * 7)
    outside = {"Geometry/Exterior": "true", **problems.medium(5, 1)}
    xi = jnp_zeros(1, 1)[0]
    tank = [0, *[-xi * np.tanh(xi)] * 2]
    rectangle = {"Geometry/Model": "polygon", "Geometry/Polygon/Vertices": "0,0; 1,0; 1,2; 0,2"}
    are_met = True
    for name, settings, tolerance, exact in [
            ("the ball, revolved", HALF_DISK, 1e-10, round_domains.ball(1, 4 + 4j)[:25]),
            ("outside the disk, k = 5", outside, 1e-10, round_domains.exterior(2, 5, 1)[:9]),
            ("outside the ball, revolved", {**HALF_DISK, **outside}, 1e-9, round_domains.exterior(3, 5, 1)[:9]),
            ("the same from CAD, k = 0",
             {**script(folder, "Sphere(1) = {0, 0, 0, 1}"), **outside, "Medium/Wavenumber": 0}, 1e-5,
             round_domains.exterior(3, 0, 1)[:4]),
            ("an upright tank, revolved", {**rectangle, "Geometry/Revolved": "true", "Tank/Fill level": 1}, 1e-8, tank),
            ("the same from CAD", {**script(folder, "Cylinder(1) = {0, 0, 0, 0, 0, 2, 1}"), "Tank/Fill level": 1}, 1e-4,
             tank)]:
        search = {"Search/Count": len(exact), "Refinement/Tolerance": tolerance}
        reference_run = {"Dimension": 3, "Geometry/Model": "ball", **search, "Refinement/Tolerance": 1e-6}
        pairs = [[ours(folder, {**settings, **search}), ours(folder, reference_run)] for _ in range(repeats)]
        seconds = np.array([[run.results["seconds"]["total"] for run in pair] for pair in pairs])
        error = problems.distances(np.array(exact), pairs[0][0].values).max()
        are_met &= error < tolerance
        print(f"| {name} | {len(exact)} | {tolerance:.0e} | {pairs[0][0].results['dofs']} | {error:.0e} | "
              f"{statistics.median(seconds[:, 0]):.2g} | {statistics.median(seconds[:, 0] / seconds[:, 1]):.2g} |",
              flush=True)
    return are_met
