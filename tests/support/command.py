"""Running the `spdecore` command, in this process or in its own."""

import csv
import shlex
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from click.testing import CliRunner

from spdecore.cli.main import main

PATIENCE_SECONDS = 180


def run(text):
    """Run a command that must succeed."""
    result = _invoke(text)
    assert result.exit_code == 0, result.output
    return result


def refusal(text):
    """Run a command that must fail, and return its message."""
    result = _invoke(text)
    assert result.exit_code != 0, result.output
    return result.stderr.split("Error: ", 1)[1]


@contextmanager
def started(text):
    """A command in a process of its own, which hears Ctrl-C even if the tests were started in the background."""
    script = (
        "import signal; signal.signal(signal.SIGINT, signal.default_int_handler); "
        "from spdecore.cli.main import main; main()"
    )
    with subprocess.Popen([sys.executable, "-c", script, *_words(text)], stderr=subprocess.PIPE, text=True) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_until(condition, process):
    """Wait for something that must happen while a process runs."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        assert process.poll() is None, process.stderr.read()
        assert time.monotonic() < deadline
        time.sleep(0.01)


def has_blocks(folder):
    """Whether a running study has saved some blocks. Its tables alone take a fifth of this size."""
    log = Path(folder, "blocks.sqlite-wal")
    return log.exists() and log.stat().st_size > 100_000


def rows(path):
    with Path(path).open(newline="") as file:
        return list(csv.DictReader(file))


def variations(folder, **where):
    """Both variations of the replications whose columns have these values."""
    table = rows(Path(folder, "replications.csv"))
    chosen = [row for row in table if all(row[column] == str(value) for column, value in where.items())]
    return np.array([[float(row[variation]) for row in chosen] for variation in ("temporal", "spatial")])


def _words(text):
    program, *words = shlex.split(text)
    assert program == "spdecore"
    return words


def _invoke(text):
    return CliRunner().invoke(main, _words(text), catch_exceptions=False)
