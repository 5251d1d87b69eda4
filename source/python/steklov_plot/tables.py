"""The table of eigenvalues, for the page, a notebook and the terminal. All cells are plain text until they are set."""
import html
import math
from typing import Optional, Sequence

from .folder import Record, symbol_of
from .tank_tables import Table, tank_columns

# These blanks are as wide as a digit, and as a point.
FIGURE_SPACE, POINT_SPACE = "\u2007", "\u2008"


def doubt_of(row: Record) -> Optional[float]:
    """The size of the last digit to show. Of a standard deviation the first two digits matter."""
    doubt: Optional[float] = row["uncertainty"] / 50 if "uncertainty" in row else row.get("error_estimate")
    return doubt


def decimals_of(row: Record, part: str) -> int:
    """The digits that are known, but three significant digits at least of a number that is more than rounding."""
    doubt, size = doubt_of(row), abs(row[part])
    if not doubt:
        return 12
    noise = min(doubt, 100 * max(row.get("error_bound", 0), 1e-15 * math.hypot(row["re"], row["im"])))
    third_digit = math.floor(math.log10(size)) - 2 if size > noise else -2
    return min(max(-math.ceil(math.log10(doubt)), -third_digit, 0), 15)


def aligned(rows: Sequence[Record], part: str) -> list[str]:
    """The real or the imaginary parts, padded on the right so that the points line up."""
    numbers, doubts = [row[part] for row in rows], [doubt_of(row) for row in rows]
    largest = max((abs(number) for number in numbers), default=0)
    if largest >= 1e7 or 0 < largest < 1e-4 and min(doubt or 0 for doubt in doubts) < 1e-15:
        return [f"{number:.11e}" for number in numbers]
    decimals = [decimals_of(row, part) for row in rows]
    return [f"{round(number, own) + 0:.{own}f}" + (POINT_SPACE if own == 0 < max(decimals) else "")
            + FIGURE_SPACE * (max(decimals) - own) for number, own in zip(numbers, decimals)]


def complex_text(record: Record) -> str:
    return f"{record['re']:.7g}{record['im']:+.7g}i"


def eigenvalue_table(results: Record) -> Table:
    rows = results["eigenvalues"]
    columns = {"#": [str(number) for number in range(1, len(rows) + 1)]}
    if rows and "k" in rows[0]:
        columns["k"] = [f"{row['k']:.7g}" for row in rows]
    if any(row["im"] for row in rows):
        columns.update({f"{part.capitalize()} {symbol_of(results)}": aligned(rows, part) for part in ("re", "im")})
    else:
        length = results.get("tank", {}).get("units", {}).get("length")
        columns[symbol_of(results) + (f", 1/{length}" if length else "")] = aligned(rows, "re")
    columns["multiplicity"] = [str(row["multiplicity"]) for row in rows]
    if rows and "azimuthal_orders" in rows[0]:
        columns["azimuthal orders"] = [", ".join(map(str, row["azimuthal_orders"])) for row in rows]
    if rows and "frequency" in rows[0]:
        columns.update(tank_columns(results))
    for key, title in [("error_estimate", "error estimate"), ("uncertainty", "uncertainty"),
                       ("residual", "algebraic residual")]:
        if rows and all(row.get(key) is not None for row in rows):
            columns[title] = [f"{row[key]:.1e}" for row in rows]
    if any(row.get("empty_disk") or row.get("on_edge") for row in rows):
        columns["note"] = ["the empty disk's" if row.get("empty_disk") else "on the edge" if row.get("on_edge") else ""
                           for row in rows]
    return list(columns), [list(cells) for cells in zip(*columns.values())]


def derivatives_of(row: Record) -> dict[str, Record]:
    """The derivatives by "k", by "n in MATERIAL", and by each constant's name."""
    return {**({"k": row["d_dk"]} if "d_dk" in row else {}),
            **{f"n in {name}": part["d_dn"] for name, part in row.get("materials", {}).items()},
            **row.get("d_dconstants", {})}


def derivative_table(results: Record) -> Table:
    rows = [derivatives_of(row) for row in results["eigenvalues"]]
    return (["#", *(f"by {name}" for name in rows[0])],
            [[str(number), *map(complex_text, row.values())] for number, row in enumerate(rows, 1)])


def cycle_table(results: Record) -> Table:
    """An experiment's cycles, for each eigenvalue in turn."""
    def cell(value: Optional[float], style: str) -> str:
        return "" if value is None else format(value, style)

    lines = []
    for place, last in enumerate(results["eigenvalues"], 1):
        for count, cycle in enumerate(results["cycles"]):
            for row in (row for row in cycle["eigenvalues"] if last["branches"][0] in row["branches"]):
                error, total = row.get("error"), cycle.get("indicator_sum")
                lines.append([str(place), str(count), str(cycle["dofs"]),
                              f"{row['re']:.10f}" + (f"{row['im']:+.10f}i" if row["im"] else ""), cell(error, ".2e"),
                              cell(total, ".2e"), cell(total / error if error and total else None, ".2f"),
                              cell(row.get("error_order"), ".2f")])
    return ["#", "cycle", "unknowns", symbol_of(results), "error", "indicator sum", "effectivity", "order"], lines


def html_table(header: Sequence[str], rows: Sequence[Sequence[str]], identifier: str = "") -> str:
    lines = ["<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in row) + "</tr>"
             for tag, row in [("th", header), *(("td", row) for row in rows)]]
    attribute = f' id="{identifier}"' if identifier else ""
    return "\n".join([f'<table{attribute} style="font-variant-numeric: tabular-nums">', *lines, "</table>"])


def text_table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(header, *rows)]
    lines = ("  ".join(cell.rjust(width) for cell, width in zip(row, widths)) for row in (header, *rows))
    return "\n".join(lines).replace(FIGURE_SPACE, " ").replace(POINT_SPACE, " ")
