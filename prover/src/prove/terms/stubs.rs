//! Counterexamples with functions that have no body. Each such function is given a table.

use crate::substitute::substitute;
use glassbox_kernel::{Clique, Definition, Function, Map, Node, Primitive, Statement, Term, Value};
use glassbox_symbolic::{Table, abbreviated};

const LONGEST_SHOWN: usize = 200;

/// Those that the statement reaches.
pub(super) fn stubs_of(statement: &Statement) -> Vec<Function> {
    let first = statement
        .cliques()
        .into_iter()
        .filter_map(|clique| clique.function(0));
    first
        .filter(|function| function.definition().is_stub())
        .collect()
}

/// Elsewhere a function has the value of its first row, which is the likeliest to meet its constraints.
fn elsewhere(rows: &[(Vec<Value>, Value)]) -> Value {
    rows.first()
        .map_or(Value::integer(0), |(_, value)| value.clone())
}

fn rows_of<'a>(stub: &Function, tables: &'a [Table]) -> &'a [(Vec<Value>, Value)] {
    let table = tables.iter().find(|table| table.function == *stub);
    table.map_or(&[], |table| &table.rows)
}

/// `(if (equal (list x ...) 'arguments) 'value ...)`.
fn tabulated(stub: &Function, rows: &[(Vec<Value>, Value)]) -> Option<Function> {
    let Definition { name, formals, .. } = stub.definition().clone();
    let mut body = Term::default();
    let mut branches = Vec::new();
    for (arguments, value) in rows {
        let variables: Vec<u32> = (0..formals.len())
            .map(|slot| body.push(Node::Variable(slot as u32)))
            .collect();
        let mut list = body.push(Node::Constant(Value::NIL));
        for variable in variables.into_iter().rev() {
            list = body.push_primitive(Primitive::Cons, [variable, list]);
        }
        let wanted = body.push(Node::Constant(Value::list(arguments.clone())));
        let test = body.push_primitive(Primitive::Equal, [list, wanted]);
        branches.push((test, body.push(Node::Constant(value.clone()))));
    }
    let mut rest = body.push(Node::Constant(elsewhere(rows)));
    for (test, value) in branches.into_iter().rev() {
        rest = body.push(Node::If([test, value, rest]));
    }
    let definition = Definition {
        name,
        formals,
        body,
        memoized: false,
    };
    Clique::new(vec![definition]).ok()?.function(0)
}

/// The statement, with its table in place of each function that has no body.
pub(super) fn with_tables(statement: &Statement, tables: &[Table]) -> Option<Statement> {
    let mut replacements = Map::default();
    for stub in stubs_of(statement) {
        let function = tabulated(&stub, rows_of(&stub, tables))?;
        replacements.insert(stub, function);
    }
    if replacements.is_empty() {
        return Some(statement.clone());
    }
    substitute(statement, replacements)
}

/// A line for each row of the tables of the statement's functions.
pub(super) fn describe(statement: &Statement, tables: &[Table]) -> String {
    let mut text = String::new();
    for stub in stubs_of(statement) {
        let name = Value::Symbol(stub.definition().name.clone());
        let rows = rows_of(&stub, tables);
        for (arguments, value) in rows {
            let call = Value::cons(name.clone(), Value::list(arguments.clone()));
            text += &format!(
                "{} = {}\n",
                abbreviated(&call, LONGEST_SHOWN),
                abbreviated(value, LONGEST_SHOWN)
            );
        }
        text += &format!(
            "{name} is {} elsewhere\n",
            abbreviated(&elsewhere(rows), LONGEST_SHOWN)
        );
    }
    text
}
