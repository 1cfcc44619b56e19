"""The version, apart from `lab/__init__.py` so that the commands need not import that."""

__version__ = "0.2.0"
