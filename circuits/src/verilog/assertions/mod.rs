//! Reads a design with its assertions. slang reads it twice.
//!
//! 1. `marks` gives each assertion a mark, and `survey` finds them all in slang's tree. One with no mark is refused.
//!    `calls` and `initial` tell it which functions and `initial` blocks Yosys would misread.
//! 2. `property` turns each concurrent one into an obligation over Booleans, which `expression` writes as Verilog.
//! 3. slang reads the design again, with `marks` taking out what Yosys cannot read, and with a *probe* for each of
//!    those Booleans: an immediate assertion in a module of our own. Yosys makes a check of each immediate assertion.
//! 4. `connect` joins each assertion to its checks by its mark, and adds the monitors.

mod calls;
mod connect;
mod expression;
mod found;
mod initial;
mod marks;
mod paths;
mod property;
mod survey;

use super::job::Job;
use super::place::Place;
use super::pragmas::View;
use super::slang::node::Node;
use super::slang::site::{SITE, probe_mark};
use super::slang::{self, Formal};
use super::storage;
use super::units::{self, Unit};
use super::yosys::Session;
use crate::error::Result;
use crate::model::hardware::Hardware;
use found::{Found, refuse_unchecked};
use glassbox_kernel::Set;
use survey::Survey;

pub(super) fn read(job: &mut Job) -> Result<Hardware> {
    let marking = Formal {
        rewrite: &marks::for_survey,
        probes: "",
    };
    let session = Session::new(&job.yosys, job.budget)?;
    let tree = slang::survey(&job.design, &job.sources, &marking, &session)?;
    let units = units::all(&job.sources);
    let Survey {
        mut found,
        plan,
        instantiated,
    } = survey::run(Node(&tree), &units, job.budget)?;

    let formal = Formal {
        rewrite: &|file, text| marks::for_yosys(file, text, &plan),
        probes: &probes(&found, &job.design.top),
    };
    let gates = job.gates(View::Formal, Some(&formal), true)?;
    let (mut hardware, checks) = storage::read(&job.design.top, &gates)?;
    job.restore_paths(&mut hardware.unknowns);
    if gates.has_black_box {
        refuse_unchecked(&mut found, &checks);
    }
    let warnings = connect::add(&mut hardware, &found, &checks, &job.sources)?;
    job.warnings.extend(warnings);
    if let Some(warning) = left_out(&units, &instantiated, &job.design.top) {
        job.warnings.push(job.sources.restore_paths(&warning));
    }
    Ok(hardware)
}

/// A warning that names what has assertions, and is no part of the design.
fn left_out(units: &[Unit], instantiated: &Set<String>, top: &str) -> Option<String> {
    let is_left_out = |unit: &&Unit| unit.may_assert && !instantiated.contains(&unit.name);
    let describe = |unit: &Unit| format!("{} ({})", unit.name, unit.place);
    let listed: Vec<String> = units.iter().filter(is_left_out).map(describe).collect();
    if listed.is_empty() {
        return None;
    }
    let listed = listed.join(", ");
    Some(format!(
        "these are not instantiated under {top}, so their assertions and binds are not read: {listed}"
    ))
}

/// A module that asserts each Boolean of each concurrent assertion, at its clock. It also has what stands in for
/// `$isunknown`.
fn probes(found: &[Found], top: &str) -> String {
    let mut text = String::from("module glassbox_probes;\n");
    text += "function automatic bit stand_in(logic [63:0] unused); return 0; endfunction\n";
    for (number, assertion) in found.iter().enumerate() {
        let Ok(Some(concurrent)) = &assertion.concurrent else {
            continue;
        };
        let Place { file, line } = assertion.place;
        let event = concurrent.clock.as_deref().unwrap_or("*");
        for (at, boolean) in concurrent.booleans.iter().enumerate() {
            let mark = probe_mark(number, at);
            // So that a message about the probe has the assertion's place.
            text += &format!("`line {line} \"{}\" 0\n", Place { file, line }.file_name());
            text += &format!(
                "always @({event}) (* {SITE} = $sformatf(\"{mark}\") *) assert ({boolean});\n"
            );
        }
    }
    text + &format!("endmodule\nbind {top} glassbox_probes glassbox_probes ();\n")
}
