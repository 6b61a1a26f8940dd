//! `defcircuit`: a netlist, from AIGER or from Verilog, becomes an ordinary definition.

mod aiger;
mod buses;
mod cells;
mod function;
mod interface;
mod netlist;
#[cfg(test)]
mod tests;
mod unknowns;
mod yosys;

pub use interface::{Circuit, Port};

use crate::diagnostic::{Diagnostic, Result, fail};
use crate::events::Loader;
use crate::files::read;
use crate::source::{Span, legible};
use crate::syntax::{Options, brief, definable, items, quote};
use crate::world::Meaning;
use glassbox_kernel::{BigInt, Function, Symbol, Value};
use netlist::{Name, Netlist, Signal};
use std::sync::Arc;
use unknowns::Unknown;

const KEYWORDS: [&str; 8] = [
    "AIGER",
    "VERILOG",
    "TOP",
    "PARAMETERS",
    "UNKNOWN",
    "CLOCK",
    "INPUTS",
    "OUTPUTS",
];
/// How many undefined latches a message names.
const MAX_NAMED: usize = 8;

fn text<'a>(value: &'a Value, what: &str) -> Result<&'a [u8]> {
    if let Value::String(text) = value {
        Ok(text)
    } else {
        fail!("{what} must be a string, not {}", brief(value))
    }
}

/// `*NAME-SUFFIX*`, in the circuit's package.
fn constant_name(circuit: &Symbol, suffix: &str) -> Result<Symbol> {
    // A book in the package ACL2 writes some names, such as COUNT, that are at home in COMMON-LISP.
    let package = if circuit.package() == b"COMMON-LISP" {
        b"ACL2"
    } else {
        circuit.package()
    };
    definable(&Value::symbol(
        package,
        &[b"*", circuit.name(), b"-", suffix.as_bytes(), b"*"].concat(),
    ))
}

/// The state in which the latches start, or why there is none.
fn reset(netlist: &Netlist, constant: &Symbol) -> Meaning {
    let undefined: Vec<_> = netlist
        .latches
        .iter()
        .filter(|latch| latch.reset.is_none())
        .collect();
    if undefined.is_empty() {
        let mut state = BigInt::ZERO;
        (0..)
            .zip(&netlist.latches)
            .for_each(|(bit, latch)| state.set_bit(bit, latch.reset == Some(true)));
        return Meaning::Constant(quote(Value::Integer(state)));
    }
    let mut names: Vec<String> = undefined
        .iter()
        .take(MAX_NAMED)
        .map(|latch| latch.current.to_string())
        .collect();
    names.extend(
        (undefined.len() > MAX_NAMED).then(|| format!("and {} more", undefined.len() - MAX_NAMED)),
    );
    let fault = Diagnostic::new(format!(
        "{constant} has no value: these latches start undefined: {}",
        names.join(", ")
    ));
    Meaning::Refused(
        fault.note(|| "let the state be a variable, and the theorem covers every start".into()),
    )
}

/// Whether a second `defcircuit` only repeats the first.
pub(crate) fn is_same(old: &Function, new: &Function) -> bool {
    let (old, new) = (old.definition(), new.definition());
    old.formals == new.formals && old.body == new.body
}

