import json
import shutil
import subprocess

import numpy as np
import pytest
from scipy.special import jv, jvp, yv, yvp

import cylinders
from data_files import noisy, table
from harness import BUILD, PRM, bessel_branch, mesh, reference
from problems import disk_values
from steklov_plot.figures import FIGURES
from steklov_plot.folder import Folder

ROD = {"Medium/Wavenumber": 2, "Medium/Refractive index": 1, "Medium/Materials": "rod: a"}


def recover(programs, values, constants, settings, **keywords):
    text = values if isinstance(values, str) else "".join(f"{z.real},{z.imag}\n" for z in map(complex, values))
    return programs.steklov({
        "Constants": ", ".join(f"{name} = {value}" for name, value in constants.items()),
        "Recovery/Unknowns": ", ".join(constants), "Recovery/Eigenvalues file": programs.write("values.csv", text),
        **settings}, **keywords)


def found(run, field="value"):
    return {name: record[field] for name, record in run.results["recovery"]["unknowns"].items()}


def test_a_complex_index_on_the_l_shape_from_a_partial_unordered_list(programs):
    run = recover(programs, reference("L-shape", 4 + 4j)[[4, 0, 2]], {"a": 2, "b": 8},
                  {"Geometry/Model": "L-shape", "Medium/Refractive index": "a + b*i", "Recovery/Starts": 2})
    assert found(run) == pytest.approx({"a": 4, "b": 4}, abs=1e-6)
    assert run.results["recovery"]["converged"] and run.results["recovery"]["misfit"] < 1e-8


def coated_disk(m, core, coating):
    u, w = np.sqrt(core), np.sqrt(coating)
    slope = u * jvp(m, u / 2) / jv(m, u / 2)
    weight = -(w * jvp(m, w / 2) - slope * jv(m, w / 2)) / (w * yvp(m, w / 2) - slope * yv(m, w / 2))
    return -w * (jvp(m, w) + weight * yvp(m, w)) / (jv(m, w) + weight * yv(m, w))


@pytest.mark.slow
def test_core_and_coating_across_a_pole(programs):
    # The first Dirichlet resonance lies between the guess and the answer.
    run = recover(programs, [coated_disk(m, 9, 4) for m in (0, 1, 1, 2, 2)], {"core": 4.5, "coat": 2},
                  {"Geometry/Disk/Core radius": 0.5, "Medium/Materials": "core: core | coating: coat"})
    assert found(run) == pytest.approx({"core": 9, "coat": 4}, abs=1e-6)


def test_an_inclusion_and_its_undetermined_rotation(programs):
    run = recover(programs, cylinders.eigenvalues(2, [(0.4j, 0.25, 4)])[:6], {"r": 0.125, "a": 8, "phi": 0.5},
                  {**ROD, "Geometry/Inclusions": "rod: circle(0.4*cos(phi), 0.4*sin(phi), r)", "Recovery/Starts": 2,
                   "Recovery/Bounds": "r: 0.05, 0.5 | a: 1, 10"})
    assert [found(run)[name] for name in ("r", "a")] == pytest.approx([0.25, 4], abs=1e-6)
    assert found(run, "determined") == {"r": True, "a": True, "phi": False} and "'phi' is undetermined" in run.stderr


def test_two_answers_that_fit_alike(programs):
    run = recover(programs, disk_values(1, 3)[:3], {"c": 1}, {"Medium/Refractive index": "2 + (c - 2)^2",
                                                              "Recovery/Bounds": "c: 0, 4", "Constants/c": 0.5})
    other, = run.results["recovery"]["alternatives"]
    assert sorted([found(run)["c"], other["unknowns"]["c"]["value"]]) == pytest.approx([1, 3], abs=1e-6)
    assert "fits alike" in run.stderr


def test_weights_and_standard_errors(programs):
    # One value is far off, and says so.
    orders, errors, stated = np.arange(3), np.array([0, 0.05, 0]), np.array([1e-3, 0.1, 1e-3])
    rows = [f"{bessel_branch(m, 3).real + error};0;{u}" for m, error, u in zip(orders, errors, stated)]
    run = recover(programs, "\n".join(["Re;Im;Uncertainty", *rows]), {"a": 2},
                  {"Medium/Refractive index": "a", **mesh(6, 1), "Recovery/Starts": 1})
    slopes = np.array([(bessel_branch(m, 3.0001) - bessel_branch(m, 2.9999)).real / 2e-4 for m in orders])
    assert found(run)["a"] == pytest.approx(3, abs=1e-5)
    assert found(run, "standard_error")["a"] == pytest.approx(1 / np.linalg.norm(slopes / stated), rel=0.02)


def test_a_fit_that_fails_has_status_3(programs):
    run = recover(programs, disk_values(1, 4 + 4j)[:5], {"a": 2},
                  {"Medium/Refractive index": "a", "Recovery/Starts": 2}, status=3)
    assert not run.results["recovery"]["converged"] and "fit has failed" in run.stderr


