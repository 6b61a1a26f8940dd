//! What an attempt of a safety property owes from some tick on, and what it owes after that tick.

use super::sequence::{Sequence, Tick};
use std::collections::BTreeSet;
use std::rc::Rc;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Obligation {
    /// The sequence matches, or the run ends while it still may. The empty match does not count.
    Weak(Sequence),
    /// `|->`: at the last tick of each match, the obligation begins.
    Implies(Sequence, Rc<Obligation>),
    /// With no members, it has been met.
    All(BTreeSet<Obligation>),
    /// With no members, it has failed.
    Some(BTreeSet<Obligation>),
}

pub(super) const MET: Obligation = Obligation::All(BTreeSet::new());
pub(super) const FAILED: Obligation = Obligation::Some(BTreeSet::new());

impl Obligation {
    pub fn weak(sequence: Sequence) -> Obligation {
        if !sequence.may_match() {
            return FAILED;
        }
        Obligation::Weak(sequence)
    }

    pub fn implies(antecedent: Sequence, consequent: Rc<Obligation>) -> Obligation {
        let mut alternatives = antecedent.alternatives();
        alternatives.remove(&Sequence::Empty);
        let each = |alternative| Obligation::Implies(alternative, consequent.clone());
        Obligation::all(alternatives.into_iter().map(each))
    }

    /// It fails at the last tick of each match.
    pub fn never(sequence: Sequence) -> Obligation {
        Obligation::implies(sequence, Rc::new(FAILED))
    }

    pub fn all(obligations: impl IntoIterator<Item = Obligation>) -> Obligation {
        let members = obligations.into_iter().flat_map(Obligation::parts);
        let mut members: BTreeSet<Obligation> = members.collect();
        match members.len() {
            _ if members.contains(&FAILED) => FAILED,
            1 => members.pop_first().unwrap_or(MET),
            _ => Obligation::All(members),
        }
    }

    pub fn some(obligations: impl IntoIterator<Item = Obligation>) -> Obligation {
        let mut members = BTreeSet::new();
        for obligation in obligations {
            match obligation {
                Obligation::Some(inner) => members.extend(inner),
                other => members.extend([other]),
            }
        }
        match members.len() {
            _ if members.contains(&MET) => MET,
            1 => members.pop_first().unwrap_or(FAILED),
            _ => Obligation::Some(members),
        }
    }

    /// Each of these is owed, and can be followed alone.
    pub(super) fn parts(self) -> BTreeSet<Obligation> {
        match self {
            Obligation::All(members) => members,
            only => BTreeSet::from([only]),
        }
    }

    /// Whether it asks for a sequence to match.
    pub(super) fn awaits_a_match(&self) -> bool {
        match self {
            Obligation::Weak(_) => true,
            Obligation::Implies(..) => false,
            Obligation::All(members) | Obligation::Some(members) => {
                members.iter().any(Obligation::awaits_a_match)
            }
        }
    }

    pub(super) fn after(&self, tick: Tick) -> Result<Obligation, usize> {
        let each = |members: &BTreeSet<Obligation>| -> Result<Vec<Obligation>, usize> {
            members.iter().map(|member| member.after(tick)).collect()
        };
        Ok(match self {
            Obligation::Weak(sequence) => match sequence.after(tick)? {
                rest if rest.matches_empty() => MET,
                rest => Obligation::weak(rest),
            },
            Obligation::Implies(antecedent, consequent) => {
                let rest = antecedent.after(tick)?;
                let mut owed = Vec::new();
                if rest.matches_empty() {
                    owed.push(consequent.after(tick)?);
                }
                owed.push(Obligation::implies(rest, consequent.clone()));
                Obligation::all(owed)
            }
            Obligation::All(members) => Obligation::all(each(members)?),
            Obligation::Some(members) => Obligation::some(each(members)?),
        })
    }
}
