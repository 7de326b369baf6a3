"""test_reports and test_report_details."""

import hashlib
import json
from collections.abc import Iterator
from datetime import date
from functools import cache, partial

from pipeline.engine.jobs import Deferred, Job
from pipeline.inbox.campaign import Campaign
from pipeline.results.outcome import Outcome
from pipeline.results.planning import Kind, Lab
from pipeline.results.printed import SPECIMEN_COLUMNS, Printed, printed_results
from pipeline.store import revisions
from pipeline.store.campaign_data import by_campaign
from pipeline.store.ledger import Origin
from schemas.declare import Row

# Few enough to compare by eye, and too many for two sets of results ever to share by chance.
_DIGEST_DIGITS = 16


def jobs(lab: Lab) -> Iterator[Job]:
    names = [campaign.name for campaign in lab.campaigns]
    views = [
        by_campaign(lab.database, "specimen_results", names, SPECIMEN_COLUMNS),
        *(by_campaign(lab.database, view, names) for view in ("group_results", "frames", "frame_results")),
    ]
    latest = cache(lambda: revisions.latest(lab.database, lab.arrivals.names))
    old_names = {new: old for old, new in lab.arrivals.gone.items() if new}

    def earlier(name: str) -> Row | None:
        return latest().get(old_names.get(name, name))

    for campaign in lab.campaigns:
        name, origin = campaign.name, Origin(synthetic=campaign.settings.synthetic)
        specimens, groups, frames, lateral = (view[name] for view in views)
        logged = {entry.row.values["frame_id"] for entry in campaign.entries["frames"] if entry.row.values["file"]}
        frames = [row | {"is_logged": row["frame_id"] in logged} for row in frames]
        printed = printed_results(specimens, groups, frames, lateral)
        text = _canonical(printed)
        # The revision before and the day are no reasons to compute again: they matter only once the results differ.
        inputs = {
            "text": Deferred({"its printed results": _digest(text)}, partial(str, text)),
            "printed": Deferred({}, printed.copy),
            "earlier": Deferred({}, partial(earlier, name)),
            "today": Deferred({}, date.today),
        }
        yield Job((name, ""), origin, revision_outcome, inputs)
        yield Job((name, "details"), origin, details_outcome, {"row": _details(campaign)})


# `strutlab check` stores nothing, and so needs no revision.
KIND = Kind("test_report", "Number the test reports", jobs, is_modelling=True)


def _details(campaign: Campaign) -> Row:
    usual = {"report_number": campaign.name, "project": campaign.settings.title}
    return usual | campaign.settings.report | campaign.letterhead.details


def details_outcome(row: Row) -> Outcome:
    return Outcome({"test_report_details": [row]})


def revision_outcome(text: str, printed: Printed, earlier: Row | None, today: date) -> Outcome:
    """`text` is the `printed` results as JSON, and `earlier` the campaign's last row of test_reports."""
    if earlier and earlier["printed_results"] == text:
        return Outcome({"test_reports": [earlier]})
    row = {"revision": 1, "results_digest": _digest(text), "revised_on": today, "printed_results": text}
    if earlier:
        changes = list(_changes(json.loads(earlier["printed_results"]), printed))
        row |= {"revision": earlier["revision"] + 1, "changes": json.dumps(changes, ensure_ascii=False)}
    return Outcome({"test_reports": [row]})


def _canonical(printed: Printed) -> str:
    return json.dumps(printed, sort_keys=True, ensure_ascii=False, separators=(",", ":"))


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:_DIGEST_DIGITS]


def _changes(before: Printed, after: Printed) -> Iterator[Row]:
    for part in ("specimens", "groups", "frames"):
        old, new = before.get(part, {}), after.get(part, {})
        for name in sorted(old.keys() | new.keys()):
            if name not in old or name not in new:
                yield {"part": part, "name": name, "change": "added" if name in new else "removed"}
            elif old[name] != new[name]:
                pairs = {key: [old[name].get(key), new[name].get(key)] for key in sorted(old[name] | new[name])}
                values = {key: pair for key, pair in pairs.items() if pair[0] != pair[1]}
                yield {"part": part, "name": name, "change": "changed", "values": values}
