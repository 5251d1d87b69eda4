"""Writes the page and its figures, so that they replace nothing of the user's, and none of an earlier run is left.

The last line of the page names the run, and has a checksum of each file that was written for it.
"""
import hashlib
import json
import os
import re
import sys
from pathlib import Path

PAGE = "report.html"
RECORD = re.compile(rb"<!-- steklov-plot (\{.*\}) -->\n\Z")


def checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


class OwnFiles:
    def __init__(self, folder: Path, results: bytes) -> None:
        """`results` stands for the run: figures that were drawn from the same stay."""
        self.folder = folder
        self.run = checksum(results)
        self.earlier: dict[str, str] = {}
        self.current: dict[str, str] = {}
        for page in folder.glob(f"*{PAGE}"):
            content = page.read_bytes()
            if found := RECORD.search(content):
                record = json.loads(found[1])
                self.earlier.update(record["files"])
                if record["run"] == self.run:
                    self.current.update(record["files"])
            elif page.name == PAGE and re.search(b"</style>\n<title>Steklov results: ", content):  # of release 0.1
                self.earlier[PAGE] = checksum(content)

    def _is_ours(self, path: Path) -> bool:
        return path.is_file() and self.earlier.get(path.name) == checksum(RECORD.sub(b"", path.read_bytes()))

    def _free_path(self, name: str) -> Path:
        path = self.folder / name
        while os.path.lexists(path) and not self._is_ours(path):
            path = self.folder / f"steklov-{path.name}"
        if path.name != name:
            print(f"warning: {self.folder / name} is a file of yours, so it stays, and ours is {path.name}",
                  file=sys.stderr)
        return path

    def _replace(self, path: Path, content: bytes) -> Path:
        aside = path.with_name(f".{path.name}.partial")
        aside.write_bytes(content)
        os.replace(aside, path)
        return path

    def write(self, name: str, content: bytes) -> Path:
        path = self._free_path(name)
        self.current[path.name] = checksum(content)
        return self._replace(path, content)

    def write_page(self, content: bytes) -> Path:
        """This comes last, and removes the figures of other runs."""
        path = self._free_path(PAGE)
        self.current[path.name] = checksum(content)
        for stale in self.folder.iterdir():
            if stale.name in self.earlier and stale.name not in self.current and self._is_ours(stale):
                stale.unlink()
        record = json.dumps({"run": self.run, "files": self.current})
        return self._replace(path, content + f"<!-- steklov-plot {record} -->\n".encode())
