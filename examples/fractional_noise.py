"""Take the same noise from rough to smooth: what truncation loses, and the Hurst index estimated back."""

import spdecore as sc

grid = sc.Grid(M=20, N=1000)
for hurst in (0.3, 0.4, 0.5, 0.7):
    model = sc.HeatEquation(theta2=0.5, hurst=hurst)
    true, truncated = (sc.qv_theory(model, grid, scheme).temporal for scheme in (sc.Exact(), sc.Truncation(K=1000)))
    estimate = sc.estimate_hurst(sc.simulate(model, grid, seed=1))
    print(
        f"H = {hurst}: 1,000 modes keep {truncated.mean / true.mean:.1%} of the variation, "
        f"and an exact sample gives H = {estimate.value:.3f} ± {estimate.stderr:.3f}"
    )
