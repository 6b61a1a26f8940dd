//! Checks the statements and the expressions of slang's tree, and lists what they read and write.

use super::super::place::Place;
use super::super::scheduling::{Access, Part, Step};
use super::load::Load;
use super::node::{Node, unsupported};
use super::site::is_probe;
use super::symbols::Symbols;
use crate::error::Result;

/// System tasks that change no value.
pub(super) const REPORTS: [&str; 15] = [
    "$display",
    "$write",
    "$strobe",
    "$monitor",
    "$info",
    "$warning",
    "$error",
    "$fatal",
    "$finish",
    "$stop",
    "$fflush",
    "$dumpfile",
    "$dumpvars",
    "$displayh",
    "$displayb",
];
/// The functions of sampled values that Yosys has cells for.
pub(in crate::verilog) const SAMPLERS: [&str; 5] =
    ["$past", "$rose", "$fell", "$stable", "$changed"];
/// System functions that look only at the type of their argument.
const QUERIES: [&str; 9] = [
    "$bits",
    "$size",
    "$left",
    "$right",
    "$low",
    "$high",
    "$increment",
    "$dimensions",
    "$unpacked_dimensions",
];
/// System functions and methods of the value of their arguments. Yosys has cells for a few; the rest need constants.
const FUNCTIONS: [&str; 20] = [
    "$signed",
    "$unsigned",
    "$clog2",
    "$countones",
    "$onehot",
    "$onehot0",
    "$rtoi",
    "$itor",
    "$ceil",
    "$floor",
    "$ln",
    "$log10",
    "$pow",
    "$sqrt",
    "$sin",
    "$cos",
    "$sformatf",
    "first",
    "last",
    "num",
];
/// Expressions that do nothing but compute a value from their operands.
const OPERATIONS: [&str; 20] = [
    "IntegerLiteral",
    "UnbasedUnsizedIntegerLiteral",
    "RealLiteral",
    "StringLiteral",
    "UnaryOp",
    "BinaryOp",
    "ConditionalOp",
    "Inside",
    "ValueRange",
    "Concatenation",
    "Replication",
    "Streaming",
    "Conversion",
    "DataType",
    "SimpleAssignmentPattern",
    "StructuredAssignmentPattern",
    "ReplicatedAssignmentPattern",
    "LValueReference",
    "EmptyArgument",
    "UnboundedLiteral",
];

/// The steps of one process, task or function.
pub(super) struct Steps<'a, 'b> {
    symbols: &'b Symbols<'a>,
    place: Place,
    pub steps: Vec<Step>,
    pub loads: Vec<Load>,
    /// Whether a `case` with no default may run no item. If not, its items are taken to cover all values, and where
    /// they do not, Yosys finds a latch.
    pub is_strict: bool,
    /// What `return` writes.
    pub result: Option<Access>,
    /// The keys of the counters of the loops around the statement in hand, which are constants once those are unrolled.
    counters: Vec<String>,
}

/// The key of the design's own task or function begins with a number.
pub(in crate::verilog) fn is_of_the_design(routine: &str) -> bool {
    routine.starts_with(|first: char| first.is_ascii_digit())
}

fn is_increment(node: Node) -> bool {
    node.kind() == "UnaryOp" && node.text("op").ends_with("crement")
}

/// Its value, if that is a known integer, and else its tree.
fn delay(timing: Node) -> String {
    match timing.child("expr").constant() {
        Some(value) => value.to_string(),
        None => timing.0.to_string(),
    }
}

/// Whether anything in the node assigns to the variable with this key.
fn assigns(node: Node, key: &str) -> bool {
    node.has(&|it| {
        let field = if is_increment(it) { "operand" } else { "left" };
        let is_write = is_increment(it) || it.kind() == "Assignment";
        is_write && it.child(field).has(&|part| part.text("symbol") == key)
    })
}

/// Whether anything in the node assigns, or calls a task that might.
fn may_write(node: Node) -> bool {
    may_write_beyond(node, &[])
}

