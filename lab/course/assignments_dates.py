"""The dates of an assignments file: reading them in a time zone, and wording them."""

import re
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo

from lab.errors import LabError
from lab.extras import install_command
from lab.suggestions import suggestion

FIRST_YEAR, LAST_YEAR = 2000, 2199

_MOMENT = re.compile(
    r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)"
    r"(?:(?:t|,?\s+)(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:\.\d+)?)?"
    r"\s*(?P<half>am|pm)?\s*(?P<offset>z|[+-]\d\d:\d\d)?)?",
    re.IGNORECASE | re.ASCII,
)
_TICK = timedelta(microseconds=1)


def read_time_zone(name: str) -> tzinfo:
    """The zone of a name such as Europe/Berlin."""
    import zoneinfo  # The app words dates too, and should not wait for this.

    known = zoneinfo.available_timezones()
    if not known:
        raise LabError(f"this machine knows no time zones; run: {install_command('tzdata')}")
    # Names such as EST and Etc/GMT+1 exist, but lack daylight saving or have the sign reversed.
    places = sorted(each for each in known if "/" in each and not each.startswith("Etc/"))
    if name in places or name == "UTC":
        return zoneinfo.ZoneInfo(name)
    by_city = {place.rpartition("/")[2]: place for place in reversed(places)}
    city = suggestion(name.rpartition("/")[2], by_city) if len(name) > 4 else None
    meant = suggestion(name, ["UTC"]) or by_city.get(city or "")
    way_out = f"did you mean {meant!r}?" if meant else 'name a city, as in "Europe/Berlin"'
    raise LabError(f"cannot use {name!r}; {way_out}")


def read_moment(text: str, zone: tzinfo | None, *, at_its_end: bool) -> datetime:
    """The first or the last moment of the day, minute or second that `text` names.

    No zone means the machine's own. The result holds the offset from UTC that applies then.
    """
    found = _MOMENT.fullmatch(text.strip())
    if not found:
        raise LabError(
            f"cannot read {text!r} as a date; write the year, the month and the day,"
            " as in 2027-01-18 or 2027-01-18 17:00"
        )
    try:
        day = date(int(found["year"]), int(found["month"]), int(found["day"]))
    except ValueError:
        raise LabError(f"there is no day {text!r}; write the year, the month and the day") from None
    if not FIRST_YEAR <= day.year <= LAST_YEAR:
        raise LabError(f"the year of {text!r} must be from {FIRST_YEAR} to {LAST_YEAR}")
    if found["hour"] is None or (found["hour"], found["minute"]) == ("24", "00"):
        days_on = 1 if at_its_end or found["hour"] else 0
        midnight = datetime.combine(day + timedelta(days_on), time(), zone).astimezone(UTC)
        return _in_zone(midnight - _TICK if at_its_end else midnight, zone)
    start = _at_time_of_day(day, found, zone)
    length = timedelta(seconds=1) if found["second"] else timedelta(minutes=1)
    return _in_zone(start + length - _TICK if at_its_end else start, zone)


def short_date(moment: datetime) -> str:
    """As in "18 Jan"."""
    return f"{moment.day} {moment:%b}"


def full_date(moment: datetime) -> str:
    """As in "Mon 18 Jan 2027, 23:59 CET"."""
    zone = moment.tzname() or ""
    zone = zone if zone[:1].isalpha() else f"UTC{zone}"
    return f"{moment:%a} {short_date(moment)} {moment:%Y, %H:%M} {zone}"


def _at_time_of_day(day: date, found: re.Match[str], zone: tzinfo | None) -> datetime:
    """The moment in UTC. One that a change of the clocks skips or repeats is refused."""
    text, hour = found[0], int(found["hour"])
    try:
        if found["half"]:
            hour = datetime.strptime(f"{hour} {found['half']}", "%I %p").hour
        if found["offset"]:
            zone = datetime.strptime(found["offset"].upper(), "%z").tzinfo
        clock = datetime.combine(day, time(hour, int(found["minute"]), int(found["second"] or 0)))
    except ValueError:
        raise LabError(f"there is no time {text!r}; write one from 00:00 to 23:59") from None
    first, second = (clock.replace(tzinfo=zone, fold=fold).astimezone(UTC) for fold in (0, 1))
    if _in_zone(first, zone).replace(tzinfo=None) != clock:
        raise LabError(f"the clocks skip {text!r} for daylight saving; choose another hour")
    if first != second:
        raise LabError(f"the clocks show {text!r} twice, as they go back; choose another hour")
    return first


def _in_zone(moment: datetime, zone: tzinfo | None) -> datetime:
    """The moment at the zone's fixed offset: Python compares times of one zone by their clocks."""
    local = moment.astimezone(zone)
    return local.astimezone(timezone(local.utcoffset() or timedelta(), local.tzname() or "UTC"))
