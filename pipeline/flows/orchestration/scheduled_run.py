"""The process of one scheduled run. Being its own, it gives its memory back, and its crash ends no schedule."""

import io
import pickle
import sys
from base64 import b64decode
from contextlib import suppress
from datetime import datetime
from uuid import UUID

from pipeline.flows.due import RunOptions
from pipeline.flows.orchestration.children import end_with_parent
from pipeline.flows.run import run
from pipeline.notes import StrutlabError


def main(flow_run: UUID, options: RunOptions) -> None:
    end_with_parent()
    from prefect import get_client

    from pipeline.flows.orchestration.flow import run_as_flow, send_pending

    def quiet(_: str) -> None:
        """The steps are in the UI."""

    with get_client(sync_client=True) as client:
        scheduled = client.read_flow_run(flow_run)
    try:
        summary = run_as_flow(
            options, lambda runner: run(options, quiet, lambda _, work, __: work(runner)), quiet, scheduled
        )
        line = summary.computed and f"{summary.computed:,} result(s) computed. {summary.lines()[-1]}"
    except (StrutlabError, OSError) as error:
        line = f"The run could not be done: {error}"
    send_pending()
    with suppress(OSError):
        options.store.last_look.write_text(
            f"{datetime.now():%Y-%m-%d %H:%M:%S} {line or 'Nothing new.'}", encoding="utf-8"
        )
    # A run that found nothing says nothing, so that a service's log stays short.
    if line:
        print(f"{datetime.now():%Y-%m-%d %H:%M:%S} {line}", flush=True)


if __name__ == "__main__":
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="replace")
    main(UUID(sys.argv[1]), pickle.loads(b64decode(sys.argv[2])))
