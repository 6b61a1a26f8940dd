#!/usr/bin/env python3
"""Makes multipliers with Yosys, and a copy of each after ABC's dc2. Times glassbox on each, on one thread, and prints a
Markdown table. A time is a whole process: reading the netlist, proving, writing the certificate and checking it."""

import argparse
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
RUNS = 3


@dataclass
class Design:
    """A function of a, b and c, as Verilog and as ACL2 write it."""

    name: str
    input_widths: list[int]
    output_width: int
    verilog: str = "a * b"
    lisp: str = "(* a b)"
    is_signed: bool = False

    def inputs(self) -> list[tuple[str, int]]:
        return list(zip("abc", self.input_widths, strict=False))


def designs(width: int) -> list[Design]:
    return [
        Design(f"unsigned-{width}", [width, width], 2 * width),
        Design(f"signed-{width}", [width, width], 2 * width, is_signed=True),
        Design(f"truncated-{width}", [width, width], width),
        Design(f"rectangular-{width}", [width, width // 2], width + width // 2),
        Design(f"multiply-add-{width}", [width, width, 2 * width], 2 * width + 1, "a * b + c", "(+ (* a b) c)"),
    ]


def module(design: Design) -> str:
    sign = "signed" if design.is_signed else ""
    ports = [f"input {sign} [{width - 1}:0] {name}" for name, width in design.inputs()]
    ports.append(f"output {sign} [{design.output_width - 1}:0] o")
    return f"module m({', '.join(ports)});\n  assign o = {design.verilog};\nendmodule\n"


def book(design: Design, netlist: Path) -> str:
    kind = "signed-byte-p" if design.is_signed else "unsigned-byte-p"
    names = [name for name, _ in design.inputs()]
    buses = " ".join(f'"{name}"' for name in names)
    bounds = " ".join(f"({kind} {width} {name})" for name, width in design.inputs())
    return f"""(in-package "ACL2")
(defcircuit circuit :aiger "{netlist.name}" :inputs ({buses}) :outputs ("o"))
(def-gl-thm multiplies
  :hyp (and {bounds})
  :concl (equal (circuit {" ".join(names)}) (logand {design.lisp} {2**design.output_width - 1})))
"""


def netlists(design: Design, folder: Path, abc: str) -> list[Path]:
    """The AIGER files of the design, before and after dc2."""
    name = design.name
    (folder / f"{name}.v").write_text(module(design))
    script = f"read_verilog {name}.v; synth -flatten; aigmap; opt_clean; write_aiger -symbols {name}.aig"
    subprocess.run(["yosys", "-q", "-p", script], cwd=folder, check=True)
    subprocess.run([abc, "-q", f"read {name}.aig; dc2; write_aiger -s {name}-dc2.aig"], cwd=folder, check=True)
    return [folder / f"{name}.aig", folder / f"{name}-dc2.aig"]


def and_gates(netlist: Path) -> int:
    with netlist.open("rb") as file:
        return int(file.readline().split()[5])


def seconds_to_prove(glassbox: Path, path: Path, limit: int) -> float | None:
    """The median of a few runs, or nothing if one does not prove the theorem."""
    times = []
    for _ in range(RUNS):
        with tempfile.TemporaryDirectory() as store:
            command = [str(glassbox), "prove", str(path), "--store", store, "--jobs", "1", "--timeout", str(limit)]
            start = time.perf_counter()
            done = subprocess.run(command, capture_output=True, check=False)
            times.append(time.perf_counter() - start)
        if done.returncode != 0:
            return None
    return statistics.median(times)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("widths", nargs="*", type=int, default=[32, 64], help="of the operands, in bits")
    parser.add_argument("--glassbox", type=Path, default=ROOT / "target/release/glassbox")
    parser.add_argument("--timeout", type=int, default=60, help="seconds for each proof")
    options = parser.parse_args()
    abc = shutil.which("berkeley-abc") or shutil.which("yosys-abc")
    if abc is None or shutil.which("yosys") is None:
        sys.exit("this needs Yosys and ABC: apt-get install yosys berkeley-abc")

    print("| Multiplier | AND gates | glassbox, s |\n|---|---:|---:|")
    with tempfile.TemporaryDirectory() as folder:
        for design in [design for width in options.widths for design in designs(width)]:
            for netlist in netlists(design, Path(folder), abc):
                path = netlist.with_suffix(".lisp")
                path.write_text(book(design, netlist))
                seconds = seconds_to_prove(options.glassbox.resolve(), path, options.timeout)
                shown = "-" if seconds is None else f"{seconds:.2f}"
                print(f"| {netlist.stem} | {and_gates(netlist):,} | {shown} |", flush=True)


if __name__ == "__main__":
    main()
