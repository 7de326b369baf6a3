"""What the reports add to a first run."""

from pathlib import Path

from benchmarks.inputs import add_cubes
from benchmarks.measuring import report, set_aside, strutlab

_CAMPAIGNS, _CUBES = 100, 12


def reports(scratch: Path) -> None:
    raw, out = scratch / "raw", scratch / "out"
    for number in range(_CAMPAIGNS):
        add_cubes(raw / f"c{number}", range(_CUBES * number, _CUBES * (number + 1)))

    def first_run(*flags: str) -> float:
        set_aside(out)
        return strutlab("run", raw, "--out", out, "--direct", *flags).seconds

    # In turns, so that both meet the same moods of the machine.
    drawn, plain = zip(*((first_run(), first_run("--no-reports")) for _ in range(2)), strict=True)
    report("100 campaigns of 12 logged cubes, with reports; without", min(drawn), min(plain), 3)
