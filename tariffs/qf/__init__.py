"""Qualifying facility contracts: payment windows, valuation and settlement."""
