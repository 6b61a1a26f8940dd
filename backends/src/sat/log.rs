//! The clauses of a goal and all that is derived from them, and the trimming that makes a certificate's proof of it.

use glassbox_checker::clausal::{cnf, gate_clauses};
use glassbox_kernel::{Budget, Gate, Graph, Halt, Lit, Map};
use std::ops::Range;

/// A clause's place in the log, from 0.
pub type Id = u32;

/// Set in a hint that opens a case of the RAT rule.
pub const CANDIDATE: Id = 1 << 31;

#[derive(Default)]
pub struct Log {
    /// Each clause's literals, after their count, and then its hints.
    words: Vec<u32>,
    starts: Vec<usize>,
    /// How many clauses the goal has.
    given: Id,
    /// How many nodes the goal has. Later variables are extensions.
    nodes: usize,
    /// The clauses of each node's gate, and of each gate that has been defined since.
    gates: Vec<Range<Id>>,
}

impl Log {
    pub fn of_goal(graph: &Graph, literals: &[Lit]) -> Log {
        let mut log = Log {
            nodes: graph.gates().len(),
            ..Log::default()
        };
        for (node, gate) in graph.gates().iter().enumerate() {
            let start = log.len();
            for clause in gate_clauses(node, gate).iter() {
                log.add(clause, &[]);
            }
            log.gates.push(start..log.len());
        }
        for clause in cnf(&Graph::default(), literals) {
            log.add(&clause, &[]);
        }
        log.given = log.len();
        log
    }

    /// Makes the next variable stand for the gate. Its clauses are RAT: those with the plain variable come first and
    /// have no candidates, and the others have only those, whose resolvents are tautologies.
    pub fn define(&mut self, gate: &Gate) {
        let start = self.len();
        let mut candidates = Vec::new();
        for clause in gate_clauses(self.gates.len(), gate) {
            if clause[0].is_negated() {
                self.add(&clause, &candidates);
            } else {
                let id = self.add(&clause, &[]);
                candidates.push(id | CANDIDATE);
            }
        }
        self.gates.push(start..self.len());
    }

    pub fn len(&self) -> Id {
        self.starts.len() as Id
    }

    /// The room that it takes.
    pub fn bytes(&self) -> usize {
        4 * self.words.len() + 8 * self.starts.len()
    }

    pub fn given(&self) -> Id {
        self.given
    }

    /// How many nodes the goal has, with the gates that have been defined.
    pub fn nodes(&self) -> usize {
        self.gates.len()
    }

    pub fn clauses_of(&self, node: usize) -> Range<Id> {
        self.gates[node].clone()
    }

    /// The clauses of the goal's literals.
    pub fn units(&self) -> Range<Id> {
        self.gates[self.nodes - 1].end..self.given
    }

    pub fn add(&mut self, clause: &[Lit], hints: &[Id]) -> Id {
        self.starts.push(self.words.len());
        self.words.push(clause.len() as u32);
        self.words.extend(clause.iter().map(|literal| literal.0));
        self.words.extend_from_slice(hints);
        self.len() - 1
    }

    fn parts(&self, id: Id) -> (&[u32], &[Id]) {
        let start = self.starts[id as usize];
        let end = self
            .starts
            .get(id as usize + 1)
            .copied()
            .unwrap_or(self.words.len());
        self.words[start + 1..end].split_at(self.words[start] as usize)
    }

    pub fn clause(&self, id: Id) -> impl ExactSizeIterator<Item = Lit> + Clone {
        self.parts(id).0.iter().map(|&word| Lit(word))
    }

    /// The proof of the `empty` clause as `check_resolution` reads it: only the steps that it needs, with each derived
    /// clause deleted after its last use. `delete_given` does so for the goal's too, which RAT steps on its variables
    /// may rely on.
    pub fn trim(&self, empty: Id, delete_given: bool, budget: &Budget) -> Result<Vec<u8>, Halt> {
        if empty < self.given {
            let mut proof = vec![0];
            put(&mut proof, 2 * (self.given - empty));
            proof.push(0);
            return Ok(proof);
        }
        let last_use = self.last_uses(empty, budget)?;
        let mut numbers: Vec<Id> = (0..self.given).collect();
        numbers.resize(last_use.len(), 0);
        let mut dead: Vec<Id> = (0..self.given)
            .filter(|&id| delete_given && last_use[id as usize] == 0)
            .collect();
        // Deletions wait for company, unless a RAT step may rely on them.
        let min_deletions = if delete_given { 1 } else { 32 };
        let mut proof = Vec::new();
        let mut extensions = Map::default();
        let needed = (self.given..=empty).filter(|&id| last_use[id as usize] != 0);
        for (next, id) in (self.given..).zip(needed) {
            if next.is_multiple_of(4096) {
                budget.check()?;
            }
            let (clause, hints) = self.parts(id);
            if dead.len() >= min_deletions {
                dead.sort_unstable();
                dead.dedup();
                proof.extend([1, 0]);
                for number in dead.drain(..) {
                    put(&mut proof, 2 * (next - number));
                }
                proof.push(0);
            }
            for &literal in clause {
                let mut node = Lit(literal).node();
                if node >= self.nodes {
                    let fresh = self.nodes + extensions.len();
                    node = *extensions.entry(node).or_insert(fresh);
                }
                put(&mut proof, Lit::of_node(node).0 | literal & 1);
            }
            proof.push(0);
            for &hint in hints {
                let used = (hint & !CANDIDATE) as usize;
                if last_use[used] >= id {
                    put(&mut proof, 2 * (next - numbers[used]) + hint / CANDIDATE);
                }
                if last_use[used] == id && (delete_given || used >= self.given as usize) {
                    dead.push(numbers[used]);
                }
            }
            proof.push(0);
            numbers[id as usize] = next;
        }
        Ok(proof)
    }

    /// For each clause, the last needed step that needs it, or 0. A RAT case with no hints does not need its candidate.
    fn last_uses(&self, empty: Id, budget: &Budget) -> Result<Vec<Id>, Halt> {
        let mut last_use = vec![0; empty as usize + 1];
        last_use[empty as usize] = Id::MAX;
        for id in (self.given..=empty).rev() {
            if id % 4096 == 4095 {
                budget.check()?;
            }
            let hints = if last_use[id as usize] == 0 {
                &[]
            } else {
                self.parts(id).1
            };
            for (at, &hint) in hints.iter().enumerate() {
                if hint < CANDIDATE || hints.get(at + 1).is_some_and(|&next| next < CANDIDATE) {
                    let last = &mut last_use[(hint & !CANDIDATE) as usize];
                    *last = id.max(*last);
                }
            }
        }
        Ok(last_use)
    }
}

fn put(bytes: &mut Vec<u8>, mut number: u32) {
    while number > 127 {
        bytes.push(number as u8 | 128);
        number >>= 7;
    }
    bytes.push(number as u8);
}
