"""The keys that a page's footer names."""

from lab.course.lessons.exercises.parts import Code
from lab.tui.lesson.exercise_screen import ExerciseScreen
from lab.tui.widgets.bindings import HELP, QUIT, SEARCH, WHILE_TYPING, KeyHint


def page_key_hints(screen: ExerciseScreen) -> list[KeyHint]:
    """The keys that matter now: while typing, in the derivation, or on the page."""
    if screen.answer_input.is_choosing:
        return [KeyHint("↑↓", "choose"), *WHILE_TYPING]
    if screen.is_typing:
        return list(WHILE_TYPING)
    own = _derivation_hints(screen) if screen.is_deriving else _page_hints(screen)
    return [*own, HELP, QUIT]


def _exercise_hints(screen: ExerciseScreen) -> list[KeyHint]:
    exercise, hints = screen.session.exercise, []
    if exercise and not exercise.is_solved:
        hints.append(KeyHint("a", "answer", "screen.answer"))
        if exercise.has_more_help:
            hints.append(KeyHint("h", "hint", "screen.hint"))
        elif isinstance(exercise.part, Code) and exercise.shows_solution:
            hints.append(KeyHint("h", "solution", "screen.hint"))
    elif exercise and exercise.exercise.code_part:
        hints.append(KeyHint("a", "your code", "screen.answer"))
    return hints


def _notes_hint(screen: ExerciseScreen, drop_rank: int) -> KeyHint:
    if screen.session.notes_are_a_hint:  # This warning stays, however narrow the screen.
        return KeyHint("m", "notes (hint)", "screen.notes")
    return KeyHint("m", "notes", "screen.notes", drop_rank=drop_rank)


def _derivation_hints(screen: ExerciseScreen) -> list[KeyHint]:
    zoom = "show chart" if screen.has_class("derivation-alone") else "hide chart"
    return [
        KeyHint("d", "next line", "screen.next_line"),
        KeyHint("D", "back", "screen.previous_line", drop_rank=2),
        *_exercise_hints(screen),
        KeyHint("z", zoom, "screen.zoom", drop_rank=1),
        _notes_hint(screen, drop_rank=3),
        KeyHint("esc", "page", "screen.back"),
    ]


def _page_hints(screen: ExerciseScreen) -> list[KeyHint]:
    page = screen.open_page.page
    play = "pause" if screen.player.is_playing else "play"
    needs_room = bool(page.notes) and screen.session.notes_are_a_hint
    hints = [
        KeyHint("space", "step", "screen.step(1)"),
        KeyHint("b", "back", "screen.step(-1)", drop_rank=3),
        KeyHint("p", play, "screen.play", drop_rank=2 if needs_room else 0),
        *screen.pick_hints(),
    ]
    if screen.controller.selected_knob:
        hints.append(KeyHint("←→", "turn", drop_rank=1))
    hints.append(KeyHint("n", "next", "screen.change_page(1)"))
    hints.append(KeyHint("N", "previous", "screen.change_page(-1)", drop_rank=4))
    hints += _exercise_hints(screen)
    if page.derivation and not screen.session.derivation_is_inline:
        hints.append(KeyHint("d", "derive", "screen.next_line", drop_rank=2))
    if page.notes:
        hints.append(_notes_hint(screen, drop_rank=2))
        hints.append(KeyHint("l", "results", "screen.results", drop_rank=5))
    return [
        *hints,
        KeyHint("z", "zoom", "screen.zoom", drop_rank=2),
        SEARCH._replace(drop_rank=5),
        KeyHint("c", "charts", "screen.choose_chart", drop_rank=5),
        KeyHint("r", "reset", "screen.reset", drop_rank=6),
        KeyHint("s", "sandbox", "screen.sandbox", drop_rank=6),
        KeyHint("esc", "course", "screen.back", drop_rank=7),
    ]
