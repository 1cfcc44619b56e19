"""Who gets in by the web port, from which page, and what they may download."""

import json
import logging
import re

import aiohttp
import pytest
from workshop.rig import CLASS_CODE, until
from workshop.web.echo import echo_workshop

from lab.course.progress.events import Event, EventKind
from lab.course.progress.learner_progress import Progress
from lab.course.progress.saver import Saver
from lab.workshop import limits
from lab.workshop.auth.changes import Remove, Rename, Reset
from lab.workshop.seats.save_receiver import SaveReceiver


async def socket_refusal(browser, **headers):
    with pytest.raises(aiohttp.WSServerHandshakeError) as caught:
        await browser.open_socket(headers)
    return caught.value.status


async def test_no_seat_and_no_download_without_a_login(tmp_path):
    async with echo_workshop(tmp_path) as lab:
        (cookie,) = (await lab.browser("ada")).cookies
        stranger = await lab.browser()
        for stranger.cookies in ({}, {cookie: "made-up"}):
            assert "class code" in (await stranger.get()).text
            assert await socket_refusal(stranger) == 401
            for path in ("status", "progress", "book"):
                assert (await stranger.get(path)).status == 401
        assert not lab.room.seats


async def test_a_name_once_claimed_needs_its_seat_code(tmp_path):
    async with echo_workshop(tmp_path) as lab:
        first = await lab.seated(" Ada ")
        assert first.messages["seated"] == {"name": "Ada", "code": first.code, "is_new": True}
        other = await lab.browser()
        assert "not the seat code" in (await other.log_in("ada", CLASS_CODE)).problem
        assert "not the class code" in (await other.log_in("adda", first.code)).problem
        assert not other.cookies
        second = await lab.seated("ADA", first.code.upper().replace("-", " "))
        assert second.messages["seated"] == {"name": "Ada", "code": first.code, "is_new": False}


async def test_a_new_code_is_shown_again_until_it_is_put_away(tmp_path):
    async with echo_workshop(tmp_path) as lab:
        first = await lab.seated("ada")
        reloaded = await first.browser.open_tab()
        assert await reloaded.message("seated") == first.messages["seated"]
        reloaded.send("code kept")
        await reloaded.press("typed", "typed")
        assert not (await (await first.browser.open_tab()).message("seated"))["is_new"]


async def test_wrong_codes_are_throttled_whatever_address_the_client_claims(tmp_path):
    async with echo_workshop(tmp_path) as lab:
        browser = await lab.browser()
        for guess in range(limits.WRONG_CODES):
            claim = {"X-Forwarded-For": f"192.0.2.{guess}"}
            assert (await browser.log_in("ada", "wrong", claim)).status == 403
        reply = await browser.log_in("ada", CLASS_CODE)
        assert (reply.status, reply.problem[:20]) == (429, "Too many wrong codes")
        assert lab.room.authenticator.seconds_until_next_guess("ada", "127.0.0.1")  # For SSH too.
        assert (await browser.log_in("bob", CLASS_CODE)).status == 303


async def test_only_the_roster_gets_in_and_whoever_leaves_it_is_logged_out(tmp_path):
    async with echo_workshop(tmp_path) as lab:
        lab.room.authenticator.roster_logins = {"ada": "Ada"}
        browser = await lab.browser()
        assert "as it is on the class list" in (await browser.get()).text
        assert "not on the class list" in (await browser.log_in("eve", CLASS_CODE)).problem
        tab = await lab.seated("ada")
        assert (await tab.browser.get("progress")).status == 200
        lab.room.authenticator.roster_logins = {}
        assert (await tab.browser.get("progress")).status == 401
        assert await socket_refusal(tab.browser) == 401


async def test_a_name_is_only_text(tmp_path):
    async with echo_workshop(tmp_path) as lab:
        browser = await lab.browser()
        page = (await browser.log_in('"><script>alert(1)</script>', "wrong")).text
        assert "<script" not in page
        assert 'value="&#34;&gt;&lt;script&gt;' in page
        for name in ("", "a\x1b[2J", "a\nb", "x" * 41):
            assert "printable characters" in (await browser.log_in(name, CLASS_CODE)).problem
        tab = await lab.seated('../דנה"; x')
        disposition = (await tab.browser.get("progress")).headers["Content-Disposition"]
        assert disposition == "attachment; filename*=UTF-8''%D7%93%D7%A0%D7%94-x-progress.json"


@pytest.mark.parametrize(
    "origin",
    [None, "null", "http://evil.test", "http://127.0.0.1:1", "https://127.0.0.1:{}", "//["],
)
async def test_another_origin_gets_no_login_logout_or_seat(tmp_path, origin):
    async with echo_workshop(tmp_path) as lab:
        browser = await lab.browser("ada")
        foreign = {"Origin": origin and origin.format(lab.listener.port)}
        assert (await browser.log_in("bob", CLASS_CODE, foreign)).status == 403
        assert (await browser.request("POST", "logout", foreign)).status == 403
        assert await socket_refusal(browser, **foreign) == 403
        assert (await (await browser.open_tab()).message("seated"))["name"] == "ada"


async def test_a_strangers_name_that_points_here_is_refused(tmp_path):
    async with echo_workshop(tmp_path) as lab:
        browser = await lab.browser("ada")

        def under(name):
            host = f"{name}:{lab.listener.port}"
            return {"Host": host, "Origin": f"http://{host}"}

        assert (await browser.get("", under("rebound.test"))).status == 421
        assert (await browser.log_in("bob", CLASS_CODE, under("rebound.test"))).status == 421
        assert await socket_refusal(browser, **under("rebound.test")) == 421
        for name in ("LOCALHOST", "[::1]"):
            assert (await browser.log_in("bob", CLASS_CODE, under(name))).status == 303


