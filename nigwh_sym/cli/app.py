"""The `nigwh` command: arguments in, text out. SymPy is imported only once a command runs."""

import atexit
import gc
import inspect
import io
import os
import sys
import traceback
from collections.abc import Callable, Sequence
from contextlib import redirect_stdout
from functools import lru_cache
from typing import TYPE_CHECKING, Annotated

import typer
from typer.core import TyperGroup, TyperOption

from nigwh_sym import __version__
from nigwh_sym.cli import flags, habits, streams
from nigwh_sym.cli.commands import COMMANDS
from nigwh_sym.cli.progress import Progress
from nigwh_sym.errors import NIGError

if TYPE_CHECKING:
    from nigwh_sym.cli.jobs import Outcome

NOT_PROVED, BAD_INPUT, FAULT = 1, 2, 70
INTERRUPTED, CLOSED_PIPE = 130, 141  # what a shell reports for SIGINT and SIGPIPE

# The library's advice names a Python call. Here the way out is a flag, or there is none.
_ADVICE = {
    "exponential_mixture": "Use --kind exponential_mixture, which always exists.",
    "risk_neutral": "Use --risk-neutral and --dividend for the drift.",
    "plus": "`nigwh factorize --z` continues the factors beyond that.",
    "order": "Give a number for --order, or leave out -n.",
    "case": "State it with --case, as in --case I-B.",
}

_WAYS = "\b\nGive the process in one of these ways:\n" + "\n".join(
    f"  {way!s:50}{way.source}" for way in flags.WAYS
)


def _examples(*names: str) -> str:
    """A paragraph that starts with \\b is not wrapped, so each line can be pasted."""
    lines = [f"  nigwh {name} {COMMANDS[name].example}" for name in names]
    return "\n".join(["\b", f"Example{'s' * (len(names) > 1)}:", *lines])


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"nigwh {__version__}")
        raise typer.Exit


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


@lru_cache(64)
def parser(name: str | None, with_examples: bool = True) -> TyperGroup:
    """It lists every command, and has the flags of the one named. All flags would take long."""
    app = typer.Typer(
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
        epilog=_examples(*COMMANDS) if with_examples else "For examples, see nigwh --help.",
    )
    app.callback(no_args_is_help=True)(_nigwh)
    for listed, (function, _) in COMMANDS.items():
        register = app.command(
            listed, help=function.__doc__, epilog=f"{_WAYS}\n\n{_examples(listed)}"
        )
        register(_with_flags(function) if listed == name else lambda: None)
    return typer.main.get_group(app)


def _with_flags(function: Callable[..., "Outcome"]) -> Callable[..., None]:
    """A command as Typer wants it: a group of flags becomes its fields."""
    lazy = {"Job": flags.Shared, "Outcome": None}
    job, *own = inspect.signature(function, locals=lazy, eval_str=True).parameters.values()
    own += [job.replace(name="drift", annotation=flags.Drift), job]
    groups = {p.name: p.annotation for p in own if p.annotation in flags.GROUPS}
    fields = {name: inspect.signature(group).parameters for name, group in groups.items()}
    flat = (x for p in own for x in fields.get(p.name, {p.name: p}).values())
    process = (
        job.replace(name=x, annotation=flags.process_flag(x), default=None) for x in flags.PROCESS
    )
    parameters = [p.replace(kind=p.KEYWORD_ONLY) for p in (*flat, *process)]

    def run(**given: str | None) -> None:
        grouped = {name: groups[name](*map(given.pop, fields[name])) for name in groups}
        typed = {name: text for name in flags.PROCESS if (text := given.pop(name)) is not None}
        drift, shared = grouped.pop("drift"), grouped.pop(job.name)
        with Progress(shared.progress) as progress:
            from nigwh_sym.cli.jobs import Job

            outcome = function(Job(typed, drift, shared, progress), **grouped, **given)
        sys.stdout.write(outcome.output)
        if outcome.message:
            streams.tell(outcome.message)
        raise typer.Exit(0 if outcome.holds else NOT_PROVED)

    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {p.name: p.annotation for p in parameters}
    return run


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and give its exit code."""
    if arguments is None:
        # The process is ours. Searching SymPy's modules for garbage, as they load and again at the
        # exit, would take a fifth of a short run.
        gc.set_threshold(20_000)
        atexit.register(gc.freeze)
    try:
        # Held back, so that a failure prints no half of an answer, and help meets the same care.
        with redirect_stdout(io.StringIO()) as output:
            code = _run(sys.argv[1:] if arguments is None else arguments)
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


def _explained(error: NIGError, options: Sequence[TyperOption], arguments: Sequence[str]) -> str:
    """The library's reason, with the flag at fault and a way out that a shell can take."""
    advice = _ADVICE.get(error.advice.use, "") if error.advice else ""
    for option in options:
        if option.name == error.argument or f"-{error.argument}" in option.opts:
            advice = advice or habits.list_hint(option, arguments)
            return f"{option.opts[0]}: {error.reason} {advice}".rstrip()
    return f"{error.reason} {advice}".rstrip()


def _run(arguments: Sequence[str]) -> int:
    name = next((word for word in arguments if word in COMMANDS), None)
    group = parser(name, bool(arguments))
    options = [x for x in group.commands[name].params if isinstance(x, TyperOption)] if name else []
    try:
        for warning in habits.warnings(options, arguments):
            streams.tell(f"warning: {warning}")
        group.main(arguments, "nigwh", windows_expand_args=False)
    except SystemExit as end:
        return int(end.code or 0)
    except NIGError as error:
        streams.tell(f"error: {_explained(error, options, arguments)}")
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
