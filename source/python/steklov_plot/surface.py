"""The eigenfunctions for the page: on the triangles that can be seen, with few enough numbers to keep it small."""
import base64
import re
from typing import Optional

import numpy as np

from .cells import Array, Block, face_nodes, read_cells
from .cuts import cut
from .folder import Folder, Record
from .revolved import is_far, solid_of
from .sheet import Sheet, joined, thinned, triangulated

# Points times functions and components. At two bytes each, they add 4 MB to the page at most.
MOST_VALUES = 1_500_000
# More would not show in a picture of 600 pixels.
MOST_POINTS = 60_000
# Across each axis a solid is cut at these shares of its extent. All cuts together get a third of the values.
CUT_SHARES = 0.25, 0.5, 0.75


def outer_faces(blocks: list[Block]) -> list[Block]:
    """The faces that no other cell shares. Those at hanging nodes stay too, hidden behind the surface."""
    faces = [block._replace(points=block.points[:, nodes], values=block.values[:, nodes], boundary_ids=ids[:, None])
             for block in blocks for nodes, ids in zip(face_nodes(block), block.boundary_ids.T)]
    corners = np.concatenate([face.points[:, [0, 1, 2] if face.is_simplex else [0, face.degree, -face.degree - 1, -1]]
                              for face in faces])
    steps = np.round(corners / np.ptp(corners) * 1e5).sum(axis=1)
    _, inverse, counts = np.unique(steps, axis=0, return_inverse=True, return_counts=True)
    is_outer = np.split(counts[inverse.ravel()] == 1, np.cumsum([len(face.points) for face in faces])[:-1])
    return [face.only(own) for face, own in zip(faces, is_outer)]


def extent_of(blocks: list[Block]) -> tuple[Array, Array]:
    every = np.concatenate([block.points.reshape(-1, 3) for block in blocks])
    return every.min(axis=0), every.max(axis=0)


def around_obstacle(blocks: list[Block]) -> list[Block]:
    """An exterior domain's obstacle, and the faces of the cells below its middle, without the far ones."""
    centre = np.mean(extent_of(blocks), axis=0)
    lower = [block.only(own) for block in blocks for own in [block.points[..., 2].mean(axis=1) < centre[2]]
             if own.any()]
    faces = outer_faces(blocks) + outer_faces(lower)
    far = np.split(is_far(np.concatenate([face.points.mean(axis=1) for face in faces]), centre),
                   np.cumsum([len(face.points) for face in faces])[:-1])
    return [face.only(~own) for face, own in zip(faces, far)]


def visible_sheet(results: Record, blocks: list[Block], most: int = MOST_POINTS) -> Sheet:
    """A plane domain, or the surface of a solid. Revolved and exterior domains are laid open."""
    if results["dimension"] == 3:
        blocks = around_obstacle(blocks) if results.get("exterior") else outer_faces(blocks)
    sheet = thinned(joined([triangulated(block) for block in blocks]), most)
    return thinned(solid_of(results, sheet), most) if results.get("revolved") else sheet


def cuts_of(blocks: list[Block], most: int) -> list[tuple[str, int, float, Sheet]]:
    """The title, the axis and the level of each."""
    cuts = []
    for axis, (low, high) in enumerate(zip(*extent_of(blocks))):
        for share in CUT_SHARES:
            level = low + share * (high - low)
            shown = round(level, 3 - int(np.floor(np.log10(high - low)))) + 0.0
            # Off a plane of faces, on which rounding would mix the cells of both sides.
            level += 1e-4 * (high - low)
            if sheet := cut(blocks, axis, level):
                cuts.append((f"cut at {'xyz'[axis]} = {shown:.10g}", axis, level, thinned(sheet, most)))
    return cuts


def packed(array: Array, kind: str) -> str:
    return base64.b64encode(np.ascontiguousarray(array).astype(kind).tobytes()).decode()


def places_in(parts: list[Record], ids: Array) -> Array:
    """Counted from 1, and 0 for an id that no part has."""
    place_of = {one: place for place, part in enumerate(parts, 1) for one in part["ids"]}
    distinct, inverse = np.unique(ids, return_inverse=True)
    return np.array([place_of.get(int(one), 0) for one in distinct], int)[inverse]


