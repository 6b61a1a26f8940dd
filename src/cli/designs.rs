//! Which properties of which designs a command gives verdicts on, and the flags that say how designs are read.

use super::books::Books;
use super::output::complain;
use super::printer::Printer;
use super::reading::Reading;
use super::shard::Timings;
use glassbox_circuits::model::{Reset, Source, is_design};
use glassbox_circuits::verilog::{self, Parameter};
use glassbox_kernel::{Budget, Halt};
use glassbox_prover::design::Design;
use glassbox_prover::{Error, no_such_theorem};
use glassbox_signoff::Row;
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

/// A design, with the positions of the properties that are to be judged.
pub(super) struct Selection<'a> {
    pub path: &'a Path,
    pub design: &'a Design,
    pub properties: Vec<usize>,
}

/// What makes one design: one source, or the two of an equivalence.
struct Operand<'a> {
    path: &'a Path,
    sources: Vec<Source>,
}

impl DesignFlags {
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
    fn operands<'a>(&self, files: &'a [PathBuf]) -> Result<Vec<Operand<'a>>, Error> {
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

    fn read(&self, operand: &Operand, budget: &Budget) -> Result<Design, Error> {
        match &operand.sources[..] {
            [first, second] => Design::equivalence([first, second], &self.reset, budget),
            sources => Design::properties(&sources[0], &self.reset, budget),
        }
    }
}

impl Books {
    /// Whether the operands are designs, and not books.
    pub fn are_designs(&self) -> Result<bool, Error> {
        let flags = &self.design;
        let is_meant = flags.equiv || flags.shape_verilog() || !flags.reset.is_empty();
        match self.books.iter().find(|path| !is_design(path)) {
            None => Ok(true),
            Some(other) if is_meant || self.books.iter().any(|path| is_design(path)) => {
                Err(Error::new(format_args!(
                    "{} is no design, whose name ends in .v, .sv, .f, .aig or .aag; books take a command of their own",
                    other.display()
                )))
            }
            Some(_) => Ok(false),
        }
    }

    /// Reads each design, and has `judge` add a row for each selected property, in order. Call it on a deep stack.
    pub fn judge_designs(
        &self,
        printer: &mut Printer,
        reading: &Reading,
        interrupt: &Budget,
        mut judge: impl FnMut(&Selection, &mut Printer) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if reading.acl2 {
            return Err(Error::new("--acl2 is for books, and these are designs"));
        }
        let operands = self.design.operands(&self.books)?;
        let mut designs = Vec::new();
        for operand in &operands {
            match self.design.read(operand, &reading.for_loading(interrupt)) {
                Ok(design) => designs.push((operand.path, design)),
                Err(_) if interrupt.check() == Err(Halt::Cancelled) => {
                    printer.add(Row::unread_book(operand.path))
                }
                Err(error) => printer.error(operand.path, &error),
            }
        }
        let chosen = self.choose(&designs)?;
        for (number, (path, design)) in designs.iter().enumerate() {
            if operands.len() > 1 {
                printer.heading(&format!("{}:", path.display()));
            }
            for warning in &design.model.origin.warnings {
                complain(&format!("warning: {warning}"));
            }
            if design.model.properties.is_empty() {
                printer.add(Row::empty_design(path));
            }
            let own = chosen.iter().filter(|(owner, _)| *owner == number);
            let properties = own.map(|&(_, index)| index).collect();
            judge(
                &Selection {
                    path,
                    design,
                    properties,
                },
                printer,
            )?;
        }
        Ok(())
    }

    /// The position of each design and property that `--only` and `--shard` leave.
    fn choose(&self, designs: &[(&Path, Design)]) -> Result<Vec<(usize, usize)>, Error> {
        let mut all = Vec::new();
        for (number, (_, design)) in designs.iter().enumerate() {
            let properties = design.model.properties.iter().enumerate();
            all.extend(properties.map(|(index, property)| ((number, index), property)));
        }
        for name in self.only.iter().filter(|_| !designs.is_empty()) {
            if !all.iter().any(|(_, it)| it.name.eq_ignore_ascii_case(name)) {
                return Err(no_such_theorem(
                    name,
                    all.iter().map(|(_, it)| it.name.as_str()),
                ));
            }
        }
        let is_named = |name: &str| self.only.iter().any(|it| it.eq_ignore_ascii_case(name));
        all.retain(|(_, property)| self.only.is_empty() || is_named(&property.name));
        let Some(shard) = self.shard else {
            return Ok(all.into_iter().map(|(place, _)| place).collect());
        };
        let owners = match &self.timings {
            Some(path) => {
                let names: Vec<(&str, &str)> =
                    all.iter().map(|(_, it)| (&*it.file, &*it.name)).collect();
                Timings::read(path)?.deal(&names, shard.count)
            }
            None => (0..all.len()).map(|at| at % shard.count).collect(),
        };
        let own = all
            .into_iter()
            .zip(owners)
            .filter(|(_, owner)| *owner == shard.index);
        Ok(own.map(|((place, _), _)| place).collect())
    }
}
