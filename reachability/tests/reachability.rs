//! Holds each engine to explicit reachability, on small random systems.

use fastrand::Rng;
use glassbox_kernel::{Budget, Gate, Graph, Lit};
use glassbox_reachability::{
    Cone, Effort, Engines, Help, Invariant, Latch, Outcome, Search, System, Trace, image,
};
use std::collections::BTreeSet;

const NONE: Engines = Engines {
    simulation: false,
    correspondence: false,
    induction: false,
    pdr: false,
};

fn pick(random: &mut Rng, literals: &[Lit]) -> Lit {
    literals[random.usize(..literals.len())] ^ random.bool()
}

/// A system, and literals that are seldom true. Some latches copy others, so that there is something to merge.
fn random_system(seed: u64) -> (System, Vec<Lit>) {
    let mut random = Rng::with_seed(seed);
    let mut graph = Graph::default();
    let input_count = random.usize(0..3);
    let mut pool = Vec::new();
    for _ in 0..input_count + random.usize(1..9) {
        pool.push(graph.input());
    }
    let inputs = pool[..input_count].to_vec();
    let currents = pool[input_count..].to_vec();
    for _ in 0..random.usize(4..40) {
        let [a, b, c] = [(); 3].map(|()| pick(&mut random, &pool));
        pool.push(match random.u8(..7) {
            0 => graph.xor(a, b),
            1 => graph.xor3(a, b, c),
            2 => graph.ite(a, b, c),
            3 => graph.majority(a, b, c),
            _ => graph.and(a, b),
        });
    }
    let mut latches: Vec<Latch> = Vec::new();
    for &current in &currents {
        let (next, start) = match latches.last() {
            Some(last) if random.u8(..6) == 0 => (last.next, last.start),
            Some(last) if random.u8(..4) == 0 => (last.current, Some(false)),
            _ => {
                let start = [None, Some(true), Some(false), Some(false)][random.usize(..4)];
                (pick(&mut random, &pool), start)
            }
        };
        latches.push(Latch {
            current,
            next,
            start,
        });
    }
    let mut rare = Vec::new();
    for _ in 0..4 {
        let mut literal = pick(&mut random, &pool);
        for _ in 0..random.usize(1..5) {
            literal = graph.and(literal, pick(&mut random, &currents));
        }
        rare.push(literal);
    }
    let constraint = match random.u8(..4) {
        0 => pick(&mut random, &pool),
        1 => !rare[3],
        _ => Lit::TRUE,
    };
    let system = System {
        graph,
        inputs,
        latches,
        constraint,
    };
    (system, rare)
}

/// What one cycle does.
struct Step {
    state: usize,
    next: usize,
    is_legal: bool,
    nodes: Vec<u64>,
}

impl Step {
    fn has(&self, literal: Lit) -> bool {
        literal.word(&self.nodes) & 1 == 1
    }
}

/// Every cycle that the system can have, from any state.
fn steps(system: &System) -> Vec<Step> {
    let inputs = system.inputs.len();
    let mut steps = Vec::new();
    for row in 0..1_usize << system.graph.inputs() {
        let bits = (0..system.graph.inputs()).map(|at| (row >> at & 1) as u64);
        let nodes = system.graph.simulate(&bits.collect::<Vec<_>>());
        let bit = |literal: Lit| (literal.word(&nodes) & 1) as usize;
        let latches = system.latches.iter().enumerate();
        steps.push(Step {
            state: row >> inputs,
            next: latches.map(|(at, latch)| bit(latch.next) << at).sum(),
            is_legal: bit(system.constraint) == 1,
            nodes,
        });
    }
    steps
}

type States = BTreeSet<usize>;

fn starts(system: &System) -> States {
    let is_start = |state: &usize| {
        let mut latches = system.latches.iter().enumerate();
        latches.all(|(at, latch)| latch.start.is_none_or(|it| it == (state >> at & 1 == 1)))
    };
    (0..1 << system.latches.len()).filter(is_start).collect()
}

/// The states after one legal cycle in which the literal is true.
fn successors(steps: &[Step], states: &States, literal: Lit) -> States {
    let is_taken =
        |step: &&Step| states.contains(&step.state) && step.is_legal && step.has(literal);
    steps.iter().filter(is_taken).map(|it| it.next).collect()
}

fn always(steps: &[Step], states: &States, literal: Lit) -> bool {
    let mut from_there = steps.iter().filter(|step| states.contains(&step.state));
    from_there.all(|step| step.has(literal))
}

/// The length of a shortest run that ends badly.
fn shortest(system: &System, bad: Lit) -> Option<usize> {
    let steps = steps(system);
    let mut reached = starts(system);
    let mut cycles = 1;
    while successors(&steps, &reached, bad).is_empty() {
        let next = successors(&steps, &reached, Lit::TRUE);
        if next.is_subset(&reached) {
            return None;
        }
        reached.extend(next);
        cycles += 1;
    }
    Some(cycles)
}

fn check_invariant(system: &System, bad: Lit, Invariant { holds, depth }: Invariant) {
    let steps = steps(system);
    let all: States = (0..1 << system.latches.len()).collect();
    let mut from_start = starts(system);
    let mut from_anywhere = all.clone();
    for _ in 0..depth {
        assert!(always(&steps, &from_start, holds), "the base fails");
        from_start = successors(&steps, &from_start, Lit::TRUE);
        from_anywhere = successors(&steps, &from_anywhere, holds);
    }
    assert!(always(&steps, &from_anywhere, holds), "the step fails");
    let is_failure = |step: &Step| step.is_legal && step.has(holds) && step.has(bad);
    assert!(!steps.iter().any(is_failure), "it allows a bad cycle");
}

