"""One plane and one volume mesh, through every writer of Gmsh, meshio and VTK."""
import subprocess

import meshio
import numpy as np
import pytest

from harness import Programs, errors, from_file

# The rectangle [0, 2] x [0, 1] in two halves, with its top bent upwards when the elements are curved. Entities have
# the numbers of their groups, because Gmsh writes the entity to a Medit file.
PLANE = """
Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {2, 0, 0}; Point(4) = {2, 1, 0}; Point(5) = {1, 1, 0};
Point(6) = {0, 1, 0}; Point(7) = {1.5, 0.2, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(21) = {3, 4}; Circle(4) = {4, 7, 5}; Line(22) = {5, 6}; Line(6) = {6, 1};
Line(7) = {2, 5};
Curve Loop(1) = {1, 7, 22, 6}; Plane Surface(11) = {1}; Curve Loop(2) = {2, 21, 4, -7}; Plane Surface(12) = {2};
Transfinite Curve{:} = 3; Transfinite Surface{:};
"""
PLANE_GROUPS = """Physical Surface("soft", 11) = {11}; Physical Surface("hard", 12) = {12};
Physical Curve("wall", 21) = {21}; Physical Curve("lid", 22) = {22};
"""
VOLUME = PLANE.replace("= 3; T", "= 2; T") + "Extrude{0, 0, 0.8}{Surface{11, 12}; Layers{1}; RECOMBINE}\n"
VOLUME_GROUPS = """Physical Volume("soft", 1) = {1}; Physical Volume("hard", 2) = {2};
Physical Surface("wall", 11) = {11}; Physical Surface("lid", 12) = {12};
"""
SECOND_ORDER = "Mesh.ElementOrder = 2;\n"
SERENDIPITY = SECOND_ORDER + "Mesh.SecondOrderIncomplete = 1;\n"
TETRAHEDRA = VOLUME.replace("RECOMBINE", "") + VOLUME_GROUPS
HEXAHEDRA = "Mesh.RecombineAll = 1;\n" + VOLUME.replace("RECOMBINE", "Recombine;") + VOLUME_GROUPS
MIXED = PLANE + PLANE_GROUPS + "Recombine Surface{12};\n"
SCRIPTS = {"plane": MIXED, "plane 9": MIXED + SECOND_ORDER, "plane 8": MIXED + SERENDIPITY,
           "plane cubic": MIXED + "Mesh.ElementOrder = 3;\n",
           "tetrahedra": TETRAHEDRA.replace("= 2; T", "= 3; T").replace("Layers{1}", "Layers{2}"),
           "tetrahedra 10": TETRAHEDRA + SECOND_ORDER,
           "hexahedra": HEXAHEDRA, "hexahedra 20": HEXAHEDRA + SERENDIPITY, "hexahedra 27": HEXAHEDRA + SECOND_ORDER}
STRAIGHT = ["plane", "tetrahedra", "hexahedra"]
QUADRATIC = ["plane 9", "plane 8", "tetrahedra 10", "hexahedra 20", "hexahedra 27"]
BY_FORMULA = {"Medium/Refractive index": "x > 1 ? 5+1i : 2"}


class Script:
    def __init__(self, name, programs):
        self.programs = programs
        self.script = programs.write("model.geo", SCRIPTS[name])
        self.dimension = 2 if name.startswith("plane") else 3

    def export(self, name, *options):
        path = self.programs.folder / name
        subprocess.run(["gmsh", self.script, f"-{self.dimension}", "-o", path, *options], check=True,
                       capture_output=True)
        return path


class Model(Script):
    """A script's mesh, and its eigenvalues with the materials given by a formula."""

    def __init__(self, name, folder):
        super().__init__(name, Programs(folder))
        self.numbers = ("12", "21", "22") if self.dimension == 2 else ("2", "11", "12")
        self.msh = self.export("model.msh")
        self.expected = self.solve(self.msh, {**BY_FORMULA, "Boundary/Dirichlet": "wall",
                                              "Boundary/Neumann": "lid"}).values

    def solve(self, path, settings):
        return self.programs.steklov({**from_file(path, 2), "Dimension": self.dimension, "Search/Count": 4, **settings})

    def check(self, path, groups, tolerance=1e-11):
        """`groups` is what the format holds: "names" or "numbers"."""
        hard, wall, lid = ("hard", "wall", "lid") if groups == "names" else self.numbers
        run = self.solve(path, {"Medium/Refractive index": 2, "Medium/Materials": f"{hard}: 5+1i",
                                "Boundary/Dirichlet": wall, "Boundary/Neumann": lid})
        assert errors(run.values, self.expected).max() < tolerance
        assert path.name not in run.stderr and "1 connected part, extent [0, 2] x [0, 1" in run.stdout


