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
        (*literal, *id) = (
            images.image(*literal),
            images.apply(log, *id).unwrap_or(*id),
        );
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
    let (mut readers, mut inner) = (vec![0u32; gates.len()], vec![false; gates.len()]);
    gates
        .iter()
        .flat_map(Gate::operands)
        .for_each(|operand| readers[operand.node()] += 1);
    let carries = || (0..gates.len()).filter(|&node| matches!(gates[node], Gate::Majority(_)));
    for node in carries()
        .flat_map(|node| gates[node].operands())
        .map(|operand| operand.node())
    {
        inner[node] = readers[node] == 1 && matches!(gates[node], Gate::And(_) | Gate::Majority(_));
    }
    let chain = |last: usize| {
        let (mut members, mut leaves, mut next) = (vec![last], Vec::new(), 0);
        while let Some(&member) = members.get(next) {
            for node in gates[member]
                .operands()
                .iter()
                .map(|operand| operand.node())
            {
                if inner[node] && matches!(gates[member], Gate::Majority(_)) {
                    members.push(node)
                } else {
                    leaves.push(node)
                }
            }
            next += 1;
        }
        if members.len() < 3
            || !leaves
                .iter()
                .any(|&leaf| matches!(gates[leaf], Gate::Ite(_)))
        {
            return None;
        }
        members.reverse();
        let places: Map<usize, usize> = leaves.iter().chain(&members).copied().zip(0..).collect();
        let local =
            |&node: &usize| gates[node].map(|l| Lit::of_node(places[&l.node()]) ^ l.is_negated());
        Some((
            last,
            Chain {
                gates: members.iter().map(local).collect(),
                leaves: leaves.into_iter().map(Lit::of_node).collect(),
            },
        ))
    };
    carries()
        .filter(|&node| !inner[node])
        .filter_map(chain)
        .collect()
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
                let instance = self.instance(
                    chain,
                    chain.leaves.iter().map(|&leaf| self.image(leaf)).collect(),
                )?;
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
            literals.push(
                self.graph
                    .add(gate.map(|place| literals[place.node()] ^ place.is_negated())),
            );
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
        (4 * best.len() >= leaves.len()).then_some(best[0].0)
    }

    fn expand(&mut self, chain: &'a Chain, instance: &[Lit], depth: usize) -> Option<Lit> {
        let (leaves, last) = (&instance[..chain.leaves.len()], *instance.last()?);
        let known = |plan: &Plan| {
            plan.results
                .get(&Lit::of_node(last.node()))
                .map(|&result| result ^ last.is_negated())
        };
        let wanted = known(self).is_none() && !last.is_constant() && depth < MAX_DEPTH;
        if let Some(selector) = wanted.then(|| self.selector(leaves)).flatten() {
            let [then, other] = [1, 2].map(|side| {
                let choose = |&leaf: &Lit| {
                    self.selection(leaf)
                        .filter(|it| it[0] == selector)
                        .map_or(leaf, |it| it[side])
                };
                self.instance(chain, leaves.iter().map(choose).collect())
            });
            let instances = [instance.to_vec(), then?, other?];
            let sides = [
                self.expand(chain, &instances[1], depth + 1)?,
                self.expand(chain, &instances[2], depth + 1)?,
            ];
            if known(self).is_none() {
                let result = self.graph.ite(selector, sides[0], sides[1]);
                self.splits.push(Split {
                    chain,
                    selector,
                    instances,
                    result,
                });
                self.results
                    .insert(Lit::of_node(last.node()), result ^ last.is_negated());
            }
        }
        let node = Lit::of_node(last.node());
        Some(*self.results.entry(node).or_insert(node) ^ last.is_negated())
    }

    /// Defines the new gates, and shows each old node equal to what it has become.
    fn prove(&self, log: &mut Log, budget: &Budget) -> Result<Substitution, Halt> {
        self.graph.gates()[self.copies.len()..]
            .iter()
            .for_each(|gate| log.define(gate));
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
                premises.extend(
                    agreement(log, chain, condition, whole, side)
                        .into_iter()
                        .flatten(),
                );
                premises.extend(expanded.links(side[side.len() - 1].node()));
            }
            let last = whole[whole.len() - 1];
            expanded.replace(log, last.node(), *result ^ last.is_negated(), &premises);
        }
        let mut images = Substitution::identity(self.graph.gates().len());
        for (node, &[copy, result]) in self
            .copies
            .iter()
            .enumerate()
            .filter(|(node, it)| it[1] != Lit::of_node(*node))
        {
            let mut premises: Vec<Id> = log
                .clauses_of(node)
                .filter_map(|id| images.apply(log, id))
                .collect();
            premises.extend(
                log.clauses_of(copy.node())
                    .chain(expanded.links(copy.node())),
            );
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
    let (mut shown, mut premises) = (
        Vec::<[Option<Id>; 2]>::with_capacity(whole.len()),
        Vec::new(),
    );
    for (place, (&a, &b)) in whole.iter().zip(side).enumerate() {
        premises.clear();
        premises.extend(log.clauses_of(a.node()));
        if let Some(gate) = place
            .checked_sub(chain.leaves.len())
            .map(|at| chain.gates[at])
        {
            premises.extend(
                gate.operands()
                    .iter()
                    .flat_map(|operand| shown[operand.node()])
                    .flatten(),
            );
            premises.extend(log.clauses_of(b.node()));
        }
        shown.push(
            [[!condition, !a, b], [!condition, a, !b]]
                .map(|clause| by_cases(log, &premises, &clause)),
        );
    }
    shown[whole.len() - 1]
}
