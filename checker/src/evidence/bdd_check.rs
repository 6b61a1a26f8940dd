//! The check of BDD evidence: evaluates a goal's gates on BDDs, and can pause.

use super::goal::{all, conjuncts, uses};
use super::{Bdds, Digest, Fault, Goal, digest};
use glassbox_certs::Evidence;
use glassbox_kernel::{Budget, Gate, Graph, Halt, Lit, MAX_DEPTH};

/// Is told of each node that is evaluated, with the number of BDD nodes that were made for it and the steps so far.
pub type Watch<'a> = &'a mut dyn FnMut(usize, usize, u64);

/// A check under way. Constraining by the care set commutes with every gate and changes no function inside that set.
/// So if the other literals evaluate to false on constrained inputs, they cannot all hold in it.
pub struct BddCheck {
    pub(super) digest: Digest,
    graph: Graph,
    levels: Vec<u32>,
    bdds: Bdds,
    /// The BDD of the care set, once it is built.
    care: Option<Lit>,
    /// The literals still to be evaluated, from the last down: the conjunction of the care literals, and then
    /// claims which must be found true. If they all are, the other literals cannot all hold.
    roots: Vec<Lit>,
    /// The BDD of each node, from its evaluation until its last use.
    values: Vec<Option<Lit>>,
    uses: Vec<u32>,
}

impl BddCheck {
    pub fn new(goal: &Goal, order: &[u32], care: &[u32]) -> Result<BddCheck, Fault> {
        let (mut graph, levels, mut others) = (
            goal.graph.clone(),
            goal.positions(order)?,
            goal.literals.clone(),
        );
        (levels.len() <= MAX_DEPTH.get())
            .then_some(())
            .ok_or(Halt::Depth)?;
        let mut take = |position: u32| {
            others
                .get_mut(position as usize)
                .map(|it| std::mem::replace(it, Lit::TRUE))
        };
        let cared: Option<Vec<Lit>> = care.iter().map(|&position| take(position)).collect();
        let (cared, others) = (
            all(&mut graph, cared.ok_or(Fault::Index)?),
            all(&mut graph, others),
        );
        let roots = conjuncts(&graph, !others)
            .into_iter()
            .rev()
            .chain([cared])
            .collect();
        let digest = digest(
            goal,
            &Evidence::Bdd {
                order: order.to_vec(),
                care: care.to_vec(),
            },
        );
        let (values, uses) = (vec![None; graph.gates().len()], uses(&graph, &[cared]));
        Ok(BddCheck {
            digest,
            graph,
            levels,
            roots,
            values,
            uses,
            bdds: Bdds::new(),
            care: None,
        })
    }

    /// The BDDs now held, from which a prover may find a better order.
    pub fn held(&self) -> (&Bdds, impl Iterator<Item = Lit>) {
        (
            &self.bdds,
            self.values.iter().flatten().copied().chain(self.care),
        )
    }

    /// After [`Fault::Satisfiable`], a witness in which each input from the top down is as preferred if it can be.
    pub fn witness(&mut self, mut prefer: impl FnMut() -> bool) -> Result<Vec<bool>, Halt> {
        let claim = self
            .roots
            .last()
            .and_then(|&claim| self.value(claim).ok())
            .unwrap_or(Lit::FALSE);
        self.bdds.limit = u64::MAX;
        let care = self.care.unwrap_or(Lit::TRUE);
        let (mut edge, mut choices) = (self.bdds.majority([Lit::FALSE, care, !claim])?, Vec::new());
        for level in 0..self.levels.len() {
            let (sides, preferred) = (self.bdds.cofactors(edge, level as u32), prefer());
            choices.push(preferred ^ (sides[usize::from(preferred)] == Lit::FALSE));
            edge = sides[usize::from(choices[level])];
        }
        Ok(self
            .levels
            .iter()
            .map(|&level| choices[level as usize])
            .collect())
    }

    pub(super) fn advance(
        &mut self,
        steps: u64,
        budget: &Budget,
        watch: Watch,
    ) -> Result<(), Fault> {
        (self.bdds.limit, self.bdds.budget) =
            (self.bdds.steps.saturating_add(steps), budget.clone());
        while let Some(&root) = self.roots.last().filter(|_| self.care != Some(Lit::FALSE)) {
            let value = self.evaluate(root, watch)?;
            if self.care.is_some() && value != Lit::TRUE {
                return Err(Fault::Satisfiable(self.witness(|| false)?));
            }
            self.roots.pop();
            self.release(root);
            if self.care.is_none() {
                self.values.fill(None);
                (self.care, self.uses) = (Some(value), uses(&self.graph, &self.roots));
            }
        }
        Ok(())
    }

    /// Gives up one use of a literal. After the last, its BDD may be reclaimed.
    fn release(&mut self, literal: Lit) {
        self.uses[literal.node()] -= 1;
        self.values[literal.node()].take_if(|_| self.uses[literal.node()] == 0);
    }

    fn value(&self, literal: Lit) -> Result<Lit, Lit> {
        self.values[literal.node()]
            .map(|value| value ^ literal.is_negated())
            .ok_or(literal)
    }

    /// Three BDDs to apply the gate to, or an operand to evaluate first. One that cannot matter is not evaluated.
    fn operands(&self, gate: Gate) -> Result<[Lit; 3], Lit> {
        let value = |literal: Lit| self.value(literal);
        Ok(match gate {
            Gate::False | Gate::Input(_) => [Lit::FALSE; 3],
            Gate::And([a, b]) if [value(a), value(b)].contains(&Ok(Lit::FALSE)) => [Lit::FALSE; 3],
            Gate::And([a, b]) => [Lit::FALSE, value(a)?, value(b)?],
            Gate::Ite([test, then, _]) if value(test)? == Lit::TRUE => {
                [Lit::TRUE, value(then)?, Lit::FALSE]
            }
            Gate::Ite([test, _, other]) if value(test)? == Lit::FALSE => {
                [Lit::FALSE, Lit::FALSE, value(other)?]
            }
            Gate::Xor(all) | Gate::Majority(all) | Gate::Ite(all) => {
                [value(all[0])?, value(all[1])?, value(all[2])?]
            }
        })
    }

    fn evaluate(&mut self, root: Lit, watch: Watch) -> Result<Lit, Halt> {
        let mut pending = Vec::from_iter(self.value(root).err());
        while let Some(node) = pending.last().map(|literal| literal.node()) {
            let (gate, before) = (self.graph.gates()[node], self.bdds.size());
            let Ok(operands) = self.operands(gate).map_err(|missing| pending.push(missing)) else {
                continue;
            };
            self.values[node] = Some(match gate {
                Gate::Input(input) => self.bdds.input(self.levels[input as usize], self.care)?,
                Gate::Xor(_) => self.bdds.xor(operands)?,
                Gate::Ite(_) => self.bdds.ite(operands)?,
                Gate::False | Gate::And(_) | Gate::Majority(_) => self.bdds.majority(operands)?,
            });
            pending.pop();
            watch(node, self.bdds.size() - before, self.bdds.steps);
            gate.operands()
                .iter()
                .for_each(|&operand| self.release(operand));
            self.bdds
                .reclaim(self.values.iter_mut().flatten().chain(&mut self.care))?;
        }
        Ok(self
            .value(root)
            .expect("the root was evaluated last, and has a use left"))
    }
}
