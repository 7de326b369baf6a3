"""--forget, of strutlab pushover and strutlab wall."""

from argparse import Namespace

from pipeline.cli.printing import answer
from pipeline.cli.progress import showing
from pipeline.notes import StrutlabError
from pipeline.runs.run import analyse
from pipeline.store.folder import Store
from pipeline.store.requests import load_requests
from pipeline.wording import Message
from schemas.declare import Row


def forget(command: str, frames: list[Row], name: str | None, options: Namespace) -> None:
    store, named = Store(options.out.resolve()), {(frame["campaign"], frame["frame_id"]) for frame in frames}
    requests = [
        r
        for r in load_requests(store)
        if r.command == command and (r.campaign, r.frame_id) in named and name in (None, r.name)
    ]
    if not requests:
        raise StrutlabError("nothing_to_forget")
    with showing(steps=False):
        analyse(store, requests, options.reports, forget=True)
    answer(Message("Moved {count} analysis result(s) to the history.", count=len(requests)))
