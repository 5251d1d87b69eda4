"""Redoes the six tables and four figures of the published study:  paper.py STEKLOV PRM_FOLDER OUTPUT_FOLDER"""
import csv
import io
import subprocess
import sys
from pathlib import Path

from matplotlib.figure import Figure

from . import curves, plane
from .folder import Folder, number
from .main import FORMATS
from .own_files import OwnFiles
from .published import Comparison, compare, read_published
from .report import Page
from .style import SCREEN_DOTS, figures_from, new_figure, rendered
from .tables import text_table

DOMAINS = ("disk", "square", "L-shape")
INDICES = {"real": ("4", 4 + 0j), "complex": ("4+4i", 4 + 4j)}
SUMMARY = ["domain", "n", "column", "limit", "published", "ours", "published order", "our order",
           "least error ratio", "largest error ratio"]


class Study:
    def __init__(self, program: Path, cases: Path, output: Path) -> None:
        self.program, self.cases, self.output = program, cases, output

    def run(self, case: str, *settings: str, name: str = "") -> Folder:
        folder = self.output / (name or case)
        print(f"running {case}.prm into {folder}", file=sys.stderr)
        overrides = [word for setting in settings for word in ("--set", setting)]
        subprocess.run([str(self.program), str(self.cases / f"{case}.prm"), "--quiet", "--output", str(folder),
                        *overrides], check=True, stdout=subprocess.DEVNULL)
        return Folder(folder)

    def table(self, domain: str, kind: str) -> tuple[Folder, list[Comparison]]:
        case = f"{domain.lower()}-{kind}"
        folder = self.run(case)
        # Both sides' errors are taken against an hp solution, which is far more accurate than either.
        converged = self.run(case, "Discretization/Cells=quadrilaterals", "Discretization/Degree=4",
                             "Discretization/Global refinements=1", "Refinement/Strategy=hp", "Refinement/Cycles=40",
                             "Refinement/Tolerance=1e-8", name=f"{case}-limits")
        published = read_published(self.cases / "published_tables.csv", domain, INDICES[kind][1])
        return folder, compare(published, folder.results, [number(e) for e in converged.results["eigenvalues"]])


def digits(value: complex) -> str:
    return f"{value.real:.6f}" + (f"{value.imag:+.6f}i" if value.imag else "")


def summary_row(domain: str, index: str, column: Comparison) -> list[str]:
    return [domain, index, str(column.index), digits(column.limit), digits(column.published[-1][1]),
            digits(column.ours[-1][1]), f"{column.order(column.published):.2f}", f"{column.order(column.ours):.2f}",
            f"{min(column.error_ratios):.2f}", f"{max(column.error_ratios):.2f}"]


def side_by_side(columns: list[Comparison]) -> list[list[str]]:
    rows = []
    for level in range(len(columns[0].ours)):
        for source, side in (("published", [c.published for c in columns]), ("ours", [c.ours for c in columns])):
            rows.append([source, f"{side[0][level][0]:.4f}", *(digits(levels[level][1]) for levels in side)])
    return [*rows, ["limit", "", *(digits(column.limit) for column in columns)]]


def sweep_figure(study: Study) -> Figure:
    figure = curves.sweep(study.run("bessel-curves"))
    if not figure:
        raise ValueError("bessel-curves.prm holds no sweep")
    axes = figure.axes[0]
    for line in axes.lines[3:]:
        line.remove()
    axes.legend([f"$m = {m}$" for m in range(3)])
    axes.set(xlabel="$n$", ylim=(-12, 12))
    return figure


def search_figure(study: Study) -> Figure:
    figure, (left, right) = new_figure(columns=2, width=5.5, height=5)
    plane.draw_spectrum(left, study.run("whole-spectrum"))
    plane.draw_boxes(right, study.run("explored-boxes"))
    return figure


def redo(study: Study) -> list[list[str]]:
    page = Page("The published study, redone")
    page.add("p", "The published values are those of J. Liu, J. Sun and T. Turner, “Spectral Indicator Method for a "
             "Non-selfadjoint Steklov Eigenvalue Problem”. Their meshes are not published, so the digits differ. "
             "Our value of a double eigenvalue is the mean of its pair.")
    summary = []
    figures = {"Eigenvalues of the disk against n": ("bessel-curves", sweep_figure(study)),
               "The disk's spectrum, and the boxes of plain S-RIM": ("search", search_figure(study))}
    for kind, (index, _) in INDICES.items():
        figure, panels = new_figure(columns=3, width=4.6)
        figures[f"Convergence for n = {index}"] = (f"convergence-{kind}", figure)
        for domain, axes in zip(DOMAINS, panels):
            folder, columns = study.table(domain, kind)
            curves.draw_study(axes, folder)
            axes.set_title(domain)
            page.add("h2", f"{domain}, n = {index}")
            page.add_table(["", "h", *(str(column.index) for column in columns)], side_by_side(columns))
            summary += [summary_row(domain, index, column) for column in columns]
    page.add("h2", "On the finest mesh; the ratios are our error over the published one, on all five")
    page.add_table(SUMMARY, summary)
    files = OwnFiles(study.output, repr(summary).encode())
    for title, (stem, figure) in figures.items():
        for kind in FORMATS:
            files.write(f"{stem}.{kind}", rendered(figure, kind))
        page.add_picture(title, rendered(figure, "png", SCREEN_DOTS))
    table = io.StringIO()
    csv.writer(table).writerows([SUMMARY, *summary])
    files.write("comparison.csv", table.getvalue().encode())
    files.write_page(page.finished())
    return summary


def main() -> int:
    study = Study(*map(Path, sys.argv[1:4]))
    try:
        with figures_from():
            rows = redo(study)
    except subprocess.CalledProcessError as error:
        return error.returncode
    print(text_table(SUMMARY, rows))
    print(f"\nTables and figures: {study.output / 'report.html'}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
