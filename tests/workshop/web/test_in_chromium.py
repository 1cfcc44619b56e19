"""The page in real Chromium. These fail, and do not skip, without it, Playwright or nginx."""

import json
import os
import re
import shutil
import signal
import socket
import subprocess
from contextlib import contextmanager
from datetime import date, timedelta
from urllib.parse import urlsplit

import pytest
from workshop.rig import LESSONS, ROOT, Server
from workshop.web.chromium import Student, launched
from workshop.web.echo import write_certificate
from workshop.web_rig import web_url

pytestmark = pytest.mark.end_to_end

LAPTOP = {"width": 1280, "height": 700}
LOST = "The connection to the lab is lost"


@pytest.fixture(scope="module")
def chromium():
    with launched() as browser:
        yield browser


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("home"), "--web-port", 0) as running:
        yield running


@pytest.fixture
def student(chromium):
    """Whatever they do, their page has no fault and asks only its own server."""
    with chromium.new_context(viewport=LAPTOP, ignore_https_errors=True) as context:
        student = Student(context)
        yield student
    assert student.faults == []
    assert len({urlsplit(address).netloc for address in student.addresses}) == 1
    assert not re.search(f"sesame|{student.code}", " ".join(student.addresses))


def arrive(student, server, name):
    student.log_in(web_url(server), name, server.code)
    student.settle_in()


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def test_keys_paste_mouse_and_window(student, server):
    page = student.page
    arrive(student, server, "<b>Zoë</b>")
    assert page.locator("#name").inner_text() == "<b>Zoë</b>"
    student.press("ArrowRight", r"step of 0\.11")
    student.press("Control+c", "page 1 of 3")
    page.mouse.click(*student.point_at("n next"))
    student.sees("page 2 of 3")
    student.press("a", "best step")
    page.keyboard.insert_text("2/λ")
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.evaluate("navigator.clipboard.writeText('+μ²')")
    student.press("Control+v", r"2/λ\+μ²")
    student.press("Escape", "n next")
    student.press("n", "page 3 of 3")

    x, y = student.point_at("(?<=t = 4 / 200 ).")
    page.mouse.move(x + 20, y)
    page.mouse.down()
    page.mouse.move(*student.point_at(r"\S(?= *\n +distance)"), steps=5)
    page.mouse.up()
    student.sees("t = 200 / 200")
    student.press("Escape", "exercises solved")
    student.press("?", "Help")
    before = student.text
    page.mouse.move(300, 300)
    page.mouse.wheel(0, 300)
    student.until(lambda: student.text != before)
    student.press("Escape", "exercises solved")
    student.press("Enter", "page 3 of 3")

    for width, height, is_expected in [
        (1700, 900, lambda columns, rows: columns > 170 and rows > 40),
        (620, 460, lambda columns, rows: 80 <= columns < 100 and rows >= 24),
        (300, 200, lambda columns, rows: (columns, rows) == (80, 24)),
    ]:
        page.set_viewport_size({"width": width, "height": height})
        student.until(lambda is_expected=is_expected: is_expected(*student.size))
        student.sees(rf"\A.{{{student.size[0] - 17}}}page 3 of 3")
    student.press("Tab", "residual polynomial")
    assert page.locator(".xterm textarea:focus").count()
    page.keyboard.press("F6")
    assert page.locator("#show-code:focus").count()
    page.keyboard.press("F6")
    student.press("b", r"t = \d+ / 200")
    assert page.locator(".xterm textarea:focus").count()


def test_the_code_the_exports_and_the_progress_arrive_as_files(student, server):
    keyboard = student.page.keyboard
    arrive(student, server, "Ada")
    _, note = student.download(lambda: student.click_button("Save as a file"))
    assert f"Name: Ada\nSeat code: {student.code}" in note
    student.click_button("I have kept it")
    assert student.code not in student.page.locator("body").inner_text()

    student.press("n", "page 2 of 3")
    student.press("a", "best step")
    keyboard.type("2/10\n")
    student.sees("✓")
    name, text = student.download(lambda: student.click_button("My progress"))
    assert (name, json.loads(text)["attempts"][0]["answer"]) == ("ada-progress.json", "2/10")

    student.press("n", "page 3 of 3")
    student.press("s", r"(?s)Sandbox.*t = \d+ / \d+")
    student.press("e", "Download the results")
    name, text = student.download(lambda: keyboard.press("2"))
    assert (name, json.loads(text)["problem"]["dimension"]) == ("results.json", 25)
    student.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    keyboard.press("y")
    student.until(lambda: "-m lab" in student.page.evaluate("navigator.clipboard.readText()"))


