import os
import subprocess

import pytest


@pytest.fixture
def program():
    """Runs the command line's `fourway`, and returns what it prints."""

    def run(*words):
        command = [os.environ["FOURWAY_PROGRAM"], *map(str, words)]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        return done.stdout + done.stderr

    return run
