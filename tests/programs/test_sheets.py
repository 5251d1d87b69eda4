"""Sides inside the domain. The references are the same problems with those sides on the boundary."""
import itertools

import numpy as np
import pytest

from harness import errors, from_file, medium, mesh, mpirun
from problems import descending, elastic

CORNERS = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)]


def blocks(programs, counts, groups, keep=lambda *centre: True):
    """Unit squares or cubes in Gmsh's format 2. A group is a condition on the centre of a side."""
    dimension = len(counts)
    nodes = {node: number + 1 for number, node in enumerate(np.ndindex(*(np.array(counts) + 1)))}
    corners = np.array(CORNERS[:2 ** dimension])[:, :dimension]
    rows, sides = [], {}
    for origin in np.ndindex(*counts):
        if keep(*(np.array(origin) + 0.5)):
            rows.append((3 if dimension == 2 else 5, 99, corners + origin))
            for axis, end in itertools.product(range(dimension), (0, 1)):
                side = np.insert(corners[:len(corners) // 2, :-1], axis, end, axis=1) + origin
                sides[tuple(side.mean(axis=0))] = side
    for number, is_member in enumerate(groups.values(), 1):
        rows += [(1 if dimension == 2 else 3, number, side) for centre, side in sides.items() if is_member(*centre)]
    lines = ["$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames", len(groups),
             *(f'{dimension - 1} {number} "{name}"' for number, name in enumerate(groups, 1)),
             "$EndPhysicalNames\n$Nodes", len(nodes),
             *(" ".join(map(str, [number, *node, 0][:4])) for node, number in nodes.items()),
             "$EndNodes\n$Elements", len(rows),
             *(" ".join(map(str, [i + 1, kind, 2, group, 1, *(nodes[tuple(node)] for node in row)]))
               for i, (kind, group, row) in enumerate(rows)), "$EndElements\n"]
    return programs.write(f"blocks-{len(list(programs.folder.iterdir()))}.msh", "\n".join(map(str, lines)))


def solve(programs, path, settings, **keywords):
    return programs.steklov({**from_file(path, 3), **medium(2 + 1j), "Boundary/Dirichlet": "metal", "Search/Count": 4,
                             **settings}, **keywords)


@pytest.mark.parametrize("counts,settings", [
    ((2, 1), mesh(4, 1)), ((2, 1), {**mesh(2, 1), "Discretization/Cells": "triangles"}), ((2, 1), elastic(2, 1)),
    ((2, 1, 1), {"Dimension": 3, **elastic(2, 1)}), ((2, 1, 1), {"Dimension": 3, "Equation/Model": "Maxwell"})])
def test_a_sheet_across_the_domain_leaves_two_halves(programs, counts, settings):
    metal = {"metal": lambda x, *_: x == 1}
    half = solve(programs, blocks(programs, (1, *counts[1:]), metal), settings).values
    whole = solve(programs, blocks(programs, counts, metal), {**settings, "Search/Count": 2 * len(half)}).values
    # The cut into triangles is no mirror image in the other half, but a half turn of it.
    assert errors(whole, np.repeat(half, 2)).max() < 1e-9


@pytest.mark.parametrize("settings,tolerance", [
    ({"Refinement/Tolerance": 1e-8}, 1e-8),
    ({"Refinement/Tolerance": 1e-3, "Refinement/Choice of h or p": "corners"}, 1e-3)])
def test_an_electrode_of_one_side_has_the_singularities_of_a_crack(programs, settings, tolerance):
    def half(groups):
        listed = {"Boundary/Neumann": "mirror"} if "mirror" in groups else {}
        return solve(programs, blocks(programs, (3, 1), groups), {"Refinement/Tolerance": 1e-9, **listed}).values
    even = half({"metal": lambda x, y: (x, y) == (1.5, 1), "mirror": lambda x, y: y == 1 and x != 1.5})
    odd = half({"metal": lambda x, y: y == 1})
    run = solve(programs, blocks(programs, (3, 2), {"metal": lambda x, y: (x, y) == (1.5, 1)}), settings)
    assert errors(run.values, descending(np.concatenate([even, odd]))[:4]).max() < tolerance
    assert "inner sides: 1 = 'metal'" in run.stdout


@pytest.mark.parametrize("settings,ranks", [
    ({"Equation/Model": "Maxwell", **mesh(2, 0)}, 1),
    ({**mesh(1, 1), "Refinement/Strategy": "global", "Refinement/Cycles": 2}, 2)])
def test_a_closed_sheet_is_a_cavity(programs, settings, ranks):
    def is_core(*centre):
        return max(abs(np.array(centre) - 1.5)) <= 0.5
    settings = {**settings, "Dimension": 3, "Search/Count": 3}
    hollow = blocks(programs, (3, 3, 3), {"metal": is_core}, keep=lambda *centre: not is_core(*centre))
    run = solve(programs, blocks(programs, (3, 3, 3), {"metal": is_core}), settings,
                prefix=mpirun(ranks) if ranks > 1 else ())
    assert errors(run.values, solve(programs, hollow, settings).values).max() < 1e-9


@pytest.mark.parametrize("counts,settings", [
    ((3, 2), {"Boundary/Neumann": "metal"}), ((3, 2), {"Boundary/Steklov": "metal"}),
    ((3, 2), {"Boundary/Robin": "metal: 2", "Discretization/Cells": "triangles", **mesh(6, 3)}),
    ((3, 2, 1), {"Boundary/Neumann": "metal, ends", "Dimension": 3, **mesh(4, 0)}),
    ((3, 2, 1), {"Boundary/Neumann": "metal, ends", "Dimension": 3, "Discretization/Cells": "simplices"})])
def test_a_side_that_is_cut_open_is_a_slit(programs, counts, settings):
    """Both ends of the side lie on the rim, so the two banks need a further vertex."""
    common = {**medium(2 + 1j), "Search/Count": 4}
    drawn = {key: value.replace(", ends", "") for key, value in settings.items() if key.startswith("Boundary")}
    slit = programs.steklov({**common, **drawn, "Geometry/Model": "polygon",
                             "Geometry/Slits": "metal: line(1, 1, 2, 1)",
                             "Geometry/Polygon/Vertices": "0, 0; 3, 0; 3, 2; 0, 2"})
    path = blocks(programs, counts, {"metal": lambda x, y, *_: (x, y) == (1.5, 1),
                                     "ends": lambda *centre: centre[2:] in [(0,), (1,)]})
    run = programs.steklov({**common, **from_file(path, 6, 2 if len(counts) == 2 else 0), **settings})
    assert errors(run.values[:3], slit.values[:3]).max() < (2e-3 if len(counts) == 2 else 2e-2)


def test_a_sheet_refuses_what_would_drop_it(programs):
    path = blocks(programs, (2, 2), {"metal": lambda x, y: y == 0 or (x, y) == (1, 0.5)})
    for settings, cause in [({"Geometry/Inclusions": "rod: circle(0.5, 1.5, 0.2)"}, "meshed anew"),
                            ({"Scattering/Directions": 4}, "meshed anew")]:
        message = solve(programs, path, settings, status=2).stderr
        assert "the part 'metal' has sides inside the domain" in message and cause in message


TILES = ("*Node\n1, 0, 0\n2, 1, 0\n3, 2, 0\n4, 0, 1\n5, 1, 1\n6, 2, 1\n*Element, type=CPS4, elset=Left\n1, 1, 2, 5, 4\n"
         "*Element, type=CPS4\n2, 2, 3, 6, 5\n")


@pytest.mark.parametrize("cards,is_metal", [
    ("*Nset, nset=metal\n2, 5\n", lambda x, y: x == 1),
    ("*Surface, name=metal\n1, S2\n", lambda x, y: x == 1),
    ("*Surface, name=metal\nLeft,\n", lambda x, y: x < 1),
    ("*Nset, nset=metal\n1, 2, 4, 5\n", lambda x, y: x < 1)])
def test_abaqus_names_inner_sides_only_where_it_means_them(programs, cards, is_metal):
    assert errors(solve(programs, programs.write("a.inp", TILES + cards), {}).values,
                  solve(programs, blocks(programs, (2, 1), {"metal": is_metal}), {}).values).max() < 1e-9
