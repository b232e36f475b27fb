"""The Audit page on one of our own short simulators."""

from collections.abc import Callable

import streamlit as st

from spdecore import plots
from spdecore.auditing import suspects
from spdecore.auditing.audit import audit
from spdecore.auditing.report import AuditReport
from spdecore.auditing.suspects import SUSPECTS, Suspect
from spdecore.core.field import Field
from spdecore.core.run import Progress, stage
from spdecore.ui import background
from spdecore.ui.audit.report_view import report_view
from spdecore.ui.chart import chart
from spdecore.ui.equations import heat_formula
from spdecore.ui.export import export, python_code
from spdecore.ui.field_views import field_extent
from spdecore.ui.page import Page
from spdecore.ui.session import FRAME
from spdecore.ui.text import number
from spdecore.ui.widgets import whole_steps

_LAST_SEEN = "audit-last-suspect"


def suspect_controls(page: Page) -> Callable[[], None]:
    """Declare the controls, and return what draws the results."""
    names = {name: each.label for name, each in SUSPECTS.items()}
    name = page.choice(
        "suspect", "Suspect", names, "A short simulator. Each is named for what its samples look like.", "quiet"
    )
    hidden = _hidden(page, name)
    with page.section(shown=not hidden):
        reps = page.slider("reps", "Samples", 10, whole_steps(1, 100), "More show smaller errors.", bounded=True)
    return lambda: _results(page, SUSPECTS[name], reps, hidden)


def _hidden(page: Page, name: str) -> bool:
    """The switch that hides the verdict. Once a class has guessed, it goes on again for each new suspect."""
    last, has_guessed = st.session_state.get(_LAST_SEEN, (name, False))
    message = (st.session_state.get(FRAME) or {}).get("message") or {}
    is_from_menu = "suspect" in (message.get("values") or {}) and not message.get("reset")  # not a preset or a link
    if has_guessed and name != last and is_from_menu:
        page.settings.update({"guess": True})
    hidden = page.toggle("guess", "Hide the verdict", "Show the code and a sample alone, for a class to guess first.")
    st.session_state[_LAST_SEEN] = name, hidden or has_guessed
    return hidden


def _results(page: Page, suspect: Suspect, reps: int, hidden: bool) -> None:
    grid = rf"\qquad \texttt{{dx}} = 1/{suspects.M}, \quad \texttt{{dt}} = 1/{round(1 / suspects.dt)}"
    page.formula(rf"\text{{It claims:}} \quad {heat_formula(suspect.model)}, {grid}")
    with st.container(key="suspect"):
        st.code(suspect.code, language="python")
    if hidden:
        sample = Field(suspects.t, suspects.x, suspect.first_sample)
        chart(
            plots.heatmap(sample),
            "sample",
            f"{field_extent(sample).text} Is the code right? Untick “Hide the verdict” to see.",
            share=0.75,
        )
        _export(page, suspect, reps, None)
        return

    def work(progress: Progress) -> AuditReport:
        samples = []
        for seed in range(reps):
            progress(0.3 * seed / reps)
            samples.append(suspect.simulate(seed))
        return audit(samples, suspect.model, suspects.t, suspects.x, scheme="any", progress=stage(progress, 0.3, 1.0))

    def show(report: AuditReport) -> AuditReport:
        report_view(report, share=0.6, answer=suspect.answer)
        st.caption(f"Over all scales, the variance is {number(report.variance_ratio)} times the true one.")
        return report

    _export(page, suspect, reps, background.draw("report", ("audit", suspect.answer, reps), "Auditing", work, show))


def _export(page: Page, suspect: Suspect, reps: int, report: AuditReport | None) -> None:
    call = (
        f'report = sc.audit({suspect.simulate.__name__}, model, t, x, reps={reps}, scheme="any")  # print it for more'
    )
    sample, first = f"{suspect.simulate.__name__}(0)", suspect.first_sample
    numbers = {f"{sample}.min()": float(first.min()), f"{sample}.max()": float(first.max())}
    if report is not None:
        numbers = {"report.variance_ratio": report.variance_ratio}
    code = python_code({"model": suspect.model}, f"{suspects.PREAMBLE}\n\n{suspect.code}\n\n{call}", numbers)
    export(page, code, texts={} if report is None else {"audit.json": report.to_json})
