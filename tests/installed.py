"""Installs the lab in new environments outside the checkout, and tries it there as a user would.

    python tests/installed.py [PYTHON ...] [--source wheel git] [--extra none plot web test lint]

Run it on Linux or macOS, with the extra `test`. The git URL gives the last commit, and the wheel is
built from an sdist of the working files. Any warning is a failure, so PYTHONWARNINGS=default also
finds what is deprecated. The exit status is 1 if a case fails.
"""

import argparse
import asyncio
import itertools
import os
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import installed_tour as tour

ROOT = Path(__file__).resolve().parent.parent
GIT_URL = ROOT.as_uri().replace("file://", "git+file://localhost")  # An old pip insists on a host.
SOURCES = ["wheel", "git", "checkout"]
TOURS = {
    "none": [tour.commands, tour.screens, tour.workshop, tour.missing_extras],
    "plot": [tour.pictures],
    "web": [tour.workshop_in_a_browser],
    "test": [tour.some_tests],
    "lint": [tour.linters],
}
"""What to try with each extra. The tour of `none` ends by getting `plot` and `web` as advised."""


def parse_arguments():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("pythons", nargs="*", metavar="PYTHON", default=[sys.executable])
    parser.add_argument("--source", nargs="+", choices=SOURCES, default=["wheel", "git"])
    parser.add_argument("--extra", nargs="+", choices=TOURS, default=list(TOURS))
    parser.add_argument("--uv", action="store_true", help="install with uv, and leave pip out")
    parser.add_argument("--oldest", action="store_true", help="the oldest dependencies; needs --uv")
    parser.add_argument("--upgrade-from", metavar="COMMIT", help="first install and use this one")
    options = parser.parse_args()
    if options.oldest and not options.uv:
        parser.error("--oldest needs --uv")
    return options


def call(*command):
    subprocess.run(command, check=True, env={**os.environ, "PYTHONWARNINGS": "ignore"})


def build(folder, options):
    """The sdist and the wheel that is made from it, which must have every file of the lab."""
    if options.uv:
        call("uv", "build", "-q", "-o", folder, ROOT)
    else:
        call(sys.executable, "-m", "pip", "install", "-qq", "--target", folder / "tools", "build")
        command = [sys.executable, "-m", "build", "-o", folder, ROOT]
        subprocess.run(command, cwd=folder / "tools", check=True, capture_output=True)
    (sdist,), (wheel,) = folder.glob("*.tar.gz"), folder.glob("*.whl")
    tracked = subprocess.check_output(["git", "ls-files", "lab", "lessons"], cwd=ROOT, text=True)
    wanted = {"lab/" + name.removeprefix("lab/") for name in tracked.splitlines()}
    with zipfile.ZipFile(wheel) as archive:
        missing = wanted - set(archive.namelist())
    assert not missing, f"the wheel lacks {missing}"
    return sdist, wheel


def try_case(user, python, place, extra, options):
    """Install from `place` into the user's new environment, and take the extra's tour."""
    if options.uv:
        call("uv", "venv", "-q", "--python", python, user.environment)
        install = ["uv", "pip", "install", "-q", "--python", user.python]
    else:
        call(python, "-m", "venv", user.environment)
        install = [user.python, "-m", "pip", "install", "-qq", "--no-compile"]
    if options.oldest:
        wanted = [] if extra == "none" else ["--extra", extra]
        call(*install, "--resolution", "lowest-direct", "-r", ROOT / "pyproject.toml", *wanted)
    if options.upgrade_from:
        call(*install, f"{GIT_URL}@{options.upgrade_from}")
        asyncio.run(tour.leave_a_place(user))
    extras = "" if extra == "none" else f"[{extra}]"
    if isinstance(place, Path):
        call(*install, f"{place}{extras}")
    else:
        call(*install, f"momentum-lab{extras} @ {place}")
    if options.upgrade_from:
        asyncio.run(tour.return_to_the_place(user))
    for stop in TOURS[extra]:
        with user.noting_failure():
            asyncio.run(stop(user))


def main():
    options = parse_arguments()
    has_failed = False
    with tempfile.TemporaryDirectory() as built:
        sdist, wheel = build(Path(built), options)
        places = {"wheel": wheel, "git": GIT_URL, "checkout": ROOT}
        cases = itertools.product(options.pythons, options.source, options.extra)
        for python, source, extra in cases:
            with tempfile.TemporaryDirectory(prefix="my lab ") as folder:
                user = tour.User(Path(folder), sdist)
                with user.noting_failure():
                    try_case(user, python, places[source], extra, options)
            verdict = "FAILED" if user.faults else "ok"
            print(f"{python}, {source}, extra {extra}: {verdict}", flush=True)
            for fault in dict.fromkeys(user.faults):
                print(fault, flush=True)
            has_failed = has_failed or bool(user.faults)
    return has_failed


if __name__ == "__main__":
    sys.exit(main())
