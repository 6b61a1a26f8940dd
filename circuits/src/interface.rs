//! Groups a netlist's signals into the arguments and the results of a function for one cycle.

use crate::buses::{Buses, Part, Selection};
use crate::error::{Result, fail};
use crate::files::SourceFile;
use crate::netlist::{Latch, Netlist, Reading, Signal, cone};
use crate::unknowns::Exposure;
use glassbox_kernel::{Function, Lit, Set};

/// What the arguments and the results of a circuit's function are called. No statement depends on it.
#[derive(Debug)]
#[non_exhaustive]
pub struct Circuit {
    pub function: Function,
    pub inputs: Vec<Port>,
    pub outputs: Vec<Port>,
    /// The parts of the state, from its lowest bit up. With none, the function has no state.
    pub registers: Vec<Port>,
    pub clock: Option<String>,
    /// Whether the state changes as the clock falls.
    pub falling_edge: bool,
    /// All that it was read from, with what those files include or load.
    pub files: Vec<SourceFile>,
    /// The outside program that read them, with its version.
    pub reader: Option<String>,
}

#[derive(Debug)]
#[non_exhaustive]
pub struct Port {
    pub name: String,
    pub width: usize,
}

/// The ports that the user asks for.
#[derive(Debug, Default)]
pub struct Wiring {
    pub inputs: Vec<Vec<Part>>,
    pub clock: Option<Vec<Part>>,
    pub outputs: Vec<Vec<Part>>,
}

/// Those ports as signals. Each input is given once, no invariant constraint is lost, and the clock is not data.
pub struct Connection<'a> {
    netlist: &'a Netlist,
    pub inputs: Vec<Selection<'a>>,
    clock: Option<Selection<'a>>,
    outputs: Vec<Selection<'a>>,
}

fn signals<'a>(ports: &[Selection<'a>]) -> impl Iterator<Item = &'a Signal> {
    ports.iter().flat_map(|port| &port.bits).flatten().copied()
}

fn ports(selections: &[Selection]) -> Vec<Port> {
    let port = |selection: &Selection| Port {
        name: selection.name.clone(),
        width: selection.bits.len(),
    };
    selections.iter().map(port).collect()
}

impl<'a> Connection<'a> {
    pub fn new(netlist: &'a Netlist, wiring: &Wiring) -> Result<Connection<'a>> {
        let inputs = Buses::new(&netlist.inputs, true);
        let outputs = Buses::new(&netlist.outputs, false);
        match Connection::select(netlist, wiring, &inputs, &outputs) {
            Ok(connection) => {
                connection.check_clock()?;
                Ok(connection)
            }
            Err(mut fault) => {
                fault.message += &format!("\n  inputs: {inputs}\n  outputs: {outputs}");
                Err(fault)
            }
        }
    }

    fn select(
        netlist: &'a Netlist,
        wiring: &Wiring,
        inputs: &Buses<'a>,
        outputs: &Buses<'a>,
    ) -> Result<Connection<'a>> {
        let mut connection = Connection {
            netlist,
            inputs: Vec::new(),
            clock: None,
            outputs: Vec::new(),
        };
        for port in &wiring.inputs {
            connection.inputs.push(inputs.select(port)?);
        }
        for port in &wiring.outputs {
            connection.outputs.push(outputs.select(port)?);
        }
        if let Some(port) = &wiring.clock {
            connection.clock = Some(inputs.select(port)?);
        }
        connection.check_nothing_left_out()?;
        Ok(connection)
    }

