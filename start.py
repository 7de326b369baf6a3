"""Sets strutlab up in .venv beside this file, and runs it. Needs only Python 3.11+ and pip.

python start.py                 opens the workbench in a browser, as a double click does
python start.py example         processes the example in raw_data/
python start.py test [OPTIONS]  runs the tests
python start.py install EXTRA   adds an extra, such as opensees or dask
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
    "example": ([], ["pipeline", "run", "raw_data"]),
    "test": (["test"], ["pytest", "-n", "auto", "--maxprocesses", "4", "--dist", "worksteal"]),
}


def install(extras: list[str]) -> None:
    """Once for each state of pyproject.toml."""
    state = hashlib.sha256(os.fsencode(ROOT) + (ROOT / "pyproject.toml").read_bytes()).hexdigest()[:12]
    marks = [ENVIRONMENT / f"installed-{state}-{name}" for name in ("strutlab", *extras)]
    if all(mark.exists() for mark in marks) and any(path.exists() for path in PROGRAMS.glob("python*")):
        return
    print(f"Installing into {ENVIRONMENT}. This takes a few minutes, once.", file=sys.stderr, flush=True)
    requirement = f".[{','.join(extras)}]" if extras else "."
    try:
        if not any(PROGRAMS.glob("pip*")):
            venv.create(ENVIRONMENT, with_pip=True)
        subprocess.check_call([PROGRAMS / "python", "-m", "pip", "install", "--quiet", "-e", requirement], cwd=ROOT)
    except (OSError, subprocess.CalledProcessError):
        sys.exit(
            "The installation failed. Check the connection to the internet, and run this again. "
            f"If Python was changed or this folder was copied, delete {ENVIRONMENT} first."
        )
    for mark in marks:
        mark.touch()


def known_extras(asked: list[str]) -> list[str]:
    """pip would pass over a misspelt one."""
    import tomllib  # Only now, so that an older Python is told what it lacks.

    known = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["optional-dependencies"]
    if unknown := [name for name in asked if name not in known]:
        sys.exit(f"There is no extra {unknown[0]}. There are: {', '.join(known)}.")
    return asked


def main(arguments: list[str]) -> int:
    if tuple(sys.version_info) < (3, 11):
        sys.exit("strutlab needs Python 3.11 or newer.")
    if arguments[:1] == ["install"]:
        install(known_extras(arguments[1:]))
        return 0
    if arguments and arguments[0] not in TASKS:
        # The paths that the user types start where the user is.
        extras, command = [], ["pipeline", *arguments]
    else:
        extras, command = TASKS[arguments[0]] if arguments else ([], ["pipeline", "open"])
        command = [*command, *arguments[1:]]
        os.chdir(ROOT)
    install(extras)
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
