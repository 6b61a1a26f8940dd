//! Connects a netlist's signals to the arguments and the results of its function.

use super::buses::{Buses, Selection};
use super::function::{self, Argument};
use super::netlist::{Netlist, Signal, cone};
use super::unknowns::{Unknown, require_hidden};
use crate::diagnostic::{Result, fail};
use crate::syntax::{Form, Options, definable, items};
use glassbox_kernel::{Budget, Function, Lit, Set, Symbol};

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
}

#[derive(Debug)]
#[non_exhaustive]
pub struct Port {
    pub name: String,
    pub width: usize,
}

struct Selections<'a> {
    inputs: Vec<Selection<'a>>,
    clock: Option<Selection<'a>>,
    outputs: Vec<Selection<'a>>,
}

fn signals<'a, 'b>(ports: &'b [Selection<'a>]) -> impl Iterator<Item = &'a Signal> + 'b {
    ports.iter().flat_map(|port| &port.bits).flatten().copied()
}

/// Each input is given once, and no invariant constraint is lost.
fn select<'a>(netlist: &'a Netlist, options: &Options) -> Result<Selections<'a>> {
    let (input_buses, output_buses) = (
        Buses::new(&netlist.inputs, true),
        Buses::new(&netlist.outputs, false),
    );
    let list = |keyword, buses: &Buses<'a>| -> Result<Vec<Selection>> {
        options
            .get(keyword)
            .map_or(Ok(Vec::new()), items)?
            .iter()
            .map(|port| buses.select(port))
            .collect()
    };
    let checked = || {
        let (inputs, outputs) = (
            list("INPUTS", &input_buses)?,
            list("OUTPUTS", &output_buses)?,
        );
        let clock = options
            .get("CLOCK")
            .map(|port| input_buses.select(port))
            .transpose()?;
        let mut given = Set::default();
        if let Some(twice) = signals(&inputs)
            .chain(signals(clock.as_slice()))
            .find(|it| !given.insert(it.position))
        {
            fail!("the input {twice} is given twice");
        }
        given.extend(signals(&outputs).map(|output| output.position));
        let is_left_out = |signal: &&Signal| !given.contains(&signal.position);
        if let Some(input) = netlist.inputs.iter().find(is_left_out) {
            fail!(
                "the input {input} is left out: list it in :INPUTS, or as the :CLOCK if it only clocks the latches"
            );
        } else if let Some(constraint) = netlist
            .outputs
            .iter()
            .filter(is_left_out)
            .find(|it| it.position.0 == 'c')
        {
            fail!(
                "the invariant constraint {constraint} is left out: list it in :OUTPUTS, and assume that it is 1"
            );
        } else if outputs.is_empty() && netlist.latches.is_empty() {
            fail!(":OUTPUTS must name at least one port");
        }
        Ok(Selections {
            inputs,
            clock,
            outputs,
        })
    };
    checked().map_err(|mut fault| {
        fault.message += &format!("\n  inputs: {input_buses}\n  outputs: {output_buses}");
        fault
    })
}

/// A cycle has no value of the clock, so nothing that the function returns may depend on it.
fn check_clock(netlist: &Netlist, named: Option<&Selection>, results: &[Vec<Lit>]) -> Result<()> {
    let actual = netlist.inputs.iter().find(|input| {
        netlist
            .clock
            .is_some_and(|(clock, _)| clock == input.literal)
    });
    let named = match named.map(|port| (&port.name, &port.bits[..])) {
        None => None,
        Some((_, &[bit])) => bit,
        Some((name, bits)) => fail!("the :CLOCK must be one bit, and {name} has {}", bits.len()),
    };
    match (actual, named) {
        (Some(actual), Some(named)) if actual.position != named.position => {
            fail!("the clock is {actual}, not {named}")
        }
        (Some(clock), _) | (_, Some(clock))
            if cone(&netlist.graph, results.concat())[clock.literal.node()] =>
        {
            fail!(
                "the clock {clock} is also used as data, so one cycle does not determine the result"
            )
        }
        _ => Ok(()),
    }
}

