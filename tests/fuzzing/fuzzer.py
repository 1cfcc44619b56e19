"""Feeds a parser mutated samples, in a child process whose time and memory are capped."""

import faulthandler
import math
import multiprocessing
import resource
import signal
import tempfile
import time
import traceback
import warnings
from collections.abc import Callable, Iterator
from contextlib import chdir
from random import Random
from typing import NamedTuple

from lab.errors import LabError

from .mutations import mutated


class Target(NamedTuple):
    """A parser, which may write in the current folder, and inputs that it accepts."""

    read: Callable[[bytes], object]
    samples: list[bytes]
    share: float = 1.0
    """Of the cases asked for, how many a slow parser gets."""
    seconds: int = 10
    """Of processor time, for one case."""
    memory: int = 3 * 2**30

    def case(self, number: int) -> bytes:
        """The input of this number, which is its seed. The first are the samples as they are."""
        if number < len(self.samples):
            return self.samples[number]
        random = Random(number)
        return mutated(random.choice(self.samples), self.samples, random)


class Fault(NamedTuple):
    case: int
    summary: str
    """The same for faults that are likely to be the same."""
    details: str = ""


def faults(target: Target, cases: range) -> Iterator[Fault]:
    """Each exception but LabError, each warning, each breach of a cap, and each refused sample."""
    context = multiprocessing.get_context("fork")
    current = context.RawValue("q", cases.start)
    while cases:
        receiver, sender = context.Pipe(duplex=False)
        with tempfile.TemporaryDirectory() as folder, receiver:
            child = context.Process(target=_run, args=(target, cases, folder, current, sender))
            child.start()
            sender.close()
            try:
                while True:
                    yield receiver.recv()
            except EOFError:
                child.join()
        if child.exitcode == 0:
            return
        is_slow = child.exitcode == -signal.SIGXCPU
        reason = f"took over {target.seconds} s" if is_slow else f"exit code {child.exitcode}"
        yield Fault(current.value, f"case {current.value}: {reason}")
        cases = range(current.value + 1, cases.stop)


def _run(target, cases, folder, current, sender):
    _set_limit(resource.RLIMIT_CORE, 0)
    _set_limit(resource.RLIMIT_AS, target.memory)
    faulthandler.register(signal.SIGXCPU, file=2, chain=True)  # Shows where the time went.
    with chdir(folder):
        for number in cases:
            current.value = number
            data = target.case(number)
            _set_limit(resource.RLIMIT_CPU, math.ceil(time.process_time()) + target.seconds)
            if fault := _fault_of(target, number, data):
                sender.send(fault)


def _set_limit(kind: int, limit: int) -> None:
    resource.setrlimit(kind, (limit, resource.getrlimit(kind)[1]))


def _fault_of(target: Target, number: int, data: bytes) -> Fault | None:
    # Warnings are recorded, since a parser might catch one that was raised.
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            target.read(data)
        except Exception as error:
            if not isinstance(error, LabError) or number < len(target.samples):
                frames = traceback.extract_tb(error.__traceback__)
                ours = [frame for frame in frames if "/lab/" in frame.filename] or frames
                summary = f"{type(error).__name__} at {ours[-1].filename}:{ours[-1].lineno}"
                return Fault(number, summary, traceback.format_exc(limit=-4)[-1500:])
    if not caught:
        return None
    first = caught[0]
    summary = f"{first.category.__name__} at {first.filename}:{first.lineno}"
    return Fault(number, summary, str(first.message))
