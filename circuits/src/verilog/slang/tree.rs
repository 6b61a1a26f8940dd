//! Checks the members of slang's tree against a list of allowed kinds, and describes its processes.

use super::super::design::Design;
use super::super::place::Place;
use super::super::pragmas::{FOREIGN_ATTRIBUTES, FREE_ATTRIBUTES, KEPT_ATTRIBUTES};
use super::super::scheduling::Doubts;
use super::super::scheduling::{Access, Process, Schedule, Step, Trigger};
use super::load::Load;
use super::node::{self, Node, unsupported};
use super::routines;
use super::site::SITE;
use super::steps::Steps;
use super::symbols::Symbols;
use super::types::{Types, WIDENED_LATE};
use crate::error::{Result, fail};
use glassbox_kernel::Map;

/// Members that only hold others.
const SCOPES: [&str; 9] = [
    "Root",
    "CompilationUnit",
    "Package",
    "InstanceBody",
    "InstanceArray",
    "GenerateBlock",
    "GenerateBlockArray",
    "StatementBlock",
    "Modport",
];
/// Members that drive nothing, or whose work slang has done.
const INERT: [&str; 23] = [
    "Parameter",
    "TypeParameter",
    "TypeAlias",
    "ForwardingTypedef",
    "TransparentMember",
    "EnumType",
    "EnumValue",
    "defaultDisable",
    "Genvar",
    "Iterator",
    "WildcardImport",
    "ExplicitImport",
    "InterfacePort",
    "EmptyMember",
    "DefParam",
    "ElabSystemTask",
    "SpecifyBlock",
    "Specparam",
    "Property",
    "Sequence",
    "LetDecl",
    "ClockingBlock",
    "FormalArgument",
];
const GATES: [&str; 8] = ["and", "nand", "or", "nor", "xor", "xnor", "buf", "not"];

struct Walk<'a> {
    symbols: Symbols<'a>,
    modules: &'a Map<String, Place>,
    schedule: Schedule,
    loads: Vec<Load>,
    /// That of the module in hand, for a member that has none of its own.
    place: Place,
}

/// Returns the files that the design loads into memories, and the doubts about its timing.
pub(super) fn check(
    root: Node<'_>,
    design: &Design,
    modules: &Map<String, Place>,
    is_formal: bool,
) -> Result<(Vec<Load>, Doubts)> {
    let is_top = |member: &Node| member.kind() == "Instance" && member.name() == design.top;
    let Some(top) = root.list("members").find(is_top) else {
        fail!("slang did not elaborate the module {}", design.top);
    };
    let members = || top.child("body").list("members");
    let settable = members().filter(|it| it.kind() == "Parameter" && !it.flag("isLocal"));
    design.check_parameters(&settable.map(Node::name).collect::<Vec<_>>())?;

    let mut schedule = Schedule::default();
    let mut walk = Walk {
        symbols: Symbols::collect(root, &mut schedule),
        modules,
        schedule,
        loads: Vec::new(),
        place: Place::default(),
    };
    walk.symbols.is_formal = is_formal;
    walk.member(root)?;
    routines::check_folded_calls(root)?;
    check_attributes(root, modules, Place::default())?;
    if root.has(&|it| it.kind() == "LetDecl") {
        check_widths(root, &Types::of(root), modules, Place::default())?;
    }

    // The world outside reads the ports.
    let ports = members().filter_map(|it| walk.whole(it.text("internalSymbol")));
    let steps = ports.map(Step::Read).collect();
    walk.add(Trigger::Continuous, steps, Place::default());
    let doubts = walk.schedule.check()?;
    Ok((walk.loads, doubts))
}

fn place_of(node: Node, modules: &Map<String, Place>, around: Place) -> Place {
    let module = modules
        .get(node.name())
        .filter(|_| node.kind() == "InstanceBody");
    node.place().or(module.copied()).unwrap_or(around)
}

/// The tree does not show where a `let` was used, so this looks everywhere.
fn check_widths(
    node: Node,
    types: &Types,
    modules: &Map<String, Place>,
    around: Place,
) -> Result<()> {
    let place = place_of(node, modules, around);
    if types.is_widened_late(node) {
        return Err(unsupported(place, WIDENED_LATE).note("cast it, as in 8'(a + b)"));
    }
    for child in node.children() {
        check_widths(child, types, modules, place)?;
    }
    Ok(())
}

/// `pragmas` took out all others that it could see, but a macro can build one.
fn check_attributes(node: Node, modules: &Map<String, Place>, around: Place) -> Result<()> {
    let name = node.name();
    let place = place_of(node, modules, around);
    if node.kind() == "Attribute" && FOREIGN_ATTRIBUTES.contains(&name) {
        return Err(unsupported(place, format!("the attribute {name}")));
    }
    if node.kind() == "Attribute"
        && !KEPT_ATTRIBUTES.contains(&name)
        && !FREE_ATTRIBUTES.contains(&name)
        && name != SITE
        && name != node::FILE
        && name != node::LINE
    {
        return Err(unsupported(
            place,
            format!("the attribute {name}, which a macro makes,"),
        ));
    }
    for child in node.children() {
        check_attributes(child, modules, place)?;
    }
    Ok(())
}

