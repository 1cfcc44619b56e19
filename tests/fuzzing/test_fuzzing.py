"""A short run of the fuzzer over every parser, and proof that it sees each kind of fault."""

import subprocess
import sys
import warnings
from contextlib import suppress
from pathlib import Path

import pytest
from fuzzing.fuzzer import Target, faults

from lab import LabError

pytestmark = pytest.mark.end_to_end


def test_no_parser_fails_but_by_a_lab_error():
    command = [sys.executable, "-m", "tests.fuzzing"]
    done = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def refuse():
    raise LabError("no")


def warn_in_secret():
    with suppress(Exception):
        warnings.warn("odd", stacklevel=1)


def spin():
    while True:
        pass


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize(
    ("planted", "summary"),
    [
        (refuse, None),
        (lambda: 1 / 0, "ZeroDivisionError"),
        (warn_in_secret, "UserWarning"),
        (lambda: bytes(4 * 2**30), "MemoryError"),
        (spin, "took over 1 s"),
    ],
)
def test_a_planted_fault_is_found_with_its_case(planted, summary):
    target = Target(lambda data: data == bad and planted(), [b"a sample, 12"], seconds=1)
    bad = target.case(7)
    found = list(faults(target, range(10)))
    assert [fault.case for fault in found] == ([7] if summary else [])
    assert all(summary in fault.summary for fault in found)
