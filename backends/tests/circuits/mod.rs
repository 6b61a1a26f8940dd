//! Goals for the tests of the SAT engine, and brute force to judge them by.

#![allow(dead_code, reason = "each test file uses a part")]

use glassbox_kernel::{Gate, Graph, Lit};

/// Gates as they come, unsimplified: constants, repeats and opposite operands included.
pub fn grow(graph: &mut Graph, gates: usize, rng: &mut fastrand::Rng) {
    for _ in 0..gates {
        let [a, b, c] = [(); 3].map(|()| pick(graph, rng));
        let kinds = [
            Gate::And([a, b]),
            Gate::Xor([a, b, c]),
            Gate::Majority([a, b, c]),
            Gate::Ite([a, b, c]),
        ];
        graph.append(kinds[rng.usize(..4)]).unwrap();
    }
}

pub fn pick(graph: &Graph, rng: &mut fastrand::Rng) -> Lit {
    Lit(rng.u32(..2 * graph.gates().len() as u32))
}

pub fn random_goal(rng: &mut fastrand::Rng) -> (Graph, Vec<Lit>) {
    let mut graph = Graph::default();
    word(&mut graph, rng.usize(..9));
    grow(&mut graph, rng.usize(..60), rng);
    let literals = (0..rng.usize(..7)).map(|_| pick(&graph, rng)).collect();
    (graph, literals)
}

pub fn holds(graph: &Graph, literals: &[Lit], inputs: &[bool]) -> bool {
    assert_eq!(inputs.len(), graph.inputs());
    let nodes = graph.simulate(
        &inputs
            .iter()
            .map(|&value| u64::from(value))
            .collect::<Vec<_>>(),
    );
    literals.iter().all(|literal| literal.word(&nodes) & 1 == 1)
}

pub fn satisfiable(graph: &Graph, literals: &[Lit]) -> bool {
    let inputs = |row: u32| {
        (0..graph.inputs())
            .map(|input| row >> input & 1 == 1)
            .collect::<Vec<_>>()
    };
    (0..1 << graph.inputs()).any(|row| holds(graph, literals, &inputs(row)))
}

pub fn word(graph: &mut Graph, width: usize) -> Vec<Lit> {
    (0..width).map(|_| graph.input()).collect()
}

pub fn add(graph: &mut Graph, a: &[Lit], b: &[Lit]) -> Vec<Lit> {
    let mut carry = Lit::FALSE;
    let column = |(&a, &b)| {
        let sum = graph.xor3(a, b, carry);
        carry = graph.majority(a, b, carry);
        sum
    };
    a.iter().zip(b).map(column).collect()
}

pub fn multiply(graph: &mut Graph, a: &[Lit], b: &[Lit]) -> Vec<Lit> {
    (0..b.len()).fold(vec![Lit::FALSE; a.len()], |sum, shift| {
        let bit = |at: usize| {
            at.checked_sub(shift)
                .map_or(Lit::FALSE, |at| graph.and(a[at], b[shift]))
        };
        let row: Vec<Lit> = (0..a.len()).map(bit).collect();
        add(graph, &sum, &row)
    })
}

pub fn differ(graph: &mut Graph, a: &[Lit], b: &[Lit]) -> Lit {
    a.iter().zip(b).fold(Lit::FALSE, |any, (&a, &b)| {
        let here = graph.xor(a, b);
        graph.or(any, here)
    })
}

/// That a times b is not b times a, which gets hard quickly.
pub fn commuted_product(width: usize) -> (Graph, Vec<Lit>) {
    let mut graph = Graph::default();
    let (a, b) = (word(&mut graph, width), word(&mut graph, width));
    let (left, right) = (multiply(&mut graph, &a, &b), multiply(&mut graph, &b, &a));
    let goal = differ(&mut graph, &left, &right);
    (graph, vec![goal])
}

/// That the sum of three words depends on how they are grouped.
pub fn regrouped_sum(width: usize) -> (Graph, Lit) {
    let mut graph = Graph::default();
    let [a, b, c] = [(); 3].map(|()| word(&mut graph, width));
    let (ab, bc) = (add(&mut graph, &a, &b), add(&mut graph, &b, &c));
    let (left, right) = (add(&mut graph, &ab, &c), add(&mut graph, &a, &bc));
    let violation = differ(&mut graph, &left, &right);
    (graph, violation)
}
