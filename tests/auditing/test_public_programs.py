"""The output of twelve public programs. Six are correct, and six have a fault or a noise that is cut off."""

import json

import numpy as np
import pytest

import spdecore as sc
from tests.support.reference import shared_file


def ring(length, operator, noise, dim=1):
    return sc.LinearEquation(sc.Box(length, "periodic", dim), operator, noise)


CLAIMS = {
    "epomarico": sc.HeatEquation(0.01, 1.0),
    "pypde_kpz": sc.HeatEquation(1.0, 0.5, boundary="neumann"),
    "xspde": ring(32 / 31, {2: 0.5}, sc.WhiteNoise(1.0)),
    "lps_10_10_white": ring(2 * np.pi, {2: 0.1}, sc.PowerNoise(1.0, 0.0)),
    "mlmc_final": sc.HeatEquation(),
    "garcia_fhd": ring(2e-8, {2: 1.97656e-5}, sc.ConservedNoise(3.46589e-12)),
    "exponax_white": ring(1.0, {2: 0.01}, sc.WhiteNoise(0.01)),
    "growth_ew": ring(100.0, {2: 1.0}, sc.WhiteNoise(0.81)),
    "nick_she_additive": sc.HeatEquation(1.0, 0.5),
    "shendruk_chc": ring(16.0, {4: 1.0}, sc.ConservedNoise(0.2), dim=2),
    "spdebench_kpz": ring(1.0, {2: 1.0}, sc.WhiteNoise(1.0)),
    "spdebench_phi41_J32": ring(1.0, {2: 1.0}, sc.WhiteNoise(0.01)),
}


def audited(name, model=None, scheme="any"):
    saved = np.load(shared_file(f"data/simulators/{name}.npz"))
    report = sc.audit(saved["values"], model or CLAIMS[name], saved["t"], saved["x"], scheme=scheme)
    assert json.loads(report.to_json())["passed"] == report.passed
    return report


@pytest.mark.parametrize(
    ("name", "scheme", "is_singled_out"),
    [
        ("epomarico", sc.FiniteDifference(1.0), True),
        ("pypde_kpz", sc.FiniteDifference(0.0, 50), False),
        ("xspde", sc.MethodOfLines("spectral", "strang"), True),
        ("lps_10_10_white", sc.MethodOfLines("spectral", "implicit"), True),
        ("mlmc_final", sc.FiniteDifference(0.0, 1024), False),
        ("garcia_fhd", sc.MethodOfLines("differences", "heun", 10), False),
    ],
)
def test_a_correct_program_passes_as_its_own_scheme_and_as_any(name, scheme, is_singled_out):
    assert audited(name, scheme=scheme).passed
    report = audited(name)
    assert report.passed and report.conclusion == "correct" and not report.findings
    assert 0 < report.trusted_below < report.measured.k[-1]
    assert report.diagnosis.scheme._space == scheme._space
    assert report.diagnosis.scheme == scheme or not is_singled_out
    strict = audited(name, scheme=None)
    assert not strict.passed and strict.conclusion == "correct"


def wrong(name, model=None):
    report = audited(name, model)
    assert not report.passed and report.conclusion == "wrong"
    assert not any(word in str(report) for word in ("source term", "repeat each other", "share their noise"))
    return report


def test_a_factor_beside_an_odd_mean_and_nyquist_mode():
    found = wrong("exponax_white").diagnosis
    assert found.scheme == sc.MethodOfLines("spectral", "exact")
    assert found.factor == pytest.approx(0.16, rel=4 * np.sqrt(2 / 62_000))
    assert found.odd_modes == pytest.approx({0.0: 2.0, 64 * np.pi: 2.0}, rel=4 * np.sqrt(2 / 1000))


def test_half_the_diffusivity():
    found = wrong("nick_she_additive").diagnosis
    assert found.factor == 1 and found.diffusivity_factor == pytest.approx(0.5, rel=0.1)
    assert (type(found.scheme), found.scheme.substeps) == (sc.FiniteDifference, 1)


def test_ends_that_are_reset():
    assert "are reset" in wrong("growth_ew").headline


@pytest.mark.parametrize("model", [None, sc.HeatEquation(boundary="periodic")])
def test_ends_that_are_not_joined(model):
    assert "not joined" in wrong("spdebench_kpz", model).headline


def test_a_centred_divergence():
    assert "centred divergence" in wrong("shendruk_chc").diagnosis.advice[0]


def test_a_noise_that_is_cut_off_is_wrong_unless_the_model_says_so():
    found = wrong("spdebench_phi41_J32").diagnosis
    assert found.scheme == sc.MethodOfLines("differences", "implicit")
    assert found.cut_off == pytest.approx(32 * np.pi)
    assert audited("spdebench_phi41_J32", ring(1.0, {2: 1.0}, lambda k: 0.01 * (k < 33 * np.pi))).passed
