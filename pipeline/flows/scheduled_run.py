"""The process of one scheduled run. Being its own, it gives its memory back, and its crash ends no schedule."""

import io
import pickle
import sys
from base64 import b64decode
from contextlib import suppress
from datetime import datetime
from uuid import UUID

from pipeline.children import end_with_parent
from pipeline.language import terminal_wording
from pipeline.notes import StrutlabError
from pipeline.runs.due import RunOptions


def main(flow_run: UUID, options: RunOptions) -> None:
    end_with_parent()
    from prefect import get_client

    # The public way to carry out a scheduled run, a Runner, takes its code and parameters from the server, which has no
    # login. This way both are ours.
    from prefect.flow_engine import run_flow

    from pipeline.flows.flow import process_inbox
    from pipeline.flows.launch import launch

    w = terminal_wording()
    with get_client(sync_client=True) as client:
        scheduled = client.read_flow_run(flow_run)
    try:
        summary = launch(options, lambda given: run_flow(process_inbox, scheduled, given, return_type="state"))
        line = summary.computed and w(
            "{count:,} result(s) computed. {summary}", count=summary.computed, summary=summary.text
        )
    except (StrutlabError, OSError) as error:
        line = w("The run could not be done: {why}", why=error.text if isinstance(error, StrutlabError) else str(error))
    with suppress(OSError):
        options.store.last_look.write_text(
            f"{datetime.now():%Y-%m-%d %H:%M:%S} {line or w('Nothing new.')}", encoding="utf-8"
        )
    # A run that found nothing says nothing, so that a service's log stays short.
    if line:
        print(f"{datetime.now():%Y-%m-%d %H:%M:%S} {line}", flush=True)


if __name__ == "__main__":
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="replace")
    main(UUID(sys.argv[1]), pickle.loads(b64decode(sys.argv[2])))
