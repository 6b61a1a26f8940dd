//! Reads the netlist that Yosys writes, and refuses what is not gates between registers on one clock.

use super::netlist::{Latch, MAX_WIDTH, Name, Netlist, Signal, Sorter};
use super::unknowns::Unknown;
use super::yosys::Flattened;
use crate::diagnostic::{Diagnostic, Result, fail};
use glassbox_kernel::{Lit, Map};
use serde::Deserialize;
use serde::de::IgnoredAny;
use std::collections::BTreeMap;

#[derive(Deserialize)]
struct Document {
    modules: BTreeMap<String, Module>,
}

#[derive(Deserialize)]
struct Module {
    attributes: Attributes,
    ports: BTreeMap<String, Wire>,
    cells: BTreeMap<String, Cell>,
    netnames: BTreeMap<String, Wire>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Attributes {
    top: Option<IgnoredAny>,
    glassbox_register: Option<IgnoredAny>,
    /// A digit for each bit, highest first.
    init: String,
    /// Places in the sources, with `|` between them.
    src: String,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Wire {
    /// Only a port has one.
    direction: String,
    bits: Vec<Bit>,
    offset: i32,
    upto: u8,
    attributes: Attributes,
}

#[derive(Deserialize)]
struct Cell {
    #[serde(rename = "type")]
    kind: String,
    attributes: Attributes,
    #[serde(default)]
    port_directions: BTreeMap<String, String>,
    connections: BTreeMap<String, Vec<Bit>>,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(untagged)]
enum Bit {
    Net(u32),
    /// 0, 1, x or z.
    Constant(char),
}

impl Bit {
    fn net(self) -> Option<u32> {
        if let Bit::Net(net) = self {
            Some(net)
        } else {
            None
        }
    }
}

impl Wire {
    /// Indices rise with a bit's weight, so those of an ascending range such as `[0:7]` are not the declared ones.
    fn name(&self, wire: &str, bit: usize) -> Name {
        let lowest = if self.upto == 0 {
            i64::from(self.offset)
        } else {
            0
        };
        // guards.v names the words of a memory.
        let word = wire
            .strip_suffix(".value")
            .and_then(|word| word.rsplit_once(".word["));
        let bus = word.map_or(wire.into(), |(memory, address)| {
            format!("{memory}[{address}")
        });
        Name {
            bus,
            index: (self.bits.len() > 1).then_some(lowest + bit as i64),
        }
    }
}

impl Cell {
    fn pin(&self, name: &str) -> Bit {
        self.connections
            .get(name)
            .and_then(|bits| bits.first())
            .copied()
            .unwrap_or(Bit::Constant('x'))
    }

    /// The pins that its output follows within a cycle.
    fn operands(&self) -> &'static [&'static str] {
        match &*self.kind {
            "$_BUF_" | "$_NOT_" => &["A"],
            "$_AND_" | "$_OR_" | "$_XOR_" | "$_XNOR_" => &["A", "B"],
            "$_MUX_" => &["A", "B", "S"],
            _ => &[],
        }
    }

    fn is_register(&self) -> bool {
        matches!(&*self.kind, "$_DFF_P_" | "$_DFF_N_")
    }
}

struct Reader<'a> {
    flattened: &'a Flattened,
    module: &'a Module,
    drivers: Map<u32, &'a Cell>,
    /// The wire and the bit by which each net is best known.
    names: Map<u32, (&'a str, &'a Wire, usize)>,
    initial: Map<u32, bool>,
    values: Map<u32, Lit>,
    netlist: Netlist,
    unknowns: Vec<Unknown>,
}

/// The netlist of the top module's outputs, and the inputs of its graph that stand for `x`.
pub(super) fn read(flattened: &Flattened) -> Result<(Netlist, Vec<Unknown>)> {
    let document: Document = serde_json::from_slice(&flattened.json).map_err(|error| {
        Diagnostic::new(format!("cannot read the netlist that Yosys wrote: {error}"))
    })?;
    let Some(module) = document
        .modules
        .values()
        .find(|module| module.attributes.top.is_some())
    else {
        fail!("Yosys found no top module with a body");
    };
    let (drivers, names, initial, values, netlist, unknowns) = Default::default();
    let mut reader = Reader {
        flattened,
        module,
        drivers,
        names,
        initial,
        values,
        netlist,
        unknowns,
    };
    reader.index()?;
    reader.build()?;
    Ok((reader.netlist, reader.unknowns))
}

impl<'a> Reader<'a> {
    fn name(&self, net: u32) -> Option<Name> {
        self.names
            .get(&net)
            .map(|(name, wire, bit)| wire.name(name, *bit))
    }

    fn describe(&self, bit: Bit) -> String {
        match bit {
            Bit::Net(net) => self
                .name(net)
                .map_or("an inner signal".into(), |name| name.to_string()),
            Bit::Constant(digit) => format!("the constant {digit}"),
        }
    }

