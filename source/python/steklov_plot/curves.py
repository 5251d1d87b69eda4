"""Convergence and sweeps."""
import math
from fractions import Fraction
from typing import Optional

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from .folder import Folder, Record, number
from .style import new_figure, plain, short, symbol
from .tanks import sloshing_sweep

Curve = list[tuple[float, Optional[float]]]
MOST_LABELS = 10


def draw_errors(axes: Axes, curves: dict[str, Curve], slopes: dict[str, float]) -> None:
    """Log-log curves, and dashed lines of the given slopes from above their first points."""
    points = []
    for count, (label, curve) in enumerate(curves.items()):
        known = [(x, error) for x, error in curve if error]
        points += known
        if known:
            axes.loglog(*zip(*known), "o-", markersize=4, label=label if count < MOST_LABELS else None)
    if not points:
        return
    start, error = max(points, key=lambda point: point[1])
    ends = np.array([min(points)[0], max(points)[0]])
    for (label, slope), dashes in zip(slopes.items(), ("--", ":")):
        axes.loglog(ends, 2 * error * (ends / start) ** slope, dashes, color="0.3", label=label)
    if ends[1] < 100 * ends[0]:
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.yaxis.set_minor_formatter(NullFormatter())
    axes.legend()


def power_of(base: str, exponent: float) -> str:
    return rf"$O({base}^{{{Fraction(exponent).limit_denominator(6)}}})$"


def draw_study(axes: Axes, folder: Folder) -> None:
    results, letter = folder.results, symbol(folder)
    sizes = [cycle["h"] for cycle in results["cycles"]]
    curves: dict[str, Curve] = {}
    for row, series in enumerate(results["study"], 1):
        copies = f", mean of {series['multiplicity']}" if series["multiplicity"] > 1 else ""
        curves[f"${letter}_{{{row}}} = {short(number(series['limit']))}${copies}"] = list(zip(sizes, series["errors"]))
    best = 2 * results["max_degree"]
    slopes = {power_of("h", best): float(best)}
    slowest = min(series["orders"][-1] or best for series in results["study"])
    if slowest < best - 0.3:
        slopes[f"$O(h^{{{slowest:.2f}}})$"] = slowest
    draw_errors(axes, curves, slopes)
    axes.set(xlabel="mesh size $h$", ylabel=f"error $|{letter} - {letter}_h|$")


def branch_in_cycles(results: Record, last: Record) -> list[tuple[Record, Record]]:
    """Each cycle that lists this eigenvalue of the last one, with its row there."""
    return [(cycle, row) for cycle in results["cycles"] for row in cycle["eigenvalues"]
            if last["branches"][0] in row["branches"]]


def draw_cycles(axes: Axes, folder: Folder) -> None:
    results, letter = folder.results, symbol(folder)
    key = "error" if any("error" in row for row in results["eigenvalues"]) else "error_estimate"
    curves: dict[str, Curve] = {
        f"${letter}_{{{place}}} = {short(number(last))}$":
            [(cycle["dofs"], row.get(key)) for cycle, row in branch_in_cycles(results, last)]
        for place, last in enumerate(results["eigenvalues"], 1)}
    lowest, highest = (end(cycle["max_degree"] for cycle in results["cycles"]) for end in (min, max))
    slope = -2 * highest / results["dimension"]
    # Where the degree rises, the error follows no power of N.
    best = f"{power_of('N', slope)}, the best at degree {highest}"
    draw_errors(axes, curves, {best: slope} if lowest == highest else {})
    axes.set(xlabel="unknowns $N$", ylabel=f"error $|{letter} - {letter}_h|$" if key == "error" else "estimated error",
             title="" if lowest == highest else f"The degree changes, between {lowest} and {highest}")


def convergence(folder: Folder) -> Optional[Figure]:
    results = folder.results
    figure, (axes,) = new_figure()
    if "study" in results:
        draw_study(axes, folder)
    elif len(results.get("cycles", [])) > 1 and any("error_estimate" in e for e in results["eigenvalues"]):
        draw_cycles(axes, folder)
    elif any("order" in row for row in results.get("source", [])):
        draw_errors(axes, {"trace": [(row["h"], row["trace_error"]) for row in results["source"]]},
                    {power_of("h", order): order for order in (1.5, 2)})
        axes.set(xlabel="mesh size $h$", ylabel=r"error in $L^2(\partial\Omega)$")
    else:
        return None
    return figure


def branch_curves(sweep_record: Record) -> dict[str, tuple[list[float], list[complex]]]:
    """The branches, with NaN at each gap. Those that coincide are drawn once."""
    gap = complex(math.nan, math.nan)
    groups: list[tuple[list[str], list[float], list[complex]]] = []
    for branch in sweep_record["branches"]:
        places = [point["value"] for point in sweep_record["points"]]
        values = [number(value) if value else gap for value in branch["values"]]
        for step in reversed(branch["poles_after"]):
            places.insert(step + 1, places[step])
            values.insert(step + 1, gap)
        twin = next((group for group in groups if len(group[2]) == len(values)
                     and np.allclose(group[2], values, rtol=1e-4, atol=1e-4, equal_nan=True)), None)
        if twin:
            twin[0].append(str(branch["label"]))
        else:
            groups.append(([str(branch["label"])], places, values))
    return {"branch " + ", ".join(labels): (places, values) for labels, places, values in groups}


def sweep(folder: Folder) -> Optional[Figure]:
    if "sweep" not in folder.results:
        return None
    if "liquid_mass" in folder.results:
        return sloshing_sweep(folder.results)
    curves = branch_curves(folder.results["sweep"])
    is_complex = any(abs(z.imag) > 0 for _, values in curves.values() for z in values)
    figure, panels = new_figure(columns=2 if is_complex else 1)
    for axes, name, part in zip(panels, ("Re", "Im"), (np.real, np.imag)):
        for label, (places, values) in curves.items():
            axes.plot(places, part(np.array(values)), ".-", markersize=3, label=label)
        axes.set(xlabel=plain(folder.results["sweep"]["parameter"]),
                 ylabel=f"{name if is_complex else ''} ${symbol(folder)}$")
    if 0 < len(curves) <= MOST_LABELS:
        panels[0].legend()
    return figure
