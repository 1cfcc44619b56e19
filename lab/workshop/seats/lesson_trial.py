"""A process that opens a lesson's changed pages before any student does.

Its arguments are the lesson's path and the pages' ids, and its standard input is the file's
content. It prints the first mistake, and nothing if there is none.
"""

import os
import sys
from pathlib import Path

from lab.course.lessons.check import check_page_opens
from lab.course.lessons.lesson_parser import read_lesson


def main() -> None:
    path, *page_ids = sys.argv[1:]
    os.nice(15)
    lesson = read_lesson(Path(path), sys.stdin.buffer.read())
    for page in lesson.pages:
        if page.id in page_ids and (mistakes := check_page_opens(lesson, page)):
            print(mistakes[0])
            return


if __name__ == "__main__":
    main()
