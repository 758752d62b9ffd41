"""The Python module, as a script of a user's would use it."""

import os
import subprocess
import sys
import textwrap
import unittest
from pathlib import Path

from program import PATIENCE, PROGRAM, SANITIZED, ProgramTest, primes_proved_for_gp

# The variable names the folder of an installed copy.
PACKAGES = Path(os.environ.get("TBB_ECPP_PYTHON_PATH", Path(PROGRAM).parent / "python"))
PRELUDE = """
import os, pickle, signal, sys, threading, unittest, warnings
from pathlib import Path
from tbb_ecpp import *
test = unittest.TestCase()
"""


@unittest.skipIf(not (PACKAGES / "tbb_ecpp").is_dir(), "SKIPPED: built without TBB_ECPP_PYTHON")
@unittest.skipIf(SANITIZED, "SKIPPED: Python cannot load a module that has sanitizers")
class Module(ProgramTest):
    def run_script(self, script: str) -> None:
        result = subprocess.run(
            [sys.executable, "-c", PRELUDE + textwrap.dedent(script)],
            cwd=self.folder,
            env={**self.environment, "PYTHONPATH": str(PACKAGES)},
            text=True,
            capture_output=True,
            timeout=PATIENCE,
        )
        self.assertEqual((result.returncode, result.stderr), (0, ""))

    def test_proofs_and_their_verification(self) -> None:
        self.run_script(
            """
            n, seen = 10**99 + 289, []
            proof = prove(n, threads=2, on_progress=seen.append)
            test.assertEqual((proof.verdict, proof.n, bool(proof)), ("prime", n, True))
            test.assertEqual(seen[-1].fraction_done, 1)
            test.assertIn("fraction_done=1.00", repr(seen[-1]))
            print(proof.certificate(), file=open("p.cert", "w"), flush=True)
            text = proof.certificate(format="primo")
            test.assertIn("Format=4", text)
            test.assertTrue(verify(text.encode(), expected=n).valid)
            wrong = verify(text, expected=n + 2)
            test.assertEqual((bool(wrong), wrong.condition), (False, "expected_number"))
            test.assertIn("PlusOne", prove(2**521 - 1, method="any").certificate())

            test.assertEqual([prove(k).verdict for k in (-7, 1, 91)], 2 * ["not-prime"] + ["composite"])
            test.assertFalse(prove(2**128 + 1))
            test.assertRaises(InputError, prove(91).certificate)
            test.assertRaises(ValueError, verify, "no certificate")
            test.assertRaises(ValueError, prove, n, kernel="abacus")
            test.assertRaises(ResourceError, prove, n, memory=1000)
            with test.assertWarnsRegex(RuntimeWarning, "a third"):
                prove(2**255 + 95, factors=[7], format="mpu")
            """
        )
        self.assertEqual(primes_proved_for_gp([self.folder / "p.cert"]), [str(10**99 + 289)])

    def test_integers_of_any_size_and_class(self) -> None:
        self.run_script(
            """
            class Wrapped:
                def __index__(self):
                    return 2**89 - 1
            test.assertEqual(prove(Wrapped()).n, 2**89 - 1)
            test.assertEqual(prove(-(10**9000)).n, -(10**9000))
            test.assertEqual([k for k in range(-3, 12) if is_probable_prime(k)], [2, 3, 5, 7, 11])
            test.assertEqual([is_probable_prime(2**k - 1) for k in (4421, 4423)], [False, True])
            test.assertRaises(InputError, is_probable_prime, 2**1000001 + 1)
            """
        )

    def test_ctrl_c_and_a_failing_callback_stop_a_proof(self) -> None:
        self.run_script(
            """
            signal.signal(signal.SIGINT, signal.default_int_handler)
            endless = 10**5000 + 12123
            # This thread can send the signal only if the proof has released the interpreter's lock.
            sys.setswitchinterval(1000)
            begun = threading.Event()
            threading.Thread(target=lambda: (begun.wait(), os.kill(os.getpid(), signal.SIGINT))).start()
            with test.assertRaises(KeyboardInterrupt):
                prove(endless, threads=1, on_progress=lambda progress: begun.set())
            with test.assertRaises(ZeroDivisionError):
                prove(endless, threads=1, on_progress=lambda progress: 1 / 0)
            test.assertTrue(prove(2**127 - 1))
            """
        )

    def test_expressions_paths_and_proofs_are_taken(self) -> None:
        self.run_script(
            """
            proof = prove("2^127-1")
            test.assertEqual(proof.save("w.out"), Path("w.out").absolute())
            test.assertIn("Format=4", Path("w.out").read_text())
            for source in (proof, Path("w.out")):
                test.assertEqual((verify(source).valid, verify(source).n), (True, 2**127 - 1))
                test.assertFalse(verify(source, expected="2^89-1"))
            test.assertRaisesRegex(InputError, "missing", verify, Path("missing"))
            Path("n").write_text("p = 2^89-1;")
            test.assertEqual(prove(Path("n")).n, 2**89 - 1)
            test.assertEqual(evaluate("2^2^3", dialect="gp"), 256)
            test.assertRaisesRegex(InputError, "column 3", prove, "1+")
            test.assertTrue(is_probable_prime("R(19)"))
            test.assertEqual(prove("3*2^534+1", method="any").steps, 1)
            """
        )

    def test_files_are_written_as_the_program_writes_them(self) -> None:
        self.run_script(
            """
            for write in (prove(2**89 - 1).save, lambda name: prove(2**89 - 1, output=name)):
                Path("p.mpu").write_text("notes")
                with test.assertWarnsRegex(RuntimeWarning, "kept as"):
                    write("p.mpu")
                test.assertIn("[MPU", Path("p.mpu").read_text())
            test.assertEqual([p.read_text() for p in Path().glob("*backup*")], ["notes"] * 2)
            test.assertEqual(prove(2**107 - 1, output="new/").file.parent.name, "new")
            test.assertRaises(InputError, prove(7).save, "missing/p")
            test.assertRaises(InputError, prove(91).save, "p")
            """
        )

    def test_saving_removes_the_checkpoint(self) -> None:
        self.run_program("10^99+289", "--phase", "search", "--work-dir", "work")
        self.run_script(
            """
            proof = prove(10**99 + 289, work_dir="work")
            test.assertEqual((proof.resumed_steps, len(os.listdir("work"))), (proof.steps, 1))
            proof.save("p")
            test.assertEqual(os.listdir("work"), [])
            """
        )

    def test_a_batch_comes_in_order(self) -> None:
        self.run_script(
            """
            numbers = [10**99 + 289, "2^89-1", 91, 1, 2**127 - 1, 7]
            for output in (None, "proofs", "proofs"):
                proofs = list(prove_many(iter(numbers), threads=3, output=output))
                test.assertEqual([p.n for p in proofs], [10**99 + 289, 2**89 - 1, *numbers[2:]])
                test.assertEqual([bool(p and verify(p)) for p in proofs], [1, 1, 0, 0, 1, 1])
                test.assertIn("Format=4", proofs[0].certificate("primo"))
                test.assertEqual(os.listdir(), [output] if output else [])
            Path("list").write_text("97\\n2^61-1\\n")
            test.assertEqual([p.n for p in prove_many(Path("list"))], [97, 2**61 - 1])
            test.assertEqual(list(prove_many([])), [])
            test.assertRaisesRegex(InputError, "1\\\\+", list, prove_many([7, "1+"]))
            for proof in prove_many([7, 10**5000 + 12123]):
                break  # which stops the second
            """
        )

    def test_numbers_come_from_a_formula_or_a_table(self) -> None:
        self.run_script(
            """
            proofs = prove_many("(10^k+17)/9", values={"k": range(30, 0, -1)}, output="out/")
            found = {p.label: p.file.name for p in proofs if p}
            test.assertEqual(list(found), [f"k={k}" for k in (24, 11, 9, 5, 3, 2, 1)])
            test.assertTrue(found["k=24"].endswith("-k=24.cert"))
            Path("t").write_text("k;n\\n3;1 0\\n5;2\\n")
            with test.assertWarnsRegex(RuntimeWarning, "passed over line 1"):
                numbers = list(read_numbers(Path("t"), column="n", join=True, base=16))
            test.assertEqual(numbers, [16, 2])
            warnings.filterwarnings("ignore", ".*passed over")
            values = {"k,n": Path("t"), "c": range(-1, 2, 2)}
            numbers = read_numbers("k*2^n+c", values=values, join=True)
            test.assertEqual(list(numbers), [3071, 3073, 19, 21])
            test.assertRaisesRegex(InputError, "line 2", list, read_numbers(Path("t"), column=2))
            test.assertRaisesRegex(TypeError, "a range", read_numbers, "k", values={"k": [1]})
            test.assertEqual(prove(7).label, "")
            """
        )

    def test_results_come_back_from_a_pool_of_processes(self) -> None:
        self.run_script(
            """
            from concurrent.futures import ProcessPoolExecutor
            seen = []
            first = prove(10**99 + 289, on_progress=seen.append)
            for value in (first, verify(first), seen[-1], estimate(100)):
                test.assertEqual(pickle.loads(pickle.dumps(value)), value)
            with ProcessPoolExecutor(2) as pool:
                proofs = list(pool.map(prove, [10**99 + 303, 91]))
                test.assertRaises(InputError, pool.submit(prove, "1+").result)
            test.assertTrue(verify(proofs[0]))
            test.assertEqual(repr(proofs[1]), "Proof(verdict='composite', n=91, evidence='it is divisible by 7')")
            test.assertIn("100000000000...000000000303, 100 digits", repr(proofs[0]))
            test.assertIn("9,001 digits", repr(prove(10**9000)))
            """
        )

    def test_a_wrong_type_gets_a_message_of_our_own(self) -> None:
        self.run_script(
            """
            for call, words in (
                (lambda: prove(7.0), "n must be an integer or an expression.*not float"),
                (lambda: prove(None), "not NoneType"),
                (lambda: prove(7, threads="2"), "threads must be an integer, not str"),
                (lambda: prove(7, factors=2), "factors must be an iterable"),
                (lambda: prove(7, factors=[2.0]), "a factor must be an integer"),
                (lambda: prove(7, work_dir=3), "work_dir must be a path"),
                (lambda: prove(7, on_progress=3), "on_progress must be callable"),
                (lambda: prove(7).certificate(3), "format must be a str"),
                (lambda: prove_many("7"), "numbers must be an iterable"),
                (lambda: verify(7), "a Path or a Proof, not int"),
                (lambda: is_probable_prime(7.0), "not float"),
                (lambda: estimate("9"), "bits must be an integer"),
            ):
                test.assertRaisesRegex(TypeError, words, call)
            test.assertRaisesRegex(InputError, "threads must be from 0", prove, 7, threads=-1)
            test.assertRaisesRegex(InputError, "one of", prove, 7, format="magma")
            """
        )

    def test_the_interpreter_exits_while_daemon_threads_are_in_calls(self) -> None:
        self.run_script(
            """
            def repeat(call):
                while True:
                    call()
            begun = threading.Event()
            for call in (
                lambda: prove(10**5000 + 12123, on_progress=lambda progress: begun.set()),
                lambda: prove(2**127 - 1),
                lambda: is_probable_prime(2**127 - 1),
                lambda: is_probable_prime(2**4423 - 1),
            ):
                threading.Thread(target=repeat, args=[call], daemon=True).start()
            begun.wait()
            """
        )
