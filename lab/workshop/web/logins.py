"""Which browsers are logged in. Their cookies hold random tokens, and only memory holds these."""

import secrets
import time
from dataclasses import dataclass, field

from lab.workshop import limits
from lab.workshop.auth.accounts import Account
from lab.workshop.auth.authenticator import Authenticator, Login, NotAdmittedError
from lab.workshop.seats.seat import Seat

LOGGED_OUT = "You have logged out."


@dataclass
class BrowserLogin:
    """What one browser has logged in with, and the seats that its tabs have asked for."""

    login: Login
    """A newcomer's has the class code, until their first seat puts the seat code in its place."""
    has_account: bool
    has_new_code: bool = False
    """The seat code was issued to this browser, and the learner has not yet put it away."""
    tabs: dict[Seat, str] = field(default_factory=dict)
    used_at: float = field(default_factory=time.monotonic)
    token: str = field(default_factory=lambda: secrets.token_urlsafe(32))

    @property
    def has_expired(self) -> bool:
        unused_seconds = time.monotonic() - self.used_at
        return not self.tabs and unused_seconds > limits.BROWSER_LOGIN_SECONDS


class BrowserLogins:
    """Keeps a few logins for each name, and up to `newcomers` that have not yet claimed one."""

    def __init__(self, authenticator: Authenticator, newcomers: int) -> None:
        self._authenticator = authenticator
        self._newcomers = newcomers
        self._by_token: dict[str, BrowserLogin] = {}

    def add(self, login: Login, *, has_account: bool) -> BrowserLogin:
        """Log a browser in. The caller has checked its code."""
        browser = BrowserLogin(login, has_account)
        self._by_token[browser.token] = browser
        unseated = [each for each in self._by_token.values() if not each.tabs]
        same_name = [each for each in unseated if each.login.learner == login.learner]
        newcomers = [each for each in unseated if not each.has_account]
        expired = [each for each in unseated if each.has_expired]
        surplus = same_name[: -limits.BROWSERS_PER_NAME] + newcomers[: -self._newcomers]
        for each in expired + surplus:
            self.end(each.token)
        return browser

    async def find(self, token: str) -> BrowserLogin | None:
        """The login with this token, if its code is still valid for its name.

        That is asked each time, so whatever voids a code or a name also ends its logins.
        """
        browser = self._by_token.get(token)
        if browser is None:
            return None
        login = browser.login
        try:
            account = not browser.has_expired and await self._authenticator.verify(login)
        except NotAdmittedError:
            account = False
        if browser.login is login:  # Or else a seat has just claimed the name for it.
            if not account and not browser.tabs:
                self.end(token)
            if not account:
                return None
            browser.has_account = isinstance(account, Account)
        browser.used_at = time.monotonic()
        return self._by_token.get(token)

    def end(self, token: str) -> None:
        """Log a browser out, and free its seat."""
        if browser := self._by_token.pop(token, None):
            for seat in browser.tabs:
                seat.dismiss(LOGGED_OUT)
