"""Real Chromium, by Playwright, and a student's view of the lab in it."""

import re
import shutil
import time
from contextlib import contextmanager

from workshop.rig import PATIENCE

_FLAGS = (
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
)
_SCREEN_TEXT = """async () => {
    const { terminal } = await import(document.querySelector("[type=module]").src
        .replace("seat.js", "terminal.js"));
    if (!terminal) return "";
    const buffer = terminal.buffer.active;  // Rows that have scrolled away come first in it.
    const row = (_, index) =>
        buffer.getLine(buffer.viewportY + index).translateToString(false, 0, terminal.cols);
    return Array.from({ length: terminal.rows }, row).join("\\n");
}"""


@contextmanager
def launched(*flags):
    from playwright.sync_api import sync_playwright

    path = shutil.which("chromium") or shutil.which("chromium-browser")
    assert path, "these tests need chromium on PATH"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=[*_FLAGS, *flags])


class Student:
    """One tab. It notes each address that the page asks for, and each fault that it has."""

    def __init__(self, context):
        self.page = context.new_page()
        self.addresses = []
        self.faults = []
        self.page.on("request", lambda request: self.addresses.append(request.url))
        self.page.on("websocket", lambda socket: self.addresses.append(socket.url))
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        self.page.on("console", self._note_violation)

    def _note_violation(self, message):
        if "Content Security Policy" in message.text:
            self.faults.append(message.text)

    def log_in(self, url, name, code):
        """By the keyboard alone, with no click to give anything the focus."""
        self.page.goto(url)
        self.page.wait_for_selector("#login-name:focus")
        self.page.keyboard.type(name)
        self.page.keyboard.press("Tab")
        self.page.keyboard.type(code)
        with self.page.expect_navigation():
            self.page.keyboard.press("Enter")

    def settle_in(self):
        self.code = self.sees(r"(?s)Your seat code is.*?(\w{4}-\w{4}).*noted")[1]
        self.press("Enter", "exercises solved")
        self.press("Enter", r"(?s)page 1 of 3.*t = 4 / 20")

    @property
    def text(self):
        return self.page.evaluate(_SCREEN_TEXT)

    @property
    def size(self):
        rows = self.text.split("\n")
        return len(rows[0]), len(rows)

    def until(self, condition):
        deadline = time.monotonic() + PATIENCE
        while time.monotonic() < deadline:
            if result := condition():
                return result
            self.page.wait_for_timeout(50)
        raise AssertionError(f"waited in vain\n{self.text}")

    def sees(self, pattern):
        return self.until(lambda: re.search(pattern, self.text))

    def press(self, key, pattern):
        self.page.keyboard.press(key)
        return self.sees(pattern)

    def is_told(self, text):
        """Wait for a message of the page's own, outside the terminal."""
        self.page.get_by_text(text).wait_for()

    def click_button(self, name):
        self.page.get_by_role("button", name=name).click()

    def point_at(self, pattern):
        """The place, in pixels, of the cell at which the pattern begins."""
        before = self.text[: self.sees(pattern).start()].split("\n")
        box = self.page.locator(".xterm-screen").bounding_box()
        columns, rows = self.size
        return (
            box["x"] + (len(before[-1]) + 0.5) * box["width"] / columns,
            box["y"] + (len(before) - 0.5) * box["height"] / rows,
        )

    def download(self, action):
        """The name and content of the file that `action` leads to."""
        with self.page.expect_download() as waiting:
            action()
        return waiting.value.suggested_filename, waiting.value.path().read_text("utf-8")
