//! Says what a cycle is. A design with one edge of one clock, which it uses for nothing else, runs in `cycles`. Any
//! other runs in `steps`.

mod builder;
mod cycles;
mod races;
mod steps;

use super::Model;
use super::hardware::Hardware;
use crate::error::{Error, Result, fail};
use crate::netlist::cone;
use crate::unknowns::Solver;
use builder::Builder;
use glassbox_kernel::{Budget, Lit};

/// A port that is active in the first cycle.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reset {
    pub port: String,
    pub is_active_low: bool,
}

pub(super) fn model(
    hardware: &Hardware,
    resets: &[Reset],
    solver: Solver,
    budget: &Budget,
) -> Result<Model> {
    let held = held_in_reset(hardware, resets)?;
    let builder = Builder::new(hardware, held, solver, budget);
    let clocks = clocks(hardware);
    let are_plain = clocks.iter().all(|&clock| is_plain(hardware, clock));
    races::check_delays(hardware, &clocks, are_plain)?;
    match clocks[..] {
        [] => cycles::model(builder, None),
        [clock] if are_plain => cycles::model(builder, Some(clock)),
        _ => steps::model(builder, &clocks),
    }
}

/// The literals whose rise is a tick. A constant never rises.
fn clocks(hardware: &Hardware) -> Vec<Lit> {
    let mut clocks = Vec::new();
    for (tick, _) in hardware.storage.iter().flat_map(|bit| bit.clocked) {
        clocks.extend(tick.clock());
    }
    for event in hardware.events() {
        clocks.extend(event.tick.clock());
    }
    clocks.retain(|clock| !clock.is_constant());
    clocks.sort_unstable();
    clocks.dedup();
    clocks
}

/// Whether the clock is a port on which no data, no latch, no reset and no property depends.
fn is_plain(hardware: &Hardware, clock: Lit) -> bool {
    let mut data: Vec<Lit> = hardware.events().iter().map(|it| it.holds).collect();
    for bit in &hardware.storage {
        data.extend(bit.clocked.map(|(_, value)| value));
        data.extend(bit.load.iter().flat_map(|it| [it.enable, it.value]));
    }
    let mut ports = hardware.inputs.iter();
    let is_port = ports.any(|port| port.literal.node() == clock.node());
    is_port && !cone(&hardware.graph, data)[clock.node()]
}

/// For each reset, the literal of its port that is true while it is active.
fn held_in_reset(hardware: &Hardware, resets: &[Reset]) -> Result<Vec<Lit>> {
    let mut held: Vec<Lit> = Vec::new();
    for reset in resets {
        let name = &reset.port;
        let mut ports = hardware.inputs.iter();
        let Some(port) = ports.find(|port| port.to_string() == *name) else {
            return Err(no_such_port(hardware, name));
        };
        if held.iter().any(|it| it.node() == port.literal.node()) {
            fail!("--reset: {name} is given twice");
        }
        if clocks(hardware)
            .iter()
            .any(|it| it.node() == port.literal.node())
        {
            fail!("--reset: {name} is a clock");
        }
        held.push(port.literal ^ reset.is_active_low);
    }
    Ok(held)
}

fn no_such_port(hardware: &Hardware, name: &str) -> Error {
    let names = hardware.inputs.iter().map(|port| port.to_string());
    let names: Vec<String> = names.filter(|name| !name.ends_with(']')).collect();
    let listed = if names.is_empty() {
        "none".into()
    } else {
        names.join(", ")
    };
    let design = &hardware.name;
    Error::new(format!(
        "--reset: {design} has no input {name} of one bit\n  inputs of one bit: {listed}"
    ))
}