/// The same, but for the variables with these keys.
pub(in crate::verilog) fn may_write_beyond(node: Node, own: &[&str]) -> bool {
    let is_foreign = |target: Node| !own.contains(&target.text("symbol"));
    let writes = match node.kind() {
        "Assignment" => is_foreign(node.child("left")),
        "Call" => node.text("type") == "void" && !node.text("subroutine").starts_with('$'),
        _ => is_increment(node) && is_foreign(node.child("operand")),
    };
    writes || node.children().any(|child| may_write_beyond(child, own))
}

impl<'a, 'b> Steps<'a, 'b> {
    pub fn new(symbols: &'b Symbols<'a>, place: Place) -> Steps<'a, 'b> {
        Steps {
            symbols,
            place,
            steps: Vec::new(),
            loads: Vec::new(),
            is_strict: false,
            result: None,
            counters: Vec::new(),
        }
    }

    pub fn statement(&mut self, node: Node) -> Result<()> {
        match node.kind() {
            "Empty" | "Break" | "Continue" => {}
            "List" => {
                for statement in node.list("list") {
                    self.statement(statement)?;
                }
            }
            "Block" if node.text("blockKind") == "Sequential" => {
                self.statement(node.child("body"))?
            }
            "ExpressionStatement" => self.effect(node.child("expr"))?,
            "VariableDeclaration" => {
                if let Some(initializer) = self.symbols.initializers.get(node.text("symbol")) {
                    self.read(*initializer)?;
                }
            }
            "Return" => {
                if let Some(value) = node.get("expr") {
                    self.read(value)?;
                    self.steps.extend(self.result.clone().map(Step::Write));
                }
                self.steps.push(Step::Leave);
            }
            "Conditional" => self.conditional(node)?,
            "Case" => self.case(node)?,
            "ForLoop" | "WhileLoop" | "ForeachLoop" => self.repetition(node)?,
            "ImmediateAssertion" if self.symbols.is_formal && !may_write(node) => {
                self.read(node.child("cond"))?;
                // A probe takes sampled values, which are in no race.
                if !is_probe(node) {
                    self.steps.push(Step::Assertion);
                }
            }
            // They are no part of the circuit, so they must not change it.
            "ImmediateAssertion" | "ConcurrentAssertion" if !may_write(node) => self.calls_in(node),
            "ImmediateAssertion" | "ConcurrentAssertion" => {
                return Err(unsupported(self.place, "an assertion that assigns"));
            }
            "Block" => return Err(unsupported(self.place, "fork")),
            "Timed" => {
                return Err(unsupported(
                    self.place,
                    "a delay or an event inside a process",
                ));
            }
            kind => {
                return Err(unsupported(
                    self.place,
                    format!("a statement of the kind {kind}"),
                ));
            }
        }
        Ok(())
    }

    /// Notes the calls in what is no part of the circuit, since a function might write.
    fn calls_in(&mut self, node: Node) {
        let routine = node.text("subroutine");
        if node.kind() == "Call" && is_of_the_design(routine) {
            self.steps.push(Step::Call {
                routine: routine.into(),
                in_expression: true,
            });
        }
        for child in node.children() {
            self.calls_in(child);
        }
    }

    fn branch(&mut self, statement: Option<Node>) -> Result<Vec<Step>> {
        let before = self.steps.len();
        if let Some(statement) = statement {
            self.statement(statement)?;
        }
        Ok(self.steps.split_off(before))
    }

    fn conditional(&mut self, node: Node) -> Result<()> {
        for condition in node.list("conditions") {
            self.read(condition)?;
        }
        let then = self.branch(node.get("ifTrue"))?;
        let other = self.branch(node.get("ifFalse"))?;
        self.steps.push(Step::Choice(vec![then, other]));
        Ok(())
    }

    fn case(&mut self, node: Node) -> Result<()> {
        self.read(node.child("expr"))?;
        let mut branches = Vec::new();
        for item in node.list("items") {
            for label in item.list("expressions") {
                self.read(label)?;
            }
            branches.push(self.branch(item.get("stmt"))?);
        }
        if self.is_strict || node.get("defaultCase").is_some() {
            branches.push(self.branch(node.get("defaultCase"))?);
            self.steps.push(Step::Choice(branches));
        } else {
            self.steps.push(Step::Likely(vec![Step::Choice(branches)]));
        }
        // There Yosys runs each item that matches, and the default too.
        let fault = unsupported(self.place, "a case that gives an initial value");
        self.steps
            .push(Step::NotInitial(fault.note("write it with if")));
        Ok(())
    }