impl<'a> Walk<'a> {
    fn whole(&self, key: &str) -> Option<Access> {
        self.symbols.variables.get(key).copied().map(Access::whole)
    }

    fn add(&mut self, trigger: Trigger, steps: Vec<Step>, place: Place) {
        self.schedule.processes.push(Process {
            trigger,
            steps,
            place,
            conditions: Vec::new(),
        });
    }

    fn member(&mut self, node: Node<'a>) -> Result<()> {
        let outer = self.place;
        self.place = match node.kind() {
            "InstanceBody" => self.modules.get(node.name()).copied().unwrap_or(outer),
            _ => node.place().unwrap_or(outer),
        };
        if node.get("driveStrength0").is_some() || node.get("driveStrength1").is_some() {
            return Err(unsupported(self.place, "a drive strength"));
        }
        if node.get("delay").is_some() {
            self.note_delay(node)?;
        }
        match node.kind() {
            _ if node.flag("isUninstantiated") => {}
            kind if SCOPES.contains(&kind) => {
                for member in node.list("members") {
                    self.member(member)?;
                }
            }
            kind if INERT.contains(&kind) => {}
            "ModportPort" if node.get("internalSymbol").is_some() => {}
            "Port" => self.port(node)?,
            "Net" => self.net(node)?,
            "Variable" => self.initialized(node, &node.key(), Trigger::Initial)?,
            "ContinuousAssign" => self.continuous(&[node.child("assignment")])?,
            "PrimitiveInstance" => self.gate(node)?,
            "Instance" => self.instance(node)?,
            "ProceduralBlock" => self.process(node)?,
            "Subroutine" => self.routine(node)?,
            kind => {
                return Err(unsupported(
                    self.place,
                    format!("{}, of the kind {kind},", node.name()),
                ));
            }
        }
        self.place = outer;
        Ok(())
    }

    /// Notes what a net, an assignment or a gate with a delay drives.
    fn note_delay(&mut self, node: Node) -> Result<()> {
        let mut steps = Steps::new(&self.symbols, self.place);
        for terminal in node.get("assignment").into_iter().chain(node.list("ports")) {
            steps.effect(terminal)?;
        }
        let mut driven = Vec::from_iter(self.whole(&node.key()));
        for step in steps.steps {
            if let Step::Write(access) = step {
                driven.push(access);
            }
        }
        self.schedule
            .delayed
            .extend(driven.iter().map(|it| it.variable));
        Ok(())
    }

    fn port(&mut self, node: Node) -> Result<()> {
        let name = node.name();
        match node.text("direction") {
            // The initializer of an input is only a default for its connection.
            "In" => Ok(()),
            "Out" => self.initialized(node, node.text("internalSymbol"), Trigger::Initial),
            _ => fail!(
                "{}: the port {name} is an inout; a circuit has only inputs and outputs",
                self.place
            ),
        }
    }

    fn net(&mut self, node: Node) -> Result<()> {
        let name = node.name();
        let kind = node.child("netType").name();
        if !["wire", "tri", "uwire"].contains(&kind) {
            return Err(unsupported(self.place, format!("{name}, a {kind} net,")));
        }
        self.initialized(node, &node.key(), Trigger::Continuous)
    }

    /// A declaration that gives a value to the variable with this key.
    fn initialized(&mut self, node: Node, key: &str, trigger: Trigger) -> Result<()> {
        if let Some(value) = node.get("initializer")
            && let Some(target) = self.whole(key)
        {
            self.drive(target, value, trigger)?;
        }
        Ok(())
    }

    fn drive(&mut self, target: Access, value: Node, trigger: Trigger) -> Result<()> {
        let mut steps = Steps::new(&self.symbols, self.place);
        steps.read(value)?;
        let mut steps = steps.steps;
        steps.push(Step::Write(target));
        self.add(trigger, steps, self.place);
        Ok(())
    }

    /// One process that reads these expressions, or does them if they are assignments.
    fn continuous(&mut self, expressions: &[Node]) -> Result<()> {
        let mut steps = Steps::new(&self.symbols, self.place);
        for expression in expressions {
            match expression.kind() {
                "Assignment" => steps.effect(*expression)?,
                _ => steps.read(*expression)?,
            }
        }
        self.add(Trigger::Continuous, steps.steps, self.place);
        Ok(())
    }

    fn gate(&mut self, node: Node) -> Result<()> {
        let (_, kind) = node
            .text("primitiveType")
            .split_once(' ')
            .unwrap_or_default();
        if !GATES.contains(&kind) {
            return Err(unsupported(self.place, format!("the primitive {kind}")));
        }
        self.continuous(&node.list("ports").collect::<Vec<_>>())
    }

