//! A design as it was read: each register has its own clock, and nothing yet says what a cycle is.

use super::property::{Property, Role, Wire};
use crate::error::Error;
use crate::netlist::{Name, Signal, Unknown};
use glassbox_kernel::{Graph, Lit, Map};

/// When a register takes its data.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Tick {
    /// AIGER has no clock.
    EachCycle,
    /// As the literal rises, on the values of that moment.
    Rise(Lit),
    /// As the literal rises, on the values from before anything changed in that time step. The standard calls them
    /// *sampled*.
    SampledRise(Lit),
}

impl Tick {
    pub fn clock(self) -> Option<Lit> {
        match self {
            Tick::EachCycle => None,
            Tick::Rise(clock) | Tick::SampledRise(clock) => Some(clock),
        }
    }

    pub fn map(self, rename: impl Fn(Lit) -> Lit) -> Tick {
        match self {
            Tick::EachCycle => Tick::EachCycle,
            Tick::Rise(clock) => Tick::Rise(rename(clock)),
            Tick::SampledRise(clock) => Tick::SampledRise(rename(clock)),
        }
    }
}

/// One bit of a register or a latch. With neither `clocked` nor `load`, it keeps its first value.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Storage {
    pub name: Option<Name>,
    /// The input of the graph that has its value.
    pub current: Lit,
    /// A constant, or an unknown bit as it is in the first cycle. With none, it starts at either value.
    pub start: Option<Lit>,
    /// The tick, and the data.
    pub clocked: Option<(Tick, Lit)>,
    /// A latch or an asynchronous reset. It comes before the clock.
    pub load: Option<Load>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Load {
    pub enable: Lit,
    pub value: Lit,
}

/// A literal is true at a tick.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Event {
    pub tick: Tick,
    pub holds: Lit,
}

impl Event {
    /// A literal is true once the signals have settled.
    pub fn unclocked(holds: Lit) -> Event {
        Event {
            tick: Tick::EachCycle,
            holds,
        }
    }
}

/// In the model, gates take no time, and each register and latch takes one round. This is where a simulator differs.
#[derive(Clone, Default)]
pub(crate) struct Pace {
    /// The refusal for gates that are written with `<=` or a delay, should that matter.
    pub late_gates: Option<Error>,
    /// The same for nonblocking writes whose delays differ.
    pub uneven_delays: Option<Error>,
    /// A latch that is written with `=` takes no round.
    pub may_have_prompt_latch: bool,
}

impl Pace {
    pub fn add(&mut self, other: Pace) {
        self.late_gates = self.late_gates.clone().or(other.late_gates);
        self.uneven_delays = self.uneven_delays.clone().or(other.uneven_delays);
        self.may_have_prompt_latch |= other.may_have_prompt_latch;
    }
}

/// Each input of the graph is a port, an unknown bit, the `current` of a bit of storage, `is_first` or `is_checked`.
pub(crate) struct Hardware {
    /// That of its top module, or of its file.
    pub name: String,
    pub graph: Graph,
    pub inputs: Vec<Signal>,
    pub outputs: Vec<Signal>,
    pub unknowns: Vec<Unknown>,
    pub storage: Vec<Storage>,
    pub pace: Pace,
    /// True in the first cycle alone.
    pub is_first: Lit,
    /// False while `--reset` holds a port active, and true from then on.
    pub is_checked: Lit,
    /// No run has one of these: they break an assumption.
    pub forbidden: Vec<Event>,
    /// Any one of the events in a list will do.
    pub properties: Vec<Property<Vec<Event>>>,
    pub wires: Vec<Wire>,
    /// See [`super::Model::namesakes`].
    pub namesakes: Option<Vec<[usize; 2]>>,
}

impl Hardware {
    /// The inputs that the graph already has are still to be listed.
    pub fn new(name: &str, mut graph: Graph) -> Hardware {
        let is_first = graph.input();
        let is_checked = graph.input();
        Hardware {
            name: name.into(),
            graph,
            inputs: Vec::new(),
            outputs: Vec::new(),
            unknowns: Vec::new(),
            storage: Vec::new(),
            pace: Pace::default(),
            is_first,
            is_checked,
            forbidden: Vec::new(),
            properties: Vec::new(),
            wires: Vec::new(),
            namesakes: None,
        }
    }

    /// The events of all the assumptions and properties.
    pub fn events(&self) -> Vec<Event> {
        let mut events = self.forbidden.clone();
        for goal in self.properties.iter().flat_map(|it| &it.goal) {
            events.extend(&goal.target);
            events.extend(goal.trigger.iter().flatten());
            events.extend(&goal.checked);
        }
        events
    }

    /// Whether the two have the very same gates, ports and storage.
    pub fn is_identical(&self, other: &Hardware) -> bool {
        self.graph.gates() == other.graph.gates()
            && self.inputs == other.inputs
            && self.outputs == other.outputs
            && self.storage == other.storage
    }
}

/// Joins bits into wires, in order of first appearance. Those with no name make one that is named after their section.
pub(crate) fn buses<'a>(bits: impl IntoIterator<Item = &'a Signal>, role: Role) -> Vec<Wire> {
    let mut places: Map<String, usize> = Map::default();
    let mut buses = Vec::new();
    for bit in bits {
        let (name, index) = match bit.names.first() {
            Some(name) => (name.bus.clone(), name.index),
            None => (bit.position.0.to_string(), None),
        };
        let place = *places.entry(name.clone()).or_insert(buses.len());
        if place == buses.len() {
            buses.push((name, Vec::new()));
        }
        buses[place].1.push((index, bit.literal));
    }
    let mut wires = Vec::new();
    for (name, mut members) in buses {
        members.sort_by_key(|&(index, _)| index);
        wires.push(Wire {
            name,
            role,
            side: 0,
            bits: members.iter().map(|&(_, literal)| literal).collect(),
        });
    }
    wires
}
