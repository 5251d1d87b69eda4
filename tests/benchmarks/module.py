"""The Python module: what a call costs beside its solve, whether memory grows, and the worked optimization."""
import os
import runpy
import sys
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
# Bogosel published the first three digits.
MAXIMA = {2: 2.9161, 3: 4.1453, 4: 5.2844}


def resident_megabytes():
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6


def python_module(folder, repeats):
    sys.path.append(str(ROOT / "build/python"))
    import steklov

    def loop(count, settings):
        """The time of the loop over that of its solves."""
        start = time.perf_counter()
        results = (steklov.solve(settings={**settings, "Medium/Refractive index": 4 + i * 1e-3j}) for i in range(count))
        inner = sum(result.record["seconds"]["total"] for result in results)
        return (time.perf_counter() - start) / inner, inner / count

    print("\n### The Python module\n")
    steklov.solve()
    is_good = True
    for name, settings in [("the default disk", {}), ("Q2 on 48 cells", {"Discretization/Degree": 2,
                                                                         "Discretization/Global refinements": 1})]:
        ratio, seconds = loop(100, settings)
        before = resident_megabytes()
        loop(900, settings)
        growth = resident_megabytes() - before
        print(f"{name}: a solve takes {1000 * seconds:.0f} ms, and the loop {ratio:.2f} times its solves. "
              f"From the 100th to the 1,000th, memory grows by {growth:.1f} MB of {before:.0f}.")
        is_good &= ratio <= 1.2 and growth < 0.02 * before
    optimize = runpy.run_path(str(ROOT / "doc/examples/optimize_shape.py"))["optimize"]
    for p, expected in MAXIMA.items():
        start = time.perf_counter()
        value, _ = optimize(p)
        print(f"The best shape for p = {p} has {value:.5f}, after {time.perf_counter() - start:.0f} s.")
        is_good &= abs(value - expected) < 1e-3
    return is_good
