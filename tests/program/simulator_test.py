"""The trace, and tools/simulate.py on traces whose schedule can be worked out by hand."""

import json
import re
import subprocess
import sys
from pathlib import Path

from program import REPOSITORY, Json, ProgramTest, table


def event(key: int, seconds: float, after: list[int], name: str = "roots", **more: object) -> Json:
    details = {"id": key, "cpu_us": seconds * 1e6, "after": after, **more}
    return {"name": name, "ts": key, "dur": 0, "args": details}


class Simulator(ProgramTest):
    def report(self, trace: Path, *words: str) -> str:
        command = [sys.executable, "-B", str(REPOSITORY / "tools" / "simulate.py"), str(trace)]
        return subprocess.run([*command, *words], text=True, check=True, capture_output=True).stdout

    def seconds(self, events: list[Json], cores: int, wake: float = 0) -> float:
        trace = self.folder / "trace.json"
        trace.write_text(json.dumps([{"args": {"threads": cores}}, *events]))
        text = self.report(trace, "--wake", str(wake * 1e6))
        return float(re.findall(r"cores, simulated: (\S+) s", text)[0])

    def test_it_charges_for_waking_an_idle_core(self) -> None:
        fork = [event(1, 1, []), event(2, 1, [1]), event(3, 1, [1])]
        self.assertEqual(self.seconds(fork, 2), 2)
        self.assertEqual(self.seconds(fork, 2, wake=0.5), 3)

    def test_sections_under_one_lock_take_turns(self) -> None:
        for locks, seconds in (("aaa", 7), ("abc", 3)):
            ends = [event(i, 1, [], serial=[[lock, 2e6]]) for i, lock in enumerate(locks)]
            self.assertEqual(self.seconds(ends, 3), seconds)
            starts = [event(i, 1, [], admission=[lock, 2e6]) for i, lock in enumerate(locks)]
            self.assertEqual(self.seconds(starts, 3), seconds)

    def test_it_follows_priorities(self) -> None:
        for priority, seconds in ((0, 4), (2, 6)):
            path = [event(3, 2, [], priority=priority), event(4, 2, [3], priority=priority)]
            others = [event(key, 2, [], priority=1) for key in (1, 2)]
            self.assertEqual(self.seconds(others + path, 2), seconds)

    def test_the_owner_of_a_loop_keeps_its_core_while_it_waits(self) -> None:
        loop = [event(1, 1, []), event(2, 1, [1], item_of=1), event(3, 4, [1], item_of=1)]
        rest = [event(4, 1, [2, 3], resumes=1), event(5, 2, [2])]
        self.assertEqual(self.seconds(loop + rest, 2), 7)

    def test_a_real_trace_is_whole_and_one_core_takes_all_its_work(self) -> None:
        self.run_program(table("bench.tsv")["random-300-1"], "-t8", "--trace", "t.json")
        _, *records = json.loads((self.folder / "t.json").read_text())
        ids = {record["args"]["id"] for record in records}
        self.assertEqual(len(ids), len(records))
        self.assertLessEqual({key for record in records for key in record["args"]["after"]}, ids)
        text = self.report(self.folder / "t.json", "--cores", "1", "--wake", "0")
        work, path, one_core = map(float, re.findall(r"(?:work|simulated): (\S+) s", text))
        self.assertAlmostEqual(one_core, work, delta=0.011)
        self.assertLess(path, work)

    def test_each_of_many_threads_faults_in_its_heap_once(self) -> None:
        self.run_program(table("bench.tsv")["random-300-1"], "-t16", "-m2G", "--trace", "t.json")
        records = json.loads((self.folder / "t.json").read_text())
        self.assertIn([record["name"] for record in records].count("page_faults"), range(2, 17))
