"""The assignments file: its dates against UTC worked out by hand, its mistakes, and `check`."""

import shutil
import time
from datetime import UTC, datetime
from pathlib import Path

import pytest

from lab.course.assignments_file import parse_assignments, read_assignments
from lab.course.lessons.discovery import BUILT_IN, load_course
from lab.errors import LabError

SAMPLE = Path(__file__).with_name("assignments-1") / "term.toml"
TEXT = SAMPLE.read_text(encoding="utf-8")
NAMES = ["young", "chebyshev", "nesterov"]


def utc(*fields):
    return datetime(*fields, tzinfo=UTC).timestamp()


def only_entry(lines, zone="UTC"):
    zone_line = f'time_zone = "{zone}"' if zone else ""
    (entry,) = parse_assignments(f'{zone_line}\n[[lesson]]\nname = "young"\n{lines}'.encode())
    return entry


def test_the_sample_is_read_in_its_zone_across_a_change_of_the_clocks():
    young, chebyshev, nesterov = read_assignments(SAMPLE, NAMES)
    assert young.is_open(0)
    assert not young.withholds_solutions(0)
    opens, ends = utc(2027, 3, 21, 23), utc(2027, 3, 28, 22)
    assert [chebyshev.is_open(at) for at in (opens - 0.001, opens)] == [False, True]
    assert [chebyshev.is_late(at) for at in (ends - 0.001, ends)] == [False, True]
    assert [chebyshev.withholds_solutions(at) for at in (ends - 0.001, ends)] == [True, False]
    assert nesterov.opens.timestamp() == utc(2027, 4, 5, 7)
    assert not nesterov.solutions_wait
    assert (chebyshev.late_credit, nesterov.late_credit) == (0.5, 1)


@pytest.mark.parametrize(
    ("written", "zone", "first_late"),
    [
        ("2027-01-18 17:00", "UTC", (2027, 1, 18, 17, 1)),
        ("2027-01-18T17:00:00", "UTC", (2027, 1, 18, 17, 0, 1)),
        ("'2027/1/18 5:00 pm'", "America/New_York", (2027, 1, 18, 22, 1)),
        ("2027-01-18 24:00", "Asia/Kolkata", (2027, 1, 18, 18, 30)),
        ("2027-10-31 02:30+01:00", "Europe/Berlin", (2027, 10, 31, 1, 31)),
        ("2024-09-07", "America/Santiago", (2024, 9, 8, 4)),  # The next day had no midnight.
    ],
)
def test_a_deadline_includes_all_of_what_it_names(written, zone, first_late):
    entry = only_entry(f"due = {written}", zone)
    assert not entry.is_late(utc(*first_late) - 0.001)
    assert entry.is_late(utc(*first_late))


@pytest.mark.skipif(not hasattr(time, "tzset"), reason="the zone cannot be set")
def test_without_a_zone_each_date_has_the_machines_offset_of_its_own_season(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setenv("TZ", "EST5EDT,M3.2.0,M11.1.0")
        time.tzset()
        entry = only_entry("opens = 2027-01-10\ndue = 2027-07-10", zone="")
    time.tzset()
    assert entry.opens.timestamp() == utc(2027, 1, 10, 5)
    assert entry.due.timestamp() == pytest.approx(utc(2027, 7, 11, 4), abs=0.001)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_from_windows_is_the_same_file(encoding):
    content = TEXT.replace("\n", "\r\n").replace(" = ", "\xa0= ").encode(encoding)
    assert parse_assignments(content) == read_assignments(SAMPLE)


@pytest.mark.parametrize(
    ("right", "wrong", "message"),
    [
        ('"nesterov"', '"nestrov"', "line 16: no lesson 'nestrov'; did you mean 'nesterov'"),
        ('"nesterov"', '"young"', "line 16: 'young' is already offered at line 8"),
        ('"nesterov"', "“nesterov”", "line 16: .*curly"),
        ('"nesterov"', "nesterov", 'line 16: .*name = "nesterov"'),
        ('name = "nesterov"', "", "line 15: .*needs a line such as name"),
        ("due = 2027-04-12", "dew = 2027-04-12", "line 18: no key 'dew'.*due"),
        ("2027-04-12", "2027-04-01", "line 18: .*due on Thu 1 Apr.*before it opens on Mon 5 Apr"),
        ("2027-04-12 17:00", "04/12/2027", "line 18: due: cannot read '04/12/2027'.*the year"),
        ("2027-04-12 17:00", "2027-04-31", "line 18: due: there is no day '2027-04-31'"),
        ("17:00", "25:00", "line 18: due: there is no time"),
        ("2027-03-28 ", "2027-03-28 02:30 ", "line 13: due: the clocks skip"),
        ("2027-04-12 17:00", "2027-10-31 02:30", "line 18: due: .*twice"),
        ("Europe/Berlin", "berlin", "line 3: time_zone: .*did you mean 'Europe/Berlin'"),
        ("Europe/Berlin", "EST", "line 3: time_zone: .*name a city"),
        ("0.5", "50", "line 5: late_credit: .*from 0 to 1.*not 50"),
        ("0.5", "50%", "line 5: .*0.5 for half"),
        ("= false", "= No", "line 19: .*true or false"),
        ("late_credit = 1", 'time_zone = "UTC"', "line 20: time_zone belongs above the first"),
        ("format = 1", "format = 2", "line 2: format: this lab reads format 1, not 2"),
        ('"young"', '"young"\nsolutions_wait = true', "line 9: .*no deadline to wait for"),
        ('\n[[lesson]]\nname = "cheb', '\nname = "cheb', "line 10: .*name is set twice"),
        ("[[lesson]]", "[[lessons]]", r"line 7: cannot use 'lessons'.*\[\[lesson\]\]"),
        (TEXT, "# soon", "no lesson is offered"),
    ],
    ids=lambda value: value[:20],
)
def test_a_mistake_is_told_with_its_line_and_the_way_out(right, wrong, message):
    with pytest.raises(LabError, match=message):
        parse_assignments(TEXT.replace(right, wrong).encode(), NAMES)


def test_check_prints_the_schedule_or_the_mistake(lab, tmp_path):
    printed = lab("check", SAMPLE)
    assert printed.status == 0
    assert "Sun 28 Mar 2027, 23:59 CEST" in printed.out
    assert "Not offered: adaptive-heavy-ball" in printed.out
    (tmp_path / "term.toml").write_text('[[lesson]]\nname = "sample"')
    printed = lab("check", tmp_path / "term.toml")
    assert printed.status == 1
    assert "line 2: no lesson 'sample'" in printed.out
    own = Path(__file__).with_name("format-2")
    assert lab("check", tmp_path / "term.toml", "--lessons", own).status == 0


def test_a_copy_replaces_a_built_in_lesson_and_the_commands_say_so(lab, tmp_path):
    shutil.copy(Path(__file__).with_name("format-1") / "sample.md", tmp_path / "young.md")
    course = load_course(tmp_path)
    assert len(course) == len(load_course())
    assert [lesson.path for lesson in course if lesson.name == "young"] == [tmp_path / "young.md"]
    for command in (["lessons", "--lessons", tmp_path], ["check", tmp_path]):
        printed = lab(*command)
        assert printed.status == 0
        assert "replaces the built-in lesson 'young'. It has no page with the id" in printed.err
    shutil.copy(BUILT_IN / "young.md", tmp_path)
    assert lab("lessons", "--lessons", tmp_path).err.endswith("lesson 'young'.\n")
