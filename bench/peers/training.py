"""Time to a test error, start-up included: gems train beside SPAMS and scikit-learn.

Usage: training.py WORK_FOLDER uber|synthetic|smooth SECONDS [--entrants NAME ...]

Every entrant is a new process with all the cores, reads the same .npy file and learns K atoms. A
peer is stopped after SECONDS. The test error is the RMSE of order-recursive pursuit with T atoms
on unseen signals, and is measured off the clock. "synthetic" is the paper's set on 4096 nodes, and
"smooth" the same on the graph of nearest neighbours. "uber" is read from GEMS_DATA.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from exchange import ROOT, data_set, errors, spams_codes


class Race(NamedTuple):
    atoms: int
    sparsity: int
    atom_sparsity: int
    gems_runs: tuple[str, ...]
    ksvd_runs: tuple[str, ...]


RACES = {
    "uber": Race(
        1420,
        7,
        30,
        ("--iterations 1 --variations 0", "--iterations 5 --variations 0", "--iterations 15"),
        ("--iterations 15", "--iterations 150"),
    ),
    "synthetic": Race(
        8192,
        25,
        40,
        (
            "--basis haar --iterations 1",
            "--basis haar --iterations 5 --batch 4096",
            "--basis haar --iterations 5",
        ),
        ("--iterations 1", "--iterations 12"),
    ),
    "smooth": Race(
        8192,
        25,
        40,
        ("--iterations 1", "--iterations 10 --batch 4096", "--iterations 10"),
        ("--iterations 1", "--iterations 4"),
    ),
}
SYNTHETIC_NODES, SYNTHETIC_TRAINING, SYNTHETIC_TEST = 4096, 16_384, 512
PEERS = ("spams", "scikit-learn")


class Point(NamedTuple):
    setting: str
    seconds: float
    error: float


def gems(words: str, **paths: Path) -> str:
    flags = [f"--{flag}={path}" for flag, path in paths.items()]
    return subprocess.run(
        [str(ROOT / "gems"), *words.split(), *flags], check=True, stdout=subprocess.PIPE, text=True
    ).stdout


def prepare(name: str, folder: Path) -> None:
    """Writes train.npy, test.npy and nodes.csv."""
    folder.mkdir(parents=True, exist_ok=True)
    if name == "uber":
        table = pd.read_csv(data_set("uber_nyc_2014") / "signals.csv", index_col=0)
        nodes = pd.read_csv(data_set("uber_nyc_2014") / "nodes.csv", dtype=str)
        nodes = nodes.set_index(nodes.columns[0]).loc[table.columns].reset_index(drop=True)
        nodes.to_csv(folder / "nodes.csv", index_label="id")
        rows = table.to_numpy(np.float32)
        unseen = np.arange(len(rows)) % 5 == 4
    else:
        total = SYNTHETIC_TRAINING + SYNTHETIC_TEST
        graph = "sparse" if name == "smooth" else "dense"
        gems(
            f"generate --size {SYNTHETIC_NODES} --count {total} --graph {graph} --format npy",
            output=folder,
        )
        rows = np.load(folder / "signals.npy").astype(np.float32)
        (folder / "signals.npy").unlink()
        unseen = np.arange(total) >= SYNTHETIC_TRAINING
    np.save(folder / "train.npy", rows[~unseen])
    np.save(folder / "test.npy", rows[unseen])


def run_ours(method: str, folder: Path, race: Race) -> Iterator[Point]:
    common = f"train --method {method} --atoms {race.atoms} --sparsity {race.sparsity}"
    common += " --no-local --holdout 0 --no-calibrate --no-report"
    if method == "gems":
        common += f" --atom-sparsity {race.atom_sparsity}"
    model = folder / "model"
    for run in race.gems_runs if method == "gems" else race.ksvd_runs:
        shutil.rmtree(model, ignore_errors=True)
        start = time.perf_counter()
        gems(
            f"{common} {run}", signals=folder / "train.npy", nodes=folder / "nodes.csv", model=model
        )
        seconds = time.perf_counter() - start
        report = json.loads(gems("evaluate --json", model=model, signals=folder / "test.npy"))
        yield Point(run, seconds, report["errors"][0]["rmse"])


def run_peer(peer: str, folder: Path, race: Race, limit: float) -> Iterator[Point]:
    script = Path(__file__).with_name("learners.py")
    with subprocess.Popen(
        [sys.executable, str(script), peer, str(folder), str(race.atoms), str(race.sparsity)],
        env={**os.environ, "STARTED": str(time.time())},
        stdout=subprocess.PIPE,
        text=True,
    ) as process:
        try:
            process.wait(limit)
            sys.exit(f"{peer} ended by itself, with status {process.returncode}.")
        except subprocess.TimeoutExpired:
            process.kill()
        lines = process.communicate()[0].splitlines()
    mean = np.load(folder / "train.npy").mean(axis=0)
    test = (np.load(folder / "test.npy") - mean).T
    for line in lines:
        batches, seconds, file = line.split("\t")
        atoms = np.load(file)
        Path(file).unlink()
        atoms = np.asfortranarray(atoms / np.linalg.norm(atoms, axis=0))
        squared = errors(atoms, test, spams_codes(atoms, test, race.sparsity)).sum()
        yield Point(f"{batches} mini-batches", float(seconds), np.sqrt(squared / test.size))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", type=Path)
    parser.add_argument("race", choices=RACES)
    parser.add_argument("seconds", type=float)
    parser.add_argument("--entrants", nargs="*", default=("gems", "ksvd", *PEERS))
    given = parser.parse_args()
    folder, race = given.work / given.race, RACES[given.race]
    if not (folder / "test.npy").exists():
        prepare(given.race, folder)
    # The launcher builds, and makes its class-data archive, off the clock.
    gems("generate --size 16 --overwrite", output=given.work / "warm-up")
    print("| entrant | run | seconds | test RMSE |\n|---|---|---|---|")
    for entrant in given.entrants:
        points = (
            run_peer(entrant, folder, race, given.seconds)
            if entrant in PEERS
            else run_ours(entrant, folder, race)
        )
        for setting, seconds, error in points:
            print(f"| {entrant} | {setting} | {seconds:.1f} | {error:.5g} |", flush=True)


if __name__ == "__main__":
    main()
