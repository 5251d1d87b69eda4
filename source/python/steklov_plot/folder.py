"""Reads an output folder."""
import json
import math
import os
from contextlib import ExitStack, contextmanager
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


def is_finite(value: Any) -> bool:
    return isinstance(value, (int, float)) and not isinstance(value, bool) and math.isfinite(value)


def with_whole_counts(record: Record) -> Record:
    """JSON does not tell 1.0 from 1, so counts and labels may be written either way."""
    def whole(value: Any) -> Any:
        return int(value) if isinstance(value, float) and value.is_integer() else value

    for key in record.keys() & {"format", "dimension", "dofs", "boundary_dofs", "cells", "max_degree", "multiplicity",
                                "branches"}:
        record[key] = list(map(whole, record[key])) if isinstance(record[key], list) else whole(record[key])
    return record


def check_results(results: Record, place: Path) -> None:
    """What the figures rely on."""
    def require(is_sound: bool, field: str, value: Any, expected: str) -> None:
        if not is_sound:
            raise BadInput(f"{place}: {field} is {json.dumps(value)[:60]}, and must be {expected}")

    def require_count(value: Any, field: str) -> None:
        require(is_finite(value) and isinstance(value, int) and value >= 1, field, value, "a whole number of 1 or more")

    if results["format"] in ("1", "1.0"):
        results["format"] = FORMAT
    require_count(results["format"], "format")
    if results["format"] != FORMAT:
        raise BadInput(f"{place}: format {results['format']} needs a newer steklov-plot")
    for row, eigenvalue in enumerate(results["eigenvalues"]):
        require_count(eigenvalue["multiplicity"], f"eigenvalues[{row}].multiplicity")
        for key in "re", "im", *(key for key in ("error_estimate", "uncertainty") if key in eigenvalue):
            require(is_finite(eigenvalue[key]) and (key in ("re", "im") or eigenvalue[key] >= 0),
                    f"eigenvalues[{row}].{key}", eigenvalue[key], "a finite number")
    for field, regions in ("region", [results["region"]] if "region" in results else []), (
            "unresolved", results.get("unresolved", [])):
        for region in regions:
            for key in "re", "im":
                ends = region[key]
                require(isinstance(ends, list) and len(ends) == 2 and all(map(is_finite, ends)) and ends[0] <= ends[1],
                        f"{field}.{key}", ends, "two finite numbers, the lower first")
    require(isinstance(results["complete"], bool), "complete", results["complete"], "true or false")
    for name in results.get("files", []):
        require(isinstance(name, str) and name == Path(name).name and name not in ("", ".."), "an entry of files", name,
                "a plain file name")


class Folder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.results_file = path / "results.json"
        with reading(self.results_file):
            content = self.results_file.read_bytes()
            try:
                self.results: Record = json.loads(content, object_hook=with_whole_counts)
            except UnicodeDecodeError:
                self.results = json.loads(content.decode("latin-1"), object_hook=with_whole_counts)
            check_results(self.results, self.results_file)

    def names(self) -> list[str]:
        """The files of the run in results.json. Leftovers of earlier runs do not count."""
        listed = self.results.get("files")
        return list(listed) if listed is not None else sorted(path.name for path in self.path.iterdir())

    def file(self, name: str) -> Optional[Path]:
        path = self.path / name
        return path if name in self.names() and path.is_file() else None

    @property
    def symbol(self) -> str:
        return symbol_of(self.results)


def has_real_spectrum(results: Record) -> bool:
    """False for an empty list, and for values from data, whose imaginary parts are uncertain."""
    rows = results["eigenvalues"]
    return bool(rows) and not results.get("unresolved") and not any(row["im"] or "uncertainty" in row for row in rows)


def symbol_of(results: Record) -> str:
    return "σ" if results.get("sign") == "classical" else "λ"


@contextmanager
def file_in_memory(content: bytes) -> Iterator[Path]:
    """A name under which readers of files find the content, though nothing is written to any disk."""
    with open(os.memfd_create("steklov"), "wb") as file:
        file.write(content)
        file.flush()
        yield Path(f"/proc/self/fd/{file.fileno()}")


class MemoryFolder(Folder):
    """The files of a run that has written none. The names that it gives out last until the end of its `with`."""

    def __init__(self, files: dict[str, bytes]) -> None:
        self.files = files
        self.open_files = ExitStack()
        self.path = Path()
        self.results_file = Path("results.json")
        self.results = json.loads(files["results.json"])

    def __enter__(self) -> "MemoryFolder":
        return self

    def __exit__(self, *_: object) -> None:
        self.open_files.close()

    def names(self) -> list[str]:
        return list(self.files)

    def file(self, name: str) -> Optional[Path]:
        return self.open_files.enter_context(file_in_memory(self.files[name])) if name in self.files else None
