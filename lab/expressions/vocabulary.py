"""The names that an expression may use, which decide whether `st` is one name or two."""

from collections.abc import Collection, Mapping
from functools import cached_property
from typing import Any

import numpy as np

from lab.errors import LabError
from lab.expressions.functions import ARITHMETIC
from lab.expressions.notation import GREEK, canonical_name_or_none, in_latin_letters
from lab.expressions.pending import StillRunning

MAX_PRODUCT_LETTERS = 40
# With a known, asinh(x) must not silently become a·sinh(x), nor eta become e·t·a.
_NEVER_SPLIT = {*GREEK.values(), "epsilon", "asinh", "atanh"}

Split = tuple[str, ...]


class Vocabulary:
    """Known names, beside those of `ARITHMETIC`. Only a mapping can have functions among them."""

    def __init__(self, names: Collection[str] = ()) -> None:
        self._values: Mapping[str, Any] = names if isinstance(names, Mapping) else {}
        # To ask a scope `in` would work the value out, which may take a whole run.
        self._names = {*names}

    def key(self, symbol: str) -> str | None:
        """The known name that a symbol stands for, or None."""
        spelled = in_latin_letters(symbol)
        if spelled in self._names or spelled in ARITHMETIC:
            return spelled
        name = canonical_name_or_none(symbol)
        if name is None or name in self._names:
            return name
        if name.partition("_")[0] == "Delta" and name not in self._by_canonical_name:
            return self.key(name.replace("Delta", "gap", 1))  # Δ spelled out, like μ as mu.
        return self._by_canonical_name.get(name)

    def is_function(self, symbol: str) -> bool:
        """Whether a symbol stands for a known function."""
        key = self.key(symbol)
        if key is None or key not in self._names:
            return callable(ARITHMETIC.get(key or ""))
        try:
            return callable(self._values.get(key))
        except StillRunning:
            raise
        except LabError:  # A number that this problem lacks. Evaluating it will say so.
            return False

    def is_vector(self, symbol: str) -> bool:
        """Whether a symbol stands for a known series."""
        try:
            return isinstance(self._values.get(self.key(symbol) or ""), np.ndarray)
        except LabError:
            return False

    def splits(self, letters: str) -> list[Split]:
        """Up to two ways to read letters as known names. A known name is only ever itself."""
        if self.key(letters):
            return [(letters,)]
        if len(letters) > MAX_PRODUCT_LETTERS or letters in _NEVER_SPLIT:
            return []
        splits_from: dict[int, list[Split]] = {len(letters): [()]}
        for start in reversed(range(len(letters))):
            found: list[Split] = []
            for end, rests in splits_from.items():
                first = letters[start:end]
                if self.key(first) and (end == len(letters) or not self.is_function(first)):
                    found += [(first, *rest) for rest in rests]
            if found:
                splits_from[start] = found[:2]
        return splits_from.get(0, [])

    @cached_property
    def _by_canonical_name(self) -> dict[str | None, str]:
        """So that e₀ finds a name that its owner called e0."""
        return {canonical_name_or_none(name): name for name in (*ARITHMETIC, *sorted(self._names))}
