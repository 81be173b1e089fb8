from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from firmwatt.dockets import audit
from firmwatt.site.backups import back_up
from firmwatt.site.cli import FirmwattCommand
from firmwatt.site.installation import prepare


class Command(FirmwattCommand):
    help = "Write everything that is stored, confidential material included, to one file. The server may be running."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        prepare()
        self.stdout.write(f"Wrote {back_up(file):,} rows to {file}.")
        audit.downloaded("a backup of everything", None)
