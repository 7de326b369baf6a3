"""strutlab open."""

from argparse import Namespace
from contextlib import suppress

from pipeline.cli.printing import answer, say
from pipeline.language import terminal_wording
from pipeline.store.folder import Store
from pipeline.wording import Message
from pipeline.workbench.bench import Bench
from pipeline.workbench.server import serve


def open_workbench(options: Namespace) -> None:
    options.raw.mkdir(parents=True, exist_ok=True)
    bench = Bench(options.raw.resolve(), Store(options.out.resolve()), terminal_wording())
    with suppress(KeyboardInterrupt):
        serve(bench, options.port, options.browser, lambda address: answer(Message("bench.open", address=address)))
    say(Message("bench.closed"))
