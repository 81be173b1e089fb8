"""Helpers that tests in several folders use."""

import io
import zipfile
from html.parser import HTMLParser

import pypdfium2
import pytest
from django.urls import get_resolver

import firmwatt
from firmwatt.calculations import runner
from firmwatt.errors import InputError
from firmwatt.exhibits import html
from firmwatt.exhibits.formats import FORMATS


def results(case, folder=".", public=False):
    return firmwatt.results(firmwatt.run(case, folder), public)


def warnings_of(case, folder="."):
    return " ".join(firmwatt.warnings(firmwatt.run(case, folder)))


def refusal(case, folder="."):
    with pytest.raises(InputError) as caught:
        runner.run(case, folder=folder)
    return str(caught.value)


def comparison(*prices, mw=14, **more):
    alternatives = [{"name": f"Option {number}", "price": price} for number, price in enumerate(prices, 1)]
    return {"calculation": "credit-comparison", "capacity_mw": [mw], "alternatives": alternatives, **more}


def stored(kind, year="2021/22", zone="6"):
    return {"stored": kind, "market": "MISO", "zone": zone, "planning_year": year}


def hourly(values, start="2019-01-01T00:00", **more):
    return {"values": [float(value) for value in values], "start": start, "unit": "MW", **more}


def pdf_pages(content):
    return [page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(content)]


def everything_in(report):
    """All that any format of the report holds, as one text."""
    pdf = FORMATS["pdf"].render(report)
    with zipfile.ZipFile(io.BytesIO(FORMATS["xlsx"].render(report))) as book:
        sheets = [book.read(name).decode() for name in book.namelist() if "theme" not in name]
    texts = [FORMATS[name].render(report).decode() for name in ("json", "csv", "text")]
    metadata = str(pypdfium2.PdfDocument(pdf).get_metadata_dict())
    return "\n".join([*pdf_pages(pdf), metadata, *sheets, *texts, html.fragment(report)])


def recalculated(workbook, folder, change=None):
    """A workbook's cells as an independent spreadsheet engine computes them, after changing some inputs."""
    import formulas
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(workbook))
    for row in (row for sheet in book for row in sheet.iter_rows()):
        for cell in row:
            if cell.data_type == "n" and cell.value in (change or {}):
                cell.value = change[cell.value]
    book.save(folder / "book.xlsx")
    solution = formulas.ExcelModel().loads(str(folder / "book.xlsx")).finish().calculate()
    titles = book["Workpaper"].iter_rows(min_row=3, max_col=1, values_only=True)
    return [(title, solution[f"'[book.xlsx]WORKPAPER'!B{row}"].value[0, 0]) for row, (title,) in enumerate(titles, 3)]


def posted_form(response):
    """What a browser would send from the page's main form, untouched."""
    fields = {}

    class Reader(HTMLParser):
        select = area = None

        def handle_starttag(self, tag, attributes):
            said = dict(attributes)
            if tag == "input" and "name" in said and (said.get("type") != "checkbox" or "checked" in said):
                fields.setdefault(said["name"], []).append(said.get("value") or ("on" if "checked" in said else ""))
            elif tag == "select":
                self.select = said["name"]
            elif tag == "option" and ("selected" in said or self.select not in fields):
                fields[self.select] = [said["value"] or ""]
            elif tag == "textarea":
                self.area = said["name"]
                fields[self.area] = [""]

        def handle_data(self, text):
            if self.area:
                fields[self.area][0] += text

        def handle_endtag(self, tag):
            self.area = None

    Reader().feed(response.content.decode())
    return fields


def routes(patterns=None, prefix="/"):
    for entry in get_resolver().url_patterns if patterns is None else patterns:
        if hasattr(entry, "url_patterns"):
            yield from routes(entry.url_patterns, prefix + str(entry.pattern))
        else:
            yield prefix + str(entry.pattern)
