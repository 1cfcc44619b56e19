"""The inside of a plot: a grid of characters, painted layer by layer."""

from itertools import pairwise
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lab.charts.drawing.axis import Axis
from lab.charts.drawing.heatmap import SHADES, contour_dots, sample_bands
from lab.charts.drawing.palette import DIMMED
from lab.charts.drawing.plot import NOT_YET, Contours, Curve, Dots, Heat, Layer, Revealed, Rule
from lab.charts.drawing.raster import BRAILLE, Cells, rasterise
from lab.text.ascii import for_terminal, is_ascii_only, to_ascii
from lab.text.spans import Line, Span


def _stroke(dots: int) -> str:
    """The ASCII character for a cell's braille dots, by how high they sit."""
    top_row, bottom_rows, middle_rows = 0x09, 0xE4, 0x36
    for rows, character in ((top_row, "'"), (bottom_rows, "."), (middle_rows, "-")):
        if not dots & ~rows:
            return character
    return ":"


_BRAILLE = np.array([chr(BRAILLE + dots) for dots in range(256)])
_STROKES = np.array([_stroke(dots) for dots in range(256)])

_MARKERS_ON_A_CURVE = 3
_SINGLE_DOTS = _BRAILLE[[dots & -dots for dots in range(256)]]  # Only the lowest bit of each.