def test_reloading_sleeping_a_second_tab_and_logging_out(student, server):
    page = student.page
    page.clock.install()
    arrive(student, server, "Bob")
    student.press("n", "page 2 of 3")
    page.reload()
    student.sees("page 2 of 3")
    student.is_told(student.code)

    server.process.send_signal(signal.SIGSTOP)  # The socket stays open, and nothing answers.
    try:
        page.clock.fast_forward(20_000)
        page.clock.fast_forward(20_000)
        student.is_told(LOST)
    finally:
        server.process.send_signal(signal.SIGCONT)
    page.wait_for_selector("#cover", state="hidden")
    student.sees("page 2 of 3")
    student.press("n", "page 3 of 3")

    other = Student(page.context)
    other.page.goto(web_url(server))
    other.sees("page 3 of 3")
    student.is_told("from somewhere else")
    requests = len(student.addresses)
    page.clock.fast_forward(60_000)
    other.press("N", "page 2 of 3")
    assert len(student.addresses) == requests
    student.click_button("Continue here")
    student.sees("page 2 of 3")

    student.click_button("Log out")
    page.get_by_label("Your name").wait_for()
    other.is_told("You have logged out")
    other.click_button("Log in")
    other.page.get_by_label("Your name").wait_for()


@contextmanager
def nginx_as_in_the_manual(folder, port, web_port):
    program = shutil.which("nginx", path=os.environ["PATH"] + ":/usr/sbin")
    assert program, "this test needs nginx"
    manual = (ROOT / "docs" / "browser.md").read_text("utf-8")
    (location,) = re.findall(r"(?ms)^```nginx\n(.*?)^```", manual)
    certificate, key = write_certificate(folder)
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    (folder / "nginx.conf").write_text(
        f"""daemon off; master_process off; pid {folder}/pid; events {{}}
        http {{
            access_log off; {" ".join(f"{kind}_temp_path {folder}/{kind};" for kind in kinds)}
            server {{
                listen 127.0.0.1:{port} ssl;
                ssl_certificate {certificate}; ssl_certificate_key {key};
                {location.replace("8080", str(web_port))}
            }}
        }}"""
    )
    with subprocess.Popen([program, "-c", folder / "nginx.conf", "-e", "stderr"]) as process:
        try:
            yield
        finally:
            process.terminate()


def test_behind_nginx_through_a_killed_server_to_the_book_and_a_starter(student, tmp_path):
    port, web_port = free_port(), free_port()
    lessons = shutil.copytree(LESSONS, tmp_path / "lessons")
    shutil.copy(ROOT / "tests" / "workshop" / "web" / "homework.md", lessons)
    (tmp_path / "term.toml").write_text(
        '[[lesson]]\nname = "rehearsal"\n'
        f'[[lesson]]\nname = "homework"\ndue = {date.today() + timedelta(7)}\nsolutions_wait = true'
    )
    options = ["--web-port", web_port, "--public-url", f"https://127.0.0.1:{port}/lab"]
    options += ["--lessons", lessons, "--assignments", tmp_path / "term.toml"]
    with nginx_as_in_the_manual(tmp_path / "nginx", port, web_port):
        with Server(tmp_path / "home", *options) as server:
            arrive(student, server, "Cy")
            student.press("n", "page 2 of 3")
            student.press("a", "best step")
            student.page.keyboard.type("0.2\n")
            student.sees("✓")
            server.stop(signal.SIGKILL)
        student.is_told(LOST)
        with Server(tmp_path / "home", *options) as server:
            student.page.wait_for_selector("#cover", state="hidden")
            student.sees("page 2 of 3")
            assert server.query("SELECT answer FROM attempt") == [("0.2",)]

            name, book = student.download(lambda: student.click_button("Book"))
            assert name == "momentum-lab.html"
            assert re.findall("<h2>(Rehearsal|Homework|Chebyshev)", book) == [
                "Rehearsal",
                "Homework",
            ]
            assert "What is the best step?" in book
            assert "gets its notes in a book made after" in book
            assert not re.search("Each step doubles|gives it away", book)

            student.press("Escape", "exercises solved")
            student.page.keyboard.press("ArrowDown")
            student.press("Enter", "page 1 of 2")
            student.press("n", "page 2 of 2")
            student.press("a", "download the task")
            name, starter = student.download(lambda: student.page.keyboard.press("y"))
            assert name == "homework-code.py"
            assert "def method(problem):" in starter
        student.is_told("The lecturer has closed the workshop")
