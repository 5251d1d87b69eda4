"""The parameter files in prm/, with what their opening comments and prm/README.md say of them.

    # A question in one sentence?
    # Checked against: what the tests compare it with.
"""
import hashlib
import re
from pathlib import Path
from typing import NamedTuple

from steklov_plot.folder import BadInput

CHECKED = "Checked against:"


class Example(NamedTuple):
    # Its path below prm/.
    name: str
    topic: str
    question: str
    check: str
    # Changes with the settings and the files that they name, but not with a comment.
    fingerprint: str

    @property
    def picture(self) -> str:
        return re.sub(r"[^\w-]", "-", self.name.removesuffix(".prm")) + ".png"


def text_of(path: Path) -> str:
    return path.read_text(encoding="utf-8-sig", errors="replace")


def settings_of(path: Path) -> str:
    return "\n".join(" ".join(words) for line in text_of(path).splitlines() if (words := line.split("#")[0].split()))


def files_named_by(path: Path) -> list[Path]:
    """The files beside the example, such as a mesh or an included file."""
    words = set(settings_of(path).split())
    return [other for other in sorted(path.parent.iterdir()) if other.name in words and other.is_file()]


def read_example(folder: Path, name: str, topic: str) -> Example:
    path = folder / name
    opening = re.match(r"(#[ \t]*\S.*\n)*", text_of(path))
    words = " ".join(word for line in (opening[0] if opening else "").splitlines() for word in line[1:].split())
    question, _, check = words.partition(CHECKED)
    if not question:
        raise BadInput(f"{path}:1: an example must open with a comment that asks its question")
    content = "\n".join(settings_of(own) for own in [path, *files_named_by(path)])
    return Example(name, topic, question.strip(), check.strip() or "nothing.",
                   hashlib.sha256(content.encode()).hexdigest()[:12])


def read_examples(folder: Path) -> list[Example]:
    """The examples in the README's order, and then those that it does not list. An included file is no example."""
    index = folder / "README.md"
    topics = {name: topic for topic, names in re.findall(r"^- \*\*(.*?):\*\*(.*(?:\n  .*)*)", text_of(index), re.M)
              for name in re.findall(r"`(.*?)`", names)}
    for name in topics:
        if not (folder / name).is_file():
            raise BadInput(f"{index}: it lists {name}, but there is no such file")
    paths = [path for path in sorted(folder.rglob("*.prm")) if not (path.parent / "results.json").exists()]
    included = {other for path in paths for other in files_named_by(path)}
    for path in paths:
        if path not in included:
            topics.setdefault(path.relative_to(folder).as_posix(), "Other")
    return [read_example(folder, name, topic) for name, topic in topics.items()]
