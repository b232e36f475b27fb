"""How biased is a truncated Fourier series on my grid, and how many modes would be enough?"""

import spdecore as sc

model = sc.HeatEquation(sigma2=0.1, theta2=0.5, theta1=-0.4, theta0=0.3)
grid = sc.Grid(M=10, N=5000)
truth = sc.qv_theory(model, grid).temporal

for K in (100, 1000, 10_000, 100_000):
    mean = sc.qv_theory(model, grid, sc.Truncation(K)).temporal.mean
    print(f"K = {K:>7,} keeps {mean / truth.mean:.2%} of the variation: {truth.score(mean):+.2f} standard deviations")

print(f"K = {sc.choose_K(model, grid, 'temporal', max_bias=0.1):,} brings that within 0.1.")