    fn instance(&mut self, node: Node<'a>) -> Result<()> {
        self.member(node.child("body"))?;
        for connection in node.list("connections") {
            let port = connection.child("port");
            let Some(outer) = connection.get("expr") else {
                continue;
            };
            let Some(inner) = self.whole(port.text("internalSymbol")) else {
                return Err(unsupported(
                    self.place,
                    format!("the port {}, which is an expression,", port.name()),
                ));
            };
            if port.text("direction") == "In" {
                self.drive(inner, outer, Trigger::Continuous)?;
            } else {
                let mut steps = Steps::new(&self.symbols, self.place);
                steps.steps.push(Step::Read(inner));
                steps.effect(outer)?;
                self.add(Trigger::Continuous, steps.steps, self.place);
            }
        }
        Ok(())
    }

    fn process(&mut self, node: Node) -> Result<()> {
        let mut steps = Steps::new(&self.symbols, self.place);
        let mut body = node.child("body");
        let trigger = match node.text("procedureKind") {
            "Final" => return Ok(()),
            "Initial" => Trigger::Initial,
            "AlwaysComb" | "AlwaysLatch" => Trigger::Comb,
            _ if body.kind() == "Timed" => {
                let timing = body.child("timing");
                body = body.child("stmt");
                if timing.has_several_edges() {
                    self.check_reset_test(body)?;
                }
                self.trigger(timing)?
            }
            // slang wraps an assertion of the module in a process.
            _ if is_assertion(body) => Trigger::Comb,
            _ => {
                return Err(unsupported(
                    self.place,
                    "an always block that does not begin with @",
                ));
            }
        };
        steps.statement(body)?;
        if !steps.loads.is_empty() && !matches!(trigger, Trigger::Initial) {
            return Err(unsupported(self.place, "$readmem outside an initial block"));
        }
        self.loads.extend(steps.loads);
        self.add(trigger, steps.steps, self.place);
        Ok(())
    }

    /// Yosys takes any `~` in the test of an asynchronous reset for `!`, though of a wider value it is never 0.
    fn check_reset_test(&self, body: Node) -> Result<()> {
        match body.kind() {
            "Block" => self.check_reset_test(body.child("body")),
            "List" => body
                .list("list")
                .last()
                .map_or(Ok(()), |last| self.check_reset_test(last)),
            _ if body.list("conditions").any(has_wide_inversion) => Err(unsupported(
                self.place,
                "a test of a reset that widens it and then applies ~",
            )),
            _ => Ok(()),
        }
    }

    fn trigger(&self, timing: Node) -> Result<Trigger> {
        let events: Vec<Node> = match timing.kind() {
            "ImplicitEvent" => return Ok(Trigger::Star),
            "SignalEvent" => vec![timing],
            "EventList" => timing.list("events").collect(),
            _ => {
                return Err(unsupported(
                    self.place,
                    "an always block that does not begin with @",
                ));
            }
        };
        if events.iter().any(|event| event.get("iff").is_some()) {
            return Err(unsupported(self.place, "iff in a list of events"));
        }
        if events
            .iter()
            .all(|event| matches!(event.text("edge"), "PosEdge" | "NegEdge"))
        {
            let mut clocks = Vec::new();
            for event in events {
                let clock = Steps::new(&self.symbols, self.place).access(event.child("expr"))?;
                clocks.extend(clock.map(|clock| clock.variable));
            }
            return Ok(Trigger::Edge(clocks));
        }
        let mut list = Vec::new();
        for event in events {
            if event.text("edge") != "None" {
                return Err(unsupported(
                    self.place,
                    "a list with both edges, or with edges and levels,",
                ));
            }
            list.extend(Steps::new(&self.symbols, self.place).access(event.child("expr"))?);
        }
        Ok(Trigger::List(list))
    }

    fn routine(&mut self, node: Node) -> Result<()> {
        let mut steps = Steps::new(&self.symbols, self.place);
        // One that nothing calls, or only a constant does, may hold anything.
        let checked = steps.statement(node.child("body"));
        let mut listed = steps.steps;
        self.loads.extend(steps.loads);
        if let Err(fault) = checked.and_then(|()| routines::check_no_memory(node, self.place)) {
            listed = vec![Step::Refusal(fault)];
        }
        self.schedule.routines.insert(node.key(), listed);
        Ok(())
    }
}

fn has_wide_inversion(node: Node) -> bool {
    let is_widened = node.child("operand").kind() == "Conversion";
    node.text("op") == "BitwiseNot" && is_widened || node.children().any(has_wide_inversion)
}

fn is_assertion(statement: Node) -> bool {
    match statement.kind() {
        "Block" => is_assertion(statement.child("body")),
        kind => kind.ends_with("Assertion"),
    }
}
