"""The home page, and starting a campaign."""

import os
import subprocess
import sys
from datetime import date

from pipeline.notes import StrutlabError
from pipeline.store.due_specimens import due_specimens
from pipeline.workbench.bench import Bench
from schemas.declare import Row

_SHOWN_PROBLEMS = 12
_CAMPAIGNS = """
    SELECT campaign, title, synthetic,
        (SELECT count(*) FROM specimen_results s WHERE s.campaign = c.campaign) AS specimens,
        (SELECT count(*) FROM frames f WHERE f.campaign = c.campaign) AS frames,
        (SELECT count(*) FROM problems p WHERE p.campaign = c.campaign AND severity = 'error') AS errors,
        (SELECT count(*) FROM problems p WHERE p.campaign = c.campaign AND severity = 'warning') AS warnings
    FROM campaigns c
"""
_PROBLEMS = f"FROM problems WHERE severity != 'info' ORDER BY severity, campaign, file, line LIMIT {_SHOWN_PROBLEMS}"


def home(bench: Bench) -> Row:
    stored, problems, due = [], [], []
    if bench.store.database.exists():
        with bench.database() as database:
            stored, problems = database.rows(_CAMPAIGNS), database.rows(_PROBLEMS)
            due = due_specimens(database, date.today())
    folders = bench.watcher.folders()
    campaigns = {name: {"campaign": name, "is_new": True} for name in folders} | {r["campaign"]: r for r in stored}
    return {
        "campaigns": [row | {"in_inbox": name in folders} for name, row in sorted(campaigns.items())],
        "problems": problems,
        "more_problems": sum(row["errors"] + row["warnings"] for row in stored) - len(problems),
        "due": due,
        "is_inbox": bench.raw not in folders.values(),
        "is_empty": not folders,
    }


def start_campaign(bench: Bench, name: str, is_example: bool) -> None:
    """As `strutlab init` does, in the page's language."""
    from pipeline.inbox.editing import namesake, plain_name

    if bench.raw in bench.watcher.folders().values():
        raise StrutlabError("bench.one_campaign", inbox=bench.raw)
    if namesake(bench.raw, plain_name(name)):
        raise StrutlabError("bench.name_taken", name=name)
    language = bench.w.language
    command = [sys.executable, "-P", "-m", "pipeline", "init", str(bench.raw / name), "--language", language]
    environment = os.environ | {"STRUTLAB_LANGUAGE": language}
    done = subprocess.run(command + ["--example"] * is_example, capture_output=True, env=environment, check=False)
    if done.returncode:
        raise StrutlabError("{text}", text=done.stderr.decode(errors="replace"))
    bench.watcher.run_now()
