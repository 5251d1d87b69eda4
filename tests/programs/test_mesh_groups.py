"""Groups and units as DOLFINx, COMSOL, Abaqus and STEP state them, and the warnings for what is left out."""
import itertools
import re
import subprocess

import h5py
import numpy as np
import pytest

from harness import ROOT, errors, from_file
from test_mesh_dialects import ELEMENTS, NODES, solve

POINTS = np.array([(x, y) for y in (0, 1) for x in (0, 1, 2)], dtype=float)
PLATE = (ROOT / "tests/data/cases/misread/converted-unit.step").read_text()


@pytest.fixture
def halves(programs):
    """The values of [0, 2] x [0, 1], with another material in its right half, and Dirichlet at that end."""
    return solve(programs, "b.inp", NODES + ELEMENTS + "*Elset, elset=A\n70\n*Nset, nset=B\n3, 6\n", "A", "B").values


def dolfinx(folder):
    """The tags list their cells in an order of their own, and the result is a constant on each cell."""
    arrays = {"points": POINTS, "cells": [[0, 1, 4, 3], [1, 2, 5, 4]], "tagged": [[1, 2, 5, 4]], "tags": [[7]],
              "facets": [[2, 5], [0, 1]], "marks": [[3], [4]], "result": [[1.0], [7.0]]}
    with h5py.File(folder / "a.h5", "w") as file:
        file.update(arrays)

    def item(name):
        return '<DataItem Dimensions="{} {}" Format="HDF">a.h5:/{}</DataItem>'.format(*np.shape(arrays[name]), name)

    def tags(name, kind, cells, values):
        return (f'<Grid Name="{name}"><xi:include xpointer="xpointer(/Xdmf/Domain/Grid/Geometry)"/><Topology '
                f'TopologyType="{kind}">{item(cells)}</Topology><Attribute Name="{name}" Center="Cell">{item(values)}'
                '</Attribute></Grid>')
    return f"""<?xml version="1.0"?>
<!DOCTYPE Xdmf SYSTEM "Xdmf.dtd" []>
<Xdmf Version="3.0" xmlns:xi="https://www.w3.org/2001/XInclude"><Domain>
<Grid Name="mesh" GridType="Uniform"><Topology TopologyType="Quadrilateral">{item("cells")}</Topology>
<Geometry GeometryType="XY">{item("points")}</Geometry></Grid>
{tags("Cell markers", "Quadrilateral", "tagged", "tags")}{tags("Facet markers", "PolyLine", "facets", "marks")}
<Grid Name="u" GridType="Collection" CollectionType="Temporal"><Grid Name="u" GridType="Uniform">
<xi:include xpointer="xpointer(/Xdmf/Domain/Grid[@GridType='Uniform'][1]/*[self::Topology or self::Geometry])"/>
<Time Value="0"/><Attribute Name="u" Center="Cell">{item("result")}</Attribute></Grid></Grid>
</Domain></Xdmf>"""


def test_dolfinx_with_tags_and_results(programs, halves):
    run = solve(programs, "a.xdmf", dolfinx(programs.folder), 7, 3)
    assert errors(run.values, halves).max() < 1e-10 and "the time series 'u' is passed over" in run.stdout


def test_a_sweep_notices_new_numbers_in_hdf5(programs):
    path = programs.write("a.xdmf", dolfinx(programs.folder))
    settings = {**from_file(path, 2), "Sweep/Parameter": "Medium/Wavenumber", "Sweep/Steps": 1000}
    command = programs.command("steklov", [programs.empty], settings, programs.folder / "output")
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        next(line for line in process.stdout if line.startswith("Medium"))
        with h5py.File(programs.folder / "b.h5", "w") as new, h5py.File(programs.folder / "a.h5") as old:
            new.update({**{name: old[name][()] for name in old}, "points": 2 * POINTS})
        (programs.folder / "b.h5").rename(programs.folder / "a.h5")
        try:
            assert "has changed while it ran" in process.communicate(timeout=60)[1] and process.returncode == 1
        finally:
            process.kill()


def comsol(points, kinds, selections=(), version=4):
    lines = ["0 1", "1 # number of tags", "5 mesh1", "1", "3 obj", "0 0 1", "4 Mesh # class", version, len(points[0])]
    lines += [len(points), 0] if version == 4 else ["1", "3\n0\n0\n1", "0", "0", "0", "# Mesh data", len(points)]
    lines += [*(" ".join(map(str, point)) for point in points), len(kinds)]
    for name, (cells, entities) in kinds.items():
        lines += [f"{len(name)} {name} # type name", len(cells[0]), len(cells),
                  *(" ".join(map(str, cell)) for cell in cells), len(entities), *entities]
    for label, dimension, entities in selections:
        lines += ["0 0 1", "9 Selection", 0, f"{len(label)} {label} # Label", "5 mesh1", dimension, len(entities),
                  *entities]
    return "\n".join(map(str, lines)) + "\n"


