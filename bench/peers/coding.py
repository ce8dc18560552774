"""Times our coder beside SPAMS and scikit-learn, all on one thread.

Usage: coding.py WORK_FOLDER [CASE ...]. A case is a real set, with the default local atoms, or a
number of nodes, with global atoms on synthetic signals. Dictionaries are learned once and kept in
the folder. Our time runs from raw signals to codes; the peers get D and centred signals.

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
    signals: int
    for_spams: int
    seconds: float
    for_scikit: int = 0
    atom_sparsity: int = 0
    rounds: int = 3


# SPAMS needs minutes for the ocean's Gram matrix, so that case has one round.
SIZES = {
    "era5_uk_temperature": Size(64, 744, 744, 6),
    "ersst_ocean": Size(400, 128, 128, 12, rounds=1),
    "256": Size(12, 32_768, 32_768, 3, for_scikit=1000, atom_sparsity=12),
    "746": Size(7, 16_384, 8192, 3, for_scikit=500, atom_sparsity=30),
    "4096": Size(25, 8192, 700, 6, for_scikit=10, atom_sparsity=40),
}

# SPAMS computes its Gram matrix for more than 10 signals.
FEWEST_FOR_SPAMS = 11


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


def in_java(name: str, folder: Path, size: Size, flags: str = "") -> Result:
    codes, times = code(folder, size.sparsity, "ormp", size.seconds, flags)
    detail = times["kernels"].split(", bec")[0]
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


def compare(work: Path, case: str) -> None:
    size = SIZES[case]
    raw, dense = work / case / "raw", work / case / "dense"
    if not (raw / "model").exists():
        synthetic = (size.atom_sparsity, size.signals) if case.isdigit() else ()
        java("CodingProblem", raw.parent, case, size.sparsity, *synthetic)
    atoms, signals = read_problem(dense)
    rounds = sorted(
        ((in_java("GEMS", raw, size), in_spams(atoms, signals, size)) for _ in range(size.rounds)),
        key=lambda pair: pair[1].per_signal / pair[0].per_signal,
    )
    ours, rival = rounds[size.rounds // 2]
    results = [ours, in_java("GEMS", raw, size, "-XX:-UseFMA"), rival]
    if size.for_scikit:
        results += in_numpy(atoms, signals, size)

    def error(result: Result, count: int) -> float:
        return float(errors(atoms, signals[:, :count], result.codes[:, :count]).sum())

    def total(result: Result) -> float:
        return result.per_dictionary + size.signals * result.per_signal

    print(f"\n{case}: N, K = {atoms.shape}, T = {size.sparsity}, M = {size.signals}\n")
    print("| coder | signals/s | GEMS is | with Gram | GEMS is | RMSE over GEMS's |")
    print("|---|---|---|---|---|---|")
    for result in results:
        share = "-"
        if result.codes is not None:
            # A real set begins with its later fifth, which the dictionary has not seen.
            unseen = 2000 if case.isdigit() else size.signals - size.signals * 4 // 5
            count = min(result.codes.shape[1], unseen)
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
        for chosen in sys.argv[2:] or SIZES:
            compare(Path(sys.argv[1]), chosen)
