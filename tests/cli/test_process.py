"""The command in a process of its own, with streams that fail and signals that stop it."""

import os
import signal
import stat
import subprocess
import sys
from pathlib import Path

import pytest

import spdecore as sc
from spdecore.cli.main import COMMANDS
from tests.support.command import PATIENCE_SECONDS, run, started, wait_until

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full and POSIX signals")

SIMULATE = "simulate --grid 4x30 --seed 1 --out"


def shell(arguments, before="", **environment):
    script = f"{before}\nfrom spdecore.cli.main import main; main()"
    return subprocess.run(
        ["sh", "-c", f'exec "$0" -c "$1" {arguments}', sys.executable, script],
        capture_output=True,
        text=True,
        env=os.environ | environment,
        timeout=PATIENCE_SECONDS,
    )


def test_help_lists_every_command_and_imports_no_numerical_library():
    result = shell("--help", "import sys; sys.modules['numpy'] = sys.modules['scipy'] = None")
    assert result.returncode == 0, result.stderr
    assert all(f"  {name} " in result.stdout for name in COMMANDS)


@pytest.mark.parametrize(
    ("arguments", "cause"), [("--help >/dev/full", "No space left"), ("estimate a.npz >&-", "output is closed")]
)
def test_an_output_that_fails_gives_one_line(arguments, cause):
    result = shell(arguments)
    assert (result.returncode, result.stderr.count("\n")) == (1, 1)
    assert cause in result.stderr


def test_a_name_that_the_console_cannot_encode_is_spelt_out_and_a_closed_error_stream_is_no_matter():
    result = shell(f"{SIMULATE} θ₂≥10⁻⁶水.npz 2>&-", PYTHONIOENCODING="cp1252")
    assert (result.returncode, result.stdout.split(":")[0]) == (0, r"Wrote theta2>=10^-6\u6c34.npz")


def test_a_cap_on_memory_gives_one_line():
    cap = "import resource; resource.setrlimit(resource.RLIMIT_AS, (1200 * 2**20,) * 2)"
    result = shell("simulate --grid 10000x19000 --seed 1 --quiet --out big.npz", cap, OPENBLAS_NUM_THREADS="1")
    assert (result.returncode, result.stderr.count("\n")) == (1, 1)
    assert "more memory" in result.stderr


def test_ctrl_c_during_an_import_gives_no_traceback():
    interrupt = """
import signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)
class Finder:
    def find_spec(self, name, *_):
        try:
            name == "numpy" and signal.raise_signal(signal.SIGINT)
        except KeyboardInterrupt:
            raise ImportError("as a compiled module does") from None
sys.meta_path.insert(0, Finder())
"""
    result = shell(f"{SIMULATE} a.npz", interrupt)
    assert (result.returncode, result.stderr) == (1, "Aborted!\n")


def test_sigterm_leaves_no_scratch_file():
    with started("spdecore simulate --grid 1000x5000 --out a.csv --quiet") as process:
        wait_until(lambda: list(Path().glob(".*.part")), process)
        process.terminate()
        assert process.wait(PATIENCE_SECONDS) == 128 + signal.SIGTERM
    assert list(Path().iterdir()) == []


def test_overwrite_writes_through_a_link_and_keeps_the_mode():
    target, link = Path("kept.csv"), Path("link.csv")
    target.write_text("old")
    target.chmod(0o640)
    link.symlink_to(target)
    run(f"spdecore {SIMULATE} link.csv --overwrite")
    assert link.is_symlink()
    assert stat.S_IMODE(target.stat().st_mode) == 0o640
    assert sc.read_field(target).values.shape == (31, 5)
