"""One HTML page that needs no other file."""
import base64
import html
import os
from pathlib import Path
from typing import Sequence

from .folder import Folder, Record

STYLE = """body { font: 16px/1.5 system-ui, sans-serif; max-width: 62em; margin: 2em auto; padding: 0 1em; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; display: block; overflow-x: auto; }
td, th { padding: 0.15em 0.8em; text-align: right; border-bottom: 1px solid #ddd; white-space: nowrap; }
img { max-width: 100%; } pre { background: #f5f5f5; padding: 1em; overflow-x: auto; }
.warning { background: #fff1dc; border-left: 4px solid #d97a00; padding: 0.4em 1em; }"""


class Page:
    """Every method takes plain text, and escapes it."""

    def __init__(self, title: str) -> None:
        self.parts = [f'<!DOCTYPE html>\n<html lang="en">\n<meta charset="utf-8">\n<style>{STYLE}</style>']
        self.add("title", title)
        self.add("h1", title)

    def add(self, tag: str, content: str, style_class: str = "") -> None:
        attribute = f' class="{style_class}"' if style_class else ""
        self.parts.append(f"<{tag}{attribute}>{html.escape(content)}</{tag}>")

    def add_table(self, header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
        self.parts.append("<table>")
        for tag, row in [("th", header), *(("td", row) for row in rows)]:
            self.parts.append("<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in row) + "</tr>")
        self.parts.append("</table>")

    def add_picture(self, title: str, png: Path) -> None:
        self.add("h2", title)
        self.parts.append(f'<img alt="{html.escape(title)}" '
                          f'src="data:image/png;base64,{base64.b64encode(png.read_bytes()).decode()}">')

    def save(self, path: Path) -> None:
        aside = path.with_name(f".{path.name}.partial")
        aside.write_text("\n".join([*self.parts, "</html>\n"]), encoding="utf-8", errors="replace")
        os.replace(aside, path)


def add_eigenvalues(page: Page, folder: Folder) -> None:
    eigenvalues = folder.results["eigenvalues"]
    columns = {"re": (f"Re {folder.symbol}", ".12g"), "im": (f"Im {folder.symbol}", ".12g"),
               "multiplicity": ("multiplicity", "d"), "residual": ("algebraic residual", ".1e"),
               "error_estimate": ("error estimate", ".1e"), "uncertainty": ("uncertainty", ".1e"),
               "empty_disk": ("the empty disk's", "")}
    shown = [key for key in columns if all(key in eigenvalue for eigenvalue in eigenvalues)]
    page.add("h2", "Eigenvalues" + (" at the last step" if "sweep" in folder.results else ""))
    page.add_table(["#", *(columns[key][0] for key in shown)],
                   [[str(row), *(format(eigenvalue[key], columns[key][1]) for key in shown)]
                    for row, eigenvalue in enumerate(eigenvalues, 1)])


def add_recovery(page: Page, recovery: Record) -> None:
    page.add("h2", "Recovered constants")
    page.add_table(["unknown", "value", "standard error"],
                   [[name, format(unknown["value"], ".10g"),
                     format(unknown["standard_error"], ".1e") if unknown["determined"] else "undetermined"]
                    for name, unknown in recovery["unknowns"].items()])
    page.add("p", f"The misfit is {recovery['misfit']:.2g}. The fit has "
             + ("converged." if recovery["converged"] else "failed."))


def write_report(folder: Folder, pictures: dict[str, Path]) -> Path:
    results = folder.results
    page = Page(f"Steklov results: {folder.path.resolve().name}")
    has_searched = "source" not in results and "scattering" not in results
    verdict = " The search is complete." if has_searched and results["complete"] else ""
    page.add("p", f"{results['dofs']} unknowns, {results['seconds']['total']:.3g} s.{verdict}")
    for warning in ([] if results["complete"] else ["The list may be incomplete."]) + results.get("warnings", []):
        page.add("p", warning, "warning")
    if "recovery" in results:
        add_recovery(page, results["recovery"])
    if results["eigenvalues"]:
        add_eigenvalues(page, folder)
    for title, png in pictures.items():
        page.add_picture(title, png)
    for title, name in [("Convergence tables", "convergence.txt"), ("Parameters", "parameters.prm")]:
        if path := folder.file(name):
            page.add("h2", title)
            page.add("pre", path.read_text(encoding="utf-8", errors="replace"))
    page.save(folder.path / "report.html")
    return folder.path / "report.html"
