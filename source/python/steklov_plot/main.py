"""The steklov-plot command."""
import argparse
import sys
from pathlib import Path

from .figures import FIGURES
from .folder import BadInput, Folder, reading
from .own_files import OwnFiles
from .report import report_of

FORMATS = ("png", "pdf", "svg")


def draw_figures(folder: Folder, formats: list[str], files: OwnFiles) -> dict[str, bytes]:
    """Writes those for papers, if any format is asked for, and returns those for the page as PNG, by their names."""
    wanted = {stem: kind for stem, kind in FIGURES.items() if formats or kind.is_for_page(folder)}
    if not wanted:
        return {}
    from .style import SCREEN_DOTS, figures_from, rendered

    pictures = {}
    with figures_from():
        for stem, kind in wanted.items():
            if not (figure := kind.draw(folder)):
                continue
            for extension in ["png", *sorted(set(formats) - {"png"})] if formats else []:
                print(files.write(f"{stem}.{extension}", rendered(figure, extension)))
            if kind.is_for_page(folder):
                pictures[stem] = rendered(figure, "png", SCREEN_DOTS)
    return pictures


def plot_folder(path: Path, formats: list[str]) -> None:
    folder = Folder(path)
    with reading(folder.results_file):
        files = OwnFiles(path, folder.results_file.read_bytes())
        print(files.write_page(report_of(folder, draw_figures(folder, formats, files))))


def main() -> int:
    parser = argparse.ArgumentParser(prog="steklov-plot", description="Writes report.html into an output folder: one "
                                     "file, which needs no network.")
    parser.add_argument("folders", metavar="DIR", type=Path, nargs="+", help="several need --compare")
    parser.add_argument("--format", action="append", choices=FORMATS, dest="formats",
                        help="also write the figures for a paper, as PNG and in this format; may be repeated")
    parser.add_argument("--compare", metavar="INTO", type=Path,
                        help="draw the cycles of all the runs in one figure, and write it and a table into this folder")
    arguments = parser.parse_args()
    if len(arguments.folders) > 1 and not arguments.compare:
        parser.error("several folders need --compare")
    try:
        if arguments.compare:
            from .comparison import compare
            compare(arguments.folders, arguments.compare, arguments.formats or [])
        else:
            plot_folder(arguments.folders[0], arguments.formats or [])
    except BadInput as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    return 0
