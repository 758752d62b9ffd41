"""Lists of numbers, for prove and for test."""

import math
import os
import re
import resource
import select
import unittest

from program import ENDLESS_PRIME, PATIENCE, PROGRAM, SANITIZED, Json, ProgramTest
from program import gp, primes_proved_for_gp, table
from pseudo_terminal import PseudoTerminal

# Primes with the same length, the same first digits and the same residue, and so one default name.
NAMESAKES = [str((10**30 + k) * (2**64 - 59) + 1) for k in (118, 124, 274, 346)]
TWO_PRIMES = b"10^40+121\n10^50+151\n"


class ProveBatch(ProgramTest):
    def test_it_goes_past_bad_lines_and_reports_in_order(self) -> None:
        lines = [
            "# a list",
            "10^120+79",
            "2^2^5+1",
            "",
            "561",
            "10^40+121",
            "1e40 + 121",
            "1",
            "97",
        ]
        (self.folder / "list").write_bytes("\r\n".join(lines).encode("utf-16"))
        run = self.run_program("--batch", "list", "-o", "out/certs", "-t4", "--json", code=2)
        reports = run.objects()
        self.assertEqual(
            [(report["line"], report["verdict"]) for report in reports],
            [(2, "prime"), (3, "error"), (5, "composite"), (6, "prime"), (7, "prime"),
             (8, "not-prime"), (9, "prime")],
        )  # fmt: skip
        self.assertIn("list: line 3, column 4", run.err)
        proved = [report for report in reports if report["verdict"] == "prime"]
        self.assertEqual(
            primes_proved_for_gp(self.folder / report["certificate"] for report in proved),
            [report["n"] for report in proved],
        )
        self.assertEqual(len(list((self.folder / "out" / "certs").iterdir())), 3)

    def test_it_skips_only_certificates_that_prove_their_number(self) -> None:
        primes = gp("for(i=1,20,print(nextprime(10^50+i*10^25)))")
        words, text = ["--batch", "-", "-o", "out", "--json"], "\n".join(primes).encode()
        first = self.run_program(*words, stdin=text).objects()
        paths = [self.folder / report["certificate"] for report in first]
        paths[0].write_text(paths[0].read_text()[:100])
        paths[1].write_text(paths[2].read_text())
        paths[3].unlink()
        second = self.run_program(*words, stdin=text).objects()
        self.assertEqual(
            [i for i, report in enumerate(second) if "skipped" not in report], [0, 1, 3]
        )
        self.assertEqual(
            primes_proved_for_gp(self.folder / r["certificate"] for r in second), primes
        )
        self.assertEqual(paths[1].read_text(), paths[2].read_text())

    def test_a_large_number_does_not_overtake_a_line_that_is_slow_to_compute(self) -> None:
        (self.folder / "list").write_text(f"97+0*nextprime(10^700)\n2^^3\n{ENDLESS_PRIME}\n")
        process = self.start(["--batch", "list", "-t2"])
        assert process.stdout is not None
        self.assertTrue(select.select([process.stdout], [], [], PATIENCE / 10)[0])
        self.assertIn(b"97 is prime", process.stdout.readline())
        process.terminate()
        self.finish(process, 143)

    def test_an_empty_list_and_an_unusable_folder_are_refused(self) -> None:
        self.assertIn("no number", self.run_program("--batch", "-", stdin=b"# none\n", code=2).err)
        (self.folder / "file").touch()
        self.run_program("--batch", "-", "-o", "file", stdin=b"7", code=2)


