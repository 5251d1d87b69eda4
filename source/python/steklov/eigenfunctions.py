"""Eigenfunctions at any points. On each cell they and the cell's map are polynomials, given at its nodes."""
from dataclasses import dataclass
from typing import Any, Callable, Iterator, Optional, Sequence

import numpy as np
from numpy.polynomial import chebyshev, legendre
from numpy.typing import ArrayLike, NDArray
from steklov_plot import simplex
from steklov_plot.folder import Record
from steklov_plot.revolved import angular_factors

from .errors import InputError

Array = Any
# This is a share of a cell's width. The true boundary may lie a little outside the cells.
_LEEWAY = 0.01


def _lobatto_nodes(degree: int) -> Array:
    inner = legendre.Legendre.basis(degree).deriv().roots().real
    return np.concatenate([[0], (np.sort(inner) + 1) / 2, [1]])


@dataclass
class _Patch:
    """Cells of one degree."""

    # Along one direction of the unit square or cube. Empty for simplices, whose nodes are evenly spaced.
    line_nodes: Array
    # The points are indexed by cell, node and direction, and the values by cell, node and column.
    points: Array
    values: Array

    def basis(self, places: Array, direction: int = -1) -> Array:
        """The shape functions at reference points, or their derivatives."""
        if len(self.line_nodes) == 0:
            degree = simplex.degree_with(places.shape[1], self.points.shape[1])
            if direction < 0:
                return simplex.shape_functions(degree, places)
            step = 1e-30  # an imaginary one gives the derivative without cancellation
            return simplex.shape_functions(degree, places + 1j * step * np.eye(places.shape[1])[direction]).imag / step
        degree = len(self.line_nodes) - 1
        series = np.linalg.inv(chebyshev.chebvander(2 * self.line_nodes - 1, degree))
        product = np.ones((len(places), 1))
        for d, coordinate in enumerate(places.T):
            own = 2 * chebyshev.chebder(series) if d == direction else series
            factors = chebyshev.chebvander(2 * coordinate - 1, len(own) - 1) @ own
            product = (factors[:, :, None] * product[:, None, :]).reshape(len(places), -1)
        return product

    def locate(self, cells: Array, targets: Array) -> tuple[Array, Array]:
        """The reference points, by Newton's method, and how far each lies outside its cell."""
        nodes = self.points[cells] - targets[:, None]
        places = np.full(targets.shape, 0.5 if len(self.line_nodes) else 1 / (targets.shape[1] + 1))
        for _ in range(20):
            residuals, *slopes = (np.einsum("pn,pnd->pd", self.basis(places, d), nodes)
                                  for d in range(-1, targets.shape[1]))
            steps = np.einsum("pij,pj->pi", np.linalg.pinv(np.stack(slopes, axis=2)), residuals)
            before, places = places, np.clip(places - steps, -2 * _LEEWAY, 1 + 2 * _LEEWAY)
            if np.abs(places - before).max() < 1e-10:
                break
        farthest = places.max(axis=1) if len(self.line_nodes) else places.sum(axis=1)
        outside = np.maximum(-places.min(axis=1), farthest - 1)
        return places, np.where(np.abs(steps).max(axis=1) < 1e-4, outside, np.inf)


def _neighbourhoods(points: Array, chosen: Array) -> Iterator[Array]:
    """Parts the chosen points into small groups that lie close together."""
    if len(chosen) > 64:
        order = chosen[np.argsort(points[chosen, np.ptp(points[chosen], axis=0).argmax()])]
        for half in np.array_split(order, 2):
            yield from _neighbourhoods(points, half)
    elif len(chosen):
        yield chosen


class Eigenfunctions:
    """The functions of a result, in the order of its eigenvalues. Call it, or one of its items, with points."""

    def __init__(self, patches: Sequence[_Patch], count: int, revolved: Optional[Record] = None) -> None:
        self._revolved = revolved
        self._patches = patches
        self._count = count

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, number: int) -> Callable[[ArrayLike], NDArray[np.complex128]]:
        own = range(self._count)[number]
        return lambda points: np.take(self(points), own, axis=np.ndim(points) - 1)

    def __call__(self, points: ArrayLike) -> NDArray[np.complex128]:
        """The values, which are NaN outside the domain.

        :param points: Of the shape (..., dimension). A revolved domain takes points (r, y) of its section, or points
            (r cos θ, y, r sin θ) of the solid.
        :return: Of the shape (..., functions), or (..., functions, components) for a vector field.
        """
        given = np.asarray(points)
        if not self._count:
            return np.empty((*given.shape[:-1], 0), complex)
        _, _, dimension = self._patches[0].points.shape
        if self._revolved and given.shape[-1:] == (3,) and given.dtype.kind in "fiu":
            x, y, z = np.moveaxis(given, -1, 0)
            on_section = self(np.stack([np.hypot(x, z), y], axis=-1))
            return np.asarray(on_section * angular_factors(self._revolved, np.arctan2(z, x)))
        if given.shape[-1:] != (dimension,) or given.dtype.kind not in "fiu":
            raise InputError(f"points need {dimension} real coordinates, along the last axis")
        flat = given.reshape(-1, dimension).astype(float)
        columns = self._patches[0].values.shape[2]
        values = np.full((len(flat), columns), complex(np.nan, np.nan))
        least_outside = np.full(len(flat), _LEEWAY)
        for patch in self._patches:
            # A curved side may bulge beyond its nodes.
            margin = 0.1 * np.ptp(patch.points, axis=1).max(axis=1, keepdims=True)
            low, high = patch.points.min(axis=1) - margin, patch.points.max(axis=1) + margin
            for group in _neighbourhoods(flat, np.flatnonzero(np.isfinite(flat).all(axis=1))):
                near = np.flatnonzero(((low <= flat[group].max(axis=0)) & (flat[group].min(axis=0) <= high)).all(1))
                rows, cells = np.nonzero(((low[near] <= flat[group, None]) & (flat[group, None] <= high[near])).all(2))
                if len(rows) == 0:
                    continue
                rows, cells = group[rows], near[cells]
                places, outside = patch.locate(cells, flat[rows])
                np.minimum.at(least_outside, rows, outside)
                best = outside == least_outside[rows]
                if best.any():
                    values[rows[best]] = np.einsum("pn,pnc->pc", patch.basis(places[best]), patch.values[cells[best]])
        components = (columns // self._count,) if columns > self._count else ()
        return values.reshape(*given.shape[:-1], self._count, *components)
