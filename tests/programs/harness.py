"""Runs the built programs as a user would, and compares what they write."""
import csv
import functools
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.special import jv, jvp

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("STEKLOV_BUILD", ROOT / "build")).resolve()
PRM = ROOT / "prm"
LONGEST_RUN = 900


def values_of(record):
    """The eigenvalues of a result or a cycle, one per multiplicity."""
    return np.array([complex(e["re"], e["im"]) for e in record["eigenvalues"] for _ in range(e["multiplicity"])])


class Run:
    def __init__(self, process, folder):
        self.status = process.returncode
        self.stdout = process.stdout
        self.stderr = process.stderr
        self.folder = folder

    @property
    def results(self):
        return json.loads((self.folder / "results.json").read_text())

    @property
    def values(self):
        return values_of(self.results)

    @property
    def multiplicities(self):
        return [e["multiplicity"] for e in self.results["eigenvalues"]]


@functools.cache
def fork_server():
    return subprocess.Popen([BUILD / "tests/fork_server"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


def run_forked(words, folder):
    """Does what subprocess.run would, without the time to load the libraries."""
    with tempfile.TemporaryDirectory() as scratch:
        streams = {name: f"{scratch}/{name}" for name in ("stdout", "stderr")}
        request = {"words": list(map(str, words)), "folder": str(folder), "seconds": LONGEST_RUN, **streams}
        print(json.dumps(request), file=fork_server().stdin, flush=True)
        status = os.waitstatus_to_exitcode(int(fork_server().stdout.readline()))
        return subprocess.CompletedProcess(words, status,
                                           *(Path(path).read_text(errors="replace") for path in streams.values()))


class Programs:
    def __init__(self, folder):
        self.folder = folder
        self.runs = 0
        self.empty = self.write("empty.prm", "")

    def write(self, name, content):
        path = self.folder / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def command(self, program, files, settings, output):
        words = [BUILD / program, *files, "--quiet", "--output", output]
        for key, value in settings.items():
            words += ["--set", f"{key}={value}"]
        return [str(word) for word in words]

    def run(self, program, files, settings, status=0, output=None, prefix=(), options=()):
        self.runs += 1
        output = output or self.folder / f"run-{self.runs}"
        words = [*prefix, *self.command(program, files, settings or {}, output), *options]
        if prefix:
            process = subprocess.run(words, capture_output=True, text=True, errors="replace", cwd=self.folder,
                                     timeout=LONGEST_RUN)
        else:
            process = run_forked(words, self.folder)
        assert process.returncode == status, process.stdout + process.stderr
        assert "Stacktrace" not in process.stderr
        return Run(process, output)

    def steklov(self, settings=None, prm=None, **keywords):
        return self.run("steklov", [prm or self.empty], {"Output/Eigenfunctions": "false", **(settings or {})},
                        **keywords)

    def rim(self, *files, settings=None, **keywords):
        return self.run("rim", files, settings, **keywords)

    def refusal(self, settings=None, prm=None):
        """The message of a run that must exit with bad input."""
        return self.steklov(settings, prm, status=2).stderr


def python(script, *arguments, path=BUILD / "python", **keywords):
    """What the script prints, in an interpreter of its own that finds the module."""
    process = subprocess.run([sys.executable, "-B", "-c", script, *map(str, arguments)], capture_output=True, text=True,
                             env={**os.environ, "PYTHONPATH": str(path)}, timeout=LONGEST_RUN, **keywords)
    assert process.returncode == 0, process.stdout + process.stderr
    return process.stdout


def preloading(programs, source, *flags):
    """The prefix for a command that loads this C code before all libraries."""
    library = programs.folder / "shim.so"
    subprocess.run(["cc", "-shared", "-fPIC", "-o", library, programs.write("shim.c", source), *flags], check=True)
    return ["env", f"LD_PRELOAD={library}"]


def from_file(path, degree=6, refinements=0):
    return {"Geometry/Model": "mesh file", "Geometry/Mesh file/File name": path, **mesh(degree, refinements)}


def mesh(degree, refinements):
    return {"Discretization/Degree": degree, "Discretization/Global refinements": refinements}


def outline(pieces):
    return {"Geometry/Model": "outline", "Geometry/Outline/Pieces": pieces}


def polygon(vertices):
    return {"Geometry/Model": "polygon", "Geometry/Polygon/Vertices": vertices}


def first(count, tolerance):
    return {"Search/Count": count, "Refinement/Tolerance": tolerance}


def derivatives_by(run, name):
    """By a constant, or by "k": one for each multiplicity."""
    means = [row["d_dk"] if name == "k" else row["d_dconstants"][name] for row in run.results["eigenvalues"]]
    return np.array([complex(one["re"], one["im"]) for mean, count in zip(means, run.multiplicities)
                     for one in mean.get("branches", [mean] * count)])


def slope_of(function, at, step=1e-5):
    return (function(at + step) - function(at - step)) / (2 * step)


def region(re_min, re_max, im_min=0, im_max=0):
    return {"Search/Real range": f"{re_min}, {re_max}", "Search/Imaginary range": f"{im_min}, {im_max}"}


# It holds the first seven values of the default disk.
SEVEN = region(-3, 0.5, 0, 3.5)
HEXAHEDRA = {"Discretization/Cells": "quadrilaterals"}


def mpirun(ranks):
    return ["mpirun", "--oversubscribe", "--bind-to", "none", "--mca", "mpi_yield_when_idle", "1", "--mca", "btl",
            "self,vader", "--mca", "pml", "ob1", "-n", str(ranks),
            *(["--allow-run-as-root"] if os.geteuid() == 0 else [])]


def medium(n, k=1):
    n = complex(n)
    return {"Medium/Refractive index": f"{n.real}; {n.imag}", "Medium/Wavenumber": repr(float(k))}


def inside(values, re_min, re_max, im_min=0, im_max=0):
    slack = 1e-9
    return np.array([z for z in values
                     if re_min - slack <= z.real <= re_max + slack and im_min - slack <= z.imag <= im_max + slack])


def first_of(values, count):
    """What a count lists of values that are in the table's order: a tie at the end stays whole."""
    values = np.asarray(values, complex)
    return values[:count + np.count_nonzero(np.isclose(values[count:].real, values[count - 1].real, 1e-7, 1e-9))]


def errors(found, expected):
    """The distance of each expected value from its partner. The lists must be equally long."""
    assert len(found) == len(expected) > 0, (found, expected)
    distances = np.abs(np.subtract.outer(expected, found))
    return distances[linear_sum_assignment(distances ** 2)]


def reference(domain, n):
    with open(ROOT / "tests/data/reference_eigenvalues.csv") as file:
        return np.array([complex(float(row["lambda_re"]), float(row["lambda_im"])) for row in csv.DictReader(file)
                         if row["domain"] == domain and complex(float(row["n_re"]), float(row["n_im"])) == n])


def table_rows(page):
    """The cells of all tables on a page of the manual."""
    return [[cell.strip() for cell in line.strip("|").split("|")]
            for line in (ROOT / "doc" / page).read_text().splitlines() if line.startswith("|")]


def number_in(text):
    return complex(text.replace("−", "-").replace(" ", "").replace("i", "j"))


def bessel_branch(m, n, k=1, radius=1):
    z = k * np.sqrt(complex(n))
    return -m / radius if z == 0 else -z * jvp(m, z * radius) / jv(m, z * radius)


def twice_but_first(values):
    return np.array([value for m, value in enumerate(values) for _ in range(1 if m == 0 else 2)], dtype=complex)


def disk_spectrum(n, k=1, radius=1, orders=80):
    return twice_but_first([bessel_branch(m, n, k, radius) for m in range(orders)])
