"""Plain ASCII for the symbols that the lab uses, and the setting that asks for it.

A command and a widget each set `ascii_only` around their drawing. Wrapping, fitting and measuring
a line then take it as it will be shown.
"""

import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_ASCII_ONLY = ContextVar("ascii_only", default=False)

_SYMBOLS = {
    **dict.fromkeys("─━−–┄╌⠒", "-"),
    **dict.fromkeys("│┊", "|"),
    **dict.fromkeys("╭╮╰╯├┤└┬┼", "+"),
    **dict.fromkeys("·×•", "*"),
    **dict.fromkeys("‘’′", "'"),
    **dict.fromkeys("“”", '"'),
    **{"‖": "||", "⟨": "<", "⟩": ">", "≤": "<=", "≥": ">=", "≠": "!=", "≈": "~", "±": "+-"},
    **{"→": "->", "←": "<-", "↑": "^", "↓": "v", "⇒": "=>", "›": ">", "▸": ">", "—": "--"},
    **{"…": "...", "½": "(1/2)", "¼": "(1/4)", "∞": "inf", "∇": "grad ", "∑": "sum", "∏": "prod"},
    **{"√": "sqrt ", "∈": "in", "∪": "u", "⊥": "perp", "∝": "~"},
    **{"⌈": "ceil(", "⌉": ")", "⌊": "floor(", "⌋": ")", "°": " deg"},
    **{"∫": "integral ", "⋯": "...", "≪": "<<", "≫": ">>", "″": "''", "Ł": "L"},
    **{"✓": "+", "✗": "x", "●": "o", "◐": "c", "○": ".", "▴": "^", "▾": "v", "‹": "<"},
    **{"▲": "A", "■": "#", "◆": "%"},
    **{"▼": "V", "★": "@", "✚": "+", "ẍ": "x''", "ẋ": "x'", "ü": "u''", "█": "#", "░": "~"},
    **{"ë": "e''", "ė": "e'"},
    **{"◦": ",", "△": "a", "□": "n", "◇": ";", "▽": "u", "☆": "s", "✛": "t", "◌": "`"},
    **{"▓": "%", "▒": "="},
    **{"λ": "lambda", "Δ": "gap", "Λ": "Lambda", "Σ": "sum", "÷": "/", "\xa0": " "},
}
SUPERSCRIPT = "[⁰¹²³⁴-ⁿⁱᵃᵇᶜᵈᵉᶠᵍʰʲᵏˡᵐᵒᵖʳˢᵗᵘᵛʷˣʸᶻᵀ]+"
SUBSCRIPT = "[₀-ₜᵢⱼᵣᵤᵥ]+"

# Spelled out, the factors of γλ, t√κ, mₜx and ρᵗe must not run together.
_BETWEEN_FACTORS = re.compile(
    r"(?<=[α-ωΑ-Ω])(?=[α-ωΑ-ΩA-Za-z√∇ẋẍėëü])|(?<=[A-Za-z])(?=[α-ωΑ-Ω√∇])|(?<=\*)(?=[·×])"
)
# In a word, such as a student's name, dots over a letter are no derivative.
_WORD = re.compile(r"[A-Za-zÀ-ÖØ-öø-ž]{3,}")
_WITHOUT_DOTS = str.maketrans("ėëü", "eeu")


def to_ascii(text: str) -> str:
    """Text with every symbol spelled out, as `lambda` for λ and `x_(t+1)` for xₜ₊₁."""
    if text.isascii():
        return text
    text = text.replace("←→", "left/right").replace("↑↓", "up/down")  # Keys, not arrows.
    text = _WORD.sub(lambda word: word[0].translate(_WITHOUT_DOTS), text)
    text = re.sub(SUPERSCRIPT, lambda match: _flatten_script("^", match, "[A-Za-zΑ-ω√∇(]"), text)
    text = re.sub(SUBSCRIPT, lambda match: _flatten_script("_", match, "[A-Za-zΑ-ω√∇]"), text)
    text = _BETWEEN_FACTORS.sub(" ", text)
    text = re.sub(r"(?<=[\w)‖|⟩])⟨", "*⟨", text)  # Or 2<a, b> - 1 could be two comparisons.
    return "".join(map(_character_to_ascii, text.replace("√(", "sqrt(")))


@contextmanager
def ascii_only(enabled: bool) -> Iterator[None]:
    """Within this block, lines are drawn in plain ASCII, or are not."""
    token = _ASCII_ONLY.set(enabled)
    try:
        yield
    finally:
        _ASCII_ONLY.reset(token)


def is_ascii_only() -> bool:
    """Whether lines are being drawn in plain ASCII."""
    return _ASCII_ONLY.get()


def for_terminal(text: str) -> str:
    """Text as it will be shown. Measure this, since symbols get longer in ASCII."""
    return to_ascii(text) if _ASCII_ONLY.get() else text


def _flatten_script(mark: str, script: re.Match[str], needs_space: str) -> str:
    """A script after its mark. Brackets end it, or else a space if `needs_space` follows."""
    flat = unicodedata.normalize("NFKC", script[0])
    if len(flat) > 1 and not flat.isdigit():
        return f"{mark}({flat})"
    following = script.string[script.end() : script.end() + 1]
    return mark + flat + (" " if re.match(needs_space, following) else "")


def _character_to_ascii(character: str) -> str:
    if character.isascii():
        return character
    if character in _SYMBOLS:
        return _SYMBOLS[character]
    name = unicodedata.name(unicodedata.normalize("NFKC", character)[0], "")
    if name.startswith("GREEK"):
        letter = name.split()[-1]
        return letter.capitalize() if "CAPITAL" in name else letter.lower()
    return unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode() or "?"
