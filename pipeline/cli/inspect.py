"""strutlab inspect."""

from argparse import Namespace
from contextlib import suppress

from pipeline.cli.printing import as_json, plain, print_rows
from pipeline.inbox.folders import is_sheet
from pipeline.inbox.own_names import may_be_sheet
from pipeline.inbox.single_files import reading, settings_near
from pipeline.ingest.logger.description import describe
from pipeline.ingest.logger.reader import read_logger
from pipeline.ingest.sheets.description import describe_sheet
from pipeline.ingest.sheets.headings import Named
from pipeline.ingest.sheets.reader import read_sheet, sheets_in
from pipeline.notes import Refusal
from schemas.declare import Row
from schemas.sheets import SHEETS, Sheet


def inspect(options: Namespace) -> None:
    settings, name = settings_near(options.file), options.file.name
    with reading(options.file) as data:
        if sheets := _sheets(name, data, settings.columns):
            _show_sheets(options, [describe_sheet(read_sheet(data, s, settings.columns, name), s) for s in sheets])
        else:
            _show_records(options, describe(read_logger(data, settings.logger), settings.logger))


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
            print(plain(f"{options.file}: {len(found['rows']):,} rows of {found['sheet']}\n"))
            print_rows(found["parts"], "table")
            if found["rows"]:
                print()
                print_rows(found["rows"], "table")
            _show_problems([problem for problem in found["problems"] if problem["severity"] != "info"])


def _show_problems(problems: list[Row]) -> None:
    for problem in problems:
        line = f"line {problem['line']}: " if problem["line"] else ""
        print(plain(f"{problem['severity']}: {line}{problem['message']}"))


def _show_records(options: Namespace, found: Row) -> None:
    if options.format == "json":
        print(as_json(found, indent=2))
    elif options.format == "csv":
        print_rows(
            [{"record": r["record"], "rows": r["rows"], **c} for r in found["records"] for c in r["channels"]], "csv"
        )
    else:
        print(plain("\n".join([f"{options.file}: {found['format']}", *found["findings"]])))
        for record in found["records"]:
            print(plain(f"\nRecord {record['record']}: {record['rows']:,} samples from {record['place']}"))
            print_rows(record["channels"], "table")
            if record["load_channel"]:
                peak = f"{record['peak_load_kn'] or 0:.6g} {'kN' if record['load_unit'] else 'in an unknown unit'}"
                print(
                    plain(
                        f"Load: {record['load_channel']}, because {record['load_chosen_because']}. Peak as "
                        f"logged: {peak}."
                    )
                )
            travel = record["displacement_channel"] or "not plain; name it in the sheet's displacement_channel column"
            print(plain(f"Displacement, if this is a lateral test: {travel}."))
            _show_problems(record["problems"])
