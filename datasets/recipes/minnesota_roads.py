"""The Minnesota road graph, without its weights."""

from pathlib import Path

from scipy.io import loadmat
from scipy.sparse import triu

from recipes.tables import Table, github, table

SOURCES = github("epfl-lts2/pygsp", "v0.5.1", "pygsp/data/pointclouds/minnesota.mat")


def convert(folder: Path) -> dict[str, Table]:
    file = loadmat(folder / "minnesota.mat")
    upper = triu(file["A"], k=1)
    edges = sorted(zip(upper.row, upper.col, strict=True), key=lambda edge: edge[::-1])
    places = [(node, f"{lat:.4f}", f"{lon:.4f}") for node, (lon, lat) in enumerate(file["xy"])]
    return {
        "nodes.csv": table(["id", "lat", "lon"], places),
        "edges.csv": table(["source", "target"], edges),
    }
