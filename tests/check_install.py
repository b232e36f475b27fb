"""Install the project into an empty environment outside the checkout, open every page from there, and export one.

It downloads the dependencies, so it is no part of `make test`. Run `python -m tests.check_install wheel git lowest`.
"""

import argparse
import subprocess
import sys
import tempfile
import tomllib
import venv
from pathlib import Path

from playwright.sync_api import expect

from spdecore.ui.navigation import PAGES, TITLES
from tests.support.browser import Slide, Tab, chromium, serve
from tests.support.reference import ROOT


def run(*command, cwd=None):
    subprocess.run([str(part) for part in command], cwd=cwd, check=True)


def wheel(folder):
    run(sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", "--wheel-dir", folder, ROOT)
    return list(folder.glob("*.whl"))


def git(_):
    return [f"git+{ROOT.as_uri()}"]


def lowest(folder):
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["dependencies"]
    return [*wheel(folder), *(requirement.replace(">=", "==") for requirement in declared)]


SOURCES = {source.__name__: source for source in (wheel, git, lowest)}


def check(source, folder):
    venv.create(folder / "env", with_pip=True)
    scripts = folder / "env" / "bin"
    run(
        scripts / "pip",
        "install",
        "--quiet",
        "--no-compile",
        "--disable-pip-version-check",
        *source(folder),
        cwd=folder,
    )
    run(scripts / "spdecore", "simulate", "--grid", "10x300", "--seed", 1, "--out", "run.csv", cwd=folder)
    run(scripts / "spdecore", "estimate", "run.csv", cwd=folder)
    with chromium() as browser:
        with serve((scripts / "spdecore", "app", "--no-browser", "--port"), cwd=folder) as (url, _):
            tab = Tab(browser, f"{url}/manual?topic=heat")  # a deep link on a cold server
            open_every_page(tab)
            path = export_after_a_drag(tab, folder)
            tab.context.close()
        move_with_no_server(Slide(browser, path).settle())


def open_every_page(tab):
    assert "Truncation" in tab.page.locator(".st-key-manual").inner_text()
    tab.open("gallery")
    tab.page.wait_for_function("[...document.images].every((image) => image.naturalWidth)")
    for name in TITLES:
        tab.open(PAGES[name].href)
        assert tab.page.locator("h1").inner_text() == TITLES[name]
        assert tab.page.locator(".js-plotly-plot").count() > 0, name


def export_after_a_drag(tab, folder):
    tab.open("./")
    tab.grab("K")(0.07)
    expect(tab.finding).to_contain_text("Truncation (K = ")
    tab.release()
    tab.click("Export")
    return tab.download("Make slide", folder)


def move_with_no_server(slide):
    curve = slide.page.locator('[data-key="section-in-space"] .trace .js-line').last
    before = curve.get_attribute("d")
    slide.move(0)
    expect(slide.sentence).to_contain_text("Truncation (K = 1)")
    expect(curve).not_to_have_attribute("d", before)
    slide.settle()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sources", nargs="+", choices=SOURCES)
    for name in parser.parse_args().sources:
        with tempfile.TemporaryDirectory() as folder:
            check(SOURCES[name], Path(folder))
        print(f"Installed from {name}: all {len(TITLES)} pages open, and a slide moves with the server stopped.")


if __name__ == "__main__":
    main()
