"""The scripts, styles and fonts of the pages. All come from installed packages."""

import gzip
import hashlib
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple, Self

from aiohttp import web

from lab.errors import LabError

_BORROWED = {
    "textual_serve": ("static/js/textual.js", "static/css/xterm.css"),
    # textual-serve's own font has neither Braille nor most of the symbols.
    "matplotlib": (
        "mpl-data/fonts/ttf/DejaVuSansMono.ttf",
        "mpl-data/fonts/ttf/DejaVuSansMono-Bold.ttf",
        "mpl-data/fonts/ttf/DejaVuSans.ttf",
    ),
}
_CONTENT_TYPES = {
    ".css": "text/css; charset=utf-8",
    ".js": "text/javascript; charset=utf-8",
    ".svg": "image/svg+xml",
    ".ttf": "font/ttf",
}


class Asset(NamedTuple):
    """A file in memory, also compressed, since a whole room asks for it at once."""

    content_type: str
    content: bytes
    compressed: bytes
    etag: str

    @classmethod
    def read(cls, path: Path) -> Self:
        content = path.read_bytes()
        etag = f'W/"{hashlib.sha256(content).hexdigest()[:32]}"'
        return cls(_CONTENT_TYPES[path.suffix], content, gzip.compress(content, 6), etag)

    def response_to(self, request: web.Request) -> web.Response:
        headers = {"Cache-Control": "no-cache", "ETag": self.etag, "Vary": "Accept-Encoding"}
        if request.headers.get("If-None-Match") == self.etag:
            return web.Response(status=304, headers=headers)
        headers["Content-Type"] = self.content_type
        if "gzip" in request.headers.get("Accept-Encoding", ""):
            return web.Response(
                body=self.compressed, headers=headers | {"Content-Encoding": "gzip"}
            )
        return web.Response(body=self.content, headers=headers)


@cache
def read_assets() -> dict[str, Asset]:
    """Read every file that is served, by its name. No request ever names a path."""
    own_folder = Path(__file__).with_name("static")
    paths = [path for path in own_folder.iterdir() if path.suffix in _CONTENT_TYPES]
    for package, names in _BORROWED.items():
        spec = find_spec(package)
        assert spec is not None
        assert spec.origin is not None
        paths += [Path(spec.origin).parent / name for name in names]
    try:
        return {path.name: Asset.read(path) for path in paths}
    except OSError as error:
        raise LabError(
            f"the pages need {error.filename} ({error.strerror}); install the extra 'web' with pip,"
            " in a virtual environment"
        ) from None
