"""Lessons of format 2: how they are read, and the mistakes that `check` finds in them."""

from pathlib import Path

import pytest

from lab import LabError
from lab.course.lessons.check import check_lesson
from lab.course.lessons.lesson_parser import read_lesson

SAMPLE = Path(__file__).with_name("format-2") / "sample.md"


def changed(tmp_path, old, new):
    text = SAMPLE.read_text("utf-8")
    assert old in text
    path = tmp_path / "sample.md"
    path.write_text(text.replace(old, new, 1), "utf-8")
    return path


def test_the_sample_opens_whole_and_passes_its_check():
    first, second, third = read_lesson(SAMPLE).pages
    assert first.prose.endswith("Here L = {{ L }}.")
    assert [(note.label, note.title) for note in (*first.notes, *second.notes)] == [
        ("", ""),
        ("proved", "The longest step"),
        ("observed", "A close call"),
        ("quoted from Nesterov (2004)", "Beyond quadratics"),
        ("algorithm", "Gradient descent"),
    ]
    assert first.notes[1].statement.endswith("exactly when 0 < γ < 2/L.")
    assert [part.kind for part in second.exercise.parts] == ["line", "tune", "choose"]
    assert (first.exercise.varies, third.exercise.varies) == (True, False)
    assert check_lesson(SAMPLE, run_code=True).mistakes == []


@pytest.mark.parametrize(
    ("old", "new", "mistake"),
    [
        ("γ = 2/(L + μ)\n", "γ = 2/(L − μ)\n", "false line: γ = 2/(L − μ)"),
        ("= (κ − 1)/(κ + 1)", "= (κ − 1)/κ", "false line: (L − μ)/(L + μ) = (κ − 1)/κ"),
        ("= (κ − 1)/(κ + 1)", "= (k − 1)/(k + 1)", "no name 'k'"),
        ("    @keep", "    @kep", "did you mean '@keep'"),
        ("steps = 30", 'steps = 30\nreadout = ["gamma"]', "no column 'gamma'"),
        ("@show gamma = 0.18", "@show gamma = 18", "must be from 0.01 to 0.25"),
        ("chart = 2", "chart = 3", "from 1 to 2"),
        ("    @missing\n", "", "mark a line of the derivation with @missing"),
        ("    @keep", "    @missing", "each @missing line needs a part"),
        ("**Proof.** Every", "Every", "needs its proof"),
        ("Quoted from Nesterov (2004):", "Quoted:", "must name its source"),
        ("#### Observed:", "#### Theorem:", "must say how it is known"),
        ("At γ = 0.2 the", "At γ = {{ gama }} the", "did you mean 'gamma'"),
        ('terms = ["q", "γ"]', 'terms = ["rat"]', "did you mean 'rate'"),
        ('answer = "1 / top"', 'answer = "0.05"', "0.05 passes as correct (with top = 40)"),
        ('answer = "1.5 / top"', 'answer = "0.09"', "own answer does not pass (with top ="),
        ("top = [4, 8, 16, 20, 25, 40]", "top = [4]", "the same numbers"),
        ("top = [4, 8, 16, 20, 25, 40]", "top = { betwen = [1, 2] }", "did you mean 'between'"),
        ("target = [0.1, 0.2]", "target = [0.1, 0.05]", "starts solved (with target = 0.05)"),
        ('text = "11 steps do"', 'text = "It is faster"', "two choices read the same"),
        ('wait = ["gamma", "steps"]', 'wait = ["step"]', "did you mean 'steps'"),
        ('kind = "choose"', 'kind = "choose"\nwait = ["gamma"]', "gamma still waits"),
        ('kind = "choose"', 'kind = "predict"', "a part must follow it"),
        ('names = ["μ", "L"]', 'names = ["μ", "λ"]', "λ is not among the page's [symbols]"),
        ('names = ["μ", "L"]', 'names = ["μ"]', "no name 'L'"),
        ('miss = "It needs −1 < q < 0."\n', "", "say in `miss`"),
        ('method = "gradient-descent"', 'method = "gradient-decent"', "did you mean"),
        ("format = 2", "format = 3", "reads formats 1 and 2, not 3"),
    ],
)
def test_a_mistake_is_found(tmp_path, old, new, mistake):
    assert mistake in "\n".join(check_lesson(changed(tmp_path, old, new)).mistakes)


def test_a_false_line_is_reported_at_its_line(tmp_path):
    path = changed(tmp_path, "γ = 2/(L + μ)\n", "γ = 1/L\n")
    line = path.read_text("utf-8").splitlines().index("γ = 1/L") + 1
    assert check_lesson(path).mistakes == [f"{path}:{line}: page 'Balance': false line: γ = 1/L"]


def test_someone_elses_code_is_run_only_when_asked_for(tmp_path, lab):
    path = changed(tmp_path, "x - 2 * problem", "x - 1 * problem")
    unasked = lab("check", path)
    assert (unasked.status, "--run-code" in unasked.out) == (0, True)
    asked = lab("check", path, "--run-code")
    assert (asked.status, "own answer does not pass" in asked.out) == (1, True)


def test_a_number_may_be_typed_in_the_mu_and_L_that_the_exercise_sets(tmp_path):
    path = changed(tmp_path, "top = [4, 8, 16, 20, 25, 40]", 'mu = [1]\nL = [4]\ntop = "L"')
    exercise = read_lesson(path).pages[0].exercise
    numbers = exercise.draw("").numbers
    for answer in ("2/L", "2/kappa", "1.5ρ"):
        assert exercise.parts[1].judge(answer, numbers).correct
    with pytest.raises(LabError, match="only names it"):
        exercise.parts[1].judge("rho", numbers)


def test_a_number_of_too_many_digits_is_a_mistake_with_its_place(tmp_path):
    with pytest.raises(LabError, match=r"sample.md:\d+: page 'Too far': this is not valid TOML"):
        read_lesson(changed(tmp_path, "steps = 30", "steps = " + "9" * 5000))


@pytest.mark.parametrize(
    ("old", "new"),
    [("## Balance", "##\xa0Balance"), ("### Notes", "###\xa0Notes"), ("```toml", "```toml\xa0")],
)
def test_a_no_break_space_at_a_heading_or_a_fence_is_a_space(tmp_path, old, new):
    pages = read_lesson(changed(tmp_path, old, new)).pages
    assert [page.source for page in pages] == [page.source for page in read_lesson(SAMPLE).pages]
