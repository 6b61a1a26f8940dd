//! `defcircuit`: a netlist, from AIGER or from Verilog, becomes an ordinary definition.

mod function;
mod options;
#[cfg(test)]
mod tests;

use super::loader::Loader;
use crate::diagnostic::{Diagnostic, Result, fail};
use crate::source::{Span, legible};
use crate::syntax::{Options, definable, quote};
use crate::world::Meaning;
use glassbox_circuits::{Connection, Netlist, Reading, aiger, verilog};
use glassbox_kernel::{BigInt, Function, Symbol, Value};
use std::sync::Arc;

/// How many undefined latches a message names.
const MAX_NAMED: usize = 8;

impl From<glassbox_circuits::Error> for Diagnostic {
    fn from(error: glassbox_circuits::Error) -> Diagnostic {
        let mut fault = Diagnostic::new(error.message);
        fault.halt = error.halt;
        fault.notes = error.notes;
        match error.misspelled.map(|boxed| *boxed) {
            Some((wrong, names)) => fault.suggest(&wrong, names),
            None => fault,
        }
    }
}

/// `*NAME-SUFFIX*`, in the circuit's package.
fn constant_name(circuit: &Symbol, suffix: &str) -> Result<Symbol> {
    // A book in the package ACL2 writes some names, such as COUNT, that are at home in COMMON-LISP.
    let package = match circuit.package() {
        b"COMMON-LISP" => b"ACL2",
        other => other,
    };
    let name = [b"*", circuit.name(), b"-", suffix.as_bytes(), b"*"].concat();
    definable(&Value::symbol(package, &name))
}

fn count(count: usize) -> Meaning {
    Meaning::Constant(quote(Value::integer(count)))
}

/// The state in which the latches start, or why there is none.
fn reset(netlist: &Netlist, constant: &Symbol) -> Meaning {
    let mut state = BigInt::ZERO;
    let mut undefined = Vec::new();
    for (bit, latch) in (0..).zip(&netlist.latches) {
        match latch.reset {
            Some(value) => state.set_bit(bit, value),
            None => undefined.push(latch.current.to_string()),
        }
    }
    if undefined.is_empty() {
        return Meaning::Constant(quote(Value::Integer(state)));
    }
    if undefined.len() > MAX_NAMED {
        let others = undefined.split_off(MAX_NAMED);
        undefined.push(format!("and {} more", others.len()));
    }
    let names = undefined.join(", ");
    let fault = Diagnostic::new(format!(
        "{constant} has no value: these latches start undefined: {names}"
    ));
    Meaning::Refused(
        fault.note(|| "let the state be a variable, and the theorem covers every start".into()),
    )
}

/// Whether a second `defcircuit` only repeats the first.
pub(super) fn is_same(old: &Function, new: &Function) -> bool {
    let old = old.definition();
    let new = new.definition();
    old.formals == new.formals && old.body == new.body
}

impl Loader<'_> {
    /// If the circuit cannot be read, each use of its names is that error.
    pub fn circuit(&mut self, name: &Value, arguments: &[Value], span: Span) -> Result<()> {
        let name = definable(name)?;
        match self.circuit_definitions(&name, arguments, span) {
            Ok(definitions) => self.define(definitions, span),
            Err(fault) if fault.halt.is_some() => return Err(fault),
            Err(fault) => {
                let fault = self.warn_of_circuit(&name, fault, span);
                for suffix in ["STATE-BITS", "RESET", "UNKNOWN-BITS"] {
                    self.doubt(constant_name(&name, suffix)?, fault.clone(), span);
                }
                self.define(vec![(name, Meaning::Refused(fault))], span);
            }
        }
        Ok(())
    }

    /// Returns the warning, with its place.
    fn warn_of_circuit(&mut self, name: &Symbol, mut fault: Diagnostic, span: Span) -> Diagnostic {
        fault.message = format!("the circuit {name}: {}", fault.message);
        let fault = fault.at(&self.world.sources, span);
        let fault = self.world.trace_origin(fault, &self.nesting.origin);
        self.warn(&fault);
        fault
    }

    fn circuit_definitions(
        &mut self,
        name: &Symbol,
        arguments: &[Value],
        span: Span,
    ) -> Result<Vec<(Symbol, Meaning)>> {
        let options = Options::only(arguments, &options::KEYWORDS)?;
        let mut reading = self.read_circuit(&options)?;
        if !reading.warnings.is_empty() {
            let warnings = reading.warnings.join("\n  ");
            self.warn_of_circuit(
                name,
                Diagnostic::new(format!("its reader warns:\n  {warnings}")),
                span,
            );
        }

        let mut definitions = Vec::new();
        if let Some(bus) = options.get("UNKNOWN") {
            let bits = count(reading.netlist.unknowns.len());
            definitions.push((constant_name(name, "UNKNOWN-BITS")?, bits));
            reading
                .netlist
                .expose_unknowns(&legible(options::text(bus, ":UNKNOWN")?))?;
        }
        let netlist = &reading.netlist;
        let connection = Connection::new(netlist, &options::wiring(&options)?)?;
        if let Some(exposure) = connection.exposure() {
            // With no solver, only an x that simplification removes is known to be hidden.
            let solver = self.world.solver.unwrap_or(|_, _, _| Vec::new());
            exposure.require_hidden(solver, &self.world.budget)?;
        }

        let function = function::define(name.clone(), netlist, &connection)?;
        definitions.push((name.clone(), Meaning::Built(function.clone())));
        if !netlist.latches.is_empty() {
            let constant = constant_name(name, "RESET")?;
            definitions.push((
                constant_name(name, "STATE-BITS")?,
                count(netlist.latches.len()),
            ));
            definitions.push((constant.clone(), reset(netlist, &constant)));
        }
        let circuit = connection.circuit(function, &reading);
        for file in &circuit.files {
            self.world.files.note_digest(&file.path, file.hash);
        }
        self.world.circuits.push(Arc::new(circuit));
        Ok(definitions)
    }

    fn read_circuit(&self, options: &Options) -> Result<Reading> {
        let path = |name: &Value| Ok(self.file.beside(options::text(name, "the name of a file")?));
        match (options.get("AIGER"), options.get("VERILOG")) {
            (Some(file), None) => {
                for keyword in ["TOP", "PARAMETERS", "INCLUDE", "DEFINES", "UNKNOWN"] {
                    if options.get(keyword).is_some() {
                        fail!(":{keyword} goes with :VERILOG, not with :AIGER");
                    }
                }
                Ok(aiger::read(&path(file)?)?)
            }
            (None, Some(files)) => {
                let paths = options::one_or_more(files)?
                    .iter()
                    .map(path)
                    .collect::<Result<_>>()?;
                let design = options::design(paths, options, path)?;
                Ok(verilog::read(
                    &design,
                    self.world.cache_folder.as_deref(),
                    &self.world.budget,
                )?)
            }
            _ => fail!("it needs either :AIGER or :VERILOG"),
        }
    }
}
