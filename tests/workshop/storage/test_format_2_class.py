"""A stored class with a rename, a removal, a code issued in advance and handed-in work."""

import shutil
from contextlib import closing
from pathlib import Path

from lab.course.progress import database
from lab.workshop.auth.accounts import find_account
from lab.workshop.lecturer.client import WorkshopClient

SAMPLE = Path(__file__).parents[1] / "format-2-class"


def test_it_opens_whole(lab_home):
    shutil.copytree(SAMPLE, lab_home, dirs_exist_ok=True)
    client = WorkshopClient()
    ann, bo = client.records()
    assert (ann.name, ann.former_names, ann.has_come) == ("Ann", {"anna"}, True)
    assert ann.solved == {("young", "leja"), ("young", "precision")}
    assert ann.self_reported >= {("young", "precision")}
    assert (bo.name, bo.has_code, bo.has_come) == ("bo", True, False)
    assert client.removed == {"cy"}
    assert client.served.exercises == (("young", "leja"), ("own", "untried"))
    with closing(database.open_for_reading(database.progress_path())) as connection:
        assert find_account(connection, "ann").has_code("aaaa-2222")
        assert find_account(connection, "bo").has_code("bbbb-3333")
