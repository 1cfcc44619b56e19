"""The one adapter around plotext, which turns a line into braille dots.

plotext aborts the whole process on NaN, on infinity and on a line that runs far outside its
limits. So it is only ever sent whole pixel coordinates inside the canvas. Its figure is
global: call this from one thread.
"""

import math
from functools import cache, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lab.problems.base import Vector

Pixels = NDArray[np.int64]
Cells = NDArray[np.uint8]

MAX_SEGMENTS = 4000  # Far more than a terminal can show apart, and a tenth of a second.
BRAILLE = 0x2800


def rasterise(x: Vector, y: Vector, width: int, height: int) -> Cells:
    """Each cell's braille dots, top row first, for a line in the unit square."""
    if width < 1 or height < 1 or not len(x):
        return np.zeros((max(height, 0), max(width, 0)), dtype=np.uint8)
    points = np.column_stack([x, y]).clip(-1e9, 1e9) * [2 * width - 1, 4 * height - 1]
    segments = _thinned(_clipped(_segments(points), 2 * width - 1, 4 * height - 1))
    return _draw_with_plotext(_straightened(segments).tobytes(), width, height)


def _segments(points: Vector) -> Vector:
    """Rows of (start, end), broken at gaps. A point between two gaps becomes a dot."""
    known = ~np.isnan(points[:, 0] + points[:, 1])
    starts = np.flatnonzero(known)
    ends = starts + np.append(known[1:], False)[starts]
    return points.take(np.column_stack([starts, ends]), axis=0)


def _clipped(segments: Vector, right: int, top: int) -> Pixels:
    """The part of each segment inside the canvas (Liang and Barsky), in whole pixels."""
    start, change = segments[:, 0], segments[:, 1] - segments[:, 0]
    corner = np.array([right, top])
    with np.errstate(all="ignore"):
        near, far = (-0.49 - start) / change, (corner + 0.49 - start) / change
        enter = np.maximum(*np.fmin(near, far).T).clip(min=0)
        leave = np.minimum(*np.fmax(near, far).T).clip(max=1)
    seen = enter <= leave
    shares = np.column_stack([enter, leave])[seen, :, np.newaxis]
    inside = start[seen, np.newaxis] + shares * change[seen, np.newaxis]
    return np.asarray(np.rint(inside).clip(0, corner), dtype=np.int64)


def _thinned(segments: Pixels) -> Pixels:
    """Merge each run of joined segments within one pixel column into one stroke."""
    if len(segments) < 2:
        return segments
    upright = segments[:, 0, 0] == segments[:, 1, 0]
    joined = _are_equal(segments[1:, 0], segments[:-1, 1])
    starts = np.flatnonzero(np.append(True, ~(joined & upright[1:] & upright[:-1])))
    merged, stroke = segments[starts], upright[starts]
    heights = segments[:, :, 1].T
    merged[stroke, 0, 1] = np.minimum.reduceat(np.minimum(*heights), starts)[stroke]
    merged[stroke, 1, 1] = np.maximum.reduceat(np.maximum(*heights), starts)[stroke]
    # A lone dot that the segment before it ends on adds nothing.
    dot = _are_equal(merged[:, 0], merged[:, 1])
    merged = merged[~(dot & np.append(False, joined[starts[1:] - 1]))]
    if len(merged) > MAX_SEGMENTS:
        merged = np.unique(merged, axis=0)
    return merged[:: math.ceil(len(merged) / MAX_SEGMENTS)]


def _straightened(segments: Pixels) -> Pixels:
    """Merge joined segments that go on level, or on a diagonal. Their pixels stay the same."""
    if len(segments) < 2:
        return segments
    change = segments[:, 1] - segments[:, 0]
    across, up = np.abs(change).T
    is_exact = (up == 0) | (up == across)  # On other slopes, pixels are found by rounding.
    direction = np.sign(change)
    joined = _are_equal(segments[1:, 0], segments[:-1, 1])
    breaks = ~(joined & _are_equal(direction[1:], direction[:-1]) & is_exact[1:] & is_exact[:-1])
    firsts, lasts = segments[np.append(True, breaks)], segments[np.append(breaks, True)]
    return np.stack([firsts[:, 0], lasts[:, 1]], axis=1)


def _are_equal(these: Pixels, those: Pixels) -> NDArray[np.bool_]:
    """Which pairs are equal. NumPy is slow to reduce along an axis as short as two."""
    return np.asarray((these[:, 0] == those[:, 0]) & (these[:, 1] == those[:, 1]))


@cache
def _bare_figure() -> Any:
    """plotext's one figure, without frame or ticks. Setting it up takes longer than a line."""
    import plotext

    plotext.terminal.limit(False, False)
    figure = plotext.figure
    figure.clear()
    figure.axes(False)
    for name in "xy":
        figure.ruler(name).frequency(0).alignment(lim="edge")
    return figure


@cache
def _braille_marker() -> Any:
    """One marker for all points. plotext would make each point a copy, only to copy it again."""
    import plotext

    class SharedMarker(plotext.marker):  # type: ignore[misc]
        def __copy__(self) -> "SharedMarker":
            return self

    return SharedMarker("braille")


@lru_cache(maxsize=256)
def _draw_with_plotext(packed: bytes, width: int, height: int) -> Cells:
    """Have plotext draw segments, which come as bytes so that the result can be cached."""
    if not packed:
        return np.zeros((height, width), dtype=np.uint8)
    segments = np.frombuffer(packed, dtype=np.int64).reshape(-1, 2, 2)
    # plotext's cost follows its points, so a segment that carries on gives only its end.
    apart = np.append(True, ~_are_equal(segments[1:, 0], segments[:-1, 1]))
    is_sent = np.column_stack([apart, np.ones_like(apart)])
    x, y = segments[is_sent].T.tolist()
    figure = _bare_figure()
    figure.clear.data()
    figure.plot_size(width, height)
    figure.ruler("x").lim(-0.5, 2 * width - 0.5)
    figure.ruler("y").lim(-0.5, 4 * height - 0.5)
    signal = figure.signal(x, y, marker=_braille_marker()).lines()
    for start in np.flatnonzero(np.nonzero(is_sent)[1] == 0).tolist():
        signal.line(start, False)  # No line leads to a segment's start.
    # Half of plotext's time would go to listing each point's colour, to give the next line another.
    # If this private name goes, drawing is only slower.
    signal._get_unique_pixels = list
    text = figure.draw(signal).build().string(colorless=True).replace("\n", "")
    codes = np.frombuffer(text.encode("utf-32-le"), dtype=np.uint32).reshape(height, width)
    return np.where(codes > BRAILLE, codes - BRAILLE, 0).astype(np.uint8)
