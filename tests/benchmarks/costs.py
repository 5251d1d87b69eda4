"""Fits the cost models of spectrum/cost.cc and refinement/predicted/forecast.cc, and times the automatic pencil."""
import statistics

import numpy as np
from scipy.optimize import nnls

from measure import ours


def case(geometry, degree, refinements, **more):
    return {"Geometry/Model": geometry, "Dimension": 3 if geometry in ("ball", "cube") else 2,
            "Discretization/Degree": degree, "Discretization/Global refinements": refinements,
            **{key.replace("__", "/").replace("_", " "): value for key, value in more.items()}}


THIN = {"Geometry__Annulus__Inner_radius": 0.98}
ELASTIC = {"Equation__Model": "elasticity"}
CASES = {
    "Q1 disk, 6": case("disk", 1, 6),
    "Q1 disk, 7": case("disk", 1, 7),
    "Q1 disk, 8": case("disk", 1, 8),
    "Q1 disk, 7, a long region": case("disk", 1, 7, Search__Real_range="-50.9, 0.5"),
    "Q1 disk, 7, by Count": case("disk", 1, 7, Search__Count=7),
    "Q1 disk, 7, variable n": case("disk", 1, 7, Medium__Refractive_index="4 + sin(2*x)*y; 4 + x^2"),
    "Q4 disk, 4": case("disk", 4, 4),
    "Q4 disk, 5": case("disk", 4, 5),
    "Q8 disk, 4, a long region": case("disk", 8, 4, Search__Real_range="-50.9, 0.5"),
    "Q12 disk, 2": case("disk", 12, 2),
    "Q16 L-shape, 2, by Count": case("L-shape", 16, 2, Search__Count=20),
    "Q2 square, 6": case("square", 2, 6, Medium__Refractive_index="3+2i"),
    "Q2 square, 7": case("square", 2, 7, Medium__Refractive_index="3+2i"),
    "Q2 square, 8": case("square", 2, 8, Medium__Refractive_index="3+2i"),
    "Q2 square, 7, real": case("square", 2, 7, Medium__Refractive_index=4),
    "Q2 square, 7, by Count": case("square", 2, 7, Search__Count=10),
    "Q1 thin annulus, 1": case("annulus", 1, 1, **THIN, Search__Real_range="-0.1, 0.5"),
    "Q1 thin annulus, 2": case("annulus", 1, 2, **THIN, Search__Real_range="-0.1, 0.5"),
    "Q1 thin annulus, 2, a long region": case("annulus", 1, 2, **THIN),
    "Q1 thin annulus, 3": case("annulus", 1, 3, **THIN, Search__Real_range="-0.1, 0.5"),
    "Q1 thin annulus, 3, by Count": case("annulus", 1, 3, **THIN, Search__Count=7),
    "Q4 elastic disk, 4": case("disk", 4, 4, **ELASTIC),
    "Q1 ball, 2": case("ball", 1, 2, Search__Real_range="-2, 1"),
    "Q1 ball, 3": case("ball", 1, 3, Search__Real_range="-2, 1"),
    "Q1 ball, 4": case("ball", 1, 4, Search__Real_range="-2, 1"),
    "Q1 ball, 3, a long region": case("ball", 1, 3, Search__Real_range="-8, 1"),
    "Q4 ball, 1": case("ball", 4, 1),
    "Q6 ball, 1, by Count": case("ball", 6, 1, Search__Count=9),
    "Q6 ball, 1, a long region": case("ball", 6, 1, Search__Real_range="-8, 1"),
    "Q6 ball, 0": case("ball", 6, 0),
    "Q2 cube, 3": case("cube", 2, 3),
    "Q3 cube, 3": case("cube", 3, 3),
    "Q3 elastic ball, 1": case("ball", 3, 1, **ELASTIC, Search__Count=12)}
