"""One peer's training run, as a process of its own, for training.py.

Usage: learners.py spams|scikit-learn FOLDER K T. Learns from FOLDER/train.npy until it is killed.
After 0, 1, 2, 3, 4, 6, 8, 11, ... mini-batches it saves its atoms, and prints their file and its
own time since it was started, without the time that saving took.
"""

import os
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float32]
BATCH = 512


def strides() -> Iterator[int]:
    """The mini-batches from one look at the atoms to the next: about a quarter of those so far."""
    done = 0
    while True:
        stride = done // 4 + 1
        done += stride
        yield stride


def spams_rounds(signals: Floats, atoms: Floats, sparsity: int) -> Iterator[Floats]:
    """trainDL with the constraint of T atoms a signal."""
    import spams

    model = None
    for stride in strides():
        atoms, model = spams.trainDL(
            signals,
            return_model=True,
            model=model,
            D=atoms,
            mode=3,
            lambda1=sparsity,
            batchsize=BATCH,
            iter=stride,
            numThreads=len(os.sched_getaffinity(0)),
            verbose=False,
        )
        yield atoms


def scikit_rounds(signals: Floats, atoms: Floats, sparsity: int) -> Iterator[Floats]:
    """MiniBatchDictionaryLearning, whose l1 weight is set so that codes have about T atoms."""
    from sklearn.decomposition import MiniBatchDictionaryLearning
    from sklearn.linear_model import lars_path

    random = np.random.default_rng(1)
    # A signal that is itself an atom would end the path at once.
    some = signals.T[random.choice(signals.shape[1], 64, replace=False)]
    likeness = np.abs(some @ atoms).max(axis=1) / np.linalg.norm(some, axis=1)
    probes = some[likeness < 0.999][:5]
    weights = [lars_path(atoms, probe, max_iter=sparsity)[0][-1] for probe in probes]
    learner = MiniBatchDictionaryLearning(
        atoms.shape[1],
        alpha=float(np.median(weights)) * len(atoms),
        dict_init=atoms.T,
        batch_size=BATCH,
        random_state=1,
    )
    for stride in strides():
        for _ in range(stride):
            learner.partial_fit(signals.T[random.choice(signals.shape[1], BATCH, replace=False)])
        yield learner.components_.T


def main(peer: str, folder: Path, atom_count: int, sparsity: int) -> None:
    rows = np.load(folder / "train.npy").astype(np.float32)
    rows -= rows.mean(axis=0)
    rows /= rows.std() * np.float32(rows.shape[1] ** 0.5)
    first = rows[np.random.default_rng(0).choice(len(rows), atom_count, replace=False)]
    atoms = (first / np.linalg.norm(first, axis=1, keepdims=True)).T
    rounds = (spams_rounds if peer == "spams" else scikit_rounds)(rows.T, atoms, sparsity)
    began = float(os.environ["STARTED"])
    batches = 0
    for stride in strides():
        now = time.time()
        file = folder / f"{peer}-{batches}.npy"
        np.save(file, atoms)
        print(f"{batches}\t{now - began}\t{file}", flush=True)
        began += time.time() - now
        atoms = next(rounds)
        batches += stride


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]), int(sys.argv[3]), int(sys.argv[4]))
