//! Writes traces as Verilog: a module for each, which drives the design and compares it with the trace.

use crate::waveform::Scope;
use glassbox_circuits::model::{Instance, Role, Timing};
use glassbox_prover::design::{Column, Table};

/// How often the registers are set at the start of a design with steps. Setting one that is a clock may move others.
const STARTING_ROUNDS: usize = 4;

struct Bench<'a> {
    table: &'a Table,
    /// Those of one side.
    columns: Vec<&'a Column>,
    module: String,
    lines: Vec<String>,
}

pub(super) fn text(traces: &[(&str, &Table)]) -> String {
    let mut lines = vec![
        "// Written by glassbox. Each module replays one trace, and says whether the design follows it:".into(),
        "//   iverilog -g2012 THIS_FILE DESIGN... && vvp a.out".into(),
        "`timescale 1ns / 1ps".into(),
    ];
    let mut modules = Scope::default();
    for (name, table) in traces {
        for (side, top) in table.tops.iter().enumerate() {
            let Some(top) = top else { continue };
            let title = if table.tops.len() == 1 {
                name
            } else {
                ["first", "second"][side]
            };
            let mut bench = Bench {
                table,
                columns: table.columns.iter().filter(|it| it.side == side).collect(),
                module: modules.identifier(&format!("replay_{title}")),
                lines: Vec::new(),
            };
            bench.write(top);
            lines.append(&mut bench.lines);
        }
    }
    lines.join("\n") + "\n"
}

/// A name as an escaped identifier, which ends only at a space.
fn escaped(name: &str) -> String {
    format!(
        "\\{} ",
        name.replace(|it: char| !it.is_ascii_graphic(), "_")
    )
}

/// The variable that drives a port.
fn driver(port: &str) -> String {
    escaped(&format!("to_{port}"))
}

/// How the bench reaches a signal of the design, if its name is a plain path.
fn reference(column: &Column) -> Option<String> {
    let is_plain = |it: char| it.is_ascii_alphanumeric() || "_.[]".contains(it);
    match column.role {
        _ if column.name.chars().all(is_plain) => Some(format!("dut.{}", column.name)),
        Role::Output => Some(format!("dut.{}", escaped(&column.name))),
        _ => None,
    }
}

fn literal(column: &Column, cycle: usize) -> String {
    format!("{}'h{:x}", column.width, column.values[cycle])
}

impl<'a> Bench<'a> {
    fn with_role(&self, role: Role) -> Vec<&'a Column> {
        self.columns
            .iter()
            .copied()
            .filter(|it| it.role == role)
            .collect()
    }

    fn statement(&mut self, text: impl AsRef<str>) {
        self.lines.push(format!("    {}", text.as_ref()));
    }

    fn write(&mut self, top: &Instance) {
        self.declare(top);
        self.lines.push("  initial begin".into());
        for cycle in 0..self.table.cycles {
            self.statement(format!("// {cycle}"));
            self.drive(cycle);
            if cycle == 0 {
                self.start_registers();
            }
            self.statement("#50;");
            self.compare(cycle);
        }
        self.clock_edge(true);
        let module = self.module.clone();
        self.statement(format!(
            "#50 if (differences == 0) $display(\"{module}: the design follows the trace\");"
        ));
        self.lines.extend(["  end".into(), "endmodule".into()]);
    }

    fn declare(&mut self, top: &Instance) {
        self.lines.push(format!("\nmodule {};", self.module));
        self.lines.push("  integer differences = 0;".into());
        let inputs = self.with_role(Role::Input).into_iter();
        let mut ports: Vec<(&str, usize)> = inputs.map(|it| (it.name.as_str(), it.width)).collect();
        if let Timing::Cycles(Some(clock)) = &self.table.timing {
            ports.push((&clock.name, 1));
        }
        let mut connections = Vec::new();
        for (name, width) in ports {
            self.lines
                .push(format!("  reg [{}:0] {};", width - 1, driver(name)));
            connections.push(format!(".{}({})", escaped(name), driver(name)));
        }
        let settings: Vec<String> = top
            .parameters
            .iter()
            .map(|(name, value)| format!(".{name}({value})"))
            .collect();
        let settings = if settings.is_empty() {
            String::new()
        } else {
            format!(" #({})", settings.join(", "))
        };
        self.lines.push(format!(
            "  {}{settings} dut ({});",
            top.module,
            connections.join(", ")
        ));
    }

    /// Takes the one clock to the level that its edge leaves, or else to the other.
    fn clock_edge(&mut self, is_active: bool) {
        if let Timing::Cycles(Some(clock)) = &self.table.timing {
            let level = u8::from(is_active != clock.falling_edge);
            self.statement(format!("{} = {level};", driver(&clock.name)));
        }
    }

    /// The clocks change first, and then the other inputs.
    fn drive(&mut self, cycle: usize) {
        let is_clock = |input: &&Column| match &self.table.timing {
            Timing::Steps { clocks } => clocks
                .iter()
                .any(|it| it.split('[').next() == Some(&input.name)),
            Timing::Cycles(_) => false,
        };
        let (clocks, data): (Vec<&Column>, Vec<&Column>) =
            self.with_role(Role::Input).into_iter().partition(is_clock);
        if cycle == 0 {
            self.statement("#1;");
        }
        self.clock_edge(cycle > 0);
        for clock in &clocks {
            self.statement(format!(
                "{} = {};",
                driver(&clock.name),
                literal(clock, cycle)
            ));
        }
        if !clocks.is_empty() {
            self.statement("#25;");
        }
        for input in data {
            self.statement(format!(
                "{} <= {};",
                driver(&input.name),
                literal(input, cycle)
            ));
        }
        for free in self.with_role(Role::Free) {
            if let Some(name) = reference(free) {
                self.statement(format!("#0 force {name} = {};", literal(free, cycle)));
            }
        }
        self.statement("#25;");
        self.clock_edge(false);
    }

    fn start_registers(&mut self) {
        let has_steps = matches!(self.table.timing, Timing::Steps { .. });
        for _ in 0..if has_steps { STARTING_ROUNDS } else { 1 } {
            for register in self.with_role(Role::Register) {
                let Some(name) = reference(register) else {
                    continue;
                };
                // An initial value of the design's own stays, so that it is compared too.
                let condition = if has_steps {
                    String::new()
                } else {
                    format!("if (^{name} === 1'bx) ")
                };
                self.statement(format!("{condition}{name} = {};", literal(register, 0)));
            }
            self.statement("#1;");
        }
    }

    /// A bit that the simulator has as x may be any value.
    fn compare(&mut self, cycle: usize) {
        for column in [Role::Output, Role::Register]
            .map(|role| self.with_role(role))
            .concat()
        {
            let Some(name) = reference(column) else {
                continue;
            };
            let expected = literal(column, cycle);
            let shown = column.name.replace(
                |it: char| !it.is_ascii_graphic() || "\"\\%".contains(it),
                "_",
            );
            let message = format!(
                "\"{}: in {cycle}, {shown} is %h and not {expected}\"",
                self.module
            );
            self.statement(format!(
                "if ({name} != {expected}) begin differences = differences + 1; $display({message}, {name}); end"
            ));
        }
    }
}
