"""Imports at first use, so that a start pays only for the methods, charts and problems it shows."""

import ast
import importlib
import pkgutil
import sys
from collections import UserDict
from collections.abc import Callable, Iterator, Mapping
from typing import Any, TypeVar, cast

T = TypeVar("T")


class Catalogue(UserDict[str, T]):
    """Things by name, each given as `module:attribute` within `package`.

    Listing or testing the names imports nothing. Looking one up imports its module.
    """

    def __init__(self, package: str, places: Mapping[str, str]) -> None:
        super().__init__()
        self.data = {name: cast(T, f"{package}.{place}") for name, place in places.items()}

    def __getitem__(self, name: str) -> T:
        entry = self.data[name]
        if isinstance(entry, str):
            entry = self.data[name] = pkgutil.resolve_name(entry)
        return entry


def lazy_exports(package_name: str) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """A package's `__getattr__` and `__dir__`, which offer what it imports for the type checker.

    The imports under its `if TYPE_CHECKING:` are read from its source, so that editors, mypy and
    Python itself go by one list.
    """
    package = sys.modules[package_name]
    source = package.__loader__.get_source(package_name)  # type: ignore[union-attr]
    homes = {
        alias.name: statement.module
        for block in ast.parse(source).body
        if isinstance(block, ast.If)
        for statement in block.body
        if isinstance(statement, ast.ImportFrom) and statement.module
        for alias in statement.names
    }

    def get_attribute(name: str) -> Any:
        if name not in homes:
            raise AttributeError(f"module {package_name!r} has no attribute {name!r}")
        if homes[name] == package_name:
            return importlib.import_module(f"{package_name}.{name}")
        value = getattr(importlib.import_module(homes[name]), name)
        setattr(package, name, value)
        return value

    return get_attribute, lambda: sorted({*vars(package), *homes})


def modules_within(package_name: str) -> Iterator[str]:
    """The names of a package's modules at any depth. This imports the packages on the way."""
    path = importlib.import_module(package_name).__path__
    return (module.name for module in pkgutil.walk_packages(path, f"{package_name}."))
