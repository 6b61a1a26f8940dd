//! Which properties of which designs a command gives verdicts on.

use super::books::Books;
use super::output::complain;
use super::printer::Printer;
use super::reading::Reading;
use super::shard::Timings;
use glassbox_circuits::model::is_design;
use glassbox_kernel::{Budget, Halt};
use glassbox_prover::design::Design;
use glassbox_prover::{Error, no_such_theorem};
use glassbox_signoff::Row;
use std::path::Path;

/// A design, with the positions of the properties that are to be judged.
pub(super) struct Selection<'a> {
    pub path: &'a Path,
    pub design: &'a Design,
    pub properties: Vec<usize>,
}

impl Books {
    /// Whether the operands are designs, and not books.
    pub fn are_designs(&self) -> Result<bool, Error> {
        let is_meant = self.design.are_given();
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
