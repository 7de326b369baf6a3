"""Faults, on real processes. After each, the store opens with nothing lost and the next run finishes the work."""

import os
import shutil
import signal
import subprocess
import sys
import time
from contextlib import contextmanager

import psutil
import pytest

from tests.lab import COMMAND, CUBES, crushing

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX limits, permissions or renaming")
COUNT = 30


@pytest.fixture
def growing(lab):
    """One specimen in the store, and many more in the inbox."""
    lab.write("old/specimens.csv", CUBES + "A,mortar,compression,g,50,50,50,20,\n")
    lab.run()
    for number in range(COUNT):
        lab.write(f"new/{number}.csv", crushing(20 + number / 100))
    lab.write(
        "new/specimens.csv", CUBES + "".join(f"{n},mortar,compression,g,50,50,50,,{n}.csv\n" for n in range(COUNT))
    )
    return lab


def arguments(lab, *more):
    return ["run", str(lab.raw), "--out", str(lab.out), "--direct", "--no-reports", *more]


def stored(lab):
    return lab.values("SELECT count(*) FROM specimen_results WHERE status = 'ok'")[0]


def finishes(lab):
    assert stored(lab) in (1, 1 + COUNT)
    assert (lab.run().errors, stored(lab), lab.rows("FROM specimen_results_history")) == (0, 1 + COUNT, [])


@contextmanager
def client(lab, read_only, sql="SELECT 1"):
    script = (
        f"import duckdb, sys; c = duckdb.connect(sys.argv[1], read_only={read_only}); c.execute({sql!r}); "
        "print(flush=True); input()"
    )
    with subprocess.Popen(
        [sys.executable, "-c", script, lab.store.database], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as process:
        process.stdout.readline()
        yield process
        process.kill()


@pytest.mark.parametrize(
    "step", ["Archive new", "Read and validate", "Reduce material", "Fit and calibrate", "Store the", "Sum up"]
)
@pytest.mark.slow
def test_sigkill_at_each_step(growing, step):
    for delay_s in (0, 0.03):
        with subprocess.Popen(
            [*COMMAND, *arguments(growing)], stderr=subprocess.PIPE, stdout=subprocess.DEVNULL, encoding="utf-8"
        ) as process:
            next((line for line in process.stderr if line.startswith(step)), None)
            time.sleep(delay_s)
            process.kill()
    finishes(growing)
    assert not list(growing.out.glob("lab.next*"))


@posix_only
def test_ctrl_c_in_a_long_query_stops_it_plainly(growing):
    endless = "SELECT sum(hash(range)) FROM range(1000000000000)"
    with subprocess.Popen(
        [*COMMAND, "sql", endless, "--out", growing.out],
        stderr=subprocess.PIPE,
        # Tests that were started in the background would hand on their deafness to Ctrl+C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        # Starting up takes far less of the processor than this.
        while process.poll() is None and psutil.Process(process.pid).cpu_times().user < 3:
            time.sleep(0.05)
        process.send_signal(signal.SIGINT)
        try:
            said = process.communicate(timeout=60)[1].decode()
        finally:
            process.kill()
    assert (process.returncode, said.startswith("strutlab: Stopped.")) == (2, True)


@posix_only
@pytest.mark.parametrize("room", ["none for the archive", "none for the copy", "none to grow"])
def test_a_full_disk(growing, room):
    import resource

    size = {"none for the archive": 100, "none for the copy": 100_000}.get(
        room, growing.store.database.stat().st_size + 100
    )
    done = growing.command(
        *arguments(growing),
        code=2,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size)),
        # Python would cut its compiled files short at the limit, and no later process could import them.
        env=os.environ | {"PYTHONDONTWRITEBYTECODE": "1"},
    )
    assert ("space" in done.stderr or "disk" in done.stderr, stored(growing)) == (True, 1)
    finishes(growing)


def test_two_runs_at_once(growing):
    processes = [
        subprocess.Popen([*COMMAND, *arguments(growing, "--wait-s", "120")], stdout=subprocess.DEVNULL)
        for _ in range(2)
    ]
    assert [process.wait() for process in processes] == [0, 0]
    assert growing.values("SELECT count(*) FROM runs") == [2]
    finishes(growing)


