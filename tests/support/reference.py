"""Files that live beside the checkout. Tests that need one skip without it."""

from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"


def shared_file(name):
    path = SHARED / name
    if not path.is_file():
        pytest.skip(f"../shared/{name} is absent")
    return path
