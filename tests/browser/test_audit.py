import io

import numpy as np
from playwright.sync_api import expect

import spdecore as sc


def drop(tab, name, **arrays):
    file = io.BytesIO()
    np.savez(file, **arrays)
    upload = {"name": name, "mimeType": "application/zip", "buffer": file.getvalue()}
    tab.page.locator('input[type="file"]').set_input_files(upload)


def test_files_stay_listed_until_they_are_removed_and_take_their_options_with_them(new_tab):
    field = sc.simulate(sc.HeatEquation(length=5.0), sc.Grid(20, 400), sc.FiniteDifference(1.0), seed=1)
    tab = new_tab("audit?source=files")
    results = tab.page.locator(".st-key-results")
    drop(tab, "bare.npz", u=field.values)
    expect(results).to_contain_text("does not give its times")
    tab.type("dt", "0.5")
    tab.click("A suspect")
    tab.click("My files")
    expect(results).to_contain_text("In use: bare.npz")

    results.get_by_role("button", name="Remove all").click()
    expect(results).to_contain_text("Drop a file of your simulator")
    drop(tab, "run.npz", values=field.values, t=field.t, x=field.x)
    expect(results).to_contain_text("The code is a correct implementation of implicit finite differences")
    expect(tab.chart("modes")).to_contain_text("trusted")
