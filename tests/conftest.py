import os
import shutil

import pytest

from tests.support import Workspace


def pytest_configure(config):
    """The user's own cache and settings stay out of it; compiled kernels last between test runs."""
    folder = config.rootpath / ".pytest_cache" / "polyjudge"
    os.environ["POLYJUDGE_CACHE"] = str(folder)
    os.environ["POLYJUDGE_ALWAYS_COMPILE"] = "1"
    os.environ["XDG_CONFIG_HOME"] = str(folder / "no-settings")
    os.environ["POLYJUDGE_LIBRARY_CHECKER"] = str(folder / "no-problems")  # never the network
    for name in ("POLYJUDGE_LANGUAGES", "CXX", "CXXFLAGS"):
        os.environ.pop(name, None)
    for name in [x for x in os.environ if x.startswith(("GITHUB_", "GITLAB_", "CI_"))]:
        del os.environ[name]


@pytest.fixture
def workspace(tmp_path):
    return Workspace(tmp_path)


def pytest_addoption(parser):
    parser.addoption(
        "--require-tools", action="store_true", help="fail each test that lacks a tool, not skip it"
    )


def pytest_runtest_setup(item):
    for mark in item.iter_markers("needs"):
        if shutil.which(mark.args[0]) is None:
            refuse = pytest.fail if item.config.getoption("--require-tools") else pytest.skip
            refuse(f"needs {mark.args[0]}")
