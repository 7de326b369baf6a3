"""From a form's fields to changes of campaign.toml."""

from pipeline.inbox.choices import COLUMNS
from pipeline.inbox.editing import change_settings
from pipeline.notes import StrutlabError
from pipeline.workbench.bench import Bench
from schemas.declare import Column

Form = dict[str, str]


def save_choices(bench: Bench, campaign: str, form: Form) -> None:
    """A field is a column of the row that `sheet` and `id` name, or `unit:`, `scale:` or `heading:` and a name."""
    columns = COLUMNS.get(form.get("sheet", ""), {})
    changes: list[tuple[tuple[str, ...], object]] = []
    for field, text in form.items():
        kind, _, name = field.partition(":")
        if field in columns:
            changes.append(((form["sheet"], form.get("id", ""), field), _value(columns[field], text.strip())))
        elif kind in ("unit", "scale") and text.strip():
            changes.append((("channels", name, kind), text if kind == "unit" else _number(text)))
        elif kind == "heading" and text.strip():
            changes.append((("columns", name), text))
    stored = bench.rows("SELECT settings FROM campaigns WHERE campaign = ?", campaign)
    change_settings(bench.folder(campaign), changes, stored[0]["settings"] if stored else None)
    bench.watcher.run_now()


def _value(column: Column, text: str) -> object:
    if not text or column.type == "text":
        return text or None
    if column.type != "int":
        return _number(text)
    # Line 12.000 is not line 12.
    if not text.isdecimal():
        raise StrutlabError("bench.no_whole_number", text=text)
    return int(text)


def _number(text: str) -> float:
    """With either decimal mark. The fields are text, since a browser's number field may drop a comma in silence."""
    try:
        return float(text.replace(",", "."))
    except ValueError as error:
        raise StrutlabError("bench.no_number", text=text) from error
