"""The `nigwh` command: flags, bad input, and the text and LaTeX formats."""

import re

import pytest
import sympy
from console import PAPER, PS_1, PUT, SIGNED, answer, is_close, nigwh
from tex import compile_document, document, katex_errors, needs_katex, needs_pdflatex

import nigwh_sym
from nigwh_sym.cli import commands
from nigwh_sym.cli.flags import TOPICS
from nigwh_sym.derivations.checking import Check
from nigwh_sym.derivations.record import Derivation
from nigwh_sym.pages.answers import laws

COMMANDS = [
    *("factorize", "moments", "verify", "approximate", "distribution", "convert", "marginal"),
    *("extrema", "passage", "ruin", "put", "call", "european", "barrier", "lookback"),
    *("derive", "report"),
]
FITTED = {
    "nearly degenerate": ("--a 89.1127 --b 89.1122 --loc 0.000123 --scale 0.000002", "1/250"),
    "daily returns": ("--alpha 78.2 --beta 7.3 --delta 0.024 --mu −0.0019", "1/250"),
    "floats": (
        "--theta -0.12345678901234567 --sigma 0.23456789012345678 --kappa 0.34567890123456789 "
        "--mu 0.14567890123456789",
        "0.056789012345678912",
    ),
}


def test_help_has_an_example_of_each_command():
    overview = nigwh("--help")
    assert (overview.code, overview.err) == (0, "")
    for command in COMMANDS:
        assert f"  nigwh {command} " in overview.out
        assert (
            f"  nigwh {command} {commands.COMMANDS[command].example}\n"
            in nigwh(f"{command} -h").out
        )


def test_version():
    assert nigwh("--version") == (0, f"nigwh {nigwh_sym.__version__}\n", "")


def test_the_demonstration():
    run = nigwh(f"verify {PAPER}")
    assert (run.code, run.err) == (0, "")
    assert "Case I-A" in run.out
    assert re.search(r"m_1 = .*atan.*\n.*atan.*\n +~ 0.0140996763392475\n", run.out)
    assert re.search(
        r"2 +1851/64 +0.00519785477554976 +28.9166771452245 +28.9218750000000", run.out
    )
    assert "Proved: at orders 1 to 9" in run.out
    assert "Proved: at every order" in nigwh(f"verify {PAPER} --order all").out


@pytest.mark.parametrize(
    "typed",
    ["-0.25", "-.25", "-2.5E-1", " - 1 / 4 ", "-25%", "−¼", "-0,25", "-2^-2", r"-\frac{1}{4}"],
)
def test_numbers_as_people_type_them(typed):
    line = "moments --theta 0 --sigma 1 --kappa 1 --q 1 --order 1 --mu"
    assert nigwh(line, typed, "--format", "json") == nigwh(line, "-1/4", "--format", "json")
    opening, results = parts(nigwh(line, typed))
    assert results == parts(nigwh(line, "-1/4"))[1]
    assert {f"  mu = {typed}", "  mu = -1/4"} & set(opening.splitlines())


def parts(run):
    """The parameters that open a page, and the rest."""
    assert run.code == 0, run.err
    return run.out.split("\n\n", 1)


@pytest.mark.parametrize(
    "line",
    [
        f"factorize {SIGNED} -z 1",
        f"distribution {SIGNED} -x 1 -z 0.01 --side supremum --side neg_infimum",
        "distribution --theta -1 --sigma 1 --kappa 1 -q 1/2 -x 1",
        f"ruin {PS_1}",
        f"put {PUT} --diff spot",
    ],
)
def test_closed_forms_of_the_factor_are_in_one_notation_and_each_letter_is_defined_once(line):
    _, _, where = nigwh(f"{line} --exact --width oo").out.partition("\nwhere\n")
    heads, bodies = zip(*(row.strip().split(" = ") for row in where.splitlines()), strict=True)
    names = [head.partition("(")[0] for head in heads]
    assert len(set(names)) == len(names) and {"K", "chi", "v", "w_0"} <= {*names}
    assert not {*names} & {"Lam", "g_S", "g_negI"}
    used = {*re.findall(r"[A-Za-z]\w*", " ".join(bodies))} - {*names, *"tuxyz"}
    assert used and all(hasattr(sympy, name) or name == "True" for name in used)
    assert not used & {"beta", "zeta", "gamma", "Lambda"}


