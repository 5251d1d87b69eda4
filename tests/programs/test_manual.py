"""The manual's examples, the tutorial, the glossary and the gallery."""
import os
import re
import shlex
import shutil
import subprocess
import sys

import pytest

from harness import BUILD, PRM, ROOT, python, table_rows

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("doc/*.md"))]
TUTORIAL = (ROOT / "doc/tutorial.md").read_text()
STEPS = dict(re.findall(r"^## (\d)\. (.*?)(?=^## |\Z)", TUTORIAL, re.M | re.S))
NUMBER = r"(-?\d+(?:\.\d+)?(?:e[-+]\d+)?)"


@pytest.fixture
def clone(tmp_path):
    for folder in "prm", "doc":
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("output*"))
    (tmp_path / "build").symlink_to(BUILD)
    return tmp_path


def blocks(text, language):
    return re.findall(rf"```{language}\n(.*?)```", text, re.S)


def output_of(command, folder):
    process = subprocess.run(shlex.split(command), cwd=folder, capture_output=True, text=True)
    assert process.returncode == 0, command + "\n" + process.stdout + process.stderr
    return process.stdout


def is_same_number(shown, printed):
    """Estimates and residuals have an exponent, and may differ by rounding or by a half. Values keep their digits."""
    if "e" in shown:
        return max(float(shown), float(printed)) < 1e-12 or 1 / 1.5 < float(shown) / float(printed) < 1.5
    places = min(len(number.partition(".")[2]) for number in (shown, printed))
    return abs(float(shown) - float(printed)) <= (max(2 * 10.0 ** -places, 1e-11) if places else 0)


def is_same_line(shown, printed):
    one, other = (re.split(NUMBER, " ".join(re.sub(r"[\d.]+ s\b", "", line).split())) for line in (shown, printed))
    return one[::2] == other[::2] and all(map(is_same_number, one[1::2], other[1::2]))


def assert_shows(shown, printed):
    """The page may leave lines out."""
    rest = iter(printed.splitlines())
    for line in shown.splitlines():
        assert line.strip() in ("", "...") or any(is_same_line(line, own) for own in rest), f"{line}\n\n{printed}"


@pytest.mark.parametrize("step", "123456")
def test_a_step_of_the_tutorial(clone, step):
    text = STEPS[step]
    command = ""
    for session in blocks(text, "console"):
        for typed, shown in re.findall(r"^\$ (.*)\n((?:[^$].*\n|\n)*)", session, re.M):
            assert_shows(shown, output_of(typed, clone))
            command = typed if typed.startswith("build/steklov ") else command
    file = clone / command.split()[1]
    assert all(lines in file.read_text() for lines in blocks(text, "text"))
    trials = re.findall(r"`(--.*?)`", text.partition("**Try")[2])
    assert trials
    for options in trials:
        output_of(f"{command} {options}", clone)


def test_the_readme_shows_what_its_first_command_prints(clone):
    (shown,) = blocks((ROOT / "README.md").read_text(), "text")
    assert_shows(shown, output_of("build/steklov prm/ten-digits.prm", clone))


def test_the_python_examples(clone):
    pages = [blocks(page.read_text(), "python") for page in PAGES]
    assert sum(map(len, pages)) >= 5
    for own in filter(None, pages):
        python("import warnings; warnings.simplefilter('error', UserWarning)\n" + "\n".join(own), cwd=clone)


def test_the_glossary_has_each_word_that_a_page_introduces():
    """A page introduces one in italics. The others in italics name things on a screen."""
    entries = (ROOT / "doc/glossary.md").read_text().lower()
    known = " ".join(re.findall(r"^\| (.*?) \|", entries, re.M) + re.findall(r"\*(.*?)\*", entries))
    introduced = {word.lower() for page in PAGES
                  for word in re.findall(r"(?<![*\w`])\*([A-Za-z][A-Za-z ]*)\*(?![*\w`])", page.read_text())}
    assert len(introduced) > 8 and len(table_rows("glossary.md")[2:]) <= 40

    assert {word for word in introduced if not re.search(rf"\b{word}\b", known)} == {
        "warp by vector", "materials and parts"}


def test_the_files_that_the_pages_name_exist():
    named = {name for page in PAGES
             for name in re.findall(r"(?<![\w/])((?:prm|doc|tests|source)/[\w./-]*\w)", page.read_text())}
    assert len(named) > 30 and {name for name in named if not (ROOT / name).exists()} == {"prm/NAME.prm"}


def make_gallery(clone, status=0):
    process = subprocess.run([sys.executable, "-B", "-m", "steklov_manual", "gallery", clone, BUILD], text=True,
                             env={**os.environ, "PYTHONPATH": str(ROOT / "source/python")}, capture_output=True)
    assert process.returncode == status and "Traceback" not in process.stderr, process.stderr
    return process.stderr


def test_the_gallery_is_that_of_the_present_files(clone):
    """If not, run ./quickstart gallery."""
    assert make_gallery(clone) == ""
    page = (clone / "doc/gallery.md").read_text()
    assert page == (ROOT / "doc/gallery.md").read_text() and "## Other" not in page and "| nothing |" not in page
    assert page.count("![") == len(list(PRM.rglob("*.prm"))) - 1  # one is only included


def test_the_gallery_runs_what_is_new_or_changed_and_keeps_text_as_text(clone):
    (clone / "prm/my disk.prm").write_text("# Is <b>a|b</b> *bold*?\nsubsection Search\nset Count = 1\nend\n")
    for name, addition in ("disk", "# a comment\n"), ("detect", "set Dimension = 2\n"):
        with open(clone / f"prm/{name}.prm", "a") as file:
            file.write(addition)
    assert re.findall(r"running prm/(.*)\.prm", make_gallery(clone)) == ["simulate", "detect", "my disk"]
    page = (clone / "doc/gallery.md").read_text()
    assert r"(../prm/my%20disk.prm): Is \<b\>a\|b\</b\> \*bold\*? |" in page.partition("## Other")[2]
    assert (clone / "doc/pictures/gallery/my-disk.png").stat().st_size > 2000

    (clone / "prm/my disk.prm").write_text("# Why?\nset Dimension = 7\n")
    assert "my disk.prm:2" in make_gallery(clone, status=2)
    (clone / "prm/my disk.prm").write_text("set Dimension = 2\n")
    assert "my disk.prm:1: an example must open with a comment" in make_gallery(clone, status=2)
    assert (clone / "doc/gallery.md").read_text() == page
