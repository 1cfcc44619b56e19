"""A seat over a websocket, and how much one client of the web port can take."""

import asyncio
import logging
import os
from contextlib import suppress

import aiohttp
import pytest
from workshop.rig import PATIENCE, until
from workshop.web.echo import echo_workshop

from lab.workshop import limits
from lab.workshop.seats.visit import TOO_MUCH_INPUT


@pytest.fixture(autouse=True)
def nothing_reaches_the_lecturers_terminal(caplog):
    yield
    records = caplog.get_records("call")
    assert [record.getMessage() for record in records if record.levelno >= logging.ERROR] == []


async def until_closed(reader):
    with suppress(ConnectionError):
        return await asyncio.wait_for(reader.read(), PATIENCE)


async def test_keys_arrive_as_utf_8_and_half_a_character_does_no_harm(tmp_path):
    async with echo_workshop(tmp_path) as lab:
        tab = await lab.seated("ada")
        await tab.press("λ😀\ud800\x1b[A.", r"\.")
        assert tab.received == "λ😀?\x1b[A.".encode()


async def test_a_window_has_80_by_24_at_least_and_is_only_so_large(tmp_path):
    async with echo_workshop(tmp_path) as lab:
        tab = await (await lab.browser("ada")).open_tab(size=(100, 30))
        await tab.message("seated")
        assert lab.seats.size == (100, 30)
        for width, height, size in [(40, -1, (80, 24)), (10**30, 10**30, (320, 120))]:
            tab.send("resize", {"width": width, "height": height})
            await until(lambda size=size: lab.seats.size == size)
        with pytest.raises(aiohttp.WSServerHandshakeError, match="400"):
            await tab.browser.open_socket(width="wide")


async def test_a_second_tab_takes_the_seat_and_the_first_does_not_take_it_back(tmp_path):
    async with echo_workshop(tmp_path) as lab:
        browser = await lab.browser("ada")
        first = await browser.open_tab(tab="first")
        await first.message("seated")
        second = await browser.open_tab(tab="second")
        assert "from somewhere else" in await first.farewell()
        assert first.messages["farewell"]["is_logged_in"]
        woken = await browser.open_tab(tab="first", resume="true")
        assert "since the line dropped" in await woken.farewell()
        await second.press("still here", "still here")
        # The server has not yet noticed that the second tab's own line is dead.
        await (await browser.open_tab(tab="second", resume="true")).message("seated")


async def test_a_full_room_says_so(tmp_path):
    async with echo_workshop(tmp_path, seats=1) as lab:
        first = await lab.seated("ada")
        browser = await lab.browser("bob")
        assert "room is full" in await (await browser.open_tab()).farewell()
        await first.socket.close()
        await until(lambda: not lab.room.seats)
        await (await browser.open_tab()).message("seated")


async def test_closing_the_workshop_says_so(tmp_path):
    async with echo_workshop(tmp_path) as lab:
        tab = await lab.seated("ada")
        await lab.room.close()
        assert "closed the workshop" in await tab.farewell()


async def test_pings_do_not_keep_an_idle_seat(tmp_path):
    async with echo_workshop(tmp_path, idle_minutes=0.004) as lab:
        tab = await lab.seated("ada")
        await until(lambda: tab.send("ping") or "farewell" in tab.messages)
        assert "pong" in tab.messages
        assert "idle for a long time" in await tab.farewell()


async def test_a_client_that_does_not_answer_loses_its_seat(tmp_path, monkeypatch, caplog):
    caplog.set_level(logging.INFO, "lab")
    async with echo_workshop(tmp_path) as lab:
        browser = await lab.browser("ada")
        monkeypatch.setattr(limits, "KEEPALIVE_SECONDS", 0.1)
        async with await browser.open_socket():  # Nothing reads it, so nothing answers a ping.
            await until(lambda: "'ada' left: The line dropped." in caplog.text)
            await until(lambda: not lab.room.seats)


async def test_typing_too_fast_ends_the_seat(tmp_path):
    async with echo_workshop(tmp_path) as lab:
        tab = await lab.seated("ada")
        tab.type("x" * (limits.TYPED_BURST_BYTES + 1))
        assert TOO_MUCH_INPUT in await tab.farewell()


