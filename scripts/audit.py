#!/usr/bin/env python3
"""Has real ACL2 audit the kernel's laws, and all that the front end has built in. See docs/acl2-audit.md."""

import argparse
import graphlib
import itertools
import os
import random
import re
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import audit_syntax
from lisp import ROOT, SUPPORT, Form, items, numbered, read, run_acl2, show

PRELUDE = sorted((ROOT / "frontend/prelude").glob("*.lisp"))
LAWS = ROOT / "kernel/src/laws.lisp"
# The macros for quantifiers and rules make nothing that has a value.
STATING = ("acl2-quantifiers", "library-rules")
MACROS = [path for path in sorted((ROOT / "frontend/macros").glob("*.lisp")) if path.stem not in STATING]
EVENTS = SUPPORT / "events.lisp"
LEAST_USES = 2
HELPER = "glassbox-"
BUILT_IN_PACKAGES = ["acl2", "acl2-user", "acl2-pc", "acl2-input-channel", "acl2-output-channel"]


def ours(name: str) -> str:
    """The fresh name under which ACL2 is given a definition of the prelude."""
    if name.startswith(HELPER):
        return name
    return f"*our-{name[1:]}" if name.startswith("*") else f"our-{name.replace('::', '.')}"


def rename(term: Form, names: set[str], called: set[str]) -> Form:
    """The term with its calls of `names` turned to our copies. Every function that it calls joins `called`."""
    if not isinstance(term, list) or not term or term[0] == "quote":
        return term

    def each(terms: list[Form]) -> list[Form]:
        return [rename(inner, names, called) for inner in terms]

    def after_first(forms: list[Form]) -> list[Form]:
        return [[items(form)[0], *each(items(form)[1:])] for form in forms]

    head = show(term[0])
    if head in ("let", "let*"):
        return [head, after_first(items(term[1])), *each(term[2:])]
    if head == "case":
        return [head, *each(term[1:2]), *after_first(term[2:])]
    if head == "cond":
        return [head, *(each(items(clause)) for clause in term[1:])]
    called.add(head)
    return [ours(head) if head in names else head, *each(term[1:])]


def members(event: Form) -> list[list[Form]]:
    """The definitions that one top-level form makes."""
    form = items(event)
    return [items(inner) for inner in form[1:]] if form[0] == "mutual-recursion" else [form]


def books(sources: list[Path]) -> list[str]:
    """Events that load the books which these files name as the homes of their functions."""
    text = "".join(source.read_text("latin-1") for source in sources)
    named = dict.fromkeys(re.findall(r"^; book: (\S+)", text, re.MULTILINE))
    return [f'(include-book "{book}" :dir :system)' for book in named]


class Hints:
    """A file of events to run first, and of forms (audit NAME... :OPTION VALUE ...). See docs/acl2-audit.md."""

    def __init__(self, path: Path) -> None:
        self.events: list[str] = []
        self.options: dict[str, dict[str, Form]] = {}
        for form in map(items, read(path) if path.exists() else []):
            if re.search(r"skip-proofs|defaxiom|defttag", show(form), re.IGNORECASE):
                sys.exit(f"audit: {path} assumes what it should prove: {show(form)}")
            if form[0] != "audit":
                self.events.append(show(form))
                continue
            first = next(at for at, part in enumerate(form) if show(part).startswith(":"))
            for name in form[1:first]:
                given = zip(map(show, form[first::2]), form[first + 1 :: 2], strict=True)
                self.options.setdefault(show(name), {}).update(given)

    def declaration(self, name: str) -> list[Form]:
        options = self.options.get(name, {})
        if ":measure" not in options:
            return []
        return [["declare", ["xargs", ":measure", options[":measure"], ":hints", options.get(":measure-hints", [])]]]

    def theorem(self, name: str, claim: Form, hints: str) -> str:
        options = self.options.get(name, {})
        lemmas = show(options.get(":lemmas", []))
        return f"(prove-claim {name} {show(claim)} {lemmas} {show(options.get(':hints', hints))})"


