"""Dockets, and what is stored in them: series, runs and the base of every other record."""
