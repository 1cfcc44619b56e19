"""How much one client may take, and how often the server does its periodic work."""

import time

LOGIN_SECONDS = 120
"""How long a connection may stay without a seat."""
SPARE_CONNECTIONS = 100
"""Connections without a seat, beyond one for each seat in the room."""
STARTS_PER_CORE = 2
"""How many seats may be starting at once."""
START_SECONDS = 2
"""How long a seat that has drawn nothing yet keeps the next one waiting."""
GUESSES_PER_CONNECTION = 6
WRONG_CODES = 5
"""For one name from one address, within `WRONG_CODE_SECONDS`."""
WRONG_CODE_SECONDS = 60
SECOND_CHANCE_SECONDS = 600
"""How long someone whose line dropped at the welcome can start again with the class code."""
KEEPALIVE_SECONDS = 15
KEEPALIVES_MISSED = 3
BROWSER_LOGIN_SECONDS = 12 * 3600
"""How long a browser stays logged in without a seat or a request."""
BROWSERS_PER_NAME = 5

TYPED_BYTES_PER_SECOND = 8_000
"""A mouse that never rests sends about 2,000."""
TYPED_BURST_BYTES = 64_000
RECEIVED_BYTES_PER_SECOND = 16_000
"""Of all that comes over a connection."""
RECEIVED_BURST_BYTES = 1_000_000
UNSENT_BYTES_TO_PAUSE = 256_000
"""A seat has to wait while its client has no room for this much output. Also the socket's size."""
UNSENT_BYTES_TO_DROP = 4_000_000
"""With this much that the network will not take, the client is dropped."""
LONGEST_LINE_BYTES = 1_000_000
"""From a seat to the gateway."""

INVITATION_SECONDS = 6
"""How long an invitation outlasts the last word from the class view that made it."""
PICTURES_PER_SECOND = 600
"""Of a presentation, for all its followers together."""

LAST_SAVE_SECONDS = 5
"""How long a farewell waits for the learner's last changes to be saved."""
WATCH_SECONDS = 1
"""Between two looks at the lecturer's roster, lessons and assignments."""
LESSON_TRIAL_SECONDS = 120
"""How long the changed pages of a lesson may take to open, before students get them."""
CHECK_SECONDS = 30
CHECK_SHARE = 0.01
"""Of a core. A class's file that is too large for this is scanned less often."""
BACKUP_SECONDS = 600
BOOK_SECONDS = 900
"""How long the book may take. It gets only the time that the seats leave."""

COLUMNS = 320
ROWS = 120
MEMORY_BYTES = 2**30
DIMENSION = 2000
STEPS = 10_000
METHODS = 8
WORST_CASE_STEPS = 20


def window_size(columns: int, rows: int) -> tuple[int, int]:
    """The size that a seat gets for a client's. One that does not know its size reports zero."""
    return min(columns or 80, COLUMNS), min(rows or 24, ROWS)


def pending_web_connections(seats: int) -> int:
    """How many the web port allows without a seat. A browser loads a page over up to six."""
    return 6 * seats + SPARE_CONNECTIONS


class TokenBucket:
    """Allows `rate` a second, of which up to `burst` can be saved up."""

    def __init__(self, rate: float, burst: float) -> None:
        self._rate = rate
        self._burst = burst
        self._tokens = burst
        self._updated_at = time.monotonic()

    def take(self, amount: int) -> bool:
        """Spend this much, and return whether it was there."""
        now = time.monotonic()
        earned = (now - self._updated_at) * self._rate
        self._tokens = min(self._tokens + earned, self._burst) - amount
        self._updated_at = now
        return self._tokens >= 0
