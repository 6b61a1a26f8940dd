#!/usr/bin/env python3
"""Has real ACL2 load exported statements, and check exported LRAT proofs. See docs/acl2-audit.md."""

import argparse
import json
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BOOKS = ["tests/golden/book.lisp", "examples/bit-tricks.lisp", "examples/pipeline/sad.lisp"]
PROVERS = [["--engine", "bdd"], ["--engine", "sat"], ["--engine", "sat", "--solver", "varisat"]]
ACL2_SECONDS = 600
ARITHMETIC = '(include-book "arithmetic-5/top" :dir :system)'


def export(glassbox: Path, book: Path, flags: list[str], scratch: Path) -> list[Path]:
    """Proves a book, and gives the folder that each certificate is exported to."""
    store = tempfile.mkdtemp(dir=scratch)
    options = ["--json", "--store", store, "--evidence", "resolution", "--timeout", "20", *flags]
    done = subprocess.run([glassbox, "prove", book, *options], stdout=subprocess.PIPE, check=False)
    if done.returncode not in (0, 1):
        sys.exit(f"exports: glassbox could not read {book}")
    folders = []
    for row in map(json.loads, done.stdout.splitlines()):
        if row["certificate"]:
            folders.append(Path(tempfile.mkdtemp(dir=scratch)))
            command = ["export", row["certificate"], "--store", store, "--out", str(folders[-1])]
            subprocess.run([glassbox, *command], stdout=subprocess.DEVNULL, check=True)
        else:
            print(f"  {row['name']} is {row['verdict']} with {' '.join(flags)}, and is left out", flush=True)
    return folders


def acl2_says(forms: list[str], folder: Path) -> set[str]:
    """The words that the forms print after `@`, each on a line of its own. File names are relative to `folder`."""
    script = "\n".join(forms).encode()
    try:
        output = subprocess.run(
            ["acl2"], input=script, cwd=folder, capture_output=True, timeout=ACL2_SECONDS, check=False
        ).stdout
    except subprocess.TimeoutExpired as expired:
        output = expired.stdout or b""
    return set(re.findall(r"^@(\S+)$", output.decode("latin-1"), re.MULTILINE))


def loads(folder: Path, *first: str) -> bool:
    form = """(er-let* ((why (ld "statement.lisp"))) (value (and (eq why :eof) (cw "~%@loaded~%"))))"""
    return "loaded" in acl2_says([*first, form], folder)


def verified(pairs: list[tuple[Path, Path]], scratch: Path) -> list[bool]:
    """Whether ACL2's checker accepts each formula and proof."""
    forms = ['(include-book "projects/sat/lrat/stobj-based/lrat-parser" :dir :system)']
    for number, pair in enumerate(pairs):
        files = " ".join(f'"{path.relative_to(scratch)}"' for path in pair)
        forms.append(f'(er-let* ((ok (lrat::verify-lrat-proof {files}))) (value (and (eq ok t) (cw "~%@{number}~%"))))')
    accepted = acl2_says(forms, scratch)
    return [str(number) in accepted for number in range(len(pairs))]


def cut_short(proof: Path) -> Path:
    path = proof.with_suffix(".cut")
    path.write_bytes(b"".join(proof.read_bytes().splitlines(keepends=True)[:-1]))
    return path


def audit(glassbox: Path, book: Path, scratch: Path) -> bool:
    folders = [folder for flags in PROVERS for folder in export(glassbox, book, flags, scratch)]
    # The provers' books for one theorem differ only in the addresses.
    by_text = {re.sub(rb"[0-9a-f]{64}", b"", (folder / "statement.lisp").read_bytes()): folder for folder in folders}
    helped = {text.splitlines()[0].decode(): folder for text, folder in by_text.items() if not loads(folder)}
    failures = [f"not loaded: {title}" for title, folder in helped.items() if not loads(folder, ARITHMETIC)]
    loaded = f"{len(by_text) - len(helped)} loaded alone and {len(helped) - len(failures)} after arithmetic-5"
    pairs = [(proof.with_suffix(".cnf"), proof) for folder in folders for proof in sorted(folder.glob("*.lrat"))]
    whole = verified(pairs, scratch)
    cut = verified([(formula, cut_short(proof)) for formula, proof in pairs], scratch)
    failures += [f"not verified: {proof.name}" for (_, proof), ok in zip(pairs, whole, strict=True) if not ok]
    failures += [f"verified when cut short: {proof.name}" for (_, proof), ok in zip(pairs, cut, strict=True) if ok]
    print(f"{book.name}: of {len(by_text)} statements, {loaded}; {sum(whole)} of {len(pairs)} proofs verified")
    for failure in failures:
        print(f"  {failure}", flush=True)
    return bool(pairs) and not failures


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("books", type=Path, nargs="*", default=[ROOT / book for book in BOOKS], metavar="BOOK")
    parser.add_argument("--glassbox", type=Path, default=ROOT / "target/release/glassbox", help="the command to test")
    options = parser.parse_args()
    if not shutil.which("acl2"):
        parser.error("acl2 is not on the PATH; on Debian: apt-get install acl2 acl2-books acl2-books-certs")
    if not shutil.which(options.glassbox):
        parser.error(f"{options.glassbox} is missing; run cargo build --release")
    with tempfile.TemporaryDirectory() as scratch:
        passed = [audit(options.glassbox.resolve(), book.resolve(), Path(scratch)) for book in options.books]
    print("exports passed" if all(passed) else "exports FAILED")
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