TO_TOLERANCE = [{"Geometry/Model": geometry, "Dimension": 3 if geometry in ("ball", "cube") else 2,
                 "Refinement/Tolerance": tolerance, "Search/Count": count}
                for geometry, tolerances in [
                    ("disk", (1e-5, 1e-12)), ("curve", (1e-5, 1e-11)), ("square", (1e-5, 1e-10)),
                    ("L-shape", (1e-5, 1e-10)), ("ball", (1e-3, 1e-6)), ("cube", (1e-2, 1e-4))]
                for tolerance in tolerances for count in ((4, 16) if geometry in ("ball", "cube") else (5, 60))]


def sizes(record, components=1):
    """Unknowns, those on the boundary and of a cell, and eigenvalues."""
    return (record["dofs"], record["boundary_dofs"], components * (record["max_degree"] + 1) ** record["dimension"],
            sum(eigenvalue["multiplicity"] for eigenvalue in record["eigenvalues"]))


def pencil_terms(settings, pencil, record):
    """Those of `seconds_needed`: N unknowns, b on the boundary, and s on a separator."""
    components = record["dimension"] if "Equation/Model" in settings else 1
    n, b, size, eigenvalues = sizes(record, components)
    s = components * (n / components) ** (1 - 1 / record["dimension"])
    shifts = (1 + eigenvalues / 20) * ({"dense": 1.5, "tree": 2}[pencil] if "Search/Count" in settings else 1)
    own = {"dense": {"s³": s ** 3, "b²s": b * b * s, "shifts·b²": shifts * b * b, "shifts·b³": shifts * b ** 3},
           "tree": {"shifts": shifts, "shifts·b": shifts * b, "shifts·s²": shifts * s * s,
                    "shifts·s³": shifts * s ** 3}}
    return {"N": n, "N·size": n * size, **{f"{pencil}: {name}": value for name, value in own[pencil].items()}}


def forecast_terms(cycle):
    """Those of `seconds_of`."""
    n, b, size, eigenvalues = sizes(cycle)
    return {**{f"cells·size^{power}": cycle["cells"] * size ** power for power in range(4)},
            **({"plane: N^1.3": n ** 1.3} if cycle["dimension"] == 2 else {"solid: N²": n * n}),
            "b": b, "b²": b * b, "b²·min(b, 4000)": b * b * min(b, 4000),
            "eigenvalues·cells·size": eigenvalues * cycle["cells"] * size, "eigenvalues·b²": eigenvalues * b * b}


def print_fit(title, samples):
    """Constants of 0 or more, with the least squares of the relative errors. A sample is terms and seconds."""
    names = list(dict.fromkeys(name for terms, _ in samples for name in terms))
    table = np.array([[terms.get(name, 0) / seconds for name in names] for terms, seconds in samples])
    scales = table.max(axis=0)
    constants = nnls(table / scales, np.ones(len(table)))[0] / scales
    print(f"\n### {title}, off by a factor of {np.exp(np.log(table @ constants).std()):.2f}\n")
    print("\n".join(f"- {name}: {constant:.2g}" for name, constant in zip(names, constants)))


def costs(folder, repeats):
    print("\n### The automatic pencil\n\n| case | dense, s | tree, s | automatic | over the best |\n|" + " --- |" * 5)
    samples, agree = [], True
    for name, settings in CASES.items():
        runs = {pencil: [ours(folder, {**settings, "Search/Pencil": pencil}) for _ in range(repeats)]
                for pencil in ("dense", "tree")}
        seconds = {pencil: statistics.median(run.solve for run in runs[pencil]) for pencil in runs}
        samples += [(pencil_terms(settings, pencil, runs[pencil][0].results), seconds[pencil]) for pencil in runs]
        chosen = ours(folder, settings).results["pencil"]
        agree &= np.allclose(*(np.sort(runs[pencil][0].values.real) for pencil in runs), rtol=0, atol=1e-7)
        print(f"| {name} | {seconds['dense']:.3g} | {seconds['tree']:.3g} | {chosen} | "
              f"{seconds.get(chosen, np.nan) / min(seconds.values()):.2f} |", flush=True)
    print_fit("spectrum/cost.cc", samples)
    print_fit("refinement/predicted/forecast.cc", [(forecast_terms(cycle), cycle["seconds"]["total"])
                                                   for settings in TO_TOLERANCE
                                                   for cycle in ours(folder, settings).results["cycles"]])
    return agree
