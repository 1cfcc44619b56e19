"""The optional packages, and the command that installs them beside this copy of the lab."""

import os
import shlex
import shutil
import sys
from importlib.util import find_spec

from lab.errors import LabError

_PLOT = {
    "contourpy": "contourpy>=1.2.1",
    "jinja2": "jinja2>=3.1",
    "matplotlib": "matplotlib>=3.8.4",
    "PIL": "pillow>=10",
}
_WEB = {
    "aiohttp": "aiohttp>=3.14.5,<4",
    "textual_serve": "textual-serve>=1.1.3,<1.2",
    "yarl": "yarl>=1.17",
}
EXTRAS = {"plot": _PLOT, "web": _PLOT | _WEB}
"""Each extra's modules, with what pyproject.toml asks for to get them."""


def require_extra(extra: str, purpose: str, only: str | None = None) -> None:
    """Raise LabError, with the command that mends it, if a module of the extra is missing.

    `only` names the one module that the purpose needs, if it can do without the others.
    """
    requirements = EXTRAS[extra]
    if only and find_spec(only):
        return
    if missing := [wanted for module, wanted in requirements.items() if not find_spec(module)]:
        command = install_command(*missing)
        raise LabError(f"{purpose} needs the extra {extra!r}; get it with: {command}")


def install_command(*requirements: str) -> str:
    """A command line that installs packages for this very Python, from any folder.

    It never names the lab itself, which an index lacks or has from a stranger. Nor does it say
    `python`, which is another one unless the lab's environment has been activated.
    """
    python, packages = _quoted(sys.executable), " ".join(map(_quoted, requirements))
    with_pip = f"{python} -m pip install {packages}"
    if find_spec("pip"):
        return with_pip
    if shutil.which("uv"):  # Its environments have no pip.
        return f"uv pip install --python {python} {packages}"
    return f"{python} -m ensurepip && {with_pip}"


def _quoted(word: str) -> str:
    if os.name != "nt":
        return shlex.quote(word)
    return f'"{word}"' if set(word) & set(" <>&*,") else word
