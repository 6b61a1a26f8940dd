#!/usr/bin/env python3
"""Runs glassbox on each ACL2 community book that has a GL theorem. See docs/community-books.md.

ACL2 accepts these books, so the run fails if a theorem is refuted or glassbox crashes.
"""

import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
import time
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
NOT_CODE = re.compile(r'#\\.|"(?:\\.|[^"\\])*"|;[^\n]*|#\|.*?\|#', re.DOTALL)
GL_EVENT = re.compile(
    r"\((?:\w+::)?(?:def-gl-(?:param-)?thmd?|def-gl-ruled?l?|defthm-using-gl)\s+([^\s()]+)", re.IGNORECASE
)
# GL's own definition of these events is not a use of them.
DEFINITIONS = ("centaur/gl/def-gl-", "centaur/gl/defthm-using-gl")


@dataclass
class Result:
    """What became of one book. Only theorems whose names stand in its text as GL events count as `gl`."""

    gl: Counter[str] = field(default_factory=Counter)
    others: Counter[str] = field(default_factory=Counter)
    causes: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)


def gl_theorems(book: Path) -> list[str] | None:
    """The names of a book's GL events, without those that a macro computes. None, if it has no such event."""
    text = book.read_text("latin-1")
    names = GL_EVENT.findall(NOT_CODE.sub(" ", text)) if "gl" in text.lower() and GL_EVENT.search(text) else []
    return [name.lower().rpartition(":")[2].strip("|") for name in names if name[0] != ","] if names else None


def prove(book: Path, names: list[str], options: argparse.Namespace) -> Result:
    result, wanted = Result(), Counter(names)
    with tempfile.TemporaryDirectory() as scratch, tempfile.TemporaryFile("w+", errors="replace") as output:
        command = [str(options.glassbox), "prove", str(book), "--json", "--store", str(options.store or scratch)]
        command += ["--timeout", str(options.timeout), "--max-memory", options.max_memory]
        if options.acl2:
            command.append("--acl2")
        if options.gl_only:
            command += [f"--only={name}" for name in wanted]
        try:
            done = subprocess.run(
                command, stdout=output, stderr=subprocess.PIPE, timeout=options.book_timeout, check=False
            )
            complaint = done.stderr.decode(errors="replace")
            # A GL event inside `must-fail` is no theorem, so `--only` does not find it.
            if done.returncode == 2 and (options.acl2 or "error: no theorem is named" in complaint):
                result.causes += complaint[complaint.find("error: ") :].splitlines()
            elif done.returncode not in (0, 1):
                result.faults.append(f"exit status {done.returncode}: {complaint[-300:]}")
        except subprocess.TimeoutExpired:
            result.causes.append("the book's time ran out")
        output.seek(0)
        rows = [json.loads(line) for line in output if line.endswith("\n")]
    for row in rows:
        name, verdict = row["name"].lower(), row["verdict"]
        if verdict == "refuted":
            result.faults.append(f"{name} is refuted")
        if wanted[name] == 0:
            result.others[verdict] += 1
            continue
        wanted[name] -= 1
        result.gl[verdict] += 1
        if verdict != "proved":
            result.causes.append(f"{name}: {verdict}: {(row.get('message') or '').partition(chr(10))[0]}")
    result.gl += Counter({"not attempted": wanted.total()})
    return result


def tally(verdicts: Counter[str]) -> str:
    return ", ".join(f"{count} {verdict}" for verdict, count in verdicts.most_common()) or "none"


def main() -> int:
    installed = os.environ.get("ACL2_SYSTEM_BOOKS") or max(Path("/usr/share").glob("acl2*/books"), default=None)
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="?", default="", help="a regular expression that selects books by their paths")
    parser.add_argument("--without", default="^$", help="a regular expression that leaves books out")
    parser.add_argument("--books", type=Path, default=installed, required=installed is None, help="the system books")
    parser.add_argument("--glassbox", type=Path, default=ROOT / "target/release/glassbox")
    parser.add_argument("--timeout", type=float, default=5, help="seconds for each theorem")
    parser.add_argument("--book-timeout", type=float, default=120, help="seconds for each book")
    parser.add_argument("--max-memory", default="2G")
    parser.add_argument("--acl2", action="store_true", help="have ACL2 read the books; one that it cannot is no fault")
    parser.add_argument("--gl-only", action="store_true", help="try only the GL theorems, and the lemmas that they cite")
    parser.add_argument("--store", type=Path, help="keep certificates and ACL2's answers here, for another run")
    options = parser.parse_args()
    os.environ["ACL2_SYSTEM_BOOKS"] = str(options.books)

    total, books = Result(), 0
    for book in sorted(options.books.rglob("*.lisp")):
        name = book.relative_to(options.books).as_posix()
        chosen = re.search(options.only, name) and not re.search(options.without, name)
        if not chosen or name.startswith(DEFINITIONS) or (names := gl_theorems(book)) is None:
            continue
        start = time.perf_counter()
        result = prove(book, names, options)
        print(f"{name} ({time.perf_counter() - start:.1f} s): GL: {tally(result.gl)}; others: {tally(result.others)}")
        for line in [*result.causes, *(f"FAULT: {fault}" for fault in result.faults)]:
            print(f"    {line.replace(f'{options.books}/', '')}")
        sys.stdout.flush()
        total.gl += result.gl
        total.others += result.others
        total.faults += result.faults
        books += 1
    print(f"{books} books. GL: {tally(total.gl)}. Others: {tally(total.others)}. Faults: {len(total.faults)}.")
    return int(bool(total.faults) or books == 0)


if __name__ == "__main__":
    sys.exit(main())
