#!/usr/bin/env python
"""Firmwatt's commands beside Django's own."""

from firmwatt.site.cli import manage

if __name__ == "__main__":
    manage()
