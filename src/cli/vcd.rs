//! Writes counterexamples as a Value Change Dump (IEEE 1364), for a waveform viewer.

use super::output::complain;
use glassbox_frontend::Port;
use glassbox_kernel::{BigInt, Set};
use glassbox_prover::ports::{Cycle, Run, low_bits};
use glassbox_prover::{Error, Report};
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

/// The nanoseconds in half a cycle.
const HALF_CYCLE: usize = 5;

/// The runs in the first counterexample of each refuted theorem. All start at time 0, so that they can be compared.
#[derive(Default)]
pub(super) struct Waveform(Vec<(String, Vec<Run>)>);

/// What a run shows, in the order of [`values`].
fn ports(run: &Run) -> impl Iterator<Item = &Port> {
    run.circuit
        .inputs
        .iter()
        .chain(&run.circuit.outputs)
        .chain(&run.circuit.registers)
}

fn values(run: &Run, cycle: &Cycle) -> Vec<BigInt> {
    let registers = run.circuit.registers.iter().scan(0, |from, register| {
        *from += register.width;
        Some(low_bits(
            &(&cycle.state >> (*from - register.width)),
            register.width,
        ))
    });
    cycle
        .inputs
        .iter()
        .chain(&cycle.outputs)
        .cloned()
        .chain(registers)
        .collect()
}

/// A name that cannot be taken for anything else in the format, and that differs from the others in its scope.
fn identifier(name: &str, taken: &mut Set<String>) -> String {
    let plain: String = name
        .trim_end_matches(']')
        .replace(|it: char| !it.is_ascii_alphanumeric(), "_");
    let mut candidates = (1..).map(|count| {
        if count > 1 || plain.is_empty() {
            format!("{plain}_{count}")
        } else {
            plain.clone()
        }
    });
    candidates
        .find(|candidate| taken.insert(candidate.clone()))
        .unwrap_or_default()
}

fn change(
    out: &mut impl Write,
    code: &str,
    width: usize,
    digits: impl std::fmt::Display,
) -> io::Result<()> {
    if width == 1 {
        writeln!(out, "{digits}{code}")
    } else {
        writeln!(out, "b{digits} {code}")
    }
}

fn declare(out: &mut impl Write, run: &Run, number: usize) -> io::Result<()> {
    let (mut taken, first_register) = (
        Set::default(),
        run.circuit.inputs.len() + run.circuit.outputs.len(),
    );
    if let Some(clock) = &run.circuit.clock {
        writeln!(
            out,
            "$var wire 1 c{number} {} $end",
            identifier(clock, &mut taken)
        )?;
    }
    for (at, Port { name, width, .. }) in ports(run).enumerate() {
        if at == first_register {
            writeln!(
                out,
                "$scope module {} $end",
                identifier("state", &mut std::mem::take(&mut taken))
            )?;
        }
        let range = if *width > 1 {
            format!(" [{}:0]", width - 1)
        } else {
            String::new()
        };
        writeln!(
            out,
            "$var wire {width} p{number}.{at} {}{range} $end",
            identifier(name, &mut taken)
        )?;
    }
    if run.is_sequential() {
        writeln!(out, "$upscope $end")
    } else {
        Ok(())
    }
}

/// The changes at one half of a cycle. After a run's last cycle, its signals are x.
fn dump(out: &mut impl Write, run: &Run, number: usize, half: usize) -> io::Result<()> {
    let (cycle, is_start) = (half / 2, half.is_multiple_of(2));
    if run.circuit.clock.is_some() && cycle < run.cycles.len() {
        change(
            out,
            &format!("c{number}"),
            1,
            u8::from(is_start != run.circuit.falling_edge),
        )?;
    }
    if !is_start || cycle > run.cycles.len() {
        return Ok(());
    }
    let of = |cycle: Option<usize>| Some(values(run, run.cycles.get(cycle?)?));
    let (before, now) = (of(cycle.checked_sub(1)), of(Some(cycle)));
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
        let runs = report
            .counterexamples
            .first()
            .map(|first| &first.activity.runs)
            .filter(|runs| !runs.is_empty());
        self.0
            .extend(runs.map(|runs| (report.name.clone(), runs.clone())));
    }

    pub fn save(&self, path: &Path) -> Result<(), Error> {
        if self.0.is_empty() {
            complain(&format!(
                "note: no counterexample calls a circuit, so {} was not written",
                path.display()
            ));
            return Ok(());
        }
        let written = File::create(path).and_then(|file| self.write(BufWriter::new(file)));
        written
            .map_err(|error| Error::new(format_args!("cannot write {}: {error}", path.display())))
    }

    fn write(&self, mut out: impl Write) -> io::Result<()> {
        writeln!(
            out,
            "$version glassbox {} $end\n$timescale 1ns $end",
            env!("CARGO_PKG_VERSION")
        )?;
        let (mut all, mut theorems) = (Vec::new(), Set::default());
        for (theorem, runs) in &self.0 {
            writeln!(
                out,
                "$scope module {} $end",
                identifier(&theorem.to_lowercase(), &mut theorems)
            )?;
            let mut circuits = Set::default();
            for run in runs {
                writeln!(
                    out,
                    "$scope module {} $end",
                    identifier(&run.name().to_lowercase(), &mut circuits)
                )?;
                declare(&mut out, run, all.len())?;
                writeln!(out, "$upscope $end")?;
                all.push(run);
            }
            writeln!(out, "$upscope $end")?;
        }
        writeln!(out, "$enddefinitions $end")?;
        let halves = 2 * all.iter().map(|run| run.cycles.len()).max().unwrap_or(0);
        for half in 0..halves {
            writeln!(out, "#{}", half * HALF_CYCLE)?;
            all.iter()
                .enumerate()
                .try_for_each(|(number, run)| dump(&mut out, run, number, half))?;
        }
        writeln!(out, "#{}", halves * HALF_CYCLE)?;
        out.flush()
    }
}
