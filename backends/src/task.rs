//! A goal to work on, with a suggested order and the way back to the goal that it came from.

use crate::sat::Outcome;
use crate::structure::forced_inputs;
use glassbox_certs::Evidence;
use glassbox_checker::evidence::Goal;
use glassbox_kernel::{Graph, Lit};

/// What settles a task.
pub enum Found {
    Evidence(Evidence),
    /// Values of the inputs under which all the literals hold.
    Witness(Vec<bool>),
}

impl Found {
    pub fn of(outcome: Outcome) -> Option<Found> {
        match outcome {
            Outcome::Proof(proof) => Some(Found::Evidence(Evidence::Resolution(proof))),
            Outcome::Model(witness) => Some(Found::Witness(witness)),
            Outcome::GaveUp => None,
        }
    }

    /// What it means for the parent of its task.
    pub fn map(self, lift: &Lift, wrap: impl FnOnce(Evidence) -> Evidence) -> Found {
        match self {
            Found::Evidence(evidence) => Found::Evidence(wrap(evidence)),
            Found::Witness(witness) => Found::Witness(lift.witness(&witness)),
        }
    }
}

/// What a task is.
#[derive(Clone, Copy, PartialEq)]
pub enum Scope {
    /// One of several, which all want the threads.
    Part,
    Problem,
    /// A whole problem that compares two netlists.
    Netlists,
}

#[derive(Clone)]
pub struct Task {
    pub goal: Goal,
    /// All of the goal's inputs, the top of a BDD first.
    pub order: Vec<u32>,
    pub lift: Lift,
}

/// Turns an assignment of a task's inputs into one of its parent's.
#[derive(Clone)]
pub struct Lift {
    /// The parent's number for each input. One that a cut made has none.
    sources: Vec<Option<u32>>,
    /// The values of the parent's inputs that the task no longer has.
    others: Vec<bool>,
}

impl Lift {
    pub fn witness(&self, witness: &[bool]) -> Vec<bool> {
        let mut lifted = self.others.clone();
        for (source, &value) in self.sources.iter().zip(witness) {
            if let Some(input) = source {
                lifted[*input as usize] = value;
            }
        }
        lifted
    }

    /// The other way: the values of the task's inputs, given those of the parent's.
    pub fn project<T: Copy + Default>(&self, parents: &[T]) -> Vec<T> {
        let value = |source: &Option<u32>| match source {
            Some(input) => parents[*input as usize],
            None => T::default(),
        };
        self.sources.iter().map(value).collect()
    }

    /// The parent's order on the task's inputs, followed by those that it does not list.
    fn order(&self, parents: &[u32]) -> Vec<u32> {
        let mut ranks = vec![usize::MAX; self.others.len()];
        for (rank, &input) in parents.iter().enumerate().rev() {
            if let Some(slot) = ranks.get_mut(input as usize) {
                *slot = rank;
            }
        }
        let mut order: Vec<u32> = (0..self.sources.len() as u32).collect();
        order.sort_by_key(|&input| {
            self.sources[input as usize].map_or(usize::MAX, |source| ranks[source as usize])
        });
        order
    }
}

impl Task {
    /// `goal` was made from `parent`, and `order` is on the parent's inputs.
    pub fn new(goal: Goal, parent: &Graph, order: &[u32]) -> Task {
        let source = |&input: &u32| Some(input).filter(|&it| (it as usize) < parent.inputs());
        let sources = goal.origins.iter().map(source).collect();
        let lift = Lift {
            sources,
            others: vec![false; parent.inputs()],
        };
        Task {
            order: lift.order(order),
            goal,
            lift,
        }
    }

    pub fn child(&self, goal: Goal) -> Task {
        Task::new(goal, self.graph(), &self.order)
    }

    /// The side of a split where `more` hold. They are literals of `graph`, which extends this task's.
    pub fn case(&self, graph: &Graph, more: &[Lit], order: &[u32]) -> Task {
        let goal = self.goal.case(graph, more);
        let goal = goal.expect("the literals are the graph's");
        let mut task = Task::new(goal, graph, order);
        for (input, value) in forced_inputs(graph, &[&self.goal.literals, more].concat()) {
            task.lift.others[input] = value;
        }
        task
    }

    pub fn size(&self) -> usize {
        self.goal.graph.gates().len()
    }

    pub fn graph(&self) -> &Graph {
        &self.goal.graph
    }

    /// The violation comes after the assumption, if there is one, and before the conditions of splits.
    fn violation_position(&self) -> usize {
        usize::from(self.goal.literals.len() > 1)
    }

    pub fn violation(&self) -> Lit {
        self.goal.literals[self.violation_position()]
    }

    /// The positions of all the other literals.
    pub fn care(&self) -> Vec<u32> {
        (0..self.goal.literals.len() as u32)
            .filter(|&it| it as usize != self.violation_position())
            .collect()
    }

    pub fn care_literals(&self) -> Vec<Lit> {
        self.care()
            .into_iter()
            .map(|position| self.goal.literals[position as usize])
            .collect()
    }
}
