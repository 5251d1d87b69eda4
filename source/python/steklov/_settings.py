"""Turns Python's values into the text of parameters, meshes and data files."""
import io
import numbers
import os
from collections.abc import Mapping
from typing import Any, Callable

import numpy as np

from .errors import InputError


def spelled(key: str) -> str:
    """The key in the form in which the program compares keys."""
    return "/".join(" ".join(part.split()) for part in key.lower().split("/"))


def as_text(value: Any, key: str) -> str:
    if isinstance(value, (str, os.PathLike)):
        return os.fsdecode(value)
    if isinstance(value, (bool, np.bool_)):
        return "true" if value else "false"
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if isinstance(value, numbers.Real):
        return repr(float(value))
    if isinstance(value, numbers.Complex):
        z = complex(value)
        return f"{z.real!r} + {z.imag!r}*i" if z.imag else repr(z.real)
    if isinstance(value, Mapping):
        link, separator = (" = ", ", ") if spelled(key) == "constants" else (": ", " | ")
        return separator.join(f"{name}{link}{as_text(entry, key)}" for name, entry in value.items())
    if isinstance(value, np.ndarray):
        if spelled(key).endswith("/vertices") and value.ndim == 1:
            value = np.column_stack([value.real, value.imag])
        return as_text(value.tolist(), key)
    if isinstance(value, (list, tuple, range)):
        has_rows = any(isinstance(entry, (list, tuple)) or np.ndim(entry) > 0 for entry in value)
        return ("; " if has_rows else ", ").join(as_text(entry, key) for entry in value)
    raise InputError(f"settings[{key!r}]: a {type(value).__name__} cannot stand here; only Medium/Refractive index "
                     "takes a function, and a mesh goes in the argument `mesh`")


def as_table(values: Any, key: str) -> bytes:
    """A data file, for an array that stands in place of its name."""
    array = np.asarray(values)
    if spelled(key).startswith("recovery") and array.ndim == 1:
        array = np.column_stack([array.real, array.imag])
    places = "source_x,source_y,receiver_x,receiver_y"
    fields = ["incident_angle,observed_angle,re,im", f"{places},re,im",
              f"{places},total_re,total_im,incident_re,incident_im"]
    layouts = {"recovery": ["re,im", "re,im,uncertainty", "k,re,im,uncertainty"],
               "detection": [lead + header for header in fields for lead in ("", "k,")]}[spelled(key).split("/")[0]]
    headers = {header.count(",") + 1: header for header in layouts}
    if array.ndim != 2 or array.shape[1] not in headers or array.dtype.kind not in "fiu":
        raise InputError(f"settings[{key!r}]: an array needs the real columns {' or '.join(headers.values())}")
    out = io.BytesIO()
    np.savetxt(out, array, "%.17g", ",", header=headers[array.shape[1]], comments="")
    return out.getvalue()


def for_rows(function: Callable[..., Any]) -> Callable[[Any], Any]:
    """n(x, y) or n(x, y, z), for an array with a row for each direction."""
    def index(coordinates: Any) -> Any:
        values = np.asarray(function(*coordinates))
        if values.dtype.kind not in "biufc" or values.shape not in ((), coordinates[0].shape):
            raise InputError("the function for n must return one number, or an array of them with the shape of x")
        return np.broadcast_to(values, coordinates[0].shape)
    return index


def _as_meshio(mesh: Any) -> Any:
    import meshio

    if isinstance(mesh, meshio.Mesh):
        if mesh.cell_sets and not mesh.cell_data:
            mesh = mesh.copy()
            mesh.cell_sets_to_data()
        return mesh
    points, cells, *materials = map(np.asarray, mesh)
    kinds = {(2, 3): "triangle", (2, 4): "quad", (3, 4): "tetra", (3, 8): "hexahedron"}
    kind = kinds.get((points.shape[1], cells.shape[1])) if points.ndim == cells.ndim == 2 else None
    if not kind or cells.dtype.kind not in "iu" or len(materials) > 1:
        raise ValueError("give (points, cells) or (points, cells, materials): rows of 2 coordinates with cells of "
                         "3 or 4 whole numbers, or rows of 3 with cells of 4 or 8")
    if materials and materials[0].dtype.kind not in "iu":
        raise ValueError("the materials must be whole numbers")
    return meshio.Mesh(points.astype(float), [(kind, cells)], cell_data={"material": materials} if materials else {})


def mesh_tables(mesh: Any, group_array: str) -> tuple[str, int]:
    """The mesh as the library's reader takes it, and its dimension."""
    from . import read_mesh

    out = io.StringIO()
    try:
        whole = _as_meshio(mesh)
        read_mesh.write_tables([read_mesh.grid_of(whole)], group_array, out)
    except (read_mesh.BadInput, TypeError, ValueError, KeyError, IndexError) as error:
        raise InputError(f"the mesh: {error}") from None
    return out.getvalue(), max(block.dim for block in whole.cells)
