"""An audit's verdict, measurement and diagnosis on one screen, with its fingerprint below."""

from collections.abc import Callable

import streamlit as st

from spdecore import plots
from spdecore.auditing.report import AuditReport
from spdecore.ui.chart import chart
from spdecore.ui.text import bullets, plain

_MODES = "A correct code follows its scheme's curve, and can be trusted where that follows the equation's."
_FINGERPRINT = "Variance over the true one. Grey is right, blue too little and red too much. A star is beyond chance."
_BANNERS = {"exact": st.success, "correct": st.info}


def report_view(report: AuditReport, share: float, reword: Callable[[str], str] = str, answer: str = "") -> AuditReport:
    """Draw a report with its charts at this `share` of the height, and return it. `reword` is applied to its words."""
    first, _, rest = reword(report.headline).partition(". ")
    with st.container(key="verdict"):
        _BANNERS.get(report.conclusion, st.warning)(f"**{plain(first)}{'.' if rest else ''}** {plain(rest)}")
    chart(plots.measured_modes(report), "modes", _MODES, share=share)
    left, right = st.columns([9, 11])
    with left, st.container(key="diagnosis"):
        if answer:
            st.markdown(f"**The answer.** {plain(answer)}")
        summary = report.diagnosis.summary
        is_news = report.conclusion == "wrong" and summary not in report.findings
        sentences = (*[summary] * is_news, *report.diagnosis.advice, *report.findings[1:], report._equivalents)
        bullets(reword(sentence) for sentence in (*sentences, report.verdict) if sentence)
    with right:
        chart(plots.fingerprint(report), "fingerprint", _FINGERPRINT, share=share, presented=0)
    st.caption(plain(" ".join(map(reword, (report.data, *report.notes)))))
    return report
