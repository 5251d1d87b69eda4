import numpy as np
import pytest
import scipy.io
import scipy.linalg
import scipy.sparse

from harness import PRM, errors, inside, mesh, region

ALL = region(-50, 50, -50, 50)


def sample(field, symmetry):
    random = np.random.default_rng(5)
    matrix = random.integers(-4, 5, (9, 9)) if field in ("integer", "pattern") else random.normal(size=(9, 9))
    if field == "complex":
        matrix = matrix + 1j * random.normal(size=(9, 9))
    matrix = matrix + {"general": 0, "symmetric": matrix.T, "hermitian": matrix.conj().T,
                       "skew-symmetric": -matrix.T}[symmetry]
    return (matrix > 0) * 1 if field == "pattern" else matrix


@pytest.mark.parametrize("layout,field,symmetry", [
    ("coordinate", "real", "general"), ("coordinate", "complex", "hermitian"), ("coordinate", "complex", "symmetric"),
    ("coordinate", "integer", "skew-symmetric"), ("coordinate", "pattern", "symmetric"),
    ("array", "complex", "general"), ("array", "real", "symmetric"), ("array", "real", "skew-symmetric"),
    ("array", "complex", "hermitian")])
def test_every_kind_of_file(programs, layout, field, symmetry):
    matrix = sample(field, symmetry)
    path = programs.folder / "A.mtx"
    scipy.io.mmwrite(path, matrix if layout == "array" else scipy.sparse.coo_matrix(matrix), field=field,
                     symmetry=symmetry, precision=17)
    assert errors(programs.rim(path, settings=ALL).values, scipy.linalg.eigvals(matrix)).max() < 1e-10


def test_an_untidy_file(programs):
    path = programs.write("A.mtx", "\ufeff%%MATRIXMARKET MATRIX Coordinate REAL General\r\n% note\r\n\r\n2 2 3\r\n"
                                   "1\t1 1.5D0\r\n\r\n 2 2 -2.5d-1 \r\n1 2 +7\r\n\r\n")
    assert programs.rim(path, settings=ALL).values == pytest.approx([1.5, -0.25])


@pytest.mark.parametrize("banner", [
    "%% MatrixMarket matrix coordinate real general", "%%Matrix Market matrix coordinate real general % note",
    "% made by hand\n%%MatrixMarket coordinate, real, unsymmetric", "MatrixMarket matrix real coordinate",
    "%%MatrixMarket matrix sparse float general"])
def test_slips_in_the_banner(programs, banner):
    path = programs.write("A.mtx", banner + "\n2 2 4\n1 1 2\n1 2 4\n2 1 1\n2 2 2\n")
    assert programs.rim(path, settings=ALL).values == pytest.approx([4, 0], abs=1e-12)


def test_values_that_underflow(programs):
    path = programs.write("A.mtx", "%%MatrixMarket matrix array real skew symmetric\n3 3\n2\n-4.9e-324\n0.25-400\n")
    assert errors(programs.rim(path, settings=ALL).values, np.array([2j, 0, -2j])).max() < 1e-12


def test_the_exported_pencil_with_the_same_parameter_file(programs):
    first = programs.steklov({**mesh(3, 1), "Output/Matrices": "true"}, prm=PRM / "disk.prm")
    files = first.folder / "A.mtx", first.folder / "B.mtx"
    run = programs.rim(*files, first.folder / "parameters.prm",
                       settings={"Output/Eigenvectors": "true", "Search/Verification": "determinant"})
    assert errors(run.values, first.values).max() < 1e-10
    assert run.results["determinant_count"] == 7
    a, b, vectors = (scipy.io.mmread(path) for path in (*files, run.folder / "eigenvectors.mtx"))
    assert np.abs(a @ vectors - (b @ vectors) * run.values).max() < 1e-11


def test_a_large_sparse_matrix(programs):
    size = 20000
    path = programs.folder / "A.mtx"
    scipy.io.mmwrite(path, scipy.sparse.diags([1, 0.5j, 1], [-1, 0, 1], shape=(size, size)))
    exact = 0.5j + 2 * np.cos(np.pi * np.arange(1, size + 1) / (size + 1))
    run = programs.rim(path, settings=region(1, 1.008, 0, 0.5))
    assert errors(run.values, inside(exact, 1, 1.008, 0, 0.5)).max() < 1e-10
    assert all(e["on_edge"] for e in run.results["eigenvalues"])


HEADER = "%%MatrixMarket matrix coordinate real general\n"


