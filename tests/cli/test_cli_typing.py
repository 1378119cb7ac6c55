"""What people type at a shell, and what fits in their terminal."""

import re

import pytest
from console import PAPER, PS_1, SIGNED, answer, nigwh

from nigwh_sym.cli import flags
from nigwh_sym.errors import Advice, InputError

LAW = f"distribution {PAPER} -n 1"


@pytest.mark.parametrize(
    ("typed", "way_out"),
    [
        ("--x 1 2 3", "--x 1 --x 2 --x 3"),
        ("-x1 -2 oo 4", "-x 1 -x -2 -x oo ..."),
        ("--p=0.5 .9 --digits 5", "--p 0.5 --p .9"),
        ("--x 1, 2", "--x 1 --x 2"),
        ("--x 1,2,3", "--x 1 --x 2 --x 3"),
        ("--x '[0.1, 0.2]'", "--x 0.1 --x 0.2"),
        ("--z '1 2'", "--z 1 --z 2"),
        ("--digits 1 + 2", "--digits '1 + 2'"),
    ],
)
def test_a_list_after_one_flag_is_told_what_to_write(typed, way_out):
    run = nigwh(f"{LAW} {typed}")
    assert (run.code, run.out) == (2, "")
    assert run.err.endswith(f" {way_out}\n")


@pytest.mark.parametrize(
    ("typed", "meant"), [("--x 1,2", "--x 1.2"), ("--p 99,5%", "--p 99.5%"), ("-z-0,125", "-z-1/8")]
)
def test_a_decimal_comma_where_a_list_could_be_meant(typed, meant):
    run = nigwh(f"{LAW} {typed}")
    assert (run.code, run.out) == (0, nigwh(f"{LAW} {meant}").out)
    assert re.fullmatch(r"nigwh: warning: .* the one number -?\d+\.\d+%?\. For two, .*\n", run.err)


def test_one_number_with_spaces_is_no_list():
    assert nigwh(f"{LAW} --x '3 - 2' --x '1 + 1/2'") == nigwh(f"{LAW} --x 1 --x 1.5")


def test_an_ambiguous_comma_is_not_also_said_to_be_read():
    run = nigwh(f"{LAW} --x 1,500")
    assert (run.code, "ambiguous" in run.err, "warning" in run.err) == (2, True, False)


def test_the_last_of_a_repeated_flag_counts_and_that_is_said():
    run = nigwh(f"moments {PS_1} --q 5 -q1 --no-exact")
    assert run.out == nigwh(f"moments {PS_1} --q 1 --no-exact").out
    assert run.err == "nigwh: warning: --q is given twice. The last one counts: -q 1.\n"


@pytest.mark.parametrize(
    ("data", "told"),
    [
        ({"argument": "q"}, "--q: Any words."),
        ({"argument": "law"}, "Any words."),
        ({"advice": Advice("pade", "Call pade(z).")}, "Any words."),
        ({"advice": Advice("case", "Pass case=.")}, "Any words. State it with --case"),
    ],
)
def test_an_error_is_told_from_its_data(data, told, monkeypatch):
    def refuse(*_):
        raise InputError("Any words.", **data)

    monkeypatch.setattr(flags, "read_sides", refuse)
    message = nigwh(f"factorize {PAPER}").err
    assert message.startswith(f"nigwh: error: {told}")
    assert "pade" not in message


@pytest.mark.parametrize("columns", [44, 80])
@pytest.mark.parametrize(
    "line",
    [
        f"factorize {SIGNED} --z 1+2i",
        f"moments {PAPER} -k 40 --digits 120",
        f"approximate {PAPER} -n 2 --pade --exact",
        f"verify {PAPER} --order 4",
        f"derive factor {SIGNED}",
    ],
    ids=lambda line: line.split()[0],
)
def test_text_fits_the_terminal_and_loses_nothing(line, columns):
    narrow, whole = nigwh(line, columns=columns).out, nigwh(f"{line} --width oo").out
    assert max(map(len, narrow.splitlines())) <= columns < max(map(len, whole.splitlines()))
    formulas = re.findall(r"(?m)^ *\S+ = .*", whole.replace(",   ", "\n"))
    assert [x for x in formulas if "".join(x.split()) not in "".join(narrow.split())] == []


@pytest.mark.parametrize("line", ["moments -k 2000", "moments --order 1500", "verify --order 2000"])
def test_closed_forms_past_the_limit_are_refused_before_any_digit(line, monkeypatch):
    monkeypatch.setattr("nigwh_sym.pages.answers.sheet.evaluate", None)
    run = nigwh(f"{line} {PAPER} --exact")
    assert (run.code, "limit of 30 MB" in run.err) == (2, True)


def test_letters_stand_for_the_parameters_that_are_left_out():
    found = answer("derive case --symbolic --sigma s --mu 0 --case I-B")
    given = {name: value["exact"] for name, value in found["parameters"].items()}
    assert given == {"theta": "theta", "sigma": "s", "kappa": "kappa", "mu": "0", "q": "q"}


def test_a_stated_case_opens_a_derivation_in_letters():
    run = nigwh("derive measure --symbolic --case I-B")
    assert (run.code, "I-B" in run.out[:800]) == (0, True)


def test_the_flags_of_a_page_reach_it():
    line = f"derive case {SIGNED}"
    pages = [nigwh(f"{line} {x}").out for x in ("--no-substitutions", "--substitutions")]
    assert len(pages[0]) < len(pages[1])
    assert ["sqrt(17)" in nigwh(f"{line} --numbers {x}").out for x in ("exact", "decimal")] == [
        True,
        False,
    ]
