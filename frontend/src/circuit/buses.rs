//! Finds the signals that a port of `defcircuit` names.

use super::netlist::{MAX_WIDTH, Name, Signal};
use crate::diagnostic::{Diagnostic, Result, fail};
use crate::source::legible;
use crate::syntax::{brief, items};
use glassbox_kernel::{Map, Value};

/// How many buses a message lists.
const MAX_LISTED: usize = 200;

/// The inputs of a circuit, or its outputs.
pub(super) struct Buses<'a> {
    signals: &'a [Signal],
    are_inputs: bool,
    /// The bits of each bus by rising index, each with its place among the signals.
    buses: Map<String, Vec<(Option<i64>, usize)>>,
}

/// A port's name, and its bits from the lowest up. A bus of inputs may lack a bit, which then has no effect.
pub(super) struct Selection<'a> {
    pub name: String,
    pub bits: Vec<Option<&'a Signal>>,
}

impl<'a> Buses<'a> {
    /// If input 3 has no name, it is both `i3` and `i[3]`, and so on for the other sections.
    pub fn new(signals: &'a [Signal], are_inputs: bool) -> Buses<'a> {
        let (mut buses, mut named) = (Map::<_, Vec<_>>::default(), Map::<_, Vec<_>>::default());
        for (at, signal) in signals.iter().enumerate() {
            signal.names.iter().for_each(|name| {
                named
                    .entry(name.bus.clone())
                    .or_default()
                    .push((name.index, at))
            });
            if signal.names.is_empty() {
                buses
                    .entry(signal.position.0.to_string())
                    .or_default()
                    .push((Some(signal.position.1 as i64), at));
                buses.insert(signal.to_string(), vec![(None, at)]);
            }
        }
        buses.extend(named);
        for bits in buses.values_mut() {
            bits.sort_unstable();
            bits.dedup_by_key(|(index, at)| (*index, signals[*at].literal));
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

    /// A name, a position in the file, or a list of those to be joined, lowest first.
    pub fn select(&self, port: &Value) -> Result<Selection<'a>> {
        let parts = if port.pair().is_some() {
            items(port)?
        } else {
            vec![port.clone()]
        };
        let (mut names, mut bits) = (Vec::new(), Vec::new());
        for part in &parts {
            match part {
                Value::String(name) => {
                    names.push(legible(name));
                    bits.extend(self.named(&legible(name))?);
                }
                Value::Integer(position) => {
                    let signal = usize::try_from(position)
                        .ok()
                        .and_then(|position| self.signals.get(position));
                    let Some(signal) = signal else {
                        fail!("the circuit has no {} {}", self.noun(), brief(part))
                    };
                    names.push(signal.to_string());
                    bits.push(Some(signal));
                }
                _ => fail!(
                    "a port is a string, a position or a list of those, not {}",
                    brief(part)
                ),
            }
            if bits.len() > MAX_WIDTH {
                fail!(
                    "the port {} has more than the limit of {MAX_WIDTH} bits",
                    brief(port)
                );
            }
        }
        Ok(Selection {
            name: names.join("+"),
            bits,
        })
    }

    /// A whole bus, `bus[3]` or `bus[7:4]`.
    fn named(&self, name: &str) -> Result<Vec<Option<&'a Signal>>> {
        let slice = || {
            let (bus, range) = name.strip_suffix(']')?.rsplit_once('[')?;
            let (high, low) = range.split_once(':').unwrap_or((range, range));
            let [high, low] = [high, low].map(|index| index.parse::<i32>().ok().map(i64::from));
            let bits = self.buses.get(bus)?;
            let find = |index| {
                bits.binary_search_by_key(&Some(index), |(index, _)| *index)
                    .ok()
            };
            (find(low?)? <= find(high?)?).then(|| {
                let from = bits.partition_point(|(index, _)| *index < low);
                (
                    bus,
                    &bits[from..bits.partition_point(|(index, _)| *index <= high)],
                )
            })
        };
        let Some((bus, bits)) = self
            .buses
            .get(name)
            .map(|bits| (name, &bits[..]))
            .or_else(slice)
        else {
            let fault = Diagnostic::new(format!("the circuit has no {} {name:?}", self.noun()));
            return Err(fault.suggest(name, self.buses.keys().cloned()));
        };
        let mut selected = vec![Some(&self.signals[bits[0].1])];
        for pair in bits.windows(2) {
            let (below, (index, at)) = (pair[0].0, pair[1]);
            let step = index.zip(below).map_or(0, |(index, below)| index - below);
            if step == 0 {
                fail!(
                    "the name {} belongs to two {}s",
                    Name {
                        bus: bus.into(),
                        index: below
                    },
                    self.noun()
                );
            } else if step > 1
                && (!self.are_inputs || selected.len() as i64 + step > MAX_WIDTH as i64)
            {
                fail!(
                    "the {} {bus} has no bit {}",
                    self.noun(),
                    below.unwrap_or(0) + 1
                );
            }
            selected.extend((1..step).map(|_| None).chain([Some(&self.signals[at])]));
        }
        Ok(selected)
    }
}

/// Lists them in the file's order, as in `clk, a[7:0]`.
impl std::fmt::Display for Buses<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let is_alias = |bits: &[(Option<i64>, usize)]| {
            bits[0].0.is_none() && self.signals[bits[0].1].names.is_empty()
        };
        let mut buses: Vec<_> = self
            .buses
            .iter()
            .filter(|(_, bits)| !is_alias(bits))
            .collect();
        buses.sort_by_key(|(name, bits)| (bits[0].1, *name));
        for (number, (name, bits)) in buses.iter().take(MAX_LISTED).enumerate() {
            write!(f, "{}{name}", if number > 0 { ", " } else { "" })?;
            if let (Some(low), Some(high)) = (bits[0].0, bits[bits.len() - 1].0) {
                if low == high {
                    write!(f, "[{low}]")
                } else {
                    write!(f, "[{high}:{low}]")
                }?;
            }
        }
        match buses.len() {
            0 => f.write_str("none"),
            count if count > MAX_LISTED => write!(f, " and {} more", count - MAX_LISTED),
            _ => Ok(()),
        }
    }
}
