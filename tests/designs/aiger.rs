//! AIGER needs no outside program, so these tests cover the certificates, the store and the reports too.

use crate::common::Scratch;

/// A latch follows the input, and the bad state is that it is set. The constraint holds the input at 0.
const CONSTRAINED: &str = "aag 2 1 1 0 0 1 1\n2\n4 2\n4\n3\ni0 in\nl0 seen\nb0 is_seen\n";
/// Two latches that toggle together, and the bad state that just the first is set.
const TWINS: &str = "aag 3 0 2 0 1 1\n2 3\n4 5\n6\n6 2 5\nb0 apart\n";

/// A random circuit, as the literals of AIGER.
struct Circuit {
    /// The next value and the start of each.
    latches: Vec<(usize, Option<bool>)>,
    gates: Vec<[usize; 2]>,
    bad: Vec<usize>,
    constraint: usize,
}

const INPUTS: usize = 2;

impl Circuit {
    fn random(random: &mut fastrand::Rng) -> Circuit {
        let latches = random.usize(1..7);
        let leaves = 1 + INPUTS + latches;
        let count = random.usize(4..24);
        let gate = |at| [0; 2].map(|_| random.usize(2..2 * (leaves + at)));
        let gates: Vec<[usize; 2]> = (0..count).map(gate).collect();
        let end = 2 * (leaves + count);
        let starts = [Some(false), Some(false), Some(true), None];
        let latch = |_| (random.usize(2..end), starts[random.usize(..4)]);
        Circuit {
            latches: (0..latches).map(latch).collect(),
            gates,
            bad: (1..=4).map(|back| end - 2 * back).collect(),
            constraint: random.usize(2 * leaves..end) | 1,
        }
    }

    fn text(&self) -> String {
        let (latches, gates) = (self.latches.len(), self.gates.len());
        let variables = INPUTS + latches + gates;
        let mut text = format!(
            "aag {variables} {INPUTS} {latches} 0 {gates} {} 1\n2\n4\n",
            self.bad.len()
        );
        for (variable, (next, start)) in (1 + INPUTS..).zip(&self.latches) {
            text += &format!(
                "{} {next} {}\n",
                2 * variable,
                start.map_or(2 * variable, usize::from)
            );
        }
        for literal in self.bad.iter().chain([&self.constraint]) {
            text += &format!("{literal}\n");
        }
        for (variable, [a, b]) in (1 + INPUTS + latches..).zip(&self.gates) {
            text += &format!("{} {a} {b}\n", 2 * variable);
        }
        text
    }

    /// The value of each literal.
    fn evaluate(&self, state: &[bool], inputs: usize) -> Vec<bool> {
        let leaves = [false, inputs & 1 == 1, inputs & 2 == 2]
            .into_iter()
            .chain(state.iter().copied());
        let mut values: Vec<bool> = leaves.flat_map(|value| [value, !value]).collect();
        for &[a, b] in &self.gates {
            let value = values[a] && values[b];
            values.extend([value, !value]);
        }
        values
    }

    /// The first cycle in which a run can make the literal true, by a search of all states.
    fn first_cycle(&self, literal: usize) -> Option<usize> {
        let start = |free: usize| {
            let latches = self.latches.iter().enumerate();
            latches
                .map(|(at, latch)| latch.1.unwrap_or(free >> at & 1 == 1))
                .collect()
        };
        let all = 1 << self.latches.len();
        let mut states: std::collections::BTreeSet<Vec<bool>> = (0..all).map(start).collect();
        for cycle in 0..all {
            for state in states.clone() {
                let cycles = (0..1 << INPUTS).map(|inputs| self.evaluate(&state, inputs));
                for values in cycles.filter(|values| values[self.constraint]) {
                    if values[literal] {
                        return Some(cycle);
                    }
                    states.insert(self.latches.iter().map(|latch| values[latch.0]).collect());
                }
            }
        }
        None
    }
}

#[test]
fn random_circuits_agree_with_a_search_of_all_states() {
    let mut random = fastrand::Rng::with_seed(1);
    let scratch = Scratch::new();
    let mut seen = std::collections::BTreeSet::new();
    for _ in 0..150 {
        let circuit = Circuit::random(&mut random);
        let finished = scratch.prove_design("random.aag", &circuit.text(), &[]);
        for (number, &bad) in circuit.bad.iter().enumerate() {
            let (verdict, words) = match circuit.first_cycle(bad) {
                Some(cycle) => ("refuted", format!("it fails in cycle {cycle}")),
                None if circuit.first_cycle(1).is_none() => ("vacuous", "assumptions".into()),
                None => ("proved", String::new()),
            };
            let message = finished.expect(&format!("b{number}"), verdict);
            assert!(message.contains(&words), "{message}\n{}", circuit.text());
            seen.insert(verdict);
        }
    }
    assert_eq!(seen.len(), 3);
    scratch.check(&["--all"]).says(0, &["proved"]);
}

