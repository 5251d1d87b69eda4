"""What the releases b70dfa1, 4634c59 and 6bc54bd have stored, with relative paths in place of their absolute ones."""
import json
import re
import shutil
import subprocess

import numpy as np
import pytest

import steklov
from harness import BUILD, ROOT, errors, values_of

RELEASES = ROOT / "tests/data/releases"
FOLDERS = sorted(folder.name for folder in RELEASES.iterdir())


def test_each_release_has_its_samples():
    assert {name.split("-")[0] for name in FOLDERS} == {"b70dfa1", "4634c59", "6bc54bd"}


@pytest.mark.parametrize("name", FOLDERS)
def test_stored_results_open_whole(tmp_path, name):
    folder = shutil.copytree(RELEASES / name, tmp_path / name)
    stored = json.loads((folder / "results.json").read_text())
    assert steklov.load(folder).record == stored
    subprocess.run([BUILD / "steklov-plot", folder], check=True)
    assert f"{stored['dofs']} unknowns" in (folder / "report.html").read_text()


@pytest.mark.parametrize("name", FOLDERS)
def test_stored_parameters_repeat_their_run(programs, name):
    stored = json.loads((RELEASES / name / "results.json").read_text())
    run = programs.steklov(prm=RELEASES / name / "parameters.prm")
    again = programs.steklov(prm=run.folder / "parameters.prm")
    assert run.stderr == "" and again.results["plan"] == run.results["plan"]
    if name.endswith("simulation"):
        data = [np.loadtxt(folder / "far-field.csv", delimiter=",", skiprows=1)
                for folder in (RELEASES / name, run.folder)]
        assert run.results["goal_reached"] and np.abs(data[0] - data[1]).max() < 1e-11
    elif name.endswith("tolerance"):
        assert run.results["goal_reached"] and errors(run.values, values_of(stored)).max() < 1e-3
        assert run.results["plan"]["steps"] == ("marked" if name.startswith("b70dfa1") else "predicted")
    elif name.endswith("solid"):  # a closed surface is triangulated anew
        assert run.results["plan"]["cells"] == "cubes" and errors(run.values, values_of(stored)).max() < 1e-3
    else:
        assert run.results["dofs"] == stored["dofs"] and errors(run.values, values_of(stored)).max() < 1e-7


def test_a_stored_sweep_of_the_fill_level_has_a_wavenumber_that_it_did_not_use(programs):
    stored = (RELEASES / "6bc54bd-empty/parameters.prm").read_text()
    swept = re.sub(r"(set Parameter *=).*", r"\1 Tank/Fill level", stored)
    run = programs.steklov({"Sweep/Values": "0, 0.3"}, prm=programs.write("level.prm", swept))
    assert run.results["problem"]["wavenumber"] == 0 and len(run.results["sweep"]["points"]) == 2


def test_a_run_takes_over_a_folder_of_release_0_1(programs):
    folder = shutil.copytree(RELEASES / "6bc54bd-empty", programs.folder / "old", copy_function=shutil.copy)
    run = programs.steklov(output=folder)
    assert run.stderr == "" and "Written by" in (folder / "parameters.prm").read_text()
