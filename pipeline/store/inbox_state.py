"""What the store knows of the inbox: each campaign's folder and files as the last run saw them."""

from collections.abc import Collection

from pipeline.store.manifest import Manifest, manifest_digest
from pipeline.store.reading import Database
from pipeline.store.writing import NextDatabase
from pipeline.version import program_version
from schemas.declare import Row


def folders(database: Database) -> dict[str, str]:
    return {row["campaign"]: row["folder"] for row in database.rows("FROM internal.inbox")}


def campaigns_with(database: Database, hashes: list[str]) -> list[str]:
    query = "SELECT DISTINCT campaign FROM internal.files WHERE file_sha256 IN (SELECT unnest(?::VARCHAR[])) ORDER BY 1"
    return [row["campaign"] for row in database.rows(query, hashes)]


def campaigns_with_file(database: Database, file: str) -> list[str]:
    query = "SELECT DISTINCT campaign FROM internal.files WHERE lower(file) = ? ORDER BY 1"
    return [row["campaign"] for row in database.rows(query, file)]


def note(database: NextDatabase, manifest: Manifest, listing: str | None, used: Collection[str]) -> None:
    """Without a `listing` the earlier one stays.

    What is as it was is not written, so that such a run leaves no trace.
    """
    name = manifest.campaign
    (earlier,) = database.rows("FROM internal.inbox WHERE campaign = ?", name) or [{"listing": ""}]
    state: Row = {"campaign": name, "folder": manifest.folder, "program_version": program_version()}
    state["manifest"] = manifest_digest(database.store, name)
    state["listing"] = earlier["listing"] if listing is None else listing
    if state == earlier and not database.has_changed:
        return
    database.execute("DELETE FROM internal.inbox WHERE campaign = ?", name)
    database.insert("inbox", [state])
    _note_files(database, manifest, used)


def _note_files(database: NextDatabase, manifest: Manifest, used: Collection[str]) -> None:
    """Only the rows that differ: a campaign may have thousands of files, and mostly gains a few."""
    name, columns = manifest.campaign, ("file", "file_sha256", "size_bytes", "in_inbox", "is_used")
    wanted = {(file, e.sha256, e.size, e.in_inbox, file in used) for file, e in manifest.files.items()}
    query = f"SELECT {', '.join(columns)} FROM internal.files WHERE campaign = ?"
    stored = set(database.connection.execute(query, [name]).fetchall())
    if outdated := [file for file, *_ in stored - wanted]:
        database.execute("DELETE FROM internal.files WHERE campaign = ? AND file IN (SELECT unnest(?))", name, outdated)
    database.insert("files", [dict(zip(columns, row, strict=True), campaign=name) for row in sorted(wanted - stored)])


def forget(database: NextDatabase, campaigns: list[str]) -> None:
    for campaign in campaigns:
        database.execute("DELETE FROM internal.inbox WHERE campaign = ?", campaign)
        database.execute("DELETE FROM internal.files WHERE campaign = ?", campaign)
