"""A calculation is declared once. Its case file, API route, page and output formats follow from the declaration."""

from firmwatt.calculations.declaration import EXHIBIT_ONLY, Calculation, Demo, Inputs, NextStep
from firmwatt.calculations.fields import Choice, Flag, Moment, Name, Number, Several, Whole, Words, Year, Zone
from firmwatt.calculations.schema import Either, Kinds, Rows, Schema, Stored, Values
from firmwatt.calculations.series import SeriesInput
from firmwatt.calculations.tables import TableInput

__all__ = [
    "EXHIBIT_ONLY",
    "Calculation",
    "Choice",
    "Demo",
    "Either",
    "Flag",
    "Inputs",
    "Kinds",
    "Moment",
    "Name",
    "NextStep",
    "Number",
    "Rows",
    "Schema",
    "SeriesInput",
    "Several",
    "Stored",
    "TableInput",
    "Values",
    "Whole",
    "Words",
    "Year",
    "Zone",
]
