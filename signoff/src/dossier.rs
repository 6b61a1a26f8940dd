//! Certificates that the checker has accepted, with all that they rest on, read for people.

use crate::words::{counted, name_line};
use glassbox_certs::{Address, Certificate, Evidence, Lemma, Store, Stored};
use glassbox_kernel::{Advice, BigInt, Budget, Map, Rule, Set, Shape, Statement, law};
use glassbox_prover::Error;
use glassbox_prover::store::unusable;
use glassbox_symbolic::abbreviated;
use std::collections::BTreeSet;
use std::fmt::{self, Display};

/// The longest that a shape is shown.
const LONGEST_SHAPE: usize = 2_000;

/// A statement that a certificate proves or assumes.
pub struct Entry {
    /// Of its certificate, or of the statement itself if that is assumed.
    pub address: Address,
    pub name: String,
    pub statement: Statement,
    /// An assumption has none.
    pub proof: Option<Proof>,
    /// The positions of the entries that it cites or assumes itself.
    pub rests_on: Vec<usize>,
    /// The positions of the assumptions that it rests on, through its lemmas too.
    pub assumes: BTreeSet<usize>,
}

pub struct Proof {
    /// The address of the statement.
    pub statement: Address,
    /// One for each variable.
    pub shapes: Vec<Shape>,
    pub cases: Vec<String>,
    /// Its kinds and its size.
    pub evidence: String,
    pub laws: BTreeSet<&'static str>,
}

/// Each entry comes after those that it rests on.
#[derive(Default)]
pub struct Dossier {
    pub entries: Vec<Entry>,
    pub positions: Map<Address, usize>,
}

fn label(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into()
}

impl Dossier {
    /// This checks the hashes and nothing more.
    pub fn read(
        store: &mut Store,
        certificates: &[Address],
        budget: &Budget,
    ) -> Result<Dossier, Error> {
        let (mut dossier, mut seen) = (Dossier::default(), Set::default());
        let mut pending: Vec<_> = certificates
            .iter()
            .rev()
            .map(|&address| (address, None))
            .collect();
        while let Some((address, read)) = pending.pop() {
            if let Some(certificate) = read {
                dossier.add(store, address, certificate, budget)?;
            } else if seen.insert(address) {
                let certificate: Certificate = store.get(address, budget).map_err(unusable)?;
                let lemmas = certificate.lemmas.clone();
                pending.push((address, Some(certificate)));
                let cited = |lemma| {
                    if let Lemma::Certified(cited) = lemma {
                        Some((cited, None))
                    } else {
                        None
                    }
                };
                pending.extend(lemmas.into_iter().rev().filter_map(cited));
            }
        }
        Ok(dossier)
    }

    fn push(&mut self, entry: Entry) {
        self.positions.insert(entry.address, self.entries.len());
        self.entries.push(entry);
    }

    fn add(
        &mut self,
        store: &mut Store,
        address: Address,
        from: Certificate,
        budget: &Budget,
    ) -> Result<(), Error> {
        let mut rests_on = Vec::new();
        for lemma in &from.lemmas {
            let (Lemma::Certified(address) | Lemma::Assumed(_, address)) = *lemma;
            if let Lemma::Assumed(name, _) = lemma
                && !self.positions.contains_key(&address)
            {
                let (statement, assumes) = (
                    store.statement(address, budget),
                    [self.entries.len()].into(),
                );
                let (name, statement) = (label(name), statement.map_err(unusable)?);
                self.push(Entry {
                    address,
                    name,
                    statement,
                    proof: None,
                    rests_on: Vec::new(),
                    assumes,
                });
            }
            rests_on.push(self.positions[&address]);
        }
        let statement = store.statement(from.statement, budget).map_err(unusable)?;
        let steps: Map<usize, Shape> = from
            .coverage
            .steps
            .into_iter()
            .map(|(at, shape)| (at as usize, shape))
            .collect();
        let evidence: Evidence = store.get(from.evidence, budget).map_err(unusable)?;
        let law_used = |(_, advice): &(u64, Advice)| match advice {
            Advice::Rewrite(Rule::Law(index), _) => law(*index).map(|law| law.name),
            _ => None,
        };
        let size = counted(evidence.encode().len(), "byte");
        let proof = Proof {
            statement: from.statement,
            shapes: (0..statement.variables.len())
                .map(|at| steps.get(&at).cloned().unwrap_or(Shape::Anything))
                .collect(),
            cases: from
                .cases
                .iter()
                .map(|case| name_line(&label(case)))
                .collect(),
            evidence: format!("{}; {size} stored", glassbox_backends::describe(&evidence)),
            laws: from.advice.iter().filter_map(law_used).collect(),
        };
        let assumes = rests_on
            .iter()
            .flat_map(|&at| &self.entries[at].assumes)
            .copied()
            .collect();
        self.push(Entry {
            address,
            name: label(&from.name),
            statement,
            proof: Some(proof),
            rests_on,
            assumes,
        });
        Ok(())
    }

