"""The jobs that the home page offers. An app lists them as `TASKS` in its `tasks` module, beside a `fill_sample`."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from firmwatt.calculations.registry import app_modules


@dataclass(frozen=True)
class Step:
    words: str
    #: The words of its link, and the page that it opens, relative to the docket's own.
    link: str = ""
    page: str = ""


@dataclass(frozen=True)
class Task:
    slug: str
    title: str
    summary: str
    steps: Sequence[Step]
    #: The calculations whose saved runs are this task's work.
    calculations: Sequence[str] = ()


@cache
def tasks() -> dict[str, Task]:
    return {task.slug: task for module in app_modules("tasks") for task in module.TASKS}
