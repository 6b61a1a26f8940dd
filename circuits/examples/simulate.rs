//! Reads a Verilog design and simulates its netlist, for `scripts/verilog_difference.py`.
//!
//!     simulate TOP FILE... < STIMULUS
//!
//! Each line of the stimulus is a cycle, with words such as `a=0110` for the inputs. For each it prints the outputs in
//! the same form. It runs 64 times at once, with random values for all that is unknown, and prints `x` where they differ.

use glassbox_circuits::Netlist;
use glassbox_circuits::verilog::{self, Design};
use glassbox_kernel::{Budget, Gate, Lit, on_deep_stack};
use std::collections::BTreeMap;
use std::process::ExitCode;

fn simulate(netlist: &Netlist, stimulus: impl Iterator<Item = String>) {
    let input = |literal: Lit| match netlist.graph.gates()[literal.node()] {
        Gate::Input(number) => number as usize,
        _ => unreachable!("an input, a latch and an unknown bit are inputs of the graph"),
    };
    let all = |truth: bool| if truth { u64::MAX } else { 0 };
    let mut random = fastrand::Rng::with_seed(1);
    let mut values = vec![0; netlist.graph.inputs()];
    for latch in &netlist.latches {
        values[input(latch.current.literal)] = latch.reset.map_or(random.u64(..), all);
    }
    for line in stimulus {
        let mut given: BTreeMap<&str, &str> = line
            .split(' ')
            .filter_map(|word| word.split_once('='))
            .collect();
        for signal in &netlist.inputs {
            if let Some(digits) = given.get_mut(signal.names[0].bus.as_str()) {
                values[input(signal.literal)] = all(digits.ends_with('1'));
                *digits = &digits[..digits.len() - 1];
            }
        }
        for unknown in &netlist.unknowns {
            values[input(unknown.literal)] = random.u64(..);
        }
        let nodes = netlist.graph.simulate(&values);
        let mut outputs = BTreeMap::<&str, String>::new();
        for signal in &netlist.outputs {
            let digit = match signal.literal.word(&nodes) {
                0 => '0',
                u64::MAX => '1',
                _ => 'x',
            };
            outputs
                .entry(&signal.names[0].bus)
                .or_default()
                .insert(0, digit);
        }
        let words: Vec<String> = outputs
            .iter()
            .map(|(name, digits)| format!("{name}={digits}"))
            .collect();
        println!("{}", words.join(" "));
        for latch in &netlist.latches {
            values[input(latch.current.literal)] = latch.next.word(&nodes);
        }
    }
}

fn main() -> ExitCode {
    let mut arguments = std::env::args().skip(1);
    let top = arguments.next().unwrap_or_default();
    let design = Design::new(arguments.map(Into::into).collect(), top);
    let reading = on_deep_stack(|| verilog::read(&design, None, &Budget::default()));
    match reading.unwrap_or_else(|halt| Err(halt.into())) {
        Ok(reading) => {
            let netlist = &reading.netlist;
            eprintln!("{}", reading.reader.unwrap_or_default());
            eprintln!(
                "{} nodes, {} latches",
                netlist.graph.gates().len(),
                netlist.latches.len()
            );
            for warning in &reading.warnings {
                eprintln!("warning: {warning}");
            }
            simulate(netlist, std::io::stdin().lines().map_while(Result::ok));
            ExitCode::SUCCESS
        }
        Err(fault) => {
            eprintln!("{fault}");
            ExitCode::FAILURE
        }
    }
}
