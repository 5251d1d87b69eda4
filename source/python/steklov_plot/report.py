"""One HTML page that needs no other file."""
import base64
import html
import json
import math
import re
from pathlib import Path
from typing import Sequence
from urllib.parse import quote

from .figures import FIGURES
from .folder import Folder, Record, symbol_of
from .problem import problem_rows
from .spectrum_svg import region_in_words, spectrum_svg
from .surface import surface_of
from .tables import cycle_table, derivative_table, derivatives_of, eigenvalue_table, html_table
from .tank_tables import level_table, liquid_in_words, model_table

VIEWER = """<select autocomplete="off" id="function" aria-label="function"></select>
<select autocomplete="off" id="part" aria-label="part"><option value="re">real part</option>
<option value="im">imaginary part</option><option value="abs">modulus</option></select>
<select autocomplete="off" id="cut" aria-label="cut"><option>whole</option></select>
<label><input autocomplete="off" id="outlines" type="checkbox" checked> outlines</label>{}
<div id="frame"><canvas id="field" width="640" height="640"></canvas><svg id="axes" viewBox="-50 -50 100 100"></svg>
</div><p id="band" class="data" hidden>The function lives in a thin skin, which is drawn wider than it is.</p>
<div id="legend"><span id="low"></span><span id="colours"></span><span id="high"></span></div>
<ul id="materials"></ul><ul id="parts"></ul><p id="pointed"></p>"""


