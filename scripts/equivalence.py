#!/usr/bin/env python3
"""Times `glassbox equiv` beside ABC's `&cec`, each as a whole process on one thread, and prints a Markdown table.
With no files, it compares each block of benches/blocks.v, as Yosys writes it, with what ABC makes of that."""

import argparse
import json
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from measure import ROOT, cell, run, table_line

BLOCKS = ROOT / "benches/blocks.v"
RECIPES = {"rewritten": "dc2", "mapped": "dch; if -K 6; strash"}
COLUMNS = ["Pair", "Gates", "Verdict", "glassbox, s", "ABC, s", "Ratio", "Check, s", "Prove, MB"]
ABC_VERDICTS = {"Networks are equivalent": "proved", "NOT EQUIVALENT": "refuted"}


@dataclass
class Result:
    """What one program makes of a pair. With no verdict, the time is the limit."""

    verdict: str | None
    seconds: float
    check_seconds: float | None = None
    megabytes: float | None = None


def make_pairs(options: argparse.Namespace, folder: Path) -> list[tuple[Path, Path]]:
    shutil.copy(BLOCKS, folder)
    pairs = []
    for block in re.findall(r"^module (\w+)", BLOCKS.read_text(), re.MULTILINE):
        steps = f"read_verilog {BLOCKS.name}; synth -flatten -noabc -top {block}; aigmap; write_aiger {block}.aig"
        subprocess.run([options.yosys, "-q", "-p", steps], cwd=folder, check=True)
        for name, recipe in RECIPES.items():
            steps = f"read {block}.aig; {recipe}; write {block}-{name}.aig"
            subprocess.run([options.abc, "-c", steps], cwd=folder, check=True, stdout=subprocess.DEVNULL)
            pairs.append((folder / f"{block}.aig", folder / f"{block}-{name}.aig"))
    return pairs


def gates(path: Path) -> int:
    with path.open("rb") as file:
        return int(file.readline().split()[5])


def by_glassbox(options: argparse.Namespace, pair: tuple[Path, Path]) -> Result:
    with tempfile.TemporaryDirectory() as store:
        flags = ["--json", "--jobs", "1", "--store", store, "--timeout", str(options.timeout)]
        proving = run([str(options.binaries / "glassbox"), "equiv", *map(str, pair), *flags])
        row = json.loads(proving.output or "{}")
        if row.get("verdict") not in ABC_VERDICTS.values():
            return Result(None, options.timeout)
        result = Result(row["verdict"], proving.seconds, megabytes=proving.megabytes)
        if result.verdict == "proved":
            checking = run([str(options.binaries / "glassbox-check"), "--store", store, row["certificate"]])
            if not checking.passed:
                sys.exit(f"glassbox-check refuses the certificate for {pair[1]}")
            result.check_seconds = checking.seconds
        return result


def by_abc(options: argparse.Namespace, pair: tuple[Path, Path]) -> Result:
    """ABC reads the names as part of a command, so it gets copies with plain ones."""
    with tempfile.TemporaryDirectory() as folder:
        for path, name in zip(pair, ["first.aig", "second.aig"], strict=True):
            shutil.copy(path, Path(folder) / name)
        command = [options.abc, "-c", "&cec first.aig second.aig"]
        start = time.perf_counter()
        try:
            done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=options.timeout, check=False)
        except subprocess.TimeoutExpired:
            return Result(None, options.timeout)
        seconds = time.perf_counter() - start
    verdicts = [verdict for words, verdict in ABC_VERDICTS.items() if words in done.stdout]
    return Result(verdicts[0], seconds) if verdicts else Result(None, options.timeout)


def compare(options: argparse.Namespace, pairs: list[tuple[Path, Path]]) -> None:
    print(table_line(COLUMNS))
    print("|---|---:|---|" + "---:|" * (len(COLUMNS) - 3))
    ratios = []
    settled = [0, 0]
    for pair in pairs:
        ours = by_glassbox(options, pair)
        theirs = by_abc(options, pair)
        if ours.verdict and theirs.verdict and ours.verdict != theirs.verdict:
            sys.exit(f"for {pair[1]}, glassbox says {ours.verdict} and ABC {theirs.verdict}")
        settled[0] += ours.verdict is not None
        settled[1] += theirs.verdict is not None
        ratio = theirs.seconds / ours.seconds if ours.verdict and theirs.verdict else None
        ratios += [ratio] if ratio else []
        cells = [pair[1].stem, cell(sum(map(gates, pair)), ","), ours.verdict or "-"]
        cells += [cell(result.seconds if result.verdict else None, ".3f") for result in (ours, theirs)]
        cells += [cell(ratio, ".1f"), cell(ours.check_seconds, ".3f"), cell(ours.megabytes, ".0f")]
        print(table_line(cells), flush=True)
    print(f"\nIn {options.timeout} s each, glassbox settles {settled[0]} of the {len(pairs)} pairs, and ABC {settled[1]}.")
    if ratios:
        mean = statistics.geometric_mean(ratios)
        print(f"Where both do, the geometric mean of the ratios is {mean:.1f}, and the least is {min(ratios):.1f}.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="binary AIGER files, two for each pair")
    parser.add_argument("--timeout", type=int, default=5, help="the seconds that each program has for each pair")
    parser.add_argument("--binaries", type=Path, default=ROOT / "target/release")
    parser.add_argument("--abc", default="berkeley-abc")
    parser.add_argument("--yosys", default="yosys")
    options = parser.parse_args()
    if len(options.files) % 2:
        parser.error("the files must come in pairs")
    for program in [options.abc, options.binaries / "glassbox", *([] if options.files else [options.yosys])]:
        if not shutil.which(program):
            parser.error(f"there is no program {program}")
    with tempfile.TemporaryDirectory() as folder:
        given = list(zip(options.files[::2], options.files[1::2], strict=True))
        compare(options, given or make_pairs(options, Path(folder)))


if __name__ == "__main__":
    main()
