//! An assignment that meets the goal, and the part of it that the goal rests on.

use glassbox_kernel::{Gate, Id, Lit, Map, Object, Objects};

/// A fact that has been stated.
pub(crate) struct Stated {
    pub holds: Lit,
    /// It matters only where all of these do.
    pub subjects: Vec<Id>,
}

pub(crate) struct Model<'a> {
    pub objects: &'a Objects,
    /// The value of each node, in the lowest bit.
    nodes: Vec<u64>,
    /// The application that each name stands for, by the name's node.
    named: &'a Map<usize, Id>,
    node_matters: Vec<bool>,
    object_matters: Vec<bool>,
    /// The objects that matter, oldest first.
    pub relevant: Vec<Id>,
    /// The named tests on which the goal itself rests, whatever the facts.
    pub deciding: Vec<Id>,
}

enum Item {
    Node(usize),
    Object(Id),
}

impl<'a> Model<'a> {
    pub fn new(objects: &'a Objects, named: &'a Map<usize, Id>, assignment: &[bool]) -> Model<'a> {
        let graph = objects.graph();
        let value = |input| u64::from(assignment.get(input) == Some(&true));
        let inputs: Vec<u64> = (0..graph.inputs()).map(value).collect();
        Model {
            objects,
            nodes: graph.simulate(&inputs),
            named,
            node_matters: vec![false; graph.gates().len()],
            object_matters: vec![false; objects.count()],
            relevant: Vec::new(),
            deciding: Vec::new(),
        }
    }

    pub fn holds(&self, literal: Lit) -> bool {
        literal.word(&self.nodes) & 1 == 1
    }

    /// Whether the literal holds, and matters.
    pub fn rests_on(&self, literal: Lit) -> bool {
        self.node_matters[literal.node()] && self.holds(literal)
    }

    /// The truth of an application, if it is a named test.
    pub fn truth(&self, application: Id) -> Option<bool> {
        self.objects
            .name_of(application)
            .map(|name| self.holds(name))
    }

    pub fn matters(&self, id: Id) -> bool {
        self.object_matters[id.0 as usize]
    }

    /// The side that a choice takes, if the object is one.
    pub fn chosen(&self, id: Id) -> Option<Id> {
        match self.objects[id] {
            Object::Ite(test, [then, _]) if self.holds(test) => Some(then),
            Object::Ite(_, [_, other]) => Some(other),
            _ => None,
        }
    }

    /// Finds what matters: enough to make the goal hold, and each fact about what matters.
    pub fn justify(&mut self, goal: &[Lit], variables: &[Id], facts: &[Stated]) {
        for literal in goal {
            self.mark(Item::Node(literal.node()));
        }
        self.deciding = self
            .relevant
            .iter()
            .copied()
            .filter(|&id| self.truth(id).is_some())
            .collect();
        self.deciding.sort();
        for &variable in variables {
            self.mark(Item::Object(variable));
        }

        let mut waiting: Vec<&Stated> = facts.iter().collect();
        loop {
            let count = waiting.len();
            for fact in std::mem::take(&mut waiting) {
                if fact
                    .subjects
                    .iter()
                    .all(|&id| self.matters(id) || self.objects[id].is_typed())
                {
                    self.mark(Item::Node(fact.holds.node()));
                } else {
                    waiting.push(fact);
                }
            }
            if waiting.len() == count {
                break;
            }
        }
        self.relevant.sort();
    }

    fn mark(&mut self, item: Item) {
        let mut pending = vec![item];
        while let Some(item) = pending.pop() {
            match item {
                Item::Node(node) if !self.node_matters[node] => {
                    self.node_matters[node] = true;
                    self.push_causes_of_node(node, &mut pending);
                }
                Item::Object(id) if !self.matters(id) => {
                    self.object_matters[id.0 as usize] = true;
                    self.relevant.push(id);
                    self.push_parts_of_object(id, &mut pending);
                }
                _ => {}
            }
        }
    }

    fn push_causes_of_node(&self, node: usize, pending: &mut Vec<Item>) {
        let item = |literal: Lit| Item::Node(literal.node());
        match self.objects.graph().gates()[node] {
            Gate::Input(_) => pending.extend(self.named.get(&node).copied().map(Item::Object)),
            // One false operand is cause enough: one that matters already, or else the older.
            Gate::And(operands) if !self.holds(Lit::of_node(node)) => {
                let causes = operands.into_iter().filter(|&operand| !self.holds(operand));
                let cause = causes
                    .min_by_key(|operand| (!self.node_matters[operand.node()], operand.node()));
                pending.extend(cause.map(item));
            }
            Gate::Ite([test, then, other]) => {
                pending.push(item(test));
                pending.push(item(if self.holds(test) { then } else { other }));
            }
            gate => pending.extend(gate.operands().iter().copied().map(item)),
        }
    }

    fn push_parts_of_object(&self, id: Id, pending: &mut Vec<Item>) {
        match &self.objects[id] {
            Object::Constant(_) | Object::Unknown(_) => {}
            Object::Boolean(literal) => pending.push(Item::Node(literal.node())),
            Object::Integer(word) => {
                pending.extend(word.bits.iter().map(|bit| Item::Node(bit.node())))
            }
            Object::Cons(parts) => pending.extend(parts.map(Item::Object)),
            Object::Ite(test, _) => {
                pending.push(Item::Node(test.node()));
                pending.extend(self.chosen(id).map(Item::Object));
            }
            Object::Apply(_, arguments) | Object::Call(_, arguments) => {
                pending.extend(arguments.iter().copied().map(Item::Object));
            }
        }
    }
}
