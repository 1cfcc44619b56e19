"""Text from a user's bytes, and names from that text that are safe to show."""

import codecs
import re
import unicodedata

from lab.errors import LabError
from lab.problems.readers.text import line_at

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_PLAIN = {
    "\r\n": "\n",
    "\r": "\n",
    "\N{ZERO WIDTH NO-BREAK SPACE}": "",
    "\N{ZERO WIDTH SPACE}": "",
    "\N{NO-BREAK SPACE}": " ",
    "\N{MINUS SIGN}": "-",
    "\N{EN DASH}": "-",
}
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257"]
_CODE_PAGES += ["cp874", "cp932", "cp936", "cp949", "cp950", "cp850", "mac-roman"]
_ESCAPE = re.compile(r"\x1b\[[0-9;?]*[A-Za-z]")

_UNPACK = "unpack it and name the file inside"
_AS_CSV = "save the table as CSV"
_AS_ARRAYS = "save its arrays with numpy.savez, or its table as CSV"
# How a file begins, what it then is, and the way out.
_OTHER_FORMATS = [
    (rb"PK\x03\x04|.{257}ustar[\0 ]|7z\xbc\xaf|Rar!\x1a", "an archive", _UNPACK),
    (rb"\x28\xb5\x2f\xfd", "a Zstandard file", "unpack it with zstd -d"),
    (rb"\x04\x22\x4d\x18", "an LZ4 file", "unpack it with lz4 -d"),
    (rb"\x1f\x9d", "a .Z file", "unpack it with gzip -d"),
    (rb"\x1f\x8b|\xfd7zXZ|BZh\d1AY", "a file that was compressed twice", "unpack it once"),
    (rb"\xd0\xcf\x11\xe0", "an old or a locked Office file", "save it as plain .xlsx or CSV"),
    (rb"PAR1[\0-\x08\x15]", "a Parquet file", f"{_AS_CSV}, as pandas' to_csv does"),
    (rb"ARROW1\0|FEA1\0", "an Arrow or Feather file", f"{_AS_CSV}, as pandas' to_csv does"),
    (rb"\x89HDF\r\n", "an HDF5 file", f"{_AS_ARRAYS}, or from Octave with the option -v7"),
    (rb"CDF[\x01\x02\x05]", "a NetCDF file", _AS_ARRAYS),
    (rb"\x80[\x02-\x05]|c\w+[.\w]*\n_reconstruct", "a pickle, which could run code", _AS_ARRAYS),
    (rb"RD[XAB][23]\n|[XB]\n\0\0\0", "an R data file", "save the table with R's write.csv"),
    (rb"Octave-1-[LB]", "a file in Octave's binary format", "save it again with the option -v7"),
    (rb"SQLite format 3\0", "an SQLite database", _AS_CSV),
    (rb"\$FL[23]@", "an SPSS file", _AS_CSV),
    (rb"<stata_dta>|[q-s][\x01\x02]\x01\0", "a Stata file", _AS_CSV),
    (rb"HEADER RECORD\*{7}|\0{12}\xc2\xea\x81\x60", "a SAS file", _AS_CSV),
    (rb"\0\x12\x7b[\x50\x4e]", "a PETSc binary file", "save it as Matrix Market"),
    (rb"%PDF-\d", "a PDF document", _AS_CSV),
    (rb"\x89PNG|\xff\xd8\xff", "a picture", _AS_CSV),
    (rb"\{\\rtf", "a rich text document", "save it as plain text"),
    (rb"(?i)\s*<(!doctype html|html|table\b)", "a web page", "download the raw file that it shows"),
    (rb"\s*<\?xml", "an XML file", _AS_CSV),
    (rb'\s*(\[\s*)?\{\s*"[^"\n]*"\s*:', "a JSON file", _AS_CSV),
    (rb"version https://git-lfs", "a Git LFS pointer", "fetch the data with git lfs pull"),
]


