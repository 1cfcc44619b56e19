"""Clients of a workshop's web port that speak as its page does, without a browser.

async with Browser(web_url(server)) as browser:
    await browser.log_in("ada", server.code)
    tab = await browser.open_tab()
    await tab.settle_in()
"""

import asyncio
import html
import json
import re
import secrets
from contextlib import asynccontextmanager

import aiohttp
from workshop.rig import PATIENCE, Display, until
from yarl import URL


def web_url(server):
    """The address that a `Server` with --web-port hands out."""
    return re.search(r"Browser: +(\S+)", server.greeting)[1]


@asynccontextmanager
async def web_visit(server, name, code=None, **options):
    """Like `Server.visit`: a browser of its own that logs in, and the `Tab` with its seat."""
    async with Browser(web_url(server)) as browser:
        reply = await browser.log_in(name, code or server.code)
        assert reply.status == 303, reply.problem
        yield await browser.open_tab(**options)


@asynccontextmanager
async def web_learner(server, name, **options):
    """A first visit, as far as the first page of the rehearsal."""
    async with web_visit(server, name, **options) as tab:
        await tab.settle_in()
        yield tab


class Reply:
    def __init__(self, response, body):
        self.status = response.status
        self.headers = response.headers
        self.body = body
        self.text = body.decode(errors="replace")

    @property
    def problem(self):
        """What the login page says is wrong."""
        found = re.search(r'(?s)role="alert">(.*?)</p>', self.text)
        return html.unescape(found[1]) if found else ""


class Browser:
    """Keeps cookies, and names its origin as a browser does. `headers` go with each request."""

    def __init__(self, url, headers=(), ssl=True):
        self.url = URL(url)
        self.headers = {"Origin": str(self.url.origin()), **dict(headers)}
        self.cookies = {}
        self.session = aiohttp.ClientSession(
            connector=aiohttp.TCPConnector(ssl=ssl), cookie_jar=aiohttp.DummyCookieJar()
        )
        self._tabs = []

    async def __aenter__(self):
        return self

    async def __aexit__(self, *error):
        await self.session.close()
        await asyncio.gather(*(tab.closed() for tab in self._tabs))

    async def request(self, method, path, headers=(), **options):
        """A header that is given as None is left out."""
        async with self.session.request(
            method,
            self.url / path,
            headers=self._headers(headers),
            allow_redirects=False,
            **options,
        ) as response:
            self.cookies |= {name: cookie.value for name, cookie in response.cookies.items()}
            return Reply(response, await response.read())

    async def get(self, path="", headers=()):
        return await self.request("GET", path, headers)

    async def log_in(self, name, code, headers=()):
        return await self.request("POST", "login", headers, data={"name": name, "code": code})

    async def open_socket(self, headers=(), **query):
        return await self.session.ws_connect(
            self.url / "seat", params=query, headers=self._headers(headers), max_msg_size=0
        )

    async def open_tab(self, size=(80, 24), headers=(), **query):
        query = {"width": size[0], "height": size[1], "tab": secrets.token_hex(4), **query}
        self._tabs.append(Tab(self, await self.open_socket(headers, **query), size))
        return self._tabs[-1]

    def _headers(self, more):
        cookies = "; ".join(f"{name}={value}" for name, value in self.cookies.items() if value)
        headers = {"Cookie": cookies or None, **self.headers, **dict(more)}
        return {name: value for name, value in headers.items() if value is not None}


class Tab(Display):
    """A seat over a websocket. `messages` has the latest of each kind, such as "seated"."""

    def __init__(self, browser, socket, size):
        super().__init__(size)
        self.browser = browser
        self.socket = socket
        self.messages = {}
        self._unsent = asyncio.Queue()
        self._sending = asyncio.create_task(self._send_in_order())
        self._receiving = asyncio.create_task(self._receive())

    def send(self, *message):
        self._unsent.put_nowait(json.dumps(message))

    def type(self, keys):
        self.send("stdin", keys)

    def resize(self, columns, rows):
        self.screen.resize(rows, columns)
        self.send("resize", {"width": columns, "height": rows})

    async def message(self, kind):
        await until(lambda: kind in self.messages, lambda: f"{kind}\n{self.messages}")
        return self.messages[kind]

    async def closed(self):
        await asyncio.wait_for(asyncio.shield(self._receiving), PATIENCE)

    async def farewell(self):
        """What the page is told once the seat has ended."""
        await self.closed()
        return self.messages["farewell"]["text"]

    async def _receive(self):
        try:
            async for message in self.socket:
                if message.type is aiohttp.WSMsgType.BINARY:
                    self.received += message.data
                elif message.type is aiohttp.WSMsgType.TEXT:
                    kind, *details = json.loads(message.data)
                    self.messages[kind] = details[0] if details else None
        finally:
            self._sending.cancel()

    async def _send_in_order(self):
        try:
            while True:
                await self.socket.send_str(await self._unsent.get())
        except ConnectionError:
            pass
