//! Sifting: when a check's BDDs grow, moves each input to where they are smallest, and starts again with that order.

use crate::diagrams::Run;
use crate::search::{Context, Progress, STUMPED, Strategy, WHOLE};
use crate::task::Task;
use glassbox_checker::evidence::BddCheck;
use glassbox_kernel::{Budget, Halt, Lit, Map};

const FIRST_THRESHOLD: usize = 2000;
const MAX_THRESHOLD: usize = 2_000_000;

/// Variables are named by the levels that they had in the check.
#[derive(Clone, Copy)]
struct Node {
    variable: usize,
    children: [Lit; 2],
    references: u32,
}

/// A copy of some BDDs in which neighbouring levels can be swapped. No first child is negated.
struct Forest {
    nodes: Vec<Node>,
    free: Vec<usize>,
    /// The nodes of each variable, by their children.
    tables: Vec<Map<[Lit; 2], usize>>,
    /// The variable at each level.
    order: Vec<usize>,
    /// The variables still to be sifted, the one with most nodes last.
    unsifted: Vec<usize>,
}

impl Forest {
    fn copy(check: &BddCheck, variables: usize) -> Forest {
        let mut forest = Forest {
            nodes: vec![Node {
                variable: usize::MAX,
                children: [Lit::FALSE; 2],
                references: 1,
            }],
            free: Vec::new(),
            tables: vec![Map::default(); variables],
            order: (0..variables).collect(),
            unsifted: Vec::new(),
        };
        let ((bdds, roots), mut copies) = (check.held(), Map::from_iter([(0, Lit::FALSE)]));
        let roots: Vec<Lit> = roots.collect();
        let mut pending = roots.clone();
        while let Some(edge) = pending.pop() {
            if copies.contains_key(&edge.node()) {
                continue;
            }
            let (level, children) = (
                bdds.level(edge),
                bdds.cofactors(Lit::of_node(edge.node()), bdds.level(edge)),
            );
            match children.map(|child| {
                copies
                    .get(&child.node())
                    .map(|&copy| copy ^ child.is_negated())
            }) {
                [Some(low), Some(high)] => {
                    _ = copies.insert(edge.node(), forest.make(level as usize, [low, high]))
                }
                _ => pending.extend([edge, children[0], children[1]]),
            }
        }
        // `make` gave each node one reference, which only the roots keep.
        forest.nodes[1..]
            .iter_mut()
            .for_each(|node| node.references -= 1);
        roots
            .iter()
            .for_each(|root| forest.nodes[copies[&root.node()].node()].references += 1);
        forest.unsifted = (0..variables)
            .filter(|&variable| !forest.tables[variable].is_empty())
            .collect();
        forest
            .unsifted
            .sort_by_key(|&variable| forest.tables[variable].len());
        forest
    }

    fn size(&self) -> usize {
        self.nodes.len() - self.free.len()
    }

    /// The caller owns one reference to the result.
    fn make(&mut self, variable: usize, [low, high]: [Lit; 2]) -> Lit {
        let children = [low ^ low.is_negated(), high ^ low.is_negated()];
        let edge = if low == high {
            low
        } else if let Some(&known) = self.tables[variable].get(&children) {
            Lit::of_node(known) ^ low.is_negated()
        } else {
            children
                .iter()
                .for_each(|child| self.nodes[child.node()].references += 1);
            let (node, place) = (
                Node {
                    variable,
                    children,
                    references: 0,
                },
                self.free.pop().unwrap_or(self.nodes.len()),
            );
            match self.nodes.get_mut(place) {
                Some(old) => *old = node,
                None => self.nodes.push(node),
            }
            self.tables[variable].insert(children, place);
            Lit::of_node(place) ^ low.is_negated()
        };
        self.nodes[edge.node()].references += 1;
        edge
    }

    /// In a swap, the children of a node that dies live on below its successors.
    fn release(&mut self, edge: Lit) {
        self.nodes[edge.node()].references -= 1;
        if let Node {
            variable,
            children,
            references: 0,
        } = self.nodes[edge.node()]
        {
            self.tables[variable].remove(&children);
            self.free.push(edge.node());
            children
                .iter()
                .for_each(|child| self.nodes[child.node()].references -= 1);
        }
    }

    /// Swaps a level with the one below. Every node keeps its function. Returns the work, in BDD steps.
    fn swap(&mut self, level: usize) -> i64 {
        let (upper, lower) = (self.order[level], self.order[level + 1]);
        self.order.swap(level, level + 1);
        if self.tables[lower].is_empty() {
            return 0;
        }
        let (nodes, scanned) = (&self.nodes, self.tables[upper].len());
        let reaches_lower = |children: &[Lit; 2]| {
            children
                .iter()
                .any(|child| nodes[child.node()].variable == lower)
        };
        let moving: Vec<([Lit; 2], usize)> = self.tables[upper]
            .extract_if(|it, _| reaches_lower(it))
            .collect();
        for &(old, place) in &moving {
            let [low, high] = old.map(|child| match self.nodes[child.node()] {
                Node {
                    variable, children, ..
                } if variable == lower => children.map(|it| it ^ child.is_negated()),
                _ => [child; 2],
            });
            let children = [0, 1].map(|side| self.make(upper, [low[side], high[side]]));
            self.nodes[place] = Node {
                variable: lower,
                children,
                ..self.nodes[place]
            };
            self.tables[lower].insert(children, place);
            old.into_iter().for_each(|child| self.release(child));
        }
        (2 + scanned / 4 + 4 * moving.len()) as i64
    }

