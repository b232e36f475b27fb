from playwright.sync_api import expect


def test_a_movie_plays_by_itself_before_it_is_complete(visit):
    tab = visit("equation?T=10")
    tab.page.evaluate(
        """() => document.addEventListener("spdecore-drawn", ({target}) => {
            const track = target.querySelector(".movie input");
            window.playedEarly ||= track.value > 0 && /"planned":61/.test(target.firstChild.drawn);
        })"""
    )
    tab.open("reactions?system=cahn-hilliard&seed=3")
    assert tab.page.evaluate("window.playedEarly")
    expect(tab.page.locator(".movie span:visible")).to_have_text("t = 600")
    expect(tab.page.locator(".movie button:visible")).to_have_text("Play")
    assert tab.colourful("movie") > 0.2


def test_a_smoother_noise_steepens_the_slope_during_the_drag(visit):
    tab = visit("convergence?reps=10&cells=64")
    tab.grab("smoothing")(0.5)
    expect(tab.finding).to_contain_text("textbook: 0.5")
    tab.release()
    assert tab.colourful("path") > 0.005
