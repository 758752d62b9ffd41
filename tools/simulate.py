#!/usr/bin/env python3
"""Replays the trace of a proof on any number of cores. Every figure it prints is simulated.

Make the trace with as many threads as the machine in question has cores, since the prover's choices
follow the thread count:

  tbb-ecpp 'nextprime(10^1000)' --threads 128 --no-cache --trace run.json
  tools/simulate.py run.json

A task takes the processor time that it took in the trace. It starts once the tasks that it waited
for are done and a core is free. The planner takes in one finished task at a time.
"""

import argparse
import heapq
import json
import sys
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Event:
    stage: str
    start: float
    seconds: float
    after: list[int]


@dataclass(frozen=True)
class Trace:
    threads: int
    wall_seconds: float
    tasks: dict[int, Event]
    planning: dict[int, float]  # the planner's time for each task that it took in


@dataclass(frozen=True)
class Replay:
    seconds: float
    path: dict[str, float]  # what the last task waited for, by stage


def read_trace(path: Path) -> Trace:
    text = path.read_text().rstrip()
    header, *records = json.loads(text if text.endswith("]") else text + "]")
    tasks: dict[int, Event] = {}
    planning: dict[int, float] = {}
    for record in records:
        details = record["args"]
        seconds = details["cpu_us"] / 1e6
        if record["name"] != "planning":
            tasks[details["id"]] = Event(record["name"], record["ts"], seconds, details["after"])
        elif details["after"]:
            planning[details["after"][0]] = seconds
    wall_seconds = max(record["ts"] + record["dur"] for record in records) / 1e6
    return Trace(header["args"]["threads"], wall_seconds, tasks, planning)


def replay(trace: Trace, cores: int) -> Replay:
    """Of the tasks that are ready, the one that started first in the trace goes first."""
    waiting: dict[int, int] = {}
    successors: dict[int, list[int]] = defaultdict(list)
    for task, event in trace.tasks.items():
        inputs = set(event.after) & trace.tasks.keys()
        waiting[task] = len(inputs)
        for other in inputs:
            successors[other].append(task)

    ready = sorted((trace.tasks[task].start, task) for task, count in waiting.items() if not count)
    running: list[tuple[float, bool, int]] = []  # the end, whether planning is done too, the task
    began: dict[int, float] = {}
    released: dict[int, tuple[int, float]] = {}  # by which task, and when
    now = planner_free = 0.0
    last = -1
    while ready or running:
        while ready and len(running) < cores:
            _, task = heapq.heappop(ready)
            began[task] = now
            heapq.heappush(running, (now + trace.tasks[task].seconds, False, task))
        now, planned, last = heapq.heappop(running)
        if not planned and last in trace.planning:
            planner_free = max(planner_free, now) + trace.planning[last]
            heapq.heappush(running, (planner_free, True, last))
            continue
        for task in successors[last]:
            waiting[task] -= 1
            if not waiting[task]:
                released[task] = (last, now)
                heapq.heappush(ready, (trace.tasks[task].start, task))

    path: dict[str, float] = defaultdict(float)
    end = now
    while last >= 0:
        event = trace.tasks[last]
        previous, ready_at = released.get(last, (-1, 0.0))
        path[event.stage] += event.seconds
        path["planning"] += end - began[last] - event.seconds
        path["a free core"] += began[last] - ready_at
        last, end = previous, ready_at
    return Replay(now, path)


def shares(seconds: dict[str, float]) -> str:
    total = sum(seconds.values())
    parts = sorted(((part / total, name) for name, part in seconds.items()), reverse=True)
    return ", ".join(f"{name} {share:.0%}" for share, name in parts if share >= 0.005)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("trace", type=Path)
    parser.add_argument("--cores", type=int, nargs="+", help="default: the trace's threads")
    parser.add_argument("--one-thread", type=float, metavar="SECONDS", help="to give speed-ups")
    arguments = parser.parse_args()
    if min(arguments.cores or [1]) < 1:
        parser.error("--cores takes numbers from 1 up")
    try:
        trace = read_trace(arguments.trace)
    except (OSError, ValueError, KeyError, TypeError) as error:
        print(f"{arguments.trace} is no trace of tbb-ecpp: {error}", file=sys.stderr)
        sys.exit(2)

    work: dict[str, float] = defaultdict(float)
    for event in trace.tasks.values():
        work[event.stage] += event.seconds
    work["planning"] = sum(trace.planning.values())
    print(f"traced: {trace.threads} threads, {trace.wall_seconds:.2f} s, {len(trace.tasks)} tasks")
    print(f"work: {sum(work.values()):.2f} s ({shares(work)})")
    critical = replay(trace, len(trace.tasks))
    print(f"critical path, simulated: {critical.seconds:.2f} s ({shares(critical.path)})")
    for cores in arguments.cores or [trace.threads]:
        result = replay(trace, cores)
        speed = arguments.one_thread / result.seconds if arguments.one_thread else None
        gain = f", {speed:.1f} times one thread" if speed else ""
        print(f"{cores} cores, simulated: {result.seconds:.2f} s{gain} ({shares(result.path)})")


if __name__ == "__main__":
    main()
