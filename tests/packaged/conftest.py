"""Fixtures for tests of what CMake installs and packages."""
import fcntl
import shutil
import subprocess

import pytest


@pytest.fixture(scope="session")
def built(program, tmp_path_factory):
    """Builds a target beside the program, and returns a private copy of the file that it makes."""

    def build(target, pattern):
        with open(program.parent / "tests.lock", "w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)  # test processes share the build folder
            subprocess.run(["cmake", "--build", program.parent, "--target", target], check=True)
            made = max(program.parent.glob(pattern), key=lambda path: path.stat().st_mtime)
            return shutil.copy(made, tmp_path_factory.mktemp(target) / made.name)

    return build