class Certificates(ProgramTest):
    def prove(self, *words: str, stdin: bytes = TWO_PRIMES) -> list[dict[str, object]]:
        return self.run_program("--batch", "-", "--json", *words, stdin=stdin).objects()

    def test_a_format_without_a_folder_keeps_them_at_any_size(self) -> None:
        self.prove()
        self.assertEqual(self.files(), [])
        names = [report["certificate"] for report in self.prove("--format", "primo")]
        self.assertEqual(self.files(), names)
        reports = self.run_program("verify", ".", "--covers", "-", "--json", stdin=TWO_PRIMES)
        self.assertEqual([report["format"] for report in reports.objects()], ["primo"] * 2)
        self.assertTrue(all(report["skipped"] for report in self.prove("--format", "primo")))
        self.assertEqual(self.files(), names)

    def test_another_format_is_converted_with_the_keys_of_a_proof(self) -> None:
        proved = self.prove("-o", "out", "--format", "primo")
        self.assertFalse(any("converted_from" in r for r in self.prove("-o", "out")))
        converted = self.prove("-o", "out", "--format", "pari")
        self.assertEqual(
            [(r["skipped"], r["converted_from"]) for r in converted],
            [(True, r["certificate"]) for r in proved],
        )
        self.assertEqual(
            primes_proved_for_gp(self.folder / str(r["certificate"]) for r in converted),
            [r["n"] for r in proved],
        )
        released = "verdict n digits steps resumed_steps certificate seconds threads kernel stages"
        released += " cpu_seconds peak_memory_bytes line"
        for report in proved + converted:
            self.assertLessEqual(set(released.split()), set(report))
        self.assertFalse(any("skipped" in r for r in self.prove("-o", "out", "--again")))
        self.assertEqual(len(list((self.folder / "out").iterdir())), 4)

    def test_method_any_keeps_each_proof_in_the_format_that_holds_it(self) -> None:
        text = b"3*2^534+1\n2^521-1\n"
        self.assertEqual(
            [r["steps"] for r in self.prove("--method", "any", "-o", "out", stdin=text)], [1, 1]
        )
        again = self.prove("--method", "any", "-o", "out", stdin=text)
        self.assertEqual(
            [(r["skipped"], "converted_from" in r) for r in again], [(True, False)] * 2
        )

    def test_a_checkpoint_goes_once_there_is_a_certificate(self) -> None:
        self.prove("-o", "out")
        self.prove("--phase", "search", "--work-dir", "work")
        self.assertEqual(len(list((self.folder / "work").glob("*.checkpoint"))), 2)
        self.assertTrue(all(r["skipped"] for r in self.prove("-o", "out", "--work-dir", "work")))
        self.assertEqual(list((self.folder / "work").iterdir()), [])

    def test_of_two_numbers_with_one_name_the_later_gets_a_suffix(self) -> None:
        text = "\n".join(NAMESAKES).encode()
        first = self.prove("-o", "out", "-t4", stdin=text)
        paths = [self.folder / str(report["certificate"]) for report in first]
        self.assertEqual(
            [p.stem.removeprefix(paths[0].stem) for p in paths], ["", "-2", "-3", "-4"]
        )
        self.assertEqual(primes_proved_for_gp(paths), NAMESAKES)

        paths[0].unlink()
        backwards = "\n".join(reversed(NAMESAKES)).encode()
        run = self.run_program("--batch", "-", "-o", "out", "--format", "mpu", stdin=backwards)
        self.assertEqual(run.err.splitlines()[1:], ["4 numbers: 4 prime (3 already proved)"])
        for path, n in zip(paths, NAMESAKES):
            self.run_program("verify", str(path.with_suffix(".mpu")), "--expect", n)
        self.prove("-o", "scripts", "--format", "coq", stdin=text)
        self.prove("-o", "scripts", "--format", "coq", stdin=backwards)
        self.assertEqual(len(list((self.folder / "scripts").iterdir())), 4)


