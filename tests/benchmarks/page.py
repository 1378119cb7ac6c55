"""The Markdown that the benchmarks print."""

import os
import platform
import re
import sys
from importlib.metadata import version
from pathlib import Path

from sympy.external.gmpy import GROUND_TYPES

from .sets import SETS, describe


def row(*cells):
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def table(*columns):
    row(*columns)
    print("|" + "---|" * len(columns))


def note(text):
    """Progress, kept out of the page."""
    if sys.stderr.isatty() or os.environ.get("BENCH_VERBOSE"):
        print(f"  {text}", file=sys.stderr, flush=True)


def duration(seconds):
    value, unit = (seconds, "s") if seconds >= 1 else (1000 * seconds, "ms")
    return f"{value:.{2 if value < 10 else 1 if value < 100 else 0}f} {unit}"


def verdict(is_met):
    return "yes" if is_met else "**no**"


def _processor():
    info = Path("/proc/cpuinfo")
    found = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    return found[1] if found else platform.processor() or platform.machine()


def preamble():
    packages = ("nigwh_sym", "sympy", "mpmath", "gmpy2", "python-flint")
    print(f"{_processor()}, {os.cpu_count()} cores, {platform.system()} {platform.machine()}.")
    print(f"Python {platform.python_version()},", ", ".join(f"{x} {version(x)}" for x in packages))
    print(f"(SymPy's ground types: {GROUND_TYPES}).")
    print("Times are CPU time on one core, in a new process, with cold caches and without imports.")
    print("Each is the mean of as many such runs as fill three seconds, and of twenty at most.\n")
    for name in SETS:
        print(f"- {name}: {describe(name)}")
