"""Every command and its options."""

import argparse
import math
import os
import re
from collections.abc import Callable
from datetime import timedelta
from pathlib import Path

from pipeline.version import __version__

Parser = argparse.ArgumentParser
_EXPORTS = ("xlsx", "csv", "parquet", "sap2000", "opensees")


def positive(text: str) -> float:
    value = not_negative(text)
    if not value:
        raise argparse.ArgumentTypeError("it must be above 0")
    return value


def not_negative(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text} is no number with a decimal point") from None
    if not 0 <= value < math.inf:
        raise argparse.ArgumentTypeError(f"{text} is negative or not finite")
    return value


def _interval(text: str) -> timedelta:
    found = re.fullmatch(r"(\d{1,5}) ?(s|m|min|h|d)", text)
    if not found or not int(found[1]):
        raise argparse.ArgumentTypeError(f"{text} is no interval such as 30s, 10m, 2h or 1d")
    return timedelta(seconds=int(found[1]) * {"s": 1, "m": 60, "h": 3600, "d": 86400}[found[2][0]])


def _out(parser: Parser) -> None:
    parser.add_argument(
        "--out", type=Path, default=Path("outputs"), metavar="DIR", help="the store's folder (default: outputs)"
    )


def _format(parser: Parser) -> None:
    parser.add_argument("--format", choices=("table", "csv", "json"), default="table", help="default: table")


def _raw(parser: Parser) -> None:
    parser.add_argument(
        "raw",
        type=Path,
        nargs="?",
        default=Path("raw_data"),
        metavar="RAW",
        help="one folder a campaign, or one campaign (default: raw_data)",
    )


def _no_reports(parser: Parser) -> None:
    parser.add_argument("--no-reports", dest="reports", action="store_false", help="skip the pages")


def _frames_strut(parser: Parser) -> None:
    parser.add_argument("--campaign", metavar="NAME", help="only this campaign")
    parser.add_argument(
        "--model",
        help="fitted, calibrated, a published model, or bare (default: fitted where there is one, else calibrated)",
    )


def _exported(text: str) -> str:
    if text not in _EXPORTS:
        raise argparse.ArgumentTypeError(f"{text} is none of {', '.join(_EXPORTS)}")
    return text


def _running(parser: Parser) -> None:
    _no_reports(parser)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    parser.add_argument(
        "--workers",
        type=lambda text: math.ceil(positive(text)),
        default=min(cores, 8),
        metavar="N",
        help="processes for a large run (default: the cores, up to 8)",
    )
    parser.add_argument(
        "--dask", metavar="ADDRESS", help="compute on this Dask cluster, which must see the store's folder"
    )
    parser.add_argument(
        "--wait",
        type=not_negative,
        default=30.0,
        metavar="SECONDS",
        help="how long to wait for a busy store (default: 30)",
    )


def build_parser() -> Parser:
    parser = Parser(
        prog="strutlab",
        description=(
            "From a structural lab's logger files to strengths, wall-alone curves and calibrated infill struts."
        ),
        epilog="To begin: strutlab init demo --example, then strutlab run demo. "
        "Exit 0: done. Exit 1: some input was rejected, and the rest processed. Exit 2: could not run.",
    )
    parser.add_argument("--version", action="version", version=f"strutlab {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, handler: str, purpose: str, *shared: Callable[[Parser], None]) -> Parser:
        # No abbreviations: a script that used one would break with the next new option.
        own = commands.add_parser(
            name, help=purpose, description=f"{purpose[0].upper()}{purpose[1:]}.", allow_abbrev=False
        )
        own.set_defaults(handler=handler)
        for add in shared:
            add(own)
        return own

    init = command("init", "init:init", "start a campaign's folder")
    init.add_argument("folder", type=Path, metavar="DIR")
    init.add_argument("--example", action="store_true", help="fill it with the synthetic example")
    init.add_argument(
        "--language", choices=("en", "id"), default="en", help="of the sheets and the report (default: en)"
    )
    inspect = command("inspect", "inspect:inspect", "show how a logger file is understood", _format)
    inspect.add_argument("file", type=Path, metavar="FILE")
    command("check", "run:check", "find the faults in the inbox, and store nothing", _raw, _format)
    run = command("run", "run:run", "process what is new in the inbox", _raw, _out, _running)
    run.add_argument("--direct", action="store_true", help="run the same steps without Prefect")
    serve = command("serve", "serve:serve", "process the inbox on a schedule, with Prefect's UI", _raw, _out, _running)
    when = serve.add_mutually_exclusive_group()
    when.add_argument(
        "--every", type=_interval, default="10m", metavar="TIME", help="30s, 10m, 2h or 1d (default: 10m)"
    )
    when.add_argument("--cron", metavar="WHEN", help='in local time: "0 2 * * *" is 02:00 daily')
    serve.add_argument(
        "--port", type=int, default=4200, help="of the UI (default: 4200, or any free one if that is taken)"
    )
    serve.add_argument(
        "--settle",
        type=not_negative,
        metavar="SECONDS",
        help="a file changed more recently waits (default: 30, or the interval)",
    )
    command("status", "status:status", "show the last runs, and what needs a person", _out, _format)
    sql = command("sql", "sql:sql", "query the store; without a query, list its views", _out, _format)
    sql.add_argument("query", nargs="?", metavar="QUERY")
    predict = command(
        "predict", "predict:predict", "give each model's strut and peak load for untested frames", _out, _format
    )
    predict.add_argument("sheet", type=Path, metavar="SHEET", help="a frames sheet")
    command("rebuild", "run:rebuild", "compute all results again from the archive alone", _out, _running)
    report = command("report", "report:report", "draw all reports again", _out)
    report.add_argument("--language", choices=("en", "id"), help="default: each campaign's own")
    export = command(
        "export", "export:export", "write the tables, and struts for SAP2000 and OpenSees", _out, _frames_strut
    )
    export.add_argument(
        "what", nargs="*", type=_exported, metavar="WHAT", help=f"any of {', '.join(_EXPORTS)} (default: all)"
    )
    export.add_argument(
        "--frame", action="append", default=[], metavar="ID", help="only this frame's strut; may be repeated"
    )
    export.add_argument("--to", type=Path, metavar="DIR", help="default: exports in the store's folder")
    pushover = command(
        "pushover",
        "pushover:pushover",
        "push stored frames over in OpenSees",
        _out,
        _format,
        _frames_strut,
        _no_reports,
    )
    pushover.add_argument("frames", nargs="*", metavar="FRAME", help="an id, or campaign/id (default: all)")
    pushover.add_argument(
        "--drift-pct", type=positive, metavar="X", help="how far (default: 3, or to the end of a fitted strut's test)"
    )
    pushover.add_argument(
        "--time-limit-s", type=positive, default=120.0, metavar="X", help="for each frame (default: 120)"
    )
    return parser
