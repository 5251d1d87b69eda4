"""Seeded trials of whole runs against closed forms. A run with status 0 must be right, and most must have it."""
import json
import os
import subprocess
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import closed_forms
import hard_problems

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("STEKLOV_BUILD", ROOT / "build")) / "steklov"
LONGEST_SECONDS = float(os.environ.get("STEKLOV_TRIAL_SECONDS", 120))


def try_seed(draw, folder, seed):
    """Whether the run has status 0, its fault, and its seconds."""
    own = folder / str(seed)
    own.mkdir()
    problem = draw(seed)
    for name, content in {"empty.prm": "", **getattr(problem, "files", {})}.items():
        (own / name).write_text(content)
    words = [word for key, value in problem.settings.items() for word in ("--set", f"{key}={value}")]
    start = time.perf_counter()
    try:
        run = subprocess.run([PROGRAM, "empty.prm", "--quiet", "--threads", "1", "--set", "Output/Eigenfunctions=false",
                              *words], cwd=own, capture_output=True, text=True, timeout=LONGEST_SECONDS)
        status, message = run.returncode, run.stderr.strip()
    except subprocess.TimeoutExpired:
        status, message = None, "no end"
    fault = problem.fault(json.loads((own / "output/results.json").read_text())) if status == 0 else None
    if fault or status != 0:
        print(f"seed {seed}: {'WRONG: ' + fault if fault else message[:200]}; {problem.settings}", flush=True)
    return status == 0, fault, time.perf_counter() - start


def trial(title, draw, folder, seeds, least_share):
    with ProcessPoolExecutor() as pool:
        solved, faults, seconds = zip(*pool.map(partial(try_seed, draw, folder), seeds))
    wrong = sum(fault is not None for fault in faults)
    print(f"\n### {title}\n\n{sum(solved)} of {len(seeds)} have status 0, and {wrong} of those are wrong. "
          f"On one thread a run takes {sorted(seconds)[len(seeds) // 2]:.2g} s in the median, "
          f"and {max(seconds):.3g} s at most.")
    return wrong == 0 and sum(solved) >= least_share * len(seeds)


def default_runs(folder, _repeats, seeds=range(400, 600)):
    return trial("Runs that set only a shape, a medium and perhaps a count", closed_forms.default_run, folder, seeds,
                 0.975)


def hard_runs(folder, _repeats, seeds=range(30000, 30500)):
    return trial("Problems that are built to lose an eigenvalue", hard_problems.hard_problem, folder, seeds, 0.95)
