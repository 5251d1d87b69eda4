"""What a run has found, as NumPy arrays."""
import io
import json
import os
import warnings
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Callable, NamedTuple, Optional, Union

import numpy as np
from numpy.typing import NDArray
from steklov_plot.folder import BadInput, Folder, MemoryFolder, Record, number, reading
from steklov_plot.tables import derivatives_of, eigenvalue_table, html_table, text_table

from .eigenfunctions import Eigenfunctions, _lobatto_nodes, _Patch
from .errors import InputError, SteklovWarning

if TYPE_CHECKING:
    from ._core import Run

_NODAL_FILE = "eigenfunctions.npz"
_NOTE = b"# Python gave the mesh or n, which this file lacks.\n"


class Traces(NamedTuple):
    """The eigenfunctions at Gauss points of the Steklov boundary. In the plane the points follow it."""

    points: NDArray[np.float64]
    #: The integral of f over the boundary is about weights @ f(points). A revolved domain's are those of the solid.
    weights: NDArray[np.float64]
    #: By point and function, and for a vector field by component.
    values: NDArray[np.complex128]


class Result:
    """What solve() and load() return. Arrays have one entry for each multiplicity, in the order of the table."""

    def __init__(self, record: Record, files: Callable[[], dict[str, bytes]], run: Optional["Run"] = None) -> None:
        #: All of results.json, with `sweep`, `recovery`, `cycles` and `seconds`.
        self.record = record
        self._read_files = files
        self._run = run

    @staticmethod
    def _of_run(run: "Run", has_objects: bool) -> "Result":
        def files() -> dict[str, bytes]:
            made = run.files()
            return {**made, "parameters.prm": (_NOTE if has_objects else b"") + made["parameters.prm"]}
        return Result(json.loads(run.results()), files, run)

    def _column(self, entry_of: Callable[[Record], Any], kind: type) -> NDArray[Any]:
        rows = self.record["eigenvalues"]
        return np.repeat(np.array([entry_of(row) for row in rows], kind), [row["multiplicity"] for row in rows])

    @property
    def eigenvalues(self) -> NDArray[np.complex128]:
        """λ, or σ with the classical sign. Of a sweep, those of the last step."""
        return self._column(number, complex)

    @property
    def errors(self) -> NDArray[np.float64]:
        """The error estimates, or a detection's uncertainties. NaN where the run has made no estimate."""
        return self._column(lambda row: row.get("error_estimate", row.get("uncertainty", np.nan)), float)

    @property
    def complete(self) -> bool:
        """False if an eigenvalue may be missing or is in doubt, or if data contradict their set-up."""
        return bool(self.record["complete"])

    @property
    def success(self) -> bool:
        """The program would end with status 0: the list is complete, the tolerance is met, and a fit has converged.

        The default tolerance counts as met if the run has stopped early within 1%.
        """
        return (self.complete and self.record.get("goal_reached", True)
                and bool(self.record.get("recovery", {}).get("converged", True)))

    @property
    def warnings(self) -> list[str]:
        """The run's warnings, in the order in which they were given."""
        return list(self.record.get("warnings", []))

    @property
    def derivatives(self) -> dict[str, NDArray[np.complex128]]:
        """The derivatives of Output/Derivatives: by each constant's name, by "k", and by "n in MATERIAL".

        A multiple eigenvalue has the derivatives of its branches for a constant, and otherwise that of its mean.
        """
        rows = self.record["eigenvalues"]
        return {name: np.array([number(one) for row in rows for mean in [derivatives_of(row)[name]]
                                for one in mean.get("branches", [mean] * row["multiplicity"])])
                for name in (derivatives_of(rows[0]) if rows else ())}

    @property
    def azimuthal_orders(self) -> NDArray[np.int64]:
        """The orders on a revolved domain. An order m above 0 stands twice, for cos mθ and then for sin mθ."""
        if not self.record.get("revolved"):
            raise InputError("this result has no azimuthal orders; set Geometry/Revolved")
        return np.array([order for row in self.record["eigenvalues"] for order in row["azimuthal_orders"]
                         for _ in range(2 if order else 1)], np.int64)

    @property
    def frequencies(self) -> NDArray[np.float64]:
        """A tank's frequencies in hertz. The masses and heights belong to whole rows, so they are in `record`."""
        if "liquid_mass" not in self.record:
            raise InputError("this result has no frequencies; set Tank/Fill level")
        return self._column(lambda row: row["frequency"], float)

    @property
    def wavenumbers(self) -> NDArray[np.float64]:
        """That of each eigenvalue, where the data have a column k."""
        if not all("k" in row for row in self.record["eigenvalues"]):
            raise InputError("this result has one wavenumber, which is Medium's")
        return self._column(lambda row: row["k"], float)

    @property
    def sweep(self) -> tuple[NDArray[np.float64], NDArray[np.complex128]]:
        """The parameter's values, and a row of eigenvalues for each branch, with NaN where it has left the region."""
        if "sweep" not in self.record:
            raise InputError("this result is no sweep; set Sweep/Parameter")
        steps = np.array([point["value"] for point in self.record["sweep"]["points"]], float)
        return steps, np.array([[number(value) if value else np.nan for value in branch["values"]]
                                for branch in self.record["sweep"]["branches"]], complex).reshape(-1, len(steps))

    @property
    def data(self) -> NDArray[np.float64]:
        """Simulated or measured scattering data, with the columns of their file. Detection/Data file takes them."""
        for name in "far-field.csv", "near-field.csv", "detection-data.csv":
            if name in self._files:
                return np.loadtxt(io.BytesIO(self._files[name]), delimiter=",", skiprows=1, ndmin=2)
        raise InputError("this result has no scattering data; set Scattering/Directions")

    @cached_property
    def _files(self) -> dict[str, bytes]:
        return self._read_files()

    @cached_property
    def _trace_table(self) -> bytes:
        return (self._run.traces_csv() if self._run else b"") or self._files.get("traces.csv", b"")

    @cached_property
    def traces(self) -> Traces:
        """The eigenfunctions on the boundary, or the solution of a source problem."""
        if not self._trace_table:
            raise InputError("this result has no traces; set Output/Traces")
        table = np.loadtxt(io.BytesIO(self._trace_table), delimiter=",", skiprows=1, ndmin=2)
        dimension = self.record["dimension"]
        values = table[:, dimension + 1::2] + 1j * table[:, dimension + 2::2]
        count = max(len(self.eigenvalues), 1)
        circumferences = 2 * np.pi * table[:, 0] if self.record.get("revolved") else 1
        return Traces(table[:, :dimension], circumferences * table[:, dimension],
                      values.reshape(len(values), count, -1) if values.shape[1] > count else values)

    @cached_property
    def _patches(self) -> list[_Patch]:
        if self._run:
            return [_Patch(np.empty(0) if is_simplex else _lobatto_nodes(degree), points, values)
                    for is_simplex, degree, points, values in self._run.patches()]
        if _NODAL_FILE not in self._files:
            return []
        arrays = np.load(io.BytesIO(self._files[_NODAL_FILE]))
        return [_Patch(*(arrays[f"arr_{i + part}"] for part in range(3))) for i in range(0, len(arrays), 3)]

    @cached_property
    def eigenfunctions(self) -> Eigenfunctions:
        """They can be evaluated at any points. Those from a folder of the program's have single precision."""
        from steklov_plot.cells import read_cells

        patches, count = self._patches, len(self.eigenvalues)
        if not patches:
            with MemoryFolder(self._files) as folder:
                blocks, names = read_cells(folder)
            patches = [_Patch(np.linspace(0, 1, 0 if block.is_simplex else block.degree + 1), block.points,
                              block.values.reshape(*block.points.shape[:2], -1)) for block in blocks]
            count = count or len(names)
        if count and not patches:
            raise InputError("this result has no eigenfunctions; they need a plain run with Output/Eigenfunctions")
        return Eigenfunctions(patches, count, self.record if self.record.get("revolved") else None)

    def plot(self, name: Optional[str] = None) -> Any:
        """A figure of matplotlib.pyplot's.

        :param name: One of data, spectrum, boxes, convergence, sweep, eigenfunctions, medium and mesh. By default it is
            the sweep, or the spectrum, or else the first that the result has.
        """
        from matplotlib import pyplot
        from steklov_plot.figures import FIGURES
        from steklov_plot.style import figures_from

        with MemoryFolder(self._files) as folder, figures_from(pyplot.figure):
            for stem in [name] if name else ["sweep", "spectrum", *FIGURES]:
                if stem in FIGURES and (figure := FIGURES[stem].draw(folder)):
                    return figure
        raise InputError(f"this result has no figure {name!r}; the names are {', '.join(FIGURES)}")

    def save(self, folder: Union[str, "os.PathLike[str]"]) -> None:
        """Writes the program's output folder, with the traces, and with the eigenfunctions in double precision."""
        from . import _core

        files = dict(self._files)
        if self._trace_table:
            files["traces.csv"] = self._trace_table
        if self._patches:
            out = io.BytesIO()
            np.savez(out, *(part for patch in self._patches for part in (patch.line_nodes, patch.points, patch.values)))
            files[_NODAL_FILE] = out.getvalue()
        files["results.json"] = json.dumps(self.record).encode()
        for message in _core.save_files(os.fsencode(folder), files):
            warnings.warn(message, SteklovWarning, stacklevel=2)

    def _verdict(self) -> str:
        return (f"{len(self.eigenvalues)} eigenvalues, with multiplicity. "
                + ("The list is complete." if self.complete else "The list may be incomplete.")
                + (" This is an experiment: the values are those of the discrete problem."
                   if self.record.get("plan", {}).get("mode") == "experiment" else ""))

    def __repr__(self) -> str:
        return "\n".join([text_table(*eigenvalue_table(self.record)), self._verdict(), *self.warnings])

    def _repr_html_(self) -> str:
        import html

        return html_table(*eigenvalue_table(self.record)) + "".join(
            f"<p>{html.escape(line)}</p>" for line in (self._verdict(), *self.warnings))


def load(folder: Union[str, "os.PathLike[str]"]) -> Result:
    """Reads an output folder, of the program or of Result.save(). Later changes to it do not reach the result."""
    try:
        stored = Folder(Path(folder))
        with reading(stored.results_file):
            paths = {name: stored.file(name) for name in stored.names()}
            files = {name: path.read_bytes() for name, path in paths.items() if path}
            files["results.json"] = json.dumps(stored.results).encode()
    except BadInput as error:
        raise InputError(str(error)) from None
    return Result(stored.results, lambda: files)
