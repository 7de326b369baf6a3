"""strutlab inspect."""

from argparse import Namespace
from contextlib import suppress

from pipeline.cli.printing import answer, as_json, print_rows
from pipeline.inbox.folders import is_sheet
from pipeline.inbox.own_names import may_be_sheet
from pipeline.inbox.single_files import reading, settings_near
from pipeline.ingest.logger.description import describe
from pipeline.ingest.logger.reader import read_logger
from pipeline.ingest.sheets.description import describe_sheet
from pipeline.ingest.sheets.headings import Named
from pipeline.ingest.sheets.reader import read_sheet, sheets_in
from pipeline.language import terminal_wording
from pipeline.notes import Refusal
from pipeline.wording import Message, Wording
from schemas.declare import Row
from schemas.sheets import SHEETS, Sheet


def inspect(options: Namespace) -> None:
    settings, name = settings_near(options.file), options.file.name
    # Data for scripts is the same in every language.
    w = terminal_wording() if options.format == "table" else Wording("en")
    with reading(options.file) as data:
        if sheets := _sheets(name, data, settings.columns):
            _show_sheets(options, [describe_sheet(read_sheet(data, s, settings.columns, name), s, w) for s in sheets])
        else:
            _show_records(options, describe(read_logger(data, settings.logger), settings.logger, w))


def _sheets(name: str, data: bytes, named: Named) -> list[Sheet]:
    held: set[Sheet] = set()
    with suppress(Refusal):
        held = sheets_in(data, named) if may_be_sheet(name, len(data)) else held
    return [sheet for sheet in SHEETS if is_sheet(name, sheet) or sheet in held]


def _show_sheets(options: Namespace, sheets: list[Row]) -> None:
    if options.format == "json":
        print(as_json({"sheets": sheets}, indent=2))
    elif options.format == "csv":
        print_rows([{"sheet": found["sheet"], **part} for found in sheets for part in found["parts"]], "csv")
    else:
        for found in sheets:
            answer(Message("inspect.sheet", file=options.file, rows=len(found["rows"]), sheet=found["sheet"]), "")
            print_rows(found["parts"], "table")
            if found["rows"]:
                print()
                print_rows(found["rows"], "table")
            _show_problems([problem for problem in found["problems"] if problem["severity"] != "info"])


def _show_problems(problems: list[Row]) -> None:
    w = terminal_wording()
    for problem in problems:
        line = [w("logger.line", number=problem["line"])] if problem["line"] else []
        answer(": ".join([w(problem["severity"]), *line, problem["message"]]))


def _show_records(options: Namespace, found: Row) -> None:
    if options.format == "json":
        print(as_json(found, indent=2))
    elif options.format == "csv":
        print_rows(
            [{"record": r["record"], "rows": r["rows"], **c} for r in found["records"] for c in r["channels"]], "csv"
        )
    else:
        answer(Message("inspect.file", file=options.file, form=found["format"]), *found["findings"])
        for record in found["records"]:
            _show_record(record)


def _show_record(record: Row) -> None:
    answer("", Message("inspect.record", number=record["record"], rows=record["rows"], place=record["place"]))
    print_rows(record["channels"], "table")
    if record["load_channel"]:
        load = {"channel": record["load_channel"], "why": record["load_chosen_because"]}
        peak = record["peak_load_kn"] or 0
        answer(Message("inspect.load" if record["load_unit"] else "inspect.load_without_unit", peak=peak, **load))
    travel = record["displacement_channel"]
    answer(Message("inspect.displacement", channel=travel) if travel else Message("inspect.no_displacement"))
    _show_problems(record["problems"])