@pytest.mark.parametrize("content,cause", [
    ("", ":1: not a Matrix Market file"),
    ("%%MatrixMarket matrix coordinate quaternion general\n", ":1: the header says 'quaternion'"),
    (HEADER + "2 2 2\n1 1 1.00000\n", ":3: the file is truncated"),
    (HEADER + "2 2 2\n1 1 1\n2 2", ":4: expected 3 numbers"),
    (HEADER + "2 2 1\n3 1 1\n", ":3: the row index 3 is out of the range 1 to 2"),
    (HEADER + "2 2 1\n1 0 1\n", ":3: the column index 0"),
    (HEADER + "2 2 1\n1 1 NaN\n", ":3: 'NaN' is not a finite number"),
    (HEADER + "2 2 1\n1 1 1e400\n", ":3: '1e400' is not a finite number"),
    (HEADER.replace(" general", "") + "2 2 1\n2 1 1\n", ":1: the header names no symmetry"),
    (HEADER.replace("real", "real complex"), ":1: the header says 'complex', against"),
    (HEADER + "2 2 1\n1 1 1,5\n", "decimal point"),
    (HEADER + "2 2 1\n1 1 1\n2 2 1\n", ":4: more entries"),
    (HEADER + "2 2 99999999999\n1 1 1\n", ":2: the header claims 99999999999 entries"),
    (HEADER + "2000000000 2000000000 1\n1 1 1\n", "GB of memory"),
    (HEADER + "2 3 1\n1 1 1\n", "must be square"),
    (HEADER.replace("general", "symmetric") + "2 2 2\n1 2 1\n2 1 1\n", ":4: entries on both sides"),
])
def test_bad_files(programs, content, cause):
    message = programs.rim(programs.write("A.mtx", content), settings=region(0, 1), status=2).stderr
    assert "A.mtx" in message and cause in message


def test_bad_pencils(programs):
    rank_one = programs.write("A.mtx", HEADER + "2 2 2\n1 1 1\n2 1 3\n")
    assert "singular" in programs.rim(rank_one, rank_one, settings=region(0, 1), status=2).stderr
    assert "same size" in programs.rim(rank_one, programs.write("B.mtx", HEADER + "3 3 0\n"), status=2,
                                       settings=region(0, 1)).stderr


def test_values_that_rounding_has_merged_end_with_status_three(programs):
    # Twelve eigenvalues a hundredth apart, in a chain that no scaling can undo.
    mixer = np.linalg.qr(np.random.default_rng(1).normal(size=(12, 12)))[0]
    path = programs.folder / "A.mtx"
    scipy.io.mmwrite(path, mixer @ (np.diag(1 + np.arange(12) / 100) + 5 * np.eye(12, k=1)) @ mixer.T, precision=17)
    run = programs.rim(path, settings=ALL, status=3)
    assert "several that lie apart" in run.stderr and not run.results["complete"]


def test_a_hopeless_search_ends_with_status_three(programs):
    # A long Jordan block's resolvent overflows all over the region.
    path = programs.folder / "A.mtx"
    scipy.io.mmwrite(path, scipy.sparse.eye(3000, k=1))
    run = programs.rim(path, settings=region(-0.01, 0.01, -0.01, 0.01), status=3)
    assert not run.results["complete"] and run.results["unresolved"]
    assert "incomplete" in run.stderr and "INCOMPLETE" in run.stdout


def written(programs, name, matrix, digits=17):
    scipy.io.mmwrite(programs.folder / name, scipy.sparse.coo_matrix(matrix), precision=digits)
    return programs.folder / name


def curl_curl(cells):
    """On the inner edges of a staggered grid. The gradients of the inner nodes are its null space."""
    step, same = scipy.sparse.eye(cells, cells - 1) - scipy.sparse.eye(cells, cells - 1, -1), scipy.sparse.eye(cells)
    curl = scipy.sparse.hstack([scipy.sparse.kron(step, same), -scipy.sparse.kron(same, step)])
    return 2.48e6 * (curl.T @ curl).toarray()


@pytest.mark.parametrize("kind", ["plain", "with a mass", "unsymmetric", "rounded"])
def test_a_large_null_space_takes_few_solves(programs, kind):
    a = curl_curl(20)
    weights = np.random.default_rng(1).uniform(0.5, 2, len(a))
    b = np.diag(weights) if kind == "with a mass" else np.eye(len(a))
    a = {"unsymmetric": weights[:, None] * a, "rounded": weights[:, None] * a * weights}.get(kind, a)
    run = programs.rim(written(programs, "A.mtx", a, 14 if kind == "rounded" else 17), written(programs, "B.mtx", b),
                       settings=region(0, 5e5, -1, 1))
    expected = scipy.linalg.eigvals(np.linalg.solve(b, a))
    assert errors(run.values, inside(expected, -1, 5e5, -1, 1)).max() < 1e-5 and max(run.multiplicities) == 19 ** 2
    assert run.results["statistics"]["solves"] < 12 * 19 ** 2


def test_a_free_beam_in_si_units(programs):
    h, bending, mass = 0.05, 21000, 50
    stiffness = bending / h ** 3 * np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
    inertia = mass * h / 420 * np.array([[156, 22, 54, -13], [22, 4, 13, -3], [54, 13, 156, -22], [-13, -3, -22, 4]])
    a, b = np.zeros((2, 42, 42))
    for start in range(0, 40, 2):
        for whole, own in (a, stiffness), (b, inertia):
            whole[start:start + 4, start:start + 4] += own * np.outer([1, h, 1, h], [1, h, 1, h])
    run = programs.rim(written(programs, "A.mtx", a), written(programs, "B.mtx", b), settings=region(0, 1e7))
    expected = scipy.linalg.eigvalsh(a, b)
    assert run.values[::-1] == pytest.approx(expected[:5], abs=1e-2) and run.multiplicities[-1] == 2
    assert run.results["seen_beyond"][0]["re"] == pytest.approx(expected[5], rel=1e-3)
