"""Freeway speeds, to six digits. The source has no times: we count from 1 March 2012."""

from datetime import datetime
from pathlib import Path

from recipes.masks import later_masks
from recipes.tables import Table, github, read_rows, signals, steps, table

SOURCES = [
    *github("lehaifeng/T-GCN", "219a2346f5", "data/los_speed.csv", "data/los_adj.csv"),
    *github("liyaguang/DCRNN", "602afd9d76", "data/sensor_graph/graph_sensor_locations.csv"),
]


def convert(folder: Path) -> dict[str, Table]:
    ids, *speeds = read_rows(folder / "los_speed.csv")
    times = steps(datetime(2012, 3, 1), len(speeds), minutes=5)
    header, *sensors = read_rows(folder / "graph_sensor_locations.csv")
    name, lat, lon = map(header.index, ("sensor_id", "latitude", "longitude"))
    places = {row[name]: (float(row[lat]), float(row[lon])) for row in sensors}
    edges = [
        (ids[i], ids[j], f"{weight:.8g}")
        for i, row in enumerate(read_rows(folder / "los_adj.csv"))
        for j, weight in enumerate(map(float, row))
        if j > i and weight != 0
    ]
    return {
        "signals.csv": signals(times, ids, ([f"{float(x):.6g}" for x in row] for row in speeds)),
        "nodes.csv": table(["id", "lat", "lon"], [(sensor, *places[sensor]) for sensor in ids]),
        "edges.csv": table(["source", "target", "weight"], edges),
        **later_masks(times, ids),
    }
