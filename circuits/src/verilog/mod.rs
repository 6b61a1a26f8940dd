//! Reads Verilog and SystemVerilog, with the meaning that a simulator gives them.
//!
//! 1. `sources` copies all that the design reads to a scratch folder, under plain names.
//! 2. `slang` has Yosys read the copies with slang. Where Yosys lacks that, `plain` allows a list of constructs, and
//!    hands those to `read_verilog`. Either way the result is RTLIL, which is Yosys's own language.
//! 3. `scheduling` refuses a design whose values depend on when a simulator runs its processes.
//! 4. `rtlil` writes an `x` wherever a pragma leaves a value open.
//! 5. Yosys runs `flatten.ys`, and `cells` reads the gates that it writes.

mod cache;
mod cells;
mod design;
mod json;
mod lexer;
mod memory_file;
mod place;
mod plain;
mod pragmas;
mod rtlil;
mod scheduling;
mod slang;
mod sources;
mod yosys;

pub use design::{Design, Parameter};

use crate::error::{Error, Result};
use crate::netlist::{Netlist, Reading};
use glassbox_kernel::Budget;
use pragmas::View;
use sources::Sources;
use std::path::Path;
use yosys::{Session, Yosys};

/// `cache` is a folder for designs that were read before. What it holds is believed, so give none for an audit.
///
/// Reading recurses as deep as the design nests, so call it inside [`glassbox_kernel::on_deep_stack`].
pub fn read(design: &Design, cache: Option<&Path>, budget: &Budget) -> Result<Reading> {
    design.check_names()?;
    let mut sources = Sources::gather(design)?;
    let yosys = Yosys::find(budget)?;
    let files_before = sources.files().len();
    let entry = cache.map(|folder| cache::Entry::new(folder, design, &sources, &yosys));

    let (netlist, warnings) = match entry.as_ref().and_then(cache::Entry::load) {
        Some(cached) => cached,
        None => {
            let read = read_both_views(design, &mut sources, &yosys, budget);
            let (netlist, warnings) = read.map_err(|fault| sources.explain(fault))?;
            // The key does not cover a file whose name only elaboration could tell.
            if let Some(entry) = entry
                && sources.files().len() == files_before
            {
                entry.save(&netlist, &warnings);
            }
            (netlist, warnings)
        }
    };
    Ok(Reading {
        netlist,
        files: sources.files(),
        reader: Some(yosys.to_string()),
        warnings,
    })
}

/// Text under `translate_off` is part of the design for a simulator, and not for synthesis. The two must agree.
fn read_both_views(
    design: &Design,
    sources: &mut Sources,
    yosys: &Yosys,
    budget: &Budget,
) -> Result<(Netlist, Vec<String>)> {
    let Some(region) = sources.first_translate_off() else {
        return read_view(design, sources, View::Simulation, yosys, budget);
    };
    let (synthesized, _) = read_view(design, sources, View::Synthesis, yosys, budget)?;
    let advice = "to leave text out of the circuit, put it under `ifndef SYNTHESIS";
    let (simulated, warnings) = read_view(design, sources, View::Simulation, yosys, budget)
        .map_err(|fault| {
            fault.note(format!(
                "text under translate_off, as at {region}, is read too: {advice}"
            ))
        })?;
    if !simulated.is_identical(&synthesized) {
        let cause =
            "text under translate_off changes the circuit, so simulation and synthesis differ";
        return Err(Error::new(format!("{region}: {cause}")).note(advice));
    }
    Ok((simulated, warnings))
}

fn read_view(
    design: &Design,
    sources: &mut Sources,
    view: View,
    yosys: &Yosys,
    budget: &Budget,
) -> Result<(Netlist, Vec<String>)> {
    let mut session = Session::new(yosys, budget)?;
    if yosys.has_slang {
        slang::elaborate(design, sources, view, &mut session)?;
    } else {
        plain::elaborate(design, sources, view, &mut session)?;
    }
    let elaborated = session.read(yosys::ELABORATED)?;
    session.write("glassbox-guarded.il", rtlil::guard(&elaborated)?)?;
    session.write("glassbox-guards.v", include_str!("guards.v"))?;
    session.write("glassbox-buffer.v", include_str!("buffer.v"))?;
    session.run_or_fail(include_str!("flatten.ys"))?;

    let mut netlist = cells::read(&session.read("glassbox-netlist.json")?)?;
    for unknown in &mut netlist.unknowns {
        unknown.description = sources.restore_paths(&unknown.description);
    }
    let warnings = session.warnings().iter();
    Ok((
        netlist,
        warnings.map(|it| sources.restore_paths(it)).collect(),
    ))
}
