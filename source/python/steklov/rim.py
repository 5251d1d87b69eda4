"""All eigenvalues of A x = λ B x in a region of the complex plane, for NumPy and SciPy matrices."""
import operator
import warnings
from dataclasses import dataclass
from typing import Any, Optional, Sequence

import numpy as np
from numpy.typing import NDArray

from . import _rim
from .errors import InputError, SteklovWarning


@dataclass(frozen=True)
class Eigenpairs:
    """One entry, or one column, for each multiplicity, by falling real part."""

    eigenvalues: NDArray[np.complex128]
    #: For a multiple eigenvalue, an orthonormal basis of its invariant subspace.
    eigenvectors: NDArray[np.complex128]
    #: How far the exact eigenvalues may be.
    errors: NDArray[np.float64]
    #: False if an eigenvalue may be missing, or is in doubt.
    complete: bool


def _is_sparse(matrix: Any) -> bool:
    return hasattr(matrix, "tocsc")


def _dense(matrix: Any) -> Any:
    array = np.asarray(matrix, dtype=complex)
    if array.ndim != 2:
        raise ValueError(f"a matrix has two dimensions, not {array.ndim}")
    return array


def _compressed(matrix: Any) -> tuple[int, int, Any, Any, Any]:
    from scipy.sparse import csc_matrix

    columns = csc_matrix(matrix if _is_sparse(matrix) else _dense(matrix), dtype=complex, copy=True)
    columns.check_format()
    columns.sum_duplicates()
    return columns.shape[0], columns.shape[1], columns.indptr, columns.indices, columns.data


def _identity_like(matrix: Any) -> Any:
    if not _is_sparse(matrix):
        return np.eye(len(matrix))
    from scipy.sparse import identity

    return identity(matrix.shape[0])


def _whole(number: Any, name: str, bits: int) -> int:
    if not 0 <= operator.index(number) < 2 ** bits:
        raise ValueError(f"{name} must be from 0 to 2^{bits} - 1")
    return operator.index(number)


def solve(A: Any, B: Any = None, real: Optional[Sequence[float]] = None, imag: Optional[Sequence[float]] = None, *,
          count: int = 0, precision: float = 1e-9, determinant: bool = False, seed: int = 1) -> Eigenpairs:
    """Finds every eigenvalue in the closed rectangle `real` × `imag`, or else the `count` of largest real part.

    :param A: Dense or sparse, real or complex, and square.
    :param B: The same. It may be singular, and is the identity if left out.
    :param real: The range (low, high) of the real part. A range that is left out is unbounded.
    :param imag: That of the imaginary part.
    :param count: In place of a rectangle. A multiple eigenvalue at the end of the list stays whole.
    :param precision: Absolute up to a modulus of 1, and relative beyond. Closer values are one with a multiplicity.
    :param determinant: Also count the eigenvalues by the argument principle.
    :param seed: Of the random vectors.
    """
    try:
        wanted, start = _whole(count, "count", 31), _whole(seed, "seed", 64)
        is_unbounded = real is None, imag is None
        if (wanted > 0) != all(is_unbounded):
            raise ValueError("give real=(low, high), imag=(low, high) or both, or else a count")
        (left, right), (bottom, top) = ((0, 0) if ends is None else ends for ends in (real, imag))
        region, fineness = [float(end) for end in (left, right, bottom, top)], float(precision)
        pencil = A, _identity_like(A) if B is None else B
        a, b = (_compressed(matrix) if any(map(_is_sparse, pencil)) else _dense(matrix) for matrix in pencil)
    except (TypeError, ValueError) as error:
        raise InputError(str(error)) from None
    found, complete, messages = _rim.solve(a, b, region, is_unbounded, wanted, fineness, bool(determinant), start)
    for message in messages or ([] if complete else ["the list may be incomplete"]):
        warnings.warn(message, SteklovWarning, stacklevel=2)
    copies = [len(vectors) for _, _, vectors in found]
    size = a[0] if isinstance(a, tuple) else len(a)
    return Eigenpairs(np.repeat(np.array([entry[0] for entry in found], complex), copies),
                      np.concatenate([np.empty((0, size), complex), *(entry[2] for entry in found)]).T,
                      np.repeat(np.array([entry[1] for entry in found], float), copies), complete)


def limit_threads(count: int) -> None:
    """Limits the threads of all later solves, and of BLAS. 0 lifts the limit."""
    _rim.limit_threads(count)
