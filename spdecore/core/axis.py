"""One axis of a box, cut into M cells: its sites, the modes that they hold, and the transforms between the two.

The sites are the M + 1 nodes, or the M cell centres. They cannot tell mode n from the modes n + j·period, for any
whole j, which are its *aliases*. So they hold only one mode of each such *class*, and a field on them is

    X(x) = Σ_c U_c · e_c(x),

where e_c is a sine or a cosine of norm 1 in the sum δ Σ X² over the sites, with end nodes counted half.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from spdecore.core.arrays import Array, Integers
from spdecore.core.box import Box


class Axis:
    """The sites and the classes along one axis.

    Attributes:
        ends: What holds at the ends.
        M: The number of cells.
        centred: Whether the sites are the cell centres, and not the nodes.
        spacing: The width δ of a cell.
        sites: The number of sites.
        free: The sites whose values are neither held at zero nor a repeat. There is one for each class.
        distinct: The sites without the last node of a ring, which repeats the first.
        step: Mode number n has the wave number n times this.
        period: Mode numbers that differ by this look alike on the sites.
        numbers: The least mode number in each class. They never fall.
        sine: Whether each class is a sine. On a ring, a cosine comes just before its sine.
    """

    def __init__(self, box: Box, M: int, centred: bool = False) -> None:
        self.ends, self.length, self.M, self.centred = box._ends, box.length, M, centred
        self.spacing = box.length / M
        self.sites = M if centred else M + 1
        self.step, self.period = box._step, self.ends.repeat * M
        self.distinct = slice(M) if self.ends.joined else slice(None)
        self.free = slice(1, M) if self.ends.held and not centred else self.distinct
        self.numbers, self.sine = self._classes()
        # The transforms take a wave as two halves, of the frequencies n and −n. Where the sites cannot tell those
        # two apart there is only one, and its norm is larger.
        self._halves: Array = np.full(len(self), math.sqrt(0.5 / box.length))
        for end in (0, -1):
            if 2 * self.numbers[end] % self.period == 0:
                self._halves[end] = math.sqrt(1 / box.length)

    def _classes(self) -> tuple[Integers, NDArray[np.bool_]]:
        M = self.M
        if self.ends.held:
            numbers = np.arange(1, M + 1 if self.centred else M)
            return numbers, np.full(numbers.size, True)
        if self.ends.insulated:
            numbers = np.arange(M if self.centred else M + 1)
            return numbers, np.full(numbers.size, False)
        index = np.arange(M)
        sine = (index % 2 == 0) & (index > 0)
        if self.centred and M % 2 == 0:
            sine[-1] = True  # the shortest cosine vanishes at the centres
        return (index + 1) // 2, sine

    def __len__(self) -> int:
        return self.numbers.size

    @property
    def x(self) -> Array:
        """The positions of the sites."""
        return self.length * ((np.arange(self.sites) + (0.5 if self.centred else 0.0)) / self.M)

    @property
    def shares(self) -> Array:
        """The share of a cell that each site owns. An end node owns half of one."""
        shares = np.ones(self.sites)
        if not self.centred:
            shares[[0, -1]] = 0.5
        return shares

    def synthesize(self, coefficients: Array) -> Array:
        """The values at the free sites, from the coefficients U_c. Both lie along the last axis."""
        if self.ends.joined:
            return self._synthesize_ring(coefficients)
        transform = fft.dst if self.ends.held else fft.dct
        return np.asarray(transform(coefficients * self._halves, type=3 if self.centred else 1, overwrite_x=True))

    def analyze(self, values: Array) -> Array:
        """The inverse of `synthesize`."""
        if self.ends.joined:
            return self._analyze_ring(values)
        transform = fft.idst if self.ends.held else fft.idct
        return np.asarray(transform(values, type=3 if self.centred else 1) / self._halves)

    def close(self, values: Array) -> None:
        """Fill in the sites that are not free, along the last axis."""
        if self.centred:
            return
        if self.ends.held:
            values[..., 0] = values[..., -1] = 0.0
        elif self.ends.joined:
            values[..., -1] = values[..., 0]

    def aliases(self, columns: int) -> Integers:
        """The first so many frequencies n, n − period, n + period, n − 2·period, … of each class, one class a row.

        Their sizes are the numbers of the class's modes, and never fall along a row. A class that is its own mirror
        image lists each mode twice, but for the constant one. That is right for sums of variances, since such a
        mode has twice the norm on the sites that it has on the box.
        """
        return np.asarray(self.numbers[:, None] + self.period * _turns(columns))

    def gains(self, columns: int, refine: int | None = None) -> Array:
        """What the sites see of each of the `aliases`: ±1 at nodes, and less where a cell's mean is taken.

        That mean is over the whole cell, or over the centres of its `refine` parts.
        """
        gains = np.ones((len(self), columns))
        gains[self.sine, 1::2] = -1.0  # a sine of a negative frequency
        if not self.centred:
            return gains
        waves_in_a_cell = self.aliases(columns) / self.period
        gains *= (-1.0) ** _turns(columns) * np.sinc(waves_in_a_cell)
        return gains if refine is None else gains / np.sinc(waves_in_a_cell / refine)

    def fold(self, fine: "Axis") -> tuple[Integers, Array]:
        """How the classes of a finer axis of the same box add up to these, in the layout of `aliases`.

        Returns:
            `places` and `factors`, such that U_c = Σ_j factors[c, j] · (the fine class numbered places[c, j]).
        """
        refine = fine.M // self.M
        numbers, sine = np.abs(self.aliases(refine)), self.sine[:, None]
        places = fine.places(numbers, sine)
        factors = self.gains(refine, refine if fine.centred else None)
        factors *= fine._halves[places]
        factors /= self._halves[:, None]
        factors[:, -1] *= fine.holds(numbers[:, -1], self.sine)  # only the shortest wave can be missing there
        return places, factors

    def places(self, numbers: Integers, sine: NDArray[np.bool_]) -> Integers:
        """The class whose first mode has each number and is a sine or a cosine. If there is none, a class nearby."""
        places = 2 * numbers - 1 + sine if self.ends.joined else numbers - self.numbers[0]
        return np.asarray(np.clip(places, 0, len(self) - 1, out=places))

    def holds(self, numbers: Integers, sine: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """Whether each such mode is the first of a class."""
        places = self.places(numbers, sine)
        return np.asarray((self.numbers[places] == numbers) & (self.sine[places] == sine))

    def site_averages(self, factor: Array) -> tuple[Array, Array]:
        """The means of factor · e_c and of its square over the distinct sites, with equal weights, for each class."""
        count = self.x[self.distinct].size
        cell_shares = np.ones(self.sites) if self.ends.joined else self.shares
        means = self.analyze((factor / cell_shares)[self.free]) / (self.spacing * count)
        # A squared wave is a constant plus or minus the cosine of twice its frequency, which repeats after M sites.
        squares = np.bincount(np.arange(count) % self.M, factor[self.distinct] ** 2, self.M)
        doubled = 2 * self.numbers // self.ends.repeat
        half_cell_on = np.exp(-1j * math.pi * doubled / self.M * self.centred)
        cosines = (fft.fft(squares)[doubled % self.M] * half_cell_on).real
        peaks = np.where(2 * self.numbers % self.period == 0, 1.0, 2.0) / self.length
        return means, peaks * (squares.sum() + np.where(self.sine, -cosines, cosines)) / (2 * count)

    def _synthesize_ring(self, coefficients: Array) -> Array:
        M = self.M
        # The real and the imaginary parts of the Fourier coefficients take turns, as cosines and sines do. Only the
        # constant has no partner, so everything after it moves up by one place.
        parts = np.zeros((*coefficients.shape[:-1], 2 * (M // 2 + 1)))
        np.multiply(coefficients, self._signed_halves, out=parts[..., 1 : M + 1])
        parts[..., 0] = parts[..., 1]
        parts[..., 1] = 0.0
        waves = parts.view(np.complex128)
        if self.centred:
            waves *= self._half_cell_phases
        return np.asarray(fft.irfft(waves, M, norm="forward", overwrite_x=True))

    def _analyze_ring(self, values: Array) -> Array:
        waves = np.ascontiguousarray(fft.rfft(values, norm="forward"))
        if self.centred:
            waves /= self._half_cell_phases
        parts = waves.view(np.float64)
        parts[..., 1] = parts[..., 0]
        return np.asarray(parts[..., 1 : self.M + 1] / self._signed_halves)

    @property
    def _signed_halves(self) -> Array:
        """A sine goes into an imaginary part, with a minus sign."""
        halves = self._halves.copy()
        halves[2::2] *= -1
        return halves

    @property
    def _half_cell_phases(self) -> NDArray[Any]:
        """Each wave's phase at the first centre. The shortest wave is taken as +1 there, which makes it the sine."""
        n = np.arange(self.M // 2 + 1)
        return np.where(2 * n == self.M, 1.0, np.exp(1j * math.pi * n / self.M))


def _turns(columns: int) -> Integers:
    """0, −1, 1, −2, 2, …"""
    column = np.arange(columns)
    return np.where(column % 2, -1, 1) * ((column + 1) // 2)
