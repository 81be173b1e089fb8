"""What the exhibits of reliability studies share."""

from accreditation.resources import Profile, Resource, Unit
from accreditation.system import System
from firmwatt.errors import counted, listed
from firmwatt.exhibits import HeatMap, Row, Table
from firmwatt.figures import Figure, Provenance, Text
from firmwatt.series import FloatArray

EXACT = "Exact convolution of the units' outage states against each hour's load net of profiles"


def rating(resource: Resource) -> Figure:
    return resource.provenance.figure(resource.rated_mw, "MW", "Nameplate", resource.name, basis="installed")


def system_table(system: System) -> Table:
    fleet = Provenance()
    for unit in system.units:
        fleet |= unit.provenance
    hours = len(system.timeline)
    load = system.load_provenance
    rows = [
        Row(
            [
                "Load",
                "Hourly demand",
                load.figure(system.load_mw.max(), "MW", "Peak load"),
                load.figure(system.load_mw.sum() / hours, "MW", "Mean load"),
            ]
        ),
        Row(
            [
                "Thermal fleet",
                counted(len(system.units), "unit"),
                fleet.figure(sum(unit.capacity_mw for unit in system.units), "MW", "Fleet capacity"),
                None,
            ]
        ),
    ]
    for resource in system.resources:
        mean = (
            resource.provenance.figure(resource.output_mw.mean(), "MW", "Mean output", resource.name)
            if isinstance(resource, Profile)
            else None
        )
        rows.append(Row([resource.name, resource.kind, rating(resource), mean]))
    return Table("The system", ["", "Kind", "Peak or nameplate (MW)", "Mean (MW)"], rows)


def lolp_heat_map(system: System, hourly_lolp: FloatArray, title: str = "When load is at risk") -> HeatMap:
    """Each cell adds up its hours' LOLP, so the cells add up to LOLH."""
    hours = system.timeline.sum_by_month_and_hour(hourly_lolp) / len(system.weather_years)
    return HeatMap(title, hours.tolist(), "LOLP summed (hours a year)", confidential=system.provenance.confidential)


def method_notes(system: System) -> list[str | Text]:
    clock = f"the {system.timeline.timezone} clock" if system.timeline.timezone else "the data's own clock"
    years = system.weather_years
    which = (
        f"the weather year {years[0]}"
        if len(years) == 1
        else f"the mean of the weather years {listed(years, 'and', most=60)}"
    )
    uncertainty = (
        f"Load forecast uncertainty of {system.load_uncertainty_pct:g}% scales gross load in seven steps of one "
        "standard deviation."
        if system.load_uncertainty_pct
        else "There is no load forecast uncertainty."
    )
    maintained = sum(bool(one.maintenance) for one in (*system.units, *system.resources) if isinstance(one, Unit))
    upkeep = (
        f"Planned maintenance is scheduled for {counted(maintained, 'unit')}."
        if maintained
        else "No planned maintenance is modelled."
    )
    return [
        "Exact method: units fail independently, and load is lost when available capacity is strictly below it. "
        "LOLE adds each day's highest hourly loss-of-load probability (LOLP); a simulation that counts days with any "
        "loss gives a higher figure.",
        f"Figures are for {which} ({len(system.timeline):,} hours on {clock}), with no transmission limits.",
        Text(f"{uncertainty} {upkeep}", system.provenance.confidential),
    ]
