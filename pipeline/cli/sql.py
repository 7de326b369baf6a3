"""strutlab sql."""

from argparse import Namespace

from pipeline.cli.printing import print_table
from pipeline.store.folder import Store
from pipeline.store.query import LIST_VIEWS, user_query


def sql(options: Namespace) -> None:
    with user_query(Store(options.out), options.query or LIST_VIEWS) as cursor:
        rows = (row for batch in iter(lambda: cursor.fetchmany(10_000), []) for row in batch)
        print_table([column[0] for column in cursor.description], rows, options.format)