def decode(data: bytes, word: str = "", *, verbatim: bool = False) -> tuple[str, list[str]]:
    """Text with plain line ends, spaces and minus signs, and a note if its letters are a guess.

    `word` is expected in the text, and so can tell one code page from another. With `verbatim`
    the spaces and dashes stay as they are.
    """
    _refuse_other_formats(data)
    encoding = _wide_encoding(data)
    # Digits are the same in every code page, and a byte that is replaced was no digit.
    text, notes = data.decode(encoding or "utf-8", errors="replace"), list[str]()
    if re.search("[\0-\x08\x0e-\x19]", text[:1000].replace("\0", "", 1)):
        raise LabError("the file is binary, not text; save it as CSV, Matrix Market or .npy")
    if not encoding and "\N{REPLACEMENT CHARACTER}" in text:
        text, notes = _from_code_page(data, word)
    text = re.sub("\r\n?", "\n", text).replace("\ufeff", "") if verbatim else plain(text)
    text = text.rstrip("\x1a")  # DOS ends a file with Ctrl-Z.
    if "\0" in text:
        line = line_at(text, text.index("\0"))
        raise LabError(f"line {line} holds a NUL, which is binary, not text; remove it")
    if not text or text.isspace():
        raise LabError("the file is empty")
    return text, notes


def plain(text: str) -> str:
    """The text with the usual line ends, spaces and minus signs in place of their variants."""
    for odd, usual in _PLAIN.items():
        text = text.replace(odd, usual)
    return text


def printable(name: str) -> str:
    """A name on one line, without control codes, and with its accents composed."""
    words = unicodedata.normalize("NFC", _ESCAPE.sub("", plain(name))).split()
    return " ".join("".join(filter(str.isprintable, word)) for word in words).strip()


def folded(name: str) -> str:
    """A name without its letter case and its variant characters, for comparing two spellings."""
    return unicodedata.normalize("NFKC", printable(name)).casefold()


def _refuse_other_formats(data: bytes) -> None:
    """Refuse by name a format that the lab knows of but does not read."""
    head = data[:1000].removeprefix(codecs.BOM_UTF8)
    for signature, kind, way_out in _OTHER_FORMATS:
        if re.match(signature, head, re.DOTALL):
            raise LabError(f"this is {kind}; {way_out}")


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, if a byte-order mark or the zeros between letters show it."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    if re.match(rb"([\t-~]\0){4}", data):
        return "utf-16-le"
    return "utf-16-be" if re.match(rb"(\0[\t-~]){4}", data) else None


def _from_code_page(data: bytes, word: str) -> tuple[str, list[str]]:
    """Decode bytes that may not be UTF-8, with a note that names the code page that was guessed."""
    text = data.decode("utf-8", errors="surrogateescape")
    stray = "[\udc80-\udcff]"
    head = text[:1_000_000]
    if not re.search(stray, text):
        return text, []
    utf8_letters = re.findall("[^\0-\x7f\udc80-\udcff]", head)
    if len(utf8_letters) >= len(re.findall(stray, head)):
        # Mostly UTF-8, with a few letters pasted in from elsewhere.
        page = "cp1252"
        text = re.sub(stray, _as_cp1252, text)
    else:
        page = _guess_code_page(data[:1_000_000], word)
        text = data.decode(page, errors="backslashreplace")
    return text, [f"The file is not all UTF-8; its letters were taken to be in {page}."]


def _as_cp1252(stray: re.Match[str]) -> str:
    byte = stray[0].encode("utf-8", errors="surrogateescape")
    return byte.decode("cp1252", errors="backslashreplace")


def _guess_code_page(head: bytes, word: str) -> str:
    """The code page in which `word` appears, or else the one that the letters make likeliest."""
    if not word.isascii():
        for page in _CODE_PAGES:
            if folded(word) in head.decode(page, errors="replace").casefold():
                return page
    # Western words have an accent here and there, which is too little for statistics.
    if not re.search(rb"[\x80-\xff]{4}", head):
        return "cp1252"

    from charset_normalizer import from_bytes

    words = dict.fromkeys(run for run in re.findall(rb"[@-\xff]+", head) if not run.isascii())
    best = from_bytes(b" ".join(words), cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
