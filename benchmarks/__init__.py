"""Speed and memory targets, each a ratio from one run. `make bench` runs them all; `ARGS=exact` picks some."""
