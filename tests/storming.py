"""Seeded storms of keys, mouse, pastes and resizes, and what must hold of every frame."""

import asyncio

from driving import mouse_drag, post_keys
from rich.cells import cell_len
from textual import events
from textual.widgets import Input, TextArea

from lab.text.spans import plain_text
from lab.tui.widgets.bars import MIN_COLUMNS, MIN_ROWS
from lab.tui.widgets.menu import Menu
from lab.tui.widgets.view import View

SIZES = [(1, 1), (20, 5), (79, 23), (81, 25), (200, 20), (40, 100), (320, 120), (80, 24)]
NAMED_KEYS = "space enter escape tab up down left right home end pageup pagedown backspace"
RARE_KEYS = "delete shift+tab shift+left shift+up ctrl+u ctrl+a ctrl+s ctrl+o ctrl+z ctrl+y"
KEYS = [
    *NAMED_KEYS.split() * 3,
    *RARE_KEYS.split(),
    *"bpnNahzcrsStu?mxoyewlidDvkfURgg@q",
    *"0123456789.-/([λ",
]
PASTES = [
    "",
    "1/L",
    "1e999",
    "2μ/(L + μ)",
    "[b]x[/i] [@click=app.quit]",
    "one\r\n\ttwo\n",
    "\x1b[2J\x07\x00\x9b\u202e",
    "漢字 e\u0301 🙂",
    "9" * 3000,
]
_TYPED = set("".join([*KEYS, *PASTES]))


async def next_frame(person):
    """Wait for the events sent so far to be drawn, but not for a run to finish."""
    for _ in range(3):  # The event, the redraw that it asks for, and the layout that this needs.
        await person.pilot.pause(0)


async def resize(person, size):
    person.app._driver._size = size = type(person.app.size)(*size)
    person.app.post_message(events.Resize(size, size))
    await person.wait_until(lambda: not person.app.is_running or person.app.screen.size == size)
    await next_frame(person)


async def storm(person, chance, gusts, meanwhile=lambda chance: None):
    """Send bursts of input, and check the frame after each. An exception in the app also fails.

    `meanwhile` is called in each burst, to change what the user has no say in.
    """
    app = person.app
    app.action_quit = lambda: None
    for _ in range(gusts):
        for _ in range(chance.randint(1, 4)):
            _post_input(app, chance)
            meanwhile(chance)
            if chance.random() < 0.3:
                await asyncio.sleep(0)
        if chance.random() < 0.25:
            any_size = (chance.randint(60, 160), chance.randint(20, 50))
            await resize(person, chance.choice([*SIZES, *[any_size, (80, 24)] * 3]))
        await next_frame(person)
        assert app.is_running
        check_cells(person, typed=_TYPED)


def _post_input(app, chance):
    width, height = app.size
    cells = [(chance.randrange(width), chance.randrange(height)) for _ in range(3)]
    match chance.choices(["keys", "paste", "click", "hint", "drag", "wheel"], [12, 2, 2, 1, 2, 1]):
        case ["keys"]:
            post_keys(app, chance.choices(KEYS, k=chance.randint(1, 5)))
            sent = []
        case ["paste"]:
            sent = [events.Paste(chance.choice(PASTES))]
        case ["click"]:
            sent = mouse_drag(cells[0])
        case ["hint"]:
            sent = mouse_drag((cells[0][0], height - 1))
        case ["drag"]:  # Some lose their release, and the next keys cut in.
            sent = mouse_drag(*cells)[: chance.choice([3, 4, 4])]
        case _:
            kind = chance.choice([events.MouseScrollUp, events.MouseScrollDown])
            sent = [kind(None, *cells[0], 0, 0, button=0, shift=False, meta=False, ctrl=False)]
    for event in sent:
        app.post_message(event)


def segments(person):
    return [each for strip in person.app.screen._compositor.render_strips() for each in strip]


def check_cells(person, typed=frozenset()):
    """No control code is sent, nor a colour or a symbol that the user has turned off.

    A field shows what was `typed` into it as it is.
    """
    app, shown = person.app, segments(person)
    characters = set("".join(segment.text for segment in shown))
    codes = {each for each in characters if not each.isprintable() and each != "\xa0"}
    assert not codes, f"{codes} in\n{person.screen}"
    if app.ascii_only:
        has_field = bool(app.screen.query("Input, TextArea"))
        symbols = {each for each in characters if not each.isascii()}
        assert symbols <= (typed if has_field else set()), f"{symbols} in\n{person.screen}"
    if app.no_color:
        styles = {segment.style for segment in shown if segment.style}
        colours = {colour for style in styles for colour in (style.color, style.bgcolor) if colour}
        assert all(colour.is_default for colour in colours), f"{colours} in\n{person.screen}"


def check_layout(person):
    """A small window asks for more room. In any other no line is cut, and the place is marked."""
    columns, rows = person.app.size
    text, screen = person.screen, person.app.screen
    assert [cell_len(line) for line in person.lines] == [columns] * rows
    if columns < MIN_COLUMNS or rows < MIN_ROWS:
        assert "Please enlarge"[:columns] in text, text
        return
    assert "Please enlarge" not in text
    for view in screen.query(View):
        if not view.region:
            continue
        assert screen.region.contains_region(view.region), f"{view} juts out of\n{text}"
        for line in plain_text(view.lines).splitlines():
            assert cell_len(line) <= view.size.width, f"{line!r} is cut in\n{text}"
        if isinstance(view, Menu) and view.item_count:
            pointers = [line for line in view.lines if plain_text([line])[:2] in (" ▸", " >")]
            assert len(pointers) == 1, f"no pointer in\n{text}"
    if person.app.no_color and isinstance(field := screen.focused, Input | TextArea):
        marked = [each for each in segments(person) if each.style and each.style.reverse]
        assert marked, f"no cursor in\n{text}"
        underlined = (each.text for each in segments(person) if each.style and each.style.underline)
        assert field.selected_text in "".join(underlined), f"the selection does not show in\n{text}"
