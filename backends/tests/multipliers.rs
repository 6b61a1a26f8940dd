//! Multipliers of many kinds against rows that are added one by one. They are too wide for BDDs and for the solver.

use glassbox_backends::sat::Solver;
use glassbox_backends::{Answer, Engine, Options, Problem, describe, solve};
use glassbox_checker::evidence::{Goal, Referee};
use glassbox_kernel::{Budget, Graph, Lit, on_deep_stack};
use std::collections::VecDeque;

const WIDTH: usize = 16;

type Word = Vec<Lit>;
/// The bits of each weight that are still to be added.
type Columns = Vec<VecDeque<Lit>>;

/// Builds a design from AND gates alone, so that no adder is plain to see.
#[derive(Default)]
struct Design {
    graph: Graph,
    /// At one place, a prefix adder loses the carry where it joins two spans of this many columns.
    lost_span: Option<usize>,
}

#[derive(Clone, Copy, Debug)]
enum Adder {
    Ripple,
    /// Joins spans of twice the length at each level.
    Prefix,
    /// Finds the carry out of each block of four straight from the carry in.
    LookAhead,
    /// Adds each block for both values of its carry in.
    Select,
}

#[derive(Clone, Copy, Debug)]
enum Tree {
    Array,
    Wallace,
    Dadda,
}

impl Design {
    fn word(&mut self, width: usize) -> Word {
        (0..width).map(|_| self.graph.input()).collect()
    }

    fn xor(&mut self, a: Lit, b: Lit) -> Lit {
        let (both, either) = (self.graph.and(a, b), self.graph.or(a, b));
        self.graph.and(either, !both)
    }

    fn and_or(&mut self, a: Lit, b: Lit, other: Lit) -> Lit {
        let both = self.graph.and(a, b);
        self.graph.or(both, other)
    }

    fn choose(&mut self, test: Lit, then: Lit, other: Lit) -> Lit {
        let other = self.graph.and(!test, other);
        self.and_or(test, then, other)
    }

    /// The sum and the carry.
    fn full_adder(&mut self, a: Lit, b: Lit, c: Lit) -> (Lit, Lit) {
        let (half, both) = (self.xor(a, b), self.graph.and(a, b));
        (self.xor(half, c), self.and_or(half, c, both))
    }

    fn ripple(&mut self, x: &[Lit], y: &[Lit], mut carry: Lit) -> (Word, Lit) {
        let mut sums = Vec::new();
        for (&x, &y) in x.iter().zip(y) {
            let (sum, next) = self.full_adder(x, y, carry);
            sums.push(sum);
            carry = next;
        }
        (sums, carry)
    }

    /// For each column, whether it and those below make a carry, and whether they pass one on.
    fn spans(&mut self, x: &[Lit], y: &[Lit]) -> Vec<(Lit, Lit)> {
        let column = |(&x, &y)| (self.graph.and(x, y), self.xor(x, y));
        let mut spans: Vec<(Lit, Lit)> = x.iter().zip(y).map(column).collect();
        let mut length = 1;
        while length < spans.len() {
            for at in (length..spans.len()).rev() {
                let ((makes, passes), (lower_makes, lower_passes)) =
                    (spans[at], spans[at - length]);
                let is_lost = self.lost_span == Some(length) && at == length + 12;
                spans[at].0 = self.and_or(
                    passes,
                    if is_lost { Lit::FALSE } else { lower_makes },
                    makes,
                );
                spans[at].1 = self.graph.and(passes, lower_passes);
            }
            length *= 2;
        }
        spans
    }

    fn look_ahead(&mut self, x: &[Lit], y: &[Lit], carry_in: Lit) -> (Word, Lit) {
        let mut sums = Vec::new();
        let mut carry = carry_in;
        for (at, (makes, passes)) in self.spans(x, y).into_iter().enumerate() {
            let half = self.xor(x[at], y[at]);
            sums.push(self.xor(half, carry));
            carry = self.and_or(passes, carry_in, makes);
        }
        (sums, carry)
    }

    fn select(&mut self, x: &[Lit], y: &[Lit], carry: Lit) -> (Word, Lit) {
        let (with, carry_with) = self.ripple(x, y, Lit::TRUE);
        let (without, carry_without) = self.ripple(x, y, Lit::FALSE);
        let sums = with
            .into_iter()
            .zip(without)
            .map(|(a, b)| self.choose(carry, a, b))
            .collect();
        (sums, self.choose(carry, carry_with, carry_without))
    }

    fn add(&mut self, adder: Adder, x: &[Lit], y: &[Lit]) -> Word {
        let block = if matches!(adder, Adder::Prefix) {
            x.len()
        } else {
            4
        };
        let mut word = Vec::new();
        let mut carry = Lit::FALSE;
        for (x, y) in x.chunks(block).zip(y.chunks(block)) {
            let (sums, next) = match adder {
                Adder::Ripple => self.ripple(x, y, carry),
                Adder::Prefix | Adder::LookAhead => self.look_ahead(x, y, carry),
                Adder::Select => self.select(x, y, carry),
            };
            word.extend(sums);
            carry = next;
        }
        word
    }

