"""Where a series file keeps its header, its times and its values."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from firmwatt.errors import listed, quoted
from firmwatt.reading.headers import TOTAL, find_column, key, stamps_in, unit_in, words_of, zone_in
from firmwatt.reading.numbers import is_missing, is_number
from firmwatt.reading.options import SeriesOptions
from firmwatt.reading.sheets import Sheet
from firmwatt.reading.stamps import is_stamp, parse_moment, parse_time, serial_minutes

_HOUR_COLUMN = re.compile(
    r"(?:he|hb|h|hr|hour|hour ?ending|hour ?beginning|period)?[ _]*(\d{1,2})(?::(\d\d))?(?::00)?\s*([*xX]?)"
)
_PARTS = {
    "year": "year",
    "yr": "year",
    "month": "month",
    "mo": "month",
    "day": "day",
    "minute": "minute",
    "min": "minute",
}
_HOUR_WORDS = {
    "hour",
    "hours",
    "hr",
    "he",
    "hb",
    "period",
    "interval",
    "time",
    "hourending",
    "hourbeginning",
    "hourend",
}
_DATE_WORDS = re.compile("date|time|stamp|day|hour|interval|utc|gmt|start|end|period")
_COUNTERS = {"hour", "hourofyear", "hr", "index", "period", "interval", "step", "timestep"}


@dataclass
class Table:
    """A sheet's header, with a sample of the rows under it."""

    sheet: Sheet
    headers: list[str]
    first_row: int
    #: The text above the header.
    preamble: list[str]

    @cached_property
    def _samples(self) -> list[list[str]]:
        rows = [row for row in self.sheet.head[self.first_row :] if any(row) and not TOTAL.match(row[0])]
        columns = [[row[at] for row in rows if at < len(row)] for at in range(len(self.headers))]
        return [[cell for cell in column if not is_missing(cell)] for column in columns]

    def sample(self, column: int) -> list[str]:
        return self._samples[column]

    def mostly(self, column: int, test: Callable[[str], object]) -> bool:
        cells = self.sample(column)[:25]
        return bool(cells) and sum(bool(test(cell)) for cell in cells) * 2 >= len(cells)

    def label(self, column: int) -> str:
        return quoted(self.headers[column]) if self.headers[column] else str(column + 1)


@dataclass
class TimeColumns:
    """The columns that give the time, by the part each plays.

    The parts are stamp, date, year, month, day, hour, minute, and counter for a bare file's running number.
    """

    parts: dict[str, int] = field(default_factory=dict)
    #: For a row a day: the label of each hour's column, such as ``14`` or ``14:30``.
    across: dict[int, str] = field(default_factory=dict)
    #: Columns that hold other forms of the time, and so are not values.
    others: set[int] = field(default_factory=set)

    @property
    def used(self) -> set[int]:
        return {*self.parts.values(), *self.across, *self.others}


def _kind(cell: str) -> str:
    if is_missing(cell):
        return ""
    if is_number(cell):
        return "number"
    return "time" if is_stamp(cell) or (":" in cell and parse_time(cell)) else "text"


def _is_units_row(row: list[str]) -> bool:
    cells = [cell for cell in row if cell]
    units = [cell for cell in cells if key(cell) == key(unit_in(cell) or "")]
    return bool(units) and all(cell in units or (len(cell) <= 5 and zone_in(cell)) for cell in cells)


def _hours_across(headers: Sequence[str]) -> dict[int, str]:
    matches = {at: _HOUR_COLUMN.fullmatch(header.lower()) for at, header in enumerate(headers)}
    labels = {at: m[1] + (f":{m[2]}" if m[2] else m[3]) for at, m in matches.items() if m and int(m[1]) <= 25}
    return labels if {int(m[1]) for m in matches.values() if m} >= set(range(1, 24)) else {}


def find_table(sheet: Sheet) -> Table:
    """The header is the row that best turns from words into the numbers and times of the row below."""
    filled = [(at, row, [_kind(cell) for cell in row]) for at, row in enumerate(sheet.head[:120]) if any(row)]
    best, first_data = None, None
    for place, (at, row, kinds) in enumerate(filled):
        later = [entry for entry in filled[place + 1 : place + 3] if not _is_units_row(entry[1])]
        below = later[0][2] if later else []
        across = "text" in kinds and bool(_hours_across(row))
        if not across and "number" in kinds and ("text" not in kinds or ("time" in kinds and kinds == below)):
            first_data = at
            break
        turns = sum(
            kind == "text" and under in ("number", "time", "") for kind, under in zip(kinds, below, strict=False)
        )
        if turns and {"number", "time"} & set(below) and (across or "time" not in kinds):
            score = (turns + 24 * across, -below.count("text"))
            if best is None or score > best[0]:
                best = (score, at, later[0][0])
    if best is None:
        if first_data is None:
            raise sheet.refuse("no rows of numbers were found.")
        return Table(sheet, [""] * len(sheet.head[first_data]), first_data, _text_above(sheet, first_data))
    _, at, first_row = best
    headers = list(sheet.head[at])
    for units in sheet.head[at + 1 : first_row]:
        for column, unit in enumerate(units[: len(headers)]):
            headers[column] += f" ({unit.strip('()[]')})" if unit else ""
    return Table(sheet, headers, first_row, _text_above(sheet, at))


def _text_above(sheet: Sheet, row: int) -> list[str]:
    return [" ".join(filter(None, cells)) for cells in sheet.head[:row] if any(cells)]


