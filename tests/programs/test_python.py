"""import steklov"""
import json
import os
import re
import signal
import subprocess
import threading
import time

import meshio
import numpy as np
import pytest
import scipy.linalg
import scipy.sparse
from scipy.special import jv

import steklov
from harness import BUILD, PRM, ROOT, bessel_branch, disk_spectrum, errors, inside, mesh, reference

pytestmark = pytest.mark.filterwarnings("error::steklov.SteklovWarning")
SLOW = {"Sweep/Parameter": "Medium/Wavenumber", "Sweep/Steps": 5000, **mesh(6, 3)}


def first(values, count):
    return values[np.argsort(-values.real, kind="stable")][:count]


def square_grid(cells_a_side):
    """Of the built-in square, whose side is √2."""
    x = np.linspace(0, np.sqrt(2), cells_a_side + 1)
    corner = np.arange(len(x) ** 2).reshape(len(x), -1)[:-1, :-1].ravel()
    return np.stack(np.meshgrid(x, x), -1).reshape(-1, 2), corner[:, None] + [0, 1, len(x) + 1, len(x)]


def test_a_file_and_settings_write_and_print_nothing(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    result = steklov.solve(PRM / "disk.prm", {"Medium/Refractive index": 3 + 1j, "Search/Real range": (-3, 2.5),
                                              "Search/Imaginary range": np.array([0, 4]), "Output/Traces": True})
    assert errors(result.eigenvalues, inside(disk_spectrum(3 + 1j), -3, 2.5, 0, 4)).max() < 1e-8
    assert result.complete is True and result.errors.shape == result.eigenvalues.shape
    assert result.plot().axes and len(result.traces.points)
    assert not list(tmp_path.iterdir()) and capfd.readouterr() == ("", "")


@pytest.mark.parametrize("dimension", [2, 3])
def test_eigenfunctions_on_simplices(dimension):
    """For k = 0 the functions of the second eigenvalue of a ball are linear."""
    result = steklov.solve(settings={"Dimension": dimension, "Geometry/Model": "disk" if dimension == 2 else "ball",
                                     "Discretization/Cells": "simplices", **mesh(5, 0), "Medium/Wavenumber": 0,
                                     "Search/Count": 2})
    points = np.random.default_rng(0).uniform(-0.55, 0.55, (40, dimension))
    values = result.eigenfunctions(points)[:, 1:]
    assert abs(values).max() > 0.1 and values == pytest.approx(points @ np.linalg.pinv(points) @ values, abs=1e-4)


def test_a_tolerance():
    result = steklov.solve(settings={"Search/Count": 5, "Medium/Refractive index": np.complex64(4 - 0j),
                                     "Refinement/Tolerance": 1e-9})
    assert result.success and (errors(result.eigenvalues, first(disk_spectrum(4), 5)) <= result.errors).all()
    assert result.errors.max() < 1e-8
    assert result._repr_html_().count("<tr>") == 4 and "5.15184064" in repr(result)


@pytest.mark.parametrize("kind", ["arrays", "triangles", "meshio", "vertices"])
def test_a_square_from_arrays(kind):
    points, cells = square_grid(4)
    settings = {"Medium/Refractive index": 4 + 4j, "Search/Count": 4, **mesh(5, 0)}
    given = {"arrays": (points, cells), "triangles": (points, np.vstack([cells[:, :3], cells[:, [0, 2, 3]]])),
             "meshio": meshio.Mesh(np.pad(points, ((0, 0), (0, 1))), [("quad", cells)])}.get(kind)
    if kind == "vertices":
        settings |= {"Geometry/Model": "polygon", "Geometry/Polygon/Vertices": points[[0, 4, 24, 20]], **mesh(6, 2)}
    values = steklov.solve(settings=settings, mesh=given).eigenvalues
    assert errors(values, first(reference("square", 4 + 4j), 4)).max() < 1e-5


def test_materials_from_an_array():
    points, cells = square_grid(4)
    common = {"Search/Count": 4, **mesh(3, 0)}
    halves = steklov.solve(settings={**common, "Medium/Materials": {1: 2, 7: 3 + 1j}},
                           mesh=(points, cells, np.where(points[cells, 0].mean(axis=1) < 0.7, 1, 7)))
    function = steklov.solve(mesh=(points, cells), settings={
        **common, "Medium/Refractive index": lambda x, y: np.where(x < 0.5 ** 0.5, 2, 3 + 1j)})
    assert errors(halves.eigenvalues, function.eigenvalues).max() < 1e-9


@pytest.mark.parametrize("settings", [{"Refinement/Tolerance": 1e-8}, {"Dimension": 3, **mesh(3, 0)},
                                      {"Equation/Model": "elasticity", **mesh(1, 4)}])
def test_n_as_a_function_is_called_for_many_points(settings):
    sizes = []

    def index(x, y, z=0):
        sizes.append(x.size)
        return 3 + x * y + 1j * np.exp(-x * x - z * z)
    settings = {**settings, "Search/Count": 4, "Geometry/Model": "ball" if "Dimension" in settings else "disk"}
    found = steklov.solve(settings={**settings, "Medium/Refractive index": index})
    square = "x*x + z*z" if "Dimension" in settings else "x*x"
    formula = steklov.solve(settings={**settings, "Medium/Refractive index": f"3 + x*y + i*exp(-({square}))"})
    assert errors(found.eigenvalues, formula.eigenvalues).max() < 2e-8
    assert np.mean(sizes) > 20


def test_eigenfunctions_and_traces_are_bessel_functions(tmp_path):
    result = steklov.solve(settings={"Medium/Refractive index": 4, "Search/Count": 3, "Refinement/Tolerance": 1e-12})
    points = np.random.default_rng(1).uniform(-1, 1, (40, 25, 2))
    radii = np.linalg.norm(points, axis=2)
    expected = jv(0, 2 * radii) / jv(0, 2) / np.sqrt(2 * np.pi)
    result.save(tmp_path)
    for own in result, steklov.load(tmp_path):
        values = own.eigenfunctions[0](points)
        assert abs(abs(values) - expected)[radii < 1].max() < 1e-6 and np.isnan(values[radii > 1.02]).all()
        traces = own.traces
        assert traces.weights.sum() == pytest.approx(2 * np.pi)
        assert traces.weights @ abs(traces.values) ** 2 == pytest.approx(1)
        assert own.eigenfunctions(traces.points) == pytest.approx(traces.values, abs=1e-9)
        assert (own.eigenvalues == result.eigenvalues).all() and (own.errors == result.errors).all()
    subprocess.run([BUILD / "steklov-plot", tmp_path], check=True)


@pytest.mark.parametrize("settings", [{"Discretization/Cells": "triangles", **mesh(2, 2)},
                                      {"Equation/Model": "elasticity", **mesh(4, 1)},
                                      {"Dimension": 3, "Geometry/Model": "cube", **mesh(3, 1)}])
def test_the_programs_folder_loads(programs, settings):
    settings = {**settings, "Search/Count": 2, "Output/Traces": "true", "Output/Eigenfunctions": "true"}
    loaded, direct = steklov.load(programs.steklov(settings).folder), steklov.solve(settings=settings)
    assert errors(loaded.eigenvalues, direct.eigenvalues).max() < 1e-12
    for result in loaded, direct:
        assert result.eigenfunctions(result.traces.points) == pytest.approx(result.traces.values, abs=1e-4)


def test_a_folder_of_format_one_loads_and_saves(tmp_path):
    stored = json.loads((ROOT / "tests/data/format-1/results.json").read_text())
    steklov.load(ROOT / "tests/data/format-1").save(tmp_path)
    assert steklov.load(tmp_path).record["eigenvalues"] == stored["eigenvalues"]
    with pytest.raises(steklov.InputError, match="results.json: No such file"):
        steklov.load(tmp_path / "missing")


def test_derivatives_and_a_sweep():
    settings = {"Constants": {"r": 1.1}, "Geometry/Disk/Radius": "r", "Medium/Refractive index": 2, "Search/Count": 1,
                **mesh(6, 1)}
    result = steklov.solve(settings={**settings, "Output/Derivatives": True})
    for name, key, value in ("r", "radius", 1.1), ("k", "k", 1):
        ends = [bessel_branch(0, 2, **{"radius": 1.1, key: value + step}) for step in (1e-5, -1e-5)]
        assert result.derivatives[name] == pytest.approx([(ends[0] - ends[1]) / 2e-5], rel=1e-6)
    swept = steklov.solve(settings={**settings, "Sweep/Parameter": "r", "Sweep/Range": (0.8, 1.2), "Sweep/Steps": 3})
    radii, branches = swept.sweep
    assert branches[0] == pytest.approx(bessel_branch(0, 2, radius=radii), abs=1e-6) and swept.plot().axes


@pytest.mark.parametrize("arguments,cause", [
    ({"file": "missing.prm"}, "missing.prm"), ({"file": {"Dimension": 2}}, "settings="),
    ({"settings": {"Medium/Wavenumbr": 1}}, "Wavenumbr"), ({"settings": {3: 1}}, "not text"),
    ({"settings": {"Medium/Wavenumber": float("nan")}}, "Wavenumber"),
    ({"settings": {"Discretization/Degree": 2.5}}, "Degree"), ({"settings": {"Medium/Wavenumber": None}}, "NoneType"),
    ({"settings": {"Medium/Wavenumber": "1\udcff"}}, "Wavenumber"),
    ({"settings": {"Medium/Refractive index": lambda x, y: x[:2]}}, "shape of x"),
    ({"settings": {"Medium/Refractive index": lambda x, y: np.where(x > 0, 1, np.nan)}}, "finite"),
    ({"settings": {"Detection/Data file": np.ones((3, 3))}}, "incident_angle"),
    ({"mesh": (np.eye(3)[:, :2], [[0, 1, 7]])}, "the mesh"), ({"mesh": (np.eye(3)[:, :2], [[0, 1, -1]])}, "the mesh"),
    ({"mesh": (np.zeros((3, 2)), [[0, 1, 2]])}, "the mesh"), ({"mesh": "a.msh"}, "the mesh"),
    ({"mesh": ([[0, 0], [1, 0], [0, np.nan]], [[0, 1, 2]])}, "the mesh")])
def test_bad_input_raises(arguments, cause):
    with pytest.raises(ValueError, match=re.escape(cause)) as caught:
        steklov.solve(**arguments)
    assert caught.type is steklov.InputError


def test_an_error_in_the_function_passes_through():
    with pytest.raises(ZeroDivisionError):
        steklov.solve(settings={"Medium/Refractive index": lambda x, y: 1 / 0})


def test_a_missed_tolerance_warns():
    with pytest.warns(steklov.SteklovWarning) as caught:
        result = steklov.solve(settings={"Geometry/Model": "L-shape", "Search/Count": 4, "Refinement/Tolerance": 1e-9,
                                         "Refinement/Strategy": "global", "Refinement/Cycles": 1, **mesh(1, 1)})
    assert not result.success and "the tolerance 1e-09 is not met" in str(caught[0].message)


def test_other_threads_run_and_ctrl_c_stops_a_solve():
    """The signal comes from a thread of Python's, which can run only while the solve has released the lock."""
    def interrupt():
        time.sleep(0.5)
        os.kill(os.getpid(), signal.SIGINT)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt).start()
    with pytest.raises(KeyboardInterrupt):
        steklov.solve(settings=SLOW)
    signal.signal(signal.SIGINT, before)
    again = steklov.solve(settings={"Medium/Refractive index": 4, "Search/Count": 1, **mesh(5, 1)})
    assert again.eigenvalues == pytest.approx([bessel_branch(0, 4)])


