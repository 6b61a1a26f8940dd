//! Writes traces as a waveform. Each has a scope of its own, and all start at time 0.

use crate::waveform::{HALF_CYCLE, Scope};
use glassbox_circuits::model::{Clock, Timing};
use glassbox_kernel::Set;
use glassbox_prover::design::{Column, Table};
use std::collections::BTreeMap;

/// The scopes and the signals inside a scope.
#[derive(Default)]
struct Tree<'a> {
    scopes: BTreeMap<&'a str, Tree<'a>>,
    /// The name, the width and the code of each.
    signals: Vec<(&'a str, usize, String)>,
}

impl<'a> Tree<'a> {
    fn add(&mut self, path: &'a str, width: usize, code: String) {
        match path.split_once('.') {
            Some((scope, rest)) => self.scopes.entry(scope).or_default().add(rest, width, code),
            None => self.signals.push((path, width, code)),
        }
    }

    fn declare(&self, name: &str, lines: &mut Vec<String>) {
        lines.push(format!("$scope module {name} $end"));
        let mut names = Scope::default();
        for (signal, width, code) in &self.signals {
            let mut signal = names.identifier(signal);
            if *width > 1 {
                signal += &format!(" [{}:0]", width - 1);
            }
            lines.push(format!("$var wire {width} {code} {signal} $end"));
        }
        for (scope, tree) in &self.scopes {
            tree.declare(&names.identifier(scope), lines);
        }
        lines.push("$upscope $end".into());
    }
}

fn clock(table: &Table) -> Option<&Clock> {
    match &table.timing {
        Timing::Cycles(clock) => clock.as_ref(),
        Timing::Steps { .. } => None,
    }
}

/// The columns with their codes. A register that is also a port is there once.
fn signals(table: &Table, number: usize) -> Vec<(String, &Column)> {
    let mut seen = Set::default();
    let mut signals = Vec::new();
    for (at, column) in table.columns.iter().enumerate() {
        if seen.insert((column.side, &column.name)) {
            signals.push((format!("p{number}.{at}"), column));
        }
    }
    signals
}

fn tree<'a>(table: &'a Table, number: usize, signals: &[(String, &'a Column)]) -> Tree<'a> {
    let mut tree = Tree::default();
    if let Some(clock) = clock(table) {
        tree.add(&clock.name, 1, format!("c{number}"));
    }
    for (code, column) in signals {
        let side = match table.tops.len() {
            1 => &mut tree,
            _ => tree
                .scopes
                .entry(["first", "second"][column.side])
                .or_default(),
        };
        side.add(&column.name, column.width, code.clone());
    }
    tree
}

/// The changes as a cycle begins. After the last, the signals are x.
fn changes(signals: &[(String, &Column)], cycle: usize, lines: &mut Vec<String>) {
    for (code, column) in signals {
        let before = cycle.checked_sub(1).and_then(|it| column.values.get(it));
        let now = column.values.get(cycle);
        if now == before {
            continue;
        }
        let digits = now.map_or("x".into(), |value| value.to_str_radix(2));
        lines.push(match column.width {
            1 => format!("{digits}{code}"),
            _ => format!("b{digits} {code}"),
        });
    }
}

pub(super) fn text(traces: &[(&str, &Table)]) -> String {
    let mut lines = vec![
        format!("$version glassbox {} $end", env!("CARGO_PKG_VERSION")),
        "$timescale 1ns $end".into(),
    ];
    let mut names = Scope::default();
    let mut all = Vec::new();
    for (number, (name, table)) in traces.iter().enumerate() {
        let signals = signals(table, number);
        tree(table, number, &signals).declare(&names.identifier(name), &mut lines);
        all.push((*table, signals));
    }
    lines.push("$enddefinitions $end".into());
    let cycles = all.iter().map(|(table, _)| table.cycles).max().unwrap_or(0);
    for half in 0..=2 * cycles {
        lines.push(format!("#{}", half * HALF_CYCLE));
        let is_start = half.is_multiple_of(2);
        for (number, (table, signals)) in all.iter().enumerate() {
            if half > 2 * table.cycles {
                continue;
            }
            if let Some(clock) = clock(table) {
                // An edge ends each cycle, and none begins the first.
                let is_active = is_start && half > 0;
                lines.push(format!(
                    "{}c{number}",
                    u8::from(is_active != clock.falling_edge)
                ));
            }
            if is_start {
                changes(signals, half / 2, &mut lines);
            }
        }
    }
    lines.join("\n") + "\n"
}
