"""Gives the XDMF reader, which is Python, changed copies of its seeds: xdmf_mutations.py FOLDER PROCESSOR_SECONDS.

BadInput is the only way in which it may give up. An input that gets further than any before joins the seeds.
"""
import io
import random
import re
import sys
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "source/reader/python"))
from read_mesh import BadInput, write_tables  # noqa: E402
from xdmf import read_xdmf  # noqa: E402

VALUES = ("0 1 -1 2 3 4 36 1e30 nan inf 2.5 Mixed Polygon Polyvertex Triangle_6 Edge_3 Wedge X_Y XYZ Binary HDF XML "
          "Temporal Collection Tree Cell Int Char / // [ * . a.h5").split() + [""]
ATTRIBUTES = "Reference BaseOffset Seek Precision Endian ItemType GridType Type NodesPerElement Dimensions href".split()


def mutated(text):
    pieces = re.findall(r"[\w.]+|\s+|.", text)
    for _ in range(random.randint(1, 3)):
        place = random.choice([i for i, piece in enumerate(pieces) if piece[:1].isalnum()])
        pieces[place] = random.choice([random.choice(VALUES), random.choice(pieces), pieces[place] * 2,
                                       f'{pieces[place]} {random.choice(ATTRIBUTES)}="{random.choice(VALUES)}"'])
    return "".join(pieces)


def main(folder, seconds):
    seeds = [path.read_text() for path in folder.iterdir()]
    outcomes, count = set(), 0
    while time.process_time() < seconds:
        text = mutated(random.choice(seeds))
        try:
            grids, remark = read_xdmf(text, folder.parents[1])
            write_tables(grids, "", io.StringIO(), remark)
            outcome = "read " + " ".join(re.findall(r" \w+=", text))
        except BadInput as error:
            outcome = "" if "its XML" in str(error) else str(error)[:12]
        except Exception:
            Path("xdmf-crash").write_text(text)
            raise
        if outcome and outcome not in outcomes and len(seeds) < 500:
            outcomes.add(outcome)
            seeds.append(text)
        count += 1
    print(f"stat::number_of_executed_units: {count}", file=sys.stderr)


main(Path(sys.argv[1]), float(sys.argv[2]))
