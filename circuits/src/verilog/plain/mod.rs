//! Reads plain RTL with `read_verilog`, for a Yosys that has no `read_slang`.
//!
//! `read_verilog` computes other values than the standard for many constructs, mostly with no warning. So it never
//! sees the user's text. The design is parsed here, by a grammar that has only the allowed constructs, and written out
//! again in a form that the test by difference covers. All else is refused at its line.

mod cursor;
mod hierarchy;
mod parse_expression;
mod parse_module;
mod parse_statement;
mod preprocess;
mod syntax;
mod write_expression;
mod write_instance;
mod write_module;
mod write_statement;
mod writer;

use super::design::Design;
use super::memory_file::{self, Jumps};
use super::pragmas::View;
use super::scheduling::Doubts;
use super::sources::{Role, Sources};
use super::yosys::{ELABORATED, Session};
use crate::error::Result;

/// Leaves the design in [`ELABORATED`], and gives the ports of its top module and the doubts about its timing.
pub(super) fn elaborate(
    design: &Design,
    sources: &Sources,
    view: View,
    session: &mut Session,
) -> Result<(Vec<String>, Doubts)> {
    let tokens = preprocess::run(sources, view)?;
    let modules = parse_module::design(&tokens, &design.top)?;
    let mut jumps = Jumps::None;
    for copy in sources
        .copies
        .iter()
        .filter(|copy| copy.role == Role::Memory)
    {
        if let Some(text) = copy.text(view) {
            session.write(&copy.name, text)?;
            jumps = jumps.max(memory_file::jumps(text));
        }
    }
    let (text, doubts) = write_module::design(&modules, design, jumps)?;
    session.write("glassbox-plain.sv", text)?;
    let top = &design.top;
    session.run_or_fail(&format!(
        "read_verilog -sv -defer -nopp -nodpi -noblackbox -noautowire glassbox-plain.sv\n\
         hierarchy -check -keep_portwidths -top \\{top}\n\
         write_rtlil {ELABORATED}\n"
    ))?;
    hierarchy::check(&String::from_utf8_lossy(&session.read(ELABORATED)?))?;
    Ok((modules[0].ports.clone(), doubts))
}
