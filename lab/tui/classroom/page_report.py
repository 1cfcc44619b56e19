"""A page as the lecturer alone sees it: the first answers to each part, and who is there."""

from lab.course.lessons.prose import typeset
from lab.text.spans import Line, Span, width_of
from lab.text.wrap import wrap
from lab.tui.classroom.course_page import CoursePage
from lab.tui.classroom.poll import Bar, Poll
from lab.tui.classroom.survey import Survey, name_of
from lab.tui.widgets.lines import printable_line

MAX_WIDTH = 120
BAR_WIDTH = 20
MAX_ANSWER_ROWS = 3


class PageReport:
    def __init__(self, page: CoursePage) -> None:
        self._page = page
        parts = page.page.exercise.parts if page.page.exercise else ()
        scope = page.page.opening_scope() if parts else {}
        self._polls = [Poll(page, index, scope) for index in range(len(parts))]

    def lines(self, survey: Survey, width: int) -> list[Line]:
        width, place = min(width, MAX_WIDTH), self._page.place
        lines: list[Line] = [[]]
        for poll in self._polls:
            answers = poll.first_answers(survey.records)
            lines += typeset(poll.question, width, "bold")
            remark = " Each student has numbers of their own." if poll.varies else ""
            lines += _paragraph(f"First answers: {len(answers)}.{remark}", "muted", width)
            for bar in poll.bars(answers.values(), revealed=True, public=False):
                lines += _bar_lines(bar, len(answers), width)
            lines.append([])
        if self._polls:
            counts = f"{survey.tried[place]} tried, {survey.solved[place]} solved by now."
            lines += _paragraph(counts, "", width)
        here = [record for record in survey.present if record.open_page == place]
        reasons = [(name_of(record), survey.stuck_reason(record)) for record in here]
        if stuck := [f"{name} ({reason})" for name, reason in reasons if reason]:
            lines += _paragraph(f"Stuck: {', '.join(stuck)}", "bad", width)
        names = ", ".join(name for name, _ in reasons) or "nobody"
        return lines + _paragraph(f"Here now: {names}", "muted", width)


def _bar_lines(bar: Bar, total: int, width: int) -> list[Line]:
    """An answer, beside a bar for its share."""
    start = [*bar.spans(total, BAR_WIDTH), Span(" ✓ " if bar.is_right else "   ", "good")]
    lines = wrap(printable_line([*start, Span(bar.label)]), width, hanging=width_of(start))
    return lines[:MAX_ANSWER_ROWS]


def _paragraph(text: str, style: str, width: int) -> list[Line]:
    return wrap(printable_line([Span(text, style)]), width)
