"""Standby service: tariffs, bills and cost-based rates."""