def find_times(table: Table, options: SeriesOptions) -> TimeColumns:
    headers = table.headers
    dated = [at for at in range(len(headers)) if _holds_dates(table, at)]
    stamps = [at for at in dated if _has_times(table, at)]
    hours = [at for at in range(len(headers)) if at not in dated and _holds_hours(table, at)]
    parts = {_PARTS[key(h)]: at for at, h in enumerate(headers) if key(h) in _PARTS and at not in dated}
    others = {*dated, *hours, *parts.values()}
    across = _hours_across(headers)
    if options.time:
        named = [find_column(table.sheet, headers, name, "time") for name in options.time]
        if len(named) == 2:
            return TimeColumns({"date": named[0], "hour": named[1]}, others=others)
        if named[0] in hours and dated:
            hours, stamps = named, []
        elif named[0] in stamps or not (hours or across):
            return TimeColumns({"stamp": named[0]}, others=others)
        else:
            dated, stamps = named, []
    if stamps:
        return TimeColumns({"stamp": _choose(table, stamps)}, others=others)
    day = {"date": _choose(table, dated)} if dated else parts if {"month", "day"} <= set(parts) else None
    if day and across and not hours:
        return TimeColumns(day, across, others - set(across))
    if day and hours:
        minute = {"minute": parts["minute"]} if "minute" in parts else {}
        return TimeColumns(day | minute | {"hour": _choose(table, hours)}, others=others)
    if dated:
        return TimeColumns({"stamp": dated[0]}, others=others)
    counters = [at for at, header in enumerate(headers) if key(header) in _COUNTERS and len(headers) > 1]
    return TimeColumns({"counter": counters[0]} if counters else {}, others=others)


def _holds_dates(table: Table, column: int) -> bool:
    header = table.headers[column]
    if unit_in(header):
        return False
    if table.mostly(column, is_number):  # 44197.25 and 20210101 are dates only under a header that says so
        named = bool(_DATE_WORDS.search(key(header)))
        return named and table.mostly(column, lambda cell: is_stamp(cell) or serial_minutes(cell) is not None)
    return table.mostly(column, is_stamp)


def _has_times(table: Table, column: int) -> bool:
    moments = (parse_moment(cell) or parse_moment(cell, day_first=True) for cell in table.sample(column))
    times = (moment.time() for moment in moments if moment)
    first = next(times, None)
    return any(time != first for time in times)


def _holds_hours(table: Table, column: int) -> bool:
    header = table.headers[column]
    if table.mostly(column, lambda cell: ":" in cell and parse_time(cell)) and not _HOUR_COLUMN.fullmatch(header):
        return True
    named = (
        bool(set(words_of(header)) & _HOUR_WORDS) and not unit_in(header) and not _HOUR_COLUMN.fullmatch(header.lower())
    )
    return named and table.mostly(column, lambda cell: re.match(r"(?:HE ?|HB ?)?\d", cell, re.IGNORECASE))


def _choose(table: Table, columns: list[int]) -> int:
    """Of several forms of the time, the one that leaves the least to interpret."""

    def rank(column: int) -> tuple[bool, bool, bool]:
        header = table.headers[column]
        return zone_in(header) == "UTC", stamps_in(header) == "beginning", stamps_in(header) == "ending"

    best = [column for column in columns if rank(column) == max(map(rank, columns))]
    if len({tuple(table.sample(column)) for column in best}) > 1:
        raise table.sheet.refuse(
            f"several columns could give the time. Set `time` to {listed(map(table.label, best))}."
        )
    return best[0]


def value_candidates(table: Table, times: TimeColumns, filters: Sequence[int] = ()) -> list[int]:
    """The columns of numbers that are not part of the time."""
    free = [at for at in range(len(table.headers)) if at not in times.used and at not in filters]
    numeric = [at for at in free if table.mostly(at, is_number) or (table.headers[at] and not table.sample(at))]
    return [at for at in numeric if table.headers[at]] or numeric


def find_values(table: Table, times: TimeColumns, filters: Sequence[int], options: SeriesOptions) -> list[int]:
    if options.columns and options.columns != "all":
        option = "column" if len(options.columns) == 1 else "columns"
        named = [find_column(table.sheet, table.headers, name, option) for name in options.columns]
        if len(set(named)) < len(named):
            raise table.sheet.refuse("`columns` names one column twice.")
        return named
    candidates = value_candidates(table, times, filters)
    if options.columns == "all":
        candidates = [at for at in candidates if "total" not in words_of(table.headers[at])] or candidates
    elif len(candidates) > 1:
        candidates = [at for at in candidates if table.sample(at)]
        with_units = [at for at in candidates if unit_in(table.headers[at])]
        if len(with_units) == 1 and all(at in with_units or _is_not_a_quantity(table, at) for at in candidates):
            return with_units
        if len(candidates) > 1:
            choice = listed(map(table.label, candidates))
            raise table.sheet.refuse(
                f'it has several columns of numbers. Set `column` to {choice}, or `columns` to "all".'
            )
    if not candidates:
        raise table.sheet.refuse("it has no column of numbers beside the time.")
    return candidates


def _is_not_a_quantity(table: Table, column: int) -> bool:
    """An account or meter number, a flag or a cost, beside the one column that has a unit."""
    return bool(
        set(words_of(table.headers[column])) & {"id", "account", "meter", "number", "flag", "cost", "quality", "dst"}
    )
