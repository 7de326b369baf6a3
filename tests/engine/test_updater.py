"""The engine on arithmetic, with its results in a dict."""

from dataclasses import dataclass

import pytest

from pipeline.engine.executors import InProcess, ProcessPool
from pipeline.engine.jobs import Deferred, Job
from pipeline.engine.updater import Known, Updater
from pipeline.events import Progress, listening


class Results:
    def __init__(self):
        self.known, self.values = {}, {}

    def current(self, stage, scopes=None):
        return {key: known for key, known in self.known.items() if scopes is None or key[0] in scopes}

    def add(self, stage, job, inputs, digest, result):
        self.known[job.key], self.values[job.key[1]] = Known(job.key, digest, job.origin), result

    def move(self, key, origin):
        self.known[key] = self.known[key]._replace(origin=origin)

    def replace(self, key, inputs):
        del self.known[key], self.values[key[1]]

    def flush(self):
        pass


def compute_batch(calls):
    return [call.compute(**call.inputs) for call in calls]


def power(base, exponent=2, origin=None, scope="a", cost_s=0.001):
    return Job((scope, str(base)), origin, pow, {"base": base, "exp": exponent}, cost_s)


def test_only_stale_jobs_are_computed_and_only_within_the_scope_are_results_removed():
    results = Results()
    update = Updater(results, InProcess(), compute_batch, "1").update
    update("s", [power(2), power(3), power(4), power(5, scope="b")])
    assert update("s", [power(2, origin="moved"), power(3, 3)], ["a"]) == (1, 1, [("a", "4")])
    assert (results.values, results.known["a", "2"].origin) == ({"2": 4, "3": 27, "5": 25}, "moved")
    assert Updater(results, InProcess(), compute_batch, "2").update("s", [power(2)]).computed == 1


def test_a_deferred_input_is_fetched_only_for_a_stale_job():
    results, fetched = Results(), []
    for state in ("old", "old", "new"):
        exponent = Deferred({"state": state}, lambda: fetched.append(1) or len(fetched))
        Updater(results, InProcess(), compute_batch, "1").update("s", [power(10, exponent)])
    assert results.values == {"10": 100}


def test_two_inputs_with_a_field_of_one_name_both_count():
    @dataclass
    class Size:
        mm: int

    texts = {Job(("", ""), None, max, {"a": Size(a), "b": {"mm": b}}).described("1") for a in (1, 2) for b in (1, 2)}
    assert len(texts) == 4


@pytest.mark.parametrize("workers", [1, 2])
def test_a_pool_keeps_the_order(workers):
    pool = ProcessPool(workers)
    assert list(pool.map(sum, ([n, n] for n in range(30)))) == list(range(0, 60, 2))
    pool.close()


def test_long_work_tells_its_progress():
    events = []
    with listening(events.append):
        Updater(Results(), InProcess(), compute_batch, "1").update("s", [power(n, cost_s=1) for n in range(10)])
    assert events == [Progress(done, 10) for done in range(0, 11, 2)]
