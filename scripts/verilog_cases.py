"""Random Verilog for verilog_difference.py: expressions, selects, memories and structs of mixed width and sign.

A case is a few lines of a module, whose names all end in the case's number, and which drive its output.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from random import Random


@dataclass(frozen=True)
class Signal:
    name: str
    left: int
    right: int
    signed: bool = False

    @property
    def width(self) -> int:
        return abs(self.left - self.right) + 1

    @property
    def low(self) -> int:
        return min(self.left, self.right)

    @property
    def type(self) -> str:
        return f"{'signed ' if self.signed else ''}[{self.left}:{self.right}]"


# The index of a word has its own width, but Icarus Verilog 11 keeps its carry. So there these comments become braces.
OPEN, CLOSE = "/*{*/", "/*}*/"

INPUTS = [
    Signal("a", 3, 0),
    Signal("b", 5, 0, signed=True),
    Signal("c", 1, 0),
    Signal("d", 2, 0, signed=True),
    Signal("e", 9, 3),
    Signal("f", 0, 4),
    Signal("g", 0, 0),
    Signal("h", 2, 0),
]


@dataclass
class Case:
    kind: str
    output: Signal
    lines: str
    # Modules of its own.
    modules: str = ""
    # Whether each x of the simulator is one that the standard requires. Arithmetic spreads an x further than gates do.
    has_exact_x: bool = False


class Generator:
    """With `plain`, it keeps to the constructs that are allowed where Yosys has only read_verilog."""

    def __init__(self, random: Random, number: int, plain: bool) -> None:
        self.random = random
        self.n = number
        self.plain = plain
        self.y = Signal(f"y{number}", random.choice([0, 2, 3, 5, 7, 7, 11, 35]), 0, self.chance(0.3))

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def signal(self, letter: str, from_zero: bool = False) -> Signal:
        width = self.random.randint(1, 8)
        low = 0 if from_zero or self.chance(0.5) else self.random.randint(0, 4)
        bounds = [low + width - 1, low]
        if not from_zero and self.chance(0.25):
            bounds.reverse()
        return Signal(f"{letter}{self.n}", bounds[0], bounds[1], self.chance(0.4))

    def number(self, unsigned: bool = False) -> str:
        width = self.random.randint(1, 7)
        value = self.random.randrange(1 << width)
        sign = "" if unsigned or self.chance(0.6) else "s"
        return self.random.choice([f"{width}'{sign}d{value}", f"{width}'{sign}h{value:x}", f"{width}'{sign}b{value:b}"])

    def fixed_select(self, signal: Signal, stray: int = 0) -> str:
        low = self.random.randint(max(0, signal.low - stray), signal.low + signal.width - 1 + stray)
        high = self.random.randint(low, signal.low + signal.width - 1 + stray)
        span = f"{high}:{low}" if signal.left >= signal.right else f"{low}:{high}"
        width = high - low + 1
        if signal.signed and width == signal.width:
            # Icarus Verilog 11 lets a select of a whole vector keep its sign.
            return ""
        return f"[{self.random.choice([str(low), span, f'{low} +: {width}', f'{high} -: {width}'])}]"

    def expression(self, signals: list[Signal], depth: int = 2, sized: bool = False) -> str:
        """With `sized`, it holds no number that lacks a size, so that it may stand in a concatenation."""

        def inner(sized: bool = sized) -> str:
            return self.expression(signals, depth - self.random.randint(1, 2), sized)

        choice = self.random.random()
        if depth <= 0:
            if not signals or choice < 0.2:
                return self.number() if sized or self.chance(0.7) else str(self.random.randint(0, 20))
            signal = self.random.choice(signals)
            return signal.name + (self.fixed_select(signal) if choice < 0.4 else "")
        if choice < 0.12:
            return f"{self.random.choice(['-', '~', '+', '!', '&', '|', '^', '~&', '~|', '~^'])}({inner()})"
        if choice < 0.22:
            return f"{self.random.choice(['$signed', '$unsigned'])}({inner(True)})"
        if choice < 0.30:
            return f"({inner()} ? {inner()} : {inner()})"
        if choice < 0.38:
            return f"{{{inner(True)}, {inner(True)}}}"
        if choice < 0.41:
            return f"{{{self.random.randint(1, 3)}{{{inner(True)}}}}}"
        if choice < 0.45 and self.y.width < 13:
            divisor = self.expression(signals, 0, True)
            return f"({self.expression(signals, 0, True)} {self.random.choice('/%*')} ({divisor} | 2'sd1))"
        if choice < 0.57:
            return f"({inner()} {self.random.choice(['<<', '>>', '>>>', '<<<'])} {self.expression(signals, 0, True)})"
        operators = ["+", "-", "+", "-", "&", "|", "^", "~^", "<", "<=", ">", ">=", "==", "!=", "===", "!==", "&&", "||"]
        operation = f"{inner()} {self.random.choice(operators)} {inner()}"
        # Some go without parentheses, which tests the precedence.
        return operation if self.chance(0.3) else f"({operation})"

    def value(self, signals: list[Signal], depth: int = 2) -> str:
        """The right side of an assignment."""
        if self.chance(0.05):
            return self.random.choice(["'0", "'1"])
        if self.chance(0.04):
            return f"({self.expression(signals, depth - 1)}) {self.random.choice(['&', '==', '+'])} '1"
        return self.expression(signals, depth)

    def index(self, natural: bool = False) -> str:
        """It is often out of range. With `natural`, it is never negative."""
        choices = ["a", "c", "h", "g", "a[1:0]", "c + h", "c + c", "c * 2", "h + 1", "{g, c}", "c << 1", "e[5:3]"]
        if not natural:
            choices += ["h - 2", "c - h", "~c", "d + 0", "b + 1"]
        if not natural and not self.plain:
            choices += ["d", "b", "$signed(c)", "-d"]
        return self.random.choice(choices)

    def case(self, kind: str, lines: str, modules: str = "", exact: bool = False) -> Case:
        return Case(kind, self.y, lines, modules, exact)

    def assignment(self) -> Case:
        return self.case("assignment", f"assign {self.y.name} = {self.value(INPUTS, 3)};")

    def wires(self) -> Case:
        first = self.signal("p")
        second = self.signal("q")
        return self.case(
            "wires",
            f"wire {first.type} {first.name} = {self.value(INPUTS)};\n"
            f"wire {second.type} {second.name}; wire [1:0] r{self.n};\n"
            f"assign {{r{self.n}, {second.name}}} = {self.value([*INPUTS, first])};\n"
            f"assign {self.y.name} = {self.expression([first, second, Signal(f'r{self.n}', 1, 0)])};",
        )

    def select_read(self) -> Case:
        vector = self.signal("v")
        width = self.random.randint(1, 4)
        index = self.index()
        select = self.random.choice([f"[{index}]", f"[{index} +: {width}]", f"[{index} -: {width}]"])
        # Icarus Verilog 11 misplaces such a select in an ascending range.
        if self.chance(0.15) and vector.left > vector.right:
            select = self.fixed_select(vector, stray=2)
        declaration = f"wire {vector.type} {vector.name} = {{e, a}};"
        if self.chance(0.25):
            vector = self.signal("v", from_zero=self.plain)
            declaration = f"localparam {vector.type} {vector.name} = {self.random.randrange(256)};"
            select = self.random.choice([f"[{index}]", f"[{index} +: {width}]", self.fixed_select(vector)])
        return self.case("select read", f"{declaration}\nassign {self.y.name} = {vector.name}{select};", exact=True)

    def select_write(self) -> Case:
        vector = self.signal("v", from_zero=self.plain and self.chance(0.7))
        width = self.random.randint(1, 4)
        selects = [self.fixed_select(vector)]
        if not self.plain or vector.right == 0 <= vector.left:
            selects += [f"[{self.index()}]", f"[{self.index(natural=True)} +: {width}]"]
        if not self.plain:
            # Icarus Verilog 11 takes an unsigned index that has wrapped around for a negative one.
            base = self.index().replace("h - 2", "d - 2")
            selects += [f"[{base} -: {width}]", f"[{base} +: {width}]"]
        write = f"{vector.name}{self.random.choice(selects)}"
        process = f"always @* begin {vector.name} = {{e, a}}; {write} = {self.value(INPUTS, 1)}; end"
        if self.chance(0.4):
            process = f"initial {vector.name} = 0; always @(posedge clk) {write} <= {self.value(INPUTS, 1)};"
        lines = f"reg {vector.type} {vector.name};\n{process}\nassign {self.y.name} = {vector.name};"
        return self.case("select write", lines)

    def addresses(self) -> tuple[str, list[int]]:
        low = self.random.choice([0, 0, 1, 2] if self.plain else [0, 0, 1, 2, -2])
        high = low + self.random.randint(0, 4)
        text = f"[{low}:{high}]" if self.chance(0.7) else f"[{high}:{low}]"
        return text, list(range(low, high + 1))

    def memory(self) -> Case:
        has_slices = self.chance(0.4)
        word = self.signal("m", from_zero=self.plain and has_slices)
        name = word.name
        declared, addresses = self.addresses()

        def address() -> str:
            if self.chance(0.15) and addresses[0] >= 0:
                # Icarus Verilog 11 overlooks a select from a word that a constant puts out of range.
                return str(self.random.choice(addresses) if has_slices else self.random.randint(0, addresses[-1] + 3))
            if addresses[0] < 0:
                # It also takes a large unsigned address for a negative one.
                return self.random.choice(["d", "b", "$signed(c)", "d + 0", "b + 1"])
            index = self.index().replace("-d", "d")
            return OPEN + index + CLOSE if index in ("c + h", "c + c", "c << 1", "c - h", "~c") else index

        def write(operator: str) -> str:
            if has_slices and self.chance(0.6):
                value = self.random.choice(["a", "e[7:4]", "{c, h}", "3"]) if self.plain else self.value(INPUTS, 1)
                return f"{name}[{address()}]{self.fixed_select(word)} {operator} {value};"
            return f"{name}[{address()}] {operator} {self.value(INPUTS, 1)};"

        fill = " ".join(f"{name}[{at}] = {self.number()};" for at in addresses)
        style = self.random.choice(["clocked", "clocked", "table", "combinational", "wires"])
        lines = f"{'wire' if style == 'wires' else 'reg'} {word.type} {name} {declared};\n"
        if style == "wires":
            lines += " ".join(f"assign {name}[{at}] = {self.value(INPUTS, 1)};" for at in addresses)
        elif style == "combinational":
            lines += f"always @* begin {fill} {name}[{addresses[0]}] = a; {write('=')} end"
        else:
            lines += f"initial begin {fill} end"
        if style == "clocked":
            lines += f"\nalways @(posedge clk) begin {write('<=')} if (g) {write('<=')} end"
        read = f"{name}[{address()}]"
        if has_slices and self.chance(0.6):
            read += self.fixed_select(word) if self.chance(0.6) else f"[{self.index()}]"
        return self.case(f"memory, {style}", f"{lines}\nassign {self.y.name} = {read};", exact=True)

    def statement(self, targets: list[Signal], signals: list[Signal], operator: str, depth: int = 2) -> str:
        def inner() -> str:
            return self.statement(targets, signals, operator, depth - 1)

        choice = self.random.random()
        if depth == 0 or choice < 0.25:
            target = self.random.choice(targets)
            select = self.fixed_select(target) if self.chance(0.3) else ""
            if operator == "=" and not select and self.chance(0.15):
                return f"{target.name} {self.random.choice(['+=', '-=', '^='])} {self.expression(signals, 1)};"
            return f"{target.name}{select} {operator} {self.value(signals, 1)};"
        if choice < 0.45:
            return f"begin {inner()} {inner()} end"
        if choice < 0.7:
            other = f" else {inner()}" if self.chance(0.5) else ""
            return f"if ({self.expression(signals, 1)}) {inner()}{other}"
        keyword = self.random.choice(["case", "case", "casez", "casex"])
        items = []
        for _ in range(self.random.randint(1, 3)):
            if keyword == "case":
                labels = [self.expression(signals if self.chance(0.3) else [], 0) for _ in range(self.random.randint(1, 2))]
            else:
                digits = "01?z" if keyword == "casez" else "01?x"
                width = self.random.randint(1, 4)
                labels = [f"{width}'b{''.join(self.random.choices(digits, k=width))}"]
            items.append(f"{', '.join(labels)}: {inner()}")
        if self.chance(0.6):
            items.insert(self.random.randint(0, len(items)), f"default: {inner()}")
        # Icarus Verilog 11 does not always extend a signed subject as the items ask.
        subject = self.expression([] if self.chance(0.15) else signals, self.random.randint(0, 1), sized=True)
        return f"{keyword} (1'b0 | ({subject})) {' '.join(items)} endcase"

    def combinational(self) -> Case:
        targets = [self.signal("s"), self.signal("t")]
        lines = "".join(f"reg {it.type} {it.name}; " for it in targets)
        first = f"{targets[0].name} = {self.random.choice('abe')}; {targets[1].name} = {self.value(INPUTS, 1)};"
        body = self.statement(targets, INPUTS + targets, "=")
        lines += f"\nalways @* begin {first} {body} end"
        return self.case("combinational", f"{lines}\nassign {self.y.name} = {{{targets[0].name}, {targets[1].name}}};")

    def clocked(self) -> Case:
        targets = [self.signal("s"), self.signal("t")]
        lines = "".join(f"reg {it.type} {it.name} = {self.value([], 1)}; " for it in targets)
        lines += f"\nalways @(posedge clk) {self.statement(targets, INPUTS + targets, self.random.choice(['<=', '<=', '=']))}"
        return self.case("clocked", f"{lines}\nassign {self.y.name} = {self.expression(targets, 1)};")

    def loop_head(self, counter: str, declaration: str) -> str:
        step = self.random.choice(["1", "1'b1", "2", "2'd1", "2'sd1"])
        return self.random.choice(
            [
                f"for ({declaration}{counter} = 0; {counter} < 4; {counter} = {counter} + {step})",
                f"for ({declaration}{counter} = 2'd3; {counter} >= 0; {counter} = {counter} - {step})",
                f"for ({declaration}{counter} = 1'b0; {counter} < 3; {counter}++)",
            ]
        )

    def loop(self) -> Case:
        total = Signal(f"s{self.n}", 7, 0, self.chance(0.5))
        counter = Signal(f"k{self.n}", 3, 0)
        declares = self.chance(0.3)
        signals = [*INPUTS, total, counter, counter, counter]
        select = self.random.choice(["", f"[{counter.name}]", f"[2 * {counter.name} +: 2]", f"[{counter.name} + 3 -: 3]"])
        body = f"{total.name}{select} = ({self.expression(signals, 1)}) ^ a[{counter.name}];"
        if self.chance(0.3):
            body = f"{total.name}[{counter.name}] = d {self.random.choice(['<', '>='])} {counter.name};"
        if not self.plain and self.chance(0.3):
            body = f"begin {body} if (e[{counter.name} + 3] && {counter.name} == 2) {counter.name} = 2; end"
        head = self.loop_head(counter.name, "int " if declares else "")
        lines = f"reg {total.type} {total.name}; {'' if declares else f'integer {counter.name};'}\n"
        lines += f"always @* begin {total.name} = b; {head} {body} end"
        return self.case("loop", f"{lines}\nassign {self.y.name} = {total.name};")

    def generate(self) -> Case:
        counter = Signal(f"k{self.n}", 3, 0)
        bits = f"w{self.n}"
        signals = [*INPUTS, counter, counter]
        branches = [f"assign {bits}[2 * {counter.name} +: 2] = {self.expression(signals, 1)};" for _ in range(2)]
        step = self.random.choice(["1", "1'b1"])
        return self.case(
            "generate",
            f"wire [7:0] {bits}; genvar {counter.name};\n"
            f"for ({counter.name} = 0; {counter.name} < 4; {counter.name} = {counter.name} + {step}) begin : g{self.n}\n"
            f"if ({self.expression([counter], 1)}) {branches[0]} else {branches[1]} end\n"
            f"assign {self.y.name} = {bits};",
        )

    def parameters(self) -> Case:
        typed = self.signal("P", from_zero=True)
        integer = Signal(f"Q{self.n}", 31, 0)
        return self.case(
            "parameters",
            f"localparam {typed.type} {typed.name} = {self.value([], 2)};\n"
            f"localparam integer {integer.name} = {self.expression([typed], 1)};\n"
            f"localparam R{self.n} = {self.random.choice(['$unsigned', '1 + '])}({self.expression([typed], 1, True)});\n"
            f"localparam S{self.n} = 2 ** {self.random.randint(0, 5)} + $clog2({self.random.randint(0, 70)});\n"
            f"assign {self.y.name} = {self.expression([typed, integer, *INPUTS[:2]])} "
            f"{self.random.choice(['+', '<', '^'])} {self.random.choice('RS')}{self.n};",
        )

    def function(self) -> Case:
        result = self.signal("u", from_zero=True)
        formals = [self.signal("i", from_zero=True), self.signal("j", from_zero=True)]
        local = self.signal("l", from_zero=True)
        declared = ", ".join(f"input {it.type} {it.name}" for it in formals)
        body = self.statement([result, local], [*formals, local], "=", 1)
        # With constants alone, a tool may evaluate the call by other code.
        source = self.random.choice([INPUTS, INPUTS, []])
        call = f"{result.name}({self.value(source, 1)}, {self.value(self.random.choice([source, []]), 1)})"
        return self.case(
            "function",
            f"function {self.random.choice(['', 'automatic'])} {result.type} {result.name}({declared});\n"
            f"reg {local.type} {local.name}; begin {local.name} = {self.value(formals, 1)};\n"
            f"{result.name} = {self.value([*formals, local], 2)}; {body} end endfunction\n"
            f"assign {self.y.name} = {call}{self.random.choice(['', ' + d', ' >>> 1'])};",
        )

    def task(self) -> Case:
        target = self.signal("s")
        formal = self.signal("i", from_zero=True)
        # Yosys fails aloud on an output whose argument has another width.
        other = Signal(f"o{self.n}", target.width - 1, 0, self.chance(0.4))
        declared = f"input {formal.type} {formal.name}"
        arguments = self.value(INPUTS, 1)
        body = f"{target.name} = {self.expression([formal], 1)};"
        if not self.plain and self.chance(0.7):
            direction = self.random.choice(["output", "inout"])
            declared += f", {direction} {other.type} {other.name}"
            arguments += f", {target.name}"
            body = f"{other.name} = {self.expression([formal] + [other] * (direction == 'inout'), 1)};"
        return self.case(
            "task",
            f"reg {target.type} {target.name}; task t{self.n}({declared}); {body} endtask\n"
            f"always @* begin {target.name} = b; t{self.n}({arguments}); end\n"
            f"assign {self.y.name} = {target.name};",
        )

    def instance(self) -> Case:
        port = self.signal("i")
        result = self.signal("o")
        typed = self.signal("P", from_zero=True)
        connected = self.random.choice(["a", "b", "d", "5", "3'd6", f"{{e, a}} + {self.expression(INPUTS, 0)}"])
        setting = self.number()
        if not self.plain:
            connected = self.random.choice([connected, self.expression(INPUTS, 0)])
        module = (
            f"module n{self.n} #(parameter {typed.type} {typed.name} = 1, parameter W = 1, parameter integer N = 1)\n"
            f"(input {port.type} {port.name}, output {result.type} {result.name});\n"
            f"assign {result.name} = {self.expression([port, port, typed], 2)} + {self.random.choice('WN')}; endmodule"
        )
        settings = [setting, self.random.choice(["-3", "2", self.number(unsigned=True)]), self.number()]
        ports = [connected, self.y.name]
        if self.chance(0.5):
            settings = [f".{name}({it})" for name, it in zip([typed.name, "W", "N"], settings)]
            ports = [f".{port.name}({connected})", f".{result.name}({self.y.name})"]
        return self.case("instance", f"n{self.n} #({', '.join(settings)}) x{self.n}({', '.join(ports)});", module)

    def gates(self) -> Case:
        kind = self.random.choice(["and", "nand", "or", "nor", "xor", "xnor", "not", "buf"])
        count = 1 if kind in ("not", "buf") else self.random.randint(2, 3)
        inputs = ", ".join(self.random.choices(["g", "a[1]", "b[5]", "e[4]", "1'b1"], k=count))
        return self.case("gates", f"wire w{self.n}; {kind} (w{self.n}, {inputs}); assign {self.y.name} = w{self.n};")

    def struct(self) -> Case:
        # Icarus Verilog 11 loses the sign of a member, and misplaces a select in one whose range does not end at 0.
        members = [Signal(name, self.random.randint(0, 4), 0) for name in ("p", "q", "r")]
        name = f"s{self.n}"
        fields = [Signal(f"{name}.{it.name}", it.left, it.right) for it in members]
        declared = " ".join(f"logic {it.type} {it.name};" for it in members)
        return self.case(
            "struct",
            f"struct packed {{ {declared} }} {name};\n"
            f"always @* begin {name} = {{e, b, a}}; {self.random.choice(fields).name} = {self.value(INPUTS, 1)}; end\n"
            f"assign {self.y.name} = {self.random.choice(fields).name} + {self.random.choice(fields).name}[0];",
        )

    def packed_array(self) -> Case:
        name = f"v{self.n}"
        width = self.random.randint(1, 3)
        index = self.random.choice(["c", "g", "a[1:0]", "1"])
        return self.case(
            "packed array",
            f"logic [3:0][{width}:0] {name};\n"
            f"always @* begin {name} = {{e, b, a}}; {name}[{index}] = {self.value(INPUTS, 1)}; end\n"
            f"assign {self.y.name} = {name}[{self.random.choice(['c', 'h[2:1]', '2'])}];",
        )

    def any_case(self) -> Case:
        kinds: list[Callable[[], Case]] = [self.assignment, self.memory, self.select_read] * 3
        kinds += [self.select_write, self.combinational, self.function] * 2
        kinds += [self.wires, self.clocked, self.loop, self.generate, self.parameters, self.task, self.instance]
        if self.chance(0.2):
            kinds += [self.gates]
        if not self.plain:
            kinds += [self.struct, self.packed_array]
        return self.random.choice(kinds)()
