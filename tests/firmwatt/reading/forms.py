"""The ways in which people save a table, for the reader's property tests."""

import csv
import io
from dataclasses import dataclass
from datetime import date

import xlsxwriter
import xlwt
from hypothesis import strategies as st

from firmwatt.reading import File


@dataclass(frozen=True)
class Saved:
    container: str
    encoding: str
    newline: str
    decimal_comma: bool
    thousands: bool
    title: bool
    empty_rows: bool
    totals: bool
    header_style: object

    def file(self, header, rows):
        body = [list(row) for row in rows]
        if self.empty_rows:
            body = [*body[:1], [], *body[1:], [""] * len(header)]
        if self.totals:
            body.append(["Total", *[""] * (len(header) - 2), 1234.5])
        top = [["Report für Müller"], ["Account:", 1234], []] if self.title else []
        table = [*top, [self.header_style(name) for name in header], *body]
        writer = {"xlsx": _xlsx, "xls": _xls}.get(self.container, self._delimited)
        return File("table.dat", writer(table))

    def _delimited(self, table):
        def cell(value):
            if not isinstance(value, float):
                return value
            text = f"{value:,.2f}" if self.thousands else f"{value:.2f}"
            text = f"({text[1:]})" if self.thousands and value < 0 else text
            return text.translate(str.maketrans(",.", ".,")) if self.decimal_comma else text

        out = io.StringIO()
        csv.writer(out, delimiter=self.container, lineterminator=self.newline).writerows(
            [map(cell, row) for row in table]
        )
        return out.getvalue().encode(self.encoding)


def _xlsx(table):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True, "default_date_format": "m/d/yy h:mm"}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(table):
            sheet.write_row(number, 0, row)
    return out.getvalue()


def _xls(table):
    out, book, dated = io.BytesIO(), xlwt.Workbook(), xlwt.easyxf(num_format_str="m/d/yy h:mm")
    sheet = book.add_sheet("Data")
    for number, row in enumerate(table):
        for column, value in enumerate(row):
            sheet.write(number, column, value, *([dated] if isinstance(value, date) else []))
    book.save(out)
    return out.getvalue()


SAVED = st.builds(
    Saved,
    container=st.sampled_from([",", ";", "\t", "xlsx", "xls"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]),
    newline=st.sampled_from(["\n", "\r\n", "\r"]),
    decimal_comma=st.booleans(),
    thousands=st.booleans(),
    title=st.booleans(),
    empty_rows=st.booleans(),
    totals=st.booleans(),
    header_style=st.sampled_from([str, str.upper, str.lower, lambda name: f" {name.replace(' ', '_')} "]),
)
