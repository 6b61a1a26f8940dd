//! The cells that the solver knows, and the *window*: those that take part in a question.
//!
//! A node is *awake* if it may be given a value, and *open* if its cell binds it to its leaves as well. A node that is
//! awake and not open is free, so a small window can refute a question, but only a whole one gives a model.

use super::arena::{CELL_CLAUSE, Place};
use super::rules::{Move, Rules};
use super::{ASLEEP, Cdcl, OPEN};
use crate::sat::cell::Cell;
use crate::sat::derive::by_cases;
use crate::sat::log::Id;
use glassbox_kernel::Lit;

/// The id of a cell's clause that no step has needed yet.
const UNDERIVED: Id = Id::MAX;

/// What propagation reads of a node. An *edge* is four times a node, plus the position of one of its leaves.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub struct Wiring {
    leaves: [u32; 3],
    /// The first edge from an open node to this one, or 0.
    first: u32,
    /// For each leaf, the next edge to it.
    next: [u32; 3],
    table: u8,
    /// Where its rules are, once it is loaded.
    rules: u8,
    is_awake: bool,
    is_open: bool,
}

/// Where the clauses of a node's cell are, and what they follow from.
#[derive(Clone, Copy, Default)]
pub struct Origin {
    /// That of the first clause, or 0 if they are not loaded.
    place: Place,
    premises: [u32; 2],
}

impl Cdcl {
    /// Says what the node is, by premises over a handful of variables. It must not be awake.
    pub fn define(&mut self, node: usize, cell: Cell, premises: &[Id]) {
        self.wiring[node].leaves = cell.leaves;
        self.wiring[node].table = cell.table;
        let start = self.premises.len() as u32;
        self.premises.extend_from_slice(premises);
        self.origins[node] = Origin {
            place: 0,
            premises: [start, self.premises.len() as u32],
        };
        self.variables[node].is_defined = true;
    }

    /// A node with none is an input.
    pub fn cell(&self, node: usize) -> Option<Cell> {
        let Wiring { leaves, table, .. } = self.wiring[node];
        let is_defined = leaves[0] != 0 || self.variables[node].is_defined;
        is_defined.then_some(Cell { leaves, table })
    }

    pub fn premises(&self, node: usize) -> &[Id] {
        let [start, end] = self.origins[node].premises;
        &self.premises[start as usize..end as usize]
    }

    /// Derives the clauses of the node's cell, and adds them to the list.
    pub fn clauses_of(&mut self, node: usize, ids: &mut Vec<Id>) {
        if self.cell(node).is_none() {
            return;
        }
        self.load(node);
        let count = self.rules[usize::from(self.wiring[node].rules)]
            .clauses
            .len();
        for index in 0..count as u32 {
            ids.push(self.id_of(self.origins[node].place + index * CELL_CLAUSE));
        }
    }

    /// The id of a clause. That of a cell is derived when it is first wanted.
    #[inline]
    pub(super) fn id_of(&mut self, place: Place) -> Id {
        match self.arena.id(place) {
            UNDERIVED => self.derive(place),
            id => id,
        }
    }

    fn derive(&mut self, place: Place) -> Id {
        let clause = self.arena.literals(place);
        let [start, end] = self.origins[clause[0].node()].premises;
        let premises = &self.premises[start as usize..end as usize];
        let id = by_cases(self.log.get_or_insert_default(), premises, clause);
        let id = id.expect("no clause of a cell is trivial");
        self.arena.set_id(place, id);
        id
    }

    fn load(&mut self, node: usize) {
        if self.origins[node].place != 0 {
            return;
        }
        let wiring = &mut self.wiring[node];
        wiring.rules = *self.rules_by_table.entry(wiring.table).or_insert_with(|| {
            self.rules.push(Rules::new(wiring.table));
            (self.rules.len() - 1) as u8
        });
        let [a, b, c] = wiring.leaves;
        let nodes = [node as u32, a, b, c];
        self.origins[node].place = self.arena.next_of_cell();
        for template in &self.rules[usize::from(wiring.rules)].clauses {
            let positions = (0..4).filter(|at| template.present >> at & 1 == 1);
            let literal = |at: usize| Lit(2 * nodes[at]) ^ (template.negated >> at & 1 == 1);
            self.arena.push_of_cell(positions.map(literal), UNDERIVED);
        }
    }

    /// Leaves no node awake.
    pub fn close_window(&mut self) {
        self.end_call();
        for node in self.awake.drain(..) {
            let wiring = &mut self.wiring[node as usize];
            wiring.first = 0;
            wiring.is_awake = false;
            wiring.is_open = false;
            let values = &mut self.values[2 * node as usize..][..2];
            if values[0] == OPEN {
                values.fill(ASLEEP);
            }
        }
        self.widened = 0;
        self.standing.clear();
    }

    #[inline]
    pub fn wake(&mut self, node: usize) {
        if self.wiring[node].is_awake || node == 0 {
            return;
        }
        self.wiring[node].is_awake = true;
        self.awake.push(node as u32);
        let values = &mut self.values[2 * node..][..2];
        if values[0] == ASLEEP {
            values.fill(OPEN);
        }
    }

