"""campaign.toml."""

import difflib
import re
import tomllib
from collections.abc import Collection
from dataclasses import dataclass, field, fields
from typing import Any

from pipeline.ingest import decoding
from pipeline.ingest.logger.settings import ChannelRule, LoggerSettings
from pipeline.ingest.units import parse_unit
from pipeline.materials import modulus
from pipeline.materials.specimen import MaterialOptions
from pipeline.notes import Refusal
from pipeline.struts.frame import StrutOptions
from schemas.sheets import SPELLINGS

LANGUAGES = ("en", "id")
_KINDS = {
    str: "text in quotation marks",
    bool: "true or false",
    float: "a number",
    list: 'a list such as ["a", "b"]',
    dict: "a [section]",
}


@dataclass(frozen=True)
class Settings:
    title: str | None = None
    lab: str | None = None
    language: str = "en"
    synthetic: bool = False
    logger: LoggerSettings = field(default_factory=LoggerSettings)
    materials: MaterialOptions = field(default_factory=MaterialOptions)
    struts: StrutOptions = field(default_factory=StrutOptions)
    text: str | None = None


def read_settings(data: bytes) -> Settings:
    """Raises Refusal for anything that it does not know: a setting that is passed over changes numbers silently."""
    data, codec, _ = decoding.normalise(data)
    text = data.decode(codec, "replace")
    try:
        content = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        line = re.search(r"line (\d+)", str(error))
        message = f"It is not valid TOML: {error}. Text needs straight quotation marks, and numbers a decimal point."
        raise Refusal("bad_settings", message, int(line[1]) if line else None) from error
    top = _checked(
        content,
        "",
        title=str,
        lab=str,
        language=LANGUAGES,
        synthetic=bool,
        logger=dict,
        channels=dict,
        materials=dict,
        struts=dict,
    )
    channels = top.pop("channels", {})
    struts = _checked(top.pop("struts", {}), "struts", **{option.name: float for option in fields(StrutOptions)})
    _check_positive(struts, "struts")
    logger, materials = _logger(top.pop("logger", {}), channels), _materials(top.pop("materials", {}))
    return Settings(**top, logger=logger, materials=materials, struts=StrutOptions(**struts), text=text)


def _refuse(section: str, message: str) -> Refusal:
    return Refusal("bad_settings", f"Under [{section}], {message}" if section else message)


def _checked(table: Any, section: str, /, **kinds: type | Collection[str]) -> dict[str, Any]:
    """`kinds` gives each key's type, or its choices."""
    if not isinstance(table, dict):
        raise _refuse("", f"{section} must be a [section] of its own.")
    for key, value in table.items():
        if key not in kinds:
            close = difflib.get_close_matches(key, kinds, n=1)
            raise _refuse(
                section,
                f"{key} is not a setting. "
                + (f"Did you mean {close[0]}?" if close else f"There are: {', '.join(kinds)}."),
            )
        kind = kinds[key]
        if not isinstance(kind, type):
            if not isinstance(value, str) or value not in kind:
                raise _refuse(section, f"{key} is {value!r}. Use one of: {', '.join(map(repr, kind))}.")
        elif not _is(value, kind):
            raise _refuse(section, f"{key} is {value!r}, but must be {_KINDS[kind]}.")
    return dict(table)


def _is(value: Any, kind: type) -> bool:
    if kind is float:
        return type(value) in (int, float) and abs(value) < 1e30
    return isinstance(value, kind) and (not isinstance(value, list) or all(isinstance(item, str) for item in value))


def _check_positive(table: dict[str, Any], section: str) -> None:
    for key, value in table.items():
        if _is(value, float) and value <= 0:
            raise _refuse(section, f"{key} is {value}, but must be above 0.")


def _logger(table: Any, channels: dict[str, Any]) -> LoggerSettings:
    names = dict.fromkeys(("load_channel", "displacement_channel", "base_slip_channel", "deformation_channels"), str)
    values = _checked(table, "logger", columns=list, decimal=(".", ","), encoding=str, **names)
    try:
        if "encoding" in values and b"1,a".decode(values["encoding"], "replace") != "1,a":
            del values["encoding"]  # The wide encodings are always recognised.
    except (LookupError, ValueError) as error:
        raise _refuse(
            "logger", f'encoding is {values["encoding"]}, which is not known. Use a name such as "cp1250".'
        ) from error
    rules = tuple(_rule(name, rule) for name, rule in channels.items())
    return LoggerSettings(tuple(values.pop("columns", ())), rules=rules, **values)


def _rule(name: str, table: Any) -> ChannelRule:
    section = f'channels."{name}"'
    values = _checked(table, section, source=str, sum=list, mean=list, unit=str, scale=float, offset=float, flip=bool)
    if len(values.keys() & {"source", "sum", "mean"}) > 1:
        raise _refuse(section, "give only one of source, sum and mean.")
    unit = parse_unit(values["unit"]) if "unit" in values else None
    if "unit" in values and not (unit and unit.is_physical):
        raise _refuse(section, f'unit is {values["unit"]}. Give the unit after scaling, such as "kN", "kgf" or "mm".')
    if values.get("scale") == 0:
        raise _refuse(section, "scale is 0, which would erase the channel.")
    sources = [values["source"]] if "source" in values else values.get("sum") or values.get("mean") or []
    return ChannelRule(
        name,
        tuple(sources),
        "mean" in values,
        unit,
        values.get("scale"),
        values.get("flip", False),
        values.get("offset", 0.0),
    )


def _materials(table: Any) -> MaterialOptions:
    values = _checked(
        table,
        "materials",
        modulus=dict,
        masonry_modulus_ratio=float,
        characteristic=("normal", "lognormal"),
        mortar_rule=("flag", "astm_c109"),
        use_apparent_modulus=bool,
    )
    _check_positive(values, "materials")
    methods = _checked(
        values.pop("modulus", {}), "materials.modulus", **dict.fromkeys(SPELLINGS["material"], modulus.METHODS)
    )
    return MaterialOptions(modulus_methods=tuple(sorted(methods.items())), **values)
