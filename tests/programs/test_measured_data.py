"""Raw fields, several wavenumbers, systematic errors, and the comparison of a fit with the data."""
import subprocess

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import cylinders
from data_files import RODS, angles, far_field_table, noisy, table
from harness import BUILD
from laboratory import as_text, measure, with_noisy_incident_field
from problems import disk_values, distances

LOSSLESS = [(0.2 + 0.1j, 0.4, 3)]
ROD = {"Medium/Refractive index": 1, "Medium/Materials": "rod: a", "Recovery/Starts": 1}


def detect(programs, text, settings=None, **keywords):
    return programs.steklov({"Detection/Data file": programs.write("data.csv", text), **(settings or {})}, **keywords)


def column(run, name):
    return np.array([e[name] for e in run.results["eigenvalues"] for _ in range(e["multiplicity"])])


def deviations(run, k, rods):
    """The errors at this wavenumber, in uncertainties."""
    own = column(run, "k") == k
    errors = abs(np.subtract.outer(run.values[own], cylinders.eigenvalues(k, rods)))
    shares = errors / column(run, "uncertainty")[own, None]
    return shares[linear_sum_assignment(np.sqrt(shares))]


def test_raw_fields_at_two_wavenumbers(programs):
    text = as_text({k: measure(k, RODS, noise=1e-4) for k in (3, 2)}, is_raw=True)
    run = detect(programs, text, {"Detection/Conjugate": "true", "Search/Count": 4})
    assert list(column(run, "k")) == [2] * 4 + [3] * 4 and run.stderr == "" and "by the probe" not in run.stdout
    for k, values in (2, run.values[:4]), (3, run.values[4:]):
        assert distances(values, np.array(cylinders.eigenvalues(k, RODS))[:4]).max() < 2e-3
    assert all(own["line_source_misfit"] < 1e-9 for own in run.results["detection"]["wavenumbers"])
    assert "other time convention" in detect(programs, text, status=3).stderr


def test_a_beam_is_calibrated_behind_the_disk_and_a_dark_source_is_left_out(programs):
    rows = measure(2, RODS, ring=30, places=120, noise=1e-3)
    off_axis = np.angle(-rows[:, 1] / rows[:, 0])
    rows[:, 3] *= np.exp(-off_axis ** 2 / 2)
    rows[rows[:, 0] == rows[0, 0], 2:] = 0
    run = detect(programs, as_text({2: rows}, is_raw=True), {"Detection/Conjugate": "true", "Search/Count": 4})
    assert distances(run.values, np.array(cylinders.eigenvalues(2, RODS))[:4]).max() < 0.02
    assert run.results["detection"]["line_source_misfit_of_all"] > 0.3 and "are left out: 1" in run.stderr


@pytest.mark.parametrize("rods,errors", [
    (LOSSLESS, dict(echo=0.07)), (LOSSLESS, dict(echo=0.05, echo_order=8, is_reciprocal=False)),
    (LOSSLESS, dict(ring_error=-0.005)), (RODS, dict(echo=0.05, gains=0.015))])
def test_systematic_errors_widen_the_uncertainties(programs, rods, errors):
    runs = [detect(programs, as_text({2: measure(2, rods, seed=seed, **errors)})) for seed in range(3)]
    shares = np.concatenate([deviations(run, 2, rods) for run in runs])
    assert np.mean(shares < 2) >= 0.9 and np.median(shares) > 0.1
    assert all("systematic errors" in run.stderr for run in runs)


def test_an_echo_that_keeps_reciprocity_shows_in_the_residual(programs):
    rows = measure(2, RODS, views=24, places=48)
    rows[:, 2] += 0.02 * np.std(rows[:, 2]) * np.cos(17 * np.angle(rows[:, 1] / rows[:, 0]))
    run = detect(programs, as_text({2: rows}))
    assert "systematic errors" in run.stderr and deviations(run, 2, RODS).max() < 3


KNOWN_SET_UP = {"Detection/Gain error": 0, "Detection/Position error": 0}
LOSSY = [(0.3 + 0.1j, 0.4, 4 + 1j)]


@pytest.mark.parametrize("seed, noise", [(0, 0.003), (1, 0.01), (2, 0.03)])
def test_noise_in_raw_fields_is_no_systematic_error(programs, seed, noise):
    rows = {2: with_noisy_incident_field(measure(2, LOSSY, views=24, places=48, noise=0), noise, seed)}
    raw = detect(programs, as_text(rows, is_raw=True), {"Detection/Conjugate": "true", "Search/Count": 5})
    calibrated = detect(programs, as_text(rows), {**KNOWN_SET_UP, "Search/Count": 5})
    assert raw.stderr == "" and deviations(raw, 2, LOSSY).max() < 3.5
    assert (column(raw, "uncertainty") < 1.5 * column(calibrated, "uncertainty")).all()


