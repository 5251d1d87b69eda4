"""A function on the section of a revolved domain, times cos mθ or sin mθ, is one on the solid."""
import numpy as np

from .cells import Array
from .folder import Record


def angular_factors(results: Record, angles: Array) -> Array:
    """By angle and function. Their mean square is 1."""
    columns = []
    for row in results["eigenvalues"]:
        for order in row["azimuthal_orders"]:
            columns += ([np.sqrt(2) * wave(order * angles) for wave in (np.cos, np.sin)] if order
                        else [np.ones_like(angles)])
    return np.stack(columns, axis=-1)


def rim_of(points: Array, triangles: Array) -> Array:
    """The edges that only one triangle has, off the axis. Those at hanging nodes stay too, hidden in the solid."""
    _, first, place = np.unique(np.round(points / np.ptp(points) * 1e6), axis=0, return_index=True, return_inverse=True)
    edges = first[place.ravel()][np.concatenate([triangles[:, [i, (i + 1) % 3]] for i in range(3)])]
    edges, counts = np.unique(np.sort(edges), axis=0, return_counts=True)
    return edges[(counts == 1) & (points[edges, 0].max(axis=1) > 1e-6 * np.ptp(points))]


def solid_of(results: Record, points: Array, triangles: Array, values: Array) -> tuple[Array, Array, Array]:
    """The section's triangles become the solid's surface, with z for its axis and a quarter cut away.

    An exterior domain shows its obstacle whole, in a plane through the axis.
    """
    edges = rim_of(points, triangles)
    cuts, turn = [0, 1.5 * np.pi], 1.5 * np.pi
    if results.get("exterior"):
        edges = edges[~is_far(points, (0, np.mean([points[:, 1].min(), points[:, 1].max()])))[edges].all(axis=1)]
        cuts, turn = [0, np.pi], 2 * np.pi
    used, ends = np.unique(edges, return_inverse=True)
    highest = max(max(row["azimuthal_orders"]) for row in results["eigenvalues"])
    angles = np.linspace(0, turn, min(48 + 8 * highest, 200))
    rings = len(used) * np.arange(len(angles) - 1)[:, None, None] + ends.reshape(-1, 2)
    start, end = rings[..., 0].ravel(), rings[..., 1].ravel()
    strips = np.concatenate([np.stack([start, end, end + len(used)], 1),
                             np.stack([start, end + len(used), start + len(used)], 1)])
    sources = np.concatenate([np.tile(used, len(angles)), *[np.arange(len(points))] * len(cuts)])
    theta = np.concatenate([np.repeat(angles, len(used)), np.repeat(cuts, len(points))])
    r, z = points[sources].T
    faces = [triangles + len(used) * len(angles) + cut * len(points) for cut in range(len(cuts))]
    return (np.stack([r * np.cos(theta), r * np.sin(theta), z], axis=1), np.concatenate([strips, *faces]),
            values[sources] * angular_factors(results, theta)[:, :values.shape[1], None].astype(np.float32))


def is_far(points: Array, centre: Array) -> Array:
    """On the sphere at which an exterior domain ends. The obstacles keep within half its radius."""
    distances = np.linalg.norm(points - centre, axis=-1)
    return distances > 0.9 * distances.max()
