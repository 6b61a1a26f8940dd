//! Turns the cells that Yosys writes into a netlist, and refuses what is not gates between registers on one clock.

use super::json::{self, Bit, Cell, Module, Wire};
use crate::error::{Result, fail};
use crate::netlist::{Latch, MAX_WIDTH, Name, Netlist, Signal, Unknown};
use crate::sorter::Sorter;
use glassbox_kernel::{Lit, Map};

/// One bit of a cell's output.
#[derive(Clone, Copy)]
pub(super) struct Driver<'a> {
    pub name: &'a str,
    pub cell: &'a Cell,
    pub bit: usize,
}

pub(super) struct Register<'a> {
    pub name: Option<Name>,
    pub net: u32,
    pub driver: Driver<'a>,
}

pub(super) struct Reader<'a> {
    pub module: &'a Module,
    pub drivers: Map<u32, Driver<'a>>,
    /// The wire and the bit by which each net is best known.
    names: Map<u32, (&'a str, &'a Wire, usize)>,
    pub initial: Map<u32, bool>,
    pub values: Map<u32, Lit>,
    pub netlist: Netlist,
}

/// The netlist of the top module's outputs.
pub(super) fn read(json: &[u8]) -> Result<Netlist> {
    let module = json::top_module(json)?;
    let mut reader = Reader::new(&module)?;
    let registers = reader.add_gates(Vec::new(), &["D"])?;
    reader.netlist.clock = reader.clock(&registers)?;
    reader.add_latches(registers);
    reader.add_outputs();
    Ok(reader.netlist)
}

impl<'a> Reader<'a> {
    /// Its netlist has the module's inputs.
    pub fn new(module: &'a Module) -> Result<Reader<'a>> {
        let mut reader = Reader {
            module,
            drivers: Map::default(),
            names: Map::default(),
            initial: Map::default(),
            values: Map::default(),
            netlist: Netlist::default(),
        };
        reader.index_wires()?;
        reader.add_inputs()?;
        reader.index_drivers()?;
        Ok(reader)
    }

    fn name(&self, net: u32) -> Option<Name> {
        let (name, wire, bit) = *self.names.get(&net)?;
        let driver = self.drivers.get(&net);
        let word = driver.and_then(|driver| name_in_array(name, bit, driver));
        Some(word.unwrap_or_else(|| wire.name(name, bit)))
    }

    pub fn describe(&self, bit: Bit) -> String {
        match bit {
            Bit::Net(net) => match self.name(net) {
                Some(name) => name.to_string(),
                None => "an inner signal".into(),
            },
            Bit::Constant(digit) => format!("the constant {digit}"),
        }
    }

    fn output_ports(&self) -> impl Iterator<Item = (&'a String, &'a Wire)> + use<'a> {
        self.module
            .ports
            .iter()
            .filter(|(_, port)| port.direction == "output")
    }

    /// Notes each net's best name and its initial value.
    fn index_wires(&mut self) -> Result<()> {
        let mut wires: Vec<_> = self.module.netnames.iter().collect();
        wires.sort_by_key(|(name, wire)| {
            let is_alias = wire.attributes.glassbox_register.is_none();
            let is_inner = !self.module.ports.contains_key(*name);
            (name.starts_with('$'), is_alias, is_inner, name.len())
        });
        for (name, wire) in wires {
            let digits: Vec<char> = wire.attributes.init.chars().rev().collect();
            for (at, bit) in wire.bits.iter().enumerate() {
                let Bit::Net(net) = *bit else { continue };
                if !name.starts_with('$') {
                    self.names.entry(net).or_insert((name, wire, at));
                }
                let value = match digits.get(at) {
                    Some('0') => false,
                    Some('1') => true,
                    _ => continue,
                };
                let earlier = self.initial.insert(net, value);
                if earlier == Some(!value) {
                    fail!("{} has two initial values", self.describe(*bit));
                }
            }
        }
        Ok(())
    }

    fn add_inputs(&mut self) -> Result<()> {
        for (name, port) in &self.module.ports {
            match port.direction.as_str() {
                "input" => {}
                "output" => continue,
                _ => fail!("the port {name} is an inout; a circuit has only inputs and outputs"),
            }
            for (at, bit) in port.bits.iter().enumerate() {
                let name = port.name(name, at);
                let Some(net) = bit.net().filter(|net| !self.values.contains_key(net)) else {
                    fail!("the input {name} has a second driver");
                };
                let literal = self.netlist.graph.input();
                self.values.insert(net, literal);
                self.netlist.inputs.push(Signal {
                    literal,
                    names: vec![name],
                    position: ('i', self.netlist.inputs.len()),
                });
            }
        }
        Ok(())
    }

