"""What the headings of a class list mean, in the words of Moodle, Canvas and spreadsheets."""

from enum import Enum, auto

from lab.problems.readers.decoding import folded


class Meaning(Enum):
    LOGIN = auto()
    EMAIL = auto()
    FIRST_NAME = auto()
    LAST_NAME = auto()
    NAME = auto()
    OTHER = auto()
    """Of no use here, except that it shows which row is the header."""


_HEADINGS = {
    Meaning.LOGIN: "SIS Login ID, login, logins, login ID, login name, username, usernames, user,"
    " NetID, Anmeldename, Benutzername, nom d'utilisateur, nombre de usuario, gebruikersnaam",
    Meaning.EMAIL: "email, emails, email address, email addresses, mail, E-Mail-Adresse, courriel,"
    " adresse de courriel, correo, dirección de correo, e-mailadres",
    Meaning.FIRST_NAME: "first name, given name, forename, Vorname, prénom, nombre, voornaam",
    Meaning.LAST_NAME: "last name, surname, family name, Nachname, nom, nom de famille, apellidos,"
    " apellido(s), achternaam",
    Meaning.NAME: "name, names, full name, student, students, student name",
    Meaning.OTHER: "ID, ID number, user ID, SIS User ID, student ID, student number, section,"
    " group, groups, Matrikelnummer",
}


def heading_key(heading: str) -> str:
    """Reduce a heading to its letters and digits, so that E-mail and email are the same."""
    return "".join(filter(str.isalnum, folded(heading)))


_MEANINGS = {
    heading_key(heading): meaning
    for meaning, headings in _HEADINGS.items()
    for heading in headings.split(",")
}


def meaning_of(heading: str) -> Meaning | None:
    return _MEANINGS.get(heading_key(heading))


def columns_meaning(header: tuple[str, ...], meaning: Meaning) -> list[int]:
    return [column for column, heading in enumerate(header) if meaning_of(heading) == meaning]
