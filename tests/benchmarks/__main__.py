"""The benchmarks, as Markdown. Run `python -m tests.benchmarks` where python-flint is installed."""

import argparse

from .comparison import compare
from .greeks import greeks
from .ground_types import ground_types
from .horizon import horizon
from .jobs import JOBS
from .marginal import marginal
from .page import preamble
from .proofs import proofs
from .scaling import GROWTH, TIMINGS, growth, memory, timings
from .sets import SETS

SECTIONS = {
    "peers": compare,
    "proofs": proofs,
    "greeks": greeks,
    "marginal": marginal,
    "horizon": horizon,
    "growth": growth,
    "memory": memory,
    "timings": timings,
    "ground-types": ground_types,
}
_JOBS_OF = {"peers": JOBS, "growth": GROWTH, "timings": TIMINGS}


def read_options():
    parser = argparse.ArgumentParser(prog="python -m tests.benchmarks", description=__doc__)
    add, jobs = parser.add_argument, list(JOBS | GROWTH | TIMINGS)
    add("sections", nargs="*", metavar="section", help=f"of {', '.join(SECTIONS)}; all by default")
    add("--job", dest="jobs", nargs="+", choices=jobs, metavar="JOB", help=", ".join(jobs))
    add("--set", dest="sets", nargs="+", choices=SETS)
    add("--ours", action="store_true", help="skip the peers")
    add("--profile", action="store_true", help="show a profile of our side of each job")
    add("--search", action="store_true", help="find each peer's least precision again")
    add("--patience", type=float, default=90, help="CPU seconds after which a peer is stopped")
    add("--count", type=int, default=10_000, help="parameter sets in the memory section")
    options = parser.parse_args()
    if unknown := set(options.sections) - set(SECTIONS):
        parser.error(f"there is no section {', '.join(sorted(unknown))}")
    if options.count < 10 or options.count % 10:
        parser.error("--count must be a positive multiple of 10")
    return options


def main():
    options = read_options()
    preamble()
    for name in options.sections or SECTIONS:
        if not options.jobs or set(options.jobs) & set(_JOBS_OF.get(name, ())):
            print(f"\n## {SECTIONS[name].__doc__}\n")
            SECTIONS[name](options)


if __name__ == "__main__":
    main()
