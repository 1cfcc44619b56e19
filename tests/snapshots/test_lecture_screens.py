"""The screens of a lecture: the class view's tables, a poll, and presenting and following."""

import pytest
from driving import ROOT, in_event_loop
from internals import course_of
from lecturing import lecturer, sample_class, student

# A visit names each screen, with the keys that lead to it from the one before.
SMALL = {
    "class-with-roster": [],
    "class-searched": ["s", "s", "/", "o"],
    "answers-and-code": ["ctrl+u", *"zoe", "enter", "enter"],
    "poll": ["escape", "escape", "v", "enter"],
    "poll-own-numbers": ["n"],
    "poll-own-numbers-revealed": ["r"],
    "leaving": ["escape"],
    "help": ["2", "?"],
}
LARGE = {"poll-120x36": ["v", *"balance", "enter"], "poll-revealed-120x36": ["r"]}
IN_ASCII = {"class-ascii": ["u"], "poll-ascii": ["v", *"far", "enter", "r"]}


@pytest.fixture
def course(tmp_path):
    """The sample, without the round numbers that put points on the border between two pixels."""
    text = (ROOT / "tests" / "course" / "format-2" / "sample.md").read_text("utf-8")
    text = text.replace("eigenvalues = [1, 10]", "eigenvalues = [1.1, 10.3]")
    (tmp_path / "sample.md").write_text(text, "utf-8")
    return course_of(tmp_path / "sample.md")


@pytest.mark.parametrize(
    ("size", "visit"),
    [((80, 24), SMALL), ((120, 36), LARGE), ((80, 24), IN_ASCII)],
    ids=["small", "large", "ascii"],
)
@in_event_loop
async def test_lecturer(course, snapshot, size, visit):
    async with lecturer(sample_class(), course, size) as teacher:
        for name, keys in visit.items():
            await teacher.press(*keys)
            assert teacher.screen == snapshot(name=name)


@in_event_loop
async def test_presenting(course, snapshot):
    room = sample_class()
    room.followers = {"s2", "ben"}
    async with lecturer(room, course) as teacher:
        await teacher.press("p", *"balance", "enter")
        await teacher.press("right", "space")
        await teacher.wait_until(
            lambda: room.invitations and room.invitations[-1].picture.step == 6
        )
        invitation = room.invitations[-1]
        assert teacher.screen == snapshot(name="presenter")
    async with student(course) as ada:
        await ada.tell(invitation)
        await ada.press("g")
        assert ada.screen == snapshot(name="follower")
