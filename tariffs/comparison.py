"""The annual cost of a capacity credit under several prices (Big Rivers, Case 2021-00289, Attachment 5)."""

from collections.abc import Sequence
from dataclasses import dataclass

from capacity.prices import Price
from firmwatt.figures import Figure, Text


@dataclass(frozen=True)
class Alternative:
    name: Text
    price: Price


@dataclass(frozen=True)
class AlternativeCost:
    name: Text
    usd_per_mw_day: Figure
    usd_per_kw_month: Figure
    annual_cost_usd: Figure
    #: Its cost less the first alternative's.
    difference_usd: Figure


@dataclass(frozen=True)
class Comparison:
    capacity_mw: Figure
    alternatives: list[AlternativeCost]


def compare_credits(capacity_mw: Figure, alternatives: Sequence[Alternative]) -> Comparison:
    """Each alternative's cost for a year, from its unrounded price, and its difference from the first."""
    monthly = [one.price.in_unit("$/kW-month") for one in alternatives]
    costs = [
        (price * capacity_mw * 1000 * 12).named("Annual cost", "$", one.name)
        for one, price in zip(alternatives, monthly, strict=True)
    ]
    return Comparison(
        capacity_mw,
        [
            AlternativeCost(
                one.name,
                one.price.in_unit("$/MW-day"),
                price,
                cost,
                (cost - costs[0]).named("Difference", "$", one.name),
            )
            for one, price, cost in zip(alternatives, monthly, costs, strict=True)
        ],
    )
