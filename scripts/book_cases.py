"""Random books that ACL2 accepts, with ground terms over what they define."""

import random
from dataclasses import dataclass, field, replace

# Few names, so that one often returns with another meaning. Some are a library's, which a book may take.
FUNCTIONS = ["f", "g", "h", "k", "loghead", "logtail", "logcar", "logext", "rotate-left", "part-select", "aig-not"]
CONSTANTS = ["*a*", "*b*", "*c*", "*d*"]
VARIABLES = ["x", "y", "z"]
PREAMBLE = "(set-ignore-ok t) (set-irrelevant-formals-ok t) (set-verify-guards-eagerness 0)"


@dataclass(frozen=True)
class Callable:
    """A function or a macro on integers."""

    required: int
    optional: int = 0
    keywords: tuple[str, ...] = ()
    is_program: bool = False


@dataclass
class Scope:
    callables: dict[str, Callable] = field(default_factory=dict)
    constants: list[str] = field(default_factory=list)
    is_program: bool = False

    def copy(self) -> "Scope":
        return replace(self, callables=dict(self.callables), constants=list(self.constants))

    def has(self, name: str) -> bool:
        return name in self.callables or name in self.constants


@dataclass
class Case:
    files: dict[str, str]
    terms: list[str]


class Terms:
    """Terms whose value is an integer, and which meet every guard, so that macros and constants may run them."""

    def __init__(self, chance: random.Random, scope: Scope, may_call_programs: bool) -> None:
        self.chance = chance
        self.scope = scope
        self.names = [name for name, it in scope.callables.items() if may_call_programs or not it.is_program]

    def number(self) -> str:
        value = self.chance.randint(-9, 40)
        return self.chance.choice([f"{value}", f"{value}", f"#x{value:x}", f"#b{value:b}", f"'{value}", f"{value}."])

    def call(self, bound: list[str], depth: int) -> str:
        name = self.chance.choice(self.names)
        callee = self.scope.callables[name]
        count = callee.required + self.chance.randint(0, callee.optional)
        arguments = [self.integer(bound, depth) for _ in range(count)]
        if count == callee.required + callee.optional:
            given = self.chance.sample(callee.keywords, self.chance.randint(0, len(callee.keywords)))
            arguments += [f":{keyword} {self.integer(bound, depth)}" for keyword in given]
        return f"({' '.join([name, *arguments])})"

    def test(self, bound: list[str], depth: int) -> str:
        a, b = self.integer(bound, depth), self.integer(bound, depth)
        forms = [f"(< {a} {b})", f"(>= {a} {b})", f"(evenp {a})", f"(member {a} (list 1 {b} 3))", f"(int= {a} {b})"]
        return self.chance.choice([*forms, f"(and (< 0 {a}) (oddp {b}))", f"(or (minusp {a}) (zerop {b}))"])

    def integer(self, bound: list[str], depth: int) -> str:
        choice = self.chance.random()
        if depth == 0 or choice < 0.15:
            return self.chance.choice([self.number(), *bound, *bound, *self.scope.constants])
        if self.names and choice < 0.55:
            return self.call(bound, depth - 1)
        return self.compound(bound, depth - 1)

    def compound(self, bound: list[str], depth: int) -> str:
        v, w = self.chance.sample(VARIABLES, 2)
        template = self.chance.choice(TEMPLATES)
        holes = {
            "a": self.integer(bound, depth),
            "b": self.integer(bound, depth),
            "c": self.integer(bound, 0),
            "test": self.test(bound, depth) if "{test}" in template else "",
            "with_v": self.integer([*bound, v], depth) if "{with_v}" in template else "",
            "with_both": self.integer([*bound, v, w], depth) if "{with_both}" in template else "",
            "closed": self.integer([v], depth) if "{closed}" in template else "",
        }
        return template.format(v=v, w=w, **holes)


