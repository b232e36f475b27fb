"""An audit's verdict, fingerprint and diagnosis, on one screen."""

from collections.abc import Callable

import streamlit as st

from spdecore import plots
from spdecore.auditing.report import AuditReport
from spdecore.ui.chart import chart
from spdecore.ui.text import bullets, plain

_CAPTION = "Variance over the true one. Grey is right, blue too little and red too much. A star is beyond chance."


def report_view(report: AuditReport, share: float, reword: Callable[[str], str] = str) -> AuditReport:
    """Draw a report with its chart at this `share` of the height, and return it. `reword` is applied to its words."""
    with st.container(key="verdict"):
        (st.success if report.passed else st.warning)(f"**{plain(report.verdict)}**")
    left, right = st.columns([11, 9])
    with left:
        chart(plots.fingerprint(report), "fingerprint", _CAPTION, share=share)
    with right, st.container(key="diagnosis"):
        st.markdown(f"**{plain(report.diagnosis.summary)}**")
        bullets(map(reword, (*report.diagnosis.advice, *report.findings)))
        if others := ", ".join(map(repr, report.diagnosis.alternatives)):
            st.caption(plain(f"These fit about as well: {others}."))
    st.caption(plain(" ".join(map(reword, (report.data, *report.notes)))))
    return report
