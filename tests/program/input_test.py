"""Bad usage, input past the limits, and the help."""

import resource
import subprocess

from program import PROGRAM, REPOSITORY, SANITIZED, ProgramTest


class Limits(ProgramTest):
    def refusal(self, *words: str) -> str:
        # The sanitizers reserve terabytes of addresses.
        limits = {} if SANITIZED else {resource.RLIMIT_AS: 1 << 30}
        report = self.finish(self.start([*words, "--json"], limits=limits), 2).object()
        self.assertEqual(report["verdict"], "error")
        return str(report["message"])

    def test_expressions_past_a_limit_name_it(self) -> None:
        for command in ("prove", "test", "estimate"):
            for text, limit in (
                ("9^(9^9)", "16,000,000 bits"),
                ("(10^9)!", "16,000,000 bits"),
                ("(10^9)#", "16,000,000 bits"),
                ("1e999999999999", "16,000,000 bits"),
                ("2^1000000+1", "1,000,000 bits"),
                ("(" * 100_000, "limit of 200"),
            ):
                self.assertIn(limit, self.refusal(command, text))

    def test_files_past_a_limit_name_it(self) -> None:
        (self.folder / "digits").write_text("7" * (4 << 20))
        self.assertIn("1,000,000 bits", self.refusal("-i", "digits"))
        self.assertIn("4 MiB", self.refusal("-i", "/dev/zero"))
        with open(self.folder / "sparse", "wb") as sparse:
            sparse.truncate((4 << 30) + 1)
        self.assertIn("4 GiB", self.refusal("verify", "sparse"))
        self.assertIn("256 MiB", self.refusal("test", "--batch", "sparse"))

    def test_bad_usage_is_json_too(self) -> None:
        self.assertIn("--threads", self.refusal("7", "--threads", "0"))
        self.assertIn("absent", self.refusal("-i", "absent"))

    def test_a_budget_that_is_too_small_is_refused_with_the_least(self) -> None:
        self.assertRegex(self.run_program("10^999+7", "-m", "1M", code=3).err, r"\d+ ?M")


class Help(ProgramTest):
    def completions(self, *words: str) -> list[str]:
        script = (
            f'source "{REPOSITORY}/share/completions/tbb-ecpp.bash"; COMP_WORDS=("$@");'
            'COMP_CWORD=$(($# - 1)); _tbb_ecpp; printf "%s\\n" "${COMPREPLY[@]}"'
        )
        command = ["bash", "-c", script, "bash", PROGRAM, *words]
        return subprocess.check_output(command, text=True, cwd=self.folder).split()

    def test_each_command_has_help_with_examples(self) -> None:
        for command in ("prove", "verify", "convert", "inspect", "test", "estimate"):
            self.assertIn(f"\n  {command} ", self.run_program("--help").out)
            self.assertRegex(self.run_program(command, "-h").out, f"^Usage: tbb-ecpp .?{command}")

    def test_the_version_names_the_libraries_and_the_machine(self) -> None:
        self.assertRegex(
            self.run_program("--version").out,
            r"^tbb-ecpp \d+\.\d+\.\d+\n.*GMP \d.*FLINT \d.*\nkernels +gmp.*\ncores +\d+\nmemory +\d",
        )

    def test_bash_completes_commands_options_and_values(self) -> None:
        self.assertEqual(self.completions("ve"), ["verify"])
        self.assertEqual(self.completions("test", "--m"), ["--method"])
        self.assertEqual(self.completions("--m"), ["--memory"])
        self.assertEqual(self.completions("--format", "p"), ["pari", "primo"])
        self.assertEqual(self.completions("--kernel", "=", "g"), ["gmp"])
