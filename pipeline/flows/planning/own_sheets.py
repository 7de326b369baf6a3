"""The jobs that follow from one campaign's own sheets."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache, partial

from pipeline.flows.campaign import Campaign, Entry
from pipeline.flows.jobs import Deferred, Job
from pipeline.flows.results.frame import GROUP_COLUMNS, drift_height_mm, frame_outcome
from pipeline.flows.results.group import group_outcome
from pipeline.flows.results.lateral_test import USED_COLUMNS, lateral_outcome
from pipeline.flows.results.outcome import Outcome
from pipeline.flows.results.specimen import specimen_outcome
from pipeline.store.ledger import Key, Known, Origin
from pipeline.store.reading import Database
from schemas.declare import Row
from schemas.tables.materials import GROUP_RESULTS

_FILE_S, _BYTES_PER_S = 0.005, 5e7


def campaign_job(campaign: Campaign) -> Job:
    outcome = campaign.outcome
    inputs = {"campaign.toml": outcome.tables["campaigns"], "its problems": outcome.tables.get("problems")}
    return Job(
        campaign.name, "", Origin(synthetic=campaign.settings.synthetic), inputs, partial(Outcome, outcome.tables)
    )


def _reading_job(campaign: Campaign, subject: str, entry: Entry, inputs: Row, call: partial) -> Job:
    """A job that reads the row's logger file, if it names one."""
    values = entry.row.values
    if not (source := entry.source):
        # The same typed test under the same name is a campaign that was copied, or renamed and changed at once.
        typed = values.get("max_load_kn") or values.get("peak_load_kn")
        return Job(campaign.name, subject, entry.origin, inputs, call, reading=typed and repr(list(values.values())))
    inputs |= {"file": source.file, "the file's content": source.sha256, "the channel settings": source.settings}
    cost = _FILE_S + sum(campaign.manifest.files[file.name].size for file in source.files) / _BYTES_PER_S
    reading = f"{source.sha256} {values['record'] or 1} {values['load_channel'] or ''}"
    if values.get("first_line") or values.get("last_line"):
        # Two tests may be two stretches of one file.
        reading += f" lines {values['first_line']} to {values['last_line']}"
    return Job(campaign.name, subject, entry.origin, inputs, call, cost, reading)


def specimen_jobs(campaign: Campaign) -> Iterator[Job]:
    options = campaign.settings.materials
    for entry in campaign.entries["specimens"]:
        if not entry.is_waiting:
            row, faults = entry.row.values, entry.row.notes + entry.faults
            inputs = row | {
                "its problems": faults,
                "modulus method": dict(options.modulus_methods).get(row["material"]),
            }
            inputs |= {"masonry_modulus_ratio": options.masonry_modulus_ratio} if row["material"] == "masonry" else {}
            yield _reading_job(
                campaign,
                row["specimen_id"],
                entry,
                inputs,
                partial(specimen_outcome, row, faults, entry.source, options),
            )


def group_jobs(campaign: Campaign, specimens: dict[Key, Known], database: Database) -> Iterator[Job]:
    members: dict[str, list[Entry]] = defaultdict(list)
    for entry in campaign.entries["specimens"]:
        if entry.row.values["group"] and not entry.is_waiting:
            members[entry.row.values["group"]].append(entry)
    options = campaign.settings.materials

    @cache
    def results() -> dict[str, list[Row]]:
        found = defaultdict(list)
        for row in database.rows("FROM specimen_results WHERE campaign = ? ORDER BY specimen_id", campaign.name):
            found[row["group_id"]].append(row)
        return found

    def call(group: str) -> partial:
        return partial(group_outcome, group, results()[group], options)

    for group, entries in members.items():
        digests = sorted(specimens[campaign.name, entry.row.values["specimen_id"]].digest[:16] for entry in entries)
        inputs = {
            "its specimens": digests,
            "characteristic": options.characteristic,
            "mortar_rule": options.mortar_rule,
        }
        origin = entries[0].origin._replace(file=None, file_sha256=None)
        yield Job(campaign.name, group, origin, inputs, Deferred(partial(call, group)))


def frame_jobs(campaign: Campaign, database: Database) -> Iterator[Job]:
    if not campaign.entries["frames"]:
        return
    query = f"SELECT stale, {', '.join(GROUP_RESULTS.names)} FROM group_results WHERE campaign = ?"
    groups = {row["group_id"]: row for row in database.rows(query, campaign.name)}
    for entry in campaign.entries["frames"]:
        row = entry.row.values | {"series": entry.row.values["series"] or campaign.name}
        # It costs next to nothing, so the result itself says whether it has changed.
        outcome = frame_outcome(row, entry.row.notes, groups, campaign.settings.materials)
        inputs = outcome.tables["frames"][0] | {"its problems": outcome.tables.get("problems")}
        inputs["its materials' origins"] = [
            material["origin"] for material in outcome.tables.get("frame_materials", [])
        ]
        stale = entry.origin.stale or any(groups[row[name]]["stale"] for name in GROUP_COLUMNS if row[name] in groups)
        yield Job(
            campaign.name, row["frame_id"], entry.origin._replace(stale=stale), inputs, partial(Outcome, outcome.tables)
        )


def lateral_jobs(campaign: Campaign) -> Iterator[Job]:
    for entry in campaign.entries["frames"]:
        values = entry.row.values
        if not (entry.row.is_rejected or entry.is_waiting):
            row = {name: values[name] for name in USED_COLUMNS} | {"drift_height_mm": drift_height_mm(values)}
            call = partial(lateral_outcome, row, entry.faults, entry.source)
            yield _reading_job(campaign, values["frame_id"], entry, row | {"its problems": entry.faults}, call)
