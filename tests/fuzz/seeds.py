"""Writes the fuzzer's first inputs, from the tests' own examples, into a folder for each target."""
import sys
import tempfile
from pathlib import Path

import meshio
import test_formulas
import test_mesh_dialects as dialects
import test_mesh_groups as groups
import test_mesh_writers as writers
import test_parameter_formats as formats
import test_surfaces as surfaces
from harness import ROOT, Programs


def main(corpus):
    def add(target, content):
        folder = corpus / target
        folder.mkdir(parents=True, exist_ok=True)
        (folder / f"seed-{len(list(folder.iterdir()))}").write_bytes(
            content if isinstance(content, bytes) else content.encode())

    for path in (ROOT / "tests/data/cases").glob("*/*"):
        is_small = path.stat().st_size < 5000
        if is_small and path.suffix[1:] in ("prm", "mtx", "msh", "inp", "ucd", "mphtxt", "step", "xdmf"):
            add(path.suffix[1:], path.read_bytes())
    for target, content in [("prm", formats.JSON), ("prm", formats.XML), ("inp", dialects.ASSEMBLY),
                            ("unv", dialects.SALOME.format("a", "b")), ("freefem", dialects.FREEFEM),
                            ("mesh", dialects.BAMG), ("prm", "set Constants = a = 1, b = max(a, 2)\n"),
                            ("table", "incident_angle,observed_angle,re,im\n0,1,2e-3,-1\n"),
                            ("table", 'sep=;\nsource_x;source_y;receiver_x;receiver_y;re;im\n2;0;0;"2,5";1;1\n'),
                            ("table", "re,im,multiplicity,uncertainty\n1,0,2,0.1\n"),
                            ("freefem", "4 1 1\n0 0 0 1\n1 0 0 1\n0 1 0 1\n0 0 1 1\n1 2 3 4 0\n1 2 3 5\n"),
                            ("mtx", "%%MatrixMarket matrix array complex hermitian\n2 2\n1 0\n2 1\n3 0\n"),
                            ("table", "A title\n\nincident_angle,observed_angle,re,im,k\ndeg,rad,-,-,\n0,1,2,3,4\n"),
                            ("pieces", "arc: cos(pi*t), sin(pi*t) | base: 2*t - 1, 0"),
                            ("pieces", "a: t, abs(t - 0.5) | b: 1, 0.5 + t | a: 1 - t, t < 0.5 ? 1.5 : 2.5 - 2*t"),
                            ("shapes", "a: circle(0, 0.1, 1) | b: ellipse(0, 0, 2, 1, pi/3)"),
                            ("shapes", "c: polygon(0,0; 1,0; 0,1) | d: curve(cos(t), sin(t)/2)"),
                            ("mphtxt", groups.comsol(groups.POINTS, groups.HALVES, [("end", 1, [1])], 8)),
                            ("xdmf", groups.dolfinx(corpus.parent)),
                            *((name[-3:].lower(), content) for name, content in surfaces.FILES.items()),
                            *(("formula", formula) for formula, _ in test_formulas.FORMULAS)]:
        add(target, content)
    with tempfile.TemporaryDirectory() as folder:
        for name in ("plane", "plane 9", "hexahedra", "hexahedra 20"):
            model = writers.Script(name, Programs(Path(folder)))
            for file, options in [("a.msh", "-format msh1"), ("a.msh", "-format msh22 -bin"), ("a.inp", ""),
                                  ("a.unv", ""), ("a.mesh", ""), ("a.msh", "-format msh22")]:
                add(file[2:], model.export(file, *options.split()).read_bytes())
            if name in writers.STRAIGHT:
                meshio.avsucd.write(f"{folder}/a.ucd", writers.with_one_array(meshio.read(f"{folder}/a.msh")))
                add("ucd", Path(folder, "a.ucd").read_bytes())


main(Path(sys.argv[1]))
