"""Checks our pursuits against scikit-learn (omp) and SPAMS (ormp), both in doubles.

Reads era5_uk_temperature from GEMS_DATA. Exits with 1 if a check fails.
"""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from exchange import Matrix, code, data_set, errors, spams_codes, write_problem
from scipy.sparse import csc_matrix
from sklearn.linear_model import orthogonal_mp_gram

PLAIN_JAVA = "-XX:-UseFMA"

# Rounding may turn a near tie between two atoms, after which two right answers differ.
LEAST_SAME_SUPPORTS = 0.9
MOST_ERROR_DIFFERENCE = 1e-3
MOST_COEFFICIENT_DIFFERENCE = 1e-2


def problems() -> Iterator[tuple[str, Matrix, Matrix, int]]:
    """A name, atoms of any length, signals and T."""
    random = np.random.default_rng(1)
    atoms = random.standard_normal((251, 509)) / np.arange(1, 252)[:, None] ** 0.3
    atoms *= np.abs(atoms) >= np.sort(np.abs(atoms), axis=0)[-12]
    yield "random, sparse atoms", atoms, random.standard_normal((251, 300)), 12

    table = pd.read_csv(data_set("era5_uk_temperature") / "signals.csv", index_col=0)
    fields = table.to_numpy(float).T
    unseen = np.arange(fields.shape[1]) % 5 == 4
    yield "ERA5 fields as atoms, uncentred", fields[:, ~unseen], fields[:, unseen], 7
    fields = fields - fields[:, ~unseen].mean(axis=1, keepdims=True)
    yield "ERA5 fields as atoms, centred", fields[:, ~unseen], fields[:, unseen], 25


def peer(pursuit: str, atoms: Matrix, signals: Matrix, sparsity: int) -> csc_matrix:
    if pursuit == "ormp":
        return csc_matrix(spams_codes(atoms, signals, sparsity))
    gram, correlations = atoms.T @ atoms, atoms.T @ signals
    return csc_matrix(orthogonal_mp_gram(gram, correlations, n_nonzero_coefs=sparsity))


def agrees(name: str, atoms: Matrix, signals: Matrix, ours: Matrix, theirs: Matrix) -> bool:
    same = ((ours != 0) == (theirs != 0)).all(axis=0)
    ratio = np.sqrt(errors(atoms, signals, ours).sum() / errors(atoms, signals, theirs).sum())
    gap = np.linalg.norm((ours - theirs)[:, same]) / np.linalg.norm(theirs[:, same])
    good = bool(
        same.mean() >= LEAST_SAME_SUPPORTS
        and abs(ratio - 1) <= MOST_ERROR_DIFFERENCE
        and gap <= MOST_COEFFICIENT_DIFFERENCE
    )
    print(
        f"{'ok' if good else 'FAILED'}: {name}: {same.mean():.1%} same supports, "
        f"their coefficients within {gap:.0e}, RMSE {ratio:.6f} of the peer's"
    )
    return good


def main(folder: Path) -> bool:
    results = []
    for name, atoms, signals, sparsity in problems():
        atoms, signals = (
            np.asfortranarray(matrix.astype(np.float32), float)
            for matrix in (atoms / np.linalg.norm(atoms, axis=0), signals)
        )
        write_problem(folder, atoms, signals)
        # Rounding to floats changed the lengths, which the peers take to be exactly 1.
        atoms /= np.linalg.norm(atoms, axis=0)
        for pursuit in ("omp", "ormp"):
            theirs = peer(pursuit, atoms, signals, sparsity).toarray()
            for flags, expected in (("", "Vector API"), (PLAIN_JAVA, "plain Java")):
                ours, report = code(folder, sparsity, pursuit, flags=flags)
                if not report["kernels"].startswith(expected):
                    sys.exit(f"Expected {expected}, but the kernels are {report['kernels']}.")
                label = f"{name}, {pursuit}, {expected}"
                results.append(agrees(label, atoms, signals, ours.toarray(), theirs))
    return all(results)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(0 if main(Path(scratch)) else 1)
