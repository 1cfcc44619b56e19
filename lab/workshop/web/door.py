"""Logging in and out, and the cookie that says which login a request has."""

import logging
import unicodedata
from urllib.parse import parse_qsl

from aiohttp import web
from aiohttp.http import HttpProcessingError

from lab.workshop.auth.authenticator import (
    INVALID_NAME,
    Authenticator,
    Login,
    NotAdmittedError,
    too_many_guesses,
)
from lab.workshop.seats.visit import database_failure_message
from lab.workshop.storage.class_writer import DatabaseFailure
from lab.workshop.web.connection import WebConnection
from lab.workshop.web.logins import BrowserLogin, BrowserLogins
from lab.workshop.web.pages import Pages
from lab.workshop.web.site import Site

log = logging.getLogger(__name__)

_LOGIN_ENDED = "Your login has ended. Log in with your seat code, and go on where you were."
_NOT_THE_SEAT_CODE = (
    "That was not the seat code. This name has one, so the class code will not do."
    " The lecturer can give you a new one."
)
_TRY_ANOTHER_NAME = " If the name is not yours, choose another."
_NOT_THE_CLASS_CODE = (
    "That was not the class code. If it was your seat code, check how you spelt your name."
)


class _LoginRefusedError(Exception):
    def __init__(self, reason: str, status: int = 403) -> None:
        super().__init__(reason)
        self.status = status


class Door:
    """Asks for a name and a code. Who gets in is for the `Authenticator` to say."""

    def __init__(self, authenticator: Authenticator, logins: BrowserLogins, site: Site) -> None:
        self._authenticator = authenticator
        self._logins = logins
        self._site = site
        self._pages = Pages(site.prefix)

    async def front_page(self, request: web.Request) -> web.Response:
        """The seat's page for a browser that is logged in, and else the login."""
        token = self._token(request)
        if await self._logins.find(token):
            return self._pages.seat()
        return self._login_page(problem=_LOGIN_ENDED if token else "")

    async def status(self, request: web.Request) -> web.Response:
        """Tell a page whether it is logged in, which a websocket that fails does not."""
        token = self._token(request)
        if await self._logins.find(token):
            return web.Response(status=204)
        return web.Response(status=401, text="forgotten" if token else "logged out")

    async def log_in(self, request: web.Request) -> web.Response:
        form = await _read_form(request)
        name = unicodedata.normalize("NFKC", form.get("name", "")).strip()
        code = unicodedata.normalize("NFKC", form.get("code", ""))  # As SSH does with both.
        login = Login(name, code, self._site.client_address(request))
        try:
            has_account = await self._check(login)
        except _LoginRefusedError as refusal:
            return self._login_page(name, str(refusal), refusal.status)
        except DatabaseFailure as failure:
            log.error("a login from %s could not be checked: %s", login.address, failure)
            return self._login_page(name, database_failure_message(failure), 503)
        self._logins.end(self._token(request))
        response = self._to_front_page()
        response.set_cookie(
            self._cookie_name(request),
            self._logins.add(login, has_account=has_account).token,
            path=self._site.prefix or "/",
            httponly=True,
            samesite="Lax",
            secure=self._site.is_encrypted,
        )
        return response

    async def log_out(self, request: web.Request) -> web.Response:
        self._logins.end(self._token(request))
        response = self._to_front_page()
        response.del_cookie(self._cookie_name(request), path=self._site.prefix or "/")
        return response

    async def require_login(self, request: web.Request) -> BrowserLogin:
        """The request's login. Without one, the request is refused."""
        browser = await self._logins.find(self._token(request))
        if browser is None:
            raise web.HTTPUnauthorized(text="You are not logged in. Please reload the page.")
        return browser

    async def _check(self, login: Login) -> bool:
        """Return whether the code is a seat code, or the class code. Raises if it is neither."""
        authenticator = self._authenticator
        if not authenticator.is_valid_name(login.name):
            raise _LoginRefusedError(INVALID_NAME, 400)
        if seconds := authenticator.seconds_until_next_guess(login.name, login.address):
            raise _LoginRefusedError(too_many_guesses(seconds), 429)
        try:
            is_right = await authenticator.check_guess(login)
        except NotAdmittedError as refusal:
            raise _LoginRefusedError(str(refusal)) from None
        is_taken = await authenticator.is_taken(login.name, login.address)
        if is_right:
            return is_taken
        if not is_taken:
            raise _LoginRefusedError(_NOT_THE_CLASS_CODE)
        raise _LoginRefusedError(
            _NOT_THE_SEAT_CODE + ("" if self._has_roster else _TRY_ANOTHER_NAME)
        )

    @property
    def _has_roster(self) -> bool:
        return self._authenticator.roster_logins is not None

    def _login_page(self, name: str = "", problem: str = "", status: int = 200) -> web.Response:
        return self._pages.login(
            has_roster=self._has_roster, name=name, problem=problem, status=status
        )

    def _to_front_page(self) -> web.Response:
        return web.Response(status=303, headers={"Location": f"{self._site.prefix}/"})

    def _token(self, request: web.Request) -> str:
        return request.cookies.get(self._cookie_name(request), "")

    def _cookie_name(self, request: web.Request) -> str:
        """A browser shares cookies among a machine's ports, and so among its workshops."""
        return f"momentum-lab-{WebConnection.of(request).port}"


async def _read_form(request: web.Request) -> dict[str, str]:
    """Read a form's fields. aiohttp's own way would also take uploads, and put them on disk."""
    try:
        return dict(parse_qsl((await request.read()).decode(), errors="strict"))
    except (ValueError, web.RequestPayloadError, HttpProcessingError):
        raise web.HTTPBadRequest(text="That is not the login's form.") from None
