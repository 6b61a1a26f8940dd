#!/usr/bin/env python3
"""Gives glassbox-check and glassbox-verified the same certificates, and compares what they say. See docs/verified.md."""

import argparse
import random
import re
import subprocess
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from certificate_cases import Forge, random_book
from lisp import ROOT
from stored_objects import address_of, pack, unpack

# A changed certificate may run for ever, and a good one must be checked to its end.
SECONDS = {"good": "600", "changed": "5", "damaged": "5"}
BATCH = 500


@dataclass
class Finding:
    verdict: str
    text: str

    def claim(self) -> list[str]:
        """The statement and the assumptions. The checkers differ in which names they put between bars."""
        fields = re.findall(r"^  (?:statement|assumed): (.*(?:\n    .*)*)", self.text, re.MULTILINE)
        forms = [form for field in fields for form in field.split("\n    ")]
        return [form.replace("|", "") for form in forms]


def findings(program: Path, store: Path, addresses: list[str], seconds: str) -> tuple[int, dict[str, Finding]]:
    command = [str(program), "--store", str(store), "--timeout", seconds, *addresses]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    blocks = re.finditer(r"^(\w+) ([0-9a-f]{64})((?:\n  .*)*)", done.stdout, re.MULTILINE)
    return done.returncode, {block[2]: Finding(block[1], block[3]) for block in blocks}


class Comparison:
    def __init__(self, first: Path, second: Path) -> None:
        self.programs = [first, second]
        self.counts: Counter[str] = Counter()

    def differ(self, store: Path, what: str) -> None:
        self.counts["differ"] += 1
        print(f"DIFFER in {store}: {what}")

    def run(self, group: str, store: Path, addresses: list[str]) -> None:
        (status, first), (other_status, second) = (findings(it, store, addresses, SECONDS[group]) for it in self.programs)
        if first.keys() != second.keys() or (not first and (status, other_status) != (2, 2)):
            self.differ(store, f"{len(first)} and {len(second)} verdicts, with the statuses {status} and {other_status}")
            return
        if not first:
            self.counts[f"{group}: unreadable"] += 1
        met_limit = False
        for address, one in first.items():
            other = second[address]
            if "exhausted" in (one.verdict, other.verdict):
                met_limit = True
                self.counts[f"{group}: {one.verdict} and {other.verdict}"] += 1
            elif one.verdict == other.verdict and one.claim() == other.claim():
                self.counts[f"{group}: {one.verdict}"] += 1
            else:
                self.differ(store, f"{address}\n{one.verdict}{one.text[:500]}\n{other.verdict}{other.text[:500]}")
        if status != other_status and not met_limit:
            self.differ(store, f"the statuses are {status} and {other_status}")


def write_folder(store: Path, objects: dict[bytes, bytes]) -> None:
    (store / "objects").mkdir(parents=True)
    for address, data in objects.items():
        (store / "objects" / address.hex()).write_bytes(data)


def read_store(store: Path) -> list[bytes]:
    if store.is_dir():
        return [path.read_bytes() for path in sorted((store / "objects").iterdir())]
    return unpack(store.read_bytes())


def prove_random_theorems(glassbox: Path, count: int, rng: random.Random, folder: Path) -> list[bytes]:
    """Resolution proofs name each gate by its place, so they show any difference in how gates are made."""
    objects = []
    for engine, evidence in [("sat", "resolution"), ("bdd", "any")]:
        book, store = folder / f"{engine}.lisp", folder / engine
        book.write_text(random_book(rng, count // 2))
        flags = ["--engine", engine, "--evidence", evidence, "--timeout", "5", "--jobs", "1"]
        subprocess.run([glassbox, "prove", book, "--store", store, *flags], capture_output=True, check=False)
        objects += read_store(store)
    return objects


def write_damaged(forge: Forge, store: Path) -> str:
    """Writes a store in which a certificate has a file damaged or missing, and gives the certificate's address."""
    rng = forge.rng
    root = rng.choice(forge.certificates)
    objects = {address: forge.objects[address] for address in forge.reached(root)}
    if rng.random() < 0.5:
        whole = pack(list(objects.values()))
        cut = rng.choice([14, len(whole)])
        store.write_bytes(forge.changed_bytes(whole[:cut]) + whole[cut:])
        return root.hex()
    victim = rng.choice(list(objects))
    data = objects.pop(victim)
    write_folder(store, objects)
    path = store / "objects" / victim.hex()
    match rng.randrange(5):
        case 0:
            path.mkdir()
        case 1:
            path.write_bytes(data[: rng.randrange(len(data))])
        case 2 | 3:
            path.write_bytes(forge.changed_bytes(data))
    return root.hex()


def compare(options: argparse.Namespace, folder: Path) -> Counter[str]:
    rng = random.Random(options.seed)
    comparison = Comparison(options.bin / "glassbox-check", options.verified)
    objects = [data for store in options.stores for data in read_store(store)]
    if options.theorems:
        objects += prove_random_theorems(options.bin / "glassbox", options.theorems, rng, folder)
    forge = Forge(objects, rng)

    mutants = [forge.mutant() for _ in range(options.cases)]
    store = folder / "store"
    write_folder(store, forge.objects | {address_of(data): data for mutant in mutants for data in mutant})
    comparison.run("good", store, [address.hex() for address in forge.certificates])
    changed = sorted({address_of(mutant[-1]) for mutant in mutants} - forge.objects.keys())
    for start in range(0, len(changed), BATCH):
        comparison.run("changed", store, [address.hex() for address in changed[start : start + BATCH]])

    for number in range(options.cases // 20):
        store = folder / f"damaged-{number}"
        comparison.run("damaged", store, [write_damaged(forge, store)])
    return comparison.counts


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    golden = sorted(ROOT.glob("tests/golden/*.pack"))
    parser.add_argument("stores", type=Path, nargs="*", default=golden, help="good certificates; the golden packs by default")
    parser.add_argument("--theorems", type=int, default=100, help="how many random theorems to prove and add to those")
    parser.add_argument("--cases", type=int, default=2000, help="how many changed certificates; a twentieth as many damaged stores")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--bin", type=Path, default=ROOT / "target/release", help="the folder of glassbox and glassbox-check")
    parser.add_argument("--verified", type=Path, default=ROOT / "verified/glassbox-verified")
    parser.add_argument("--keep", type=Path, help="make this folder, and keep the stores in it")
    options = parser.parse_args()
    if options.keep:
        options.keep.mkdir(parents=True)
    with tempfile.TemporaryDirectory() as scratch:
        counts = compare(options, options.keep or Path(scratch))
    for what, count in sorted(counts.items()):
        print(f"{count:7} {what}")
    # Limits excuse nothing in a good certificate.
    unchecked = [what for what in counts if what.startswith("good") and what not in ("good: proved", "good: conditional")]
    return 1 if counts["differ"] or unchecked else 0


if __name__ == "__main__":
    sys.exit(main())
