"""A real server and a real Chromium. Run `python -m tests.support.browser 'PAGE?LINK' …` for screenshots."""

import argparse
import io
import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import numpy as np
from PIL import Image
from playwright.sync_api import expect, sync_playwright

from tests.support.reference import ROOT

CHROMIUM = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
SERVER = (sys.executable, "-c", "from spdecore.cli.main import main; main()", "app", "--no-browser", "--port")
PATIENCE_MS = int(os.environ.get("PATIENCE_MS", 90_000))
expect.set_options(timeout=PATIENCE_MS)
#: The charts that have a curve, or points, with nothing inside their axes. It looks at the screen, whoever drew it.
EMPTY_CHARTS = """() => [...document.querySelectorAll(".spdecore-chart")].filter((chart) =>
    [...chart.querySelectorAll(".cartesianlayer > .subplot")].some((panel) => {
        const name = [...panel.classList].at(-1);
        const axes = chart.querySelector(`.draglayer .${name} .nsewdrag`)?.getBoundingClientRect();
        const meets = (mark) => {
            const box = mark.getBoundingClientRect();
            return box.right >= axes.left - 1 && box.left <= axes.right + 1
                && box.bottom >= axes.top - 1 && box.top <= axes.bottom + 1;
        };
        return axes && [...panel.querySelectorAll(".trace.scatter, .hm")].some((trace) => {
            const marks = [...trace.querySelectorAll(".js-line, .point, image")];
            const outdated = trace.style.opacity === "0.25";  // the last Monte Carlo, kept dimmed until the release
            return marks.length && !outdated && !marks.some(meets);
        });
    })).map((chart) => chart.dataset.key)"""


@contextmanager
def serve(command=SERVER, cwd=ROOT):
    """Start a cold server, whose `command` ends with the option for the port. Yield its URL and its process."""
    with socket.socket() as probe:
        probe.bind(("localhost", 0))
        port = probe.getsockname()[1]
    url = f"http://localhost:{port}"
    with tempfile.TemporaryFile("w+") as log:
        process = subprocess.Popen([*command, str(port)], cwd=cwd, stdout=log, stderr=log)
        try:
            deadline = time.monotonic() + PATIENCE_MS / 1000
            while not _healthy(url):
                if process.poll() is not None or time.monotonic() > deadline:
                    log.seek(0)
                    raise RuntimeError(f"The server did not start:\n{log.read()}")
                time.sleep(0.1)
            yield url, process
        finally:
            process.kill()
            process.wait()
            log.seek(0)
            print(log.read(), file=sys.stderr)


def _healthy(url):
    try:
        return urllib.request.build_opener(urllib.request.ProxyHandler({})).open(f"{url}/_stcore/health", timeout=2)
    except OSError:
        return False


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM)
        yield browser
        browser.close()


