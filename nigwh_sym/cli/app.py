"""The `nigwh` command: arguments in, text out. SymPy is imported only once a command runs."""

import inspect
import io
import os
import sys
import traceback
from collections.abc import Callable, Sequence
from contextlib import redirect_stdout
from functools import lru_cache
from typing import TYPE_CHECKING, Annotated, Any

import typer

from nigwh_sym import __version__
from nigwh_sym.cli import flags, streams
from nigwh_sym.cli.progress import Progress
from nigwh_sym.errors import NIGError

if TYPE_CHECKING:
    from nigwh_sym.cli.jobs import Job, Outcome

NOT_PROVED, BAD_INPUT, FAULT = 1, 2, 70
INTERRUPTED, CLOSED_PIPE = 130, 141  # what a shell reports for SIGINT and SIGPIPE

_PAPER = "--theta -1 --sigma 1 --kappa 187/64 --mu -4 --q 1"
EXAMPLES = {
    "factorize": "--theta -1 --sigma 1 --kappa 16 --mu 7/32 --q 19/64 --z 1+2i",
    "moments": f"{_PAPER} --order 3",
    "verify": _PAPER,
    "approximate": f"{_PAPER} -n 5",
    "distribution": f"{_PAPER} --x 0.46 --p 99%",
    "ruin": "--theta -1 --sigma 2 --kappa 1 --mu 3/2 --x 5 --x 10",
    "put": "--theta -1 --sigma 1/4 --kappa 1 --rate 1% --risk-neutral --spot 50",
    "call": "--alpha 15 --beta -5 --delta 1/2 --rate 5% --dividend 2% --spot 50",
    "derive": f"thorin-moment {_PAPER} -k 2",
    "report": f"{_PAPER} -o report.tex",
}


def _examples(*names: str) -> str:
    """A paragraph that starts with \\b is not wrapped, so each line can be pasted."""
    lines = [f"  nigwh {name} {EXAMPLES[name]}" for name in names]
    return "\n".join(["\b", f"Example{'s' * (len(names) > 1)}:", *lines])


app = typer.Typer(
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog=_examples(*EXAMPLES),
)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"nigwh {__version__}")
        raise typer.Exit


