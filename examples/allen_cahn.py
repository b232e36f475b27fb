"""Run the stochastic Allen-Cahn equation, and check the run against its invariant law."""

import numpy as np

import spdecore as sc
from spdecore import plots

linear = sc.HeatEquation(sigma2=1.0, theta2=0.05, boundary="periodic")
model = sc.ReactionDiffusionEquation(linear, reaction=(0, 4, 0, -4))  # 4X − 4X³
field = sc.simulate(model, sc.Grid(M=32, N=500, T=50.0), seed=1)
plots.heatmap(field).write_html("allen_cahn.html")

u = np.linspace(-3, 3, 601)
settled = field.values[field.t > 5]
print(f"The mean square is {np.mean(settled**2):.2f} in the run.")
print(f"It is {np.trapezoid(u**2 * sc.gibbs_density(model, u), u):.2f} under the Gibbs law.")
