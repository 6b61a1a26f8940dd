"""Stored objects as trees that can be changed and written again. See docs/format.md."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from blake3 import blake3

MAGIC = b"glassbox"
STUB = 41
LAWS_OF_FORMAT_1 = 70

# A type is a name from these tables, `[type]`, `type?`, a value, or one of the leaves.
RECORDS = {
    "D": "[definition]",
    "S": "[symbol] [node] [node] [package]",
    "E": "evidence",
    "C": "text address [lemma] [narrowing] number [entry] address [text]",
    "P": "[text]",
    "definition": "symbol [symbol] [node] bool",
    "symbol": "text text",
    "package": "text [symbol]",
    "narrowing": "number shape",
    "entry": "number advice",
    "premise": "operand relation operand integer",
    "circuit": "[gate] [number]",
    "case": "number evidence",
    "pair": "number number",
    "drawn": "gate number?",
}
CHOICES = {
    "step": ["", "", "", "integer", "integer integer", "integer integer integer integer", "byte", "text", "symbol", "", "number"],
    "node": ["value", "number", "", "symbol", "primitive", "number number", "address number number"],
    "lemma": ["address", "text address"],
    "shape": ["value", "", "integer? integer?", "shape shape", "shape shape", ""],
    "advice": [
        *["", "", "bool", "", "number", "", "rule [operand]", "number circuit", "circuit"],
        *["number?", "rule [operand]", "number operand", "fact"],
    ],
    "fact": ["rule [operand]", "number", "[premise]"],
    "relation": ["", "", ""],
    "rule": ["law", "number", ""],
    "operand": ["integer", "number"],
    "gate": ["", "number", "number number", "number number number", "number number number", "number number number"],
    "evidence": [
        *["proof", "[number] [number]", "[number]", "[gate] [case] evidence", "[pair] evidence evidence"],
        *["[number] evidence", "[pair] evidence", "[drawn] [number] evidence evidence"],
    ],
}
BYTES = {"byte", "bool", "primitive"}
NUMBERS = {"number", "law"}
COUNTED = {"text", "integer", "proof"}


@dataclass
class Tree:
    kind: str
    # A number, or the tag of a choice.
    number: int = 0
    data: bytes = b""
    parts: list["Tree"] = field(default_factory=list)

    def walk(self) -> Iterator["Tree"]:
        yield self
        for part in self.parts:
            yield from part.walk()


class Reader:
    """Reads objects that are known to be good."""

    def __init__(self, data: bytes) -> None:
        self.data = data
        self.position = 0

    def take(self, count: int) -> bytes:
        self.position += count
        return self.data[self.position - count : self.position]

    def number(self) -> int:
        byte = self.take(1)[0]
        return byte if byte < 128 else byte - 128 + 128 * self.number()

    def parts(self, kinds: str) -> list[Tree]:
        return [self.tree(kind) for kind in kinds.split()]

    def tree(self, kind: str) -> Tree:
        if kind in BYTES:
            return Tree(kind, number=self.take(1)[0])
        if kind in NUMBERS:
            return Tree(kind, number=self.number())
        if kind in COUNTED:
            return Tree(kind, data=self.take(self.number()))
        if kind == "address":
            return Tree(kind, data=self.take(32))
        if kind in RECORDS:
            return Tree(kind, parts=self.parts(RECORDS[kind]))
        if kind in CHOICES:
            tag = self.take(1)[0]
            return Tree(kind, number=tag, parts=self.parts(CHOICES[kind][tag]))
        if kind == "value":
            steps = [self.tree("step")]
            while steps[-1].number != 0:
                steps.append(self.tree("step"))
            return Tree(kind, parts=steps[:-1])
        return Tree(kind, parts=[self.tree(item_kind(kind)) for _ in range(self.number())])


def item_kind(kind: str) -> str:
    """The type of the items of a list, an option or a value."""
    return "step" if kind == "value" else kind.strip("[]?")


def leb128(number: int) -> bytes:
    return bytes([number]) if number < 128 else bytes([number % 128 + 128]) + leb128(number // 128)


def content(tree: Tree) -> bytes:
    parts = b"".join(map(content, tree.parts))
    if tree.kind in BYTES or tree.kind in CHOICES:
        return bytes([tree.number % 256]) + parts
    if tree.kind in NUMBERS:
        return leb128(tree.number)
    if tree.kind in COUNTED:
        return leb128(len(tree.data)) + tree.data
    if tree.kind == "address" or tree.kind in RECORDS:
        return tree.data + parts
    if tree.kind == "value":
        return parts + b"\0"
    return leb128(len(tree.parts)) + parts


def is_of_format_2(tree: Tree) -> bool:
    if tree.kind == "advice" and tree.number == 6:
        rule = tree.parts[0]
        return rule.number == 2 or (rule.number == 0 and rule.parts[0].number >= LAWS_OF_FORMAT_1)
    first_tags = {"advice": 9, "evidence": 7, "primitive": STUB}
    return tree.kind in first_tags and tree.number >= first_tags[tree.kind]


def encode(tree: Tree) -> bytes:
    version = 2 if any(map(is_of_format_2, tree.walk())) else 1
    return MAGIC + bytes([version]) + tree.kind.encode() + content(tree)


def kind_of(data: bytes) -> str:
    return chr(data[len(MAGIC) + 1])


def decode(data: bytes) -> Tree:
    return Reader(data[len(MAGIC) + 2 :]).tree(kind_of(data))


def address_of(data: bytes) -> bytes:
    return blake3(data).digest()


def pack(objects: list[bytes]) -> bytes:
    return encode(Tree("P", parts=[Tree("[text]", parts=[Tree("text", data=data) for data in objects])]))


def unpack(data: bytes) -> list[bytes]:
    return [item.data for item in decode(data).parts[0].parts]
