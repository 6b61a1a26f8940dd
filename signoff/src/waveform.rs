//! Writes counterexamples as a Value Change Dump (IEEE 1364), for a waveform viewer.

use glassbox_frontend::Port;
use glassbox_kernel::{BigInt, Set};
use glassbox_prover::ports::{Cycle, Run, low_bits};
use glassbox_prover::{Error, Report, store};
use std::fmt::{self, Display, Write};
use std::path::Path;

/// The nanoseconds in half a cycle.
pub(crate) const HALF_CYCLE: usize = 5;

/// The runs in the first counterexample of each refuted theorem. All start at time 0, so that they can be compared.
#[derive(Default)]
pub struct Waveform(Vec<(String, Vec<Run>)>);

/// What a run shows, in the order of [`values`].
fn ports(run: &Run) -> impl Iterator<Item = &Port> {
    let circuit = &run.circuit;
    circuit
        .inputs
        .iter()
        .chain(&circuit.outputs)
        .chain(&circuit.registers)
}

fn values(run: &Run, cycle: &Cycle) -> Vec<BigInt> {
    let mut values = [&cycle.inputs[..], &cycle.outputs].concat();
    let mut low = 0;
    for register in &run.circuit.registers {
        values.push(low_bits(&(&cycle.state >> low), register.width));
        low += register.width;
    }
    values
}

/// The names in one scope of the dump.
#[derive(Default)]
pub(crate) struct Scope(Set<String>);

impl Scope {
    /// A name that cannot be taken for anything else in the format, and that differs from the others.
    pub fn identifier(&mut self, name: &str) -> String {
        let is_odd = |it: char| !it.is_ascii_alphanumeric();
        let plain = name.trim_end_matches(']').replace(is_odd, "_");
        let mut identifier = plain.clone();
        let mut count = usize::from(!plain.is_empty());
        while identifier.is_empty() || self.0.contains(&identifier) {
            count += 1;
            identifier = format!("{plain}_{count}");
        }
        self.0.insert(identifier.clone());
        identifier
    }

    fn open(&mut self, out: &mut String, name: &str) -> Result<Scope, fmt::Error> {
        writeln!(out, "$scope module {} $end", self.identifier(name))?;
        Ok(Scope::default())
    }
}

fn change(out: &mut String, code: &str, width: usize, digits: impl Display) -> fmt::Result {
    if width == 1 {
        writeln!(out, "{digits}{code}")
    } else {
        writeln!(out, "b{digits} {code}")
    }
}

fn declare(out: &mut String, mut scope: Scope, run: &Run, number: usize) -> fmt::Result {
    if let Some(clock) = &run.circuit.clock {
        let name = scope.identifier(clock);
        writeln!(out, "$var wire 1 c{number} {name} $end")?;
    }
    let first_register = run.circuit.inputs.len() + run.circuit.outputs.len();
    for (at, Port { name, width, .. }) in ports(run).enumerate() {
        if at == first_register {
            scope = scope.open(out, "state")?;
        }
        let mut name = scope.identifier(name);
        if *width > 1 {
            name += &format!(" [{}:0]", width - 1);
        }
        writeln!(out, "$var wire {width} p{number}.{at} {name} $end")?;
    }
    if run.is_sequential() {
        writeln!(out, "$upscope $end")?;
    }
    Ok(())
}

/// The changes at one half of a cycle. After a run's last cycle, its signals are x.
fn dump(out: &mut String, run: &Run, number: usize, half: usize) -> fmt::Result {
    let cycle = half / 2;
    let is_start = half.is_multiple_of(2);
    if run.circuit.clock.is_some() && cycle < run.cycles.len() {
        let level = u8::from(is_start != run.circuit.falling_edge);
        change(out, &format!("c{number}"), 1, level)?;
    }
    if !is_start || cycle > run.cycles.len() {
        return Ok(());
    }
    let values_in = |cycle: usize| Some(values(run, run.cycles.get(cycle)?));
    let before = cycle.checked_sub(1).and_then(values_in);
    let now = values_in(cycle);
    for (at, port) in ports(run).enumerate() {
        let code = format!("p{number}.{at}");
        match &now {
            None => change(out, &code, port.width, 'x')?,
            Some(now) if before.as_ref().is_some_and(|before| before[at] == now[at]) => {}
            Some(now) => change(out, &code, port.width, now[at].to_str_radix(2))?,
        }
    }
    Ok(())
}

impl Waveform {
    pub fn add(&mut self, report: &Report) {
        if let Some(first) = report.counterexamples.first()
            && !first.activity.runs.is_empty()
        {
            self.0
                .push((report.name.clone(), first.activity.runs.clone()));
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn save(&self, path: &Path) -> Result<(), Error> {
        let mut text = String::new();
        self.write(&mut text).map_err(Error::new)?;
        store::write_named(path, text.as_bytes())
    }

    fn write(&self, out: &mut String) -> fmt::Result {
        writeln!(out, "$version glassbox {} $end", env!("CARGO_PKG_VERSION"))?;
        writeln!(out, "$timescale 1ns $end")?;
        let mut all = Vec::new();
        let mut theorems = Scope::default();
        for (theorem, runs) in &self.0 {
            let mut circuits = theorems.open(out, &theorem.to_lowercase())?;
            for run in runs {
                let signals = circuits.open(out, &run.name().to_lowercase())?;
                declare(out, signals, run, all.len())?;
                writeln!(out, "$upscope $end")?;
                all.push(run);
            }
            writeln!(out, "$upscope $end")?;
        }
        writeln!(out, "$enddefinitions $end")?;
        let halves = 2 * all.iter().map(|run| run.cycles.len()).max().unwrap_or(0);
        for half in 0..halves {
            writeln!(out, "#{}", half * HALF_CYCLE)?;
            for (number, run) in all.iter().enumerate() {
                dump(out, run, number, half)?;
            }
        }
        writeln!(out, "#{}", halves * HALF_CYCLE)
    }
}
