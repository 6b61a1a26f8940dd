//! The order of the BDD's variables: the bindings' indices where there are any, and a guess for the rest.

use super::bindings::{binding_of, resolved};
use glassbox_frontend::Binding;
use glassbox_kernel::{Gate, Graph, Lit, Shape, Symbol};

/// An input of the graph.
struct Input {
    /// The user's index for it.
    index: Option<u64>,
    /// The first input of its integer, and that integer's width. A Boolean is one bit wide.
    bus: usize,
    width: usize,
}

/// Lists the inputs in the order in which the kernel makes them.
fn list_inputs(shape: &Shape, binding: Option<&Binding>, inputs: &mut Vec<Input>) {
    let (bus, binding) = (inputs.len(), binding.map(resolved));
    let flag = |binding: Option<&Binding>| Input {
        index: if let Some(Binding::Boolean(index)) = binding {
            Some(*index)
        } else {
            None
        },
        bus,
        width: 1,
    };
    match shape {
        Shape::Boolean => inputs.push(flag(binding)),
        Shape::Integers((Some(low), Some(high))) => {
            let (width, indices) = (
                Shape::integer_inputs(low, high),
                if let Some(Binding::Integer(indices)) = binding {
                    &indices[..]
                } else {
                    &[]
                },
            );
            inputs.extend((0..width).map(|bit| Input {
                index: indices.get(bit).or(indices.last()).copied(),
                bus,
                width,
            }));
        }
        Shape::Cons(parts) => {
            let (car, cdr) = if let Some(Binding::Cons(car, cdr)) = binding {
                (Some(&**car), Some(&**cdr))
            } else {
                (None, None)
            };
            list_inputs(&parts[0], car, inputs);
            list_inputs(&parts[1], cdr, inputs);
        }
        Shape::Either(sides) => {
            let part = |at: usize| {
                if let Some(Binding::Ite(parts)) = binding {
                    Some(&parts[at])
                } else {
                    None
                }
            };
            inputs.push(flag(part(0)));
            list_inputs(&sides[0], part(1), inputs);
            list_inputs(&sides[1], part(2), inputs);
        }
        Shape::Constant(_) | Shape::Integers(_) | Shape::Anything => {}
    }
}

/// For the first input of each bus, that of the first bus that it meets, directly or through others. Two buses meet
/// where a gate joins bits of theirs that are at about one position.
fn groups(graph: &Graph, inputs: &[Input], is_control: &dyn Fn(&Input) -> bool) -> Vec<usize> {
    fn root(leaders: &mut [usize], mut bus: usize) -> usize {
        while leaders[bus] != bus {
            leaders[bus] = leaders[leaders[bus]];
            bus = leaders[bus];
        }
        bus
    }
    let mut leaders: Vec<usize> = (0..inputs.len()).collect();
    // For each node, the highest position among the bits that it depends on, and a bus with such a bit.
    let mut tops: Vec<Option<(usize, usize)>> = Vec::with_capacity(graph.gates().len());
    for gate in graph.gates() {
        let operands = || {
            gate.operands()
                .iter()
                .filter_map(|operand: &Lit| tops[operand.node()])
        };
        let top = match *gate {
            Gate::Input(number) => inputs
                .get(number as usize)
                .filter(|input| !is_control(input))
                .map(|input| (number as usize - input.bus, input.bus)),
            _ => operands().max(),
        };
        for ((position, bus), (top, top_bus)) in
            operands().zip(std::iter::repeat(top).map_while(|top| top))
        {
            if position + 1 >= top || !matches!(gate, Gate::And(_)) {
                let (a, b) = (root(&mut leaders, bus), root(&mut leaders, top_bus));
                leaders[a.max(b)] = a.min(b);
            }
        }
        tops.push(top);
    }
    (0..inputs.len())
        .map(|bus| root(&mut leaders, bus))
        .collect()
}

/// The numbers of the inputs, top first. Controls with no index come before the user's order, and buses with none come
/// after it: interleaved where they meet, highest bit first, so that carries are shared.
pub(super) fn input_order(
    graph: &Graph,
    variables: &[Symbol],
    shapes: &[Shape],
    bindings: &[(Symbol, Binding)],
) -> Vec<u32> {
    let mut inputs = Vec::new();
    variables.iter().zip(shapes).for_each(|(variable, shape)| {
        list_inputs(shape, binding_of(variable, bindings), &mut inputs)
    });
    // A control is about as wide as it takes to index the widest bus.
    let widest = inputs.iter().map(|input| input.width).max().unwrap_or(1);
    let is_control = |input: &Input| {
        input.width == 1 || input.width <= widest.ilog2() as usize + 1 && 2 * input.width <= widest
    };
    let guesses = inputs
        .iter()
        .any(|input| input.index.is_none() && !is_control(input));
    let groups = if guesses {
        groups(graph, &inputs, &is_control)
    } else {
        Vec::new()
    };
    let mut order: Vec<usize> = (0..inputs.len()).collect();
    order.sort_by_key(|&number| {
        let (input, from_top) = (&inputs[number], usize::MAX - (number - inputs[number].bus));
        match input.index {
            Some(index) => (1, index, 0),
            None if is_control(input) => (0, input.bus as u64, from_top),
            None => (2, groups[input.bus] as u64, from_top),
        }
    });
    order.into_iter().map(|number| number as u32).collect()
}
