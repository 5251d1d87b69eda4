"""Scattering data, and the medium that made them or was recovered from them."""
from pathlib import Path
from typing import Any, NamedTuple, Optional

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.tri import Triangulation

from .fields import frame, plane_grid
from .folder import Folder, reading
from .style import new_figure, symbol

DATA_FILES = ("detection-data.csv", "far-field.csv", "near-field.csv")
# Each wavenumber has a row of panels. If there are more, an even selection is drawn.
MOST_WAVENUMBERS = 4


class Samples(NamedTuple):
    """The wavenumbers are 0 if the file names none."""
    wavenumbers: Any
    angles: Any
    values: Any
    is_near: bool


def read_samples(path: Path) -> Samples:
    with reading(path):
        rows = np.loadtxt(path, delimiter=",", skiprows=1, ndmin=2, encoding="utf-8-sig")
        wavenumbers, rows = (rows[:, 0], rows[:, 1:]) if rows.shape[1] % 2 else (np.zeros(len(rows)), rows)
        is_near = rows.shape[1] == 6
        angles = (np.arctan2(rows[:, [1, 3]], rows[:, [0, 2]]) if is_near else rows[:, :2]) % (2 * np.pi)
        return Samples(wavenumbers, angles, rows[:, -2] + 1j * rows[:, -1], is_near)


def draw_samples(axes: Axes, angles: Any, values: Any, peak: float, is_near: bool) -> Any:
    # Squares that would tile the panel if the samples lay on a full grid. Gaps in the aperture stay white.
    side = 232 / min(max(len(np.unique(angles[:, 0].round(4))), 12), len(values) ** 0.5 + 12)
    axes.set(aspect="equal", xlim=(-0.1, 6.3), ylim=(-0.1, 6.3),
             xlabel="the source's angle" if is_near else "incident angle",
             ylabel="the receiver's angle" if is_near else "observed angle")
    axes.grid(False)
    return axes.scatter(*angles.T, c=values, s=side ** 2, marker="s", linewidths=0, cmap="coolwarm", vmin=-peak,
                        vmax=peak, rasterized=True)


def data(folder: Folder) -> Optional[Figure]:
    """Both parts of the data; or after a fit, the real parts of the data, of the model's and of what is left."""
    path = next(filter(None, map(folder.file, DATA_FILES)), None)
    if not path:
        return None
    samples = read_samples(path)
    field = "$u$" if samples.is_near else r"$u_\infty$"
    parts = {f"Re {field}": samples.values.real, f"Im {field}": samples.values.imag}
    if model := folder.file("simulated-data.csv"):
        with reading(model):
            simulated = read_samples(model).values.real
            parts = {f"Re {field}, measured": samples.values.real, "simulated": simulated,
                     "measured less simulated": samples.values.real - simulated}
    wavenumbers = np.unique(samples.wavenumbers)
    shown = wavenumbers[np.unique(np.linspace(0, len(wavenumbers) - 1, MOST_WAVENUMBERS).round().astype(int))]
    figure, panels = new_figure(len(shown), len(parts), width=4.6, height=3.9)
    for row, k in enumerate(shown):
        own, is_own = panels[row * len(parts):(row + 1) * len(parts)], samples.wavenumbers == k
        peak = float(np.abs(samples.values[is_own]).max()) or 1
        for axes, (title, values) in zip(own, parts.items()):
            dots = draw_samples(axes, samples.angles[is_own], values[is_own], peak, samples.is_near)
            axes.set_title(title + (f", $k = {k:.5g}$" if k else ""))
        figure.colorbar(dots, ax=own, shrink=0.8)
    return figure


def rows_with_wavenumbers(folder: Folder) -> list[Any]:
    """Empty unless they have several."""
    rows = folder.results["recovery"]["data"] if "recovery" in folder.results else folder.results["eigenvalues"]
    return list(rows) if len({row.get("k") for row in rows}) > 1 else []


def against_wavenumber(folder: Folder) -> Optional[Figure]:
    rows = rows_with_wavenumbers(folder)
    if not rows:
        return None
    figure, panels = new_figure(columns=2, width=5.5)
    wavenumbers = [row["k"] for row in rows]
    for axes, part in zip(panels, ("re", "im")):
        values = [row[part] for row in rows]
        axes.errorbar(wavenumbers, values, [row.get("uncertainty", 0) for row in rows], fmt="o", color="C3",
                      markersize=4, capsize=2, label="measured")
        if "fitted" in rows[0]:
            axes.plot(wavenumbers, [row["fitted"][part] for row in rows], "D", color="C0", fillstyle="none",
                      markersize=8, label="fitted")
        axes.set(xlabel="$k$", ylabel=f"{part.capitalize()} ${symbol(folder)}$")
        axes.legend()
    return figure


def medium(folder: Folder) -> Optional[Figure]:
    grid = plane_grid(folder, "medium")
    if not grid:
        return None
    parts = {"Re $n$": grid.fields["n_re"], "Im $n$": grid.fields["n_im"]}
    if not parts["Im $n$"].any():
        del parts["Im $n$"]
    # The model is shown where the fit has found it.
    recovery = folder.results.get("recovery", {})
    places = grid.points @ [1, -1j if recovery.get("mirrored") else 1j] * np.exp(1j * (recovery.get("turn") or 0))
    triangles = Triangulation(places.real, places.imag, grid.triangles.triangles)
    figure, panels = new_figure(columns=len(parts), width=4.6, height=3.9)
    for axes, (title, values) in zip(panels, parts.items()):
        colours = axes.tripcolor(triangles, values, shading="gouraud", cmap="viridis", rasterized=True)
        figure.colorbar(colours, ax=axes, shrink=0.8)
        frame(axes, title)
    return figure
