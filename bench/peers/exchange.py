"""Runs the Java side of a benchmark, and shares matrices with it as CodingFiles.java does."""

import json
import os
import subprocess
from pathlib import Path
from typing import Any

import numpy as np
import spams
from numpy.typing import NDArray
from scipy.sparse import csc_matrix

ROOT = Path(__file__).resolve().parents[2]

HEAP = "-Xms6g -Xmx6g -XX:+UseG1GC -XX:MaxNewSize=256m -XX:+UseTransparentHugePages"

Matrix = NDArray[np.floating[Any]]


def data_set(name: str) -> Path:
    """The folder of a real set, under GEMS_DATA."""
    if not (data := os.environ.get("GEMS_DATA")):
        raise SystemExit(f"Set GEMS_DATA to a folder, and fill it with: datasets/build.py {name}")
    if not (folder := Path(data, name)).is_dir():
        raise SystemExit(f"{folder} is missing. Make it with: datasets/build.py {name}")
    return folder


def java(*arguments: object, flags: str = "") -> str:
    """The output of a class of gems.bench."""
    return subprocess.run(
        [str(ROOT / "bench" / "run"), *map(str, arguments)],
        env={**os.environ, "JAVA_OPTS": f"{HEAP} {flags}"},
        check=True,
        stdout=subprocess.PIPE,
        text=True,
    ).stdout


def read_columns(file: Path) -> csc_matrix:
    words = np.fromfile(file, "<i4")
    rows, columns = words[:2]
    starts = words[2 : columns + 3]
    indices, values = np.split(words[columns + 3 :], 2)
    return csc_matrix((values.view("<f4"), indices, starts), shape=(rows, columns))


def read_problem(folder: Path) -> tuple[Matrix, Matrix]:
    """The atoms and the signals, a column each, in floats and in Fortran order."""
    atoms = read_columns(folder / "atoms").toarray(order="F")
    return atoms, np.fromfile(folder / "signals", "<f4").reshape(-1, len(atoms)).T


def write_problem(folder: Path, atoms: Matrix, signals: Matrix) -> None:
    sparse = csc_matrix(atoms.astype("<f4"))
    parts = [sparse.shape, sparse.indptr, sparse.indices, sparse.data.view("<i4")]
    np.concatenate(parts).astype("<i4").tofile(folder / "atoms")
    signals.T.astype("<f4").tofile(folder / "signals")


def code(
    folder: Path, sparsity: int, pursuit: str, seconds: float = 0, flags: str = ""
) -> tuple[csc_matrix, dict[str, Any]]:
    """Our codes for a problem, and the times that CodingSpeed.java reports."""
    output = java("CodingSpeed", folder, sparsity, pursuit, seconds, flags=flags)
    return read_columns(folder / "codes"), json.loads(output.splitlines()[-1])


def spams_codes(atoms: Matrix, signals: Matrix, sparsity: int) -> Any:
    """SPAMS's omp on one thread. Without eps and lambda1 it returns empty codes now and then."""
    return spams.omp(signals, atoms, L=sparsity, eps=0.0, lambda1=0.0, numThreads=1)


def errors(atoms: Matrix, signals: Matrix, codes: Any) -> Matrix:
    """Each signal's squared residual, in doubles."""
    fits = csc_matrix(codes, dtype=float).T @ atoms.T.astype(float, order="C")
    return np.asarray(np.square(signals.T - fits).sum(axis=1))
