"""The extra `web`. The other modules here can be imported only where it is installed."""

import shlex
from importlib.util import find_spec

from lab.errors import LabError

REQUIREMENTS = {
    "aiohttp": "aiohttp>=3.14,<4",
    "jinja2": "jinja2>=3.1",
    "matplotlib": "matplotlib>=3.8",
    "textual_serve": "textual-serve>=1.1.3,<1.2",
}
"""Each module, and what pyproject.toml asks for to get it."""


def require_web_extra() -> None:
    """Raise LabError, with the command that mends it, if a package of the extra is missing."""
    if missing := [wanted for module, wanted in REQUIREMENTS.items() if not find_spec(module)]:
        command = f"python -m pip install {shlex.join(missing)}"
        raise LabError(f"--web-port needs the extra 'web'; get it with: {command}")
