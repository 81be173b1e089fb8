"""Bytes to text."""

import codecs

from firmwatt.errors import InputError, quoted
from firmwatt.reading.files import File

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "mac_roman", "cp850"]


def decode(file: File, encoding: str | None = None) -> tuple[str, str]:
    """The file's text, and the code page that was assumed for it, if one had to be."""
    declared = next((name for mark, name in _MARKS if file.content.startswith(mark)), None)
    chosen = declared or encoding or _unmarked_utf16(file.content)
    try:
        text, assumed = file.content.decode(chosen or "utf-8"), ""
    except LookupError as error:
        raise InputError(f"{quoted(encoding)} is not an `encoding`. Use one such as utf-8 or cp1252.") from error
    except UnicodeError as error:
        if chosen:
            raise InputError(f"{file.name} is not valid {chosen} text. Save it again as CSV UTF-8.") from error
        assumed = _code_page(file)
        text = file.content.decode(assumed)
    if "\0" in text.rstrip("\0") or text.startswith("%PDF"):
        raise InputError(f"{file.name} is not CSV, TSV, an Excel workbook or Green Button XML.")
    return text.rstrip("\0\x1a").lstrip("\ufeff"), assumed


def _unmarked_utf16(content: bytes) -> str | None:
    sample = content[:2000]
    for offset, name in ((1, "utf-16-le"), (0, "utf-16-be")):
        if sample[offset::2].count(0) > len(sample) * 0.4 > sample[1 - offset :: 2].count(0) * 4:
            return name
    return None


def _code_page(file: File) -> str:
    """Western Windows, which is what US users have, unless the bytes cannot be that."""
    try:
        file.content.decode("cp1252")
    except UnicodeDecodeError:
        from charset_normalizer import from_bytes

        best = from_bytes(file.content, cp_isolation=_CODE_PAGES).best()
        if best is None:
            raise InputError(
                f"{file.name} is not text in an encoding that could be told. Give `encoding`, or save it as CSV UTF-8."
            ) from None
        return best.encoding
    return "cp1252"