class Tab:
    """One user's tab. It blocks and records any request that would leave localhost."""

    def __init__(self, browser, url, size=(1366, 768), theme="light", patience_ms=PATIENCE_MS, **options):
        self.context = browser.new_context(
            viewport={"width": size[0], "height": size[1]}, color_scheme=theme, **options
        )
        self.context.set_default_timeout(patience_ms)
        self.faults = []
        self.context.route(re.compile(r"^https?://(?!([\w-]+\.)?localhost[:/])"), self._block)
        self.page = self.context.new_page()
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        self.page.goto(url)
        self.settle()

    def _block(self, route):
        self.faults.append(f"request to {route.request.url}")
        route.abort()

    def settle(self):
        """Wait until the script and its background work have ended, and every chart is drawn."""
        self.page.wait_for_function(
            """() => document.querySelector('[data-testid="stException"]') || (
                document.documentElement.hasAttribute("data-settled")
                && document.querySelector('[data-test-script-state="notRunning"]')
                && !document.querySelector('[aria-busy="true"], [data-testid="stSkeleton"], [data-stale="true"]')
                && [...document.querySelectorAll('[class*="st-key-chart-"]')].every(
                    (chart) => chart.querySelector(".main-svg")
                )
            )""",
            polling=50,
        )
        assert self.page.get_by_test_id("stException").count() == 0, self.page.inner_text("body")
        assert not self.faults

    @property
    def link(self):
        return dict(parse_qsl(urlsplit(self.page.url).query))

    def chart(self, key):
        return self.page.locator(f'.spdecore-chart[data-key="{key}"] .js-plotly-plot')

    def click(self, label):
        self.page.locator("button:visible", has_text=re.compile(f"^{re.escape(label)}$")).first.click()
        self.settle()

    def open(self, link):
        """Follow a link to one of the pages as a user would, which is much quicker than loading the app again."""
        self.page.evaluate(
            """(href) => {
                const link = Object.assign(document.createElement("a"), {href});
                document.body.append(link);
                link.click();
                link.remove();
            }""",
            link if link[:1] not in ("", "?") else f"./{link}",
        )
        self.settle()
        return self

    def control(self, name):
        return self.page.locator(f'.spdecore-frame [data-name="{name}"]')

    def slider(self, name):
        return self.control(name).get_by_role("slider")

    def nudge(self, name, key="ArrowRight"):
        """Move a slider by the keyboard."""
        self.slider(name).press(key)
        self.settle()

    def type(self, name, text, settle=True):
        box = self.control(name).get_by_role("textbox")
        box.fill(str(text))
        box.press("Enter")
        if settle:
            self.settle()

    def grab(self, name):
        """Press the mouse on a slider's thumb. Returns a function that drags it to a share of the track."""
        slider = self.slider(name)
        slider.scroll_into_view_if_needed()
        box, thumb = slider.bounding_box(), 16

        def move(share):
            self.page.mouse.move(box["x"] + thumb / 2 + share * (box["width"] - thumb), box["y"] + box["height"] / 2)

        move(slider.evaluate("slider => slider.value / slider.max"))
        self.page.mouse.down()
        return move

    def release(self):
        self.page.mouse.up()
        self.settle()

    @property
    def finding(self):
        return self.page.locator(".st-key-finding")

    def colourful(self, key):
        """The share of a chart's pixels, left of its colour bar, that have colour. A blank chart has under 1%."""
        pixels = np.asarray(Image.open(io.BytesIO(self.chart(key).screenshot())).convert("RGB")).astype(int)
        return float((np.ptp(pixels[:, : int(0.85 * pixels.shape[1])], axis=2) > 40).mean())

    def download(self, label, folder):
        with self.page.expect_download() as started:
            self.page.get_by_role("button", name=label).first.click()
        path = folder / started.value.suggested_filename
        started.value.save_as(path)
        return path


class Slide:
    """An exported file, opened from disk. It blocks and records any request for a host."""

    def __init__(self, browser, path, size=(1366, 768)):
        self.context = browser.new_context(viewport={"width": size[0], "height": size[1]})
        self.faults = []
        self.context.route(re.compile(r"^(https?|wss?)://"), self._block)
        self.page = self.context.new_page()
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        self.page.goto(Path(path).as_uri())

    _block = Tab._block

    def settle(self, frame=None):
        """Wait until the slider is at rest and every chart is drawn."""
        (frame or self.page).wait_for_function(
            """() => document.querySelector(".main-svg") && !document.querySelector("[aria-busy], [data-outdated]")
                && [...document.querySelectorAll(".plot")].every((plot) => plot.drawn && !plot.source.dragging)""",
            polling=50,
        )
        assert not self.faults
        return self

    def move(self, place):
        """Put the slider on its value of this number."""
        self.page.locator("#slider").fill(str(place))
        self.page.evaluate("() => new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")

    @property
    def sentence(self):
        return self.page.locator("#sentence")


def main():
    parser = argparse.ArgumentParser(description="Save a screenshot of each link.")
    parser.add_argument("links", nargs="+", help="such as 'truncation_bias?K=100', or '' for the home page")
    parser.add_argument("--size", default="1366x768")
    parser.add_argument("--theme", default="light", choices=["light", "dark"])
    parser.add_argument("--out", type=Path, default=ROOT / "screenshots")
    options = parser.parse_args()
    with serve() as (url, _), chromium() as browser:
        tab = Tab(browser, f"{url}/gallery", [int(n) for n in options.size.split("x")], options.theme)
        for link in options.links:
            tab.open(link)
            path = (
                options.out
                / f"{re.sub(r'[^A-Za-z0-9.]+', '-', link)[:80] or 'home'}-{options.size}-{options.theme}.png"
            )
            tab.page.screenshot(path=path)
            print(path)


if __name__ == "__main__":
    main()
