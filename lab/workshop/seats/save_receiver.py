"""The gateway's end of a seat's saving: it takes events in, and says when they are on disk."""

import asyncio
import json
import logging
from collections.abc import Callable
from contextlib import suppress

from lab.course.progress.events import ACCOUNT_KINDS, Event, EventKind, describe_events
from lab.workshop import limits
from lab.workshop.storage.class_writer import ClassWriter

log = logging.getLogger(__name__)


class SaveReceiver:
    """Passes one seat's events to the writer, which keeps trying after the seat has ended."""

    def __init__(
        self, writer: ClassWriter, learner: str, send_to_seat: Callable[[object], object]
    ) -> None:
        self._writer = writer
        self._learner = learner
        self._send_to_seat = send_to_seat
        self._unsaved: list[Event] = []
        self._failure_sent = ""
        self._has_dropped_event = False
        self._all_saved = asyncio.Event()

    async def load_history(self) -> tuple[list[Event], list[Event]]:
        """Return the learner's history, and what an earlier seat has left unsaved of it."""
        history = await self._writer.history(self._learner)
        history = [event for event in history if event.kind != EventKind.SEAT_CODE]
        self._unsaved = [event for event in history if not self._writer.saver.is_saved(event)]
        return history, list(self._unsaved)

    def start(self) -> None:
        """Begin to acknowledge saves. Call this once the seat can be sent to."""
        self._writer.listeners.add(self._acknowledge)
        self._acknowledge()

    def receive(self, encoded: bytes) -> None:
        """Submit an event from the seat, unless it is malformed or not the seat's own."""
        try:
            event = Event.checked(json.loads(encoded))
            if event.learner != self._learner or event.kind in ACCOUNT_KINDS:
                raise ValueError("not this seat's to save")
        except (ValueError, TypeError, RecursionError) as error:
            self._has_dropped_event = True
            log.error("the seat of %r sent what cannot be saved: %s", self._learner, error)
        else:
            self._unsaved.append(event)
            self._writer.saver.submit(event)

    async def close(self) -> str:
        """Wait a while for the rest to be saved, and return the farewell's sentence about it."""
        self._all_saved.clear()
        self.start()
        if self._unsaved:
            self._writer.saver.retry_now()
            with suppress(TimeoutError):
                await asyncio.wait_for(self._all_saved.wait(), limits.LAST_SAVE_SECONDS)
        self._writer.listeners.discard(self._acknowledge)
        if self._unsaved:
            reason = self._writer.saver.failure or "the disk is slow"
            return (
                f"Not saved yet: {describe_events(self._unsaved)} ({reason}).\n"
                "The server keeps trying for as long as it runs. Please tell the lecturer."
            )
        if self._has_dropped_event:
            return "Not all that you did could be saved. Please check your last answers."
        return "Your progress is saved."

    def _acknowledge(self) -> None:
        """Send the seat what has been committed since last time, and any new failure."""
        saver = self._writer.saver
        saved = {event.id for event in self._unsaved if saver.is_saved(event)}
        self._unsaved = [event for event in self._unsaved if event.id not in saved]
        failure = saver.failure if self._unsaved else ""
        if saved or failure != self._failure_sent:
            self._failure_sent = failure
            self._send_to_seat({"saved": list(saved), "failure": failure})
        if not self._unsaved:
            self._all_saved.set()
