"""OpenSees scripts for a strut and a portal, and running them."""

import importlib.util
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import jinja2
import numpy as np

from pipeline.curves.arrays import Curve
from pipeline.structure.portal import Portal, Section
from pipeline.structure.strut_element import TENSION_SHARE, StrutElement

_STEPS = 400
_PINCHING = (0.5, 0.25, 0.05, 0.5, 0.25, 0.05)


@dataclass(frozen=True)
class Pushover:
    """`stopped` says why the curve ends short of its target, if it does."""

    curve: Curve
    stopped: str | None


def is_installed() -> bool:
    return importlib.util.find_spec("openseespy") is not None


def _number(value: float) -> str:
    # With a decimal point always: OpenSeesPy tells a number from a tag by its type.
    return repr(float(f"{value:.8g}"))


def _section(section: Section) -> str:
    bars = ", ".join(f"({_number(distance)}, {_number(area)})" for distance, area in section.layers)
    return f"({_number(section.depth_mm)}, {_number(section.width_mm)}, [{bars}])"


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent), trim_blocks=True, keep_trailing_newline=True
    )
    environment.filters |= {"number": _number, "section": _section}
    return environment.get_template("opensees_script.py.jinja")


def _material_points(strut: StrutElement) -> list[tuple[float, float]]:
    """Strain and stress. Pinching4 takes no stress of exactly zero."""
    points = [(point.shortening_mm / strut.length_mm, point.force_n / strut.area_mm2) for point in strut.hinge]
    return [(strain, max(stress, 1e-6 * points[0][1])) for strain, stress in points]


def python_script(name: str, portal: Portal | None, strut: StrutElement | None, target_mm: float) -> str:
    """Without a portal, the strut alone: that script returns the lateral backbone."""
    frame = portal or strut
    assert frame is not None
    return _template().render(
        name=ascii(name),
        portal=portal,
        strut=strut,
        points=_material_points(strut) if strut else [],
        span=frame.span_mm,
        height=frame.height_mm,
        target=target_mm,
        steps=_STEPS,
        tension=TENSION_SHARE,
        pinching=_PINCHING,
    )


def tcl_fragment(name: str, strut: StrutElement) -> str:
    points = _material_points(strut)
    sides = [
        " ".join(f"{_number(share * stress)} {_number(sign * strain)}" for strain, stress in points)
        for share, sign in ((TENSION_SHARE, 1), (-1, -1))
    ]
    lines = [
        f"# Strut of {re.sub(r'[^A-Za-z0-9 ./_-]', '?', name)}, written by strutlab. Units: N, mm, MPa.",
        f"# For joints {strut.span_mm:g} mm apart and {strut.height_mm:g} mm high, and for no other bay.",
        *(
            [
                f"# The test ended at {strut.end_mm:.4g} mm. Beyond that, the load that the strut keeps is no "
                "measurement."
            ]
            if strut.end_mm
            else []
        ),
        "# Call as: strutlab_strut materialTag firstElementTag bottomLeft bottomRight topLeft topRight",
        "proc strutlab_strut {material element bottomLeft bottomRight topLeft topRight} {",
        f"    uniaxialMaterial Pinching4 $material {sides[0]} {sides[1]} {' '.join(map(str, _PINCHING))} "
        f"{'0.0 ' * 15}10.0 energy",
        f"    element truss $element $topLeft $bottomRight {_number(strut.area_mm2)} $material",
        f"    element truss [expr {{$element + 1}}] $bottomLeft $topRight {_number(strut.area_mm2)} $material",
        "}",
    ]
    return "\n".join(lines) + "\n"


def run_script(script: str, limit_s: float) -> Pushover:
    """In a process of its own, since OpenSees can crash or spin."""
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "pushover.py"
        path.write_text(script, encoding="utf-8")
        try:
            done = subprocess.run(
                [sys.executable, path], cwd=scratch, capture_output=True, timeout=limit_s, check=False
            )
            output, said = done.stdout, done.stderr.decode(errors="replace").splitlines()
            own = [line for line in said if line.startswith("The ") or "Error" in line]
            stopped = (own or [f"OpenSees ended with code {done.returncode}."])[-1] if done.returncode else None
        except subprocess.TimeoutExpired as expired:
            output, stopped = expired.stdout or b"", f"The time limit of {limit_s:g} s was reached."
    points = np.array(re.findall(rb"(?m)^([-\d.e+]+),([-\d.e+]+)\r?\n", output) or [(0, 0)], float)
    return Pushover(Curve(points[:, 0], 1e3 * points[:, 1]), stopped)
