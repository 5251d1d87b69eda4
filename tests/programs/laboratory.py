"""Near fields from the reference solver, with a laboratory's errors."""
import numpy as np
from scipy.special import hankel1

import cylinders
from data_files import angles, noisy


def normal(dice, count):
    return (dice.normal(size=count) + 1j * dice.normal(size=count)) / np.sqrt(2)


def echo_of(dice, offsets, order, is_reciprocal):
    """The same in every view, with the root mean square 1. A reciprocal one is even in the offset."""
    orders = np.arange(order + 1) if is_reciprocal else np.arange(-order, order + 1)
    waves = np.multiply.outer(offsets, orders)
    echo = (np.cos(waves) if is_reciprocal else np.exp(1j * waves)) @ normal(dice, len(orders))
    return echo / np.sqrt(np.mean(abs(echo) ** 2))


def measure(k, rods, *, ring=3.0, views=12, places=24, noise=0.01, echo=0.0, echo_order=3, is_reciprocal=True,
            gains=0.0, ring_error=0.0, seed=0):
    """Rows of source, receiver, scattered and incident field. Receivers keep 60° from the source."""
    dice = np.random.default_rng(seed)
    sources, receivers = ring * np.exp(1j * angles(views)), ring * np.exp(1j * angles(places))
    offsets = np.angle(np.divide.outer(receivers, sources))
    is_seen = abs(offsets) > np.pi / 3 - 1e-9
    true = 1 + ring_error
    field = cylinders.near_field(k, rods, true * sources, true * receivers, modes=16 + int(k))
    field += echo * np.sqrt(np.mean(abs(field[is_seen]) ** 2)) * echo_of(dice, offsets, echo_order, is_reciprocal)
    gain = np.outer(1 + gains * normal(dice, places), 1 + gains * normal(dice, views))
    source, receiver = (array[is_seen] for array in np.meshgrid(sources, receivers))
    return np.column_stack([source, receiver, noisy((gain * field)[is_seen], noise, seed),
                            gain[is_seen] * 0.25j * hankel1(0, k * true * abs(receiver - source))])


def with_noisy_incident_field(rows, noise, seed):
    """The total and the incident field each get this share of the incident one as noise."""
    dice, size = np.random.default_rng(seed), noise * np.sqrt(np.mean(abs(rows[:, 3]) ** 2))
    of_total, of_incident = (size * normal(dice, len(rows)) for _ in range(2))
    return np.column_stack([rows[:, :2], rows[:, 2] + of_total - of_incident, rows[:, 3] + of_incident])


def as_text(rows_by_wavenumber, is_raw=False):
    """Raw fields have a strength for each source, and time as e^(+iωt)."""
    fields = "total_re,total_im,incident_re,incident_im" if is_raw else "re,im"
    lines = [f"k,source_x,source_y,receiver_x,receiver_y,{fields}"]
    for k, rows in rows_by_wavenumber.items():
        for source, receiver, scattered, incident in rows:
            strength = (40 + 9 * source.real) * np.exp(1j * k * source.imag)
            values = np.conj([strength * (scattered + incident), strength * incident]) if is_raw else [scattered]
            lines.append(",".join([repr(k), *(f"{z.real:.12g},{z.imag:.12g}" for z in (source, receiver, *values))]))
    return "\n".join(lines) + "\n"
