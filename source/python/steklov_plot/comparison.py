"""Several experiments in one figure and one table, to compare degrees or estimators."""
import csv
import io
import math
import re
from pathlib import Path
from typing import NamedTuple, Optional

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from .curves import branch_in_cycles, power_of
from .folder import BadInput, Folder, reading
from .own_files import OwnFiles
from .report import Page
from .style import SCREEN_DOTS, figures_from, new_figure, plain, rendered, symbol
from .tables import text_table

# Colours that can be told apart with any colour vision, and in grey by their lightness.
COLOURS = "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"
MARKS = ("o", "-"), ("s", "--"), ("^", ":"), ("D", "-."), ("v", "-"), ("x", "--")
HEADER = ["run", "degree", "estimator", "cycles", "unknowns", "error", "indicator sum", "effectivity", "order"]


class Experiment(NamedTuple):
    """The cycles that have an error, for the eigenvalue whose last error is the largest."""

    folder: Folder
    estimator: str
    unknowns: list[int]
    errors: list[float]
    indicator_sums: list[float]

    @property
    def name(self) -> str:
        return self.folder.path.resolve().name

    @property
    def degree(self) -> int:
        return int(self.folder.results["max_degree"])

    @property
    def order(self) -> Optional[float]:
        """The slope of the best line through the cycles with at least a quarter of the last one's unknowns."""
        first = min(len(self.unknowns) - 2, int(np.searchsorted(self.unknowns, self.unknowns[-1] / 4)))
        return -np.polyfit(np.log(self.unknowns[first:]), np.log(self.errors[first:]), 1)[0] if first >= 0 else None


def read_experiment(path: Path) -> Experiment:
    folder = Folder(path)
    with reading(folder.results_file):
        results = folder.results
        last = max(results["eigenvalues"], key=lambda row: float(row.get("error", 0)), default=None)
        cycles = [(cycle, row) for cycle, row in branch_in_cycles(results, last) if row.get("error")] if last else []
        if not cycles:
            raise BadInput(f"{folder.results_file}: no cycle has an error; compare experiments that have a reference")
        stored = (path / "parameters.prm").read_text(encoding="utf-8", errors="replace")
        named = re.search(r"^\s*set Estimator\s*=\s*([^#\n]*)", stored, re.M)
        estimator = named[1].strip() if named and results["plan"]["steps"] == "marked" else "uniform"
        return Experiment(folder, estimator, [cycle["dofs"] for cycle, _ in cycles],
                          [row["error"] for _, row in cycles],
                          [cycle.get("indicator_sum", math.nan) for cycle, _ in cycles])


def draw_slope(axes: Axes, runs: list[Experiment]) -> None:
    """A short line of the best slope for their degree, below the end of the lowest."""
    slope = -2 * runs[0].degree / runs[0].folder.results["dimension"]
    end = max(run.unknowns[-1] for run in runs)
    level = min(run.errors[-1] * (end / run.unknowns[-1]) ** slope for run in runs) / 3
    axes.loglog([end / 3, end], [level / 3 ** slope, level], color="0.3", linewidth=0.8)
    axes.annotate(power_of("N", slope), (end / 1.8, level / 1.8 ** slope), (-1, -1), textcoords="offset points",
                  fontsize=9, ha="right", va="top")


def comparison_figure(runs: list[Experiment]) -> Figure:
    """The colour tells the degree. The mark tells the estimator, or the run if two share both."""
    are_told_apart = len({(run.degree, run.estimator) for run in runs}) == len(runs)
    kinds = [run.estimator if are_told_apart else run.name for run in runs]
    marks = {kind: MARKS[i % len(MARKS)] for i, kind in enumerate(dict.fromkeys(kinds))}
    colours = {degree: COLOURS[i % len(COLOURS)] for i, degree in enumerate(sorted({run.degree for run in runs}))}
    figure, (left, right) = new_figure(columns=2, width=4.6, height=4)
    for run, kind in zip(runs, kinds):
        style = {"color": colours[run.degree], "marker": marks[kind][0], "linestyle": marks[kind][1], "markersize": 3.5,
                 "linewidth": 1, "fillstyle": "none", "markeredgewidth": 0.7}
        left.loglog(run.unknowns, run.errors, **style)
        right.loglog(run.unknowns, np.divide(run.indicator_sums, run.errors), **style)
    for degree in colours:
        draw_slope(left, [run for run in runs if run.degree == degree])
    letter = symbol(runs[0].folder)
    left.set(xlabel="unknowns $N$", ylabel=f"error $|{letter} - {letter}_h|$")
    right.set(xlabel="unknowns $N$", ylabel=rf"effectivity index $\eta^2 / |{letter} - {letter}_h|$")
    left.legend(handles=[*(Line2D([], [], color=colour, label=f"$p = {degree}$") for degree, colour in colours.items()),
                         *(Line2D([], [], color="0.3", marker=mark, linestyle=dashes, fillstyle="none", markersize=4,
                                  linewidth=1, label=plain(kind)) for kind, (mark, dashes) in marks.items())],
                loc="lower left")
    return figure


def summary_of(run: Experiment) -> list[str]:
    numbers = [(run.errors[-1], ".2e"), (run.indicator_sums[-1], ".2e"),
               (run.indicator_sums[-1] / run.errors[-1], ".2f"), (run.order, ".2f")]
    return [run.name, str(run.degree), run.estimator, str(len(run.folder.results["cycles"])), str(run.unknowns[-1]),
            *("" if value is None or math.isnan(value) else format(value, style) for value, style in numbers)]


def compare(paths: list[Path], into: Path, formats: list[str]) -> None:
    """Prints the table and the names of the files."""
    runs = [read_experiment(path) for path in paths]
    rows = [summary_of(run) for run in runs]
    if (into / "results.json").exists():
        raise BadInput(f"{into}: this folder holds a run, whose report the comparison would replace; choose another")
    table = io.StringIO()
    # An apostrophe keeps a spreadsheet from running a name as a formula.
    csv.writer(table).writerows([HEADER, *([re.sub(r"^(?=[=+\-@])", "'", row[0]), *row[1:]] for row in rows)])
    page = Page("A comparison of experiments")
    page.add("p", "Each run is shown by the eigenvalue with its largest error. The order is in the unknowns, and is "
             "fitted to the cycles with at least a quarter of the last one's.")
    page.add_table(HEADER, rows)
    print(text_table(HEADER, rows), end="\n\n")
    with reading(into), figures_from():
        into.mkdir(parents=True, exist_ok=True)
        files = OwnFiles(into, repr(rows).encode())
        figure = comparison_figure(runs)
        for extension in dict.fromkeys(["png", *formats]):
            print(files.write(f"comparison.{extension}", rendered(figure, extension)))
        page.add_picture("Errors and effectivity", rendered(figure, "png", SCREEN_DOTS))
        print(files.write("comparison.csv", table.getvalue().encode()))
        print(files.write_page(page.finished()))
