import json
from argparse import ArgumentParser
from typing import Any

from firmwatt.calculations.registry import calculations
from firmwatt.site.cli import FirmwattCommand


class Command(FirmwattCommand):
    help = "List the calculations."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--format", choices=["text", "json"], default="text")

    def handle(self, *args: Any, **options: Any) -> None:
        summaries = {name: calculations()[name].summary for name in sorted(calculations())}
        if options["format"] == "json":
            self.stdout.write(
                json.dumps([{"name": name, "summary": text} for name, text in summaries.items()], indent=1)
            )
        else:
            for name, text in summaries.items():
                self.stdout.write(f"{name:<{max(map(len, summaries)) + 2}}{text}")
