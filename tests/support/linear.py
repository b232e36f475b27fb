"""The exact law of a sampler. It is affine in its normals, so unit vectors in their place reveal it."""

import numpy as np

from spdecore.simulation import gaussian_problem


class UnitNormals:
    """Stands in for a generator: every normal is 0, but for the one numbered `hot`."""

    def __init__(self, hot=-1):
        self.hot, self.drawn = hot, 0

    def standard_normal(self, shape):
        out = np.zeros(shape)
        if 0 <= self.hot - self.drawn < out.size:
            out.flat[self.hot - self.drawn] = 1.0
        self.drawn += out.size
        return out


def mean_and_covariance(sample):
    """The law of `sample(rng)`, flattened."""
    silent = UnitNormals()
    mean = sample(silent).ravel()
    loadings = np.array([sample(UnitNormals(hot)).ravel() - mean for hot in range(silent.drawn)])
    return mean, loadings.T @ loadings


def sampler_law(model, grid, scheme, initial):
    problem = gaussian_problem(model, grid, scheme, initial)
    return mean_and_covariance(
        lambda rng: problem.sampler.field(problem.domain, lambda _, shape: rng.standard_normal(shape), 1)
    )


def true_covariance(model, t, x, initial):
    t, x = (axis.ravel() for axis in np.meshgrid(t, x, indexing="ij"))
    return model.covariance(t[:, None], x[:, None], t, x, initial)


def assert_close_to_rounding(actual, expected):
    np.testing.assert_allclose(actual, expected, rtol=0, atol=1e-11 * np.abs(expected).max())