    /// One layer of adders, which leaves no column higher than `height` if it can.
    fn layer(&mut self, columns: Columns, height: usize, adders: usize) -> Columns {
        let mut next = vec![VecDeque::new(); columns.len() + 1];
        for (at, mut column) in columns.into_iter().enumerate() {
            for _ in 0..adders {
                let excess = (column.len() + next[at].len()).saturating_sub(height);
                if excess == 0 || column.len() < 2 {
                    break;
                }
                let mut bits: Word = column
                    .drain(..column.len().min(excess + 1).min(3))
                    .collect();
                bits.resize(3, Lit::FALSE);
                let (sum, carry) = self.full_adder(bits[0], bits[1], bits[2]);
                next[at].push_back(sum);
                next[at + 1].push_back(carry);
            }
            next[at].extend(column);
        }
        next.pop();
        next
    }

    fn add_up(&mut self, mut columns: Columns, tree: Tree, adder: Adder) -> Word {
        while let Some(most) = columns
            .iter()
            .map(VecDeque::len)
            .max()
            .filter(|&most| most > 2)
        {
            columns = match tree {
                Tree::Array => self.layer(columns, 0, 1),
                Tree::Wallace => self.layer(columns, 0, most),
                Tree::Dadda => self.layer(columns, (2 * most).div_ceil(3), most),
            };
        }
        let row = |row: usize| {
            Vec::from_iter(
                columns
                    .iter()
                    .map(|it| it.get(row).copied().unwrap_or(Lit::FALSE)),
            )
        };
        self.add(adder, &row(0), &row(1))
    }

    fn simple_products(&mut self, a: &[Lit], b: &[Lit], width: usize) -> Columns {
        let mut columns = vec![VecDeque::new(); width];
        for (shift, &digit) in b.iter().enumerate() {
            for (column, &bit) in columns.iter_mut().skip(shift).zip(a) {
                column.push_back(self.graph.and(bit, digit));
            }
        }
        columns
    }

    /// A row for each two bits of `b`. Both words are signed.
    fn booth_products(&mut self, a: &[Lit], b: &[Lit], width: usize) -> Columns {
        let a = [&[Lit::FALSE], &extended(a, width)[..]].concat();
        let b = [&[Lit::FALSE], b].concat();
        let mut columns = vec![VecDeque::new(); width];
        for shift in (0..b.len() - 1).step_by(2) {
            let negative = b[shift + 2];
            let once = self.xor(b[shift], b[shift + 1]);
            let unlike = self.xor(b[shift + 1], negative);
            let twice = self.graph.and(unlike, !once);
            for (column, bits) in columns.iter_mut().skip(shift).zip(a.windows(2)) {
                let doubled = self.graph.and(twice, bits[0]);
                let magnitude = self.and_or(once, bits[1], doubled);
                column.push_back(self.xor(magnitude, negative));
            }
            columns[shift].push_back(negative);
        }
        columns
    }

    /// The answer to whether the word differs from `a * b + addend`, which a fresh referee or simulation bears out.
    fn answer(mut self, word: &[Lit], a: &[Lit], b: &[Lit], addend: &[Lit]) -> Answer {
        let graph = &mut self.graph;
        let mut expected = vec![Lit::FALSE; word.len()];
        for (shift, &digit) in b.iter().enumerate() {
            let row: Word = a.iter().map(|&bit| graph.and(bit, digit)).collect();
            add_to(graph, &mut expected[shift..], &row);
        }
        add_to(graph, &mut expected, addend);
        let mut violation = Lit::FALSE;
        for (&x, &y) in word.iter().zip(&expected) {
            let differs = graph.xor(x, y);
            violation = graph.or(violation, differs);
        }

        let problem = Problem {
            graph,
            assumption: Lit::TRUE,
            violation,
            order: Vec::new(),
            cases: Vec::new(),
        };
        let options = Options {
            engine: Engine::Auto,
            solver: Solver::default(),
            resolution_only: false,
            threads: 1,
            counterexamples: 1,
        };
        let budget = Budget::default().part(None, Some(2 << 30));
        let answer = on_deep_stack(|| solve(&problem, &options, &Referee::new(1), &budget));
        let answer = answer.unwrap().unwrap();
        match &answer {
            Answer::Holds(evidence) => {
                let goal = Goal::new(graph, &[Lit::TRUE, violation]);
                assert_eq!(Referee::new(1).check(&goal, evidence, &budget), Ok(()));
            }
            Answer::Fails(witnesses) => {
                let inputs = Vec::from_iter(witnesses[0].iter().map(|&bit| u64::from(bit)));
                assert_eq!(violation.word(&graph.simulate(&inputs)) & 1, 1);
            }
        }
        answer
    }
}

