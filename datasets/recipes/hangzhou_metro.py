"""Passengers entering metro stations, with the masks of transdim's benchmark.

The source is a tensor of stations × days × ten-minute steps. It has no times: we count from
1 January 2019, with each day starting at 06:00. A zero means unknown, and is never hidden.
"""

from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.io import loadmat

from recipes.tables import Table, github, signals, steps

SOURCES = github("xinychen/transdim", "99a31275f1", "datasets/Hangzhou-data-set/tensor.mat")

STEPS_IN_HOUR = 6


def hidden(*shape: int) -> NDArray[np.bool_]:
    """The benchmark seeds NumPy's legacy generator afresh for each mask, and hides 30%."""
    return np.random.RandomState(1000).random_sample(shape) < 0.3


def convert(folder: Path) -> dict[str, Table]:
    tensor = loadmat(folder / "tensor.mat")["tensor"]
    stations, days, daily = tensor.shape
    counts = tensor.reshape(stations, -1).astype(int)
    ids = [f"s{station}" for station in range(stations)]
    mornings = [datetime(2019, 1, 1, 6) + timedelta(days=day) for day in range(days)]
    times = [time for morning in mornings for time in steps(morning, daily, minutes=10)]
    masks = {
        "point": hidden(stations, daily, days).transpose(0, 2, 1).reshape(stations, -1),
        "days": hidden(stations, days).repeat(daily, axis=1),
        "rows": hidden(len(times) // STEPS_IN_HOUR).repeat(STEPS_IN_HOUR),
    }
    return {
        "signals.csv": signals(times, ids, ([n or "" for n in row] for row in counts.T.tolist())),
        **{
            f"hide-{name}.csv.gz": signals(times, ids, (mask & (counts != 0)).T.astype(int))
            for name, mask in masks.items()
        },
    }
