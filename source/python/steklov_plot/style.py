"""The look that all figures share."""
import io
import re
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, Callable, Iterator

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .folder import Folder

# Publishers take outline fonts (Type 42), and refuse matplotlib's default of Type 3. STIX comes with matplotlib.
STYLE = {"font.family": ["STIXGeneral", "DejaVu Sans"], "mathtext.fontset": "stix", "pdf.fonttype": 42, "font.size": 11,
         "axes.grid": True, "grid.alpha": 0.25, "axes.axisbelow": True, "legend.fontsize": 9}
# The dots per inch of a picture on the page, and of a field in print.
SCREEN_DOTS, PRINT_DOTS = 130, 300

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


def plain(words: str) -> str:
    """The user's text as a label. Between two dollar signs it would be taken for a formula."""
    return words.replace("$", r"\$")


def symbol(folder: Folder) -> str:
    """The eigenvalue's letter, for use in a formula."""
    return r"\sigma" if folder.symbol == "σ" else r"\lambda"


def short(value: complex) -> str:
    """The number, for use in a formula."""
    digits = f"{value.real:.4g}" + (rf"{value.imag:+.4g}\,\mathrm{{i}}" if value.imag else "")
    return re.sub(r"e\+?(-?)0*(\d+)", r"\\cdot 10^{\1\2}", digits)


def rendered(figure: Figure, extension: str, dots: int = PRINT_DOTS) -> bytes:
    out = io.BytesIO()
    figure.savefig(out, format=extension, dpi=dots)
    return out.getvalue()
