"""A lesson whose run a test can hold half way."""

import threading
import time
from contextlib import contextmanager

from lab import algorithms
from lab.experiment import cache

LESSON = """# Slow

A run that takes its time.

```toml
format = 2
```

## One page

With L = {{ L }} it ends at {{ gd.distance[T] }}.

### Notes

The last is {{ hb.distance[T] }} there.

```toml
eigenvalues = "1, top"
start = [1, 1]
steps = 40
opens_at = 10
charts = ["convergence", "spectrum"]
methods = { gd = "gradient-descent:step=1/top", hb = "heavy-ball" }
knobs = { top = { label = "top", value = 4, choices = [4, 10] } }

[[exercise.parts]]
kind = "tune"
question = "Make it slow."
goal = "gd.distance[T] > 1e-3"
answer = { top = 10 }
hints = ["Turn it."]
solution = "Ten."
```
"""


@contextmanager
def gate_for_runs(monkeypatch):
    """While this is not set, a run stays at step 20 and goes on reporting."""
    is_open, run = threading.Event(), algorithms.run
    is_open.set()

    def held_run(*arguments, callback, **options):
        def report(now):
            callback(now)
            while now.t == 20 and not is_open.is_set():
                time.sleep(0.002)
                callback(now)

        return run(*arguments, callback=report, **options)

    monkeypatch.setattr(algorithms, "run", held_run)
    monkeypatch.setattr(cache, "_runs", type(cache._runs)())
    try:
        yield is_open
    finally:
        is_open.set()
