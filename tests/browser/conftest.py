import os

import pytest

from tests.support.browser import CHROMIUM, Tab, chromium, serve


@pytest.fixture(scope="session")
def browser():
    if CHROMIUM is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not on PATH, and CHROMIUM is not set")
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="session")
def server(browser):
    with serve() as (url, _):
        yield url


@pytest.fixture(scope="session")
def shared_tab(browser, server):
    tab = Tab(browser, f"{server}/gallery")
    yield tab
    tab.context.close()


@pytest.fixture
def visit(shared_tab):
    """Open a link in a tab that tests share, since loading the app takes seconds. Give the link a setting: a bare one
    shows what the last test left."""
    yield shared_tab.open
    shared_tab.page.mouse.up()
    shared_tab.faults.clear()


@pytest.fixture
def new_tab(browser, server):
    """Open a link in a session of its own."""
    tabs = []

    def open_tab(link, **options):
        tabs.append(Tab(browser, f"{server}/{link}", **options))
        return tabs[-1]

    yield open_tab
    for tab in tabs:
        tab.context.close()