def claims(event: Form, hints: Hints) -> Iterator[tuple[str | None, str]]:
    """The events that audit one form, each with the name of the law or definition that it proves, if any.

    Only a definition's calls of itself and of helpers go to our copies; the rest go to ACL2's own functions, which
    the audit shows to be the same. That is an induction, and `check_order` makes sure that it is well-founded.
    """
    forms = members(event)
    kind, name = forms[0][0], show(forms[0][1])
    if kind == "defthm":
        yield name, hints.theorem(name, forms[0][2], '(("Goal" :do-not-induct t))')
    elif kind == "defconst":
        yield None, show(["defconst", ours(name), forms[0][2]])
        yield name, hints.theorem(name, ["equal", ours(name), name], "nil")
    else:
        names = [show(form[1]) for form in forms]
        copies: list[Form] = [
            ["defun", ours(name), form[2], *hints.declaration(name), rename(form[-1], set(names), set())]
            for name, form in zip(names, forms, strict=True)
        ]
        yield from ((None, show(lemma)) for lemma in items(hints.options.get(name, {}).get(":before", [])))
        yield None, show(["mutual-recursion", *copies] if len(copies) > 1 else copies[0])
        for name, form in zip(names, forms, strict=True):
            if not name.startswith(HELPER):
                claim: Form = ["equal", [ours(name), *items(form[2])], [name, *items(form[2])]]
                yield name, hints.theorem(name, claim, f"(opening {name})")


def check_order() -> None:
    """Raises an error if a name is defined twice, or definitions call each other outside a mutual-recursion."""
    home: dict[str, str] = {}
    calls: dict[str, set[str]] = {}
    for forms in (members(event) for source in PRELUDE for event in read(source)):
        first = show(forms[0][1])
        for form in forms:
            if show(form[1]) in home:
                raise ValueError(f"{show(form[1])} is defined twice")
            home[show(form[1])] = first
            rename(form[-1], set(), calls.setdefault(first, set()))
    home["append"] = "binary-append"
    graph = {first: {home[name] for name in called if name in home} - {first} for first, called in calls.items()}
    graphlib.TopologicalSorter(graph).prepare()


def prove(source: Path, logs: Path) -> bool:
    """Has ACL2 prove the laws or the definitions of one file, and says whether it proved them all."""
    hints = Hints(SUPPORT / source.name)
    events = [claim for event in read(source) for claim in claims(event, hints)]
    names = [name for name, _ in events if name]
    reports = [f"(report-claim {name} {number})" for number, name in enumerate(names)]
    output = run_acl2(source.stem, [*books([source]), *hints.events, *(text for _, text in events), *reports], logs)
    return report_proofs(source.name, names, output)


def report_proofs(part: str, names: list[str], output: str) -> bool:
    proved = {int(number) for number in re.findall(r"^@proved (\d+)$", output, re.MULTILINE)}
    print(f"{part}: {len(proved)} of {len(names)} proved", flush=True)
    for name in (name for number, name in enumerate(names) if number not in proved):
        print(f"  not proved: {name}")
    return len(proved) == len(names)


@dataclass
class Samples:
    """Terms for the arguments of tests, from scripts/audit/samples.lisp."""

    values: dict[str, list[str]]
    counts: set[str]
    unevaluated: set[str]
    chance: random.Random

    @staticmethod
    def load(seed: int) -> "Samples":
        groups = {show(form[0]): list(map(show, form[1:])) for form in map(items, read(SUPPORT / "samples.lisp"))}
        return Samples(groups, set(groups.pop("counts")), set(groups.pop("unevaluated")), random.Random(seed))

    def arguments(self, formals: list[str]) -> list[str]:
        """Half of the arguments share one type, since a function does its real work only on the types it expects."""
        shared = self.chance.choice(list(self.values))
        kinds = [self.chance.choice([shared, shared, "small", self.chance.choice(list(self.values))]) for _ in formals]
        return [
            self.chance.choice(self.values["small" if kind == "large" and formal in self.counts else kind])
            for kind, formal in zip(kinds, formals, strict=True)
        ]


