"""What `installed.py` tries with an installed lab. Each public coroutine is one stop of a tour."""

import asyncio
import gzip
import json
import os
import re
import shutil
import subprocess
import traceback
from contextlib import asynccontextmanager, contextmanager
from pathlib import Path

import numpy as np
import openpyxl
from code_samples import BALL, YOUNG_FRACTAL
from scipy import io, sparse
from workshop import rig
from workshop.web_rig import Browser

TESTS = Path(__file__).resolve().parent
CHART = r"(?s)t = \d+ / \d+.*[⠁-⣿]|[⠁-⣿].*t = \d+ / \d+"
SMALL_RUN = ("run", "--eigenvalues", "1,10", "--method", "heavy-ball", "--steps", "3")
RUN_IN_PYTHON = """\
import lab
run = lab.algorithms.run(lab.algorithms.ConjugateGradient(), lab.problems.geometric())
"""
NOT_A_USERS = ("PYTHONPATH", "PYTHONDONTWRITEBYTECODE", "PYTHONPYCACHEPREFIX")
SIGNATURES = {"png": b"\x89PNG", "svg": b"<svg", "pdf": b"%PDF", "gif": b"GIF8"}


class User:
    """Someone in a folder of their own, who has not activated the lab's environment."""

    def __init__(self, folder, sdist):
        self.folder, self.sdist = folder, sdist
        self.version = sdist.name.removesuffix(".tar.gz").rpartition("-")[2]
        self.environment = folder / "venv"
        self.python = self.environment / "bin" / "python"
        self.program = self.environment / "bin" / "momentum-lab"
        self.variables = {
            **{name: value for name, value in os.environ.items() if name not in NOT_A_USERS},
            "LAB_HOME": str(folder / "home"),
            "MPLCONFIGDIR": str(folder / "matplotlib"),
            "PYTHONTZPATH": "",  # As on a system without time zones.
            "PYTHONUTF8": "1",
            "TERM": "xterm-256color",
        }
        self.faults = []

    def run(self, *command, status=0, folder=None):
        """What a command prints, on both streams."""
        done = subprocess.run(
            command,
            cwd=folder or self.folder,
            env=self.variables,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
        )
        printed = done.stdout + done.stderr
        assert done.returncode == status, f"{command} ended with {done.returncode}:\n{printed}"
        self.note_warnings(printed)
        return printed

    def lab(self, *arguments, status=0):
        return self.run(self.program, *arguments, status=status)

    @contextmanager
    def noting_failure(self):
        try:
            yield
        except Exception:
            self.faults.append(traceback.format_exc(limit=-3))

    def note_warnings(self, text):
        self.faults += re.findall(r".*(?:\wWarning\b|Traceback \(most).*\n?.*", text)

    @asynccontextmanager
    async def terminal(self, *arguments, last_keys="q"):
        """A command on a pty, which must end well after `last_keys`."""
        with rig.Program(self.program, *arguments, env=self.variables, cwd=self.folder) as program:
            yield program
            program.type(last_keys)
            await rig.until(lambda: program.process.poll() is not None, lambda: program.text)
            await asyncio.sleep(0.1)  # For the last of its output.
            assert program.process.returncode == 0, program.text
            self.note_warnings(program.received.decode(errors="replace"))

    @asynccontextmanager
    async def server(self, *options):
        options = ("--forget", "--port", "0", "--code", rig.CLASS_CODE, *options)
        async with self.terminal("serve", *options, last_keys="\x03") as server:
            await server.sees("Ctrl.C closes")
            yield server
        self.note_warnings((self.folder / "home/workshop/log").read_text())  # It has the seats'.

    def unpack_sdist(self):
        shutil.unpack_archive(self.sdist, self.folder / "sdist")
        (project,) = (self.folder / "sdist").iterdir()
        return project


def _write_problems(folder):
    """Write a file of each kind, and return the options of `run` for each."""
    H = np.array([[4.0, -1, 0], [-1, 3, 0.5], [0, 0.5, 2]])
    rows = [["größe", "preis"], [1, 2.0], [2, 4.5], [3, 5.5], [5, 9.0]]
    table = "".join(f"{size},{price}\n" for size, price in rows)
    np.save(folder / "h.npy", H)
    np.savetxt(folder / "h.txt", H)
    sparse.save_npz(folder / "h.npz", sparse.csr_array(H))
    io.savemat(folder / "h.mat", {"H": H})
    io.mmwrite(folder / "h.mtx", sparse.coo_array(H))
    io.hb_write(str(folder / "h.rua"), sparse.csc_array(H))
    (folder / "t.csv.gz").write_bytes(gzip.compress(table.encode("cp1252")))
    attributes = "@relation t\n@attribute size real\n@attribute preis real\n@data\n"
    (folder / "t.arff").write_text(attributes + table.partition("\n")[2])
    (folder / "t.svm").write_text("1 1:2 2:1\n-1 1:1\n1 2:3\n-1 1:2 2:2\n")
    workbook = openpyxl.Workbook()
    for row in rows:
        workbook.active.append(row)
    workbook.save(folder / "t.xlsx")
    (folder / "bowl.py").write_text(
        "start, L = [1.0, 2.0], 2.0\ndef value(x): return x @ x\ndef gradient(x): return 2 * x\n"
    )
    alone = ["h.npy", "h.txt", "h.npz", "h.mat", "h.mtx", "h.rua", "t.svm", "bowl.py"]
    return [
        *(["--problem", name] for name in alone),
        *(["--problem", name, "--target", "preis"] for name in ["t.csv.gz", "t.arff", "t.xlsx"]),
        ["--function", "x^2 + 10y^2", "--start", "1,1"],
    ]