    fn index_drivers(&mut self) -> Result<()> {
        for (name, cell) in &self.module.cells {
            for (bit, driven) in cell.driven_pins().flat_map(|bits| bits.iter().enumerate()) {
                let is_free =
                    |net: &u32| !self.values.contains_key(net) && !self.drivers.contains_key(net);
                let Some(net) = driven.net().filter(is_free) else {
                    fail!(
                        "{} has a second driver{}",
                        self.describe(*driven),
                        cell.place()
                    );
                };
                self.drivers.insert(net, Driver { name, cell, bit });
            }
        }
        Ok(())
    }

    /// The nets that the outputs and `more` depend on, in this cycle or through these pins of registers, each after
    /// its operands.
    fn needed(&self, more: Vec<Bit>, pins: &[&str]) -> Result<Vec<u32>> {
        let operands = |net: u32| {
            let driver = self.drivers.get(&net).into_iter();
            driver
                .flat_map(|driver| driver.cell.operands())
                .filter_map(Bit::net)
        };
        let mut roots: Vec<Bit> = self
            .output_ports()
            .flat_map(|(_, port)| port.bits.clone())
            .chain(more)
            .collect();
        roots.reverse();
        let mut sorter = Sorter::default();
        while let Some(root) = roots.pop() {
            let Bit::Net(root) = root else { continue };
            let known = sorter.sorted.len();
            if let Err(net) = sorter.add(root, operands) {
                let name = self.describe(Bit::Net(net));
                let place = self.drivers[&net].cell.place();
                fail!(
                    "the netlist is cyclic: {name}{place} depends on itself with no register between"
                );
            }
            for net in &sorter.sorted[known..] {
                if let Some(driver) = self.drivers.get(net)
                    && driver.cell.is_register()
                {
                    roots.extend(pins.iter().map(|pin| driver.pin(pin)));
                }
            }
        }
        Ok(sorter.sorted)
    }

    pub fn unknown(&mut self, description: String) -> Lit {
        let literal = self.netlist.graph.input();
        self.netlist.unknowns.push(Unknown {
            literal,
            description,
        });
        literal
    }

    /// An `x` has no place of its own, so it is put at the first cell that reads it.
    pub fn value(&mut self, bit: Bit, reader: Option<&Cell>) -> Lit {
        match bit {
            Bit::Constant('0') => return Lit::FALSE,
            Bit::Constant('1') => return Lit::TRUE,
            Bit::Net(net) if let Some(known) = self.values.get(&net) => return *known,
            _ => {}
        }
        let place = reader.map(Cell::place).unwrap_or_default();
        let literal = self.unknown(format!("an x or z{place}"));
        if let Bit::Net(net) = bit {
            self.values.insert(net, literal);
        }
        literal
    }

