import numpy as np
import pytest

import cylinders
from data_files import RODS, angles, far_field_table, noisy, table
from harness import disk_spectrum
from problems import descending, distances

EXACT = np.array(cylinders.eigenvalues(2, RODS))


def detect(programs, text, settings=None, k=2, **keywords):
    return programs.steklov({"Detection/Data file": programs.write("data.csv", text), "Medium/Wavenumber": k,
                             **(settings or {})}, **keywords)


def uncertainties(run):
    return np.array([e["uncertainty"] for e in run.results["eigenvalues"] for _ in range(e["multiplicity"])])


@pytest.mark.parametrize("noise,accuracy", [(0, 1e-7), (0.01, 1e-2)])
def test_two_rods(programs, noise, accuracy):
    run = detect(programs, far_field_table(noise=noise), {"Search/Count": 12})
    errors = distances(run.values, EXACT[:12])
    assert errors[:4].max() < accuracy and (errors < 4 * uncertainties(run)).all()
    assert run.results["detection"]["noise"] == pytest.approx(noise, rel=0.1, abs=1e-12)
    marks = [e["empty_disk"] for e in run.results["eigenvalues"]]
    assert not any(marks[:3]) and marks[-1] == (noise > 0) and run.stderr == ""


def test_uncertainties_cover_the_errors_without_waste(programs):
    runs = [detect(programs, far_field_table(noise=0.01, seed=seed), {"Search/Count": 4}) for seed in range(12)]
    errors = np.concatenate([distances(run.values, EXACT[:4]) for run in runs])
    stated = np.concatenate([uncertainties(run) for run in runs])
    assert np.mean(errors < 2 * stated) >= 0.9 and np.median(stated) < 5 * np.median(errors)


def test_the_list_goes_as_far_as_the_data(programs):
    run = detect(programs, far_field_table(noise=0.01))
    assert 5 <= len(run.values) < len(detect(programs, far_field_table()).values)
    assert (distances(run.values, EXACT[:len(run.values)]) < 4 * uncertainties(run)).all()


def test_noise_may_put_a_value_below_the_region(programs):
    rods = [(0.3j, 0.3, 3)]
    run = detect(programs, far_field_table(rods=rods, noise=0.01), {"Search/Real range": "-2, 2"})
    assert len(run.values) == 4 and run.values.imag.min() < 0


def test_near_fields_with_a_gap_and_missing_pairs_in_any_order(programs):
    sources, receivers = 2 * np.exp(1j * angles(20)), 3 * np.exp(1j * angles(30, 5))
    header, *rows = table(sources, receivers,
                          noisy(cylinders.near_field(2, RODS, sources, receivers), 1e-3, 0)).splitlines()
    run = detect(programs, "\n".join([header, *np.random.default_rng(0).permutation(rows)[:450]]), {"Search/Count": 4})
    errors = distances(run.values, EXACT[:4])
    assert errors.max() < 2e-3 and (errors < 3 * uncertainties(run)).all()


def test_half_an_aperture_is_less_certain(programs):
    full, half = (detect(programs, far_field_table(noise=1e-3, aperture=aperture), {"Search/Count": 4})
                  for aperture in (2 * np.pi, np.pi))
    assert (distances(half.values, EXACT[:4]) < 3 * uncertainties(half)).all()
    assert (uncertainties(half) > 2 * uncertainties(full)).all()


def test_a_scatterer_that_fills_the_disk(programs):
    run = detect(programs, far_field_table(1, [(0, 1, 4 + 4j)]), {"Search/Count": 5}, k=1)
    errors = distances(run.values, descending(disk_spectrum(4 + 4j))[:5])
    assert errors.max() < 1e-4 and (errors < 3 * uncertainties(run)).all()


def test_noise_alone_gives_the_empty_disk(programs):
    t = angles(24)
    run = detect(programs, table(t, t, noisy(np.ones((24, 24)), 1e-3, 0) - 1), {"Search/Count": 7})
    assert all(e["empty_disk"] for e in run.results["eigenvalues"]) and "empty disk" in run.stderr


def in_degrees():
    t = angles(32)
    return table(np.degrees(t), np.degrees(t), cylinders.far_field(2, RODS, t, t))


LOSSLESS = [(0.3 + 0.1j, 0.35, 4), (-0.3 - 0.3j, 0.2, 2)]


@pytest.mark.parametrize("make,settings,cause", [
    (lambda: far_field_table(noise=0.01, change=np.conj), {}, "other time convention"),
    (in_degrees, {}, "degrees"),
    (lambda: far_field_table(rods=LOSSLESS, noise=1e-3), {"Medium/Wavenumber": 2.5}, "k = 2"),
    (lambda: far_field_table(rods=LOSSLESS), {"Medium/Wavenumber": 1.6}, "k = 2"),
    (lambda: far_field_table(noise=0.01), {"Geometry/Disk/Radius": 0.4}, "outside the disk"),
    (lambda: far_field_table(change=lambda values: 20 * values), {}, "more energy")])
