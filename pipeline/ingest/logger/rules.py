"""The channel rules of campaign.toml, applied to a record: units, scales, sums and means."""

import difflib
import re
from dataclasses import replace

import numpy as np

from pipeline.ingest.lines import Lines
from pipeline.ingest.logger.averaging import aligned_mean
from pipeline.ingest.logger.false_readings import without_sentinels
from pipeline.ingest.logger.record import Channel, Record, matching
from pipeline.ingest.logger.settings import ChannelRule
from pipeline.ingest.vocabulary import fold
from pipeline.notes import Note

_HAS_MULTIPLIER = re.compile(r"[x×*]|0[.,]|1[0e]", re.IGNORECASE)


def apply_rules(record: Record, rules: tuple[ChannelRule, ...]) -> Record:
    """Single channels first, then sums and means. A rule none of whose channels are here is for other files."""
    for rule in sorted(rules, key=lambda rule: len(rule.sources) > 1):
        names = rule.sources or (rule.name,)
        found = [matching(record, name) for name in names]
        if all(len(channels) == 1 for channels in found):
            sources = [channels[0] for channels in found]
            kept = [c for c in record.channels if c is not sources[0] or len(sources) > 1]
            record = replace(record, channels=(*kept, _apply(rule, sources, record.lines)))
        elif any(found) or any(_is_misspelt(name, record) for name in names):
            missing = next(name for name, channels in zip(names, found, strict=True) if len(channels) != 1)
            note = Note("warning", "rule_not_applied.no_channel", rule=rule.name, channel=missing)
            record = record.noting(note.but(severity="error") if any(found) else note)
    return record


def _apply(rule: ChannelRule, sources: list[Channel], lines: Lines) -> Channel:
    sources = [without_sentinels(_as_raw(source, rule), lines) for source in sources]
    first = sources[0]
    notes = [note for source in sources for note in source.notes]
    if len({source.quantity for source in sources}) > 1:
        notes.append(Note("error", "bad_channel.kinds", rule=rule.name))
    factors = [source.unit.factor / first.unit.factor if source.unit and first.unit else 1.0 for source in sources]
    columns = [source.values * factor for source, factor in zip(sources, factors, strict=True)]
    values = aligned_mean(columns) if rule.average else np.sum(columns, axis=0)
    unit, scale, offset = rule.unit or first.unit, (rule.scale or 1.0) * (-1 if rule.flip else 1), rule.offset
    if rule.unit and first.unit and rule.unit.quantity != first.quantity and rule.scale is None:
        notes.append(
            Note("error", "missing_scale", channel=first.name, unit=first.unit.symbol, wanted=rule.unit.symbol)
        )
    # One campaign may hold "Load" in dial divisions and "Load (kN)": the calibration is not for the second.
    if rule.unit and first.unit and rule.unit.quantity == first.quantity:
        if (rule.unit.factor, abs(scale), offset) != (first.unit.factor, 1, 0):
            notes.append(Note("warning", "rule_not_applied.has_unit", channel=first.name, unit=first.unit.symbol))
        unit, scale, offset = first.unit, float(np.sign(scale)), 0.0
    elif not rule.unit and first.unit and abs(scale) != 1 and _HAS_MULTIPLIER.match(first.unit.symbol):
        notes.append(Note("warning", "scaled_twice", channel=first.name, unit=first.unit.symbol))
    name = rule.name if rule.sources else first.name
    made_from = tuple(source.name for source in sources) if len(sources) > 1 else ()
    return Channel(name, unit, (values - offset) * scale, first.label if not made_from else "", tuple(notes), made_from)


def _as_raw(channel: Channel, rule: ChannelRule) -> Channel:
    """The rule's scale stands in for one that the file has and that could not be applied."""
    others = tuple(note for note in channel.notes if note.code != "unknown_scale")
    if rule.scale is None or others == channel.notes:
        return channel
    return replace(channel, unit=None if rule.unit else channel.unit, notes=others)


def _is_misspelt(name: str, record: Record) -> bool:
    """LVDT 1 is no misspelling of LVDT 2."""
    letters = [re.sub(r"\d", "", fold(text)) for text in (name, *(channel.name for channel in record.channels))]
    return letters[0] not in letters[1:] and bool(difflib.get_close_matches(letters[0], letters[1:], cutoff=0.75))
