//! The check of BDD evidence: evaluates a goal's gates on BDDs. It can pause, so that a prover can try several orders.
//!
//! The evidence names some of the goal's literals, and the *care set* is the assignments that meet those.
//!
//! 1. The check builds the BDD of the care set. If that is false, the literals cannot all hold.
//! 2. It evaluates the gates again, with each input replaced by a function that equals it within the care set. So each
//!    node's BDD has the node's true value within the care set.
//! 3. That the other literals do not all hold is a conjunction of *claims*. The BDD of each claim must be true.

use super::bdd::Bdds;
use super::digest::Digest;
use super::fault::Fault;
use super::goal::{Goal, all, conjuncts, uses};
use glassbox_certs::Evidence;
use glassbox_kernel::{Budget, Gate, Graph, Halt, Lit, MAX_DEPTH};

/// Is told of each node that is evaluated, with the number of BDD nodes that were made for it and the steps so far.
pub type Watch<'a> = &'a mut dyn FnMut(usize, usize, u64);

/// A check under way.
pub struct BddCheck {
    /// Names the goal and the evidence.
    digest: Digest,
    /// The goal's graph, with gates for the care set and the claims.
    graph: Graph,
    /// The level of each input.
    levels: Vec<u32>,
    /// The literal of the graph that holds in the care set.
    care_literal: Lit,
    /// Its BDD, once step 1 is done.
    care: Option<Lit>,
    /// The claims that have not been found true. The last is next.
    claims: Vec<Lit>,
    bdds: Bdds,
    /// The BDD of each node, from its evaluation until its last use.
    values: Vec<Option<Lit>>,
    /// How many uses each node has left in the step at hand.
    uses: Vec<u32>,
}

/// A node that has no BDD yet.
#[derive(PartialEq)]
struct Missing(usize);

impl BddCheck {
    /// `order` lists the inputs from the top down, and `care` lists positions among the goal's literals.
    pub fn new(goal: &Goal, order: &[u32], care: &[u32]) -> Result<BddCheck, Fault> {
        let levels = goal.positions(order)?;
        // An operation recurses once for each level.
        if levels.len() > MAX_DEPTH.get() {
            return Err(Halt::Depth.into());
        }

        let mut cared = Vec::new();
        let mut others = goal.literals.clone();
        for &position in care {
            let Some(literal) = others.get_mut(position as usize) else {
                return Err(Fault::NoSuchLiteral(position));
            };
            cared.push(*literal);
            *literal = Lit::TRUE;
        }

        let mut graph = goal.graph.clone();
        let care_literal = all(&mut graph, &cared);
        let others_hold = all(&mut graph, &others);
        let mut claims = conjuncts(&graph, !others_hold);
        claims.reverse();

        let evidence = Evidence::Bdd {
            order: order.to_vec(),
            care: care.to_vec(),
        };
        Ok(BddCheck {
            digest: Digest::of_refutation(goal, &evidence),
            levels,
            care_literal,
            care: None,
            claims,
            bdds: Bdds::new(),
            values: vec![None; graph.gates().len()],
            uses: uses(&graph, &[care_literal]),
            graph,
        })
    }

    pub(super) fn digest(&self) -> Digest {
        self.digest
    }

    /// Goes on with the check. After about `steps` steps it halts as cancelled, and may be called again.
    pub(super) fn advance(
        &mut self,
        steps: u64,
        budget: &Budget,
        watch: Watch,
    ) -> Result<(), Fault> {
        self.bdds.limit = self.bdds.steps.saturating_add(steps);
        self.bdds.budget = budget.clone();

        if self.care.is_none() {
            self.care = Some(self.evaluate(self.care_literal, watch)?);
            // From here on the inputs have other BDDs.
            self.values.fill(None);
            self.uses = uses(&self.graph, &self.claims);
        }
        if self.care == Some(Lit::FALSE) {
            return Ok(());
        }
        while let Some(&claim) = self.claims.last() {
            if self.evaluate(claim, watch)? != Lit::TRUE {
                return Err(Fault::Satisfiable(self.witness(|| false)?));
            }
            self.claims.pop();
            self.release(claim);
        }
        Ok(())
    }

