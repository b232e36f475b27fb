"""The law of a linear equation under each scheme, by dense matrices in real space. It shares no code with the package.

A law is a mean and a covariance of the field flattened over (time, site), as `sampler_law` gives them.
"""

import functools
import itertools
import math

import numpy as np
from scipy import linalg
from scipy.special import erfc

import spdecore as sc


def rate(model, k):
    operator = model.operator
    return operator(k) if callable(operator) else sum(c * k**p for p, c in operator.items())


def intensity(model, k):
    noise, k = model.noise, np.asarray(k, dtype=float)
    match noise:
        case sc.WhiteNoise(sigma2):
            return sigma2 + 0 * k
        case sc.ConservedNoise(sigma2):
            return sigma2 * k**2
        case sc.MaternNoise(sigma2, scale, power):
            return sigma2 / (1 + scale**2 * k**2) ** power
        case sc.PowerNoise(sigma2, power):
            return sigma2 * (k > 0) / np.where(k > 0, k, 1.0) ** (2 * power)
        case sc.SmoothNoise(sigma2, scale):
            return sigma2 * np.exp(-(scale**2) * k**2 / 2)
    return noise(k)


def axis_modes(box, K):
    """The number, the wave number, the phase and the amplitude of the modes A·cos(kx + phase) up to n = K."""
    n, sine = np.arange(1, K + 1), -math.pi / 2
    if box.boundary == "dirichlet":
        phase = np.full(K, sine)
    elif box.boundary == "neumann":
        n, phase = np.append(0, n), np.zeros(K + 1)
    else:
        n, phase = np.concatenate([[0], n, n]), np.concatenate([np.zeros(K + 1), np.full(K, sine)])
    k = n * math.pi / box.length * (2 if box.boundary == "periodic" else 1)
    return n, k, phase, np.sqrt(np.where(n > 0, 2, 1) / box.length)


def sites(box, M, averages):
    return box.length * ((np.arange(M) + 0.5) / M if averages else np.arange(M + 1) / M)


def modes(box, grid, K):
    """The largest number, the |k| and the observed shape [site, mode] of each mode up to K along each axis."""
    n, k, phase, amplitude = axis_modes(box, K)
    shapes = amplitude * np.cos(np.outer(sites(box, grid.M, grid.observe == "averages"), k) + phase)
    if grid.observe == "averages":
        shapes = shapes * np.sinc(k * box.length / grid.M / math.tau)
    if box.dim == 1:
        return n, k, shapes
    return np.maximum.outer(n, n).ravel(), np.hypot.outer(k, k).ravel(), np.kron(shapes, shapes)


def a_and_b(stepping, z):
    safe = np.where(z == 0, 1.0, z)
    if stepping in ("heun", "rk3", "rk4"):
        order = 2 if stepping == "heun" else int(stepping[-1])
        a = sum((-z) ** j / math.factorial(j) for j in range(order + 1))
        return a, np.where(z == 0, 1.0, (1 - a) / safe)
    decay = np.exp(-z)
    return {
        "explicit": lambda: (1 - z, 1 + 0 * z),
        "crank-nicolson": lambda: ((1 - z / 2) / (1 + z / 2), 1 / (1 + z / 2)),
        "implicit": lambda: (1 / (1 + z), 1 / (1 + z)),
        "implicit-then-noise": lambda: (1 / (1 + z), 1 + 0 * z),
        "exponential": lambda: (decay, decay),
        "etd": lambda: (decay, np.where(z == 0, 1.0, -np.expm1(-z) / safe)),
        "strang": lambda: (decay, np.exp(-z / 2)),
        "exact": lambda: (decay, np.sqrt(np.where(z == 0, 1.0, -np.expm1(-2 * z) / (2 * safe)))),
    }[stepping]()


def series_covariance(model, grid, K, initial, stepping="exact", substeps=1, remembered=math.inf, fade=None):
    """The modes up to K, each stepped by itself. Those beyond `remembered` are white in time."""
    n, k, shapes = modes(model.box, grid, K)
    h, rates = grid.dt / substeps, rate(model, k)
    a, b = a_and_b(stepping, rates * h)
    added = intensity(model, k) * h * b**2 * (1 if fade is None else fade(n))
    settled = np.where(np.abs(a) < 1, added / np.where(np.abs(a) < 1, 1 - a**2, 1.0), 0.0)
    variances = [settled if initial == "stationary" else 0 * a]
    for _ in range(grid.N * substeps):
        variances.append(a**2 * variances[-1] + added)
    white = (n > remembered) & (rates > 0)
    blocks = {}
    for i, j in itertools.combinations_with_replacement(range(grid.N + 1), 2):
        between = variances[i * substeps] * a ** ((j - i) * substeps)
        between[white] = settled[white] * (i == j and (i > 0 or initial == "stationary"))
        blocks[i, j] = blocks[j, i] = (shapes * between) @ shapes.T
    return np.block([[blocks[i, j] for j in range(grid.N + 1)] for i in range(grid.N + 1)])


