//! The traces of a design's refuted assertions and reached covers, for other tools.

mod testbench;
mod vcd;

use crate::row::Row;
use glassbox_prover::design::Table;

/// Each with the name of its property.
pub struct Traces<'a>(Vec<(&'a str, &'a Table)>);

impl<'a> Traces<'a> {
    pub fn of(rows: &'a [Row]) -> Traces<'a> {
        let named = |row: &'a Row| Some((row.report.name.as_str(), row.report.trace.as_deref()?));
        Traces(rows.iter().filter_map(named).collect())
    }

    /// A Value Change Dump (IEEE 1364), if there is a trace.
    pub fn vcd(&self) -> Option<String> {
        (!self.0.is_empty()).then(|| vcd::text(&self.0))
    }

    /// Verilog that replays them, if there is a trace of a Verilog design.
    pub fn testbench(&self) -> Option<String> {
        let has_module = |(_, table): &(&str, &Table)| table.tops.iter().any(Option::is_some);
        self.0
            .iter()
            .any(has_module)
            .then(|| testbench::text(&self.0))
    }
}