@pytest.mark.parametrize(
    "message",
    ["", "{}", '["stdin", 1]', '["resize", {"width": 1e999, "height": 1}]', "[" * 50_000, b"keys"],
    ids=lambda message: repr(message)[:12],
)
async def test_a_message_that_no_page_sends_ends_the_seat(tmp_path, message):
    async with echo_workshop(tmp_path) as lab:
        tab = await lab.seated("ada")
        await (tab.socket.send_str if isinstance(message, str) else tab.socket.send_bytes)(message)
        assert "did not understand" in await tab.farewell()


@pytest.mark.parametrize(
    "frames",
    [b"\xff" * 20, b"\x81\xff" + b"\x7f" * 12, b"\x81\x81\0\0\0\0\xff", b"\x8a\x80\0\0\0\0" * 200],
    ids=["noise", "huge", "not UTF-8", "flood"],
)
async def test_bad_frames_drop_the_line(tmp_path, monkeypatch, frames):
    monkeypatch.setattr(limits, "RECEIVED_BURST_BYTES", 1000)
    async with echo_workshop(tmp_path) as lab:
        tab = await lab.seated("ada")
        os.write(tab.socket.get_extra_info("socket").fileno(), frames)
        await tab.closed()
        await until(lambda: not lab.room.seats)


async def test_a_seat_waits_for_a_client_that_does_not_read_and_loses_nothing(tmp_path):
    async with echo_workshop(tmp_path) as lab:
        socket = await (await lab.browser("ada")).open_socket()
        assert "seated" in await socket.receive_str()
        written = refusals = 0
        while refusals < 100:
            try:
                written += os.write(lab.seats.terminal, b"x" * 65536)
                refusals = 0
            except BlockingIOError:
                refusals += 1
            await asyncio.sleep(0.001 if refusals > 5 else 0)
            assert written < 10 * limits.UNSENT_BYTES_TO_DROP
        while written:
            written -= len(await socket.receive_bytes(timeout=PATIENCE))


POST = "POST /login HTTP/1.1\r\nHost: localhost\r\nOrigin: http://localhost\r\n"


@pytest.mark.parametrize(
    ("request_text", "status"),
    [
        ("\x16\x03\x01\x02\xff\r\n\r\n", 400),
        ("SSH-2.0-OpenSSH_9.2\r\n\r\n", 400),
        (f"GET /{'x' * 20_000} HTTP/1.1\r\n\r\n", 400),
        ("GET / HTTP/1.0\r\n\r\n", 421),
        ("GET / HTTP/1.1\r\nHost: \xff[:x\r\n\r\n", 421),
        ("GET /static/../door.py HTTP/1.1\r\nHost: localhost\r\n\r\n", 404),
        ('GET /progress HTTP/1.1\r\nHost: localhost\r\nCookie: \xff=";;$=\r\n\r\n', 401),
        (f"{POST}Content-Length: 20000\r\n\r\n{'x' * 20_000}", 413),
        (f"{POST}Content-Length: 8\r\n\r\nname=%ff", 400),
        (f"{POST}Content-Length: 2\r\nContent-Encoding: gzip\r\n\r\n\x1f\x8b", 400),
        (f"{POST}Transfer-Encoding: chunked\r\n\r\nzz\r\n", 400),
    ],
    ids=lambda value: ascii(value)[-24:],
)
async def test_a_malformed_or_huge_request_is_refused(tmp_path, request_text, status):
    async with echo_workshop(tmp_path) as lab:
        reader, _ = await lab.connect(request_text.encode("latin-1"))
        assert int((await asyncio.wait_for(reader.readline(), PATIENCE)).split()[1]) == status


async def test_slow_requests_run_out_of_time_and_a_seat_does_not(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "KEEPALIVE_SECONDS", 10 * PATIENCE)
    async with echo_workshop(tmp_path) as lab:
        tab = await lab.seated("ada")
        monkeypatch.setattr(limits, "LOGIN_SECONDS", 0.1)
        for start in ("", "GET / HT", f"{POST}Content-Length: 99\r\n\r\nname="):
            reader, _ = await lab.connect(start.encode())
            assert not await until_closed(reader)
        await tab.press("still here", "still here")


async def test_silent_connections_give_way_to_a_learner(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "KEEPALIVE_SECONDS", 10 * PATIENCE)
    monkeypatch.setattr(limits, "SPARE_CONNECTIONS", 0)
    async with echo_workshop(tmp_path, seats=2) as lab:
        seated = await lab.seated("ada")
        lines = [await lab.connect() for _ in range(limits.pending_web_connections(2) + 5)]
        for reader, _ in lines[:5]:
            assert not await until_closed(reader)
        await lab.seated("bob")
        await seated.press("still here", "still here")
