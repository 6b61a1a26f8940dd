#!/usr/bin/env python3
"""Times glassbox on each GL theorem of some books, and prints a Markdown table. With --gl, the original GL proves each
theorem too, in the same run, and the table gives the ratios. docs/performance.md explains the columns."""

import argparse
import json
import os
import re
import select
import shlex
import shutil
import signal
import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
BOOKS = [ROOT / "benches/datapath.lisp", ROOT / "benches/growth.lisp"]
PAGE = ROOT / "docs/performance.md"
BEGIN = "<!-- scripts/measure.py --write replaces what stands between here and the next comment -->"
END = "<!-- end -->"

THEOREM = re.compile(r"\(def-gl(?:-param)?-thm\s+(\S+)")
COLUMNS = ["Theorem", "glassbox, s", "GL, s", "Ratio", "Check, s", "Prove, MB", "Check, MB", "Bytes"]
ACL2 = os.environ.get("ACL2", "acl2")
# How long ACL2 may take to start, and to load GL and the definitions.
LOADING_SECONDS = 120
# ACL2 reports a time in hundredths of a second.
GL_RESOLUTION = 0.01
# Before each theorem, ACL2 forgets the BDDs of the last. GL then sets itself up again on a small one, which is not timed.
WARM_UP = """(value-triple (prog2$ (clear-memoize-tables) (hons-clear t)))
(def-gl-thm {name} :hyp (unsigned-byte-p 8 x) :concl (< (+ x x) 512)
  :g-bindings (gl::auto-bindings (:nat x 8)) :rule-classes nil)
"""


@dataclass
class Run:
    """One process."""

    seconds: float
    megabytes: float
    passed: bool
    output: str


@dataclass
class Proof:
    """What one theorem costs glassbox."""

    proving: Run
    checking: Run
    stored_bytes: int


@dataclass
class Row:
    """One theorem. `None` is for a prover that did not prove it."""

    name: str
    ours: Proof | None
    gl_seconds: float | None

    def ratio(self) -> float | None:
        if self.ours is None or self.gl_seconds is None:
            return None
        return self.gl_seconds / self.ours.proving.seconds

    def cells(self) -> list[str]:
        peer = [cell(self.gl_seconds, ".2f"), cell(self.ratio(), ".1f")]
        if self.ours is None:
            return [self.name, "-", *peer, "-", "-", "-", "-"]
        return [
            self.name,
            cell(self.ours.proving.seconds, ".3f"),
            *peer,
            cell(self.ours.checking.seconds, ".3f"),
            cell(self.ours.proving.megabytes, ".0f"),
            cell(self.ours.checking.megabytes, ".0f"),
            cell(self.ours.stored_bytes, ","),
        ]


def cell(number: float | None, form: str) -> str:
    return "-" if number is None else format(number, form)


def table_line(cells: list[str]) -> str:
    return "| " + " | ".join(cells) + " |"


def run(command: list[str]) -> Run:
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as child:
        assert child.stdout is not None
        output = child.stdout.read()
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
    return Run(time.perf_counter() - start, usage.ru_maxrss / 1024, status == 0, output)


def prove_once(options: argparse.Namespace, book: Path, name: str) -> Proof | None:
    """Proves the theorem on an empty store, and checks the certificate in a process of its own."""
    with tempfile.TemporaryDirectory() as store:
        flags = ["--only", name, "--json", "--store", store, "--timeout", str(options.timeout)]
        proving = run([str(options.binaries / "glassbox"), "prove", str(book), *flags, *shlex.split(options.flags)])
        if not proving.passed:
            return None
        certificate = json.loads(proving.output)["certificate"]
        checking = run([str(options.binaries / "glassbox-check"), "--store", store, certificate])
        if not checking.passed:
            raise SystemExit(f"the checker did not accept the certificate of {name}")
        files = [path for path in Path(store, "objects").rglob("*") if path.is_file()]
        return Proof(proving, checking, sum(file.stat().st_size for file in files))


