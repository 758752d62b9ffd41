"""One bit flips in one result of a proof of 300 digits, at a call site that is chosen evenly.

So the few results of the checker, of the readers and of the writers are struck as often as the
millions of the search. TBB_ECPP_FULL_CAMPAIGN=1 makes 2,000 runs of it.
"""

import math
import os
import random
import sys
from collections import Counter
from typing import NamedTuple

from campaign import Campaign, Site, is_kind, sample
from program import Run, table

RUNS = 2000 if os.environ.get("TBB_ECPP_FULL_CAMPAIGN") else 6
# A bit is counted modulo the length of a result, so this is the highest of up to 42 words.
TOP_BIT = 64 * math.lcm(*range(1, 43)) - 1


class Scene(NamedTuple):
    name: str
    saved: list[str]
    words: list[str]
    kernel: str


class FlippedBits(Campaign):
    prime = table("bench.tsv")["random-300-1"]

    def kernels(self) -> list[str]:
        names = ("gmp", "avx2", "avx512", "ifma", "neon")
        return [name for name in names if self.start(["7", "--kernel", name]).wait() == 0]

    def sites_of(self, scene: Scene) -> list[Site]:
        self.start_from(scene.saved)
        return self.census(*scene.words, faults={"FLIP_KERNEL": scene.kernel})

    def strike(self, scene: Scene, site: Site, call: int, bit: int) -> Run:
        """The run must end as if nothing had happened."""
        label = f"{scene.name} on {scene.kernel}: {site.function} FLIP='{site.offset} {call} {bit}'"
        self.start_from(scene.saved)
        self.mark = self.folder / "mark"
        flip = {"FLIP": f"{site.offset} {call} {bit}", "FLIP_MARK": str(self.mark)}
        run = last = self.prove(*scene.words, faults={**flip, "FLIP_KERNEL": scene.kernel})
        self.assertEqual(run.code, 0, f"{label}\n{run.out[-300:]}{run.err}")
        links = sum(is_kind(line, "link") for line in scene.saved)
        self.assertEqual(run.object()["resumed_steps"], links, f"{label}\n{run.err}")
        self.assertEqual(run.object()["faults_corrected"] > 0, "corrected" in run.err, label)
        if "search" in scene.words:
            last = self.prove("-o", "proof")
            self.assertGreaterEqual(
                last.object()["resumed_steps"], run.object()["steps"] - 1, label
            )
        self.assertEqual(last.object()["verdict"], "prime", label)
        self.keep_certificate(self.folder / "proof", label)
        return run

    def scenes(self, kernel: str, whole: list[str]) -> list[Scene]:
        count = len(whole) // 2
        half = count // 2
        output = ["--kernel", kernel, "-o", "proof"]
        half_built = whole[: 1 + count + half]
        return [
            Scene("a new proof", [], output, kernel),
            Scene("a search", whole[: 1 + half], ["--kernel", kernel, "--phase", "search"], kernel),
            Scene("half a chain", whole[: 1 + half] + whole[1 + count :][:half], output, kernel),
            Scene("half the curves, to Primo", half_built, [*output, "--format", "primo"], kernel),
            Scene("all the curves, to MPU", whole, [*output, "--format", "mpu"], kernel),
        ]

    def test_every_run_ends_with_a_valid_certificate(self) -> None:
        whole = self.whole_checkpoint()
        scenes = [scene for kernel in self.kernels() for scene in self.scenes(kernel, whole)]
        choice = random.Random(int(os.environ.get("TBB_ECPP_CAMPAIGN_SEED", 1)))
        # Every kernel runs the same code but for its rings, which get a fifth of the flips.
        fastest = [scene for scene in scenes if scene.kernel == scenes[-1].kernel]
        sites: dict[int, list[Site]] = {}
        tally: Counter[str] = Counter()
        for turn in range(int(os.environ.get("TBB_ECPP_CAMPAIGN_RUNS", RUNS))):
            in_ring = turn % 5 == 0
            scene = choice.choice(scenes if in_ring else fastest)
            if id(scene) not in sites:
                sites[id(scene)] = self.sites_of(scene)
            ring = "__gmpn" if scene.kernel == "gmp" else "ring"
            of_ring = [site for site in sites[id(scene)] if site.function.startswith(ring)]
            site = choice.choice(of_ring if in_ring and of_ring else sites[id(scene)])
            call, bit = choice.randrange(site.calls), choice.getrandbits(32)
            with self.subTest(turn=turn):
                result = self.strike(scene, site, call, bit).object()
                tally.update(
                    runs=1, flips=self.mark.exists(), reported=result["faults_corrected"] > 0
                )
                tally[f"in the rings of {scene.kernel}"] += site in of_ring and self.mark.exists()
        self.assert_certificates_hold()
        print(dict(tally), "certificates:", len(self.certificates), file=sys.stderr)
        self.assertGreater(tally["flips"], 0.6 * tally["runs"])

    def test_the_highest_and_the_lowest_bit_at_each_site(self) -> None:
        """These are the flips that make a difference negative, or a divisor zero."""
        scenes = self.scenes(self.kernels()[-1], self.whole_checkpoint())
        sites = {site.offset: (scene, site) for scene in scenes for site in self.sites_of(scene)}
        choice = random.Random(int(os.environ.get("TBB_ECPP_CAMPAIGN_SEED", 1)))
        for scene, site in sample(list(sites.values()), 2):
            for bit in (TOP_BIT, 0):
                with self.subTest(site=site, bit=bit):
                    self.strike(scene, site, choice.randrange(site.calls), bit)
        self.assert_certificates_hold()

    def strike_each_site(self, scene: Scene, function: str) -> int:
        """Returns how many of the flips were reported."""
        sites = [site for site in self.sites_of(scene) if site.function == function]
        runs = [self.strike(scene, site, site.calls // 2, 77) for site in sites]
        self.assert_certificates_hold()
        return sum(run.object()["faults_corrected"] > 0 for run in runs)

    def test_results_that_could_end_the_program_or_mislead_it(self) -> None:
        """A gcd of zero, a series that diverges, and a saved trace that is read as another."""
        self.prime = str(10**59 + 19)
        whole = self.whole_checkpoint()
        words = ["--kernel", "gmp", "-o", "proof"]
        for scene, function, bit in (
            (Scene("a new proof", [], words, "gmp"), "__gmpz_gcd", 0),
            (Scene("a chain", whole[: 1 + len(whole) // 2], words, "gmp"), "mpfr_mul", 0),
            (Scene("all the curves", whole, words, "gmp"), "__gmpz_set_str", 20),
        ):
            sites = [site for site in self.sites_of(scene) if site.function == function]
            self.assertTrue(sites, function)
            for site in sites:
                for call in range(site.calls - 1, -1, -1)[: 40 // len(sites) + 1]:
                    self.strike(scene, site, call, bit)
        self.assert_certificates_hold()

    def test_a_power_an_inverse_and_a_writer(self) -> None:
        self.prime = str(10**99 + 289)
        whole = self.whole_checkpoint()
        words = ["--kernel", "gmp", "-o", "proof"]
        chain = Scene("a chain", whole[: 1 + len(whole) // 2], words, "gmp")
        for scene, function in (
            (Scene("a new proof", whole[:1], words, "gmp"), "__gmpz_powm"),
            (chain, "__gmpz_invert"),
            (Scene("to Primo", whole, [*words, "--format", "primo"], "gmp"), "__gmpz_invert"),
        ):
            self.assertGreater(self.strike_each_site(scene, function), 0, scene.name)
