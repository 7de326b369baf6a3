"""strutlab inspect."""

from argparse import Namespace

from pipeline.cli.printing import as_json, plain, print_rows
from pipeline.inbox.single_files import reading, settings_near
from pipeline.ingest.logger.description import describe
from pipeline.ingest.logger.reader import read_logger


def inspect(options: Namespace) -> None:
    settings = settings_near(options.file).logger
    with reading(options.file) as data:
        found = describe(read_logger(data, settings), settings)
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
            for problem in record["problems"]:
                line = f"line {problem['line']}: " if problem["line"] else ""
                print(plain(f"{problem['severity']}: {line}{problem['message']}"))
