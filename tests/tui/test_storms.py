"""Every screen at odd sizes, in ASCII, without colour, and in a storm.

STORMS=20 gives each screen 20 more storms, each of its own seed and in a new app.
"""

import importlib
import os
import pkgutil
import random
import re
from pathlib import Path

import pytest
from driving import in_event_loop
from every_screen import WAYS, on_page, whole_course
from storming import SIZES, check_cells, check_layout, next_frame, resize, storm
from textual import events
from textual.screen import Screen

import lab.tui
from lab.course.lessons.exercises.parts import Part
from lab.course.progress.database import progress_path
from lab.course.progress.self_study import open_progress

MORE_STORMS = int(os.environ.get("STORMS", "0"))
PRIVATE_WORDS = ("Zoe", "Byron", "river-stone")


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def descendants(base):
    found = {each for child in base.__subclasses__() for each in (child, *descendants(child))}
    return {each for each in found if each.__module__.startswith("lab.")}


def test_there_is_a_way_to_every_screen_and_every_kind_of_part():
    modules = pkgutil.walk_packages(lab.tui.__path__, "lab.tui.")
    files = [Path(importlib.import_module(module.name).__file__) for module in modules]
    source = "".join(file.read_text("utf-8") for file in files)

    def is_only_a_base(screen):
        return screen.__subclasses__() and not re.search(
            rf"(?<!class )\b{screen.__name__}\(", source
        )

    screens = [screen.__name__ for screen in descendants(Screen) if not is_only_a_base(screen)]
    assert sorted(screens) == sorted({way.screen for way in WAYS.values()})
    assert {part.kind for part in descendants(Part) if "kind" in vars(part)} <= WAYS.keys()


async def weather(person, meanwhile, seed, gusts):
    """A storm, in which the room never sees a name, and after which all is saved."""
    app, chance = person.app, random.Random(seed)
    for _ in range(gusts):
        await storm(person, chance, 1, meanwhile)
        if getattr(app, "is_projected", False):
            assert not any(word in person.screen for word in PRIVATE_WORDS), person.screen
    if progress_path().exists():
        await person.wait_until(lambda: not app.progress.saver.unsaved)
        assert open_progress(progress_path()).solved == app.progress.solved


@pytest.mark.end_to_end
@pytest.mark.parametrize("name", WAYS)
@in_event_loop
async def test_a_screen_at_each_size_in_ascii_without_colour_and_in_a_storm(name, monkeypatch):
    monkeypatch.setenv("NO_COLOR", "1")
    async with WAYS[name].followed(monkeypatch) as (person, meanwhile):
        check_cells(person)
        check_layout(person)
        person.app.action_switch_ascii()
        await next_frame(person)
        for size in SIZES:
            await resize(person, size)
            check_cells(person)
            check_layout(person)
        await weather(person, meanwhile, name, gusts=4)


@pytest.mark.parametrize(
    "name", ["course", "derivation", "review", "sandbox", "following", "class", "presenting"]
)
@in_event_loop
async def test_a_storm_in_each_part_of_the_app(name, monkeypatch):
    async with WAYS[name].followed(monkeypatch) as (person, meanwhile):
        await weather(person, meanwhile, f"{name} in colour", gusts=15)


@pytest.mark.parametrize("name", ["knob's value", "search", "class searched", "code"])
@in_event_loop
async def test_no_paste_sends_a_control_code_to_the_terminal(name, monkeypatch):
    async with WAYS[name].followed(monkeypatch) as (person, _):
        person.app.post_message(events.Paste("\nab\x1b[2J\x9b\u202ecd\n"))
        await person.sees("cd")
        check_cells(person)


@pytest.mark.whole_course
@pytest.mark.parametrize("name", [lesson.name for lesson in whole_course()])
@in_event_loop
async def test_a_storm_in_each_lesson(name, monkeypatch):
    page_id = next(lesson for lesson in whole_course() if lesson.name == name).page_ids[3]
    async with on_page(name, page_id)(monkeypatch) as (person, meanwhile):
        await weather(person, meanwhile, name, gusts=10)


if MORE_STORMS:

    @pytest.mark.end_to_end
    @pytest.mark.parametrize("name", WAYS)
    @pytest.mark.parametrize("seed", range(MORE_STORMS))
    @in_event_loop
    async def test_more_storms(name, seed, monkeypatch):
        if seed % 3 == 1:
            monkeypatch.setenv("NO_COLOR", "1")
        async with WAYS[name].followed(monkeypatch) as (person, meanwhile):
            if seed % 2:
                person.app.action_switch_ascii()
            await weather(person, meanwhile, f"{name} {seed}", gusts=12)
