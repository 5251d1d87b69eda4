"""A function on the section of a revolved domain, times cos mθ or sin mθ, is one on the solid."""
import numpy as np

from .cells import NO_PART, Array
from .folder import Record
from .sheet import Sheet, joined, tagged


def angular_factors(results: Record, angles: Array) -> Array:
    """The factors around the axis, by angle and function. Their mean square is 1."""
    columns = []
    for row in results["eigenvalues"]:
        for order in row["azimuthal_orders"]:
            columns += ([np.sqrt(2) * wave(order * angles) for wave in (np.cos, np.sin)] if order
                        else [np.ones_like(angles)])
    return np.stack(columns, axis=-1)


def rim_of(section: Sheet) -> Array:
    """Its segments off the axis.

    Older files name none. The edges that only one triangle has then serve, and those at hanging nodes lie hidden.
    """
    points, rim = section.points, section.segments
    if len(rim) == 0:
        _, first, place = np.unique(np.round(points / np.ptp(points) * 1e6), True, True, axis=0)
        edges = first[place.ravel()][np.concatenate([section.triangles[:, [i, (i + 1) % 3]] for i in range(3)])]
        edges, counts = np.unique(np.sort(edges), axis=0, return_counts=True)
        rim = np.pad(edges[counts == 1], ((0, 0), (0, 2)), constant_values=NO_PART)
    return rim[points[rim[:, :2], 0].max(axis=1) > 1e-6 * np.ptp(points)]


def solid_of(results: Record, section: Sheet) -> Sheet:
    """The solid's surface, with z for its axis and a quarter cut away.

    An exterior domain shows its obstacle whole, in a plane through the axis.
    """
    def turned(nodes: Array, theta: Array, triangles: Array) -> Sheet:
        r, z = section.points[nodes].T
        factors = angular_factors(results, theta)[:, :section.values.shape[1], None].astype(np.float32)
        return Sheet(np.stack([r * np.cos(theta), r * np.sin(theta), z], axis=1), section.values[nodes] * factors,
                     triangles)

    points, rim = section.points, rim_of(section)
    cuts, turn = [0, 1.5 * np.pi], 1.5 * np.pi
    if results.get("exterior"):
        rim = rim[~is_far(points, (0, np.mean([points[:, 1].min(), points[:, 1].max()])))[rim[:, :2]].all(axis=1)]
        cuts, turn = [0, np.pi], 2 * np.pi
    used, ends = np.unique(rim[:, :2], return_inverse=True)
    highest = max(max(row["azimuthal_orders"]) for row in results["eigenvalues"])
    angles = np.linspace(0, turn, min(48 + 8 * highest, 200))
    start, end = ends.reshape(-1, 2).T[..., None] + len(used) * np.arange(len(angles) - 1)
    strips = np.concatenate([np.stack([start, end, end + len(used)], 2),
                             np.stack([start, end + len(used), start + len(used)], 2)], axis=1)
    return joined([turned(np.tile(used, len(angles)), np.repeat(angles, len(used)), tagged(strips, *rim[:, 2:].T)),
                   *(turned(np.arange(len(points)), np.full(len(points), cut), section.triangles) for cut in cuts)])


def is_far(points: Array, centre: Array) -> Array:
    """On the sphere at which an exterior domain ends. The obstacles keep within half its radius."""
    distances = np.linalg.norm(points - centre, axis=-1)
    return distances > 0.9 * distances.max()
