"""Seeded storms on the lecturer's screens, and on a follower's while the pictures keep coming."""

import random

import pytest
from driving import in_event_loop
from lecturing import SAMPLE, lecturer, sample_class, student

from lab.course.invitation import Invitation, Picture

ROUNDS = 3
NAMED = "space enter escape tab up down left right home end pageup pagedown backspace"
KEYS = [*NAMED.split() * 2, *"bpnNahzcrsStu?mlidDvfwgg@12/λ"]
OPENINGS = {
    "learners": [],
    "pages": ["tab"],
    "search": ["/"],
    "answers": ["end", "enter"],
    "poll": ["v", "enter"],
    "presenter": ["p", "enter"],
}


async def gust(person, chance):
    await person.press(*chance.choices(KEYS, k=chance.randint(1, 8)))
    width, height = person.app.size
    if chance.random() < 0.3:  # Not the footer, which holds "quit".
        await person.pilot.click(offset=(chance.randrange(width), chance.randrange(height - 1)))
    if chance.random() < 0.2:
        await person.pilot.resize_terminal(chance.randint(20, 160), chance.randint(6, 50))


@pytest.mark.parametrize("screen", OPENINGS)
@in_event_loop
async def test_a_storm_on_each_of_the_lecturers_screens(screen):
    chance = random.Random(screen)
    async with lecturer(sample_class(), [SAMPLE]) as teacher:
        await teacher.press(*OPENINGS[screen])
        for _ in range(ROUNDS):
            await gust(teacher, chance)
            if teacher.app.is_projected:
                assert not any(word in teacher.screen for word in ("Zoe", "Byron", "river-stone"))
        assert teacher.app.is_running


@in_event_loop
async def test_a_storm_on_a_follower():
    chance = random.Random("follower")
    async with student([SAMPLE]) as ada:
        for _ in range(2 * ROUNDS):
            picture = Picture(
                settings={"gamma": chance.choice([0.02, 0.2, "x"])},
                selected_knob=chance.randint(-1, 2),
                step=chance.randint(-5, 50),
                charts=tuple(chance.sample(["convergence", "polynomial", "loss", "?"], k=2)),
                is_zoomed=chance.random() < 0.3,
                front_run=chance.choice([None, "gd"]),
                lines_shown=chance.randint(0, 5),
                is_deriving=chance.random() < 0.5,
            )
            await ada.press("escape", "g")
            await ada.tell(Invitation(1, ("sample", chance.choice(SAMPLE.page_ids)), picture))
            await gust(ada, chance)
        assert ada.app.is_running
