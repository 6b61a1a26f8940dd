//! Sifting: when a check's BDDs grow, moves each input to where they are smallest, and starts again with that order.

use crate::diagrams::Run;
use crate::strategy::{Context, Progress, STUMPED, Strategy, WHOLE};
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
        let (bdds, roots) = check.held();
        let mut copies = Map::from_iter([(0, Lit::FALSE)]);
        let roots: Vec<Lit> = roots.collect();
        let mut pending = roots.clone();
        while let Some(edge) = pending.pop() {
            if copies.contains_key(&edge.node()) {
                continue;
            }
            let level = bdds.level(edge);
            let children = bdds.cofactors(Lit::of_node(edge.node()), level);
            let copy_of = |child: Lit| Some(*copies.get(&child.node())? ^ child.is_negated());
            if let [Some(low), Some(high)] = children.map(copy_of) {
                let copy = forest.make(level as usize, [low, high]);
                copies.insert(edge.node(), copy);
            } else {
                pending.extend([edge, children[0], children[1]]);
            }
        }
        // `make` gave each node one reference, which only the roots keep.
        for node in &mut forest.nodes[1..] {
            node.references -= 1;
        }
        for root in roots {
            forest.nodes[copies[&root.node()].node()].references += 1;
        }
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
            Lit::of_node(self.insert(variable, children)) ^ low.is_negated()
        };
        self.nodes[edge.node()].references += 1;
        edge
    }

    /// The place of a new node, to which nothing refers yet.
    fn insert(&mut self, variable: usize, children: [Lit; 2]) -> usize {
        for child in children {
            self.nodes[child.node()].references += 1;
        }
        let node = Node {
            variable,
            children,
            references: 0,
        };
        let place = self.free.pop().unwrap_or(self.nodes.len());
        match self.nodes.get_mut(place) {
            Some(old) => *old = node,
            None => self.nodes.push(node),
        }
        self.tables[variable].insert(children, place);
        place
    }

    /// In a swap, the children of a node that dies live on below its successors.
    fn release(&mut self, edge: Lit) {
        self.nodes[edge.node()].references -= 1;
        let node = self.nodes[edge.node()];
        if node.references > 0 {
            return;
        }
        self.tables[node.variable].remove(&node.children);
        self.free.push(edge.node());
        for child in node.children {
            self.nodes[child.node()].references -= 1;
        }
    }

    /// Swaps a level with the one below. Every node keeps its function. Returns the work, in BDD steps.
    fn swap(&mut self, level: usize) -> i64 {
        let upper = self.order[level];
        let lower = self.order[level + 1];
        self.order.swap(level, level + 1);
        if self.tables[lower].is_empty() {
            return 0;
        }
        let scanned = self.tables[upper].len();
        let nodes = &self.nodes;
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
            let new_low = self.make(upper, [low[0], high[0]]);
            let new_high = self.make(upper, [low[1], high[1]]);
            let children = [new_low, new_high];
            self.nodes[place] = Node {
                variable: lower,
                children,
                ..self.nodes[place]
            };
            self.tables[lower].insert(children, place);
            for child in old {
                self.release(child);
            }
        }
        (2 + scanned / 4 + 4 * moving.len()) as i64
    }

    /// Takes a variable down and up for as long as the size stays near the least seen, and leaves it where that was.
    fn sift(&mut self, variable: usize, fuel: &mut i64, budget: &Budget) -> Result<(), Halt> {
        let position = self.order.iter().position(|&it| it == variable);
        let start = position.unwrap_or(0);
        let mut sift = Sift {
            level: start,
            best_level: start,
            best_size: self.size(),
        };
        while sift.level + 1 < self.order.len() && sift.is_near_best(self) {
            sift.step_towards(self.order.len(), self, fuel, budget)?;
        }
        while sift.level > 0 && (sift.level >= start || sift.is_near_best(self)) {
            sift.step_towards(0, self, fuel, budget)?;
        }
        let end = sift.best_level;
        while sift.level != end {
            sift.step_towards(end, self, fuel, budget)?;
        }
        Ok(())
    }
}

/// A variable on its way through the levels.
struct Sift {
    level: usize,
    /// Where the forest was smallest.
    best_level: usize,
    best_size: usize,
}

impl Sift {
    fn is_near_best(&self, forest: &Forest) -> bool {
        forest.size() < self.best_size + self.best_size / 5 + 5
    }

    fn step_towards(
        &mut self,
        end: usize,
        forest: &mut Forest,
        fuel: &mut i64,
        budget: &Budget,
    ) -> Result<(), Halt> {
        budget.check()?;
        if end > self.level {
            *fuel -= forest.swap(self.level);
            self.level += 1;
        } else {
            self.level -= 1;
            *fuel -= forest.swap(self.level);
        }
        if forest.size() < self.best_size {
            self.best_size = forest.size();
            self.best_level = self.level;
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
                    let order = forest.order.iter().map(|&level| run.order[level]);
                    *run = Run::new(task, order.collect())?;
                    *fuel -= task.size() as i64;
                    self.forest = None;
                }
            } else if let Some(found) = run.advance(task, context, 4 * threshold as i64, fuel)? {
                return Ok(Some(found));
            } else {
                let forest = Forest::copy(&run.check, run.order.len());
                *fuel -= 2 * forest.size() as i64;
                if forest.size() > threshold || run.nodes() > 50 * threshold {
                    if run.history.len() <= self.furthest + task.size() / 50 {
                        self.growths += 1;
                    }
                    self.furthest = self.furthest.max(run.history.len());
                    self.forest = Some(forest);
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
