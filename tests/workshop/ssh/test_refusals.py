"""A learner reaches the lab and nothing else. Every target here is the test's own."""

import asyncio
import sys
from pathlib import Path

import asyncssh
import pytest
from textual.app import SuspendNotSupported
from workshop.rig import Terminal, until

from lab.course.lessons.discovery import load_course
from lab.course.progress.learner_progress import Progress
from lab.course.progress.saver import Saver
from lab.errors import LabError
from lab.tui.classroom.seat_app import SeatApp
from lab.tui.policy import Policy
from lab.workshop import limits
from lab.workshop.seats.course_keeper import problem_files
from lab.workshop.seats.seat_course import EXPERIMENT_LIMITS


@pytest.mark.parametrize("term_type", [None, "xterm"])
async def test_a_command_is_refused(server, tmp_path, term_type):
    async with server.connect("commander") as connection:
        with pytest.raises(asyncssh.ChannelOpenError):
            await connection.run(f"touch {tmp_path}/ran", term_type=term_type)
    assert not list(tmp_path.iterdir())
    assert not server.query("SELECT 1 FROM seat WHERE learner = 'commander'")


async def test_sftp_and_scp_are_refused(server, tmp_path):
    (tmp_path / "there").write_text("private")
    async with server.connect("copier") as connection:
        with pytest.raises(asyncssh.ChannelOpenError):
            await connection.start_sftp_client()
    async with server.connect("copier") as connection:
        with pytest.raises(asyncssh.ChannelOpenError):
            await asyncssh.scp((connection, str(tmp_path / "there")), tmp_path / "here")
    assert not (tmp_path / "here").exists()


