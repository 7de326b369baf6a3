"""Which channel is the load, the displacement or a gauge. Where there is doubt, none is picked."""

import re
from collections.abc import Callable

import numpy as np

from pipeline.ingest import vocabulary as words
from pipeline.ingest.logger.record import Channel, Record, address, matching
from pipeline.ingest.signals import GaugeKind
from pipeline.notes import Note, Refusal, refuse_first_error
from pipeline.wording import Message

_EXAMPLE_UNIT = {"force": "kN", "length": "mm"}
# A supply voltage or a preload wanders by less than this share of its size. A test's load starts low.
_STEADY_SHARE = 0.1
# A symbol and its direction: Fh, P_v, H, dv, "Load H".
_DIRECTED = re.compile(r"([fpqdu]|.+ |) ?([hvx])")


def specimen_roles(
    record: Record, load_name: str | None, gauge_names: str | None
) -> tuple[Channel, list[tuple[Channel, GaugeKind]], list[Note]]:
    """The load, the gauges with their kinds, and why no gauge was picked if several could have been."""
    load = find_load(record, load_name)
    refuse_faulty([load])
    gauges = _named(record, gauge_names, "length", "strain") if gauge_names else _gauge_candidates(record)
    if not gauge_names and len(gauges) > 1 and not _are_one_set(gauges):
        return load, [], [Note("warning", "ambiguous_deformation", channels=_listed(gauges))]
    kinds = [(gauge, _gauge_kind(record, gauge, bool(gauge_names))) for gauge in gauges]
    return load, kinds, [] if gauges else _gauges_without_unit(record)


def _gauges_without_unit(record: Record) -> list[Note]:
    found = _unitless(record, lambda name: words.STRAIN(name) or words.DISPLACEMENT(name))
    if not found:
        return []
    example = "mm/mm" if words.STRAIN(found[0].name) else "mm"
    return [Note("warning", "missing_unit.gauge", channel=address(record, found[0]), example=example)]


def stress_for_load(record: Record, name: str | None) -> Channel | None:
    """The specimen's stress, where it is named as the load or there is no load. An oil pressure is none."""
    if name:
        found = [channel for channel in matching(record, name) if channel.quantity == "stress"]
    elif _load_candidates(record) or unitless_loads(record):
        return None
    else:
        found = [c for c in _measuring(record, "stress") if words.STRESS(c.name) and not words.SUMMARY(c.name)]
    found = [c for c in found if not words.PRESSURE(c.name) and not words.TRUE_STRESS(c.name)]
    found = [c for index, c in enumerate(found) if not any(_is_converted(c, other) for other in found[:index])]
    return found[0] if len(found) == 1 else None


def frame_roles(
    record: Record, load_name: str | None, travel_names: str | None, slip_names: str | None, height_mm: float | None
) -> tuple[Channel, list[Channel], list[Channel]]:
    """The lateral load, the channels of the displacement, and those of the base's slip."""
    load, travels = find_load(record, load_name, lateral=True), find_displacement(record, travel_names)
    if any(channel.quantity == "strain" for channel in travels) and not height_mm:
        raise Refusal("missing_input.record_of_drift")
    refuse_faulty([load, *travels])
    slips = _named(record, slip_names, "length") if slip_names else []
    refuse_faulty(slips)
    return load, travels, slips


def refuse_faulty(channels: list[Channel]) -> None:
    """An error in a channel matters only once the channel has a role."""
    refuse_first_error(note for channel in channels for note in channel.notes)


def _listed(channels: list[Channel] | tuple[Channel, ...]) -> list[str]:
    names = [f"{c.name} ({c.unit.symbol})" if c.unit else c.name for c in channels]
    return [*names[:20], "..."] if len(names) > 20 else names


