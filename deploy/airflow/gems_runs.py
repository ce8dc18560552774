"""The files of scheduled training, and the rule that promotes a model.

    ROOT/runs/NAME/        one interval's data, model, errors and metrics.json
    ROOT/promoted/NAME     an empty file for each run whose model was promoted
    ROOT/current.json      names the promoted model of the latest interval

A run's NAME is its interval, end first, so that names sort by time. Apart from current.json no
file is ever changed, which is what makes retries and backfills safe.
"""

from __future__ import annotations

import csv
import json
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timezone
from typing import IO, Any

from airflow.sdk import ObjectStoragePath

try:
    from airflow.sdk.exceptions import AirflowFailException as AirflowFailException  # noqa: PLC0414
except ImportError:  # Before Airflow 3.2
    from airflow.exceptions import AirflowFailException  # type: ignore[no-redef]


def run_name(start: datetime, end: datetime) -> str:
    return f"{_stamp(end)}_from_{_stamp(start)}"


def _stamp(time: datetime) -> str:
    return f"{time.astimezone(timezone.utc):%Y%m%dT%H%M%SZ}"


def is_committed(model: ObjectStoragePath) -> bool:
    """Whether the folder has the marker that a save writes last."""
    return any(name.startswith("_COMMITTED.") for name in _names(model))


def _names(folder: ObjectStoragePath) -> list[str]:
    """A fresh listing: Spark writes here behind the back of fsspec's cache."""
    folder.fs.invalidate_cache()
    return sorted(entry.name for entry in folder.iterdir()) if folder.exists() else []


def read_json(file: ObjectStoragePath) -> dict[str, Any]:
    return dict(json.loads(file.read_text()))


def _open(file: ObjectStoragePath, mode: str) -> IO[str]:
    stream: IO[str] = file.open(mode, encoding="utf-8", newline="")  # type: ignore[no-untyped-call]
    return stream


@contextmanager
def whole_file(file: ObjectStoragePath) -> Iterator[IO[str]]:
    """Writes a file whole or not at all."""
    file.parent.mkdir(parents=True, exist_ok=True)
    draft = file.parent / f".{file.name}.{uuid.uuid4().hex}"
    try:
        with _open(draft, "w") as stream:
            yield stream
        file.fs.mv(draft.path, file.path)
    finally:
        draft.unlink(missing_ok=True)


def write_json(file: ObjectStoragePath, value: dict[str, Any]) -> None:
    with whole_file(file) as stream:
        json.dump(value, stream, indent=2)
        stream.write("\n")


def read_rows(file: ObjectStoragePath) -> Iterator[list[str]]:
    with _open(file, "r") as stream:
        # The stream of Airflow 3.0 is no iterator.
        yield from csv.reader(iter(stream.readline, ""))


class RunFiles:
    """The runs of one DAG under a root, which Airflow and Spark may know by different addresses."""

    folder: str

    def __init__(self, root: ObjectStoragePath, spark_root: str) -> None:
        self._root = root
        self._spark_root = spark_root.rstrip("/")

    def file(self, run: str, name: str) -> ObjectStoragePath:
        return self._root / self.folder / run / name

    def spark_path(self, run: str, name: str) -> str:
        return f"{self._spark_root}/{self.folder}/{run}/{name}"

    def has(self, run: str, name: str) -> bool:
        """Whether a file exists, or for "model", whether the model is committed."""
        if name == "model":
            return is_committed(self.file(run, name))
        file = self.file(run, name)
        return file.name in _names(file.parent)

    def remove(self, run: str, folder: str) -> None:
        if self.has(run, folder):
            self.file(run, folder).rmdir(recursive=True)


