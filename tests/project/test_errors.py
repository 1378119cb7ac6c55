"""An error keeps its data on the way back from another process."""

import pickle

import pytest

from nigwh_sym import errors

KINDS = ["InputError", "LimitError", "UndecidedError", "PrecisionError", "MissingExtraError"]


@pytest.mark.parametrize("kind", KINDS)
def test_an_error_pickles_with_its_data(kind):
    advice = errors.Advice("pade", "Use pade(z).")
    sent = getattr(errors, kind)("z = 5 is too large.", argument="z", advice=advice)
    back = pickle.loads(pickle.dumps(sent))
    assert (type(back), str(back)) == (type(sent), "z = 5 is too large. Use pade(z).")
    assert (back.reason, back.argument, back.advice) == ("z = 5 is too large.", "z", advice)


def test_an_error_needs_only_its_message():
    error = errors.InputError("No.")
    assert (error.args, error.argument, error.advice) == (("No.",), None, None)