def test_the_three_parametrizations_agree():
    native = "verify --theta 3/4 --sigma 1/2 --kappa 1/4 --mu -7/32 -q 1"
    assert "mu = -7/32" in nigwh(native).out
    for way in ("--alpha 5 --beta 3 --delta 1 --mu=-7/32", "--a 5 --b 3 --loc -7/32"):
        assert answer(f"verify {way} --q 1") == answer(native)
        assert parts(nigwh(f"verify {way} --q 1"))[1] == parts(nigwh(native))[1]


@pytest.mark.parametrize("form", ["text", "latex"])
@pytest.mark.parametrize(
    "command", ["moments -q 1", "convert --time 252", "put", "derive case -q 1"]
)
def test_a_page_opens_with_what_was_typed(command, form):
    fit = "--alpha 12.3400 --beta -5.8831 --delta 0.7543 --rate 3.67% --risk-neutral"
    start = " ".join(nigwh(f"{command} {fit} --format {form}").out.split())[:400]
    assert all(x in start for x in ("12.3400", "-5.8831", "0.7543", "risk-neutral drift", "3.67"))
    assert "theta" not in start.partition("risk-neutral")[0]


@pytest.mark.parametrize("command", ["verify -q 1", "marginal", "ruin", "derive factor -q 1"])
def test_every_command_takes_the_risk_neutral_drift(command):
    """μ = 5% − 2% − δ(γ − √(α² − (β + 1)²))."""
    found = answer(f"{command} --alpha 5 --beta 3 --delta 1 --rate 5% --dividend 2%")
    assert found["parameters"]["mu"]["exact"] == "-97/100"


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "Usage"),
        ("factorise", "No such command"),
        ("verify --q 1", "The process is missing"),
        ("verify --theta 1 --q 1", "lacks --sigma --kappa"),
        ("verify --theta 1 --sigma 1 --kappa 1", "--q"),
        (f"verify {PAPER} --alpha 2", "Cannot mix parametrizations"),
        ("verify --a 2 --b 1 --mu 1 --q 1", "Cannot mix parametrizations"),
        ("verify --alpha -2 --beta 1 --delta 1 --q 1", "|beta| < alpha"),
        (f"verify {PAPER} --sigma 0", "sigma > 0"),
        (f"verify {PAPER} --q 0", "Give q > 0"),
        (f"verify {PAPER} --mu 1,500", "mu = '1,500'"),
        (f"verify {PAPER} --mu ''", "mu = ''"),
        (f"verify {PAPER} --mu nan", "mu = 'nan'"),
        (f"""verify {PAPER} --mu '__import__("os")'""", "Cannot use mu"),
        (f"verify {PAPER} --mu 1e999999999", "limit"),
        (f"verify {PAPER} --mu 9^9^9^9", "limit"),
        pytest.param(f"verify {PAPER} --mu {'(' * 10**4}1{')' * 10**4}", "limit", id="brackets"),
        (f"verify {PAPER} --order 10^9", "the limit is 2,000"),
        (f"verify {PAPER} --order 2.5", "whole number"),
        (f"verify {PAPER} --order all -n 3", "leave out -n"),
        (f"verify {PAPER} --kind gamma", "Give its size with -n"),
        (f"verify {PAPER} --digits 0", "digits"),
        (f"verify {PAPER} --format yaml", "text, latex, json"),
        (f"verify {PAPER} --width 10", "120 or more"),
        (f"moments {PAPER} --order 10^9", "the limit is 2,000"),
        (f"moments {PAPER} --order 3 -k 2", "or -k"),
        (f"moments {PAPER} --side up", "supremum, neg_infimum"),
        (f"moments {PAPER} --method guess", "four_constants, partial_fractions"),
        (f"moments {PS_1} --q 0 --side supremum", "the supremum is infinite"),
        (f"approximate {PAPER} -n 301", "the limit is 300"),
        (f"approximate {SIGNED} --kind gamma", "Use --kind exponential_mixture"),
        (f"approximate {PAPER} --kind gamma --atom", "has no atom"),
        (f"distribution {PAPER} --p 2", "not a probability"),
        (f"distribution {PAPER} --x 1 --digits 201", "200"),
        (f"distribution {PAPER} --z 5", "nigwh factorize --z"),
        (f"factorize {PAPER} --z 5", "branch cut"),
        (f"ruin {PAPER}", "No such option"),
        (f"put {PUT} --mu 1", "Leave out --mu"),
        (f"put {PUT} --spot -1", "spot"),
        ("call --theta 0 --sigma 1/4 --kappa 1 --mu 1 --rate 1%", "Use --risk-neutral"),
        (f"verify {PAPER} --rate 1%", "--rate alone has no use"),
        (f"verify {PAPER} --rate 1% --risk-neutral", "Leave out --mu"),
        ("ruin --theta 0 --sigma 1/4 --kappa 1 --risk-neutral", "needs --rate"),
        ("convert --sigma 1 --skew 0", "lacks --shape. Give --sigma --skew --shape [--mu]."),
        ("convert --variance 1 --skewness 3 --excess-kurtosis 1", "skewness"),
        (f"convert {PS_1} --esscher 9", "--esscher: h = 9 is outside the strip"),
        (f"marginal {PS_1} --t -1", "--t: "),
        (f"extrema {PS_1} -T -1", "--horizon: "),
        (f"extrema {PS_1} -T 1 --y 0", "Give --x with --y"),
        (f"passage {PS_1} --level oo", "--level: "),
        (f"european straddle {PUT} -T 1", "none of call, put"),
        (f"european put {PUT} -T 1 --diff mu", "--diff: 'mu' is none of spot, theta"),
        ("european call --alpha 1 --beta 1/2 --delta 1 --rate 0 -T 1", "worth infinity"),
        (f"barrier put {PUT} -T -1 --barrier 9 --kind up-and-in", "--maturity: "),
        (f"barrier put {PUT} -T 1 --barrier 9 --kind out", "down_and_out"),
        (f"lookback put {PUT} -T 1 --extremum 9", "--extremum: "),
        (f"derive case {PAPER} --case II-A", "contradicts"),
        (f"marginal {PS_1} --order 2000", "the limit is 50"),
        (f"european put {PUT} -T 0 --greeks", "needs a maturity > 0"),
        (f"barrier put {PUT} -T 1 --barrier 100 --kind up-and-in --greeks", "on the barrier"),
        (f"call {PUT} --greeks", "need a --dividend > 0"),
        (f"derive horizon {PS_1} -T 0", "--horizon: "),
        (f"derive case {PAPER} --numbers round", "auto, exact, decimal"),
        (f"derive everything {PAPER}", "thorin_moment"),
        (f"derive case {PS_1}", "needs --q"),
        (f"derive ruin {PAPER}", "no use for --q"),
        (f"report {PAPER}", "--output"),
        (f"report {PAPER} -o - --width 200", "its own page"),
        (f"report {PAPER} -o missing/report.pdf", "run pdflatex"),
    ],
)
def test_bad_input(line, cause):
    run = nigwh(line)
    assert (run.code, run.out) == (2, "")
    assert cause in run.err
    assert "Traceback" not in run.err
    assert len(run.err) < 2500


