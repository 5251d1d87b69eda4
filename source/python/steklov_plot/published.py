"""Sets a convergence study beside a table of Liu, Sun and Turner."""
import csv
import math
from dataclasses import dataclass
from pathlib import Path

from .folder import Record, number

Levels = list[tuple[float, complex]]


@dataclass
class Comparison:
    """One published column, and the series of ours that tends to the same eigenvalue. Levels are (h, value)."""
    index: int
    limit: complex
    published: Levels
    ours: Levels

    def errors(self, levels: Levels) -> list[float]:
        return [abs(value - self.limit) for _, value in levels]

    def order(self, levels: Levels) -> float:
        before, last = self.errors(levels)[-2:]
        return math.log2(before / last)

    @property
    def error_ratios(self) -> list[float]:
        return [ours / theirs for ours, theirs in zip(self.errors(self.ours), self.errors(self.published))]


def read_published(path: Path, domain: str, index: complex) -> dict[int, Levels]:
    columns: dict[int, Levels] = {}
    with open(path, newline="") as file:
        for row in csv.DictReader(file):
            if row["domain"] == domain and complex(float(row["n_re"]), float(row["n_im"])) == index:
                value = complex(float(row["lambda_re"]), float(row["lambda_im"]))
                columns.setdefault(int(row["index"]), []).append((float(row["h"]), value))
    return columns


def compare(published: dict[int, Levels], study: Record, limits: list[complex]) -> list[Comparison]:
    """Columns are matched by distance: the published ones skip some eigenvalues of their stated order."""
    comparisons = []
    for index, levels in published.items():
        limit = min(limits, key=lambda value: abs(value - levels[-1][1]))
        series = min(study["study"], key=lambda candidate: abs(number(candidate["limit"]) - limit))
        ours = [(cycle["h"], number(value)) for cycle, value in zip(study["cycles"], series["values"])]
        comparisons.append(Comparison(index, limit, levels, ours))
    return comparisons
