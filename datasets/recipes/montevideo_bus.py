"""Hourly bus boardings from 1 October 2020. The source's lon and lat are projected metres."""

import json
from datetime import datetime
from pathlib import Path

from recipes.masks import later_masks
from recipes.tables import Table, github, signals, steps, table

SOURCES = github(
    "benedekrozemberczki/pytorch_geometric_temporal", "adefe44265", "dataset/montevideo_bus.json"
)


def convert(folder: Path) -> dict[str, Table]:
    graph = json.loads((folder / "montevideo_bus.json").read_bytes())
    stops = graph["nodes"]
    ids = [str(stop["bus_stop"]) for stop in stops]
    times = steps(datetime(2020, 10, 1), len(stops[0]["y"]))
    places = [(stop["bus_stop"], stop["lon"], stop["lat"]) for stop in stops]
    links = [(link["source"], link["target"], f"{link['weight']:g}") for link in graph["links"]]
    return {
        "signals.csv": signals(times, ids, zip(*(stop["y"] for stop in stops), strict=True)),
        "nodes.csv": table(["id", "x", "y"], places),
        "edges.csv": table(["source", "target", "weight"], links),
        **later_masks(times, ids),
    }
