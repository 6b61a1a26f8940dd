//! BDDs that leave an extended-resolution proof behind, by the method of Bryant and Heule.
//!
//! Each BDD node is an extension variable, defined as an if-then-else, so an edge is a literal. Each node of the goal
//! is shown equal to its BDD: the clauses of its gate, read as clauses over edges, are proved by Shannon expansion.

use super::answer::{Answer, Error, Outcome, conclude};
use super::derive::{Substitution, by_cases, cone, conjuncts, simplify};
use super::log::{CANDIDATE, Id, Log};
use glassbox_checker::clausal::gate_clauses;
use glassbox_kernel::{Budget, Gate, Graph, Halt, Lit, MAX_DEPTH, Map, on_deep_stack};

/// No node is ever freed, since the proof holds them all. A longer proof would be of no use to anyone.
const MAX_PROOF_BYTES: usize = 1 << 30;

/// Decides whether the literals can all hold. `order` lists inputs by number, top first; any others go below.
pub fn refute_by_bdd(
    graph: &Graph,
    literals: &[Lit],
    order: &[u32],
    budget: &Budget,
) -> Result<Outcome, Error> {
    budget.check()?;
    if graph.inputs() > MAX_DEPTH.get() {
        return Err(Halt::Depth.into());
    }
    let log = Log::of_goal(graph, literals);
    let mut bdds = Bdds {
        base: log.nodes(),
        log,
        variables: inputs_in_order(graph, order),
        nodes: Vec::new(),
        unique: Map::default(),
        results: Map::default(),
        lemmas: Map::default(),
        steps: 0,
        budget,
    };
    let answer = on_deep_stack(|| bdds.decide(graph))??;
    let log = std::mem::take(&mut bdds.log);
    drop(bdds);
    conclude(graph, literals, &log, answer, budget)
}

/// The node of each input, once: first those that the order lists, then the others.
fn inputs_in_order(graph: &Graph, order: &[u32]) -> Vec<Lit> {
    let is_input = |&node: &usize| matches!(graph.gates()[node], Gate::Input(_));
    let nodes = (0..graph.gates().len()).filter(is_input);
    let mut unplaced: Vec<Option<Lit>> = nodes.map(Lit::of_node).map(Some).collect();
    let listed = order.iter().map(|&number| number as usize);
    let mut ordered = Vec::new();
    for number in listed.chain(0..graph.inputs()) {
        if let Some(slot) = unplaced.get_mut(number) {
            ordered.extend(slot.take());
        }
    }
    ordered
}

#[derive(Clone, Copy)]
struct Node {
    level: u32,
    /// Where the variable is false, then true.
    children: [Lit; 2],
    /// For the plain edge and the negated one, and each child: the clause by which the child implies the edge.
    definition: [[Option<Id>; 2]; 2],
}

struct Bdds<'a> {
    log: Log,
    /// The input at each level.
    variables: Vec<Lit>,
    /// The extension variable of the first node.
    base: usize,
    nodes: Vec<Node>,
    unique: Map<(u32, [Lit; 2]), Lit>,
    /// Of `ite`, and of `constrain` under a first operand of false.
    results: Map<[Lit; 3], Lit>,
    lemmas: Map<[Lit; 4], Id>,
    steps: u32,
    budget: &'a Budget,
}