    /// Of a dossier of one certificate, that certificate.
    pub fn subject(&self) -> &Entry {
        &self.entries[self.entries.len() - 1]
    }

    pub fn assumptions(&self) -> impl Iterator<Item = &Entry> {
        self.entries.iter().filter(|entry| entry.proof.is_none())
    }

    pub fn names<'a>(&self, positions: impl IntoIterator<Item = &'a usize>) -> String {
        positions
            .into_iter()
            .map(|&at| name_line(&self.entries[at].name))
            .collect::<Vec<_>>()
            .join(", ")
    }
}

impl Entry {
    pub fn status(&self) -> &'static str {
        match (&self.proof, self.assumes.is_empty()) {
            (None, _) => "assumed",
            (_, true) => "proved",
            (_, false) => "conditional",
        }
    }

    /// A line for each variable, with the values that it was taken over.
    pub fn shape_lines(&self) -> Vec<String> {
        let shapes = self.proof.iter().flat_map(|proof| &proof.shapes);
        let line = |(variable, shape)| {
            abbreviated(
                &format_args!("{variable}: {}", InWords(shape)),
                LONGEST_SHAPE,
            )
        };
        let lines = self.statement.variables.iter().zip(shapes).map(line);
        lines
            .map(|line| glassbox_checker::print::one_line(&line, usize::MAX))
            .collect()
    }
}

/// The sides of a choice, and of the choices directly inside it.
fn alternatives(shape: &Shape) -> Vec<&Shape> {
    let (mut pending, mut found) = (vec![shape], Vec::new());
    while let Some(shape) = pending.pop() {
        if let Shape::Either(sides) = shape {
            pending.extend(sides.iter().rev())
        } else {
            found.push(shape)
        }
    }
    found
}

/// A large power of two, or one less, is written as such.
fn bound(value: &BigInt) -> String {
    let power = |of: &BigInt| {
        of.trailing_zeros()
            .filter(|&zeros| zeros >= 16 && zeros + 1 == of.bits())
    };
    let sign = if *value < BigInt::ZERO { "-" } else { "" };
    match (power(value), power(&(value + 1))) {
        (Some(exponent), _) => format!("{sign}2^{exponent}"),
        (_, Some(exponent)) => format!("{sign}2^{exponent}-1"),
        _ => value.to_string(),
    }
}

struct InWords<'a>(&'a Shape);

impl Display for InWords<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.0 {
            Shape::Constant(value) => write!(f, "{value}"),
            Shape::Boolean => f.write_str("a Boolean"),
            Shape::Anything => f.write_str("anything"),
            Shape::Integers((low, high)) => {
                f.write_str("an integer")?;
                if let Some(low) = low {
                    write!(f, " from {}", bound(low))?;
                }
                if let Some(high) = high {
                    write!(f, " up to {}", bound(high))?;
                }
                Ok(())
            }
            Shape::Either(_) => {
                let mut separator = "";
                for side in alternatives(self.0) {
                    write!(f, "{separator}{}", InWords(side))?;
                    separator = " or ";
                }
                Ok(())
            }
            Shape::Cons(_) => write_list(f, self.0),
        }
    }
}

/// Elements of one shape that follow each other are counted.
fn write_list(f: &mut fmt::Formatter, list: &Shape) -> fmt::Result {
    let mut rest = list;
    let mut separator = "(";
    while let Shape::Cons(parts) = rest {
        let mut repeats = 0;
        while let Shape::Cons(next) = rest
            && next[0] == parts[0]
        {
            rest = &next[1];
            repeats += 1;
        }
        f.write_str(separator)?;
        if repeats > 1 {
            write!(f, "{repeats} times ")?;
        }
        write!(f, "{}", InWords(&parts[0]))?;
        separator = ", ";
    }
    match rest {
        Shape::Constant(end) if end.is_nil() => f.write_str(")"),
        end => write!(f, " . {})", InWords(end)),
    }
}
