"""A saved set-up that holds the wrong kind of value is refused as it is opened."""

import json

import pytest

from lab import LabError
from lab.course.setups import FIRST_SETUP, from_json, to_json


@pytest.mark.parametrize(
    "change",
    [
        {"steps": 5},
        {"steps": None},
        {"tol": ["1"]},
        {"methods": "heavy-ball"},
        {"methods": []},
        {"charts": [1]},
        {"source": {"problem": 3}},
        {"format": "1"},
    ],
    ids=str,
)
def test_a_value_of_the_wrong_kind_is_damage(change):
    with pytest.raises(LabError, match="damaged"):
        from_json(json.dumps(json.loads(to_json(FIRST_SETUP)) | change))


def test_endless_brackets_are_damage_and_a_later_format_is_not():
    with pytest.raises(LabError, match="damaged"):
        from_json("[" * 100_000)
    with pytest.raises(LabError, match="newer version"):
        from_json('{"format": 2}')
