"""Pictures a second in Chromium while the slider of an exported slide moves as fast as the screen refreshes."""

import argparse
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.timing import print_table
from spdecore.ui.recording import Recorder
from spdecore.ui.slides.deck import parse_link, record
from spdecore.ui.slides.document import slide_html
from tests.support.browser import Slide, chromium

#: A link and its slider. Fewer replications make a slide sooner, and change nothing in how it moves.
SLIDES = [
    ("explore?view=heatmap&scheme=truncation", "K"),
    ("truncation_bias?variation=spatial&reps=50", "K"),
    ("fractional?view=roughness", "hurst"),
    ("square?view=movie", "smoothing"),
    ("tour?view=modes&guess_modes=b", "modes"),
    ("reactions?system=rod", "sigma2"),
    ("wave", "eta2"),
    ("circle", "nu"),
    ("jumps?view=heatmap", "jumps"),
    ("finite_differences?theta=0.5", "c"),
]

#: Step the slider to and fro. A picture counts once every chart has drawn its value and the browser has painted it.
SWEEP = """async (seconds) => {
    const slider = document.getElementById("slider");
    const paint = () => new Promise(requestAnimationFrame);
    const behind = () => [...document.querySelectorAll(".plot")].some((plot) => plot.drawn !== plot.source.figure);
    const start = performance.now();
    let [pictures, step] = [0, 1];
    while (performance.now() - start < 1000 * seconds) {
        if (slider.value === slider.max) step = -1;
        if (slider.value === "0") step = 1;
        slider.stepUp(step);
        slider.dispatchEvent(new Event("input"));
        do await paint(); while (behind());
        pictures++;
    }
    return (1000 * pictures) / (performance.now() - start);
}"""


def measure(folder: Path, slides: list[tuple[str, str]], seconds: float) -> Iterator[tuple[str, ...]]:
    recorder, made = Recorder(), []
    for number, (link, slider) in enumerate(slides):
        start, path = time.perf_counter(), folder / f"{number}.html"
        deck = record(recorder, *parse_link(link), slider)
        size = path.write_bytes(slide_html(deck).encode())
        made.append(
            (path, f"`{link}`", slider, str(len(deck.views)), f"{size / 1e6:.1f}", f"{time.perf_counter() - start:.0f}")
        )
    with chromium() as browser:
        for path, *row in made:
            slide = Slide(browser, path).settle()
            yield *row, f"{slide.page.evaluate(SWEEP, seconds):.0f}"
            slide.context.close()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=3.0, help="the length of each sweep")
    parser.add_argument("--skip", type=int, default=0, help="leave out so many slides at the start of the list")
    parser.add_argument("--first", type=int, default=5, help="then measure so many")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        rows = list(measure(Path(folder), SLIDES[options.skip :][: options.first], options.seconds))
    print_table(("slide", "slider", "values", "MB", "seconds to make", "pictures a second"), rows)


if __name__ == "__main__":
    main()
