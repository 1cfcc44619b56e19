"""A lecturer who keeps the roster, codes and grades beside the lessons hands none of them out."""

import shutil

from workshop.lecturer.term import Term, work
from workshop.rig import LESSONS

from lab.workshop.seats.course_keeper import CourseKeeper
from lab.workshop.storage.folder import workshop_folder
from lab.workshop.storage.options import ServerOptions


class ForkServer:
    exercises = ()

    async def update(self, update):
        self.data_files = update.data_files


async def test_only_data_is_offered_in_the_sandbox(lab, tmp_path, capsys):
    folder = shutil.copytree(LESSONS, tmp_path / "course")
    roster = folder / "class.csv"
    roster.write_text("ann\nbo\n")
    term = Term(lab, tmp_path)
    term.in_seat("ann", work("young/precision", "right"))
    for table in ("csv", "grades", "attempts", "self-reported"):
        (folder / f"{table}.csv").write_text(term.run("--format", table).out)
    (folder / "codes.csv").write_text(term.run("--roster", roster, "--issue-codes").out)
    (folder / "last-year.csv").write_text("Vorname;E-Mail-Adresse\nCy;cy@x.edu\n", "utf-16")
    (folder / "ratings.csv").write_text("user,name,stars\n1,Up,5\n")
    (folder / "voles.csv").write_text("young,weight\n4,20\n")
    fork_server = ForkServer()
    options = ServerOptions(lessons=folder, roster=roster)
    keeper = CourseKeeper(workshop_folder(), options, fork_server)
    async with keeper.following(print):
        keeper.print_news()
    assert fork_server.data_files == [str(folder / "ratings.csv"), str(folder / "voles.csv")]
    assert "codes.csv seems to be about students" in capsys.readouterr().out