fn check_trace(system: &System, bad: Lit, trace: &Trace) {
    for (latch, &value) in system.latches.iter().zip(&trace.start) {
        assert!(latch.start.is_none_or(|start| start == value));
    }
    let cycles = system.watch(trace, &[system.constraint, bad]);
    assert!(cycles.iter().all(|cycle| cycle[0]));
    assert!(cycles.last().expect("a run has a cycle")[1]);
}

fn check(system: &mut System, bad: Lit, help: &Help, engines: Engines) -> Outcome {
    let search = Search {
        engines,
        effort: Effort::Brief,
        threads: 1,
        budget: &Budget::default(),
        rival: None,
    };
    let expected = shortest(system, bad);
    let outcome = search.decide(system, bad, help);
    match &outcome {
        Outcome::Safe(invariant) => {
            assert_eq!(expected, None);
            check_invariant(system, bad, *invariant);
        }
        Outcome::Fails { trace, is_shortest } => {
            check_trace(system, bad, trace);
            assert!(is_shortest);
            assert_eq!(expected, Some(trace.inputs.len()));
        }
        Outcome::Open { .. } => {
            assert_eq!(expected, None);
            assert!(!engines.pdr, "IC3 settles every small system");
        }
    }
    outcome
}

/// How many of the systems were proved safe, and how many failed.
fn tally(seeds: std::ops::Range<u64>, engines: Engines) -> [usize; 2] {
    let mut counts = [0; 2];
    for seed in seeds {
        println!("seed {seed}");
        let (mut system, rare) = random_system(seed);
        match check(&mut system, rare[0], &Help::default(), engines) {
            Outcome::Safe(_) => counts[0] += 1,
            Outcome::Fails { .. } => counts[1] += 1,
            Outcome::Open { .. } => {}
        }
    }
    counts
}

#[test]
fn pdr_agrees_with_reachability() {
    let [safe, failed] = tally(0..2000, Engines { pdr: true, ..NONE });
    assert!(safe > 500 && failed > 500, "{safe} {failed}");
}

#[test]
fn induction_agrees_with_reachability() {
    let engines = Engines {
        induction: true,
        ..NONE
    };
    let [safe, failed] = tally(2000..2300, engines);
    assert!(safe > 80 && failed > 80, "{safe} {failed}");
}

#[test]
fn merging_keeps_the_answer() {
    let engines = Engines {
        correspondence: true,
        ..NONE
    };
    let [safe, failed] = tally(3000..3150, engines);
    assert!(safe > 30 && failed > 30, "{safe} {failed}");
}

#[test]
fn earlier_invariants_and_guesses_keep_the_answer() {
    for seed in 4000..4400 {
        println!("seed {seed}");
        let (mut system, rare) = random_system(seed);
        let mut help = Help {
            known: Invariant::TRIVIAL,
            guesses: rare.iter().map(|&bad| !bad).collect(),
        };
        for bad in rare {
            if let Outcome::Safe(invariant) = check(&mut system, bad, &help, Engines::ALL) {
                help.known = invariant;
            }
        }
    }
}

#[test]
fn a_run_is_found_just_if_there_is_one() {
    let mut vacuous = 0;
    for seed in 0..1000 {
        let (mut system, _) = random_system(seed);
        let outcome = check(&mut system, Lit::TRUE, &Help::default(), Engines::ALL);
        vacuous += usize::from(matches!(outcome, Outcome::Safe(_)));
    }
    assert!(vacuous > 10);
}

/// The same system, with its leaves in another order and some logic beside them.
fn renumbered(system: &System, bad: Lit, random: &mut Rng) -> (System, Lit) {
    let gates = system.graph.gates();
    let mut leaves: Vec<usize> = (1..=system.graph.inputs()).collect();
    random.shuffle(&mut leaves);
    let mut graph = Graph::default();
    let mut nodes = vec![Lit::FALSE; gates.len()];
    let stranger = graph.input();
    for leaf in leaves {
        nodes[leaf] = graph.input();
        graph.and(stranger, nodes[leaf]);
    }
    for (node, gate) in gates.iter().enumerate().skip(1 + system.graph.inputs()) {
        nodes[node] = graph.add(gate.map(|operand| image(&nodes, operand)));
    }
    let copy = |latch: &Latch| Latch {
        current: image(&nodes, latch.current),
        next: image(&nodes, latch.next),
        start: latch.start,
    };
    let inputs = system.inputs.iter().map(|&input| image(&nodes, input));
    let system = System {
        graph,
        inputs: inputs.chain([stranger]).collect(),
        latches: system.latches.iter().rev().map(copy).collect(),
        constraint: image(&nodes, system.constraint),
    };
    (system, image(&nodes, bad))
}

#[test]
fn a_canonical_cone_seldom_depends_on_the_numbering() {
    let mut tried = 0;
    let mut changed = 0;
    for seed in 0..1000 {
        let (system, rare) = random_system(seed);
        // No reader makes a majority gate, whose polarity depends on the numbering.
        let is_majority = |gate: &Gate| matches!(gate, Gate::Majority(_));
        let first = Cone::canonical(&system, &rare[..1]);
        if first.system.graph.gates().iter().any(is_majority) {
            continue;
        }
        let (other, bad) = renumbered(&system, rare[0], &mut Rng::with_seed(seed));
        let second = Cone::canonical(&other, &[bad]);
        let is_same = first.system.graph.gates() == second.system.graph.gates()
            && first.system.latches == second.system.latches
            && first.roots == second.roots;
        tried += 1;
        changed += usize::from(!is_same);
    }
    assert!(
        tried > 300 && 100 * changed <= tried,
        "{changed} of {tried}"
    );
}
