"""The text that Octave's `save` writes by default."""

import io
import re

import numpy as np

from spdecore.io.arrays.variable import Variable, Variables
from spdecore.io.parsing.archives import decoding
from spdecore.io.wording import printable

_NAME = re.compile(rb"^# name: (.*?)\r?\n# type: (?:global )?(.*?)\r?$", re.MULTILINE)
_NO_FIELD = re.compile(rb"scalar|bool|string|function|null")


def read_octave(data: bytes) -> Variables | None:
    """The variables in the file, of which only real matrices and ranges can be read. None for other text."""
    if not _NAME.search(data, 0, 2000):
        return None
    variables = {}
    parts = _NAME.split(data)
    for name, kind, text in zip(parts[1::3], parts[2::3], parts[3::3], strict=True):
        readable = re.search(rb"^ *[-+.\dIN]", text, re.MULTILINE) and b"# ndims" not in text
        with decoding("Octave"):
            if readable and kind in (b"matrix", b"float matrix"):
                variable = Variable.of(np.loadtxt(io.BytesIO(re.sub(rb"\bNA\b", b"NaN", text)), ndmin=2))
            elif readable and kind in (b"range", b"double_range"):
                first, last, step = np.loadtxt(io.BytesIO(text))
                # A range that labels a matrix has fewer entries than the file has bytes.
                count = min(int((float(last) - float(first)) / float(step) + 1e-9) + 1, len(data))
                variable = Variable.of(first + step * np.arange(count))
            else:
                what = f"an Octave {printable(kind.decode(errors='replace'))}, which is read only after save -v7"
                empty = re.search(rb"^# rows: 0", text, re.MULTILINE)
                variable = Variable.opaque(what, () if _NO_FIELD.search(kind) or empty else (2, 2))
        variables[name.decode(errors="replace")] = variable
    return variables