    pub fn is_awake(&self, node: usize) -> bool {
        self.wiring[node].is_awake
    }

    /// Opens a node that is awake, and wakes its leaves.
    pub fn open(&mut self, node: usize) {
        let Some(cell) = self.cell(node) else { return };
        if self.wiring[node].is_open {
            return;
        }
        self.end_call();
        self.load(node);
        self.work += 1;
        self.wiring[node].is_open = true;
        for (position, leaf) in cell.leaves.into_iter().enumerate() {
            if leaf == 0 {
                break;
            }
            self.wake(leaf as usize);
            self.wiring[node].next[position] = self.wiring[leaf as usize].first;
            self.wiring[leaf as usize].first = (4 * node + position) as u32;
        }
        let next = self.next_move(node);
        if next >= Move::UNEXPLAINED {
            self.note_unexplained(node);
        }
        if next >= Move::UNIT
            && let Some(conflict) = self.make_move(node, next)
        {
            self.empty = Some(self.refute(conflict, &[]));
        }
    }

    /// Opens nodes in the order in which they woke, until so many are awake. Returns whether the window is whole.
    pub fn widen(&mut self, size: usize) -> bool {
        while let Some(&node) = self.awake.get(self.widened) {
            if self.awake.len() >= size {
                return false;
            }
            self.widened += 1;
            self.open(node as usize);
        }
        true
    }

    /// The literals that the last model gives to inputs.
    pub fn model(&self) -> Vec<Lit> {
        let nodes = self.awake.iter().map(|&node| node as usize);
        let inputs = nodes
            .filter(|&node| !self.wiring[node].is_open)
            .map(Lit::of_node);
        inputs
            .filter_map(|input| Some(input.is(self.value(input)?)))
            .collect()
    }

    #[inline(always)]
    fn next_move(&self, node: usize) -> Move {
        let wiring = &self.wiring[node];
        let [a, b, c] = wiring.leaves.map(|leaf| self.values[2 * leaf as usize]);
        let state = self.values[2 * node] | a << 2 | b << 4 | c << 6;
        self.rules[usize::from(wiring.rules)].moves[usize::from(state)]
    }

    #[inline(always)]
    fn literal_of(&self, node: usize, next: Move) -> Lit {
        let [a, b, c] = self.wiring[node].leaves;
        Lit(2 * [node as u32, a, b, c][next.position()]) ^ next.is_negated()
    }

    /// Follows a unit, or returns a conflict.
    #[inline(always)]
    fn make_move(&mut self, node: usize, next: Move) -> Option<Place> {
        let place = self.origins[node].place + next.clause() * CELL_CLAUSE;
        if next >= Move::CONFLICT {
            return Some(place);
        }
        self.imply(self.literal_of(node, next), place);
        None
    }

    #[inline]
    fn note_unexplained(&mut self, node: usize) {
        if !self.levels.is_empty() {
            self.unexplained.push(node as u32);
        } else if self.variables[node].constrained {
            self.unexplained.push(node as u32);
            self.standing.push(node as u32);
        }
    }

    /// Visits the open cells around a node that has been given a value. Returns a conflict, if there is one.
    /// A cell that has more to say is visited again, for the value that it has just given.
    #[inline(always)]
    pub(super) fn visit_cells(&mut self, node: usize) -> Option<Place> {
        if self.wiring[node].is_open {
            let next = self.next_move(node);
            if next >= Move::UNEXPLAINED {
                self.note_unexplained(node);
            }
            if next >= Move::UNIT
                && let Some(conflict) = self.make_move(node, next)
            {
                return Some(conflict);
            }
        }
        let mut edge = self.wiring[node].first as usize;
        while edge != 0 {
            let reader = edge / 4;
            edge = self.wiring[reader].next[edge % 4] as usize;
            let next = self.next_move(reader);
            if next >= Move::UNIT
                && let Some(conflict) = self.make_move(reader, next)
            {
                return Some(conflict);
            }
        }
        None
    }

    /// Lets the leaves be decided of each node whose value they do not explain.
    pub(super) fn explain(&mut self) {
        while let Some(node) = self.unexplained.pop() {
            if self.next_move(node as usize) < Move::UNEXPLAINED {
                continue;
            }
            for leaf in self.wiring[node as usize].leaves {
                if self.values[2 * leaf as usize] == OPEN {
                    self.variables[leaf as usize].call = self.call;
                    self.heap.push(leaf as usize);
                }
            }
        }
    }

    /// Whether some node that reads this one has a value that is not explained.
    pub(super) fn is_wanted(&self, node: usize) -> bool {
        let mut edge = self.wiring[node].first as usize;
        while edge != 0 {
            if self.next_move(edge / 4) >= Move::UNEXPLAINED {
                return true;
            }
            edge = self.wiring[edge / 4].next[edge % 4] as usize;
        }
        false
    }
}
