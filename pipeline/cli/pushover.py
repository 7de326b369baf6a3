"""strutlab pushover."""

from argparse import Namespace

from pipeline.cli.forgetting import forget
from pipeline.cli.printing import print_rows, say
from pipeline.cli.progress import showing
from pipeline.language import terminal_wording
from pipeline.notes import StrutlabError
from pipeline.runs.run import analyse
from pipeline.store.campaign_data import CampaignData
from pipeline.store.folder import Store
from pipeline.store.frame_choice import check_model, choose_frames, for_each_frame
from pipeline.store.pushover import pushover_script
from pipeline.store.reading import read_database
from pipeline.store.requests import Request
from pipeline.store.writing import utc_now
from pipeline.structure.opensees_extra import require_opensees
from pipeline.wording import Message
from schemas.declare import Row
from schemas.tables.structure import PUSHOVER_RESULTS


def pushover(options: Namespace) -> int:
    check_model(options.model)
    if not options.forget:
        require_opensees()
    store, requests = Store(options.out.resolve()), []

    def ask(data: CampaignData, frame: Row) -> None:
        model, _ = pushover_script(data, frame, options.model, options.drift_pct)
        settings = {"drift_pct": options.drift_pct, "time_limit_s": options.time_limit_s}
        # So that asking again repeats one that ran out of time.
        settings["asked at"] = f"{utc_now():%Y-%m-%d %H:%M:%S}"
        requests.append(Request("pushover", data.name, frame["frame_id"], model, settings))

    with read_database(store) as database:
        frames = choose_frames(database, options.frames, options.campaign)
        chosen = [frame for frame in frames if options.frames or frame["kind"] != "wall"]
        refused = [] if options.forget else for_each_frame(database, chosen, ask)
    if options.forget:
        forget("pushover", frames, options.model, options)
        return 0
    if not requests:
        why = "\n".join(map(terminal_wording(), refused))
        raise StrutlabError("{text}", text=why) if refused else StrutlabError("nothing_to_push")
    with showing(steps=False):
        analyse(store, requests, options.reports)
    asked = {request.key[1:] for request in requests}
    with read_database(store) as database:
        found = database.rows(f"SELECT campaign, {', '.join(PUSHOVER_RESULTS.names)} FROM pushover_results")
    rows = [row for row in found if (row["campaign"], row["frame_id"], row["model"]) in asked]
    print_rows(rows, options.format)
    for line in refused:
        say(Message("Not pushed: {why}", why=line))
    return int(bool(refused) or not all(row["peak_load_kn"] for row in rows))
