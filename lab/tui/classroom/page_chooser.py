"""The list of the course's pages, for inviting, presenting and polling."""

from collections.abc import Callable, Iterable

from lab.course.progress.events import Place
from lab.tui.classroom.course_page import CoursePage
from lab.tui.screens.dialogs import Choice
from lab.tui.screens.filtered_choices import FilteredChoiceScreen


def page_chooser(
    title: str,
    pages: Iterable[CoursePage],
    start: Place | None,
    on_choice: Callable[[CoursePage], object],
) -> FilteredChoiceScreen:
    """The pages to choose from, with the pointer at `start` if that is among them."""
    listed = list(pages)
    places = [page.place for page in listed]
    return FilteredChoiceScreen(
        title,
        [Choice(page.label_and_title) for page in listed],
        lambda index: on_choice(listed[index]),
        places.index(start) if start in places else 0,
    )