class Runs(RunFiles):
    """The runs of training."""

    folder = "runs"

    def promoted(self) -> list[str]:
        return [name for name in _names(self._root / "promoted") if not name.startswith(".")]

    def _promoted_before(self, run: str) -> str | None:
        return max((name for name in self.promoted() if name < run), default=None)

    def promoted_by(self, time: datetime) -> str | None:
        """The last promoted run whose interval had ended by a time."""
        last = _stamp(time)
        return max((name for name in self.promoted() if name[: len(last)] <= last), default=None)

    def require_model(self, run: str) -> None:
        if not self.has(run, "model"):
            raise AirflowFailException(f"{self.spark_path(run, 'model')} has no commit marker.")

    def plan(self, run: str) -> str | None:
        """The run to start from and to beat: the last one promoted before this interval.

        The answer is stored, so that a retry finds the checkpoint of the same job. A backfill
        never sees a model that was trained on its future.
        """
        if not self.has(run, "plan.json"):
            write_json(self.file(run, "plan.json"), {"baseline": self._promoted_before(run)})
        baseline: str | None = read_json(self.file(run, "plan.json"))["baseline"]
        if baseline is not None:
            self.require_model(baseline)
        return baseline

    def split(self, run: str, test_share: float) -> None:
        """Cuts the prepared signals by time into train.csv and test.csv, a row at a time.

        The test signals keep only the nodes that the baseline has too. Otherwise the two models
        would be judged on different cells whenever nodes come or go.
        """
        if self.has(run, "test.csv"):
            return
        signals = self.file(run, "data/signals.csv")
        count = sum(1 for _ in read_rows(signals)) - 1
        training = count - max(1, round(count * test_share))
        if training < 1:
            raise AirflowFailException(f"{signals} has {count} signals: too few to train and test.")
        rows = read_rows(signals)
        header = next(rows)
        known = set(self.nodes(self.plan(run) or run))
        kept = [0] + [i for i, node in enumerate(header) if i > 0 and node in known]
        if len(kept) == 1:
            raise AirflowFailException(
                f"{signals} shares no node with the promoted model. A new grid needs a new root."
            )
        with (
            whole_file(self.file(run, "test.csv")) as test,
            whole_file(self.file(run, "train.csv")) as fit,
        ):
            test_rows, fit_rows = csv.writer(test), csv.writer(fit)
            fit_rows.writerow(header)
            test_rows.writerow(header[i] for i in kept)
            for number, row in enumerate(rows):
                if number < training:
                    fit_rows.writerow(row)
                else:
                    test_rows.writerow(row[i] for i in kept)

    def nodes(self, run: str) -> list[str]:
        """The nodes of a run, from its model once it has one: old data may be deleted."""
        model = self.file(run, "model")
        markers = [name for name in _names(model) if name.startswith("_COMMITTED.")]
        if not markers:
            return next(read_rows(self.file(run, "data/signals.csv")))[1:]
        return list(read_json(model / markers[-1].split(".")[1] / "model.json")["nodes"])

    def decide(self, run: str) -> dict[str, Any]:
        """Writes metrics.json, promotes the model if it is no worse, and updates current.json."""
        self.require_model(run)
        if not self.has(run, "metrics.json"):
            write_json(self.file(run, "metrics.json"), self._compare(run))
        metrics = read_json(self.file(run, "metrics.json"))
        if metrics["promoted"]:
            with whole_file(self._root / "promoted" / run):
                pass
        self._point_to_latest()
        self.remove(run, "checkpoint")
        return metrics

    def _compare(self, run: str) -> dict[str, Any]:
        baseline = self.plan(run)
        new = read_json(self.file(run, "candidate.json"))
        old = read_json(self.file(run, "baseline.json")) if baseline else None
        nodes, earlier = set(self.nodes(run)), set(self.nodes(baseline or run))
        if self._promoted_before(run) != baseline:
            promoted, reason = False, "another model was promoted while this run was under way"
        elif old is None:
            promoted, reason = True, "there is no earlier model"
        elif _cells(new) != _cells(old):
            raise AirflowFailException(
                f"The errors of {run} cannot be compared. Signals, nodes and sparsity are "
                f"{_cells(new)} for the new model and {_cells(old)} for the promoted one."
            )
        else:
            promoted = new["errors"][0]["rmse"] <= old["errors"][0]["rmse"]
            reason = f"its error is {'no higher' if promoted else 'higher'} than the baseline's"
        return {
            "run": run,
            "model": self.spark_path(run, "model"),
            "promoted": promoted,
            "reason": reason,
            "baselineRun": baseline,
            "nodes": len(nodes),
            "nodesAdded": len(nodes - earlier),
            "nodesRemoved": len(earlier - nodes),
            "candidate": new,
            "baseline": old,
        }

    def _point_to_latest(self) -> None:
        """Looks again after writing, so that of two runs at once the later interval stays."""
        written = None
        while (latest := max(self.promoted(), default=None)) != written and latest is not None:
            current = {"run": latest, "model": self.spark_path(latest, "model")}
            write_json(self._root / "current.json", current)
            written = latest


def _cells(evaluation: dict[str, Any]) -> tuple[int, int, int]:
    return evaluation["signals"], evaluation["nodes"], evaluation["errors"][0]["sparsity"]
