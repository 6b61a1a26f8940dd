//! Finds by arithmetic the bounds on variables that a hypothesis implies, where intervals alone do not show them.

use super::algebra::effort::Effort;
use super::search::WordSearch;
use crate::plan::{Plan, hypothesis_of};
use glassbox_kernel::{BigInt, Halt, Node, Primitive, Shape, Statement, Value};

/// A variable that needs more bits counts as unbounded.
const MAX_BITS: u64 = 1 << 13;

/// That a variable is below a value, or that it is not.
#[derive(Clone, Debug)]
pub struct Limit {
    pub variable: usize,
    pub is_below: bool,
    pub value: BigInt,
}

/// The limits that are found for each integer variable: those of its binding if it has one, or else the nearest powers of
/// two on the sides where the plan has no bound.
pub fn find_limits(
    statement: &Statement,
    plan: &Plan,
    bindings: &[Option<Shape>],
    effort: &Effort,
) -> Result<Vec<Limit>, Halt> {
    let hypothesis = hypothesis_of(statement);
    let mut search = WordSearch::new(&hypothesis, &[], plan, effort)?;
    let mut limits = Vec::new();
    for (variable, (shape, binding)) in plan.shapes.iter().zip(bindings).enumerate() {
        let Shape::Integers((low, high)) = shape else {
            continue;
        };
        let limit = |is_below, value| Limit {
            variable,
            is_below,
            value,
        };
        if let Some(Shape::Integers((Some(low), Some(high)))) = binding {
            for limit in [
                limit(false, low.clone()),
                limit(false, BigInt::ZERO),
                limit(true, high + 1),
            ] {
                limits.extend(search.shows(&limit)?.then_some(limit));
            }
            continue;
        }
        if low.is_none() {
            let below_zero = |bits: u64| limit(false, -((BigInt::from(1) << bits) >> 1u8));
            limits.extend(nearest(&mut search, below_zero)?);
        }
        if high.is_none() {
            limits.extend(nearest(&mut search, |bits| {
                limit(true, BigInt::from(1) << bits)
            })?);
        }
    }
    Ok(limits)
}

/// The limit with the fewest bits that is shown, by doubling and then by halving.
fn nearest(search: &mut WordSearch, limit: impl Fn(u64) -> Limit) -> Result<Option<Limit>, Halt> {
    if !search.shows(&limit(MAX_BITS))? {
        return Ok(None);
    }
    let (mut low, mut high) = (0, MAX_BITS);
    while low < high {
        let middle = (2 * low + 16).min((low + high) / 2);
        match search.shows(&limit(middle))? {
            true => high = middle,
            false => low = middle + 1,
        }
    }
    Ok(Some(limit(high)))
}

/// The statement with the limits added to its hypothesis.
pub fn with_limits(statement: &Statement, limits: &[Limit]) -> Statement {
    let mut limited = statement.clone();
    let term = &mut limited.hypothesis;
    for limit in limits {
        let before = term.root();
        let variable = term.push(Node::Variable(limit.variable as u32));
        let value = term.push(Node::Constant(Value::Integer(limit.value.clone())));
        let below = term.push_primitive(Primitive::Less, [variable, value]);
        let then = term.push(Node::Constant(Value::Boolean(limit.is_below)));
        let other = term.push(Node::Constant(Value::Boolean(!limit.is_below)));
        let within = term.push(Node::If([below, then, other]));
        let nil = term.push(Node::Constant(Value::NIL));
        term.push(Node::If([before, within, nil]));
    }
    limited
}
