"""The paper's Monte Carlo of the extrema: a random walk up to an exponential or a fixed time."""

from __future__ import annotations

import math
from dataclasses import dataclass
from types import ModuleType
from typing import TYPE_CHECKING, NamedTuple

from nigwh_sym._display import Displayed
from nigwh_sym.errors import InputError, LimitError, MissingExtraError
from nigwh_sym.horizon.extrema import Horizon
from nigwh_sym.quantities.evaluation import evaluate
from nigwh_sym.reading.parameters import read_positive
from nigwh_sym.reading.scalars import Given, read_count
from nigwh_sym.theory.wiener_hopf import WienerHopf, read_factorization

if TYPE_CHECKING:
    from numpy import float64
    from numpy.random import Generator
    from numpy.typing import NDArray

    Floats = NDArray[float64]

_MAX_PATHS = 10**7
_MAX_INCREMENTS = 10**10
_BLOCK = 2**20  # increments in memory at once


class Estimate(NamedTuple):
    """A sample mean and its standard error, which leaves out the bias of the time step."""

    value: float | Floats
    standard_error: float | Floats


@dataclass(frozen=True, repr=False, eq=False)
class Sample:
    """Simulated values of one quantity, in a read-only NumPy array."""

    values: Floats

    def __repr__(self) -> str:
        mean, error = self.moment(1)
        return f"<Sample of {len(self.values)}, mean {mean:.6g} ± {error:.2g}>"

    def moment(self, k: int = 1) -> Estimate:
        """The mean of the k-th power."""
        powers = self.values ** read_count(k, "k", least=0, most=100)
        return Estimate(float(powers.mean()), float(powers.std(ddof=1)) / math.sqrt(len(powers)))

    def cdf(self, x: Given) -> Estimate:
        """The share of the values that are at most x, for a float or an array of them."""
        numpy, count = _numpy(), len(self.values)
        share = numpy.sort(self.values).searchsorted(numpy.asarray(x, float), "right") / count
        return Estimate(share, numpy.sqrt(share * (1 - share) / count))


@dataclass(frozen=True, repr=False, eq=False)
class Simulation(Displayed):
    """The supremum, minus the infimum and the final value of each simulated path.

    The walk misses what happens between its steps, so the extrema are too small, and the standard
    errors leave that out.

    The bias of the means behaves like δ·step·log(1/step)/(2π) as the step goes to 0. While the
    step is not small against κ it is nearer Brownian motion's 0.58·σ·√step.
    """

    supremum: Sample
    neg_infimum: Sample
    step: float
    seed: int
    final: Sample

    def __repr__(self) -> str:
        return (
            f"<Simulation with step {self.step:g}, which biases both extrema downwards: "
            f"S {self.supremum}, −I {self.neg_infimum}>"
        )


def _numpy() -> ModuleType:
    try:
        import numpy
    except ImportError:
        raise MissingExtraError.naming("simulate", "numpy", "simulate") from None
    return numpy


def simulate(
    wh: WienerHopf | Horizon, *, paths: int = 10_000, step: Given = "1/1000", seed: int = 0
) -> Simulation:
    """Simulate S, −I and X on a grid of the given step. The same seed gives the same paths.

    They end at the exponential time of a factorization, or at the fixed time of a horizon.
    """
    numpy, is_fixed = _numpy(), isinstance(wh, Horizon)
    if isinstance(wh, Horizon) and wh.time == 0:
        raise InputError("With T = 0 there is no path to simulate. Give T > 0.", argument="T")
    rate = 1 / wh.time if isinstance(wh, Horizon) else read_factorization(wh).q
    paths = read_count(paths, "paths", least=2, most=_MAX_PATHS)
    seed = read_count(seed, "seed", least=0, most=2**128)
    if rate == 0:
        raise InputError("With q = 0 a path never ends, so it cannot be simulated. Give q > 0.")
    exact = [*wh.process.parameters, rate, read_positive(step, "step")]
    if any(x.free_symbols for x in exact):
        raise InputError("A simulation takes numbers, not symbols.", argument="wh")
    theta, sigma, kappa, mu, q, step = map(float, evaluate(exact, 17))
    if not all(1e-100 < x < 1e100 for x in (sigma, kappa, q, step)) or abs(theta) + abs(mu) > 1e100:
        raise LimitError("The simulation runs in floats: its limit is parameters of size 1e±100.")
    if max(paths, 100) / (q * step) > _MAX_INCREMENTS:
        raise LimitError(
            f"{'paths·T/step' if is_fixed else 'paths/(q·step)'} is "
            f"{paths / (q * step):.3g} increments, past the limit of "
            f"{_MAX_INCREMENTS:.0e}. Take fewer paths or a longer step."
        )

    random = numpy.random.default_rng(seed)
    left = numpy.full(paths, 1 / q) if is_fixed else random.exponential(1 / q, paths)
    position, highest, lowest = numpy.zeros((3, paths))
    for start in range(0, paths, _BLOCK // 16):
        alive = numpy.arange(start, min(start + _BLOCK // 16, paths))
        while len(alive):
            width = min(_BLOCK // len(alive), math.ceil(1 / (4 * q * step)))
            # The last step of a path is cut short where its time ends.
            times = numpy.clip(left[alive, None] - step * numpy.arange(width), 0, step)
            clock = _inverse_gaussian(numpy, random, times, kappa)
            noise = sigma * numpy.sqrt(clock) * random.standard_normal(times.shape)
            walk = position[alive, None] + (mu * times + theta * clock + noise).cumsum(axis=1)
            highest[alive] = numpy.maximum(highest[alive], walk.max(axis=1))
            lowest[alive] = numpy.minimum(lowest[alive], walk.min(axis=1))
            position[alive], left[alive] = walk[:, -1], left[alive] - step * width
            alive = alive[left[alive] > 0]
    depth = numpy.abs(lowest)
    highest.flags.writeable = depth.flags.writeable = position.flags.writeable = False
    return Simulation(Sample(highest), Sample(depth), step, seed, Sample(position))


def _inverse_gaussian(numpy: ModuleType, random: Generator, times: Floats, kappa: float) -> Floats:
    """Variates of mean t and variance κt, by the method of Michael, Schucany and Haas.

    The two candidates multiply to t², so the smaller is taken from the larger. Subtracting, as
    usual, cancels for a short step, and `Generator.wald` refuses t = 0.
    """
    half = kappa * random.standard_normal(times.shape) ** 2 / 2
    larger = times + half + numpy.sqrt(half * (half + 2 * times))
    keep_smaller = random.random(times.shape) * (times + larger) <= larger
    return numpy.where(keep_smaller, times**2 / larger, larger)
