"""Ten years of 15-minute data beside `pandas.read_csv`, and ten times as much."""

import io
import tracemalloc
from collections.abc import Iterator

import numpy as np
import pandas as pd

from benchmarks.harness import Target, race
from firmwatt.reading import File, read_series

ROWS = 3653 * 96
STAMPS = {"ISO": "%Y-%m-%d %H:%M:%S", "US": "%m/%d/%Y %H:%M"}


def meter_file(rows: int, pattern: str) -> File:
    day, time = pattern.split()
    days = pd.date_range("1950-01-01", periods=rows // 96).strftime(day)
    times = pd.date_range("1950-01-01", periods=96, freq="15min").strftime(time).tolist()
    values = iter(np.random.default_rng(1).uniform(100, 900, rows).round(3).tolist())
    lines = [f"{date} {clock},{next(values)}" for date in days for clock in times]
    return File("meter.csv", "\n".join(["timestamp,kw", *lines, ""]).encode())


def peak_bytes(file: File) -> int:
    tracemalloc.start()
    read_series(file)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def compare(name: str, file: File) -> Iterator[object]:
    def with_pandas() -> pd.DataFrame:
        return pd.read_csv(io.BytesIO(file.content), parse_dates=["timestamp"])

    assert np.allclose(read_series(file).series.values * 1000, with_pandas()["kw"])
    ours, theirs = race(lambda: read_series(file), with_pandas, 15)
    yield f"{name} stamps, {ROWS:,} rows: Firmwatt {ours:.3f} s; pandas {theirs:.3f} s"
    yield Target(f"{name} stamps, times pandas' time", ours / theirs, at_most=3)


def run() -> Iterator[object]:
    for name, pattern in STAMPS.items():
        yield from compare(name, meter_file(ROWS, pattern))
    small, large = meter_file(ROWS, STAMPS["ISO"]), meter_file(10 * ROWS, STAMPS["ISO"])
    seconds = race(lambda: read_series(small), lambda: read_series(large))
    peaks = peak_bytes(small), peak_bytes(large)
    yield f"{10 * ROWS:,} rows: {seconds[1]:.2f} s and {peaks[1] / 2**20:,.0f} MB"
    yield Target("ten times the rows, times the time", seconds[1] / seconds[0], at_most=12)
    yield Target("ten times the rows, times the memory", peaks[1] / peaks[0], at_most=12)