def test_data_that_contradict_the_set_up(programs, make, settings, cause):
    run = detect(programs, make(), settings, status=3)
    assert cause in run.stderr.replace("k = 1.99", "k = 2") and not run.results["complete"]


def test_files_as_spreadsheets_save_them(programs):
    text = far_field_table(count=12, noise=1e-3)
    rows = [line.split(",") for line in text.splitlines()]
    german = "sep=;\r\n" + text.replace(",", ";").replace(".", ",").replace("\n", ";;\r\n") + ";;;\r\n"
    quoted = "\n".join(",".join(f'"{field}"' for field in row[::-1]) for row in rows).upper()
    expected = detect(programs, text).values
    in_utf_16 = text.replace(",", "\t").encode("utf-16")
    for variant in german.encode("utf-8-sig"), in_utf_16, "#a note\n" + quoted, "# " + text:
        assert detect(programs, variant).values == pytest.approx(expected, abs=1e-12)


def test_a_title_degrees_and_further_columns(programs):
    t = angles(12)
    values = cylinders.far_field(2, RODS, t, t)
    header, *rows = table(np.degrees(t), np.degrees(t), values).replace(",", ";").splitlines()
    text = "\n".join(['Sample 7, "re" run', "of 3 May", header + ";k;remark;remark", "[deg];°;1;1;1/m",
                      *(row + ';2;"see ""A"",\nand page 3"' for row in rows)])
    run = detect(programs, text, {"Search/Count": 3})
    assert run.values == pytest.approx(detect(programs, table(t, t, values), {"Search/Count": 3}).values, abs=1e-9)
    assert "title in lines 1 to 2; the units in line 4; the columns 'remark', 'remark'; but" in run.stderr


@pytest.mark.parametrize("text,cause", [
    ("incident_angle,observed_angle,re,im\n0,0,1,0\n\n0,1,#N/A,0\n", "data.csv:4: 're' is '#N/A'"),
    ("incident_angle,observed_angle,re,im\n0,0,1,0\n#DIV/0!,1,1,0\n", "data.csv:3: 'incident_angle' is '#DIV/0!'"),
    ("incident_angle,observed_angle,re,im\n0,0,1\n", "data.csv:2: 'im' is missing"),
    ("incident_angle,observed_angle,re,im\n0,0,1,5,2,5\n", "data.csv:2: the row has 6 fields"),
    ("incident_angle,observed_angle,re,im,f\n0,0,1,1,1\n0,1,1,1,2\n", "data.csv:3: the column 'f' changes here"),
    ("incident_angle,observed_angle,re,im,k\n0,0,1,1,1\n0,1,1,1,0\n", "data.csv:3: the wavenumber 'k' must be"),
    ("incident_angle,observed_angle,re,im,k\nrad,rad,,,GHz\n0,0,1,1,1\n", "data.csv:2: 'k' is a frequency"),
    ("source_x,source_y,receiver_x,receiver_y,total_re,total_im\n2,0,3,0,1,1\n", "'incident_re' is missing"),
    ("incident_angle,observed_angle,re,im\nrad,rad,dB,dB\n0,0,1,1\n", "data.csv:2: 're' is in decibels"),
    ("incident_angle,observed_angle,re,im\ngon,rad,,\n0,0,1,1\n", "data.csv:2: 'gon' is no unit of an angle"),
    ("source_x,source_y,receiver_x,receiver_y,re,im\nm,m,mm,mm,,\n2,0,2,0,1,1\n", "data.csv:2: 'source_x' and"),
    ("incident_angle,observed_angle,re,im\n0,0,1,0\nrad,rad,-,-\n0,1,1,0\n", "data.csv:3: 'incident_angle' is 'rad'"),
    ('incident_angle,observed_angle,re,im,note\n0,0,1,0,"\n0,1,1,0,"\n', "data.csv:2: a quotation mark is not closed"),
    ('incident_angle,observed_angle,re,im,note\n0,0,1,0,"a\nb"\n0,1,x,0\n', "data.csv:4: 're' is 'x'"),
    ("incident_angle,observed_angle,re,im,re\n0,0,1,0,2\n", "data.csv:1: the column 're' stands twice"),
    ("0,0,1,1\n", "data.csv:1: the header is missing"), ("", "no rows"),
    ("source_x,source_y,receiver_x,receiver_y,re,im\n2,0,0.5,0,1,1\n", "data.csv:2: the receiver lies 0.5")])
def test_a_bad_row_is_named(programs, text, cause):
    assert cause in detect(programs, text, status=2).stderr
