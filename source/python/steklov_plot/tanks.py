"""A tank with its baffles, the masses of its modes, and both over a sweep."""
import math
from typing import Optional

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure

from .cells import NO_PART, Array, Block, face_nodes, read_cells
from .folder import Folder, Record
from .sheet import Sheet, joined, triangulated
from .style import new_figure, plain
from .tank_tables import is_moved, name_of_mode, pushes_of, swept_title, with_unit

WALL, BAFFLE, LIQUID = "0.35", "C3", "#bcdcf0"
MOST_LABELS = 10
# The angles of the view at a solid, in radians: around the vertical, and down from the horizontal.
YAW, PITCH = 0.6, 0.45


def boundary_of(blocks: list[Block]) -> Sheet:
    """All faces of a solid that belong to a boundary part, with both banks of a baffle."""
    faces = [block._replace(points=block.points[:, nodes], values=block.values[:, nodes], boundary_ids=ids[:, None])
             .only(ids != NO_PART) for block in blocks for nodes, ids in zip(face_nodes(block), block.boundary_ids.T)]
    return joined([triangulated(face) for face in faces if len(face.points)])


def is_bank(facets: Array) -> Array:
    """Whether a facet's centre lies on another facet. The two banks of a baffle need not be refined alike."""
    facets = facets.astype(float)
    centres, spans = facets.mean(axis=1), facets[:, 1:] - facets[:, :1]
    inverses, rounding = np.linalg.pinv(spans), 1e-6 * np.ptp(facets)
    # The candidates for a facet are the centres at its height, along a direction that no wall is likely to face.
    direction = np.sqrt([2, 3, 5])[:facets.shape[2]]
    order, heights = np.argsort(centres @ direction), facets @ direction
    firsts, ends = np.searchsorted(centres[order] @ direction, [heights.min(axis=1), heights.max(axis=1)])
    found = np.zeros(len(facets), bool)
    for facet, (first, end) in enumerate(zip(firsts, ends)):
        others = order[first:end]
        offsets = centres[others] - facets[facet, 0]
        shares = offsets @ inverses[facet]
        nearest = shares.clip(0) / np.maximum(shares.clip(0).sum(axis=1, keepdims=True), 1) @ spans[facet]
        found[others[(abs(offsets - nearest).max(axis=1) < rounding) & (others != facet)]] = True
    return found


def draw_section(axes: Axes, sheet: Sheet, results: Record, free_ids: list[int]) -> None:
    for mirror in ([1, 1], [-1, 1]) if results.get("revolved") else ([1, 1],):
        points = sheet.points * mirror
        sides = points[sheet.segments[:, :2]]
        is_free, is_baffle = np.isin(sheet.segments[:, -1], free_ids), is_bank(sides)
        is_axis = (abs(sides[..., 0]).max(axis=1) < 1e-9 * np.ptp(points)) & bool(results.get("revolved"))
        axes.add_collection(PolyCollection(points[sheet.triangles[:, :3]], color=LIQUID, linewidth=0.3,
                                           rasterized=True))
        for is_own, colour, label in [(~is_free & ~is_baffle & ~is_axis, WALL, "wall"), (is_free, "C0", "free surface"),
                                      (is_baffle, BAFFLE, "baffle")]:
            if is_own.any():
                axes.add_collection(LineCollection(sides[is_own], color=colour, linewidth=2, capstyle="round",
                                                   label=label if mirror[0] > 0 else None))
    axes.set(xlabel=with_unit("$x$", results, "length"), ylabel=with_unit("$y$", results, "length"))


def draw_solid(axes: Axes, sheet: Sheet, free_ids: list[int]) -> None:
    """The walls and the free surface are translucent, so that the baffles show."""
    across, away = np.array([[math.cos(YAW), -math.sin(YAW), 0], [math.sin(YAW), math.cos(YAW), 0]])
    view = np.array([across, math.sin(PITCH) * away + [0, 0, math.cos(PITCH)]]).T
    facets = sheet.points[sheet.triangles[:, :3]]
    is_free, is_baffle = np.isin(sheet.triangles[:, -1], free_ids), is_bank(facets)
    for is_own, colour, opacity, label in [(~is_free & ~is_baffle, WALL, 0.16, "wall"),
                                           (is_baffle, BAFFLE, 0.5, "baffle"), (is_free, "C0", 0.25, "free surface")]:
        if is_own.any():
            axes.add_collection(PolyCollection(facets[is_own] @ view, facecolor=colour, alpha=opacity, linewidth=0,
                                               antialiased=False, rasterized=True, label=label))
    length = np.ptp(sheet.points, axis=0).max() / 8
    corner = (sheet.points @ view).min(axis=0) - length / 2
    for name, tip in zip("xyz", corner + length * view):
        axes.plot(*np.array([corner, tip]).T, color="0.2", linewidth=0.8)
        axes.text(*(1.25 * tip - 0.25 * corner), f"${name}$", ha="center", va="center")
    axes.set_axis_off()


