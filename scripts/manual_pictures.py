"""Make the pictures of the manual and the course from their own examples: `python -m scripts.manual_pictures [TOPIC]`.

A picture that follows a block of Python is of the `figure` that this block leaves behind.
"""

import argparse
import base64
import contextlib
import io
import json
import re
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from PIL import Image
from plotly.offline import get_plotlyjs

from spdecore.ui.manual.topics import DOCS, Topic, prose_and_code, topics
from tests.support.browser import chromium

WIDTH, HEIGHT, SCALE = 760, 340, 1.5
_DRAW = """([figure, options]) => {
    const layout = {...figure.layout, paper_bgcolor: "white", margin: {l: 70, r: 20, t: 40, b: 55}};
    return Plotly.toImage({data: figure.data, layout}, options);
}"""


def figures_of(topic: Topic) -> Iterator[tuple[Path, Any]]:
    """Run a topic's examples, and yield the file and the figure of each of its pictures."""
    parts, variables = prose_and_code(topic.text), {"__name__": __name__}
    if "pictures/" not in topic.text:
        return
    for code, after in zip(parts[1::2], parts[2::2], strict=True):
        if code.startswith("```python\n"):
            exec(code.removeprefix("```python\n").removesuffix("```"), variables)
            if picture := re.match(r"\s*!\[.*\]\(.*pictures/(.*)\)", after):
                yield DOCS / "pictures" / picture[1], variables["figure"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="*", help="topics such as heat or course/1-noise")
    paths = parser.parse_args().paths or list(topics())
    (DOCS / "pictures").mkdir(exist_ok=True)
    with chromium() as browser, tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        page = browser.new_page()
        page.add_script_tag(content=get_plotlyjs())
        for path in paths:
            for file, figure in figures_of(topics()[path]):
                height = max(HEIGHT, figure.layout.height or 0)
                options = {"format": "png", "width": WIDTH, "height": height, "scale": SCALE}
                address = page.evaluate(_DRAW, [json.loads(figure.to_json()), options])
                Image.open(io.BytesIO(base64.b64decode(address.partition(",")[2]))).convert("RGB").save(
                    file, quality=78
                )


if __name__ == "__main__":
    main()
