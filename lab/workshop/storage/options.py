"""The options of `serve`, and their memory from one start to the next."""

import json
import socket
from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import Any, Self

from lab.errors import LabError
from lab.workshop.storage.folder import write_private_file

FORMAT = 1
_FILE_NAME = "options.json"


@dataclass(frozen=True)
class ServerOptions:
    """The options of `serve`. Paths are absolute, since the next start may be in another folder."""

    host: str = "127.0.0.1"
    port: int = 2222
    seats: int = 100
    idle_minutes: float = 120
    lessons: Path | None = None
    ascii_only: bool = False
    roster: Path | None = None
    login_column: str | None = None
    assignments: Path | None = None
    web_port: int | None = None
    certificate: Path | None = None
    private_key: Path | None = None
    public_url: str | None = None

    @property
    def listens_everywhere(self) -> bool:
        return self.host in ("", "0.0.0.0", "::")

    @property
    def public_host(self) -> str:
        """The name to hand out, by which students reach the server."""
        return socket.gethostname() if self.listens_everywhere else self.host

    @property
    def are_remembered(self) -> bool:
        """Whether the next `serve` starts from these. A plain workshop starts afresh each time."""
        return bool(self.roster or self.assignments or self.web_port is not None)

    @classmethod
    def remembered(cls, workshop_folder: Path) -> Self:
        """Read the options that were last remembered, or give the defaults if none were."""
        path = workshop_folder / _FILE_NAME
        try:
            stored = json.loads(path.read_bytes())
            if stored["format"] != FORMAT:
                raise ValueError("another version wrote it")
            values = stored["options"]
            if "roster" not in values:
                raise ValueError("every version writes that")
            # An option that the writing version lacked takes its default, and one that this
            # version lacks is skipped. So a new field needs no new format.
            types = {each.name: each.type for each in fields(cls) if each.name in values}
            return cls(**{name: _typed(values[name], type_) for name, type_ in types.items()})
        except (FileNotFoundError, NotADirectoryError):
            return cls()
        except (OSError, ValueError, LookupError, TypeError, RecursionError):
            # To go on with the defaults would drop the roster, and let anyone in.
            raise LabError(
                f"cannot read the remembered options in {path}; start 'serve' with --forget"
                " and all its options"
            ) from None

    def remember(self, workshop_folder: Path) -> None:
        """Keep these for the next start. Those of a plain workshop only erase the last."""
        path = workshop_folder / _FILE_NAME
        if self.are_remembered:
            stored = {"format": FORMAT, "options": asdict(self)}
            write_private_file(path, json.dumps(stored, indent=2, default=str).encode())
        else:
            path.unlink(missing_ok=True)


def _typed(value: object, annotation: Any) -> Any:
    """Turn a value of the JSON into its field's type. Raises TypeError if it has another."""
    if isinstance(value, str) and annotation == Path | None:
        return Path(value)
    if not isinstance(value, int | float if annotation is float else annotation):
        raise TypeError(value)
    return value
