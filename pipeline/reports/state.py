"""Which results the pages on disk show, so that only what changed is drawn again."""

import hashlib
import json
import shutil
from contextlib import suppress
from functools import cache
from pathlib import Path

from pipeline.store.folder import Store, marked_name, replacing, safe_name, safe_names
from pipeline.store.reading import Database, read_database
from pipeline.wording import CATALOGUE

_SHOWN = """
    SELECT campaign, bit_xor(part)::VARCHAR AS state FROM (
        SELECT campaign, hash(result_id, digest, sheet, sheet_line, stale, synthetic, file) AS part
        FROM internal.results WHERE replaced_at IS NULL
        UNION ALL SELECT campaign, hash(file, file_sha256) FROM internal.files WHERE is_used
    ) GROUP BY campaign
"""
INDEX = ""


@cache
def drawing_code() -> str:
    folders = (Path(__file__).parent, CATALOGUE)
    files = sorted(path for folder in folders for path in folder.rglob("*.*") if path.suffix != ".pyc")
    return hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()[:12]


def page_path(store: Store, campaign: str) -> Path:
    if campaign == INDEX:
        return store.reports / "index.html"
    marked = store.reports / marked_name(campaign)
    return (marked if marked.is_dir() else store.reports / safe_name(campaign)) / "report.html"


def part_namesakes(database: Database) -> None:
    """Campaigns whose names differ only in case each get a marked folder, and keep it."""
    store, campaigns = database.store, wanted_states(database).keys() - {INDEX}
    for campaign, name in safe_names(campaigns).items():
        if name != safe_name(campaign):
            shutil.rmtree(store.reports / safe_name(campaign), ignore_errors=True)
            (store.reports / name).mkdir(parents=True, exist_ok=True)


def test_report_path(store: Store, campaign: str) -> Path:
    return page_path(store, campaign).with_name("test-report.html")


def wanted_states(database: Database) -> dict[str, str]:
    """By campaign. The index and the calibration report depend on them all."""
    found = {row["campaign"] or INDEX: row["state"] for row in database.rows(_SHOWN)}
    found[INDEX] = hashlib.sha256(repr(sorted(found.items())).encode()).hexdigest()
    return {name: f"{state} {drawing_code()}" for name, state in found.items()}


def drawn_states(store: Store) -> dict[str, str]:
    with suppress(OSError, ValueError):
        states = json.loads((store.reports / "drawn.json").read_bytes())
        return {name: state for name, state in states.items() if _has_pages(store, name)}
    return {}


def _has_pages(store: Store, campaign: str) -> bool:
    return page_path(store, campaign).exists() and (campaign == INDEX or test_report_path(store, campaign).exists())


def save_states(store: Store, states: dict[str, str]) -> None:
    with replacing(store.reports / "drawn.json", durable=False) as file:
        file.write(json.dumps(states, sort_keys=True).encode())


def current_reports(store: Store) -> dict[str, Path] | None:
    """Each campaign's page, or None if any needs drawing."""
    with read_database(store) as database:
        wanted = wanted_states(database)
    return {name: page_path(store, name) for name in wanted} if wanted == drawn_states(store) else None