@app.callback(no_args_is_help=True)
def _nigwh(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """The exact Wiener-Hopf factorization of the normal inverse Gaussian process.

    Numbers are exact, and are read as typed: 0.25, -7/32, 5%, 2^-2, 'sqrt(47)/4'.

    The exit code is 0, or 1 for an identity that is not proved, or 2 for bad input.
    """


def _command(function: Callable[..., "Outcome"]) -> Callable[..., "Outcome"]:
    """Register a function of a job and of its own flags. The shared flags are added to those."""
    own = list(inspect.signature(function).parameters.values())[1:]
    shared = inspect.signature(flags.Shared).parameters
    parameters = [p.replace(kind=p.KEYWORD_ONLY) for p in (*own, *shared.values())]

    def run(**given: Any) -> None:
        common = flags.Shared(**{name: given.pop(name) for name in shared})
        with Progress(common.progress) as progress:
            from nigwh_sym.cli.jobs import Job

            outcome = function(Job(common, progress), **given)
        sys.stdout.write(outcome.output)
        if outcome.message:
            streams.tell(outcome.message)
        raise typer.Exit(0 if outcome.holds else NOT_PROVED)

    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {p.name: p.annotation for p in parameters}
    name = function.__name__
    app.command(name, help=function.__doc__, epilog=_examples(name))(run)
    return function


@_command
def factorize(
    job: "Job", q: flags.Q, side: flags.Sides = None, z: flags.FactorPoints = None
) -> "Outcome":
    """The case, the roots, both factors and their Thorin measures."""
    return job.factorize(q, side, z)


@_command
def moments(
    job: "Job",
    q: flags.Q,
    side: flags.Sides = None,
    order: flags.MomentOrder = None,
    k: flags.Orders = None,
    method: flags.Method = "four_constants",
) -> "Outcome":
    """Thorin moments in closed form, cumulants and moments."""
    return job.moments(q, side, order, k, method)


@_command
def verify(
    job: "Job",
    q: flags.Q,
    order: flags.ProofOrder = "9",
    n: flags.Instead = None,
    kind: flags.Kind = None,
    atom: flags.Atom = False,
) -> "Outcome":
    """Prove the cumulant identity in exact arithmetic.

    With -n, approximants stand for the two laws, and the identity fails past the order that they
    match. The exit code is 1 unless it is proved.
    """
    return job.verify(q, order, n, kind, atom)


@_command
def approximate(
    job: "Job",
    q: flags.Q,
    side: flags.Side = None,
    n: flags.Terms = "5",
    kind: flags.Kind = None,
    atom: flags.Atom = False,
    pade: flags.Pade = False,
) -> "Outcome":
    """An exponential mixture or a gamma convolution for a law."""
    return job.approximate(q, side, n, kind, atom, pade)


@_command
def distribution(
    job: "Job",
    q: flags.Q,
    side: flags.Side = None,
    x: flags.Points = None,
    p: flags.Levels = None,
    z: flags.Transforms = None,
    n: flags.Instead = None,
    kind: flags.Kind = None,
    atom: flags.Atom = False,
) -> "Outcome":
    """The cdf, tail, density, quantiles, mgf and cgf of a law.

    With none of --x, --p and --z, it gives the quantiles at 0.5, 0.9 and 0.99.
    """
    return job.distribution(q, side, x, p, z, n, kind, atom)


@_command
def ruin(job: "Job", x: flags.Capitals = None, n: flags.Besides = None) -> "Outcome":
    """The probability of ruin, its exponent and its constant."""
    return job.ruin(x, n)


@_command
def put(
    job: "Job",
    rate: flags.Rate,
    strike: flags.Strike = "100",
    spot: flags.Spots = None,
    risk_neutral: flags.RiskNeutral = False,
    dividend: flags.Dividend = None,
    n: flags.Besides = None,
) -> "Outcome":
    """The boundary and the value of a perpetual American put."""
    return job.perpetual(job.option("put", rate, strike, risk_neutral, dividend), spot, n)


@_command
def call(
    job: "Job",
    rate: flags.Rate,
    strike: flags.Strike = "100",
    spot: flags.Spots = None,
    risk_neutral: flags.RiskNeutral = False,
    dividend: flags.Dividend = None,
    n: flags.Besides = None,
) -> "Outcome":
    """The boundary and the value of a perpetual American call."""
    return job.perpetual(job.option("call", rate, strike, risk_neutral, dividend), spot, n)


@_command
def derive(
    job: "Job",
    topic: flags.Topic,
    q: flags.TopicQ = None,
    side: flags.TopicSide = None,
    k: flags.TopicOrder = None,
    n: flags.TopicTerms = None,
    kind: flags.Kind = None,
    atom: flags.Atom = False,
    rate: flags.TopicRate = None,
    strike: flags.TopicStrike = None,
    risk_neutral: flags.RiskNeutral = False,
    dividend: flags.Dividend = None,
    check: flags.Check = False,
) -> "Outcome":
    """A derivation, step by step: formula, substitution, result.

    \b
    TOPIC is one of: case, thorin-measure, thorin-moment, cumulant-identity,
    hankel, factor, ruin, put, call.
    """
    from nigwh_sym.cli import documents

    law = {"q": q, "side": side, "k": k, "n": n, "kind": kind, "atom": atom}
    market = {"rate": rate, "strike": strike, "risk_neutral": risk_neutral, "dividend": dividend}
    return documents.derive(job, topic, law | market, check=check)


@_command
def report(
    job: "Job",
    q: flags.Q,
    output: flags.Output,
    title: flags.Title = None,
    order: flags.ReportOrder = None,
    n: flags.ReportTerms = None,
) -> "Outcome":
    """One standalone .tex file, from the roots to the approximants.

    If anything fails, an existing file stays as it was.
    """
    from nigwh_sym.cli import documents

    return documents.report(job, q, output, title, order, n)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and give its exit code."""
    try:
        # Held back, so that a failure prints no half of an answer, and help meets the same care.
        with redirect_stdout(io.StringIO()) as output:
            code = _run(arguments)
        if output.getvalue():
            streams.put(output.getvalue(), sys.stdout)
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        return CLOSED_PIPE
    except OSError as error:
        streams.tell(f"error: Cannot write the output: {error.strerror or error}.")
        return BAD_INPUT
    return code


@lru_cache(maxsize=1)
def _parser() -> Any:
    return typer.main.get_command(app)


def _run(arguments: Sequence[str] | None) -> int:
    try:
        _parser().main(arguments, "nigwh", windows_expand_args=False)
    except SystemExit as end:
        return int(end.code or 0)
    except NIGError as error:
        streams.tell(f"error: {error}")
        return BAD_INPUT
    except MemoryError:
        streams.tell("error: Out of memory. Lower the order, n or the digits.")
        return BAD_INPUT
    except Exception as error:
        # Python's own code for a crash is 1, which here says that an identity was not proved.
        if os.environ.get("NIGWH_TRACEBACK"):
            traceback.print_exc()
        streams.tell(f"internal error: {error!r:.300}. NIGWH_TRACEBACK=1 shows where.")
        return FAULT
    return 0
