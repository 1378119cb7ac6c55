"""Identities of fluctuation theory, each true by a theorem that does not use the closed forms."""

import sympy
from sympy import Rational, S, factorial, log, sqrt

from nigwh_sym import NIG, WienerHopf

theta, sigma, kappa, mu, q, z = sympy.symbols("theta sigma kappa mu q z")
alpha, beta, delta = sympy.symbols("alpha beta delta")
k = sympy.Symbol("k", integer=True, positive=True)


def free(case=None):
    return WienerHopf(NIG(theta=theta, sigma=sigma, kappa=kappa, mu=mu), q, case)


def shaped():
    return WienerHopf(NIG.from_alpha_beta(alpha, beta, delta, mu), q)


def paper():
    return WienerHopf(NIG(theta=-1, sigma=1, kappa="187/64", mu=-4), 1)


def fitted(rate="0.0367"):
    X = NIG.from_alpha_beta("12.34071234567891", "-5.883112345678912", "0.7543123456789123")
    return WienerHopf(X.risk_neutral("0.0367"), rate)


def mean(wh):
    X = wh.process
    return X.cumulant(1), X.mu + X.delta * X.beta / sqrt(X.alpha**2 - X.beta**2)


def root(wh):
    return wh.process.laplace_exponent(wh.zeta), wh.q


def two_forms(wh, order=1):
    tau = wh.supremum.thorin
    return tau.moment(order), tau.moment(order, method="partial_fractions")


def factors(wh, point=S.Half):
    return wh.plus(point) * wh.minus(point), wh.q / (wh.q - wh.process.laplace_exponent(point))


def logarithms(wh, point=S.Half):
    return wh.supremum.cgf(point) + wh.neg_infimum.cgf(-point), log(factors(wh, point)[1])


def esscher(wh, h, point):
    tilted = WienerHopf(wh.process.esscher(h), wh.q - wh.process.laplace_exponent(h))
    return tilted.plus(point), wh.plus(point + h) / wh.plus(h)


def scaling(wh, space, time, order=k):
    scaled = WienerHopf(wh.process.scaled(space, time), time * wh.q)
    return scaled.supremum.cumulant(order), space**order * wh.supremum.cumulant(order)


def cumulants(wh, order=k):
    both = wh.supremum.cumulant(order) + (-1) ** order * wh.neg_infimum.cumulant(order)
    return both, wh.cumulant(order)


def spitzer(wh, order=k):
    cumulant = wh.supremum.cumulant
    return cumulant(order + 1).diff(mu), -(order + 1) * cumulant(order).diff(q)


def pade(wh, n=2, point=z, atom=False):
    mixture = wh.supremum.exponential_mixture(n, atom)
    return mixture.mgf(point), mixture.pade(point)


def matched(wh, n=2, order=1):
    mixture = wh.supremum.exponential_mixture(n)
    terms = (w / rate**order for w, rate in zip(mixture.weights, mixture.rates, strict=True))
    return factorial(order) * sum(terms), wh.supremum.moment(order)


def integral(wh, order=1):
    law = wh.supremum
    return law.thorin.integrate(lambda u: factorial(order - 1) / u**order), law.cumulant(order)


# Each makes the two sides, and what is given.
STANDARD = {
    "the mean in α, β and δ": lambda: (*mean(free()), free().process),
    "ψ(ζ) = q in case II-B": lambda: (*root(free("II-B")), free("II-B")),
    "m₁ by both methods in case II-B": lambda: (*two_forms(free("II-B")), None),
    "φ⁺φ⁻ for the paper's set": lambda: (*factors(paper()), None),
    "φ⁺φ⁻ for a 16-digit fit": lambda: (*factors(fitted()), None),
    "φ⁺φ⁻ in symbols": lambda: (*factors(free(), z), None),
    "Esscher's tilt": lambda: (
        *esscher(WienerHopf(NIG.from_alpha_beta(5, 3, 1, -1), 2), 1, Rational(1, 3)),
        None,
    ),
    "the cumulant identity for every k": lambda: (*cumulants(free()), None),
    "Spitzer's identity for k = 1": lambda: (*spitzer(free(), 1), None),
    "Spitzer's identity for every k": lambda: (*spitzer(free()), None),
    "a mixture's mgf is P/Q": lambda: (*pade(paper()), None),
    "a mixture's mean": lambda: (*matched(paper()), None),
    "∫ τ(du)/u is the mean": lambda: (*integral(paper()), None),
}
