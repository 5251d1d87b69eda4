"""The look that all figures share."""
import io
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, Callable, Iterator

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

# No label is ever parsed as mathematics, since some hold the user's text.
STYLE = {"text.parse_math": False, "font.size": 10, "axes.grid": True, "grid.alpha": 0.25, "axes.axisbelow": True,
         "legend.fontsize": 8}
DOTS_PER_INCH = 130
figure_maker: ContextVar[Callable[..., Any]] = ContextVar("figure_maker", default=Figure)


@contextmanager
def figures_from(maker: Callable[..., Any] = Figure) -> Iterator[None]:
    """Within it figures have our style. The caller's own are left alone."""
    token = figure_maker.set(maker)
    try:
        with matplotlib.rc_context(STYLE):
            yield
    finally:
        figure_maker.reset(token)


def new_figure(rows: int = 1, columns: int = 1, width: float = 6, height: float = 4.5) -> tuple[Figure, list[Axes]]:
    """`width` and `height` are of one panel, in inches."""
    figure = figure_maker.get()(figsize=(width * columns, height * rows), layout="constrained")
    return figure, list(figure.subplots(rows, columns, squeeze=False).flat)


def short(value: complex) -> str:
    return f"{value.real:.4g}" + (f"{value.imag:+.4g}i" if value.imag else "")


def rendered(figure: Figure, extension: str) -> bytes:
    out = io.BytesIO()
    figure.savefig(out, format=extension, dpi=DOTS_PER_INCH)
    return out.getvalue()
