"""The workshop's server, from its first line of output to its last seat's end."""

import asyncio
import errno
import logging
import resource
import signal
import sys
from collections.abc import Callable
from contextlib import AsyncExitStack
from functools import partial
from logging.handlers import RotatingFileHandler
from pathlib import Path
from typing import TYPE_CHECKING

import asyncssh

from lab.course.invitation import Invitation
from lab.course.progress import database
from lab.errors import LabError
from lab.extras import require_extra
from lab.text.ascii import is_ascii_only
from lab.workshop import control, limits
from lab.workshop.auth.authenticator import Authenticator
from lab.workshop.auth.changes import Change
from lab.workshop.control import Message
from lab.workshop.roster.class_roster import watched_roster
from lab.workshop.roster.roster import Roster
from lab.workshop.seats.course_keeper import CourseKeeper
from lab.workshop.seats.fork_client import ForkClient
from lab.workshop.seats.pending import PendingConnections
from lab.workshop.seats.room import Room
from lab.workshop.ssh.asyncssh_internals import accept_names_in_any_script, check_private_names
from lab.workshop.ssh.connection import SshConnection
from lab.workshop.ssh.credentials import class_code, host_key
from lab.workshop.storage.class_writer import ClassWriter, DatabaseFailure
from lab.workshop.storage.folder import locked, workshop_folder
from lab.workshop.storage.imports import Submission
from lab.workshop.storage.options import ServerOptions
from lab.workshop.storage.watched_file import tell_lecturer

if TYPE_CHECKING:
    from lab.workshop.web.listener import WebListener


async def serve(
    options: ServerOptions, given_code: str | None, announce: Callable[[dict[str, str]], None]
) -> None:
    """Serve until a signal comes. `announce` gets what the lecturer needs to know."""
    await check_private_names()
    stop = _event_set_by_signals()
    web = _web_listener(options)
    _raise_open_file_limit(options)
    folder = workshop_folder()
    roster_file = watched_roster(folder, options)
    roster = roster_file.content if roster_file else None
    async with AsyncExitStack() as stack:
        try:
            stack.enter_context(locked(folder))
            _start_logging(folder / "log")
            key = host_key(folder)
            code = class_code(folder, given_code)
            writer = ClassWriter(database.progress_path().resolve(), folder)
            stack.push_async_callback(writer.close)
            await writer.open()
        except (OSError, DatabaseFailure) as error:
            reason = database.reason_for(error)
            raise LabError(
                f"cannot keep progress in {folder.parent} ({reason}); choose another LAB_HOME"
            ) from None
        fork_client = ForkClient(options.ascii_only or is_ascii_only())
        course = CourseKeeper(folder, options, fork_client)
        stack.push_async_callback(fork_client.stop)
        await fork_client.start()
        room = Room(
            Authenticator(writer, code), writer, fork_client, options.seats, options.idle_minutes
        )
        await stack.enter_async_context(course.following(room.send_to_all))
        if roster_file:
            await room.admit_only(roster_file.content.logins)
            await stack.enter_async_context(roster_file.watching(partial(_change_roster, room)))
        listener = await _listen(options, key, room)
        if web:
            try:
                await stack.enter_async_context(web.listening(room, lambda: fork_client.course))
            except OSError as error:
                listener.close()
                message = _cannot_listen(options.host, "--web-port", options.web_port, error)
                raise LabError(message) from None
        stack.push_async_callback(room.close)
        stack.callback(listener.close)
        try:
            options.remember(folder)
        except OSError as error:
            raise LabError(f"cannot write in {folder}: {database.reason_for(error)}") from None
        facts = {
            "Hand out": _ssh_line(options.public_host, listener.get_port(), roster),
            **({"Browser": web.url} if web else {}),
            "Class code": code,
            "Host key": key.get_fingerprint(),
        }
        control_server = await control.listen(folder, partial(_handle_request, room, course, facts))
        stack.callback(control_server.close)
        about_roster = {"Roster": "\n".join(roster.description())} if roster else {}
        announce({**facts, **about_roster, "Log": str(folder / "log")})
        course.print_news()
        if web and web.warning:
            logging.getLogger(__name__).error("warning: %s", web.warning)
        await stop.wait()


def _web_listener(options: ServerOptions) -> "WebListener | None":
    if options.web_port is None:
        return None
    require_extra("web", "--web-port")
    from lab.workshop.web.listener import WebListener

    return WebListener(options)


async def _change_roster(room: Room, roster: Roster) -> None:
    await room.admit_only(roster.logins)
    tell_lecturer("The roster now has " + "\n".join(roster.description()))


def _event_set_by_signals() -> asyncio.Event:
    """An event that Ctrl+C, SIGTERM and a hang-up set, the last unless under nohup."""
    signals = [signal.SIGINT, signal.SIGTERM]
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
        signals.append(signal.SIGHUP)
    event = asyncio.Event()
    for number in signals:
        asyncio.get_running_loop().add_signal_handler(number, event.set)
    return event


