//! Turns a concurrent assertion of slang's tree into an obligation over Booleans, or says what in it cannot be read.

use super::super::slang::node::Node;
use super::super::slang::steps::SAMPLERS;
use super::expression::{Writer, Written};
use crate::monitor::{Automaton, Count, MAX_STATES, Obligation, Sequence};
use glassbox_kernel::{Budget, Map};
use std::collections::BTreeSet;
use std::rc::Rc;

/// No delay or repetition is longer.
const MAX_COUNT: u64 = 10_000;
const LIVENESS: &str = "liveness, which no finite run refutes,";
/// The number of the Boolean that disables an assertion.
pub(super) const DISABLE: usize = 0;

type Read<T> = Result<T, String>;

/// What the place of an assertion gives it.
#[derive(Clone, Default)]
pub(super) struct Defaults<'a> {
    pub clock: Option<Node<'a>>,
    pub disable: Option<Node<'a>>,
}

pub(super) struct Concurrent {
    /// As in `posedge clk`. With none, the property is one Boolean.
    pub clock: Option<String>,
    /// As Verilog.
    pub booleans: Vec<String>,
    /// It fails where the assertion does, or where the cover is reached.
    pub automaton: Automaton,
    /// It fails where the left side of an implication holds.
    pub trigger: Option<Automaton>,
}

pub(super) struct Translator<'a> {
    writer: &'a Writer<'a>,
    /// By key, the event of each clocking block.
    clockings: &'a Map<String, Node<'a>>,
    booleans: Vec<String>,
    /// The clock in force, and each that something has been under.
    clock: Option<String>,
    clocks: BTreeSet<String>,
}

pub(super) fn unsupported(what: impl std::fmt::Display) -> String {
    format!("{what} is not supported")
}

fn count(node: Node) -> Read<Count> {
    let number = |field| match node.child(field).0.as_u64() {
        Some(number) if number <= MAX_COUNT => Ok(number as u32),
        _ => Err(format!("a delay or a repetition of more than {MAX_COUNT}")),
    };
    match node.text("max") {
        "$" => Ok((number("min")?, None)),
        _ => Ok((number("min")?, Some(number("max")?))),
    }
}

