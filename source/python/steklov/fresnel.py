"""The files of the Institut Fresnel's database of measured fields, for the electric field along the cylinders.

Each row has a view, a receiver, a frequency in GHz, and the total and the incident field, with time as e^(+iωt). Views
and receivers are counted from 1, anticlockwise from the x axis. The layouts are those of K. Belkebir and M. Saillard,
Inverse Problems 17 (2001) 1565, and of J.-M. Geffrin, P. Sabouroux and C. Eyraud, Inverse Problems 21 (2005) S117.
"""
import os
import re
from typing import Iterable, NamedTuple, Union

import numpy as np
from numpy.typing import NDArray

from .errors import InputError

SPEED_OF_LIGHT = 0.299792458  # in metres per nanosecond


class Layout(NamedTuple):
    """The radii are in metres. Sources stand evenly around their circle, in one of these numbers."""
    source_radius: float
    receiver_radius: float
    receiver_places: int
    views: tuple[int, ...]


LAYOUTS = {2001: Layout(0.72, 0.76, 72, (36,)), 2005: Layout(1.67, 1.67, 360, (8, 18))}
# The receiver's arm keeps so many degrees from the source.
BLIND_ANGLE = 60
# The rows of both polarizations look alike, so only the file's name and its header tell them apart.
MARK_OF_TE = re.compile(r"(?<![A-Z])TE(?![A-Za-z])|(?i:(rect|int|ext|diel)te(?![a-z]))")


def rows_of(path: Union[str, os.PathLike[str]]) -> tuple[NDArray[np.float64], list[int]]:
    """The numbers, and the line of each row."""
    try:
        with open(path, encoding="utf-8-sig", errors="replace") as file:
            lines = file.read().splitlines()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    for where, words in [("", os.path.basename(path)),
                         *((f":{place}", line.partition("#")[2]) for place, line in enumerate(lines, 1))]:
        if MARK_OF_TE.search(words) and "TM" not in words:
            raise InputError(f"{path}{where}: the file is marked TE, so its magnetic field lies along the cylinders "
                             "and obeys another equation; take the file marked TM")
    rows, places = [], []
    for place, line in enumerate(lines, 1):
        if fields := line.partition("#")[0].split():
            try:
                row = [float(field) for field in fields]
            except ValueError:
                row = []
            if len(row) != 7 or not np.isfinite(row).all() or min(row[:3]) <= 0 or row[0] % 1 or row[1] % 1:
                raise InputError(f"{path}:{place}: a row needs a view and a receiver, counted from 1, a frequency, and "
                                 "the real and imaginary parts of the total and the incident field")
            rows.append(row)
            places.append(place)
    if not rows:
        raise InputError(f"{path}: the file has no rows")
    return np.array(rows), places


def read_fresnel(path: Union[str, os.PathLike[str]], frequencies: Union[float, Iterable[float], None] = None
                 ) -> NDArray[np.float64]:
    """An array for Detection/Data file, in metres, of all frequencies, of one or of several, in GHz.

    The columns are k, source_x, source_y, receiver_x, receiver_y, total_re, total_im, incident_re and incident_im. The
    fields are conjugated already, so Detection/Conjugate stays false.
    """
    rows, places = rows_of(path)
    year = 2005 if rows[:, 1].max() > LAYOUTS[2001].receiver_places else 2001
    layout = LAYOUTS[year]
    observed = 360 * (rows[:, 1] - 1) / layout.receiver_places

    def faults(views: int) -> NDArray[np.bool_]:
        is_blind = abs((observed - 360 * (rows[:, 0] - 1) / views) % 360 - 180) > 180 - BLIND_ANGLE
        return np.asarray(is_blind | (rows[:, 0] > views) | (rows[:, 1] > layout.receiver_places))
    views = min(layout.views, key=lambda views: int(faults(views).sum()))
    if faults(views).any():
        raise InputError(f"{path}:{places[faults(views).argmax()]}: the layout of {year} has no such view and receiver")
    is_wanted = np.full(len(rows), frequencies is None)
    for frequency in frequencies if isinstance(frequencies, Iterable) else [] if frequencies is None else [frequencies]:
        is_this = np.isclose(rows[:, 2], frequency)
        if not is_this.any():
            raise InputError(f"{path}: no row has {frequency} GHz; the file has "
                             + ", ".join(f"{own:g}" for own in np.unique(rows[:, 2])))
        is_wanted |= is_this
    sources = layout.source_radius * np.exp(2j * np.pi * (rows[:, 0] - 1) / views)
    receivers = layout.receiver_radius * np.exp(1j * np.radians(observed))
    table = np.column_stack([2 * np.pi * rows[:, 2] / SPEED_OF_LIGHT, sources.real, sources.imag, receivers.real,
                             receivers.imag, rows[:, 3:] * [1, -1, 1, -1]])
    return np.asarray(table[is_wanted])
