"""Every public function, given wrong and extreme arguments, returns finite numbers or raises one of our errors."""

import dataclasses
import inspect
import itertools
import random

import numpy as np
import pytest

import spdecore as sc
from spdecore import plots, testing

MODEL, GRID = sc.HeatEquation(), sc.Grid(M=8, N=60)
FIELD = sc.simulate(MODEL, GRID, seed=1)
LEVY = sc.LevyHeatEquation(sc.GammaMeasure())
JUMPY = sc.simulate(LEVY, GRID, sc.JumpSeries(5), seed=1)
SQUARE = sc.simulate(sc.SquareHeatEquation(), GRID, seed=1)
ANDERSON = sc.ReactionDiffusionEquation(sc.HeatEquation(boundary="periodic"), noise="multiplicative")
WAVE = sc.DampedWaveEquation(eta2=0.0)

#: A good value for each parameter that needs one, by its name, and then by the function.
GOOD = {
    **{"model": MODEL, "grid": GRID, "field": FIELD, "samples": FIELD, "schemes": sc.Truncation(5), "reps": 3},
    **{"H": 0.3, "K": 1, "L": 1, "N": 10, "n": 8, "terms": 5, "sigma2": 1.0, "t": 0.5, "s": 0.2, "x": 0.5, "y": 0.3},
    **{"statistic": sc.temporal_qv, "values": 0.5, "measured": sc.roughness(FIELD), "path": "field.npz"},
    **{"report": sc.audit(FIELD, MODEL), "fits": sc.fit(FIELD, "parabolic"), "source": "given.npz", "tv": 0.1},
}
OWN = {
    "with_slider": {"figure": lambda _: plots.sections(FIELD), "values": [1, 2]},
    "jump_error": {"model": LEVY, "scheme": sc.JumpSeries(5)},
    "jump_mean": {"model": LEVY, "scheme": sc.JumpSeries(5)},
    "second_moment": {"model": ANDERSON},
    "gibbs_density": {"model": sc.ReactionDiffusionEquation(MODEL, (0, 1, 0, -1))},
    "estimate_square": {"field": SQUARE},
    **{name: {"field": JUMPY} for name in ("jump_surface", "jump_heatmap", "jump_animation")},
    **{name: {"model": WAVE} for name in ("log_likelihood", "check_fit")},
    **{name: {"scheme": sc.Truncation(5)} for name in ("strong_error", "weak_error")},
    "write_path": {"path": sc.wiener_path(MODEL, GRID, seed=1), "file": "path.npz"},
    "read_path": {"file": "given.npz"},
    "fit": {"model": "parabolic", "kind": "parabolic"},
}
ODD = [
    *(None, True, 0, -1, 2, 0.5, 1e-300, 1e300, 10**30, float("nan"), float("inf"), 1j, "", "time", b"x"),
    *([], [1, 2], [[1], [2, 3]], {}, np.ones((2, 2)), np.array(0.5), np.float32(0.25), object(), len),
    *(GRID, MODEL, LEVY, WAVE, ANDERSON, sc.SquareHeatEquation(), sc.HeatEquation(hurst=0.8), sc.Exact, sc.Spectral()),
    *(SQUARE, JUMPY, sc.Field([0], [0], [[0]]), dataclasses.replace(FIELD, values=np.zeros((61, 9)))),
    dataclasses.replace(FIELD, values=1e200 * FIELD.values),
]
#: What a user's own function raises is passed on as it is.
CALLBACKS = ("figure", "progress", "statistic", "samples")
FUNCTIONS = [
    function
    for module in (sc, plots, testing)
    for name in module.__all__
    if inspect.isfunction(function := getattr(module, name))
]


def finite(result):
    if dataclasses.is_dataclass(result):
        return all(finite(getattr(result, field.name)) for field in dataclasses.fields(result))
    if isinstance(result, dict | list | tuple):
        return all(map(finite, result.values() if isinstance(result, dict) else result))
    if np.ma.isMaskedArray(result):
        result = result.compressed()
    is_real = isinstance(result, float) or (isinstance(result, np.ndarray) and result.dtype.kind == "f")
    return not is_real or bool(np.isfinite(result).all())


def good_arguments(function):
    parameters = {
        name: each for name, each in inspect.signature(function).parameters.items() if each.kind != each.VAR_KEYWORD
    }
    known = GOOD | OWN.get(function.__name__, {})
    good = {name: known[name] for name, each in parameters.items() if each.default is each.empty or name == "reps"}
    return parameters, good


def fault(function, arguments):
    try:
        return None if finite(function(**arguments)) else "not finite"
    except sc.SpdeError:
        return None
    except Exception as error:
        is_verdict = function is testing.assert_unbiased and isinstance(error, AssertionError)
        return None if is_verdict else repr(error)


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.__name__)
@pytest.mark.parametrize("tries", [12, pytest.param(600, marks=pytest.mark.long)])
def test_odd_arguments(function, tries, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sc.write_field(FIELD, "given.npz")
    parameters, good = good_arguments(function)
    rng, faults = random.Random(0), set()
    for _ in range(tries):
        odd = {name: rng.choice(ODD) for name in rng.choices(list(parameters), k=rng.choice((1, 1, 2)))}
        if any(callable(odd.get(name)) for name in CALLBACKS):
            continue
        if found := fault(function, good | odd):
            faults.add(f"{found[:100]} for {repr(odd)[:120]}")
    assert not faults, "\n".join(sorted(faults))


MODELS = [
    sc.KPZEquation(),
    *(LEVY, WAVE, ANDERSON, sc.DampedWaveEquation(), sc.SquareHeatEquation(), sc.PeriodicHeatEquation()),
    *(sc.HeatEquation(hurst=0.3), sc.HeatEquation(hurst=0.8), sc.LineHeatEquation(hurst=0.8)),
    *(sc.HeatEquation(boundary="neumann"), sc.HeatEquation(boundary="periodic")),
    *(sc.LinearEquation(sc.Box(9.0, "periodic"), {0: -1, 4: 1}), sc.LinearEquation(sc.Box(dim=2), {4: 1})),
]
SCHEMES = [
    sc.Truncation(5),
    sc.Replacement(1),
    sc.FiniteElement(),
    sc.Galerkin(5),
    sc.MethodOfLines(),
    sc.Splitting(1, 1),
]


@pytest.mark.parametrize(
    "function",
    [function for function in FUNCTIONS if "model" in inspect.signature(function).parameters],
    ids=lambda function: function.__name__,
)
def test_every_model_with_each_variation_and_scheme(function):
    parameters, good = good_arguments(function)
    choices = {"model": MODELS, "variation": ["temporal", "spatial"], "scheme": SCHEMES, "schemes": SCHEMES}
    choices = {name: values for name, values in choices.items() if name in parameters}
    mixes = (dict(zip(choices, mix, strict=True)) for mix in itertools.product(*choices.values()))
    faults = [f"{found[:100]} for {mix}" for mix in mixes if (found := fault(function, good | mix))]
    assert not faults, "\n".join(faults)
