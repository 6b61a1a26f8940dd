//! Whether any run comes to a property. A certificate does not say that: its statement is true if none does.

use super::Design;
use crate::{Report, Verdict};
use glassbox_kernel::{Budget, Halt, Lit};
use glassbox_reachability::{Effort, Engines, Help, Outcome, Search};

pub(super) const SEARCH: &str = " in the search for a run that meets the assumptions";
pub(super) const NO_RUN: &str =
    "no run meets the assumptions, even up to the first cycle or tick at which it is checked";

impl Design {
    /// The report of the property at this position, unless a run is found in which it is checked.
    pub fn vacuity(&self, index: usize, budget: &Budget) -> Option<Report> {
        let goal = self.model.properties[index].goal.as_ref().ok()?;
        if goal.checked == Lit::TRUE && self.system.constraint == Lit::TRUE {
            return None;
        }
        let search = Search {
            engines: Engines::ALL,
            effort: Effort::Full,
            threads: 1,
            budget,
            rival: None,
        };
        let mut system = self.system.clone();
        match search.decide(&mut system, goal.checked, &Help::default()) {
            Outcome::Fails { .. } => None,
            Outcome::Safe(_) => Some(Report::new(Verdict::Vacuous, NO_RUN)),
            Outcome::Open { halt, .. } => Some(Report::halted(halt.unwrap_or(Halt::Time), SEARCH)),
        }
    }
}
