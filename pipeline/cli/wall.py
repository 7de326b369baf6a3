"""strutlab wall."""

from argparse import Namespace

from pipeline.cli.forgetting import forget
from pipeline.cli.printing import print_rows, say
from pipeline.cli.progress import showing
from pipeline.inbox.single_files import reading
from pipeline.ingest.spectrum import read_spectrum
from pipeline.language import terminal_wording
from pipeline.notes import Refusal, StrutlabError
from pipeline.results.analysis.plane_stress import plane_stress_outcome
from pipeline.results.analysis.wall_inputs import wall_inputs
from pipeline.runs.run import analyse
from pipeline.store.folder import Store
from pipeline.store.frame_choice import choose_frames, full_name
from pipeline.store.reading import read_database
from pipeline.store.requests import Request
from pipeline.wording import Message
from schemas.declare import Row
from schemas.tables.structure import WALL_ANALYSES, WALL_INPUTS

_OTHER_OPTIONS = ("alone", "sds", "sd1", "tl_s", "modes", "modal_combination", "combinations")


def wall(options: Namespace) -> None:
    given = {name: getattr(options, name) for name in (*(column.name for column in WALL_INPUTS), *_OTHER_OPTIONS)}
    if options.spectrum:
        with reading(options.spectrum) as data:
            given["spectrum"] = read_spectrum(data)
    frame = None
    if options.frame:
        with read_database(Store(options.out)) as database:
            (frame,) = choose_frames(database, [options.frame])
    if options.forget:
        forget("wall", [frame] if frame else [], "alone" if options.alone else None, options)
        return
    try:
        inputs = wall_inputs(frame, given)
    except Refusal as refusal:
        if not frame:
            raise
        raise StrutlabError("wall.refused", frame=full_name(frame), why=refusal.text) from refusal
    if frame:
        typed = {name: value for name, value in given.items() if value is not None}
        tables = _stored(Request("wall", frame["campaign"], frame["frame_id"], inputs["model"], typed), options)
    else:
        tables = plane_stress_outcome(None, inputs).tables
    remarks = list(map(terminal_wording().problem, tables.get("problems", [])))
    if not tables["wall_analyses"]:
        raise StrutlabError("{text}", text=" ".join(remarks))
    _print(tables["wall_analyses"], options.format)
    for line in remarks:
        say(line)
    say(Message("report.plane_stress.caution_brief"))


def _stored(request: Request, options: Namespace) -> dict[str, list[Row]]:
    store = Store(options.out.resolve())
    with showing(steps=False):
        analyse(store, [request], options.reports)
    with read_database(store) as database:
        rows = database.of_frame("wall_analyses", request.campaign, request.frame_id)
        problems = database.rows("FROM problems WHERE campaign = ? AND subject = ?", request.campaign, request.subject)
    return {"wall_analyses": [row for row in rows if row["model"] == request.name], "problems": problems}


def _print(rows: list[Row], form: str) -> None:
    """On screen, the many columns run down the page."""
    if form != "table":
        print_rows(rows, form, WALL_ANALYSES.names)
        return
    names = [name for name in WALL_ANALYSES.names if name != "combination" and rows[0].get(name) is not None]
    print_rows([{"combination": name} | {row["combination"]: row.get(name) for row in rows} for name in names], form)
