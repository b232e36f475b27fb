"""Simulators that share no code with the package: plain steps of matrices and of modes."""

import numpy as np
from scipy.linalg import eigh, expm


def modes(model, grid, samples, rng, K=4000, stepping="exact", substeps=1, x=None, stationary=False, start=None):
    """A Fourier series with zero ends, in the shape (samples, times, sites). `start` holds the first few heights."""
    x, l = np.linspace(0, 1, grid.M + 1) if x is None else x, np.arange(1, K + 1)
    rate, h = model.theta2 * (np.pi**2 * l**2 + model.Gamma), grid.dt / substeps
    a = 1 / (1 + rate * h) if stepping == "implicit" else np.exp(-rate * h)
    kick = np.sqrt(model.sigma2 * (-np.expm1(-2 * rate * h) / (2 * rate) if stepping == "exact" else h * a**2))
    shapes = np.sqrt(2) * np.sin(np.pi * np.outer(l, x)) * np.exp(-model.kappa * x / 2)
    u = kick / np.sqrt(1 - a**2) * rng.standard_normal((samples, K)) if stationary else np.zeros((samples, K))
    if start is not None:
        u[:, : len(start)] = start
    rows = [u @ shapes]
    for _ in range(grid.N):
        for _ in range(substeps):
            u = a * u + kick * rng.standard_normal(u.shape)
        rows.append(u @ shapes)
    return np.stack(rows, axis=1)


def mesh(model, grid, samples, rng, theta=0.0, substeps=1, refine=1, elements=False, start=None):
    """Finite differences or linear elements on the nodes, with any boundary."""
    m, h = refine * grid.M, grid.dt / substeps
    nodes = m if model.boundary == "periodic" else m + 1
    mass, stiffness = np.zeros((2, nodes, nodes))
    for cell in range(m):
        ends = np.ix_([cell, (cell + 1) % nodes], [cell, (cell + 1) % nodes])
        mass[ends] += (np.array([[2, 1], [1, 2]]) / 6 if elements else np.eye(2) / 2) / m
        stiffness[ends] += m * np.array([[1, -1], [-1, 1]])
    free = np.arange(1, m) if model.boundary == "dirichlet" else np.arange(nodes)
    mass, drift = mass[np.ix_(free, free)], (model.theta2 * stiffness - model.theta0 * mass)[np.ix_(free, free)]
    solve = np.linalg.inv(mass + theta * h * drift)
    step, kick = solve @ (mass - (1 - theta) * h * drift), np.sqrt(model.sigma2 * h) * solve @ np.linalg.cholesky(mass)
    observed = np.eye(nodes)[np.arange(0, m + 1, refine) % nodes][:, free]
    u = np.zeros((samples, free.size)) + (0 if start is None else start(free / m))
    rows = [u @ observed.T]
    for _ in range(grid.N):
        for _ in range(substeps):
            u = u @ step.T + rng.standard_normal(u.shape) @ kick.T
        rows.append(u @ observed.T)
    return np.stack(rows, axis=1)


def true_solution(model, grid, rng, stationary=False):
    """A function that draws so many exact samples with zero ends.

    The modes that outlive a step are stepped. All the others are white in time, with what Green's function leaves.
    """
    K, x = int(np.sqrt(40 / (model.theta2 * grid.dt)) / np.pi) + 1, np.linspace(0, 1, grid.M + 1)
    assert model.theta1 == model.theta0 == 0
    l = np.arange(1, K + 1)
    shapes = np.sqrt(2) * np.sin(np.pi * np.outer(l, x)) / (np.pi * l[:, None])
    rest = np.minimum.outer(x, x) - np.outer(x, x) - shapes.T @ shapes
    root = np.linalg.cholesky(model.sigma2 / (2 * model.theta2) * rest[1:-1, 1:-1])

    def draw(samples):
        values = modes(model, grid, samples, rng, K, stationary=stationary)
        later = values[:, 0 if stationary else 1 :, 1:-1]
        later += rng.standard_normal(later.shape) @ root.T
        return values

    return draw


