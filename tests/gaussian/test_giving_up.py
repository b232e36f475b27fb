"""Work that is interrupted, or is above a limit, ends before it has cost much."""

import threading
import tracemalloc

import pytest

import spdecore as sc
from spdecore.core.parallel import checkpoint, in_threads, run_all


@pytest.mark.parametrize("run", [run_all, lambda *arguments: list(in_threads(*arguments))])
def test_an_interruption_stops_the_other_threads_at_their_next_checkpoint(run):
    both, finished = threading.Barrier(2, timeout=30), []

    def task(item):
        both.wait()
        if threading.current_thread() is threading.main_thread() or (run is not run_all and item == 0):
            raise KeyboardInterrupt
        for _ in range(1000):
            checkpoint()
            threading.Event().wait(0.01)
        finished.append(item)

    with pytest.raises(KeyboardInterrupt):
        run(task, range(2), 2)
    assert not finished


def test_a_wave_with_too_many_modes_is_refused_before_they_are_listed():
    tracemalloc.start()
    with pytest.raises(sc.LimitError):
        sc.simulate(sc.DampedWaveEquation(xi0=-1e30), sc.Grid(20, 100), initial="zero")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20e6
