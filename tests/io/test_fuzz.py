"""Spoilt files of the kinds that we parse ourselves give a field or one of our errors."""

import random

import numpy as np
import pytest

import spdecore as sc
from tests.io.test_leftovers import KINDS
from tests.support.arrays import npz

OCTAVE = "# name: t\n# type: range\n0 2 1\n\n# name: u\n# type: matrix\n# rows: 3\n# columns: 2\n 1 2\n 3 5\n 4 7\n"
TEXTS = [OCTAVE, *(contents for contents, _, _ in KINDS.values())]
WORDS = ["", " ", "\n", "\n\n", ",", "\t", "#", "0", "1", "NA", "1e308", "t", "x", "Oct", "2024-01-31", "12:30", "="]
OPTIONS = [{}, {}, {}, {"transpose": True}, {"variable": "heat"}, {"time_column": 0}, {"time_column": [1, 2]}]
OPTIONS += [{"header_row": 2}, {"positions": 2}, {"layout": "long"}, {"layout": "matrix"}, {"variable": 3}]


def spoilt_text(rng):
    lines = rng.choice(TEXTS).splitlines(keepends=True)
    for _ in range(rng.randint(1, 4)):
        i, other = rng.randrange(len(lines)), rng.choice(rng.choice(TEXTS).splitlines(keepends=True))
        at = rng.randint(0, len(lines[i]))
        mangled = lines[i][:at] + rng.choice(WORDS) + lines[i][at + rng.randint(0, 6) :]
        lines[i] = rng.choice([mangled, mangled, other, 2 * lines[i], ""])
    return "".join(lines[: rng.choice([3, 9, 99, 99])])


def odd_arrays(rng):
    def array():
        shape = rng.choice([(), (0,), (1,), (3,), (5,), (5, 3), (5, 3), (3, 5), (5, 1), (5, 3, 3), (0, 3)])
        numbers = np.arange(np.prod(shape, dtype=int)).reshape(shape) % rng.choice([1, 3, 99])
        return numbers.astype(rng.choice([float, float, float, int, bool, complex, str, "M8[D]", "m8[s]", "f8,f8"]))

    names = rng.sample(["t", "x", "y", "u", "values", "dt", "meta", "time", "other"], rng.randint(1, 4))
    return npz(**{name: array() for name in names})


@pytest.mark.filterwarnings("ignore:Gaps in")
@pytest.mark.parametrize("make", [spoilt_text, odd_arrays])
@pytest.mark.parametrize("count", [250, pytest.param(5000, marks=pytest.mark.long)])
def test_only_our_own_errors(read, make, count):
    rng, fields = random.Random(count), 0
    for _ in range(count):
        try:
            fields += read(make(rng), **rng.choice(OPTIONS)).values.size > 0
        except sc.SpdeError as error:
            assert str(error).startswith("Cannot read data.csv. ")
    assert fields > count / 50
