"""Each module here that defines `CALCULATION` is one calculation."""
