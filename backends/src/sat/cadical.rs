//! CaDiCaL, linked in, with a tracer that copies its derivations into the log.

use super::answer::{Answer, Error};
use super::log::{Id, Log};
use super::renaming::Renaming;
use cadical_sys::{CaDiCal, ProofTracer, Status, Terminator};
use glassbox_kernel::{Budget, Halt, Lit};
use std::cell::RefCell;
use std::rc::Rc;

pub fn solve(
    log: &mut Log,
    clauses: &[Id],
    conflicts: u64,
    budget: &Budget,
) -> Result<Answer, Error> {
    let renaming = Rc::new(Renaming::new(log, clauses));
    let mut dimacs = Vec::new();
    for &id in clauses {
        dimacs.extend(log.clause(id).map(|literal| renaming.dimacs(literal)));
        dimacs.push(0);
    }
    let tracer = Rc::new(RefCell::new(Tracer {
        log: std::mem::take(log),
        renaming: renaming.clone(),
        awaited: clauses.iter().rev().copied().collect(),
        ids: Vec::new(),
        empty: None,
        clause: Vec::new(),
        hints: Vec::new(),
    }));
    let watch = Rc::new(RefCell::new(Watch {
        budget: budget.clone(),
        halt: None,
    }));
    let mut solver = CaDiCal::new();
    // Bounded variable addition would bring variables of the solver's own.
    solver.set("factor", 0);
    // A goal that simulation has not refuted most likely holds, so the search for models can wait.
    solver.set("stabilizeinit", 50_000);
    solver.set("walk", 0);
    solver.connect_proof_tracer1(tracer.clone(), true, false);
    solver.connect_terminator(watch.clone());
    solver.resize(renaming.len() as i32);
    for block in dimacs.chunks(1 << 16) {
        budget.check()?;
        for &literal in block {
            solver.add(literal);
        }
    }
    if let Ok(conflicts) = i32::try_from(conflicts) {
        solver.limit("conflicts", conflicts);
    }
    let status = solver.solve();
    let model = match status {
        Status::SATISFIABLE => Some(renaming.model(|variable| solver.val(variable) > 0)),
        _ => None,
    };
    drop(solver);
    let mut tracer = tracer.borrow_mut();
    *log = std::mem::take(&mut tracer.log);
    match (model, tracer.empty, watch.borrow().halt) {
        (Some(model), ..) => Ok(Answer::Model(model)),
        (_, Some(empty), _) => Ok(Answer::Refuted(empty)),
        (.., Some(halt)) => Err(halt.into()),
        _ => Ok(Answer::GaveUp),
    }
}

struct Watch {
    budget: Budget,
    halt: Option<Halt>,
}

impl Terminator for Watch {
    fn terminated(&mut self) -> bool {
        if self.halt.is_none() {
            self.halt = self.budget.check().err();
        }
        self.halt.is_some()
    }
}

struct Tracer {
    log: Log,
    renaming: Rc<Renaming>,
    /// The clauses that the solver has yet to be given, last first.
    awaited: Vec<Id>,
    /// The log's id for each of the solver's, which numbers given and derived clauses as they come.
    ids: Vec<Id>,
    empty: Option<Id>,
    clause: Vec<Lit>,
    hints: Vec<Id>,
}

impl Tracer {
    fn record(&mut self, theirs: i64, ours: Id, clause: &[i32]) {
        self.ids.resize(self.ids.len().max(theirs as usize + 1), 0);
        self.ids[theirs as usize] = ours;
        if clause.is_empty() && self.empty.is_none() {
            self.empty = Some(ours);
        }
    }
}

impl ProofTracer for Tracer {
    fn add_original_clause(&mut self, id: i64, _redundant: bool, clause: &[i32], restored: bool) {
        if !restored && let Some(ours) = self.awaited.pop() {
            self.record(id, ours, clause);
        }
    }

    fn add_derived_clause(
        &mut self,
        id: i64,
        _redundant: bool,
        _witness: i32,
        clause: &[i32],
        antecedents: &[i64],
    ) {
        self.clause.clear();
        self.clause
            .extend(clause.iter().map(|&literal| self.renaming.literal(literal)));
        self.hints.clear();
        self.hints
            .extend(antecedents.iter().map(|&id| self.ids[id as usize]));
        let ours = self.log.add(&self.clause, &self.hints);
        self.record(id, ours, clause);
    }

    fn delete_clause(&mut self, _: i64, _: bool, _: &[i32]) {}
    fn weaken_minus(&mut self, _: i64, _: &[i32]) {}
    fn strengthen(&mut self, _: i64) {}
    fn finalize_clause(&mut self, _: i64, _: &[i32]) {}
    fn add_assumption(&mut self, _: i32) {}
    fn add_constraint(&mut self, _: &[i32]) {}
    fn reset_assumptions(&mut self) {}
    fn add_assumption_clause(&mut self, _: i64, _: &[i32], _: &[i64]) {}
    fn conclude_sat(&mut self, _: i32, _: &[i32]) {}
    fn conclude_unsat(&mut self, _: i32, _: &[i64]) {}
    fn conclude_unknown(&mut self, _: &[i32]) {}
}
