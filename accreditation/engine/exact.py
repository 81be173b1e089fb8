"""The exact method: each hour's loss-of-load probability from the distribution of available capacity."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from accreditation.engine.convolution import MOST_POINTS, CapacityTable, capacity_table
from accreditation.resources import Profile, Resource, Unit
from accreditation.system import Criterion, System
from firmwatt.cautions import caution
from firmwatt.series import FloatArray, IntArray

MOST_POINTS_IN_ALL = 40_000_000
HEADROOM_TOLERANCE_MW = 1e-8


@dataclass(frozen=True)
class Indices:
    """Reliability a year, averaged over the weather years, and each hour's own."""

    lole_days: float
    lolh_hours: float
    eue_mwh: float
    hourly_lolp: FloatArray
    hourly_unserved_mw: FloatArray
    #: The probability of loss on each day.
    daily_lolp: FloatArray


class ExactModel:
    """A system's reliability with any set of profiles and thermal units beside its fleet."""

    def __init__(self, system: System) -> None:
        self.system = system
        self._periods: dict[tuple[Unit, ...], tuple[IntArray, list[CapacityTable]]] = {}

    def indices(self, resources: Sequence[Resource], added_load_mw: float = 0.0) -> Indices:
        risk = _Risk(self, resources, np.arange(len(self.system.timeline)))
        metrics = [risk.metric(name, added_load_mw) for name in ("lole", "lolh", "eue")]
        return Indices(*metrics, risk.lolp, risk.unserved_mw, np.maximum.reduceat(risk.lolp, risk.day_starts))  # type: ignore[call-arg]

    def headroom(self, resources: Sequence[Resource], criterion: Criterion) -> float:
        """The largest flat load addition, in MW, that keeps the metric within its target."""
        hours = (
            self._daily_candidates(resources) if criterion.metric == "lole" else np.arange(len(self.system.timeline))
        )
        risk = _Risk(self, resources, hours)
        allowed = criterion.target * (1 + 1e-12)  # a target that equals the metric must not fail on its last digit
        low = -float(risk.demand_mw.max()) - 1
        high = risk.most_mw - float(risk.demand_mw.min()) + 1 + criterion.target * (criterion.metric == "eue")
        if risk.metric(criterion.metric, high) <= allowed:
            raise criterion.unreachable()
        while high - low > HEADROOM_TOLERANCE_MW and low < (middle := (low + high) / 2) < high:
            low, high = (middle, high) if risk.metric(criterion.metric, middle) <= allowed else (low, middle)
        return low

    def demand_mw(self, resources: Sequence[Resource], hours: IntArray | slice = slice(None)) -> FloatArray:
        """Load less the profiles: a row for each hour, and a column for each step of load uncertainty."""
        demand = np.outer(self.system.load_mw[hours], self.system.load_steps[0])
        for resource in resources:
            if isinstance(resource, Profile):
                demand -= resource.output_mw[hours, None]
        return demand

    def periods(self, resources: Sequence[Resource]) -> tuple[IntArray, list[CapacityTable]]:
        """Each hour's period, and each period's table. A period has one set of units in service and one set of rates."""
        added = tuple(resource for resource in resources if isinstance(resource, Unit))
        if added not in self._periods:
            self._periods = {
                key: found for key, found in self._periods.items() if len(found[1]) == 1
            }  # the rest are large
            self._periods[added] = self._build([*self.system.units, *added])
        return self._periods[added]

    def _build(self, units: list[Unit]) -> tuple[IntArray, list[CapacityTable]]:
        timeline = self.system.timeline
        away = {unit: unit.on_maintenance(timeline) for unit in units if unit.maintenance}
        monthly = any(unit.monthly_outage_rates for unit in units)
        firsts, period = np.zeros(1, np.int64), np.zeros(len(timeline), np.int64)
        if away or monthly:
            rows = [
                (timeline.months * monthly).astype(np.uint8)[None],
                *([np.packbits(list(away.values()), axis=0)] if away else []),
            ]
            _, firsts, period = np.unique(np.vstack(rows), axis=1, return_index=True, return_inverse=True)
        tables = []
        for hour in firsts.tolist():
            serving = [unit for unit in units if unit not in away or not away[unit][hour]]
            states = [unit.outage_states(int(timeline.months[hour]) if monthly else 0) for unit in serving]
            points = min(MOST_POINTS, MOST_POINTS_IN_ALL // len(firsts))
            tables.append(capacity_table(sum(unit.capacity_mw for unit in serving), states, points))
        if coarse := [table.step_mw for table in tables if not table.exact]:
            caution(
                f"The unit sizes are too finely divided to convolve exactly, so each was split between its neighbours "
                f"on a {max(coarse):g} MW grid, keeping its mean.",
                confidential=self.system.provenance.confidential,
            )
        return period.ravel(), tables

    @cached_property
    def _day_starts(self) -> IntArray:
        return np.flatnonzero(np.diff(self.system.timeline.day_numbers, prepend=-1))

    def _daily_candidates(self, resources: Sequence[Resource]) -> IntArray:
        """The hours that could have their day's highest LOLP, at any added load.

        One is ruled out by an hour of the same day and period with at least its demand at both extremes of uncertainty.
        """
        period, tables = self.periods(resources)
        demand = self.demand_mw(resources)
        starts = (
            self._day_starts if len(tables) == 1 else np.union1d(self._day_starts, np.flatnonzero(np.diff(period)) + 1)
        )
        lengths = np.diff(starts, append=len(demand))
        highest = demand[:, -1] == np.repeat(np.maximum.reduceat(demand[:, -1], starts), lengths)
        if demand.shape[1] == 1:
            return np.flatnonzero(highest)
        its_lowest = np.repeat(np.maximum.reduceat(np.where(highest, demand[:, 0], -np.inf), starts), lengths)
        return np.flatnonzero(highest | (demand[:, 0] > its_lowest))


class _Risk:
    """The risk in some of a system's hours, which can be worked out again at another added load."""

    def __init__(self, model: ExactModel, resources: Sequence[Resource], hours: IntArray) -> None:
        system = model.system
        period, tables = model.periods(resources)
        self.demand_mw = model.demand_mw(resources, hours)
        self.weights, self.years = system.load_steps[1], len(system.weather_years)
        places = [np.flatnonzero(period[hours] == index) for index in range(len(tables))]
        self.parts = [(table, self.demand_mw[at], at) for table, at in zip(tables, places, strict=True)]
        self.most_mw = max(float(table.levels_mw[-1]) for table in tables)
        self.day_starts = np.flatnonzero(np.diff(system.timeline.day_numbers[hours], prepend=-1))
        self.lolp, self.unserved_mw = np.empty(len(hours)), np.empty(len(hours))

    def metric(self, name: str, added_mw: float) -> float:
        for table, demand_mw, places in self.parts:
            table.add_risk(demand_mw, self.weights, added_mw, places, self.lolp, self.unserved_mw)
        values = self.unserved_mw if name == "eue" else self.lolp
        if name == "lole" and len(self.day_starts) < len(values):
            values = np.maximum.reduceat(values, self.day_starts)
        return float(values.sum()) / self.years
