import os

import pytest

from tests.support import Court


def pytest_configure(config):
    """The user's own cache and settings stay out of it; compiled kernels last between test runs."""
    folder = config.rootpath / ".pytest_cache" / "polyjudge"
    os.environ["POLYJUDGE_CACHE"] = str(folder)
    os.environ["XDG_CONFIG_HOME"] = str(folder / "no-settings")
    for name in ("POLYJUDGE_LANGUAGES", "GITHUB_STEP_SUMMARY"):
        os.environ.pop(name, None)


@pytest.fixture
def court(tmp_path):
    return Court(tmp_path)