async def _listen(options: ServerOptions, key: asyncssh.SSHKey, room: Room) -> asyncssh.SSHAcceptor:
    accept_names_in_any_script()
    pending = PendingConnections(options.seats + limits.SPARE_CONNECTIONS)
    try:
        return await asyncssh.listen(
            options.host,
            options.port,
            backlog=1024,
            server_factory=lambda: SshConnection(room, pending),
            server_host_keys=[key],
            config=None,
            encoding=None,
            line_editor=False,
            agent_forwarding=False,
            x11_forwarding=False,
            public_key_auth=False,
            gss_host=None,
            compression_algs=["none"],  # A few bytes must not unpack into many.
            window=2 * limits.TYPED_BURST_BYTES,
            login_timeout=0,  # PendingConnections keeps the time.
            keepalive_interval=limits.KEEPALIVE_SECONDS,
            keepalive_count_max=limits.KEEPALIVES_MISSED,
        )
    except (OSError, UnicodeError) as error:
        raise LabError(_cannot_listen(options.host, "--port", options.port, error)) from None


def _cannot_listen(host: str, flag: str, port: int | None, error: Exception) -> str:
    number = error.errno if isinstance(error, OSError) else None
    if number == errno.EADDRINUSE:
        return f"port {port} is in use; choose another with {flag}"
    if number == errno.EACCES:
        return f"this account may not use port {port}; choose one above 1023 with {flag}"
    return f"{host!r} is no address of this machine; --host 0.0.0.0 listens on them all"


async def _handle_request(
    room: Room, course: CourseKeeper, facts: dict[str, str], request: Message
) -> Message:
    """Do what `class` asks. Any other request gets the server's status."""
    try:
        match request:
            case {"change": dict(change)}:
                return {"passed_over": await room.commit(Change.from_message(change))}
            case {"tell": {"say": str(text)}}:
                return {"told": room.say(text)}
            case {"tell": {"invitation": fields}}:
                return {"told": _invite(room, course, Invitation.checked(fields))}
            case {"withdraw": int(began)}:
                room.lecture.withdraw(began)
            case {"import": list(submission)}:
                return {"receipt": await room.take_in(Submission.from_message(submission))}
            case {"repair": True}:
                await room.writer.repair_if_damaged()
    except (LabError, ValueError) as error:
        return {"refusal": str(error)}
    except DatabaseFailure as failure:
        return {"refusal": f"the server cannot use the class's file: {failure}"}
    return {
        "connected": [learner for learner, seat in room.seats.items() if not seat.is_leaving],
        "following": room.lecture.followers,
        "facts": facts,
        "warning": " ".join(filter(None, [room.writer.warning, *course.warnings])),
    }


def _invite(room: Room, course: CourseKeeper, invitation: Invitation) -> int:
    """Pass an invitation on, or raise LabError with the reason why no seat can open its page."""
    try:
        course.check_is_open(invitation.place)
    except LabError:
        if invitation.picture:  # It would lapse otherwise, and drop those who follow.
            room.invite(invitation)
        raise
    return room.invite(invitation)


def _ssh_line(host: str, port: int, roster: Roster | None) -> str:
    """The command to hand out. With -l, a login that has an @ cannot be taken for the host."""
    if roster is None:
        return f"ssh -p {port} YOUR-NAME@{host}"
    return f"ssh -p {port} -l {'YOUR-EMAIL' if roster.logins_are_emails else 'YOUR-LOGIN'} {host}"


def _raise_open_file_limit(options: ServerOptions) -> None:
    """Allow a socket, a pty and a link for each seat, and a socket for each pending login."""
    seats = options.seats
    needed = 4 * seats + limits.SPARE_CONNECTIONS + 200
    if options.web_port is not None:
        # A connection takes two descriptors during its TLS handshake.
        needed += limits.pending_web_connections(seats) * (2 if options.certificate else 1)
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    try:
        if 0 <= soft < needed:
            resource.setrlimit(resource.RLIMIT_NOFILE, (needed, hard))
    except (ValueError, OSError):
        raise LabError(
            f"{seats} seats need {needed} open files, and this account may have {hard};"
            " lower --seats, or raise 'ulimit -Hn'"
        ) from None


def _start_logging(path: Path) -> None:
    """Log all to a file, and only faults to the terminal, which may be on the projector."""
    file = RotatingFileHandler(path, maxBytes=5_000_000, backupCount=1, encoding="utf-8")
    file.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
    terminal = logging.StreamHandler(sys.stderr)
    terminal.setLevel(logging.ERROR)
    terminal.setFormatter(_FirstLineFormatter())
    logging.basicConfig(handlers=[file, terminal])
    logging.getLogger("lab").setLevel(logging.INFO)


class _FirstLineFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return f"lab: {record.getMessage().splitlines()[0]}"
