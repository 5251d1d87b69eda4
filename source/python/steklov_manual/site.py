"""The manual, the gallery and the API reference as one site, by Sphinx. Doxygen has read the headers into XML."""
import json
import re
import shutil
import subprocess
import sys
from html.parser import HTMLParser
from pathlib import Path
from typing import Optional

from .gallery import write_gallery

PYTHON_MODULES = "steklov", "steklov.rim", "steklov.eigenfunctions"
# Users get these as results, and never import them.
PYTHON_CLASSES = "steklov.result.Traces", "steklov.pencil.BoundaryPencil"


def contents(caption: str, pages: list[str]) -> str:
    return "\n```{toctree}\n:hidden:\n:caption: " + caption + "\n\n" + "\n".join(pages) + "\n```\n"


def write_api_pages(root: Path, sources: Path) -> None:
    headers = [path.relative_to(root / "include").as_posix() for path in sorted((root / "include").rglob("*.h"))]
    pages = ["api-" + header.removesuffix(".h").replace("/", "-") for header in headers]
    for header, page in zip(headers, pages):
        (sources / f"{page}.rst").write_text(f"``{header}``\n{'=' * (len(header) + 4)}\n\n.. doxygenfile:: {header}\n")
    (sources / "api-cpp.md").write_text("# C++ API\n\nA page for each public header.\n\n```{toctree}\n:maxdepth: 1\n\n"
                                        + "\n".join(pages) + "\n```\n")
    (sources / "api-python.rst").write_text("Python API\n==========\n" + "".join(
        f"\n{module}\n{'-' * len(module)}\n\n.. automodule:: {module}\n" for module in PYTHON_MODULES)
        + "".join(f"\n.. autoclass:: {name}\n" for name in PYTHON_CLASSES))


def write_front_page(root: Path, sources: Path) -> None:
    """The README, whose list of pages gives the site's order."""
    readme = (root / "README.md").read_text(encoding="utf-8")
    listed = re.findall(r"\]\((doc/[^)#]*)\.md", readme.partition("## Manual")[2])
    pages = [*listed, *(f"doc/{path.stem}" for path in sorted((sources / "doc").glob("*.md"))), "prm/README"]
    (sources / "index.md").write_text(readme + contents("Manual", list(dict.fromkeys(pages)))
                                      + contents("API reference", ["api-python", "api-cpp"]), encoding="utf-8")


class Paragraphs(HTMLParser):
    def __init__(self, page: str) -> None:
        super().__init__()
        self.texts: list[str] = []
        self.is_inside = False
        self.feed(page)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, Optional[str]]]) -> None:
        if tag == "p" and not attrs:  # the theme's own have a class
            self.is_inside = True
            self.texts.append("")

    def handle_endtag(self, tag: str) -> None:
        self.is_inside = self.is_inside and tag != "p"

    def handle_data(self, data: str) -> None:
        if self.is_inside:
            self.texts[-1] += re.sub(r"\s+", " ", data)


def write_paragraphs(site: Path) -> None:
    """The text from which the search takes its excerpts. It is a script, since a local page may fetch nothing else."""
    pages = {page.relative_to(site).with_suffix("").as_posix(): Paragraphs(page.read_text(encoding="utf-8")).texts
             for page in sorted(site.rglob("*.html"))}
    (site / "_static/paragraphs.js").write_text(f"window.paragraphs = {json.dumps(pages)};\n")


def write_site(build: Path, root: Path) -> Path:
    """Works on a copy in the build folder, so a new example joins the gallery and leaves the checkout alone."""
    sources, site = build / "reference-sources", build / "reference"
    for folder in sources, site:
        shutil.rmtree(folder, ignore_errors=True)
    for name in "doc", "prm":
        shutil.copytree(root / name, sources / name)
    shutil.copy(root / "CITATION.cff", sources)
    write_gallery(build / "steklov", sources)
    write_api_pages(root, sources)
    write_front_page(root, sources)
    # A warning is an error, so a broken link is one.
    subprocess.run([sys.executable, "-B", "-m", "sphinx", "-q", "-W", "--keep-going", "-c", Path(__file__).parent,
                    "-d", sources / ".doctrees", "-D", f"breathe_projects.steklov={build / 'reference-xml'}",
                    sources, site], check=True)
    write_paragraphs(site)
    return site / "index.html"
