//! BDD evidence: runs the check itself under several orders, and favours the one that has got furthest.

use crate::control::Control;
use crate::order::structural;
use crate::sat::Error;
use crate::search::{Context, Progress, Strategy, WHOLE, ruling};
use crate::task::Task;
use glassbox_certs::Evidence;
use glassbox_checker::evidence::BddCheck;
use glassbox_kernel::Halt;

/// The suggested order runs alone for this many steps, and some more for each gate.
const HEAD_START: u64 = 60_000;
/// Beyond this many nodes in all, the run that is furthest behind is dropped.
const MAX_NODES: usize = 40_000_000;

/// The check of one order.
pub struct Run {
    pub order: Vec<u32>,
    pub check: BddCheck,
    /// How many gates it has evaluated.
    pub gates: usize,
}

impl Run {
    pub fn new(task: &Task, order: Vec<u32>) -> Result<Run, Halt> {
        // The order is a permutation and the care set is the goal's, so only the number of inputs can be refused.
        let check = BddCheck::new(&task.goal, &order, &task.care()).map_err(|_| Halt::Depth)?;
        Ok(Run { order, check, gates: 0 })
    }

    pub fn advance(&mut self, task: &Task, context: Context, steps: i64, fuel: &mut i64) -> Progress {
        let (before, gates) = (self.check.held().0.steps, &mut self.gates);
        let result = context.referee.resume(&mut self.check, steps as u64, context.budget, &mut |_, _| *gates += 1);
        *fuel -= (self.check.held().0.steps - before) as i64;
        match ruling(result, || Evidence::Bdd { order: self.order.clone(), care: task.care() }) {
            Err(Error::Halted(Halt::Cancelled)) => Ok(context.budget.check().map(|()| None)?),
            ended => ended.map(Some),
        }
    }
}

#[derive(Default)]
pub struct Diagrams {
    runs: Vec<Run>,
    /// Every order that has had a run.
    tried: Vec<Vec<u32>>,
    widened: bool,
}

impl Diagrams {
    fn start(&mut self, task: &Task, order: Vec<u32>) -> Result<(), Halt> {
        if !self.tried.contains(&order) {
            self.tried.push(order.clone());
            self.runs.push(Run::new(task, order)?);
        }
        Ok(())
    }

    fn widen(&mut self, task: &Task, context: Context) -> Result<(), Halt> {
        self.widened = true;
        let orders = structural(task, &Control::of(task, context.budget));
        orders.into_iter().try_for_each(|order| self.start(task, order))
    }
}

impl Strategy for Diagrams {
    fn advance(&mut self, task: &Task, context: Context, fuel: &mut i64) -> Progress {
        self.start(task, task.order.clone())?;
        let head_start = HEAD_START + 10 * task.size() as u64;
        if !self.widened && self.runs.first().is_none_or(|run| run.check.held().0.steps > head_start) {
            self.widen(task, context)?;
        }
        self.runs.sort_by_key(|run| std::cmp::Reverse(run.gates));
        let (steps, mut index) = (*fuel, 0);
        while let Some(run) = self.runs.get_mut(index) {
            match run.advance(task, context, if index == 0 { steps } else { steps / 8 }, fuel) {
                Ok(None) => index += 1,
                Err(Error::Halted(Halt::Size | Halt::Memory)) if self.runs.len() > 1 => drop(self.runs.remove(index)),
                ended => return ended,
            }
        }
        if self.runs.len() > 1 && self.runs.iter().map(|run| run.check.held().0.size()).sum::<usize>() > MAX_NODES {
            self.runs.pop();
        }
        Ok(None)
    }

    fn share(&self) -> i64 {
        WHOLE
    }
}
