"""All Steklov eigenvalues in a region of the complex plane, with multiplicity and to a known accuracy.

solve() takes the keys of a parameter file, and returns a Result. steklov.rim is the eigensolver alone, for any
matrices; it works without loading deal.II.
"""
from . import rim
from .errors import InputError, SteklovWarning
from .fresnel import read_fresnel
from .result import Result, load
from .rim import limit_threads
from .solver import solve

__all__ = ["InputError", "Result", "SteklovWarning", "limit_threads", "load", "read_fresnel", "rim", "solve"]
