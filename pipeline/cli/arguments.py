"""Every command and its options."""

import argparse
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from pipeline.cli.parser import WordedHelp
from pipeline.cli.values import EXPORTS, count, exported, interval, not_negative, positive, within
from pipeline.engine.machine import usual_workers
from pipeline.language import VARIABLE, terminal_wording
from pipeline.version import __version__
from schemas.tables.structure import WALL_INPUTS

Parser = argparse.ArgumentParser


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


def _forget(parser: Parser) -> None:
    parser.add_argument(
        "--forget", action="store_true", help="stop keeping these analyses, and move them to the history"
    )


def _frames_strut(parser: Parser) -> None:
    parser.add_argument("--campaign", metavar="NAME", help="only this campaign")
    parser.add_argument(
        "--model",
        help="fitted, calibrated, a published model, or bare (default: fitted where there is one, else calibrated)",
    )


def _running(parser: Parser) -> None:
    _no_reports(parser)
    parser.add_argument(
        "--workers",
        type=count,
        default=usual_workers(),
        metavar="N",
        help="processes for a large run (default: the cores, up to 8)",
    )
    parser.add_argument(
        "--dask", metavar="ADDRESS", help="compute on this Dask cluster, which must see the store's folder"
    )
    parser.add_argument(
        "--wait-s",
        type=not_negative,
        default=30.0,
        metavar="SECONDS",
        help="how long to wait for a busy store (default: 30)",
    )


def _wall(parser: Parser) -> None:
    parser.add_argument(
        "frame", nargs="?", metavar="FRAME", help="a stored frame or wall, whose values the options replace"
    )
    parser.add_argument("--alone", action="store_true", help="the panel without its frame")
    for column in WALL_INPUTS:
        kind: dict[str, Any] = (
            {"choices": column.choices} if column.choices else {"type": within(column), "metavar": "X"}
        )
        parser.add_argument("--" + column.name.replace("_", "-"), help=column.description, **kind)
    spectrum = parser.add_mutually_exclusive_group()
    spectrum.add_argument("--spectrum", type=Path, metavar="FILE", help="a table of period (s) and Sa (g)")
    spectrum.add_argument("--sds", type=positive, metavar="G", help="of a design spectrum")
    parser.add_argument("--sd1", type=positive, metavar="G", help="of a design spectrum")
    parser.add_argument("--tl-s", type=positive, metavar="X", help="its long-period limit (default: 20)")
    parser.add_argument("--modes", type=count, metavar="N", help="default: 12")
    parser.add_argument("--modal-combination", choices=("cqc", "srss"), help="default: cqc")
    parser.add_argument(
        "--combination",
        dest="combinations",
        action="append",
        metavar="SUM",
        help=(
            'such as "1.2D+1.0L+0.5E", of D (self-weight), L (vertical), H (lateral) and E (spectrum); may be repeated'
        ),
    )


def build_parser() -> Parser:
    w = terminal_wording()
    parser = Parser(
        prog="strutlab", description=w("help.description"), epilog=w("help.epilog"), formatter_class=WordedHelp
    )
    parser.add_argument(
        "--version", action="version", version=f"strutlab {__version__}", help="show program's version number and exit"
    )
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, handler: str, purpose: str, *shared: Callable[[Parser], None]) -> Parser:
        worded = w(purpose)
        # No abbreviations: a script that used one would break with the next new option.
        own = commands.add_parser(
            name,
            help=purpose,
            description=f"{worded[0].upper()}{worded[1:]}.",
            allow_abbrev=False,
            formatter_class=WordedHelp,
        )
        own.set_defaults(handler=handler)
        for add in shared:
            add(own)
        return own

    bench = command("open", "open:open_workbench", "do the day's work in a browser", _raw, _out)
    bench.add_argument("--port", type=int, metavar="N", help="default: 4300, or any that is free")
    bench.add_argument("--no-browser", dest="browser", action="store_false", help="only print the address")
    init = command("init", "init:init", "start a campaign's folder")
    init.add_argument("folder", type=Path, metavar="DIR")
    init.add_argument("--example", action="store_true", help="fill it with the synthetic example")
    init.add_argument(
        "--language",
        choices=("en", "id"),
        # A script finds the English sheets that it expects, whatever the machine speaks.
        default=w.language if sys.stdout.isatty() or os.environ.get(VARIABLE) else "en",
        help="of the sheets and the report (default: the terminal's)",
    )
    inspect = command("inspect", "inspect:inspect", "show how a logger file or a sheet is understood", _format)
    inspect.add_argument("file", type=Path, metavar="FILE")
    command("check", "run:check", "find the faults in the inbox, and store nothing", _raw, _out, _format)
    run = command("run", "run:run", "process what is new in the inbox", _raw, _out, _running)
    run.add_argument("--direct", action="store_true", help="run the same steps without Prefect")
    serve = command("serve", "serve:serve", "process the inbox on a schedule, with Prefect's UI", _raw, _out, _running)
    when = serve.add_mutually_exclusive_group()
    when.add_argument("--every", type=interval, default="10m", metavar="TIME", help="30s, 10m, 2h or 1d (default: 10m)")
    when.add_argument("--cron", metavar="WHEN", help='in local time: "0 2 * * *" is 02:00 daily')
    serve.add_argument(
        "--port", type=int, default=4200, help="of the UI (default: 4200, or any free one if that is taken)"
    )
    serve.add_argument(
        "--settle-s",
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
    predict.add_argument("--siblings", action="store_true", help="learn from the tested frames of the same series")
    command("rebuild", "run:rebuild", "compute all results again from the archive alone", _out, _running)
    report = command("report", "report:report", "draw all reports again", _out)
    report.add_argument("--language", choices=("en", "id"), help="default: each campaign's own")
    export = command(
        "export", "export:export", "write the tables, and struts for SAP2000 and OpenSees", _out, _frames_strut
    )
    export.add_argument(
        "what",
        nargs="*",
        type=exported,
        metavar="WHAT",
        help=w("any of {choices} (default: all but summary)", choices=EXPORTS),
    )
    export.add_argument(
        "--frame", action="append", default=[], metavar="ID", help="only this frame's strut; may be repeated"
    )
    export.add_argument("--variant", choices=("weak", "strong"), help="the calibrated wall at an end of its interval")
    export.add_argument(
        "--decimal-comma", action="store_true", help="for CSV and SAP2000 on a machine set to Indonesian"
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
        _forget,
    )
    pushover.add_argument("frames", nargs="*", metavar="FRAME", help="an id, or campaign/id (default: all)")
    pushover.add_argument(
        "--drift-pct", type=positive, metavar="X", help="how far (default: 3, or to the end of a fitted strut's test)"
    )
    pushover.add_argument(
        "--time-limit-s", type=positive, default=120.0, metavar="X", help="for each frame (default: 120)"
    )
    command(
        "wall",
        "wall:wall",
        "analyse a wall in plane stress: linear and uncracked",
        _out,
        _format,
        _no_reports,
        _forget,
        _wall,
    )
    return parser
