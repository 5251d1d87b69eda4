"""The steklov-plot command."""
import argparse
import sys
from pathlib import Path

from . import curves, fields, inverse, plane
from .folder import BadInput, Folder, reading
from .report import write_report
from .style import save

FORMATS = ("png", "pdf", "svg")
FIGURES = [
    ("data", "Data", inverse.data),
    ("spectrum", "Spectrum", plane.spectrum),
    ("boxes", "Explored boxes", plane.boxes),
    ("convergence", "Convergence", curves.convergence),
    ("sweep", "Sweep", curves.sweep),
    ("eigenfunctions", "Functions", fields.eigenfunctions),
    ("medium", "Medium", inverse.medium),
    ("mesh", "Mesh", fields.mesh),
]


def plot_folder(path: Path, formats: list[str]) -> None:
    folder = Folder(path)
    pictures = {}
    with reading(folder.results_file):
        for stem, title, draw in FIGURES:
            if figure := draw(folder):
                save(figure, path / stem, dict.fromkeys(["png", *formats]))
                pictures[title] = path / f"{stem}.png"
                print(pictures[title])
        print(write_report(folder, pictures))
    if folder.results.get("dimension") == 3 and folder.file("eigenfunctions.vtu"):
        print("Functions in three dimensions are not drawn: open the VTU files in ParaView.", file=sys.stderr)


def main() -> int:
    parser = argparse.ArgumentParser(prog="steklov-plot", description="Draws whatever an output folder holds, and "
                                     "writes the pictures and a self-contained report.html into it.")
    parser.add_argument("folder", metavar="DIR", type=Path)
    parser.add_argument("--format", action="append", choices=FORMATS, dest="formats",
                        help="only this format beside PNG; may be repeated (default: all three)")
    arguments = parser.parse_args()
    try:
        plot_folder(arguments.folder, arguments.formats or list(FORMATS))
    except BadInput as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    return 0