def test_a_fault_of_the_program_is_not_taken_for_a_verdict(monkeypatch):
    monkeypatch.setattr(laws, "verify", lambda *_: 1 / 0)
    run = nigwh(f"verify {PAPER}")
    assert (run.code, run.out, run.err.count("\n")) == (70, "", 1)
    monkeypatch.setenv("NIGWH_TRACEBACK", "1")
    assert "Traceback" in nigwh(f"verify {PAPER}").err


@pytest.mark.parametrize(
    "command",
    [
        "factorize --q {q} --z 1",
        "moments --q {q} --order 2",
        "verify --q {q} --order 4",
        "approximate --q {q}",
        "distribution --q {q} --x 0.001",
        "ruin --x 0.01",
        "put --rate 1e-4",
        "call --rate 1/2",
        "convert",
        "marginal --t 10 --p 1% --order 2",
        "extrema -T 10 --x 0.01 --digits 8",
        "passage --level -0.05 --t 20 --digits 8",
        "european put --rate 1e-4 -T 20",
        "barrier put --rate 1e-4 -T 20 --barrier 105 --kind up-and-out --digits 8",
        "lookback call --rate 1e-4 -T 20 --strike 99 --digits 8",
        "derive case --q {q}",
        "report --q {q} -o - --order 1 -n 1",
    ],
)
@pytest.mark.parametrize(
    "name", [pytest.param(x, marks=[pytest.mark.slow] * (x != "daily returns")) for x in FITTED]
)
def test_fitted_parameters(name, command):
    process, q = FITTED[name]
    run = nigwh(f"{command.format(q=q)} {process}")
    assert run.code == 0, run.err
    values = process.replace("−", "-").split()[1::2]
    assert all(value in run.out for value in values)