    fn check_nothing_left_out(&self) -> Result<()> {
        let mut given = Set::default();
        for input in signals(&self.inputs).chain(signals(self.clock.as_slice())) {
            if !given.insert(input.position) {
                fail!("the input {input} is given twice");
            }
        }
        for input in &self.netlist.inputs {
            if !given.contains(&input.position) {
                fail!(
                    "the input {input} is left out: list it in :INPUTS, or as the :CLOCK if it only clocks the latches"
                );
            }
        }
        given.extend(signals(&self.outputs).map(|output| output.position));
        for output in &self.netlist.outputs {
            if output.position.0 == 'c' && !given.contains(&output.position) {
                fail!(
                    "the invariant constraint {output} is left out: list it in :OUTPUTS, and assume that it is 1"
                );
            }
        }
        if self.outputs.is_empty() && self.netlist.latches.is_empty() {
            fail!(":OUTPUTS must name at least one port");
        }
        Ok(())
    }

    /// A cycle has no value of the clock, so no result may depend on it.
    fn check_clock(&self) -> Result<()> {
        let netlist = self.netlist;
        let literal = netlist.clock.map(|(literal, _)| literal);
        let actual = netlist
            .inputs
            .iter()
            .find(|input| Some(input.literal) == literal);
        let named = match &self.clock {
            None => None,
            Some(port) if port.bits.len() == 1 => port.bits[0],
            Some(port) => fail!(
                "the :CLOCK must be one bit, and {} has {}",
                port.name,
                port.bits.len()
            ),
        };
        if let (Some(actual), Some(named)) = (actual, named)
            && actual.position != named.position
        {
            fail!("the clock is {actual}, not {named}");
        }
        if let Some(clock) = actual.or(named)
            && cone(&netlist.graph, self.results().concat())[clock.literal.node()]
        {
            fail!(
                "the clock {clock} is also used as data, so one cycle does not determine the result"
            );
        }
        Ok(())
    }

    /// The bits of each output, and then of the next state if there is one.
    pub fn results(&self) -> Vec<Vec<Lit>> {
        let mut results = Vec::new();
        for port in &self.outputs {
            results.push(port.literals().into_iter().flatten().collect());
        }
        if !self.netlist.latches.is_empty() {
            results.push(
                self.netlist
                    .latches
                    .iter()
                    .map(|latch| latch.next)
                    .collect(),
            );
        }
        results
    }

    /// The question whether an unknown bit reaches a result, if the netlist has any.
    pub fn exposure(&self) -> Option<Exposure<'a>> {
        if self.netlist.unknowns.is_empty() {
            return None;
        }
        let mut visible = Vec::new();
        for output in signals(&self.outputs) {
            visible.push((output.literal, format!("the output {output}")));
        }
        for latch in &self.netlist.latches {
            visible.push((latch.next, format!("the register {}", latch.current)));
        }
        Some(Exposure::new(self.netlist, visible))
    }

    /// `function` is the definition that the caller made of this connection.
    pub fn circuit(&self, function: Function, reading: &Reading) -> Circuit {
        let runs = self.netlist.latches.chunk_by(are_one_register);
        Circuit {
            function,
            inputs: ports(&self.inputs),
            outputs: ports(&self.outputs),
            registers: runs.map(register).collect(),
            clock: self.clock.as_ref().map(|port| port.name.clone()),
            falling_edge: self.netlist.clock.is_some_and(|(_, falling)| falling),
            files: reading.files.clone(),
            reader: reading.reader.clone(),
        }
    }
}

/// Latches with rising indices of one bus make one register, and so do latches with no name.
fn are_one_register(low: &Latch, high: &Latch) -> bool {
    match (low.current.names.first(), high.current.names.first()) {
        (Some(low), Some(high)) => {
            low.bus == high.bus && low.index.is_some_and(|index| high.index == Some(index + 1))
        }
        (None, None) => true,
        _ => false,
    }
}

fn register(run: &[Latch]) -> Port {
    let first = &run[0].current;
    let width = run.len();
    let (bus, low) = match first.names.first() {
        Some(name) => (name.bus.as_str(), name.index.unwrap_or(0)),
        None => ("l", first.position.1 as i64),
    };
    let name = if width == 1 {
        first.to_string()
    } else if low == 0 {
        bus.to_owned()
    } else {
        format!("{bus}[{}:{low}]", low + width as i64 - 1)
    };
    Port { name, width }
}
