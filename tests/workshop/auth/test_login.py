"""Who gets in, and under which name."""

import asyncio

import asyncssh
import pytest
from workshop.rig import Terminal, until

from lab.workshop import limits
from lab.workshop.auth import authenticator
from lab.workshop.auth.authenticator import Authenticator, Login
from lab.workshop.storage.class_writer import ClassWriter


async def refused(server, name, code=None, **options):
    with pytest.raises(asyncssh.DisconnectError) as caught:
        await server.connect(name, code, **options)
    return caught.value.reason


async def test_a_name_once_claimed_needs_its_seat_code(server):
    async with server.learner("Ada") as first:
        await first.press("n", "page 2 of 3")
    assert "Permission denied" in await refused(server, "ada")
    async with server.visit("ADA", first.code.upper().replace("-", " ")) as second:
        await second.sees("page 2 of 3")
        await second.press("@", rf"(?s)You are here as Ada\..*{first.code}")
        await second.press("\r", "page 2 of 3")
        second.type("q")
        assert f"use your seat code: {first.code}" in await second.farewell()
        assert second.channel.get_exit_status() == 0
    for path in server.home.rglob("*"):
        if path.is_file():
            content = path.read_bytes()
            assert first.code.encode() not in content
            assert first.code.replace("-", "").encode() not in content


async def test_progress_and_codes_are_each_learners_own(server):
    async with server.learner("one") as one, server.learner("two") as two:
        await one.press("ab\r", "Right")
        await two.press("\x1b", r" 0 of \d+ exercises solved")
        await one.press("\x1b", r" 1 of \d+ exercises solved")
    assert "Permission denied" in await refused(server, "two", one.code)


async def test_a_wrong_code_claims_nothing(server):
    assert "Permission denied" in await refused(server, "guesser", "open-barley")
    assert not server.query("SELECT * FROM seat WHERE learner = 'guesser'")


async def test_a_new_login_replaces_a_live_one(server):
    async with server.learner("twice") as old:
        await old.press("n", "page 2 of 3")
        async with server.visit("twice", old.code) as new:
            assert "somewhere else" in await old.farewell()
            await new.sees("page 2 of 3")
            await new.press("n", "page 3 of 3")


async def test_of_two_first_logins_to_one_name_one_wins(server):
    async with server.connect("race") as a, server.connect("RACE") as b:
        both = await asyncio.gather(Terminal.open(a), Terminal.open(b))
        (loser,) = await until(lambda: [t for t in both if b"just taken" in t.received])
        (winner,) = set(both) - {loser}
        await winner.settle_in()
    async with server.visit("race", winner.code) as again:
        await again.sees("page 1 of 3")


async def test_a_login_held_open_cannot_take_a_name_claimed_since(server):
    async with server.connect("patient") as early:
        async with server.learner("patient"):
            pass
        assert "just taken" in await (await Terminal.open(early)).farewell()


async def test_a_name_is_taken_from_the_welcome_on(server):
    async with server.visit("max") as first:
        await first.read_code()
        assert "Permission denied" in await refused(server, "MAX")
        first.type("q")
        assert first.code in await first.farewell()
    for name in ("MAX", "max"):
        assert "Permission denied" in await refused(server, name)
    async with server.visit("max", first.code) as again:
        await again.sees("exercises solved")


async def test_a_drop_before_the_code_was_noted_lets_only_the_same_login_start_again(server):
    async with server.visit("hasty") as first:
        await first.read_code()
        first.connection.abort()
    await until(lambda: "'hasty' left" in server.log)
    assert "Permission denied" in await refused(server, "HASTY")
    async with server.learner("hasty") as second:
        assert second.code != first.code
    assert "Permission denied" in await refused(server, "hasty", first.code)


async def test_a_seat_code_works_even_if_the_welcome_was_never_left(server):
    async with server.visit("noter") as first:
        await first.read_code()
    async with server.visit("noter", first.code) as second:
        await second.sees("exercises solved")
    assert "Permission denied" in await refused(server, "noter")


@pytest.mark.parametrize("name", ["../../escape", "[bold red]x[/]", "$(id);'--", "Zoë 李"])
async def test_an_odd_name_is_only_text(server, name):
    async with server.visit(name) as terminal:
        await terminal.read_code()
        assert f"Welcome,{name}.".replace(" ", "") in terminal.text.replace(" ", "")
    assert server.query("SELECT 1 FROM seat WHERE name = ?", name)
    assert not (server.home / "../../escape").exists()


@pytest.mark.parametrize("name", ["x" * 41, "x" * 10_000, " "], ids=["41", "10000", "blank"])
async def test_an_unfit_name_is_refused(server, name):
    assert "name" in await refused(server, name)
    assert not server.query("SELECT 1 FROM seat WHERE name = ?", name)


async def test_guesses_are_throttled_by_name_and_address(server):
    for _ in range(limits.WRONG_CODES):
        assert "Permission denied" in await refused(server, "victim", "wrong")
    assert "Try again in" in await refused(server, "Victim")
    async with server.connect("neighbour") as connection:
        assert connection.get_extra_info("username") == "neighbour"


async def test_the_throttle_counts_guesses_in_flight_and_lifts(tmp_path, monkeypatch):
    writer = ClassWriter(tmp_path / "progress", tmp_path)
    checker = Authenticator(writer, "right")
    guesses = [
        asyncio.create_task(checker.check_guess(Login("ada", "wrong", "here")))
        for _ in range(limits.WRONG_CODES)
    ]
    await asyncio.sleep(0)
    assert checker.seconds_until_next_guess("ada", "here") > 0
    assert checker.seconds_until_next_guess("ada", "there") == 0
    assert not any(await asyncio.gather(*guesses))
    await writer.close()
    later = authenticator.time.monotonic() + limits.WRONG_CODE_SECONDS
    monkeypatch.setattr(authenticator.time, "monotonic", lambda: later)
    assert checker.seconds_until_next_guess("ada", "here") == 0


async def test_no_key_is_a_way_in(server):
    key = asyncssh.generate_private_key("ssh-ed25519")
    reason = await refused(server, "keyed", client_keys=[key], preferred_auth="publickey")
    assert "Permission denied" in reason


async def test_a_code_that_is_typed_as_the_name_is_not_logged(server):
    assert "Permission denied" in await refused(server, "abcd-2345", "ada")
    assert "cannot log in under this name" in await refused(server, server.code.upper())
    assert "a newcomer gave a wrong code" in server.log
    assert "abcd-2345" not in server.log
    assert server.code not in server.log.lower()
