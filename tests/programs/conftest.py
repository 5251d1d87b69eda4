import sys

import pytest

from harness import ROOT, Programs

sys.path.append(str(ROOT / "tests/reference"))


@pytest.fixture
def programs(tmp_path):
    return Programs(tmp_path)