def test_fitted_parameters_keep_their_mean():
    """Up to an exponential time, the mean is (loc + scale·b/√(a² − b²))/q."""
    process, q = FITTED["nearly degenerate"]
    row = answer(f"verify {process} --q {q} --order 1 --digits 30")["orders"][0]
    mean = "250*(0.000123 + 0.000002*89.1122/sqrt(89.1127**2 - 89.1122**2))"
    assert is_close(f"{row['supremum']['decimal']} - {row['neg_infimum']['decimal']}", mean, 27)


def test_the_edges_of_the_applications():
    certain = answer("ruin --theta -1 --sigma 1 --kappa 1 --x 3")
    assert certain["is_certain"]
    assert certain["probabilities"][0]["probability"]["exact"] == "1"
    call = answer(f"call {PUT} --spot 7")
    assert (call["is_ever_exercised"], call["boundary"]["exact"]) == (False, "oo")
    assert call["values"][0]["value"]["exact"] == "7"
    assert answer(f"put {PUT} --dividend 3%")["dividend"]["exact"] == "3/100"
    assert "The supremum is infinite" in nigwh(f"factorize {PS_1} --q 0").out


def test_exact_chooses_the_closed_forms_on_a_page():
    def defined(options):
        return re.findall(r"^ *(\w+_\d+) = ", nigwh(f"moments {PAPER} {options}").out, re.M)

    assert defined("--side supremum --order 6") == ["m_1", "m_2", "m_3", "m_4"]
    assert defined("--side supremum -k 200") == ["m_200"]
    assert defined("--side neg_infimum --order 1 --exact") == ["mhat_1", "kappahat_1", "muhat_1"]
    assert defined("--no-exact") == []
    assert "Q_E2(eta_2) = 0  (zero number 2)" in nigwh(f"approximate {PAPER} -n 2 --exact").out


@pytest.mark.parametrize("format", ["text", pytest.param("latex", marks=pytest.mark.slow)])
@pytest.mark.parametrize("command", ["put --rate 1e-4", "ruin", "moments -q 1", "factorize -q 1"])
def test_a_long_formula_gives_way_to_its_digits(command, format):
    line = f"{command} {FITTED['daily returns'][0]} --format {format}"
    short, whole = nigwh(line).out, nigwh(f"{line} --exact").out
    assert not re.search(r"Piecewise|polylog|cases|Li|(?<![.\d])\d{9}", short)
    assert ("where" in short) == command.startswith("factorize")  # a formula in z has no digits
    assert len(whole) > len(short) + 500


