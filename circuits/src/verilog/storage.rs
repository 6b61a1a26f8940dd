//! Turns the cells that Yosys writes into hardware with any clocks, latches and asynchronous resets, and lists its
//! checks, which are what Yosys makes of immediate assertions.

use super::cells::{Driver, Reader, Register, in_natural_order};
use super::json::{self, Bit, Cell, Gates};
use super::scheduling::is_named;
use crate::error::{Result, fail};
use crate::model::hardware::{Hardware, Load, Storage, Tick, buses};
use crate::model::{Role, Wire};
use crate::netlist::{Name, Signal};
use glassbox_kernel::{Lit, Map, Set};

const STORAGE_PINS: [&str; 6] = ["D", "CLK", "EN", "ARST", "ALOAD", "AD"];
const CHECK_PINS: [&str; 3] = ["A", "EN", "TRG"];

/// An immediate assertion, assumption or cover, in one instance and one round of a loop.
pub(super) struct Check {
    /// What `assertions` marked it with.
    pub site: Option<String>,
    pub when: When,
    /// Its process comes to it.
    pub is_enabled: Lit,
    pub holds: Lit,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum When {
    Always,
    Initially,
    Rise(Lit),
    SeveralEdges,
}

pub(super) fn read(name: &str, gates: &Gates) -> Result<(Hardware, Vec<Check>)> {
    let module = json::top_module(&gates.json)?;
    let mut reader = Reader::new(&module)?;
    let mut storage = free_values(&mut reader)?;
    let cells: Vec<&Cell> = module
        .cells
        .values()
        .filter(|it| it.kind == "$check")
        .collect();
    let mut roots = Vec::new();
    for cell in &cells {
        roots.extend(CHECK_PINS.iter().flat_map(|pin| cell.bits(pin)));
    }
    let mut registers = reader.add_gates(roots, &STORAGE_PINS)?;
    let key = |name: &Name| (in_natural_order(&name.bus), name.index);
    registers.sort_by_cached_key(|register| register.name.as_ref().map(key));

    let first_register = storage.len();
    for register in &registers {
        storage.push(bit_of_storage(&mut reader, register)?);
    }
    let checks = cells.iter().map(|cell| check(&mut reader, cell)).collect();
    reader.add_outputs();
    let latches = storage
        .iter()
        .filter(|bit| bit.clocked.is_none() && bit.load.is_some());
    let latches: Vec<Option<&str>> = latches.map(|bit| Some(&*bit.name.as_ref()?.bus)).collect();
    let pace = gates.doubts.settle(&latches, |variable| {
        is_stored(&reader, &registers, variable)
    })?;

    let positions: Map<&String, usize> = gates.ports.iter().zip(0..).collect();
    let mut wires = wires(&reader, &storage[first_register..]);
    wires.sort_by_key(|wire| (wire.role, positions.get(&wire.name)));
    let mut netlist = reader.netlist;
    for ports in [&mut netlist.inputs, &mut netlist.outputs] {
        ports.sort_by_key(|port| positions.get(&port.names[0].bus));
    }
    let mut hardware = Hardware::new(name, netlist.graph);
    hardware.inputs = netlist.inputs;
    hardware.outputs = netlist.outputs;
    hardware.unknowns = netlist.unknowns;
    hardware.storage = storage;
    hardware.pace = pace;
    hardware.wires = wires;
    Ok((hardware, checks))
}

/// Whether each wire with this variable's name, as far as it is used, is the output of storage that has that name too.
fn is_stored(reader: &Reader, registers: &[Register], variable: &str) -> bool {
    let has_name = |it: &&Register| {
        it.name
            .as_ref()
            .is_some_and(|name| is_named(&name.bus, variable))
    };
    let stored: Set<u32> = registers.iter().filter(has_name).map(|it| it.net).collect();
    let wires = reader.module.netnames.iter();
    let namesakes = wires.filter(|(name, _)| is_named(name, variable));
    let mut nets = namesakes.flat_map(|(_, wire)| wire.bits.iter().filter_map(|bit| bit.net()));
    nets.all(|net| stored.contains(&net) || !reader.values.contains_key(&net))
}

/// Gives each bit of an `anyseq` an unknown, and each bit of an `anyconst` storage that keeps its first value.
fn free_values(reader: &mut Reader) -> Result<Vec<Storage>> {
    let mut storage = Vec::new();
    for (name, wire) in &reader.module.netnames {
        let is_constant = wire.attributes.anyconst.is_some();
        if !is_constant && wire.attributes.anyseq.is_none() {
            continue;
        }
        for (at, bit) in wire.bits.iter().enumerate() {
            let is_free =
                |net: &u32| !reader.values.contains_key(net) && !reader.drivers.contains_key(net);
            let Some(net) = bit.net().filter(is_free) else {
                fail!("{name} is marked anyconst or anyseq, but something drives it");
            };
            if !is_constant {
                let literal = reader.unknown(String::new());
                reader.values.insert(net, literal);
                continue;
            }
            let current = reader.netlist.graph.input();
            reader.values.insert(net, current);
            storage.push(Storage {
                name: Some(wire.name(name, at)),
                current,
                start: None,
                clocked: None,
                load: None,
            });
        }
    }
    Ok(storage)
}

fn pin(reader: &mut Reader, driver: Driver, name: &str) -> Lit {
    reader.value(driver.pin(name), Some(driver.cell))
}

/// The literal that is true where a pin is at its active level.
fn active(reader: &mut Reader, driver: Driver, name: &str, polarity: &str) -> Lit {
    pin(reader, driver, name).is(polarity.contains('1'))
}

fn bit_of_storage(reader: &mut Reader, register: &Register) -> Result<Storage> {
    let driver = register.driver;
    let parameters = &driver.cell.parameters;
    let current = reader.values[&register.net];
    let mut storage = Storage {
        name: register.name.clone(),
        current,
        start: reader.initial.get(&register.net).copied().map(Lit::from),
        clocked: None,
        load: None,
    };
    let mut data = pin(reader, driver, "D");
    match driver.cell.kind.as_str() {
        "$dlatch" => {
            let enable = active(reader, driver, "EN", &parameters.en_polarity);
            storage.load = Some(Load {
                enable,
                value: data,
            });
            return Ok(storage);
        }
        "$dffe" => {
            let enable = active(reader, driver, "EN", &parameters.en_polarity);
            data = reader.netlist.graph.ite(enable, data, current);
        }
        "$adff" => {
            let enable = active(reader, driver, "ARST", &parameters.arst_polarity);
            let digit = parameters.arst_value.chars().rev().nth(driver.bit);
            let value = reader.value(Bit::Constant(digit.unwrap_or('x')), Some(driver.cell));
            storage.load = Some(Load { enable, value });
        }
        "$aldff" => {
            let enable = active(reader, driver, "ALOAD", &parameters.aload_polarity);
            let value = reset_value(reader, register)?;
            storage.load = Some(Load { enable, value });
        }
        _ => {}
    }
    let clock = active(reader, driver, "CLK", &parameters.clk_polarity);
    storage.clocked = Some((Tick::Rise(clock), data));
    // `read_slang` names so the registers of `$past`, `$stable` and their kin.
    if driver.name.starts_with("$past$") {
        storage.name = None;
        storage.clocked = Some((Tick::SampledRise(clock), data));
    }
    Ok(storage)
}

/// A simulator takes the value at an edge, and synthesis follows it for as long as the reset lasts.
fn reset_value(reader: &mut Reader, register: &Register) -> Result<Lit> {
    let driver = register.driver;
    let value = pin(reader, driver, "AD");
    let source = driver
        .pin("AD")
        .net()
        .and_then(|net| reader.drivers.get(&net));
    let is_unknown = source.is_some_and(|source| source.cell.kind == "$anyseq");
    if !value.is_constant() && !is_unknown && value != reader.values[&register.net] {
        let name = reader.describe(Bit::Net(register.net));
        let place = driver.cell.place();
        fail!(
            "the asynchronous reset of {name}{place} gives a value that is no constant, \
             so simulation and synthesis differ"
        );
    }
    Ok(value)
}

fn check(reader: &mut Reader, cell: &Cell) -> Check {
    let when = match cell.bits("TRG") {
        _ if !cell.parameters.trg_enable.contains('1') => When::Always,
        [] => When::Initially,
        [clock] => {
            let is_rising = cell.parameters.trg_polarity.contains('1');
            When::Rise(reader.value(*clock, Some(cell)).is(is_rising))
        }
        _ => When::SeveralEdges,
    };
    Check {
        site: cell.attributes.glassbox_site.clone(),
        when,
        is_enabled: reader.value(cell.bit("EN", 0), Some(cell)),
        holds: reader.value(cell.bit("A", 0), Some(cell)),
    }
}

/// The literals of a wire, if all its bits have been read.
fn literals(reader: &Reader, wire: &json::Wire) -> Option<Vec<Lit>> {
    let literal = |bit: &Bit| match bit {
        Bit::Net(net) => reader.values.get(net).copied(),
        Bit::Constant(digit) => digit.to_digit(2).map(|value| Lit::from(value == 1)),
    };
    wire.bits.iter().map(literal).collect()
}

/// What a trace can show. An array is shown word by word.
fn wires(reader: &Reader, registers: &[Storage]) -> Vec<Wire> {
    let module = reader.module;
    let mut wires = Vec::new();
    let named = module
        .netnames
        .iter()
        .filter(|(name, _)| !name.starts_with('$'));
    let mut whole: Map<&str, Vec<Lit>> = Map::default();
    for (name, wire) in named {
        let Some(bits) = literals(reader, wire) else {
            continue;
        };
        whole.insert(name, bits.clone());
        let attributes = &wire.attributes;
        let role = match module.ports.get(name) {
            Some(port) if port.direction == "input" => Role::Input,
            Some(_) => Role::Output,
            None if attributes.anyconst.is_some() || attributes.anyseq.is_some() => Role::Free,
            None if attributes.glassbox_register.is_some() => continue,
            None => Role::Inner,
        };
        wires.push(Wire {
            name: name.clone(),
            role,
            side: 0,
            bits,
        });
    }

    let signal = |bit: &Storage| {
        Some(Signal {
            literal: bit.current,
            names: vec![bit.name.clone()?],
            position: ('l', 0),
        })
    };
    let signals: Vec<Signal> = registers.iter().filter_map(signal).collect();
    let mut grouped = buses(&signals, Role::Register);
    for register in &mut grouped {
        if let Some(bits) = whole.get(register.name.as_str()) {
            register.bits.clone_from(bits);
        }
    }
    let names: Set<&String> = grouped.iter().map(|it| &it.name).collect();
    wires.retain(|wire| wire.role != Role::Inner || !names.contains(&wire.name));
    wires.extend(grouped);
    wires
}
