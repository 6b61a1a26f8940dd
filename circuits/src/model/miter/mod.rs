//! Joins two circuits into one, whose one assertion is that their outputs are equal.

mod ports;

use super::hardware::{Hardware, Load, Storage};
use super::property::{Property, Wire};
use super::{copy_gates, image, of_aiger};
use crate::error::{Result, fail};
use crate::netlist::{Name, Signal, Unknown, cone};
use glassbox_kernel::{Graph, Lit, Map};

/// `file` is the first's, and gives the line its place.
pub(super) fn join(first: &Hardware, second: &Hardware, file: &str) -> Result<Hardware> {
    for side in [first, second] {
        if !side.forbidden.is_empty() {
            let name = &side.name;
            fail!("{name} has invariant constraints, which have no meaning in an equivalence");
        }
    }
    let input_partners = ports::partners(&first.inputs, &second.inputs);
    let output_partners = ports::partners(&first.outputs, &second.outputs);
    check_ports([first, second], &input_partners, &output_partners)?;

    let name = format!("{}={}", first.name, second.name);
    let mut joint = Hardware::new(&name, Graph::default());
    let firsts = add(&mut joint, first, 0, &[]);
    let shared = |partner: &Option<usize>| partner.map(|at| joint.inputs[at].literal);
    let shared: Vec<Option<Lit>> = input_partners.iter().map(shared).collect();
    let seconds = add(&mut joint, second, 1, &shared);

    let mut differ = Lit::FALSE;
    for (output, partner) in second.outputs.iter().zip(output_partners) {
        let Some(partner) = partner else { continue };
        let one = image(&firsts, first.outputs[partner].literal);
        let other = image(&seconds, output.literal);
        let difference = joint.graph.xor(one, other);
        differ = joint.graph.or(differ, difference);
    }
    let remark = pair_registers(&mut joint, first.storage.len());
    let goal = of_aiger::never(&mut joint, differ);
    joint.properties.push(Property {
        name,
        file: file.into(),
        line: 1,
        remark,
        goal: Ok(goal),
    });
    Ok(joint)
}

/// Whether the port is a clock, and nothing else depends on it.
fn is_only_a_clock(side: &Hardware, port: &Signal) -> bool {
    let mut is_clock = false;
    let mut data: Vec<Lit> = side.outputs.iter().map(|it| it.literal).collect();
    for bit in &side.storage {
        if let Some((tick, value)) = bit.clocked {
            is_clock |= tick.clock().map(Lit::node) == Some(port.literal.node());
            data.push(value);
        }
        data.extend(bit.load.iter().flat_map(|it| [it.enable, it.value]));
    }
    is_clock && !cone(&side.graph, data)[port.literal.node()]
}

/// Each port needs a partner. A clock needs none if the other side has no clock, as an AIGER file may not.
fn check_ports(
    sides: [&Hardware; 2],
    input_partners: &[Option<usize>],
    output_partners: &[Option<usize>],
) -> Result<()> {
    let mut inputs = ports::unmatched(sides.map(|it| &it.inputs[..]), input_partners);
    let outputs = ports::unmatched(sides.map(|it| &it.outputs[..]), output_partners);
    for (at, lone) in inputs.iter_mut().enumerate() {
        let mut ticks = sides[1 - at].storage.iter().flat_map(|it| it.clocked);
        let other_has_clock = ticks.any(|(tick, _)| tick.clock().is_some());
        if !other_has_clock && lone.len() == 1 && is_only_a_clock(sides[at], lone[0]) {
            lone.clear();
        }
    }

    let mut faults = Vec::new();
    for (noun, lone) in [("inputs", inputs), ("outputs", outputs)] {
        for (at, ordinal) in ["first", "second"].into_iter().enumerate() {
            let names = lone[at].iter().map(|port| Name::parse(&port.to_string()));
            let listed = ports::list(names);
            if !listed.is_empty() {
                let side = &sides[at].name;
                faults.push(format!("{noun} of the {ordinal} ({side}) alone: {listed}"));
            }
        }
    }
    if !faults.is_empty() {
        fail!("the ports do not match\n  {}", faults.join("\n  "));
    }
    if sides[0].outputs.is_empty() {
        fail!("the circuits have no outputs to compare");
    }
    Ok(())
}

