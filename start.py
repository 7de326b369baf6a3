"""Sets strutlab up in .venv beside this file, then runs the example or the tests. Needs only Python 3.11+ and pip.

python start.py example
python start.py test [pytest's options]
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = Path(os.environ.get("STRUTLAB_VENV", ROOT / ".venv")).resolve()
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
TASKS = {
    "example": (".", ["pipeline", "run", "raw_data"]),
    "test": (".[test]", ["pytest", "-n", "auto", "--maxprocesses", "4"]),
}


def install(requirement: str) -> None:
    """Once for each state of pyproject.toml."""
    state = hashlib.sha256(f"{ROOT} {requirement}".encode() + (ROOT / "pyproject.toml").read_bytes()).hexdigest()
    mark = ENVIRONMENT / f"installed-{state[:12]}"
    if mark.exists():
        return
    print(f"Installing into {ENVIRONMENT}. This takes a few minutes, once.", flush=True)
    if not any(PROGRAMS.glob("pip*")):
        venv.create(ENVIRONMENT, with_pip=True)
    if subprocess.call([PROGRAMS / "python", "-m", "pip", "install", "--quiet", "--editable", requirement], cwd=ROOT):
        sys.exit("The installation failed. Check the connection to the internet, and run this again.")
    mark.touch()


def main() -> int:
    if tuple(sys.version_info) < (3, 11):
        sys.exit("strutlab needs Python 3.11 or newer.")
    if len(sys.argv) < 2 or sys.argv[1] not in TASKS:
        sys.exit(__doc__)
    requirement, command = TASKS[sys.argv[1]]
    install(requirement)
    return subprocess.call([PROGRAMS / "python", "-m", *command, *sys.argv[2:]], cwd=ROOT)


if __name__ == "__main__":
    sys.exit(main())
