import sys

import pytest

from harness import BUILD, ROOT, Programs

sys.path += [str(ROOT / "tests/reference"), str(BUILD / "python")]


@pytest.fixture
def programs(tmp_path):
    return Programs(tmp_path)