fn add_to(graph: &mut Graph, total: &mut [Lit], row: &[Lit]) {
    let mut carry = Lit::FALSE;
    for (at, sum) in total.iter_mut().enumerate() {
        let bit = row.get(at).copied().unwrap_or(Lit::FALSE);
        (*sum, carry) = (
            graph.xor3(*sum, bit, carry),
            graph.majority(*sum, bit, carry),
        );
    }
}

/// The word with its sign repeated.
fn extended(word: &[Lit], width: usize) -> Word {
    (0..width).map(|at| word[at.min(word.len() - 1)]).collect()
}

#[track_caller]
fn assert_by_algebra(answer: Answer) {
    let Answer::Holds(evidence) = answer else {
        panic!("a true goal failed");
    };
    let description = describe(&evidence);
    assert!(description.contains("word equation"), "{description}");
}

const ADDERS: [Adder; 4] = [
    Adder::Ripple,
    Adder::Prefix,
    Adder::LookAhead,
    Adder::Select,
];

#[test]
fn each_tree_multiplies_with_each_adder() {
    for tree in [Tree::Array, Tree::Wallace, Tree::Dadda] {
        for adder in ADDERS {
            println!("{tree:?} {adder:?}");
            let mut design = Design::default();
            let (a, b) = (design.word(WIDTH), design.word(WIDTH));
            let columns = design.simple_products(&a, &b, 2 * WIDTH);
            let product = design.add_up(columns, tree, adder);
            assert_by_algebra(design.answer(&product, &a, &b, &[]));
        }
    }
}

#[test]
fn booth_digits_multiply_signed_words() {
    for adder in ADDERS {
        println!("{adder:?}");
        let mut design = Design::default();
        let (a, b) = (design.word(WIDTH), design.word(WIDTH));
        let columns = design.booth_products(&a, &b, 2 * WIDTH);
        let product = design.add_up(columns, Tree::Dadda, adder);
        let [a, b] = [a, b].map(|word| extended(&word, 2 * WIDTH));
        assert_by_algebra(design.answer(&product, &a, &b, &[]));
    }
}

#[test]
fn a_product_may_be_truncated_or_rectangular() {
    for (left, right, width) in [(24, 24, 24), (28, 12, 40), (70, 66, 136)] {
        let mut design = Design::default();
        let (a, b) = (design.word(left), design.word(right));
        let columns = design.simple_products(&a, &b, width);
        let product = design.add_up(columns, Tree::Dadda, Adder::Prefix);
        assert_by_algebra(design.answer(&product, &a, &b, &[]));
    }
}

#[test]
fn one_fast_adder_may_feed_another() {
    let mut design = Design::default();
    let (a, b, addend) = (
        design.word(WIDTH),
        design.word(WIDTH),
        design.word(2 * WIDTH),
    );
    let columns = design.simple_products(&a, &b, 2 * WIDTH);
    let product = design.add_up(columns, Tree::Dadda, Adder::Prefix);
    let total = design.add(Adder::LookAhead, &product, &addend);
    assert_by_algebra(design.answer(&total, &a, &b, &addend));
}

#[test]
fn a_word_need_not_be_zero_at_zero() {
    let mut design = Design::default();
    let (a, b) = (design.word(WIDTH), design.word(WIDTH));
    let addend = Vec::from_iter((0..2 * WIDTH).map(|at| Lit::from(at % 3 == 0)));
    let mut columns = design.simple_products(&a, &b, 2 * WIDTH);
    for column in columns.iter_mut().step_by(3) {
        column.push_back(Lit::TRUE);
    }
    let total = design.add_up(columns, Tree::Dadda, Adder::Prefix);
    assert_by_algebra(design.answer(&total, &a, &b, &addend));
}

#[test]
fn the_remainder_gives_the_one_assignment_that_fails() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut design = Design::default();
    let (a, b) = (design.word(2 * WIDTH), design.word(2 * WIDTH));
    let values: Vec<bool> = (0..4 * WIDTH).map(|_| rng.bool()).collect();
    let mut trigger = Lit::TRUE;
    for (bit, &value) in a.iter().chain(&b).zip(&values) {
        trigger = design.graph.and(trigger, bit.is(value));
    }
    let mut columns = design.simple_products(&a, &b, 4 * WIDTH);
    columns[30][7] = design.xor(columns[30][7], trigger);
    let product = design.add_up(columns, Tree::Dadda, Adder::Prefix);
    assert_eq!(
        design.answer(&product, &a, &b, &[]),
        Answer::Fails(vec![values])
    );
}

#[test]
fn a_carry_that_is_lost_over_a_long_span_is_found() {
    let mut design = Design {
        lost_span: Some(16),
        ..Design::default()
    };
    let (a, b) = (design.word(24), design.word(24));
    let columns = design.simple_products(&a, &b, 48);
    let product = design.add_up(columns, Tree::Dadda, Adder::Prefix);
    assert!(matches!(
        design.answer(&product, &a, &b, &[]),
        Answer::Fails(_)
    ));
}
