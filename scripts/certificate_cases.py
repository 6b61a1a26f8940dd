"""Random theorems, and random changes to certificates. A changed object is hashed again, with each that names it."""

import copy
import random
from collections import defaultdict

from stored_objects import (
    BYTES,
    CHOICES,
    NUMBERS,
    RECORDS,
    STUB,
    Tree,
    address_of,
    decode,
    encode,
    item_kind,
    kind_of,
)

TEXTS = [
    *["", "ACL2", "ACL2-USER", "COMMON-LISP", "KEYWORD", "CL", "SI", "P", "Q"],
    *["T", "NIL", "X", "Y", "NOT", "CAR", "LEN", "IMPLIES", "QUOTE", "MBT", "*", "*X*", "&X", "1+", "a|\\\n\xe9"],
]
COMMUTATIVE = ["+", "*", "logand", "logior", "logxor", "min", "max"]
ORDERED = ["-", "floor", "mod", "truncate", "logandc1"]
UNARY = ["-", "lognot", "abs", "logcount", "integer-length", "nfix"]
BOUNDS = "(and (signed-byte-p 3 x) (unsigned-byte-p 3 y) (member z '(0 1 -2 nil a)))"


def twins(rng: random.Random, depth: int) -> tuple[str, str]:
    """Two spellings of one function of x, y and z."""
    if depth == 0:
        atom = rng.choice(["x", "y", "z", "x", "y", str(rng.randint(-4, 9))])
        return atom, atom
    (a, a2), (b, b2), (c, c2) = (twins(rng, rng.randrange(depth)) for _ in range(3))
    commutative, ordered, unary = rng.choice(COMMUTATIVE), rng.choice(ORDERED), rng.choice(UNARY)
    return rng.choice(
        [
            (f"({commutative} (ifix {a}) (ifix {b}))", f"({commutative} (ifix {b2}) (ifix {a2}))"),
            (f"(+ {a} (+ {b} {c}))", f"(+ (+ {c2} {a2}) {b2})"),
            (f"(* {a} (+ {b} {c}))", f"(+ (* {a2} {b2}) (* {a2} {c2}))"),
            (f"({ordered} {a} {b})", f"({ordered} {a2} {b2})"),
            (f"({unary} {a})", f"({unary} {a2})"),
            (f"(ash {a} (logand {b} 3))", f"(* (ifix {a2}) (expt 2 (logand {b2} 3)))"),
            (f"(if (< {a} {b}) {c} {a})", f"(if (<= {b2} {a2}) {a2} {c2})"),
            (f"(if (logbitp 1 {a}) {b} {c})", f"(cdr (if (logbitp 1 {a2}) (cons x {b2}) (cons nil {c2})))"),
        ]
    )


def random_book(rng: random.Random, theorems: int) -> str:
    lines = []
    for number in range(theorems):
        left, right = twins(rng, 3)
        lines.append(f"(defun f{number} (x y z) (declare (ignorable x y z)) {left})")
        lines.append(f"(defthm t{number} (implies {BOUNDS} (equal (f{number} x y z) {right})))")
    return "\n".join(lines)


