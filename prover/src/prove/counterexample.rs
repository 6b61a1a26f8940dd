//! Confirms counterexamples by concrete evaluation, and finds the comparison that fails.

use crate::Counterexample;
use glassbox_checker::print::term_form;
use glassbox_kernel::{
    BigInt, Budget, Callee, Function, Graph, Halt, Id, Lit, Node, Objects, Primitive, Statement,
};
use glassbox_kernel::{Symbol, Term, Value, evaluate};
use glassbox_symbolic::abbreviated;
use std::fmt::Write;
use std::rc::Rc;
use std::time::Duration;

/// A value in JSON is whole up to this size, and one for people up to that.
const LONGEST_VALUE: usize = 1 << 24;
const LONGEST_SHOWN: usize = 600;
/// Limits on the search for the comparison that fails.
const SEARCH_STEPS: usize = 2_000;
const SEARCH_TIME: Duration = Duration::from_secs(2);

/// The value of each literal under an assignment.
pub(super) fn simulate(graph: &Graph, assignment: &[bool]) -> impl Fn(Lit) -> bool + use<> {
    let inputs: Vec<u64> = (0..graph.inputs())
        .map(|input| u64::from(assignment.get(input) == Some(&true)))
        .collect();
    let nodes = graph.simulate(&inputs);
    move |literal| literal.word(&nodes) & 1 == 1
}

pub(super) fn values_under(
    objects: &Objects,
    variables: &[Id],
    holds: &dyn Fn(Lit) -> bool,
    unknowns: &[Value],
) -> Result<Vec<Value>, Halt> {
    variables
        .iter()
        .map(|&variable| objects.value(variable, holds, unknowns))
        .collect()
}

pub(super) fn printed(variables: &[Symbol], values: &[Value]) -> Vec<(String, String)> {
    variables
        .iter()
        .zip(values)
        .map(|(variable, value)| (variable.to_string(), abbreviated(value, LONGEST_VALUE)))
        .collect()
}

fn decimal_and_hex(value: &Value) -> String {
    let hex = value
        .as_integer()
        .filter(|integer| integer.bits() > 3)
        .map(|integer| {
            let sign = if *integer < BigInt::ZERO { "-" } else { "" };
            format!(
                " ({})",
                abbreviated(
                    &format_args!("#x{sign}{:X}", integer.magnitude()),
                    LONGEST_SHOWN
                )
            )
        });
    abbreviated(value, LONGEST_SHOWN) + &hex.unwrap_or_default()
}

/// A counterexample, if on these values the hypothesis holds and the conclusion does not.
pub(super) fn confirm(
    statement: &Statement,
    values: &[Value],
    budget: &Budget,
) -> Result<Option<Counterexample>, Halt> {
    let is_nil =
        |term| evaluate(term, values, &statement.packages, budget).map(|value| value.is_nil());
    if is_nil(&statement.hypothesis)? || !is_nil(&statement.conclusion)? {
        return Ok(None);
    }
    let mut explanation = String::new();
    for (variable, value) in statement.variables.iter().zip(values) {
        _ = writeln!(explanation, "{variable} = {}", decimal_and_hex(value));
    }
    for (form, value) in failing_equal(statement, values, &budget.part(Some(SEARCH_TIME), None))
        .into_iter()
        .flatten()
    {
        _ = writeln!(
            explanation,
            "{} is {}",
            abbreviated(&form, 100),
            decimal_and_hex(&value)
        );
    }
    let (concrete, activity) = (values.to_vec(), Default::default());
    Ok(Some(Counterexample {
        values: printed(&statement.variables, values),
        explanation,
        concrete,
        activity,
    }))
}

/// A node of the conclusion or of a function that it calls, with what is in scope there.
#[derive(Clone)]
struct Place<'a> {
    statement: &'a Statement,
    function: Option<Function>,
    node: u32,
    /// Each variable's name and value, and the place that gave it that value.
    scope: Vec<(Symbol, Value, Option<Rc<Place<'a>>>)>,
}

impl<'a> Place<'a> {
    fn term(&self) -> &Term {
        self.function
            .as_ref()
            .map_or(&self.statement.conclusion, |function| {
                &function.definition().body
            })
    }

