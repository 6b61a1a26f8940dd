//! The order of the BDD's variables: the bindings' indices where there are any, and a guess for the rest.

use super::bindings::{binding_of, resolved};
use glassbox_frontend::Binding;
use glassbox_kernel::{Gate, Graph, Shape, Symbol};

/// An input of the graph.
struct Input {
    /// The user's index for it.
    index: Option<u64>,
    /// The first input of its integer, and that integer's width. A Boolean is one bit wide.
    bus: usize,
    width: usize,
}

fn list_boolean(binding: Option<&Binding>, inputs: &mut Vec<Input>) {
    let index = match binding {
        Some(Binding::Boolean(index)) => Some(*index),
        _ => None,
    };
    inputs.push(Input {
        index,
        bus: inputs.len(),
        width: 1,
    });
}

fn list_integer(width: usize, binding: Option<&Binding>, inputs: &mut Vec<Input>) {
    let indices = match binding {
        Some(Binding::Integer(indices)) => &indices[..],
        _ => &[],
    };
    let bus = inputs.len();
    for bit in 0..width {
        let index = indices.get(bit).or(indices.last()).copied();
        inputs.push(Input { index, bus, width });
    }
}

/// Lists the inputs in the order in which the kernel makes them.
fn list_inputs(shape: &Shape, binding: Option<&Binding>, inputs: &mut Vec<Input>) {
    let binding = binding.map(resolved);
    match shape {
        Shape::Boolean => list_boolean(binding, inputs),
        Shape::Integers((Some(low), Some(high))) => {
            list_integer(Shape::integer_inputs(low, high), binding, inputs);
        }
        Shape::Cons(parts) => {
            let [car, cdr] = match binding {
                Some(Binding::Cons(car, cdr)) => [Some(&**car), Some(&**cdr)],
                _ => [None, None],
            };
            list_inputs(&parts[0], car, inputs);
            list_inputs(&parts[1], cdr, inputs);
        }
        Shape::Either(sides) => {
            let [test, then, other] = match binding {
                Some(Binding::Ite(parts)) => [0, 1, 2].map(|at| Some(&parts[at])),
                _ => [None; 3],
            };
            list_boolean(test, inputs);
            list_inputs(&sides[0], then, inputs);
            list_inputs(&sides[1], other, inputs);
        }
        Shape::Constant(_) | Shape::Integers(_) | Shape::Anything => {}
    }
}

/// Buses in groups. Each points towards the first of its group.
struct Leaders(Vec<usize>);

impl Leaders {
    fn first(&mut self, mut bus: usize) -> usize {
        while self.0[bus] != bus {
            self.0[bus] = self.0[self.0[bus]];
            bus = self.0[bus];
        }
        bus
    }

    fn join(&mut self, one: usize, other: usize) {
        let one = self.first(one);
        let other = self.first(other);
        self.0[one.max(other)] = one.min(other);
    }
}

/// The highest position among the bits that a node depends on, and a bus with such a bit.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Top {
    position: usize,
    bus: usize,
}

/// For the first input of each bus, that of the first bus that it meets, directly or through others. Two buses meet
/// where a gate joins bits of theirs that are at about one position.
fn groups(graph: &Graph, inputs: &[Input], is_control: &dyn Fn(&Input) -> bool) -> Vec<usize> {
    let mut leaders = Leaders((0..inputs.len()).collect());
    let mut tops: Vec<Option<Top>> = Vec::with_capacity(graph.gates().len());
    for gate in graph.gates() {
        if let Gate::Input(number) = *gate {
            let data = inputs.get(number as usize).filter(|it| !is_control(it));
            tops.push(data.map(|input| Top {
                position: number as usize - input.bus,
                bus: input.bus,
            }));
            continue;
        }
        let operands = gate.operands().iter();
        let operands = operands.filter_map(|operand| tops[operand.node()]);
        let top = operands.clone().max();
        for operand in operands {
            if let Some(top) = top
                && (operand.position + 1 >= top.position || !matches!(gate, Gate::And(_)))
            {
                leaders.join(operand.bus, top.bus);
            }
        }
        tops.push(top);
    }
    let mut firsts = Vec::new();
    for bus in 0..inputs.len() {
        firsts.push(leaders.first(bus));
    }
    firsts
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
    for (variable, shape) in variables.iter().zip(shapes) {
        list_inputs(shape, binding_of(variable, bindings), &mut inputs);
    }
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
        let input = &inputs[number];
        let from_top = usize::MAX - (number - input.bus);
        match input.index {
            Some(index) => (1, index, 0),
            None if is_control(input) => (0, input.bus as u64, from_top),
            None => (2, groups[input.bus] as u64, from_top),
        }
    });
    order.into_iter().map(|number| number as u32).collect()
}
