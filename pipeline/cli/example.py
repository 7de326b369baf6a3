"""The example campaign. It is synthetic: a demonstration, never evidence that a method is right.

The two frames are shaped to the figures that Erva et al. publish: 39.8 and 101.5 kN, fc 19.82 and fm 4.6 MPa.
"""

import math

import numpy as np
from scipy.interpolate import PchipInterpolator

from pipeline.curves.arrays import Array

_SEED = 2021
_LEAD_IN = 25
_SPECIMEN_HEADER = (
    "specimen_id,material,test,group,length_mm,width_mm,diameter_mm,height_mm,mass_g,cast_date,test_date,max_load_kn,"
    "file,gauge_length_mm,rig_weight_n,precompression_mpa"
)
_FRAMES = """\
frame_id,kind,file,bare_frame_id,clear_height_mm,clear_length_mm,wall_thickness_mm,column_depth_mm,column_width_mm,\
beam_depth_mm,beam_width_mm,cover_mm,axial_load_kn,column_bars,beam_bars,concrete_group,steel_group,masonry_group,\
unit_group,mortar_group,shear_group,unit_length_mm,unit_height_mm,unit_width_mm,bed_joint_mm,head_joint_mm
BF,bare,logs/BF.csv,,750,875,,125,125,150,150,15,0,4D10,6D16,concrete,bars D10,,,,,,,,,
IF,infilled,logs/IF.csv,BF,750,875,70,125,125,150,150,15,0,4D10,6D16,concrete,bars D10,prisms,bricks,mortar 1:4,\
triplets,110,30,55,5,5
"""
_BARE_KN = {0: 0, 1.2: 8.5, 4: 20, 9: 32, 15: 38, 24: 39.8, 34: 38.2, 45: 34.5}
_INFILLED_KN = {0: 0, 0.9: 36, 2: 58, 4.5: 86, 7.5: 101.5, 10: 95, 15: 77, 20: 66, 26: 65, 34: 63}
_TITLES = {"en": "Example: a brick-infilled frame", "id": "Contoh: portal berdinding bata"}


def example_files(language: str = "en") -> dict[str, bytes]:
    random = np.random.default_rng(_SEED)
    files = {
        "campaign.toml": f'title = "{_TITLES[language]}"\nlanguage = "{language}"\nsynthetic = true\n',
        "frames.csv": _FRAMES,
        "logs/BF.csv": _lateral_log(_BARE_KN, random),
        "logs/IF.csv": _lateral_log(_INFILLED_KN, random),
    }
    rows = [_SPECIMEN_HEADER, *_dial_rows(random)]
    for number, share in enumerate((0.96, 1.01, 1.03), start=1):
        files[f"logs/C-{number}.csv"] = _compression_log(
            19.82 * share, 20_914 * share**0.5, math.pi * 75**2, 200, random
        )
        files[f"logs/P-{number}.csv"] = _compression_log(4.6 * (2 - share), 1518 / share, 110 * 70, 100, random)
        files[f"logs/S-{number}.csv"] = _tension_log(390 * share**0.5, math.pi * 5**2, random)
        rows += [
            f"C-{number},concrete,compression,concrete,,,150,300,{12_300 * share**0.3:.0f},"
            f"2024-07-01,2024-07-29,,logs/C-{number}.csv,200,,",
            f"P-{number},masonry,compression,prisms,110,70,,140,{1830 * share**0.3:.0f},"
            f"2024-07-08,2024-08-05,,logs/P-{number}.csv,100,,",
            f"S-{number},steel,tension,bars D10,,,10,,,,2024-07-29,,logs/S-{number}.csv,,,",
        ]
    files["specimens.csv"] = "\n".join([rows[0], *sorted(rows[1:])]) + "\n"
    return {name: text.encode() for name, text in files.items()}