/// The port's own name, if ACL2 allows that for a variable. The other variables all have a hyphen.
fn formal(port: &str, number: usize, taken: &mut Set<String>) -> Result<Symbol> {
    let name = port.to_ascii_uppercase();
    let is_plain = name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name
            .bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    let own = definable(&name.form())
        .ok()
        .filter(|symbol| is_plain && symbol.package() == b"ACL2" && name != "STATE");
    own.filter(|_| taken.insert(name.clone()))
        .map_or_else(|| definable(&format!("INPUT-{number}").form()), Ok)
}

/// Latches with rising indices of one bus make one register.
fn registers(netlist: &Netlist) -> Vec<Port> {
    let runs = netlist.latches.chunk_by(|low, high| {
        match (low.current.names.first(), high.current.names.first()) {
            (Some(low), Some(high)) => {
                low.bus == high.bus && low.index.is_some_and(|index| high.index == Some(index + 1))
            }
            (low, high) => low.is_none() && high.is_none(),
        }
    });
    let register = |run: &[super::netlist::Latch]| {
        let (first, width) = (&run[0].current, run.len());
        let (bus, low) = first
            .names
            .first()
            .map_or(("l", Some(first.position.1 as i64)), |it| {
                (&it.bus, it.index)
            });
        let name = match low {
            _ if width == 1 => first.to_string(),
            Some(low) if low != 0 => format!("{bus}[{}:{low}]", low + width as i64 - 1),
            _ => bus.into(),
        };
        Port { name, width }
    };
    runs.map(register).collect()
}

pub(super) fn connect(
    name: &Symbol,
    netlist: &Netlist,
    unknowns: &[Unknown],
    options: &Options,
    budget: &Budget,
) -> Result<Circuit> {
    let Selections {
        inputs,
        clock,
        outputs,
    } = select(netlist, options)?;
    let literals = |port: &Selection| {
        port.bits
            .iter()
            .map(|bit| bit.map(|bit| bit.literal))
            .collect::<Vec<_>>()
    };
    let (mut arguments, mut taken) = (Vec::<Argument>::new(), Set::default());
    for (number, port) in inputs.iter().enumerate() {
        arguments.push((formal(&port.name, number, &mut taken)?, literals(port)));
    }
    let mut results: Vec<Vec<Lit>> = outputs
        .iter()
        .map(|port| literals(port).into_iter().flatten().collect())
        .collect();
    if !netlist.latches.is_empty() {
        let current = netlist
            .latches
            .iter()
            .map(|latch| Some(latch.current.literal))
            .collect();
        arguments.push((definable(&"CURRENT-STATE".form())?, current));
        results.push(netlist.latches.iter().map(|latch| latch.next).collect());
    }
    check_clock(netlist, clock.as_ref(), &results)?;
    if !unknowns.is_empty() {
        let outputs =
            signals(&outputs).map(|output| (output.literal, format!("the output {output}")));
        let latches = netlist
            .latches
            .iter()
            .map(|latch| (latch.next, format!("the register {}", latch.current)));
        require_hidden(
            &netlist.graph,
            unknowns,
            &outputs.chain(latches).collect::<Vec<_>>(),
            budget,
        )?;
    }
    let ports = |ports: Vec<Selection>| {
        ports
            .into_iter()
            .map(|it| Port {
                name: it.name,
                width: it.bits.len(),
            })
            .collect()
    };
    Ok(Circuit {
        function: function::define(name.clone(), &netlist.graph, &arguments, &results)?,
        inputs: ports(inputs),
        outputs: ports(outputs),
        registers: registers(netlist),
        clock: clock.map(|port| port.name),
        falling_edge: netlist.clock.is_some_and(|(_, falling)| falling),
    })
}
