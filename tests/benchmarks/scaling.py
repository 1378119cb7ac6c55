"""How our time and memory grow, and the timings that have no peer."""

import gc
import math
import sys
import time
from fractions import Fraction
from functools import partial

from nigwh_sym import evaluate

from . import ours
from .measuring import count_operations, isolated, measure, peak_megabytes, profile
from .page import duration, row, table
from .sets import SETS, WARM_UP, factorization

# What grows, the job, its usual size, and the power of the size that its operations should follow.
GROWTH = {
    "moments": ("order: m₁ to m_k, 30 digits", ours.thorin_moments, 100, 1),
    "identity": ("order: the identity proved", ours.identity, 100, 1),
    "mixture": ("n: rates and weights, 30 digits", ours.mixture, 30, 2),
    "factor": ("digits: the factor at one point", ours.factor, 100, None),
    "mixture-digits": ("digits: rates and weights, n = 30", ours.mixture_of_30, 100, None),
    "cdf": ("points: the cdf, 15 digits", ours.cdf, 100, 1),
}
TIMINGS = {
    "cdf": ("a 100-point cdf, 15 digits", ours.cdf, 100),
    "symbolic-moments": ("five free symbols: m₁ to m₆, unfolded", ours.closed_forms, 6),
    "symbolic-identity": ("five free symbols: the identity to order 6", ours.identity, 6),
    "symbolic-all": ("five free symbols: the identity for all orders", ours.identity, None),
}
_MEGABYTES = 500


def _chosen(jobs, options):
    return [(name, *job) for name, job in jobs.items() if name in (options.jobs or jobs)]


def growth(options):
    """Growth"""
    table("what grows", "set", "size", "time", "peak MB", "operations", "power", "target", "met")
    for set_name in options.sets or ["paper"]:
        for _, title, job, usual, target in _chosen(GROWTH, options):
            sizes, warm_up = (usual, 10 * usual), partial(job, WARM_UP, 3)
            calls = [partial(job, SETS[set_name], size) for size in sizes]
            runs = [measure(warm_up, call) for call in calls]
            counts = [count_operations(warm_up, call) for call in calls]
            power = math.log10(counts[1] / counts[0])
            # A tenth of a power allows for logarithms, such as the steps of Newton's method.
            met = runs[1].megabytes < _MEGABYTES and (not target or power < target + 0.1)
            row(
                title,
                set_name,
                " → ".join(f"{size:,}" for size in sizes),
                " → ".join(duration(run.seconds) for run in runs),
                " → ".join(f"{run.megabytes:.0f}" for run in runs),
                " → ".join(f"{count:,}" for count in counts),
                f"{power:.2f}",
                f"power {target}, " * bool(target) + f"{_MEGABYTES} MB",
                "yes" if met else "**no**",
            )
            if options.profile:
                print(profile(warm_up, calls[1]))
    print("\nOperations are the arithmetic operators that the package executes, and its calls of")
    print("gmpy2. They grow as the size to the power shown. Memory is that of the whole process.")


def _sweep(count):
    readings, start = [], time.process_time()
    for i in range(1, count + 1):
        # A grid, by the digits of i. The drift crosses from case I into case II.
        a, b, c, d = i % 10, i // 10 % 10, i // 100 % 10, i // 1000
        parameters = Fraction(d - 7, 5), Fraction(b + 3, 7), Fraction(c + 1, 4), a - 5, 1
        wh = factorization(parameters)
        law = wh.supremum
        evaluate(law.cumulant(2))
        if i % 7 == 0:
            evaluate([wh.plus(-1), *law.exponential_mixture(3).rates])
        if i % 97 == 0:
            evaluate(law.sf(1))
            ours.identity(parameters, 4)
        if 10 * i in (count, 2 * count, 5 * count, 10 * count):
            gc.collect()
            seconds = time.process_time() - start
            readings.append((i, seconds, peak_megabytes(), sys.getallocatedblocks()))
    return readings


def memory(options):
    """Many parameter sets in one process"""
    table("sets", "time", "peak MB", "live Python blocks")
    readings = isolated(_sweep, options.count)
    for sets, seconds, megabytes, blocks in readings:
        row(f"{sets:,}", duration(seconds), f"{megabytes:.1f}", f"{blocks:,}")
    print("\nEach set evaluates a cumulant, one in 7 a factor and a mixture, and one in 97 a")
    print("tail and a proof. Over the second half the peak grew by", end=" ")
    print(f"{readings[-1][2] - readings[-2][2]:.1f} MB.")


def timings(options):
    """Timings without a peer"""
    table("job", "time", "peak MB")
    for name, title, job, size in _chosen(TIMINGS, options):
        if name.startswith("symbolic"):
            parameters, other = ours.SYMBOLS, (ours.SYMBOLS[0], *WARM_UP[1:])
        else:
            parameters, other = SETS["paper"], WARM_UP
        calls = partial(job, other, size and 1), partial(job, parameters, size)
        run = measure(*calls)
        row(title, duration(run.seconds), f"{run.megabytes:.0f}")
        if options.profile:
            print(profile(*calls))