class Reports(ProgramTest):
    def test_verdicts_name_their_lines_and_a_tally_ends_them(self) -> None:
        text = b"# a list\n97\n561\n2^^3\n101\n91\n"
        for command, passed in (("prove", "prime"), ("test", "probable-prime")):
            run = self.run_program(command, "--batch", "-", stdin=text, code=2)
            self.assertEqual(re.findall(r"\(line (\d)\)$", run.out, re.M), ["2", "3", "5", "6"])
            self.assertEqual(
                run.err.splitlines()[2:],
                [f"5 numbers: 2 {passed}, 2 composite, 1 error", "  composite: line 3, line 6",
                 "  error: line 4"],
            )  # fmt: skip
        run = self.run_program("test", "--batch", "-", stdin=b"4\n" * 1000, code=1)
        self.assertRegex(run.err, r"line 20 and 980 more\n\Z")

    def test_json_progress_stays_json(self) -> None:
        run = self.run_program("--batch", "-", "--progress", "json", stdin=b"4\n5", code=1)
        self.assertRegex(run.err, r"\A(\{.*\}\n)+\Z")

    def test_the_bar_goes_by_the_work_and_not_by_the_lines(self) -> None:
        lines = [f"nextprime(10^{digits})" for digits in range(30, 37)]
        process = self.start([*lines, ENDLESS_PRIME, "-t2", "-m200M", "--progress", "json"])
        events: list[Json] = []

        def is_in_the_last(event: Json) -> bool:
            events.append(event)
            return event.get("done") == 7

        self.wait_for_event(process, is_in_the_last)
        self.assertLess(events[-1]["fraction_done"], 0.1)

    def test_an_estimate_gives_the_total_and_what_is_left(self) -> None:
        self.run_program("--batch", "-", "-o", "out", stdin=b"10^99+289")
        text = b"10^99+289\n2^^3\n10^99+303\n10^99+711\n97\n"
        words = ["estimate", "--batch", "-", "-o", "out", "-t1", "--json"]
        error, total = self.run_program(*words, stdin=text, code=2).objects()
        self.assertEqual((error["verdict"], error["line"]), ("error", 2))
        self.assertEqual((total["numbers"], total["numbers_left"]), (4, 3))
        self.assertAlmostEqual(total["seconds_left"] / total["seconds"], 2 / 3, delta=0.01)
        self.assertTrue(3 * 5 < total["steps"] < 3 * 20, total)

    @unittest.skipIf(SANITIZED, "the calibration would take long")
    def test_an_estimate_past_the_budget_says_what_would_do(self) -> None:
        run = self.run_program("estimate", "1e140000", "-m", "8G", "-t1")
        self.assertRegex(run.out, r"time +\d")
        self.assertRegex(run.err, r"needs a memory budget of at least \d+M")

    def test_the_budget_that_an_estimate_names_is_the_least_that_the_list_needs(self) -> None:
        (self.folder / "list").write_text("10^99+289\n10^99+303\n")
        words = ["--batch", "list", "-t16", "-m"]
        warning = self.run_program("estimate", *words, "1M").err
        least = re.findall(r"needs a memory budget of at least (\d+M)", warning)[0]
        self.assertIn(f"would do is {least}", self.run_program(*words, "1M", code=3).err)
        self.run_program(*words, least)

    def test_the_display_has_keys_for_the_threads(self) -> None:
        (self.folder / "list").write_text(ENDLESS_PRIME)
        environment = self.environment | {"TERM": "xterm"}
        terminal = PseudoTerminal([PROGRAM, "--batch", "list", "-t3"], self.folder, environment)
        self.addCleanup(terminal.close)
        terminal.wait_for(r"on 3 threads[\s\S]*\+ - threads")
        terminal.type("---")
        terminal.wait_for("on 1 thread ")
        terminal.type("+")
        terminal.wait_for("on 2 threads")
        terminal.type("q")
        self.assertEqual(terminal.wait_for_exit(), 130)


class Memory(ProgramTest):
    def test_many_threads_share_a_small_budget_and_the_least_named_will_do(self) -> None:
        words, text = ["--batch", "-", "-t256", "-m"], b"10^21+117\n10^22+9\n"
        self.run_program(*words, "128M", stdin=text)
        refusal = self.run_program(*words, "1M", stdin=text, code=3).err
        least = max(map(int, re.findall(r"would do is (\d+)M", refusal)))
        self.run_program(*words, f"{least}M", stdin=text)

    @unittest.skipIf(SANITIZED, "a sanitizer's own memory would count")
    def test_many_threads_keep_to_the_least_budget(self) -> None:
        numbers = [f"nextprime({k}*10^199)" for k in range(1, 200)]
        for words in (["nextprime(10^599)", "-t17"], [*numbers[:19], "-t17"], [*numbers, "-t128"]):
            refusal = self.run_program(*words, "-m1M", code=3).err
            least = max(map(int, re.findall(r"would do is (\d+)M", refusal)))
            last = self.run_program(*words, f"-m{least}M", "--json").objects()[-1]
            self.assertLess(last["peak_memory_bytes"], least << 20)

    @unittest.skipIf(SANITIZED, "a sanitizer's own memory would count")
    def test_a_list_may_be_larger_than_the_budget(self) -> None:
        padding = ("# " + "a remark " * 500 + "\r\n") * 11_800
        (self.folder / "list").write_text(f"97\r\n{padding}10^40+121\r\n")
        self.assertGreater((self.folder / "list").stat().st_size, 53e6)
        in_brackets = "[97," + (" " * 4000 + ",") * 9_000 + "10^40+121]"
        for source, text, line in (("list", "", 11_802), ("-", in_brackets, 1)):
            words = ["--batch", source, "-m", "32M", "-t1", "--json"]
            last = self.run_program(*words, stdin=text.encode()).objects()[-1]
            self.assertEqual((last["verdict"], last["line"]), ("prime", line))
            self.assertLess(last["peak_memory_bytes"], 32 << 20)

    @unittest.skipIf(SANITIZED, "a sanitizer's own memory would count")
    def test_so_may_a_row_or_a_file_of_factors(self) -> None:
        (self.folder / "row").write_text("10^40+121" + ",1" * 2_090_000)
        (self.folder / "factors").write_text("".join(f"{n}\n" for n in range(10**6, 2 * 10**6)))
        for words in (["row", "--column", "1"], ["10^40+121", "--factors", "factors"]):
            report = self.run_program(*words, "-m", "32M", "-t1", "--json").object()
            self.assertLess(report["peak_memory_bytes"], 32 << 20)

    def test_without_room_for_a_temporary_file_a_long_pipe_is_held_in_memory(self) -> None:
        text = b"97\n" + (b"#" * 999 + b"\n") * 3000 + b"101\n"
        words = ["test", "--batch", "-"]
        full = self.finish(self.start(words, limits={resource.RLIMIT_FSIZE: 1_500_000}), 0, text)
        self.environment["TMPDIR"] = str(self.folder / "missing")
        for run in (full, self.run_program(*words, stdin=text)):
            self.assertRegex(run.out, r"\A97 is prime.*\n101 is prime.*\(line 3002\)\n\Z")
            self.assertIn("held in memory", run.err)