async def test_forwarding_is_refused(server, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    callers = []
    tcp = await asyncio.start_server(lambda *streams: callers.append(streams), "127.0.0.1", 0)
    unix = await asyncio.start_unix_server(lambda *streams: callers.append(streams), "own")
    async with tcp, unix, server.connect("forwarder") as connection:
        with pytest.raises(asyncssh.ChannelOpenError):
            await connection.open_connection(*tcp.sockets[0].getsockname())
        with pytest.raises(asyncssh.ChannelOpenError):
            await connection.open_unix_connection(str(tmp_path / "own"))
        with pytest.raises(asyncssh.ChannelListenError):
            await connection.start_server(lambda *_: None, "127.0.0.1", 0)
        with pytest.raises(asyncssh.ChannelListenError):
            await connection.start_unix_server(lambda: None, str(tmp_path / "new"))
        for tunnel in (connection.open_tun, connection.open_tap):
            with pytest.raises(asyncssh.ChannelOpenError):
                await tunnel()
    assert not callers


async def test_agent_and_x11_forwarding_are_refused(server):
    async with server.learner("agent") as terminal:
        x11 = (b"\0", *map(asyncssh.packet.String, ("MIT-MAGIC-COOKIE-1", "00")), bytes(4))
        assert not await terminal.channel._make_request(b"auth-agent-req@openssh.com")
        assert not await terminal.channel._make_request(b"x11-req", *x11)
        with pytest.raises(asyncssh.ChannelOpenError):
            await Terminal.open(terminal.connection)
        await terminal.press(" ", "t = 5 / 20")


@pytest.mark.parametrize("term_type", [None, "dumb", "UNKNOWN"])
async def test_without_a_terminal_that_can_draw_it_says_what_to_do(server, term_type):
    async with server.visit("piper", term_type=term_type) as terminal:
        await until(lambda: terminal.received)
        assert b"\x1b" not in terminal.received
        assert "ssh -t" in await terminal.farewell()
        assert terminal.channel.get_exit_status() == 1


async def test_the_clients_environment_stays_outside(server, tmp_path):
    sent = {name: str(tmp_path / name) for name in ("TEXTUAL_LOG", "LAB_HOME", "TEXTUAL_DRIVER")}
    async with server.learner("sender", env={**sent, "COLUMNS": "30"}) as terminal:
        assert b"38;5;" in terminal.received  # 256 colours, though TERM is xterm.
        assert b"38;2;" not in terminal.received
    assert not list(tmp_path.iterdir())


async def test_a_client_can_ask_for_true_colour(server):
    async with server.visit("painter", env={"COLORTERM": "truecolor"}) as terminal:
        await terminal.read_code()
        assert b"38;2;" in terminal.received


async def test_control_keys_and_stray_bytes_do_nothing(server):
    async with server.learner("masher") as terminal:
        await terminal.press(b"\x10\x1a\x1c\x13\x04\xff\xc3\xfe ", "t = 5 / 20")
        await terminal.press(b"\x1b[MC\xc8\x25 ", "t = 6 / 20")  # An old mouse, past column 95.
        terminal.channel.send_signal("KILL")
        await terminal.press(" ", "t = 7 / 20")
        assert "screenshot" not in terminal.text.lower()


async def test_textual_cannot_touch_the_host(tmp_path, monkeypatch):
    opened, finish = [], asyncio.Event()
    monkeypatch.setattr("webbrowser.open", opened.append)
    loop, out = asyncio.get_running_loop(), tmp_path / "out"
    out.mkdir()

    def orders():
        asyncio.run_coroutine_threadsafe(finish.wait(), loop).result()
        yield from ()

    app = SeatApp(
        load_course(),
        Progress([], Saver()),
        policy=Policy(only_files=()),
        ascii_only=False,
        name="ada",
        code="aaaa-bbbb",
        confirm=None,
        orders=orders(),
        largest=(100, 40),
    )
    async with app.run_test() as pilot:
        app.open_url("file:///nowhere")
        app.save_screenshot(path=str(out))
        app.deliver_screenshot(path=str(out))
        with Path(__file__).open() as text, Path(__file__).open("rb") as binary:
            assert app.deliver_text(text, save_directory=out) is None
            assert app.deliver_binary(binary, save_directory=out) is None
        with pytest.raises(SuspendNotSupported):
            app.suspend()
        await pilot.pause()
        finish.set()
    assert not opened
    assert not list(out.iterdir())


def test_only_the_problems_in_the_lessons_folder_are_on_offer(tmp_path):
    (folder := tmp_path / "lessons").mkdir()
    for name in ("beam.mtx", "plate.MTX.gz", "notes.txt", "lesson.md", ".draft.mtx", "../far.mtx"):
        (folder / name).touch()
    (folder / "link.mtx").symlink_to(tmp_path / "far.mtx")
    (folder / "folder.mtx").mkdir()
    assert [path.name for path in problem_files(folder)] == ["beam.mtx", "plate.MTX.gz"]
    assert problem_files(None) == ()


def test_the_limits_admit_every_page_with_each_knob_at_its_ends():
    class Admitted(Exception):
        pass

    def stop(done):
        raise Admitted

    refused = []
    for lesson in load_course():
        for page in lesson.pages:
            ends = [{knob.name: end} for knob in page.experiment.knobs for end in knob.ends]
            for settings in [{}, *ends]:
                try:
                    page.experiment.run(settings, stop, EXPERIMENT_LIMITS)
                except Admitted:
                    pass
                except LabError as error:
                    refused.append(f"{lesson.name}, {page.id}, {settings}: {error}")
    assert not refused


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
async def test_a_seat_has_a_cap_on_memory_and_nothing_of_the_gateways(server):
    before = server.seats()
    async with server.learner("inspected"):
        (pid,) = await until(lambda: server.seats() - before)
        process = Path(f"/proc/{pid}")
        lines = (process / "limits").read_text().splitlines()
        assert str(limits.MEMORY_BYTES) in next(line for line in lines if "data size" in line)
        files = [str(link.readlink()) for link in (process / "fd").iterdir()]
        assert not [file for file in files if "ptmx" in file or str(server.home) in file]
        assert b"LAB_HOME" not in (process / "environ").read_bytes()