async def commands(user):
    """Each command that prints its result, and `import lab`."""
    assert user.version in user.run(user.python, "-m", "lab", "--version")
    printed = user.run(user.python, "-c", RUN_IN_PYTHON + "print(lab.__file__, run.status)")
    assert "site-packages" in printed
    assert "converged" in printed
    for options in _write_problems(user.folder):
        printed = user.lab(
            "run", *options, "--method", "adam:lr=0.01", "--save", "r.json", "--force"
        )
        (run,) = json.loads((user.folder / "r.json").read_text())["runs"]
        assert run["loss"][-1] < run["loss"][0], printed
    (user.folder / "ball.py").write_text(BALL)
    assert user.lab(*SMALL_RUN, "--precision", "40")
    assert user.lab(*SMALL_RUN, "--method", "scipy-lbfgs")
    assert "ball" in user.lab(*SMALL_RUN, "--method", "ball.py", "--save", "r.csv")
    assert "ball" in (user.folder / "r.csv").read_text()
    for listing, entry in [("methods", "adam"), ("problems", "poisson"), ("charts", "spectrum")]:
        assert entry in user.lab(listing)
    assert "design-a-method" in user.lab("lessons")
    assert re.search("[⠁-⣿]", user.lab("figure", "adaptive-1"))
    certify = ["certify", "--method", "heavy-ball", "--mu", "1", "--L", "25", "--format", "json"]
    assert json.loads(user.lab(*certify))["runs"][0]["cycle"] == 3
    (user.folder / "young.py").write_text(user.lab("code", "young"))
    user.lab("code", "young", "young.py", status=1)
    (user.folder / "young.py").write_text(YOUNG_FRACTAL)
    user.lab("code", "young", "young.py")
    assert user.lab("progress")
    user.lab("progress", "--export", "ann.json", "--name", "ann")
    user.lab("check", TESTS / "course/format-2/sample.md")
    user.lab("check", TESTS / "course/assignments-1/term.toml")


async def screens(user):
    async with user.terminal() as app:
        await app.sees("exercises solved")
        await app.press("\r", CHART)
    async with user.terminal("sandbox") as sandbox:
        await sandbox.sees(CHART)


async def _take_a_seat(user, seat):
    await seat.read_code()
    await seat.press("\r", "exercises solved")
    await seat.press("\r", CHART)
    user.note_warnings(seat.received.decode(errors="replace"))


async def workshop(user):
    """A login over SSH, which the class view shows, and work that was handed in."""
    async with user.server() as server:
        port = int(re.search(r"ssh -p (\d+)", server.text)[1])
        login = {"username": "ada", "password": rig.CLASS_CODE, "preferred_auth": "password"}
        no_files = dict.fromkeys(["known_hosts", "config", "client_keys", "agent_path"])
        connecting = rig.asyncssh.connect("127.0.0.1", port, **login, **no_files)
        async with connecting as connection, user.terminal("class") as view:
            await _take_a_seat(user, await rig.Terminal.open(connection))
            await view.sees("● ada")
    user.lab("class", "--import", "ann.json")
    assert {"ada", "ann"} <= set(re.findall(r"\w+", user.lab("class", "--format", "grades")))


async def workshop_in_a_browser(user):
    async with user.server("--web-port", "0") as server:
        url = re.search(r"Browser: +(\S+)", server.text)[1]
        async with Browser(url) as browser:
            assert (await browser.log_in("bob", rig.CLASS_CODE)).status == 303
            assets = re.findall(r'"/(static/[^"]+)"', (await browser.get()).text)
            assert "static/textual.js" in assets
            for asset in assets:
                assert (await browser.get(asset)).status == 200, asset
            await _take_a_seat(user, await browser.open_tab())


async def pictures(user):
    for ending, signature in SIGNATURES.items():
        user.lab(*SMALL_RUN, "--chart", "path", "--save", f"r.{ending}")
        assert signature in (user.folder / f"r.{ending}").read_bytes()[:500]
    user.lab("book", TESTS / "course/format-2/sample.md", "--save", "book.html")
    assert "<svg" in (user.folder / "book.html").read_text()
    assert "Axes" in user.run(user.python, "-c", RUN_IN_PYTHON + "print(lab.plot(run))")


async def missing_extras(user):
    """What needs an extra is refused with a command, and works once that has been typed."""

    def advice(*arguments):
        return user.lab(*arguments, status=2).partition("get it with: ")[2].strip()

    def follow(command):  # What pip's own code deprecates is no fault of the lab's.
        user.run("env", "PYTHONWARNINGS=ignore", "sh", "-c", command)

    for_plot = advice(*SMALL_RUN, "--save", "r.png")
    assert for_plot == advice("book", "--save", "book.html")
    follow(for_plot)
    await pictures(user)
    follow(advice("serve", "--port", "0", "--web-port", "0"))
    await workshop_in_a_browser(user)


async def some_tests(user):
    """The sdist's tests can all be collected, and a few are run."""
    options = ["-q", "-k", "test_extras or test_suggestions", "-p", "no:warnings"]
    user.run(user.python, "-m", "pytest", *options, folder=user.unpack_sdist())


async def linters(user):
    project = user.unpack_sdist()
    for program, *arguments in [["ruff", "check"], ["mypy"], ["lint-imports"]]:
        user.run(user.environment / "bin" / program, *arguments, folder=project)


async def leave_a_place(user):
    """Before an upgrade."""
    async with user.terminal("lesson", "chebyshev", "--page", "2") as app:
        await app.sees(CHART)


async def return_to_the_place(user):
    """After an upgrade. The later stops get a new home."""
    assert user.version in user.lab("--version")
    async with user.terminal() as app:
        await app.sees(r"(?s)Chebyshev.*page \d+ of")
    shutil.rmtree(user.folder / "home")