class TestCommand(ProgramTest):
    def primes_found_below(self, end: int, *options: str) -> list[int]:
        primes: list[int] = []
        for start in range(0, end, 10**6):
            numbers = range(start, min(start + 10**6, end))
            text = "\n".join(map(str, numbers)).encode()
            run = self.run_program("test", "--batch", "-", *options, stdin=text, code=1)
            self.assertEqual(run.out.count("\n"), len(numbers))
            primes += map(int, re.findall(r"^(\d+) is (?:a probable )?prime", run.out, re.M))
        return primes

    def test_it_agrees_with_a_sieve(self) -> None:
        end = int(os.environ.get("TBB_ECPP_SIEVE_END", "1000000"))
        sieve = bytearray([0, 0]) + bytearray([1]) * (end - 2)
        for p in range(2, math.isqrt(end) + 1):
            sieve[p * p :: p] = bytes(len(range(p * p, end, p)))
        primes = [n for n in range(end) if sieve[n]]
        self.assertTrue(self.primes_found_below(end) == primes)
        for method in ("miller-rabin", "solovay-strassen", "trial"):
            found = self.primes_found_below(3000, "--method", method, "--seed", "1")
            self.assertEqual(found, [p for p in primes if p < 3000], method)

    def test_it_rejects_the_known_pseudoprimes(self) -> None:
        numbers = list(table("composites.tsv").values())
        run = self.run_program(
            "test", "--batch", "-", "--json", stdin="\n".join(numbers).encode(), code=1
        )
        self.assertEqual(
            [(r["n"], r["verdict"]) for r in run.objects()], [(n, "composite") for n in numbers]
        )

    def test_it_runs_on_the_kernel_asked_for(self) -> None:
        fastest = self.run_program("101", "--json").object()["kernel"]
        for asked, kernel in (("gmp", "gmp"), ("auto", fastest)):
            report = self.run_program("test", "(2^5807+1)/3", "--kernel", asked, "--json").object()
            self.assertEqual(
                (report["verdict"], report["kernel"], report["fft_fallbacks"]),
                ("probable-prime", kernel, 0),
            )

    def test_it_says_how_sure_it_is(self) -> None:
        self.assertTrue(self.run_program("test", "2^61-1", "--json").object()["exact"])
        report = self.run_program("test", "2^89-1", "--json").object()
        self.assertEqual((report["verdict"], report["exact"]), ("probable-prime", False))
        for method, bound in (("miller-rabin", "2^-10"), ("solovay-strassen", "2^-5")):
            run = self.run_program("test", "2^89-1", "--method", method, "--rounds", "5")
            self.assertTrue(run.out.endswith(f"below {bound} [2^89-1]\n"), run.out)
        self.assertIn("2^64", self.run_program("test", "2^89-1", "--method", "trial", code=2).err)
