//! Turns a concurrent assertion into a circuit that watches it.
//!
//! What is left of a property after a tick is again a property, by the rules of `sequence` and `obligation`.
//! `automaton` lists all that can be left. The monitor has a register for each, which is set while some attempt owes
//! it. So attempts that overlap are all followed, in assertions and assumptions alike.

mod automaton;
mod limits;
mod obligation;
mod sequence;

pub(crate) use automaton::Automaton;
pub(crate) use limits::MAX_STATES;
pub(crate) use obligation::Obligation;
pub(crate) use sequence::{Count, Sequence};

use crate::model::hardware::{Hardware, Load, Storage, Tick};
use automaton::Decision;
use glassbox_kernel::Lit;

/// How a monitor is connected.
pub(crate) struct Wiring<'a> {
    pub clock: Lit,
    /// The value of each of the property's Booleans.
    pub booleans: &'a [Lit],
    /// An attempt begins at each tick at which this is true.
    pub start: Lit,
    /// It ends all attempts, even between ticks.
    pub disable: Lit,
}

/// Where the decisions lead.
struct Flow {
    /// For each state, where it is owed at the next tick.
    owed: Vec<Lit>,
    fails: Lit,
}

/// Adds a monitor. Gives the literal that is true at a tick at which an attempt fails.
pub(crate) fn add(hardware: &mut Hardware, automaton: &Automaton, wiring: &Wiring) -> Lit {
    let mut registers = Vec::new();
    for _ in &automaton.states {
        registers.push(hardware.graph.input());
    }
    let mut flow = Flow {
        owed: vec![Lit::FALSE; registers.len()],
        fails: Lit::FALSE,
    };
    let start = hardware.graph.and(wiring.start, !wiring.disable);
    follow(hardware, &automaton.first, start, wiring, &mut flow);
    for (decision, &register) in automaton.states.iter().zip(&registers) {
        follow(hardware, decision, register, wiring, &mut flow);
    }
    let clear = Load {
        enable: wiring.disable,
        value: Lit::FALSE,
    };
    for (current, owed) in registers.into_iter().zip(flow.owed) {
        hardware.storage.push(Storage {
            name: None,
            current,
            start: Some(Lit::FALSE),
            clocked: Some((Tick::SampledRise(wiring.clock), owed)),
            load: Some(clear),
        });
    }
    hardware.graph.and(flow.fails, !wiring.disable)
}

/// Takes a decision wherever `reached` is true.
fn follow(
    hardware: &mut Hardware,
    decision: &Decision,
    reached: Lit,
    wiring: &Wiring,
    flow: &mut Flow,
) {
    match decision {
        Decision::Fails => flow.fails = hardware.graph.or(flow.fails, reached),
        Decision::Owes(states) => {
            for &state in states {
                flow.owed[state] = hardware.graph.or(flow.owed[state], reached);
            }
        }
        Decision::Test(boolean, branches) => {
            for (branch, value) in branches.iter().zip([false, true]) {
                let test = wiring.booleans[*boolean].is(value);
                let taken = hardware.graph.and(reached, test);
                follow(hardware, branch, taken, wiring, flow);
            }
        }
    }
}
