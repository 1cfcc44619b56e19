"""Seat codes for a roster's students, made before they come."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from lab.course.progress import database
from lab.course.progress.events import count_with_noun
from lab.errors import LabError
from lab.workshop import control
from lab.workshop.auth.accounts import NewCode
from lab.workshop.auth.changes import IssueCodes
from lab.workshop.lecturer.client import WorkshopClient
from lab.workshop.roster.class_roster import watched_roster
from lab.workshop.roster.roster import Roster
from lab.workshop.storage.backups import RotatingBackups
from lab.workshop.storage.folder import locked_without_server, workshop_folder
from lab.workshop.storage.options import ServerOptions


def put_roster_in_force(options: ServerOptions) -> Roster:
    """Make sure that the server, running or not, lets in only this roster, and return it.

    Before the first `serve` this also makes the class's file.
    """
    folder = workshop_folder()
    file = watched_roster(folder, options)
    if file is None:
        raise LabError("codes are issued to the students of a roster; give --roster FILE")
    remembered = ServerOptions.remembered(folder)
    wanted = replace(remembered, roster=options.roster, login_column=options.login_column)
    if control.send_request(folder, {}) is not None:
        if wanted != remembered:
            raise LabError(
                "the running server has another roster, or none; restart it with this --roster"
                " and --login, or leave them out here"
            )
        return file.content
    path = database.progress_path().resolve()
    try:
        with locked_without_server(folder):
            wanted.remember(folder)
            file.keep_copy()
            if not (path.exists() or RotatingBackups(folder).newest_first()):
                database.open_for_writing(path).close()
    except database.FAILURES as error:
        raise LabError(f"cannot write in {folder}: {database.reason_for(error)}") from None
    return file.content


class AdvanceCodes:
    """New codes for those who have none, and with `replace_unused` for all who never came.

    They work only after `store`, so a table that could not be written locks nobody out.
    """

    def __init__(self, client: WorkshopClient, roster: Roster, replace_unused: bool) -> None:
        self._client = client
        self._has_emails = any(student.email for student in roster.students.values())
        records = [record for record in client.records() if record.is_on_roster]
        absent = {record.learner for record in records if not record.has_come}
        with_code = set() if replace_unused else {each.learner for each in records if each.has_code}
        self._still_unused = absent & with_code
        wanted = absent - with_code
        students = [row for learner, row in roster.students.items() if learner in wanted]
        with ThreadPoolExecutor() as pool:  # Hashing is slow on purpose.
            codes = pool.map(lambda _: NewCode.make(), students)
            self._codes = dict(zip(students, codes, strict=True))

    def rows(self) -> list[list[str]]:
        """A header and a row for each student, for a mail merge."""
        rows = [["login", "name", "email", "code"]]
        rows += [[each.login, each.name, each.email, new.code] for each, new in self._codes.items()]
        if self._has_emails:
            return rows
        return [[login, name, code] for login, name, _, code in rows]

    def store(self) -> list[str]:
        """Put the codes in force, and return what to tell the lecturer."""
        hashes = {student.login: new.hex_hash for student, new in self._codes.items()}
        try:
            passed_over = self._client.commit(IssueCodes(hashes)) if hashes else []
        except LabError as error:
            raise LabError(
                f"{error}; so do not send these codes, and use --reissue-codes"
            ) from None
        if hashes:
            issued = count_with_noun(len(hashes) - len(passed_over), "code")
            notes = [f"{issued} issued; keep the list, since codes cannot be shown again"]
        else:
            notes = ["no code issued, since every student has one"]
        if passed_over:
            notes.append(
                f"these came or were removed meanwhile, so their rows are void:"
                f" {', '.join(passed_over)}"
            )
        if self._still_unused:
            notes.append(
                f"{count_with_noun(len(self._still_unused), 'earlier code')} not used yet;"
                " if you have lost that list, --reissue-codes replaces it"
            )
        return notes