def live_in_skins(sheet: Sheet, peaks: Array) -> Array:
    """For each function of a plane domain, whether it has faded to a tenth within two pixels of the boundary."""
    if len(sheet.segments) == 0 or sheet.points.shape[1] == 3:
        return np.zeros(len(peaks), bool)
    first, second, third = sheet.points[sheet.triangles[:, :3].T]
    areas = abs(((second - first) * (third - first)[:, ::-1]) @ [1, -1]) / 2
    is_large = np.linalg.norm(np.nan_to_num(sheet.values), axis=2) > peaks / 10
    length = np.linalg.norm(np.subtract(*sheet.points[sheet.segments[:, :2].T]), axis=1).sum()
    return areas @ is_large[sheet.triangles[:, :3]].mean(axis=1) < length * np.ptp(sheet.points, axis=0).max() / 300


def surface_of(folder: Folder) -> Optional[Record]:
    blocks, names = read_cells(folder)
    if not blocks:
        return None
    results = folder.results
    affordable = MOST_VALUES // blocks[0].values[0, 0].size
    is_cut = results["dimension"] == 3 and not results.get("exterior")
    cuts = cuts_of(blocks, min(MOST_POINTS // 10, affordable // (9 * len(CUT_SHARES)))) if is_cut else []
    surface = visible_sheet(results, blocks, min(MOST_POINTS, affordable - sum(len(own[-1].points) for own in cuts)))
    dimension = surface.points.shape[1]
    centre = (surface.points.min(axis=0) + surface.points.max(axis=0)) / 2
    sheets = [surface, *(own[-1] for own in cuts)]
    every = np.concatenate([sheet.points for sheet in sheets]) - centre
    # The page shows the cube from -1 to 1, which must hold a solid however it is turned.
    radius = np.linalg.norm(every, axis=1).max() if dimension == 3 else abs(every).max()
    peaks = np.max([np.linalg.norm(np.nan_to_num(sheet.values), axis=2).max(axis=0) for sheet in sheets], axis=0)
    peaks[peaks == 0] = 1
    # An imaginary part has its own scale, or a small one would round to 0.
    imaginary_peaks = np.max([abs(np.nan_to_num(sheet.values).imag).max(axis=(0, 2)) for sheet in sheets], axis=0)
    imaginary_peaks = np.where(imaginary_peaks > 1e-6 * peaks, imaginary_peaks, peaks)
    parts: Record = {"materials": [], "boundary": [], **results.get("parts", {})}
    skins = live_in_skins(surface, peaks)

    def record_of(sheet: Sheet) -> Record:
        fields = np.nan_to_num(sheet.values).transpose(1, 0, 2) * 127
        points = np.pad(sheet.points - centre, ((0, 0), (0, 3 - dimension)))
        rows = {key: np.column_stack([own[:, :-2], places_in(parts["materials"], own[:, -2]),
                                      places_in(parts["boundary"], own[:, -1])])
                for key, own in [("triangles", sheet.triangles), ("segments", sheet.segments)]}
        return {"points": packed(np.round(points * 32767 / radius), "<i2"),
                "values": [packed(np.round(np.stack([field.real / peak, field.imag / imaginary])), "i1")
                           for field, peak, imaginary in zip(fields, peaks, imaginary_peaks)],
                **{key: packed(own, "<u2") for key, own in rows.items()}}

    return {"dimension": dimension, "components": surface.values.shape[2], "sheet": record_of(surface),
            "functions": [{"name": name, "row": int(row[0]) if (row := re.search(r"\d+", name)) else 0,
                           "peak": float(peak), "imaginaryPeak": float(imaginary), "isSkin": bool(is_skin)}
                          for name, peak, imaginary, is_skin in zip(names, peaks, imaginary_peaks, skins)],
            "cuts": [{"title": title, "axis": axis, "level": (level - centre[axis]) / radius, **record_of(sheet)}
                     for title, axis, level, sheet in cuts],
            "materials": [part["name"] for part in parts["materials"]],
            "boundary": [{"name": part["name"], "condition": part["condition"]} for part in parts["boundary"]]}
