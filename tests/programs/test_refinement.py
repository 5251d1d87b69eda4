import signal
import subprocess

import meshio
import numpy as np
import pytest

from harness import PRM, Run, disk_spectrum, errors, inside, medium, mesh, reference, region, values_of

SECOND = {"Geometry/Model": "L-shape", **medium(4), **region(0.5, 1.5)}


def refine(strategy, **settings):
    return {"Refinement/Strategy": strategy, **{f"Refinement/{key.replace('_', ' ')}": value
                                                for key, value in settings.items()}}


def estimates(record):
    return np.array([e["error_estimate"] for e in record["eigenvalues"]])


@pytest.mark.parametrize("n", [4, 4 + 4j])
def test_nine_digits_on_the_l_shape(programs, n):
    run = programs.steklov({**medium(n), **region(-2.6, 3, 0, 3.5)}, prm=PRM / "l-shape-hp.prm")
    assert run.results["goal_reached"] and run.results["dofs"] <= 60000
    assert errors(run.values, reference("L-shape", n)).max() < 1e-9
    assert len({tuple(e["branches"][0] for e in cycle["eigenvalues"]) for cycle in run.results["cycles"]}) == 1


@pytest.mark.parametrize("tolerance", [1e-3, 1e-5, 1e-7, 1e-9])
@pytest.mark.parametrize("n", [4, 4 + 4j])
@pytest.mark.parametrize("domain", ["disk", "square", "L-shape"])
@pytest.mark.slow
def test_estimates_are_honest(programs, domain, n, tolerance):
    expected = reference(domain, n)
    run = programs.steklov({"Geometry/Model": domain, **medium(n), **mesh(2, 1), "Search/Count": len(expected),
                            **refine("hp", Tolerance=tolerance, Steps="marked")})
    error = errors(run.values, expected).max()
    assert error <= tolerance
    assert 1 <= estimates(run.results).max() / error <= 10


def observed_order(run, exact):
    cycles = run.results["cycles"][-5:]
    sizes = [cycle["dofs"] for cycle in cycles]
    return -np.polyfit(np.log(sizes), np.log([abs(values_of(cycle)[0] - exact) for cycle in cycles]), 1)[0]


@pytest.mark.parametrize("degree,cycles", [(1, 8), (2, 15), (3, 19)])
def test_adaptivity_restores_the_order(programs, degree, cycles):
    run = programs.steklov({**SECOND, **mesh(degree, 1), **refine("adaptive", Cycles=cycles)})
    assert observed_order(run, reference("L-shape", 4)[1]) > degree - 0.1


@pytest.mark.parametrize("choices,cycles", [
    ({"Estimator": "residual"}, 12), ({"Estimator": "kelly"}, 12), ({"Marking": "fixed fraction"}, 8)])
def test_other_plugins_beat_uniform_refinement_too(programs, choices, cycles):
    run = programs.steklov({**SECOND, **mesh(2, 1), **refine("adaptive", Cycles=cycles, **choices)})
    assert observed_order(run, reference("L-shape", 4)[1]) > 1.3
    assert run.results["eigenvalues"][0]["order"] > 1


def test_hp_by_corners_with_the_residual_estimator(programs):
    run = programs.steklov({**SECOND, **mesh(2, 0),
                            **refine("hp", Tolerance=1e-7, Choice_of_h_or_p="corners", Estimator="residual")})
    assert abs(run.values[0] - reference("L-shape", 4)[1]) < 1e-7 and run.results["max_degree"] > 3


def cell_field(path, name):
    grid = meshio.read(path)
    return np.concatenate([grid.point_data[name].ravel()[block.data[:, 0]] for block in grid.cells])


@pytest.mark.parametrize("estimator", ["dual weighted", "residual", "Kelly"])
def test_indicators_do_not_depend_on_the_basis_of_an_eigenspace(programs, estimator):
    settings = {**mesh(2, 1), **region(-0.2, 0, 1.3, 1.5), "Output/Cycle meshes": "true",
                **refine("none", Estimate="true", Estimator=estimator)}
    runs = [programs.steklov({**settings, "Search/Seed": seed}) for seed in (1, 2)]
    assert runs[0].multiplicities == [2]
    first, second = (cell_field(run.folder / "mesh-00.vtu", "indicator") for run in runs)
    assert first.min() > 0 and first == pytest.approx(second, rel=1e-4)


def test_the_geometry_error_counts(programs):
    # With small k the first eigenfunction is nearly constant: its error is the polygon's lack of area.
    run = programs.steklov({**mesh(1, 2), **medium(4, 0.02), "Search/Count": 1, **refine("none", Estimate="true")})
    error = abs(run.values[0] - disk_spectrum(4, 0.02)[0])
    assert 1 <= estimates(run.results)[0] / error <= 10
    assert 0.3 < run.results["indicator_sum"] / error < 10


