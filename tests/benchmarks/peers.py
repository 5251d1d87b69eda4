"""One peer on one stored pencil:  peers.py JOB.json.  Prints the seconds of the solve alone and the eigenvalues.

The pencil is A x = -lambda M x with M positive semidefinite, which ARPACK requires.
"""
import json
import os
import sys
import time

import numpy as np
import scipy.sparse
import scipy.sparse.csgraph
import scipy.sparse.linalg

TOLERANCE = 1e-10


def scipy_eigs(a, m, job):
    start = time.perf_counter()
    shift = -complex(*job["target"])
    factors = scipy.sparse.linalg.splu((a - shift * m).tocsc(), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.01,
                                       options={"SymmetricMode": True})
    inverse = scipy.sparse.linalg.LinearOperator(a.shape, factors.solve, dtype=complex)
    values = scipy.sparse.linalg.eigs(a, job["count"], m, shift, OPinv=inverse, tol=TOLERANCE,
                                      return_eigenvectors=False)
    return time.perf_counter() - start, -values


def to_petsc(matrix, is_symmetric):
    from petsc4py import PETSc

    own = matrix[slice(*PETSc.Vec().createMPI(matrix.shape[0]).getOwnershipRange())].sorted_indices()
    result = PETSc.Mat().createAIJ(matrix.shape, csr=(own.indptr, own.indices, own.data))
    result.setOption(PETSc.Mat.Option.SYMMETRIC, is_symmetric)
    return result


def multigrid(a, m, job):
    """LOBPCG with hypre's BoomerAMG, for real matrices and k = 0. It finds the largest μ of M x = μ (A + M) x."""
    from petsc4py import PETSc
    from slepc4py import SLEPc

    order = scipy.sparse.csgraph.reverse_cuthill_mckee(a, symmetric_mode=True)
    definite, negated = (to_petsc(matrix.real[order][:, order], True) for matrix in (a + m, -m))
    options = PETSc.Options()
    options.insertString("-st_ksp_type preonly -st_pc_type hypre")
    for key, value in job["options"].items():
        options["st_pc_hypre_boomeramg_" + key] = value
    start = time.perf_counter()
    solver = SLEPc.EPS().create()
    solver.setOperators(negated, definite)
    solver.setProblemType(SLEPc.EPS.ProblemType.GHEP)
    solver.setType("lobpcg")
    solver.setWhichEigenpairs(SLEPc.EPS.Which.SMALLEST_REAL)
    solver.setDimensions(job["count"])
    solver.setTolerances(1e-4)  # of the residual, which leaves the values about six digits
    solver.setFromOptions()
    solver.getST().setPreconditionerMat(definite)
    solver.solve()
    return time.perf_counter() - start, [1 + 1 / solver.getEigenvalue(i) for i in range(solver.getConverged())]


def slepc(a, m, job):
    from petsc4py import PETSc
    from slepc4py import SLEPc

    options = PETSc.Options()
    factorization = "cholesky" if job["symmetric"] else "lu"
    solver = SLEPc.EPS().create()
    solver.setOperators(to_petsc(a, job["symmetric"]), to_petsc(m, job["symmetric"]))
    solver.setProblemType(SLEPc.EPS.ProblemType.GNHEP)
    solver.setTolerances(TOLERANCE)
    if job["peer"] == "ciss":
        left, right, bottom, top = job["region"]
        solver.setType("ciss")
        # An ellipse around the region: on a flat rectangle CISS breaks down in its SVD.
        aspect = (top - bottom) / (right - left)
        solver.getRG().setType("ellipse")
        solver.getRG().setEllipseParameters(-complex(left + right, bottom + top) / 2,
                                            (right - left) / 2 * (1.03 if aspect < 0.1 else 1.42), max(aspect, 0.2))
        options["eps_ciss_usest"] = 1
    else:
        solver.setDimensions(job["count"])
        solver.setTarget(-complex(*job["target"]))
        solver.setWhichEigenpairs(SLEPc.EPS.Which.TARGET_MAGNITUDE)
        options["eps_purify"] = 0
    for key, value in {"st_type": "sinvert", "st_ksp_type": "preonly", "st_pc_type": factorization,
                       "st_pc_factor_mat_solver_type": "mumps", "st_mat_mumps_icntl_7": 2, "mat_mumps_icntl_7": 2,
                       **job["options"]}.items():
        options[key] = value
    solver.setFromOptions()
    start = time.perf_counter()
    solver.solve()
    seconds = time.perf_counter() - start
    return seconds, [-solver.getEigenvalue(i) for i in range(solver.getConverged())]


def main():
    with open(sys.argv[1]) as file:
        job = json.load(file)
    a, m = (scipy.sparse.load_npz(job[name]).astype(np.complex128) for name in ("a", "m"))
    seconds, values = {"eigs": scipy_eigs, "multigrid": multigrid}.get(job["peer"], slepc)(a, m, job)
    if os.environ.get("OMPI_COMM_WORLD_RANK", "0") == "0":
        print(json.dumps({"seconds": seconds, "values": [[z.real, z.imag] for z in values]}))


if __name__ == "__main__":
    main()
