"""Redraws the manual's pictures from the real screens: python docs/pictures/make.py

It needs the `test` extra, whose matplotlib brings Pillow and the fonts.
"""

import sys
import tempfile
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import matplotlib
from matplotlib.ft2font import FT2Font
from PIL import Image, ImageDraw, ImageFont

HERE = Path(__file__).resolve().parent
sys.path.append(str(HERE.parents[1] / "tests"))

from driving import Terminal  # noqa: E402

HOME, RIGHT, LEFT = "\x1b[H", "\x1b[C", "\x1b[D"
SETUP = "--method chebyshev --method polyak --steps 4"
STILLS = {  # The terminal's size, the command's arguments, and keys to press.
    "derivation": ((120, 36), "lesson chebyshev --page 3", "dddd"),
    "small": ((80, 24), "lesson stability --page 2", "n"),
    "sandbox": ((124, 36), f"sandbox {SETUP} --chart convergence --chart polynomial", ""),
}
FILM_SIZE, FILM_ARGUMENTS = (120, 34), "lesson polynomial-view --page 14"
FILM_SCENES = [  # A key, how often it is pressed, and the milliseconds that each frame lasts.
    (" ", 4, 400),
    (RIGHT, 6, 350),
    (LEFT, 17, 200),
    (RIGHT, 11, 200),
    (" ", 18, 150),
    (HOME, 1, 0),
    (" ", 8, 450),
]
PAUSE_AFTER_SCENE = 700  # Milliseconds.

CELL_WIDTH, CELL_HEIGHT, FONT_SIZE = 12, 24, 20
FONTS = Path(matplotlib.get_data_path(), "fonts", "ttf")
BRAILLE_DOTS = [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3)]
BLOCKS = {"▀": (0, 0.5), "▄": (0.5, 1), "█": (0, 1)}


@contextmanager
def open_lab(size, arguments):
    """The real program in a terminal emulator, with no progress, showing its first chart."""
    with (
        tempfile.TemporaryDirectory() as home,
        Terminal(*arguments.split(), size=size, LAB_HOME=home, COLORTERM="truecolor") as terminal,
    ):
        terminal.wait_for("t = ")
        wait_for_quiet(terminal, seconds=2)
        yield terminal


def wait_for_quiet(terminal, seconds):
    while terminal.read(seconds):
        pass


def press(terminal, key):
    """Press a key that changes the screen, and wait for the finished frame."""
    before = terminal.text
    terminal.send(key)
    terminal.wait_until(lambda: terminal.text != before)
    wait_for_quiet(terminal, seconds=0.5)


@cache
def font_for(character, bold):
    """A font that has this character, so that no picture shows an empty box."""
    weight = "-Bold" if bold else ""
    for name in (f"DejaVuSansMono{weight}", "DejaVuSansMono", "DejaVuSans"):
        path = FONTS / f"{name}.ttf"
        if FT2Font(str(path)).get_char_index(ord(character)):
            return ImageFont.truetype(path, FONT_SIZE)
    raise SystemExit(f"none of matplotlib's fonts has {character!r}")


def colours_of(cell):
    """A cell's ink and paper."""
    ink, paper = (f"#{code}" if code != "default" else "black" for code in (cell.fg, cell.bg))
    return (paper, ink) if cell.reverse else (ink, paper)


def draw(screen):
    """A picture of an emulated screen, cell by cell."""
    image = Image.new("RGB", (screen.columns * CELL_WIDTH, screen.lines * CELL_HEIGHT))
    pen = ImageDraw.Draw(image)
    cells = [
        (column * CELL_WIDTH, row * CELL_HEIGHT, screen.buffer[row][column])
        for row in range(screen.lines)
        for column in range(screen.columns)
    ]
    for x, y, cell in cells:  # All paper comes first, since a glyph may overhang its cell.
        pen.rectangle((x, y, x + CELL_WIDTH, y + CELL_HEIGHT), colours_of(cell)[1])
    for x, y, cell in cells:
        ink, _ = colours_of(cell)
        if "⠀" <= cell.data <= "⣿":  # The monospaced font has no Braille.
            for bit, (across, down) in enumerate(BRAILLE_DOTS):
                if ord(cell.data) >> bit & 1:
                    pen.circle((x + 3 + 6 * across, y + 3 + 6 * down), 2, ink)
        elif cell.data in BLOCKS:
            top, bottom = (y + CELL_HEIGHT * share for share in BLOCKS[cell.data])
            pen.rectangle((x, top, x + CELL_WIDTH, bottom), ink)
        elif cell.data.strip():
            pen.text((x, y), cell.data, ink, font_for(cell.data[0], cell.bold))
    return image


def save_still(name, size, arguments, keys):
    with open_lab(size, arguments) as terminal:
        for key in keys:
            press(terminal, key)
        picture = draw(terminal.display).quantize(128, dither=Image.Dither.NONE)
    picture.save(HERE / f"{name}.png", optimize=True)


def save_film(name):
    with open_lab(FILM_SIZE, FILM_ARGUMENTS) as terminal:
        frames, durations = [], []
        for key, presses, duration in FILM_SCENES:
            for _ in range(presses):
                press(terminal, key)
                frames.append(draw(terminal.display))
                durations.append(duration)
            durations[-1] += PAUSE_AFTER_SCENE
    # With one palette for all frames, the GIF stores only the pixels that change.
    palette = frames[-1].quantize(128, dither=Image.Dither.NONE)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    first.save(HERE / f"{name}.gif", save_all=True, append_images=rest, duration=durations, loop=0)


if __name__ == "__main__":
    save_film("lesson")
    for name, recipe in STILLS.items():
        save_still(name, *recipe)