#[test]
fn a_constraint_counts_up_to_the_cycle_that_fails() {
    let scratch = Scratch::new();
    let finished = scratch.prove_design("c.aag", CONSTRAINED, &[]);
    finished.expect("is_seen", "proved");
    assert_eq!(finished.row("is_seen")["line"], 4);
    let free = CONSTRAINED.replace("4\n3\n", "4\n1\n");
    let finished = scratch.prove_design("c.aag", &free, &[]);
    assert!(
        finished
            .expect("is_seen", "refuted")
            .starts_with("it fails in cycle 1")
    );
    assert_eq!(
        finished.row("is_seen")["counterexamples"][0]["seen"],
        "(0 1)"
    );
}

#[test]
fn outputs_are_the_properties_only_where_there_is_no_bad_state() {
    let scratch = Scratch::new();
    scratch
        .prove_design("o.aag", "aag 1 1 0 1 0\n2\n2\n", &[])
        .expect("o0", "refuted");
    let finished = scratch.prove_design("b.aag", "aag 1 1 0 1 0 1\n2\n2\n0\n", &[]);
    assert_eq!((finished.rows().len(), finished.status), (1, 0));
    scratch
        .prove_design("none.aag", "aag 1 1 0 0 0\n2\n", &[])
        .says(1, &["has no property"]);
}

#[test]
fn justice_has_a_line_of_its_own() {
    let finished =
        Scratch::new().prove_design("j.aag", "aag 1 1 0 0 0 1 0 1\n2\n0\n1\n2\nj0 live\n", &[]);
    finished.expect("b0", "proved");
    assert!(finished.expect("live", "error").contains("infinite runs"));
    assert_eq!(finished.status, 1);
}

#[test]
fn a_reset_holds_its_port_and_puts_off_the_checks() {
    // The latch starts at any value, and the input clears it.
    let text = "aag 3 1 1 0 1 1\n2\n4 6 4\n4\n6 4 3\ni0 clear\n";
    let scratch = Scratch::new();
    scratch
        .prove_design("r.aag", text, &[])
        .expect("b0", "refuted");
    scratch
        .prove_design("r.aag", text, &["--reset", "clear"])
        .expect("b0", "proved");
    let message = scratch
        .prove_design("r.aag", text, &["--reset", "!clear"])
        .expect("b0", "refuted");
    assert!(message.starts_with("it fails in cycle 1"));
    scratch
        .prove_design("r.aag", text, &["--reset", "clr"])
        .says(2, &["inputs of one bit: clear"]);
}

#[test]
fn a_certificate_is_checked_reused_replayed_and_packed() {
    let scratch = Scratch::new();
    let address = scratch
        .prove_design("t.aag", TWINS, &[])
        .certificate("apart");
    scratch.check(&[&address]).says(0, &["(SAFE INPUTS 0)"]);
    scratch
        .glassbox(&["show", &address])
        .says(0, &["(defun cycle"]);

    // One more input, which the property does not depend on, numbers all else afresh.
    let edited = "aag 4 1 2 0 1 1\n2\n4 5\n6 7\n8\n8 4 7\nb0 apart\n";
    let again = scratch.prove_design("t.aag", edited, &[]);
    assert_eq!(
        (again.certificate("apart"), &again.row("apart")["cached"]),
        (address.clone(), &true.into())
    );

    scratch
        .glassbox(&["report", "t.aag", "--html", "t.html", "--pack", "t.pack"])
        .says(0, &[]);
    assert!(
        scratch
            .read("t.html")
            .contains("glassbox replay t.aag --store t.pack")
    );
    let replay = ["replay", "t.aag", "--store", "t.pack"];
    scratch.glassbox(&replay).says(0, &[&address]);
    scratch.write("t.aag", TWINS.replace("4 5", "4 4"));
    scratch.glassbox(&replay).says(1, &["has changed"]);
}

#[test]
fn a_waveform_has_the_cycles_of_the_trace() {
    let scratch = Scratch::new();
    let text = CONSTRAINED.replace("4\n3\n", "4\n1\n");
    scratch
        .prove_design("c.aag", &text, &["--vcd", "c.vcd", "--testbench", "c.v"])
        .says(1, &["c.v was not written"]);
    let waveform = scratch.read("c.vcd");
    assert!(
        waveform.contains("$var wire 1 p0.2 seen $end"),
        "{waveform}"
    );
    let (first, second) = waveform.split_once("#10\n").unwrap();
    assert!(
        first.contains("\n0p0.2\n") && second.contains("1p0.2\n"),
        "{waveform}"
    );
}

#[test]
fn shards_and_names_choose_among_the_properties() {
    let scratch = Scratch::new();
    let names = |flags: &[&str]| {
        let rows = scratch
            .prove_design("s.aag", "aag 0 0 0 3 0\n0\n0\n0\n", flags)
            .rows();
        rows.iter()
            .map(|row| row["name"].as_str().unwrap().to_owned())
            .collect::<Vec<_>>()
    };
    assert_eq!(names(&["--shard", "1/2"]), ["o0", "o2"]);
    assert_eq!(names(&["--only", "O1"]), ["o1"]);
    scratch
        .glassbox(&["prove", "s.aag", "--only", "o7"])
        .says(2, &["o7"]);
    scratch
        .glassbox(&["prove", "s.aag", "book.lisp"])
        .says(2, &["book.lisp is no design"]);
}
