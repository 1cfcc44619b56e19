"""What running an experiment gives."""

from collections import ChainMap
from dataclasses import dataclass

from lab.algorithms import Run
from lab.errors import LabError, unknown
from lab.experiment.knobs import Settings
from lab.experiment.limits import UNLIMITED, Limits
from lab.experiment.scope import RunNames, problem_names
from lab.expressions.evaluate import Scope
from lab.expressions.functions import SERIES
from lab.expressions.pending import PendingNames
from lab.problems import Problem


@dataclass(frozen=True)
class LabelledRun:
    """A run, with the names that it goes by."""

    key: str
    label: str
    spec: str
    run: Run


@dataclass(frozen=True)
class RefusedMethod:
    """A method that cannot run on this problem, with the names that it goes by."""

    key: str
    label: str
    spec: str
    reason: str


@dataclass(frozen=True, eq=False)
class Outcome:
    """The runs of an experiment. There is at least one."""

    problem: Problem
    labelled_runs: tuple[LabelledRun, ...]
    steps: int
    """As asked for. A run may have stopped sooner."""
    settings: Settings
    refused: tuple[RefusedMethod, ...] = ()
    limits: Limits = UNLIMITED
    """Those that it was run under. They hold for its charts too."""
    experiment: object = None
    """The `Experiment` that gave it, if one did, for a chart that runs it with other values."""
    unfinished: frozenset[str] = frozenset()
    """In a draft, the keys of the runs that have further to go."""

    @property
    def last(self) -> int:
        """The last step to show: as asked, unless most of a long time axis would be empty."""
        if self.unfinished:
            return self.steps
        longest = max(labelled.run.steps for labelled in self.labelled_runs)
        return longest if self.steps > max(200, 2 * longest) else self.steps

    def labelled_run(self, key: str) -> LabelledRun:
        """The run with this key."""
        for labelled in self.labelled_runs:
            if labelled.key == key:
                return labelled
        for method in self.refused:
            if method.key == key:
                raise LabError(method.reason)
        raise unknown("run", key, [labelled.key for labelled in self.labelled_runs])

    def require_every_run(self) -> None:
        """Raise the reasons of the methods that could not run, if there are any."""
        if self.refused:
            raise LabError("\n".join(method.reason for method in self.refused))

    def scope(self, t: int) -> Scope:
        """Every name that a lesson's expression may use at step t."""
        keys = [labelled.key for labelled in self.labelled_runs] + [
            method.key for method in self.refused
        ]
        runs = RunNames(keys, lambda key: self.labelled_run(key).run, t)
        names = {**SERIES, **problem_names(self.problem), "T": self.steps, **self.settings, "t": t}
        later = PendingNames(runs) if self.unfinished else runs
        return ChainMap(names, later)  # type: ignore[arg-type]  # Nothing writes to it.

    def scope_before_rerun(self, settings: Settings, t: int) -> Scope:
        """The same names for other settings, under which nothing has been worked out yet."""
        later = PendingNames(self.scope(t))
        return ChainMap({**SERIES, **settings, "t": t}, later)  # type: ignore[arg-type]
