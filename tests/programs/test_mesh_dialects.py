"""The rectangle [0, 2] x [0, 1] in two halves, as Abaqus, Salome, FreeFEM, COMSOL and deal.II write it."""
import pytest

from harness import errors, from_file, mesh

NODES = "*Node\n1, 0., 0.\n2, 1., 0.\n3, 2., 0.\n4, 0., 1.\n5, 1., 1.\n6, 2., 1.\n"
ELEMENTS = "*Element, type=CPE4H\n70, 2, 3, 6, 5\n30, 1, 2, 5, 4\n"

ASSEMBLY = """*Heading
 Two instances of one square
*Preprint, echo=NO
*Part, name=Tile
*Node
1, 0., 0.
2, 1., 0.
3, 1., 1.
4, 0., 1.
*Element, type=CPS4R
1, 1, 2, 3, 4
*Elset, elset=_Picked, internal, generate
1, 1, 1
*Solid Section, elset=_Picked, material=Steel
,
*End Part
*Part, name=Unused
*Node
1, 0., 0.
*End Part
*Assembly, name=Assembly
*Instance, name=Tile-1, part=Tile
*End Instance
*Instance, name=Tile-2, part=TILE
3., 0., 0.
3., 0., 0., 3., 0., 1., -90.
*End Instance
*Elset, elset=Far, instance=Tile-2
1,
*Surface, type=ELEMENT, name=End
Tile-2.1, S3
*End Assembly
*Material, name=Steel
*Elastic
2e5, 0.3
*Step
*Static
*End Step
"""

SALOME = """    -1
   164
         1  SI: Meter (newton)         2
    1.0000000000000000E+0    1.0000000000000000E+0    1.0000000000000000E+0
    2.7314999999999998E+2
    -1
    -1
  2420
         1
SMESH_Mesh
         1         0         0
Global Cartesian Coordinate System
    1.0000000000000000E+0    0.0000000000000000E+0    0.0000000000000000E+0
    0.0000000000000000E+0    1.0000000000000000E+0    0.0000000000000000E+0
    0.0000000000000000E+0    0.0000000000000000E+0    1.0000000000000000E+0
    0.0000000000000000E+0    0.0000000000000000E+0    0.0000000000000000E+0
    -1
    -1
  2411
""" + "".join(f"{i + 1:10}         1         1        11\n{i % 3:25.16E}{i // 3:25.16E}{0:25.16E}\n"
              for i in range(6)) + """\
    -1
    -1
  2412
         1        11         2         1         7         2
         0         1         1
         3         6
         2        44         2         1         7         4
         1         2         5         4
         3        44         2         1         7         4
         2         3         6         5
    -1
    -1
  2467
         1         0         0         0         0         0         0         1
{}
         8         3         0         0
         2         0         0         0         0         0         0         2
{}
         7         3         0         0         7         6         0         0
    -1
"""

FREEFEM = "6 4 1\n0 0 1\n1 0 1\n2 0 1\n0 1 1\n1 1 1\n2 1 1\n1 2 5 0\n1 5 4 0\n2 3 6 8\n2 6 5 8\n3 6 9\n"
BAMG = """MeshVersionFormatted 1

Dimension
2
Identifier
"G=a.gmsh;1, Date: today"
Vertices 6 # with their labels
0 0 1
1 0 1
2 0 1
0 1 1
1 1 1
2 1 1
Edges
1
3 6 9
Quadrilaterals
2
1 2 5 4 0
2 3 6 5 8
SubDomainFromMesh
1
3 1 1 0
VertexOnGeometricEdge
0
End
"""
XDA = "DEAL 003:003\n1 # cells\n4 # nodes\n4\n0\n65536\n1\n3\n1\nId\nTitle\n0 1 2 3\n0 0 0\n1 0 0\n1 1 0\n0 1 0\n"


def solve(programs, name, content, material, part, **keywords):
    settings = {"Medium/Refractive index": 2, "Medium/Materials": f"{material}: 5+1i", "Boundary/Dirichlet": part}
    return programs.steklov({**from_file(programs.write(name, content), 8), "Search/Count": 3, **settings}, **keywords)


