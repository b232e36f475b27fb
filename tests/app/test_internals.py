"""Each private part in spdecore/ui/internals.py is still there, and its fallback works without it."""

import sys
import types

import numpy as np
import plotly.graph_objects as go
from streamlit import net_util, runtime
from streamlit.testing.v1 import AppTest

import spdecore as sc
from spdecore import plots
from spdecore.plots import style
from spdecore.ui import internals
from tests.support.app import PageRun

FIELD = sc.simulate(sc.HeatEquation(), sc.Grid(4, 6), seed=1)


def test_the_run_context_and_the_registries_are_there():
    def script():
        import streamlit as st

        from spdecore.ui import internals

        st.text(str(hasattr(internals._run_context(), "_enqueue")))

    main = sys.modules["__main__"]
    try:
        assert AppTest.from_function(script).run().text[0].value == "True"
    finally:
        sys.modules["__main__"] = main
    assert all(hasattr(runtime.Runtime, name) for name in ("component_registry", "bidi_component_registry", "state"))
    assert runtime.RuntimeState.INITIAL


def test_a_page_is_drawn_without_them(monkeypatch):
    monkeypatch.setattr(internals, "_run_context", lambda: None)
    assert PageRun("noise").drag("n", 32).charts
    monkeypatch.delattr(runtime, "Runtime")
    assert internals.registry("component_registry") != internals.registry("component_registry")
    internals.wait_for_server()


def test_streamlit_is_kept_from_asking_an_outside_host(monkeypatch):
    assert callable(net_util.get_external_ip)
    monkeypatch.setattr(net_util, "get_external_ip", lambda: "asked")
    internals.stay_offline()
    assert net_util.get_external_ip() is None
    monkeypatch.delattr(net_util, "get_external_ip")
    internals.stay_offline()
    assert not hasattr(net_util, "get_external_ip")


def test_the_quick_json_holds_what_the_public_one_does():
    figure = plots.animation(FIELD)
    public = types.SimpleNamespace(to_json=figure.to_json)
    assert figure._data
    assert figure.frames[0]._props
    quick, slow = (internals.from_json(internals.figure_json(each)) for each in (figure, public))
    for drawn in (quick, slow):
        np.testing.assert_allclose(drawn["frames"][3]["data"][0]["y"], FIELD.values[3], atol=1e-6)
    assert quick["layout"]["yaxis"] == slow["layout"]["yaxis"]


def test_the_chart_library_is_found_or_written(monkeypatch, tmp_path):
    folder = internals.plotly_folder()
    assert folder.name == "package_data"
    monkeypatch.setattr(internals, "plotly", types.SimpleNamespace(__file__=str(tmp_path / "__init__.py")))
    copy = internals.plotly_folder.__wrapped__()
    assert copy != folder
    assert (copy / "plotly.min.js").read_text("utf-8") == (folder / "plotly.min.js").read_text("utf-8")


def test_plotlys_checks_can_be_skipped_and_a_figure_passes_them_if_not(monkeypatch):
    assert go.Scatter(mode="no such mode", **style.UNCHECKED).mode == "no such mode"
    monkeypatch.delitem(style.UNCHECKED, "_validate")
    assert plots.heatmap(FIELD).data[0].z.shape == (5, 7)
