"""`adequacy`: how often and by how much a system falls short."""

from dataclasses import dataclass, field

import numpy as np

from accreditation import examples
from accreditation.exhibits import EXACT, lolp_heat_map, method_notes, system_table
from accreditation.inputs import system_input
from accreditation.system import System
from firmwatt.calculations import EXHIBIT_ONLY, Calculation, Choice, Inputs, Values
from firmwatt.exhibits import Exhibit, Row, Table
from firmwatt.figures import Figure
from firmwatt.series import FloatArray, Series


class AdequacyInputs(Inputs):
    system = system_input()
    method = Choice("Method", {"exact": "Exact convolution"}, default="exact")


@dataclass(frozen=True)
class YearResult:
    year: int
    lole_days: Figure
    lolh_hours: Figure
    eue_mwh: Figure


@dataclass(frozen=True)
class Result:
    method: str
    lole_days: Figure
    lolh_hours: Figure
    eue_mwh: Figure
    years: list[YearResult]
    hourly_lolp: Series
    lolp: FloatArray = field(metadata=EXHIBIT_ONLY)


def compute(inputs: Values) -> Result:
    from accreditation.engine.exact import ExactModel

    system: System = inputs["system"]
    timeline, indices = system.timeline, ExactModel(system).indices(system.resources)

    def figures(lole: float, lolh: float, eue: float, subject: object = "") -> list[Figure]:
        metrics = ((lole, "days/year", "LOLE"), (lolh, "hours/year", "LOLH"), (eue, "MWh/year", "EUE"))
        return [system.provenance.figure(*metric, subject, method=EXACT) for metric in metrics]

    years = []
    for year in system.weather_years:
        hours = timeline.years == year
        days = np.unique(timeline.day_numbers[hours])
        sums = (
            indices.daily_lolp[days].sum(),
            indices.hourly_lolp[hours].sum(),
            indices.hourly_unserved_mw[hours].sum(),
        )
        years.append(YearResult(year, *figures(*sums, year)))
    lole, lolh, eue = figures(indices.lole_days, indices.lolh_hours, indices.eue_mwh)
    return Result(
        inputs["method"],
        lole,
        lolh,
        eue,
        years,
        timeline.series(indices.hourly_lolp, "", system.provenance),
        indices.hourly_lolp,
    )


def exhibit(inputs: Values, result: Result) -> Exhibit:
    system: System = inputs["system"]
    names = ("Loss-of-load expectation (LOLE)", "Loss-of-load hours (LOLH)", "Expected unserved energy (EUE)")
    figures = (result.lole_days, result.lolh_hours, result.eue_mwh)
    by_year = [Row([str(year.year), year.lole_days, year.lolh_hours, year.eue_mwh]) for year in result.years]
    return Exhibit(
        "Resource Adequacy",
        [
            Table(
                "Reliability",
                ["", "Value", "Unit"],
                [Row([name, one, one.unit]) for name, one in zip(names, figures, strict=True)],
            ),
            *(
                [Table("By weather year", ["Year", "LOLE (days)", "LOLH (hours)", "EUE (MWh)"], by_year)]
                if len(by_year) > 1
                else []
            ),
            lolp_heat_map(system, result.lolp),
            system_table(system),
        ],
        method_notes(system),
        system.provenance,
    )


def example() -> dict[str, str]:
    case = """\
# The IEEE Reliability Test System. Its published indices are 1.36886 days, 9.39418 hours and 1,176 MWh a year.
calculation = "adequacy"
title = "Resource Adequacy of IEEE RTS-79"
method = "exact"
"""
    return {"case.toml": case + examples.RTS_79} | examples.system_files(with_output=False)


CALCULATION = Calculation(
    name="adequacy",
    title="Measure a system's reliability",
    summary="How often load is lost, by how much and when: LOLE, LOLH, EUE and hourly LOLP.",
    inputs=AdequacyInputs,
    compute=compute,
    exhibit=exhibit,
    example=example,
    releasable={"lole_days": "LOLE", "lolh_hours": "LOLH", "eue_mwh": "EUE"},
)
