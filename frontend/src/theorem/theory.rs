//! What a proof about unknown objects may draw on: rules, constraints and earlier theorems.

use crate::diagnostic::Result;
use crate::source::legible;
use crate::syntax::{definable, head_name, items, keyword_name, parts};
use crate::world::{Claim, Id, Kind, Meaning, Purpose, View, World};
use glassbox_kernel::{Function, Set, Statement, Symbol, Value};

/// Of the book's ordinary theorems, only this many of the latest that bear on a statement are offered.
const MAX_EARLIER_THEOREMS: usize = 40;

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Theory {
    /// The latest first.
    pub lemmas: Vec<Lemma>,
    /// The functions that the book wants to stay closed.
    pub uninterpreted: Vec<Function>,
    /// The call of an `:induct` hint: its function, and the position of each argument among the statement's variables.
    pub induction: Option<(Function, Vec<usize>)>,
    /// Whether there may be constraints on its functions with no body that are not among the lemmas.
    pub has_unknown_constraints: bool,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Lemma {
    /// Without its package.
    pub name: String,
    pub statement: Statement,
    pub role: Role,
    /// Whether it is an axiom, or a constraint on a function with no body. It may be a rule too.
    pub is_constraint: bool,
    /// Its index among the book's theorems, if it is one of them.
    pub theorem: Option<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Role {
    /// A rule of GL's, with the tests of its `syntaxp` hypotheses.
    Rule(Vec<Value>),
    /// It may be assumed.
    Constraint,
    /// It is of use only if it has been proved.
    Theorem,
}

fn syntax_tests(formula: &Value) -> Vec<Value> {
    let tests = parts(formula).filter(|part| head_name(part) == "SYNTAXP");
    tests
        .filter_map(|test| test.elements().nth(1).cloned())
        .collect()
}

impl World {
    pub fn theory(&mut self, index: usize) -> Result<Theory> {
        let claim = self.claims[index].clone();
        let stated = self.state(&claim)?;
        let mut reached: Set<Id> = stated.reached.iter().map(|(id, _)| *id).collect();
        let (rules, closed) = self.rules_at(claim.time);
        let mut theory = Theory {
            induction: self.induction_hint(&claim, &stated.statement),
            ..Theory::default()
        };

        let mut earlier: Vec<usize> = self
            .timeline
            .at(claim.time)
            .claims
            .values()
            .copied()
            .collect();
        earlier.sort_by_key(|&other| std::cmp::Reverse(other));
        let is_standing = |&other: &usize| {
            self.claims[other].is_constraint || rules.contains(&self.claims[other].name)
        };
        let (standing, mut ordinary): (Vec<_>, Vec<_>) = earlier.into_iter().partition(is_standing);
        self.add_standing(&mut theory, standing, &rules, &mut reached);
        ordinary.retain(|&other| {
            self.attempted.binary_search(&other).is_ok() && self.mentions(other, &reached, false)
        });
        for other in ordinary.into_iter().take(MAX_EARLIER_THEOREMS) {
            let lemma = self.lemma(other, Role::Theorem);
            theory.lemmas.extend(lemma.map(|(lemma, _)| lemma));
        }

        for name in closed {
            if let Some(id) = self
                .lookup(&name, View::Book(claim.time))?
                .filter(|id| reached.contains(id))
            {
                theory
                    .uninterpreted
                    .push(self.link(id, stated.purpose)?.function);
            }
        }
        // The theorems of the built-in libraries are not recorded.
        let is_librarys_stub = |id: &Id| {
            let item = self.item(*id);
            item.view == View::Library && matches!(item.meaning, Meaning::Built(_))
        };
        theory.has_unknown_constraints |= reached.iter().any(is_librarys_stub);
        let scope = self.timeline.at(claim.time);
        theory.has_unknown_constraints |=
            scope.has_unlisted_constraints || scope.doubts.defining.is_some();
        Ok(theory)
    }

    /// Adds the rules and the constraints that are about the functions reached. Each may bring in more functions.
    fn add_standing(
        &mut self,
        theory: &mut Theory,
        mut claims: Vec<usize>,
        rules: &Set<Symbol>,
        reached: &mut Set<Id>,
    ) {
        while let Some(position) = (0..claims.len()).find(|&at| self.bears_on(claims[at], reached))
        {
            let index = claims.remove(position);
            match self.lemma(index, self.role_of(index, rules)) {
                Some((lemma, functions)) => {
                    reached.extend(functions);
                    theory.lemmas.push(lemma);
                }
                None => theory.has_unknown_constraints |= self.claims[index].is_constraint,
            }
        }
    }

    /// No constraint may be missed, so one is translated, and one that cannot be is taken to bear on anything.
    fn bears_on(&mut self, index: usize, reached: &Set<Id>) -> bool {
        if !self.claims[index].is_constraint {
            return self.mentions(index, reached, true);
        }
        if !self.cache.constrained.contains_key(&index) {
            let functions = self
                .lemma(index, Role::Constraint)
                .map(|(_, functions)| functions);
            self.cache.constrained.insert(index, functions);
        }
        let is_shared = |id: &Id| reached.contains(id) && self.item(*id).view != View::Prelude;
        let functions = self.cache.constrained[&index].as_ref();
        functions.is_none_or(|functions| functions.iter().any(is_shared))
    }

    fn role_of(&self, index: usize, rules: &Set<Symbol>) -> Role {
        let claim = &self.claims[index];
        if !rules.contains(&claim.name) {
            return Role::Constraint;
        }
        Role::Rule(
            claim
                .formula()
                .map(|formula| syntax_tests(&formula))
                .unwrap_or_default(),
        )
    }

    /// Whether a claim names one of these functions. A built-in one counts only if asked, or if it names no other.
    fn mentions(&self, index: usize, functions: &Set<Id>, any: bool) -> bool {
        let claim = &self.claims[index];
        let Ok(formula) = claim.formula() else {
            return false;
        };
        let view = View::Book(claim.time);
        let mut names_own = false;
        let mut names_built_in = false;
        for name in parts(&formula).filter_map(|part| definable(part.pair()?.0).ok()) {
            match self.own(&name, view) {
                Some(id) if functions.contains(&id) => return true,
                Some(_) => names_own = true,
                None => {
                    let id = self.built_in.get(&name).or(self.library.get(&name));
                    let is_logic =
                        matches!(name.name(), b"IMPLIES" | b"NOT" | b"IFF" | b"EQ" | b"EQL");
                    names_built_in |= !is_logic && id.is_some_and(|id| functions.contains(id));
                }
            }
        }
        names_built_in && (any || !names_own)
    }

    /// A claim as a lemma, with the functions that it reaches, if it can be stated.
    fn lemma(&mut self, index: usize, role: Role) -> Option<(Lemma, Vec<Id>)> {
        let claim = self.claims[index].clone();
        self.expansions = 0;
        let stated = self.state(&claim).ok()?;
        let lemma = Lemma {
            name: legible(claim.name.name()),
            statement: stated.statement,
            role,
            is_constraint: claim.is_constraint,
            theorem: self.attempted.binary_search(&index).ok(),
        };
        Some((lemma, stated.reached.iter().map(|(id, _)| *id).collect()))
    }

    /// The first `:induct` hint, if it is a call on variables.
    fn induction_hint(
        &mut self,
        claim: &Claim,
        statement: &Statement,
    ) -> Option<(Function, Vec<usize>)> {
        if !matches!(claim.kind, Kind::Plain { .. }) {
            return None;
        }
        let arguments = Value::list(claim.arguments.clone());
        let hint = parts(&arguments).find_map(|part| {
            let mut rest = part
                .elements()
                .skip_while(|item| keyword_name(item) != "INDUCT");
            rest.nth(1).cloned()
        })?;
        let call = items(&hint).ok()?;
        let (head, operands) = call.split_first()?;
        let id = self
            .lookup(&definable(head).ok()?, View::Book(claim.time))
            .ok()??;
        let function = self.link(id, Purpose::Logic).ok()?.function;
        let position = |operand: &Value| {
            let mut variables = statement.variables.iter();
            variables.position(|variable| *operand == Value::Symbol(variable.clone()))
        };
        let positions: Vec<usize> = operands.iter().map(position).collect::<Option<_>>()?;
        (positions.len() == function.definition().formals.len()).then_some((function, positions))
    }
}
