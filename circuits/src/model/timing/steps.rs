//! A cycle is a step of time, in which any inputs may change, the clocks among them. First the inputs that reach a
//! clock through gates change, and the design settles. Then the others do, and it settles again. So an input that
//! reaches no clock is never in a race with one.

use super::super::hardware::{Event, Tick};
use super::super::{Model, Timing, image};
use super::builder::{Builder, Values};
use crate::error::{Result, fail};
use crate::netlist::cone;
use glassbox_kernel::Lit;

pub(super) fn model(mut builder: Builder, clocks: &[Lit]) -> Result<Model> {
    let hardware = builder.hardware;
    let mut ticks = hardware.storage.iter().flat_map(|bit| bit.clocked);
    if ticks.any(|(tick, _)| tick == Tick::EachCycle) {
        fail!(
            "an AIGER file has no clocks, so its latches can be compared only with a design that has one plain clock"
        );
    }
    let reaches_clock = cone(&hardware.graph, clocks.iter().copied());
    let mut ports = hardware.inputs.clone();
    ports.retain(|port| reaches_clock[port.literal.node()]);

    let mut new = builder.leaves();
    let mut toggling: Vec<usize> = ports.iter().map(|it| it.literal.node()).collect();
    // An `anyseq` has no description.
    let free = hardware
        .unknowns
        .iter()
        .filter(|it| it.description.is_empty());
    toggling.extend(
        free.map(|it| it.literal.node())
            .filter(|&node| reaches_clock[node]),
    );
    toggling.retain(|&node| builder.held.iter().all(|reset| reset.node() != node));
    let is_needed = cone(&hardware.graph, clocks_of_reset(&builder));
    toggling.retain(|&node| is_needed[node]);
    let is_checked = end_of_reset(&mut builder, &toggling, &new);
    builder.hold_resets(&mut new, is_checked);

    let mut changing = builder.sources();
    changing.extend([hardware.is_first.node(), hardware.is_checked.node()]);
    let mut old = new.clone();
    for &node in &changing {
        old[node] = previous(&mut builder, new[node]);
    }
    builder.evaluate(&mut old);
    builder.settled_before = Some(old.clone());

    let (early, late): (Vec<usize>, Vec<usize>) =
        changing.iter().partition(|&&it| reaches_clock[it]);
    let mut settled = old;
    for nodes in [early, late] {
        let mut now = settled.clone();
        for node in nodes {
            now[node] = new[node];
        }
        builder.evaluate(&mut now);
        settled = builder.settle(clocks, &settled, now)?;
    }
    for (at, bit) in hardware.storage.iter().enumerate() {
        builder.state[at].next = image(&settled, bit.current);
    }

    let happens = |builder: &mut Builder, event: Event| match event.tick {
        Tick::EachCycle => image(&settled, event.holds),
        _ => at_some_tick(builder, event),
    };
    let progress = assumptions_have_ticked(&mut builder);
    let clocks = ports.iter().map(ToString::to_string).collect();
    let timing = Timing::Steps { clocks };
    Ok(builder.finish(timing, &settled, progress, happens))
}

/// The clocks of the registers whose data depends on a reset. To make any other tick would leave out real runs.
fn clocks_of_reset(builder: &Builder) -> Vec<Lit> {
    let gates = builder.hardware.graph.gates();
    let mut reads_reset = vec![false; gates.len()];
    for reset in &builder.held {
        reads_reset[reset.node()] = true;
    }
    for (node, gate) in gates.iter().enumerate() {
        reads_reset[node] |= gate.operands().iter().any(|it| reads_reset[it.node()]);
    }
    let registers = builder.hardware.storage.iter().flat_map(|bit| bit.clocked);
    let reset = registers.filter(|(_, data)| reads_reset[data.node()]);
    reset.flat_map(|(tick, _)| tick.clock()).collect()
}

/// Whether the clock of each assumption has ticked since checking began. Assumptions that cannot be met would only stop
/// their clock.
fn assumptions_have_ticked(builder: &mut Builder) -> Lit {
    let hardware = builder.hardware;
    let mut clocks: Vec<Lit> = hardware
        .forbidden
        .iter()
        .flat_map(|it| it.tick.clock())
        .collect();
    clocks.retain(|clock| !clock.is_constant());
    clocks.sort_unstable();
    clocks.dedup();
    let mut all = Lit::TRUE;
    for clock in clocks {
        let event = Event {
            tick: Tick::SampledRise(clock),
            holds: hardware.is_checked,
        };
        let ticks = at_some_tick(builder, event);
        let at = builder.add_state(Some(false));
        let has_ticked = builder.graph.or(builder.state[at].current, ticks);
        builder.state[at].next = has_ticked;
        all = builder.graph.and(all, has_ticked);
    }
    all
}

/// The value of a literal in the step before. Nothing changes in the first.
fn previous(builder: &mut Builder, literal: Lit) -> Lit {
    if literal.is_constant() {
        return literal;
    }
    let at = builder.add_state(Some(false));
    builder.state[at].next = literal;
    let earlier = builder.state[at].current;
    builder.graph.ite(builder.is_first, literal, earlier)
}

/// Whether checking has begun. With a reset, that is once each of these ports has risen and fallen.
fn end_of_reset(builder: &mut Builder, ports: &[usize], values: &Values) -> Lit {
    if builder.held.is_empty() {
        return Lit::TRUE;
    }
    let mut is_over = !builder.is_first;
    for &port in ports {
        let now = values[port];
        let before = previous(builder, now);
        for falls in [false, true] {
            let edge = builder.graph.and(!before ^ falls, now ^ falls);
            let at = builder.add_state(Some(false));
            let was_seen = builder.state[at].current;
            builder.state[at].next = builder.graph.or(was_seen, edge);
            is_over = builder.graph.and(is_over, was_seen);
        }
    }
    is_over
}

fn at_some_tick(builder: &mut Builder, event: Event) -> Lit {
    let mut any = Lit::FALSE;
    for round in &builder.rounds {
        if let Some((rise, holds)) = round.at(event.tick, event.holds) {
            let happens = builder.graph.and(rise, holds);
            any = builder.graph.or(any, happens);
        }
    }
    any
}
