"""The spectrum and the explored boxes, in the complex plane."""
import csv
from typing import Optional

from matplotlib.axes import Axes
from matplotlib.collections import PatchCollection
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from .folder import Folder, Record, has_real_spectrum, number, reading
from .style import new_figure, symbol


def rectangle(region: Record, **style: object) -> Rectangle:
    (left, right), (bottom, top) = region["re"], region["im"]
    return Rectangle((left, bottom), right - left, top - bottom, **style)


def draw_spectrum(axes: Axes, folder: Folder) -> None:
    eigenvalues = folder.results["eigenvalues"]
    values = [number(eigenvalue) for eigenvalue in eigenvalues]
    axes.plot([z.real for z in values], [z.imag for z in values], "o", color="C3", markersize=5, zorder=3,
              label="eigenvalue")
    for eigenvalue, z in zip(eigenvalues, values):
        if eigenvalue["multiplicity"] > 1 and len(values) <= 30:
            axes.annotate(f"×{eigenvalue['multiplicity']}", (z.real, z.imag), (4, 5), textcoords="offset points")
    if "region" in folder.results:
        outline = rectangle(folder.results["region"], fill=False, linestyle="--", edgecolor="0.35",
                            label="searched region")
        extent = max((abs(z) for z in values), default=float("inf"))
        # A huge region would squeeze the eigenvalues into a dot, so it does not set the limits.
        is_huge = max(outline.get_width(), outline.get_height()) > 8 * extent
        (axes.add_artist if is_huge else axes.add_patch)(outline)
    for region in folder.results.get("unresolved", []):
        axes.add_patch(rectangle(region, color="C1", alpha=0.4, hatch="//", label="in doubt"))
    axes.margins(0.06)
    axes.locator_params(axis="x", nbins=6)  # a cluster's labels are long
    axes.autoscale_view()
    count = sum(eigenvalue["multiplicity"] for eigenvalue in eigenvalues)
    verdict = "" if folder.results["complete"] else ", incomplete"
    axes.set(xlabel=f"Re ${symbol(folder)}$", ylabel=f"Im ${symbol(folder)}$",
             title=f"{count} eigenvalue{'' if count == 1 else 's'}{verdict}")


def draw_real_spectrum(axes: Axes, folder: Folder) -> None:
    """The values against their numbers, so that a multiple one is a level run."""
    values = [row["re"] for row in folder.results["eigenvalues"] for _ in range(row["multiplicity"])]
    axes.plot(range(1, len(values) + 1), values, "o", color="C3", markersize=5)
    axes.locator_params(axis="x", integer=True)
    axes.set(xlabel="$j$, with multiplicity", ylabel=f"${symbol(folder)}_j$",
             title="" if folder.results["complete"] else "The list may be incomplete")


def draw_boxes(axes: Axes, folder: Folder) -> None:
    path = folder.file("boxes.csv") or folder.path / "boxes.csv"
    with reading(path), open(path, encoding="utf-8-sig", newline="") as file:
        rows = [{key: float(value) for key, value in row.items()} for row in csv.DictReader(file)]
        boxes = [rectangle({"re": (row["re_min"], row["re_max"]), "im": (row["im_min"], row["im_max"])})
                 for row in rows]
    axes.add_collection(PatchCollection(boxes, facecolor="none", edgecolor="C0", linewidth=0.5))
    draw_spectrum(axes, folder)
    axes.grid(False)
    axes.set_title(f"{len(boxes)} explored boxes")


def measured_spectrum(folder: Folder) -> Figure:
    """Beside it each value's distance from the fit, since error bars are often smaller than their dots."""
    is_fitted = "recovery" in folder.results
    rows = folder.results["recovery"]["data"] if is_fitted else folder.results["eigenvalues"]
    figure, panels = new_figure(columns=2 if is_fitted else 1, width=5.5)
    for is_empty, label, colour in (False, "measured", "C3"), (True, "the empty disk's", "0.55"):
        if chosen := [row for row in rows if row.get("empty_disk", False) == is_empty]:
            bars = [row.get("uncertainty", 0) for row in chosen]
            panels[0].errorbar([row["re"] for row in chosen], [row["im"] for row in chosen], bars, bars, "o",
                               color=colour, markersize=4, capsize=2, label=label)
    panels[0].set(xlabel=f"Re ${symbol(folder)}$", ylabel=f"Im ${symbol(folder)}$",
                  title="Eigenvalues ± one uncertainty")
    if is_fitted:
        fitted = [number(row["fitted"]) for row in rows]
        panels[0].plot([z.real for z in fitted], [z.imag for z in fitted], "D", color="C0", fillstyle="none",
                       markersize=8, label="fitted")
        for shift, part, colour in (-0.12, "re", "C2"), (0.12, "im", "C4"):
            panels[1].errorbar([place + shift for place in range(1, len(rows) + 1)],
                               [row[part] - row["fitted"][part] for row in rows],
                               [row.get("uncertainty", 0) for row in rows], fmt="o", color=colour, markersize=4,
                               capsize=2, label=part.capitalize())
        panels[1].axhline(0, color="0.3")
        panels[1].set(xlabel="eigenvalue", title="Measured less fitted")
        panels[1].locator_params(axis="x", integer=True)
    for axes in panels:
        axes.legend()
    return figure


def spectrum(folder: Folder) -> Optional[Figure]:
    if "source" in folder.results or "scattering" in folder.results:
        return None
    if "recovery" in folder.results or "detection" in folder.results:
        return measured_spectrum(folder)
    figure, (axes,) = new_figure()
    if has_real_spectrum(folder.results):
        draw_real_spectrum(axes, folder)
    else:
        draw_spectrum(axes, folder)
        axes.legend()
    return figure


def boxes(folder: Folder) -> Optional[Figure]:
    if not folder.file("boxes.csv"):
        return None
    figure, (axes,) = new_figure(height=5.5)
    draw_boxes(axes, folder)
    return figure
