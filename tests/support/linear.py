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


def class_loadings(sampler):
    """What each normal adds to each class at each time, after a first entry for no noise at all.

    Each replication of one batch gets another unit vector for its normals.
    """

    def draw(reps):
        used = 0

        def noise(_, shape):
            nonlocal used
            size = int(np.prod(shape[1:]))
            used += size
            return np.eye(reps, size, size - used - 1).reshape(shape)

        pieces = [series for index in range(len(sampler.blocks)) for _, series in sampler.pieces(index, noise, reps)]
        return np.concatenate(pieces, axis=1), used

    return draw(1 + draw(1)[1])[0]


def sampler_law(model, grid, scheme, initial):
    problem = gaussian_problem(model, grid, scheme, initial)
    classes = class_loadings(problem.sampler)
    values = problem.domain.lattice.field_of(classes.transpose(0, 2, 1).reshape(-1, classes.shape[1]))
    mean, *samples = values.reshape(len(classes), -1)
    loadings = np.array(samples) - mean
    return mean, loadings.T @ loadings


def true_covariance(model, t, x, initial):
    t, x = (axis.ravel() for axis in np.meshgrid(t, x, indexing="ij"))
    return model.covariance(t[:, None], x[:, None], t, x, initial)


def assert_close_to_rounding(actual, expected):
    np.testing.assert_allclose(actual, expected, rtol=0, atol=1e-11 * np.abs(expected).max())
