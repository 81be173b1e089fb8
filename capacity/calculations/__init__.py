"""Each module here that defines `CALCULATION` is one calculation."""

TOPIC = "What is capacity worth?"
