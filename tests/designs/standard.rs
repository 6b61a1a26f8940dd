//! Sequences and properties as IEEE 1800, Annex F, defines them, with no thought of speed or of monitors.

use fastrand::Rng;
use std::collections::BTreeSet;

pub const SIGNALS: usize = 3;
/// A sequence of these tests that has a match has one within so many ticks.
const HORIZON: usize = 60;

/// The signals at one tick. None is the standard's letter that satisfies every Boolean.
pub type Letter = Option<[bool; SIGNALS]>;
type Range = (usize, Option<usize>);

pub enum Sequence {
    Signal(usize, bool),
    /// With no left side, the delay leads.
    Delay(Option<Box<Sequence>>, Range, Box<Sequence>),
    Repeat(Box<Sequence>, Range),
    /// `[->` or `[=`.
    Count(&'static str, usize, Range),
    Binary(&'static str, Box<[Sequence; 2]>),
    FirstMatch(Box<Sequence>),
}

pub enum Property {
    Weak(Sequence),
    Not(Sequence),
    /// With the number of ticks from the match to the consequent.
    Implies(Sequence, usize, Box<Property>),
    Both(&'static str, Box<[Property; 2]>),
    If(usize, Box<[Property; 2]>),
    Always(Range, Box<Property>),
    Next(usize, Box<Property>),
    Until(&'static str, usize, usize),
}

fn range(random: &mut Rng) -> Range {
    let least = random.usize(..3);
    (
        least,
        [
            Some(least),
            Some(least + 1),
            Some(least + 2),
            Some(least),
            None,
        ][random.usize(..5)],
    )
}

fn range_text((least, most): Range) -> String {
    format!(
        "{least}:{}",
        most.map_or("$".into(), |most| most.to_string())
    )
}

fn contains((least, most): Range, number: usize) -> bool {
    least <= number && most.is_none_or(|most| number <= most)
}

fn is(word: &[Letter], at: usize, signal: usize, value: bool) -> bool {
    word.get(at)
        .is_some_and(|letter| letter.is_none_or(|it| it[signal] == value))
}

/// The word, and then letters that satisfy everything.
fn hopeful(word: &[Letter]) -> Vec<Letter> {
    [word, &[None; HORIZON]].concat()
}

impl Sequence {
    pub fn random(random: &mut Rng, depth: usize) -> Sequence {
        let part = |random: &mut Rng| Sequence::random(random, depth - 1);
        match if depth == 0 { 0 } else { random.usize(..11) } {
            0 | 1 => Sequence::Signal(random.usize(..SIGNALS), random.bool()),
            2..=4 => Sequence::Delay(
                Some(part(random).into()),
                range(random),
                part(random).into(),
            ),
            5 => Sequence::Delay(None, range(random), part(random).into()),
            6 => Sequence::Repeat(part(random).into(), range(random)),
            7 => Sequence::Count(
                ["->", "="][random.usize(..2)],
                random.usize(..SIGNALS),
                range(random),
            ),
            8 => Sequence::FirstMatch(part(random).into()),
            _ => {
                let operator =
                    ["and", "or", "intersect", "within", "throughout"][random.usize(..5)];
                let left_depth = if operator == "throughout" {
                    0
                } else {
                    depth - 1
                };
                Sequence::Binary(
                    operator,
                    [Sequence::random(random, left_depth), part(random)].into(),
                )
            }
        }
    }

    pub fn text(&self) -> String {
        match self {
            Sequence::Signal(signal, value) => {
                format!("({}s[{signal}])", if *value { "" } else { "!" })
            }
            Sequence::Delay(left, range, right) => {
                let left = left.as_ref().map(|it| it.text()).unwrap_or_default();
                format!("({left} ##[{}] {})", range_text(*range), right.text())
            }
            Sequence::Repeat(body, range) => format!("({} [*{}])", body.text(), range_text(*range)),
            Sequence::Count(operator, signal, range) => {
                format!("(s[{signal}] [{operator}{}])", range_text(*range))
            }
            Sequence::Binary(operator, sides) => {
                format!("({} {operator} {})", sides[0].text(), sides[1].text())
            }
            Sequence::FirstMatch(body) => format!("(first_match({}))", body.text()),
        }
    }

    /// For each match that begins at `from`, the position after its last letter.
    pub fn ends(&self, word: &[Letter], from: usize) -> BTreeSet<usize> {
        let mut ends = BTreeSet::new();
        match self {
            Sequence::Signal(signal, value) => {
                ends.extend(is(word, from, *signal, *value).then_some(from + 1))
            }
            Sequence::Delay(None, range, right) => {
                for start in (from..=word.len()).filter(|start| contains(*range, start - from)) {
                    ends.extend(right.ends(word, start));
                }
            }
            Sequence::Delay(Some(left), range, right) => {
                let mut starts = BTreeSet::new();
                for middle in left.ends(word, from) {
                    starts.extend(
                        (middle..=word.len()).filter(|start| contains(*range, start - middle + 1)),
                    );
                    if range.0 == 0 && middle > from {
                        ends.extend(right.ends(word, middle - 1).range(middle..));
                    }
                }
                ends.extend(starts.into_iter().flat_map(|start| right.ends(word, start)));
            }
            Sequence::Repeat(body, range) => {
                ends = repeated(*range, from, |at| body.ends(word, at))
            }
            Sequence::Count(operator, signal, range) => {
                let quiet = |from: usize| {
                    let stop = (from..).find(|&at| !is(word, at, *signal, false));
                    from..=stop.unwrap_or(from)
                };
                let hit = |from| {
                    quiet(from)
                        .filter(|&at| is(word, at, *signal, true))
                        .map(|at| at + 1)
                        .collect()
                };
                ends = repeated(*range, from, hit);
                if *operator == "=" {
                    ends = ends.into_iter().flat_map(quiet).collect();
                }
            }
            Sequence::Binary(operator, sides) => ends = binary(operator, sides, word, from),
            Sequence::FirstMatch(body) => ends.extend(body.ends(word, from).first()),
        }
        ends
    }

    /// Whether the standard allows it as a property: it has a match, and no empty one.
    pub fn is_proper(&self) -> bool {
        self.ends(&hopeful(&[]), 0)
            .first()
            .is_some_and(|end| (1..HORIZON / 2).contains(end))
    }
}

fn repeated(range: Range, from: usize, once: impl Fn(usize) -> BTreeSet<usize>) -> BTreeSet<usize> {
    let mut ends = BTreeSet::new();
    let mut front = BTreeSet::from([from]);
    for times in 0..=range.1.unwrap_or(usize::MAX) {
        if times >= range.0 {
            front.retain(|end| ends.insert(*end));
        }
        front = front.into_iter().flat_map(&once).collect();
        if front.is_empty() {
            break;
        }
    }
    ends
}

fn binary(
    operator: &str,
    [left, right]: &[Sequence; 2],
    word: &[Letter],
    from: usize,
) -> BTreeSet<usize> {
    let lefts = left.ends(word, from);
    let mut rights = right.ends(word, from);
    match operator {
        "or" => rights.extend(lefts),
        "intersect" => rights.retain(|end| lefts.contains(end)),
        "and" => {
            rights = lefts
                .iter()
                .flat_map(|one| rights.iter().map(|other| *one.max(other)))
                .collect()
        }
        "throughout" => rights.retain(|&end| (from..end).all(|at| !left.ends(word, at).is_empty())),
        _ => {
            let inner = (from..=word.len())
                .filter_map(|start| left.ends(word, start).pop_first())
                .min();
            rights.retain(|&end| inner.is_some_and(|inner| inner <= end));
        }
    }
    rights
}

impl Property {
    pub fn random(random: &mut Rng, depth: usize) -> Property {
        let part = |random: &mut Rng| Property::random(random, depth - 1);
        let signal = |random: &mut Rng| random.usize(..SIGNALS);
        match if depth == 0 { 0 } else { random.usize(..14) } {
            0 | 1 => Property::Weak(proper(random)),
            2 => Property::Not(proper(random)),
            3 => Property::Both(
                ["and", "or"][random.usize(..2)],
                [part(random), part(random)].into(),
            ),
            4 => Property::If(signal(random), [part(random), part(random)].into()),
            5 => Property::Always(range(random), part(random).into()),
            6 => Property::Next(random.usize(..3), part(random).into()),
            7 => Property::Until(
                ["until", "until_with"][random.usize(..2)],
                signal(random),
                signal(random),
            ),
            _ => Property::Implies(proper(random), random.usize(..2), part(random).into()),
        }
    }

    pub fn text(&self) -> String {
        match self {
            Property::Weak(sequence) => sequence.text(),
            Property::Not(sequence) => format!("(not strong({}))", sequence.text()),
            Property::Implies(left, delay, right) => format!(
                "({} {} {})",
                left.text(),
                ["|->", "|=>"][*delay],
                right.text()
            ),
            Property::Both(operator, sides) => {
                format!("({} {operator} {})", sides[0].text(), sides[1].text())
            }
            Property::If(signal, sides) => format!(
                "(if (s[{signal}]) {} else {})",
                sides[0].text(),
                sides[1].text()
            ),
            Property::Always(range, body) => {
                format!("(always [{}] {})", range_text(*range), body.text())
            }
            Property::Next(ticks, body) => format!("(nexttime [{ticks}] {})", body.text()),
            Property::Until(operator, left, right) => format!("(s[{left}] {operator} s[{right}])"),
        }
    }

    /// Whether the attempt from this position has not failed by the end of the word.
    pub fn may_hold(&self, word: &[Letter], from: usize) -> bool {
        if from >= word.len() {
            return true;
        }
        match self {
            Property::Weak(sequence) => !sequence.ends(&hopeful(word), from).is_empty(),
            Property::Not(sequence) => sequence.ends(word, from).is_empty(),
            Property::Implies(left, delay, right) => left
                .ends(word, from)
                .iter()
                .all(|end| right.may_hold(word, end - 1 + delay)),
            Property::Both("and", sides) => sides.iter().all(|side| side.may_hold(word, from)),
            Property::Both(_, sides) => sides.iter().any(|side| side.may_hold(word, from)),
            Property::If(signal, sides) => {
                sides[usize::from(is(word, from, *signal, false))].may_hold(word, from)
            }
            Property::Always(range, body) => {
                (from..word.len()).all(|at| !contains(*range, at - from) || body.may_hold(word, at))
            }
            Property::Next(ticks, body) => body.may_hold(word, from + ticks),
            Property::Until(operator, left, right) => {
                let release = (from..word.len()).find(|&at| is(word, at, *right, true));
                let end =
                    release.map_or(word.len(), |at| at + usize::from(*operator == "until_with"));
                (from..end).all(|at| is(word, at, *left, true))
            }
        }
    }
}

pub fn proper(random: &mut Rng) -> Sequence {
    loop {
        let sequence = Sequence::random(random, 2);
        if sequence.is_proper() {
            return sequence;
        }
    }
}