/// What a node stands for, without parentheses and the names of sequences and properties.
fn unwrapped(node: Node<'_>) -> Read<Node<'_>> {
    let is_plain = node.get("repetition").is_none();
    let inner = node.child("expr");
    match node.kind() {
        "SequenceWithMatch" | "FirstMatch" if node.list("matchItems").next().is_some() => {
            Err("a sequence that assigns or calls".into())
        }
        "SequenceWithMatch" if is_plain => unwrapped(inner),
        "Simple" if is_plain && inner.kind() == "AssertionInstance" => unwrapped(inner),
        "AssertionInstance" if node.flag("isRecursiveProperty") => {
            Err("a recursive property".into())
        }
        "AssertionInstance" if node.list("localVars").next().is_some() => {
            Err("a local variable".into())
        }
        "AssertionInstance" => unwrapped(node.child("body")),
        _ => Ok(node),
    }
}

/// Whether the node is a sequence, and not only a property.
fn is_sequence(node: Node) -> bool {
    let Ok(node) = unwrapped(node) else {
        return false;
    };
    match (node.kind(), node.text("op")) {
        ("Binary", "And" | "Or") => {
            is_sequence(node.child("left")) && is_sequence(node.child("right"))
        }
        ("Binary", operator) => matches!(operator, "Intersect" | "Throughout" | "Within"),
        ("Clocking", _) => is_sequence(node.child("expr")),
        (kind, _) => matches!(
            kind,
            "Simple" | "SequenceWithMatch" | "SequenceConcat" | "FirstMatch"
        ),
    }
}

fn samples(node: Node) -> bool {
    node.has(&|it| SAMPLERS.contains(&it.text("subroutine")))
}

impl<'a> Translator<'a> {
    pub fn new(writer: &'a Writer<'a>, clockings: &'a Map<String, Node<'a>>) -> Translator<'a> {
        Translator {
            writer,
            clockings,
            booleans: vec!["1'b0".into()],
            clock: None,
            clocks: BTreeSet::new(),
        }
    }

    /// `keyword` is that of the statement. An error is a whole sentence.
    pub fn translate(
        mut self,
        spec: Node,
        keyword: &str,
        defaults: &Defaults,
        budget: &Budget,
    ) -> Read<Concurrent> {
        let body = self.head(spec, defaults).map_err(unsupported)?;
        let obligation = match keyword {
            "cover" => self.covered(body).map(Obligation::never),
            _ => self.property(body),
        };
        let obligation = obligation.map_err(unsupported)?;
        let antecedent = self.antecedent(body).map_err(unsupported)?;
        let clock = self.clocks.pop_first();
        if !self.clocks.is_empty() {
            return Err(unsupported("a property with several clocks"));
        }
        let is_boolean = body.kind() == "Simple" && body.get("repetition").is_none();
        if clock.is_none() && (!is_boolean || samples(body)) {
            return Err("it has no clock, and its module has no `default clocking`".into());
        }

        let automaton = Automaton::of(&obligation, budget)?;
        if keyword == "assert" && automaton.waits_for_ever() {
            let cause = "it may wait for ever, which is liveness: no finite run refutes that";
            return Err(format!("{cause}. Give the wait a bound, as in ##[1:8]"));
        }
        let trigger = antecedent
            .filter(|_| keyword == "assert")
            .map(Obligation::never);
        Ok(Concurrent {
            clock,
            booleans: self.booleans,
            automaton,
            trigger: trigger.map(|it| Automaton::of(&it, budget)).transpose()?,
        })
    }

    /// Takes the clock and the `disable iff` with which a property begins, and gives the rest.
    fn head<'b>(&mut self, spec: Node<'b>, defaults: &Defaults) -> Read<Node<'b>> {
        let mut clock = defaults.clock.map(|event| self.event(event));
        let mut disable = defaults.disable;
        let mut node = unwrapped(spec)?;
        loop {
            match node.kind() {
                "Clocking" => clock = Some(self.event(node.child("clocking"))),
                "DisableIff" => disable = Some(node.child("condition")),
                _ => break,
            }
            node = unwrapped(node.child("expr"))?;
        }
        self.clock = clock.transpose()?;
        if let Some(disable) = disable {
            if samples(disable) || disable.has(&|it| it.text("subroutine") == "$sampled") {
                return Err("$sampled, $past or their kin in disable iff".into());
            }
            self.booleans[DISABLE] = self.writer.expression(disable)?;
        }
        Ok(node)
    }

    fn event(&self, event: Node) -> Written {
        match self.clockings.get(event.child("expr").text("symbol")) {
            Some(_) if event.get("iff").is_some() => Err("a clocking block with iff".into()),
            Some(block) => self.edge(*block),
            None => self.edge(event),
        }
    }

    fn edge(&self, event: Node) -> Written {
        let edge = match event.text("edge") {
            "PosEdge" if event.get("iff").is_none() => "posedge",
            "NegEdge" if event.get("iff").is_none() => "negedge",
            _ => return Err("a clock that is not one posedge or negedge".into()),
        };
        Ok(format!(
            "{edge} {}",
            self.writer.expression(event.child("expr"))?
        ))
    }

    /// Reads what lies under a clock of its own.
    fn clocked<T>(&mut self, node: Node, read: fn(&mut Self, Node) -> Read<T>) -> Read<T> {
        let own = self.event(node.child("clocking"))?;
        let outer = self.clock.replace(own);
        let result = read(self, node.child("expr"));
        self.clock = outer;
        result
    }

    fn number(&mut self, expression: Node) -> Read<usize> {
        let text = self.writer.expression(expression)?;
        if let Some(known) = self.booleans.iter().position(|it| *it == text) {
            return Ok(known);
        }
        self.booleans.push(text);
        Ok(self.booleans.len() - 1)
    }

    /// The number of a node that has to be a plain Boolean.
    fn boolean(&mut self, node: Node, operator: &str) -> Read<usize> {
        match self.sequence(node) {
            Ok(Sequence::Is(number, true)) => Ok(number),
            Err(cause) if is_sequence(node) => Err(cause),
            _ => Err(format!("{operator} of anything but Booleans")),
        }
    }

    fn sequence(&mut self, node: Node) -> Read<Sequence> {
        let node = unwrapped(node)?;
        if node.kind() == "Clocking" {
            return self.clocked(node, Self::sequence);
        }
        self.clocks.extend(self.clock.clone());
        let inner = node.child("expr");
        let once = match node.kind() {
            "Simple" if inner.kind() != "AssertionInstance" => {
                Sequence::Is(self.number(inner)?, true)
            }
            "Simple" | "SequenceWithMatch" => self.sequence(inner)?,
            "SequenceConcat" => self.concatenation(node)?,
            "FirstMatch" => self.sequence(node.child("seq"))?.first_match(),
            "Binary" => {
                let left = self.sequence(node.child("left"))?;
                let right = self.sequence(node.child("right"))?;
                match node.text("op") {
                    "And" => left.and(right),
                    "Or" => Sequence::any_of([left, right]),
                    "Intersect" => left.intersect(right),
                    "Throughout" => left.throughout(right),
                    "Within" => left.within(right),
                    operator => return Err(format!("{operator} in this place")),
                }
            }
            kind => return Err(format!("a property of the kind {kind} in this place")),
        };
        let Some(repetition) = node.get("repetition") else {
            return Ok(once);
        };
        let times = count(repetition)?;
        match (repetition.kind(), once) {
            ("Consecutive", once) => Ok(once.repeat(times)),
            ("GoTo", Sequence::Is(boolean, true)) => Ok(Sequence::goto(boolean, times)),
            ("Nonconsecutive", Sequence::Is(boolean, true)) => {
                Ok(Sequence::scattered(boolean, times))
            }
            (kind, _) => Err(format!("a repetition of the kind {kind}")),
        }
    }

    fn concatenation(&mut self, node: Node) -> Read<Sequence> {
        let mut whole: Option<Sequence> = None;
        for element in node.list("elements") {
            let next = self.sequence(element.child("sequence"))?;
            let delay = count(element)?;
            whole = Some(match whole {
                Some(so_far) => so_far.followed(delay, next),
                None => next.delayed(delay),
            });
            if matches!(&whole, Some(Sequence::Or(ways)) if ways.len() > MAX_STATES) {
                return Err(format!(
                    "a sequence with more than {MAX_STATES} alternatives"
                ));
            }
        }
        whole.ok_or("an empty sequence".into())
    }

    /// The left side of an implication, up to the tick at which the right side begins.
    fn antecedent(&mut self, node: Node) -> Read<Option<Sequence>> {
        let delay = match node.text("op") {
            "OverlappedImplication" => Sequence::Empty,
            "NonOverlappedImplication" => Sequence::Any,
            _ => return Ok(None),
        };
        Ok(Some(self.sequence(node.child("left"))?.then(delay)))
    }

    /// The sequence that a cover looks for. An implication counts where its left side holds.
    fn covered(&mut self, node: Node) -> Read<Sequence> {
        let node = unwrapped(node)?;
        match self.antecedent(node)? {
            Some(left) if left.has_one_end() => Ok(left.fuse(self.covered(node.child("right"))?)),
            None if is_sequence(node) => self.sequence(node),
            None if node.text("strength") == "strong" => self.sequence(node.child("expr")),
            _ => Err("a cover of anything but a sequence, or an implication whose left side has one length,".into()),
        }
    }

    fn weak(&mut self, node: Node) -> Read<Obligation> {
        let sequence = self.sequence(node)?;
        if sequence.matches_empty() {
            return Err("a sequence that may match no tick at all, as a property,".into());
        }
        Ok(Obligation::weak(sequence))
    }

    fn property(&mut self, node: Node) -> Read<Obligation> {
        let node = unwrapped(node)?;
        if node.kind() == "Clocking" {
            return self.clocked(node, Self::property);
        }
        if is_sequence(node) {
            return self.weak(node);
        }
        self.clocks.extend(self.clock.clone());
        if let Some(antecedent) = self.antecedent(node)? {
            let consequent = self.property(node.child("right"))?;
            return Ok(Obligation::implies(antecedent, Rc::new(consequent)));
        }
        match node.kind() {
            "StrongWeak" if node.text("strength") == "weak" => self.weak(node.child("expr")),
            "StrongWeak" => self.strong(node.child("expr")),
            "Unary" => self.unary(node),
            "Binary" => self.binary(node),
            "Conditional" => self.conditional(node),
            "Abort" => Err("accept_on or reject_on".into()),
            kind => Err(format!("a property of the kind {kind}")),
        }
    }

    /// Since the clock ticks for ever, a strong sequence with a bound is no more than a weak one.
    fn strong(&mut self, node: Node) -> Read<Obligation> {
        if !self.sequence(node)?.is_bounded() {
            return Err(LIVENESS.into());
        }
        self.weak(node)
    }

    fn negation(&mut self, node: Node) -> Read<Obligation> {
        let node = unwrapped(node)?;
        if node.text("strength") == "strong" {
            return Ok(Obligation::never(self.sequence(node.child("expr"))?));
        }
        if !is_sequence(node) {
            return Err("`not` of anything but a sequence".into());
        }
        let sequence = self.sequence(node)?;
        if !sequence.is_bounded() {
            return Err(
                "`not` of a sequence with no bound, which is liveness unless it is strong(...),"
                    .into(),
            );
        }
        Ok(Obligation::never(sequence))
    }

    fn unary(&mut self, node: Node) -> Read<Obligation> {
        let operand = node.child("expr");
        let written = node.get("min").map(|_| count(node)).transpose()?;
        let ticks = match node.text("op") {
            "Not" => return self.negation(operand),
            "NextTime" | "SNextTime" => written.unwrap_or((1, Some(1))),
            "Always" | "SAlways" => written.unwrap_or((0, None)),
            "Eventually" | "SEventually" if let Some(ticks @ (_, Some(_))) = written => {
                return Ok(Obligation::weak(self.sequence(operand)?.delayed(ticks)));
            }
            _ => return Err(LIVENESS.into()),
        };
        let owed = Rc::new(self.property(operand)?);
        Ok(Obligation::implies(Sequence::Any.delayed(ticks), owed))
    }

    fn binary(&mut self, node: Node) -> Read<Obligation> {
        let sides = [node.child("left"), node.child("right")];
        let operator = node.text("op");
        match operator {
            "And" => {
                return Ok(Obligation::all([
                    self.property(sides[0])?,
                    self.property(sides[1])?,
                ]));
            }
            "Or" => {
                return Ok(Obligation::some([
                    self.property(sides[0])?,
                    self.property(sides[1])?,
                ]));
            }
            "SUntil" | "SUntilWith" => return Err(LIVENESS.into()),
            "Until" | "UntilWith" | "Implies" | "Iff" => {}
            _ => return Err(format!("the operator {operator}")),
        }
        let left = self.boolean(sides[0], operator)?;
        let right = self.boolean(sides[1], operator)?;
        let [yes, no] = [true, false].map(|value| move |boolean| Sequence::Is(boolean, value));
        let waiting = yes(left).repeat((0, None));
        Ok(Obligation::weak(match operator {
            "Until" => waiting.then(yes(right)),
            "UntilWith" => waiting.then(yes(left).fuse(yes(right))),
            "Implies" => Sequence::any_of([no(left), yes(right)]),
            _ => Sequence::any_of([yes(left).fuse(yes(right)), no(left).fuse(no(right))]),
        }))
    }

    fn conditional(&mut self, node: Node) -> Read<Obligation> {
        let test = self.number(node.child("condition"))?;
        let mut branches = Vec::new();
        for (field, value) in [("if", true), ("else", false)] {
            if let Some(branch) = node.get(field) {
                let owed = Rc::new(self.property(branch)?);
                branches.push(Obligation::implies(Sequence::Is(test, value), owed));
            }
        }
        Ok(Obligation::all(branches))
    }
}
