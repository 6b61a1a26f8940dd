//! The function that `defcircuit` defines, from words to words.

use crate::diagnostic::{Diagnostic, Result};
use crate::syntax::{Form, definable};
use glassbox_circuits::terms::{Argument, Writer};
use glassbox_circuits::{Connection, Netlist};
use glassbox_kernel::{Function, Set, Symbol, Value};

/// The port's own name, if ACL2 allows that for a variable. The other variables all have a hyphen.
fn own_formal(port: &str) -> Option<Symbol> {
    let name = port.to_ascii_uppercase();
    let is_plain = name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name
            .bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    let symbol = definable(&name.form()).ok();
    symbol.filter(|symbol| is_plain && symbol.package() == b"ACL2" && name != "STATE")
}

fn arguments(netlist: &Netlist, connection: &Connection) -> Result<Vec<Argument>> {
    let mut arguments = Vec::new();
    let mut taken = Set::default();
    for (number, port) in connection.inputs.iter().enumerate() {
        let formal = match own_formal(&port.name) {
            Some(own) if !taken.contains(&own) => own,
            _ => definable(&format!("INPUT-{number}").form())?,
        };
        taken.insert(formal.clone());
        arguments.push(Argument {
            formal,
            bits: port.literals(),
        });
    }
    if !netlist.latches.is_empty() {
        arguments.push(Argument {
            formal: definable(&"CURRENT-STATE".form())?,
            bits: netlist
                .latches
                .iter()
                .map(|latch| Some(latch.current.literal))
                .collect(),
        });
    }
    Ok(arguments)
}

/// An input of the graph that no argument drives is false.
pub(super) fn define(name: Symbol, netlist: &Netlist, connection: &Connection) -> Result<Function> {
    let arguments = arguments(netlist, connection)?;
    let results = connection.results();
    let mut writer = Writer::new(&netlist.graph, arguments, &results.concat());
    let mut words = Vec::new();
    for bits in &results {
        words.push(writer.word(bits));
    }
    // Several make a list, as `mv` does.
    if words.len() != 1 {
        let mut list = writer.constant(Value::NIL);
        for word in words.into_iter().rev() {
            list = writer.cons(word, list);
        }
    }
    writer
        .define(name)
        .map_err(|fault| Diagnostic::new(fault.0))
}