@pytest.mark.parametrize("box", [(-2.51, -2.5, 0.5, 0.6), (-21.5, -19.5, 0, 1)], ids=["outside", "unresolved"])
def test_what_the_first_mesh_misses_is_found(programs, box):
    settings = {**mesh(1, 1), **region(*box)}
    assert programs.steklov(settings).results["eigenvalues"] == []
    run = programs.steklov({**settings, **refine("hp", Tolerance=1e-4)})
    assert errors(run.values, inside(disk_spectrum(4 + 4j), *box)).max() < 1e-4


def test_an_eigenvalue_that_belongs_outside_leaves(programs):
    settings = {**mesh(1, 2), **region(-3, -2.52, 0, 1)}
    assert len(programs.steklov(settings).values) == 2
    assert programs.steklov({**settings, **refine("adaptive", Tolerance=1e-3)}).results["eigenvalues"] == []


def test_a_coarse_mesh_gets_a_warning(programs):
    assert "too coarse" in programs.steklov({**mesh(1, 1), **region(-21.5, -19.5, 0, 1)}).stderr


@pytest.mark.parametrize("limit,cause", [({"Cycles": 2, "Steps": "marked"}, "2 cycles"),
                                         ({"Maximum_unknowns": 1200, "Steps": "marked"}, "1200 unknowns"),
                                         ({"Maximum_unknowns": 1200}, "1200 unknowns"),
                                         ({"Strategy": "none"}, "Strategy is none")])
def test_a_limit_ends_the_run_with_its_best_results(programs, limit, cause):
    run = programs.steklov(refine("hp", Tolerance=1e-9, **limit), prm=PRM / "l-shape-hp.prm", status=3)
    assert cause in run.stderr and "not met" in run.stderr
    assert run.results["goal_reached"] is False and run.results["dofs"] <= 1200
    assert errors(run.values, reference("L-shape", 4 + 4j)).max() < estimates(run.results).max()


def test_an_interrupt_keeps_the_last_finished_cycle(programs):
    folder = programs.folder / "interrupted"
    command = programs.command("steklov", [PRM / "l-shape-hp.prm"],
                               {**refine("hp", Tolerance=1e-14, Steps="marked"), **mesh(4, 2)}, folder)
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        next(line for line in process.stdout if line.startswith("Cycle 2"))
        process.send_signal(signal.SIGINT)
        assert "interrupted" in process.communicate()[1] and process.returncode == 3
    run = Run(process, folder)
    assert 3 <= len(run.results["cycles"]) < 40 and len(run.values) == 8
    assert len(meshio.read(folder / "eigenfunctions.vtu").points) > 0


@pytest.mark.parametrize("vertices", ["-0.9,-1.1; 0.1,-1.1; 0.1,-0.1; 1.1,-0.1; 1.1,0.9; -0.9,0.9",
                                      "-0.9,0.9; 1.1,0.9; 1.1,-0.1; 0.1,-0.1; 0.1,-1.1; -0.9,-1.1; -0.9,0.9"])
def test_the_l_shape_as_a_polygon(programs, vertices):
    run = programs.steklov({"Geometry/Model": "polygon", "Geometry/Polygon/Vertices": vertices, **mesh(4, 0),
                            "Refinement/Tolerance": 1e-6}, prm=PRM / "l-shape-hp.prm")
    assert errors(run.values, reference("L-shape", 4 + 4j)).max() < 1e-6


@pytest.mark.parametrize("vertices,edges", [("0,0; 1,1; 1,0; 0,1", (1, 3)), ("0,0; 2,0; 1,0; 0,1", (1, 2)),
                                            ("0,0; 2,0; 2,2; 1,0; 0,2", (1, 3))])
def test_a_polygon_that_is_not_simple(programs, vertices, edges):
    message = programs.refusal({"Geometry/Model": "polygon", "Geometry/Polygon/Vertices": vertices})
    assert all(f"edge {edge}, from" in message for edge in edges)


def test_the_slit_square_has_the_singularity_of_a_crack(programs):
    settings = {"Geometry/Model": "slit square", **medium(0, 0), **region(-0.6, -0.1)}
    run = programs.steklov({**settings, **refine("hp", Tolerance=1e-7)})
    uniform = [abs(programs.steklov({**settings, **mesh(3, level)}).values[0] - run.values[0]) for level in (3, 4)]
    assert np.log2(uniform[0] / uniform[1]) == pytest.approx(1, abs=0.03)
