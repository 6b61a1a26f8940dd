//! Takes a design from its files to gates.

use super::design::Design;
use super::json::{self, Gates};
use super::pragmas::View;
use super::sources::Sources;
use super::yosys::{self, Session, Yosys};
use super::{cells, file_list, plain, rtlil, slang, storage, top};
use crate::error::{Error, Result};
use crate::files::SourceFile;
use crate::model::hardware::Hardware;
use crate::model::{Instance, Origin};
use crate::netlist::{Netlist, Unknown};
use glassbox_kernel::Budget;

/// Cuts each `anyconst` and `anyseq` loose from the default value that `read_slang` gives it. Then it makes a cell of
/// each `x` before that can spread, so that all who read an undriven variable see one value.
const FREE_VALUES: &str = "delete w:* a:anyconst a:anyseq %u %i %ci1 t:$buf %i\nsetundef -anyseq";

/// A design with its files at hand.
pub(super) struct Job<'a> {
    /// It has a top, and no lists of files.
    pub design: Design,
    pub sources: Sources,
    lists: Vec<SourceFile>,
    pub yosys: Yosys,
    pub budget: &'a Budget,
    pub warnings: Vec<String>,
}

impl<'a> Job<'a> {
    pub fn new(design: &Design, is_formal: bool, budget: &'a Budget) -> Result<Job<'a>> {
        let (mut design, lists) = file_list::expand(design)?;
        if is_formal {
            design.defines.insert(0, "FORMAL".into());
        }
        design.check_names()?;
        let sources = Sources::gather(&design, is_formal)?;
        if design.top.is_empty() {
            design.top = top::find(&sources)?;
            design.check_names()?;
        }
        Ok(Job {
            design,
            sources,
            lists,
            yosys: Yosys::find(budget)?,
            budget,
            warnings: Vec::new(),
        })
    }

    pub fn files(&self) -> Vec<SourceFile> {
        [self.lists.clone(), self.sources.files()].concat()
    }

    pub fn finish(self, read: Result<Hardware>, origin: &mut Origin) -> Result<Hardware> {
        let hardware = read.map_err(|fault| self.sources.explain(fault))?;
        origin.files.extend(self.files());
        origin.reader = Some(self.yosys.to_string());
        origin.warnings.extend(self.warnings);
        let parameters = self.design.parameters.into_iter();
        origin.tops.push(Some(Instance {
            module: self.design.top,
            parameters: parameters.map(|(name, it)| (name, it.literal())).collect(),
        }));
        Ok(hardware)
    }

    /// Text under `translate_off` is part of the design for a simulator, and not for synthesis. The two must agree.
    pub fn both_views<T>(
        &mut self,
        read: fn(&mut Self, View) -> Result<T>,
        agree: fn(&T, &T) -> bool,
    ) -> Result<T> {
        let Some(region) = self.sources.first_translate_off() else {
            return read(self, View::Simulation);
        };
        let synthesized = read(self, View::Synthesis)?;
        let advice = "to leave text out of the circuit, put it under `ifndef SYNTHESIS";
        let simulated = read(self, View::Simulation).map_err(|fault| {
            fault.note(format!(
                "text under translate_off, as at {region}, is read too: {advice}"
            ))
        })?;
        if !agree(&simulated, &synthesized) {
            let cause =
                "text under translate_off changes the circuit, so simulation and synthesis differ";
            return Err(Error::new(format!("{region}: {cause}")).note(advice));
        }
        Ok(simulated)
    }

    pub fn netlist(&mut self, view: View) -> Result<Netlist> {
        let gates = self.gates(view, None, false)?;
        let mut netlist = cells::read(&gates.json)?;
        gates.doubts.settle(&[], |_| false)?;
        self.restore_paths(&mut netlist.unknowns);
        Ok(netlist)
    }

    pub fn hardware(&mut self, view: View) -> Result<Hardware> {
        let gates = self.gates(view, None, true)?;
        let (mut hardware, _) = storage::read(&self.design.top, &gates)?;
        self.restore_paths(&mut hardware.unknowns);
        Ok(hardware)
    }

    pub fn restore_paths(&self, unknowns: &mut [Unknown]) {
        for unknown in unknowns {
            unknown.description = self.sources.restore_paths(&unknown.description);
        }
    }

    /// Without `all_storage`, only plain registers stay whole.
    pub fn gates(
        &mut self,
        view: View,
        formal: Option<&slang::Formal>,
        all_storage: bool,
    ) -> Result<Gates> {
        let mut session = Session::new(&self.yosys, self.budget)?;
        let (ports, mut doubts) = if self.yosys.has_slang {
            slang::elaborate(&self.design, &mut self.sources, view, formal, &mut session)?
        } else {
            plain::elaborate(&self.design, &self.sources, view, &mut session)?
        };
        let elaborated = session.read(yosys::ELABORATED)?;
        session.write("glassbox-guarded.il", rtlil::guard(&elaborated)?)?;
        session.write("glassbox-guards.v", include_str!("guards.v"))?;
        session.write("glassbox-buffer.v", include_str!("buffer.v"))?;

        let mut storage = format!("t:{}", json::STORAGE[0]);
        for kind in json::STORAGE[1..].iter().filter(|_| all_storage) {
            storage += &format!(" t:{kind} %u");
        }
        let free = if all_storage && self.yosys.has_slang {
            FREE_VALUES
        } else {
            ""
        };
        let script = include_str!("flatten.ys");
        session.run_or_fail(
            &script
                .replace("@STORAGE@", &storage)
                .replace("@FREE@", free),
        )?;

        let warnings = session.warnings().iter();
        self.warnings = warnings.map(|it| self.sources.restore_paths(it)).collect();
        let json = session.read("glassbox-netlist.json")?;
        doubts.place_in(&self.sources);
        Ok(Gates {
            json,
            ports,
            doubts,
            has_black_box: rtlil::has_black_box(&elaborated),
        })
    }
}
