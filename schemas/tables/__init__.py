"""The result tables. The store's tables, views and comments, and the data dictionary, all follow from this list."""

from schemas.declare import Table
from schemas.tables import bookkeeping, lateral, materials, reports, structure, struts

RESULT_TABLES = {
    table.name: table
    for module in (materials, lateral, struts, structure, reports, bookkeeping)
    for table in vars(module).values()
    if isinstance(table, Table) and table not in (bookkeeping.FILES, bookkeeping.RUNS)
}
