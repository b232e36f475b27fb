"""Jump noise: the heat equation driven by a Lévy basis, on the line and in the plane."""

import spdecore as sc
from spdecore.ui.commands import simulate_command
from spdecore.ui.controls import grid_controls
from spdecore.ui.export import export
from spdecore.ui.jumps.case import JumpCase, error_view, finding, jump_code
from spdecore.ui.jumps.controls import count_controls, levy_controls, levy_formula
from spdecore.ui.jumps.views import SAMPLE_VIEWS, sample_view
from spdecore.ui.page import Page

page = Page(
    "jumps",
    "Heat arrives in sudden jumps, and each is an infinite spike that melts. A computer can keep only finitely many "
    "and must drop the small ones: this is the jump-noise twin of truncation bias. The last four presets are "
    "Figures 1 to 4 of Chen, Chong and Klüppelberg.",
    presets={
        "Spikes that melt": {},
        "More jumps": {"view": "levels", "jumps": 500},
        "Smooth in space": {"view": "snapshots", "jumps": 500, "M": 500},
        "In the plane": {"view": "snapshots", "jumps": 500, "dim": 2, "M": 80, "N": 40},
        "Steep in time": {"view": "kernel", "jumps": 500, "M": 10, "N": 2000},
    },
    things_to_try=[
        "Raise the number of jumps from 10. The spikes stay where they are, and smaller ones fill the gaps.",
        "Choose the tempered stable measure with LePage's method, open Error, and raise β. Near 2, no number of "
        "jumps is enough.",
        "Open Sections and lower the margin to 0. The mean sags at both ends, where heat should flow in.",
        "Make σ linear. Jumps that land on a hot spot count for more, and a few peaks take over.",
    ],
)

view = page.view({**SAMPLE_VIEWS, "error": "Error"})
way, count = count_controls(page)
with page.section(shown=view != "error"):
    seed = page.seed()
make_model = levy_controls(page)
make_grid = grid_controls(page, sc.Grid(M=100, N=200, T=1.0), most=2000, times=(0.01, 10))

with page.results():
    case = JumpCase(make_model(), make_grid(), way, count, seed)
    case.work()  # a setting beyond the limits is refused before anything is said about it
    page.headline(levy_formula(case.model), finding(case))
    figure, numbers = "", dict[str, float]()
    if view == "error":
        error_view(page, case)
    elif drawn := sample_view(page, view, case):
        figure, numbers = drawn
    command = simulate_command(case.model, case.grid, case.scheme, None, seed)
    export(page, jump_code(case, figure, numbers), case.simulate, command, csv=case.model.dim == 1)
