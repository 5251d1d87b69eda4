"""Scattering data, and the medium that made them or was recovered from them."""
from typing import Optional

import numpy as np
from matplotlib.figure import Figure

from .fields import frame, plane_grid
from .folder import Folder, reading
from .style import new_figure

DATA_FILES = ("detection-data.csv", "far-field.csv", "near-field.csv")


def data(folder: Folder) -> Optional[Figure]:
    path = next(filter(None, map(folder.file, DATA_FILES)), None)
    if not path:
        return None
    with reading(path):
        rows = np.loadtxt(path, delimiter=",", skiprows=1, ndmin=2, encoding="utf-8-sig")
        is_near = rows.shape[1] == 6
        angles = (np.arctan2(rows[:, [1, 3]], rows[:, [0, 2]]) if is_near else rows[:, :2]) % (2 * np.pi)
        values = rows[:, -2] + 1j * rows[:, -1]
    symbol = "u" if is_near else "u∞"
    peak = float(np.abs(values).max()) or 1
    # Squares that would tile the panel if the samples lay on a full grid. Gaps in the aperture stay white.
    side = 232 / min(max(len(np.unique(angles[:, 0].round(4))), 12), len(values) ** 0.5 + 12)
    figure, panels = new_figure(columns=2, width=4.6, height=3.9)
    for axes, title, part in zip(panels, ("Re ", "Im "), (values.real, values.imag)):
        dots = axes.scatter(*angles.T, c=part, s=side ** 2, marker="s", linewidths=0, cmap="coolwarm", vmin=-peak,
                            vmax=peak, rasterized=True)
        axes.set(title=title + symbol, aspect="equal", xlim=(-0.1, 6.3), ylim=(-0.1, 6.3),
                 xlabel="the source's angle" if is_near else "incident angle",
                 ylabel="the receiver's angle" if is_near else "observed angle")
        axes.grid(False)
    figure.colorbar(dots, ax=panels, shrink=0.8)
    return figure


def medium(folder: Folder) -> Optional[Figure]:
    grid = plane_grid(folder, "medium")
    if not grid:
        return None
    parts = {"Re n": grid.fields["n_re"], "Im n": grid.fields["n_im"]}
    if not parts["Im n"].any():
        del parts["Im n"]
    figure, panels = new_figure(columns=len(parts), width=4.6, height=3.9)
    for axes, (title, values) in zip(panels, parts.items()):
        colours = axes.tripcolor(grid.triangles, values, shading="gouraud", cmap="viridis", rasterized=True)
        figure.colorbar(colours, ax=axes, shrink=0.8)
        frame(axes, title)
    return figure
