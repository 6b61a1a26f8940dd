#!/usr/bin/env python3
"""Times glassbox-check and glassbox-verified on the certificates of some books. See docs/verified.md."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from lisp import ROOT


@dataclass
class Cost:
    seconds: float = 0
    cpu_seconds: float = 0
    megabytes: int = 0

    def __add__(self, other: "Cost") -> "Cost":
        peak = max(self.megabytes, other.megabytes)
        return Cost(self.seconds + other.seconds, self.cpu_seconds + other.cpu_seconds, peak)

    def __str__(self) -> str:
        return f"{self.seconds:9.3f} {self.cpu_seconds:9.3f} {self.megabytes:6}"


def cost(program: Path, store: Path, address: str) -> Cost:
    """One process for each certificate, with those that it starts."""
    start = time.perf_counter()
    child = subprocess.Popen([program, "--store", store, "--allow-assumptions", address], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    if status != 0:
        sys.exit(f"{program} does not accept {address}")
    return Cost(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss // 1024)


def certificates(glassbox: Path, book: Path, store: Path) -> list[tuple[str, str]]:
    """Proves what the store lacks."""
    done = subprocess.run([glassbox, "prove", book, "--store", store, "--json"], capture_output=True, text=True, check=False)
    rows = [json.loads(line) for line in done.stdout.splitlines()]
    return [(row["name"], row["certificate"]) for row in rows if row.get("certificate")]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="a folder of books")
    parser.add_argument("--store", type=Path, help="keep the certificates here, for the next run")
    parser.add_argument("--bin", type=Path, default=ROOT / "target/release", help="the folder of glassbox and glassbox-check")
    parser.add_argument("--verified", type=Path, default=ROOT / "verified/glassbox-verified")
    options = parser.parse_args()

    print(f"{'':28} {'glassbox-check':>26} {'glassbox-verified':>26}")
    print(f"{'theorem':28}", *[f"{'seconds':>9} {'CPU':>9} {'MB':>6}"] * 2)
    first_total, second_total = Cost(), Cost()
    with tempfile.TemporaryDirectory() as scratch:
        store = options.store or Path(scratch)
        for book in sorted(options.folder.glob("*.lisp")):
            for name, address in certificates(options.bin / "glassbox", book, store):
                first = cost(options.bin / "glassbox-check", store, address)
                second = cost(options.verified, store, address)
                print(f"{name:28} {first} {second}", flush=True)
                first_total += first
                second_total += second
    if not first_total.seconds:
        sys.exit(f"no book of {options.folder} has a theorem that is proved")
    print(f"{'all':28} {first_total} {second_total}")
    ratio, cpu_ratio = second_total.seconds / first_total.seconds, second_total.cpu_seconds / first_total.cpu_seconds
    print(f"glassbox-verified takes {ratio:.1f} times as long, and {cpu_ratio:.1f} times the CPU")
    return 0


if __name__ == "__main__":
    sys.exit(main())
