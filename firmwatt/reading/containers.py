"""Open a file by what it holds, whatever its name says."""

from collections.abc import Callable

from firmwatt.errors import InputError, listed, quoted
from firmwatt.reading.files import File
from firmwatt.reading.green_button import green_button_sheet
from firmwatt.reading.options import FileOptions
from firmwatt.reading.sheets import Delimited, Sheet
from firmwatt.reading.workbooks import OLE_MARK, ZIP_MARK, workbook_sheets


def open_sheet(
    file: File, options: FileOptions, fits: Callable[[Sheet], bool], *, with_percents: bool = False
) -> Sheet:
    """The sheet to read. Of several, the only one that `fits` is taken."""
    if file.content.startswith((ZIP_MARK, OLE_MARK)):
        sheets = workbook_sheets(file, options.sheet, with_percents=with_percents)
        names = list(sheets) if len(sheets) < 2 else [name for name in sheets if fits(sheets[name])] or list(sheets)
        if len(names) > 1:
            raise InputError(f"{file.name} has data on several sheets. Set `sheet` to {listed(map(quoted, names))}.")
        if names:
            return sheets[names[0]]
    elif file.content[:400].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").startswith(b"<"):
        return green_button_sheet(file)
    else:
        sheet = Delimited(file, options.encoding)
        if any(map(any, sheet.head)):
            return sheet
    raise InputError(f"{file.name} is empty.")
