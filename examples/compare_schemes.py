"""Compare the usual schemes on one grid, by their exact theory and by Monte Carlo."""

import spdecore as sc
from spdecore import plots

model, grid = sc.HeatEquation(), sc.Grid(M=20, N=1000)
schemes = [sc.Exact(), sc.Truncation(K=500), sc.Galerkin(K=500), sc.FiniteDifference(), sc.FiniteElement(refine=4)]
studies = [sc.qv_study(model, grid, scheme, reps=200, seed=1) for scheme in schemes]
true_mean = sc.qv_theory(model, grid).temporal.mean

print("The temporal variation over the true one:")
for scheme, study in zip(schemes, studies, strict=True):
    in_theory = sc.qv_theory(model, grid, scheme).temporal.mean / true_mean
    print(f"{in_theory:.3f} in theory, {study.temporal.mean() / true_mean:.3f} sampled: {scheme}")

plots.qv_histograms(model, grid, schemes, studies=studies, reference="exact").write_html("schemes.html")
