"""The audit of the reader: ACL2 and glassbox each read the same pieces of text, and print what they got."""

import random
import subprocess
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from lisp import SUPPORT, numbered, run_acl2

# What random pieces are made of: the characters of numbers, of symbols, and of lists.
ALPHABETS = [
    [*"0123456789+-./_eEdfp", "#x", "#o", "#b", "#u", "#ux", "#f", "#fx", "#3r", "#36r"],
    [*"aB1.:|\\#-*", "::", "acl2::", "gl::", "keyword::", "common-lisp::", "nil", "#\\", "#!gl ", "\xe9"],
    [*"()'`,. a1\"\\;\n", ",@", " . ", "#|", "|#", "#+acl2 ", "#-acl2 ", "#c(1 ", "#1=", "#1#", "lambda", "#'"],
]
# In raw Lisp, because at ACL2's prompt an error in the reader ends the script.
READ_AND_SHOW = """
(defun next-object (channel)
  (mv-let (end object state) (read-object channel *the-live-state*) object))
(defun show-file (number path)
  (mv-let (channel state) (open-input-channel path :object *the-live-state*)
    (handler-case (let ((object (next-object channel)))
                    (when (eq (next-object channel) :stop) (cw "~%~f0~%" (list :case number object :end))))
      (error () nil))
    (close-input-channel channel *the-live-state*)))"""
# GCL waits for ever at the end of a file in the middle of an object, so this closes whatever is open.
TRAILER = b"\n:stop\n" + b'|# ) " ) | ) ' * 50


def pieces(chance: random.Random, count: int) -> Iterator[str]:
    lines = (SUPPORT / "syntax.txt").read_text("latin-1").splitlines()
    yield from lines
    for _ in range(count):
        alphabet = chance.choice(ALPHABETS)
        yield "".join(chance.choices(alphabet, k=chance.randint(1, 6)))


def read_by_glassbox(number: int, text: bytes, glassbox: Path) -> str | None:
    term = b"(list :case %d (quote %s) :end)" % (number, text)
    done = subprocess.run([glassbox, "eval"], input=term, capture_output=True, check=False)
    return numbered(done.stdout.decode("latin-1")).get(number) if done.returncode == 0 else None


def outcome(expected: str | None, found: str | None) -> str:
    if expected is None:
        return "refused by both" if found is None else "refused only by ACL2"
    if found is None:
        return "refused only by glassbox"
    return "read alike" if found == expected else "misread"


def compare(chance: random.Random, count: int, glassbox: Path, logs: Path) -> bool:
    """Says whether the two agree on each piece that both read."""
    texts = [f"({piece}\n)".encode("latin-1") for piece in dict.fromkeys(pieces(chance, count))]
    loads = []
    for number, text in enumerate(texts):
        path = logs / f"piece-{number}.lsp"
        path.write_bytes(text + TRAILER)
        loads.append(f'(show-file {number} "{path.resolve()}")')
    commands = ['(include-book "centaur/gl/portcullis" :dir :system)', ":q", READ_AND_SHOW, *loads]
    expected = numbered(run_acl2("reader", commands, logs))

    counts: Counter[str] = Counter()
    for number, text in enumerate(texts):
        found = read_by_glassbox(number, text, glassbox)
        kind = outcome(expected.get(number), found)
        counts[kind] += 1
        if kind == "misread":
            print(f"  {text!r}: ACL2 {expected[number]!r}, glassbox {found!r}")
    print(f"reader: of {len(texts)} pieces,", ", ".join(f"{count} {kind}" for kind, count in counts.most_common()))
    return counts["read alike"] > 0 and counts["misread"] == 0
