"""strutlab serve."""

import os
from argparse import Namespace
from contextlib import suppress
from dataclasses import replace
from datetime import datetime, timedelta

import tzlocal
from cronsim import CronSim, CronSimError

from pipeline.cli.printing import say, show
from pipeline.cli.run import run_options
from pipeline.events import listening
from pipeline.flows.server import is_serving, prefect_server
from pipeline.notes import StrutlabError

_SETTLE = timedelta(seconds=30)


def serve(options: Namespace) -> None:
    cron = (_checked(options.cron), tzlocal.get_localzone_name() or "UTC") if options.cron else None
    every = None if cron else options.every
    settle_s = min(every or _SETTLE, _SETTLE).total_seconds() if options.settle_s is None else options.settle_s
    settings = replace(run_options(options, options.raw.resolve()), settle_s=settle_s)
    if not options.raw.is_dir():
        say(f"Note: the inbox {options.raw} is not there. Each run will look for it again.")
    is_joined = bool(os.environ.get("PREFECT_API_URL"))
    with suppress(KeyboardInterrupt), listening(show), prefect_server(settings.store, options.port):
        from pipeline.flows import schedule

        deployment = schedule.register(settings, every, cron)
        when = f"at {cron[0]}, {cron[1]} time" if cron else f"now and every {every}"
        print(f"Processing {settings.raw} {when}. Ctrl-C stops.")
        print(f"Prefect UI: {schedule.ui_address()}")
        schedule.keep_running(settings, deployment, lambda: is_joined or is_serving(settings.store))
    say("Stopped.")


def _checked(expression: str) -> str:
    try:
        if len(expression.split()) == 5 and next(CronSim(expression, datetime.now()), None):
            return expression
    except CronSimError:
        pass
    raise StrutlabError("bad_cron", expression=expression)
