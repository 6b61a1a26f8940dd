//! The check of BDD evidence: evaluates a goal's gates on BDDs, and can pause.

use super::bdd::Bdds;
use super::goal::{all, conjuncts};
use super::{Digest, Fault, Goal, digest};
use glassbox_certs::Evidence;
use glassbox_kernel::{Budget, Gate, Graph, Halt, Lit, MAX_DEPTH};

/// With fewer nodes than this, memory is not worth reclaiming.
const MIN_COLLECTION: usize = 30_000;

/// A check under way. Constraining by the care set commutes with every gate and changes no function inside that set.
/// So if the other literals evaluate to false on constrained inputs, they cannot all hold in it.
pub struct BddCheck {
    pub(super) digest: Digest,
    graph: Graph,
    levels: Vec<u32>,
    bdds: Bdds,
    /// The conjunction of the care literals, until `care` is its BDD.
    unbuilt_care: Option<Lit>,
    care: Lit,
    /// Literals still to be found true, the next one last. If they all are, the other literals cannot all hold.
    claims: Vec<Lit>,
    /// Where the last claim that was tried fails, inside the care set.
    failure: Lit,
    /// The BDD of each node, from its evaluation until its last use.
    values: Vec<Option<Lit>>,
    uses: Vec<u32>,
    collect_at: usize,
}

impl BddCheck {
    pub fn new(goal: &Goal, order: &[u32], care: &[u32]) -> Result<BddCheck, Fault> {
        let (mut graph, levels, mut others) = (goal.graph().clone(), goal.positions(order)?, goal.literals().to_vec());
        if levels.len() > MAX_DEPTH {
            return Err(Halt::Depth.into());
        }
        let mut take = |position: u32| others.get_mut(position as usize).map(|it| std::mem::replace(it, Lit::TRUE));
        let cared: Option<Vec<Lit>> = care.iter().map(|&position| take(position)).collect();
        let (cared, others) = (all(&mut graph, cared.ok_or(Fault::Care)?), all(&mut graph, others));
        let mut check = BddCheck {
            digest: digest(goal, &Evidence::Bdd { order: order.to_vec(), care: care.to_vec() }),
            claims: conjuncts(&graph, !others).into_iter().rev().collect(),
            graph,
            levels,
            bdds: Bdds::new(),
            unbuilt_care: Some(cared),
            care: Lit::TRUE,
            failure: Lit::FALSE,
            values: Vec::new(),
            uses: Vec::new(),
            collect_at: MIN_COLLECTION,
        };
        check.prepare(&[cared]);
        Ok(check)
    }

    /// The work done so far, and the number of BDD nodes now held.
    pub fn cost(&self) -> (u64, usize) {
        (self.bdds.steps, self.bdds.len())
    }

    /// After [`Fault::Satisfiable`], a witness in which each input from the top down is as preferred if it can be.
    pub fn witness(&self, mut prefer: impl FnMut() -> bool) -> Vec<bool> {
        let mut edge = self.failure;
        let choose = |level: u32| {
            let (sides, preferred) = (self.bdds.cofactors(edge, level), prefer());
            let choice = preferred ^ (sides[usize::from(preferred)] == Lit::FALSE);
            edge = sides[usize::from(choice)];
            choice
        };
        let choices: Vec<bool> = (0..self.levels.len() as u32).map(choose).collect();
        self.levels.iter().map(|&level| choices[level as usize]).collect()
    }

    pub(super) fn advance(&mut self, steps: u64, budget: &Budget, watch: Watch) -> Result<(), Fault> {
        (self.bdds.limit, self.bdds.budget) = (self.bdds.steps.saturating_add(steps), budget.clone());
        if let Some(cared) = self.unbuilt_care {
            (self.care, self.unbuilt_care) = (self.evaluate(cared, watch)?, None);
            self.prepare(&self.claims.clone());
        }
        while let Some(&claim) = self.claims.last().filter(|_| self.care != Lit::FALSE) {
            let value = self.evaluate(claim, watch)?;
            if value != Lit::TRUE {
                self.failure = self.bdds.majority([Lit::FALSE, self.care, !value])?;
                return Err(Fault::Satisfiable(self.witness(|| false)));
            }
            self.claims.pop();
            self.release(vec![claim]);
        }
        Ok(())
    }

