//! The flags that say how designs are read.

use glassbox_circuits::model::{Reset, Source};
use glassbox_circuits::verilog::{self, Parameter};
use glassbox_kernel::Budget;
use glassbox_prover::Error;
use glassbox_prover::design::Design;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub(super) struct DesignFlags {
    /// The top module [default: the one that nothing instantiates]; in an equivalence, a second is for the second file
    #[arg(help_heading = "Designs", long, value_name = "MODULE")]
    top: Vec<String>,
    /// A folder in which `include looks
    #[arg(help_heading = "Designs", short = 'I', value_name = "DIR")]
    include: Vec<PathBuf>,
    /// Define a macro
    #[arg(help_heading = "Designs", short = 'D', value_name = "NAME[=VALUE]")]
    define: Vec<String>,
    /// Set a parameter of the top module
    #[arg(help_heading = "Designs", short = 'G', value_name = "PARAMETER=VALUE", value_parser = parameter)]
    parameter: Vec<(String, Parameter)>,
    /// Hold this port active in the first cycle, and check from the second on; ! says that it is active low
    #[arg(help_heading = "Designs", long, value_name = "[!]PORT", value_parser = reset)]
    reset: Vec<Reset>,
    /// Take the two files as `glassbox equiv` does
    #[arg(help_heading = "Designs", long)]
    pub equiv: bool,
}

fn parameter(text: &str) -> Result<(String, Parameter), String> {
    let (name, value) = text.split_once('=').ok_or("expected PARAMETER=VALUE")?;
    let value = Parameter::parse(value)
        .ok_or("expected a number such as 12 or 8'hff, or a string in double quotes")?;
    Ok((name.into(), value))
}

fn reset(text: &str) -> Result<Reset, String> {
    let negated = text.strip_prefix('!');
    Ok(Reset {
        port: negated.unwrap_or(text).into(),
        is_active_low: negated.is_some(),
    })
}

/// What makes one design: one source, or the two of an equivalence.
pub(super) struct Operand<'a> {
    pub path: &'a Path,
    sources: Vec<Source>,
}

impl DesignFlags {
    pub fn are_given(&self) -> bool {
        self.equiv || self.shape_verilog() || !self.reset.is_empty()
    }

    fn shape_verilog(&self) -> bool {
        !(self.top.is_empty()
            && self.include.is_empty()
            && self.define.is_empty()
            && self.parameter.is_empty())
    }

    fn source(&self, files: &[PathBuf], top: Option<&String>) -> Source {
        if Source::is_aiger(&files[0]) {
            return Source::Aiger(files[0].clone());
        }
        let mut design = verilog::Design::new(files.to_vec(), top.cloned().unwrap_or_default());
        design.include_folders = self.include.clone();
        design.defines = self.define.clone();
        design.parameters = self.parameter.clone();
        Source::Verilog(design)
    }

    /// The Verilog files make one design, and each AIGER file makes another.
    pub fn operands<'a>(&self, files: &'a [PathBuf]) -> Result<Vec<Operand<'a>>, Error> {
        let (aiger, verilog): (Vec<&PathBuf>, Vec<&PathBuf>) =
            files.iter().partition(|it| Source::is_aiger(it));
        if verilog.is_empty() && self.shape_verilog() {
            return Err(Error::new(
                "--top, -I, -D and -G are for Verilog, and there is none",
            ));
        }
        if self.top.len() > 1 + usize::from(self.equiv) {
            return Err(Error::new("--top is given too often"));
        }
        if self.equiv {
            if files.len() != 2 {
                return Err(Error::new(
                    "an equivalence takes two files; a .f file can list several for one side",
                ));
            }
            let first = self.source(&files[..1], self.top.first());
            let second = self.source(&files[1..], self.top.last());
            return Ok(vec![Operand {
                path: &files[0],
                sources: vec![first, second],
            }]);
        }
        let mut operands = Vec::new();
        if let Some(path) = verilog.first() {
            let files: Vec<PathBuf> = verilog.iter().copied().cloned().collect();
            let sources = vec![self.source(&files, self.top.first())];
            operands.push(Operand { path, sources });
        }
        for path in aiger {
            let sources = vec![Source::Aiger(path.clone())];
            operands.push(Operand { path, sources });
        }
        Ok(operands)
    }

    pub fn read(&self, operand: &Operand, budget: &Budget) -> Result<Design, Error> {
        match &operand.sources[..] {
            [first, second] => Design::equivalence([first, second], &self.reset, budget),
            sources => Design::properties(&sources[0], &self.reset, budget),
        }
    }
}