@pytest.mark.parametrize("stated", [1, 2.2, 7])
def test_raw_fields_of_another_wavenumber(programs, stated):
    rows = with_noisy_incident_field(measure(2, LOSSY, places=48, noise=0), 0.01, 0)
    run = detect(programs, as_text({stated: rows}, is_raw=True), {"Detection/Conjugate": "true"}, status=3)
    named = float(run.stderr.partition("have the wavenumber k = ")[2].partition(",")[0])
    assert named == pytest.approx(2, abs=0.02)


def test_the_phases_of_a_horn_are_no_other_wavenumber(programs):
    rows = measure(2, RODS, ring=30, places=120, noise=1e-3)
    way = rows[:, 1] - rows[:, 0]
    rows[:, 3] *= np.exp(-2 * np.angle(-way / rows[:, 0]) ** 2 + 0.1j * (abs(way) - 60))
    run = detect(programs, as_text({2: rows}, is_raw=True), {"Detection/Conjugate": "true", "Search/Count": 4})
    assert "have the wavenumber" not in run.stderr


def test_an_error_that_looks_like_absorption_is_in_the_uncertainty(programs):
    text = as_text({2: measure(2, LOSSY, noise=1e-3, ring_error=0.008)})
    assumed, denied = (deviations(detect(programs, text, settings), 2, LOSSY) for settings in ({}, KNOWN_SET_UP))
    stated = detect(programs, text, {**KNOWN_SET_UP, "Detection/Position error": 0.024})
    assert assumed.max() < 3 and denied.max() > 10 and 0.5 < deviations(stated, 2, LOSSY).max() < 2


def test_a_value_far_below_the_axis_is_not_silent(programs):
    # The order 4 gains a little energy, which is nothing beside the others' loss, but its eigenvalue magnifies it.
    t = angles(32)
    field = cylinders.far_field(1, [(0, 0.5, 4 + 0.1j)], t, t) + 4e-9 * (1 - 1j) * np.cos(4 * np.subtract.outer(t, t))
    run = detect(programs, table(t, t, noisy(field, 1e-12, 0)), {"Search/Count": 9}, status=3)
    assert run.values.imag.min() < 0 and "uncertainties off the real axis" in run.stderr


def test_a_dispersive_rod_from_a_simulated_file_with_a_dead_wavenumber(programs):
    rod = {**ROD, "Medium/Materials": "rod: a + b*k", "Geometry/Inclusions": "rod: circle(0.3, 0, 0.4)"}
    made = programs.steklov({**rod, "Constants": "a = 2, b = 0.5", "Scattering/Directions": 16,
                             "Scattering/Noise": 1e-3, "Scattering/Wavenumbers": "2, 1", "Refinement/Tolerance": 1e-5})
    rows = np.loadtxt(made.folder / "far-field.csv", delimiter=",", skiprows=1)
    exact = cylinders.far_field(2, [(0.3, 0.4, 3)], rows[:16, 2], rows[:16, 2]).T.ravel()
    assert abs(rows[256:, 3] + 1j * rows[256:, 4] - exact).max() < 5e-3 * abs(exact).max()
    dead = "".join(f"7,{row[1]},{row[2]},{z.real},{z.imag}\n" for row, z in zip(rows, noisy(np.ones(256), 0.1, 0) - 1))
    run = detect(programs, (made.folder / "far-field.csv").read_text() + dead + "9,0,0,1,1\n",
                 {**rod, "Constants": "a = 3, b = 0.2", "Recovery/Unknowns": "a, b"})
    for name, value in {"a": 2, "b": 0.5}.items():
        found = run.results["recovery"]["unknowns"][name]
        assert abs(found["value"] - value) < 3 * found["standard_error"] < 0.01
    assert "nothing above their noise at k = 7, 9" in run.stderr
    subprocess.run([BUILD / "steklov-plot", "--format", "png", run.folder], check=True)
    page = (run.folder / "report.html").read_text()
    assert "<h2>Eigenvalues against k</h2>" in page and "explains 100% of the data" in page and "data reach" in page


def test_a_list_with_several_wavenumbers(programs):
    rows = [f"{z.real},{z.imag},{k}" for k in (2, 1) for z in map(complex, disk_values(k, 1 + 1j / k)[:3])]
    run = programs.steklov({"Constants": "a = 0.7, b = 1.3", "Medium/Refractive index": "a + b*i/k",
                            "Recovery/Starts": 1, "Recovery/Unknowns": "a, b",
                            "Recovery/Eigenvalues file": programs.write("values.csv", "\n".join(["re,im,k", *rows]))})
    assert [found["value"] for found in run.results["recovery"]["unknowns"].values()] == pytest.approx([1, 1], abs=1e-6)
    assert set(column(run, "k")) == {1, 2}