@posix_only
def test_an_unreadable_file_is_tried_again(growing):
    path = growing.raw / "new" / "0.csv"
    path.chmod(0)
    # Root reads anything, unless it gives up that right.
    lower = ["setpriv", "--bounding-set=-dac_override,-dac_read_search"] if os.geteuid() == 0 else []
    done = subprocess.run([*lower, *COMMAND, *arguments(growing)], capture_output=True, encoding="utf-8", check=False)
    assert (done.returncode, "new/0.csv: It cannot be read" in done.stdout, stored(growing)) == (1, True, COUNT)
    growing.run() if os.geteuid() == 0 else path.chmod(0o644)
    assert (growing.run().errors, stored(growing)) == (0, 1 + COUNT)


def test_a_missing_inbox(growing):
    away = growing.raw.rename(growing.root / "away")
    assert "cannot be read" in growing.command(*arguments(growing), code=2).stderr
    away.rename(growing.raw)
    finishes(growing)


@posix_only
def test_a_reading_client_blocks_nothing(growing):
    with client(growing, read_only=True):
        growing.command(*arguments(growing, "--wait-s", "0"))
    assert stored(growing) == 1 + COUNT


def test_a_writing_client_is_waited_for_and_keeps_its_work(growing):
    with client(growing, read_only=False, sql="CREATE TABLE mine AS SELECT 7 AS x"):
        assert "open for writing" in growing.command(*arguments(growing, "--wait-s", "0.5"), code=2).stderr
    finishes(growing)
    assert growing.values("FROM mine") == [7]


def test_a_newer_store_is_refused_untouched(growing):
    with client(growing, read_only=False, sql="UPDATE internal.meta SET format_version = 99; CHECKPOINT"):
        pass
    before = growing.store.database.read_bytes()
    for command in (arguments(growing), ["rebuild", "--out", growing.out], ["sql", "--out", growing.out]):
        assert "newer strutlab" in growing.command(*command, code=2).stderr
    assert growing.store.database.read_bytes() == before


@posix_only
def test_a_file_past_the_limit_is_refused_unread(lab):
    import resource

    with lab.write("c/huge.csv", "").open("wb") as file:
        file.truncate(3 * 2**30)
    cap = 2 * 2**30
    done = lab.command(
        "inspect",
        lab.raw / "c" / "huge.csv",
        code=2,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, (cap, cap)),
    )
    assert "the limit is 2,048 MiB" in done.stderr


def many_files(lab):
    for number in range(1200):
        lab.write(f"c/{number}.csv", crushing(20 + number / 1000, rows=20))
    lab.write(
        "c/specimens.csv", CUBES + "".join(f"{n},mortar,compression,g{n // 6},50,50,50,,{n}.csv\n" for n in range(1200))
    )


@pytest.mark.slow
def test_workers_and_a_dask_cluster_that_loses_one_give_the_same_results(lab):
    distributed = pytest.importorskip("distributed")
    many_files(lab)
    query = "SELECT * EXCLUDE (run_id, computed_at) FROM specimen_results"
    lab.run(workers=2)
    expected = lab.rows(query)
    shutil.rmtree(lab.out)
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    ) as cluster:
        victim = psutil.Process(cluster.workers[0].pid)
        with subprocess.Popen([*COMMAND, *arguments(lab, "--dask", cluster.scheduler_address)]) as process:
            while process.poll() is None and not any(lab.store.samples.glob("*/*")):
                time.sleep(0.02)
            victim.kill()
            assert (process.poll(), process.wait()) == (None, 0)
    assert (lab.rows(query), len(expected)) == (expected, 1200)


def test_a_store_s_path_with_a_question_mark_is_refused_for_that(lab, call):
    lab.write_frames()
    code, _, said = call("run", lab.raw, "--out", lab.root / "what?", "--direct")
    assert (code, "what?" in said, "disk" in said) == (2, True, False)
