"""A web port in the test's own process, whose seats only echo their keys. It starts at once."""

import asyncio
import datetime
import ipaddress
import os
import termios
from contextlib import AsyncExitStack, asynccontextmanager, suppress

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from workshop.rig import CLASS_CODE
from workshop.web_rig import Browser

from lab.workshop.auth.authenticator import Authenticator
from lab.workshop.seats.course_update import CourseUpdate
from lab.workshop.seats.protocol import FINISHED, STARTED
from lab.workshop.seats.room import Room
from lab.workshop.storage.class_writer import ClassWriter
from lab.workshop.storage.options import ServerOptions
from lab.workshop.web.listener import WebListener


class EchoSeats:
    """Stands in for the fork server. `terminal` is the latest seat's end of its pty."""

    course = CourseUpdate({}, [], None)

    async def fork(self, terminal, link):
        self.terminal = terminal = os.dup(terminal)
        link = os.dup(link)
        os.set_blocking(terminal, False)
        os.write(link, STARTED + b"\n")
        loop = asyncio.get_running_loop()

        def echo():
            with suppress(OSError):
                os.write(terminal, os.read(terminal, 65536))

        def end_when_told():
            with suppress(OSError):
                if os.read(link, 65536):
                    return
                os.write(link, FINISHED + b"\n")
            for descriptor in (terminal, link):
                loop.remove_reader(descriptor)
                os.close(descriptor)

        loop.add_reader(terminal, echo)
        loop.add_reader(link, end_when_told)

    @property
    def size(self):
        return termios.tcgetwinsize(self.terminal)[::-1]


class EchoWorkshop:
    def __init__(self, room, seats, listener, stack):
        self.room = room
        self.seats = seats
        self.listener = listener
        self.url = f"http://127.0.0.1:{listener.port}/"
        self._stack = stack

    async def browser(self, name=None, code=CLASS_CODE, url=None, **options):
        """A new browser, which has logged in if a name is given."""
        browser = await self._stack.enter_async_context(Browser(url or self.url, **options))
        if name:
            reply = await browser.log_in(name, code)
            assert reply.status == 303, reply.text
        return browser

    async def seated(self, name, code=CLASS_CODE, **options):
        """A tab in a new browser, with its seat code as `code`."""
        tab = await (await self.browser(name, code, **options)).open_tab()
        tab.code = (await tab.message("seated"))["code"]
        return tab

    async def connect(self, sent=b""):
        """A bare connection."""
        reader, writer = await asyncio.open_connection("127.0.0.1", self.listener.port)
        self._stack.callback(writer.transport.abort)
        writer.write(sent)
        return reader, writer


@asynccontextmanager
async def echo_workshop(folder, **options):
    options = ServerOptions(web_port=0, **options)
    async with AsyncExitStack() as stack:
        writer = ClassWriter(folder / "progress.sqlite3", folder)
        stack.push_async_callback(writer.close)
        await writer.open()
        seats = EchoSeats()
        authenticator = Authenticator(writer, CLASS_CODE)
        room = Room(authenticator, writer, seats, options.seats, options.idle_minutes)
        listener = WebListener(options)
        await stack.enter_async_context(listener.listening(room, lambda: seats.course))
        stack.push_async_callback(room.close)
        yield EchoWorkshop(room, seats, listener, stack)


def write_certificate(folder, passphrase=None):
    """Make a throwaway certificate for 127.0.0.1, and return its path and its key's."""
    key = ec.generate_private_key(ec.SECP256R1())
    name = x509.Name.from_rfc4514_string("CN=a test")
    now, day = datetime.datetime.now(datetime.UTC), datetime.timedelta(days=1)
    address = x509.IPAddress(ipaddress.ip_address("127.0.0.1"))
    certificate = (
        x509.CertificateBuilder(name, name, key.public_key(), 1, now - day, now + day)
        .add_extension(x509.SubjectAlternativeName([address]), critical=False)
        .sign(key, hashes.SHA256())
    )
    encryption = serialization.NoEncryption()
    if passphrase:
        encryption = serialization.BestAvailableEncryption(passphrase)
    pem = serialization.Encoding.PEM
    folder.mkdir(exist_ok=True)
    (folder / "certificate.pem").write_bytes(certificate.public_bytes(pem))
    (folder / "key.pem").write_bytes(
        key.private_bytes(pem, serialization.PrivateFormat.PKCS8, encryption)
    )
    return folder / "certificate.pem", folder / "key.pem"
