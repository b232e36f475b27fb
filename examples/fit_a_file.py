"""Fit a heat equation to a table: `python fit_a_file.py FILE`. With no file, it makes one."""

import sys

import spdecore as sc

if len(sys.argv) > 1:
    path = sys.argv[1]
else:
    path = "measurements.csv"
    sc.write_field(sc.simulate(sc.HeatEquation(sigma2=0.1, theta2=0.5), sc.Grid(M=10, N=500, T=5.0), seed=1), path)

print(sc.estimate_file(path))
