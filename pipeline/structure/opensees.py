"""OpenSees scripts for a strut and a portal, and running them."""

import importlib.util
import re
import subprocess
import sys
import tempfile
import textwrap
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import jinja2
import numpy as np

from pipeline.curves.arrays import Curve
from pipeline.structure.portal import Portal, Section
from pipeline.structure.strut_element import StrutElement
from pipeline.struts.pinching import GONE_BEYOND, MOST_DAMAGE, TENSION_SHARE, Pinching

_STEPS = 400
# Added to the user's material tag for a second one that no model of theirs is likely to have.
_INNER_TAG = 900_000
# gE. Pinching4 jumps to its limits of damage once this many backbones' worth of energy is dissipated: never.
_ENERGY_CAPACITY = 1e6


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
    """Strain and stress. Pinching4 takes no stress of exactly zero, and passes over an exactly flat branch."""
    points = [(point.shortening_mm / strut.length_mm, point.force_n / strut.area_mm2) for point in strut.hinge]
    least = 1e-6 * points[0][1]
    return [(strain, max(stress, least) * (1 - 1e-7 * index)) for index, (strain, stress) in enumerate(points)]


def _cyclic_rule(pinching: Pinching) -> list[float]:
    """rDisp, rForce and uForce of each side; gK1 to gKLim; gD1 to gDLim; no gF; gE."""
    damages = [value for first in (pinching.g_k1, pinching.g_d1) for value in (first, 0.0, 1.0, 1.0, MOST_DAMAGE)]
    return [*[pinching.r_disp, pinching.r_force, 0.0] * 2, *damages, *[0.0] * 5, _ENERGY_CAPACITY]


def _comments(strut: StrutElement) -> list[str]:
    return [f"# {line}" for caution in strut.cautions for line in textwrap.wrap(str(caution), 110)]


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
        gone_beyond=GONE_BEYOND,
        cyclic_rule=_cyclic_rule(strut.pinching) if strut else [],
        comments=_comments(strut) if strut else [],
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
        *_comments(strut),
        "# Call as: strutlab_strut materialTag firstElementTag bottomLeft bottomRight topLeft topRight",
        f"# It also takes the material tag materialTag + {_INNER_TAG}.",
        "proc strutlab_strut {material element bottomLeft bottomRight topLeft topRight} {",
        f"    set pinched [expr {{$material + {_INNER_TAG}}}]",
        f"    uniaxialMaterial Pinching4 $pinched {sides[0]} {sides[1]} "
        f"{' '.join(map(_number, _cyclic_rule(strut.pinching)))} energy",
        f"    uniaxialMaterial MinMax $material $pinched -min {_number(-GONE_BEYOND * points[-1][0])}",
        f"    element truss $element $topLeft $bottomRight {_number(strut.area_mm2)} $material",
        f"    element truss [expr {{$element + 1}}] $bottomLeft $topRight {_number(strut.area_mm2)} $material",
        "}",
    ]
    return "\n".join(lines) + "\n"


def run_script(script: str, limit_s: float, *arguments: str) -> Pushover:
    """In a process of its own, since OpenSees can crash or spin."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        path = Path(scratch) / "pushover.py"
        path.write_text(script, encoding="utf-8")
        try:
            done = subprocess.run(
                [sys.executable, path, *arguments], cwd=scratch, capture_output=True, timeout=limit_s, check=False
            )
            output, said = done.stdout, done.stderr.decode(errors="replace").splitlines()
            own = [line for line in said if line.startswith("The ") or "Error" in line]
            stopped = (own or [f"OpenSees ended with code {done.returncode}."])[-1] if done.returncode else None
        except subprocess.TimeoutExpired as expired:
            output, stopped = expired.stdout or b"", f"The time limit of {limit_s:g} s was reached."
    points = np.array(re.findall(rb"(?m)^([-\d.e+]+),([-\d.e+]+)\r?\n", output) or [(0, 0)], float)
    return Pushover(Curve(points[:, 0], 1e3 * points[:, 1]), stopped)
