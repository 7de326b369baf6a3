"""campaign.toml and lab.toml."""

import difflib
import re
import tomllib
from collections.abc import Collection
from dataclasses import dataclass, field, fields
from datetime import date
from typing import Any

from pipeline.inbox.choices import Choices, read_choices
from pipeline.ingest import decoding
from pipeline.ingest.logger.settings import ChannelRule, LoggerSettings
from pipeline.ingest.sheets.headings import IGNORE, Named, read_heading, suggest
from pipeline.ingest.units import parse_unit
from pipeline.materials import modulus
from pipeline.materials.specimen import MaterialOptions
from pipeline.notes import Refusal
from pipeline.struts.frame import StrutOptions
from pipeline.wording import LANGUAGES, Message
from schemas.sheets import SHEETS, SPELLINGS

_IGNORING = (IGNORE, "abaikan")
_LAB_DETAILS = ("name", "address", "contact", "logo")
_REPORT_DETAILS = ("report_number", "client", "client_address", "project", "received", "report_note")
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
    lab: dict[str, str] = field(default_factory=dict)
    language: str = "en"
    synthetic: bool = False
    logger: LoggerSettings = field(default_factory=LoggerSettings)
    materials: MaterialOptions = field(default_factory=MaterialOptions)
    struts: StrutOptions = field(default_factory=StrutOptions)
    text: str | None = None
    columns: Named = ()
    report: dict[str, str] = field(default_factory=dict)
    choices: Choices = field(default_factory=dict)


def read_settings(data: bytes) -> Settings:
    """Raises Refusal for anything that it does not know: a setting that is passed over changes numbers silently."""
    text, content = _parsed(data)
    if isinstance(content.get("received"), date):
        content["received"] = str(content["received"])
    choices = read_choices(content)
    top = _checked(
        content,
        "",
        title=str,
        lab=dict if isinstance(content.get("lab"), dict) else str,
        language=LANGUAGES,
        synthetic=bool,
        logger=dict,
        channels=dict,
        columns=dict,
        materials=dict,
        struts=dict,
        **dict.fromkeys(_REPORT_DETAILS, str),
    )
    lab = top.get("lab", {})
    top["lab"] = _lab_details({"name": lab} if isinstance(lab, str) else lab, "lab")
    top["report"] = {key: value for key in _REPORT_DETAILS if (value := top.pop(key, "").strip())}
    top["columns"] = _columns(top.get("columns", {}))
    channels = top.pop("channels", {})
    struts = _checked(top.pop("struts", {}), "struts", **{option.name: float for option in fields(StrutOptions)})
    _check_positive(struts, "struts")
    logger, materials = _logger(top.pop("logger", {}), channels), _materials(top.pop("materials", {}))
    return Settings(
        **top, logger=logger, materials=materials, struts=StrutOptions(**struts), text=text, choices=choices
    )


def read_lab_details(data: bytes) -> dict[str, str]:
    """From a lab.toml, which may have them under [lab] as campaign.toml does."""
    _, content = _parsed(data)
    if list(content) == ["lab"] and isinstance(content["lab"], dict):
        return _lab_details(content["lab"], "lab")
    return _lab_details(content, "")


def _parsed(data: bytes) -> tuple[str, dict[str, Any]]:
    data, codec, _ = decoding.normalise(data)
    text = data.decode(codec, "replace")
    try:
        return text, tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        line = re.search(r"line (\d+)", str(error))
        raise Refusal("bad_settings.toml", error=str(error)).at(int(line[1]) if line else None) from error


def _lab_details(table: dict[str, Any], section: str) -> dict[str, str]:
    for key in (key for key in _REPORT_DETAILS if key in table):
        raise _refuse(section, Message("bad_settings.of_the_campaign", key=key))
    details = _checked(table, section, **dict.fromkeys(_LAB_DETAILS, str))
    return {key: value.strip() for key, value in details.items()}


def _refuse(section: str, fault: Message) -> Refusal:
    return (
        Refusal("bad_settings.under", section=section, fault=fault) if section else Refusal("bad_settings", fault=fault)
    )


def _checked(table: Any, section: str, /, **kinds: type | Collection[str]) -> dict[str, Any]:
    """`kinds` gives each key's type, or its choices."""
    if not isinstance(table, dict):
        raise _refuse("", Message("bad_settings.no_section", section=section))
    for key, value in table.items():
        if key not in kinds:
            close = difflib.get_close_matches(key, kinds, n=1)
            mend = Message("did_you_mean", name=close[0]) if close else Message("bad_settings.known", keys=list(kinds))
            raise _refuse(section, Message("bad_settings.unknown", key=key, mend=mend))
        kind = kinds[key]
        if not isinstance(kind, type):
            if not isinstance(value, str) or value not in kind:
                raise _refuse(
                    section, Message("bad_settings.choice", key=key, value=repr(value), choices=list(map(repr, kind)))
                )
        elif not _is(value, kind):
            raise _refuse(section, Message("bad_settings.type", key=key, value=repr(value), kind=Message(_KINDS[kind])))
    return dict(table)


def _is(value: Any, kind: type) -> bool:
    if kind is float:
        return type(value) in (int, float) and abs(value) < 1e30
    return isinstance(value, kind) and (not isinstance(value, list) or all(isinstance(item, str) for item in value))


def _check_positive(table: dict[str, Any], section: str) -> None:
    for key, value in table.items():
        if _is(value, float) and value <= 0:
            raise _refuse(section, Message("bad_settings.not_positive", key=key, value=str(value)))


def _columns(table: dict[str, Any]) -> Named:
    for heading, target in _checked(table, "columns", **dict.fromkeys(table, str)).items():
        if target.lower() not in _IGNORING and not any(read_heading(target, sheet) for sheet in SHEETS):
            close = [column.name for sheet in SHEETS if (column := suggest(target, sheet))]
            mend = Message("did_you_mean", name=close[0]) if close else Message("bad_settings.column_mend")
            raise _refuse("columns", Message("bad_settings.column", heading=heading, target=target, mend=mend))
    return tuple((heading, IGNORE if target.lower() in _IGNORING else target) for heading, target in table.items())


def _logger(table: Any, channels: dict[str, Any]) -> LoggerSettings:
    names = dict.fromkeys(("load_channel", "displacement_channel", "base_slip_channel", "deformation_channels"), str)
    values = _checked(table, "logger", columns=list, decimal=(".", ","), encoding=str, **names)
    try:
        if "encoding" in values and b"1,a".decode(values["encoding"], "replace") != "1,a":
            del values["encoding"]  # The wide encodings are always recognised.
    except (LookupError, ValueError) as error:
        raise _refuse("logger", Message("bad_settings.encoding", name=values["encoding"])) from error
    rules = tuple(_rule(name, rule) for name, rule in channels.items())
    return LoggerSettings(tuple(values.pop("columns", ())), rules=rules, **values)


def _rule(name: str, table: Any) -> ChannelRule:
    section = f'channels."{name}"'
    values = _checked(table, section, source=str, sum=list, mean=list, unit=str, scale=float, offset=float, flip=bool)
    if len(values.keys() & {"source", "sum", "mean"}) > 1:
        raise _refuse(section, Message("bad_settings.sources"))
    unit = parse_unit(values["unit"]) if "unit" in values else None
    if "unit" in values and not (unit and unit.is_physical):
        raise _refuse(section, Message("bad_settings.unit", unit=values["unit"]))
    if values.get("scale") == 0:
        raise _refuse(section, Message("bad_settings.scale"))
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
