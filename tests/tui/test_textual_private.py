"""The private names of Textual's that the lab uses, and that it uses no others."""

import ast
import inspect
from pathlib import Path

import pytest
import textual
from textual import events
from textual.app import App

import lab.tui
from lab.tui.textual_private import AppWithoutTracebacks, XTermParser, missing_private_names


def test_each_private_name_exists_with_the_expected_shape():
    assert missing_private_names() == []
    assert list(inspect.signature(App._fatal_error).parameters) == ["self"]
    assert App()._exception is None
    assert App()._driver is None
    parser = XTermParser()
    (event,) = parser.feed("\x1b[C")
    assert isinstance(event, events.Key)
    assert event.key == "right"
    assert list(parser.tick()) == []


def test_a_fault_is_raised_to_the_caller_and_not_printed(capfd):
    class Faulty(AppWithoutTracebacks):
        def run(self):
            super().run(headless=True)

        def on_mount(self):
            raise KeyError("a planted fault")

    with pytest.raises(KeyError, match="a planted fault"):
        Faulty().start()
    assert "planted" not in "".join(capfd.readouterr())


def private_members(path):
    """The attributes and methods with one leading underscore that a file names."""
    names = set()
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Attribute):
            names.add(node.attr)
        elif isinstance(node, ast.ClassDef):
            names.update(member.name for member in node.body if hasattr(member, "name"))
    return {name for name in names if name.startswith("_") and not name.startswith("__")}


def test_no_other_module_uses_or_shadows_a_private_name():
    base_classes = "app dom driver drivers/linux_driver message_pump screen widget widgets/_input"
    folder = Path(textual.__file__).parent
    textuals = set()
    for module in base_classes.split():
        textuals |= private_members(folder / f"{module}.py")
    found = {}
    for path in Path(lab.tui.__file__).parent.rglob("*.py"):
        used = private_members(path) & textuals
        for line in path.read_text(encoding="utf-8").splitlines():
            if line.lstrip().startswith("from textual") and ("._" in line or " _" in line):
                used.add(line.split()[1])
        if used:
            found[path.name] = used
    allowed = {"_driver", "_exception", "_fatal_error"}
    allowed |= {"textual._styles_cache", "textual._xterm_parser"}
    assert found == {"textual_private.py": allowed}
