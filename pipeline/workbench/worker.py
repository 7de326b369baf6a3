"""The process of one run or one query. It prints JSON, a line at a time, and ends with the workbench."""

import json
import sys
from itertools import islice
from pathlib import Path

from pipeline.children import end_with_parent
from pipeline.engine.machine import collect_garbage_seldom, usual_workers
from pipeline.events import Event, Notice, Progress, Status, listening
from pipeline.notes import StrutlabError, explained
from pipeline.store.folder import Store


def _tell(kind: str, said: object) -> None:
    print(json.dumps([kind, said], default=str), flush=True)


def _pass_on(event: Event) -> None:
    match event:
        case Status(text):
            _tell("status", text.to_json())
        case Notice(text):
            _tell("notice", text.to_json())
        case Progress(done, total):
            _tell("progress", [done, total])


def run(store: Store, raw: str) -> None:
    from pipeline.runs.due import RunOptions
    from pipeline.runs.run import run

    with listening(_pass_on):
        run(RunOptions(Path(raw), store, workers=usual_workers()))


def query(store: Store, sql: str, most_rows: str) -> None:
    from pipeline.store.query import user_query

    with user_query(store, sql) as cursor:
        names = [column[0] for column in cursor.description or ()]
        _tell("rows", [names, *islice(iter(cursor.fetchone, None), int(most_rows))])


if __name__ == "__main__":
    end_with_parent()
    collect_garbage_seldom()
    try:
        (run if sys.argv[1] == "run" else query)(Store(Path(sys.argv[2])), *sys.argv[3:])
    except (StrutlabError, OSError, MemoryError) as error:
        _tell("failure", explained(error).to_json())
        sys.exit(2)