    fn repetition(&mut self, node: Node) -> Result<()> {
        for initializer in node.list("initializers") {
            self.effect(initializer)?;
        }
        if let Some(condition) = node.get("stopExpr").or(node.get("cond")) {
            self.read(condition)?;
        }
        let outer = self.counters.len();
        self.counters.extend(self.counter(node));
        let body = self.branch(node.get("body"))?;
        self.counters.truncate(outer);
        self.steps.push(Step::Likely(body));
        for step in node.list("steps") {
            self.effect(step)?;
        }
        Ok(())
    }

    /// The one variable that a `for` steps, if it is declared with a value that unrolling makes a constant.
    fn counter(&self, repetition: Node) -> Option<String> {
        let [step] = repetition.list("steps").collect::<Vec<_>>()[..] else {
            return None;
        };
        let key = step.get("left").or(step.get("operand"))?.text("symbol");
        let start = self.symbols.initializers.get(key)?;
        let varies = |it: Node| {
            let other = it.text("symbol");
            other != key && (self.symbols.variables.contains_key(other) || self.is_local(it))
        };
        let is_fixed = !start.has(&varies) && !step.has(&varies);
        if !is_fixed || assigns(repetition.child("body"), key) {
            return None;
        }
        Some(key.into())
    }

    /// Whether the node names a variable of a block or a routine, other than a counter.
    fn is_local(&self, node: Node) -> bool {
        let key = node.text("symbol");
        self.symbols.locals.contains(key) && !self.counters.iter().any(|it| it == key)
    }

    /// An expression that stands as a statement. Only there may it assign: Yosys evaluates both sides of `&&` and `?:`.
    pub fn effect(&mut self, node: Node) -> Result<()> {
        match node.kind() {
            "Assignment" => self.assignment(node),
            "Call" => self.call(node, false),
            "Conversion" if node.text("type") == "void" => self.effect(node.child("operand")),
            _ if is_increment(node) => {
                self.read(node.child("operand"))?;
                self.write(node.child("operand"), &Step::Write)
            }
            _ => self.read(node),
        }
    }

    fn assignment(&mut self, node: Node) -> Result<()> {
        let is_nonblocking = node.flag("isNonBlocking");
        // In `q <= #1 d`, the value is taken at once and the process goes on.
        if let Some(timing) = node.get("timingControl")
            && !(is_nonblocking && timing.kind() == "Delay")
        {
            return Err(unsupported(
                self.place,
                "a delay or an event inside a process",
            ));
        }
        if node.get("op").is_some() {
            self.read(node.child("left"))?;
        }
        self.read(node.child("right"))?;
        if !is_nonblocking {
            return self.write(node.child("left"), &Step::Write);
        }
        let delay = node.get("timingControl").map(delay).unwrap_or_default();
        self.write(node.child("left"), &|access| {
            Step::WriteLater(access, delay.clone())
        })
    }

    fn write(&mut self, target: Node, step: &dyn Fn(Access) -> Step) -> Result<()> {
        match target.kind() {
            "Concatenation" => {
                for operand in target.list("operands") {
                    self.write(operand, step)?;
                }
            }
            "Conversion" => self.write(target.child("operand"), step)?,
            "NamedValue" | "HierarchicalValue" | "ElementSelect" | "RangeSelect"
            | "MemberAccess" => {
                let access = self.access(target)?;
                self.steps.extend(access.map(step));
            }
            kind => {
                return Err(unsupported(
                    self.place,
                    format!("a target of the kind {kind}"),
                ));
            }
        }
        Ok(())
    }

    pub fn read(&mut self, node: Node) -> Result<()> {
        if node.kind() == "Assignment" || is_increment(node) {
            return Err(unsupported(
                self.place,
                "an assignment inside an expression",
            ));
        }
        match node.kind() {
            "NamedValue" | "HierarchicalValue" | "ElementSelect" | "RangeSelect"
            | "MemberAccess" => {
                let access = self.access(node)?;
                self.steps.extend(access.map(Step::Read));
            }
            "Call" => self.call(node, true)?,
            // A node of no kind only groups others, as a condition does.
            kind if OPERATIONS.contains(&kind) || kind.is_empty() && node.0.is_object() => {
                for operand in node.children() {
                    self.read(operand)?;
                }
            }
            kind => {
                return Err(unsupported(
                    self.place,
                    format!("an expression of the kind {kind}"),
                ));
            }
        }
        Ok(())
    }