@pytest.mark.parametrize("name,content,material,part", [
    ("a.inp", NODES + ELEMENTS + "*ELSET, ELSET=Hard\n70\n*Nset, nset=End\n3, 6,\n*Elset, elset=End\n70\n",
     "hard", "END"),
    ("a.inp", "** sets first\n*Elset, elset=A, generate\n40, 90\n*Elset, elset=B\na\n*Include, input=nodes.inp\n"
     + ELEMENTS + "*Surface, name=SS4,\ntype=ELEMENT\nB, S2\n*Solid Section, elset=B, material=Material-2\n", "2", "4"),
    ("a.inp", "*NODE, INPUT=rows.inp\n*ELEMENT, TYPE=S4R, ELSET=EB1\n1, 1, 2, 5, 4\n"
     '*ELEMENT, TYPE=S4R, ELSET=EB2\n1, 2, 3, 6, 5,\n*ELEMENT, TYPE=T2D2, ELSET="far, end"\n1, 3, 6\n'
     "*Nset, nset=rim, elset=\"far, end\"\n", "2", "rim"),
    ("a.unv", SALOME.format("hard part", "end"), "hard part", "end"),
    ("a.unv", SALOME.format("2", "1"), "2", "1"),
    ("a.msh", FREEFEM, "8", "9"),
    ("a.mesh", BAMG, "8", "9"),
], ids=["sets", "includes", "repeated numbers", "Salome", "numbered groups", "FreeFEM", "BAMG"])
def test_groups(programs, name, content, material, part):
    programs.write("nodes.inp", NODES)
    programs.write("rows.inp", NODES.partition("\n")[2])
    run = solve(programs, name, content, material, part)
    expected = programs.steklov({"Geometry/Model": "rectangle", **mesh(8, 0), "Search/Count": 3,
                                 "Medium/Refractive index": "x > 1 ? 5+1i : 2", "Boundary/Dirichlet": "right"})
    assert errors(run.values, expected.values).max() < (1e-2 if content is FREEFEM else 1e-10)
    assert name not in run.stderr


def test_an_assembly_places_its_instances(programs):
    run = solve(programs, "a.inp", ASSEMBLY, "Far", "End")
    assert "2 cells, 2 connected parts, extent [0, 4] x [-1, 1]" in run.stdout
    flat = ("*Node\n1, 0, 0\n2, 1, 0\n3, 1, 1\n4, 0, 1\n5, 3, -1\n6, 4, -1\n7, 4, 0\n8, 3, 0\n*Element, type=CPS4\n"
            "1, 1, 2, 3, 4\n*Element, type=CPS4, elset=Far\n2, 5, 6, 7, 8\n*Nset, nset=End\n6, 7\n")
    assert errors(run.values, solve(programs, "b.inp", flat, "Far", "End").values).max() < 1e-10
    assert errors(run.values, solve(programs, "a.inp", ASSEMBLY, "Tile-2", "End").values).max() == 0


@pytest.mark.parametrize("name,content", [
    ("a.xda", XDA),
    ("a.dat", 'VARIABLES = "X" "Y"\nZONE N=4, E=1, F=FEPOINT, ET=QUADRILATERAL\n0 0\n1 0\n1 1\n0 1\n1 2 3 4\n'),
    ("a.dbmesh", "MeshVersionFormatted 0\n\nDimension\n2\n\n# END\n\nVertices\n4\n0 0 1\n1 0 1\n1 1 1\n0 1 1\n\n"
                 "Edges\n0\n\nCrackedEdges\n0\n\nQuadrilaterals\n1\n1 2 3 4 0\n\nEnd\n"),
    ("a.mphtxt", "0 1\n1 # number of tags\n5 mesh1\n1\n3 obj\n0 0 1\n4 Mesh\n4 # version\n2 # sdim\n4\n0\n"
                 "0 0\n1 0\n0 1\n1 1\n1\n4 quad\n4\n1\n0 1 2 3\n1\n1\n"),
])
def test_the_formats_of_deal_ii(programs, name, content):
    run = programs.steklov({**from_file(programs.write(name, content), 8), "Medium/Wavenumber": 0, "Search/Count": 4})
    assert run.values == pytest.approx([0, -1.3765054846724, -1.3765054846724, -2], abs=1e-9)


def test_a_tecplot_file_with_z_gets_a_warning(programs):
    content = ('VARIABLES = "X" "Y" "Z"\nZONE N=4, E=1, F=FEPOINT, ET=QUADRILATERAL\n'
               "0 0 0\n1 0 0\n1 1 1\n0 1 1\n1 2 3 4\n")
    assert "z is not read" in programs.steklov(from_file(programs.write("a.dat", content))).stderr


