"""A peer for the fixed horizon, in NumPy's doubles, after Boyarchenko and Levendorskii's method.

It knows no closed form: the factors are Cauchy integrals of log(1 − ψ/q), and every integral is a
trapezoid rule on a hyperbola. Nothing controls its error. The hyperbolas suit (α, β, δ) =
(15, −5, 0.5) and T near 1, where they give 12 digits.
"""

from typing import NamedTuple

import numpy as np

STEP, BEND, SCALE = 0.07, 0.35, 6


class Contour(NamedTuple):
    """Nodes and weights of (1/2πi)·∫ upwards."""

    nodes: np.ndarray
    weights: np.ndarray

    @classmethod
    def through(cls, vertex, scale, towards, height, half=False):
        """The hyperbola that opens to the right for towards = 1, and to the left for −1."""
        count = round(height / STEP)
        angles = towards * BEND + 1j * STEP * np.arange(0 if half else -count, count + 1)
        nodes = vertex + scale * (np.sin(angles) - np.sin(towards * BEND))
        return cls(nodes, scale * STEP / (2 * np.pi) * np.cos(angles))


class Hyperbolas:
    def __init__(self, alpha, beta, delta, mu, time):
        self.parameters = alpha, beta, delta, mu
        q, weights = Contour.through(5 / time, SCALE / time, -1, 3.6, half=True)
        self.rates = q[:, None]
        self.inversion = np.exp(q * time) * weights / q * np.where(q.imag > 0, 2, 1)

    def one_less_psi(self, z):
        """1 − ψ(z)/q, with a row for each q."""
        alpha, beta, delta, mu = self.parameters
        root = np.sqrt(alpha - beta - z) * np.sqrt(alpha + beta + z)
        return 1 - (mu * z + delta * (np.sqrt(alpha**2 - beta**2) - root)) / self.rates

    def factor(self, side, distance):
        """Nodes z, the weights times e^(−z·distance), and the mgf of the supremum of side·X."""
        height = np.arccosh(1 + 32 / (SCALE * distance * np.sin(BEND)))
        z, weights = Contour.through(3, SCALE, 1, height)
        y, steps = Contour.through(-3, SCALE, -1, 32)
        cauchy = (steps / y)[:, None] * z / (y[:, None] - z)
        opposite = np.exp(np.log(self.one_less_psi(side * y)) @ cauchy)
        return z, weights * np.exp(-z * distance), 1 / (self.one_less_psi(side * z) * opposite)

    def passage(self, level):
        """The probability that X has passed the level."""
        z, weights, mgf = self.factor(np.sign(level), abs(level))
        return (self.inversion @ mgf @ (weights / z)).real

    def down_and_in_call(self, spot, strike, barrier):
        """The expected payoff, for a barrier below the spot and the strike."""
        u, down, minus = self.factor(-1, np.log(spot / barrier))
        z, up, plus = self.factor(1, np.log(strike / barrier))
        kernel = np.outer(down, up / (z * (z - 1))) / np.add.outer(u, z)
        return strike * (self.inversion @ np.einsum("qz,qz->q", minus @ kernel, plus)).real
