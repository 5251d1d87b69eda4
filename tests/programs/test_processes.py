import xml.etree.ElementTree

import meshio
import numpy as np
import pytest
import scipy.io
from scipy.special import jn_zeros, jv

from harness import PRM, disk_spectrum, errors, medium, mesh, mpirun, reference, region, values_of
from problems import descending, elastic

ADAPTIVE = {"Refinement/Strategy": "adaptive", "Refinement/Cycles": 3}
TREE, DENSE = ({"Search/Pencil": pencil} for pencil in ("tree", "dense"))
DERIVATIVES = {"Output/Derivatives": "true"}
CUBE = {"Dimension": 3, "Geometry/Model": "cube", "Boundary/Dirichlet": "left"}
FIRST = reference("disk", 4 + 4j)[:3].tolist()
CASES = {
    "disk at a resonance": ({**mesh(8, 1), **medium(1, jn_zeros(1, 1)[0]), **region(-4, 3), **TREE}, None),
    "parts in two lumps": ({**mesh(4, 2), "Search/Count": 5, **TREE}, None),
    "ball": ({**mesh(2, 0), **TREE, "Search/Count": 4, "Refinement/Tolerance": 1e-3}, PRM / "ball.prm"),
    "adaptive": ({"Geometry/Model": "L-shape", **mesh(2, 1), **medium(4), "Boundary/Dirichlet": "5", **ADAPTIVE}, None),
    "adaptive 3D": ({**CUBE, **mesh(1, 2), **region(-1.5, 1, 0, 2), **ADAPTIVE, "Refinement/Cycles": 2,
                     "Refinement/Doerfler/Share": 0.4, **TREE}, None),
    "mesh file": ({**mesh(2, 0), "Search/Count": 3}, PRM / "perforated-plate.prm"),
    "elasticity": ({**elastic(2, 1 - 0.1j), **medium(2 + 1j, 1.5), **mesh(2, 1), "Geometry/Model": "L-shape",
                    **ADAPTIVE, "Boundary/Dirichlet": "5", "Search/Count": 4, **TREE, **DERIVATIVES}, None),
    "Maxwell": ({**CUBE, "Equation/Model": "Maxwell", **mesh(2, 1), "Search/Count": 3, **DERIVATIVES}, None),
    "derivatives": ({"Constants": "r = 0.9, a = 2", "Geometry/Disk/Radius": "r", **mesh(3, 1), **DENSE, **DERIVATIVES,
                     "Medium/Refractive index": "4 + a*x; 4"}, None),
}


def assert_same(run, alone):
    assert run.results["complete"] and run.results["dofs"] == alone.results["dofs"]
    assert errors(run.values, alone.values).max() < 1e-9
    assert run.stdout.count("The list is complete") == 1
    assert run.results.get("indicator_sum") == pytest.approx(alone.results.get("indicator_sum"), rel=1e-6)
    assert derivatives(run) == pytest.approx(derivatives(alone), abs=1e-7)


def derivatives(run):
    def numbers(item):
        return [item] if np.isscalar(item) else [x for part in (item.values() if isinstance(item, dict) else item)
                                                 for x in numbers(part)]
    return numbers([row[key] for row in run.results["eigenvalues"] for key in ("d_dk", "materials", "d_dconstants")
                    if key in row])


@pytest.mark.parametrize("case", CASES)
def test_one_to_four_ranks_agree(programs, case):
    alone = programs.steklov(*CASES[case])
    assert bool(derivatives(alone)) == ("Output/Derivatives" in CASES[case][0])
    for ranks in 2, 3, 4:
        assert_same(programs.steklov(*CASES[case], prefix=mpirun(ranks)), alone)


@pytest.mark.parametrize("pencil", ["dense", "tree", "sparse"])
def test_ranks_without_cells_do_no_harm(programs, pencil):
    settings = {"Geometry/Model": "rectangle", **mesh(6, 0), "Output/Eigenfunctions": "true", "Search/Pencil": pencil,
                "Search/Verification": "determinant", **DERIVATIVES}
    run = programs.steklov(settings, prefix=mpirun(3))
    assert_same(run, programs.steklov(settings))
    assert sum(len(grid.cells[0].data) for grid in pieces(run)) == run.results["cells"] < 3


@pytest.mark.parametrize("settings", [{"Geometry/Model": "L-shape", "Refinement/Tolerance": 1e-7},
                                      {"Geometry/Model": "L-shape", "Refinement/Tolerance": 1e-7, **TREE}])
def test_a_tolerance(programs, settings):
    run = programs.steklov({**settings, "Search/Count": 4}, prefix=mpirun(2))
    assert errors(run.values, reference("L-shape", 4 + 4j)[:4]).max() < 1e-7


def test_matrices_traces_and_the_full_residual(programs):
    settings = {**mesh(2, 1), **{f"Output/{key}": "true" for key in ("Matrices", "Traces", "Full residual")}}
    alone, run = programs.steklov(settings), programs.steklov(settings, prefix=mpirun(2))
    assert max(e["full_residual"] for e in run.results["eigenvalues"]) < 1e-12
    assert abs(scipy.io.mmread(run.folder / "A.mtx") - scipy.io.mmread(alone.folder / "A.mtx")).max() < 1e-13
    assert len((run.folder / "traces.csv").read_text().splitlines()) == len(
        (alone.folder / "traces.csv").read_text().splitlines())


