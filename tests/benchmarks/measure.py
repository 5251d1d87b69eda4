"""Runs our programs and the peers, each in a process of its own, and tabulates them."""
import json
import os
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import scipy.io
import scipy.sparse
from scipy.optimize import linear_sum_assignment

HERE = Path(__file__).resolve().parent
BUILD = HERE.parents[1] / "build"
PEER_SECONDS = 300
# Cases on a given mesh search this rectangle, unless they set a count or ranges of their own.
PAPER_REGION = {"Search/Real range": "-3, 0.5", "Search/Imaginary range": "0, 3.5"}


@dataclass
class Measurement:
    solve: float
    process: float
    gigabytes: float
    values: np.ndarray
    results: dict = None


def timed(command, folder, environment=None, launcher=(), status=0):
    """Standard output, wall seconds, and the largest peak memory of any one process."""
    log = folder / "peaks"
    log.unlink(missing_ok=True)
    start = time.perf_counter()
    process = subprocess.run([*launcher, "/usr/bin/time", "-q", "-a", "-o", log, "-f", "%M", *map(str, command)],
                             capture_output=True, text=True, env={**os.environ, **(environment or {})})
    seconds = time.perf_counter() - start
    if status is not None and process.returncode != status:
        raise RuntimeError(f"{command[0]} failed:\n{process.stdout}{process.stderr}")
    return process.stdout, seconds, max(map(int, log.read_text().split())) * 1024 / 1e9


def solve_seconds(record):
    return record["seconds"].get("condensation", 0) + record["seconds"].get("search", 0)


def mpirun(count):
    return ["mpirun", "--oversubscribe", "--bind-to", "none", "-n", str(count),
            *(["--allow-run-as-root"] if os.geteuid() == 0 else [])]


def ours(folder, settings, files=None, program="steklov", options=(), launcher=(), status=0):
    if program == "steklov":
        settings = {"Output/Eigenfunctions": "false", **settings}
        if "Discretization/Degree" in settings and "Search/Count" not in settings:
            settings = {**PAPER_REGION, **settings}
    command = [BUILD / program, *(files or ["/dev/null"]), "--quiet", "--output", folder / "output", *options]
    for key, value in settings.items():
        command += ["--set", f"{key}={value}"]
    _, seconds, gigabytes = timed(command, folder, launcher=launcher, status=status)
    results = json.loads((folder / "output/results.json").read_text())
    values = [complex(e["re"], e["im"]) for e in results["eigenvalues"] for _ in range(e["multiplicity"])]
    return Measurement(solve_seconds(results), seconds, gigabytes, np.array(values), results)


def store_pencil(folder, a, b):
    scipy.sparse.save_npz(folder / "a.npz", a.tocsr(), compressed=False)
    scipy.sparse.save_npz(folder / "m.npz", -b.tocsr(), compressed=False)


def export_pencil(folder, settings):
    first = ours(folder, {**settings, "Output/Matrices": "true"})
    store_pencil(folder, *(scipy.io.mmread(folder / "output" / name) for name in ("A.mtx", "B.mtx")))
    return first


def peer(folder, name, known, symmetric=True, spare=1, threads=1, launcher=(), **options):
    """The peer is told what a user would have to guess: how many eigenvalues there are, and where."""
    values, region = known.values, known.results["region"]
    target = [(part.min() + part.max()) / 2 for part in (values.real, values.imag)]
    (folder / "job.json").write_text(json.dumps({
        "peer": name, "a": str(folder / "a.npz"), "m": str(folder / "m.npz"), "target": target,
        "count": len(values) + spare, "region": region["re"] + region["im"], "symmetric": symmetric,
        "options": options}))
    scalars = "real" if name == "multigrid" else "complex"  # only the real build has hypre
    petsc = {f"{library.upper()}_DIR": str(next(Path(f"/usr/lib/{library}dir").glob(f"*3.*/*-{scalars}"), ""))
             for library in ("petsc", "slepc")}
    paths = os.pathsep.join(f"{path}/lib/python3/dist-packages" for path in petsc.values())
    environment = {**petsc, "PYTHONPATH": paths, "OPENBLAS_NUM_THREADS": str(threads)}
    try:
        output, seconds, gigabytes = timed(["timeout", "--verbose", PEER_SECONDS, sys.executable, "-B",
                                            HERE / "peers.py", folder / "job.json"], folder, environment, launcher)
    except RuntimeError as failure:  # the other contestants' rows still count
        print(failure, file=sys.stderr)
        return Measurement(np.nan, np.nan, np.nan, np.array([]))
    answer = json.loads(output.splitlines()[-1])
    return Measurement(answer["seconds"], seconds, gigabytes, np.array([complex(*pair) for pair in answer["values"]]))


def freefem(folder):
    output, seconds, gigabytes = timed(["FreeFem++-nw", "-v", "0", HERE / "disk.edp"], folder)
    rows = [line.split()[1:] for line in output.splitlines() if line.startswith("lambda ")]
    return Measurement(float("nan"), seconds, gigabytes, np.array([complex(*map(float, row)) for row in rows]))


def agreement(known, other, tolerance):
    """How many of our eigenvalues the other has too, and the largest difference among those."""
    distances = np.abs(np.subtract.outer(known, other))
    paired = distances[linear_sum_assignment(np.minimum(distances, 10 * tolerance))]
    close = paired[paired <= tolerance]
    return len(close), close.max(initial=0)


def compare(title, contestants, repeats, tolerances=None, may_fail=()):
    """Runs them in turn, `repeats` times. Ratios are to the first, pair by pair.

    False if some values differ, or if a contestant outside `may_fail` gave no answer.
    """
    rounds = [{name: run() for name, run in contestants.items()} for _ in range(repeats)]
    first = next(iter(contestants))
    known = rounds[0][first]
    print(f"\n### {title}: {known.results['dofs']} unknowns, {len(known.values)} eigenvalues\n")
    print("| | solve, s | ratio | process, s | ratio | peak, GB | values that agree |\n|" + " --- |" * 7)
    silent = [name for name in contestants if any(np.isnan(each[name].process) for each in rounds)]
    all_agree = set(silent) <= set(may_fail)
    for name in contestants:
        if name in silent:
            print(f"| {name} | | | | | | no answer |", flush=True)
            continue
        cells = []
        for field in ("solve", "process"):
            cells.append(statistics.median(getattr(each[name], field) for each in rounds))
            cells.append(statistics.median(getattr(each[name], field) / getattr(each[first], field) for each in rounds))
        count, difference = min(agreement(known.values, each[name].values, (tolerances or {}).get(name, 1e-7))
                                for each in rounds)
        all_agree &= count == len(known.values)
        figures = " | ".join("" if np.isnan(cell) else f"{cell:.3g}" for cell in cells)
        print(f"| {name} | {figures} | {max(each[name].gigabytes for each in rounds):.2f} | "
              f"{'' if name == first else f'{count}, to {difference:.0e}'} |", flush=True)
    return all_agree