@pytest.mark.parametrize("name,content,cause", [
    ("a.inp", NODES + ELEMENTS + "*Elgen\n70, 2\n", "line 11: '*Elgen' changes the mesh"),
    ("a.inp", NODES + ELEMENTS + "*Remesh\n", "line 11: the keyword '*Remesh' is not known"),
    ("a.inp", "*System\n1, 0, 0\n" + NODES + ELEMENTS, "line 2: '*System'"),
    ("a.inp", NODES.replace("*Node", "*Node, system=C") + ELEMENTS, "line 1: nodes must have rectangular"),
    ("a.inp", NODES + "*Element, type=C3D15\n1" + ", 1, 2, 3, 4, 5" * 3 + "\n",
     "line 9: it has elements of the kind 'curved prism'"),
    ("a.inp", NODES + "*Element, type=COH2D4\n", "line 8: it has elements of the kind 'COH2D4'"),
    ("a.inp", NODES + ELEMENTS.replace("70", "30") + "*Elset, elset=A\n30\n", "line 12: 2 elements have the number 30"),
    ("a.inp", NODES + "1, 5., 5.\n" + ELEMENTS, "line 8: node 1 is given twice"),
    ("a.inp", NODES + ELEMENTS[:-4], "line 10: an element of this type has a number and 4 nodes"),
    ("a.inp", "*Include, input=a.inp\n", "circle"),
    ("a.inp", "*Include, input=other.inp\n", "line 1: the included file 'other.inp' does not exist"),
    ("a.inp", ASSEMBLY.replace("*End Assembly", "*Tie, name=T\n*End Assembly"), "'*Tie' is a constraint"),
    ("a.inp", NODES + ELEMENTS + "*Equation\n2\n1, 1, 1., 3, 1, -1.\n", "line 11: '*Equation' is a constraint"),
    ("a.inp", NODES + ELEMENTS.replace("CPE4H", "CPE4H, offset=9"), "line 8: the parameter 'offset' of '*Element'"),
    ("a.inp", NODES + ELEMENTS + "*Elset, elset=A, in\n30\n", "line 11: the parameter 'in' of '*Elset'"),
    ("a.inp", NODES + ELEMENTS.replace("CPE4H", "CAXA41"), "line 8: the elements 'CAXA41' are axisymmetric"),
    ("a.inp", NODES + ELEMENTS + "*Element, type=DCAX3\n", "line 11: the model has both axisymmetric"),
    ("a.mesh", "MFEM mesh v1.0\n\ndimension\n2\n", "in MFEM's format"),
    ("a.msh", '(0 "GAMBIT to Fluent File")\n(2 2)\n', "in Fluent's format"),
    ("a.mphtxt", "0 1\n1\n5 mesh1\n1\n3 obj\n0 0 1\n4 Mesh\n9\n", "line 8: it is a COMSOL mesh of version 9"),
    ("a.mphtxt", "0 1\n1\n5 geom1\n1\n3 obj\n0 0 1\n5 Geom2\n", "the class 'Geom2'"),
    ("a.vtu", "<VTKFile type='PolyData'/>", "it is VTK's PolyData"),
    ("a.unv", SALOME.format("a", "b")[:-7], "truncated"),
    ("a.unv", SALOME.format("a", "b").replace("  2467", "  2429"), "the dataset 2429 is not known"),
    ("a.unv", SALOME.format("a", "b").replace("2        44", "2        43"), "descriptor 43"),
    ("a.mesh", BAMG.replace("SubDomainFromMesh", "Polygons"), "line 21: the keyword 'Polygons' is not known"),
    ("a.mesh", BAMG.replace("Quadrilaterals\n2", "Quadrilaterals\n1"), "line 20: more rows follow"),
    ("a.msh", FREEFEM.replace("6 4 1", "6 4 0"), "line 12: more follows than the header counts"),
    ("a.ucd", "1 1 0 0 0\n1 0 0 0\n1 0 poly 1\n", "line 3: it has elements of the kind 'poly'"),
    ("a.xda", XDA.replace("1 0\n", "1 1\n"), "plane of constant z"),
    ("a.xdmf", "<Xdmf Version='3.0'><Domain>", "truncated or damaged"),
    ("a.vtu", "<VTKFile type='UnstructuredGrid'>", "truncated or damaged"),
])
def test_what_is_not_understood_is_refused_by_name(programs, name, content, cause):
    message = programs.refusal(from_file(programs.write(name, content)))
    assert name in message and cause in message and message.count("\n") == 1
