import xml.etree.ElementTree

import meshio
import numpy as np
import pytest
from scipy.special import jv

from harness import PRM, errors, medium, mesh, mpirun, reference, region

ADAPTIVE = {"Refinement/Strategy": "adaptive", "Refinement/Cycles": 3}
CASES = {
    "disk": ({**mesh(3, 2), "Medium/Refractive index": "4 + x; 4"}, None),
    "ball": (mesh(2, 1), PRM / "ball.prm"),
    "adaptive": ({"Geometry/Model": "L-shape", **mesh(2, 1), **medium(4), "Boundary/Dirichlet": "5", **ADAPTIVE}, None),
    "adaptive 3D": ({"Dimension": 3, "Geometry/Model": "cube", **mesh(1, 2), "Boundary/Dirichlet": "left",
                     **region(-1.5, 1, 0, 2), **ADAPTIVE, "Refinement/Cycles": 2, "Refinement/Doerfler/Share": 0.4},
                    None),
    "mesh file": ({**mesh(2, 0), "Search/Count": 3}, PRM / "perforated-plate.prm"),
    "fewer cells than ranks": ({"Geometry/Model": "rectangle", **mesh(6, 0), "Output/Eigenfunctions": "true",
                                "Search/Verification": "determinant"}, None),
}


@pytest.mark.parametrize("case", CASES)
def test_one_two_and_four_ranks_agree(programs, case):
    alone, *shared = (programs.steklov(*CASES[case], prefix=mpirun(ranks)) for ranks in (1, 2, 4))
    for run in shared:
        assert run.results["complete"] and run.results["dofs"] == alone.results["dofs"]
        assert errors(run.values, alone.values).max() < 1e-9
        assert run.stdout.count("The list is complete") == 1
        assert run.results.get("indicator_sum") == pytest.approx(alone.results.get("indicator_sum"), rel=1e-6)


def test_parallel_eigenfunctions(programs):
    run = programs.steklov({"Output/Eigenfunctions": "true"}, prefix=mpirun(2))
    pieces = xml.etree.ElementTree.parse(run.folder / "eigenfunctions.pvtu").iter("Piece")
    grids = [meshio.read(run.folder / piece.get("Source")) for piece in pieces]
    assert [len(grid.cells[0].data) for grid in grids] == [96, 96]
    z = np.sqrt(4 + 4j)
    for grid in grids:
        expected = jv(0, z * np.hypot(*grid.points[:, :2].T)) / jv(0, z) / np.sqrt(2 * np.pi)
        assert grid.point_data["u2_re"].ravel() == pytest.approx(expected.real, abs=1e-4)


def test_memory_per_rank_falls(programs):
    def peak(ranks):
        log = programs.folder / f"peaks-{ranks}"
        programs.steklov(mesh(4, 5), prefix=[*mpirun(ranks), "/usr/bin/time", "-a", "-o", log, "-f", "%M"],
                         options=["--set", "Search/Pencil=sparse"])
        return max(map(int, log.read_text().split()))
    assert peak(1) > 1.15 * peak(2) > 1.15 ** 2 * peak(4)


@pytest.mark.parametrize("settings,cause", [
    ({"Medium/Refractive index": "sqrt(0.9 - y)"}, "not finite"),
    ({"Medium/Refractive index": "sqrt(0.9 + y)"}, "not finite"),
    ({"Medium/Wavenumbr": 1}, "unknown key"), ({"Refinement/Strategy": "hp"}, "single process"),
    ({"Output/Matrices": "true"}, "single process"), ({"Search/Pencil": "dense"}, "sparse")])
def test_an_error_on_some_ranks_ends_all_with_one_message(programs, settings, cause):
    run = programs.steklov(settings, prefix=mpirun(2), status=2)
    assert run.stderr.count("error: ") == 1 and cause in run.stderr
    assert not (run.folder / "results.json").exists()


@pytest.mark.parametrize("n", [4, 4 + 4j])
def test_the_sparse_pencil_in_one_process(programs, n):
    run = programs.steklov({"Geometry/Model": "L-shape", **medium(n), **mesh(3, 1), **region(-2.6, 3, 0, 3.5),
                            "Search/Pencil": "sparse", "Refinement/Strategy": "hp", "Refinement/Tolerance": 1e-4,
                            "Output/Full residual": "true"})
    assert errors(run.values, reference("L-shape", n)).max() < 1e-4
    assert max(e["full_residual"] for e in run.results["eigenvalues"]) < 1e-12
    assert np.iscomplex(n) or not run.values.imag.any()


@pytest.mark.parametrize("search,ranks,pencil", [(region(-0.03, 0.01), 1, "tree"), ({"Search/Count": 7}, 1, "tree"),
                                                 (region(-0.03, 0.01), 2, "sparse")])
def test_a_long_boundary_needs_no_dense_matrix(programs, search, ranks, pencil):
    run = programs.steklov({"Geometry/Model": "annulus", "Geometry/Annulus/Inner radius": 0.995, **mesh(4, 3),
                            **medium(0), **search}, prefix=mpirun(ranks) if ranks > 1 else ())
    assert run.results["pencil"] == pencil and run.results["boundary_dofs"] > 16000
    m, r = np.array([1, 1, 2, 2, 3, 3]), 0.995
    mean = m * (1 + r) / (2 * r) * (1 + r ** (2 * m)) / (1 - r ** (2 * m))
    assert run.values == pytest.approx([0, *(np.sqrt(mean ** 2 - m ** 2 / r) - mean)], abs=1e-9)
