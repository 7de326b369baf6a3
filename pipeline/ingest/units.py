"""Units as people and machines spell them, and their factor to N, mm, MPa, s and g."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from pipeline.ingest import vocabulary as words

GRAVITY = 9.80665


@dataclass(frozen=True)
class Unit:
    symbol: str
    quantity: str
    factor: float = 1.0

    @property
    def is_physical(self) -> bool:
        """False for volts, divisions and whatever else cannot be converted without a calibration."""
        return self.quantity != "other"


_SPELLINGS: dict[str, dict[str, float]] = {
    "force": {
        "n newton newtons н": 1,
        "dan": 10,
        "kn kilonewton kilonewtons кн": 1e3,
        "kgf kg-f kgs kg kp kilogram кгс": GRAVITY,
        "gf grf": GRAVITY / 1e3,
        "tf t ton tonf tonne tonnes": 1e3 * GRAVITY,
        "lbf lb-f lb lbs": 4.4482216152605,
        "kip kips klbf": 4448.2216152605,
    },
    "length": {
        "mm millimeter millimeters millimetre millimetres milimeter мм": 1,
        "cm": 10,
        "m meter meters metre metres": 1e3,
        "μm um micron microns мкм": 1e-3,
        "in inch inches inci": 25.4,
        "ft": 304.8,
    },
    "strain": {
        "mm/mm m/m in/in strain ε": 1,
        "% pct percent persen": 1e-2,
        "‰ mm/m": 1e-3,
        "μ με uε μe ue μst ust μstrain ustrain microstrain microstrains mikrostrain μm/m um/m μin/in uin/in": 1e-6,
    },
    "stress": {
        "mpa n/mm2": 1,
        "kpa kn/m2": 1e-3,
        "pa": 1e-6,
        "gpa kn/mm2": 1e3,
        "bar": 0.1,
        "kgf/cm2 kg/cm2": GRAVITY / 100,
        "psi": 0.006894757293168,
        "ksi": 6.894757293168,
    },
    "area": {"mm2": 1, "cm2": 100, "m2": 1e6, "in2": 645.16},
    "time": {
        "s sec secs second seconds sek detik dtk с": 1,
        "ms msec": 1e-3,
        "min menit": 60,
        "h hr": 3600,
        "d": 86400,
    },
    "mass": {"g gr gram grams": 1},
    "density": {"kg/m3": 1, "g/cm3 gr/cm3 t/m3": 1e3},
    "other": {
        "v mv volt volts mv/v ma div divisi division divisions counts hz °c degc deg rad m/s2 mm/s mm/min kn/s": 1
    },
}
_UNITS = {
    spelling: (quantity, factor)
    for quantity, groups in _SPELLINGS.items()
    for spellings, factor in groups.items()
    for spelling in spellings.split()
}
# Their letter case alone tells a factor of a thousand million.
_CASED = {"MN": ("force", 1e6), "mN": ("force", 1e-3)}
_AS_MASS_G = {"kg": 1e3, "kilogram": 1e3, "lb": 453.59237, "lbs": 453.59237}

_MULTIPLE = re.compile(
    r"(?P<times>[x×*])?(?:(?:10(?=[-+3])|1e)(?P<power>[-+]?\d)|(?P<plain>0[.,]0*1|10*))(?P<unit>\D.*)"
)
_MULTIPLIER = re.compile(
    r"(?<![a-z\d])(?<!\d )[x×*/]\s*(10+\b|1e)|(?<![\d.])0[.,]0+1\b(?! ?hz)|[x×*] ?0[.,]1|10\^|ribu|thousand",
    re.IGNORECASE,
)
_BRACKETED = re.compile(r"[(\[{<]([^()\[\]{}<>]*)[)\]}>]")


@lru_cache(maxsize=4096)
def parse_unit(text: str) -> Unit | None:
    symbol = unicodedata.normalize("NFKC", text).strip().strip("()[]{}<>").strip()
    compact = re.sub(r"[\s^]", "", symbol).rstrip(".").replace("−", "-")
    if known := _CASED.get(compact) or _UNITS.get(compact.lower()):
        return Unit(symbol, *known)
    if re.fullmatch(r"[x×]?10-6", compact):
        return Unit(symbol, "strain", 1e-6)
    multiple = _MULTIPLE.fullmatch(compact.lower())
    if not multiple or multiple["unit"] not in _UNITS:
        return None
    times = 10.0 ** int(multiple["power"]) if multiple["power"] else float(multiple["plain"].replace(",", "."))
    quantity, factor = _UNITS[multiple["unit"]]
    # "0.01 mm" is a dial's division, but "100 kN" is a load cell's capacity and "0.1 kN" its zero.
    if not (multiple["times"] or "^" in symbol or (quantity == "length" and times <= 0.01)):
        return None
    return Unit(symbol, quantity, factor * times)


def as_quantity(unit: Unit, quantity: str) -> Unit | None:
    """The unit as one of `quantity`, where it can be: kg weighs a specimen as well as a load."""
    if quantity == "mass" and unit.symbol.lower() in _AS_MASS_G:
        return Unit(unit.symbol, "mass", _AS_MASS_G[unit.symbol.lower()])
    return unit if unit.quantity == quantity else None


def as_load(name: str, unit: Unit) -> Unit:
    """A small load cell reads in grams, as a large one does in kg."""
    is_load = unit.quantity == "mass" and (words.LOAD(name) or words.MASS(name))
    return Unit(unit.symbol, "force", GRAVITY / 1e3) if is_load else unit


def unit_endings(label: str) -> list[tuple[str, Unit]]:
    """Each way to read `label` as a name and then a unit without brackets, the longest unit first."""
    readings = []
    for gap in re.finditer(r"[\s_,/:]+|(?<=[a-z]{3})-", label):
        name, ending = label[: gap.start()], label[gap.end() :]
        unit = parse_unit(ending) or parse_unit(ending.replace("_", "/"))
        if unit and name and ending.count(")") == ending.count("("):
            readings.append((re.sub(r"\s+(in|en|dalam)$", "", name), unit))
    return readings


def bracketed_unit(label: str) -> tuple[str, Unit] | None:
    for bracket in reversed(list(_BRACKETED.finditer(label))):
        if unit := parse_unit(bracket[1]) or parse_unit(bracket[1].partition(", ")[0]):
            return " ".join(f"{label[: bracket.start()]} {label[bracket.end() :]}".split()).strip("_"), unit
    return None


@lru_cache(maxsize=4096)
def split_label(label: str) -> tuple[str, Unit | None]:
    """A channel's name and its unit, or None where the label leaves the unit in doubt."""
    label = " ".join(unicodedata.normalize("NFKC", label).split())
    spaced = re.sub(r"(?<=[a-z])(?=(kN|Kn|KN|Kgf|Mm)$)|(?<=[^\x00-\x7f]{2})(?=(kN|mm)$)", " ", label)
    ending = next((reading for reading in unit_endings(spaced)[:1] if _is_meant_as_unit(*reading)), None)
    reading = bracketed_unit(label)
    # In "F(t) kN" and "Cycles (N)" the bracket holds a symbol.
    if reading and reading[1].symbol in ("t", "N", "n"):
        is_symbol = "F(t)" in label or is_count_or_time(reading[0])
        reading = ending if ending and not label.endswith((")", "]")) else None if is_symbol else reading
    reading = reading or ending
    if reading is None or has_multiplier(reading[0]):
        return label, None
    return reading[0] or label, reading[1]


def _is_meant_as_unit(name: str, unit: Unit) -> bool:
    if unit.quantity == "force" and re.search(r"[a-z]\W+\d*[05]$", name, re.IGNORECASE):
        return False  # "Load cell 100 kN" gives a capacity.
    if unit.symbol.lower() == "strain":
        return False  # "Axial strain" may be in per cent or in microstrain.
    if unit.symbol.lower() not in {"n", "t", "m", "in", "s", "h", "d", "g", "v", "min", "dan"}:
        return True
    # "LVDT N" is the northern one, "Load min" the smallest: a short unit counts only where the name agrees.
    agrees = {"force": words.LOAD, "length": words.DISPLACEMENT, "time": words.TIME}.get(unit.quantity)
    return agrees is not None and agrees(name) and unit.symbol != "M"


def has_multiplier(text: str) -> bool:
    """Apart from its unit, "x 10" may mean that the numbers were multiplied, or that they have yet to be."""
    return _MULTIPLIER.search(text) is not None


def is_count_or_time(name: str) -> bool:
    """Beside such a name, N and t are symbols and no units."""
    return (words.TIME(name) or words.COUNTER(name)) and not words.LOAD(name)
