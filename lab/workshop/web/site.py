"""Where the pages are served, and so which requests are their own."""

import ipaddress
import re
import socket
from dataclasses import dataclass
from typing import Self
from urllib.parse import urlsplit

from aiohttp import web
from yarl import URL

from lab.errors import LabError
from lab.workshop.storage.options import ServerOptions

_PLAIN_PATH = re.compile(r"(/[\w~-][\w.~-]*)*", re.ASCII)


@dataclass(frozen=True)
class Site:
    """The names under which browsers reach the server, directly or through a proxy."""

    host_names: frozenset[str]
    has_certificate: bool
    public_url: URL | None

    @classmethod
    def of(cls, options: ServerOptions) -> Self:
        public_url = _parsed_public_url(options.public_url) if options.public_url else None
        machine = socket.gethostname()
        names = {"localhost", options.host, machine, f"{machine.partition('.')[0]}.local"}
        if public_url:
            names.add(str(public_url.raw_host))
        elif options.listens_everywhere:
            names.add(socket.getfqdn())
        return cls(frozenset(name.lower() for name in names), bool(options.certificate), public_url)

    @property
    def prefix(self) -> str:
        """The path that every page's own begins with. It is empty, or like /lab."""
        return self.public_url.path.rstrip("/") if self.public_url else ""

    @property
    def is_encrypted(self) -> bool:
        """Whether browsers come by HTTPS."""
        return self.public_url.scheme == "https" if self.public_url else self.has_certificate

    def url(self, host: str, port: int) -> str:
        """The address to hand out, for a server of that name and port."""
        if self.public_url:
            return f"{self.public_url.origin()}{self.prefix}/"
        scheme = "https" if self.has_certificate else "http"
        return str(URL.build(scheme=scheme, host=host, port=port, path="/"))

    def is_addressed_by(self, request: web.Request) -> bool:
        """Whether the request names this server, and not a stranger's name that points here.

        A page under such a name would count as our own origin. That is DNS rebinding, which a
        certificate rules out by itself.
        """
        origin = _origin(f"http://{request.headers.get('Host', '')}")
        if origin is None:
            return False
        name = str(origin.raw_host)
        return self.has_certificate or name in self.host_names or bool(_ip_address(name))

    def is_origin_of(self, request: web.Request) -> bool:
        """Whether one of our own pages has sent the request. Browsers always say."""
        if self.public_url:
            own = _origin(str(self.public_url.origin()))
        else:
            own = _origin(f"{request.scheme}://{request.headers.get('Host', '')}")
        return own is not None and _origin(request.headers.get("Origin", "")) == own

    def client_address(self, request: web.Request) -> str:
        """Where the request comes from. Only a proxy on this machine is believed about that."""
        peer = request.remote or "?"
        if self.public_url and is_loopback(peer):
            # The proxy appends what it sees. Anything before that is the client's own claim.
            forwarded = ",".join(request.headers.getall("X-Forwarded-For", []))
            return str(_ip_address(forwarded.rpartition(",")[2].strip()) or peer)
        return peer


def plain_http_warning(options: ServerOptions, listening_on: list[str]) -> str:
    """What to tell a lecturer whose students' codes would cross a network in the clear."""
    if options.certificate:
        return ""
    is_exposed = not all(map(is_loopback, listening_on))
    if Site.of(options).is_encrypted:
        if not is_exposed:
            return ""
        return (
            "The web port speaks plain HTTP beyond this machine. Let only the proxy reach it,"
            " or add --certificate."
        )
    public_host = _parsed_public_url(options.public_url).host if options.public_url else None
    if not is_exposed and is_loopback(public_host or "localhost"):
        return ""
    return (
        "Browsers get plain HTTP, so others on the network can read codes and answers."
        " Add --certificate, or a proxy with HTTPS."
    )


def is_loopback(host: str) -> bool:
    address = _ip_address(host)
    return address.is_loopback if address else host == "localhost"


def _ip_address(text: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(text.partition("%")[0])
    except ValueError:
        return None


def _origin(text: str) -> URL | None:
    """A scheme, host and port, in a form to compare. None if the text is anything else."""
    try:
        parts = urlsplit(text)
        if not parts.hostname or "@" in text or parts.path or parts.query or parts.fragment:
            return None
        port = parts.port or (443 if parts.scheme == "https" else 80)
        return URL.build(scheme=parts.scheme, host=parts.hostname, port=port)
    except ValueError:
        return None


def _parsed_public_url(text: str) -> URL:
    try:
        url = URL(text)
        if (
            url.scheme in ("http", "https")
            and _origin(str(url.origin()))
            and not (url.user or url.password or url.query_string or url.fragment)
            and _PLAIN_PATH.fullmatch(url.raw_path.rstrip("/"))
        ):
            return url
    except ValueError:
        pass
    raise LabError(
        f"--public-url needs an address like https://example.edu/lab, and {text!r} is not one"
    )
