import csv
import subprocess

import numpy as np
import pytest

from harness import BUILD, PRM, ROOT, disk_spectrum, errors, mesh, region

SMALL = mesh(2, 1)


def test_the_results_have_their_fixed_form(programs):
    run = programs.steklov(mesh(4, 2))
    results = run.results
    assert (results["format"], results["complete"], results["dofs"], results["boundary_dofs"]) == (1, True, 3137, 128)
    assert {"mesh", "condensation", "search", "total"} <= set(results["seconds"])
    assert results["cycles"][-1]["eigenvalues"] == results["eigenvalues"]
    assert list(run.values.real) == sorted(run.values.real, reverse=True)
    with open(run.folder / "eigenvalues.csv") as file:
        assert [float(row["re"]) for row in csv.DictReader(file)] == [e["re"] for e in results["eigenvalues"]]
    assert "those of the discrete problem" in run.stdout and run.stderr == ""


def test_the_saved_parameters_repeat_the_run(programs):
    first = programs.steklov({**SMALL, "Medium/Refractive index": "3 + x^2; 1", "Geometry/Model": "square"},
                             output=programs.folder / "a #1")
    subprocess.run([BUILD / "steklov", first.folder / "parameters.prm", "--set", "Search/Seed=7"], check=True)
    assert "set Seed" in (first.folder / "parameters.prm").read_text()
    second = programs.steklov(prm=first.folder / "parameters.prm")
    assert errors(second.values, first.values).max() < 1e-12


def test_printed_parameters_are_a_valid_file(programs):
    printed = subprocess.run([BUILD / "steklov", "--print-parameters"], capture_output=True, check=True).stdout
    assert errors(programs.steklov(prm=programs.write("all.prm", printed)).values, programs.steklov().values).max() == 0


def test_the_parameter_reference_is_current():
    printed = subprocess.run([BUILD / "steklov", "--print-reference"], capture_output=True, check=True).stdout
    assert printed == (ROOT / "doc/parameters.md").read_bytes(), "run: steklov --print-reference > doc/parameters.md"


def test_one_thread_gives_the_same_values(programs):
    runs = [programs.steklov(mesh(1, 5), options=["--threads", threads]) for threads in ("1", "2")]
    assert errors(runs[0].values, runs[1].values).max() < 1e-11


def test_an_empty_region_names_the_nearest_eigenvalue(programs):
    run = programs.steklov(region(-0.5, 0.5, 3.5, 4))
    assert run.results["eigenvalues"] == [] and run.results["complete"]
    assert "nearest known eigenvalue is -0.320505" in run.stdout


def test_a_precision_out_of_reach_gets_a_warning(programs):
    assert "out of reach" in programs.steklov({**SMALL, "Search/Precision": 1e-18}).stderr


def test_the_classical_sign(programs):
    run = programs.steklov({"Medium/Wavenumber": 0, "Search/Sign": "classical", **region(0, 2.5)})
    assert run.values == pytest.approx([0, 1, 1, 2, 2], abs=1e-7)
    assert run.results["eigenvalues"][0]["on_edge"]


@pytest.mark.parametrize("section,line,cause", [
    ("Medium", "set Wavenumbr = 2", "did you mean 'Wavenumber'"),
    ("Medium", "set Degree = 2", "did you mean 'Discretization/Degree'"),
    ("Medium", "subsection Dsik\nend", "unknown subsection"),
    ("Medium", "Wavenumber = 2", "expected 'set Key = value'"),
    ("Medium", "set Wavenumber = fast", "not a finite number"),
    ("Medium", "set Wavenumber = nan", "not a finite number"),
    ("Medium", "set Wavenumber = -1", "below 0"),
    ("Medium", "set Wavenumber = 1,5", "decimal comma"),
    ("Medium", "set Refractive index = 4,5", "decimal comma"),
    ("Medium", "set Refractive index = 4 + ", "cannot read the formula"),
    ("Medium", "set Refractive index = 4 + r", "cannot read the formula"),
    ("Medium", "set Refractive index = 4 + 1/2i", "ambiguous"),
    ("Medium", "set Coefficient = 2 + i", "is complex"),
    ("Medium", "set Refractive index = 1/0", "not finite"),
    ("Medium", "set Refractive index = sqrt(x)", "not finite at"),
    ("Medium", "set Refractive index = 1/(x^2+y^2)", "not finite at"),
    ("Medium", "set Materials = glass: 2", "no material 'glass'; it has: 0"),
    ("Medium", "set Coefficient = 1, 2; 2, 1", "positive definite"),
    ("Boundary", "set Neumann = top", "it has: 0, circle"),
    ("Boundary", "set Neumann = circle", "no Steklov boundary"),
    ("Boundary", "set Weight = x", "not positive"),
    ("Geometry", "set Model = disc", "did you mean 'disk'"),
    ("Search", "set Real range = 1, -1", "reversed"),
    ("Search", "set Real range = -3,5, 0,5", "decimal comma"),
    ("Discretization", "set Degree = 0", "whole number from 1"),
    ("Discretization", "set Degree = 2.5", "whole number"),
    ("Discretization", "set Global refinements = 30", "GB of memory"),
    ("Discretization", "set Global refinements = 2000000000", "GB of memory"),
])
def test_bad_input_names_file_line_and_cause(programs, section, line, cause):
    prm = programs.write("bad.prm", f"# a comment\nsubsection {section}\n  {line}\nend\n")
    message = programs.refusal(prm=prm)
    assert message.startswith(f"error: {prm}:3: ") and cause in message and message.count("\n") == 1