def _named(record: Record, names: str, *quantities: str) -> list[Channel]:
    """The channels that a sheet names, joined by |."""
    channels = []
    for name in filter(None, map(str.strip, names.split("|"))):
        found = matching(record, name)
        if not found:
            raise Refusal("unknown_channel.none", name=name, channels=_listed(record.channels))
        if not all(_is_copy(other, found[0]) for other in found[1:]):
            choices = [address(record, channel) for channel in found]
            raise Refusal("unknown_channel.several", name=name, channels=_listed(record.channels), choices=choices)
        if found[0].quantity not in quantities:
            raise _missing_unit(record, found[:1], quantities[0])
        channels.append(found[0])
    if not channels:
        raise Refusal("unknown_channel.blank", name=names, channels=_listed(record.channels))
    return channels


def _missing_unit(record: Record, channels: list[Channel], quantity: str) -> Refusal:
    """Of several channels none is singled out, since a scale on the wrong one would give a wrong number."""
    channel, example = channels[0], _EXAMPLE_UNIT[quantity]
    name = address(record, channel)
    if len(channels) > 1:
        tables = [f'[channels."{address(record, other)}"]' for other in channels[:20]]
        role = Message("logger.load") if quantity == "force" else Message("logger.displacement")
        return Refusal("missing_unit.several", channels=_listed(channels), role=role, tables=tables, example=example)
    if not channel.unit:
        return Refusal("missing_unit.channel", channel=name, example=example)
    unit, wanted = channel.unit.symbol, Message("logger.force") if quantity == "force" else Message("logger.length")
    return Refusal("missing_unit.other_quantity", channel=name, unit=unit, quantity=wanted, example=example)


def _measuring(record: Record, quantity: str) -> list[Channel]:
    """The channels of a quantity that are no set points, no parts of a sum, and alive."""
    parts = {name for channel in record.channels for name in channel.made_from}
    found = [c for c in record.of(quantity) if not words.SET_POINT(c.name) and c.name not in parts]
    if len(found) > 1:
        found = [c for c in found if np.fmax.reduce(c.values) > np.fmin.reduce(c.values)] or found
    return found


def _load_candidates(record: Record) -> list[Channel]:
    forces = _measuring(record, "force")
    found = [channel for channel in forces if words.LOAD(channel.name) or not words.MASS(channel.name)]
    # A scale's sketch calls its load a weight. A specimen's own weight does not start from nothing.
    if all(words.SUMMARY(c.name) or _is_auxiliary(c, forces) for c in found):
        found += [c for c in forces if c not in found and abs(c.scaled()[0]) < _STEADY_SHARE * _range(c)]
    found = [channel for channel in found if not _is_auxiliary(channel, found)]
    found = [channel for channel in found if not words.SUMMARY(channel.name)] or found
    if len(found) == 1 and found[0].label.upper().endswith((" N", "_N")):
        # "Load N" beside "Load S" is north and south.
        found += [channel for channel in record.of(None) if channel.name[:-1] == found[0].label[:-1]]
    return [c for index, c in enumerate(found) if not any(_is_converted(c, other) for other in found[:index])]


def unitless_loads(record: Record) -> list[Channel]:
    return _unitless(record, words.LOAD)


def _unitless(record: Record, is_named: Callable[[str], bool]) -> list[Channel]:
    """The channels of such a name that have no physical unit, without those that only serve the measurement."""
    found = [c for c in (*record.of(None), *record.of("other")) if is_named(c.name) and not words.SET_POINT(c.name)]
    found = [channel for channel in found if not _is_auxiliary(channel, found)]
    found = [channel for channel in found if not words.SUMMARY(channel.name)] or found
    return [channel for channel in found if not _is_steady(channel)] or found


def _range(channel: Channel) -> float:
    values = channel.scaled()
    return float(np.nan_to_num(np.fmax.reduce(values) - np.fmin.reduce(values)))


def _is_steady(channel: Channel) -> bool:
    return bool(_range(channel) <= _STEADY_SHARE * np.fmax.reduce(np.abs(channel.scaled())))