impl Loader<'_> {
    /// If the circuit cannot be read, each use of its names is that error.
    pub fn circuit(&mut self, name: &Value, arguments: &[Value], span: Span) -> Result<()> {
        let name = definable(name)?;
        match self.circuit_definitions(&name, arguments) {
            Ok(definitions) => self.define(definitions, span),
            Err(fault) if fault.halt.is_some() => return Err(fault),
            Err(mut fault) => {
                fault.message = format!("the circuit {name}: {}", fault.message);
                let fault = self
                    .world
                    .trace_origin(fault.at(&self.world.sources, span), &self.origin);
                self.warn(&fault);
                for suffix in ["STATE-BITS", "RESET", "UNKNOWN-BITS"] {
                    self.doubt(constant_name(&name, suffix)?, fault.clone(), span);
                }
                self.define(vec![(name, Meaning::Refused(fault))], span);
            }
        }
        Ok(())
    }

    fn circuit_definitions(
        &mut self,
        name: &Symbol,
        arguments: &[Value],
    ) -> Result<Vec<(Symbol, Meaning)>> {
        let options = Options::only(arguments, &KEYWORDS)?;
        let (mut netlist, mut unknowns) = self.netlist(&options)?;
        let count = |count: usize| Meaning::Constant(quote(Value::integer(count)));
        let mut definitions = Vec::new();
        if let Some(bus) = options.get("UNKNOWN") {
            definitions.push((constant_name(name, "UNKNOWN-BITS")?, count(unknowns.len())));
            expose(
                &mut netlist,
                std::mem::take(&mut unknowns),
                &legible(text(bus, ":UNKNOWN")?),
            )?;
        }
        let circuit = interface::connect(name, &netlist, &unknowns, &options, &self.world.budget)?;
        definitions.push((name.clone(), Meaning::Built(circuit.function.clone())));
        if !netlist.latches.is_empty() {
            let constant = constant_name(name, "RESET")?;
            definitions.push((
                constant_name(name, "STATE-BITS")?,
                count(netlist.latches.len()),
            ));
            definitions.push((constant.clone(), reset(&netlist, &constant)));
        }
        self.world.circuits.push(Arc::new(circuit));
        Ok(definitions)
    }

    fn netlist(&self, options: &Options) -> Result<(Netlist, Vec<Unknown>)> {
        let path = |name: &Value| Ok(self.file.beside(text(name, "the name of a file")?));
        match (
            options.get("AIGER"),
            options.get("VERILOG"),
            options.get("TOP"),
        ) {
            (Some(file), None, _) => {
                if let Some(keyword) = ["TOP", "PARAMETERS", "UNKNOWN"]
                    .iter()
                    .find(|it| options.get(it).is_some())
                {
                    fail!(":{keyword} goes with :VERILOG, not with :AIGER");
                }
                let path = path(file)?;
                Ok((
                    aiger::parse(&path.display().to_string(), &read(&path)?)?,
                    Vec::new(),
                ))
            }
            (None, Some(files), Some(top)) => {
                let files = if files.pair().is_some() {
                    items(files)?
                } else {
                    vec![files.clone()]
                };
                let parameter = |entry: &Value| match entry.pair() {
                    Some((name, value)) => {
                        let value = value
                            .pair()
                            .filter(|(_, end)| end.is_nil())
                            .map_or(value, |(only, _)| only);
                        Ok((
                            legible(text(name, "the name of a parameter")?),
                            value.clone(),
                        ))
                    }
                    None => fail!(
                        "a parameter is written (\"NAME\" VALUE), not {}",
                        brief(entry)
                    ),
                };
                let parameters = items(options.get("PARAMETERS").unwrap_or(&Value::NIL))?;
                let design = yosys::Design {
                    files: files.iter().map(path).collect::<Result<_>>()?,
                    top: legible(text(top, ":TOP")?),
                    parameters: parameters.iter().map(parameter).collect::<Result<_>>()?,
                };
                cells::read(&yosys::flatten(&design, &self.world.budget)?)
            }
            (None, Some(_), None) => fail!(":VERILOG needs :TOP, the name of a module"),
            _ => fail!("it needs either :AIGER or :VERILOG"),
        }
    }
}

/// Makes the unknown bits an input bus.
fn expose(netlist: &mut Netlist, unknowns: Vec<Unknown>, bus: &str) -> Result<()> {
    if netlist
        .inputs
        .iter()
        .flat_map(|input| &input.names)
        .any(|name| name.bus == bus)
    {
        fail!(":UNKNOWN needs a new name, and {bus} is an input already");
    } else if unknowns.is_empty() {
        fail!("the module has no x, z or undriven bits for :UNKNOWN to name");
    }
    for (index, Unknown { literal, .. }) in (0..).zip(unknowns) {
        let (names, position) = (
            vec![Name {
                bus: bus.into(),
                index: Some(index),
            }],
            ('i', netlist.inputs.len()),
        );
        netlist.inputs.push(Signal {
            literal,
            names,
            position,
        });
    }
    Ok(())
}