def test_bad_files_and_folders(programs):
    assert "missing.prm: cannot open" in programs.refusal(prm=programs.folder / "missing.prm")
    assert "open.prm:1: " in programs.refusal(prm=programs.write("open.prm", "subsection Search\n"))
    assert "circle" in programs.refusal(prm=programs.write("loop.prm", "include loop.prm\n"))
    assert "cannot write" in programs.steklov(status=2, output=programs.empty / "below").stderr
    assert "--set 'Serch/Count=1'" in programs.refusal({"Serch/Count": 1})


@pytest.mark.parametrize("spelling", ["4+4i", "4 + 4j", "(4,4)", "4+4*i", "4; 4", "4i + 4", "4d0+4E0 I", "4 + 4i/k"])
def test_spellings_of_a_complex_number(programs, spelling):
    run = programs.steklov({**mesh(8, 0), "Medium/Refractive index": spelling})
    assert errors(run.values[:1], disk_spectrum(4 + 4j)[1:2]).max() < 1e-8


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "latin-1"])
def test_files_as_people_save_and_type_them(programs, encoding):
    minus = "-" if encoding == "latin-1" else "\u2212"
    typed = ("# Gr\u00f6\u00dfe\r\nSUBSECTION search\r\n\tSet real\u00a0 RANGE\t= " + minus + "1, \\\r\n 0\r\nEnd\r\n"
             "subsection geometry\r\nset model = SQUARE # comment\r\nend")
    run = programs.steklov(SMALL, prm=programs.write("typed.prm", typed.encode(encoding)))
    assert run.values == pytest.approx([-0.34305 + 0.85075j, -0.34305 + 0.85075j, -0.95011 + 0.54010j], abs=1e-3)


def test_a_key_set_twice_gets_a_warning_with_both_lines(programs):
    prm = programs.write("twice.prm", "subsection Search\nset Count = 1\nend\nsubsection Search\nset count = 3\nend\n")
    run = programs.steklov(SMALL, prm=prm)
    assert "twice.prm:2" in run.stderr and "twice.prm:5" in run.stderr and len(run.values) == 3


def test_relative_paths_start_from_the_file(programs):
    (programs.folder / "cases").mkdir()
    prm = programs.write("cases/a.prm", "subsection Output\nset Directory = here\nend\n")
    subprocess.run([BUILD / "steklov", prm], cwd=programs.folder, check=True)
    assert (programs.folder / "cases/here/results.json").exists()


def snapshot(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def test_failed_and_killed_runs_leave_earlier_results_whole(programs):
    folder = programs.steklov(SMALL).folder
    before = snapshot(folder)
    full_disk = programs.steklov({"Output/Matrices": "true"}, output=folder, status=1,
                                 prefix=["prlimit", "--fsize=100000"])
    assert "cannot write" in full_disk.stderr and snapshot(folder) == before

    process = subprocess.Popen(programs.command("steklov", [PRM / "disk.prm"], mesh(1, 8), folder))
    while process.poll() is None and len(list(folder.iterdir())) == len(before):
        pass
    process.kill()
    assert process.wait() < 0 and snapshot(folder) == before
    assert np.size(programs.steklov(SMALL, output=folder).values) == 11
    assert sorted(path.name for path in folder.iterdir()) == sorted(before)
