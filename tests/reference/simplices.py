"""Steklov eigenvalues of a Gmsh model, from Gmsh's own curved Lagrange elements, SuperLU and ARPACK.

Nothing here estimates an error. The caller chooses the mesh size, the order, and a shift near the wanted values.
`steklov` names the physical group of the boundary that is Steklov; by default all of it is.
"""
from contextlib import contextmanager

import gmsh
import numpy as np
import scipy.sparse
import scipy.sparse.linalg


@contextmanager
def session():
    gmsh.initialize([], False)
    gmsh.option.setNumber("General.Terminal", 0)
    try:
        yield
    finally:
        gmsh.finalize()


class Elements:
    """All of some entities, at their quadrature points."""

    def __init__(self, entities, order):
        mesh, (dimension, _) = gmsh.model.mesh, entities[0]
        kind = mesh.getElementType({1: "Line", 2: "Triangle", 3: "Tetrahedron"}[dimension], order)
        local, rule = mesh.getIntegrationPoints(kind, f"Gauss{2 * order + 1}")
        self.shapes = mesh.getBasisFunctions(kind, local, "Lagrange")[1].reshape(len(rule), -1)
        self.slopes = mesh.getBasisFunctions(kind, local, "GradLagrange")[1].reshape(len(rule), -1, 3)[:, :, :dimension]
        tags = np.concatenate([mesh.getElementsByType(kind, abs(tag))[1] for _, tag in entities])
        self.nodes = tags.astype(int).reshape(-1, self.shapes.shape[1])
        numbers, coordinates, _ = mesh.getNodes()
        self.places = np.zeros((int(numbers.max()) + 1, 3))
        self.places[numbers] = coordinates.reshape(-1, 3)
        tangents = np.tensordot(self.places[self.nodes], self.slopes, (1, 1)).transpose(0, 2, 3, 1)
        self.metric = tangents @ tangents.swapaxes(2, 3)
        self.measure = rule * np.sqrt(np.linalg.det(self.metric))
        self.x = self.places[self.nodes, 0] @ self.shapes.T

    def summed(self, blocks):
        rows, columns = np.broadcast_arrays(self.nodes[:, :, None], self.nodes[:, None, :])
        return scipy.sparse.csc_matrix((blocks.ravel(), (rows.ravel(), columns.ravel())), (len(self.places),) * 2)

    def mass(self, factor=1):
        return self.summed(((factor * self.measure)[:, None] * self.shapes.T) @ self.shapes)

    def stiffness(self, factor=1):
        slopes, size = self.slopes.swapaxes(1, 2), self.shapes.shape[1]
        fluxes = ((factor * self.measure)[..., None, None] * np.linalg.inv(self.metric)) @ slopes
        return self.summed(slopes.reshape(-1, size).T @ fluxes.reshape(len(fluxes), -1, size))


def grade_towards_corners(size, least):
    field = gmsh.model.mesh.field
    field.setNumbers(field.add("Distance", 1), "PointsList", [tag for _, tag in gmsh.model.getEntities(0)])
    field.setString(field.add("MathEval", 2), "F", f"{least * size:.20f} + 0.6 * F1")
    field.setAsBackgroundMesh(2)
    gmsh.option.setNumber("Mesh.RandomFactor", 1e-12)  # the default moves points by too much for the smallest cells
    gmsh.option.setNumber("Mesh.MeshSizeExtendFromBoundary", 0)


def discretized(script, size, order, steklov, least=1):
    """The cells and the Steklov faces. At the model's corners the size falls to `least` times the given one."""
    with session():
        gmsh.open(str(script))
        gmsh.option.setNumber("Mesh.MeshSizeMin", least * size)
        gmsh.option.setNumber("Mesh.MeshSizeMax", size)
        if least < 1:
            grade_towards_corners(size, least)
        bodies = gmsh.model.getEntities(dimension := gmsh.model.getDimension())
        gmsh.model.mesh.generate(dimension)
        gmsh.model.mesh.setOrder(order)
        named = [(dimension - 1, tag) for group in gmsh.model.getPhysicalGroups(dimension - 1)
                 if gmsh.model.getPhysicalName(*group) == steklov
                 for tag in gmsh.model.getEntitiesForPhysicalGroup(*group)]
        return Elements(bodies, order), Elements(named or gmsh.model.getBoundary(bodies), order)


def near_shift(a, m, kept, shift, count):
    """Of A x + lambda M x = 0, on the kept nodes."""
    a, m = a[kept][:, kept], m[kept][:, kept]
    factors = scipy.sparse.linalg.splu((a + shift * m).tocsc(), "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True})
    operator = scipy.sparse.linalg.LinearOperator(a.shape, lambda x: factors.solve(m @ x), dtype=a.dtype)
    return list(shift - 1 / scipy.sparse.linalg.eigs(operator, count, return_eigenvectors=False))


def solid(script, size, order, k, n, shift, count, steklov=None):
    cells, faces = discretized(script, size, order, steklov)
    a = cells.stiffness() - k * k * n * cells.mass() if k else cells.stiffness()
    return sorted(near_shift(a, faces.mass(), np.unique(cells.nodes), shift, count), key=np.real, reverse=True)


def revolved(script, size, order, k, n, shift, count, steklov=None, least=1):
    """The first values of the solid whose section, to the right of its axis x = 0, the script gives."""
    cells, faces = discretized(script, size, order, steklov, least)
    a = cells.stiffness(cells.x) - k * k * n * cells.mass(cells.x)
    around, m, nodes = cells.mass(1 / cells.x), faces.mass(faces.x), np.unique(cells.nodes)
    values = near_shift(a, m, nodes, shift, count)
    for mode in range(1, count // 2 + 1):
        values += 2 * near_shift(a + mode ** 2 * around, m, nodes[cells.places[nodes, 0] > 1e-12 * size], shift, count)
    return sorted(values, key=np.real, reverse=True)[:count]