def _is_auxiliary(channel: Channel, rivals: list[Channel]) -> bool:
    """A preload, a tare or a supply voltage. "Load (zero corrected)" has such a word too, but is the one that moves."""
    if not words.AUXILIARY(channel.name):
        return False
    return _is_steady(channel) or any(_range(channel) < _STEADY_SHARE * _range(other) for other in rivals)


def _likeliest(record: Record, channels: list[Channel], lateral: bool) -> str:
    """For an example in a message: the one that is named for the role, and else the one that moves most."""

    def merit(c: Channel) -> tuple[bool, bool, float]:
        return not _is_steady(c), lateral and words.LATERAL(c.name), _range(c)

    return address(record, max(channels, key=merit))


def _is_copy(channel: Channel, other: Channel) -> bool:
    factors = {(c.quantity, c.unit.factor if c.unit else 1) for c in (channel, other)}
    return len(factors) == 1 and np.array_equal(channel.values, other.values, equal_nan=True)


def _is_converted(channel: Channel, other: Channel) -> bool:
    """Whether it is the same load again as a copy or in another unit, perhaps with g taken as 10."""
    if not channel.unit or not other.unit or channel.unit.factor == other.unit.factor:
        return _is_copy(channel, other) and words.VERTICAL(channel.name) == words.VERTICAL(other.name)
    mine, theirs = channel.values * channel.unit.factor, other.values * other.unit.factor
    return bool(np.fmax.reduce(np.abs(mine - theirs)) <= 0.025 * np.fmax.reduce(np.abs(theirs)))


def find_load(record: Record, names: str | None, lateral: bool = False) -> Channel:
    refuse_first_error(record.notes)
    if names:
        found = _named(record, names, "force")
        if len(found) > 1:
            # Two jacks add up and two cells in line do not: only the user knows which.
            raise Refusal("several_loads", names=[f'"{channel.name}"' for channel in found])
        return found[0]
    found = _load_candidates(record)
    if lateral and (horizontal := _horizontal_by_symbol([*found, *record.of(None), *record.of("other")], found)):
        if horizontal.quantity != "force":
            raise _missing_unit(record, [horizontal], "force")
        return horizontal
    sideways = [channel for channel in found if words.LATERAL(channel.name) or not words.VERTICAL(channel.name)]
    if lateral and len(sideways) == 1 and words.LATERAL(sideways[0].name):
        return sideways[0]
    unitless = [channel for channel in unitless_loads(record) if not (found and words.VERTICAL(channel.name))]
    if unitless and (not found or (lateral and not sideways)):
        raise _missing_unit(record, unitless, "force")
    if len(found) > 1:
        raise Refusal("ambiguous_load", channels=_listed(found), example=_likeliest(record, found, lateral))
    if not found:
        mend = _mend(record, "force", Message("logger.load"), "load_channel")
        raise Refusal("no_load.channel", channels=_listed(record.channels), mend=mend)
    return found[0]


def _horizontal_by_symbol(channels: list[Channel], rivals: list[Channel]) -> Channel | None:
    """Fh or Fx, where each of its rivals is vertical. A V is that only beside its H: alone it may be the shear."""
    for channel in channels:
        symbol = _DIRECTED.fullmatch(words.fold(channel.name))
        if not symbol or symbol[2] == "v" or words.VERTICAL(channel.name):
            continue
        twin = None if symbol[0] == "x" else f"{symbol[1]}v".replace(" ", "")
        others = [other for other in rivals if other is not channel]
        is_twin = [words.fold(other.name).replace(" ", "") == twin for other in others]
        all_vertical = all(paired or words.VERTICAL(o.name) for paired, o in zip(is_twin, others, strict=True))
        if all_vertical and (any(is_twin) or (others and channel in rivals)):
            return channel
    return None


