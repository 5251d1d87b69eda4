"""The figures that matplotlib draws. It takes a second to load, so this list does without it."""
from importlib import import_module
from typing import Any, Callable, NamedTuple

from .folder import Folder


class Kind(NamedTuple):
    title: str
    module: str
    function: str
    # The files that hold its data, as a regular expression. If the folder has none, they are in results.json.
    data: str
    # Whether the page may need it. The page draws the spectrum and the eigenfunctions by itself.
    is_for_page: Callable[[Folder], Any]

    def draw(self, folder: Folder) -> Any:
        """A Figure, or None if the folder has nothing for it."""
        return getattr(import_module(f".{self.module}", __package__), self.function)(folder)


def has_cycles(folder: Folder) -> bool:
    return len(folder.results.get("cycles", [])) > 1 or "source" in folder.results


FIGURES = {
    "data": Kind("Data", "inverse", "data", r"(far-field|near-field|detection-data|simulated-data)\.csv",
                 lambda folder: {"scattering", "detection"} & set(folder.results)),
    "spectrum": Kind("Fit", "plane", "spectrum", r"fit\.csv", lambda folder: "recovery" in folder.results),
    "wavenumbers": Kind("Eigenvalues against k", "inverse", "against_wavenumber", r"(eigenvalues|fit)\.csv",
                        lambda folder: len({row.get("k") for row in folder.results["eigenvalues"]}) > 1),
    "boxes": Kind("Explored boxes", "plane", "boxes", r"boxes\.csv", lambda folder: "boxes.csv" in folder.names()),
    "convergence": Kind("Convergence", "curves", "convergence", r"(convergence|cycles)\.(csv|tex)", has_cycles),
    "sweep": Kind("Sweep", "curves", "sweep", r"sweep\.csv", lambda folder: "sweep" in folder.results),
    "masses": Kind("Sloshing masses", "tanks", "masses", r"eigenvalues\.csv", lambda folder: "tank" in folder.results),
    "eigenfunctions": Kind("Functions", "fields", "eigenfunctions",
                           r"(eigenfunctions|solution)(-\d+)?\.p?vtu|traces\.csv", lambda folder: False),
    "tank": Kind("Tank", "tanks", "tank", r"eigenfunctions(-\d+)?\.p?vtu", lambda folder: "tank" in folder.results),
    "medium": Kind("Medium", "inverse", "medium", r"medium\.p?vtu",
                   lambda folder: {"medium.vtu", "medium.pvtu"} & set(folder.names())),
    "mesh": Kind("Mesh", "fields", "mesh", r"mesh(-\d+)?\.p?vtu",
                 lambda folder: any(name.startswith("mesh") for name in folder.names())),
}