TEMPLATES = [
    "(+ {a} {b} {c})",
    "(- {a} {b})",
    "(- {a})",
    "(mod (* {a} {b}) 1021)",
    "(logxor {a} {b} {c})",
    "(logand {a} (lognot {b}))",
    "(ash {a} (- (mod {b} 5) 2))",
    "(1+ {a})",
    "(max {a} {b})",
    "(if {test} {a} {b})",
    "(cond ({test} {a}) ((< 5 {c}) {b}) (t 0))",
    "(case (mod {a} 4) (0 {b}) ((1 2) {c}) (otherwise 7))",
    "(or (and {test} {a}) {b})",
    "(let (({v} {a}) ({w} {b})) {with_both})",
    "(let* (({v} {a}) ({w} {with_v})) {with_both})",
    "((lambda ({v}) {closed}) {a})",
    "(flet ((inner ({v}) (* 2 {v}))) (inner {a}))",
    "(mv-let ({v} {w}) (mv {a} {b}) {with_both})",
    "(b* (({v} {a}) ((when (evenp {v})) {c}) ({w} {with_v})) {with_both})",
    "(b* (((list {v} {w}) (list {a} {b}))) {with_both})",
    "(b* (((mv {v} (cons {w} &)) (mv {a} (list {b})))) {with_both})",
    "(let ((pair (list 'op {a}))) (case-match pair (('op 0) {b}) (('op part) part) (& 1)))",
    "(cadr `(a ,{a} ,@(list {b}) . end))",
    "(len (append (make-list (mod {a} 4)) '(1 #-acl2 2 #+acl2 3)))",
    "(the integer {a})",
    "(prog2$ {a} {b})",
    "(let (({v} {a})) (mbe :logic (ifix {v}) :exec {v}))",
    "(cdr (assoc 'b (list (cons 'a {a}) (cons 'b {b}) (cons 'b {c}))))",
]


