"""The file in a request."""

from typing import Any

from firmwatt.errors import InputError
from firmwatt.reading import File
from firmwatt.reading.files import check_size


def uploaded_file(files: Any) -> File:
    upload = files.get("file")
    if upload is None:
        raise InputError("Choose a file.", "file")
    check_size(upload.name, upload.size)
    return File(upload.name, upload.read())
