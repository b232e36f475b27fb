"""The manual in a browser."""

from playwright.sync_api import expect


def test_a_link_opens_its_section_and_the_next_topic_opens_at_its_top(visit):
    tab = visit("manual?topic=circle")
    tab.page.locator(".st-key-manual").get_by_role("link", name="The stepping schemes").click()
    expect(tab.page.get_by_role("heading", name="Finite differences, elements and Galerkin")).to_be_in_viewport()
    tab.page.get_by_role("button", name="The heat equation on the square").click()
    tab.page.locator(".st-key-manual").get_by_role("link", name="One table").click()
    expect(tab.page.get_by_role("heading", name="What works with what")).to_be_in_viewport()
    tab.page.get_by_role("button", name="Jump noise").click()
    expect(tab.page.locator(".st-key-manual").get_by_role("heading", name="Jump noise")).to_be_in_viewport()
    tab.settle()
    assert "section" not in tab.link or not tab.link["section"]
    assert tab.page.locator(".katex").count() > 20 and not tab.page.locator(".katex-error").count()
