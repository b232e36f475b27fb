"""What every model and every scheme in the catalogue promises."""

import dataclasses
import json
import pickle

import numpy as np
import pytest

import spdecore as sc
from spdecore import catalogue
from spdecore.core.settings import GaussianModel
from spdecore.ui.commands import simulate_command
from tests.support.command import run

GRID = sc.Grid(M=6, N=12, T=0.3)
#: For parameters that have no default. Any other starts where its control does.
NEEDED = {"linear": sc.HeatEquation(), "measure": sc.GammaMeasure()}
#: Settings that send a model down another path.
VARIANTS = {
    "heat": [{"hurst": 0.7}, {"boundary": "neumann"}, {"boundary": "periodic", "length": 3.0}],
    "linear": [
        {"box": sc.Box(3.0, "periodic", 2), "operator": {2: 0.5, 4: 1.0}},
        {"box": sc.Box(2.0, "neumann"), "operator": {1.5: 1.0}, "noise": sc.MaternNoise(0.5, 0.2, 0.75)},
    ],
    "line": [{"hurst": 0.7, "riesz": 0.2}],
    "wave": [{"eta2": 0.0}],
    "reaction": [
        {"reaction": (0, 1, 0, -1)},
        {"noise": "multiplicative"},
        {"linear": sc.LinearEquation(noise=sc.WhiteNoise(0.5)), "noise": "multiplicative"},
        {"linear": sc.LinearEquation(sc.Box(6, "periodic", 2)), "reaction": (0, 1, 0, -1), "renormalise": 0.5},
        {
            "linear": sc.LinearEquation(sc.Box(6), {4: 1}, sc.ConservedNoise()),
            "reaction": (0, 1, 0, -1),
            "conserved": True,
        },
    ],
    "levy": [{"dim": 2}],
}


def example(entry, **changes):
    parameters = entry.description.parameters
    needed = {name: NEEDED.get(name, each.start) for name, each in parameters.items() if name not in entry.defaults}
    return entry.kind(**needed | changes)


def pairs():
    for name, entry in catalogue.MODELS.items():
        schemes = [example(scheme) for scheme in catalogue.schemes_for(name).values()]
        yield from ((example(entry), scheme) for scheme in schemes)
        yield from ((example(entry, **changes), schemes[0]) for changes in VARIANTS.get(name, []))


PAIRS = list(pairs())
ENTRIES = [entry for family in catalogue.FAMILIES.values() for entry in family.values()]
each_entry = pytest.mark.parametrize("entry", ENTRIES, ids=lambda entry: entry.place)
each_pair = pytest.mark.parametrize(("model", "scheme"), PAIRS, ids=repr)


def test_the_catalogue_holds_every_public_model_and_scheme():
    public = {kind for name in sc.__all__ if dataclasses.is_dataclass(kind := getattr(sc, name))}
    for base, family in ((sc.Model, catalogue.MODELS), (sc.Scheme, catalogue.SCHEMES)):
        assert {kind for kind in public if issubclass(kind, base)} == {entry.kind for entry in family.values()}


@each_entry
def test_a_setting_is_a_frozen_value_that_prints_as_code(entry):
    setting, names = example(entry), [field.name for field in dataclasses.fields(entry.kind)]
    assert set(entry.description.parameters) == set(names) - {"kernel"}  # a function has no option
    assert {setting} == {example(entry), pickle.loads(pickle.dumps(setting)), eval(f"sc.{setting!r}", {"sc": sc})}
    with pytest.raises(dataclasses.FrozenInstanceError):
        setattr(setting, names[0] if names else "other", 1)


@each_entry
@pytest.mark.parametrize("bad", [float("nan"), "seven", {"a": 1}], ids=repr)
def test_a_setting_checks_itself_and_names_the_parameter(entry, bad):
    for name in entry.description.parameters:
        with pytest.raises(sc.ParameterError, match=name):
            example(entry, **{name: bad})


@each_pair
def test_one_seed_gives_one_finite_field(model, scheme):
    shares = []
    field = sc.simulate(model, GRID, scheme, seed=1, workers=1, progress=shares.append)
    assert field.values.shape == (GRID.N + 1, *[GRID.M + 1] * (len(field.axes) - 1))
    assert np.array_equal(field.t, GRID.t) and np.isfinite(field.values).all()
    assert all(0 <= share <= 1 + 1e-12 for share in shares)
    assert np.array_equal(sc.simulate(model, GRID, scheme, seed=1, workers=3).values, field.values)
    assert not np.array_equal(sc.simulate(model, GRID, scheme, seed=2).values, field.values)
    fresh = sc.simulate(model, GRID, scheme)
    assert np.array_equal(sc.simulate(model, GRID, scheme, seed=fresh.meta["seed"]).values, fresh.values)


@each_pair
def test_the_command_writes_that_field_and_it_reads_back_whole(model, scheme, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    field = sc.simulate(model, GRID, scheme, seed=1)
    run(simulate_command(model, GRID, scheme, None, 1))
    (path,) = tmp_path.iterdir()
    saved = sc.read_field(path)
    assert np.array_equal(saved.values, field.values) and np.array_equal(saved.x, field.x)
    assert (saved.ends, saved.axes) == (field.ends, field.axes)
    for key in ("model", "scheme", "initial", "seed", "notes"):
        assert saved.meta[key] == json.loads(json.dumps(field.meta[key]))


@pytest.mark.parametrize(("model", "scheme"), [pair for pair in PAIRS if catalogue.entry_of(pair[0]).domain], ids=repr)
def test_a_study_has_the_mean_of_the_exact_theory(model, scheme):
    theory, study = sc.qv_theory(model, GRID, scheme), sc.qv_study(model, GRID, scheme, reps=2000, seed=1)
    assert abs(study.temporal.mean() - theory.temporal.mean) < 4 * np.sqrt(theory.temporal.variance / 2000)
    assert study.temporal[0] == pytest.approx(sc.temporal_qv(sc.simulate(model, GRID, scheme, seed=1)))


@pytest.mark.parametrize(
    "model", [model for model, scheme in PAIRS if isinstance(model, GaussianModel) and scheme == sc.Exact()], ids=repr
)
def test_exact_samples_have_the_models_own_variance(model):
    field = sc.simulate(model, GRID, seed=1)
    x = field.x[2] if field.values.ndim == 2 else (field.x[2], field.x[2])
    place = (-1, *[2] * (field.values.ndim - 1))
    values = np.array(sc.replicate(lambda each: each.values[place], model, GRID, reps=300, seed=1, workers=1))
    assert np.mean(values**2) == pytest.approx(model.covariance(GRID.T, x, GRID.T, x), rel=4 * np.sqrt(2 / 300))


@pytest.mark.parametrize("model", dict.fromkeys(model for model, _ in PAIRS), ids=repr)
def test_any_other_scheme_works_or_is_refused_clearly(model):
    refused = 0
    for entry in catalogue.SCHEMES.values():
        try:
            assert np.isfinite(sc.simulate(model, GRID, example(entry), seed=1).values).all()
        except sc.ParameterError:
            refused += 1
    assert 0 < refused < len(catalogue.SCHEMES)
