"""The whole book as HTML. The templates escape every text that they are given."""

from collections.abc import Callable, Sequence
from itertools import count, groupby

from jinja2 import Environment, PackageLoader, StrictUndefined

from lab.book.chapters import write_chapter
from lab.book.filters import FILTERS
from lab.book.glossary import glossary_groups
from lab.book.references import References, lists_references
from lab.charts.drawing.palette import COLOURS
from lab.charts.export.axes import paper_colour
from lab.course.commands import is_built_in
from lab.course.lessons.lesson import Lesson
from lab.text.spans import printable
from lab.version import __version__


def book_html(
    lessons: Sequence[Lesson],
    course: Sequence[Lesson],
    *,
    with_key: bool,
    watch: Callable[[int], object],
) -> str:
    """The book of `lessons`, which may build on others of the `course`.

    `watch` is told how many pages are done, after each.
    """
    pages_done = count(1)
    chapters = [
        write_chapter(number, lesson, with_key=with_key, on_page=lambda: watch(next(pages_done)))
        for number, lesson in enumerate(lessons, 1)
    ]
    sections = [section for chapter in chapters for section in chapter.sections]
    environment = _environment()
    environment.globals.update(
        chapters=chapters,
        parts=[(part, list(group)) for part, group in groupby(chapters, lambda c: c.lesson.part)],
        lesson_titles={lesson.name: lesson.title for lesson in (*course, *lessons)},
        chapter_numbers={chapter.lesson.name: chapter.number for chapter in chapters},
        has_own_lessons=not all(map(is_built_in, lessons)),
        has_key=any(section.key for section in sections),
        has_results=any(number for section in sections for number, _ in section.notes),
        glossary=glossary_groups(chapters),
        references=References(chapters),
        colours={name: paper_colour(name) for name in COLOURS},
        version=__version__,
    )
    html = environment.get_template("book.html").render()
    return "\n".join(map(printable, html.split("\n")))


def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("lab.book"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(FILTERS)
    environment.tests["reference_list"] = lists_references
    return environment