def calls_of_definitions(samples: Samples, count: int) -> Iterator[str]:
    for form in (form for source in PRELUDE for event in read(source) for form in members(event)):
        name = show(form[1])
        if form[0] == "defconst":
            yield name
        elif not name.startswith(HELPER) and name not in samples.unevaluated:
            formals = list(map(show, items(form[2])))
            yield from (show([name, *samples.arguments(formals)]) for _ in range(count))


def calls_of_primitives(samples: Samples) -> Iterator[str]:
    """Each primitive on every sample, or every pair of samples."""
    every = [term for terms in samples.values.values() for term in terms]
    modest = [term for term in every if term not in samples.values["large"]]
    # The host Lisp of Debian's ACL2 gives these a malformed ratio, 1/1. ACL2 proves the law that they are 1.
    misjudged = {f"(EXPT {x} 0)" for x in samples.values["fraction"]}
    listed = re.findall(r'\b[A-Z]\w+ "([^"]+)" ([12]),', (ROOT / "kernel/src/primitive.rs").read_text())
    for name, arity in listed:
        if arity == "1":
            yield from (f"({name} {x})" for x in every)
        elif name != "BAD-ATOM<=":  # ACL2 cannot evaluate it.
            firsts = modest if name == "LOGBITP" else every
            seconds = modest if name in ("ASH", "EXPT") else every
            yield from (call for x in firsts for y in seconds if (call := f"({name} {x} {y})") not in misjudged)


def printed_values(samples: Samples) -> Iterator[str]:
    """Every character, alone and in strings and names, and every short name that might be taken for a number."""
    yield from (term for terms in samples.values.values() for term in terms)
    names = [[code] for code in range(256)] + [[65, code, 66] for code in range(256)] + [[]]
    alphabet = list(b"01+-./^_AEa#")
    names += [[a, b] for a in alphabet for b in alphabet]
    names += [[a, b, c] for a in alphabet for b in alphabet for c in alphabet]
    names += [samples.chance.choices(alphabet, k=samples.chance.randint(4, 7)) for _ in range(2000)]
    yield from (f"(code-char {code})" for code in range(256))
    for number, codes in enumerate(names):
        text = f"(coerce (list {' '.join(f'(code-char {code})' for code in codes)}) 'string)"
        yield f"(intern-in-package-of-symbol {text} 'here)"
        if number <= 512:
            yield text
            yield f"(intern-in-package-of-symbol {text} :key)"
    lists = [(ROOT / "kernel/src" / file).read_text().split() for file in ("common_lisp.txt", "acl2_exports.txt")]
    for name in itertools.chain(*lists):
        for package in BUILT_IN_PACKAGES:
            yield f"(symbol-package-name (intern-in-package-of-symbol \"{name}\" '{package}::here))"


def macro_names() -> set[str]:
    """The macros and special forms that a book may use, whether they are written in Lisp or in Rust."""
    forms = (items(form) for source in MACROS for form in read(source))
    in_lisp = {show(form[1]) for form in forms if form[0] == "defmacro"}
    table = (ROOT / "frontend/src/macros/table.rs").read_text()
    in_rust = re.findall(r'^    \("([^"]+)", ', table, re.MULTILINE)
    names = (ROOT / "frontend/src/world/names.rs").read_text()
    special = re.findall(r'"([^"]+)"', names.split("fn is_special")[1].split("}")[0])
    every = {name.lower() for name in [*in_lisp, *in_rust, *special] if not name.startswith(HELPER)}
    return every - {"macrolet", "position-eq-ac"}  # ACL2 8.5 lacks the one, and cannot expand the other.


def uses_of_macros(samples: Samples, count: int) -> Iterator[str]:
    """Each use in macros.lisp, with random values for its variables."""
    uses = list(map(show, read(SUPPORT / "macros.lisp")))
    text = " ".join([*uses, *map(show, read(EVENTS))])
    heads = Counter(head.removeprefix("gl::") for head in re.findall(r"\(([^\s()]+)", text))
    rare = sorted(name for name in macro_names() if heads[name.removeprefix("gl::")] < LEAST_USES)
    if rare:
        sys.exit(f"audit: these macros have fewer than {LEAST_USES} uses in scripts/audit/: {' '.join(rare)}")
    variables = ["x", "y", "z", "i", "j"]
    for use in uses:
        own = [variable for variable in variables if re.search(rf"[\s(,@!]{variable}[\s)]", use)]
        for _ in range(count):
            bindings = " ".join(map("({} {})".format, own, samples.arguments(own)))
            yield f"(let ({bindings}) {use})"