HALVES = {"edg": ([(0, 1), (2, 5)], [0, 1]), "quad": ([(0, 1, 3, 4), (1, 2, 4, 5)], [1, 2])}


@pytest.mark.parametrize("version", [4, 8])
def test_comsol_selections(programs, halves, version):
    content = comsol(POINTS, HALVES, [("Würfel 2", 2, [2]), ("far end", 1, [1]), ("unused #1", 1, [])], version)
    run = solve(programs, "a.mphtxt", content, "Würfel 2", "far end")
    assert errors(run.values, halves).max() < 1e-10 and "the group 'unused #1' is empty" in run.stderr


@pytest.mark.parametrize("name,dimension,volume", [("tri", 2, 0.5), ("quad", 2, 1), ("tet", 3, 1 / 6), ("hex", 3, 1)])
def test_comsol_of_second_order_on_a_straight_cell(programs, name, dimension, volume):
    nodes = [node[::-1] for node in itertools.product((0, 0.5, 1), repeat=dimension) if volume == 1 or sum(node) <= 1]
    nodes.sort(key=lambda node: 0.5 in node)

    def values(kind, points):
        path = programs.write("a.mphtxt", comsol(points, {kind: ([range(len(points))], [1])}))
        return programs.steklov({**from_file(path, 2), "Dimension": dimension, "Search/Count": 3}).values
    assert errors(values(name + "2", nodes), values(name, [node for node in nodes if 0.5 not in node])).max() < 1e-10


def test_abaqus_takes_any_clear_beginning_of_a_word(programs, halves):
    content = (NODES + ELEMENTS.replace("*Element, type", "*Elem, ty") + "*Material, name=M\n*Elastic\n1, 0.3\n"
               "*Elset, els=A, gener\n60, 80\n*Solid Sec, els=A, mat=M, controls=C\n*Surf, na=B, ty=elem\n70, S2\n")
    assert errors(solve(programs, "a.inp", content, "M", "B").values, halves).max() < 1e-10


SQUARE = 'SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 1, 1}; Physical Surface("body") = {1};'


@pytest.mark.parametrize("name,content,warning", [
    ("a.inp", NODES + ELEMENTS + "*Elset, elset=Lost, generate\n1, 9\n", "the group 'Lost' is empty"),
    ("a.inp", NODES + ELEMENTS + "*Surface, name=Lost\n", "the group 'Lost' is empty"),
    ("a.geo", SQUARE + 'Physical Curve("lost") = {9};\n', "the group 'lost' is empty"),
    ("a.geo", SQUARE + "Rectangle(2) = {1, 0, 0, 1, 1};\n", "no physical group holds the surface 2"),
    ("a.geo", SQUARE + "Point(8) = {0.3, 0.5, 0}; Point(9) = {0.6, 0.5, 0}; Line(9) = {8, 9};"
                       'Physical Curve("sheet") = {1, 9};\n', "although the file puts it in 2, 'sheet'")])
def test_what_is_lost_gets_a_warning(programs, name, content, warning):
    assert warning in programs.steklov(from_file(programs.write(name, content), 1)).stderr


@pytest.mark.parametrize("version", ["msh22", "msh41"])
def test_an_empty_group_in_a_saved_mesh(programs, version):
    path = programs.folder / "a.msh"
    subprocess.run(["gmsh", "-2", ROOT / "tests/data/cases/misread/lost-host.geo", "-format", version, "-o", path],
                   check=True, capture_output=True)
    assert "the group 'host' is empty" in programs.steklov(from_file(path, 1)).stderr


@pytest.mark.parametrize("content,unit", [
    (PLATE, "mm"), (PLATE.replace("'MILLIMETRE'", "'in'").replace("(0.001)", "(0.0254)"), "inch"),
    (PLATE.replace("'MILLIMETRE'", "'YARD'").replace("(0.001)", "(0.9144)"), "units of 0.9144 m"),
    (re.sub(r"#90 = .*", "#90 = ( LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.DECI.,.METRE.) );", PLATE), "units of 0.1 m")])
def test_a_step_file_keeps_the_unit_of_its_context(programs, content, unit):
    run = programs.steklov(from_file(programs.write("a.step", content), 1))
    assert "extent [0, 2] x [0, 1]" in run.stdout and f"lengths in {unit}\n" in run.stdout


@pytest.mark.parametrize("script,dimension,cause", [
    ("Rectangle(1) = {0, 0, 0, 1, 1};", 3, "has no solid, only surfaces"),
    ("Sphere(1) = {0, 0, 0, 1}; Delete { Volume{1}; }", 2, "export the body as a solid"),
    ("Circle(1) = {0, 0, 0, 1};", 2, "has no solid and no surface")])
def test_a_step_file_without_a_solid(programs, script, dimension, cause):
    path = programs.folder / "a.step"
    subprocess.run(["gmsh", "-0", programs.write("a.geo", f'SetFactory("OpenCASCADE"); {script}\n'), "-o", path],
                   check=True, capture_output=True)
    assert cause in programs.refusal({**from_file(path), "Dimension": dimension})
