"""One stay in a seat, from the login to the farewell, whatever carries its keys and frames."""

import asyncio
import logging
from collections.abc import Callable

from lab.workshop import limits
from lab.workshop.auth.authenticator import Login
from lab.workshop.seats.protocol import SeatAssignment
from lab.workshop.seats.room import Room, SeatRefusedError
from lab.workshop.seats.save_receiver import SaveReceiver
from lab.workshop.seats.seat import FAULT_MESSAGE, Seat
from lab.workshop.storage.class_writer import DatabaseFailure

log = logging.getLogger(__name__)

TOO_MUCH_INPUT = "That was more input than a seat can take. Please connect again."


def database_failure_message(failure: DatabaseFailure) -> str:
    """What a learner is told when the class's file keeps them from logging in."""
    return f"The lab cannot use the class's file just now ({failure}). Please tell the lecturer."


class Visit:
    """Holds a learner's seat to the limits on typing and idling. Its frames go to `show`."""

    def __init__(self, room: Room, login: Login, show: Callable[[bytes], None]) -> None:
        self._room = room
        self._login = login
        self._saves = SaveReceiver(
            room.writer, login.learner, lambda message: self.seat.send(message)
        )
        self.seat: Seat = Seat(show, self._saves.receive)
        self.assignment: SeatAssignment | None = None
        """The learner's name and seat code, once they have sat down."""
        self._allowance = limits.TokenBucket(
            limits.TYPED_BYTES_PER_SECOND, limits.TYPED_BURST_BYTES
        )
        self._idle_timer: asyncio.TimerHandle | None = None

    def type_keys(self, keys: bytes) -> None:
        self._restart_idle_timer()
        if not (self._allowance.take(len(keys)) and self.seat.type_keys(keys)):
            self.seat.dismiss(TOO_MUCH_INPUT)

    async def run(
        self, environment: dict[str, str], on_seated: Callable[[SeatAssignment], object]
    ) -> str:
        """Take a seat, wait until it ends, and return a farewell whatever happens."""
        try:
            return await self._occupy_seat(environment, on_seated)
        except SeatRefusedError as refusal:
            log.info("%r was refused: %s", self._login.name, refusal)
            return str(refusal)
        except DatabaseFailure as failure:
            log.error("%r could not be seated: %s", self._login.name, failure)
            return database_failure_message(failure)
        except Exception:
            log.exception("%r could not be seated", self._login.name)
            return FAULT_MESSAGE
        finally:
            if self._idle_timer:
                self._idle_timer.cancel()

    async def _occupy_seat(
        self, environment: dict[str, str], on_seated: Callable[[SeatAssignment], object]
    ) -> str:
        seat = self.seat
        async with self._room.seated(self._login, seat, self._saves, environment) as assignment:
            self.assignment = assignment
            on_seated(assignment)
            self._restart_idle_timer()
            await seat.ended.wait()
        lines = [seat.farewell, await self._saves.close()]
        return "\n".join(line for line in lines if line)

    def _restart_idle_timer(self) -> None:
        if self._idle_timer:
            self._idle_timer.cancel()
        if not self.seat.is_leaving:
            self._idle_timer = asyncio.get_running_loop().call_later(
                60 * self._room.idle_minutes,
                self.seat.dismiss,
                "Your seat was idle for a long time, and has been freed.",
            )
