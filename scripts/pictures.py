"""Make the README's moving picture and the gallery's thumbnails from the running app.

Run `python -m scripts.pictures` for all of them, or name some: `python -m scripts.pictures drag wave`.
"""

import argparse
import base64
import io

import numpy as np
from PIL import Image

from spdecore.ui.components import STATIC
from spdecore.ui.navigation import PAGES, TITLES
from tests.support.browser import Tab, chromium, serve
from tests.support.reference import ROOT

MOVIE = ROOT / "docs" / "drag.gif"
#: A thumbnail is the first chart of a page, with these settings if it needs any.
LINKS = {
    "tour": "guess_modes=b&modes=8",
    "line": "view=colour",
    "noise": "view=white",
    "square": "view=surface",
    "equation": "view=surface&dim=2&theta2=0&theta4=1&T=400",
    "convergence": "error=both",
    "reactions": "system=cahn-hilliard&view=heatmap",
}

#: The chart alone, without its words and on no background, so that it suits both themes.
BARE_CHART = """(plot) => {
    const layout = {...plot.layout, showlegend: false, annotations: [], margin: {l: 4, r: 4, t: 4, b: 4}};
    const whole = (axis) => (axis.constrain === "domain" ? {domain: [0, 1]} : {});
    const hidden = (part) => Object.fromEntries(Object.entries(part).map(
        ([name, value]) => [name, /^.axis/.test(name) ? {...value, ...whole(value), visible: false} : value]));
    const bare = {...hidden(layout), ...(layout.scene && {scene: hidden(layout.scene)})};
    if (bare.scene) bare.scene.camera = {eye: {x: 1.35, y: -0.95, z: 0.75}, center: {x: 0, y: 0, z: -0.25}};
    const data = plot.data.map((trace) => ({...trace, showscale: false}));
    return Plotly.toImage({data, layout: bare}, {format: "png", width: 400, height: 250});
}"""


def thumbnail(tab: Tab, name: str) -> None:
    """Save the picture of a page for the gallery."""
    tab.open(f"{PAGES[name].href}?{LINKS.get(name, 'seed=1')}")
    address = tab.page.locator(".js-plotly-plot").first.evaluate(BARE_CHART)
    (STATIC / "thumbnails").mkdir(exist_ok=True)
    picture = Image.open(io.BytesIO(base64.b64decode(address.partition(",")[2])))
    picture.save(STATIC / "thumbnails" / f"{name}.webp", quality=70, alpha_quality=60)


def drag(tab: Tab) -> None:
    """Save one drag of K on Explore, with a frame for each stop of the pointer."""
    tab.open("?view=heatmap&scheme=truncation&K=3")
    frames = [tab.page.screenshot()]
    move = tab.grab("K")
    for share in np.linspace(0.04, 0.44, 15):
        move(share)
        K = int(tab.slider("K").get_attribute("aria-valuetext"))
        tab.chart("histogram").get_by_text(f"K = {K:,})").wait_for()
        frames.append(tab.page.screenshot())
    tab.release()
    frames.append(tab.page.screenshot())
    pictures = [Image.open(io.BytesIO(frame)).convert("RGB") for frame in frames]
    pictures = [picture.resize((900, 900 * picture.height // picture.width)) for picture in pictures]
    # With one palette and no dithering, what stands still is stored once.
    palette = pictures[1].quantize(64, Image.Quantize.FASTOCTREE)
    first, *rest = (picture.quantize(palette=palette, dither=Image.Dither.NONE) for picture in pictures)
    durations = [900, *[280] * (len(rest) - 1), 1800]
    first.save(MOVIE, save_all=True, append_images=rest, duration=durations, loop=0)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="drag, or the name of a page")
    with serve() as (url, _), chromium() as browser:
        tab = Tab(browser, f"{url}/gallery")
        for name in parser.parse_args().names or [*TITLES, "drag"]:
            if name == "drag":
                drag(tab)
            else:
                thumbnail(tab, name)


if __name__ == "__main__":
    main()