    fn at(&self, node: u32) -> Place<'a> {
        Place {
            node,
            ..self.clone()
        }
    }

    fn resolve(&self, callee: &Callee) -> Option<Callee> {
        match callee {
            Callee::Sibling(index) => self
                .function
                .as_ref()?
                .clique()
                .function(*index)
                .map(Callee::Function),
            other => Some(other.clone()),
        }
    }

    /// The subterm here, as a term of its own over the variables in scope.
    fn subterm(&self) -> Option<Term> {
        let nodes = &self.term().0;
        let first = std::iter::successors(Some(self.node), |&at| {
            nodes[at as usize].children().first().copied()
        })
        .last()?;
        let moved = nodes[first as usize..=self.node as usize]
            .iter()
            .map(|node| {
                Some(match node {
                    Node::If(children) => Node::If(children.map(|child| child - first)),
                    Node::Let(name, children) => {
                        Node::Let(name.clone(), children.map(|child| child - first))
                    }
                    Node::Call(callee, children) => Node::Call(
                        self.resolve(callee)?,
                        children.iter().map(|child| child - first).collect(),
                    ),
                    leaf => leaf.clone(),
                })
            });
        moved.collect::<Option<_>>().map(Term)
    }

    fn value(&self, budget: &Budget) -> Option<Value> {
        let values: Vec<Value> = self
            .scope
            .iter()
            .map(|(_, value, _)| value.clone())
            .collect();
        evaluate(&self.subterm()?, &values, &self.statement.packages, budget).ok()
    }

    /// Where the value here came from, if this is a variable.
    fn source(&self) -> Option<&Place<'a>> {
        let Node::Variable(slot) = self.term().0[self.node as usize] else {
            return None;
        };
        self.scope[slot as usize].2.as_deref()
    }

    /// The form and the value here. A formal stands for the argument that was passed for it.
    fn side(&self, budget: &Budget) -> Option<(Value, Value)> {
        let shown = std::iter::successors(Some(self), |place| {
            place
                .source()
                .filter(|source| source.function != place.function)
        })
        .last()?;
        let names: Vec<Symbol> = shown.scope.iter().map(|(name, ..)| name.clone()).collect();
        Some((
            crate::sugar::sweeten(
                &term_form(&shown.subterm()?, &names, &[]),
                &Default::default(),
            ),
            self.value(budget)?,
        ))
    }
}

/// Follows the conclusion's `NIL` back to the `equal` that gave it, if one did, and gives both sides.
fn failing_equal(
    statement: &Statement,
    values: &[Value],
    budget: &Budget,
) -> Option<[(Value, Value); 2]> {
    let scope = statement
        .variables
        .iter()
        .zip(values)
        .map(|(name, value)| (name.clone(), value.clone(), None))
        .collect();
    let mut place = Place {
        statement,
        function: None,
        node: statement.conclusion.root(),
        scope,
    };
    for _ in 0..SEARCH_STEPS {
        budget.check().ok()?;
        let bound = |name: &Symbol, node: u32| {
            Some((
                name.clone(),
                place.at(node).value(budget)?,
                Some(Rc::new(place.at(node))),
            ))
        };
        place = match &place.term().0[place.node as usize] {
            Node::Variable(_) => place.source()?.clone(),
            Node::Let(name, [value, body]) => {
                let mut inner = place.at(*body);
                inner.scope.push(bound(name, *value)?);
                inner
            }
            Node::If([test, then, other]) => match place.at(*test).value(budget)?.is_nil() {
                true if place.term().0[*other as usize] == Node::Constant(Value::NIL) => {
                    place.at(*test)
                }
                is_nil => place.at(if is_nil { *other } else { *then }),
            },
            Node::Call(Callee::Primitive(Primitive::Equal), sides) => {
                return Some([
                    place.at(sides[0]).side(budget)?,
                    place.at(sides[1]).side(budget)?,
                ]);
            }
            Node::Call(callee, arguments) => {
                let Callee::Function(function) = place.resolve(callee)? else {
                    return None;
                };
                let definition = function.definition();
                let scope = definition
                    .formals
                    .iter()
                    .zip(arguments)
                    .map(|(name, &node)| bound(name, node))
                    .collect::<Option<_>>()?;
                Place {
                    statement,
                    node: definition.body.root(),
                    function: Some(function),
                    scope,
                }
            }
            Node::Constant(_) => return None,
        };
    }
    None
}
