"""Lisp forms, and runs of real ACL2, for the scripts that compare glassbox with it."""

import re
import subprocess
import sys
from pathlib import Path
from typing import TypeAlias

ROOT = Path(__file__).resolve().parent.parent
SUPPORT = ROOT / "scripts/audit"

# An atom is its text. A tuple is a reader prefix, such as a quote mark, and the form after it.
Form: TypeAlias = "str | list[Form] | tuple[str, Form]"
TOKEN = re.compile(r""";[^\n]*|"(?:\\.|[^"\\])*"|,@|[()'`,]|\#[cC](?=\()|(?:\\.|\|[^|]*\||[^\s()'`,";])+""", re.DOTALL)


def read(path: Path) -> list[Form]:
    """The forms of a Lisp file."""
    tokens = (token for token in TOKEN.findall(path.read_text("latin-1")) if not token.startswith(";"))

    def form(token: str) -> Form:
        if token == "(":
            return [form(inner) for inner in iter(lambda: next(tokens), ")")]
        return (token, form(next(tokens))) if token in ("'", "`", ",", ",@", "#c", "#C") else token

    return [form(token) for token in tokens]


def show(form: Form) -> str:
    if isinstance(form, tuple):
        return form[0] + show(form[1])
    return form if isinstance(form, str) else f"({' '.join(map(show, form))})"


def items(form: Form) -> list[Form]:
    if not isinstance(form, list):
        raise TypeError(f"expected a list: {show(form)}")
    return form


def run_acl2(name: str, forms: list[str], logs: Path) -> str:
    script = "\n".join([(SUPPORT / "setup.lisp").read_text("latin-1"), *forms, '(cw "~%@finished~%")\n'])
    source, transcript = logs / f"{name}.lisp", logs / f"{name}.log"
    source.write_text(script, "latin-1")
    with source.open("rb") as stdin, transcript.open("wb") as stdout:
        subprocess.run(["acl2"], stdin=stdin, stdout=stdout, check=False)
    output = transcript.read_bytes().decode("latin-1")
    if "\n@finished\n" not in output:
        sys.exit(f"ACL2 stopped early on {name}:\n{output[-2000:]}")
    return output


def numbered(output: str) -> dict[int, str]:
    """The values in an output of forms (:CASE number value :END), which may hold line breaks."""
    return {int(number): value for number, value in re.findall(r"\(:CASE (\d+) (.*?) :END\)", output, re.DOTALL)}