    /// " at FILE:LINE", if the cell comes from a known line of the user's.
    fn place(&self, cell: &Cell) -> String {
        let places = cell
            .attributes
            .src
            .split('|')
            .filter(|place| place.starts_with("glassbox-"));
        let lines = places
            .filter_map(|place| place.rsplit_once(':'))
            .map(|(file, range)| {
                let line = range.split('.').next().unwrap_or_default();
                (
                    line == "0",
                    format!(
                        " at {}{}",
                        self.flattened.restore_paths(file),
                        if line == "0" {
                            "".into()
                        } else {
                            format!(":{line}")
                        }
                    ),
                )
            });
        lines.min().map_or(String::new(), |(_, place)| place)
    }

    fn index(&mut self) -> Result<()> {
        let mut wires: Vec<_> = self.module.netnames.iter().collect();
        wires.sort_by_key(|(name, wire)| {
            let is_inner = !self.module.ports.contains_key(*name);
            (
                name.starts_with('$'),
                wire.attributes.glassbox_register.is_none(),
                is_inner,
                name.len(),
            )
        });
        for (name, wire) in wires {
            let mut digits = wire.attributes.init.bytes().rev();
            for (at, (bit, digit)) in wire.bits.iter().map(|bit| (bit, digits.next())).enumerate() {
                let Bit::Net(net) = *bit else { continue };
                if !name.starts_with('$') {
                    self.names.entry(net).or_insert((name, wire, at));
                }
                if let Some(digit @ (b'0' | b'1')) = digit
                    && self.initial.insert(net, digit == b'1') == Some(digit != b'1')
                {
                    fail!("{} has two initial values", self.describe(*bit));
                }
            }
        }
        for (name, port) in self
            .module
            .ports
            .iter()
            .filter(|(_, port)| port.direction != "output")
        {
            if port.direction != "input" {
                fail!("the port {name} is an inout; a circuit has only inputs and outputs");
            }
            for (at, bit) in port.bits.iter().enumerate() {
                let literal = self.netlist.graph.input();
                if bit
                    .net()
                    .is_none_or(|net| self.values.insert(net, literal).is_some())
                {
                    fail!("the input {} has a second driver", port.name(name, at));
                }
                let position = ('i', self.netlist.inputs.len());
                self.netlist.inputs.push(Signal {
                    literal,
                    names: vec![port.name(name, at)],
                    position,
                });
            }
        }
        for cell in self.module.cells.values() {
            let drives = |(pin, _): &(&String, _)| {
                cell.port_directions
                    .get(*pin)
                    .is_none_or(|way| way != "input")
            };
            for bit in cell
                .connections
                .iter()
                .filter(drives)
                .flat_map(|(_, bits)| bits)
            {
                if bit.net().is_none_or(|net| {
                    self.values.contains_key(&net) || self.drivers.insert(net, cell).is_some()
                }) {
                    fail!(
                        "{} has a second driver{}",
                        self.describe(*bit),
                        self.place(cell)
                    );
                }
            }
        }
        Ok(())
    }

    /// The nets that the outputs depend on, in this cycle or through registers, each after its operands.
    fn needed(&self) -> Result<Vec<u32>> {
        let operands = |net: u32| {
            let cell = self.drivers.get(&net).copied();
            cell.into_iter()
                .flat_map(|cell| cell.operands().iter().filter_map(|pin| cell.pin(pin).net()))
        };
        let outputs = self
            .module
            .ports
            .values()
            .filter(|port| port.direction == "output");
        let (mut roots, mut sorter) = (
            outputs
                .flat_map(|port| port.bits.clone())
                .collect::<Vec<_>>(),
            Sorter::default(),
        );
        roots.reverse();
        while let Some(root) = roots.pop() {
            let known = sorter.sorted.len();
            if let Some(Err(net)) = root.net().map(|net| sorter.add(net, operands)) {
                let (name, place) = (self.describe(Bit::Net(net)), self.place(self.drivers[&net]));
                fail!(
                    "the netlist is cyclic: {name}{place} depends on itself with no register between"
                );
            }
            let cells = sorter.sorted[known..]
                .iter()
                .filter_map(|net| self.drivers.get(net));
            roots.extend(
                cells
                    .filter(|cell| cell.is_register())
                    .map(|cell| cell.pin("D")),
            );
        }
        Ok(sorter.sorted)
    }

    fn unknown(&mut self, description: String) -> Lit {
        let literal = self.netlist.graph.input();
        self.unknowns.push(Unknown {
            literal,
            description,
        });
        literal
    }

    /// An `x` has no place of its own, so it is put at the first cell that reads it.
    fn value(&mut self, bit: Bit, reader: Option<&Cell>) -> Lit {
        match bit {
            Bit::Constant(digit @ ('0' | '1')) => Lit::from(digit == '1'),
            Bit::Net(net) if let Some(known) = self.values.get(&net) => *known,
            _ => {
                let literal = self.unknown(format!(
                    "an x or z{}",
                    reader.map_or(String::new(), |cell| self.place(cell))
                ));
                self.values.extend(bit.net().map(|net| (net, literal)));
                literal
            }
        }
    }