/// Adds a side, whose inputs are the `shared` ones where those are given. Returns what each of its nodes has become.
fn add(joint: &mut Hardware, side: &Hardware, number: usize, shared: &[Option<Lit>]) -> Vec<Lit> {
    let mut nodes = vec![Lit::FALSE; side.graph.gates().len()];
    for (at, port) in side.inputs.iter().enumerate() {
        if let Some(&Some(literal)) = shared.get(at) {
            nodes[port.literal.node()] = literal;
            // A port with no name takes its partner's, so that `--reset` finds it.
            let partner = joint.inputs.get_mut(at).filter(|it| it.literal == literal);
            if let Some(partner) = partner.filter(|it| it.names.is_empty()) {
                partner.names = port.names.clone();
            }
            continue;
        }
        let literal = joint.graph.input();
        nodes[port.literal.node()] = literal;
        joint.inputs.push(Signal {
            literal,
            ..port.clone()
        });
    }
    for unknown in &side.unknowns {
        let literal = joint.graph.input();
        nodes[unknown.literal.node()] = literal;
        joint.unknowns.push(Unknown {
            literal,
            description: unknown.description.clone(),
        });
    }
    for bit in &side.storage {
        nodes[bit.current.node()] = joint.graph.input();
    }
    copy_gates(&side.graph, &mut joint.graph, &mut nodes);
    joint.pace.add(side.pace.clone());

    let rename = |literal| image(&nodes, literal);
    for bit in &side.storage {
        joint.storage.push(Storage {
            name: bit.name.clone(),
            current: rename(bit.current),
            start: bit.start.map(rename),
            clocked: bit
                .clocked
                .map(|(tick, data)| (tick.map(rename), rename(data))),
            load: bit.load.map(|load| Load {
                enable: rename(load.enable),
                value: rename(load.value),
            }),
        });
    }
    for wire in &side.wires {
        joint.wires.push(Wire {
            side: number,
            bits: wire.bits.iter().copied().map(rename).collect(),
            ..wire.clone()
        });
    }
    nodes
}

/// The position of each bit, by its name and the width of its register. A name that two bits share is left out.
fn by_name(storage: &[Storage]) -> Map<((&str, i64), usize), Option<usize>> {
    let mut widths: Map<&str, usize> = Map::default();
    for name in storage.iter().flat_map(|bit| &bit.name) {
        *widths.entry(&name.bus).or_default() += 1;
    }
    let mut positions = Map::default();
    for (at, bit) in storage.iter().enumerate() {
        if let Some(name) = &bit.name {
            let entry = positions.entry((ports::key(name), widths[&*name.bus]));
            entry.and_modify(|it| *it = None).or_insert(Some(at));
        }
    }
    positions
}

/// Gives one start to the registers of one name and width that have no initial value, and says so. The first so many
/// bits of storage are the first side's.
fn pair_registers(joint: &mut Hardware, first_bits: usize) -> Option<String> {
    let (first, second) = joint.storage.split_at(first_bits);
    let seconds = by_name(second);
    let mut pairs = Vec::new();
    for (key, one) in by_name(first) {
        if let (Some(one), Some(&Some(other))) = (one, seconds.get(&key)) {
            pairs.push([one, first_bits + other]);
        }
    }
    pairs.retain(|&[one, other]| joint.storage[one].start == joint.storage[other].start);
    pairs.sort_unstable();

    let mut unstarted = Vec::new();
    for &[one, other] in &pairs {
        if joint.storage[one].start.is_none() {
            let literal = joint.graph.input();
            joint.unknowns.push(Unknown {
                literal,
                description: String::new(),
            });
            joint.storage[one].start = Some(literal);
            joint.storage[other].start = Some(literal);
            unstarted.extend(joint.storage[one].name.clone());
        }
    }
    joint.namesakes = Some(pairs);
    if unstarted.is_empty() {
        return None;
    }
    let registers = ports::list(unstarted);
    Some(format!(
        "registers with no initial value are taken to start equal: {registers}"
    ))
}
