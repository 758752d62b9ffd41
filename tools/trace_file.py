"""Reads the file that `tbb-ecpp --trace` writes.

An event's `name` is its stage or another kind of task, or `join` for one that only stands for its
inputs. Its `args` are:

  id, after          Its number, and those of the events that it waited for.
  cpu_us, cancelled  Its processor time outside locks, and whether it was cut short.
  priority           0 for the search, 1 for the tables, 2 for phase 2, 3 for speculation.
  admission, serial  The locks and shared counters, each with its microseconds, for taking it from
                     its queue; and the same for putting its results away.
  item_of, resumes   A loop cuts a task into events. Its items, and the event after them, name the
                     event before them.
"""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Optional

SEARCH, TABLES, CURVES, SPECULATION = range(4)

Section = tuple[str, float]  # a lock, and the seconds for which it is held


@dataclass
class Event:
    """A task, or a stretch of one between its loops, or an item of a loop, or a join."""

    stage: str
    start: float
    seconds: float  # outside all locks
    after: list[int]
    priority: int = SEARCH
    admission: list[Section] = field(default_factory=list)
    serial: list[Section] = field(default_factory=list)
    item_of: Optional[int] = None  # the stretch before its loop
    resumes: Optional[int] = None  # the stretch before the loop that it follows

    def serial_seconds(self) -> float:
        return sum(seconds for _, seconds in self.admission + self.serial)


@dataclass(frozen=True)
class Trace:
    threads: int
    wall_seconds: float
    events: dict[int, Event]


def event_of(record: dict[str, Any]) -> Event:
    details = record["args"]
    admission = details.get("admission", [])
    if admission and isinstance(admission[0], str):  # one section may stand alone
        admission = [admission]
    return Event(
        record["name"],
        record["ts"],
        details["cpu_us"] / 1e6,
        details["after"],
        details.get("priority", SEARCH),
        [(lock, time / 1e6) for lock, time in admission],
        [(lock, time / 1e6) for lock, time in details.get("serial", [])],
        details.get("item_of"),
        details.get("resumes"),
    )


def read_trace(path: Path) -> Trace:
    text = path.read_text().rstrip()
    header, *records = json.loads(text if text.endswith("]") else text + "]")
    events = {record["args"]["id"]: event_of(record) for record in records}
    wall_seconds = max(record["ts"] + record["dur"] for record in records) / 1e6
    return Trace(header["args"]["threads"], wall_seconds, events)