@pytest.mark.slow
@pytest.mark.parametrize("topic", TOPICS)
def test_each_derivation(topic):
    given = {
        "ruin": PS_1,
        "horizon": f"{PS_1} -T 1",
        "put": PUT,
        "call": f"{PUT} --dividend 1/200",
    }.get(topic, SIGNED)
    found = answer(f"derive {topic} {given} --digits 2")
    assert (found["topic"], found["holds"]) == (topic, None)
    assert all(step["reason"] and step["equations"] for step in found["steps"])
    page = nigwh(f"derive {topic} {given}", encoding="ascii")
    assert (page.code, re.findall(r"\\[ux]\w*", page.out)) == (0, [])


def test_a_derivation_takes_digits_and_can_fail_its_check(monkeypatch):
    run = nigwh(f"derive thorin-moment {PAPER} --digits 25 --check")
    assert (run.code, "The check holds." in run.out) == (0, True)
    assert "0.01409967633924754605266120" in run.out
    monkeypatch.setattr(Derivation, "check", lambda _: Check(("why",), ("failed",), ("a gap",)))
    run = nigwh(f"derive case {PAPER} --check")
    assert (run.code, run.out.splitlines()[-1]) == (1, "  1. failed: a gap")


@pytest.mark.parametrize("encoding", ["ascii", "cp1252"])
def test_a_stream_that_knows_no_greek(encoding):
    run = nigwh(f"derive case {SIGNED}", encoding=encoding)
    assert run.code == 0
    assert not re.search(r"\\u|\\x", run.out)
    assert run.out.count("?") == nigwh(f"derive case {SIGNED}").out.count("?")
    refusal = nigwh(f"moments {PS_1} --q 0 --side supremum", encoding=encoding)
    assert "theta + mu < 0" in refusal.err


PAGES = [
    f"factorize {SIGNED} --z 1+2i --z -0.01",
    f"moments {PAPER} --order 30",
    f"moments {PAPER} -k 30 --digits 200",
    f"verify {PAPER} --order all",
    f"verify {PAPER} -n 2 --exact",
    f"approximate {PAPER} -n 2 --atom --pade --exact",
    f"approximate {PAPER} -n 6 --kind gamma",
    f"distribution {SIGNED} --x 1e-9 --x oo --p 1/2 --z -1 --exact",
    f"ruin {PS_1} -n 1 -n 2 --exact",
    f"put {PUT} --spot 1 --spot 50 -n 3",
    f"call {PUT}",
    f"convert {FITTED['floats'][0]} --exact",
    f"marginal {PS_1} --x 0 --p 1% --z 1/9 --order 2 --exact",
    f"extrema {PS_1} -T 1 --x 1 --y 0 --order 1 --exact",
    f"passage {PS_1} --level 1 --t 1 --p 1/2 --q 1 --q 2 --exact",
    f"european call {PUT} -T 1 --greeks --exact",
    f"barrier put {PUT} -T 1 --barrier 120 --kind up-and-out --exact",
    f"lookback put {PUT} -T 1 --diff spot",
    "derive factor --symbolic",
    f"derive case {SIGNED} --check",
    "verify {} --q {}".format(*FITTED["floats"]),
    "factorize {} --q {}".format(*FITTED["nearly degenerate"]),
]


@needs_pdflatex
@pytest.mark.parametrize(
    ("width", "lines"),
    [pytest.param(345, PAGES, marks=pytest.mark.slow), (230, PAGES[:1] + PAGES[3:4])],
    ids=["page", "column"],
)
def test_latex_compiles_and_fits(width, lines, tmp_path):
    pages = [nigwh(f"{line} --format latex --width {width}").out for line in lines]
    assert all(r"\[" in page and page.isascii() for page in pages)
    compile_document(document("\n\n".join(pages), width), tmp_path)


@needs_katex
def test_latex_formulas_parse_in_katex():
    pages = "".join(nigwh(f"{line} --format latex").out for line in PAGES[3:7])
    formulas = re.findall(r"^\\\[\n(.*?)\n\\\]$", pages, re.DOTALL | re.MULTILINE)
    assert len(formulas) > 10
    assert katex_errors(formulas) == []
