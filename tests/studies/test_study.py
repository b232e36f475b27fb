import multiprocessing
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given, strategies as st

import spdecore as sc
from spdecore.simulation import gaussian_problem
from spdecore.studies.replication import Plan, run_plans
from spdecore.studies.variations import Variations


@pytest.mark.parametrize("initial", ["stationary", "zero", np.sin])
@pytest.mark.parametrize("grid", [sc.Grid(6, 12, 0.03), sc.Grid(900, 100)])
def test_the_first_replication_is_the_simulated_field(model, grid, initial):
    study = sc.qv_study(model, grid, sc.Truncation(2000), 2, initial, seed=9)
    field = sc.simulate(model, grid, sc.Truncation(2000), initial, seed=9)
    assert study.temporal[0] == pytest.approx(sc.temporal_qv(field, model.kappa), rel=1e-11)
    assert study.spatial[0] == pytest.approx(sc.spatial_qv(field, model.kappa), rel=1e-11)


@pytest.mark.parametrize("initial", ["stationary", "zero"])
@pytest.mark.parametrize("scheme", [sc.Exact(), sc.Replacement(1), sc.Truncation(40)])
def test_a_study_settles_on_the_theory(model, scheme, initial):
    grid, reps = sc.Grid(30, 20, 0.2), 4000
    study, theory = sc.qv_study(model, grid, scheme, reps, initial, seed=1), sc.qv_theory(model, grid, scheme, initial)
    for values, moments in ((study.temporal, theory.temporal), (study.spatial, theory.spatial)):
        assert np.unique(values).size == reps
        assert values.mean() == pytest.approx(moments.mean, abs=4 * np.sqrt(moments.variance / reps))
        squares = (values - moments.mean) ** 2
        assert squares.mean() == pytest.approx(moments.variance, abs=4 * squares.std() / np.sqrt(reps))


def test_the_numbers_do_not_depend_on_who_computes_them(model):
    arguments = {"model": model, "grid": sc.Grid(20, 500), "initial": lambda x: x, "seed": 3}
    alone = sc.qv_study(**arguments, reps=400, workers=1).temporal
    np.testing.assert_array_equal(sc.qv_study(**arguments, reps=400, workers=3).temporal, alone)
    np.testing.assert_array_equal(sc.qv_study(**arguments, reps=101).temporal, alone[:101])
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        np.testing.assert_array_equal(sc.qv_study(**arguments, reps=400, executor=pool).temporal, alone)


@given(st.integers(0, 40), st.integers(0, 40), st.integers(1, 200_000))
def test_any_stretch_cut_anywhere_is_that_stretch_of_the_study(start, stop, values):
    model, grid = sc.HeatEquation(), sc.Grid(20, 500)  # six replications to a batch
    tasks = list(Plan(Variations(gaussian_problem(model, grid)), 3, start, stop).split(values))
    parts = [result[1] for _, result in run_plans(tasks, 1, None)]
    whole = sc.qv_study(model, grid, reps=40, seed=3).spatial
    np.testing.assert_array_equal(np.concatenate([[], *parts]), whole[start:stop])


def test_an_abandoned_study_cancels_the_tasks_it_submitted(model):
    futures = []

    class Watched(ThreadPoolExecutor):
        def submit(self, *arguments):
            futures.append(super().submit(*arguments))
            return futures[-1]

    with Watched(1) as pool, pytest.raises(ZeroDivisionError):
        sc.qv_study(model, sc.Grid(20, 500), reps=100_000, executor=pool, progress=lambda done: 1 / 0)
    assert sum(future.cancelled() for future in futures) > len(futures) / 2


@pytest.mark.parametrize(
    ("options", "message"),
    [({"workers": 2, "executor": ThreadPoolExecutor(1)}, "not both"), ({"executor": "dask"}, "concurrent.futures")],
)
def test_a_wrong_executor_is_refused(model, options, message):
    with pytest.raises(sc.ParameterError, match=message):
        sc.qv_study(model, sc.Grid(4, 4), **options)


def test_the_variations_of_a_hand_sized_field():
    field = sc.Field([0, 4], [0, 0.5, 1], [[0, 1, 0], [0, 4, 0]])
    assert sc.temporal_qv(field, kappa=2) == pytest.approx(np.e * 9 / 2)
    assert sc.spatial_qv(field, kappa=2) == pytest.approx(1 + np.e)


def test_uneven_times_are_refused():
    with pytest.raises(sc.DataError, match="evenly spaced"):
        sc.temporal_qv(sc.Field([0, 1, 3], [0, 0.5, 1], np.eye(3)))


@pytest.mark.parametrize("workers", [1, 2])
def test_replicate_applies_a_function_to_the_fields_that_one_generator_gives_in_turn(workers):
    model, grid, rng = sc.LineHeatEquation(), sc.Grid(4, 6), np.random.default_rng(5)
    expected = [sc.simulate(model, grid, seed=rng).values.sum() for _ in range(40)]
    assert sc.replicate(lambda field: field.values.sum(), model, grid, reps=40, seed=5, workers=workers) == expected
