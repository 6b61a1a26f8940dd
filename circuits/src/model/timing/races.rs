//! Refuses a design whose values depend on a process that keeps another [`Pace`](super::super::hardware::Pace) than
//! the model's rounds.

use super::super::hardware::{Hardware, Load, Storage, Tick};
use super::super::{copy_gates, image};
use crate::error::Result;
use crate::netlist::cone;
use glassbox_kernel::{Graph, Lit, Map, Set};

fn latches(hardware: &Hardware) -> impl Iterator<Item = (&Storage, Load)> {
    let unclocked = hardware.storage.iter().filter(|bit| bit.clocked.is_none());
    unclocked.filter_map(|bit| Some((bit, bit.load?)))
}

/// A late write does no harm where all that takes a value does so before anything else has changed.
pub(super) fn check_delays(hardware: &Hardware, clocks: &[Lit], are_plain: bool) -> Result<()> {
    let enables: Vec<Lit> = latches(hardware).map(|(_, load)| load.enable).collect();
    if let Some(fault) = &hardware.pace.late_gates
        && !(are_plain && enables.is_empty())
    {
        return Err(fault.clone());
    }
    let Some(fault) = &hardware.pace.uneven_delays else {
        return Ok(());
    };
    let stored_bits = |controls: Vec<Lit>| {
        let is_read = cone(&hardware.graph, controls);
        let bits = hardware.storage.iter();
        bits.filter(|bit| is_read[bit.current.node()])
            .collect::<Vec<_>>()
    };
    // The latch of a clock gate is closed while the clock passes.
    let is_derived = stored_bits(clocks.to_vec())
        .iter()
        .any(|bit| bit.clocked.is_some());
    let has_late_enable = !stored_bits(enables).is_empty();
    // Two bits that change at different times can make a pulse.
    let loads = hardware.storage.iter().flat_map(|bit| bit.load);
    let mut controls: Set<Lit> = loads.map(|load| load.enable).collect();
    controls.extend(clocks);
    let may_pulse = controls.iter().any(|&it| stored_bits(vec![it]).len() > 1);
    if is_derived || has_late_enable || may_pulse {
        return Err(fault.clone());
    }
    Ok(())
}

/// True where each open latch has its data.
pub(super) fn is_settled(hardware: &Hardware, graph: &mut Graph, values: &[Lit]) -> Lit {
    let mut settled = Lit::TRUE;
    for (bit, load) in latches(hardware) {
        let differs = graph.xor(image(values, load.value), image(values, bit.current));
        let changes = graph.and(image(values, load.enable), differs);
        settled = graph.and(settled, !changes);
    }
    settled
}

/// Through how many latches a value may pass in a row, if that is at most `limit`.
pub(super) fn longest_chain(hardware: &Hardware, limit: usize) -> usize {
    let mut sources: Vec<&Storage> = latches(hardware).map(|(bit, _)| bit).collect();
    for length in 0..limit {
        if sources.is_empty() {
            return length;
        }
        let loads = sources.iter().flat_map(|bit| bit.load);
        let is_read = cone(&hardware.graph, loads.map(|load| load.value));
        sources.retain(|bit| is_read[bit.current.node()]);
    }
    limit
}

/// The values once any of the open latches have taken their data. New inputs of the graph choose which.
pub(super) fn ahead(hardware: &Hardware, graph: &mut Graph, values: &[Lit]) -> Vec<Lit> {
    let mut ahead = values.to_vec();
    for (bit, load) in latches(hardware) {
        let is_chosen = graph.input();
        let takes = graph.and(is_chosen, image(values, load.enable));
        let data = image(values, load.value);
        ahead[bit.current.node()] = graph.ite(takes, data, image(values, bit.current));
    }
    copy_gates(&hardware.graph, graph, &mut ahead);
    ahead
}

/// Each literal of the hardware that must not change while latches run ahead of a round, and where it must not.
/// `rises` has the clocks of the round, `now` the values before it, and `next` those after it.
pub(super) fn watched(
    hardware: &Hardware,
    graph: &mut Graph,
    rises: &Map<Lit, Lit>,
    [now, next]: [&[Lit]; 2],
) -> Vec<(Lit, Lit)> {
    let mut watched = Vec::new();
    let events = hardware.events();
    let checks = events.iter().map(|event| (event.tick, event.holds));
    let registers = hardware.storage.iter().flat_map(|bit| bit.clocked);
    for (tick, data) in registers.chain(checks) {
        watched.extend(tick.clock().map(|clock| (clock, Lit::TRUE)));
        if let Tick::Rise(clock) = tick
            && let Some(&rise) = rises.get(&clock)
        {
            watched.push((data, rise));
        }
    }
    for load in hardware.storage.iter().flat_map(|bit| bit.load) {
        watched.push((load.enable, Lit::TRUE));
        let closes = graph.and(image(now, load.enable), !image(next, load.enable));
        watched.push((load.value, closes));
    }
    watched
}
