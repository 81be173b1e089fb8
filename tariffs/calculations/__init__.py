"""Each module here that defines `CALCULATION` is one calculation."""

TOPIC = "Who pays, or is paid, how much?"
