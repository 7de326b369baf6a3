"""strutlab serve."""

import os
from argparse import Namespace
from contextlib import suppress
from dataclasses import replace
from datetime import datetime, timedelta

import tzlocal
from cronsim import CronSim, CronSimError

from pipeline.cli.printing import answer, say
from pipeline.cli.progress import showing
from pipeline.cli.run import run_options
from pipeline.flows.server import is_serving, prefect_server
from pipeline.notes import StrutlabError
from pipeline.wording import Message

_SETTLE = timedelta(seconds=30)


def serve(options: Namespace) -> None:
    cron = (_checked(options.cron), tzlocal.get_localzone_name() or "UTC") if options.cron else None
    every = None if cron else options.every
    settle_s = min(every or _SETTLE, _SETTLE).total_seconds() if options.settle_s is None else options.settle_s
    settings = replace(run_options(options, options.raw.resolve()), settle_s=settle_s)
    if not options.raw.is_dir():
        say(Message("serve.no_inbox", folder=options.raw))
    is_joined = bool(os.environ.get("PREFECT_API_URL"))
    with suppress(KeyboardInterrupt), showing(), prefect_server(settings.store, options.port):
        from pipeline.flows import schedule

        deployment = schedule.register(settings, every, cron)
        if cron:
            answer(Message("serve.at", folder=settings.raw, cron=cron[0], zone=cron[1]))
        else:
            answer(Message("serve.every", folder=settings.raw, interval=every))
        answer(Message("Prefect UI: {url}", url=schedule.ui_address()))
        schedule.keep_running(settings, deployment, lambda: is_joined or is_serving(settings.store))
    say(Message("serve.stopped"))


def _checked(expression: str) -> str:
    try:
        if len(expression.split()) == 5 and next(CronSim(expression, datetime.now()), None):
            return expression
    except CronSimError:
        pass
    raise StrutlabError("bad_cron", expression=expression)
