//! A trace with the design's own names.

use super::Design;
use super::statement::number;
use glassbox_circuits::model::{Instance, Role, Timing, Wire};
use glassbox_kernel::{BigInt, Lit, Set};
use glassbox_reachability::{Cone, Trace};

/// The text has at most this many cycles, of which a quarter are the first.
const CYCLES_SHOWN: usize = 40;
/// Its signals fill at most so many blocks of this width.
const BLOCKS_SHOWN: usize = 3;
const BLOCK_WIDTH: usize = 110;
/// A trace with more bits than this keeps no inner wires.
const MAX_BITS: usize = 20_000_000;

#[derive(Clone, Debug)]
pub struct Table {
    pub timing: Timing,
    /// One for each side.
    pub tops: Vec<Option<Instance>>,
    pub columns: Vec<Column>,
    pub cycles: usize,
}

#[derive(Clone, Debug)]
pub struct Column {
    pub name: String,
    pub role: Role,
    pub side: usize,
    pub width: usize,
    /// One for each cycle.
    pub values: Vec<BigInt>,
    /// Whether the property depends on it.
    matters: bool,
}

pub(super) fn unit(timing: &Timing) -> &'static str {
    match timing {
        Timing::Cycles(_) => "cycle",
        Timing::Steps { .. } => "step",
    }
}

impl Table {
    /// The trace is of the whole design, and its last cycle makes the target true.
    pub(super) fn new(design: &Design, target: Lit, trace: &Trace) -> Table {
        let system = &design.system;
        let in_cone = Cone::members(system, &[target]);
        let mut wires: Vec<&Wire> = design.model.wires.iter().collect();
        let width: usize = wires.iter().map(|wire| wire.bits.len()).sum();
        if width * trace.inputs.len() > MAX_BITS {
            wires.retain(|wire| wire.role != Role::Inner);
        }
        wires.sort_by_key(|wire| wire.role);
        let bits: Vec<Lit> = wires.iter().flat_map(|it| &it.bits).copied().collect();
        let cycles = system.watch(trace, &bits);

        let mut columns = Vec::new();
        let mut low = 0;
        for Wire {
            name,
            role,
            side,
            bits,
        } in wires
        {
            let value = |cycle: &Vec<bool>| number(cycle[low..][..bits.len()].iter().copied());
            columns.push(Column {
                name: name.clone(),
                role: *role,
                side: *side,
                width: bits.len(),
                values: cycles.iter().map(value).collect(),
                matters: bits
                    .iter()
                    .any(|bit| !bit.is_constant() && in_cone[bit.node()]),
            });
            low += bits.len();
        }
        let mut table = Table {
            timing: design.model.timing.clone(),
            tops: design.model.origin.tops.clone(),
            columns,
            cycles: cycles.len(),
        };
        if table.tops.len() > 1 {
            table.note_differences();
        }
        table
    }

    /// Of an equivalence's outputs, those that differ in the last cycle come first.
    fn note_differences(&mut self) {
        let outputs = || self.columns.iter().filter(|it| it.role == Role::Output);
        let ends: Set<_> = outputs()
            .map(|it| (it.side, it.name.clone(), it.values.last().cloned()))
            .collect();
        let agrees =
            |it: &Column| ends.contains(&(1 - it.side, it.name.clone(), it.values.last().cloned()));
        for column in self.columns.iter_mut().filter(|it| it.role == Role::Output) {
            column.matters = true;
        }
        self.columns
            .sort_by_cached_key(|it| (it.role, it.role == Role::Output && agrees(it)));
    }

    /// The two sides of an equivalence share their inputs.
    fn heading(&self, column: &Column) -> String {
        if self.tops.len() == 1 || column.role == Role::Input {
            return column.name.clone();
        }
        format!("{}.{}", ["first", "second"][column.side], column.name)
    }

    /// The ports and the registers that matter, each once and with its heading.
    fn shown(&self) -> Vec<(String, &Column)> {
        let mut headings = Set::default();
        let mut shown = Vec::new();
        for column in self
            .columns
            .iter()
            .filter(|it| it.matters && it.role != Role::Inner)
        {
            let heading = self.heading(column);
            if headings.insert(heading.clone()) {
                shown.push((heading, column));
            }
        }
        // Of a memory, the words that hold something come first.
        let is_idle = |it: &Column| {
            it.role == Role::Register && it.values.iter().all(|value| *value == BigInt::ZERO)
        };
        shown.sort_by_key(|(_, column)| is_idle(column));
        shown
    }

    /// Each signal that matters, with the list of its values as ACL2 prints it.
    pub(super) fn assignment(&self) -> Vec<(String, String)> {
        let mut assignment = Vec::new();
        for (heading, column) in self.shown() {
            let values: Vec<String> = column.values.iter().map(BigInt::to_string).collect();
            assignment.push((heading, format!("({})", values.join(" "))));
        }
        assignment
    }

    /// The text of a column, aligned on the right. A long trace has a gap.
    fn cells(&self, heading: &str, cell: impl Fn(usize) -> String) -> Vec<String> {
        let mut cells = vec![heading.to_owned()];
        if self.cycles <= CYCLES_SHOWN {
            cells.extend((0..self.cycles).map(cell));
        } else {
            cells.extend((0..CYCLES_SHOWN / 4).map(&cell));
            cells.push(":".into());
            cells.extend((self.cycles - 3 * CYCLES_SHOWN / 4..self.cycles).map(&cell));
        }
        let width = cells.iter().map(|it| it.chars().count()).max().unwrap_or(0);
        cells.iter().map(|it| format!("{it:>width$}")).collect()
    }
}

/// A line for each cycle. A value of more than three bits is in hexadecimal.
impl std::fmt::Display for Table {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let margin = self.cells(unit(&self.timing), |cycle| cycle.to_string());
        let mut blocks: Vec<Vec<String>> = Vec::new();
        let mut left_out = 0;
        for (heading, column) in self.shown() {
            let prefix = if column.width > 3 { "0x" } else { "" };
            let digits = column.width.div_ceil(4);
            let cells = self.cells(&heading, |cycle| {
                format!("{prefix}{:0digits$x}", column.values[cycle])
            });
            let fits = blocks
                .last()
                .is_some_and(|lines| lines[0].len() + cells[0].len() < BLOCK_WIDTH);
            if !fits && blocks.len() == BLOCKS_SHOWN {
                left_out += 1;
                continue;
            }
            if !fits {
                blocks.push(margin.clone());
            }
            for (line, cell) in blocks.last_mut().into_iter().flatten().zip(cells) {
                *line += &format!("  {cell}");
            }
        }
        let mut lines = blocks.concat();
        if left_out > 0 {
            lines.push(format!("and {left_out} more signals, which --vcd writes"));
        }
        f.write_str(&lines.join("\n"))
    }
}
