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
    forget(database, [name])
    database.insert("inbox", [state])
    files = [
        {
            "campaign": name,
            "file": file,
            "file_sha256": e.sha256,
            "size_bytes": e.size,
            "in_inbox": e.in_inbox,
            "is_used": file in used,
        }
        for file, e in manifest.files.items()
    ]
    database.insert("files", files)


def forget(database: NextDatabase, campaigns: list[str]) -> None:
    for campaign in campaigns:
        database.execute("DELETE FROM internal.inbox WHERE campaign = ?", campaign)
        database.execute("DELETE FROM internal.files WHERE campaign = ?", campaign)
