"""The audit of someone else's simulator: measure, test, and name.

| step | modules |
|---|---|
| read the samples | `layout`, `evidence`, `rounding` |
| measure each mode | `regression`, `measured` |
| take off what a law predicts | `candidates`, `residuals`, `whitening`, `filtering` |
| test what is left | `checks`, `site_checks` |
| search the known schemes | `likelihood`, `mesh_search`, `aliased_search`, `diagnosis` |
| say it | `findings`, `causes`, `trust`, `report` |
"""