def find_displacement(record: Record, names: str | None) -> list[Channel]:
    """Channels in a unit of length, or a drift."""
    if names:
        return _named(record, names, "length", "strain")
    found = [channel for channel in _measuring(record, "length") if not words.BASE(channel.name)]
    # An actuator's own axis is called axial, whichever way it points.
    found = [channel for channel in found if not words.VERTICAL(channel.name)] or found
    if horizontal := _horizontal_by_symbol(found, found):
        return [horizontal]
    found = found or [channel for channel in record.of("strain") if words.DRIFT(channel.name)]
    unitless = _unitless(record, words.DISPLACEMENT)
    if not found and unitless:
        raise _missing_unit(record, unitless, "length")
    if len(found) > 1:
        raise Refusal("ambiguous_displacement", channels=_listed(found), example=_likeliest(record, found, True))
    if not found:
        mend = _mend(record, "length", Message("logger.displacement"), "displacement_channel")
        raise Refusal("no_displacement.channel", channels=_listed(record.channels), mend=mend)
    return found


def _mend(record: Record, quantity: str, role: Message, column: str) -> Message:
    if all(re.fullmatch(r"column \d+|time", channel.name) and not channel.label for channel in record.channels):
        return Message("logger.name_the_columns")
    # A set point or a channel that stands still is never it.
    if others := [c for c in record.of(quantity) if not _is_steady(c) and not words.SET_POINT(c.name)]:
        return Message("logger.name_the_channel", channel=_likeliest(record, others, False), role=role, column=column)
    return Message("logger.give_a_unit", example=_EXAMPLE_UNIT[quantity])


def _gauge_candidates(record: Record) -> list[Channel]:
    """The best kind of deformation that the record has: strain gauges, then extensometers, then any travel."""
    strains, lengths = (
        [c for c in _measuring(record, quantity) if not words.TRANSVERSE(c.name) and not words.DRIFT(c.name)]
        for quantity in ("strain", "length")
    )
    # It may be worked out from the crosshead, so any plainer gauge goes first.
    elongations = [c for c in strains if words.ELONGATION(c.name)]
    strains = [c for c in strains if c.unit and (c.unit.symbol != "%" or words.STRAIN(c.name) or words.GAUGE(c.name))]
    kinds = (
        [channel for channel in strains if not _follows_crosshead(record, channel)],
        [channel for channel in lengths if words.GAUGE(channel.name) and not words.CROSSHEAD(channel.name)],
        strains,
        elongations,
        lengths,
    )
    found = next(filter(None, kinds), [])
    return [channel for channel in found if not words.AVERAGE(channel.name)] or found


def _are_one_set(channels: list[Channel]) -> bool:
    """Whether the names differ only as LVDT 1 and LVDT 2, or Def A and Def B, do."""
    stems = {re.sub(r"\d+[a-z]?|\b([a-d]|left|right|kiri|kanan)\b|\s", "", words.fold(c.name)) for c in channels}
    return len(stems) == 1 and stems != {""} and stems != {"ch"}


def _follows_crosshead(record: Record, strain: Channel) -> bool:
    """Whether a strain is only the machine's travel divided by a length."""
    for travel in record.of("length"):
        both = np.isfinite(travel.values) & np.isfinite(strain.values)
        if words.GAUGE(travel.name) or both.sum() < 3 or not np.ptp(travel.values[both]) * np.ptp(strain.values[both]):
            continue
        if abs(np.corrcoef(travel.values[both], strain.values[both])[0, 1]) > 0.99999:
            return True
    return words.CROSSHEAD(strain.name)


def _gauge_kind(record: Record, channel: Channel, was_named: bool) -> GaugeKind:
    if channel.quantity == "strain":
        return "crosshead_strain" if _follows_crosshead(record, channel) else "strain"
    on_specimen = (was_named or words.GAUGE(channel.name)) and not words.CROSSHEAD(channel.name)
    return "extension" if on_specimen else "crosshead"
