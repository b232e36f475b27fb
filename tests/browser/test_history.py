"""Back, Forward and reloading, across pages and behind a slow server."""

import contextlib

import pytest
from playwright.sync_api import expect

EXPLORE = "?view=heatmap&M=20&N=30&scheme=truncation&K=8&initial=zero&seed=7"
#: Once `window.lag` is set, every request reaches the server so much later.
SLOW_SERVER = """() => {
    const send = WebSocket.prototype.send;
    WebSocket.prototype.send = function (data) {
        const copy = data.slice();
        setTimeout(() => send.call(this, copy), window.lag ?? 0);
    };
}"""


def entries(tab):
    return tab.page.evaluate("navigation.entries().length")


def travel(tab, *steps):
    """Press Back or Forward some times, 0.3 s apart."""
    for step in steps:
        tab.page.evaluate("(step) => history.go(step)", step)
        tab.page.wait_for_timeout(300)
    tab.settle()


@contextlib.contextmanager
def adds(tab, count):
    tab.page.evaluate("window.before = navigation.currentEntry.index")
    yield
    tab.settle()
    assert tab.page.evaluate("navigation.currentEntry.index - before") == count


@pytest.mark.parametrize("lag", [pytest.param(0, marks=pytest.mark.long), 700])
def test_back_twice_finds_the_page_as_it_was_left_and_forward_the_other(new_tab, lag):
    tab = new_tab(EXPLORE)
    left, sentence = tab.link, tab.finding.inner_text()
    assert entries(tab) == 1
    tab.page.evaluate(SLOW_SERVER)
    tab.page.evaluate("(lag) => { window.lag = lag; }", lag)
    with adds(tab, 1):
        tab.page.get_by_role("link", name="Truncation bias").click()
    tab.type("K", 100, settle=not lag)
    travel(tab, -1, -1)
    expect(tab.page.locator("h1")).to_have_text("Explore")
    assert (tab.link, tab.finding.inner_text(), entries(tab)) == (left, sentence, 3)
    expect(tab.page.get_by_test_id("stAlert")).to_have_count(0)
    travel(tab, 1, 1)
    expect(tab.finding).to_contain_text("Truncating at K = 100 shifts")
    assert (tab.link["M"], entries(tab)) == ("20", 3)


def test_a_click_a_drag_a_sweep_and_a_run_of_keys_are_one_entry_each(visit):
    tab = visit("noise?view=motion&terms=3")
    with adds(tab, 1):
        for _ in range(4):
            tab.nudge("terms")
    with adds(tab, 1):
        move = tab.grab("terms")
        for share in (0.3, 0.4, 0.5):
            move(share)
        tab.release()
    before = tab.finding.inner_text()
    with adds(tab, 1):
        tab.page.get_by_role("button", name="Sweep Terms").click()
        expect(tab.finding).not_to_contain_text(before)
        tab.page.get_by_role("button", name="Stop sweeping Terms").click()
    with adds(tab, 1):
        tab.click("Nearly white")
    travel(tab, -3)
    expect(tab.finding).to_contain_text("k = 7,")
    travel(tab, -1)
    expect(tab.slider("terms")).to_have_attribute("aria-valuetext", "3")


def test_the_tour_keeps_its_step_and_its_answers_and_a_bare_address_is_its_start(new_tab):
    tab = new_tab("tour", size=(390, 700))
    answers = tab.page.get_by_role("radio")
    answers.first.press("ArrowDown")
    expect(answers.nth(1)).to_be_focused()
    assert tab.link == {}
    expect(tab.page.get_by_role("radio", checked=True)).to_have_count(0)
    tab.page.keyboard.press("Space")
    expect(tab.page.get_by_text("Yes.")).to_be_visible()
    tab.click("Next: Aliasing")
    expect(tab.finding).to_be_focused()
    expect(tab.page.locator("h1")).to_be_in_viewport()

    tab.click("4. Truncation")
    tab.page.get_by_role("link", name="See the histograms").click()
    tab.settle()
    travel(tab, -1)
    expect(tab.finding).to_contain_text("The usual simulation keeps K modes")
    tab.page.reload()
    tab.settle()
    tab.click("1. Modes")
    expect(answers.nth(1)).to_be_checked()
    travel(tab, -4)
    assert tab.link == {}
    expect(tab.page.get_by_role("radio", checked=True)).to_have_count(0)
