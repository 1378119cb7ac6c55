"""Measuring one call: in a process of its own, with cold caches, in CPU time."""

import cProfile
import functools
import gc
import io
import multiprocessing
import opcode
import pstats
import resource
import signal
import sys
import time
import traceback
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import fmean
from typing import Any

import gmpy2
import mpmath

import nigwh_sym

_CONTEXT = multiprocessing.get_context("forkserver")
_CONTEXT.set_forkserver_preload(["tests.benchmarks.ours", "tests.benchmarks.peers"])
_PACKAGE = str(Path(nigwh_sym.__file__).parent)
_BINARY_OP = opcode.opmap["BINARY_OP"]


@dataclass(frozen=True)
class Measurement:
    seconds: float
    megabytes: float
    result: Any


class Unfinished(Exception):
    """The call used up its CPU time."""


def isolated(function, *args, limit=600):
    """`function(*args)` in a new process, which is ended after `limit` seconds of CPU time."""
    receiver, sender = _CONTEXT.Pipe(duplex=False)
    child = _CONTEXT.Process(target=_serve, args=(sender, function, args, limit), daemon=True)
    child.start()
    sender.close()
    try:
        failure, result = receiver.recv()
    except EOFError:
        child.join()
        if child.exitcode == -signal.SIGPROF:
            raise Unfinished(f"not done in {limit:g} s") from None
        raise RuntimeError(f"The measured process ended with code {child.exitcode}.") from None
    child.join()
    if failure:
        raise RuntimeError(failure)
    return result


def _serve(sender, function, args, limit):
    # The signal's default action also stops a peer that is inside C code.
    signal.setitimer(signal.ITIMER_PROF, limit)
    try:
        sender.send((None, function(*args)))
    except Exception:
        sender.send((traceback.format_exc(), None))


def chill():
    """Empty every cache: ours, SymPy's, mpmath's nodes, and the constants of MPFR and FLINT."""
    for item in gc.get_objects():
        if isinstance(item, functools._lru_cache_wrapper):
            item.cache_clear()
    mpmath.mp._tanh_sinh.clear()
    mpmath.mp._gauss_legendre.clear()
    gmpy2.free_cache()
    if flint := sys.modules.get("flint"):
        flint.ctx.cleanup()
    gc.collect()
    # Otherwise the collector's pass over the imported modules lands in some timings and not others.
    gc.freeze()


def peak_megabytes():
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / 1e6 if sys.platform == "darwin" else peak * 1024 / 1e6


def timed(warm_up, call):
    warm_up()
    chill()
    start = time.process_time()
    result = call()
    return Measurement(time.process_time() - start, peak_megabytes(), result)


def measure(warm_up, call, limit=600):
    """The mean of the runs that fill three seconds, and of twenty at most, each in a new process.

    A slow peer's one run is a mean over the machine's moods, so our best run would flatter us.
    """
    runs = [isolated(timed, warm_up, call, limit=limit)]
    while len(runs) < 20 and sum(run.seconds for run in runs) < 3:
        runs.append(isolated(timed, warm_up, call, limit=limit))
    return replace(runs[0], seconds=fmean(run.seconds for run in runs))


def _profiled(warm_up, call):
    warm_up()
    chill()
    profiler, page = cProfile.Profile(), io.StringIO()
    profiler.runcall(call)
    statistics = pstats.Stats(profiler, stream=page).strip_dirs()
    statistics.sort_stats("cumulative").print_stats(45).sort_stats("tottime").print_stats(20)
    return page.getvalue().strip()


def profile(warm_up, call):
    """cProfile's account of one cold run, as a Markdown block."""
    return f"```\n{isolated(_profiled, warm_up, call)}\n```"


def _counted(warm_up, call):
    count = 0

    def on_instruction(frame, event, _):
        nonlocal count
        count += event == "opcode" and frame.f_code.co_code[frame.f_lasti] == _BINARY_OP
        return on_instruction

    def on_call(frame, *_):
        if not frame.f_code.co_filename.startswith(_PACKAGE):
            return None
        frame.f_trace_lines, frame.f_trace_opcodes = False, True
        return on_instruction

    def on_builtin(_, event, function):
        nonlocal count
        if event == "c_call":
            count += "gmpy2" in (function.__module__ or type(function.__self__).__module__)

    warm_up()
    chill()
    sys._getframe().f_trace_opcodes = True  # Python 3.12 wants this before `settrace`
    sys.setprofile(on_builtin)
    sys.settrace(on_call)
    try:
        call()
    finally:
        sys.settrace(None)
        sys.setprofile(None)
    return count


def count_operations(warm_up, call):
    """The arithmetic operators that the package executes in a cold run, plus its calls of gmpy2."""
    return isolated(_counted, warm_up, call)
