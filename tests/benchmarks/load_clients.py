"""The load test's learners and lecturer. They share the processor with the room, so they are cheap:
a learner searches the bytes as they come, and emulates no screen."""

import asyncio
import itertools
import json
import re
import time
from contextlib import asynccontextmanager, suppress

from aiohttp import WSMsgType
from workshop.rig import asyncssh
from workshop.web_rig import Browser, web_url

from lab.course.invitation import RENEW_SECONDS
from lab.workshop import control

KEY_SECONDS = 5
PATIENCE_SECONDS = 300
PING_SECONDS = 15
"""As on the seat's page."""


class Learner:
    """Someone in a seat. A subclass gives `WAY_IN`, `connect` and `type`."""

    def __init__(self, name, size):
        self.name = name
        self.size = size
        self.seat_code = None
        """Of someone who has been here before."""
        self.t = 4
        self.received = bytearray()
        self.confirmed = []
        self.verdict_waits = []
        self._arrived = asyncio.Event()
        self._is_cut_off = False

    def receive(self, data):
        self.received += data
        self._arrived.set()

    def cut_off(self):
        self._is_cut_off = True
        self._arrived.set()

    async def join(self, stack, server):
        await self.connect(stack, server)
        if self.seat_code:
            await self.expect("quit")  # The footer of the page where they left off.
        else:
            await self.expect("noted")
            await self.time("\r", "exercises solved")

    async def expect(self, text):
        with suppress(TimeoutError):
            async with asyncio.timeout(PATIENCE_SECONDS):
                while text.encode() not in self.received:
                    if self._is_cut_off:
                        raise BrokenPipeError(f"{self.name} was cut off before seeing {text!r}")
                    self._arrived.clear()
                    await self._arrived.wait()
                return
        raise TimeoutError(f"{self.name} never saw {text!r}")

    async def time(self, keys, text):
        self.received.clear()
        start = time.perf_counter()
        await self.type(keys)
        await self.expect(text)
        return time.perf_counter() - start

    async def step(self):
        forward = self.t < 200
        self.t += 1 if forward else -1
        return await self.time(" " if forward else "b", f"t = {self.t} / 200")

    async def step_for(self, seconds, phase):
        start, waits = time.monotonic() + phase, []
        for key in range(max(round(seconds / KEY_SECONDS), 1)):
            await asyncio.sleep(start + key * KEY_SECONDS - time.monotonic())
            waits.append(await self.step())
        return waits

    async def answer_until_cut_off(self):
        """Too large and too small in turn, so that each verdict is new on the screen."""
        with suppress(ConnectionError):
            for number in itertools.count(1):
                answer, verdict = (number, "large") if number % 2 else (-number, "small")
                keys = f"a{answer}\r" if number == 1 else f"{answer}\r"  # The field stays open.
                self.verdict_waits.append(await self.time(keys, verdict))
                self.confirmed.append((self.name, str(answer)))


class SshLearner(Learner, asyncssh.SSHClientSession):
    WAY_IN = "SSH"

    async def connect(self, stack, server):
        connection = await stack.enter_async_context(server.connect(self.name, self.seat_code))
        self._channel, _ = await connection.create_session(
            lambda: self, term_type="xterm", term_size=self.size, encoding=None
        )

    async def type(self, keys):
        self._channel.write(keys.encode())

    def data_received(self, data, datatype):
        self.receive(data)

    def connection_lost(self, error):
        self.cut_off()


class WebLearner(Learner):
    WAY_IN = "web"

    async def connect(self, stack, server):
        browser = await stack.enter_async_context(Browser(web_url(server)))
        await self._load_page(browser)
        reply = await browser.log_in(self.name, self.seat_code or server.code)
        if reply.status != 303:
            raise ConnectionRefusedError(f"{self.name} was refused: {reply.problem}")
        await self._load_page(browser)
        self._socket = await browser.open_socket(width=self.size[0], height=self.size[1], tab="1")
        for work in (self._read(), self._ping()):
            stack.callback(asyncio.create_task(work).cancel)

    async def type(self, keys):
        await self._socket.send_str(json.dumps(["stdin", keys]))

    async def _load_page(self, browser):
        """Fetch the front page, and then all at once the files that it names."""
        paths = re.findall(r'(?:src|href)="/(static/[^"?]+)', (await browser.get()).text)
        await asyncio.gather(*map(browser.get, paths))

    async def _read(self):
        try:
            async for message in self._socket:
                if message.type is WSMsgType.BINARY:
                    self.receive(message.data)
        finally:
            self.cut_off()

    async def _ping(self):
        with suppress(ConnectionError):
            while True:
                await asyncio.sleep(PING_SECONDS)
                await self._socket.send_str(json.dumps(["ping"]))


@asynccontextmanager
async def inviting(server, invitation):
    """Keep an invitation standing, as the class view does. Yields a function that replaces it."""
    latest, changed = invitation, asyncio.Event()
    is_over = False

    def replace(new):
        nonlocal latest
        latest = new
        changed.set()

    async def renew():
        while not is_over:
            changed.clear()
            request = {"tell": {"invitation": latest}}
            await asyncio.to_thread(control.send_request, server.home / "workshop", request)
            with suppress(TimeoutError):
                await asyncio.wait_for(changed.wait(), RENEW_SECONDS)

    renewing = asyncio.create_task(renew())
    try:
        yield replace
    finally:
        is_over = True
        changed.set()
        await renewing
