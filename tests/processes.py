"""Processes that the tests of pages share."""

from sympy import Symbol

from nigwh_sym import NIG

FREE = NIG(**{name: Symbol(name) for name in ("theta", "sigma", "kappa", "mu")})
STOCK = NIG(theta=-1, sigma="1/4", kappa=1).risk_neutral("1/100")
FITTED = NIG.from_alpha_beta("12.3407", "-5.8831", "0.7543").risk_neutral("0.0367")