    fn gate(&mut self, cell: &Cell, net: u32) -> Result<Lit> {
        let operands: Vec<Lit> = cell
            .operands()
            .iter()
            .map(|pin| self.value(cell.pin(pin), Some(cell)))
            .collect();
        let graph = &mut self.netlist.graph;
        Ok(match (&*cell.kind, &operands[..]) {
            ("$_BUF_", &[a]) => a,
            ("$_NOT_", &[a]) => !a,
            ("$_AND_", &[a, b]) => graph.and(a, b),
            ("$_OR_", &[a, b]) => graph.or(a, b),
            ("$_XOR_", &[a, b]) => graph.xor(a, b),
            ("$_XNOR_", &[a, b]) => !graph.xor(a, b),
            ("$_MUX_", &[a, b, select]) => graph.ite(select, b, a),
            (kind, _) => {
                let what = match kind.split('_').nth(1).unwrap_or_default() {
                    "DLATCH" | "DLATCHSR" | "SR" => {
                        "a level-sensitive latch, which is asynchronous".into()
                    }
                    "DFF" | "DFFSR" | "ALDFF" => {
                        "a register with an asynchronous set, reset or load".into()
                    }
                    _ if kind.starts_with("$mem") => {
                        "a memory that is not written on one edge of one clock".into()
                    }
                    _ => format!("a cell of the type {kind}, which Yosys does not turn into gates"),
                };
                fail!(
                    "{} comes from {what}{}",
                    self.describe(Bit::Net(net)),
                    self.place(cell)
                );
            }
        })
    }

    fn build(&mut self) -> Result<()> {
        let (needed, mut registers) = (self.needed()?, Vec::new());
        for net in needed {
            let literal = match self.drivers.get(&net).copied() {
                _ if self.values.contains_key(&net) => continue,
                Some(cell) if cell.kind == "$anyseq" && cell.attributes.src.is_empty() => continue,
                Some(cell) if cell.is_register() => {
                    registers.push((self.name(net), net, cell));
                    self.netlist.graph.input()
                }
                Some(cell) => self.gate(cell, net)?,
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
        self.netlist.clock = self.clock(&registers)?;
        registers.sort_by_cached_key(|(name, ..)| {
            name.clone()
                .map(|name| (in_natural_order(&name.bus), name.index))
        });
        for (at, (name, net, cell)) in registers.into_iter().enumerate() {
            let current = Signal {
                literal: self.values[&net],
                names: Vec::from_iter(name),
                position: ('l', at),
            };
            let (next, reset) = (
                self.value(cell.pin("D"), Some(cell)),
                self.initial.get(&net).copied(),
            );
            self.netlist.latches.push(Latch {
                current,
                next,
                reset,
            });
        }
        for (name, port) in self
            .module
            .ports
            .iter()
            .filter(|(_, port)| port.direction == "output")
        {
            for (at, bit) in port.bits.iter().enumerate() {
                let (literal, position) =
                    (self.value(*bit, None), ('o', self.netlist.outputs.len()));
                self.netlist.outputs.push(Signal {
                    literal,
                    names: vec![port.name(name, at)],
                    position,
                });
            }
        }
        Ok(())
    }

    fn clock(&self, registers: &[(Option<Name>, u32, &Cell)]) -> Result<Option<(Lit, bool)>> {
        let Some((.., first)) = registers.first() else {
            return Ok(None);
        };
        let edge = |cell: &Cell| {
            let edge = if cell.kind == "$_DFF_N_" {
                "negedge"
            } else {
                "posedge"
            };
            format!(
                "{edge} of {}{}",
                self.describe(cell.pin("C")),
                self.place(cell)
            )
        };
        if let Some((.., other)) = registers
            .iter()
            .find(|(.., cell)| cell.pin("C") != first.pin("C") || cell.kind != first.kind)
        {
            fail!(
                "the module has several clocks or edges: {}, and {}",
                edge(first),
                edge(other)
            );
        }
        let literal = first
            .pin("C")
            .net()
            .filter(|net| !self.drivers.contains_key(net))
            .and_then(|net| self.values.get(&net));
        match literal.filter(|literal| {
            self.netlist
                .inputs
                .iter()
                .any(|input| input.literal == **literal)
        }) {
            Some(literal) => Ok(Some((*literal, first.kind == "$_DFF_N_"))),
            None => fail!(
                "the clock must be an input, and not gated or derived: {}",
                edge(first)
            ),
        }
    }
}

/// A key by which `r2` comes before `r10`.
fn in_natural_order(name: &str) -> Vec<u8> {
    let runs = name
        .as_bytes()
        .chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    let padding = |run: &[u8]| {
        if run[0].is_ascii_digit() {
            20usize.saturating_sub(run.len())
        } else {
            0
        }
    };
    runs.flat_map(|run| std::iter::repeat_n(b'0', padding(run)).chain(run.iter().copied()))
        .collect()
}
