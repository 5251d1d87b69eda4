"""One small picture of a run: the figure that answers its question, or else an eigenfunction."""
from typing import Optional

import matplotlib
import numpy as np
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure

from steklov_plot.cells import Array, read_cells
from steklov_plot.figures import FIGURES
from steklov_plot.folder import Folder
from steklov_plot.sheet import Sheet
from steklov_plot.surface import visible_sheet

# The report's first view of a solid. The rows point to the right, upwards, and at the viewer.
YAW, PITCH = 0.6, 1.1
VIEW = np.array([[1, 0, 0], [0, np.cos(PITCH), np.sin(PITCH)], [0, -np.sin(PITCH), np.cos(PITCH)]]) @ np.array(
    [[np.cos(YAW), -np.sin(YAW), 0], [np.sin(YAW), np.cos(YAW), 0], [0, 0, 1]])
# Triangles are filled flat, so they are split until there are this many.
SMOOTH_TRIANGLES = 15_000
# A function that is near 0 on all but this share of the domain, as behind a skin, would give a blank picture.
LEAST_COLOURED_AREA = 0.1
INK = "0.15"


def shown_function(sheet: Sheet) -> Array:
    """One function, by point and component: the third if there is one, since the first are often nearly constant."""
    values = np.nan_to_num(sheet.values[:, min(2, sheet.values.shape[1] - 1)]).real
    return values / (np.linalg.norm(values, axis=1).max() or 1)


def quartered(corners: Array) -> Array:
    """The array is indexed by triangle, corner and quantity."""
    six = np.concatenate([corners, (corners + np.roll(corners, -1, axis=1)) / 2], axis=1)
    return six[:, [[0, 3, 5], [1, 4, 3], [2, 5, 4], [3, 4, 5]]].reshape(-1, *corners.shape[1:])


def eigenfunction(folder: Folder) -> Optional[Figure]:
    blocks, _ = read_cells(folder)
    if not blocks:
        return None
    sheet = visible_sheet(folder.results, blocks)
    values, points = shown_function(sheet), sheet.points
    is_vector, is_solid = values.shape[1] > 1, points.shape[1] == 3
    levels = np.linalg.norm(values, axis=1) if is_vector else (values[:, 0] + 1) / 2
    if folder.results["problem"]["equation"].lower() == "elasticity":
        points = points + values * np.ptp(points, axis=0).max() / 10
    places = points @ VIEW.T if is_solid else np.pad(points, ((0, 0), (0, 1)))
    corners = np.column_stack([places, levels])[sheet.triangles[:, :3]]
    materials = np.zeros(len(corners)) if is_solid else sheet.triangles[:, 3]
    while len(corners) < SMOOTH_TRIANGLES:
        corners, materials = quartered(corners), np.repeat(materials, 4)
    normals = np.cross(corners[:, 1, :3] - corners[:, 0, :3], corners[:, 2, :3] - corners[:, 0, :3])
    areas = np.maximum(np.linalg.norm(normals, axis=1), 1e-300)
    if np.average(abs(corners[:, 0, 3] - 0.5) > 0.01, weights=areas) < LEAST_COLOURED_AREA:
        return None
    light = 0.55 + 0.45 * abs(normals[:, 2]) / areas
    shades = matplotlib.colormaps["viridis" if is_vector else "RdBu_r"](corners[..., 3].mean(axis=1))
    colours = shades[:, :3] * light[:, None]
    from_behind = np.argsort(corners[..., 2].mean(axis=1))

    figure = Figure(figsize=(4, 3))
    axes = figure.add_axes((0.02, 0.02, 0.96, 0.96), aspect="equal")
    for place, material in enumerate(np.unique(materials)):
        own = from_behind[materials[from_behind] == material]
        if place > 0:  # what shows of this dark ground is the material's outline
            axes.add_collection(PolyCollection(corners[own, :, :2], color=INK, linewidths=1.8))
        axes.add_collection(PolyCollection(corners[own, :, :2], color=colours[own], linewidths=0.4))
    if not is_solid:
        axes.add_collection(LineCollection(points[sheet.segments[:, :2]], colors=INK, linewidths=1))
    axes.autoscale_view()
    axes.axis("off")
    return figure


def picture_of(folder: Folder) -> Figure:
    results = folder.results
    telling = {"medium": "recovery" in results, "data": "scattering" in results, "sweep": "sweep" in results,
               "boxes": folder.file("boxes.csv"), "convergence": "study" in results or "source" in results,
               "mesh": folder.file("mesh-00.vtu"), "tank": "rigid_mass_y" in results}
    stem = next((stem for stem, applies in telling.items() if applies), None)
    figure: Figure = (FIGURES[stem].draw(folder) if stem else eigenfunction(folder)) or FIGURES["spectrum"].draw(folder)
    return figure