    /// The BDD of a literal. It evaluates the nodes that this needs, each after its operands.
    fn evaluate(&mut self, root: Lit, watch: Watch) -> Result<Lit, Halt> {
        let mut pending = Vec::new();
        loop {
            let node = match (pending.last(), self.value(root)) {
                (_, Ok(edge)) => return Ok(edge),
                (None, Err(Missing(node))) => node,
                (Some(&node), _) => node,
            };
            match self.operands(self.graph.gates()[node]) {
                Ok(operands) => {
                    self.evaluate_node(node, operands, watch)?;
                    pending.pop();
                }
                Err(Missing(operand)) => pending.push(operand),
            }
        }
    }

    fn value(&self, literal: Lit) -> Result<Lit, Missing> {
        match self.values[literal.node()] {
            Some(edge) => Ok(edge ^ literal.is_negated()),
            None => Err(Missing(literal.node())),
        }
    }

    /// Three BDDs to apply a gate to. An AND is a majority with false. An operand that cannot matter is not evaluated.
    fn operands(&self, gate: Gate) -> Result<[Lit; 3], Missing> {
        let is_false = |literal| self.value(literal) == Ok(Lit::FALSE);
        Ok(match gate {
            Gate::False | Gate::Input(_) => [Lit::FALSE; 3],
            Gate::And([a, b]) if is_false(a) || is_false(b) => [Lit::FALSE; 3],
            Gate::And([a, b]) => [Lit::FALSE, self.value(a)?, self.value(b)?],
            Gate::Xor([a, b, c]) | Gate::Majority([a, b, c]) => {
                [self.value(a)?, self.value(b)?, self.value(c)?]
            }
            Gate::Ite([test, then, other]) => match self.value(test)? {
                Lit::TRUE => [Lit::TRUE, self.value(then)?, Lit::FALSE],
                Lit::FALSE => [Lit::FALSE, Lit::FALSE, self.value(other)?],
                test => [test, self.value(then)?, self.value(other)?],
            },
        })
    }

    /// Gives a node its BDD, and lets go of those that nothing needs any more.
    fn evaluate_node(&mut self, node: usize, operands: [Lit; 3], watch: Watch) -> Result<(), Halt> {
        let gate = self.graph.gates()[node];
        let size_before = self.bdds.size();
        let edge = match gate {
            Gate::False => Lit::FALSE,
            Gate::Input(input) => {
                let care = self.care.unwrap_or(Lit::TRUE);
                self.bdds.input(self.levels[input as usize], care)?
            }
            Gate::And(_) | Gate::Majority(_) => self.bdds.majority(operands)?,
            Gate::Xor(_) => self.bdds.xor(operands)?,
            Gate::Ite(_) => self.bdds.ite(operands)?,
        };
        self.values[node] = Some(edge);
        watch(node, self.bdds.size() - size_before, self.bdds.steps);

        for &operand in gate.operands() {
            self.release(operand);
        }
        let held = self.values.iter_mut().flatten().chain(&mut self.care);
        self.bdds.reclaim(held)
    }

    /// Gives up one use of a literal. After the last, its BDD may be reclaimed.
    fn release(&mut self, literal: Lit) {
        let node = literal.node();
        self.uses[node] -= 1;
        if self.uses[node] == 0 {
            self.values[node] = None;
        }
    }

    /// The BDDs now held, from which a prover may find a better order.
    pub fn held(&self) -> (&Bdds, impl Iterator<Item = Lit>) {
        let edges = self.values.iter().flatten().copied().chain(self.care);
        (&self.bdds, edges)
    }

    /// After [`Fault::Satisfiable`], an assignment in the care set that makes the claim at hand false. Each input from
    /// the top down is as preferred, if it can be.
    pub fn witness(&mut self, mut prefer: impl FnMut() -> bool) -> Result<Vec<bool>, Halt> {
        let claim = self.claims.last().and_then(|&it| self.value(it).ok());
        let claim = claim.unwrap_or(Lit::FALSE);
        let care = self.care.unwrap_or(Lit::TRUE);
        self.bdds.limit = u64::MAX;
        let mut edge = self.bdds.majority([Lit::FALSE, care, !claim])?;

        let mut choices = Vec::new();
        for level in 0..self.levels.len() {
            let sides = self.bdds.cofactors(edge, level as u32);
            let mut choice = prefer();
            if sides[usize::from(choice)] == Lit::FALSE {
                choice = !choice;
            }
            choices.push(choice);
            edge = sides[usize::from(choice)];
        }
        let choice_at = |&level: &u32| choices[level as usize];
        Ok(self.levels.iter().map(choice_at).collect())
    }
}