    /// Gives a value to each net that is needed, and returns those that are registers.
    pub fn add_gates(&mut self, more: Vec<Bit>, pins: &[&str]) -> Result<Vec<Register<'a>>> {
        let mut registers = Vec::new();
        for net in self.needed(more, pins)? {
            if self.values.contains_key(&net) {
                continue;
            }
            let literal = match self.drivers.get(&net).copied() {
                // flatten.ys makes one of these for each x.
                Some(driver) if driver.cell.kind == "$anyseq" => continue,
                Some(driver) if driver.cell.is_register() => {
                    let name = self.name(net);
                    registers.push(Register { name, net, driver });
                    self.netlist.graph.input()
                }
                Some(driver) => self.gate(driver.cell, net)?,
                None if let Some(initial) = self.initial.get(&net) => Lit::from(*initial),
                None => self.unknown(format!(
                    "{}, which is undriven,",
                    self.describe(Bit::Net(net))
                )),
            };
            self.values.insert(net, literal);
        }
        if self.netlist.graph.inputs() > MAX_WIDTH {
            fail!("the module has more than the limit of {MAX_WIDTH} bits of inputs and registers");
        }
        Ok(registers)
    }

    fn gate(&mut self, cell: &Cell, net: u32) -> Result<Lit> {
        let mut operands = Vec::new();
        for bit in cell.operands() {
            operands.push(self.value(bit, Some(cell)));
        }
        let graph = &mut self.netlist.graph;
        Ok(match (cell.kind.as_str(), &operands[..]) {
            ("$_BUF_", &[a]) => a,
            ("$_NOT_", &[a]) => !a,
            ("$_AND_", &[a, b]) => graph.and(a, b),
            ("$_OR_", &[a, b]) => graph.or(a, b),
            ("$_XOR_", &[a, b]) => graph.xor(a, b),
            ("$_XNOR_", &[a, b]) => !graph.xor(a, b),
            ("$_MUX_", &[a, b, select]) => graph.ite(select, b, a),
            (kind, _) => {
                let name = self.describe(Bit::Net(net));
                fail!("{name} comes from {}{}", describe_kind(kind), cell.place());
            }
        })
    }

    fn clock(&self, registers: &[Register]) -> Result<Option<(Lit, bool)>> {
        let edge = |cell: &Cell| {
            let (clock, falling) = cell.clock();
            let edge = if falling { "negedge" } else { "posedge" };
            format!("{edge} of {}{}", self.describe(clock), cell.place())
        };
        let mut cells = registers.iter().map(|register| register.driver.cell);
        let Some(first) = cells.next() else {
            return Ok(None);
        };
        if let Some(other) = cells.find(|cell| cell.clock() != first.clock()) {
            fail!(
                "the module has several clocks or edges: {}, and {}",
                edge(first),
                edge(other)
            );
        }
        let (clock, falling) = first.clock();
        let undriven = clock.net().filter(|net| !self.drivers.contains_key(net));
        let literal = undriven.and_then(|net| self.values.get(&net));
        match self
            .netlist
            .inputs
            .iter()
            .find(|input| Some(&input.literal) == literal)
        {
            Some(input) => Ok(Some((input.literal, falling))),
            None => fail!(
                "the clock must be an input, and not gated or derived: {}",
                edge(first)
            ),
        }
    }

    fn add_latches(&mut self, mut registers: Vec<Register>) {
        let key = |name: &Name| (in_natural_order(&name.bus), name.index);
        registers.sort_by_cached_key(|register| register.name.as_ref().map(key));
        for (at, Register { name, net, driver }) in registers.into_iter().enumerate() {
            let current = Signal {
                literal: self.values[&net],
                names: Vec::from_iter(name),
                position: ('l', at),
            };
            let next = self.value(driver.cell.bit("D", driver.bit), Some(driver.cell));
            let reset = self.initial.get(&net).copied();
            self.netlist.latches.push(Latch {
                current,
                next,
                reset,
            });
        }
    }

    pub fn add_outputs(&mut self) {
        for (name, port) in self.output_ports() {
            for (at, bit) in port.bits.iter().enumerate() {
                let signal = Signal {
                    literal: self.value(*bit, None),
                    names: vec![port.name(name, at)],
                    position: ('o', self.netlist.outputs.len()),
                };
                self.netlist.outputs.push(signal);
            }
        }
    }
}

impl Driver<'_> {
    /// What this bit of a register has at a pin. A pin of one bit serves all.
    pub fn pin(&self, pin: &str) -> Bit {
        match self.cell.bits(pin) {
            [only] => *only,
            _ => self.cell.bit(pin, self.bit),
        }
    }
}

fn describe_kind(kind: &str) -> String {
    match kind.split('_').nth(1).unwrap_or_default() {
        "DLATCH" | "DLATCHSR" | "SR" => "a level-sensitive latch, which is asynchronous".into(),
        "DFF" | "DFFE" | "DFFSR" | "ALDFF" => {
            "a register with an asynchronous set, reset or load".into()
        }
        _ if kind.starts_with("$mem") => {
            "a memory that is not written on one edge of one clock".into()
        }
        _ => format!("a cell of the type {kind}, which Yosys does not turn into gates"),
    }
}

/// `read_slang` makes one wire of an array, and names the register of each word as in `$driver$mem[2]`. One that holds
/// only part of a word goes on with `[7:4]`, or with the name of a field.
fn name_in_array(wire: &str, bit_in_wire: usize, driver: &Driver) -> Option<Name> {
    let path = driver.name.strip_prefix("$driver$")?;
    let mut rest = path.strip_prefix(wire)?;
    while let Some((index, after)) = rest.strip_prefix('[').and_then(|it| it.split_once(']'))
        && index.parse::<i64>().is_ok()
    {
        rest = after;
    }
    let word = &path[..path.len() - rest.len()];
    if word == wire {
        return None;
    }
    let slice = rest
        .strip_prefix('[')
        .and_then(|it| it.strip_suffix(']')?.split_once(':'));
    let index = match slice {
        Some((_, low)) => Some(low.parse::<usize>().ok()? + driver.bit),
        None if !rest.is_empty() => Some(bit_in_wire),
        None if driver.cell.bits("Q").len() == 1 => None,
        None => Some(driver.bit),
    };
    Some(Name {
        bus: word.into(),
        index: index.map(|index| index as i64),
    })
}

/// A key by which `r2` comes before `r10`.
pub(super) fn in_natural_order(name: &str) -> Vec<u8> {
    let mut key = Vec::new();
    for run in name
        .as_bytes()
        .chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit())
    {
        if run[0].is_ascii_digit() {
            key.extend(std::iter::repeat_n(b'0', 20usize.saturating_sub(run.len())));
        }
        key.extend(run);
    }
    key
}
