//! The netlist as Yosys's `write_json` gives it.

use super::place::Place;
use super::scheduling::Doubts;
use crate::error::{Error, Result, fail};
use crate::netlist::Name;
use serde::Deserialize;
use serde::de::IgnoredAny;
use std::collections::BTreeMap;

/// What Yosys makes of a design.
pub(super) struct Gates {
    pub json: Vec<u8>,
    /// In the order of the top module's head, which `read_slang` does not keep.
    pub ports: Vec<String>,
    pub doubts: Doubts,
    /// Yosys makes nothing of what lies in one.
    pub has_black_box: bool,
}

/// The cells that hold a value. For `defcircuit`, flatten.ys leaves only the first.
pub(super) const STORAGE: [&str; 5] = ["$dff", "$dffe", "$adff", "$aldff", "$dlatch"];

#[derive(Deserialize)]
struct Document {
    modules: BTreeMap<String, Module>,
}

#[derive(Deserialize)]
pub(super) struct Module {
    attributes: Attributes,
    pub ports: BTreeMap<String, Wire>,
    pub cells: BTreeMap<String, Cell>,
    pub netnames: BTreeMap<String, Wire>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Attributes {
    top: Option<IgnoredAny>,
    blackbox: Option<IgnoredAny>,
    /// Set on the wire that the design declares for a register, and not on others that carry its value.
    pub glassbox_register: Option<IgnoredAny>,
    /// A digit for each bit, highest first.
    pub init: String,
    pub anyconst: Option<IgnoredAny>,
    pub anyseq: Option<IgnoredAny>,
    /// What `assertions` knows a check by.
    pub glassbox_site: Option<String>,
    /// Places in the sources, with `|` between them.
    src: String,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Wire {
    /// Only a port has one.
    pub direction: String,
    pub bits: Vec<Bit>,
    offset: i32,
    upto: u8,
    pub attributes: Attributes,
}

/// Each is in binary.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "SCREAMING_SNAKE_CASE")]
pub(super) struct Parameters {
    pub clk_polarity: String,
    pub en_polarity: String,
    pub arst_polarity: String,
    pub arst_value: String,
    pub aload_polarity: String,
    pub trg_enable: String,
    pub trg_polarity: String,
}

#[derive(Deserialize)]
pub(super) struct Cell {
    #[serde(rename = "type")]
    pub kind: String,
    pub attributes: Attributes,
    pub parameters: Parameters,
    #[serde(default)]
    port_directions: BTreeMap<String, String>,
    connections: BTreeMap<String, Vec<Bit>>,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(untagged)]
pub(super) enum Bit {
    Net(u32),
    /// 0, 1, x or z.
    Constant(char),
}

pub(super) fn top_module(json: &[u8]) -> Result<Module> {
    let unreadable =
        |error| Error::new(format!("cannot read the netlist that Yosys wrote: {error}"));
    let document: Document = serde_json::from_slice(json).map_err(unreadable)?;
    let mut tops: Vec<Module> = document.modules.into_values().collect();
    tops.retain(|module| module.attributes.top.is_some() && module.attributes.blackbox.is_none());
    match tops.pop() {
        Some(top) if tops.is_empty() => Ok(top),
        _ => fail!("Yosys found no top module with a body"),
    }
}

impl Bit {
    pub fn net(self) -> Option<u32> {
        match self {
            Bit::Net(net) => Some(net),
            Bit::Constant(_) => None,
        }
    }
}

impl Wire {
    /// Indices rise with a bit's weight, so those of an ascending range such as `[0:7]` are not the declared ones.
    pub fn name(&self, wire: &str, bit: usize) -> Name {
        // guards.v names the words of a memory.
        let word = wire
            .strip_suffix(".value")
            .and_then(|it| it.rsplit_once(".word["));
        let bus = match word {
            Some((memory, address)) => format!("{memory}[{address}"),
            None => wire.to_owned(),
        };
        let lowest = if self.upto == 0 { self.offset } else { 0 };
        let index = match self.bits.len() {
            1 => None,
            _ => Some(i64::from(lowest) + bit as i64),
        };
        Name { bus, index }
    }
}

impl Cell {
    pub fn bits(&self, pin: &str) -> &[Bit] {
        self.connections.get(pin).map_or(&[], Vec::as_slice)
    }

    pub fn bit(&self, pin: &str, at: usize) -> Bit {
        self.bits(pin)
            .get(at)
            .copied()
            .unwrap_or(Bit::Constant('x'))
    }

    /// The bits of each pin that is not known to be an input.
    pub fn driven_pins(&self) -> impl Iterator<Item = &Vec<Bit>> {
        let is_input = |pin| {
            self.port_directions
                .get(pin)
                .is_some_and(|way| way == "input")
        };
        let driven = self
            .connections
            .iter()
            .filter(move |(pin, _)| !is_input(*pin));
        driven.map(|(_, bits)| bits)
    }

    /// The bits that a gate's output follows within a cycle.
    pub fn operands(&self) -> impl Iterator<Item = Bit> {
        let pins: &[&str] = match self.kind.as_str() {
            "$_BUF_" | "$_NOT_" => &["A"],
            "$_AND_" | "$_OR_" | "$_XOR_" | "$_XNOR_" => &["A", "B"],
            "$_MUX_" => &["A", "B", "S"],
            _ => &[],
        };
        pins.iter().map(|pin| self.bit(pin, 0))
    }

    pub fn is_register(&self) -> bool {
        STORAGE.contains(&self.kind.as_str())
    }

    /// A register's clock, and whether it acts as that falls.
    pub fn clock(&self) -> (Bit, bool) {
        (
            self.bit("CLK", 0),
            !self.parameters.clk_polarity.contains('1'),
        )
    }

    /// " at FILE:LINE", if the cell comes from a known line of the user's.
    pub fn place(&self) -> String {
        let mut places = self.attributes.src.split('|').filter_map(Place::parse);
        match places.find(|place| place.line > 0) {
            Some(place) => format!(" at {place}"),
            None => String::new(),
        }
    }
}
