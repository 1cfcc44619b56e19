"""The help for the class view, a poll and a presentation."""

from collections.abc import Sequence

from textual.screen import Screen

from lab.tui.classroom.poll_screen import PollScreen
from lab.tui.classroom.presenter_screen import PresenterScreen
from lab.tui.classroom.survey import STUCK_MINUTES, STUCK_MISSES
from lab.tui.screens.help import HelpScreen, help_table, learner_help

CLASS_KEYS = {
    "Tab": "the room by student, or by page",
    "↑ ↓  Enter": "choose a row; see a student's answers, or how a page's were spread",
    "s  S": "sort by the next column, reverse; or click a column's title",
    "/  Esc": "search the rows, show them all again",
    "p": "present a page, for students to follow",
    "v": "project a page's poll, without names",
    "i  w": "invite everyone to a page, withdraw the invitation",
    "m": "send a line to everyone",
    "r": "give a student a new seat code",
    "c": "among a student's answers: their earlier code too",
    "t  u": "light or dark, plain ASCII or Unicode",
    "?  q": "this help, quit; the workshop goes on",
    "stuck": f"connected, not following, and at an unsolved exercise after {STUCK_MISSES} wrong"
    f" answers or {STUCK_MINUTES} minutes",
    "*": "self-reported: it comes from a file that the student handed in",
}
POLL_KEYS = {
    "r": "reveal the right answer, or hide it again",
    "n  N": "next part, previous part",
    "i": "invite everyone to this page, unless you are presenting it",
    "↑ ↓": "scroll, if it does not all fit",
    "t  u": "light or dark, plain ASCII or Unicode",
    "Esc": "go back; it asks before it shows any name",
}
PRESENTER_KEYS = {
    "v": "project this page's poll",
    "/": "present another page of the course",
    "Esc": "end the presentation; it asks before it shows any name",
}


def lecturer_help(screen_stack: Sequence[Screen[object]]) -> HelpScreen:
    """The help for the topmost poll or presentation, or else for the class view."""
    for screen in reversed(screen_stack):
        if isinstance(screen, PresenterScreen):
            return learner_help(PRESENTER_KEYS, screen.lesson, {"Presenting": PRESENTER_KEYS})
        if isinstance(screen, PollScreen):
            return _help_on(POLL_KEYS)
    return _help_on(CLASS_KEYS)


def _help_on(keys: dict[str, str]) -> HelpScreen:
    return HelpScreen(lambda width: [[], *help_table(keys, width)])
