import shlex
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from lab import LabError, extras

ROOT = Path(__file__).parent.parent
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]


def declared(extra):
    """An extra's requirements, with those of the extras that it includes."""
    for text in PROJECT["optional-dependencies"][extra]:
        requirement = Requirement(text)
        if requirement.name == PROJECT["name"]:
            yield from (each for included in requirement.extras for each in declared(included))
        else:
            yield text


def imported_packages(folder):
    for path in folder.rglob("*.py"):
        for line in path.read_text("utf-8").splitlines():
            words = line.split()
            is_import = words[:1] == ["import"] or (words[:1], words[2:3]) == (["from"], ["import"])
            if is_import:
                yield words[1].partition(".")[0]


@pytest.fixture
def without(monkeypatch):
    def hide(*modules):
        monkeypatch.setattr(extras, "find_spec", lambda module: module not in modules)

    return hide


@pytest.mark.parametrize("extra", extras.EXTRAS)
def test_the_messages_ask_for_what_the_project_declares(extra):
    assert sorted(extras.EXTRAS[extra].values()) == sorted(declared(extra))


def test_every_package_that_the_lab_imports_is_declared():
    requirements = [*PROJECT["dependencies"], *declared("web")]
    names = {canonicalize_name(Requirement(text).name) for text in requirements}
    providers = packages_distributions()
    modules = set(imported_packages(ROOT / "lab")) - sys.stdlib_module_names - {"lab"}
    assert {"numpy", "PIL"} <= modules
    undeclared = [
        module
        for module in modules
        if names.isdisjoint(map(canonicalize_name, providers.get(module, [])))
    ]
    assert not undeclared


def test_the_command_names_this_python_and_only_what_is_missing(without, monkeypatch):
    without("aiohttp", "jinja2")
    monkeypatch.setattr(sys, "executable", "/my lab/bin/python")
    with pytest.raises(LabError, match=r"^a page needs the extra 'web'; get it with: ") as error:
        extras.require_extra("web", "a page")
    words = shlex.split(str(error.value).partition("with: ")[2])
    assert words == [sys.executable, "-m", "pip", "install", "jinja2>=3.1", "aiohttp>=3.14.5,<4"]


def test_a_purpose_can_do_with_a_part_of_an_extra(without):
    without("jinja2")  # As after an upgrade: the first release's `plot` had only matplotlib.
    extras.require_extra("plot", "a picture", only="matplotlib")
    without("jinja2", "matplotlib")
    with pytest.raises(LabError, match=r"jinja2.*matplotlib"):
        extras.require_extra("plot", "a picture", only="matplotlib")


@pytest.mark.parametrize(
    ("uv", "command"),
    [
        ("/bin/uv", "uv pip install --python /lab/python 'a>=1'"),
        (None, "/lab/python -m ensurepip && /lab/python -m pip install 'a>=1'"),
    ],
)
def test_an_environment_without_pip_gets_another_command(without, monkeypatch, uv, command):
    without("pip")
    monkeypatch.setattr(sys, "executable", "/lab/python")
    monkeypatch.setattr(extras.shutil, "which", lambda program: uv)
    assert extras.install_command("a>=1") == command


def test_a_checkout_that_lacks_the_solver_says_how_to_get_it(lab, monkeypatch):
    monkeypatch.setitem(sys.modules, "clarabel", None)
    status, _, error = lab("certify", "--method", "gradient-descent:step=0.123", "--steps", 2)
    assert status == 2
    (requirement,) = (text for text in PROJECT["dependencies"] if text.startswith("clarabel"))
    assert error.endswith(f"get it with: {extras.install_command(requirement)}\n")
