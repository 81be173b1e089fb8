"""Effective load carrying capability: portfolio, first-in and last-in (E3, Oregon PUC docket UM 2011)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from accreditation.resources import Resource
from accreditation.system import Criterion, System


class Model(Protocol):
    system: System

    def headroom(self, resources: Sequence[Resource], criterion: Criterion) -> float: ...


@dataclass(frozen=True)
class Headrooms:
    """The largest flat load additions, in MW, from which every ELCC is a difference. Lists follow the study's order."""

    with_all: float
    with_none: float
    with_only: list[float]
    without_only: list[float]

    @property
    def portfolio_mw(self) -> float:
        return self.with_all - self.with_none

    @property
    def first_in_mw(self) -> list[float]:
        return [headroom - self.with_none for headroom in self.with_only]

    @property
    def last_in_mw(self) -> list[float]:
        return [self.with_all - headroom for headroom in self.without_only]


def elcc(model: Model, studied: Sequence[Resource], criterion: Criterion) -> Headrooms:
    """ELCC is headroom with a resource less headroom without it. Resources that are not studied are always present."""
    found: dict[frozenset[Resource], float] = {}

    def headroom(present: Sequence[Resource]) -> float:
        if frozenset(present) not in found:
            resources = [one for one in model.system.resources if one in present or one not in studied]
            found[frozenset(present)] = model.headroom(resources, criterion)
        return found[frozenset(present)]

    return Headrooms(
        with_all=headroom(studied),
        with_none=headroom([]),
        with_only=[headroom([one]) for one in studied],
        without_only=[headroom([other for other in studied if other is not one]) for one in studied],
    )
