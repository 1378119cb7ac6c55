"""Each job beside its peer, with the peer at the least precision at which it has our digits.

A search runs a slow peer several times, so what it finds is kept in `precisions.json`. Every run
checks the peer's digits, and searches again if they are wrong.
"""

import json
import math
from functools import cache, partial
from pathlib import Path

from mpmath import mp, mpf

from .jobs import JOBS
from .measuring import Unfinished, measure, profile
from .page import duration, note, row, table
from .sets import SETS, WARM_UP

_RECORD = Path(__file__).with_name("precisions.json")
_WARM_UP_SIZE = 3


def agreement(found, expected):
    """How many digits all the values share: d if none is off by more than a unit in the d-th."""
    shared = math.inf
    for x, y in zip(map(mpf, found), map(mpf, expected), strict=True):
        if x != y:
            shared = min(shared, float(mp.floor(mp.log10(abs(y))) + 1 - mp.log10(abs(x - y))))
    return shared


def least_precision(attempt, digits, start):
    """The least working precision, to within 2%, at which `attempt` has `digits` digits.

    A method loses about the same number of digits at any precision, so a near miss shows how far
    to go up. A hit shows nothing, as our digits end there, so the steps down double.
    """
    wrong, right, working, hits = 0, math.inf, start, 0
    while True:
        shared, step = attempt(working), max(1, working // 50)
        if shared >= digits:
            right, working, hits = working, working - step * 2**hits, hits + 1
        else:
            missing = math.ceil(digits - shared) if shared > 2 else working // 2
            wrong, working = working, working + missing
        if right - wrong <= step:
            return right
        if wrong > 20 * start:
            raise ArithmeticError(f"The peer has other digits than ours, even with {wrong}.")
        if not wrong < working < right:
            working = (wrong + right) // 2


def _failing_as_none(peer, *args):
    try:
        return peer(*args)
    except (ArithmeticError, ValueError, mp.NoConvergence):  # how too few digits show
        return None


class Contest:
    """One job on one parameter set."""

    def __init__(self, name, set_name, patience):
        self.key, self.job, self.patience = f"{name} {set_name}", JOBS[name], patience
        self.parameters = SETS[set_name]
        self.calls = (
            partial(self.job.ours, WARM_UP, _WARM_UP_SIZE),
            partial(self.job.ours, self.parameters, self.job.size),
        )
        self.ours = measure(*self.calls)

    def peer(self, search):
        """The peer's seconds for the whole job, and its working digits."""
        job, record = self.job, json.loads(_RECORD.read_text())
        whole = job.expected(self.parameters, job.size) if job.expected else self.ours.result
        expected = whole[job.sample or slice(None)]
        given = job.given(self.parameters, job.size)
        warm_up = partial(job.peer, job.given(WARM_UP, _WARM_UP_SIZE), _WARM_UP_SIZE, 15)

        @cache
        def run(working):
            call = partial(_failing_as_none, job.peer, given, job.size, working)
            run = measure(warm_up, call, self.patience)
            with mp.workdps(job.digits + 50):
                found = run.result and job.finish(self.parameters, run.result)
                shared = agreement(found, expected) if found else 0
            note(f"{self.key}: {shared:.1f} digits from {working} in {duration(run.seconds)}")
            return run.seconds * len(whole) / len(expected), shared

        working = None if job.is_exact else record.get(self.key, job.digits)
        if working and (search or self.key not in record or run(working)[1] < job.digits):
            working = least_precision(lambda d: run(d)[1], job.digits, working)
            _RECORD.write_text(json.dumps(record | {self.key: working}, indent=2) + "\n")
        seconds, shared = run(working)
        if shared < job.digits:
            raise ArithmeticError(f"{self.key}: the peer has other digits than ours.")
        return seconds, working


def _ratio(ratio):
    if ratio < 1:
        return f"{1 / ratio:.1f}× slower"
    return f"{ratio:,.0f}× faster" if ratio >= 10 else f"{ratio:.1f}× faster"


def _target(ratio):
    return "faster" if ratio == 1 else f"{ratio}× faster" if ratio > 1 else f"within {1 / ratio:g}×"


def _against_peer(contest, search):
    job, ours = contest.job, contest.ours.seconds
    try:
        seconds, working = contest.peer(search)
    except Unfinished as error:
        bound = contest.patience / ours
        met = "yes" if bound >= job.target else "unknown"
        return str(error), "", "unknown", f"over {_ratio(bound)}", _target(job.target), met
    ratio = seconds / ours
    met = "yes" if ratio >= job.target else "**no**"
    return duration(seconds), working or "exact", "yes", _ratio(ratio), _target(job.target), met


def compare(options):
    """Beside the peers"""
    columns = ["job", "set", "ours"]
    if not options.ours:
        columns += ["peer", "its time", "its precision", "same digits", "ours is", "target", "met"]
    table(*columns)
    for set_name in options.sets or SETS:
        for name in (x for x in options.jobs or JOBS if x in JOBS):
            contest = Contest(name, set_name, options.patience)
            cells = [contest.job.title, set_name, duration(contest.ours.seconds)]
            if not options.ours:
                cells += [contest.job.peer_title, *_against_peer(contest, options.search)]
            row(*cells)
            if options.profile:
                print(profile(*contest.calls))
    if not options.ours:
        print("\nThe targets are set for the paper's example. Precisions are in decimal digits.")
