//! The calls in a lemma, as patterns, and the choice of those whose instances set it off.

use super::recursion::is_recursive;
use glassbox_kernel::{Callee, Equation, Function, Node, Primitive, Set, Statement, Term, Value};
use std::collections::BTreeSet;
use std::rc::Rc;

/// A larger call is not matched.
const MAX_SIZE: usize = 40;

#[derive(Debug, PartialEq)]
pub(crate) enum Pattern {
    Variable(u32),
    Constant(Value),
    Call(Callee, Vec<Rc<Pattern>>),
}

/// Patterns that together hold every variable of a lemma.
pub(crate) type Trigger = Vec<Rc<Pattern>>;

impl Pattern {
    /// Itself and all its parts.
    pub fn parts(&self) -> Vec<&Pattern> {
        let mut found = vec![self];
        if let Pattern::Call(_, arguments) = self {
            found.extend(arguments.iter().flat_map(|argument| argument.parts()));
        }
        found
    }

    pub fn callee(&self) -> Option<&Callee> {
        match self {
            Pattern::Call(callee, _) => Some(callee),
            _ => None,
        }
    }

    pub fn variables(&self) -> BTreeSet<u32> {
        let slot = |part: &Pattern| match part {
            Pattern::Variable(slot) => Some(*slot),
            _ => None,
        };
        self.parts().into_iter().filter_map(slot).collect()
    }

    /// Whether a call of this kind says something of its own. Comparisons, sums and conses are everywhere.
    fn is_telling(&self) -> bool {
        use Primitive::*;
        match self.callee() {
            Some(Callee::Primitive(Logbitp)) => true,
            Some(Callee::Primitive(Cons | Car | Cdr | Add | Negate)) => false,
            Some(Callee::Primitive(primitive)) => !primitive.is_predicate(),
            Some(_) => true,
            None => false,
        }
    }
}

/// Collects the calls of a term that hold no `if`. The variable of a `let` stands for its value.
struct Collector<'a> {
    term: &'a Term,
    scope: Vec<Option<Rc<Pattern>>>,
    calls: Vec<Rc<Pattern>>,
}

impl<'a> Collector<'a> {
    fn new(term: &'a Term, statement: &Statement) -> Collector<'a> {
        let variable = |slot| Some(Rc::new(Pattern::Variable(slot as u32)));
        let scope = (0..statement.variables.len()).map(variable).collect();
        Collector {
            term,
            scope,
            calls: Vec::new(),
        }
    }

    fn visit(&mut self, at: u32) -> Option<Rc<Pattern>> {
        match self.term.node(at) {
            Node::Constant(value) => Some(Rc::new(Pattern::Constant(value.clone()))),
            Node::Variable(slot) => self.scope[*slot as usize].clone(),
            Node::Let(_, [value, body]) => {
                let value = self.visit(*value);
                self.scope.push(value);
                let body = self.visit(*body);
                self.scope.pop();
                body
            }
            Node::If(children) => {
                for &child in children {
                    self.visit(child);
                }
                None
            }
            Node::Call(callee, nodes) => {
                let arguments: Vec<_> = nodes.iter().map(|&node| self.visit(node)).collect();
                let arguments = arguments.into_iter().collect::<Option<_>>()?;
                let call = Rc::new(Pattern::Call(callee.clone(), arguments));
                if call.parts().len() > MAX_SIZE {
                    return None;
                }
                if !self.calls.contains(&call) {
                    self.calls.push(call.clone());
                }
                Some(call)
            }
        }
    }
}

fn calls_in(term: &Term, statement: &Statement) -> Vec<Rc<Pattern>> {
    let mut collector = Collector::new(term, statement);
    collector.visit(term.root());
    collector.calls.retain(|call| !call.variables().is_empty());
    collector.calls
}

/// The left side of an equation, if it holds every variable and no `if`.
pub(crate) fn left_side(statement: &Statement) -> Option<Rc<Pattern>> {
    Equation::new(statement)?;
    let conclusion = &statement.conclusion;
    let left = conclusion.node(conclusion.root()).children()[0];
    let pattern = Collector::new(conclusion, statement).visit(left)?;
    (pattern.variables().len() == statement.variables.len()).then_some(pattern)
}

/// An equation is set off by its left side. Any other lemma is set off by each smallest call that holds all its
/// variables, or else by several calls that hold them together. Calls that stay applications are preferred.
pub(crate) fn triggers(statement: &Statement, uninterpreted: &Set<Function>) -> Vec<Trigger> {
    if let Some(left) = left_side(statement).filter(|left| left.is_telling()) {
        return vec![vec![left]];
    }
    let in_conclusion = calls_in(&statement.conclusion, statement);
    let all = [
        in_conclusion.clone(),
        calls_in(&statement.hypothesis, statement),
    ]
    .concat();
    let stays = |call: &Pattern| match call.callee() {
        Some(Callee::Function(function)) => {
            uninterpreted.contains(function) || is_recursive(function)
        }
        _ => false,
    };
    let those = |calls: &[Rc<Pattern>], test: &dyn Fn(&Pattern) -> bool| -> Vec<Rc<Pattern>> {
        calls.iter().filter(|call| test(call)).cloned().collect()
    };
    let pools = [
        those(&all, &stays),
        those(&in_conclusion, &Pattern::is_telling),
        those(&all, &Pattern::is_telling),
        all.clone(),
    ];
    let count = statement.variables.len();
    for pool in pools {
        let singles = smallest_with_all(&pool, count);
        if !singles.is_empty() {
            return singles;
        }
        if let Some(several) = several_with_all(&pool, count) {
            return vec![several];
        }
    }
    Vec::new()
}

fn smallest_with_all(pool: &[Rc<Pattern>], count: usize) -> Vec<Trigger> {
    let whole: Vec<&Rc<Pattern>> = pool
        .iter()
        .filter(|call| call.variables().len() == count)
        .collect();
    let holds_another = |call: &Pattern| {
        let is_whole = |part: &&Pattern| whole.iter().any(|other| ***other == **part);
        call.parts()[1..].iter().any(is_whole)
    };
    let smallest = whole.iter().filter(|call| !holds_another(call));
    smallest.map(|&call| vec![call.clone()]).collect()
}

/// Takes the call with the most variables that are still missing, until none is.
fn several_with_all(pool: &[Rc<Pattern>], count: usize) -> Option<Trigger> {
    let mut held = BTreeSet::new();
    let mut chosen = Vec::new();
    while held.len() < count {
        let gain = |call: &&Rc<Pattern>| call.variables().difference(&held).count();
        let best = pool
            .iter()
            .rev()
            .filter(|call| gain(call) > 0)
            .max_by_key(gain)?;
        held.extend(best.variables());
        chosen.push(best.clone());
    }
    Some(chosen)
}
