"""MISO's planning resource auction, and what comes before and after it."""
