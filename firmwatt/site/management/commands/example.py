from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from firmwatt.calculations.registry import calculation
from firmwatt.site.cli import FirmwattCommand
from firmwatt.site.output import write_example


class Command(FirmwattCommand):
    help = "Write a calculation's example case and the files that it needs."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name", help="a calculation, as `firmwatt list` names it")
        parser.add_argument("--to", type=Path, required=True, metavar="DIR")

    def handle(self, *args: Any, name: str, to: Path, **options: Any) -> None:
        self.stdout.write(str(write_example(calculation(name).example(), to)))