    /// Forgets all values, and counts the uses of each node below the roots.
    fn prepare(&mut self, roots: &[Lit]) {
        (self.values, self.uses) = (vec![None; self.graph.gates().len()], vec![0; self.graph.gates().len()]);
        roots.iter().for_each(|root| self.uses[root.node()] += 1);
        for (node, gate) in self.graph.gates().iter().enumerate().rev() {
            if self.uses[node] > 0 {
                gate.operands().iter().for_each(|operand| self.uses[operand.node()] += 1);
            }
        }
    }

    /// Gives up one use of each literal. A node that was never needed gives up its operands in turn.
    fn release(&mut self, mut literals: Vec<Lit>) {
        while let Some(node) = literals.pop().map(Lit::node) {
            self.uses[node] -= 1;
            if self.uses[node] == 0 && self.values[node].take().is_none() {
                literals.extend(self.graph.gates()[node].operands());
            }
        }
    }

    fn value(&self, literal: Lit) -> Result<Lit, Lit> {
        self.values[literal.node()].map(|value| value ^ literal.is_negated()).ok_or(literal)
    }

    /// Three BDDs to apply the gate to, or an operand to evaluate first. One that cannot matter is not evaluated.
    fn operands(&self, gate: Gate) -> Result<[Lit; 3], Lit> {
        Ok(match gate {
            Gate::False | Gate::Input(_) => [Lit::FALSE; 3],
            Gate::And(both) if both.iter().any(|&operand| self.value(operand) == Ok(Lit::FALSE)) => [Lit::FALSE; 3],
            Gate::And([a, b]) => [Lit::FALSE, self.value(a)?, self.value(b)?],
            Gate::Ite([test, then, _]) if self.value(test)? == Lit::TRUE => [Lit::TRUE, self.value(then)?, Lit::FALSE],
            Gate::Ite([test, _, other]) if self.value(test)? == Lit::FALSE => {
                [Lit::FALSE, Lit::FALSE, self.value(other)?]
            }
            Gate::Xor([a, b, c]) | Gate::Majority([a, b, c]) | Gate::Ite([a, b, c]) => {
                [self.value(a)?, self.value(b)?, self.value(c)?]
            }
        })
    }

    fn evaluate(&mut self, root: Lit, watch: Watch) -> Result<Lit, Halt> {
        let mut pending = Vec::new();
        loop {
            let node = match (pending.pop(), self.value(root)) {
                (_, Ok(value)) => return Ok(value),
                (next, _) => next.unwrap_or(root.node()),
            };
            let (gate, before) = (self.graph.gates()[node], self.bdds.len());
            self.values[node] = Some(match (gate, self.operands(gate)) {
                (_, Err(missing)) => {
                    pending.extend([node, missing.node()]);
                    continue;
                }
                (Gate::Input(input), _) => {
                    let variable = self.bdds.node(self.levels[input as usize], Lit::FALSE, Lit::TRUE)?;
                    self.bdds.constrain(variable, self.care)?
                }
                (Gate::Xor(_), Ok(operands)) => self.bdds.xor(operands)?,
                (Gate::Ite(_), Ok(operands)) => self.bdds.ite(operands)?,
                (Gate::False | Gate::And(_) | Gate::Majority(_), Ok(operands)) => self.bdds.majority(operands)?,
            });
            watch(node, self.bdds.len() - before);
            self.release(gate.operands().to_vec());
            if self.bdds.len() > self.collect_at {
                self.bdds.collect(self.values.iter_mut().flatten().chain([&mut self.care]).collect());
                self.collect_at = (4 * self.bdds.len()).max(MIN_COLLECTION).min(self.bdds.len() + (1 << 24));
            }
        }
    }
}

/// Is told of each node that is evaluated, with the number of BDD nodes that were made for it.
pub type Watch<'a> = &'a mut dyn FnMut(usize, usize);
