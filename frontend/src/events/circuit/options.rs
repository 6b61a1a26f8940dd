//! The keywords of `defcircuit`.

use crate::diagnostic::{Result, fail};
use crate::source::legible;
use crate::syntax::{Options, brief, items};
use glassbox_circuits::verilog::{Design, Parameter};
use glassbox_circuits::{Part, Wiring};
use glassbox_kernel::Value;
use std::path::PathBuf;

pub(super) const KEYWORDS: [&str; 10] = [
    "AIGER",
    "VERILOG",
    "TOP",
    "PARAMETERS",
    "INCLUDE",
    "DEFINES",
    "UNKNOWN",
    "CLOCK",
    "INPUTS",
    "OUTPUTS",
];

pub(super) fn text<'a>(value: &'a Value, what: &str) -> Result<&'a [u8]> {
    match value {
        Value::String(text) => Ok(text),
        _ => fail!("{what} must be a string, not {}", brief(value)),
    }
}

/// The items of a list, or an atom alone.
pub(super) fn one_or_more(value: &Value) -> Result<Vec<Value>> {
    match value.pair() {
        Some(_) => items(value),
        None => Ok(vec![value.clone()]),
    }
}

fn list(options: &Options, keyword: &str) -> Result<Vec<Value>> {
    items(options.get(keyword).unwrap_or(&Value::NIL))
}

/// `path` gives the path that a string of the book names.
pub(super) fn design(
    files: Vec<PathBuf>,
    options: &Options,
    path: impl Fn(&Value) -> Result<PathBuf>,
) -> Result<Design> {
    let Some(top) = options.get("TOP") else {
        fail!(":VERILOG needs :TOP, the name of a module");
    };
    let mut design = Design::new(files, legible(text(top, ":TOP")?));
    if design.top.is_empty() {
        fail!("\"\" is not a simple Verilog identifier");
    }
    for entry in list(options, "PARAMETERS")? {
        design.parameters.push(parameter(&entry)?);
    }
    for folder in list(options, "INCLUDE")? {
        design.include_folders.push(path(&folder)?);
    }
    for define in list(options, "DEFINES")? {
        design
            .defines
            .push(legible(text(&define, "a member of :DEFINES")?));
    }
    Ok(design)
}

/// `("NAME" VALUE)` or `("NAME" . VALUE)`.
fn parameter(entry: &Value) -> Result<(String, Parameter)> {
    let Some((name, rest)) = entry.pair() else {
        fail!(
            "a parameter is written (\"NAME\" VALUE), not {}",
            brief(entry)
        );
    };
    let value = match rest.pair() {
        Some((only, end)) if end.is_nil() => only,
        _ => rest,
    };
    let value = match value {
        Value::Integer(integer) => Parameter::Integer(integer.clone()),
        Value::String(text) => Parameter::Text(text.to_vec()),
        _ => fail!(
            "a parameter is an integer or a string, not {}",
            brief(value)
        ),
    };
    Ok((legible(text(name, "the name of a parameter")?), value))
}

pub(super) fn wiring(options: &Options) -> Result<Wiring> {
    let ports = |keyword| {
        list(options, keyword)?
            .iter()
            .map(port)
            .collect::<Result<Vec<_>>>()
    };
    Ok(Wiring {
        inputs: ports("INPUTS")?,
        outputs: ports("OUTPUTS")?,
        clock: options.get("CLOCK").map(port).transpose()?,
    })
}

fn port(port: &Value) -> Result<Vec<Part>> {
    let mut parts = Vec::new();
    for part in one_or_more(port)? {
        parts.push(match &part {
            Value::String(name) => Part::Named(legible(name)),
            Value::Integer(position) => Part::Position(position.clone()),
            _ => fail!(
                "a port is a string, a position or a list of those, not {}",
                brief(&part)
            ),
        });
    }
    Ok(parts)
}
