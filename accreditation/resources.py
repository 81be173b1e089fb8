"""What can serve load in a reliability study. Each is checked when it is built."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, ClassVar

import numpy as np

from firmwatt.errors import InputError
from firmwatt.figures import Provenance, Text
from firmwatt.series import BoolArray, FloatArray
from firmwatt.timeline import Timeline


@dataclass(frozen=True)
class Maintenance:
    """A planned outage on the study's clock, its end excluded. If `yearly`, only months, days and times count."""

    start: datetime
    end: datetime
    yearly: bool = False

    def __post_init__(self) -> None:
        if self.end == self.start or (self.end < self.start and not self.yearly):
            raise InputError("Maintenance must end after it starts. The end is the first moment back in service.")

    def covers(self, timeline: Timeline) -> BoolArray:
        if not self.yearly:
            return (timeline.wall >= np.datetime64(self.start)) & (timeline.wall < np.datetime64(self.end))
        start, end = ((at.month * 32 + at.day) * 1440 + at.hour * 60 + at.minute for at in (self.start, self.end))
        now = (timeline.months * 32 + timeline.days_of_month) * 1440 + timeline.minutes
        return (now >= start) & (now < end) if start < end else (now >= start) | (now < end)


@dataclass(frozen=True, eq=False)
class Resource(ABC):
    kind: ClassVar[str]

    name: Text
    #: Where its own inputs came from.
    provenance: Provenance = field(default_factory=Provenance, kw_only=True)

    def __post_init__(self) -> None:
        name: Any = self.name
        object.__setattr__(self, "name", Text(name) if isinstance(name, str) else name)

    @property
    @abstractmethod
    def rated_mw(self) -> float:
        """What its capacity credit is a share of."""


@dataclass(frozen=True, eq=False)
class Unit(Resource):
    """A thermal unit, which fails independently of every other."""

    kind = "Thermal unit"

    capacity_mw: float
    #: The long-run share of hours in which it is fully out, from 0 to 1.
    forced_outage_rate: float
    #: Mean time to repair.
    mttr_h: float | None = None
    #: The MW that are still available in each derated state, with that state's long-run share of hours.
    derated_states: tuple[tuple[float, float], ...] = ()
    maintenance: tuple[Maintenance, ...] = ()
    #: Twelve rates from January on, in place of `forced_outage_rate`.
    monthly_outage_rates: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        super().__post_init__()
        rates = (self.forced_outage_rate, *self.monthly_outage_rates)
        if self.capacity_mw < 0 or min(rates) < 0 or len(self.monthly_outage_rates) not in (0, 12):
            raise InputError(
                f"{self.name} needs a capacity and outage rates of 0 or more, and twelve monthly rates or none."
            )
        if any(not 0 <= mw < self.capacity_mw or share < 0 for mw, share in self.derated_states):
            raise InputError(
                f"A derated state of {self.name} gives the MW still available, which must be under its capacity."
            )
        if max(rates) + sum(share for _, share in self.derated_states) > 1 + 1e-12:
            raise InputError(f"The outage rate and the derated states of {self.name} add up to more than 1.")

    @property
    def rated_mw(self) -> float:
        return self.capacity_mw

    def outage_states(self, month: int = 0) -> list[tuple[float, float]]:
        """The MW lost and the probability of each state but full output, in a month from 1 to 12."""
        rate = self.monthly_outage_rates[month - 1] if self.monthly_outage_rates and month else self.forced_outage_rate
        derated = [(self.capacity_mw - mw, share) for mw, share in self.derated_states] if self.derated_states else []
        return [(self.capacity_mw, rate), *derated]

    def on_maintenance(self, timeline: Timeline) -> BoolArray:
        return np.logical_or.reduce(
            [np.zeros(len(timeline), bool), *(span.covers(timeline) for span in self.maintenance)]
        )


@dataclass(frozen=True, eq=False)
class Profile(Resource):
    """Output that is given for every hour of the study, such as wind or solar."""

    kind = "Hourly output"

    nameplate_mw: float
    output_mw: FloatArray

    @property
    def rated_mw(self) -> float:
        return self.nameplate_mw
