"""Files that the site and the API send."""

from django.http import HttpResponse
from django.utils.http import content_disposition_header

from firmwatt.exhibits.formats import FORMATS, file_name
from firmwatt.exhibits.pdf import PdfUnavailable
from firmwatt.exhibits.report import Report


def attachment(content: bytes, name: str, media_type: str = "application/octet-stream") -> HttpResponse:
    printable = "".join(char if char.isprintable() else "_" for char in name)
    disposition = content_disposition_header(True, printable) or ""
    return HttpResponse(content, content_type=media_type, headers={"Content-Disposition": disposition})


def report_download(report: Report, format_name: str) -> HttpResponse:
    chosen = FORMATS[format_name]
    try:
        return attachment(chosen.render(report), file_name(report, chosen.extension), chosen.media_type)
    except PdfUnavailable as error:
        return HttpResponse(str(error), content_type="text/plain; charset=utf-8", status=503)
