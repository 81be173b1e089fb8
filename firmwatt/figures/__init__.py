"""Numbers that know where they came from.

>>> price = Figure.given("1.85", "$/kW-month", "Price", source="Attachment 4")
>>> cost = (price * 14 * 1000 * 12).named("Annual cost", "$")
>>> display(cost), formula_text(cost)
('$310,800', 'Price × 14 × 1,000 × 12')
"""

from firmwatt.figures.display import display, places_of
from firmwatt.figures.formulas import formula_text
from firmwatt.figures.provenance import Provenance
from firmwatt.figures.terms import Figure, Term, greatest, least, round_half_up, rounded, to_decimal, total
from firmwatt.figures.text import Text

__all__ = [
    "Figure",
    "Provenance",
    "Term",
    "Text",
    "display",
    "formula_text",
    "greatest",
    "least",
    "places_of",
    "round_half_up",
    "rounded",
    "to_decimal",
    "total",
]
