"""The cells of the last fifth of a set that the filling benchmarks blank and then score."""

from collections.abc import Sequence

import numpy as np

from recipes.tables import Table, signals


def later_masks(times: Sequence[str], ids: Sequence[str]) -> dict[str, Table]:
    """Single cells, outages of one node and outages of all nodes, with 1 for a hidden cell.

    The three come from one stream of random numbers, so the order of the draws is part of them.
    """
    later = times[len(times) * 4 // 5 :]
    shape = len(later), len(ids)
    random = np.random.default_rng(0)

    point = random.random(shape) < 0.25

    block = np.zeros(shape, bool)
    for row, node in np.argwhere(random.random(shape) < 0.003):
        block[row : row + random.integers(12, 49), node] = True

    rows = np.zeros(shape, bool)
    for row in np.flatnonzero(random.random(len(later)) < 0.04):
        rows[row : row + random.integers(1, 4)] = True

    return {
        f"hide-{name}.csv.gz": signals(later, ids, mask.astype(int).tolist())
        for name, mask in {"point": point, "block": block, "rows": rows}.items()
    }
