"""Typed answers: the forms that are read, and replies that help without telling the answer."""

import pytest

from lab import LabError
from lab.course.lessons.exercises.parts import Compute, Write
from lab.course.lessons.toml_fields import TomlFields
from lab.course.lessons.variables import read_variables

TEXTS = {"question": "", "hints": (), "solution": ""}
SYMBOLS = {
    "μ": {"between": [0.5, 2]},
    "L": {"between": [5, 12]},
    **{name: {"vector": [-1, 1]} for name in "gv"},
    "H": {"vector": [1, 9]},
}


def judge(answer, typed, names="g v H"):
    symbols = read_variables(TomlFields(SYMBOLS))
    part = Write(**TEXTS, answer=answer, names=tuple(names.split()), inputs={}, symbols=symbols)
    return part.judge(typed, {})


@pytest.mark.parametrize(
    ("answer", "typed", "words"),
    [
        ("<g, v>", "-<g, v>", "the negative of"),
        ("4<g, v>", "<g, v>", "too small by a constant factor"),
        ("Hv", "2Hv", "too large by a constant factor"),
        ("Hv", "-2Hv", "the wrong sign, and"),
        ("<g, Hg>", "<g, g>", "too small every time"),
        ("<g, Hv>", "<g, v>", "sometimes too large"),
        ("Hv", "v + g", "another direction"),
        ("||g|| v", "v", "the right line"),
        ("||g||^2", "0", "too small every time"),
    ],
)
def test_a_wrong_formula_in_vectors_is_told_how_it_is_off(answer, typed, words):
    verdict = judge(answer, typed)
    assert not verdict.correct
    assert words in verdict.reply


@pytest.mark.parametrize(
    ("answer", "typed"),
    [
        ("<g, g>/<g, Hg>", "|g|^2/<g, Hg>"),
        ("g/||g||", "g/|g|"),
        ("abs(g)", "|g|"),
        ("-<g, Hv>", "-g^T H v"),
        ("v - Hv", "(I - H)v"),
    ],
)
def test_a_formula_may_be_typed_as_books_print_it(answer, typed):
    assert judge(answer, typed).correct


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("x + L", "no name 'x'; choose from μ, L$"),
        ("kapa", "no name 'kapa'; choose from μ, L$"),
        ("sqr(L)", "did you mean 'sqrt'"),
        ("norm(L)", r"type a length as \|\|a\|\|"),
    ],
)
def test_an_error_offers_only_the_names_that_the_question_lists(typed, message):
    with pytest.raises(LabError, match=message):
        judge("mu/L", typed, "μ L")


def test_a_name_in_place_of_a_number_is_asked_for_arithmetic():
    with pytest.raises(LabError, match=r"^type a number or arithmetic"):
        Compute(**TEXTS, answer="30").judge("L+mu", {})


@pytest.mark.parametrize(
    ("tolerance", "typed", "is_close"), [(0.1, "40", False), (0.01, "31", True)]
)
def test_more_digits_are_asked_for_only_where_they_can_help(tolerance, typed, is_close):
    reply = Compute(**TEXTS, answer="30", tolerance=tolerance).judge(typed, {}).reply
    assert ("digit" in reply) == is_close


def test_a_formula_near_the_largest_number_is_wrong_without_a_warning():
    assert not judge("Hv", "1e300 g").correct
