"""An axis: its limits, its scale and its round ticks."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike

from lab.problems.base import Vector
from lab.text.spans import format_number

Ticks = list[tuple[float, str]]

MIN_DECADES = 2.5  # A log axis shorter than this needs ticks between the powers of ten.
LIMIT = 1e300  # No axis reaches further, so that its length cannot overflow.
FAR = 1e6  # In axis lengths. A point beyond it is as good as at infinity.


@dataclass(frozen=True)
class Axis:
    """A range of values, on a linear or a log scale. Any limits give a usable axis."""

    low: float
    high: float
    label: str = ""
    log: bool = False
    whole: bool = False
    """Put ticks only at whole numbers."""

    @classmethod
    def around(
        cls, data: Iterable[ArrayLike], label: str = "", *, log: bool = False, margin: float = 0.0
    ) -> "Axis":
        """The axis that just holds the data, with a margin as a share of its length."""
        values = np.concatenate([np.ravel(part) for part in data] + [[]])
        values = values[np.isfinite(values)].clip(-LIMIT, LIMIT)
        if log:
            values = values[values > 0]
        if not values.size:
            return cls(1, 1, label, log)
        low, high = float(values.min()), float(values.max())
        extra = 0 if log else margin * (high - low)
        return cls(low - extra, high + extra, label, log)

    def with_limits(self, low: float | None, high: float | None) -> "Axis":
        """This axis with other limits. None keeps the present one."""
        return replace(
            self, low=self.low if low is None else low, high=self.high if high is None else high
        )

    @cached_property
    def ends(self) -> tuple[float, float]:
        """The limits on the drawn scale, finite and apart."""
        floor = 1 / LIMIT if self.log else -LIMIT
        low, high = (min(LIMIT, max(floor, end)) for end in (self.low, self.high))
        if self.log:
            low, high = math.log10(low), math.log10(high)
        if high - low > max(1e-9 * abs(low), 1e-9 if self.log else 1 / LIMIT):
            return low, high
        half_length = 1.0 if self.log or abs(low) < 1e-290 else abs(low) / 10
        return low - half_length, low + half_length

    @property
    def length(self) -> float:
        """The distance between its ends."""
        return self.ends[1] - self.ends[0]

    def widened(self, length: float) -> "Axis":
        """This linear axis, grown at both ends to at least this length."""
        extra = max(length - self.length, 0) / 2
        low, high = self.ends
        if low == 0:  # An axis that starts at zero, like the semicircle's, keeps that start.
            return replace(self, low=low, high=high + 2 * extra)
        return replace(self, low=low - extra, high=high + extra)

    def place(self, values: ArrayLike) -> Vector:
        """Where values lie, from 0 at the low end to 1 at the high. A log's zero is far below."""
        low, high = self.ends
        scaled = np.atleast_1d(np.asarray(values, dtype=float))
        with np.errstate(all="ignore"):
            scaled = np.log10(scaled) if self.log else scaled
            return np.asarray(np.minimum(np.maximum((scaled - low) / (high - low), -FAR), FAR))

    def at(self, places: ArrayLike) -> Vector:
        """The values that `place` puts there."""
        low, high = self.ends
        scaled = low + (high - low) * np.asarray(places, dtype=float)
        return np.asarray(10 ** scaled.clip(max=300) if self.log else scaled)

    def ticks(self, most: int) -> Ticks:
        """At most this many round values, each with its label."""
        low, high = self.ends
        if self.log and high - low >= MIN_DECADES:
            return _power_ticks(_multiples(low, high, most, least=1))
        if self.log:
            decades = range(math.floor(low), math.ceil(high) + 1)
            low, high = 10**low, 10**high
            for digits, allowed in (("125", most), ("13", most + 2)):
                values = [float(f"{digit}e{decade}") for decade in decades for digit in digits]
                values = [value for value in values if 0.999 * low <= value <= 1.001 * high]
                if 3 <= len(values) <= allowed:
                    return [(value, format_number(value)) for value in values]
        return _number_ticks(_multiples(low, high, most, least=1 if self.whole else 0), high - low)


@lru_cache(maxsize=16)  # Most charts keep their axes from step to step.
def on_rows(axis: Axis, rows: int) -> tuple[Axis, Ticks]:
    """Widen an axis as little as it takes for round ticks to fall on evenly spaced rows."""
    low, high = axis.ends
    most = max(3, min(rows // 2 + 1, rows // 4 + 4))
    if rows < 4 or (axis.log and not (high - low >= MIN_DECADES and -200 < low < high < 200)):
        return axis, axis.ticks(most)
    decade = 10.0 ** math.floor(math.log10((high - low) / rows))
    steps = [factor * decade for factor in (1, 2, 2.5, 5, 10, 20, 25, 50, 100, 200, 500)]
    if axis.log:
        steps = [1, 2, 3, 4, 5, 10, 20, 25, 50, 100, 200, 500]
    # A row's own dots reach a little below and above its tick.
    under, over = 1.75 / 4, 1.25 / 4
    usual = max(rows // 3, 3)  # The most rows between ticks, unless nothing else fits.
    if axis.log:
        usual += 1
    spacings = range(2 if rows < 16 else 3, max(usual, min(rows // 2, 6)) + 1)
    for unit, apart in sorted((step / apart, apart) for step in steps for apart in spacings):
        # A row stands for one `unit`. These are the multiples of it that the bottom row may be.
        lowest = math.ceil(high / unit - over) - rows + 1
        highest = math.floor(low / unit + under)
        if lowest <= highest:
            bottom = highest if low == 0 and not axis.log else (lowest + highest) // 2
            ends = [(bottom - under) * unit, (bottom + rows - 1 + over) * unit]
            values = [row * unit for row in range(bottom, bottom + rows) if row % apart == 0]
            if apart > usual and (axis.log or len(values) < 3):
                continue
            if axis.log and max(map(abs, ends)) > 300:
                break
            start, stop = (10.0**end if axis.log else end for end in ends)
            ticks = _power_ticks(values) if axis.log else _number_ticks(values, high - low)
            return replace(axis, low=start, high=stop), ticks
    return axis, axis.ticks(most)


def _power_ticks(exponents: list[float]) -> Ticks:
    whole = [round(exponent) for exponent in exponents]
    return [(10.0**p, f"{10.0**p:g}" if -2 <= p <= 3 else f"1e{p}") for p in whole]


def _number_ticks(values: list[float], span: float) -> Ticks:
    """Ticks at these values, with as many digits as it takes to tell them apart."""
    digits = 3
    while digits < 12 and any(
        abs(float(format_number(v, digits)) - v) > span / 1e3 for v in values
    ):
        digits += 1
    return [(value, format_number(value, digits)) for value in values]


def _multiples(low: float, high: float, most: int, least: float) -> list[float]:
    """The multiples of the finest step of 1, 2 or 5 × 10ⁿ that number at most `most`."""
    decade = 10.0 ** math.floor(math.log10((high - low) / max(most, 1)))
    for factor in (1, 2, 5, 10, 20):
        step = max(factor * decade, least)
        first, last = math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9)
        if last - first < most:
            return [i * step for i in range(first, last + 1)]
    return []
