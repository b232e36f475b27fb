"""A link to a released page opens it with the same settings."""

from tests.support.app import PageRun
from tests.support.released import PROMISES, each_promise

#: The bare address of Reactions now opens on a movie. Any one of its released parameters gives all its old defaults.
ONCE_BARE = {"reactions": {"seed": "1"}}


@each_promise("links")
def test_a_released_link_gives_the_same_settings(version, name):
    for released in PROMISES[version]["links"][name]:
        page = PageRun(name, patience=0, **(released["link"] or ONCE_BARE.get(name, {})))
        page.leave()
        assert {setting: page.settings.get(setting) for setting in released["settings"]} == released["settings"]
