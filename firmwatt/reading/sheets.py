"""Any container as a grid of text. Rows are counted from 0 here, and from 1 in messages."""

import csv
import io
import itertools
import re
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from firmwatt.errors import InputError
from firmwatt.reading.decoding import decode
from firmwatt.reading.files import MOST_COLUMNS, MOST_ROWS, File, check_count

Cells = NDArray[np.object_]
HEAD_ROWS = 400
DELIMITERS = ("\t", ";", ",", "|")


class Sheet(ABC):
    #: The file, and the sheet if there are several, for messages.
    name: str
    #: The first rows, with their cells stripped.
    head: list[list[str]]
    delimiter = ""
    #: The clock that the container itself declares.
    clock: str | None = None
    #: What the reader had to assume.
    notes: Sequence[str] = ()
    #: Whether a number might have been shown as a percent, with no way to tell.
    hides_percents = False

    @abstractmethod
    def rows(self) -> Iterator[list[str]]:
        """Every row, stripped."""

    @abstractmethod
    def columns(self, indices: Sequence[int], first_row: int, width: int) -> dict[int, Cells]:
        """Some columns from `first_row` down, in a table `width` columns wide."""

    def refuse(self, message: str, row: int | None = None, column: str = "") -> InputError:
        return InputError(f"{self.place(row, column)}: {message}")

    def place(self, row: int | None = None, column: str = "") -> str:
        return self.name + (f", row {row + 1}" if row is not None else "") + (f", column {column}" if column else "")


class Grid(Sheet):
    """Cells that are already in memory."""

    def __init__(self, name: str, cells: list[list[str]]) -> None:
        self.name, self._cells, self.head = name, cells, cells[:HEAD_ROWS]

    def rows(self) -> Iterator[list[str]]:
        return iter(self._cells)

    def columns(self, indices: Sequence[int], first_row: int, width: int) -> dict[int, Cells]:
        body = self._cells[first_row:]
        return {at: np.array([row[at] if at < len(row) else "" for row in body], object) for at in indices}


class Delimited(Sheet):
    """CSV and its kin. The body is parsed by pandas, and only the columns that are wanted are kept."""

    def __init__(self, file: File, encoding: str | None) -> None:
        self.name = file.name
        text, assumed = decode(file, encoding)
        if assumed:
            self.notes = [f"{file.name} is not UTF-8, and was read as {assumed}. If names look wrong, give `encoding`."]
        if "\r" in text:
            text = re.sub(r"\r+\n|\r", "\n", text) if "\r\r" in text else text.replace("\r\n", "\n").replace("\r", "\n")
        check_count(file.name, text.count("\n"), MOST_ROWS, "rows")
        declared = re.match(r'"?sep=(.)"?\n', text[:10], re.IGNORECASE)
        self._text = text[declared.end() - 1 :] if declared else text
        self.delimiter = declared[1] if declared else _delimiter(self._text)
        self.head = list(itertools.islice(self.rows(), HEAD_ROWS))

    def _records(self, ends: list[int]) -> Iterator[list[str]]:
        """Parsed rows. `ends[0]` is kept at the offset just past the last of them."""

        def lines() -> Iterator[str]:
            for line in re.finditer(r"[^\n]*\n|[^\n]+", self._text):
                ends[0] = line.end()
                yield line[0]

        count = 0
        try:
            for record in csv.reader(lines(), delimiter=self.delimiter, skipinitialspace=self.delimiter != "\t"):
                if len(record) > MOST_COLUMNS:
                    check_count(self.name, len(record), MOST_COLUMNS, "columns")
                if ends[0] == len(self._text) and record and record[-1].count("\n") > 1:
                    raise csv.Error
                yield record
                count += 1
        except csv.Error as error:
            raise self.refuse("a quotation mark is never closed, or a cell is far too long.", count) from error

    def rows(self) -> Iterator[list[str]]:
        return ([cell.strip() for cell in record] for record in self._records([0]))

    def columns(self, indices: Sequence[int], first_row: int, width: int) -> dict[int, Cells]:
        import pandas as pd

        ends = [0]
        for _ in itertools.islice(self._records(ends), first_row):
            pass
        # One column more than the header has, to catch a row that an unquoted 1,234 has pushed out of line.
        header = self.delimiter.join(map(str, range(width + 1))) + "\n"
        try:
            frame = pd.read_csv(
                io.BytesIO((header + self._text[ends[0] :]).encode()),
                sep=self.delimiter,
                usecols=sorted({*indices, width}),
                index_col=False,
                dtype=object,
                na_filter=False,
                skip_blank_lines=False,
                skipinitialspace=self.delimiter != "\t",
            )
        except pd.errors.ParserError as error:
            for _ in self.rows():  # which names the row
                pass
            raise self.refuse("a quotation mark is never closed.") from error
        extra = frame[str(width)].to_numpy()
        for row in np.flatnonzero(extra != "").tolist():
            if extra[row].strip() and re.match(r"[\d\s]", extra[row]):
                raise self.too_wide(first_row + row)
        return {at: frame[str(at)].to_numpy() for at in indices}

    def too_wide(self, row: int) -> InputError:
        return self.refuse(
            f"it has more cells than the header. A value that holds a {self.delimiter!r} needs quotation marks.", row
        )


def _delimiter(text: str) -> str:
    """The mark that splits the most lines into the same number of cells. A comma may be a decimal comma."""
    lines = [re.sub(r'"[^"]*"', "", line) for line in text[:200_000].split("\n")[:HEAD_ROWS] if line.strip()]

    def agreement(mark: str) -> int:
        counts = Counter(line.count(mark) for line in lines)
        return max((lines_alike for count, lines_alike in counts.items() if count), default=0)

    best = max(DELIMITERS, key=agreement)
    worded = [line for line in lines if re.search(r"[^\W\d]", line)]
    one_column = best == "," and worded and not any("," in line for line in worded)
    if one_column and all(re.fullmatch(r"\s*-?[\d.,]+\s*", line) for line in lines[-3:]):
        return ";"
    return best if agreement(best) else ","
