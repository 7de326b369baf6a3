"""A strut as SAP2000 .s2k tables. The names are those of a file saved by version 20; no import has been tried."""

from pipeline.structure.strut_element import StrutElement
from pipeline.struts.pinching import TENSION_SHARE
from pipeline.wording import Message

_POISSON = 0.15
# SAP2000 flattens a hinge's fall to this share of its element's elastic stiffness. An overwrite of this relative length
# makes that element fifty times as stiff, which is enough for any fall.
_STEEPEST_FALL, _HINGE_LENGTH = 0.1, 0.02


def slope_caution(strut: StrutElement) -> Message | None:
    if strut.steepest_fall <= _STEEPEST_FALL:
        return None
    return Message("caution.sap2000_slope", fall=strut.steepest_fall, most=_STEEPEST_FALL, length=_HINGE_LENGTH)


def _value(value: object, decimal: str) -> str:
    if isinstance(value, float):
        return f"{value + 0.0:.8g}".upper().replace(".", decimal)
    return f'"{value}"' if " " in str(value) else str(value)


def s2k(name: str, strut: StrutElement, decimal: str = ".") -> str:
    """`name` must be a plain one. The hinge is rigid-plastic, so it gets the plastic part alone.

    SAP2000 reads numbers with its machine's `decimal` mark.
    """
    hinge = {"HingeName": name, "DOFType": "Axial P"}
    peak = max(strut.hinge, key=lambda point: point.force_n)
    force, travel = peak.force_n, peak.shortening_mm
    points = [(point.name, point.force_n / force, point.plastic_mm / travel) for point in strut.hinge]
    compression = [(f"-{label}", -share, -plastic) for label, share, plastic in reversed(points)]
    tension = [(label, TENSION_SHARE * share, plastic) for label, share, plastic in points]
    general = {
        "Symmetric": "No",
        "BeyondE": "To Zero",
        "FDType": "Force-Displ",
        "UseYldForce": "No",
        "UseYldDispl": "No",
    }
    scales = {"FDPosForSF": force, "FDPosDisSF": travel, "FDNegForSF": force, "FDNegDisSF": travel}
    elastic = {"E1": strut.modulus_mpa, "G12": strut.modulus_mpa / (2 + 2 * _POISSON), "U12": _POISSON, "A1": 0.0}
    tables: dict[str, list[dict]] = {
        "PROGRAM CONTROL": [{"ProgramName": "SAP2000", "Version": "20.0.0", "CurrUnits": "N, mm, C"}],
        "MATERIAL PROPERTIES 01 - GENERAL": [{"Material": name, "Type": "Other", "SymType": "Isotropic"}],
        # A strut's volume is not the wall's, so it has no weight.
        "MATERIAL PROPERTIES 02 - BASIC MECHANICAL PROPERTIES": [
            {"Material": name, "UnitWeight": 0.0, "UnitMass": 0.0, **elastic}
        ],
        "FRAME SECTION PROPERTIES 01 - GENERAL": [
            {"SectionName": name, "Material": name, "Shape": "Circle", "t3": strut.diameter_mm}
        ],
        "HINGES DEF 01 - OVERVIEW": [hinge | {"Behavior": "Deformation Controlled"}],
        "HINGES DEF 02 - NONINTERACTING - DEFORM CONTROL - GENERAL": [
            {**hinge, **general, **scales, "HysType": "Isotropic"}
        ],
        "HINGES DEF 03 - NONINTERACTING - DEFORM CONTROL - FORCE-DEFORM": [
            {**hinge, "FDPoint": label, "Force": share, "Displ": plastic}
            for label, share, plastic in (*compression, ("A", 0.0, 0.0), *tension)
        ],
    }
    lines = [f"File written by strutlab for joints {strut.span_mm:g} mm apart and {strut.height_mm:g} mm high"]
    lines += [*(str(caution) for caution in (*strut.cautions, slope_caution(strut)) if caution), ""]
    for title, rows in tables.items():
        lines += [
            f'TABLE:  "{title}"',
            *("   " + "   ".join(f"{key}={_value(value, decimal)}" for key, value in row.items()) for row in rows),
            "",
        ]
    return "\r\n".join([*lines, "END TABLE DATA", ""])
