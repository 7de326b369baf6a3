"""strutlab sql."""

from argparse import Namespace

from pipeline.cli.printing import print_table
from pipeline.language import terminal_wording
from pipeline.store.folder import Store
from pipeline.store.query import LIST_VIEWS, user_query


def sql(options: Namespace) -> None:
    with user_query(Store(options.out), options.query or LIST_VIEWS) as cursor:
        rows = (row for batch in iter(lambda: cursor.fetchmany(10_000), []) for row in batch)
        if not options.query and options.format == "table":
            rows = ((view, _described(view, description)) for view, description in rows)
        print_table([column[0] for column in cursor.description], rows, options.format)


def _described(view: str, description: str | None) -> str:
    w = terminal_wording()
    if view.endswith("_history"):
        return w("The rows that have left {view}", view=view.removesuffix("_history"))
    return w(description or "")
