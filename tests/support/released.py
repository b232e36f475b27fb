"""What each release promised, as tests/released/record.py wrote it down."""

import json

import pytest

from tests.support.reference import ROOT

FOLDERS = {version: ROOT / "tests" / "released" / version for version in ("0.1.0", "0.2.0")}
PROMISES = {
    version: json.loads((folder / "promises.json").read_text(encoding="utf-8")) for version, folder in FOLDERS.items()
}
each_release = pytest.mark.parametrize("version", FOLDERS)


def each_promise(part):
    """Run a test for each release, and each `name` in a part of its promises."""
    cases = [(version, name) for version, promises in PROMISES.items() for name in promises[part]]
    return pytest.mark.parametrize(("version", "name"), cases)
