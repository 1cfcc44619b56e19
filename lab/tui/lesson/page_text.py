"""The text of a page: its prose, question, hints and verdict, and its notes if there is room."""

from collections.abc import Callable

from lab.course.exercise_session import Passage
from lab.text.spans import Line, Span
from lab.text.wrap import wrap
from lab.tui.lesson.notes import notes_lines
from lab.tui.lesson.open_page import OpenPage
from lab.tui.lesson.passages import FollowingView, SetPassages
from lab.tui.widgets.scrolling_text import TEXT_MARGINS

MIN_SPARE_ROWS_FOR_OUTLINE = 4
MIN_SPARE_ROWS_FOR_NOTES = 7
NOTES_WAIT = "They would give the exercise away. They appear here after it, and m opens them now"


class PageText(FollowingView):
    """The page's passages so far. Spare rows go to its notes, and then to the lesson's outline."""

    def __init__(self, get_page: Callable[[], OpenPage], get_letter: Callable[[], str]) -> None:
        super().__init__()
        self._get_page = get_page
        self._get_letter = get_letter

    def draw(self, width: int, height: int) -> list[Line]:
        page, width = self._get_page(), width - TEXT_MARGINS
        passages = SetPassages(width, self._get_letter())
        passages.add([*page.session.page_passages(), _further_reading(page)], page.scope)
        passages.add(page.session.exercise_passages(), page.session.scope(page.scope))
        self.scroll_to_followed(passages, height)
        self._note_question_in_sight(passages, height)
        lines = passages.lines
        if page.is_review:
            return self.visible_part(lines, height)
        if page.page.notes and height - len(lines) >= MIN_SPARE_ROWS_FOR_NOTES:
            lines = [*lines, [], *_notes_below(page, width)]
        outline = page.outline()
        spare_rows = height - len(lines) - len(outline)
        if spare_rows >= MIN_SPARE_ROWS_FOR_OUTLINE:
            gap: list[Line] = [[] for _ in range(spare_rows - 1)]
            lines = [[], *lines, *gap, *outline]
        exercise = page.session.exercise
        is_out_of_sight = passages.start_of_role.get("question", -1) >= self.top + height - 1
        is_waiting = exercise and not exercise.is_solved and is_out_of_sight
        return self.visible_part(
            lines, height, below="more, and your turn" if is_waiting else "more"
        )

    def _note_question_in_sight(self, passages: SetPassages, height: int) -> None:
        page = self._get_page()
        exercise = page.session.exercise
        is_displayed = all(node.display for node in self.ancestors_with_self)
        # While an answer is being saved, the last question is still that answer's.
        if not exercise or not is_displayed or exercise.place in exercise.progress.being_saved:
            return
        top, length = max(self.top, 0), len(passages.lines)
        last_in_sight = length if top + height >= length else top + height - 2
        if passages.end_of_role.get("question", length + 1) <= last_in_sight:
            page.seen_parts.add(exercise.index)


def _further_reading(page: OpenPage) -> Passage:
    """The keys to what does not stand in the text."""
    offers = []
    if page.page.derivation and not page.session.derivation_is_inline:
        offers.append("`d` derivation")
    if page.page.notes:
        offers.append("`m` notes" + _cost_of_notes(page))
    return Passage("cue", ",  ".join(offers))


def _cost_of_notes(page: OpenPage) -> str:
    if page.session.why_notes_wait:
        return " (once solved)"
    if page.session.why_notes_are_closed:
        return " (once answered)"
    return " (counts as a hint)" if page.session.notes_are_a_hint else ""


def _notes_below(page: OpenPage, width: int) -> list[Line]:
    rule = [Span("── Notes ".ljust(width, "─"), "faint @screen.notes")]
    if reason := page.session.why_notes_are_closed:
        return [rule, *wrap([Span(reason, "muted")], width)]
    if page.session.holds_something_back:
        return [rule, *wrap([Span(f"{NOTES_WAIT}{_cost_of_notes(page)}.", "muted")], width)]
    return [rule, *notes_lines(page.page.notes, page.scope, width)]
