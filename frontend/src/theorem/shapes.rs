//! GL's shape specifiers.

use crate::diagnostic::{Diagnostic, Result, fail};
use crate::macros::auto_bindings::{MAX_BITS, MAX_DEPTH, index, too_wide};
use crate::syntax::{brief, head_name, items, keyword_name, variable};
use glassbox_kernel::{Halt, Set, Symbol, Value, scaled_depth};

/// The shape that a book gives to a variable. Indices order the bits, and no index occurs twice in a list of bindings.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Binding {
    Constant(Value),
    Boolean(u64),
    /// The indices of the bits, the lowest first and the sign last. There is at least one.
    Integer(Vec<u64>),
    Cons(Box<Binding>, Box<Binding>),
    /// The test and the two branches.
    Ite(Box<[Binding; 3]>),
    Anything,
}

fn tag(value: &Value) -> Option<&str> {
    let tags = [
        "G-BOOLEAN",
        "G-INTEGER",
        "G-NUMBER",
        "G-CONCRETE",
        "G-VAR",
        "G-ITE",
        "G-CALL",
        "G-APPLY",
    ];
    Some(keyword_name(value)).filter(|name| tags.contains(name))
}

/// Fails for a call that builds a shape, which stands here as data because a comma is missing.
fn require_evaluated(part: &Value) -> Result<()> {
    let builders = [
        "G-INT",
        "G-INTEGER",
        "G-NUMBER",
        "G-BOOLEAN",
        "G-ITE",
        "G-CONCRETE",
        "G-VAR",
        "G-CALL",
        "NUMLIST",
    ];
    if builders.contains(&head_name(part)) {
        let call = brief(part);
        fail!("{call} is not evaluated here: inside a backquote, write ,{call}");
    }
    Ok(())
}

#[derive(Default)]
struct Parser {
    indices: Set<u64>,
    parts: u64,
}

impl Parser {
    fn bit(&mut self, value: &Value) -> Result<u64> {
        let index = index(value)?;
        if !self.indices.insert(index) {
            fail!("the index {index} is used twice");
        }
        if self.indices.len() as u64 > MAX_BITS {
            Err(too_wide())
        } else {
            Ok(index)
        }
    }

    fn integer(&mut self, indices: &Value) -> Result<Binding> {
        require_evaluated(indices)?;
        let bits = items(indices)?
            .iter()
            .map(|index| self.bit(index))
            .collect::<Result<Vec<_>>>()?;
        Ok(if bits.is_empty() {
            Binding::Constant(Value::integer(0))
        } else {
            Binding::Integer(bits)
        })
    }

    fn shape(&mut self, shape: &Value, depth: usize) -> Result<Binding> {
        self.parts += 1;
        if self.parts > 2 * MAX_BITS {
            return Err(too_wide());
        } else if depth > scaled_depth(MAX_DEPTH) {
            return Err(Diagnostic::limit(
                Halt::Depth,
                format!(
                    "this shape is deeper than the limit of {}",
                    scaled_depth(MAX_DEPTH)
                ),
            ));
        }
        require_evaluated(shape)?;
        let Some((head, rest)) = shape.pair() else {
            if tag(shape).is_some() {
                fail!("{shape} must open a shape; as a constant, write (:G-CONCRETE . {shape})");
            }
            return Ok(Binding::Constant(shape.clone()));
        };
        Ok(match (tag(head), rest.pair()) {
            (None, _) => match (self.shape(head, depth + 1)?, self.shape(rest, depth + 1)?) {
                (Binding::Constant(car), Binding::Constant(cdr)) => {
                    Binding::Constant(Value::cons(car, cdr))
                }
                (car, cdr) => Binding::Cons(Box::new(car), Box::new(cdr)),
            },
            (Some("G-BOOLEAN"), _) => Binding::Boolean(self.bit(rest)?),
            (Some("G-INTEGER"), _) => self.integer(rest)?,
            (Some("G-NUMBER"), Some((bits, rest))) if rest.is_nil() => self.integer(bits)?,
            (Some("G-CONCRETE"), _) => Binding::Constant(rest.clone()),
            (Some("G-VAR"), _) => Binding::Anything,
            (Some("G-ITE"), Some((second, after))) => {
                // The paper writes (:g-ite test then . else), and today's GL (:g-ite (test . then) . else).
                let parts = match second.pair() {
                    Some((first, _)) if tag(first).is_some() => {
                        after.pair().map(|(then, other)| [second, then, other])
                    }
                    pair => pair.map(|(test, then)| [test, then, after]),
                };
                let Some([test, then, other]) = parts else {
                    fail!("{} lacks a branch", brief(shape))
                };
                let mut part = |part| self.shape(part, depth + 1);
                Binding::Ite(Box::new([part(test)?, part(then)?, part(other)?]))
            }
            // What it says of the variable must follow from the hypothesis in any case.
            (Some("G-CALL"), _) => Binding::Anything,
            _ => fail!("{} is not a shape", brief(shape)),
        })
    }
}

/// The value of `:g-bindings`.
pub(crate) fn parse_bindings(bindings: &Value) -> Result<Vec<(Symbol, Binding)>> {
    let mut parser = Parser::default();
    let mut seen = Set::default();
    let parse = |binding: &Value| {
        let [name, shape] = &items(binding).unwrap_or_default()[..] else {
            fail!(
                "a binding is a variable and a shape, which {} is not",
                brief(binding)
            );
        };
        let name = variable(name)?;
        if !seen.insert(name.clone()) {
            fail!("{name} has two bindings");
        }
        let shape = parser
            .shape(shape, 0)
            .map_err(|fault| fault.note(|| format!("in the binding of {name}")))?;
        Ok((name, shape))
    };
    items(bindings)?.iter().map(parse).collect()
}
