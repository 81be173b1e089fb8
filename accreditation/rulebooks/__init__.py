"""The markets' own rules for accrediting capacity."""
