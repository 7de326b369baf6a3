"""start.py, without the installation itself, which .ci/run carries out."""

import os
import subprocess
import sys
from pathlib import Path

START = Path(__file__).parents[1] / "start.py"


def start(environment, *arguments):
    command = [sys.executable, START, *arguments]
    return subprocess.run(command, env=os.environ | {"STRUTLAB_VENV": str(environment)}, capture_output=True, text=True)


def test_a_misspelt_extra_is_refused_before_anything_is_installed(tmp_path):
    done = start(tmp_path / "venv", "install", "opensee")
    assert (done.returncode, "opensees" in done.stderr, list(tmp_path.iterdir())) == (1, True, [])


def test_an_environment_whose_python_is_gone_is_named(tmp_path):
    programs = tmp_path / ("Scripts" if os.name == "nt" else "bin")
    programs.mkdir()
    (programs / "pip").touch()
    done = start(tmp_path, "--help")
    assert (done.returncode, f"delete {tmp_path.resolve()}" in done.stderr) == (1, True)
