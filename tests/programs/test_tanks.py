"""Sloshing: frequencies, masses and the heights of their forces."""
import csv

import numpy as np
import pytest
from scipy.special import jnp_zeros

from harness import PRM, derivatives_by, first, polygon, python, slope_of
from round_domains import HALF_DISK

CYLINDER = {**polygon("0,0; 1.5,0; 1.5,3; 0,3"), "Geometry/Revolved": "true"}
FIELDS = "frequency", "mass_fraction", "wall_force_height", "force_height"


def modes_of(q, depth, share):
    """Of a tank with upright walls, in which the potential goes like cosh qz."""
    sigma, arm = q * np.tanh(q * depth), q * np.sinh(q * depth)
    return [np.sqrt(9.81 * sigma) / (2 * np.pi), share * sigma / depth, depth - (np.cosh(q * depth) - 1) / arm,
            depth - (np.cosh(q * depth) - 2) / arm]


def of_cylinder(radius, depth, number=0):
    xi = jnp_zeros(1, 3)[number]
    return modes_of(xi / radius, depth, 2 * radius ** 2 / (xi ** 2 * (xi ** 2 - 1)))


def pushed(record):
    return [row for row in record["eigenvalues"] if row["mass_fraction"] > 1e-5]


def test_an_upright_cylinder(programs):
    run = programs.steklov({**CYLINDER, "Tank/Fill level": 1.2, **first(16, 1e-8)})
    assert len(pushed(run.results)) == 2 and run.results["liquid_mass"] == pytest.approx(1000 * np.pi * 2.25 * 1.2)
    for number, row in enumerate(pushed(run.results)):
        assert [row[key] for key in FIELDS] == pytest.approx(of_cylinder(1.5, 1.2, number), abs=1e-8)
        assert row["mass"] == pytest.approx(row["mass_fraction"] * run.results["liquid_mass"])
    assert run.results["eigenvalues"][0]["frequency"] == 0 and "frequency, Hz" in run.stdout


@pytest.mark.parametrize("level", [0.6, 1])
def test_a_rectangular_channel_up_to_its_brim(programs, level):
    run = programs.steklov({"Geometry/Model": "rectangle", "Tank/Fill level": level, **first(4, 1e-8)})
    for m, row in zip((1, 3), pushed(run.results), strict=True):
        assert [row[key] for key in FIELDS] == pytest.approx(modes_of(m * np.pi / 2, level, 32 / (m * np.pi) ** 4),
                                                             abs=1e-8)


def test_a_cylinder_from_a_model(programs):
    script = programs.write("tank.geo", 'SetFactory("OpenCASCADE"); Cylinder(1) = {4, 1, 0, 0, 0, 3, 1.5};\n'
                            'Physical Volume("all") = {1}; Physical Surface("lid") = {2};\n')
    model = {"Dimension": 3, "Geometry/Model": "mesh file", "Geometry/Mesh file/File name": script}
    rows = pushed(programs.steklov({**model, "Tank/Fill level": 1.2, **first(3, 1e-4)}).results)
    together = {**rows[0], "mass_fraction": sum(row["mass_fraction"] for row in rows)}
    assert [together[key] for key in FIELDS] == pytest.approx(of_cylinder(1.5, 1.2), abs=1e-4)
    assert "lies outside the tank, which reaches from about z = 0 to 3" in programs.refusal(
        {**model, "Tank/Fill level": 3.5})


@pytest.mark.parametrize("shape, sigma", [(HALF_DISK, 1.5601572), ({}, 1.3557269)], ids=["sphere", "channel"])
def test_half_full_and_round(programs, shape, sigma):
    """All pressures point at the centre."""
    row = pushed(programs.steklov({**shape, "Tank/Fill level": 0, **first(3, 1e-8)}).results)[0]
    assert row["re"] == pytest.approx(-sigma, abs=1e-7) and row["force_height"] == pytest.approx(0, abs=1e-8)


def test_separate_pools(programs):
    """Above the ridge they join."""
    twin = polygon("0,0; 1,0; 1,1; 1.5,1; 1.5,0.2; 3.5,0.2; 3.5,2; 0,2")
    run = programs.steklov({**twin, "Tank/Fill level": 0.7, **first(5, 1e-8)})
    waves = np.pi * np.array([0, 0, 0.5, 1, 1])
    assert -run.values == pytest.approx(waves * np.tanh(waves * [0, 0, 0.5, 0.5, 0.7]), abs=1e-8)
    assert programs.steklov({**twin, "Tank/Fill level": 1.2, **first(2, 1e-4)}).multiplicities == [1, 1]


