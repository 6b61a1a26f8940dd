//! The properties of an AIGER file: its bad states, or its outputs if it has none.

use super::hardware::{Event, Hardware, Storage, Tick, buses};
use super::property::{Goal, Property, Role};
use crate::aiger::Contents;
use crate::netlist::Signal;
use glassbox_kernel::Lit;

/// The letters of AIGER's sections.
const OUTPUT: char = 'o';
const BAD_STATE: char = 'b';
const CONSTRAINT: char = 'c';

const LIVENESS: &str = "a justice property is about infinite runs, and glassbox proves only safety";

pub(super) fn hardware(file: &str, contents: Contents) -> Hardware {
    let netlist = contents.netlist;
    let mut hardware = Hardware::new(file, netlist.graph);
    let has_bad_states = netlist.outputs.iter().any(|it| it.position.0 == BAD_STATE);
    let section = if has_bad_states { BAD_STATE } else { OUTPUT };
    let property = |name, line, goal| Property {
        name,
        file: file.into(),
        line,
        remark: None,
        goal,
    };
    for (signal, line) in netlist.outputs.into_iter().zip(contents.output_lines) {
        if signal.position.0 == CONSTRAINT {
            let broken = when_checked(&mut hardware, !signal.literal);
            hardware.forbidden.push(broken);
            continue;
        }
        if signal.position.0 == section {
            let goal = never(&mut hardware, signal.literal);
            let name = signal.to_string();
            hardware.properties.push(property(name, line, Ok(goal)));
        }
        hardware.outputs.push(signal);
    }
    for (name, line) in contents.justice {
        let refusal = Err(LIVENESS.into());
        hardware.properties.push(property(name, line, refusal));
    }

    for latch in &netlist.latches {
        hardware.storage.push(Storage {
            name: latch.current.names.first().cloned(),
            current: latch.current.literal,
            start: latch.reset.map(Lit::from),
            clocked: Some((Tick::EachCycle, latch.next)),
            load: None,
        });
    }
    let registers: Vec<&Signal> = netlist.latches.iter().map(|it| &it.current).collect();
    hardware.wires = buses(&netlist.inputs, Role::Input);
    let outputs = buses(&hardware.outputs, Role::Output);
    hardware.wires.extend(outputs);
    hardware.wires.extend(buses(registers, Role::Register));
    hardware.inputs = netlist.inputs;
    hardware
}

fn when_checked(hardware: &mut Hardware, literal: Lit) -> Event {
    Event::unclocked(hardware.graph.and(hardware.is_checked, literal))
}

/// The assertion that a literal is false in each cycle that is checked.
pub(super) fn never(hardware: &mut Hardware, literal: Lit) -> Goal<Vec<Event>> {
    Goal {
        is_cover: false,
        target: vec![when_checked(hardware, literal)],
        trigger: None,
        checked: vec![when_checked(hardware, Lit::TRUE)],
    }
}