def mesh_matrices(box, cells, averages, space):
    """Along one axis: the mass matrix, the stiffness matrix, and the map from the unknowns to all sites."""
    width, x = box.length / cells, sites(box, cells, averages)
    ring, held = box.boundary == "periodic", box.boundary == "dirichlet"
    count = cells if ring or averages else cells + 1
    neighbours = np.eye(count, k=1) + np.eye(count, k=-1)
    shares = np.ones(count)
    if ring:
        neighbours = np.roll(np.eye(count), 1, axis=0) + np.roll(np.eye(count), -1, axis=0)
    elif averages:
        neighbours[[0, -1], [0, -1]] = -1 if held else 1
    else:
        shares[[0, -1]] = 0.5
    free = slice(1, -1) if held and not averages else slice(None)
    lumped, neighbours = np.diag(shares)[free, free], neighbours[free, free]
    spread = np.eye(count)[np.arange(x.size) % count][:, free]
    mass = width * ((4 * lumped + neighbours) / 6 if space == "elements" else lumped)
    return mass, (2 * lumped - neighbours) / width, width * lumped, spread


def mesh_law(model, grid, scheme, initial):
    """The steps of a `MethodOfLines`, as matrices on the mesh's sites. `initial` may be a function."""
    box, averages, cells = model.box, grid.observe == "averages", grid.M * scheme.refine
    mass, stiffness, lumped, spread = mesh_matrices(box, cells, averages, scheme.space)
    mesh_squares, waves = linalg.eigh(stiffness, mass)  # the waves have norm 1 under the mass matrix
    mesh_squares = np.where(mesh_squares < 1e-9, 0.0, mesh_squares)
    # The three-point stencil tells each wave's true wave number.
    width = box.length / cells
    stencil = np.diag(waves.T @ stiffness @ waves) / np.diag(waves.T @ lumped @ waves) * (mesh_squares > 0)
    step = math.pi / box.length
    true_squares = (step * np.round(2 / width * np.arcsin(np.minimum(np.sqrt(stencil) * width / 2, 1)) / step)) ** 2
    if scheme.space == "spectral":
        mesh_squares = true_squares
    if averages:
        observe = np.kron(np.eye(grid.M), np.full(scheme.refine, 1 / scheme.refine)) @ spread
    else:
        observe = spread[:: scheme.refine]
    x = sites(box, cells, averages)[spread.argmax(axis=0)]
    places = [x]
    if box.dim == 2:
        waves, observe = np.kron(waves, waves), np.kron(observe, observe)
        mesh_squares, true_squares = (np.add.outer(each, each).ravel() for each in (mesh_squares, true_squares))
        places = [each.ravel() for each in np.meshgrid(x, x, indexing="ij")]

    h, mesh_k = grid.dt / scheme.substeps, np.sqrt(mesh_squares)
    noise = intensity(model, mesh_k if isinstance(model.noise, sc.ConservedNoise) else np.sqrt(true_squares))
    a, b = a_and_b(scheme.stepping, rate(model, mesh_k) * h)
    step_matrix = waves * a @ np.linalg.inv(waves)
    added = waves * (noise * h * b**2) @ waves.T
    covariance = np.zeros(added.shape)
    if initial == "stationary":
        covariance = waves * np.where(a < 1, noise * h * b**2 / np.where(a < 1, 1 - a**2, 1), 0) @ waves.T
    mean = initial(*places) if callable(initial) else 0 * places[0]
    means, covariances = [], []
    for done in range(grid.N * scheme.substeps + 1):
        if done % scheme.substeps == 0:
            means.append(observe @ mean)
            covariances.append(covariance)
        mean, covariance = step_matrix @ mean, step_matrix @ covariance @ step_matrix.T + added

    @functools.cache
    def between(i, j):
        if i < j:
            return between(j, i).T
        return observe @ np.linalg.matrix_power(step_matrix, (i - j) * scheme.substeps) @ covariances[j] @ observe.T

    return np.concatenate(means), np.block([[between(i, j) for j in range(grid.N + 1)] for i in range(grid.N + 1)])


def whole_series_covariance(model, grid, initial, remembered=math.inf):
    """All modes. Sums that fade out at K, 2K, … approach it in known powers of 1/K, which are then eliminated."""
    Ks = (24, 36, 54, 81) if model.box.dim == 2 else (500, 1000, 2000, 4000)
    Ks = [K * (2 if model.box.boundary != "periodic" else 1) for K in Ks]

    def faded(K):
        return series_covariance(model, grid, K, initial, remembered=remembered, fade=lambda n: _fade(n / K))

    sums = np.array([faded(K) for K in Ks])
    k = np.array([1e4, 1e5])
    with np.errstate(all="ignore"):
        decay = round(float(np.nan_to_num(-np.diff(np.log10(intensity(model, k) / rate(model, k)))[0], nan=9)), 3)
    first = min(decay + 1 if grid.observe == "averages" else decay - model.box.dim, 9)
    powers = np.array(Ks, dtype=float)[:, None] ** -np.array([0, first, first + 1, first + 2])
    return np.tensordot(np.linalg.inv(powers)[0], sums, 1)


def _fade(x):
    return erfc((x - 0.55) / 0.11) / 2
