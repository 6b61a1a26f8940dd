//! Table evidence: which inputs change fastest, and when the whole table is worth its cost.

use crate::strategy::{Context, Progress, Strategy, WHOLE, ruling};
use crate::structure::supports;
use crate::task::Task;
use glassbox_certs::Evidence;
use glassbox_checker::evidence::{BLOCK_INPUTS, Goal};

/// No larger table ends in hours.
const MAX_INPUTS: usize = 42;
/// The checker evaluates about this many gates on a block in the time of a BDD step.
const GATES_PER_STEP: u64 = 12;
const STEPS_PER_SECOND: f64 = 20e6;

pub struct Table {
    order: Vec<u32>,
    /// In BDD steps.
    cost: i64,
}

/// It is sure to end, so it starts when the BDDs have had a small part of what it costs.
impl Strategy for Table {
    fn advance(&mut self, task: &Task, context: Context, fuel: &mut i64) -> Progress {
        let seconds = self.cost as f64 / STEPS_PER_SECOND / context.options.threads.max(1) as f64;
        let time_left = context.budget.time_left();
        let is_too_long = time_left.is_some_and(|left| left.as_secs_f64() < seconds);
        if *fuel < self.cost || is_too_long {
            return Ok(None);
        }
        *fuel -= self.cost;
        let evidence = Evidence::Table {
            order: self.order.clone(),
        };
        let result = context.referee.check(&task.goal, &evidence, context.budget);
        ruling(result, || evidence).map(Some)
    }

    fn share(&self) -> i64 {
        6 * WHOLE
    }
}

impl Table {
    /// A gate is evaluated again whenever one of its inputs changes. So the bits that count the blocks are chosen from
    /// the fastest up, each time the input that adds the fewest gates to those that must be evaluated so often.
    pub fn plan(goal: &Goal) -> Option<Table> {
        let inputs = goal.graph.inputs();
        if inputs > MAX_INPUTS {
            return None;
        }
        let narrow = |support| support as u64;
        let mut supports: Vec<u64> = supports(&goal.graph).into_iter().map(narrow).collect();
        let mut order = Vec::from_iter(0..inputs as u32);
        let mut counters = Vec::new();
        let mut gates = 0;
        while order.len() > BLOCK_INPUTS as usize {
            let reach = |input: &u32| -> u64 { supports.iter().map(|it| it >> input & 1).sum() };
            let (reach, position) = order.iter().map(reach).zip(0..).min()?;
            gates += reach << (order.len() - BLOCK_INPUTS as usize);
            let input = order.remove(position);
            supports.retain(|support| support >> input & 1 == 0);
            counters.push(input);
        }
        order.extend(counters);
        Some(Table {
            order,
            cost: ((gates + goal.graph.gates().len() as u64) / GATES_PER_STEP) as i64,
        })
    }
}
