"""What every Firmwatt app stands on: units, calendars, file reading, figures, exhibits, dockets and the site.

The names here are the public ones, which docs/python.md describes.
"""

from firmwatt.analyst import render, results, run, run_case, warnings
from firmwatt.errors import InputError

__version__ = "0.1.0"
__all__ = ["InputError", "render", "results", "run", "run_case", "warnings"]
