"""The files of scheduled filling and scoring, and the steps of time that a run reads.

    ROOT/scored/NAME/plan.json   names the model, once and for all
    ROOT/scored/NAME/work/       the interval with its history, until the results are out
    ROOT/scored/NAME/*.csv       the results, for the interval alone
    ROOT/scored/NAME/_SUCCESS    written last

A run reads nothing that another run of its DAG wrote, so runs may go in any order.
"""

from __future__ import annotations

import csv
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta, timezone, tzinfo
from itertools import pairwise
from zoneinfo import ZoneInfo

from gems_runs import (
    AirflowFailException,
    RunFiles,
    Runs,
    read_json,
    read_rows,
    whole_file,
    write_json,
)

_SECONDS = {"s": 1, "m": 60, "h": 3600, "d": 86_400, "w": 604_800}

# Each result, and its column of times. An alarm belongs to every interval that it reaches into.
_RESULTS = {"filled.csv": 0, "errors.csv": 0, "scores.csv": 0, "alarms.csv": 1}


@dataclass(frozen=True)
class Window:
    """An interval and the history before it, on the clock that labels the signals."""

    first: datetime
    start: datetime
    end: datetime

    @staticmethod
    def of(start: datetime, end: datetime, history: int, prepare: Sequence[str]) -> Window:
        """Takes the step and the clock from the words for `gems prepare`."""
        given = dict(pairwise(part for word in prepare for part in word.split("=", 1)))
        length = given.get("--interval", "1h")
        step, zone = _step(length), _zone(given.get("--time-zone", "UTC"))
        if (end - start) % step:
            raise AirflowFailException(
                f"This run covers {end - start}, which is no whole number of steps of "
                f"{length}. Change the schedule under 'scoring'."
            )
        begins, ends = (time.astimezone(zone).replace(tzinfo=None) for time in (start, end))
        # Where clocks change, a day is still one step.
        return Window(
            begins - history * step, begins, begins + round((ends - begins) / step) * step
        )


def _step(text: str) -> timedelta:
    parts = re.fullmatch(r"([1-9]\d*)? ?([smhdw])[a-z]*", text.strip().lower())
    if not parts:
        raise AirflowFailException(f"--interval must be such as 15min or 1h, not '{text}'.")
    return timedelta(seconds=int(parts[1] or 1) * _SECONDS[parts[2]])


def _zone(name: str) -> tzinfo:
    offset = re.fullmatch(r"(?:UTC|GMT)?([+-])(\d\d?):?(\d\d)?", name)
    if not offset:
        return timezone.utc if name in ("UTC", "Z") else ZoneInfo(name)
    shift = timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
    return timezone(-shift if offset[1] == "-" else shift)


class ScoringRuns(RunFiles):
    """The runs that fill and score."""

    folder = "scored"

    def is_published(self, run: str) -> bool:
        return self.has(run, "_SUCCESS")

    def plan(self, run: str, training: Runs, trained_by: datetime) -> str | None:
        """The training run whose model is used, if there is one. Lists its nodes for `prepare`."""
        if not self.has(run, "plan.json"):
            latest = training.promoted_by(trained_by)
            if latest is None:
                return None
            plan = {"run": latest, "model": training.spark_path(latest, "model")}
            write_json(self.file(run, "plan.json"), plan)
        chosen: str = read_json(self.file(run, "plan.json"))["run"]
        training.require_model(chosen)
        self._write(run, "work/nodes.csv", ([node] for node in ["id", *training.nodes(chosen)]))
        return chosen

    def mark_gaps(self, run: str, start: datetime, empty_is_gap: bool) -> None:
        """Writes the input of the model: the prepared counts, with outages as gaps.

        History from before the first event is left out, since nothing was recorded then.
        """
        rows = read_rows(self.file(run, "work/data/signals.csv"))
        any_event = False
        with whole_file(self.file(run, "work/signals.csv")) as stream:
            signals = csv.writer(stream)
            signals.writerow(next(rows))
            for time, *counts in rows:
                busy = any(float(count or 0) > 0 for count in counts)
                any_event |= busy
                if any_event or datetime.fromisoformat(time) >= start:
                    blank = empty_is_gap and not busy
                    signals.writerow([time, *([""] * len(counts) if blank else counts)])
        if empty_is_gap and not any_event:
            self.remove(run, "work")
            raise AirflowFailException(
                f"Neither {run} nor its history has an event at the model's nodes. "
                "Clear the run once the events are there."
            )

    def publish(self, run: str, start: datetime) -> None:
        """Cuts the history off the results, and commits them."""
        if not self.is_published(run):
            for name, column in _RESULTS.items():
                rows = read_rows(self.file(run, f"work/{name}"))
                header = next(rows)
                new = (row for row in rows if datetime.fromisoformat(row[column]) >= start)
                self._write(run, name, [header], new)
            self._write(run, "_SUCCESS")
        self.remove(run, "work")

    def _write(self, run: str, name: str, *parts: Iterable[list[str]]) -> None:
        with whole_file(self.file(run, name)) as stream:
            for rows in parts:
                csv.writer(stream, lineterminator="\n").writerows(rows)
