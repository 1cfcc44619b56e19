"""A seat's file, on its way among the frames."""

import base64
import re

from lab.tui.terminal import downloads


def test_a_large_file_goes_in_parts_that_hold_nothing_a_terminal_would_act_on(monkeypatch):
    written = []
    monkeypatch.setattr(downloads, "write_to_terminal", lambda app, text: written.append(text))
    text = "λ\x1b[2J\a;" * 100_000
    downloads.download(None, "größe.csv", text)
    found = [re.fullmatch(r"\x1b\]7770;(\w+);([\w+/=]*)\a", each) for each in written]
    assert [each[1] for each in found] == ["start", "part", "part", "part", "save"]
    *parts, name = (base64.b64decode(each[2]) for each in found)
    assert (name.decode(), b"".join(parts).decode()) == ("größe.csv", text)
