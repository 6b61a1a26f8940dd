//! Moves comparisons through selections: `(if s a b) < c` becomes `(if s (< a c) (< b c))`, with a proof.
//!
//! Where the same few words are compared again and again behind multiplexers, as in sorting and arbitration, this
//! leaves one comparator for each pair of words, and a solver need learn what each means only once.

use super::derive::{Substitution, by_cases};
use super::log::{Id, Log};
use glassbox_kernel::{Budget, Gate, Graph, Halt, Lit, Map};

/// How many selections a comparison may be moved through.
const MAX_DEPTH: usize = 200;

/// The graph with more gates, which the log defines, and the conjuncts over those. `None` if that is no gain.
pub fn lift(
    graph: &Graph,
    log: &mut Log,
    conjuncts: &mut [(Lit, Id)],
    budget: &Budget,
) -> Result<Option<Graph>, Halt> {
    let chains = chains(graph.gates());
    if chains.len() < 4 {
        return Ok(None);
    }
    let room = 100 * graph.gates().len().min(5000);
    let mut plan = Plan {
        graph: graph.clone(),
        results: Map::default(),
        splits: Vec::new(),
        copies: Vec::new(),
        room,
    };
    // With no sharing there would be as many comparators as splits.
    if plan.copy(graph, &chains).is_none()
        || plan.splits.len() <= 2 * (plan.results.len() - plan.splits.len())
    {
        return Ok(None);
    }
    let mut images = plan.prove(log, budget)?;
    for (literal, id) in conjuncts {
        *literal = images.image(*literal);
        *id = images.apply(log, *id).unwrap_or(*id);
    }
    Ok(Some(plan.graph))
}

/// A carry chain of which only the last carry is used, as a circuit of its own.
struct Chain {
    /// The graph's nodes that it reads.
    leaves: Vec<Lit>,
    /// Here a literal's node is a place among the leaves and then the gates.
    gates: Vec<Gate>,
}

/// The chains that read a selection, by their last nodes.
fn chains(gates: &[Gate]) -> Map<usize, Chain> {
    let mut readers = vec![0u32; gates.len()];
    for operand in gates.iter().flat_map(Gate::operands) {
        readers[operand.node()] += 1;
    }
    let carries = || (0..gates.len()).filter(|&node| matches!(gates[node], Gate::Majority(_)));
    let mut inner = vec![false; gates.len()];
    for operand in carries().flat_map(|node| gates[node].operands()) {
        let node = operand.node();
        inner[node] = readers[node] == 1 && matches!(gates[node], Gate::And(_) | Gate::Majority(_));
    }
    let lasts = carries().filter(|&node| !inner[node]);
    let chain = |last| Some((last, Chain::ending_at(last, gates, &inner)?));
    lasts.filter_map(chain).collect()
}

impl Chain {
    /// The chain, if it is long enough and reads a selection. `inner` marks the gates that only one carry reads.
    fn ending_at(last: usize, gates: &[Gate], inner: &[bool]) -> Option<Chain> {
        let mut members = vec![last];
        let mut leaves = Vec::new();
        let mut next = 0;
        while let Some(&member) = members.get(next) {
            let is_carry = matches!(gates[member], Gate::Majority(_));
            for operand in gates[member].operands() {
                if is_carry && inner[operand.node()] {
                    members.push(operand.node());
                } else {
                    leaves.push(operand.node());
                }
            }
            next += 1;
        }
        let is_selection = |&leaf: &usize| matches!(gates[leaf], Gate::Ite(_));
        if members.len() < 3 || !leaves.iter().any(is_selection) {
            return None;
        }
        members.reverse();
        let places: Map<usize, usize> = leaves.iter().chain(&members).copied().zip(0..).collect();
        let local = |it: Lit| Lit::of_node(places[&it.node()]) ^ it.is_negated();
        Some(Chain {
            gates: members.iter().map(|&node| gates[node].map(local)).collect(),
            leaves: leaves.into_iter().map(Lit::of_node).collect(),
        })
    }
}

/// A chain on some leaves equals one of two others, by the selector.
struct Split<'a> {
    chain: &'a Chain,
    selector: Lit,
    /// The literals of the leaves and gates: as they are, where the selector holds, and where it does not.
    instances: [Vec<Lit>; 3],
    result: Lit,
}

/// The rewriting, done with no proof, in case it is no gain.
struct Plan<'a> {
    graph: Graph,
    /// What the last gate of each instance has become.
    results: Map<Lit, Lit>,
    splits: Vec<Split<'a>>,
    /// For each old node: its gate over the new operands, and what that has become.
    copies: Vec<[Lit; 2]>,
    /// How many more gates may be tried.
    room: usize,
}

impl<'a> Plan<'a> {
    fn image(&self, literal: Lit) -> Lit {
        self.copies[literal.node()][1] ^ literal.is_negated()
    }

    fn copy(&mut self, graph: &Graph, chains: &'a Map<usize, Chain>) -> Option<()> {
        for (node, &gate) in graph.gates().iter().enumerate() {
            let new = gate.map(|operand| self.image(operand));
            let copy = if gate.operands().is_empty() {
                Lit::of_node(node)
            } else {
                self.graph.add(new)
            };
            let mut result = copy;
            if let Some(chain) = chains.get(&node) {
                let leaves = chain.leaves.iter().map(|&leaf| self.image(leaf)).collect();
                let instance = self.instance(chain, leaves)?;
                if instance.last() == Some(&copy) {
                    result = self.expand(chain, &instance, 0)?;
                }
            }
            self.copies.push([copy, result]);
        }
        Some(())
    }

