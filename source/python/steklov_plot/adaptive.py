"""Compares degrees and estimators on the paper's L-shape:  adaptive.py STEKLOV PRM OUTPUT_FOLDER"""
import subprocess
import sys
from pathlib import Path

from .comparison import compare

ESTIMATORS = "residual", "Kelly", "dual weighted"
# The cycles for each degree. A higher one needs more of them at the corner before its order shows.
CYCLES = {1: 11, 2: 16, 3: 22, 4: 26}


def main() -> int:
    program, prm, output = map(Path, sys.argv[1:4])
    folders = []
    for degree, cycles in CYCLES.items():
        for estimator in ESTIMATORS:
            folders.append(output / f"p{degree}-{estimator.replace(' ', '-')}")
            settings = [f"Discretization/Degree={degree}", f"Refinement/Cycles={cycles}",
                        f"Refinement/Estimator={estimator}", "Output/Eigenfunctions=false"]
            run = subprocess.run([str(program), str(prm), "--quiet", "--output", str(folders[-1]),
                                  *(word for setting in settings for word in ("--set", setting))],
                                 stdout=subprocess.DEVNULL)
            if run.returncode != 0:
                return run.returncode
    compare(folders, output, ["pdf"])
    return 0


if __name__ == "__main__":
    sys.exit(main())