class Canvas:
    """A character, a style and a background for each cell. Styles are held as numbers."""

    def __init__(self, x: Axis, y: Axis, width: int, height: int) -> None:
        self.x, self.y = x, y
        self.width, self.height = width, height
        self.characters = np.full((height, width), " ")
        self.styles = np.zeros((height, width), dtype=np.int16)
        self._backgrounds = np.zeros((height, width), dtype=np.int16)
        self._dots_of_runs = np.zeros((height, width), dtype=np.uint8)
        self._style_numbers: dict[str, int] = {"": 0}

    def draw(self, layers: list[Layer]) -> None:
        """Paint heat maps, then rules, then the other layers in order, then the rules' labels."""
        rules = [layer for layer in layers if isinstance(layer, Rule)]
        for layer in layers:
            if isinstance(layer, Heat):
                self._draw_heat(layer)
        for rule in rules:
            self._draw_rule(rule)
        for layer in layers:
            match layer:
                case Curve():
                    self._draw_curve(layer)
                case Revealed():
                    self._draw_curve(layer.curve, layer.until)
                case Dots():
                    self._draw_dots(layer)
                case Contours():
                    self._draw_contours(layer)
        self._draw_markers(layers)
        for rule in rules:
            if rule.label:
                self._draw_label(rule)

    def columns(self, x: ArrayLike) -> np.ndarray:
        """The column of each x. It may lie outside the canvas, as that of NaN does."""
        return _pixels(self.x.place(x), 2 * self.width) // 2

    def rows(self, y: ArrayLike) -> np.ndarray:
        """The row of each y, counted from the top."""
        return self.height - 1 - _pixels(self.y.place(y), 4 * self.height) // 4

    def _draw_heat(self, heat: Heat) -> None:
        """Paint two pixels a cell; where they agree, a shade that shows only without colour."""
        if is_ascii_only():
            bands = self._bands(heat, 1, 1)
            self._paint(np.s_[:], np.array(list(to_ascii(SHADES)))[bands], "muted")
            self._backgrounds = self._heat_styles("on ")[bands]
            self._clear(bands == NOT_YET)
            return
        if heat.whole_cells:
            top = bottom = self._bands(heat, 1, 1)
        else:
            bands = self._bands(heat, 1, 2)
            top, bottom = bands[::2], bands[1::2]
        halves = np.where(top < bottom, "▀", "▄")
        self.characters[:] = np.where(top == bottom, np.array(list(SHADES))[top], halves)
        self.styles[:] = self._heat_styles("")[np.minimum(top, bottom)]
        self._backgrounds = self._heat_styles("on ")[np.maximum(top, bottom)]
        self._clear(np.minimum(top, bottom) == NOT_YET)

    def _clear(self, cells: NDArray[np.bool_]) -> None:
        self._paint(cells, " ", "")
        self._backgrounds[cells] = 0

    def _draw_contours(self, contours: Contours) -> None:
        dots = contour_dots(self._bands(contours, 2, 4))
        characters = _STROKES if is_ascii_only() else _BRAILLE
        self._paint(dots > 0, characters[dots[dots > 0]], contours.style)

    def _draw_curve(self, curve: Curve, until: float | None = None) -> None:
        dots = _curve_dots(curve, self.x, self.y, self.width, self.height)
        shown = dots > 0
        if curve.dashed:
            shown[:, 1::2] = False
        if until is not None:
            shown[:, max(self.columns(until)[0] + 1, 0) :] = False
        colour, marker = curve.pen
        if curve.pen.is_dimmed:
            self._draw_thinly(shown, dots)
        elif not is_ascii_only():
            if marker and not curve.dashed:  # Runs share a cell; guides are simply covered.
                dots = dots | self._dots_of_runs
                self._dots_of_runs[shown] = dots[shown]
            self._paint(shown, _BRAILLE[dots[shown]], colour)
        elif marker and not curve.dashed:
            self._paint(shown, to_ascii(marker), colour)
        else:
            self._paint(shown, _STROKES[dots[shown]], colour)

    def _draw_markers(self, layers: list[Layer]) -> None:
        """Put each marked curve's marker on a few cells that no other curve passes through."""
        lines = [layer for layer in layers if isinstance(layer, Curve | Revealed)]
        curves = [line.curve if isinstance(line, Revealed) else line for line in lines]
        if not any(curve.marked for curve in curves):
            return
        cells = [_curve_dots(c, self.x, self.y, self.width, self.height) > 0 for c in curves]
        is_uncrowded = np.sum(cells, axis=0) == 1
        for line, curve, own in zip(lines, curves, cells, strict=True):
            if not curve.marked:
                continue
            # They are chosen on the whole curve, so that they stay put as it is uncovered.
            columns, rows = np.nonzero((own & is_uncrowded).T)
            count = min(len(columns), _MARKERS_ON_A_CURVE)
            chosen = ((np.arange(count) + 0.5) * len(columns) / max(count, 1)).astype(int)
            if isinstance(line, Revealed):
                chosen = chosen[columns[chosen] < self.columns(line.until)[0]]
            marker = for_terminal(curve.marker)
            self._paint((rows[chosen], columns[chosen]), marker, curve.pen.colour)

    def _draw_thinly(self, shown: NDArray[np.bool_], dots: Cells) -> None:
        """Paint a dimmed curve with less ink, so that it recedes without colour too."""
        if is_ascii_only():
            shown[:, 1::2] = False
            self._paint(shown, ".", DIMMED)
        else:
            self._paint(shown, _SINGLE_DOTS[dots[shown]], DIMMED)

    def _draw_dots(self, dots: Dots) -> None:
        columns, rows = self.columns(dots.x), self.rows(dots.y)
        in_width = (columns >= 0) & (columns < self.width)
        above, below = rows < 0, rows >= self.height
        if dots.pinned and (above | below).any():
            has_place = in_width & ~np.isnan(self.y.place(dots.y))
            self._paint((0, columns[has_place & above]), for_terminal("↑"), dots.pen.colour)
            self._paint((-1, columns[has_place & below]), for_terminal("↓"), dots.pen.colour)
        inside = in_width & ~(above | below)
        self._paint((rows[inside], columns[inside]), for_terminal(dots.pen.marker), dots.pen.colour)

    def _draw_rule(self, rule: Rule) -> None:
        if rule.x is not None:
            column = self.columns(rule.x)[0]
            if 0 <= column < self.width:
                self._paint(np.s_[:, column], ":" if is_ascii_only() else "┊", rule.style)
        if rule.y is not None:
            row = self.rows(rule.y)[0]
            if 0 <= row < self.height:
                self._paint(np.s_[row], for_terminal("┄"), rule.style)

    def _draw_label(self, rule: Rule) -> None:
        """Name a rule, where that hides no data."""
        text = for_terminal(rule.label)
        if rule.y is not None:
            row = self.rows(rule.y)[0]
            places = [(row, left) for left in range(self.width - len(text), -1, -1)]
        else:
            column = self.columns(rule.x or 0.0)[0]
            sides = (column + 1, column - len(text)) if 0 <= column < self.width else ()
            places = [(row, left) for row in range(self.height) for left in sides]
        for row, left in places:
            if 0 <= row < self.height and 0 <= left <= self.width - len(text):
                cells = np.s_[row, left : left + len(text)]
                if np.isin(self.styles[cells], [0, self._style_numbers.get(rule.style, 0)]).all():
                    self._paint(cells, list(text), "muted")
                    return

    def lines(self) -> list[Line]:
        """The painted rows."""
        names = list(self._style_numbers)
        # One number for each pair of a style and a background.
        pairs = self.styles + len(names) * self._backgrounds.astype(int)
        starts_span = np.ones_like(pairs, dtype=bool)
        starts_span[:, 1:] = pairs[:, 1:] != pairs[:, :-1]
        starts = np.flatnonzero(starts_span).tolist()  # Counted along all rows in turn.
        span_pairs = pairs[starts_span].tolist()
        words = {
            pair: f"{names[pair % len(names)]} {names[pair // len(names)]}".strip()
            for pair in set(span_pairs)
        }
        text = self.characters.tobytes().decode("utf-32-le")
        lines: list[Line] = [[] for _ in range(self.height)]
        for (start, end), pair in zip(pairwise([*starts, pairs.size]), span_pairs, strict=True):
            lines[start // self.width].append(Span(text[start:end], words[pair]))
        return lines

    def _bands(self, layer: Heat | Contours, across: int, down: int) -> NDArray[np.intp]:
        """Each pixel's band, at so many pixels a cell. It is kept while the layer lives."""
        frame = (self.x, self.y, across * self.width, down * self.height)
        if layer not in _sampled or _sampled[layer][0] != frame:
            _sampled[layer] = (frame, sample_bands(layer.bands, *frame))
        return _sampled[layer][1]

    def _heat_styles(self, prefix: str) -> NDArray[np.int16]:
        """The style number of each band."""
        names = (f"{prefix}heat{band}" for band in range(len(SHADES)))
        return np.array(
            [self._style_numbers.setdefault(name, len(self._style_numbers)) for name in names],
            np.int16,
        )

    def _paint(self, cells: Any, characters: ArrayLike, style: str) -> None:
        self.characters[cells] = characters
        self.styles[cells] = self._style_numbers.setdefault(style, len(self._style_numbers))


def _pixels(places: NDArray[np.float64], count: int) -> NDArray[np.intp]:
    """The nearest of `count` pixels to each place from 0 to 1. NaN is outside them."""
    pixels = np.rint(np.where(np.isnan(places), -1, places) * (count - 1))
    return np.asarray(pixels, dtype=np.intp)


_rasterised: WeakKeyDictionary[Curve, tuple[object, Cells]] = WeakKeyDictionary()
_sampled: WeakKeyDictionary[Heat | Contours, tuple[object, NDArray[np.intp]]] = WeakKeyDictionary()


def _curve_dots(curve: Curve, x: Axis, y: Axis, width: int, height: int) -> Cells:
    """Each cell's braille dots for a curve. They are kept while the curve lives."""
    frame = (x, y, width, height)
    if curve not in _rasterised or _rasterised[curve][0] != frame:
        _rasterised[curve] = (frame, rasterise(x.place(curve.x), y.place(curve.y), width, height))
    return _rasterised[curve][1]
