//! Matches the ports of two circuits: by name, and by position where they have none.

use crate::netlist::{Name, Signal};
use glassbox_kernel::Map;

/// How many ports or registers a message names.
const MOST_NAMED: usize = 40;

/// A port of one bit may have an index in one format and none in another.
pub(super) fn key(name: &Name) -> (&str, i64) {
    (&name.bus, name.index.unwrap_or(0))
}

/// The ports that have each name.
fn owners(ports: &[Signal]) -> Map<(&str, i64), Vec<usize>> {
    let mut owners: Map<_, Vec<usize>> = Map::default();
    for (at, port) in ports.iter().enumerate() {
        for name in &port.names {
            let of_name = owners.entry(key(name)).or_default();
            if of_name.last() != Some(&at) {
                of_name.push(at);
            }
        }
    }
    owners
}

/// For each of the second's ports, the position of its partner among the first's.
///
/// Each word of an AIGER symbol is a name too. So `data valid` must not be paired with `data ready`.
pub(super) fn partners(first: &[Signal], second: &[Signal]) -> Vec<Option<usize>> {
    let in_first = owners(first);
    let in_second = owners(second);
    let mut is_taken = vec![false; first.len()];
    let mut partners = vec![None; second.len()];

    // Ports with just the same names are partners, in order.
    for (port, partner) in second.iter().zip(&mut partners) {
        let namesakes = port
            .names
            .iter()
            .filter_map(|name| in_first.get(&key(name)));
        let is_twin = |&at: &usize| {
            first[at]
                .names
                .iter()
                .map(key)
                .eq(port.names.iter().map(key))
        };
        *partner = namesakes
            .flatten()
            .copied()
            .find(|at| !is_taken[*at] && is_twin(at));
        if let Some(at) = *partner {
            is_taken[at] = true;
        }
    }
    // Otherwise only a name counts that one port has on each side, and all such names of a port must agree.
    for (port, partner) in second.iter().zip(&mut partners) {
        let mut namesakes = Vec::new();
        for name in port.names.iter().map(key) {
            if let Some(&[at]) = in_first.get(&name).map(Vec::as_slice)
                && in_second[&name].len() == 1
            {
                namesakes.push(at);
            }
        }
        namesakes.dedup();
        if let [at] = namesakes[..]
            && partner.is_none()
            && !is_taken[at]
        {
            *partner = Some(at);
            is_taken[at] = true;
        }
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