@pytest.fixture(scope="module")
def models(tmp_path_factory):
    class Models(dict):
        def __missing__(self, name):
            return self.setdefault(name, Model(name, tmp_path_factory.mktemp("model")))
    return Models()


def test_the_models_have_the_eigenvalues_of_the_built_in_rectangle(models, programs):
    expected = programs.steklov({"Geometry/Model": "rectangle", "Search/Count": 4, **BY_FORMULA}).values
    straight = programs.write("flat.geo", MIXED.replace("Circle(4) = {4, 7, 5}", "Line(4) = {4, 5}"))
    run = programs.steklov({**from_file(straight), "Search/Count": 4, "Medium/Refractive index": 2,
                            "Medium/Materials": "hard: 5+1i"})
    assert errors(run.values, expected).max() < 1e-6
    # The bend and the boundary parts matter, or the comparisons below would prove nothing.
    for straight, curved in [("plane", "plane 9"), ("tetrahedra", "tetrahedra 10"), ("hexahedra", "hexahedra 20")]:
        assert errors(models[straight].expected, models[curved].expected).max() > 1e-3
    assert errors(models["plane"].expected, expected).max() > 1e-1


def cases(writers, names):
    return [pytest.param(name, *writer, id=" ".join([name, *map(str, writer)])) for writer in writers for name in names]


@pytest.mark.parametrize("name,file,options,groups", [
    *cases([("a.msh", "-format msh22", "names"), ("a.inp", "", "names"), ("a.unv", "", "names"),
            ("a.mesh", "", "numbers")], SCRIPTS),
    *cases([("a.vtk", "", "numbers")], STRAIGHT + QUADRATIC),
    *cases([("a.msh", "-format msh1", "numbers"), ("a.msh", "-format msh22 -bin", "names"),
            ("a.msh", "-format msh3", "names"), ("a.msh", "-format msh3 -bin", "names"),
            ("a.msh", "-format msh40", "names"), ("a.msh", "-format msh41 -bin", "names"),
            ("a.msh", "-format msh22 -save_parametric", "names"),
            ("a.msh", "-format msh22 -save_parametric -bin", "names"), ("a.msh", "-format msh22 -part 2", "names"),
            ("a.msh", "-format msh41 -part 2", "names"), ("a.msh", "-format msh41 -save_all", "names"),
            ("a.inp", "-string Mesh.SaveGroupsOfNodes=1;", "names"), ("a.unv", "", "numbers"),
            ("a.unv", "-string Mesh.SaveGroupsOfNodes=1;", "names"), ("a.vtk", "-bin", "numbers")],
           ["plane 9", "tetrahedra"])])
def test_the_writers_of_gmsh(models, name, file, options, groups):
    models[name].check(models[name].export(file, *options.split()), groups)


def with_one_array(mesh):
    return meshio.Mesh(mesh.points, mesh.cells, cell_data={"gmsh:physical": mesh.cell_data["gmsh:physical"]},
                       field_data=mesh.field_data)


def with_sets(mesh):
    return meshio.Mesh(mesh.points, mesh.cells,
                       cell_sets={name: sets for name, sets in mesh.cell_sets.items() if "gmsh" not in name})


def as_it_is(mesh):
    mesh.cell_sets = {}
    return mesh