def prove(options: argparse.Namespace, book: Path, name: str) -> Proof | None:
    """The round with the median time, of as many as fit in a second, up to five."""
    rounds: list[Proof] = []
    while len(rounds) < 5 and sum(proof.proving.seconds for proof in rounds) < 1:
        proof = prove_once(options, book, name)
        if proof is None:
            return None
        rounds.append(proof)
    rounds.sort(key=lambda proof: proof.proving.seconds)
    return rounds[len(rounds) // 2]


class OutOfTime(Exception):
    """ACL2 did not answer in time."""


class Gl:
    """GL in an ACL2 process, which holds one book's definitions. Each event must start in the first column."""

    def __init__(self, book: Path) -> None:
        self.book = book
        self.forms = re.split(r"^(?=\()", book.read_text(), flags=re.MULTILINE)
        self.acl2: subprocess.Popen[bytes] | None = None

    def stop(self) -> None:
        if self.acl2 is not None:
            os.killpg(self.acl2.pid, signal.SIGKILL)
            self.acl2.communicate()
            self.acl2 = None

    def submit(self, events: str, theorem: str, seconds: float) -> str:
        """What ACL2 prints for some events, which must prove the theorem of this name."""
        assert self.acl2 is not None and self.acl2.stdin is not None and self.acl2.stdout is not None
        question = f"""(cw "~%@PROVED ~x0~%" (consp (formula '{theorem} nil (w state))))"""
        self.acl2.stdin.write(f"{events}\n{question}\n".encode())
        self.acl2.stdin.flush()
        deadline = time.monotonic() + seconds
        output = ""
        while not re.search(r"@PROVED \w+\n", output):
            left = deadline - time.monotonic()
            if left <= 0 or not select.select([self.acl2.stdout], [], [], left)[0]:
                raise OutOfTime
            more = os.read(self.acl2.stdout.fileno(), 1 << 16)
            if not more:
                break
            output += more.decode("latin-1")
        # A theorem that GL rejects is a fault of the book, and no win for glassbox.
        if "@PROVED T" not in output:
            raise SystemExit(f"GL failed on {theorem}. ACL2 ended with:\n{output[-2000:]}")
        return output

    def warm_up(self, name: str) -> None:
        events = WARM_UP.format(name=name)
        if self.acl2 is None:
            self.acl2 = subprocess.Popen(
                [ACL2], cwd=self.book.parent, stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True
            )
            events = "".join(form for form in self.forms if not THEOREM.match(form)) + events
        try:
            self.submit(events, name, LOADING_SECONDS)
        except OutOfTime:
            raise SystemExit(f"ACL2 did not load GL in {LOADING_SECONDS} s") from None

    def seconds(self, name: str, limit: int) -> float | None:
        """GL's time on one theorem, which is then undone. `None` if it runs out of time."""
        self.warm_up(f"before-{name}")
        theorem = next(form for form in self.forms if THEOREM.findall(form) == [name])
        try:
            output = self.submit(f'(time$ {theorem}\n:msg "~%@SECONDS ~st~%")', name, limit)
        except OutOfTime:
            self.stop()
            return None
        self.submit("(u)", f"before-{name}", LOADING_SECONDS)
        return max(float(re.findall(r"@SECONDS\s+([\d.]+)", output)[-1]), GL_RESOLUTION)


def measure(options: argparse.Namespace, book: Path) -> Iterator[Row]:
    gl = Gl(book)
    try:
        for name in THEOREM.findall(book.read_text()):
            if options.only is None or name in options.only:
                ours = prove(options, book, name)
                theirs = gl.seconds(name, options.timeout) if options.gl else None
                yield Row(name, ours, theirs)
    finally:
        gl.stop()


def summary(rows: list[Row], options: argparse.Namespace) -> str:
    ours = sum(row.ours is not None for row in rows)
    text = f"In {options.timeout} s each, glassbox proves {ours} of the {len(rows)} theorems"
    if not options.gl:
        return text + "."
    text += f", and GL proves {sum(row.gl_seconds is not None for row in rows)}."
    ratios = [ratio for row in rows if (ratio := row.ratio()) is not None]
    if ratios:
        mean = statistics.geometric_mean(ratios)
        text += f"\nWhere both do, the geometric mean of the ratios is {mean:.1f}, and the least is {min(ratios):.1f}."
    return text


def write_page(results: str) -> None:
    before, rest = PAGE.read_text().split(BEGIN)
    _, after = rest.split(END)
    PAGE.write_text(f"{before}{BEGIN}\n\n{results}\n\n{END}{after}")


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("books", nargs="*", type=Path, default=BOOKS, help="by default, those in benches/")
    parser.add_argument("--gl", action="store_true", help="needs $ACL2 or acl2, with its certified books")
    parser.add_argument("--only", action="append", metavar="THEOREM", help="may be given more than once")
    parser.add_argument("--timeout", type=int, default=12, metavar="SECONDS", help="for each prover on each theorem")
    parser.add_argument("--flags", default="", help="for `glassbox prove`, as in --flags='--engine bdd --jobs 1'")
    parser.add_argument("--binaries", type=Path, default=ROOT / "target/release", metavar="DIRECTORY")
    parser.add_argument("--write", action="store_true", help="put the results into docs/performance.md")
    options = parser.parse_args()
    for program in ["glassbox", "glassbox-check"]:
        if not (options.binaries / program).is_file():
            parser.error(f"{options.binaries} has no {program}: run `cargo build --release`")
    for book in options.books:
        if not book.is_file():
            parser.error(f"there is no book {book}")
    if options.gl and shutil.which(ACL2) is None:
        parser.error(f"--gl needs {ACL2}, which was not found")
    if options.write and (not options.gl or options.only or options.flags or options.books != BOOKS):
        parser.error("--write needs --gl, and takes no books, --only or --flags")
    return options


def main() -> None:
    options = parse_options()
    names = {name for book in options.books for name in THEOREM.findall(book.read_text())}
    for name in options.only or []:
        if name not in names:
            raise SystemExit(f"no book has the theorem {name}")

    lines = [table_line(COLUMNS), "|---" + "|---:" * (len(COLUMNS) - 1) + "|"]
    print("\n".join(lines))
    rows = []
    for book in options.books:
        for row in measure(options, book):
            rows.append(row)
            lines.append(table_line(row.cells()))
            print(lines[-1], flush=True)
    conclusion = summary(rows, options)
    print(f"\n{conclusion}")
    if options.write:
        write_page("\n".join([conclusion, "", *lines]))


if __name__ == "__main__":
    main()
