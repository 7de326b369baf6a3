"""Sets strutlab up in .venv beside this file, and runs it. Needs only Python 3.11+ and pip.

python start.py                 opens the workbench in a browser, as a double click does
python start.py example         processes the example in raw_data/
python start.py test [OPTIONS]  runs the tests
python start.py ARGS            is strutlab ARGS, such as: python start.py --help
"""

import hashlib
import os
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = Path(os.environ.get("STRUTLAB_VENV", ROOT / ".venv")).resolve()
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
TASKS = {
    "example": (".", ["pipeline", "run", "raw_data"]),
    "test": (".[test]", ["pytest", "-n", "auto", "--maxprocesses", "4", "--dist", "worksteal"]),
}


def install(requirement: str) -> None:
    """Once for each state of pyproject.toml."""
    state = hashlib.sha256(f"{ROOT} {requirement}".encode() + (ROOT / "pyproject.toml").read_bytes()).hexdigest()
    mark = ENVIRONMENT / f"installed-{state[:12]}"
    if mark.exists():
        return
    print(f"Installing into {ENVIRONMENT}. This takes a few minutes, once.", file=sys.stderr, flush=True)
    if not any(PROGRAMS.glob("pip*")):
        venv.create(ENVIRONMENT, with_pip=True)
    if subprocess.call([PROGRAMS / "python", "-m", "pip", "install", "--quiet", "--editable", requirement], cwd=ROOT):
        sys.exit("The installation failed. Check the connection to the internet, and run this again.")
    mark.touch()


def main(arguments: list[str]) -> int:
    if tuple(sys.version_info) < (3, 11):
        sys.exit("strutlab needs Python 3.11 or newer.")
    if arguments and arguments[0] not in TASKS:
        # The paths that the user types start where the user is.
        requirement, command = ".", ["pipeline", *arguments]
    else:
        requirement, command = TASKS[arguments[0]] if arguments else (".", ["pipeline", "open"])
        command = [*command, *arguments[1:]]
        os.chdir(ROOT)
    install(requirement)
    program = [str(PROGRAMS / "python"), "-P", "-m", *command]
    if os.name != "nt":
        os.execv(program[0], program)
    # Ctrl-C reaches the program too, which needs a moment to stop in good order.
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call(program)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except SystemExit as stop:
        # A double click's window would close before its reason could be read.
        if stop.code and len(sys.argv) == 1 and sys.stdin and sys.stdin.isatty():
            input(f"{stop.code if isinstance(stop.code, str) else ''}\nPress Enter to close.")
        raise
