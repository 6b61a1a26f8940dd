//! From the files and the flags of a command to a model.

use super::hardware::Hardware;
use super::{Model, Origin, Reset, miter, of_aiger, timing};
use crate::error::{Result, fail};
use crate::unknowns::Solver;
use crate::verilog::{self, Design};
use crate::{aiger, files};
use glassbox_kernel::Budget;
use std::path::{Path, PathBuf};

const AIGER: [&str; 2] = ["aig", "aag"];
const VERILOG: [&str; 3] = ["v", "sv", "f"];

#[derive(Clone, Debug)]
pub enum Source {
    Aiger(PathBuf),
    Verilog(Design),
}

pub struct Options<'a> {
    pub resets: &'a [Reset],
    /// Tells when a design has settled.
    pub solver: Solver,
    pub budget: &'a Budget,
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    let own = path.extension().unwrap_or_default();
    extensions.iter().any(|it| own.eq_ignore_ascii_case(it))
}

/// Whether the name of a file is that of Verilog, of a list of such files, or of AIGER.
pub fn is_design(path: &Path) -> bool {
    has_extension(path, &AIGER) || has_extension(path, &VERILOG)
}

impl Source {
    pub fn is_aiger(path: &Path) -> bool {
        has_extension(path, &AIGER)
    }

    fn file(&self) -> String {
        match self {
            Source::Aiger(path) => path.display().to_string(),
            Source::Verilog(design) => design.files[0].display().to_string(),
        }
    }
}

fn read_aiger(path: &Path, origin: &mut Origin) -> Result<Hardware> {
    let file = path.display().to_string();
    let (bytes, source) = files::read(path)?;
    origin.files.push(source);
    origin.tops.push(None);
    Ok(of_aiger::hardware(&file, aiger::contents(&file, &bytes)?))
}

/// A design with its assertions, assumptions and covers. Call it inside [`glassbox_kernel::on_deep_stack`].
pub fn properties(source: &Source, options: &Options) -> Result<Model> {
    let mut origin = Origin::default();
    let hardware = match source {
        Source::Aiger(path) => read_aiger(path, &mut origin)?,
        Source::Verilog(design) => verilog::read_assertions(design, &mut origin, options.budget)?,
    };
    timed(&hardware, origin, options)
}

/// Two designs, with the one assertion that their outputs are equal. Call it inside [`glassbox_kernel::on_deep_stack`].
pub fn equivalence(sources: [&Source; 2], options: &Options) -> Result<Model> {
    let mut origin = Origin::default();
    let first = read_side(sources[0], &mut origin, options.budget)?;
    let second = read_side(sources[1], &mut origin, options.budget)?;
    check_parameters_were_set(sources, &origin)?;
    let joint = miter::join(&first, &second, &sources[0].file())?;
    timed(&joint, origin, options)
}

/// A netlist has lost the parameters of its RTL, so a side may lack one.
fn read_side(source: &Source, origin: &mut Origin, budget: &Budget) -> Result<Hardware> {
    let mut design = match source {
        Source::Aiger(path) => return read_aiger(path, origin),
        Source::Verilog(design) => design.clone(),
    };
    loop {
        let fault = match verilog::read_hardware(&design, origin, budget) {
            Ok(hardware) => return Ok(hardware),
            Err(fault) => fault,
        };
        let Some(unknown) = &fault.unknown_parameter else {
            return Err(fault);
        };
        design.parameters.retain(|(name, _)| name != unknown);
        origin.warnings.push(fault.message);
    }
}

/// A parameter that neither side has is a mistake.
fn check_parameters_were_set(sources: [&Source; 2], origin: &Origin) -> Result<()> {
    let tops = origin.tops.iter().flatten();
    let set: Vec<&String> = tops.flat_map(|it| &it.parameters).map(|it| &it.0).collect();
    for source in sources {
        if let Source::Verilog(design) = source
            && design
                .parameters
                .iter()
                .any(|(name, _)| !set.contains(&name))
        {
            fail!("{}", origin.warnings.join("\n  "));
        }
    }
    Ok(())
}

fn timed(hardware: &Hardware, origin: Origin, options: &Options) -> Result<Model> {
    let mut model = timing::model(hardware, options.resets, options.solver, options.budget)?;
    model.origin = origin;
    Ok(model)
}
