"""What a run leaves behind, for the terminal and for Prefect's UI."""

from dataclasses import dataclass
from pathlib import Path

from pipeline.events import Event
from pipeline.runs.problem_list import describe_problems
from pipeline.store.folder import Store
from pipeline.store.layout import quoted
from pipeline.store.reading import read_database
from pipeline.wording import Message, Wording
from schemas.declare import Row

_SHOWN_CAUSES = 15


@dataclass(frozen=True)
class Summary(Event):
    """`computed` counts this run's results. The other counts are of the inbox's campaigns, as they now stand."""

    computed: int
    specimens: int
    frames: int
    walls: int
    errors: int
    warnings: int
    problems: tuple[Row, ...]
    reports: tuple[Path, ...] = ()

    @property
    def counts(self) -> dict[str, int]:
        return {name: value for name, value in vars(self).items() if isinstance(value, int)}

    @property
    def text(self) -> Message:
        counts = {name: count for name, count in self.counts.items() if name != "computed"}
        return Message("summary", **counts)

    def lines(self, w: Wording, most: int | None = _SHOWN_CAUSES) -> list[str]:
        return [*describe_problems(self.problems, w, most), w(self.text)]


def summarise(store: Store, campaigns: list[str] | None, after_run: int, wait_s: float) -> Summary:
    # Written into the query, since binding a parameter makes DuckDB import pandas.
    mine = "true" if campaigns is None else f"campaign IN ({', '.join(map(quoted, ['', *campaigns]))})"
    with read_database(store, wait_s) as database:
        (counts,) = database.rows(f"""
            SELECT (SELECT coalesce(sum(results_computed), 0)::BIGINT FROM runs WHERE run_id > {after_run}) AS computed,
                (SELECT count(*) FROM specimen_results WHERE {mine}) AS specimens,
                (SELECT count(*) FROM frames WHERE {mine}) AS frames,
                (SELECT count(DISTINCT (campaign, frame_id)) FROM wall_results WHERE {mine}) AS walls
        """)
        problems = database.rows(
            f"FROM problems WHERE {mine} AND severity != 'info' ORDER BY severity, campaign, file, line"
        )
    errors = sum(problem["severity"] == "error" for problem in problems)
    return Summary(**counts, errors=errors, warnings=len(problems) - errors, problems=tuple(problems))
