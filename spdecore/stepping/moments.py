"""The second moment of the parabolic Anderson model, true and under the splitting, with no Monte Carlo."""

import math

import numpy as np

from spdecore.stepping.mesh import Mesh

#: The nodes of Talbot's contour. More would lose to rounding what they gain.
_TALBOT_NODES = 24


def true_log_moment(sigma2: float, theta2: float, t: float) -> float:
    """log E X(t, x)² with periodic ends, no reaction and X(0) = 1.

    The Laplace transform is 1/(z(1 − σ²k)), k = coth(√(z/8θ₂))/√(8θ₂z). It has one pole z₀ > 0, the rate at which
    the moment grows, and the others on the negative axis. Talbot's contour inverts it about z₀.
    """
    # With y = √(z/8θ₂), the pole solves y tanh y = σ²/8θ₂. That function is increasing.
    strength = sigma2 / (8 * theta2)
    low, high = 0.0, math.sqrt(strength) + strength + 1e-300
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (middle, high) if middle * math.tanh(middle) < strength else (low, middle)
    growth = 8 * theta2 * high**2
    angle = math.pi * np.arange(1, _TALBOT_NODES) / _TALBOT_NODES
    cotangent, radius = 1 / np.tan(angle), 2 * _TALBOT_NODES / (5 * t)
    z = radius * np.append(1, angle * (cotangent + 1j))
    slopes = np.append(0.5, 1 + 1j * (angle + (angle * cotangent - 1) * cotangent))
    y = np.sqrt((z + growth) / (8 * theta2))
    transform = 1 / ((z + growth) * (1 - strength / (y * np.tanh(y))))
    return growth * t + math.log(radius / _TALBOT_NODES * float((np.exp(t * z) * transform * slopes).sum().real))


def scheme_log_moment(sigma2: float, theta2: float, mesh: Mesh) -> float:
    """The same under the splitting, at the last time of the mesh.

    A step multiplies c₀ in c_j = E X_0 X_j by e^(σ²hm), then applies e^(2hA). Among the cosines that is a diagonal
    matrix times one of rank one, and its powers follow from the eigenvalues of a symmetric form of it.
    """
    m, h = mesh.cells, mesh.step
    k = np.arange(m // 2 + 1)
    at_zero = np.sqrt(np.where(2 * k % m == 0, 1.0, 2.0) / m)  # each orthonormal cosine at j = 0
    half_step = np.exp(-4 * theta2 * h * m**2 * np.sin(math.pi * k / m) ** 2)
    exponent = sigma2 * h * m
    if exponent > 300:
        return math.inf
    spread = half_step * at_zero
    growths, vectors = np.linalg.eigh(np.diag(half_step**2) + math.expm1(exponent) * np.outer(spread, spread))
    powers = (np.maximum(growths, 0) / growths[-1]) ** mesh.steps
    return mesh.steps * math.log(growths[-1]) + math.log(math.sqrt(m) * float((spread @ vectors) * vectors[0] @ powers))
