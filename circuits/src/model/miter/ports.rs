//! Matches the ports of two circuits: by name, and by position where they have none.

use crate::netlist::{Name, Signal};
use glassbox_kernel::Map;

/// How many ports or registers a message names.
const MOST_NAMED: usize = 40;

/// A port of one bit may have an index in one format and none in another.
pub(super) fn key(name: &Name) -> (&str, i64) {
    (&name.bus, name.index.unwrap_or(0))
}

/// For each of the second's ports, the position of its partner among the first's.
pub(super) fn partners(first: &[Signal], second: &[Signal]) -> Vec<Option<usize>> {
    let mut named: Map<(&str, i64), Vec<usize>> = Map::default();
    for (at, port) in first.iter().enumerate() {
        for name in &port.names {
            named.entry(key(name)).or_default().push(at);
        }
    }
    let mut is_taken = vec![false; first.len()];
    let mut partners = Vec::new();
    for port in second {
        let namesakes = port.names.iter().filter_map(|name| named.get(&key(name)));
        let partner = namesakes.flatten().copied().find(|&at| !is_taken[at]);
        if let Some(at) = partner {
            is_taken[at] = true;
        }
        partners.push(partner);
    }
    for (at, (one, other)) in first.iter().zip(second).enumerate() {
        let is_nameless = one.names.is_empty() || other.names.is_empty();
        if is_nameless && !is_taken[at] && partners[at].is_none() {
            partners[at] = Some(at);
        }
    }
    partners
}

/// The ports of each side that have no partner.
pub(super) fn unmatched<'a>(
    [first, second]: [&'a [Signal]; 2],
    partners: &[Option<usize>],
) -> [Vec<&'a Signal>; 2] {
    let mut is_taken = vec![false; first.len()];
    let mut lone = [Vec::new(), Vec::new()];
    for (port, partner) in second.iter().zip(partners) {
        match partner {
            Some(at) => is_taken[*at] = true,
            None => lone[1].push(port),
        }
    }
    for (port, is_taken) in first.iter().zip(is_taken) {
        if !is_taken {
            lone[0].push(port);
        }
    }
    lone
}

/// As in `a[7:4], b`.
pub(super) fn list(names: impl IntoIterator<Item = Name>) -> String {
    // The lowest bit of each span, and the index of its highest.
    let mut spans: Vec<(Name, Option<i64>)> = Vec::new();
    for name in names {
        match spans.last_mut() {
            Some((low, Some(high))) if low.bus == name.bus && name.index == Some(*high + 1) => {
                *high += 1;
            }
            _ => spans.push((name.clone(), name.index)),
        }
    }
    let mut words = Vec::new();
    for (low, high) in spans.iter().take(MOST_NAMED) {
        words.push(match (low.index, *high) {
            (Some(from), Some(to)) if from < to => format!("{}[{to}:{from}]", low.bus),
            _ => low.to_string(),
        });
    }
    if spans.len() > MOST_NAMED {
        words.push(format!("and {} more", spans.len() - MOST_NAMED));
    }
    words.join(", ")
}
