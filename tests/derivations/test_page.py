"""A derivation as a page: the reader's parameters first, letters throughout, numbers last."""

import pickle
import re

import pytest
from derived import EXAMPLES, FITTED
from sympy import symbols

from nigwh_sym import NIG, InputError, PerpetualPut, WienerHopf, derive


@pytest.mark.parametrize("kind", EXAMPLES)
def test_a_page_in_each_format_and_after_pickling(kind):
    derivation = EXAMPLES[kind]()
    text = str(derivation)
    assert "$" not in text and text.count("Let X be the NIG process") == 1
    assert derivation.markdown().count("**1.**") == derivation.latex().count(r"\textbf{1.}") == 1
    assert str(pickle.loads(pickle.dumps(derivation))) == text


def test_a_fitted_set_opens_as_typed_and_has_no_long_integer():
    wh, put = WienerHopf(FITTED, "0.0367"), PerpetualPut(FITTED, rate="0.0367", strike=100)
    for derivation in (
        derive.case(wh),
        derive.thorin_moment(wh.supremum, 2),
        derive.perpetual(put),
    ):
        text = " ".join(str(derivation).split())
        assert "alpha = 12.3407, beta = -5.8831 and delta = 0.7543" in text
        assert "risk-neutral drift" in text
        for page in (text, derivation.latex(substitutions=True)):
            assert not re.search(r"(?<![\d.])\d{9}", page)
    assert re.search(r"(?<![\d.])\d{9}", derive.case(wh).latex(numbers="exact"))


def test_substitutions_appear_where_they_are_short_or_are_asked_for():
    short, long = r"\left(-1\right) \cdot \frac{7}{32} \cdot 16", r"\sqrt{16}"
    pages = [EXAMPLES["measure"]().latex(substitutions=x) for x in (False, None, True)]
    assert [(short in page, long in page) for page in pages] == [
        (False, False),
        (True, False),
        (True, True),
    ]


def test_the_table_has_the_exact_value_and_its_digits():
    derivation = EXAMPLES["case"]()
    assert re.search(r"\nrho +1 \+ sqrt\(17\)/4 +2.030776406\n", str(derivation))
    assert r"\sqrt{17}" not in derivation.latex(numbers="decimal")


@pytest.mark.parametrize("argument", ["numbers", "substitutions"])
def test_a_wrong_option_is_named(argument):
    with pytest.raises(InputError, match=f"{argument} = 'yes'") as error:
        EXAMPLES["case"]().latex(**{argument: "yes"})
    assert error.value.argument == argument


def test_a_letter_that_the_user_has_taken_gets_a_bar():
    a, b, d, r = symbols("a b d r")
    derivation = derive.case(WienerHopf(NIG.from_alpha_beta(a, b, d), r))
    text = str(derivation)
    assert "delta = d" in text and "d_bar = theta**2" in text and "a line r\u0304." in text
    assert not re.search(r"\b[dr] =|\br\(", text.replace("r\u0304", ""))
    assert derivation.check()


def test_scipys_a_and_b_mean_nothing_else():
    text = str(derive.thorin_measure(WienerHopf(NIG.from_scipy(5, 3, 0, 1), 1).supremum))
    assert "b_bar = " in text and text.count(" b = ") == 1


def test_the_table_follows_the_page_and_ends_with_the_moment():
    def letters(kind):
        return re.findall(r"^\S+", str(EXAMPLES[kind]()).partition("\nletter ")[2], re.M)

    assert letters("hankel")[-4:] == ["beta_1", "beta_2", "alpha_1", "alpha_2"]
    assert letters("moment")[-1] == "m_2" and "zeta" in letters("measure")


def test_an_imaginary_end_of_an_integral_has_no_dot():
    assert r"^{c_{q} + i \infty}" in EXAMPLES["horizon"]().latex()


def test_the_parameters_of_the_mirror_process_get_a_tilde():
    text = str(derive.thorin_measure(WienerHopf(FITTED, 1).neg_infimum))
    assert "mu_tilde = -mu" in text and "r is about κμ\u0303u" in " ".join(text.split())


def test_without_its_frame_a_page_has_no_opening_no_table_and_recalls_nothing():
    derivation = EXAMPLES["moment"]()
    assert len(derivation.document(framed=False).blocks) == len(derivation.steps) + 2
