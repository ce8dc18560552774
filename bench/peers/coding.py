"""Times our coder beside SPAMS, scikit-learn and a dense Batch-OMP, all on one thread.

Usage: coding.py WORK_FOLDER [N ...]. Dictionaries are learned once and kept in the folder.

Every coder has a cost per dictionary (mainly the Gram matrix) and a cost per signal. The table
gives signals a second without the first, and with it for M signals. Slow peers code only the
first signals, and their time for M is worked out from the two costs.

A shared machine's speed drifts. So our coder and SPAMS take turns for several rounds; the table has
the round of the median ratio, and the line below it gives all the ratios.
"""

import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from exchange import Matrix, code, errors, java, read_problem, spams_codes
from sklearn.linear_model import orthogonal_mp_gram
from threadpoolctl import threadpool_info, threadpool_limits


class Size(NamedTuple):
    sparsity: int
    atom_sparsity: int
    signals: int
    for_spams: int
    for_scikit: int
    seconds: float


SIZES = {
    256: Size(12, 12, 32_768, 32_768, 1000, 3),
    746: Size(7, 30, 16_384, 8192, 500, 3),
    4096: Size(25, 40, 8192, 700, 10, 6),
}

# SPAMS computes its Gram matrix for more than 10 signals.
FEWEST_FOR_SPAMS = 11
ROUNDS = 5


class Result(NamedTuple):
    name: str
    per_dictionary: float
    per_signal: float
    codes: Any


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    """The median processor time of three runs (of one, if it is slow), and the result."""
    times: list[float] = []
    while len(times) < 3 and sum(times[:1]) < 1:
        start = time.process_time()
        result = work()
        times.append(time.process_time() - start)
    return float(np.median(times)), result


def in_java(name: str, folder: Path, size: Size, flags: str = "", once: bool = False) -> Result:
    codes, times = code(folder, size.sparsity, "ormp", 0 if once else size.seconds, flags)
    detail = times["products"] if folder.name == "dense" else times["kernels"].split(", bec")[0]
    setup = max(0, times["fresh"] - times["kept"])
    return Result(f"{name} ({detail})", setup, times["kept"] / codes.shape[1], codes)


def in_spams(atoms: Matrix, signals: Matrix, size: Size) -> Result:
    def omp(count: int) -> Any:
        return spams_codes(atoms, signals[:, :count], size.sparsity)

    few, _ = timed(lambda: omp(FEWEST_FOR_SPAMS))
    many, codes = timed(lambda: omp(size.for_spams))
    each = (many - few) / (size.for_spams - FEWEST_FOR_SPAMS)
    return Result("SPAMS float32", few - FEWEST_FOR_SPAMS * each, each, codes)


def in_numpy(atoms: Matrix, signals: Matrix, size: Size) -> Iterator[Result]:
    setup, gram = timed(lambda: atoms.T @ atoms)
    some = signals[:, : size.for_scikit]
    seconds, codes = timed(
        lambda: orthogonal_mp_gram(gram, atoms.T @ some, n_nonzero_coefs=size.sparsity)
    )
    yield Result("scikit-learn float32, plain OMP", setup, seconds / size.for_scikit, codes)

    batch = signals[:, :2048]
    seconds, _ = timed(lambda: batch.T @ atoms)
    yield Result("DᵀD and DᵀY alone, in NumPy", setup, seconds / batch.shape[1], None)


def compare(work: Path, nodes: int) -> None:
    size = SIZES[nodes]
    sparse, dense = work / str(nodes) / "sparse", work / str(nodes) / "dense"
    if not (dense / "signals").exists():
        java("CodingProblem", sparse.parent, nodes, size.sparsity, size.atom_sparsity, size.signals)
    slow = nodes > 1000
    atoms, signals = read_problem(dense)
    rounds = sorted(
        ((in_java("GEMS", sparse, size), in_spams(atoms, signals, size)) for _ in range(ROUNDS)),
        key=lambda pair: pair[1].per_signal / pair[0].per_signal,
    )
    ours, rival = rounds[ROUNDS // 2]
    results = [
        ours,
        in_java("GEMS", sparse, size, "-XX:UseAVX=2"),
        in_java("GEMS", sparse, size, "-XX:-UseFMA", once=slow),
        in_java("dense Batch-OMP", dense, size, once=slow),
        rival,
        *in_numpy(atoms, signals, size),
    ]

    def error(result: Result, count: int) -> float:
        return float(errors(atoms, signals[:, :count], result.codes[:, :count]).sum())

    def total(result: Result) -> float:
        return result.per_dictionary + size.signals * result.per_signal

    print(f"\nN = {nodes}, T = {size.sparsity}, P = {size.atom_sparsity}, M = {size.signals}\n")
    print("| coder | signals/s | GEMS is | with Gram | GEMS is | RMSE over GEMS's |")
    print("|---|---|---|---|---|---|")
    for result in results:
        share = "-"
        if result.codes is not None:
            count = min(result.codes.shape[1], 2000)
            share = f"{np.sqrt(error(result, count) / error(ours, count)):.5f}"
        print(
            f"| {result.name} | {1 / result.per_signal:,.0f} "
            f"| {result.per_signal / ours.per_signal:.1f}x | {size.signals / total(result):,.0f} "
            f"| {total(result) / total(ours):.1f}x | {share} |",
        )
    ratios = ", ".join(f"{theirs.per_signal / own.per_signal:.1f}" for own, theirs in rounds)
    print(f"\nGEMS over SPAMS in each round: {ratios}", flush=True)


if __name__ == "__main__":
    for library in threadpool_info():
        if library["user_api"] == "blas":
            print(Path(library["filepath"]).name, library["version"], library.get("architecture"))
    with threadpool_limits(1):
        for chosen in [int(word) for word in sys.argv[2:]] or SIZES:
            compare(Path(sys.argv[1]), chosen)
