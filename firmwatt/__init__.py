"""What every Firmwatt app stands on: units, calendars, file reading, figures, exhibits, dockets and the site."""

__version__ = "0.1.0"