    fn instance(&mut self, chain: &Chain, mut literals: Vec<Lit>) -> Option<Vec<Lit>> {
        self.room = self.room.checked_sub(chain.gates.len())?;
        for gate in &chain.gates {
            let gate = gate.map(|place| literals[place.node()] ^ place.is_negated());
            let literal = self.graph.add(gate);
            literals.push(literal);
        }
        Some(literals)
    }

    /// The selector and the two choices, if the literal is a selection.
    fn selection(&self, literal: Lit) -> Option<[Lit; 3]> {
        let Gate::Ite([selector, then, other]) = self.graph.gates()[literal.node()] else {
            return None;
        };
        Some([
            selector,
            then ^ literal.is_negated(),
            other ^ literal.is_negated(),
        ])
    }

    /// The selector of the most leaves, if those make up a good part of a word.
    fn selector(&self, leaves: &[Lit]) -> Option<Lit> {
        let mut selections: Vec<_> = leaves
            .iter()
            .filter_map(|&leaf| Some((self.selection(leaf)?[0], leaf)))
            .collect();
        selections.sort_unstable();
        let best = selections
            .chunk_by(|a, b| a.0 == b.0)
            .max_by_key(|group| (group.len(), group[0].1))?;
        if 4 * best.len() < leaves.len() {
            return None;
        }
        Some(best[0].0)
    }

    /// The leaves where the selector has this value.
    fn leaves_where(&self, leaves: &[Lit], selector: Lit, holds: bool) -> Vec<Lit> {
        let choose = |&leaf: &Lit| match self.selection(leaf) {
            Some([test, then, _]) if test == selector && holds => then,
            Some([test, _, other]) if test == selector => other,
            _ => leaf,
        };
        leaves.iter().map(choose).collect()
    }

    /// What the last gate of an instance becomes, once the chain is moved through the selections among its leaves.
    fn expand(&mut self, chain: &'a Chain, instance: &[Lit], depth: usize) -> Option<Lit> {
        let leaves = &instance[..chain.leaves.len()];
        let last = *instance.last()?;
        let node = Lit::of_node(last.node());
        if !self.results.contains_key(&node)
            && !last.is_constant()
            && depth < MAX_DEPTH
            && let Some(selector) = self.selector(leaves)
        {
            let then = self.instance(chain, self.leaves_where(leaves, selector, true))?;
            let other = self.instance(chain, self.leaves_where(leaves, selector, false))?;
            let then_result = self.expand(chain, &then, depth + 1)?;
            let other_result = self.expand(chain, &other, depth + 1)?;
            // One of the sides may have ended in the same gate.
            if !self.results.contains_key(&node) {
                let result = self.graph.ite(selector, then_result, other_result);
                self.splits.push(Split {
                    chain,
                    selector,
                    instances: [instance.to_vec(), then, other],
                    result,
                });
                self.results.insert(node, result ^ last.is_negated());
            }
        }
        let result = *self.results.entry(node).or_insert(node);
        Some(result ^ last.is_negated())
    }

    /// Defines the new gates, and shows each old node equal to what it has become.
    fn prove(&self, log: &mut Log, budget: &Budget) -> Result<Substitution, Halt> {
        for gate in &self.graph.gates()[self.copies.len()..] {
            log.define(gate);
        }
        let mut expanded = Substitution::identity(self.graph.gates().len());
        for Split {
            chain,
            selector,
            instances: [whole, then, other],
            result,
        } in &self.splits
        {
            budget.check()?;
            let mut premises: Vec<Id> = log.clauses_of(result.node()).collect();
            for (condition, side) in [(*selector, then), (!*selector, other)] {
                let agreed = agreement(log, chain, condition, whole, side);
                premises.extend(agreed.into_iter().flatten());
                premises.extend(expanded.links(side[side.len() - 1].node()));
            }
            let last = whole[whole.len() - 1];
            expanded.replace(log, last.node(), *result ^ last.is_negated(), &premises);
        }
        let mut images = Substitution::identity(self.graph.gates().len());
        for (node, &[copy, result]) in self.copies.iter().enumerate() {
            if result == Lit::of_node(node) {
                continue;
            }
            let mut premises = images.apply_to_gate(log, node);
            premises.extend(log.clauses_of(copy.node()));
            premises.extend(expanded.links(copy.node()));
            images.replace(log, node, result, &premises);
        }
        Ok(images)
    }
}

/// The clauses by which the last gates of two instances are equal where the condition makes their leaves so.
fn agreement(
    log: &mut Log,
    chain: &Chain,
    condition: Lit,
    whole: &[Lit],
    side: &[Lit],
) -> [Option<Id>; 2] {
    let mut shown: Vec<[Option<Id>; 2]> = Vec::with_capacity(whole.len());
    let mut premises = Vec::new();
    for (place, (&a, &b)) in whole.iter().zip(side).enumerate() {
        premises.clear();
        premises.extend(log.clauses_of(a.node()));
        if let Some(position) = place.checked_sub(chain.leaves.len()) {
            for operand in chain.gates[position].operands() {
                premises.extend(shown[operand.node()].into_iter().flatten());
            }
            premises.extend(log.clauses_of(b.node()));
        }
        let forwards = by_cases(log, &premises, &[!condition, !a, b]);
        let backwards = by_cases(log, &premises, &[!condition, a, !b]);
        shown.push([forwards, backwards]);
    }
    shown[whole.len() - 1]
}