def test_a_sweep(programs):
    run = programs.steklov({"Sweep/Parameter": "Medium/Wavenumber", "Sweep/Values": "0.5, 0.75, 1", "Search/Count": 3,
                            **mesh(8, 0)}, prefix=mpirun(2))
    for k, step in zip((0.5, 0.75, 1), run.results["sweep"]["points"], strict=True):
        assert errors(values_of(step), descending(disk_spectrum(4 + 4j, k, orders=12))[:3]).max() < 1e-7


def test_a_recovery(programs):
    values = programs.write("values.csv", "".join(f"{z.real},{z.imag}\n" for z in FIRST))
    run = programs.steklov({"Constants": "a = 3, b = 5", "Medium/Refractive index": "a + b*i", "Recovery/Starts": 1,
                            "Recovery/Unknowns": "a, b", "Recovery/Eigenvalues file": values}, prefix=mpirun(2))
    assert [row["value"] for row in run.results["recovery"]["unknowns"].values()] == pytest.approx([4, 4], abs=1e-6)


def pieces(run):
    index = xml.etree.ElementTree.parse(run.folder / "eigenfunctions.pvtu")
    return [meshio.read(run.folder / piece.get("Source")) for piece in index.iter("Piece")]


@pytest.mark.parametrize("pencil", [DENSE, TREE])
def test_parallel_eigenfunctions(programs, pencil):
    grids = pieces(programs.steklov({"Output/Eigenfunctions": "true", "Refinement/Strategy": "none", **pencil},
                                    prefix=mpirun(2)))
    assert [len(grid.cells[0].data) for grid in grids] == [96, 96]
    z = np.sqrt(4 + 4j)
    for grid in grids:
        expected = jv(0, z * np.hypot(*grid.points[:, :2].T)) / jv(0, z) / np.sqrt(2 * np.pi)
        assert grid.point_data["u2_re"].ravel() == pytest.approx(expected.real, abs=1e-4)


def test_memory_per_rank_falls(programs):
    def peak(ranks):
        log = programs.folder / f"peaks-{ranks}"
        programs.steklov({**mesh(1, 8), **region(-3, 0.5, 0, 3.5)},
                         prefix=[*mpirun(ranks), "/usr/bin/time", "-a", "-o", log, "-f", "%M"])
        return max(map(int, log.read_text().split()))
    assert peak(1) > 1.3 * peak(2)


@pytest.mark.parametrize("settings,cause", [
    ({"Medium/Refractive index": "sqrt(0.9 - y)"}, "not finite"),
    ({"Medium/Refractive index": "sqrt(0.9 + y)"}, "not finite"),
    ({"Medium/Wavenumbr": 1}, "unknown key"), ({"Source/Neumann data": "x"}, "single process"),
    ({"Scattering/Directions": 8}, "single process")])
def test_an_error_on_some_ranks_ends_all_with_one_message(programs, settings, cause):
    earlier = programs.steklov(mesh(1, 0))
    stored = earlier.results
    run = programs.steklov(settings, prefix=mpirun(2), status=2, output=earlier.folder)
    assert run.stderr.count("error: ") == 1 and cause in run.stderr
    assert run.results == stored


@pytest.mark.parametrize("variable", ["PMI_SIZE", "SLURM_STEP_NUM_TASKS", "MV2_COMM_WORLD_SIZE"])
def test_processes_that_mpi_has_not_joined_are_refused(programs, variable):
    run = programs.steklov(prefix=["env", f"{variable}=2"], status=2)
    assert "has started 2 processes" in run.stderr and not run.folder.exists()


def test_a_batch_script_is_one_process(programs):
    run = programs.steklov({"Search/Count": 7}, prefix=["env", "SLURM_NTASKS=8", "SLURM_PROCID=0"])
    assert errors(run.values, reference("disk", 4 + 4j)[:7]).max() < 1e-7


@pytest.mark.parametrize("n", [4, 4 + 4j])
def test_the_sparse_pencil_in_one_process(programs, n):
    run = programs.steklov({"Geometry/Model": "L-shape", **medium(n), **mesh(3, 1), **region(-2.6, 3, 0, 3.5),
                            "Search/Pencil": "sparse", "Refinement/Strategy": "hp", "Refinement/Tolerance": 1e-4,
                            "Refinement/Steps": "marked", "Output/Full residual": "true"})
    assert errors(run.values, reference("L-shape", n)).max() < 1e-4
    assert max(e["full_residual"] for e in run.results["eigenvalues"]) < 1e-12
    assert np.iscomplex(n) or not run.values.imag.any()


@pytest.mark.parametrize("search,ranks,pencil", [(region(-0.03, 0.01), 1, "tree"), ({"Search/Count": 7}, 1, "tree"),
                                                 (region(-0.03, 0.01), 2, "tree")])
def test_a_long_boundary_needs_no_dense_matrix(programs, search, ranks, pencil):
    run = programs.steklov({"Geometry/Model": "annulus", "Geometry/Annulus/Inner radius": 0.995, **mesh(4, 3),
                            **medium(0), **search}, prefix=mpirun(ranks) if ranks > 1 else ())
    assert run.results["pencil"] == pencil and run.results["boundary_dofs"] > 16000
    m, r = np.array([1, 1, 2, 2, 3, 3]), 0.995
    mean = m * (1 + r) / (2 * r) * (1 + r ** (2 * m)) / (1 - r ** (2 * m))
    assert run.values == pytest.approx([0, *(np.sqrt(mean ** 2 - m ** 2 / r) - mean)], abs=1e-9)