def prove_guards(logs: Path) -> bool:
    """Has ACL2 prove that each condition under which a make-event runs a function implies that function's guard."""
    table = read(ROOT / "frontend/macros/acl2-guards.lisp")[0]
    quoted = items(table)[2]
    assert isinstance(quoted, tuple)
    entries = [(form[0], form[1], name) for form in map(items, items(quoted[1])) for name in form[2:]]
    events = [show(["prove-guard", str(number), *entry]) for number, entry in enumerate(entries)]
    output = run_acl2("guards", [*books(PRELUDE), *Hints(SUPPORT / "guards.lisp").events, *events], logs)
    return report_proofs("guards", [show(name) for _, _, name in entries], output)


def compare(name: str, terms: list[str], preamble: list[str], command: list[Path | str], logs: Path) -> bool:
    """Says whether ACL2 and glassbox both print a value for every term, and the same one."""
    terms = list(dict.fromkeys(terms))
    cases = [f"(list :case {number} {term} :end)" for number, term in enumerate(terms)]
    expected = numbered(run_acl2(name, ["(evaluating)", *preamble, *(f"(show-value {case})" for case in cases)], logs))
    done = subprocess.run(command, input="\n".join(cases).encode(), capture_output=True, check=False)
    found = numbered(done.stdout.decode("latin-1"))
    wrong = [number for number in range(len(terms)) if number not in found or found[number] != expected.get(number)]
    print(f"{name}: {len(terms) - len(wrong)} of {len(terms)} values agree", flush=True)
    for number in wrong[:: len(wrong) // 20 + 1]:
        print(f"  {terms[number]}: ACL2 {expected.get(number)!r}, glassbox {found.get(number)!r}")
    sys.stderr.write(done.stderr.decode(errors="replace")[:500])
    return not wrong


def test(part: str, options: argparse.Namespace, logs: Path) -> bool:
    samples = Samples.load(options.seed)
    command = [options.glassbox, "eval"]
    if part == "reader":
        return audit_syntax.compare(samples.chance, 30 * options.calls, options.glassbox, logs)
    if part == "macros":
        terms = uses_of_macros(samples, options.calls // 4)
        return compare(part, list(terms), [f'(ld "{EVENTS}")'], [*command, EVENTS], logs)
    if part == "definitions":
        return compare(part, list(calls_of_definitions(samples, options.calls)), books(PRELUDE), command, logs)
    terms = calls_of_primitives(samples) if part == "primitives" else printed_values(samples)
    return compare(part, list(terms), [], command, logs)


def main() -> int:
    sources = {source.stem: source for source in [LAWS, *PRELUDE]}
    tests = ["definitions", "primitives", "printer", "macros", "reader"]
    parts = [*sources, "guards", *tests]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", action="append", choices=parts, help="run this part alone; may be repeated")
    parser.add_argument("--glassbox", type=Path, default=ROOT / "target/release/glassbox", help="the command to test")
    parser.add_argument("--calls", type=int, default=100, help="random calls of each definition")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--logs", type=Path, help="keep ACL2's input and output in this folder")
    options = parser.parse_args()
    chosen = options.only or parts
    if not shutil.which("acl2"):
        parser.error("acl2 is not on the PATH; on Debian: apt-get install acl2 acl2-books acl2-books-certs")
    if set(chosen) & set(tests) and not os.access(options.glassbox, os.X_OK):
        parser.error(f"{options.glassbox} is missing; run cargo build --release")
    check_order()

    with tempfile.TemporaryDirectory() as scratch:
        logs = options.logs or Path(scratch)
        logs.mkdir(parents=True, exist_ok=True)
        passed = [prove(sources[part], logs) for part in chosen if part in sources]
        if "guards" in chosen:
            passed.append(prove_guards(logs))
        passed.extend(test(part, options, logs) for part in chosen if part in tests)
    print("audit passed" if all(passed) else "audit FAILED")
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
