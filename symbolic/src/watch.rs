//! Tracing and profiling of a symbolic execution.

use crate::stack::{describe, describe_call, name_of};
use glassbox_kernel::{Call, Callee, Function, Map, Objects, Outcome};

/// Where a line for each call of a Lisp function goes.
#[derive(Clone, Copy)]
pub struct Trace<'a> {
    /// Whether a line gives the arguments and the result too.
    pub show_values: bool,
    pub sink: &'a (dyn Fn(&str) + Sync),
}

impl Trace<'_> {
    fn line(&self, depth: usize, text: std::fmt::Arguments) {
        (self.sink)(&format!("{:indent$}{text}", "", indent = depth.min(40) - 1));
    }

    pub(crate) fn call(&self, objects: &Objects, call: &Call, depth: usize) {
        let text = if self.show_values {
            describe_call(objects, call.callee, call.arguments)
        } else {
            name_of(call.callee)
        };
        self.line(depth, format_args!("{depth}> {text}"));
    }

    pub(crate) fn result(
        &self,
        objects: &Objects,
        callee: &Callee,
        outcome: Outcome,
        depth: usize,
    ) {
        if self.show_values {
            self.line(
                depth,
                format_args!(
                    "<{depth} {} {}",
                    name_of(callee),
                    describe(objects, outcome.object)
                ),
            );
        }
    }
}

/// What one function cost by itself: the primitives that it calls count, the functions do not.
#[derive(Clone, Debug, Default)]
pub struct FunctionCost {
    pub name: String,
    pub calls: u64,
    pub gates: u64,
    pub bdd_nodes: u64,
}

/// Which function made which gates. `None` is the theorem's own terms.
#[derive(Default)]
pub struct Profile {
    calls: Map<Option<Function>, u64>,
    running: Vec<Function>,
    /// The owner of each node from the end of the previous run up to this one.
    runs: Vec<(usize, Option<Function>)>,
}

impl Profile {
    pub(crate) fn count(&mut self, function: &Function) {
        *self.calls.entry(Some(function.clone())).or_default() += 1;
    }

    /// The gates made so far are the running function's. Then `callee` runs, or with none, the running function returns.
    pub(crate) fn switch(&mut self, objects: &Objects, callee: Option<&Function>) {
        let end = objects.graph().gates().len();
        if self.runs.last().is_none_or(|(last, _)| *last < end) {
            self.runs.push((end, self.running.last().cloned()));
        }
        match callee {
            Some(function) => self.running.push(function.clone()),
            None => _ = self.running.pop(),
        }
    }

    /// The costs, dearest first, given the number of BDD nodes made for each node of the graph.
    pub fn costs(&self, objects: &Objects, bdd_nodes: &[u64]) -> Vec<FunctionCost> {
        let mut costs: Map<Option<Function>, FunctionCost> = Map::default();
        let gates = objects.graph().gates();
        let mut start = 0;
        for (end, owner) in self
            .runs
            .iter()
            .chain([&(gates.len(), self.running.last().cloned())])
        {
            let cost = costs.entry(owner.clone()).or_default();
            cost.gates += gates[start..*end]
                .iter()
                .filter(|gate| !gate.operands().is_empty())
                .count() as u64;
            cost.bdd_nodes += bdd_nodes.iter().take(*end).skip(start).sum::<u64>();
            start = *end;
        }
        for (function, calls) in &self.calls {
            costs.entry(function.clone()).or_default().calls = *calls;
        }
        let name = |owner: Option<Function>| {
            owner.map_or("(the theorem)".into(), |function| {
                function.definition().name.to_string()
            })
        };
        let mut costs: Vec<_> = costs
            .into_iter()
            .map(|(owner, cost)| FunctionCost {
                name: name(owner),
                ..cost
            })
            .collect();
        costs.sort_by_key(|cost| {
            (
                std::cmp::Reverse((cost.bdd_nodes, cost.gates, cost.calls)),
                cost.name.clone(),
            )
        });
        costs
    }
}
