"""steklov.read_fresnel, on files in the database's layouts that the reference solver has filled."""
import numpy as np
import pytest
from scipy.special import hankel1

import cylinders
import steklov
from problems import distances

RODS = [(0.01 + 0.02j, 0.015, 3)]


def write(path, radii, views, places, frequencies=(2, 3)):
    sources, receivers = (radius * np.exp(2j * np.pi * np.arange(count) / count)
                          for radius, count in zip(radii, (views, places)))
    lines = ["# A header", "#  of two lines"]
    for frequency in frequencies:
        k = frequency * 20.958450219516816
        incident = 0.25j * hankel1(0, k * abs(np.subtract.outer(receivers, sources)) + 1e-99)
        total = incident + cylinders.near_field(k, RODS, sources, receivers, modes=12)
        for view in range(views):
            for step in range(places // 6, 5 * places // 6 + 1):
                place = (view * places // views + step) % places
                fields = [(3 - 7j) * field[place, view].conjugate() for field in (total, incident)]
                lines.append(f" {view + 1:3} {place + 1:3} {frequency} "
                             + " ".join(f"{z.real:.9E} {z.imag:.9E}" for z in fields))
    path.write_bytes("\r\n".join(lines).encode())
    return path


@pytest.mark.parametrize("layout", [((0.72, 0.76), 36, 72), ((1.67, 1.67), 8, 360), ((1.67, 1.67), 18, 360)])
def test_each_layout_gives_the_eigenvalues(tmp_path, layout):
    path = write(tmp_path / "rod.exp", *layout)
    assert len(np.unique(steklov.read_fresnel(path)[:, 0])) == 2
    found = steklov.solve(settings={"Detection/Data file": steklov.read_fresnel(path, 2), "Search/Count": 3,
                                    "Geometry/Disk/Radius": 0.05})
    assert found.success and found.wavenumbers == pytest.approx([41.9169] * 3)
    exact = np.array(cylinders.eigenvalues(41.91690043903363, RODS, radius=0.05))[:3]
    assert distances(found.eigenvalues, exact).max() < 1e-2


@pytest.mark.parametrize("text,frequencies,cause", [
    ("# none\n", None, "rod.exp: the file has no rows"), ("1 13 2 1 1 1 1\n1 14 2 1 1 1\n", None, "rod.exp:2: a row"),
    ("1 13 2 1 1 1 nan\n", None, "rod.exp:1: a row"), ("#\n1 2 2 1 1 1 1\n", None, "rod.exp:2: the layout of 2001"),
    ("# Polarization: TE\n1 13 2 1 1 1 1\n", None, "rod.exp:1: the file is marked TE"),
    ("1 13 2 1 1 1 1\n", [5], "no row has 5 GHz; the file has 2")])
def test_refusals(tmp_path, text, frequencies, cause):
    (tmp_path / "rod.exp").write_text(text)
    with pytest.raises(steklov.InputError, match=cause):
        steklov.read_fresnel(tmp_path / "rod.exp", frequencies)


@pytest.mark.parametrize("name", ["rectTE_8f.exp", "FoamDielIntTE.exp", "foamtwindielte.txt"])
def test_the_other_polarization_is_refused_by_its_name(tmp_path, name):
    for own in name, "TEST_of_a_plate.exp":
        (tmp_path / own).write_text("# DATE: unknown\n1 13 2 1 1 1 1\n")
    assert len(steklov.read_fresnel(tmp_path / "TEST_of_a_plate.exp")) == 1
    with pytest.raises(steklov.InputError, match="marked TE"):
        steklov.read_fresnel(tmp_path / name)
