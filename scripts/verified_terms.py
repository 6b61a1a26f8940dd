#!/usr/bin/env python3
"""Holds the Coq specification to ACL2, on a table of ground terms and their values. See docs/verified.md.

Each row becomes the theorem (equal TERM 'VALUE). glassbox-verified accepts its certificate only if that is true under
verified/theories/Spec.v. glassbox only carries the term there.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path

from lisp import ROOT


def read_table(path: Path) -> list[str]:
    """The equation of each row: a term, a tab, and the value that ACL2 printed."""
    rows = [line.split("\t") for line in path.read_text().splitlines()]
    return [f"(equal {term} '{value})" for term, value in rows]


def certify(equations: list[str], glassbox: Path, folder: Path) -> dict[str, str]:
    """The address of the certificate of each equation that glassbox proves."""
    book = folder / "terms.lisp"
    theorems = [f"(def-gl-thm row-{row} :hyp t :concl {text} :g-bindings nil)" for row, text in enumerate(equations)]
    book.write_text("\n".join(['(in-package "ACL2")', *theorems]))
    command = [str(glassbox), "prove", str(book), "--store", str(folder / "store"), "--json"]
    done = subprocess.run(command, text=True, stdout=subprocess.PIPE, check=False)
    lines = [json.loads(line) for line in done.stdout.splitlines()]
    proved = [line for line in lines if line["verdict"] == "proved"]
    return {equations[int(line["name"].removeprefix("ROW-"))]: line["certificate"] for line in proved}


def accepted(addresses: list[str], verified: Path, folder: Path) -> set[str]:
    """Those of the certificates that glassbox-verified calls proved."""
    found: set[str] = set()
    for first in range(0, len(addresses), 1000):
        command = [str(verified), "--store", str(folder / "store"), *addresses[first : first + 1000]]
        done = subprocess.run(command, text=True, stdout=subprocess.PIPE, check=False)
        found.update(line.split()[1] for line in done.stdout.splitlines() if line.startswith("proved "))
    return found


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", type=Path)
    parser.add_argument("--glassbox", type=Path, default=ROOT / "target/release/glassbox")
    parser.add_argument("--verified", type=Path, default=ROOT / "verified/glassbox-verified")
    options = parser.parse_args()

    equations = read_table(options.table)
    with tempfile.TemporaryDirectory() as scratch:
        certificates = certify(equations, options.glassbox, Path(scratch))
        good = accepted(list(certificates.values()), options.verified, Path(scratch))

    faults = [equation for equation in equations if certificates.get(equation) not in good]
    for equation in faults:
        print("refused by glassbox-verified:" if equation in certificates else "not proved by glassbox:", equation)
    print(f"of {len(equations)} terms, {len(equations) - len(faults)} have ACL2's value")
    return 1 if faults or not equations else 0


if __name__ == "__main__":
    sys.exit(main())
