"""`credit-comparison`: what a capacity credit costs under each of several prices."""

from dataclasses import dataclass

from accreditation.examples import wind_study
from capacity.inputs import market_input, stored_year_input, zone_input
from capacity.prices import CONVERSION_METHOD, SEASONAL_METHOD
from firmwatt.calculations import Calculation, Demo, Inputs, Number, Rows, Several, Values
from firmwatt.calculations.tables import unique_names
from firmwatt.exhibits import Block, Exhibit, Row, Table
from firmwatt.figures import Text, display
from tariffs.comparison import Comparison, compare_credits
from tariffs.inputs import AlternativeSchema

#: With more alternatives than this, each is a row and not a column.
MOST_COLUMNS = 5


class CreditComparisonInputs(Inputs):
    shares = ("market", "zone", "planning_year")

    market = market_input(optional=True)
    zone = zone_input(optional=True)
    planning_year = stored_year_input(optional=True)
    capacity_mw = Several(Number("Capacity", "MW", least=0), most=20)
    alternatives = Rows(
        "Alternatives",
        AlternativeSchema(),
        noun="alternative",
        most=30,
        help="Differences are measured from the first. A stored price is for the zone and year above, unless it "
        "names others.",
        starters={
            "CONE": {"name": "CONE", "price": {"stored": "cone"}},
            "net CONE": {"name": "Net CONE", "price": {"stored": "net-cone"}},
            "auction price": {"name": "Auction", "price": {"stored": "auction"}},
            "my own price": {"price": {"value": None, "unit": "$/kW-month"}},
        },
    )

    def build(self, values: Values) -> Values:
        unique_names([alternative.name for alternative in values["alternatives"]], "alternative")
        return values


@dataclass(frozen=True)
class Result:
    comparisons: list[Comparison]


def compute(inputs: Values) -> Result:
    return Result([compare_credits(mw, inputs["alternatives"]) for mw in inputs["capacity_mw"]])


def exhibit(inputs: Values, result: Result) -> Exhibit:
    seasonal = [one.price for one in inputs["alternatives"] if one.price.seasons]
    hidden = all(price.in_unit("$/MW-day").confidential for price in seasonal)
    return Exhibit(
        "Annual Cost under Different Capacity Credit Alternatives",
        [_table(comparison) for comparison in result.comparisons],
        method=[CONVERSION_METHOD, *([Text(SEASONAL_METHOD, hidden)] if seasonal else [])],
    )


def _table(comparison: Comparison) -> Block:
    costs, mw = comparison.alternatives, comparison.capacity_mw
    title = Text(f"Cost of a credit for {display(mw, with_unit=True)}", mw.confidential, "Cost of the credit")
    labels = [
        "Price per MW-day",
        "Price per kW-month",
        "Capacity (MW)",
        "Annual cost",
        "Difference",
    ]
    cells = [
        [one.usd_per_mw_day, one.usd_per_kw_month, mw, one.annual_cost_usd, one.difference_usd if index else None]
        for index, one in enumerate(costs)
    ]
    if len(costs) > MOST_COLUMNS:
        return Table(
            title, ["Alternative", *labels], [Row([one.name, *row]) for one, row in zip(costs, cells, strict=True)]
        )
    rows = [
        Row([label, *row], "total" if label == "Annual cost" else "")
        for label, *row in zip(labels, *cells, strict=True)
    ]
    return Table(title, ["", *(one.name for one in costs)], rows if len(costs) > 1 else rows[:-1])


_PRICES = """
[[alternatives]]
name = "2021 PY CONE"
price = { stored = "cone", market = "MISO", zone = "6", planning_year = "2021/22" }

[[alternatives]]
name = "2021 PY Zone 6 PRA"
price = { stored = "auction", market = "MISO", zone = "6", planning_year = "2021/22" }
"""
_MARKET = """
[[alternatives]]
name = "Historical Market"
price = { value = 1.85, unit = "$/kW-month", source = "Eight-year average in Case 2021-00289, Attachment 4" }
"""


def example() -> dict[str, str]:
    case = f"""\
# Big Rivers' Attachment 5, rebuilt. The filing redacts its third price, so that one is invented.
calculation = "credit-comparison"
title = "Annual Comparison of Member Cost under Different Capacity Credit Alternatives"
capacity_mw = [14, 100]

[filing]
utility = "Big Rivers Electric Corporation"
case_number = "2021-00289"
attachment = "Rebuilt from Attachment 5 to Response 2-3a"
{_PRICES}
[[alternatives]]
name = "Conversion (invented price)"
price = {{ value = 3.21, unit = "$/kW-month", confidential = true, source = "Invented for this example" }}
{_MARKET}"""
    return {"case.toml": case}


def priced_wind_study() -> dict[str, str]:
    study = wind_study()
    case = f"""\
calculation = "credit-comparison"
title = "ELCC of a Wind Fleet and Its Annual Value (Synthetic Wind and Solar on IEEE RTS-79)"
capacity_mw = [{{ case = "elcc.toml", result = "resources.0.last_in_mw" }}]
attach_linked = true
{_PRICES}{_MARKET}"""
    return study | {"elcc.toml": study["case.toml"], "case.toml": case}


CALCULATION = Calculation(
    name="credit-comparison",
    title="Compare capacity credits",
    summary="The annual cost of a capacity credit at CONE, the auction price or any other price, side by side.",
    inputs=CreditComparisonInputs,
    compute=compute,
    exhibit=exhibit,
    example=example,
    starter={"market": "MISO"},
    live=True,
    releasable={"comparisons.*.alternatives.*.annual_cost_usd": "The annual costs"},
    demos=(Demo("big-rivers-comparison", example, public=True), Demo("wind-elcc-study", priced_wind_study)),
)
