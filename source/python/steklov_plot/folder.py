"""Reads an output folder."""
import json
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Iterator, Optional

Record = dict[str, Any]
FORMAT = 1


class BadInput(Exception):
    """The message names the file and the cause."""


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Turns whatever a damaged file leads to into BadInput."""
    try:
        yield
    except BadInput:
        raise
    except OSError as error:
        raise BadInput(f"{error.filename or path}: {error.strerror}") from error
    except json.JSONDecodeError as error:
        raise BadInput(f"{path}:{error.lineno}: not valid JSON: {error.msg}") from error
    except KeyError as error:
        raise BadInput(f"{path}: the field {error} is missing") from error
    except Exception as error:
        raise BadInput(f"{path}: the file is damaged: {str(error) or type(error).__name__}") from error


def number(record: Record) -> complex:
    return complex(record["re"], record["im"])


class Folder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.results_file = path / "results.json"
        with reading(self.results_file):
            self.results: Record = json.loads(self.results_file.read_bytes())
            if self.results["format"] != FORMAT:
                raise BadInput(f"{self.results_file}: format {self.results['format']} needs a newer steklov-plot")

    def file(self, name: str) -> Optional[Path]:
        """A file of the run in results.json. Leftovers of earlier runs do not count."""
        path = self.path / name
        return path if name in self.results.get("files", [name]) and path.is_file() else None

    @property
    def symbol(self) -> str:
        return "σ" if self.results.get("sign") == "classical" else "λ"
