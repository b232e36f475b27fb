"""A mean and a trend at each site, by generalised least squares on the whitened rows.

Whitening is linear. So if the data are a regressor times β plus the model's noise, their residuals are the whitened
regressor times β plus independent normals, and ordinary least squares on those gives β.

Arrays here have the shape (rows, groups, size, regressors). A group is a set of `size` columns that is independent of
the others: each sine mode of a lattice alone, or all scattered sites together. Once the predictor is frozen, a
whitened constant is the same in every row. All those rows are then summed up in one, to save time.
"""

import dataclasses

import numpy as np

from spdecore.core.arrays import Array
from spdecore.inference.prediction import Prediction


def without_means(prediction: Prediction) -> Prediction:
    """The prediction errors about the best constant for each column."""
    constant = _whitened_regressors(prediction, trend=False)
    residuals = prediction.residuals.reshape(len(prediction.residuals), *constant.shape[1:3], 1)
    order, frozen_rows = prediction.order, len(residuals) - prediction.order
    # From the frozen predictor on, every row has the same regressor, so one row stands for them all.
    weight = np.sqrt(frozen_rows)
    design = np.concatenate([constant[:order], weight * constant[order:]])
    response = np.concatenate([residuals[:order], residuals[order:].sum(axis=0, keepdims=True) / weight])
    information, score = _normal_equations(design, response)
    means = np.linalg.solve(information, score)
    fitted = constant @ means
    centred = residuals - fitted[order]
    centred[:order] = residuals[:order] - fitted[:order]
    return dataclasses.replace(
        prediction,
        residuals=centred.reshape(prediction.residuals.shape),
        means=means.ravel(),
        mean_log_determinant=float(np.linalg.slogdet(information)[1].sum()),
    )


def explained_squares(prediction: Prediction) -> tuple[float, float]:
    """The sum of squared residuals that a constant for each column explains, and what a trend for each adds.

    For standard normal residuals each is χ², with as many degrees of freedom as there are columns.
    """
    regressors = _whitened_regressors(prediction, trend=True)
    order, size = prediction.order, regressors.shape[2]
    residuals = prediction.residuals.reshape(len(prediction.residuals), -1, size, 1)
    # From the frozen predictor on, the regressors are linear in time, so two rows stand for them all.
    elapsed = np.arange(len(residuals) - order, dtype=float)
    centred, slope = elapsed - elapsed.mean(), np.zeros_like(regressors[order])
    slope[..., size:] = regressors[order][..., :size]
    level_norm, slope_norm = np.sqrt(elapsed.size), np.sqrt(centred @ centred)
    level_row = level_norm * (regressors[order] + elapsed.mean() * slope)
    level = residuals[order:].sum(axis=0) / level_norm
    rise = np.tensordot(centred, residuals[order:], 1) / (slope_norm or 1.0)
    information, score = _normal_equations(
        np.concatenate([regressors[:order], [level_row, slope_norm * slope]]),
        np.concatenate([residuals[:order], [level, rise]]),
    )
    squares = np.linalg.solve(np.linalg.cholesky(information), score) ** 2
    return float(squares[:, :size].sum()), float(squares[:, size:].sum())


def _whitened_regressors(prediction: Prediction, *, trend: bool) -> Array:
    """Up to the frozen row, the residuals that a unit constant in each column leaves, and then a unit trend."""
    partials, whiteners = prediction.partials, prediction.whiteners
    identity = np.eye(whiteners.shape[-1])
    # A predictor's weights w_j add up to `totals`, and Σ (order − j) w_j is `moments`.
    totals, moments = np.empty(whiteners.shape), np.zeros(whiteners.shape)
    totals[0] = identity
    for order, kept in enumerate(identity - partials):
        totals[order + 1] = kept @ totals[order]
    if not trend:
        return np.asarray(whiteners @ totals)
    for order, partial in enumerate(partials):
        moments[order + 1] = moments[order] + totals[order] - partial @ (order * totals[order] - moments[order])
    return np.asarray(whiteners @ np.concatenate([totals, moments], axis=-1))


def _normal_equations(design: Array, response: Array) -> tuple[Array, Array]:
    """XᵀX and Xᵀy for each group of columns, summed over the rows."""
    groups = design.shape[1]
    X = design.swapaxes(0, 1).reshape(groups, -1, design.shape[-1])
    return X.mT @ X, X.mT @ response.swapaxes(0, 1).reshape(groups, -1, 1)
