"""The law of X at a time, beside SciPy's `norminvgauss` and mpmath's quadrature of the density."""

from functools import partial

import mpmath
import numpy as np
from scipy.stats import norminvgauss

from nigwh_sym import NIG, evaluate

from .measuring import measure, profile
from .page import duration, row, table, verdict

# SciPy's a, b, loc and scale.
LAWS = {
    "option": (7.5, -2.5, 0.1, 0.5),
    "daily fit": (
        1.876812345678912,
        0.1752123456789123,
        -0.001912345678912345,
        0.02412345678912345,
    ),
    "near Cauchy": (0.01, 0.002, 0.0, 0.001),
}
_SPEEDS = {"SciPy": (1 / 3, "within 3×"), "mpmath": (200, "200× faster")}
_QUADRATURES = 5  # of the 100 points, since they are slow


def points(law, count=100):
    mean, deviation = norminvgauss.mean(*law), norminvgauss.std(*law)
    return np.linspace(mean - 4 * deviation, mean + 4 * deviation, count)


def our(function, law, at):
    values = getattr(NIG.from_scipy(law).at(1), function)(at)
    return [float(value) for value in evaluate(values, 15)]


def by_scipy(function, law, at):
    return list(getattr(norminvgauss, {"quantile": "ppf"}.get(function, function))(at, *law))


def by_mpmath(_, law, at):
    a, b, loc, scale = map(mpmath.mpf, law)
    gamma = mpmath.sqrt(a * a - b * b)

    def density(y):
        r = mpmath.hypot(1, y)
        return a * mpmath.besselk(1, a * r) * mpmath.exp(gamma + b * y) / (mpmath.pi * r)

    # Split at the peak, or the quadrature may miss it.
    ends = [(x - loc) / scale for x in at]
    return [float(mpmath.quad(density, [-mpmath.inf, *[0] * (y > 0), y])) for y in ends]


def _calls(peer, function, law, at):
    return partial(peer, function, (2.0, 1.0, 0.0, 1.0), [0.3]), partial(peer, function, law, at)


def _error(found, exact):
    return f"{max(abs(x / y - 1) for x, y in zip(found, exact, strict=True)):.0e}"


def marginal(options):
    """The law of X at a time, at 15 digits"""
    beside = "peer", "its time", "its time ÷ ours", "its relative error", "target", "met"
    table("law", "job", "ours", *beside)
    for name, law in LAWS.items():
        jobs = {
            "cdf at 100 points": ("cdf", points(law)),
            "10 quantiles": ("quantile", np.linspace(0.01, 0.99, 10)),
        }
        for job, (function, at) in jobs.items():
            ours = measure(*_calls(our, function, law, at))
            if options.profile:
                print(profile(*_calls(our, function, law, at)))
            if options.ours:
                row(name, job, duration(ours.seconds), *[""] * len(beside))
                continue
            peers = {"SciPy": (by_scipy, 1), "mpmath": (by_mpmath, len(at) // _QUADRATURES)}
            for peer_name, (peer, stride) in list(peers.items())[: 1 + (function == "cdf")]:
                theirs = measure(*_calls(peer, function, law, at[::stride]))
                seconds, error = (
                    theirs.seconds * stride,
                    _error(theirs.result, ours.result[::stride]),
                )
                times = duration(ours.seconds), peer_name, duration(seconds)
                ratio, (least, target) = seconds / ours.seconds, _SPEEDS[peer_name]
                row(name, job, *times, f"{ratio:.3g}", error, target, verdict(ratio >= least))
    print(f"\nmpmath's time is that of {_QUADRATURES} of the points, scaled to all.")
