#!/usr/bin/env python3
"""Runs clang-tidy on every source file of a configured build folder.

Nearly all of clang-tidy's time goes to the libraries' headers, so the files of one folder that
have the same flags are checked as one unit.
"""

import argparse
import json
import os
import re
import shlex
import subprocess
import sys
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

REPOSITORY = Path(__file__).resolve().parents[1]

Flags = tuple[str, ...]


def sources_of(compiled: Path) -> list[Path]:
    """The file itself, or those that it includes if CMake generated it for a unity build."""
    if compiled.parent.name != "Unity":
        return [compiled]
    return [Path(name) for name in re.findall(r'#include "(.*)"', compiled.read_text())]


def units(build: Path) -> dict[tuple[Path, Flags], list[Path]]:
    grouped: dict[tuple[Path, Flags], list[Path]] = defaultdict(list)
    for entry in json.loads((build / "compile_commands.json").read_text()):
        words = shlex.split(entry["command"])
        flags = tuple(words[1 : words.index("-o")])
        for source in sources_of(Path(entry["file"])):
            stands_alone = re.search(r"\b(main|LLVMFuzzerTestOneInput)\(", source.read_text())
            grouped[source if stands_alone else source.parent, flags].append(source)
    return grouped


def tidy(unit: Path, sources: list[Path], flags: Flags) -> bool:
    unit.write_text(
        "".join(f'#include "{path}"  // NOLINT(bugprone-suspicious-include)\n' for path in sources)
    )
    # One file's private names would be shadowed by the next file's variables.
    flags += ("-Wno-shadow",)
    own_files = re.escape(str(REPOSITORY)) + "/(src|include|tests|tools)/"
    command = ["clang-tidy-16", "--quiet", f"--config-file={REPOSITORY}/.clang-tidy"]
    command += [f"--header-filter={own_files}", str(unit), "--", *flags]
    result = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    if "[clang-diagnostic-error]" in result.stdout and len(sources) > 1:
        # Two of the files have a private name in common.
        half = len(sources) // 2
        return tidy(unit, sources[:half], flags) & tidy(unit, sources[half:], flags)
    if result.returncode != 0:
        print(result.stdout, end="", flush=True)
    return result.returncode == 0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="a folder that CMake has configured")
    parser.add_argument("only", type=Path, nargs="*", help="folders to check (default: all)")
    parser.add_argument("--jobs", type=int, default=len(os.sched_getaffinity(0)))
    options = parser.parse_args()
    folders = [folder.resolve() for folder in options.only] or [REPOSITORY]
    with ThreadPoolExecutor(options.jobs) as pool:
        checks = [
            pool.submit(tidy, options.build / f"tidy-{index}.cpp", sources, flags)
            for index, ((place, flags), sources) in enumerate(units(options.build).items())
            if any(place.is_relative_to(folder) for folder in folders)
        ]
    passed = sum(check.result() for check in checks)
    print(f"clang-tidy: {passed} of {len(checks)} units are clean")
    sys.exit(0 if checks and passed == len(checks) else 1)


if __name__ == "__main__":
    main()