def tank(folder: Folder) -> Optional[Figure]:
    results = folder.results
    blocks = read_cells(folder)[0] if "tank" in results else []
    if not blocks:
        return None
    free_ids = [one for part in results["parts"]["boundary"] if part["condition"] == "Steklov" for one in part["ids"]]
    figure, (axes,) = new_figure()
    if results["dimension"] == 3:
        draw_solid(axes, boundary_of(blocks), free_ids)
    else:
        draw_section(axes, joined([triangulated(block) for block in blocks]), results, free_ids)
    axes.set_aspect("equal")
    axes.grid(False)
    axes.autoscale_view()
    figure.legend(loc="lower right")
    return figure


def masses(folder: Folder) -> Optional[Figure]:
    """The mass of each mode that a push moves, over its frequency."""
    results = folder.results
    moved = {axis: [(place, row["frequency"], row[f"mass{ending}"])
                    for place, row in enumerate(results["eigenvalues"], 1) if is_moved(row, ending)]
             for axis, ending in pushes_of(results).items()}
    if not any(moved.values()):
        return None
    figure, (axes,) = new_figure()
    tops: dict[tuple[int, float], float] = {}
    for (axis, modes), marker, size in zip(moved.items(), "os", (5, 9)):
        axes.plot([mode[1] for mode in modes], [mode[2] for mode in modes], marker, markersize=size,
                  fillstyle="full" if axis == "x" else "none", label=f"a push along ${axis}$")
        for place, frequency, mass in modes:
            tops[place, frequency] = max(mass, tops.get((place, frequency), 0))
    for (place, frequency), mass in tops.items():
        axes.axvline(frequency, color="0.8", linewidth=0.6, zorder=0)
        axes.annotate(f"mode {place}", (frequency, mass), (7, 5), textcoords="offset points", fontsize=9)
    axes.axhline(results["liquid_mass"], color="0.3", linestyle="--", label="all the liquid")
    axes.set(xlabel="frequency, Hz", ylabel=with_unit("mass", results, "mass"), yscale="log")
    axes.margins(0.15)
    axes.set_xlim(0, 1.2 * max(frequency for _, frequency in tops))
    axes.legend()
    return figure


def sloshing_sweep(results: Record) -> Figure:
    """The modes that a push moves are drawn in colour, and with dashes for a push along y."""
    figure, panels = new_figure(columns=3, width=4.2)
    points = results["sweep"]["points"]
    steps = [point["value"] for point in points]
    drawn: list[list[Record]] = []
    for branch in results["sweep"]["branches"]:
        modes: list[Record] = [next((row for row in point["eigenvalues"] if branch["label"] in row["branches"]), {})
                               for point in points]
        if modes in drawn or not any(mode.get("frequency") for mode in modes):
            continue
        drawn.append(modes)
        pushes = {axis: ending for axis, ending in pushes_of(results).items()
                  if any(is_moved(mode, ending) for mode in modes)}
        style: Record = {"label": name_of_mode(results, branch["label"])} if pushes else {"color": "0.75", "zorder": 1}
        line, = panels[0].plot(steps, [mode.get("frequency", math.nan) for mode in modes], ".-", markersize=3, **style)
        for axis, ending in pushes.items():
            for axes, key in zip(panels[1:], ("mass", "force_height")):
                axes.plot(steps, [mode[key + ending] if is_moved(mode, ending) else math.nan for mode in modes],
                          ".-" if axis == "x" else ".--", markersize=3, color=line.get_color(),
                          label=f"{line.get_label()}, along ${axis}$")
    for axes, name in zip(panels, ("frequency, Hz", with_unit("mass", results, "mass"),
                                   with_unit("hinge height", results, "length"))):
        axes.set(xlabel=plain(swept_title(results)), ylabel=name)
    if 0 < len(panels[1].lines) <= MOST_LABELS:
        panels[1].legend()
    return figure
