"""Computes a batch of jobs, and validates what comes out."""

from collections import defaultdict

import numpy as np
import pandas as pd

from pipeline.engine.updater import Call
from pipeline.notes import Note
from pipeline.results.outcome import Outcome, only_problems
from pipeline.store.folder import Store
from pipeline.store.ledger import Computed
from pipeline.store.samples import write_samples
from schemas.declare import Row
from schemas.tables import RESULT_TABLES
from schemas.tables.samples import SAMPLES
from schemas.validation import find_faults, to_frame


def compute_batch(store: Store, calls: list[Call]) -> list[Computed]:
    outcomes = [_guarded(call) for call in calls]
    for index, fault in _faults(outcomes).items():
        outcomes[index] = _failure(fault)
    for call, outcome in zip(calls, outcomes, strict=True):
        for problem in outcome.tables.get("problems", []) if call.subject else []:
            problem |= {"subject": call.subject, "message": f"{call.subject}: {problem['message']}"}
        if outcome.samples:
            write_samples(store, call.digest, outcome.samples)
    return [Computed(outcome.tables, bool(outcome.samples)) for outcome in outcomes]


def _guarded(call: Call) -> Outcome:
    """One odd file must not stop every run from then on. A fault of the disk must stop this one."""
    try:
        with np.errstate(all="ignore"):
            return call.compute(**call.inputs)
    except OSError:
        raise
    except MemoryError:
        return only_problems([Note("error", "out_of_memory")])
    except Exception as error:
        return _failure(repr(error))


def _failure(reason: str) -> Outcome:
    return only_problems([Note("error", "internal_error.computing", reason=reason)])


def _faults(outcomes: list[Outcome]) -> dict[int, str]:
    """What pandera finds, by job. It is called once a table for the whole batch, since each call has a fixed cost."""
    rows: dict[str, list[Row]] = defaultdict(list)
    owners: dict[str, list[int]] = defaultdict(list)
    for index, outcome in enumerate(outcomes):
        for table, own in outcome.tables.items():
            rows[table] += own
            owners[table] += [index] * len(own)
    faults = {}
    for table in filter(rows.get, rows):
        columns = RESULT_TABLES[table].columns
        for fault in find_faults(columns, to_frame(columns, rows[table])):
            faults[owners[table][fault.index]] = f"{table}.{fault.column} would be {fault.value}"
    layouts: dict[tuple[str, ...], list[int]] = defaultdict(list)
    for index, outcome in enumerate(outcomes):
        layouts[tuple(outcome.samples)].append(index)
    for names, indices in layouts.items():
        parts = {name: [outcomes[index].samples[name] for index in indices] for name in names}
        frame = pd.DataFrame(
            {name: np.concatenate(own) if len(own) > 1 else own[0] for name, own in parts.items()}, copy=False
        )
        ends = np.cumsum([len(part) for part in parts.get("load_kn", [])])
        for fault in find_faults(tuple(c for c in SAMPLES.columns if c.name in names), frame) if names else []:
            faults[indices[int(np.searchsorted(ends, fault.index, "right"))]] = (
                f"a sample's {fault.column} would be {fault.value}"
            )
    return faults
