"""The way in: a parameter file and settings."""
import os
import warnings
from collections.abc import Mapping
from contextlib import ExitStack
from typing import Any, Callable, Optional, TypeVar, Union

from steklov_plot.folder import file_in_memory

from . import _settings
from .errors import InputError, SteklovWarning
from .pencil import Matrices
from .result import Result

FileName = Union[str, "os.PathLike[str]"]
Work = TypeVar("Work")


def _start(kind: Callable[..., Work], file: Any, settings: Any, mesh: Any) -> tuple[Work, bool]:
    """The work, and whether it has a mesh or a function that no parameter file could give."""
    if not isinstance(file, (str, os.PathLike, type(None))) or not isinstance(settings, (Mapping, type(None))):
        raise InputError("give the name of a parameter file, and then settings={'Section/Key': value}")
    texts: list[tuple[str, str]] = []
    index, tables = None, None
    with ExitStack() as stack:
        for key, value in (settings or {}).items():
            if not isinstance(key, str):
                raise InputError(f"the key {key!r} is not text")
            name = _settings.spelled(key)
            if name == "medium/refractive index" and callable(value):
                index = _settings.for_rows(value)
            elif name in ("detection/data file", "recovery/eigenvalues file") and not isinstance(value,
                                                                                                 (str, os.PathLike)):
                texts.append((key, str(stack.enter_context(file_in_memory(_settings.as_table(value, key))))))
            else:
                texts.append((key, _settings.as_text(value, key)))
        if mesh is not None:
            groups = [text for key, text in texts if _settings.spelled(key) == "geometry/mesh file/group array"]
            tables, dimension = _settings.mesh_tables(mesh, groups[-1] if groups else "")
            texts[:0] = [("Dimension", str(dimension)), ("Geometry/Model", "mesh file")]
        work = kind(None if file is None else os.fsencode(file),
                    [(os.fsencode(key), os.fsencode(text)) for key, text in texts], tables, index)
    return work, index is not None or tables is not None


def solve(file: Optional[FileName] = None, settings: Optional[Mapping[str, Any]] = None, *, mesh: Any = None) -> Result:
    """Does what the program would do, for any equation and study. It prints nothing and writes no file.

    Bad input raises InputError, and the program's warnings are SteklovWarnings. Other threads go on meanwhile, and
    Ctrl-C raises KeyboardInterrupt.

    :param file: A parameter file. Without one, every key has its default, which is the unit disk's
        first ten eigenvalues to six digits.
    :param settings: Values by their keys, such as "Medium/Wavenumber", over those of the file. They are text, numbers,
        sequences, arrays or mappings. "Medium/Refractive index" may be a function n(x, y) or n(x, y, z) of arrays.
        The two keys for data files also take the table itself.
    :param mesh: In place of the geometry: a meshio.Mesh, or (points, cells), or (points, cells, materials).
    """
    from . import _core

    run, has_objects = _start(_core.Run, file, settings, mesh)
    result = Result._of_run(run, has_objects)
    for message in [*run.warnings(), *(result.warnings or ([] if result.complete else ["the list may be incomplete"]))]:
        warnings.warn(message, SteklovWarning, stacklevel=2)
    return result


def matrices(file: Optional[FileName] = None, settings: Optional[Mapping[str, Any]] = None, *,
             mesh: Any = None) -> Matrices:
    """The discrete problem, with the arguments of solve().

    An experiment without cycles solves nothing. Otherwise the matrices are those of the last mesh, by default for the
    first ten eigenvalues to six digits, or three in a solid.
    """
    from . import _core

    pencil, _ = _start(_core.Pencil, file, settings, mesh)
    for message in pencil.warnings():
        warnings.warn(message, SteklovWarning, stacklevel=2)
    return Matrices(pencil)
