"""Writes doc/gallery.md. It runs the new and the changed examples, and keeps the others' pictures and times."""
import io
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from itertools import groupby
from pathlib import Path
from urllib.parse import quote

from PIL import Image

from steklov_plot.folder import BadInput, Folder, Record, reading
from steklov_plot.style import figures_from

from .examples import Example, read_examples, settings_of
from .pictures import picture_of

PICTURES = "pictures/gallery"
# The size is in pixels. With a palette of 128 colours a picture then takes about 10 kB.
WIDTH = 400
OPENING = """# Gallery

`./quickstart gallery` makes this page from the files in [`prm/`](../prm/README.md), and `build/steklov prm/NAME.prm`
runs one. A picture without axes shows the real part of the third eigenfunction, or its length if it is a vector. The
time is the run's `seconds.total`, for our files on the machine of [the benchmarks](performance.md#method). The tests
make each check, unless it names a benchmark.
"""


def write_whole(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    aside = path.with_name(f".{path.name}.partial")
    aside.write_bytes(content)
    os.replace(aside, path)


def small_png(folder: Folder) -> bytes:
    large, small = io.BytesIO(), io.BytesIO()
    with figures_from():
        figure = picture_of(folder)
        figure.savefig(large, format="png", dpi=2 * WIDTH / figure.get_figwidth())
    Image.open(large).convert("RGB").reduce(2).quantize(128).save(small, format="png", optimize=True)
    return small.getvalue()


def run(program: Path, copy: Path, example: Example) -> Folder:
    """Runs in a copy of the project's prm/, into output/NAME, where a later example may look for its data."""
    output = copy / "output" / example.name.removesuffix(".prm")
    print(f"running prm/{example.name}", file=sys.stderr)
    process = subprocess.run([program, f"prm/{example.name}", "--quiet", "--output", output], cwd=copy,
                             capture_output=True, text=True, errors="replace")
    if process.returncode != 0:
        raise BadInput(f"prm/{example.name} has ended with status {process.returncode}:\n{process.stderr.strip()}")
    return Folder(output)


def with_their_sources(stale: list[Example], examples: list[Example], folder: Path) -> list[Example]:
    """The examples to run, in their order, with those whose output the stale ones read."""
    needed = set(stale)
    for example in reversed(examples):
        if example in needed:
            read = re.findall(r"\boutput/(\S+)/", settings_of(folder / example.name))
            needed.update(other for other in examples if other.name.removesuffix(".prm") in read)
    return [example for example in examples if example in needed]


def as_text(words: str) -> str:
    """The text, escaped for a cell of a Markdown table."""
    return re.sub(r"([\\`*_\[\]<>|&!])", r"\\\1", words)


def page_of(examples: list[Example], runs: Record) -> str:
    lines = [OPENING]
    for topic, own in groupby(examples, lambda example: example.topic):
        lines += [f"## {topic}\n", "| picture | question | time | checked against |", "| --- | --- | --- | --- |"]
        lines += [f"| ![{as_text(example.name)}]({PICTURES}/{quote(example.picture)}) "
                  f"| [{as_text(example.name)}](../prm/{quote(example.name)}): {as_text(example.question)} "
                  f"| {runs[example.name]['seconds']:g} s | {as_text(example.check.removesuffix('.'))} |"
                  for example in own]
        lines.append("")
    return "\n".join(lines)


def write_gallery(program: Path, root: Path, runs_all: bool = False) -> Path:
    """`root` has prm/ and doc/."""
    examples = read_examples(root / "prm")
    pictures = root / "doc" / PICTURES
    record = pictures / "runs.json"
    with reading(record):
        runs: Record = json.loads(record.read_text(encoding="utf-8")) if record.exists() else {}
        runs = {example.name: runs[example.name] for example in examples if example.name in runs}
        stale = [example for example in examples if runs_all or not (pictures / example.picture).exists()
                 or runs.get(example.name, {}).get("fingerprint") != example.fingerprint]
    with tempfile.TemporaryDirectory() as copy:
        shutil.copytree(root / "prm", Path(copy) / "prm")
        for example in with_their_sources(stale, examples, root / "prm"):
            folder = run(program, Path(copy), example)
            write_whole(pictures / example.picture, small_png(folder))
            runs[example.name] = {"fingerprint": example.fingerprint,
                                  "seconds": float(f"{folder.results['seconds']['total']:.2g}")}
            write_whole(record, (json.dumps(runs, indent=1) + "\n").encode())
    write_whole(root / "doc/gallery.md", page_of(examples, runs).encode())
    return root / "doc/gallery.md"
