"""The options that `serve` remembers from one start to the next."""

import json
import signal
from pathlib import Path

import asyncssh
import pytest
from workshop.rig import Server

from lab.workshop import server
from lab.workshop.storage.folder import workshop_folder
from lab.workshop.storage.options import ServerOptions

SAMPLE = Path(__file__).parents[1] / "format-1-options.json"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("class.csv").write_text("login,email\nada,ada@example.edu\n")
    workshop_folder().mkdir(parents=True)
    return workshop_folder()


@pytest.fixture
def start(lab, folder, monkeypatch):
    """Run `serve` without its listeners. Returns the options in force, and what it printed."""
    started = []

    async def serve(options, code, announce):
        started.append(options)
        options.remember(folder)
        announce({})

    def run(*arguments):
        printed = lab("serve", *arguments)
        assert printed.status == 0, printed.err
        return started[-1], printed.out

    monkeypatch.setattr(server, "serve", serve)
    return run


def test_a_plain_workshop_remembers_nothing(start, folder):
    start("--port", "2200", "--seats", "5")
    assert start()[0] == ServerOptions()
    assert not (folder / "options.json").exists()


def test_options_last_until_overridden_or_forgotten(start, folder, monkeypatch):
    roster = Path("class.csv").absolute()
    start("--roster", "class.csv", "--port", "0", "--idle", "5")
    monkeypatch.chdir(folder)
    options, printed = start("--idle", "7")
    assert options == ServerOptions(port=0, idle_minutes=7, roster=roster)
    assert f"until you give --forget:\n  --port 0\n  --roster {roster}\n\n" in printed
    assert start()[0] == options
    assert (folder / "options.json").stat().st_mode & 0o777 == 0o600
    assert start("--forget", "--seats", "3")[0] == ServerOptions(seats=3)
    assert start()[0] == ServerOptions()


def test_a_free_port_for_browsers_is_an_option_too(start):
    start("--web-port", "0")
    assert start()[0].web_port == 0


@pytest.mark.parametrize(
    ("login", "next_roster", "kept"),
    [
        ("email", "Email,login\nbo@example.edu,bo\n", "email"),
        ("email", "bo\ncy\n", None),
        ("2", "login,name\nbo,Bo\n", None),
    ],
)
def test_a_new_roster_keeps_the_login_only_as_one_of_its_headings(start, login, next_roster, kept):
    start("--roster", "class.csv", "--login", login)
    assert start("--roster", "class.csv")[0].login_column == login
    Path("next.csv").write_text(next_roster)
    assert start("--roster", "next.csv")[0].login_column == kept


def test_a_login_column_needs_a_roster(lab):
    assert "give it with --roster FILE" in lab("serve", "--login", "email").err


@pytest.mark.parametrize(
    "content",
    [
        "",
        '{"format": 1, "options": {"ros',
        "[]",
        '{"format": 1, "options": {}}',
        '{"format": 1, "options": {"roster": 5}}',
        '{"format": 2, "options": {"roster": null}}',
    ],
)
def test_a_damaged_memory_never_opens_the_class_to_all(lab, start, folder, content):
    (folder / "options.json").write_text(content)
    assert "start 'serve' with --forget and all its options" in lab("serve").err
    assert start("--forget", "--roster", "class.csv")[0] == ServerOptions.remembered(folder)


def test_a_failed_start_shows_what_was_remembered_and_keeps_it(lab, folder):
    options = ServerOptions(roster=Path("moved.csv").absolute())
    options.remember(folder)
    error = lab("serve", "--seats", "3").err
    assert "moved.csv: no such file" in error
    assert f"Remembered from last time: --roster {options.roster}\n" in error
    assert ServerOptions.remembered(folder) == options


def test_the_stored_sample_opens_also_with_a_field_more_or_less(folder):
    (folder / "options.json").write_bytes(SAMPLE.read_bytes())
    course = Path("/srv/course")
    expected = {
        "host": "0.0.0.0",
        "port": 2200,
        "idle_minutes": 45,
        "lessons": course / "lessons",
        "roster": course / "participants.csv",
        "login_column": "Email address",
        "assignments": course / "term.toml",
        "web_port": 8443,
        "certificate": course / "certificate.pem",
    }
    assert ServerOptions.remembered(folder) == ServerOptions(seats=150, **expected)
    stored = json.loads(SAMPLE.read_bytes())
    stored["options"]["of_a_later_version"] = stored["options"].pop("seats")
    (folder / "options.json").write_text(json.dumps(stored))
    assert ServerOptions.remembered(folder) == ServerOptions(**expected)


@pytest.mark.end_to_end
async def test_a_killed_server_comes_back_with_its_roster_though_that_has_moved(tmp_path):
    roster = tmp_path / "class.csv"
    roster.write_text("login\nada\n")
    Server(tmp_path, "--roster", roster, "--seats", 7).stop(signal.SIGKILL)
    roster.rename(tmp_path / "elsewhere.csv")
    with Server(tmp_path) as again:
        assert "with 7 seats" in again.greeting
        assert "no such file; check the name and the folder. Its last good version" in again.log
        async with again.visit("ada") as ada:
            await ada.read_code()
        with pytest.raises(asyncssh.DisconnectError, match="cannot log in under this name"):
            await again.connect("eve")


def test_ascii_is_remembered_only_if_it_was_given(start, monkeypatch):
    monkeypatch.setenv("LC_ALL", "C")
    monkeypatch.delenv("PYTHONUTF8", raising=False)
    assert not start("--roster", "class.csv")[0].ascii_only
    start("--ascii")
    assert start()[0].ascii_only
