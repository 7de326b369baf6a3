"""A strut as SAP2000 .s2k tables. The names are those of a file saved by version 20; no import has been tried."""

from pipeline.structure.strut_element import TENSION_SHARE, StrutElement

_POISSON = 0.15


def _value(value: object) -> str:
    if isinstance(value, float):
        return f"{value + 0.0:.8g}".upper()
    return f'"{value}"' if " " in str(value) else str(value)


def s2k(name: str, strut: StrutElement) -> str:
    """`name` must be a plain one. The hinge is rigid-plastic, so it gets the plastic part alone."""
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
    lines = [f"File written by strutlab for joints {strut.span_mm:g} mm apart and {strut.height_mm:g} mm high", ""]
    for title, rows in tables.items():
        lines += [
            f'TABLE:  "{title}"',
            *("   " + "   ".join(f"{key}={_value(value)}" for key, value in row.items()) for row in rows),
            "",
        ]
    return "\r\n".join([*lines, "END TABLE DATA", ""])
