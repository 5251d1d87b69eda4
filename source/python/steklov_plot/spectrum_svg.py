"""The spectrum for the page, with its error bars, as SVG whose dots can be chosen."""
import math
from typing import Sequence

from .folder import Record, has_real_spectrum, number, symbol_of

WIDTH, HEIGHT, LEFT, BOTTOM, MARGIN = 480, 400, 62, 44, 14


class Axis:
    def __init__(self, values: Sequence[float], least_width: float, start: float, end: float) -> None:
        middle, width = (min(values) + max(values)) / 2, max(1.16 * (max(values) - min(values)), least_width)
        self.low, self.width, self.start, self.end = middle - width / 2, width, start, end

    def __call__(self, value: float) -> float:
        """The pixel. One that is far outside the frame is brought nearer, and stays outside."""
        return round(self.start + (self.end - self.start) * min(max((value - self.low) / self.width, -1), 2), 1)

    def ticks(self) -> list[float]:
        power = 10 ** math.floor(math.log10(self.width / 6))
        step = next(factor * power for factor in (1, 2, 5, 10) if self.width / (factor * power) <= 6)
        return [i * step for i in range(math.ceil(self.low / step), math.floor((self.low + self.width) / step) + 1)]


def error_of(row: Record) -> float:
    return float(row.get("uncertainty", row.get("error_estimate", 0)))


def rectangle(region: Record, x: Axis, y: Axis, style_class: str) -> str:
    (left, right), (bottom, top) = map(x, region["re"]), map(y, region["im"])
    return f'<path class="{style_class}" d="M{left} {bottom}H{right}V{top}H{left}Z"/>'


def region_in_words(results: Record) -> str:
    if "region" not in results:
        return ""
    symbol, region = symbol_of(results), results["region"]
    ranges = " and ".join(f"{region[part][0] + 0:.6g} ≤ {part.capitalize()} {symbol} ≤ {region[part][1] + 0:.6g}"
                          for part in ("re", "im"))
    return f"The region is {ranges}." + ("" if results["eigenvalues"] else " No eigenvalue was found in it.")


def framed(x: Axis, y: Axis, titles: tuple[str, str], drawing: list[str], has_whole_x: bool = False) -> str:
    """The grid and the titles around a drawing, which is cut off at the frame."""
    parts = [f'<path class="grid" d="M{x(t)} {y.start}V{y.end}"/><text x="{x(t)}" y="{y.start + 16}">{t:.5g}</text>'
             for t in x.ticks() if not has_whole_x or t == round(t) > 0]
    parts += [f'<path class="grid" d="M{x.start} {y(t)}H{x.end}"/><text class="left" x="{LEFT - 6}" y="{y(t) + 4}">'
              f'{t:.5g}</text>' for t in y.ticks()]
    parts.append(f'<text x="{(x.start + x.end) / 2}" y="{HEIGHT - 6}">{titles[0]}</text>'
                 f'<text transform="translate(12 {(y.start + y.end) / 2}) rotate(-90)">{titles[1]}</text>')
    return (f'<svg id="spectrum" viewBox="0 0 {WIDTH} {HEIGHT}" role="img" aria-label="Spectrum">{"".join(parts)}'
            f'<clipPath id="inside"><path d="M{x.start} {y.start}H{x.end}V{y.end}H{x.start}Z"/></clipPath>'
            f'<g clip-path="url(#inside)">{"".join(drawing)}</g></svg>')


def dot(rows: list[Record], place: int, u: float, v: float, bars: str) -> str:
    row = rows[place - 1]
    label = f'<text x="{u + 14}" y="{v - 8}">×{row["multiplicity"]}</text>'
    return (f'<path class="bars" d="{bars}"/><circle data-row="{place}" cx="{u}" cy="{v}" r="5.5"'
            + (' class="empty"' if row.get("empty_disk") else "")
            + f"><title>{place}: {row['re']:.6g}{row['im']:+.6g}i</title></circle>"
            + (label if row["multiplicity"] > 1 and len(rows) <= 30 else ""))


def real_spectrum_svg(results: Record) -> str:
    """The values against their rows in the table."""
    rows = results["eigenvalues"]
    ends = [row["re"] + sign * error_of(row) for row in rows for sign in (-1, 1)]
    x = Axis([1, len(rows)], 2, LEFT, WIDTH - MARGIN)
    y = Axis(ends, max(abs(end) for end in ends) * 1e-4 or 1, HEIGHT - BOTTOM, MARGIN)
    drawing = [f'<path class="region" d="M{x.start} {y(end)}H{x.end}"/>'
               for end in results.get("region", {}).get("re", [])]
    for place, row in enumerate(rows, 1):
        bars = f"M{x(place)} {y(row['re'] - error_of(row))}V{y(row['re'] + error_of(row))}"
        drawing.append(dot(rows, place, x(place), y(row["re"]), bars))
    return framed(x, y, ("row of the table", symbol_of(results)), drawing, has_whole_x=True)


def spectrum_svg(results: Record) -> str:
    if has_real_spectrum(results) and "recovery" not in results:
        return real_spectrum_svg(results)
    rows = results["eigenvalues"]
    fitted = [number(row["fitted"]) for row in results.get("recovery", {}).get("data", []) if "detection" in results]
    shown = fitted + [number(row) + sign * error_of(row) * (1 + 1j) for row in rows for sign in (-1, 1)]
    if not shown:
        shown = [complex(*corner) for corner in zip(results["region"]["re"], results["region"]["im"])]
    size = max(1e-290, *(abs(z) for z in shown)) if any(shown) else 1
    x = Axis([z.real for z in shown], size / 5, LEFT, WIDTH - MARGIN)
    # The imaginary parts have a scale of their own, however small they are.
    y = Axis([z.imag for z in shown], max(abs(z.imag) for z in shown) / 5 or x.width / 10, HEIGHT - BOTTOM, MARGIN)
    drawing = [rectangle(results["region"], x, y, "region")] if "region" in results else []
    drawing += [rectangle(region, x, y, "unresolved") for region in results.get("unresolved", [])]
    drawing += [f'<path class="fitted" d="M{x(z.real) - 10} {y(z.imag)}l10 10 10-10-10-10z"/>' for z in fitted]
    for place, row in enumerate(rows, 1):
        z, error = number(row), error_of(row)
        u, v = x(z.real), y(z.imag)
        bars = f"M{x(z.real - error)} {v}H{x(z.real + error)}M{u} {y(z.imag - error)}V{y(z.imag + error)}"
        drawing.append(dot(rows, place, u, v, bars))
    return framed(x, y, (f"Re {symbol_of(results)}", f"Im {symbol_of(results)}"), drawing)
