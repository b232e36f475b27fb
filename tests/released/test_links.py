"""A link to a released page opens it with the same settings."""

from tests.support.app import PageRun
from tests.support.released import PROMISES, each_promise


@each_promise("links")
def test_a_released_link_gives_the_same_settings(version, name):
    for released in PROMISES[version]["links"][name]:
        page = PageRun(name, patience=0, **released["link"])
        page.leave()
        assert {setting: page.settings.get(setting) for setting in released["settings"]} == released["settings"]
