"""strutlab export."""

from argparse import Namespace
from collections.abc import Callable
from functools import partial
from pathlib import Path

from pipeline.cli.printing import plain, say
from pipeline.notes import StrutlabError
from pipeline.reports.exports import tables
from pipeline.reports.exports.frames import Wanted, frame_files, write_files
from pipeline.store.campaign_data import CampaignData
from pipeline.store.folder import Store
from pipeline.store.frame_choice import check_model, choose_frames, for_each_frame, full_name
from pipeline.store.held_files import remove
from pipeline.store.reading import read_database
from pipeline.store.struts import fitted_direction
from pipeline.struts.names import CALIBRATED, FITTED
from pipeline.wording import Message
from schemas.declare import Row

_TABLE_WRITERS: dict[str, Callable[..., Path]] = {
    "xlsx": tables.write_xlsx,
    "csv": tables.write_csv,
    "parquet": tables.write_parquet,
}
_PROGRAMS = ("sap2000", "opensees")


def export(options: Namespace) -> int:
    folder = options.to or options.out / "exports"
    check_model(options.model)
    if folder.suffix.lower() in (".xlsx", ".csv", ".s2k", ".parquet"):
        raise StrutlabError("export.to_is_file", folder=folder)
    if options.variant and options.model not in (None, CALIBRATED):
        raise StrutlabError("export.variant_of_other", model=options.model)
    is_for_struts = options.frame or options.model or options.variant
    wanted = options.what or [*_PROGRAMS, *([] if is_for_struts else _TABLE_WRITERS)]
    decimal = "," if options.decimal_comma else "."
    programs, written = [name for name in _PROGRAMS if name in wanted], []

    def write(data: CampaignData, frame: Row) -> None:
        own = folder / "struts" / data.file_name
        if frame["status"] != "ok" or not fitted_direction(data, frame):
            for withdrawn in own.glob(f"{data.frame_file_names[frame['frame_id']]}.{FITTED}.*"):
                remove(withdrawn)
        files, cautions = frame_files(data, frame, Wanted(programs, options.model, options.variant, decimal))
        written.extend(write_files(own, files))
        for caution in cautions:
            say(Message("Note: {frame}: {caution}", frame=full_name(frame), caution=caution))

    with read_database(Store(options.out)) as database:
        frames = choose_frames(database, options.frame, options.campaign)
        offered = _TABLE_WRITERS | {"csv": partial(tables.write_csv, decimal_comma=options.decimal_comma)}
        if writers := [writer for name, writer in offered.items() if name in wanted]:
            current = tables.current_tables(database, options.campaign)
            written += [writer(current, folder) for writer in writers]
        if "summary" in wanted:
            # It brings the reports' numerical libraries, which the other exports can do without.
            from pipeline.reports.exports.summary import write_summary

            names = [row["campaign"] for row in database.rows("SELECT campaign FROM campaigns ORDER BY 1")]
            chosen = [name for name in names if options.campaign in (None, name)]
            written += [write_summary(CampaignData(database, name), folder) for name in chosen]
        refused = for_each_frame(
            database, [f for f in frames if programs and (options.frame or f["kind"] != "wall")], write
        )
    for line in refused:
        say(Message("Not exported: {why}", why=line))
    if not written:
        say(Message("Nothing was written." if refused else "Nothing was written: no infilled frame was found."))
    for path in written:
        print(plain(str(path)))
    return int(not written or bool(refused and options.frame))