class Textbook:
    """A solver as a textbook writes it: dense matrices at the sites, and a loop over steps.

    It solves dX = −Σ c(−Δ)^(p/2) X dt + dW for even powers p, with white or conserved noise. `laplacian` and `root`,
    which turns independent normals into the noise of a unit time, may be changed to plant a fault.
    """

    def __init__(self, model, M, space="differences", centred=False):
        box, self.model, self.M = model.box, model, M
        self.width, self.dim = box.length / M, box.dim
        self.x, self.seen, mass, stiffness = _axis(box, M, space, centred)
        laplacian, covariance = -np.linalg.solve(mass, stiffness), np.linalg.inv(mass)
        if box.dim == 2:
            identity = np.eye(len(mass))
            laplacian = np.kron(laplacian, identity) + np.kron(identity, laplacian)
            covariance, self.seen = np.kron(covariance, covariance), np.kron(self.seen, self.seen)
        if type(model.noise).__name__ == "ConservedNoise":
            covariance = -laplacian @ covariance
        sizes, directions = np.linalg.eigh(model.noise.sigma2 * (covariance + covariance.T) / 2)
        self.laplacian, self.root = laplacian, directions * np.sqrt(np.where(sizes > 1e-12 * sizes.max(), sizes, 0))

    @property
    def operator(self):
        terms = self.model.operator.items()
        return sum(c * np.linalg.matrix_power(-self.laplacian, round(p / 2)) for p, c in terms)

    @property
    def fastest(self):
        return np.linalg.eigvals(self.operator).real.max()

    def run(self, stepping, t, samples, rng, substeps=1, h=None, start=0.0, fresh=False):
        """Samples at the times t. Each interval has so many substeps, or else steps of the length h."""
        u = np.zeros((samples, len(self.root))) + start
        rows, steps = [u], {}
        for interval in np.diff(t):
            count = substeps if h is None else round(interval / h)
            key = float(f"{interval / count:.9g}")
            if key not in steps:
                steps[key] = self._step(stepping, interval / count, rng, fresh)
            for _ in range(count):
                u = steps[key](u)
            rows.append(u)
        return (np.stack(rows, axis=1) @ self.seen.T).reshape(samples, len(t), *[self.x.size] * self.dim)

    def _step(self, stepping, h, rng, fresh):
        A, one = self.operator, np.eye(len(self.root))

        def dW(u):
            return np.sqrt(h) * rng.standard_normal(u.shape) @ self.root.T

        def runge_kutta(u):
            held = dW(u)
            stages = []
            for weights in _TABLEAUX[stepping][:-1]:
                at = u + sum(weight * stage for weight, stage in zip(weights, stages, strict=True))
                stages.append(-h * at @ A.T + (dW(u) if fresh else held))
            return u + sum(weight * stage for weight, stage in zip(_TABLEAUX[stepping][-1], stages, strict=True))

        if stepping in _TABLEAUX:
            return runge_kutta
        solve, half_solve = np.linalg.inv(one + h * A).T, np.linalg.inv(one + h * A / 2).T
        decay, half_decay = expm(-h * A).T, expm(-h * A / 2).T
        mean_decay = expm(np.block([[-h * A, one], [0 * one, 0 * one]]))[: len(one), len(one) :].T
        if stepping == "exact":
            nodes, weights = np.polynomial.legendre.leggauss(12)
            parts = [np.sqrt(w / 2) * expm(-h * A * (s + 1) / 2).T for s, w in zip(nodes, weights, strict=True)]
            return lambda u: u @ decay + sum(dW(u) @ part for part in parts)
        return {
            "crank-nicolson": lambda u: (u - h / 2 * u @ A.T + dW(u)) @ half_solve,
            "implicit": lambda u: (u + dW(u)) @ solve,
            "implicit-then-noise": lambda u: u @ solve + dW(u),
            "exponential": lambda u: (u + dW(u)) @ decay,
            "etd": lambda u: u @ decay + dW(u) @ mean_decay,
            "strang": lambda u: (u @ half_decay + dW(u)) @ half_decay,
        }[stepping]


#: The rows of each Butcher tableau, with its weights last.
_TABLEAUX = {
    "explicit": [[], [1]],
    "heun": [[], [1], [1 / 2, 1 / 2]],
    "rk3": [[], [1 / 2], [-1, 2], [1 / 6, 2 / 3, 1 / 6]],
    "rk4": [[], [1 / 2], [0, 1 / 2], [0, 0, 1], [1 / 6, 1 / 3, 1 / 3, 1 / 6]],
}


def _axis(box, M, space, centred):
    """The saved positions, the matrix that gives them from the unknowns, and the mass and stiffness matrices."""
    width, ring, held = box.length / M, box.boundary == "periodic", box.boundary == "dirichlet"
    count = M if ring or centred else M + 1
    x = width * (np.arange(count) + centred / 2)
    shares = np.ones(count) if count == M else np.r_[0.5, np.ones(M - 1), 0.5]
    stiffness = np.zeros((count, count))
    for left in range(count if ring else count - 1):
        pair = [left, (left + 1) % count]
        stiffness[np.ix_(pair, pair)] += np.array([[1, -1], [-1, 1]]) / width
    if held and centred:
        stiffness[[0, -1], [0, -1]] += 2 / width  # a ghost cell holds minus the value
    free = np.arange(1, M) if held and not centred else np.arange(count)
    mass, stiffness = np.diag(width * shares[free]), stiffness[np.ix_(free, free)]
    if space == "elements":
        mass = mass - width**2 / 6 * stiffness
    if space == "spectral":
        # The same waves, each with its true k² in place of that of the second difference.
        squares, waves = eigh(stiffness, mass)
        k = 2 / width * np.arcsin(np.sqrt(np.clip(squares * width**2 / 4, 0, 1)))
        stiffness = mass @ (waves * k**2) @ waves.T @ mass
    return x, np.eye(count)[:, free], mass, stiffness
