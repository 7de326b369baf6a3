"""Whether OpenSeesPy can be had here, and why not."""

import platform
import subprocess
import sys
from pathlib import Path

from pipeline.notes import Note, Refusal
from pipeline.structure import opensees

# The only processor that each system's wheel is built for. The markers in pyproject.toml say the same.
_PROCESSORS = {"Linux": "x86_64", "Darwin": "arm64"}
_WINDOWS_PYTHON = "3.12"
_IMPORT = Path(__file__).with_name("opensees_import.py.jinja")


def _python() -> str:
    return ".".join(platform.python_version_tuple()[:2])


def why_no_build() -> Note | None:
    """None where the extra installs OpenSeesPy."""
    system, machine = platform.system(), platform.machine()
    if system == "Windows":
        if _python() == _WINDOWS_PYTHON:
            return None
        return Note("warning", "no_opensees.windows", python=_python(), needed=_WINDOWS_PYTHON)
    if _PROCESSORS.get(system) == machine:
        return None
    return Note("warning", "no_opensees.no_build", system=system, machine=machine)


def why_missing() -> Note:
    return why_no_build() or Note("warning", "no_opensees")


def require_opensees() -> None:
    """It is loaded in a process of its own, since a build for another Python can crash."""
    if not opensees.is_installed():
        raise Refusal.of(why_missing())
    done = subprocess.run([sys.executable, "-P", _IMPORT], capture_output=True, check=False)
    if done.returncode:
        # OpenSeesPy hides the cause behind errors of its own, so the first one is given.
        said = done.stderr.decode(errors="replace").splitlines()
        error = next((line for line in said if "Error: " in line and not line.startswith(" ")), done.returncode)
        raise Refusal.of(why_no_build() or Note("warning", "no_opensees.not_loaded", python=_python(), error=error))
