"""A Sphinx extension that typesets formulas with matplotlib, so that the site needs neither a network nor LaTeX."""
import base64
import html
import io
from typing import Any

import matplotlib
from docutils import nodes
from matplotlib.font_manager import FontProperties
from matplotlib.mathtext import math_to_image


def image_of(latex: str) -> str:
    picture = io.BytesIO()
    with matplotlib.rc_context({"mathtext.fontset": "stix"}):
        formula = " ".join(latex.split()).replace(r"\frac", r"\dfrac")
        math_to_image(f"${formula}$", picture, FontProperties(size=14), format="svg")
    content = base64.b64encode(picture.getvalue()).decode()
    return f'<img class="math" alt="{html.escape(latex.strip())}" src="data:image/svg+xml;base64,{content}">'


def visit_formula(writer: Any, node: Any) -> None:
    image = image_of(node.astext())
    writer.body.append(f'<div class="math">{image}</div>' if isinstance(node, nodes.math_block) else image)
    raise nodes.SkipNode


def setup(application: Any) -> None:
    application.add_html_math_renderer("matplotlib", (visit_formula, None), (visit_formula, None))