    /// Takes a variable down and up for as long as the size stays near the least seen, and leaves it where that was.
    fn sift(&mut self, variable: usize, fuel: &mut i64, budget: &Budget) -> Result<(), Halt> {
        let start = self
            .order
            .iter()
            .position(|&it| it == variable)
            .unwrap_or(0);
        let (mut level, mut best) = (start, (self.size(), start));
        for (pass, end) in [Some(self.order.len() - 1), Some(0), None]
            .into_iter()
            .enumerate()
        {
            let end = end.unwrap_or(best.1);
            while level != end
                && (pass == 2
                    || pass == 1 && level >= start
                    || self.size() < best.0 + best.0 / 5 + 5)
            {
                budget.check()?;
                let next = if end > level { level + 1 } else { level - 1 };
                *fuel -= self.swap(level.min(next));
                level = next;
                best = if self.size() < best.0 {
                    (self.size(), level)
                } else {
                    best
                };
            }
        }
        Ok(())
    }
}

#[derive(Default)]
pub struct Sifting {
    run: Option<Run>,
    forest: Option<Forest>,
    /// How often the number of nodes at which a run is stopped has grown by half.
    growths: i32,
    /// The most gates that a run had evaluated when it was stopped.
    furthest: usize,
}

impl Strategy for Sifting {
    fn advance(&mut self, task: &Task, context: Context, fuel: &mut i64) -> Progress {
        while *fuel > 0 {
            let threshold = (FIRST_THRESHOLD as f64 * 1.5_f64.powi(self.growths)) as usize;
            let run = match &mut self.run {
                _ if threshold > MAX_THRESHOLD => return Err(STUMPED),
                Some(run) => run,
                none => none.insert(Run::new(task, task.order.clone())?),
            };
            if let Some(forest) = &mut self.forest {
                if let Some(variable) = forest.unsifted.pop() {
                    forest.sift(variable, fuel, context.budget)?;
                } else {
                    *run = Run::new(
                        task,
                        forest.order.iter().map(|&level| run.order[level]).collect(),
                    )?;
                    *fuel -= task.size() as i64;
                    self.forest = None;
                }
            } else if let Some(found) = run.advance(task, context, 4 * threshold as i64, fuel)? {
                return Ok(Some(found));
            } else {
                let forest = Forest::copy(&run.check, run.order.len());
                *fuel -= 2 * forest.size() as i64;
                if forest.size() > threshold || run.check.held().0.size() > 50 * threshold {
                    self.growths +=
                        i32::from(run.history.len() <= self.furthest + task.size() / 50);
                    (self.furthest, self.forest) =
                        (self.furthest.max(run.history.len()), Some(forest));
                }
            }
        }
        Ok(None)
    }

    fn share(&self) -> i64 {
        WHOLE / 4
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use glassbox_checker::evidence::{Goal, Referee};
    use glassbox_kernel::{Gate, Graph};

    /// The size of the BDD of an OR of ANDs, each of an input from either half, and its order after sifting.
    fn sifted(order: &[u32]) -> (usize, usize, Vec<u32>) {
        let mut graph = Graph::default();
        let inputs: Vec<Lit> = order.iter().map(|_| graph.input()).collect();
        let any = (0..8).fold(Lit::FALSE, |any, at| {
            let both = graph.and(inputs[at], inputs[at + 8] ^ (at % 2 == 0));
            graph.or(any, both)
        });
        let opaque = graph
            .append(Gate::Xor([Lit::FALSE, Lit::FALSE, any]))
            .unwrap();
        let mut check = BddCheck::new(&Goal::new(&graph, &[opaque]), order, &[]).unwrap();
        Referee::new(1)
            .resume(&mut check, u64::MAX, &Budget::default(), &mut |_, _, _| {})
            .unwrap_err();
        let mut forest = Forest::copy(&check, order.len());
        let before = forest.size();
        while let Some(variable) = forest.unsifted.pop() {
            forest.sift(variable, &mut 0, &Budget::default()).unwrap();
        }
        (
            before,
            forest.size(),
            forest.order.iter().map(|&level| order[level]).collect(),
        )
    }

    #[test]
    fn sifting_finds_the_linear_order_and_knows_its_size() {
        let (before, after, order) = sifted(&Vec::from_iter(0..16));
        assert!(before > 256);
        assert_eq!((after, sifted(&order).0), (17, 17));
    }
}
