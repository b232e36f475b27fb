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
STREAMLIT = (sys.executable, "-m", "streamlit", "run", "app.py", "--server.headless=true")
PATIENCE_MS = 90_000
expect.set_options(timeout=PATIENCE_MS)


@contextmanager
def serve(command=(*STREAMLIT, "--server.fileWatcherType=none", "--server.port"), cwd=ROOT):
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
            print(log.read())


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

    def __init__(self, browser, url, size=(1280, 720), theme="light"):
        self.context = browser.new_context(viewport={"width": size[0], "height": size[1]}, color_scheme=theme)
        self.context.set_default_timeout(PATIENCE_MS)
        self.faults = []
        self.context.route(re.compile(r"^https?://(?!localhost[:/])"), self._block)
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
            """() => {
                const all = (selector) => [...document.querySelectorAll(selector)];
                const idle = all('[data-test-script-state="notRunning"]').length && all("h1").length
                    && !all('[data-testid="stProgress"], [data-testid="stSkeleton"], [data-stale="true"]').length
                    && all('[class*="st-key-chart-"]').every((chart) => chart.querySelector(".main-svg"));
                window.idleSince = idle ? window.idleSince || Date.now() : 0;
                return idle && Date.now() - window.idleSince > 500 && !(window.idleSince = 0);
            }""",
            polling=100,
        )
        assert self.page.get_by_test_id("stException").count() == 0, self.page.inner_text("body")
        assert not self.faults

    @property
    def link(self):
        return dict(parse_qsl(urlsplit(self.page.url).query))

    def chart(self, key):
        return self.page.locator(f".st-key-chart-{key} .js-plotly-plot")

    def click(self, label):
        self.page.locator("button:visible", has_text=re.compile(f"^{re.escape(label)}$")).first.click()
        self.settle()

    def nudge(self, name, key="ArrowRight"):
        """Move a slider one step, and wait for the link to follow."""
        before = self.page.url
        self.page.locator(f'[class*="st-key-"][class*="-{name} "]').get_by_role("slider").press(key)
        self.page.wait_for_url(lambda url: url != before)
        self.settle()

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


def main():
    parser = argparse.ArgumentParser(description="Save a screenshot of each link.")
    parser.add_argument("links", nargs="+", help="such as 'truncation_bias?K=100', or '' for the home page")
    parser.add_argument("--size", default="1280x1000")
    parser.add_argument("--theme", default="light", choices=["light", "dark"])
    parser.add_argument("--out", type=Path, default=ROOT / "screenshots")
    options = parser.parse_args()
    with serve() as (url, _), chromium() as browser:
        for link in options.links:
            tab = Tab(browser, f"{url}/{link}", [int(n) for n in options.size.split("x")], options.theme)
            path = (
                options.out
                / f"{re.sub(r'[^A-Za-z0-9.]+', '-', link)[:80] or 'home'}-{options.size}-{options.theme}.png"
            )
            tab.page.screenshot(path=path)
            tab.context.close()
            print(path)


if __name__ == "__main__":
    main()