FREE_ROD = {**ROD, "Medium/Wavenumber": 2, "Constants": "a = 3, r = 0.3, d = 0.3", "Recovery/Unknowns": "a, r, d",
            "Geometry/Inclusions": "rod: circle(d, 0, r)"}


def test_the_direction_of_a_rod(programs):
    run = detect(programs, far_field_table(rods=[(0.35 * np.exp(-2j), 0.35, 4)], noise=0.01), FREE_ROD)
    recovery = run.results["recovery"]
    assert recovery["turn"] == pytest.approx(-2, abs=0.01) and not recovery["mirrored"] and run.stderr == ""
    assert recovery["explained"] == pytest.approx(1 - 0.01 ** 2, abs=1e-4)
    measured, simulated = (np.loadtxt(run.folder / f"{name}-data.csv", delimiter=",", skiprows=1)
                           for name in ("detection", "simulated"))
    assert abs(measured - simulated).max() < 0.05 * abs(measured[:, 2:]).max()


def test_a_mirror_image(programs):
    settings = {**ROD, "Medium/Wavenumber": 2, "Constants": "a = 3", "Medium/Materials": "rod: a | other: 2",
                "Recovery/Unknowns": "a",
                "Geometry/Inclusions": "rod: circle(0.4, 0, 0.25) | other: circle(0, 0.5, 0.2)"}
    rods = [(0.4 * np.exp(1j), 0.25, 4), (-0.5j * np.exp(1j), 0.2, 2)]
    recovery = detect(programs, far_field_table(rods=rods, noise=0.01), settings).results["recovery"]
    assert recovery["mirrored"] and recovery["turn"] == pytest.approx(1, abs=0.01)


def test_one_rod_for_two_is_a_wrong_model(programs):
    # Two eigenvalues are met by three constants.
    text = far_field_table(rods=[(0.4 + 0.1j, 0.25, 4), (-0.3 - 0.3j, 0.2, 2)], noise=0.01)
    run = detect(programs, text, {**FREE_ROD, "Search/Count": 2}, status=3)
    assert run.results["recovery"]["misfit"] < 3 and run.results["recovery"]["wrong_model"]
    assert "wrong model" in run.stderr


@pytest.mark.parametrize("rods, status", [([(0.3, 0.35, 4)], 0), ([(0.4, 0.25, 4), (-0.3 - 0.3j, 0.2, 3)], 3)])
def test_real_antennas_make_no_wrong_model_and_hide_none(programs, rods, status):
    rows = measure(2, rods, echo=0.03, gains=0.01)
    # An antenna's pattern weighs the two sides of the target differently.
    rows[:, 2] *= 1 + 0.1 * np.cos(np.angle(rows[:, 0] * rows[:, 1]))
    run = detect(programs, as_text({2: rows}), {**FREE_ROD, "Search/Count": 3}, status=status)
    assert run.results["recovery"]["wrong_model"] == (status == 3)


def test_the_data_mend_what_the_eigenvalues_leave_open(programs):
    run = detect(programs, far_field_table(rods=[(0.35j, 0.35, 4)], noise=0.01), {
        **FREE_ROD, "Constants": "a = 4, r = 0.3, d = 0.25", "Recovery/Unknowns": "r, d", "Search/Count": 1})
    values = [found["value"] for found in run.results["recovery"]["unknowns"].values()]
    assert values == pytest.approx([0.35] * 2, abs=5e-3)
    assert "fitted to the data themselves" in run.stderr


def test_the_data_choose_among_answers(programs):
    # The first eigenvalue alone leaves two indices, since it passes through a pole between them.
    run = detect(programs, far_field_table(3, [(0, 0.6, 9)], 24, 0.01), {
        **ROD, "Medium/Wavenumber": 3, "Constants": "a = 2", "Recovery/Unknowns": "a", "Recovery/Bounds": "a: 1, 10",
        "Geometry/Inclusions": "rod: circle(0, 0, 0.6)", "Recovery/Starts": 5, "Search/Count": 1})
    recovery = run.results["recovery"]
    assert recovery["unknowns"]["a"]["value"] == pytest.approx(9, abs=0.2) and recovery["turn"] is None
    assert max(other["explained"] for other in recovery["alternatives"]) < 0.9 and "fits alike" not in run.stderr
