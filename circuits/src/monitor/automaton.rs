//! Lists all that an attempt of a property can owe, and what each of those becomes at a tick.

use super::limits::{MAX_PATHS, MAX_STATES};
use super::obligation::{FAILED, Obligation};
use glassbox_kernel::{Budget, Map};

/// What becomes of an obligation at a tick.
#[derive(PartialEq)]
pub(super) enum Decision {
    Fails,
    /// These states are owed from the next tick on.
    Owes(Vec<usize>),
    /// A Boolean, and the decisions for where it is false and where it is true.
    Test(usize, Box<[Decision; 2]>),
}

pub(crate) struct Automaton {
    /// For the tick at which an attempt begins.
    pub(super) first: Decision,
    pub(super) states: Vec<Decision>,
    obligations: Vec<Obligation>,
}

struct Explorer<'a> {
    obligations: Vec<Obligation>,
    numbers: Map<Obligation, usize>,
    paths: usize,
    budget: &'a Budget,
}

impl Explorer<'_> {
    /// `known` has the values of the Booleans that have been tested.
    fn decide(
        &mut self,
        obligation: &Obligation,
        known: &mut Map<usize, bool>,
    ) -> Result<Decision, String> {
        self.budget.check().map_err(|halt| halt.to_string())?;
        if self.obligations.len() > MAX_STATES || self.paths > MAX_PATHS {
            return Err(format!(
                "its monitor would have more than {MAX_STATES} states or {MAX_PATHS} transitions"
            ));
        }
        let tick = |boolean, value| known.get(&boolean).map(|it| *it == value).ok_or(boolean);
        let boolean = match obligation.after(&tick) {
            Ok(rest) => return Ok(self.outcome(rest)),
            Err(boolean) => boolean,
        };
        known.insert(boolean, false);
        let if_false = self.decide(obligation, known)?;
        known.insert(boolean, true);
        let if_true = self.decide(obligation, known)?;
        known.remove(&boolean);
        if if_false == if_true {
            return Ok(if_true);
        }
        Ok(Decision::Test(boolean, Box::new([if_false, if_true])))
    }

    fn outcome(&mut self, rest: Obligation) -> Decision {
        self.paths += 1;
        if rest == FAILED {
            return Decision::Fails;
        }
        let mut states = Vec::new();
        for part in rest.parts() {
            let next_number = self.obligations.len();
            let number = *self.numbers.entry(part.clone()).or_insert(next_number);
            if number == next_number {
                self.obligations.push(part);
            }
            states.push(number);
        }
        Decision::Owes(states)
    }
}

impl Decision {
    /// Adds the states that it may lead to, and says whether it may fail.
    fn ends(&self, states: &mut Vec<usize>) -> bool {
        match self {
            Decision::Fails => true,
            Decision::Owes(owed) => {
                states.extend(owed);
                false
            }
            Decision::Test(_, branches) => {
                let first_fails = branches[0].ends(states);
                let second_fails = branches[1].ends(states);
                first_fails || second_fails
            }
        }
    }
}

impl Automaton {
    /// An error is why there is none.
    pub fn of(property: &Obligation, budget: &Budget) -> Result<Automaton, String> {
        let mut explorer = Explorer {
            obligations: Vec::new(),
            numbers: Map::default(),
            paths: 0,
            budget,
        };
        let first = explorer.decide(property, &mut Map::default())?;
        let mut states = Vec::new();
        while let Some(obligation) = explorer.obligations.get(states.len()).cloned() {
            states.push(explorer.decide(&obligation, &mut Map::default())?);
        }
        Ok(Automaton {
            first,
            states,
            obligations: explorer.obligations,
        })
    }

    /// Whether an attempt can wait for a match for ever, with no way left to fail, as in `a |-> ##[1:$] b`. Whoever
    /// writes that means liveness.
    pub fn waits_for_ever(&self) -> bool {
        let mut sources = vec![Vec::new(); self.states.len()];
        let mut exits = Vec::new();
        let mut failing = Vec::new();
        for (state, decision) in self.states.iter().enumerate() {
            let mut targets = Vec::new();
            if decision.ends(&mut targets) {
                failing.push(state);
            }
            for &target in &targets {
                sources[target].push(state);
            }
            exits.push(targets.len());
        }
        let mut can_fail = vec![false; self.states.len()];
        while let Some(state) = failing.pop() {
            if !can_fail[state] {
                can_fail[state] = true;
                failing.extend(&sources[state]);
            }
        }
        // A state from which all ways end keeps no exit.
        let mut ending: Vec<usize> = (0..exits.len()).filter(|&it| exits[it] == 0).collect();
        while let Some(state) = ending.pop() {
            for &source in &sources[state] {
                exits[source] -= 1;
                if exits[source] == 0 {
                    ending.push(source);
                }
            }
        }
        let is_stuck = |state: usize| exits[state] > 0 && !can_fail[state];
        (0..exits.len()).any(|state| is_stuck(state) && self.obligations[state].awaits_a_match())
    }
}
