"""Real processes and a real Dask cluster, on 127.0.0.1 alone, killed midway."""

import os
import queue
import re
import signal
import socket
import sys
from pathlib import Path

import numpy as np
import pytest

import spdecore as sc
from spdecore.studies import replication as studies
from spdecore.studies.cluster import dask_executor
from tests.support.command import PATIENCE_SECONDS, has_blocks, refusal, run, started, variations, wait_until

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")

REPS = 600
STUDY = f"spdecore study --grid 1000x100 --scheme exact,truncation -K 2000 --reps {REPS} --seed 7 --out s"


@pytest.fixture(scope="module")
def one_worker():
    arguments = {"model": sc.HeatEquation(), "grid": sc.Grid(1000, 100), "reps": REPS, "seed": 7, "workers": 1}
    both = [sc.qv_study(scheme=scheme, **arguments) for scheme in (sc.Exact(), sc.Truncation(2000))]
    return np.hstack([[study.temporal, study.spatial] for study in both])


@pytest.fixture(scope="module")
def distributed():
    return pytest.importorskip("distributed")


def local_cluster(distributed, workers):
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}
    return distributed.LocalCluster(n_workers=workers, threads_per_worker=1, processes=True, **options)


@pytest.fixture(scope="module")
def cluster(distributed):
    with local_cluster(distributed, 2) as cluster:
        yield cluster


def resumed(result):
    return int(re.search(r"Resuming with ([\d,]+) of", result.stderr)[1].replace(",", ""))


def test_a_killed_study_computes_only_the_rest_and_gets_the_same_numbers(one_worker, monkeypatch):
    with started(f"{STUDY} --workers 2") as process:
        wait_until(lambda: has_blocks("s"), process)
        process.send_signal(signal.SIGSTOP)
        assert "Another study is running" in refusal(STUDY)
        process.kill()
        assert process.wait() == -signal.SIGKILL
    assert not Path("s/replications.csv").exists()

    computed, run_task = [], studies.run_task
    monkeypatch.setattr(studies, "run_task", lambda task: (computed.append(task.stop - task.start), run_task(task))[1])
    assert "the seed is 7 there" in refusal(f"{STUDY} --seed 8")
    assert 0 < resumed(run(STUDY)) == 2 * REPS - sum(computed) < 2 * REPS
    np.testing.assert_array_equal(variations("s"), one_worker)


def test_ctrl_c_says_how_to_go_on(one_worker):
    with started(STUDY) as process:
        wait_until(lambda: has_blocks("s"), process)
        process.send_signal(signal.SIGINT)
        message = process.communicate(timeout=PATIENCE_SECONDS)[1]
    assert process.returncode == 1
    assert "run the command again" in message and "Traceback" not in message
    assert resumed(run(f"{STUDY} --reps 5")) >= 5
    np.testing.assert_array_equal(variations("s", scheme="exact"), one_worker[:, :5])


def test_qv_study_runs_on_the_executor_of_a_dask_client(distributed, cluster, model):
    arguments = {"model": model, "grid": sc.Grid(20, 500), "reps": 300, "initial": np.sin, "seed": 3}
    with distributed.Client(cluster) as client:
        spread = sc.qv_study(**arguments, executor=client.get_executor())
    np.testing.assert_array_equal(spread.spatial, sc.qv_study(**arguments, workers=1).spatial)


def test_a_worker_of_another_version_is_refused(cluster, monkeypatch):
    monkeypatch.setattr(sc, "__version__", "99.0")
    message = refusal(f"{STUDY} --reps 1 --scheduler {cluster.scheduler_address}")
    assert "The worker at" in message and "99.0" in message


def test_a_cluster_that_loses_a_worker_gives_the_numbers_of_one_worker(cluster, one_worker):
    nanny = cluster.workers[0]
    victim, state = nanny.pid, cluster.scheduler.workers[nanny.worker_address]
    with started(f"{STUDY} --scheduler {cluster.scheduler_address}") as process:
        wait_until(lambda: has_blocks("s"), process)
        # Stopped first, so that it is certain to die with a block in hand.
        os.kill(victim, signal.SIGSTOP)
        try:
            wait_until(lambda: state.processing, process)
            assert not Path("s/replications.csv").exists()
        finally:
            os.kill(victim, signal.SIGKILL)
        message = process.communicate(timeout=PATIENCE_SECONDS)[1]
    assert process.returncode == 0, message
    assert state.address not in cluster.scheduler.workers
    np.testing.assert_array_equal(variations("s"), one_worker)


def test_a_worker_without_spdecore_is_refused_in_one_line_and_the_loss_of_the_last_is_told(distributed):
    def uninstall():
        import sys

        sys.modules["spdecore"] = sys.modules["spdecore.studies.versions"] = None

    with local_cluster(distributed, 1) as cluster, distributed.Client(cluster) as client:
        told = queue.Queue()
        with dask_executor(cluster.scheduler_address, told.put) as executor:
            assert executor.submit(abs, -1).result() == 1
            client.run(uninstall)
            with pytest.raises(sc.ParameterError, match="A worker runs no usable spdecore"):
                executor.submit(abs, -1).result()
            message = refusal(f"{STUDY} --scheduler {cluster.scheduler_address}")
            assert "runs no usable spdecore" in message and message.count("\n") == 1
            cluster.scale(0)
            assert "No worker is left" in told.get(timeout=PATIENCE_SECONDS)


def test_a_lost_scheduler_ends_the_study_with_a_message(distributed):
    with (
        local_cluster(distributed, 0) as cluster,
        started(f"{STUDY} --scheduler {cluster.scheduler_address}") as process,
    ):
        wait_until(lambda: cluster.scheduler.tasks, process)
        cluster.close()
        message = process.communicate(timeout=PATIENCE_SECONDS)[1]
    assert process.returncode == 1
    assert "no worker yet" in message and "run the command again" in message and "Traceback" not in message


def test_an_address_with_no_scheduler_is_named_and_leaves_the_folder_free(distributed):
    import dask

    with socket.socket() as deaf, dask.config.set({"distributed.comm.timeouts.connect": "0.2s"}):
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        assert f"Cannot reach a Dask scheduler at '{address}'" in refusal(f"{STUDY} --scheduler {address}")
    run("spdecore study --grid 4x4 --reps 2 --out s")


@pytest.mark.parametrize("address", ["''", "8786", "tcp://127.0.0.1:port", "tcp://127.0.0.1:99999"])
def test_a_garbled_address_is_refused_without_connecting(distributed, monkeypatch, address):
    monkeypatch.delattr(distributed, "Client")
    assert "a host and a port" in refusal(f"{STUDY} --scheduler {address}")


def test_without_dask_the_message_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "pip install" in refusal(f"{STUDY} --scheduler unused")
