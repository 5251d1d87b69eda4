"""The spectrum for the page, with its error bars, as SVG whose dots can be chosen."""
import math
from typing import Sequence

from .folder import Record, number, symbol_of

WIDTH, HEIGHT, LEFT, BOTTOM, MARGIN = 480, 400, 62, 44, 14


class Axis:
    def __init__(self, values: Sequence[float], least_width: float, start: float, end: float) -> None:
        middle, width = (min(values) + max(values)) / 2, max(1.16 * (max(values) - min(values)), least_width)
        self.low, self.width, self.start, self.end = middle - width / 2, width, start, end

    def __call__(self, value: float) -> float:
        """The pixel, held within the frame."""
        return round(self.start + (self.end - self.start) * min(max((value - self.low) / self.width, 0), 1), 1)

    def ticks(self) -> list[float]:
        power = 10 ** math.floor(math.log10(self.width / 6))
        step = next(factor * power for factor in (1, 2, 5, 10) if self.width / (factor * power) <= 6)
        return [i * step for i in range(math.ceil(self.low / step), math.floor((self.low + self.width) / step) + 1)]


def error_of(row: Record) -> float:
    return float(row.get("uncertainty", row.get("error_estimate", 0)))


def rectangle(region: Record, x: Axis, y: Axis, style_class: str) -> str:
    (left, right), (bottom, top) = map(x, region["re"]), map(y, region["im"])
    return f'<path class="{style_class}" d="M{left} {bottom}H{right}V{top}H{left}Z"/>'


def spectrum_svg(results: Record) -> str:
    rows = results["eigenvalues"]
    fitted = [number(row["fitted"]) for row in results.get("recovery", {}).get("data", []) if "detection" in results]
    shown = fitted + [number(row) + sign * error_of(row) * (1 + 1j) for row in rows for sign in (-1, 1)]
    if not shown:
        shown = [complex(*corner) for corner in zip(results["region"]["re"], results["region"]["im"])]
    size = max(1e-290, *(abs(z) for z in shown)) if any(shown) else 1
    x = Axis([z.real for z in shown], size / 5, LEFT, WIDTH - MARGIN)
    y = Axis([z.imag for z in shown], x.width / 10, HEIGHT - BOTTOM, MARGIN)
    symbol = symbol_of(results)
    parts = [f'<path class="grid" d="M{x(t)} {y.start}V{y.end}"/><text x="{x(t)}" y="{y.start + 16}">{t:.5g}</text>'
             for t in x.ticks()]
    parts += [f'<path class="grid" d="M{x.start} {y(t)}H{x.end}"/><text class="left" x="{LEFT - 6}" y="{y(t) + 4}">'
              f'{t:.5g}</text>' for t in y.ticks()]
    parts.append(f'<text x="{(x.start + x.end) / 2}" y="{HEIGHT - 6}">Re {symbol}</text>'
                 f'<text transform="translate(12 {(y.start + y.end) / 2}) rotate(-90)">Im {symbol}</text>')
    parts += [rectangle(results["region"], x, y, "region")] if "region" in results else []
    parts += [rectangle(region, x, y, "unresolved") for region in results.get("unresolved", [])]
    parts += [f'<path class="fitted" d="M{x(z.real) - 10} {y(z.imag)}l10 10 10-10-10-10z"/>' for z in fitted]
    for place, row in enumerate(rows, 1):
        z, error = number(row), error_of(row)
        u, v = x(z.real), y(z.imag)
        label = f'<text x="{u + 14}" y="{v - 8}">×{row["multiplicity"]}</text>'
        parts.append(f'<path class="bars" d="M{x(z.real - error)} {v}H{x(z.real + error)}M{u} {y(z.imag - error)}'
                     f'V{y(z.imag + error)}"/><circle data-row="{place}" cx="{u}" cy="{v}" r="5.5"'
                     + (' class="empty"' if row.get("empty_disk") else "")
                     + f"><title>{place}: {z.real:.6g}{z.imag:+.6g}i</title></circle>"
                     + (label if row["multiplicity"] > 1 and len(rows) <= 30 else ""))
    return f'<svg id="spectrum" viewBox="0 0 {WIDTH} {HEIGHT}" role="img" aria-label="Spectrum">{"".join(parts)}</svg>'
