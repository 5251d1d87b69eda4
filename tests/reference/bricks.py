"""Solids that are made of the bricks of a grid, as Gmsh files."""
import gmsh
import numpy as np

import simplices

L_PRISM = """SetFactory("OpenCASCADE");
Box(1) = {-1, -1, 0, 2, 2, 1}; Box(2) = {0, -1, 0, 1, 1, 1};
BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};
Physical Volume("body") = {3};
Physical Surface("caps") = {Surface In BoundingBox{-2, -2, -0.1, 2, 2, 0.1},
                            Surface In BoundingBox{-2, -2, 0.9, 2, 2, 1.1}};
"""


def write(path, lines, is_left_out):
    """`lines` has the grid's coordinates for each axis. The faces in its lowest and highest plane are `caps`."""
    points = np.stack(np.meshgrid(*lines, indexing="ij"), axis=-1)
    tags = 1 + np.arange(points[..., 0].size).reshape(points.shape[:3])
    cells, caps = [], []
    for i, j, k in np.ndindex(*(len(line) - 1 for line in lines)):
        if not is_left_out(*(points[i, j, k] + points[i + 1, j + 1, k + 1]) / 2):
            squares = {z: tags[[i, i + 1, i + 1, i], [j, j, j + 1, j + 1], z] for z in (k, k + 1)}
            cells += squares.values()
            caps += [square for z, square in squares.items() if z in (0, len(lines[2]) - 1)]
    with simplices.session():
        volume, surface = gmsh.model.addDiscreteEntity(3), gmsh.model.addDiscreteEntity(2)
        gmsh.model.mesh.addNodes(3, volume, tags.ravel(), points.ravel())
        gmsh.model.mesh.addElementsByType(volume, 5, [], np.ravel(cells))
        gmsh.model.mesh.addElementsByType(surface, 3, [], np.ravel(caps))
        for dimension, entity, name in (3, volume, "body"), (2, surface, "caps"):
            gmsh.model.setPhysicalName(dimension, gmsh.model.addPhysicalGroup(dimension, [entity]), name)
        gmsh.write(str(path))
    return path


def l_prism(path, layers=0):
    """With so many layers of the ratio 0.15 on each side of the two planes through the re-entrant edge."""
    widths = 0.15 ** np.arange(layers + 1)
    across = np.concatenate([-widths, [0], widths[::-1]])
    return write(path, [across, across, [0., 1]], lambda x, y, z: x > 0 > y)


def fichera(path):
    return write(path, 3 * [[-1., 0, 1]], lambda *centre: min(centre) > 0)
