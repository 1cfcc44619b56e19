"""A formula in ASCII has to say what it said in symbols."""

import pytest

from lab.text.ascii import to_ascii


@pytest.mark.parametrize(
    ("text", "spelled_out"),
    [
        ("x ← y − γ∇f(y)", "x <- y - gamma grad f(y)"),
        ("c∇f", "c grad f"),
        ("ë + cė + λe = 0", "e'' + ce' + lambda e = 0"),
        ("ü + δẋ", "u'' + delta x'"),
        ("Zoë Müller", "Zoe Muller"),
    ],
)
def test_factors_stay_apart_and_dots_are_derivatives_except_in_words(text, spelled_out):
    assert to_ascii(text) == spelled_out
