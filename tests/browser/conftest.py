import os

import pytest

from tests.support.browser import CHROMIUM, Tab, chromium, serve


@pytest.fixture(scope="session")
def browser():
    if CHROMIUM is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not on PATH, and CHROMIUM is not set")
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def server(browser):
    """Each test file has its own server, so its first link meets a cold one."""
    with serve() as (url, _):
        yield url


@pytest.fixture
def visit(browser, server):
    tabs = []

    def open_tab(link, **options):
        tabs.append(Tab(browser, f"{server}/{link}", **options))
        return tabs[-1]

    yield open_tab
    for tab in tabs:
        tab.context.close()
