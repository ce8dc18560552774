"""Checks the learned Laplacian against cvxpy, which solves the paper's problem as it is written.

Usage: laplacian.py [--large]. Exits with 1 if a check fails. --large adds 4096 nodes by 8192 atoms,
which is beyond cvxpy, and checks its optimality conditions on all pairs.
"""

import sys
import tempfile
from pathlib import Path
from typing import Any

import cvxpy
import numpy as np
from exchange import Matrix, java, write_problem

TOLERANCE = 1e-6


def problems() -> list[tuple[str, Matrix, float]]:
    """A name, a row of D for each node, and the ratio alpha/mu."""
    random = np.random.default_rng(2)
    rows = random.standard_normal((40, 12))
    sparse = random.standard_normal((50, 60)) * (random.random((50, 60)) < 0.06)
    uneven = rows * np.exp(random.standard_normal((40, 1)))
    return [
        ("3 nodes", rows[:3], 0.1),
        ("Gaussian rows, nearly complete graph", rows, 0.005),
        ("Gaussian rows, sparse graph", rows, 0.2),
        ("Gaussian rows, a few edges", rows, 5.0),
        ("rows of uneven length", uneven, 0.05),
        ("repeated rows", np.repeat(rows[:10], 3, axis=0), 0.05),
        ("sparse rows", sparse, 0.1),
    ]


def learn(cases: list[tuple[Matrix, float]]) -> list[tuple[Matrix, float]]:
    """Our Laplacian for each case, and the seconds that it took."""
    with tempfile.TemporaryDirectory() as scratch:
        for number, (rows, _) in enumerate(cases):
            (folder := Path(scratch, str(number))).mkdir()
            write_problem(folder, rows.T, rows[:0])
        lines = java("LaplacianRun", scratch, *(str(r).replace("nan", "NaN") for _, r in cases))
    results = []
    for (rows, _), line in zip(cases, lines.splitlines(), strict=True):
        numbers = np.array(line.split(), float)
        sources, targets, values = numbers[1:].reshape(-1, 3).T
        weights = np.zeros((len(rows), len(rows)))
        weights[sources.astype(int), targets.astype(int)] = values
        results.append((np.diag(weights.sum(axis=1)) - weights, float(numbers[0])))
    return results


def peer(rows: Matrix, ratio: float) -> tuple[Matrix, float]:
    """The optimal Laplacian and its objective."""
    cp: Any = cvxpy
    size = len(rows)
    laplacian = cp.Variable((size, size), symmetric=True)
    problem = cp.Problem(
        cp.Minimize(
            ratio * cp.sum(cp.multiply(laplacian, rows @ rows.T)) + cp.sum_squares(laplacian)
        ),
        [cp.upper_tri(laplacian) <= 0, cp.sum(laplacian, axis=1) == 0, cp.trace(laplacian) == size],
    )
    problem.solve(solver="CLARABEL", tol_gap_abs=1e-13, tol_gap_rel=1e-13, tol_feas=1e-13)
    return laplacian.value, float(problem.value)


def agrees(name: str, rows: Matrix, ratio: float, ours: Matrix) -> bool:
    theirs, optimum = peer(rows, ratio)
    objective = ratio * np.trace(rows.T @ ours @ rows) + np.square(ours).sum()
    objective_gap, entry_gap = abs(objective / optimum - 1), np.abs(ours - theirs).max()
    good = bool(objective_gap <= TOLERANCE and entry_gap <= TOLERANCE)
    print(
        f"{'ok' if good else 'FAILED'}: {name}: {(ours < 0).sum() // 2} edges, "
        f"objective within {objective_gap:.0e}, entries within {entry_gap:.0e}"
    )
    return good


def large_is_optimal() -> bool:
    """Over the edges, 2(deg + deg) + 4w falls with distance on one line. No pair may lie below."""
    random = np.random.default_rng(3)
    places, centres = random.random((4096, 1, 2)), random.random((8192, 2))
    rows = np.exp(-20 * np.square(places - centres).sum(axis=2)).astype(np.float32).astype(float)
    [(ours, seconds)] = learn([(rows, np.nan)])
    gram, degrees, edges = rows @ rows.T, np.diag(ours), ours < 0
    distances = np.add.outer(np.diag(gram), np.diag(gram)) - 2 * gram
    pressure = 2 * np.add.outer(degrees, degrees) - 4 * ours
    slope, level = np.polyfit(distances[edges], pressure[edges], 1)
    slack = pressure - slope * distances - level
    np.fill_diagonal(slack, 0)
    gap = max(np.abs(slack[edges]).max(), -slack.min())
    good = bool(slope < 0 and gap <= TOLERANCE)
    print(
        f"{'ok' if good else 'FAILED'}: 4096 nodes in {seconds:.1f} s, "
        f"{edges.sum() / 4096:.1f} edges a node, conditions met within {gap:.0e}"
    )
    return good


def main(large: bool) -> bool:
    cases = [(name, rows.astype(np.float32).astype(float), r) for name, rows, r in problems()]
    learned = learn([(rows, ratio) for _, rows, ratio in cases])
    results = [agrees(*case, ours) for case, (ours, _) in zip(cases, learned, strict=True)]
    return all(results) and (not large or large_is_optimal())


if __name__ == "__main__":
    sys.exit(0 if main("--large" in sys.argv) else 1)