class Writer:
    """Writes the events of one case."""

    def __init__(self, chance: random.Random) -> None:
        self.chance = chance
        self.files: dict[str, str] = {}

    def term(self, scope: Scope, bound: list[str], may_call_programs: bool = False) -> str:
        return Terms(self.chance, scope, may_call_programs or scope.is_program).integer(bound, 2)

    def free(self, names: list[str], scope: Scope) -> str | None:
        left = [name for name in names if not scope.has(name)]
        return self.chance.choice(left) if left else None

    def function(self, name: str, scope: Scope) -> str:
        formals = self.chance.sample(VARIABLES, self.chance.randint(0, 3))
        signature = f"{name} ({' '.join(formals)})"
        body = self.term(scope, formals)
        kind = self.chance.choice(["plain", "plain", "inline", "program", "recursive", "define", "computed"])
        callee = Callable(len(formals), is_program=scope.is_program or kind == "program")
        if kind == "recursive":
            step = self.term(scope, ["x"])
            body = f"(if (and (natp x) (< 0 x) (< x 4)) (+ {step} ({name} (- x 1))) x)"
            event = f"(defun {name} (x) (declare (xargs :measure (nfix x))) {body})"
            callee = replace(callee, required=1)
        elif kind == "define":
            body = self.term(scope, VARIABLES)
            event = f"(define {name} (x &optional (y '2) &key (z '3)) :verify-guards nil {body})"
            callee = replace(callee, required=1, optional=1, keywords=("z",))
        elif kind == "computed":
            event = f"(make-event `(defun {signature} (+ ,{self.term(scope, [], True)} ,'{body})))"
        elif kind == "program":
            event = f"(defun {signature} (declare (xargs :mode :program)) {body})"
        else:
            head = self.chance.choice(["defun", "defund"]) + ("-inline" if kind == "inline" else "")
            event = f"({head} {signature} {body})"
        scope.callables[name] = callee
        return event

    def macro(self, name: str, scope: Scope) -> str:
        constant = self.term(scope, [], True)
        logical = replace(scope, is_program=False)
        event, callee = self.chance.choice(
            [
                (f"(defmacro {name} (x) `(- ,x ,{constant}))", Callable(1)),
                (f"(defmacro {name} (x &optional (y '5 given)) (list (if given '+ '-) x y))", Callable(1, 1)),
                (f"(defmacro {name} (&key (y '1) (z '2)) `(- ,y (* 2 ,z)))", Callable(0, 0, ("y", "z"))),
                (f"(defmacro {name} (&rest terms) `(logxor {self.chance.randint(0, 9)} ,@terms))", Callable(0, 3)),
                (f"(defmacro {name} (&whole form x) `(let ((y ,(len form))) (+ y ,x)))", Callable(1)),
                (f"(defabbrev {name} (x y) {self.term(logical, ['x', 'y'])})", Callable(2)),
            ]
        )
        scope.callables[name] = callee
        return event

    def constant(self, name: str, scope: Scope) -> str:
        term = self.term(scope, [], True)
        scope.constants.append(name)
        forms = [f"(defconst {name} {term})", f"(make-event (list 'defconst '{name} {term}))"]
        return self.chance.choice([*forms, f"(defconsts ({name} &) (mv {term} 0))"])

    def encapsulate(self, scope: Scope, depth: int) -> str:
        """A local event is seen by later local ones and by make-event, and its name is free again afterwards."""
        inner = scope.copy()
        events = []
        for _ in range(self.chance.randint(1, 3)):
            # In :program mode ACL2 skips a local event.
            events.append(f"(local {self.definition(inner.copy() if scope.is_program else inner)})")
        name = self.free(CONSTANTS, inner)
        if name:
            events.append(f"(make-event (list 'defconst '{name} {self.term(inner, [], True)}))")
            scope.constants.append(name)
            inner.constants.append(name)
        name = self.free(FUNCTIONS, inner)
        if name:
            events.append(self.function(name, scope))
        if self.chance.random() < 0.3:
            events.append("(program)")
        wrapper = self.chance.choice(["encapsulate ()", f"defsection section-{depth}"])
        return f"({wrapper} {' '.join(events)} (value-triple 1))"

    def definition(self, scope: Scope) -> str:
        kind = self.chance.choice(["function", "function", "macro", "constant"])
        name = self.free(CONSTANTS if kind == "constant" else FUNCTIONS, scope)
        if name is None:
            return "(value-triple nil)"
        return {"function": self.function, "macro": self.macro, "constant": self.constant}[kind](name, scope)

    def include(self, scope: Scope, depth: int) -> str:
        """Including a book skips its local events, and leaves the mode as it was."""
        name = f"lib{len(self.files)}"
        self.files[f"{name}.lisp"] = ""
        inner = replace(scope, is_program=False)
        events = [self.events(inner, depth + 1, 3)]
        events.append(f"(local {self.definition(inner.copy())})")
        if self.chance.random() < 0.2:
            events.reverse()
        self.files[f"{name}.lisp"] = "\n".join(['(in-package "ACL2")', PREAMBLE, *events])
        return f'(include-book "{name}")'

    def event(self, scope: Scope, depth: int) -> str:
        choice = self.chance.random()
        if choice < 0.15:
            return self.encapsulate(scope, depth) if depth == 0 else self.definition(scope)
        if choice < 0.25 and depth == 0:
            return self.include(scope, depth)
        if choice < 0.32 and depth < 2:
            wrapper = self.chance.choice(["progn", "with-output :off :all (progn", "make-event '(progn"])
            return f"({wrapper} {self.events(scope, depth + 1, 2)}{')' * wrapper.count('(')})"
        if choice < 0.38 and depth == 0:
            scope.is_program = not scope.is_program
            mode = "program" if scope.is_program else "logic"
            return self.chance.choice([f"({mode})", f"(table acl2-defaults-table :defun-mode :{mode})"])
        name = self.free(FUNCTIONS, scope)
        if choice < 0.43 and depth == 0 and name:
            return f"(defun {name} (x) {self.term(scope, ['x'])})\n:u"
        return self.definition(scope)

    def events(self, scope: Scope, depth: int, most: int) -> str:
        return "\n".join(self.event(scope, depth) for _ in range(self.chance.randint(1, most)))


def generate(chance: random.Random, terms: int) -> Case:
    writer = Writer(chance)
    scope = Scope()
    events = writer.events(scope, 0, 12)
    ground = [Terms(chance, scope, may_call_programs=False).integer([], 3) for _ in range(terms)]
    return Case({**writer.files, "book.lisp": f"{PREAMBLE}\n{events}\n"}, ground)
