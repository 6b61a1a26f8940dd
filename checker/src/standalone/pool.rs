//! Clauses whose slots and variables are used again once free, so that memory follows the live ones.

use crate::resolution::Fault;
use crate::resolution::clauses::Clauses;
use glassbox_kernel::{Budget, Lit, Map};

pub(super) struct Pool {
    pub clauses: Clauses,
    /// The variable for each *name*, which is its number in the files.
    variables: Map<i64, Lit>,
    /// The name of each variable.
    names: Map<usize, i64>,
    free_variables: Vec<Lit>,
    free_slots: Vec<usize>,
}

impl Pool {
    pub fn new(budget: &Budget) -> Pool {
        Pool {
            clauses: Clauses::new(budget),
            variables: Map::default(),
            names: Map::default(),
            free_variables: Vec::new(),
            free_slots: Vec::new(),
        }
    }

    /// A literal of the files, if its name has a variable.
    pub fn known(&self, literal: i64) -> Option<Lit> {
        let variable = self.variables.get(&literal.abs())?;
        Some(*variable ^ (literal < 0))
    }

    /// A clause of the files. Each new name gets a variable.
    pub fn rename(&mut self, literals: &[i64]) -> Vec<Lit> {
        let mut clause = Vec::with_capacity(literals.len());
        for &literal in literals {
            let renamed = match self.known(literal) {
                Some(known) => known,
                None => self.new_name(literal.abs()) ^ (literal < 0),
            };
            clause.push(renamed);
        }
        clause
    }

    fn new_name(&mut self, name: i64) -> Lit {
        let variable = match self.free_variables.pop() {
            Some(free) => free,
            None => self.clauses.new_variable(),
        };
        self.variables.insert(name, variable);
        self.names.insert(variable.node(), name);
        variable
    }

    /// Gives the clause's slot.
    pub fn insert(&mut self, clause: Vec<Lit>) -> Result<usize, Fault> {
        let slot = self.free_slots.pop().unwrap_or(self.clauses.slots.len());
        self.clauses.insert(slot, clause.into())?;
        Ok(slot)
    }

    pub fn remove(&mut self, slot: usize) -> Result<(), Fault> {
        for literal in self.clauses.remove(slot)? {
            self.free_if_unused(literal);
        }
        self.free_slots.push(slot);
        Ok(())
    }

    /// A variable that no live clause has, with either sign, may take another name.
    fn free_if_unused(&mut self, literal: Lit) {
        let occurs = |side: Lit| self.clauses.occurrences[side.0 as usize] > 0;
        if occurs(literal) || occurs(!literal) {
            return;
        }
        if let Some(name) = self.names.remove(&literal.node()) {
            self.variables.remove(&name);
            self.free_variables.push(Lit::of_node(literal.node()));
        }
    }
}
