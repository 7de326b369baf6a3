"""Whether a run has anything to do. Imports nothing heavy: most scheduled runs end here."""

from dataclasses import dataclass, field
from pathlib import Path

from pipeline.inbox.folders import Listing, scan
from pipeline.notes import StrutlabError
from pipeline.store.folder import Store
from pipeline.store.manifest import manifest_digest, manifest_path, manifest_paths
from pipeline.store.reading import WAIT_S, read_database
from pipeline.version import program_version


@dataclass(frozen=True)
class RunOptions:
    """`raw` is None where the inbox is not looked at. A file younger than `settle_s` waits for the next run."""

    raw: Path | None
    store: Store
    reports: bool = True
    settle_s: float = 0.0
    wait_s: float = WAIT_S
    workers: int = 1
    dask: str | None = None
    command: str = "run"


@dataclass
class Due:
    """`changed` are in the inbox; `archived` are the manifests of other campaigns whose results are out of date."""

    changed: list[Listing] = field(default_factory=list)
    archived: list[Path] = field(default_factory=list)
    in_inbox: list[str] = field(default_factory=list)
    loose_files: list[str] = field(default_factory=list)
    last_run: int = 0

    def __bool__(self) -> bool:
        return bool(self.changed or self.archived)


def find_due(options: RunOptions) -> Due:
    store = options.store
    if options.raw is None:
        if not (archived := manifest_paths(store)):
            raise StrutlabError("no_archive", folder=store.root)
        return Due(archived=archived)
    known = {}
    if store.database.exists():
        with read_database(store, options.wait_s) as database:
            known = {row["campaign"]: row for row in database.rows("FROM internal.inbox")}
    listings, loose = scan(options.raw, store.root, {row["folder"] for row in known.values()})
    # A campaign that has left this inbox is listed once more, as empty.
    present, inbox = {listing.campaign for listing in listings}, options.raw.resolve()
    emptied = [
        Listing(name, Path(row["folder"]))
        for name, row in known.items()
        if name not in present and Path(row["folder"]).parent == inbox
    ]
    # An interrupted run leaves the archive ahead of the database.
    current = {
        name: row["listing"]
        for name, row in known.items()
        if (row["program_version"], row["manifest"]) == (program_version(), manifest_digest(store, name))
    }
    changed = [listing for listing in (*listings, *emptied) if current.get(listing.campaign) != listing.digest]
    changed = [
        listing for listing in changed if listing.campaign in present or manifest_digest(store, listing.campaign)
    ]
    settled = {manifest_path(store, name) for name in (*current, *(listing.campaign for listing in changed))}
    archived = [path for path in manifest_paths(store) if path not in settled]
    if not (listings or known or archived):
        raise StrutlabError("inbox.no_campaign", folder=options.raw, example=options.raw / "my-campaign")
    return Due(changed, archived, [listing.campaign for listing in listings], loose)
