//! A cycle is a period of the clock. The inputs take their values, latches and asynchronous resets act, and the
//! properties are checked. Then the clock's edge ends the cycle.

use super::super::hardware::{Event, Tick};
use super::super::{Clock, Model, Timing, image};
use super::builder::Builder;
use crate::error::Result;
use crate::netlist::cone;
use glassbox_kernel::Lit;

/// A clock that is tied off never ticks.
fn ticks(tick: Tick) -> bool {
    !tick.clock().is_some_and(Lit::is_constant)
}

pub(super) fn model(mut builder: Builder, clock: Option<Lit>) -> Result<Model> {
    let hardware = builder.hardware;
    let mut values = builder.leaves();
    let is_checked = if builder.held.is_empty() {
        Lit::TRUE
    } else {
        !builder.is_first
    };
    builder.hold_resets(&mut values, is_checked);
    builder.evaluate(&mut values);
    let settled = builder.settle(&[], &values, values.clone())?;

    let now = |literal| image(&settled, literal);
    for (at, bit) in hardware.storage.iter().enumerate() {
        let mut next = now(bit.current);
        if let Some((_, data)) = bit.clocked.filter(|&(tick, _)| ticks(tick)) {
            let held = bit.load.map_or(Lit::FALSE, |load| now(load.enable));
            let loaded = bit.load.map_or(Lit::FALSE, |load| now(load.value));
            next = builder.graph.ite(held, loaded, now(data));
        }
        builder.state[at].next = next;
    }

    let mut ports = hardware.inputs.iter();
    let port = clock.and_then(|clock| ports.find(|it| it.literal.node() == clock.node()));
    let timing = Timing::Cycles(port.map(|port| Clock {
        name: port.to_string(),
        falling_edge: clock != Some(port.literal),
    }));
    let happens = |_: &mut Builder, event: Event| match ticks(event.tick) {
        true => now(event.holds),
        false => Lit::FALSE,
    };
    let mut model = builder.finish(timing, &settled, Lit::TRUE, happens);
    if let Some(clock) = clock {
        hide_what_follows(&mut model, now(clock));
    }
    Ok(model)
}

/// A wire that follows the clock has no one value in a cycle.
fn hide_what_follows(model: &mut Model, clock: Lit) {
    let mut follows = cone(&model.graph, [clock]);
    for (node, gate) in model.graph.gates().iter().enumerate() {
        follows[node] |= gate.operands().iter().any(|it| follows[it.node()]);
    }
    let is_steady = |bit: &Lit| !follows[bit.node()];
    model.wires.retain(|wire| wire.bits.iter().all(is_steady));
}