def test_an_answer_on_its_bound_from_a_classical_eigenvalues_csv(programs):
    settings = {"Equation/Model": "elasticity", "Search/Sign": "classical", **mesh(4, 0)}
    made = programs.steklov({**settings, "Medium/Refractive index": 2, "Search/Count": 6, "Output/Derivatives": "true",
                             "Equation/Elasticity/Shear modulus": 1.5})
    run = recover(programs, (made.folder / "eigenvalues.csv").read_text(), {"mu": 3, "b": 1},
                  {**settings, "Medium/Refractive index": "2 + b*i", "Equation/Elasticity/Shear modulus": "mu",
                   "Recovery/Bounds": "b: 0, 2", "Recovery/Starts": 2})
    assert found(run) == pytest.approx({"mu": 1.5, "b": 0}, abs=1e-6) and "'b' lies on a bound" in run.stderr


def test_the_walk_through_of_the_manual(tmp_path):
    shutil.copytree(PRM, tmp_path / "prm")
    for step in "simulate", "detect", "recover", "detect-and-fit":
        subprocess.run([BUILD / "steklov", f"prm/{step}.prm", "--set", "Recovery/Starts=1"], cwd=tmp_path, check=True)
    rod = [(0.3 + 0.1j, 0.4, 4 + 1j)]
    data = np.loadtxt(tmp_path / "output/simulate/far-field.csv", delimiter=",", skiprows=1)
    exact = np.diagonal(cylinders.far_field(2, rod, data[:, 0], data[:, 1]))
    assert 0.005 < np.linalg.norm(data[:, 2:] @ [1, 1j] - exact) / np.linalg.norm(exact) < 0.015
    detected = json.loads((tmp_path / "output/detect/results.json").read_text())["eigenvalues"]
    values = np.array(cylinders.eigenvalues(2, rod))
    assert len(detected) >= 4
    for row in detected:
        assert min(abs(values - complex(row["re"], row["im"]))) < 3 * row["uncertainty"]
    for step in "recover", "detect-and-fit":
        recovery = json.loads((tmp_path / f"output/{step}/results.json").read_text())["recovery"]
        for name, value in {"a": 4, "b": 1, "r": 0.4, "d": abs(0.3 + 0.1j)}.items():
            unknown = recovery["unknowns"][name]
            assert abs(unknown["value"] - value) < 3 * unknown["standard_error"] < 0.3 * value
    assert recovery["turn"] == pytest.approx(np.angle(0.3 + 0.1j), abs=0.01)


def test_two_files_for_one_fit_are_refused_at_the_needless_one(programs):
    data = programs.write("data.csv", "")
    assert "Recovery/Eigenvalues file: with Detection/Data file" in programs.refusal(
        {"Detection/Data file": data, "Recovery/Eigenvalues file": data}, PRM / "recover.prm")


def test_detection_and_recovery_in_one_run_with_a_report(programs):
    t = np.linspace(0, 6, 20)
    data = programs.write("data.csv", table(t, t, noisy(cylinders.far_field(2, [(0.3j, 0.3, 3)], t, t), 0.01, 0)))
    run = programs.steklov({**ROD, "Constants": "a = 2", "Geometry/Inclusions": "rod: circle(0.3, 0, 0.3)",
                            "Detection/Data file": data, "Recovery/Unknowns": "a", "Recovery/Starts": 1})
    assert abs(found(run)["a"] - 3) < 3 * found(run, "standard_error")["a"] < 0.05
    subprocess.run([BUILD / "steklov-plot", "--format", "png", run.folder], check=True)
    page = (run.folder / "report.html").read_text()
    assert all(f"<h2>{title}</h2>" in page for title in ("Data", "Spectrum", "Medium", "Recovered constants"))
    # The rod is drawn where it stands, not where the model has it.
    field = FIGURES["medium"].draw(Folder(run.folder)).axes[0].collections[0]
    corners = np.array([path.vertices[:3] for path in field.get_paths()]).reshape(-1, 2)
    densest = corners[field.get_array()[field._triangulation.triangles].ravel() > 2]
    assert (densest.min(axis=0) + densest.max(axis=0)) / 2 == pytest.approx([0, 0.3], abs=0.02)


@pytest.mark.parametrize("values,settings,cause", [
    ("1,0\n2,x\n", {}, "values.csv:2: field 2 is 'x'"), ("re,im,uncertainty\n1,0,0\n", {}, "values.csv:2"),
    ("re,im,uncertanty\n1,0,0\n", {}, "did you mean 'uncertainty'"),
    ("1,0\n", {"Recovery/Unknowns": "b"}, "not among"),
    ("1,0\n", {"Recovery/Bounds": "a: 3, 4"}, "outside its bounds"),
    ("1,0\n", {"Medium/Refractive index": "x < a ? 1 : 2"}, "moves a jump"),
    ("1,0\n", {"Geometry/Disk/Core radius": "a"}, "smaller than the radius")])
def test_refusals(programs, values, settings, cause):
    run = recover(programs, values, {"a": 2}, {"Medium/Refractive index": "a", **settings}, status=2)
    assert cause in run.stderr
