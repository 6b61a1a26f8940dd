#!/usr/bin/env python3
"""Times each GL theorem of some books, and prints a Markdown table: proving on an empty store, checking in a process
of its own, peak memory, and the size of the certificate. With --gl, the original GL proves each one too."""

import argparse
import json
import os
import re
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

THEOREM = re.compile(r"\(def-gl(?:-param)?-thm\s+(\S+)")


@dataclass
class Run:
    seconds: float
    megabytes: float
    passed: bool
    output: str


def run(command: list[str]) -> Run:
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as child:
        output = child.stdout.read() if child.stdout else ""
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
    return Run(time.perf_counter() - start, usage.ru_maxrss / 1024, status == 0, output)


def measure(binaries: Path, book: Path, name: str, limit: int) -> tuple[Run, Run, int] | None:
    """Proving, checking and bytes: the best of as many rounds as fit in a second, up to five."""
    rounds: list[tuple[Run, Run, int]] = []
    while len(rounds) < 5 and sum(proof.seconds for proof, _, _ in rounds) < 1:
        with tempfile.TemporaryDirectory() as store:
            flags = ["--only", name, "--json", "--store", store, "--timeout", str(limit)]
            proof = run([str(binaries / "glassbox"), "prove", str(book), *flags])
            if not proof.passed:
                return None
            check = run([str(binaries / "glassbox-check"), "--store", store, json.loads(proof.output)["certificate"]])
            if not check.passed:
                raise SystemExit(f"the checker refused {name}")
            rounds.append((proof, check, sum(file.stat().st_size for file in Path(store, "objects").iterdir())))
    proofs, checks, sizes = zip(*rounds)
    return min(proofs, key=lambda it: it.seconds), min(checks, key=lambda it: it.seconds), min(sizes)


def gl_seconds(book: Path, name: str, limit: int) -> float | None:
    """GL's time on the theorem alone, after the book's other events. Each event must start in the first column."""
    forms = re.split(r"^(?=\()", book.read_text(), flags=re.MULTILINE)
    theorem = next(form for form in forms if (match := THEOREM.match(form)) and match[1] == name)
    script = "".join(form for form in forms if not THEOREM.match(form))
    # GL sets itself up in the first theorem of a process.
    script += "(def-gl-thm warm-up :hyp (unsigned-byte-p 8 x) :concl (< (+ x x) 512)"
    script += " :g-bindings (gl::auto-bindings (:nat x 8)))"
    script += f'(time$ {theorem}\n:msg "~%SECONDS ~st~%") (cw "~%PROVED ~x0~%" (formula \'{name} nil (w state)))'
    try:
        done = subprocess.run(["acl2"], input=script, text=True, capture_output=True, timeout=limit + 20, check=False)
    except subprocess.TimeoutExpired:
        return None
    seconds = re.search(r"^SECONDS\s+([\d.]+)", done.stdout, re.MULTILINE)
    return max(float(seconds[1]), 0.01) if seconds and re.search(r"PROVED\s+\(", done.stdout) else None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("books", nargs="+", type=Path)
    parser.add_argument("--gl", action="store_true", help="needs acl2, with its certified books")
    parser.add_argument("--timeout", type=int, default=60)
    parser.add_argument("--binaries", type=Path, default=Path("target/release"))
    options = parser.parse_args()
    columns = ["Theorem", "Prove, s", "Check, s", "Prove, MB", "Check, MB", "Bytes"] + ["GL, s", "Ratio"] * options.gl
    print("|", " | ".join(columns), "|\n" + "|---" * len(columns) + "|")
    for book in options.books:
        for name in THEOREM.findall(book.read_text()):
            ours = measure(options.binaries, book, name, options.timeout)
            cells = ["-"] * 5
            if ours:
                proof, check, size = ours
                cells = [f"{it.seconds:.3f}" for it in (proof, check)] + [f"{it.megabytes:.0f}" for it in (proof, check)]
                cells.append(f"{size:,}")
            if options.gl:
                theirs = gl_seconds(book, name, options.timeout)
                cells += [f"{theirs:.2f}" if theirs else "-", f"{theirs / ours[0].seconds:.1f}" if theirs and ours else "-"]
            print("|", " | ".join([name, *cells]), "|", flush=True)


if __name__ == "__main__":
    main()