MESHIO_WRITERS = {
    "msh 2.2": ("b.msh", as_it_is, "names", lambda *what: meshio.gmsh.write(*what, "2.2", binary=False)),
    "msh 2.2 binary": ("b.msh", as_it_is, "names", lambda *what: meshio.gmsh.write(*what, "2.2")),
    "msh 4.0": ("b.msh", with_one_array, "names", lambda *what: meshio.gmsh.write(*what, "4.0", binary=False)),
    "msh 4.0 binary": ("b.msh", with_one_array, "names", lambda *what: meshio.gmsh.write(*what, "4.0")),
    "msh 4.1": ("b.msh", lambda mesh: mesh, "names", lambda *what: meshio.gmsh.write(*what, "4.1", binary=False)),
    "msh 4.1 binary": ("b.msh", lambda mesh: mesh, "names", lambda *what: meshio.gmsh.write(*what, "4.1")),
    "abaqus": ("b.inp", with_sets, "names", meshio.abaqus.write),
    "vtk 4.2": ("b.vtk", as_it_is, "numbers", lambda *what: meshio.vtk.write(*what, "4.2", binary=False)),
    "vtk 4.2 binary": ("b.vtk", as_it_is, "numbers", lambda *what: meshio.vtk.write(*what, "4.2")),
    "vtk 5.1": ("b.vtk", as_it_is, "numbers", lambda *what: meshio.vtk.write(*what, binary=False)),
    "vtk 5.1 binary": ("b.vtk", as_it_is, "numbers", meshio.vtk.write),
    "vtu": ("b.vtu", as_it_is, "numbers", lambda *what: meshio.vtu.write(*what, binary=False)),
    "vtu raw": ("b.vtu", as_it_is, "numbers", lambda *what: meshio.vtu.write(*what, compression=None)),
    "vtu zlib": ("b.vtu", as_it_is, "numbers", meshio.vtu.write),
    "vtu lzma": ("b.vtu", as_it_is, "numbers", lambda *what: meshio.vtu.write(*what, compression="lzma")),
    "vtu sets": ("b.vtu", with_sets, "names", meshio.vtu.write),
    "xdmf": ("b.xdmf", as_it_is, "numbers", lambda *what: meshio.xdmf.write(*what, data_format="XML")),
    "xdmf hdf": ("b.xdmf", as_it_is, "numbers", meshio.xdmf.write),
    "xdmf binary": ("b.xdmf", as_it_is, "numbers", lambda *what: meshio.xdmf.write(*what, data_format="Binary")),
    "medit": ("b.mesh", with_one_array, "numbers", meshio.medit.write),
    "medit binary": ("b.meshb", with_one_array, "numbers", meshio.medit.write),
    "ucd": ("b.avs", with_one_array, "numbers", meshio.avsucd.write),
}


@pytest.mark.parametrize("name,writer", [
    *cases([(writer,) for writer in MESHIO_WRITERS], ["plane", "tetrahedra"]),
    *cases([("ucd",), ("medit binary",), ("xdmf",)], ["hexahedra"]),
    *cases([("msh 2.2 binary",), ("abaqus",), ("vtu zlib",), ("xdmf hdf",)],
           ["plane 9", "tetrahedra 10", "hexahedra 20"])])
def test_the_writers_of_meshio(models, name, writer):
    file, prepare, groups, write = MESHIO_WRITERS[writer]
    path = models[name].programs.folder / file
    write(str(path), prepare(meshio.read(models[name].msh)))
    models[name].check(path, groups, 1e-10)


def read_by_vtk(path):
    from vtkmodules.vtkIOLegacy import vtkUnstructuredGridReader
    reader = vtkUnstructuredGridReader()
    reader.SetFileName(str(path))
    reader.Update()
    reader.GetOutput().GetPoints().GetData().GetRange(-1)  # as in ParaView, which makes VTK write metadata
    return reader.GetOutput()


@pytest.mark.parametrize("file,calls", [
    ("c.vtk", []), ("c.vtk", ["SetFileTypeToBinary"]), ("c.vtu", ["SetDataModeToAscii"]),
    ("c.vtu", ["SetHeaderTypeToUInt64", "EncodeAppendedDataOff", "SetCompressorTypeToNone"]),
    ("c.vtu", ["EncodeAppendedDataOff", "SetCompressorTypeToLZ4"])])
def test_the_writers_of_paraview(models, file, calls):
    from vtkmodules import vtkIOLegacy, vtkIOXML
    model = models["plane 9"]
    writer = vtkIOLegacy.vtkUnstructuredGridWriter() if file == "c.vtk" else vtkIOXML.vtkXMLUnstructuredGridWriter()
    writer.SetInputData(read_by_vtk(model.export("c.vtk")))
    writer.SetFileName(str(model.programs.folder / file))
    for call in calls:
        getattr(writer, call)()
    writer.Write()
    model.check(model.programs.folder / file, "numbers", 1e-9)


@pytest.mark.parametrize("name", ["plane 9", "tetrahedra 10", "hexahedra 27"])
def test_lagrange_cells(models, name):
    lagrange = {"line3": "CURVE", "triangle6": "TRIANGLE", "quad9": "QUADRILATERAL", "tetra10": "TETRAHEDRON",
                "hexahedron27": "HEXAHEDRON"}
    mesh = with_one_array(meshio.read(models[name].msh))
    # Files of version 0.1 have a Lagrange hexahedron's last two upright edges the other way round.
    places = np.r_[0:18, 19, 18, 20:27]
    mesh.cells = [meshio.CellBlock("VTK_LAGRANGE_" + lagrange[block.type],
                                   block.data[:, places] if block.type == "hexahedron27" else block.data)
                  for block in mesh.cells]
    meshio.write(models[name].programs.folder / "d.vtu", mesh)
    models[name].check(models[name].programs.folder / "d.vtu", "numbers")