def _dial_rows(random: np.random.Generator) -> list[str]:
    rows = []
    for prefix, material, group, sizes, strength, density, scatter in (
        ("M", "mortar", "mortar 1:4", (50, 50, 50), 8.0, 2080, 0.02),
        ("B", "brick", "bricks", (110, 55, 45), 6.2, 1620, 0.08),
        ("A", "aac", "AAC", (100, 100, 100), 2.23, 673, 0.04),
    ):
        for number in (1, 2, 3):
            length, width, height = np.round(np.array(sizes) + random.normal(0, 0.3, 3), 1)
            load_kn = strength * random.normal(1, scatter) * length * width / 1e3
            mass_g = density * random.normal(1, 0.01) * length * width * height / 1e6
            cast = "2024-07-08" if material == "mortar" else ""
            rows.append(
                f"{prefix}-{number},{material},compression,{group},{length},{width},,{height},{mass_g:.1f},{cast},2024-08-05,{load_kn:.2f},,,,"
            )
    for number, precompression in enumerate((0.1, 0.1, 0.3, 0.3, 0.5, 0.5), start=1):
        load_kn = 2 * 110 * 55 * (0.55 + 0.7 * precompression) * random.normal(1, 0.04) / 1e3
        rows.append(
            f"T-{number},masonry,shear,triplets,110,55,,,,2024-07-08,2024-08-05,{load_kn:.2f},,,25,{precompression}"
        )
    return rows


def _log(channels: dict[str, tuple[Array, float, float]], random: np.random.Generator) -> str:
    """Each channel comes with its offset and its noise, and starts at rest."""
    columns = [np.append(np.zeros(_LEAD_IN), values) + offset for values, offset, _ in channels.values()]
    noisy = [
        column + random.normal(0, noise, len(column))
        for column, (*_, noise) in zip(columns, channels.values(), strict=True)
    ]
    lines = [
        f"{index / 2:.1f}," + ",".join(f"{value:.4f}" for value in row)
        for index, row in enumerate(zip(*noisy, strict=True))
    ]
    return "\n".join(["SYNTHETIC record made by strutlab", "", ",".join(["Time (s)", *channels]), *lines]) + "\n"


def _lateral_log(curve_kn: dict[float, float], random: np.random.Generator) -> str:
    travel = np.linspace(0, max(curve_kn), 900)
    load = PchipInterpolator(list(curve_kn), list(curve_kn.values()))(travel)
    return _log({"Load (kN)": (load, 0.35, 0.05), "LVDT top (mm)": (travel, 1.8, 0.01)}, random)


def _compression_log(
    strength_mpa: float, modulus_mpa: float, area_mm2: float, gauge_mm: float, random: np.random.Generator
) -> str:
    at_peak = 1.6 * strength_mpa / modulus_mpa
    share, power = np.linspace(0, 1.5, 220), 1.6 / 0.6
    load = strength_mpa * area_mm2 / 1e3 * share * power / (power - 1 + share**power)
    travel = share * at_peak * gauge_mm
    gauges = {"LVDT 1 (mm)": (1.04 * travel, 0.21, 0.0004), "LVDT 2 (mm)": (0.96 * travel, -0.08, 0.0004)}
    return _log({"Load (kN)": (-load, 0.0, 0.0005 * load.max()), **gauges}, random)


def _tension_log(yield_mpa: float, area_mm2: float, random: np.random.Generator) -> str:
    upper = 1.04 * yield_mpa
    strain = np.append(np.linspace(0, upper / 200_000, 90), np.geomspace(0.0022, 0.2, 170))
    knots = {
        0: 0,
        upper / 200_000: upper,
        0.0026: yield_mpa,
        0.018: yield_mpa,
        0.05: 1.25 * yield_mpa,
        0.09: 1.38 * yield_mpa,
        0.15: 1.43 * yield_mpa,
        0.2: 1.2 * yield_mpa,
    }
    load = np.interp(strain, list(knots), list(knots.values())) * area_mm2 / 1e3
    return _log({"Load (kN)": (load, 0.0, 0.01), "Strain (%)": (100 * strain, 0.01, 0.0002)}, random)
