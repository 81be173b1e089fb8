"""Each module here that defines `CALCULATION` is one calculation."""

TOPIC = "How much capacity does a resource provide?"