class Forge:
    """Makes changed copies of good certificates."""

    def __init__(self, objects: list[bytes], rng: random.Random) -> None:
        self.rng = rng
        self.objects = {address_of(data): data for data in objects if kind_of(data) in "DSEC"}
        self.trees = {address: decode(data) for address, data in self.objects.items()}
        self.certificates = sorted(address for address, tree in self.trees.items() if tree.kind == "C")
        self.named: dict[bytes, list[bytes]] = {}
        self.samples: dict[str, list[Tree]] = defaultdict(list)
        for address, tree in sorted(self.trees.items()):
            self.named[address] = sorted({part.data for part in tree.walk() if part.kind == "address"})
            for part in tree.walk():
                self.samples[part.kind].append(part)

    def reached(self, root: bytes) -> list[bytes]:
        """The objects that one reaches, each after those that it names."""
        order: dict[bytes, None] = {}

        def visit(address: bytes) -> None:
            if address not in order:
                for other in self.named[address]:
                    visit(other)
                order[address] = None

        visit(root)
        return list(order)

    def random_tree(self, kind: str) -> Tree:
        rng = self.rng
        if self.samples[kind] and (kind in ("address", "proof", "value") or rng.random() < 0.4):
            return copy.deepcopy(rng.choice(self.samples[kind]))
        if kind in BYTES or kind in NUMBERS:
            return Tree(kind, number=rng.randrange({"bool": 2, "primitive": STUB + 1, "law": 120, "byte": 256}.get(kind, 12)))
        if kind == "text":
            return Tree(kind, data=rng.choice(TEXTS).encode("latin-1"))
        if kind == "integer":
            return Tree(kind, data=rng.randint(-3, 8).to_bytes(1, signed=True))
        if kind in RECORDS:
            return Tree(kind, parts=[self.random_tree(part) for part in RECORDS[kind].split()])
        if kind in CHOICES:
            tag = rng.randrange(len(CHOICES[kind]))
            return Tree(kind, number=tag, parts=[self.random_tree(part) for part in CHOICES[kind][tag].split()])
        count = rng.randrange(2 if kind.endswith("?") else 3)
        return Tree(kind, parts=[self.random_tree(item_kind(kind)) for _ in range(count)])

    def changed_bytes(self, data: bytes) -> bytes:
        rng = self.rng
        start = rng.randrange(len(data) + 1)
        old = data[start : start + rng.choice([0, 1, 1, 1, 3])]
        flipped = bytes(byte ^ 1 << rng.randrange(8) for byte in old)
        padded = bytes(byte | 128 for byte in old) + b"\0"
        new = rng.choice([b"", old + old, flipped, flipped, padded, bytes([rng.randrange(12)]), b"\xff" * 9])
        return data[:start] + new + data[start + len(old) :]

    def change_items(self, tree: Tree) -> None:
        rng, items = self.rng, tree.parts
        place, other = rng.randrange(len(items) + 1), rng.randrange(len(items) + 1)
        match rng.randrange(4):
            case 0:
                del items[place : place + 1]
            case 1:
                items[other:other] = copy.deepcopy(items[place : place + 1])
            case 2:
                items[place : place + 2] = reversed(items[place : place + 2])
            case _:
                items.insert(place, self.random_tree(item_kind(tree.kind)))

    def change_part(self, whole: Tree) -> None:
        """Each type of part is as likely as any other, however few there are of it."""
        rng = self.rng
        parts = list(whole.walk())
        kind = rng.choice(sorted({part.kind for part in parts}))
        tree = rng.choice([part for part in parts if part.kind == kind])
        if kind.startswith("[") or (kind == "value" and rng.random() < 0.5):
            self.change_items(tree)
        elif kind in NUMBERS and rng.random() < 0.7:
            tree.number = max(0, tree.number + rng.choice([-2, -1, -1, 1, 1, 2, 2**32 - 1 - tree.number, 2**32]))
        elif kind == "proof" or (kind == "integer" and rng.random() < 0.3):
            tree.data = self.changed_bytes(tree.data)
        else:
            new = self.random_tree(kind)
            tree.number, tree.data, tree.parts = new.number, new.data, new.parts

    def changed_object(self, address: bytes) -> bytes:
        if self.rng.random() < 0.15:
            return self.changed_bytes(self.objects[address])
        tree = copy.deepcopy(self.trees[address])
        for _ in range(self.rng.choice([1, 1, 1, 2, 4])):
            self.change_part(tree)
        return encode(tree)

    def mutant(self) -> list[bytes]:
        """The new objects of a certificate that has one object changed. The certificate is the last."""
        order = self.reached(self.rng.choice(self.certificates))
        kind = self.rng.choice("CCCCSSDEE")
        victim = self.rng.choice([address for address in order if self.trees[address].kind == kind] or order)
        new = {victim: self.changed_object(victim)}
        for address in order:
            for other in self.named[address]:
                if other in new:
                    new[address] = new.get(address, self.objects[address]).replace(other, address_of(new[other]))
        return list(new.values())
