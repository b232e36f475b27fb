"""A link to a released page opens it with the same settings."""

import pytest

from tests.support.app import PageRun
from tests.support.released import PROMISES


@pytest.mark.parametrize("name", PROMISES["links"])
def test_a_released_link_gives_the_same_settings(name):
    for released in PROMISES["links"][name]:
        page = PageRun(name, patience=0, **released["link"])
        page.leave()
        assert {setting: page.settings.get(setting) for setting in released["settings"]} == released["settings"]
