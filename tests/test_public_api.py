"""The library can be used from `help()`, and keeps all that version 0.1 offered."""

import ast
import dataclasses
import doctest
import inspect
import io
import json
import pkgutil
import re
import subprocess
import sys
import typing
from functools import cache, cached_property
from pathlib import Path

import numpy as np
import pytest

import lab
from lab import algorithms, cli, problems, theory

PUBLIC = {
    f"{package.__name__}.{name}": getattr(package, name)
    for package in (lab, problems, algorithms, theory, cli)
    for name in package.__all__
}
CLASSES = [name for name in PUBLIC if inspect.isclass(PUBLIC[name])]
# Written down from version 0.1, and never edited. A parameter is [name, kind, default or null].
RELEASED = json.loads((Path(__file__).parent / "release-0.1/public_api.json").read_text("utf-8"))


def is_from_lab(thing):
    return str(getattr(thing, "__module__", "")).partition(".")[0] == "lab"


def lab_bases(cls):
    return [base for base in cls.__mro__ if is_from_lab(base)]


def argument_names(thing):
    """What a function or a class is called with. A constructor of Python's own has none."""
    if inspect.isclass(thing) and not is_from_lab(thing.__init__):
        return set(getattr(thing, "_fields", ()))
    return set(inspect.signature(thing).parameters)


def entries(docstring, heading):
    """The names that a section explains, as in `name: text` or `mu, L: text`."""
    section = re.search(rf"^{heading}:\n((?:    .*\n?)+)", docstring, re.MULTILINE)
    labels = re.findall(r"^    ([\w*, ]+): \S", section[1] if section else "", re.MULTILINE)
    return {name for label in labels for name in re.findall(r"\w+", label)}


def methods_and_properties(cls):
    """Each public one as its name and its function, once for each class that defines it."""
    for base in lab_bases(cls):
        for name, member in vars(base).items():
            if isinstance(member, property):
                member = member.fget
            elif isinstance(member, cached_property):
                member = member.func
            elif isinstance(member, classmethod | staticmethod):
                member = member.__func__
            if inspect.isfunction(member) and (not name.startswith("_") or name == "__call__"):
                yield name, member


@cache
def names_for_annotations(module_name):
    """A module's names, with those that it imports only for the type checker."""
    module = sys.modules[module_name]
    names = dict(vars(module))
    for statement in ast.parse(inspect.getsource(module)).body:
        if isinstance(statement, ast.If) and ast.unparse(statement.test) == "TYPE_CHECKING":
            exec(ast.unparse(ast.Module(statement.body, [])), names)
    return names


def lab_types_in(annotation, module_name):
    if isinstance(annotation, typing.ForwardRef):
        annotation = annotation.__forward_arg__
    if isinstance(annotation, str):
        names = names_for_annotations(module_name)
        parts = [names[word] for word in re.findall(r"\w+", annotation) if word in names]
    elif isinstance(annotation, list):  # The arguments of a Callable.
        parts = annotation
    elif typing.get_origin(annotation) is typing.Literal:
        parts = []
    elif origin := typing.get_origin(annotation):
        parts = [origin, *typing.get_args(annotation)]
    else:
        return {annotation} if inspect.isclass(annotation) and is_from_lab(annotation) else set()
    return {found for part in parts for found in lab_types_in(part, module_name)}


DECLARED_PRIVATE = {(algorithms.Method, "profile")}  # Their docstrings say so.


def lab_types_offered_by(thing):
    owners = [thing]
    if inspect.isclass(thing):
        functions = [function for _, function in methods_and_properties(thing)]
        owners = [*lab_bases(thing), *functions]
    return {
        found
        for owner in owners
        for name, annotation in inspect.get_annotations(owner).items()
        if not name.startswith("_") and (owner, name) not in DECLARED_PRIVATE
        for found in lab_types_in(annotation, owner.__module__)
    }


def check_example(thing, name):
    """Run the examples in its docstring and its members', each with nothing imported."""
    report = io.StringIO()
    for example in doctest.DocTestFinder().find(thing, name, globs={}):
        doctest.DocTestRunner(verbose=False).run(example, out=report.write)
    assert not report.getvalue(), report.getvalue()
    own_lines = doctest.DocTestParser().get_examples(thing.__doc__)
    assert "\nExample:\n" in inspect.getdoc(thing)
    assert any(line.want for line in own_lines), "the example shows no result"