impl Bdds<'_> {
    /// All but the deepest conjunct make a care set, by which the inputs are parametrized for that one.
    fn decide(&mut self, graph: &Graph) -> Result<Answer, Halt> {
        let mut conjuncts = conjuncts(graph, &mut self.log);
        let target = conjuncts.pop();
        let mut plain = Substitution::identity(self.base);
        for level in 0..self.variables.len() {
            let edge = self.node(level as u32, [Lit::FALSE, Lit::TRUE]);
            let definition = self.nodes[edge.node() - self.base].definition;
            let premises: Vec<Id> = definition.into_iter().flatten().flatten().collect();
            plain.replace(&mut self.log, self.variables[level].node(), edge, &premises);
        }
        self.translate(graph, &conjuncts, &mut plain)?;
        let mut care = Lit::TRUE;
        let mut care_unit = None;
        for (literal, id) in conjuncts {
            let both = self.ite(care, plain.image(literal), Lit::FALSE)?;
            let premises = [
                self.lemma(&[!care, !plain.image(literal), both])?,
                plain.apply(&mut self.log, id),
                care_unit,
            ];
            let premises: Vec<Id> = premises.into_iter().flatten().collect();
            care = both;
            care_unit = by_cases(&mut self.log, &premises, &[both]);
        }
        if let (Lit::FALSE, Some(empty)) = (care, care_unit) {
            return Ok(Answer::Refuted(empty));
        }
        let mut cared = Substitution::identity(self.base);
        for input in self.variables.clone() {
            let edge = plain.image(input);
            let image = self.constrain(edge, care)?;
            let lemmas = [
                self.lemma(&[!care, !edge, image])?,
                self.lemma(&[!care, edge, !image])?,
                care_unit,
            ];
            let premises: Vec<Id> = lemmas
                .into_iter()
                .flatten()
                .chain(plain.links(input.node()))
                .collect();
            cared.replace(&mut self.log, input.node(), image, &premises);
        }
        self.translate(graph, target.as_slice(), &mut cared)?;
        let Some((literal, id)) = target else {
            return Ok(Answer::Model(self.model(Lit::TRUE, &cared)));
        };
        let root = cared.image(literal);
        match cared.apply(&mut self.log, id) {
            Some(empty) if root == Lit::FALSE => Ok(Answer::Refuted(empty)),
            _ => Ok(Answer::Model(self.model(root, &cared))),
        }
    }

    /// The images of the inputs, under values that make the root true.
    fn model(&self, mut root: Lit, images: &Substitution) -> Vec<bool> {
        let mut values = vec![false; self.variables.len()];
        let mut model = vec![false; self.base];
        while !root.is_constant() {
            let level = self.level(root);
            values[level as usize] = self.child(root, level, false) == Lit::FALSE;
            root = self.child(root, level, values[level as usize]);
        }
        for &input in &self.variables {
            let mut edge = images.image(input);
            while !edge.is_constant() {
                edge = self.child(edge, self.level(edge), values[self.level(edge) as usize]);
            }
            model[input.node()] = edge == Lit::TRUE;
        }
        model
    }

    /// Extends the substitution from the inputs to every gate under the roots.
    fn translate(
        &mut self,
        graph: &Graph,
        roots: &[(Lit, Id)],
        images: &mut Substitution,
    ) -> Result<(), Halt> {
        for node in cone(graph.gates(), roots.iter().map(|root| root.0)) {
            let gate = graph.gates()[node].map(|operand| images.image(operand));
            let edge = match gate {
                Gate::False | Gate::Input(_) => continue,
                Gate::And([a, b]) => self.ite(a, b, Lit::FALSE)?,
                Gate::Xor([a, b, c]) => {
                    let differ = self.ite(a, !b, b)?;
                    self.ite(differ, !c, c)?
                }
                Gate::Majority([a, b, c]) => {
                    let differ = self.ite(a, !b, b)?;
                    self.ite(differ, c, a)?
                }
                Gate::Ite([a, b, c]) => self.ite(a, b, c)?,
            };
            let mut premises = images.apply_to_gate(&mut self.log, node);
            for mut clause in gate_clauses(node, &gate) {
                clause[0] = edge ^ clause[0].is_negated();
                premises.extend(self.lemma(&clause)?);
            }
            images.replace(&mut self.log, node, edge, &premises);
        }
        Ok(())
    }

    fn step(&mut self) -> Result<(), Halt> {
        self.steps = (self.steps + 1) % 1024;
        match self.steps {
            0 if self.log.bytes() + 32 * self.results.len() > MAX_PROOF_BYTES => Err(Halt::Size),
            0 => self.budget.check(),
            _ => Ok(()),
        }
    }

    fn level(&self, edge: Lit) -> u32 {
        if edge.is_constant() {
            u32::MAX
        } else {
            self.nodes[edge.node() - self.base].level
        }
    }

    fn top(&self, edges: &[Lit]) -> u32 {
        edges
            .iter()
            .fold(u32::MAX, |top, &edge| top.min(self.level(edge)))
    }

    fn child(&self, edge: Lit, level: u32, side: bool) -> Lit {
        if self.level(edge) != level {
            return edge;
        }
        self.nodes[edge.node() - self.base].children[usize::from(side)] ^ edge.is_negated()
    }

    /// A new node is defined at once, while its variable is fresh: the clauses with the plain edge have no candidates,
    /// and those with the negated edge have only those, whose resolvents are tautologies.
    fn node(&mut self, level: u32, [low, high]: [Lit; 2]) -> Lit {
        if low == high {
            return low;
        }
        let children = [low, high].map(|child| child ^ low.is_negated());
        let fresh = Lit::of_node(self.base + self.nodes.len());
        let edge = *self.unique.entry((level, children)).or_insert(fresh);
        if edge == fresh {
            let plain = self.define(level, edge, children, &[]);
            let candidates: Vec<Id> = plain.iter().flatten().map(|id| id | CANDIDATE).collect();
            let negated = self.define(level, !edge, children.map(|it| !it), &candidates);
            let definition = [plain, negated];
            self.nodes.push(Node {
                level,
                children,
                definition,
            });
        }
        edge ^ low.is_negated()
    }

    /// For each child, the clause by which it implies the edge on its side of the variable. A false child needs none.
    fn define(
        &mut self,
        level: u32,
        edge: Lit,
        children: [Lit; 2],
        candidates: &[Id],
    ) -> [Option<Id>; 2] {
        let mut clauses = [None; 2];
        for side in [false, true] {
            let other_side = self.variables[level as usize] ^ side;
            clauses[usize::from(side)] = match children[usize::from(side)] {
                Lit::FALSE => None,
                Lit::TRUE => Some(self.log.add(&[edge, other_side], candidates)),
                child => Some(self.log.add(&[edge, other_side, !child], candidates)),
            };
        }
        clauses
    }

    fn ite(&mut self, test: Lit, then: Lit, other: Lit) -> Result<Lit, Halt> {
        let key = if test.is_negated() {
            [!test, other, then]
        } else {
            [test, then, other]
        };
        let negated = key[1].is_negated();
        let key = [key[0], key[1] ^ negated, key[2] ^ negated];
        let result = match key {
            [test, then, other] if test == Lit::FALSE || then == other => other,
            [test, Lit::FALSE, Lit::TRUE] => !test,
            _ => match self.results.get(&key) {
                Some(&result) => result,
                None => {
                    self.step()?;
                    let level = self.top(&key);
                    let [low, high] =
                        [false, true].map(|side| key.map(|edge| self.child(edge, level, side)));
                    let children = [
                        self.ite(low[0], low[1], low[2])?,
                        self.ite(high[0], high[1], high[2])?,
                    ];
                    let result = self.node(level, children);
                    self.results.insert(key, result);
                    result
                }
            },
        };
        Ok(result ^ negated)
    }

    /// The edge's value at the nearest point of the care set, which is not empty.
    fn constrain(&mut self, edge: Lit, care: Lit) -> Result<Lit, Halt> {
        if edge.is_constant() || care == Lit::TRUE {
            return Ok(edge);
        }
        if let Some(&result) = self.results.get(&[Lit::FALSE, edge, care]) {
            return Ok(result);
        }
        self.step()?;
        let level = self.top(&[edge, care]);
        let result = match [false, true]
            .map(|side| [edge, care].map(|edge| self.child(edge, level, side)))
        {
            [[_, Lit::FALSE], [edge, care]] | [[edge, care], [_, Lit::FALSE]] => {
                self.constrain(edge, care)?
            }
            [low, high] => {
                let children = [
                    self.constrain(low[0], low[1])?,
                    self.constrain(high[0], high[1])?,
                ];
                self.node(level, children)
            }
        };
        self.results.insert([Lit::FALSE, edge, care], result);
        Ok(result)
    }

    /// Derives a clause of up to four edges whose disjunction is always true, unless the clause is trivial.
    fn lemma(&mut self, edges: &[Lit]) -> Result<Option<Id>, Halt> {
        let mut clause = edges.to_vec();
        if !simplify(&mut clause) {
            return Ok(None);
        }
        let mut key = [Lit::FALSE; 4];
        key[..clause.len()].copy_from_slice(&clause);
        if let Some(&id) = self.lemmas.get(&key) {
            return Ok(Some(id));
        }
        self.step()?;
        // First the clause for where the top variable is true. That makes the variable false for the clause itself.
        let level = self.top(&clause);
        let mut derived = None;
        clause.push(!self.variables[level as usize]);
        for side in [true, false] {
            let below = self.lemma(&key.map(|edge| self.child(edge, level, side)))?;
            let split = key.iter().filter(|&&edge| self.level(edge) == level);
            let definitions = split.filter_map(|edge| {
                self.nodes[edge.node() - self.base].definition[usize::from(edge.is_negated())]
                    [usize::from(side)]
            });
            let hints: Vec<Id> = derived
                .into_iter()
                .chain(definitions)
                .chain(below)
                .collect();
            derived = Some(self.log.add(&clause, &hints));
            clause.pop();
        }
        if let Some(id) = derived {
            self.lemmas.insert(key, id);
        }
        Ok(derived)
    }
}
