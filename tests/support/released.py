"""What release 0.1.0 promised, as tests/released/record.py wrote it down."""

import json

from tests.support.reference import ROOT

FOLDER = ROOT / "tests" / "released" / "0.1.0"
PROMISES = json.loads((FOLDER / "promises.json").read_text(encoding="utf-8"))
