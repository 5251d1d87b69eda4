"""Eigenfunctions and meshes, from the VTU files of plane problems."""
import math
import re
from pathlib import Path
from typing import Any, Optional

import meshio
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.tri import Triangulation

from .cells import cell_pattern, pieces_of, read_cells, row_by_row
from .folder import Folder, number, reading
from .sheet import joined, outlines_of, triangulated
from .style import new_figure, plain, short, symbol

Array = Any
MOST_FUNCTIONS = 6


class Grid:
    def __init__(self, paths: list[Path]) -> None:
        grids = []
        for path in paths:
            with reading(path):
                grids.append(meshio.vtu.read(str(path)))
        self.points = np.concatenate([grid.points[:, :2] for grid in grids])
        self.fields = {name: np.concatenate([grid.point_data[name] for grid in grids]).squeeze()
                       for name in grids[0].point_data}
        self.outlines: list[Array] = []
        triangles = []
        for grid, first in zip(grids, np.cumsum([0, *(len(grid.points) for grid in grids)])):
            for block in grid.cells:
                cells = first + row_by_row(block, 2)
                filling, outline = cell_pattern(block.type, cells.shape[1])
                triangles.append(cells[:, filling].reshape(-1, 3))
                self.outlines += list(cells[:, outline])
        self.triangles = Triangulation(*self.points.T, np.concatenate(triangles))

    def silhouette(self) -> list[Array]:
        return [self.points[outline] for outline in self.outlines]


def plane_grid(folder: Folder, *stems: str) -> Optional[Grid]:
    """Reads the first that the folder has, whole or in the pieces of several processes."""
    for stem in stems if folder.results.get("dimension") == 2 else []:
        paths = [folder.file(name) for name in pieces_of(folder, f"{stem}.pvtu") or [f"{stem}.vtu"]]
        if all(paths):
            return Grid(list(filter(None, paths)))
    return None


def frame(axes: Axes, title: str) -> None:
    axes.set(aspect="equal", title=title, xlabel="$x$", ylabel="$y$")
    axes.grid(False)
    axes.autoscale_view()


def draw_field(axes: Axes, grid: Grid, name: str, title: str) -> None:
    values = grid.fields[name]
    peak = float(np.abs(values).max()) or 1
    is_modulus = name.endswith("_abs")
    colours = axes.tripcolor(grid.triangles, values, shading="gouraud", cmap="viridis" if is_modulus else "RdBu_r",
                             vmin=0 if is_modulus else -peak, vmax=peak, rasterized=True)
    axes.figure.colorbar(colours, ax=axes, shrink=0.8)
    frame(axes, title)


def draw_deformation(axes: Axes, grid: Grid, name: str, title: str) -> None:
    """The body moved by a vector field, over its shadow at rest, in the colours of the displacement's length."""
    displacement = grid.fields[name][:, :2]
    lengths = np.hypot(*displacement.T)
    # The real and the imaginary part share a scale, on which the largest displacement is an eighth of the body.
    peak = float(grid.fields[name[:-3] + "_abs"].max()) or 1
    moved = grid.points + displacement * np.ptp(grid.points, axis=0).max() / 8 / peak
    colours = axes.tripcolor(Triangulation(*moved.T, grid.triangles.triangles), lengths, shading="gouraud",
                             cmap="viridis", vmin=0, vmax=peak, rasterized=True)
    axes.add_collection(PolyCollection(grid.silhouette(), color="0.85", linewidth=0.5, zorder=0, rasterized=True))
    axes.figure.colorbar(colours, ax=axes, shrink=0.8)
    frame(axes, title)


def typeset(name: str) -> str:
    """A function's name, such as u3_2, with its numbers for an index."""
    found = re.fullmatch(r"([A-Za-z])(\d+(_\d+)?)?", name)
    return f"${found[1]}_{{{(found[2] or '').replace('_', ',')}}}$".replace("_{}", "") if found else plain(name)


def eigenfunctions(folder: Folder) -> Optional[Figure]:
    grid = plane_grid(folder, "eigenfunctions", "solution")
    if not grid:
        return None
    names = [name[:-4] for name in grid.fields if name.endswith("_abs")][:MOST_FUNCTIONS]
    is_vector = grid.fields[names[0] + "_re"].ndim == 2
    is_complex = any(grid.fields[name + "_im"].any() for name in names)
    parts = {"_re": "Re {}", "_im": "Im {}"} if is_complex else {"_re": "{}"}
    if is_complex and not is_vector:
        parts["_abs"] = "|{}|"
    panels = [(name, part) for name in names for part in parts]
    outlines = outlines_of(joined([triangulated(block) for block in read_cells(folder)[0]]))
    columns = min(4 if len(parts) == 2 else 3, len(panels))
    figure, all_axes = new_figure(math.ceil(len(panels) / columns), columns, width=3.7, height=3)
    for axes, (name, part) in zip(all_axes, panels):
        row = re.search(r"\d+", name)
        title = parts[part].format(typeset(name))
        if part == "_re" and row:
            title += rf",  ${symbol(folder)} = {short(number(folder.results['eigenvalues'][int(row[0]) - 1]))}$"
        (draw_deformation if is_vector else draw_field)(axes, grid, name + part, title)
        if not is_vector:
            axes.add_collection(LineCollection(outlines, color="0.1", linewidth=0.7, capstyle="round"))
    for axes in all_axes[len(panels):]:
        axes.remove()
    return figure


def mesh(folder: Folder) -> Optional[Figure]:
    grid = plane_grid(folder, "mesh", f"mesh-{len(folder.results.get('cycles', [])) - 1:02}")
    if not grid:
        return None
    first_points = [outline[0] for outline in grid.outlines]
    shades = {"degree": grid.fields["degree"][first_points]}
    if "indicator" in grid.fields:
        if np.ptp(shades["degree"]) == 0:
            del shades["degree"]
        shades[r"$\log_{10}$ of the indicator"] = np.log10(np.maximum(grid.fields["indicator"][first_points], 1e-18))
    figure, panels = new_figure(columns=len(shades), width=5.5)
    for axes, (title, values) in zip(panels, shades.items()):
        cells = PolyCollection(grid.silhouette(), array=values, cmap="Wistia", edgecolor="0.15",
                               linewidth=0.25, rasterized=len(values) > 5000)
        ticks = None
        if title == "degree":
            ticks = np.arange(values.min(), values.max() + 1)
            cells.set(cmap=cells.get_cmap().resampled(len(ticks)), clim=(ticks[0] - 0.5, ticks[-1] + 0.5))
        figure.colorbar(axes.add_collection(cells), ax=axes, ticks=ticks, shrink=0.8)
        frame(axes, title)
        axes.locator_params(nbins=5)
    return figure