def own_file(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


def data_links(folder: Folder, pattern: str) -> str:
    """Links to the files behind a figure, which lie beside the page."""
    names = [name for name in folder.names() if re.fullmatch(pattern, name) and folder.file(name)] or ["results.json"]
    links = ", ".join(f'<a href="{quote(name)}">{html.escape(name)}</a>' for name in names)
    return f'<p class="data">Data: {links}</p>'


class Page:
    """Every method takes plain text, and escapes it."""

    def __init__(self, title: str) -> None:
        self.parts = ['<!DOCTYPE html>\n<html lang="en">\n<meta charset="utf-8">',
                      '<meta name="viewport" content="width=device-width">', f"<style>{own_file('report.css')}</style>"]
        self.add("title", title)
        self.add("h1", title)

    def add(self, tag: str, content: str, style_class: str = "") -> None:
        attribute = f' class="{style_class}"' if style_class else ""
        self.parts.append(f"<{tag}{attribute}>{html.escape(content)}</{tag}>")

    def add_table(self, header: Sequence[str], rows: Sequence[Sequence[str]], identifier: str = "") -> None:
        self.parts.append(html_table(header, rows, identifier))

    def add_terms(self, rows: Sequence[tuple[str, str]], identifier: str) -> None:
        self.parts += [f'<dl id="{identifier}">',
                       *(f"<dt>{html.escape(term)}</dt><dd>{html.escape(meaning)}</dd>" for term, meaning in rows),
                       "</dl>"]

    def add_picture(self, title: str, png: bytes) -> None:
        self.add("h2", title)
        content = base64.b64encode(png).decode()
        self.parts.append(f'<img alt="{html.escape(title)}" src="data:image/png;base64,{content}">')

    def finished(self) -> bytes:
        return "\n".join([*self.parts, "</html>\n"]).encode(errors="replace")


def add_explorer(page: Page, folder: Folder, has_searched: bool) -> None:
    """The spectrum, the eigenfunction that is chosen in it, and the table."""
    results = folder.results
    surface = surface_of(folder)
    page.parts.append('<div class="pair">')
    if has_searched and (results["eigenvalues"] or "region" in results):
        page.parts.append(f"<section><h2>Spectrum</h2>{spectrum_svg(results)}"
                          + f'<p id="region">{html.escape(region_in_words(results))}</p>'
                          + data_links(folder, r"eigenvalues\.csv") + "</section>")
    if surface:
        hint = '<p class="data">Drag to turn it.</p>' if surface["dimension"] == 3 else ""
        title = "Eigenfunction of the chosen value" if has_searched else "Solution"
        page.parts.append(f"<section><h2>{title}</h2>{VIEWER.format(hint)}"
                          + data_links(folder, FIGURES["eigenfunctions"].data) + "</section>")
    page.parts.append("</div>")
    if results["eigenvalues"]:
        page.add("h2", "Eigenvalues" + (" at the last step" if "sweep" in results else ""))
        page.add_table(*eigenvalue_table(results), "eigenvalues")
    if results["eigenvalues"] and derivatives_of(results["eigenvalues"][0]):
        page.add("h2", "Derivatives")
        page.add_table(*derivative_table(results))
    if surface:
        # Within a script nothing but '<' could end it.
        data = json.dumps(surface).replace("<", "\\u003c")
        page.parts += [f'<script id="surface" type="application/json">{data}</script>',
                       f"<script>{own_file('report.js')}</script>"]


def add_recovery(page: Page, recovery: Record) -> None:
    page.add("h2", "Recovered constants")
    page.add_table(["unknown", "value", "standard error"],
                   [[name, format(unknown["value"], ".10g"),
                     format(unknown["standard_error"], ".1e") if unknown["determined"] else "undetermined"]
                    for name, unknown in recovery["unknowns"].items()])
    page.add("p", f"The misfit is {recovery['misfit']:.2g}. The fit has "
             + ("converged." if recovery["converged"] else "failed."))
    if "explained" in recovery:
        position = "" if recovery["turn"] is None else (
            f", with the model {'mirrored in the x axis and then ' if recovery['mirrored'] else ''}"
            f"turned by {math.degrees(recovery['turn']):.1f}°")
        page.add("p", f"Its simulation explains {100 * recovery['explained']:.4g}% of the data{position}.")


def reach_of_data(results: Record) -> str:
    detection = results.get("detection", {})
    horizons = [f"{own['horizon']:.4g}" + (f" at k = {own['k']:.5g}" if "k" in own else "")
                for own in detection.get("wavenumbers", [detection]) if "horizon" in own]
    return f" The data reach to Re {symbol_of(results)} = {', '.join(horizons)}." if horizons else ""


def report_of(folder: Folder, pictures: dict[str, bytes]) -> bytes:
    results = folder.results
    page = Page(f"Steklov results: {folder.path.resolve().name}")
    has_searched = "source" not in results and "scattering" not in results
    verdict = " The search is complete." if has_searched and results["complete"] and "detection" not in results else ""
    verdict += reach_of_data(results)
    if "recovery" in results:
        verdict = (" The fit has converged." if results["recovery"]["converged"] else " The fit has failed.") + verdict
    elif results.get("goal_reached"):
        verdict += " The tolerance is met."
    if results.get("plan", {}).get("mode") == "experiment":
        verdict += " This is an experiment: the values are those of the discrete problem."
    page.add("p", f"{results['dofs']} unknowns, {results['seconds']['total']:.3g} s.{verdict}")
    for warning in ([] if results["complete"] else ["The list may be incomplete."]) + results.get("warnings", []):
        page.add("p", warning, "warning")
    if rows := problem_rows(results):
        page.add("h2", "The problem")
        page.add_terms(rows, "problem")
    if "recovery" in results:
        add_recovery(page, results["recovery"])
    if "sweep" in results and "liquid_mass" in results:
        page.add("h2", "The heaviest mode at each step")
        page.add_table(*level_table(results), "levels")
    if "tank" in results:
        page.add("h2", "The mechanical model" + (" at the last step" if "sweep" in results else ""))
        page.add("p", liquid_in_words(results))
        page.add_table(*model_table(results), "model")
    add_explorer(page, folder, has_searched)
    if "reference" in results:
        page.add("h2", "Cycles")
        page.add("p", results["reference"])
        page.add_table(*cycle_table(results), "cycles")
    for name, png in pictures.items():
        page.add_picture(FIGURES[name].title, png)
        page.parts.append(data_links(folder, FIGURES[name].data))
    for title, name in [("Convergence tables", "convergence.txt"), ("Parameters", "parameters.prm")]:
        if path := folder.file(name):
            page.add("h2", title)
            page.add("pre", path.read_text(encoding="utf-8", errors="replace"))
    return page.finished()
