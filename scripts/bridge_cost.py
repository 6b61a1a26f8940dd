#!/usr/bin/env python3
"""Measures what a theorem costs ACL2 through the bridge, beyond glassbox's own time. See docs/acl2.md.

One ACL2 proves the same small theorems by GL, and then through the bridge.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
DEFINITIONS = """
(include-book "centaur/gl/gl" :dir :system)
(assign get-internal-time-as-realtime t)
(defun encode (x) (logxor x (ash x -1)))
(defun decode (n code) (if (zp n) code (logxor code (decode (- n 1) (ash code -1)))))
"""


def timed_theorems(label: str, count: int) -> str:
    """Theorems that all differ, so that the store has none of them. The first is not timed."""
    theorems = [
        f"(def-gl-thm {label}-{n} :hyp (unsigned-byte-p 8 x) :concl (equal (+ {n} (decode 8 (encode x))) (+ {n} x))"
        " :g-bindings (gl::auto-bindings (:nat x 8)) :rule-classes nil)"
        for n in range(count + 1)
    ]
    return f"""{theorems[0]}
        (mv-let (now state) (read-run-time state) (assign start now))
        {" ".join(theorems[1:])}
        (mv-let (now state) (read-run-time state)
          (value (cw "~%{label} took ~x0 ms~%" (round (* 1000 (- now (@ start))) 1))))"""


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--glassbox", type=Path, default=ROOT / "target/release/glassbox")
    parser.add_argument("--theorems", type=int, default=100)
    options = parser.parse_args()
    count = options.theorems

    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([options.glassbox, "acl2-setup", folder], check=True, stdout=subprocess.DEVNULL)
        bridge = '(include-book "glassbox" :ttags :all)'
        commands = DEFINITIONS + timed_theorems("gl", count) + bridge + timed_theorems("bridge", count)
        acl2 = os.environ.get("ACL2") or "acl2"
        said = subprocess.run(
            [acl2], input=commands, cwd=folder, check=True, capture_output=True, text=True, errors="replace"
        ).stdout

    own = [float(seconds) for seconds in re.findall(r"^glassbox: proved +BRIDGE-\d+ +([\d.]+) s", said, re.MULTILINE)]
    if len(own) != count + 1 or "******** FAILED ********" in said:
        print(said[-3000:], "Some theorem was not proved.", sep="\n")
        return 1
    whole = {label: int(ms) / count for label, ms in re.findall(r"^(\w+) took (\d+) ms", said, re.MULTILINE)}
    proving = 1000 * sum(own[1:]) / count
    print(f"For each of {count} theorems:")
    print(f"  by GL                  {whole['gl']:6.1f} ms")
    print(f"  through the bridge     {whole['bridge']:6.1f} ms, or {whole['bridge'] / whole['gl']:.2f} of that")
    print(f"    glassbox's own time  {proving:6.1f} ms")
    print(f"    beyond it            {whole['bridge'] - proving:6.1f} ms")
    return 0


if __name__ == "__main__":
    sys.exit(main())