def check_old_calls_still_work(function, old_parameters):
    parameters = inspect.signature(function).parameters
    order = list(parameters)
    for position, (name, kind, default) in enumerate(old_parameters):
        parameter = parameters[name]
        if kind == "KEYWORD_ONLY":
            assert parameter.kind.name in (kind, "POSITIONAL_OR_KEYWORD"), name
        else:
            assert parameter.kind.name == kind, name
        if kind == "POSITIONAL_OR_KEYWORD":
            assert order[position] == name
        assert default in (None, repr(parameter.default)), name
    for name in parameters.keys() - {name for name, _, _ in old_parameters}:
        added = parameters[name]
        assert added.default is not added.empty or added.kind.name.startswith("VAR"), name


@pytest.mark.parametrize("name", PUBLIC)
def test_a_docstring_explains_each_argument_and_the_result(name):
    thing = PUBLIC[name]
    docstring = inspect.cleandoc(thing.__doc__)
    assert entries(docstring, "Args") <= argument_names(thing)
    assert argument_names(thing) <= entries(docstring, "Args") | entries(docstring, "Attributes")
    assert inspect.isclass(thing) or "\nReturns:\n" in docstring


@pytest.mark.parametrize("name", PUBLIC)
def test_a_docstring_has_an_example_that_holds(name):
    check_example(PUBLIC[name], name)


def test_the_example_of_the_package_holds():
    check_example(lab, "lab")


@pytest.mark.parametrize("name", CLASSES)
def test_each_method_and_property_has_a_docstring(name):
    members = list(methods_and_properties(PUBLIC[name]))
    explained = {member for member, function in members if function.__doc__}
    assert {member for member, _ in members} == explained


@pytest.mark.parametrize("name", PUBLIC)
def test_the_types_that_it_takes_and_returns_are_exported(name):
    assert lab_types_offered_by(PUBLIC[name]) - set(PUBLIC.values()) == set()


@pytest.mark.parametrize("name", RELEASED)
def test_a_released_name_is_as_it_was(name):
    thing, old = PUBLIC[name], RELEASED[name]
    assert thing.__module__ == old["module"]
    assert pkgutil.resolve_name(f"{old['module']}:{thing.__name__}") is thing
    if old["parameters"] or not inspect.isclass(thing) or dataclasses.is_dataclass(thing):
        check_old_calls_still_work(thing, old["parameters"])
    for member, parameters in old.get("members", {}).items():
        assert hasattr(thing, member) or member in argument_names(thing), member
        if parameters is not None:
            check_old_calls_still_work(getattr(thing, member), parameters)


def test_the_packages_are_imported_only_when_they_are_used():
    program = """
import sys, lab
assert {"algorithms", "cli", "problems", "theory"} <= set(dir(lab))
assert not hasattr(lab, "problem") and "numpy" not in sys.modules
print(lab.problems.__name__, lab.algorithms.__name__, lab.theory.__name__, lab.cli.__name__)
"""
    printed = subprocess.check_output([sys.executable, "-c", program], text=True)
    assert printed.split() == ["lab.problems", "lab.algorithms", "lab.theory", "lab.cli"]


@dataclasses.dataclass(frozen=True, kw_only=True)
class Tilted(problems.Problem):
    slope: np.ndarray

    def value(self, x):
        return self.slope @ x

    def gradient(self, x):
        return self.slope


def test_problems_and_results_are_shown_in_one_short_line():
    quadratics = [problems.geometric(), problems.poisson(), problems.regression()]
    quadratics.append(problems.from_matrix(np.eye(30) + 1))
    quadratics.append(problems.load(io.StringIO("a,y\n1,2\n2,3\n4,4\n"), target="y"))
    others = [problems.logistic(), problems.log_sum_exp(), problems.rosenbrock(50)]
    others.append(problems.from_function(np.sum, np.ones_like, np.ones(50)))
    others.append(Tilted(name="tilted", start=np.ones(50), slope=np.ones(50)))
    first = quadratics[0]
    results = [problem.hessian for problem in quadratics]
    results += [first.read(first.start), first.arithmetic]
    results.append(theory.flow_of(algorithms.run(algorithms.GradientDescent(), first, 5)))
    for thing in [*quadratics, *others, *results]:
        assert re.fullmatch(r"<\w+.{5,90}>", repr(thing))
    assert repr(others[-1]) == "<Tilted 'tilted': d=50>"


def test_a_subclass_keeps_a_repr_of_its_own_and_passes_it_on():
    class Named(Tilted):
        def __repr__(self):
            return self.name

    @dataclasses.dataclass(frozen=True, kw_only=True)
    class Child(Named):
        pass

    assert repr(Child(name="mine", start=np.ones(2), slope=np.ones(2))) == "mine"