@pytest.mark.parametrize("convert", [np.asfortranarray, np.ndarray.tolist, scipy.sparse.csr_matrix,
                                     scipy.sparse.coo_array])
def test_rim_against_lapack(convert):
    a, b = np.random.default_rng(2).normal(size=(2, 30, 30, 2)) @ [1, 1j]
    found = steklov.rim.solve(convert(a), convert(b.real), real=(-3, 1), imag=(0, 2))
    assert found.complete
    assert errors(found.eigenvalues, inside(scipy.linalg.eigvals(a, b.real), -3, 1, 0, 2)).max() < 1e-9
    assert abs(a @ found.eigenvectors - b.real @ found.eigenvectors * found.eigenvalues).max() < 1e-8


def test_rim_counts_multiplicities_and_may_find_nothing():
    a = np.diag([1, 2, 2, 5])
    assert steklov.rim.solve(a, real=(1.5, 3), imag=(0, 0)).eigenvalues == pytest.approx([2, 2])
    assert steklov.rim.solve(a, real=(7, 8), imag=(0, 1)).eigenvectors.shape == (4, 0)


@pytest.mark.parametrize("a,b,real", [(np.ones((2, 3)), None, (0, 1)), (np.eye(2), np.eye(3), (0, 1)),
                                      (np.eye(2) * np.nan, None, (0, 1)), (np.eye(2), None, (1, 0)),
                                      ("a", None, (0, 1)),
                                      (np.eye(2), None, (0, np.nan)), (np.eye(2), None, 1), (np.ones(3), None, (0, 1)),
                                      (np.zeros((0, 0)), None, (0, 1)), (np.zeros((2, 2)), np.zeros((2, 2)), (0, 1))])
def test_rim_refuses(a, b, real):
    with pytest.raises(steklov.InputError):
        steklov.rim.solve(a, b, real=real, imag=(0, 1))


def test_the_traces_of_a_revolved_domain_have_the_weights_of_the_solid():
    traces = steklov.solve(PRM / "tank.prm").traces
    assert traces.weights.sum() == pytest.approx(np.pi * traces.points[:, 0].max() ** 2, rel=0.02)
    assert traces.weights @ abs(traces.values[:, 0]) ** 2 == pytest.approx(1)
