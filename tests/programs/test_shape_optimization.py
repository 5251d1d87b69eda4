"""The worked example of doc/python.md."""
import runpy

import pytest

from harness import ROOT


def test_the_second_eigenvalue_reaches_the_published_maximum():
    """Bogosel published 2.91. The benchmark `python_module` has the other two shapes as well."""
    optimize = runpy.run_path(str(ROOT / "doc/examples/optimize_shape.py"))["optimize"]
    assert optimize(2)[0] == pytest.approx(2.9161, abs=1e-3)
