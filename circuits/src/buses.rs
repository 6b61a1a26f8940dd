//! Finds the signals that the name of a port stands for.

use crate::error::{Error, Result, fail};
use crate::netlist::{MAX_WIDTH, Name, Signal};
use glassbox_kernel::{BigInt, Lit, Map};

/// How many buses a message lists.
const MAX_LISTED: usize = 200;

/// A port is one or more parts, lowest first.
#[derive(Clone, Debug)]
pub enum Part {
    /// A whole bus, `bus[3]` or `bus[7:4]`.
    Named(String),
    /// The input or the output at this position in the file.
    Position(BigInt),
}

/// A port's name, and its bits from the lowest up. A bus of inputs may lack a bit, which then has no effect.
pub struct Selection<'a> {
    pub name: String,
    pub bits: Vec<Option<&'a Signal>>,
}

impl Selection<'_> {
    pub fn literals(&self) -> Vec<Option<Lit>> {
        let literal = |bit: &Option<&Signal>| bit.map(|signal| signal.literal);
        self.bits.iter().map(literal).collect()
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Member {
    /// Its index in the bus.
    index: Option<i64>,
    /// Its place among the signals.
    at: usize,
}

/// The inputs of a circuit, or its outputs.
pub(crate) struct Buses<'a> {
    signals: &'a [Signal],
    are_inputs: bool,
    /// The members of each bus, by rising index.
    buses: Map<String, Vec<Member>>,
}

impl<'a> Buses<'a> {
    /// If input 3 has no name, it is both `i3` and `i[3]`, and so on for the other sections.
    pub fn new(signals: &'a [Signal], are_inputs: bool) -> Buses<'a> {
        let mut buses = Map::<String, Vec<Member>>::default();
        let mut named = Map::<String, Vec<Member>>::default();
        for (at, signal) in signals.iter().enumerate() {
            for Name { bus, index } in signal.names.iter().cloned() {
                named.entry(bus).or_default().push(Member { index, at });
            }
            if signal.names.is_empty() {
                let (section, position) = signal.position;
                let index = Some(position as i64);
                buses
                    .entry(section.into())
                    .or_default()
                    .push(Member { index, at });
                buses.insert(signal.to_string(), vec![Member { index: None, at }]);
            }
        }
        // A name from the file wins over one that is made up here.
        buses.extend(named);
        for members in buses.values_mut() {
            members.sort_unstable();
            members.dedup_by_key(|member| (member.index, signals[member.at].literal));
        }
        Buses {
            signals,
            are_inputs,
            buses,
        }
    }

    fn noun(&self) -> &str {
        if self.are_inputs { "input" } else { "output" }
    }

    pub fn select(&self, port: &[Part]) -> Result<Selection<'a>> {
        let mut names = Vec::new();
        let mut bits = Vec::new();
        for part in port {
            match part {
                Part::Named(name) => {
                    names.push(name.clone());
                    bits.extend(self.named(name)?);
                }
                Part::Position(position) => {
                    let at = usize::try_from(position).unwrap_or(usize::MAX);
                    let Some(signal) = self.signals.get(at) else {
                        fail!("the circuit has no {} {position}", self.noun());
                    };
                    names.push(signal.to_string());
                    bits.push(Some(signal));
                }
            }
            if bits.len() > MAX_WIDTH {
                fail!(
                    "the port {} has more than the limit of {MAX_WIDTH} bits",
                    names[0]
                );
            }
        }
        Ok(Selection {
            name: names.join("+"),
            bits,
        })
    }

    /// The bus and its members that `bus[3]` or `bus[7:4]` stands for.
    fn slice<'n>(&self, name: &'n str) -> Option<(&'n str, &[Member])> {
        let (bus, range) = name.strip_suffix(']')?.rsplit_once('[')?;
        let (high, low) = range.split_once(':').unwrap_or((range, range));
        let high = Some(i64::from(high.parse::<i32>().ok()?));
        let low = Some(i64::from(low.parse::<i32>().ok()?));
        let members = self.buses.get(bus)?;
        let start = members.partition_point(|member| member.index < low);
        let end = members.partition_point(|member| member.index <= high);
        let slice = members.get(start..end)?;
        if slice.first()?.index != low || slice.last()?.index != high {
            return None;
        }
        Some((bus, slice))
    }

    fn named(&self, name: &str) -> Result<Vec<Option<&'a Signal>>> {
        let noun = self.noun();
        let found = match self.buses.get(name) {
            Some(members) => Some((name, &members[..])),
            None => self.slice(name),
        };
        let Some((bus, members)) = found else {
            let fault = Error::new(format!("the circuit has no {noun} {name:?}"));
            return Err(fault.among(name, self.buses.keys().cloned().collect()));
        };
        let mut selected = vec![Some(&self.signals[members[0].at])];
        for (below, member) in members.iter().zip(&members[1..]) {
            let (low, high) = match (below.index, member.index) {
                (Some(low), Some(high)) if low < high => (low, high),
                (Some(index), _) => fail!("the name {bus}[{index}] belongs to two {noun}s"),
                (None, _) => fail!("the name {bus} belongs to two {noun}s"),
            };
            let lacking = (high - low - 1) as usize;
            if lacking > 0 && (!self.are_inputs || selected.len() + lacking >= MAX_WIDTH) {
                fail!("the {noun} {bus} has no bit {}", low + 1);
            }
            selected.resize(selected.len() + lacking, None);
            selected.push(Some(&self.signals[member.at]));
        }
        Ok(selected)
    }
}

/// Lists them in the file's order, as in `clk, a[7:0]`.
impl std::fmt::Display for Buses<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let is_made_up =
            |first: Member| first.index.is_none() && self.signals[first.at].names.is_empty();
        let mut buses: Vec<_> = self.buses.iter().collect();
        buses.retain(|(_, members)| !is_made_up(members[0]));
        buses.sort_by_key(|(name, members)| (members[0].at, *name));
        if buses.is_empty() {
            return f.write_str("none");
        }
        for (number, (name, members)) in buses.iter().take(MAX_LISTED).enumerate() {
            if number > 0 {
                f.write_str(", ")?;
            }
            match (members[0].index, members[members.len() - 1].index) {
                (Some(low), Some(high)) if low == high => write!(f, "{name}[{low}]")?,
                (Some(low), Some(high)) => write!(f, "{name}[{high}:{low}]")?,
                _ => f.write_str(name)?,
            }
        }
        if buses.len() > MAX_LISTED {
            write!(f, " and {} more", buses.len() - MAX_LISTED)?;
        }
        Ok(())
    }
}
