"""Scattering data from the reference solver, as files."""
import numpy as np

import cylinders

RODS = [(0.4 + 0.1j, 0.25, 4 + 1j), (-0.3 - 0.3j, 0.2, 2 + 0j)]


def angles(count, aperture=2 * np.pi):
    return aperture * np.arange(count) / count


def noisy(values, noise, seed):
    parts = np.random.default_rng(seed).normal(size=(2, *values.shape))
    return values + noise * np.sqrt(np.mean(abs(values) ** 2) / 2) * (parts[0] + 1j * parts[1])


def table(sources, receivers, values):
    """The text of a data file, for values[receiver, source]. Complex places make it a near field."""
    places = [array.ravel() for array in np.meshgrid(sources, receivers)]
    is_near = np.iscomplexobj(sources)
    columns = [part for array in places for part in ((array.real, array.imag) if is_near else (array,))]
    rows = np.column_stack([*columns, values.real.ravel(), values.imag.ravel()]).tolist()
    header = "source_x,source_y,receiver_x,receiver_y,re,im" if is_near else "incident_angle,observed_angle,re,im"
    return "\n".join([header, *(",".join(map(repr, row)) for row in rows)]) + "\n"


def far_field_table(k=2, rods=RODS, count=32, noise=0, seed=0, aperture=2 * np.pi, change=lambda values: values):
    t = angles(count, aperture)
    return table(t, t, change(noisy(cylinders.far_field(k, rods, t, t, modes=25 + 2 * int(k)), noise, seed)))


def read_values(path):
    """[receiver, source]"""
    rows = np.loadtxt(path, delimiter=",", skiprows=1)
    count = round(len(rows) ** 0.5)
    return (rows[:, -2] + 1j * rows[:, -1]).reshape(count, count).T
