"""Draw a rough field on the square, save it, and see what nine million modes would have lost."""

import spdecore as sc

model, grid = sc.SquareHeatEquation(smoothing=0.2), sc.Grid(M=32, N=200, T=0.02)
field = sc.simulate(model, grid, seed=1)
sc.write_field(field, "square.npz")  # values[i] is the frame at the time t[i]

true, truncated = (sc.qv_theory(model, grid, scheme).temporal for scheme in (sc.Exact(), sc.Truncation(K=3000)))
print(f"This sample has {sc.temporal_qv(field) / true.mean:.1%} of the true temporal variation.")
print(f"One of 3,000 × 3,000 modes would have {truncated.mean / true.mean:.1%}.")
