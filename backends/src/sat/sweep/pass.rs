//! One sweep: from the inputs up, each node is merged with an earlier one, or survives.

use super::credit::{Credit, Role, SMALL_GOAL};
use super::{Stop, Sweeper};
use crate::sat::cdcl::{Limit, Reply};
use crate::sat::log::Id;
use glassbox_kernel::{Budget, Lit};

/// How many survivors of its class a node is compared with by truth table.
const NEAR_PEERS: usize = 4;
/// With more peers, the one that is chosen is only a guess, and is worth little work.
const LARGE_CLASS: usize = 32;
/// The nodes of the first window. Each next has four times as many.
const FIRST_WINDOW: usize = 48;
/// The conflicts that a window may take, unless it is whole and has the facts.
const WINDOW_CONFLICTS: u64 = 30;
/// A merge that took more conflicts is a fact worth knowing.
const FACT_CONFLICTS: u64 = 4;
/// How many of the latest facts a question may draw on.
const NEAR_FACTS: usize = 256;

pub struct Pass {
    /// How many nodes it has been through.
    pub done: usize,
    /// Whether the goal still depends on each node.
    is_live: Vec<bool>,
    /// For each node, the most pairs that were too hard on a path to it.
    strikes: Vec<u8>,
    pub credit: Credit,
    /// How many pairs were too hard.
    pub failures: usize,
    /// How many that matter were merged.
    pub merges: usize,
}

impl Pass {
    pub fn new(is_live: Vec<bool>, credit: Credit) -> Pass {
        Pass {
            done: 0,
            strikes: vec![0; is_live.len()],
            is_live,
            credit,
            failures: 0,
            merges: 0,
        }
    }
}

/// What comes of comparing two nodes.
enum Finding {
    /// The clauses that say so.
    Equal(Vec<Id>),
    /// The solver has the model.
    Different,
    TooHard,
}

impl Sweeper {
    /// Takes the sweep one node further.
    pub(super) fn visit(&mut self, pass: &mut Pass, budget: &Budget) -> Result<(), Stop> {
        let node = self.nodes[pass.done];
        pass.done += 1;
        self.solver.close_window();
        self.solver.work += 20;
        let was_merged = self.netlist.is_merged(node);
        if self.netlist.update(node, &mut self.solver) {
            let cell = self.solver.cell(node).unwrap_or_default();
            let [a, b, c] = cell.leaves.map(|leaf| pass.strikes[leaf as usize]);
            pass.strikes[node] = a.max(b).max(c);
            if pass.is_live[node] && !self.merge_by_cut(node, budget)? {
                self.place(node, pass, budget)?;
            }
        }
        if self.netlist.is_merged(node) {
            self.merged += usize::from(!was_merged);
            self.classes.isolate(node);
        } else {
            self.classes.survive(node);
        }
        Ok(())
    }

    /// Merges the node if a small cut shows it equal to a peer. The solver then needs only the cells above that cut.
    fn merge_by_cut(&mut self, node: usize, budget: &Budget) -> Result<bool, Stop> {
        let own = Lit::of_node(node);
        let mut peers = Vec::from_iter(self.classes.peers(node).take(NEAR_PEERS + 1));
        // In a crowd, one peer is no likelier than the next. But the leader may be the constant.
        if peers.len() > NEAR_PEERS {
            peers = vec![self.classes.leader(node)];
        }
        let is_equal = |&peer: &Lit| self.cut.shows_equal([own, peer], &self.solver);
        let found = peers.into_iter().find(is_equal);
        let Some(other) = found else {
            return Ok(false);
        };
        let conflicts = self.solver.conflicts;
        self.solver.wake(other.node());
        for &inner in &self.cut.inner {
            self.solver.wake(inner as usize);
            self.solver.open(inner as usize);
        }
        let mut premises = Vec::new();
        for assumptions in differences(own, other) {
            let Reply::Refuted(id) = self.solve(&assumptions, Limit::NONE, budget)? else {
                unreachable!("the truth tables are equal");
            };
            premises.push(id);
        }
        self.merge(node, other, &premises, self.solver.conflicts - conflicts);
        Ok(true)
    }

    /// Merges the node with a survivor of its class, or tells it from them all, unless that is too hard.
    fn place(&mut self, node: usize, pass: &mut Pass, budget: &Budget) -> Result<(), Stop> {
        loop {
            if self.classes.is_due() {
                self.simulate(budget)?;
            }
            let role = |other: Lit| self.sides.role(node, other.node());
            let Some(other) = self.classes.candidate(node, &self.solver, role) else {
                return Ok(());
            };
            let is_guess = self.classes.peers(node).nth(LARGE_CLASS).is_some();
            let role = match role(other) {
                Role::Joining if is_guess => Role::Aside,
                role => role,
            };
            let limit = pass.credit.limit(role, pass.strikes[node]);
            let (work, conflicts) = (self.solver.work, self.solver.conflicts);
            let finding = self.compare(node, other, limit, budget)?;
            let work = self.solver.work - work;
            match finding {
                Finding::Different => {
                    pass.credit.earn(role, work);
                    self.classes.add_model(self.solver.model(), work);
                }
                Finding::Equal(premises) => {
                    pass.credit.earn(role, work);
                    pass.merges += usize::from(role != Role::Aside);
                    self.merge(node, other, &premises, self.solver.conflicts - conflicts);
                    return Ok(());
                }
                Finding::TooHard => {
                    pass.credit.waste(role, work);
                    if role != Role::Aside {
                        pass.strikes[node] = pass.strikes[node].saturating_add(1);
                    }
                    pass.failures += 1;
                    return Ok(());
                }
            }
        }
    }

    fn merge(&mut self, node: usize, other: Lit, premises: &[Id], conflicts: u64) {
        self.netlist.merge(node, other, premises, &mut self.solver);
        if conflicts > FACT_CONFLICTS {
            self.facts.push(node);
        }
    }

    /// Looks for a model in which the two differ, in growing windows. The last is whole, and has the facts.
    fn compare(
        &mut self,
        node: usize,
        other: Lit,
        work: u64,
        budget: &Budget,
    ) -> Result<Finding, Stop> {
        let end = self.solver.work + work;
        self.solver.close_window();
        self.solver.wake(node);
        self.solver.wake(other.node());
        let mut size = FIRST_WINDOW;
        let mut is_whole = self.widen(size);
        let mut has_facts = false;
        let mut premises = Vec::new();
        for assumptions in differences(Lit::of_node(node), other) {
            loop {
                let limit = Limit {
                    conflicts: if has_facts {
                        u64::MAX
                    } else {
                        WINDOW_CONFLICTS
                    },
                    work: end.saturating_sub(self.solver.work),
                };
                match self.solve(&assumptions, limit, budget)? {
                    Reply::Refuted(id) => break premises.push(id),
                    Reply::Satisfiable if is_whole => return Ok(Finding::Different),
                    _ if has_facts || self.solver.work > end => return Ok(Finding::TooHard),
                    _ if is_whole => {
                        self.wake_facts(NEAR_FACTS, self.size() < SMALL_GOAL);
                        has_facts = true;
                    }
                    _ => {
                        size *= 4;
                        is_whole = self.widen(size);
                    }
                }
            }
        }
        Ok(Finding::Equal(premises))
    }
}

/// The ways in which a node can differ from a literal, each as literals that are not constant.
fn differences(own: Lit, other: Lit) -> Vec<Vec<Lit>> {
    match other {
        Lit::FALSE => vec![vec![own]],
        Lit::TRUE => vec![vec![!own]],
        _ => vec![vec![own, !other], vec![!own, other]],
    }
}