async def test_no_code_is_in_a_cookie_a_page_or_the_log(tmp_path, caplog):
    caplog.set_level(logging.DEBUG)
    async with echo_workshop(tmp_path) as lab:
        code = (await lab.seated("ada")).code
        browser = await lab.browser()
        assert (await browser.log_in(code, "ada")).status == 403  # The fields swapped.
        reader, _ = await lab.connect(f"name=ada&code={code}\r\n\r\n".encode())
        assert b" 400 " in await reader.read()
        replies = [await browser.log_in("bob", code), await browser.log_in("ada", code)]
        replies.append(await browser.get())
    cookie = replies[1].headers["Set-Cookie"]
    assert re.fullmatch(r"[\w-]+=[\w-]{43}; HttpOnly; Path=/; SameSite=Lax", cookie)
    assert "'ada' sat down" in caplog.text
    everything = caplog.text + "".join(f"{reply.headers}{reply.text}" for reply in replies)
    assert code not in everything
    assert CLASS_CODE not in everything


async def test_logging_out_frees_the_seat_and_voids_the_cookie(tmp_path):
    async with echo_workshop(tmp_path) as lab:
        tab = await lab.seated("ada")
        browser, cookies = tab.browser, dict(tab.browser.cookies)
        assert (await browser.request("POST", "logout")).status == 303
        assert await tab.farewell() == "You have logged out.\nYour progress is saved."
        assert (await browser.get("status")).text == "logged out"
        browser.cookies = cookies
        assert (await browser.get("progress")).status == 401


@pytest.mark.parametrize(
    "change", [Reset("ada", ("00", "00")), Remove("ada"), Rename("ada", "eve")]
)
async def test_a_lecturers_change_ends_every_login_of_the_name(tmp_path, change):
    async with echo_workshop(tmp_path) as lab:
        tab = await lab.seated("ada")
        at_home = await lab.browser("ada", tab.code)
        await lab.room.commit(change)
        assert change.farewells["ada"] in await tab.farewell()
        assert not tab.messages["farewell"]["is_logged_in"]
        for browser in (tab.browser, at_home):
            assert (await browser.get("progress")).status == 401
            assert "Your login has ended" in (await browser.get()).problem


async def test_logins_are_bounded_in_number_and_time(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "SPARE_CONNECTIONS", 1)
    monkeypatch.setattr(limits, "BROWSERS_PER_NAME", 1)
    async with echo_workshop(tmp_path, seats=2) as lab:
        tab = await lab.seated("ada")
        browsers = [tab.browser]
        browsers += [await lab.browser("ada", tab.code) for _ in range(2)]
        browsers += [await lab.browser(f"newcomer {number}") for number in range(4)]

        async def logged_in():
            return [(await each.get("status")).status == 204 for each in browsers]

        assert await logged_in() == [True, False, True, False, True, True, True]
        monkeypatch.setattr(limits, "BROWSER_LOGIN_SECONDS", 0)
        assert await logged_in() == [True] + 6 * [False]


async def test_a_progress_file_has_only_its_owners_answers(tmp_path):
    async with echo_workshop(tmp_path) as lab:
        early = await lab.browser("ada")  # It has the class code, and has claimed nothing.
        assert (await early.get("progress")).status == 403
        tabs = {name: await lab.seated(name) for name in ("ada", "bob")}
        for name in tabs:
            answer = {"answer": f"from {name}", "correct": True}
            lab.room.writer.saver.submit(Event.now(name, EventKind.ANSWER, ("a", "b"), **answer))
        await until(lambda: not lab.room.writer.saver.unsaved)
        for name, tab in tabs.items():
            content = json.loads((await tab.browser.get("progress")).body)
            assert content["name"] == name
            assert [attempt["answer"] for attempt in content["attempts"]] == [f"from {name}"]
        assert (await early.get("progress")).status == 401


async def test_the_pages_name_only_our_own_files_and_forbid_all_others(tmp_path):
    async with echo_workshop(tmp_path) as lab:
        stranger, browser = await lab.browser(), await lab.browser("ada")
        pages = [await stranger.get(), await browser.get()]
        paths = {path for page in pages for path in re.findall(r'(?:src|href)="(.*?)"', page.text)}
        fonts = re.findall(r"url\((.*?)\)", (await stranger.get("static/page.css")).text)
        assert (len(paths), len(set(fonts))) == (5, 3)
        for path in [*paths, *(f"/static/{font}" for font in fonts)]:
            reply = await stranger.get(path.removeprefix("/"))
            assert reply.status == 200
            cached = await stranger.get(path[1:], {"If-None-Match": reply.headers["ETag"]})
            assert (cached.status, cached.body) == (304, b"")
        for reply in [*pages, await stranger.get("static/door.py")]:
            policy = reply.headers["Content-Security-Policy"]
            assert policy.startswith("default-src 'none'; script-src 'self';")
            assert set(re.findall(r"(?<![;]) ([^ ;]+)", policy)) == {
                "'none'",
                "'self'",
                "'unsafe-inline'",
            }
            assert reply.headers["Cache-Control"] == "no-store"
        assert reply.status == 404


async def test_a_renamed_student_keeps_the_numbers_of_their_exercises(tmp_path):
    async with echo_workshop(tmp_path) as lab:
        await lab.seated("adda")
        for old, new in [("adda", "aside"), ("aside", "ada")]:
            await lab.room.commit(Rename(old, new))
        history, _ = await SaveReceiver(lab.room.writer, "ada", print).load_history()
    assert Progress(history, Saver(), "ada").name_for_draws == "adda"
    assert "digest" not in repr(history)