def test_a_ring_baffle(programs):
    """A baffle lowers the frequency, and a dry one does nothing. One through the surface makes two pools."""
    baffled, finer = (programs.steklov({"Refinement/Tolerance": tolerance}, prm=PRM / "tank.prm")
                      for tolerance in (1e-8, 1e-10))
    assert baffled.values == pytest.approx(finer.values, abs=1e-8)
    bare, dry = (programs.steklov({"Geometry/Slits": slits}, prm=PRM / "tank.prm")
                 for slits in ("", "high: line(0.5, 2, 1, 2)"))
    assert dry.values == pytest.approx(bare.values, abs=1e-8) and baffled.values[0].real < 0.97 * bare.values[0].real
    parted = programs.steklov({**CYLINDER, "Geometry/Slits": "tube: line(1, 0, 1, 2)", "Tank/Fill level": 1.2,
                               **first(8, 1e-8)})
    assert parted.multiplicities[0] == 2
    assert min(abs(row["frequency"] - of_cylinder(1, 1.2)[0]) for row in pushed(parted.results)) < 1e-8


def test_a_sweep_of_the_level(programs):
    run = programs.steklov({**CYLINDER, "Sweep/Parameter": "Tank/Fill level", "Sweep/Range": "0.5, 2.5",
                            "Sweep/Steps": 3,
                            "Search/Azimuthal orders": 1, **first(2, 1e-8)})
    rows = [row for row in csv.DictReader((run.folder / "sweep.csv").open()) if row["branch"] == "1"]
    assert len(rows) == 3
    for row in rows:
        assert [float(row[key]) for key in FIELDS] == pytest.approx(of_cylinder(1.5, float(row["Tank/Fill level"])))


def test_the_derivative_by_the_level(programs):
    run = programs.steklov({"Geometry/Model": "rectangle", "Constants": "h = 0.6", "Tank/Fill level": "h",
                            **first(2, 1e-9), "Output/Derivatives": "true"})
    assert derivatives_by(run, "h")[1] == pytest.approx(slope_of(lambda h: -np.pi / 2 * np.tanh(np.pi * h / 2), 0.6))


def test_its_parameters_repeat_the_run(programs):
    run = programs.steklov({"Tank/Fill level": 0.3, "Tank/Gravity": 1.62})
    again = programs.steklov(prm=run.folder / "parameters.prm")
    assert len(run.values) == 10 and again.results["eigenvalues"] == run.results["eigenvalues"]


def test_a_sweep_of_the_level_alone_makes_a_tank(programs):
    run = programs.steklov({"Geometry/Model": "rectangle", "Sweep/Parameter": "tank / fill level", "Tank/Gravity": 1.62,
                            "Sweep/Values": "0.5, 1", "Search/Count": 2})
    assert "k = 0, so n has no effect" in run.stdout and run.results["problem"]["wavenumber"] == 0
    again = programs.steklov(prm=run.folder / "parameters.prm")
    assert again.results["sweep"]["points"][1]["eigenvalues"][1]["frequency"] == pytest.approx(
        np.sqrt(1.62 * np.pi / 2 * np.tanh(np.pi / 2)) / (2 * np.pi))


def test_python():
    python("""if True:
        import sys, numpy as np, steklov
        tank = steklov.solve(sys.argv[1], {"Refinement/Tolerance": 1e-4})
        assert np.allclose(tank.frequencies, np.sqrt(9.81 * tank.eigenvalues.real) / (2 * np.pi)) and "Hz" in repr(tank)
        """, PRM / "tank.prm")


@pytest.mark.parametrize("settings, words", [
    ({"Tank/Fill level": 1.5}, "no free surface in the tank, which reaches from about y = -1 to 1"),
    ({"Tank/Fill level": -1}, "no free surface"), ({"Tank/Fill level": "0,5"}, "decimal comma"),
    ({"Medium/Wavenumber": 2}, "in a tank it is 0"), ({"Boundary/Neumann": "circle"}, "is a wall"),
    ({"Geometry/Slits": "deck: line(-0.8, -0.6, 0.8, -0.6)"}, "is full and closed"),
    ({"Geometry/Inclusions": "q: circle(0, -0.5, 0.2)", "Medium/Material coefficients": "q: 5"}, "one liquid"),
    ({"Source/Neumann data": "x"}, "not solved in a tank"), ({"Tank/Gravity": 0}, "above 0"),
    ({"Tank/Fill level": "", "Tank/Density": 800}, "needs Tank/Fill level"),
    ({"Equation/Model": "elasticity"}, "for the Helmholtz equation")])
def test_refusals(programs, settings, words):
    assert words in programs.refusal({"Tank/Fill level": 0, **settings})
