#!/usr/bin/env python3
"""Compares glassbox with real ACL2 on the ground terms of random books. See docs/acl2-audit.md."""

import argparse
import random
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

from book_cases import Case, generate
from lisp import ROOT, numbered, run_acl2

TERMS_OF_A_BOOK = 10
LIBRARIES = ["std/util/define", "std/util/defconsts"]


def write(case: Case, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in case.files.items():
        (folder / name).write_text(text)


def labelled(case: Case, number: int) -> dict[int, str]:
    first = number * TERMS_OF_A_BOOK
    return {label: f"(list :case {label} {term} :end)" for label, term in enumerate(case.terms, first)}


def values_by_acl2(cases: list[Case], logs: Path) -> dict[int, str]:
    """The terms of a book that ACL2 does not accept whole get no values."""
    script = [f'(include-book "{book}" :dir :system)' for book in LIBRARIES]
    script += ["(set-inhibit-output-lst '(proof-tree warning warning! observation event prove summary))", "(deflabel start)"]
    for number, case in enumerate(cases):
        folder = logs / str(number)
        shown = [f"(show-value {term})" for term in labelled(case, number).values()]
        (folder / "script.lsp").write_text("\n".join([case.files["book.lisp"], *shown]))
        script += [f'(ld "{folder.resolve()}/script.lsp" :ld-error-action :return)', "(ubu! 'start)"]
    return numbered(run_acl2("books", script, logs))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=10_000, help="how many ground terms")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--glassbox", type=Path, default=ROOT / "target/release/glassbox", help="the command to test")
    parser.add_argument("--logs", type=Path, help="keep the books, and ACL2's input and output, in this folder")
    options = parser.parse_args()
    books = range(options.cases // TERMS_OF_A_BOOK)
    cases = [generate(random.Random(f"{options.seed} {number}"), TERMS_OF_A_BOOK) for number in books]

    counts: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as scratch:
        logs = options.logs or Path(scratch)
        for number, case in enumerate(cases):
            write(case, logs / str(number))
        expected = values_by_acl2(cases, logs)
        for number, case in enumerate(cases):
            terms = labelled(case, number)
            command = [options.glassbox, "eval", logs / str(number) / "book.lisp"]
            done = subprocess.run(command, input="\n".join(terms.values()), text=True, capture_output=True, check=False)
            found = numbered(done.stdout)
            for label in terms:
                if label not in expected:
                    counts["have no value in ACL2"] += 1
                elif label not in found:
                    counts["are refused"] += 1
                elif found[label] == expected[label]:
                    counts["agree"] += 1
                else:
                    counts["DISAGREE"] += 1
                    print(f"book {number}: {terms[label]}: ACL2 {expected[label]}, glassbox {found[label]}")
    print(f"of {counts.total()} terms,", ", ".join(f"{count} {kind}" for kind, count in counts.most_common()))
    return 0 if counts["DISAGREE"] == 0 and counts["agree"] > counts.total() // 2 else 1


if __name__ == "__main__":
    sys.exit(main())
