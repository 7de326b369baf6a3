"""Small files that other processes take into the archive while the run starts."""

import hashlib
from concurrent.futures import Future
from contextlib import closing

import pytest

from pipeline.engine.executors import ProcessPool
from pipeline.inbox import intake
from pipeline.inbox.folders import scan
from pipeline.store.manifest import Manifest
from tests.lab import CUBES, crushing

FILES = {"specimens.csv": CUBES} | {f"{number}.csv": crushing(20 + number) for number in range(7)}


@pytest.fixture
def listing(lab, monkeypatch):
    monkeypatch.setattr(intake, "_SHARE_FILES", 3)
    for name, text in FILES.items():
        lab.write(f"c/{name}", text)
    return scan(lab.raw, lab.out, [])[0][0]


def assert_all_archived(own, listing):
    manifest = Manifest("c", str(listing.folder))
    own.take_in(listing, manifest)
    assert {file: own.archive.read(entry.sha256).decode() for file, entry in manifest.files.items()} == FILES
    assert manifest.files["3.csv"].sha256 == hashlib.sha256(FILES["3.csv"].encode()).hexdigest()
    assert own.count == len(FILES)


def test_what_a_worker_has_archived_is_not_read_again(lab, listing, monkeypatch):
    with closing(ProcessPool(2)) as pool, closing(intake.Intake(lab.store, 0)) as own:

        def submit(*call):
            (future := pool.submit(*call)).result()
            return future

        own.share_out([listing], submit)
        monkeypatch.setattr(intake, "read_unchanged", lambda path, seen: pytest.fail(f"{path} was read again"))
        assert_all_archived(own, listing)


@pytest.mark.parametrize("error", [None, OSError("the worker's fault")], ids=["never begun", "failed"])
def test_a_share_that_no_worker_finishes_is_archived_by_the_run(lab, listing, error):
    def submit(*_):
        future = Future()
        if error:
            future.set_exception(error)
        return future

    with closing(intake.Intake(lab.store, 0)) as own:
        own.share_out([listing], submit)
        assert_all_archived(own, listing)
