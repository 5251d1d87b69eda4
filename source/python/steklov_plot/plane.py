"""The spectrum and the explored boxes, in the complex plane."""
import csv
from typing import Optional

from matplotlib.axes import Axes
from matplotlib.collections import PatchCollection
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from .folder import Folder, Record, number, reading
from .style import new_figure


def rectangle(region: Record, **style: object) -> Rectangle:
    (left, right), (bottom, top) = region["re"], region["im"]
    return Rectangle((left, bottom), right - left, top - bottom, **style)


def draw_spectrum(axes: Axes, folder: Folder) -> None:
    eigenvalues = folder.results["eigenvalues"]
    values = [number(eigenvalue) for eigenvalue in eigenvalues]
    axes.plot([z.real for z in values], [z.imag for z in values], "o", color="C3", markersize=5, zorder=3)
    for eigenvalue, z in zip(eigenvalues, values):
        if eigenvalue["multiplicity"] > 1 and len(values) <= 30:
            axes.annotate(f"×{eigenvalue['multiplicity']}", (z.real, z.imag), (4, 5), textcoords="offset points")
    if "region" in folder.results:
        outline = rectangle(folder.results["region"], fill=False, linestyle="--", edgecolor="0.35")
        extent = max((abs(z) for z in values), default=float("inf"))
        # A huge region would squeeze the eigenvalues into a dot, so it does not set the limits.
        is_huge = max(outline.get_width(), outline.get_height()) > 8 * extent
        (axes.add_artist if is_huge else axes.add_patch)(outline)
    for region in folder.results.get("unresolved", []):
        axes.add_patch(rectangle(region, color="C1", alpha=0.4, hatch="//"))
    axes.margins(0.06)
    axes.autoscale_view()
    count = sum(eigenvalue["multiplicity"] for eigenvalue in eigenvalues)
    verdict = "" if folder.results["complete"] else ", incomplete"
    axes.set(xlabel=f"Re {folder.symbol}", ylabel=f"Im {folder.symbol}",
             title=f"{count} eigenvalue{'' if count == 1 else 's'}{verdict}")


def draw_boxes(axes: Axes, folder: Folder) -> None:
    path = folder.path / "boxes.csv"
    with reading(path), open(path, encoding="utf-8-sig", newline="") as file:
        rows = [{key: float(value) for key, value in row.items()} for row in csv.DictReader(file)]
        boxes = [rectangle({"re": (row["re_min"], row["re_max"]), "im": (row["im_min"], row["im_max"])})
                 for row in rows]
    axes.add_collection(PatchCollection(boxes, facecolor="none", edgecolor="C0", linewidth=0.5))
    draw_spectrum(axes, folder)
    axes.grid(False)
    axes.set_title(f"{len(boxes)} explored boxes")


def spectrum(folder: Folder) -> Optional[Figure]:
    if "source" in folder.results:
        return None
    figure, (axes,) = new_figure()
    draw_spectrum(axes, folder)
    return figure


def boxes(folder: Folder) -> Optional[Figure]:
    if not folder.file("boxes.csv"):
        return None
    figure, (axes,) = new_figure(height=5.5)
    draw_boxes(axes, folder)
    return figure
