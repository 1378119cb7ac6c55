"""The manual's page on the command line shows real output, and names every flag and key."""

import re
from pathlib import Path

import pytest
from console import PAPER, PS_1, PUT, SIGNED, answer, nigwh

from nigwh_sym.cli.app import parser
from nigwh_sym.cli.commands import COMMANDS

PAGE = (Path(__file__).parents[2] / "docs" / "command-line.md").read_text(encoding="utf-8")
SESSIONS = re.findall(
    r"```console\n\$ nigwh ([^\n]*)\n(.*?)(?:\$ echo \$\?\n(\d+)\n)?```", PAGE, re.DOTALL
)
QUOTED = set(re.findall(r"`([^`\n]+)`", PAGE))


def test_every_example_is_found():
    assert len(SESSIONS) == PAGE.count("$ nigwh ") > 0


@pytest.mark.parametrize(("line", "shown", "code"), SESSIONS, ids=[x[0][:20] for x in SESSIONS])
def test_an_example(line, shown, code, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run = nigwh(line)
    pattern = "(?:.*\n)+".join(map(re.escape, re.split(r"(?m)^\.\.\.\n", shown)))
    assert re.fullmatch(pattern, run.out + run.err), run.out + run.err
    assert run.code == int(code or 0)


@pytest.mark.slow
@pytest.mark.parametrize("command", COMMANDS)
def test_an_example_of_the_help(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert nigwh(f"{command} {COMMANDS[command].example}").code == 0


def test_every_flag_is_described():
    commands = [parser(name).commands[name] for name in COMMANDS]
    options = [option for command in commands for option in command.params]
    flags = {flag for x in options for flag in (*x.opts, *x.secondary_opts) if flag[0] == "-"}
    assert len(flags) > 30
    assert flags - QUOTED == set()


def keys_in(tree):
    if isinstance(tree, dict):
        yield from tree
        yield from keys_in([branch for key, branch in tree.items() if key != "definitions"])
    elif isinstance(tree, list):
        for branch in tree:
            yield from keys_in(branch)


@pytest.mark.parametrize(
    "line",
    [
        f"factorize {SIGNED} --z 0",
        f"moments {PAPER}",
        f"verify {PAPER} -n 1 --order 1",
        f"approximate {PAPER} -n 1 --atom --pade",
        f"approximate {PAPER} -n 1 --kind gamma",
        f"distribution {PAPER} -n 1 --x 1 --p 1/2 --z 1",
        f"ruin {PS_1} -n 1 -T 1 --digits 3 --no-exact",
        f"put {PUT} -n 1 --no-exact",
        f"convert {PS_1}",
        f"marginal {PS_1} --x 0 --p 1/2 --z 0 --order 1",
        f"extrema {PS_1} -T 1 --x 1 --y 0 --digits 3 --no-exact",
        f"passage {PS_1} --level 1 --t 1 --p 1 --q 1 --digits 3 --no-exact",
        f"european put {PUT} -T 1 --greeks --digits 3 --no-exact",
        f"barrier put {PUT} -T 0 --barrier 1 --kind down-and-in",
        f"lookback put {PUT} -T 0 --extremum 100",
        f"derive case {PAPER}",
        f"report {PAPER} --order 1 -n 1 -o -",
    ],
    ids=lambda line: line.split()[0],
)
def test_every_key_is_described(line):
    assert set(keys_in(answer(line))) - QUOTED == set()