    /// The bits that a name with its selects stands for, if it is a variable's. Its indices are read.
    pub fn access(&mut self, node: Node) -> Result<Option<Access>> {
        let index = |field| i64::try_from(node.child(field).constant()?).ok();
        let part = match node.kind() {
            "NamedValue" | "HierarchicalValue" => {
                let variable = self.symbols.variables.get(node.text("symbol"));
                return Ok(variable.copied().map(Access::whole));
            }
            "MemberAccess" => Part::Named(node.text("member").into()),
            "ElementSelect" => {
                self.read(node.child("selector"))?;
                index("selector").map_or(Part::Computed, |at| Part::Range(at, at))
            }
            "RangeSelect" => {
                self.read(node.child("left"))?;
                match (node.text("selectionKind"), index("left"), index("right")) {
                    ("Simple", Some(left), Some(right)) => {
                        Part::Range(left.min(right), left.max(right))
                    }
                    ("IndexedUp", Some(low), Some(width)) => {
                        Part::Range(low, low.saturating_add(width - 1))
                    }
                    ("IndexedDown", Some(high), Some(width)) => {
                        Part::Range(high.saturating_sub(width - 1), high)
                    }
                    _ => Part::Computed,
                }
            }
            _ => {
                self.read(node)?;
                return Ok(None);
            }
        };
        let mut access = self.access(node.child("value"))?;
        if let Some(access) = &mut access {
            access.parts.push(part);
        }
        Ok(access)
    }

    fn call(&mut self, node: Node, in_expression: bool) -> Result<()> {
        let routine = node.text("subroutine");
        if !is_of_the_design(routine) {
            return self.system_call(routine, node);
        }
        // Yosys takes the value that slang has worked out.
        if in_expression && node.get("constant").is_some() {
            return Ok(());
        }
        let is_output = |argument: &Node| argument.kind() == "Assignment" && !in_expression;
        for argument in node.list("arguments").filter(|it| !is_output(it)) {
            self.read(argument)?;
        }
        let routine = routine.into();
        self.steps.push(Step::Call {
            routine,
            in_expression,
        });
        for argument in node.list("arguments").filter(is_output) {
            self.write(argument.child("left"), &Step::Write)?;
        }
        Ok(())
    }

    fn sample(&mut self, arguments: &[Node]) -> Result<()> {
        let before = self.steps.len();
        for argument in arguments {
            // The standard takes the present value of an automatic variable, and Yosys the past one.
            if argument.has(&|it| self.is_local(it)) {
                let what =
                    "an automatic variable, or one of a task or a function, in $past or its kin";
                return Err(unsupported(self.place, what));
            }
            self.read(*argument)?;
        }
        for step in &mut self.steps[before..] {
            if let Step::Read(access) = step {
                *step = Step::Sample(access.variable);
            }
        }
        Ok(())
    }

    fn system_call(&mut self, name: &str, node: Node) -> Result<()> {
        let arguments: Vec<Node> = node.list("arguments").collect();
        if (REPORTS.contains(&name) || QUERIES.contains(&name)) && !may_write(node) {
            self.calls_in(node);
            return Ok(());
        }
        if FUNCTIONS.contains(&name) {
            for argument in arguments {
                self.read(argument)?;
            }
            return Ok(());
        }
        if self.symbols.is_formal && SAMPLERS.contains(&name) {
            return self.sample(&arguments);
        }
        let ("$readmemh" | "$readmemb", [file, memory, range @ ..]) = (name, &arguments[..]) else {
            return Err(unsupported(self.place, name));
        };
        let load = Load::new(name, *file, *memory, range, self.place)?;
        if !load.name.is_empty() {
            self.loads.push(load);
        }
        self.write(memory.child("left"), &Step::Write)
    }
}
