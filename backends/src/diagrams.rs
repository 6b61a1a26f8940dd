//! BDD evidence: runs the check itself under several orders, and favours the one that looks nearest its end.

use crate::control::Control;
use crate::order::{reversed, structural};
use crate::sat::Error;
use crate::strategy::{Context, HOPEFUL, PATIENCE, Progress, Strategy, WHOLE, ruling};
use crate::task::Task;
use glassbox_certs::Evidence;
use glassbox_checker::evidence::BddCheck;
use glassbox_kernel::Halt;

/// Beyond this many nodes in all, the least promising run is dropped.
const MAX_NODES: usize = 30_000_000;
/// Every run gets at least this many steps.
const PROBE: i64 = 2000;
/// A run whose steps grow with no higher a power of its gates is likely to end.
const TAME_POWER: f64 = 3.5;

/// The check of one order.
pub struct Run {
    pub order: Vec<u32>,
    pub check: BddCheck,
    /// The steps taken by the end of each gate. Every order evaluates the same gates in the same sequence.
    pub history: Vec<u64>,
}

impl Run {
    pub fn new(task: &Task, order: Vec<u32>) -> Result<Run, Halt> {
        // The order is a permutation and the care set is the goal's, so only the number of inputs can be refused.
        let check = BddCheck::new(&task.goal, &order, &task.care()).map_err(|_| Halt::Depth)?;
        Ok(Run {
            order,
            check,
            history: Vec::new(),
        })
    }

    pub fn advance(
        &mut self,
        task: &Task,
        context: Context,
        steps: i64,
        fuel: &mut i64,
    ) -> Progress {
        let steps_before = self.steps();
        let gates_before = self.history.len();
        let watch = &mut |_, _, steps| self.history.push(steps);
        let result = context
            .referee
            .resume(&mut self.check, steps as u64, context.budget, watch);
        // A step takes several times as long once the nodes have outgrown the processor's cache.
        let weight = 1 + (self.nodes() as i64 >> 19).min(3);
        *fuel -= weight * (self.steps() - steps_before) as i64;
        *fuel -= (self.history.len() - gates_before) as i64;
        let evidence = || Evidence::Bdd {
            order: self.order.clone(),
            care: task.care(),
        };
        match ruling(result, evidence) {
            Err(Error::Halted(Halt::Cancelled)) => {
                context.budget.check()?;
                Ok(None)
            }
            ended => ended.map(Some),
        }
    }

    /// How many BDD nodes it holds.
    pub fn nodes(&self) -> usize {
        self.check.held().0.size()
    }

    pub fn steps(&self) -> u64 {
        self.check.held().0.steps
    }

    /// The power of the gates by which the steps have lately grown, and the steps that this foretells for all of them.
    fn forecast(&self, gates: usize) -> (f64, f64) {
        let steps = self.steps() as f64 + 1.0;
        let done = self.history.len() as f64 + 1.0;
        let earlier = self.history.partition_point(|&it| it <= self.steps() / 6) as f64 + 1.0;
        let power = (6_f64.ln() / (done / earlier).ln()).clamp(1.0, 12.0);
        (power, steps * (gates as f64 / done).max(1.1).powf(power))
    }
}

#[derive(Default)]
pub struct Diagrams {
    /// The most promising first.
    runs: Vec<Run>,
    /// Every order that has had a run.
    tried: Vec<Vec<u32>>,
    /// How many of the suggested order, its reverse and the structural ones have been started.
    stage: u32,
    /// Whether the run that is furthest on is likely to end soon enough.
    hopeful: bool,
    /// Whether it has less left than twice what it has done. Then nothing else is worth much.
    ending: bool,
    /// Whether it has stalled near the start.
    stalled: bool,
}

impl Diagrams {
    fn start(&mut self, task: &Task, context: Context, fuel: &mut i64) -> Result<(), Halt> {
        let steps: u64 = self.runs.iter().map(Run::steps).sum();
        let size = task.size() as u64;
        let patience = if self.hopeful { 3 } else { 1 };
        let orders = match self.stage {
            0 => vec![task.order.clone()],
            _ if self.ending => return Ok(()),
            1 if steps > 10_000 + 4 * size => vec![reversed(&task.order)],
            2 if steps > (10_000 + 20 * size) * patience => {
                structural(task, &Control::of(task, context.budget))
            }
            _ => return Ok(()),
        };
        self.stage += 1;
        for order in orders {
            if !self.tried.contains(&order) {
                self.tried.push(order.clone());
                self.runs.push(Run::new(task, order)?);
                *fuel -= size as i64;
            }
        }
        Ok(())
    }

    /// The run that is furthest on gives the forecast. Another will need as much, times what it has needed so far
    /// for the same gates.
    fn rank(&mut self, task: &Task) {
        let Some(front) = self.runs.iter().max_by_key(|run| run.history.len()) else {
            return;
        };
        let (power, total) = front.forecast(task.size());
        self.hopeful = power < TAME_POWER || total < 10.0 * front.steps() as f64;
        self.ending = total < 3.0 * front.steps() as f64;
        self.stalled = !self.hopeful && 10 * front.history.len() < task.size();
        let remaining = |run: &Run| {
            let fronts = front
                .history
                .get(run.history.len())
                .copied()
                .unwrap_or(front.steps());
            // An early lead often does not last.
            let bias = if std::ptr::eq(run, front) { 1.0 } else { 1.25 };
            let ratio = bias * (run.steps() + 2000) as f64 / (fronts + 2000) as f64;

            total.min(8.0 * front.steps() as f64) * ratio - run.steps() as f64
        };
        let estimates: Vec<f64> = self.runs.iter().map(remaining).collect();
        let mut ranked: Vec<(f64, Run)> = estimates.into_iter().zip(self.runs.drain(..)).collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        self.runs.extend(ranked.into_iter().map(|(_, run)| run));
    }

    /// Gives the most promising run a slice of steps, and keeps the others at a fraction of the most that any has had.
    fn advance_runs(&mut self, task: &Task, context: Context, fuel: &mut i64) -> Progress {
        let most = self.runs.iter().map(Run::steps).max().unwrap_or(0) as i64;
        let slice = (most / 4 + 4000).min(4000.max(*fuel));
        let doubtful = most > PATIENCE && !self.hopeful;
        let [second_lag, other_lag] = if doubtful { [4, 16] } else { [8, 32] };
        let mut index = 0;
        while let Some(run) = self.runs.get_mut(index) {
            let steps = match index {
                0 => slice,
                _ if self.ending => 0,
                1 => PROBE.max(most / second_lag) - run.steps() as i64,
                _ => PROBE.max(most / other_lag) - run.steps() as i64,
            };
            if steps <= 0 {
                index += 1;
                continue;
            }
            match run.advance(task, context, steps, fuel) {
                Ok(None) => index += 1,
                Err(Error::Halted(Halt::Size | Halt::Memory)) if self.runs.len() > 1 => {
                    self.runs.remove(index);
                }
                ended => return ended,
            }
        }
        Ok(None)
    }
}

impl Strategy for Diagrams {
    fn advance(&mut self, task: &Task, context: Context, fuel: &mut i64) -> Progress {
        while *fuel > 0 {
            self.start(task, context, fuel)?;
            if let Some(found) = self.advance_runs(task, context, fuel)? {
                return Ok(Some(found));
            }
            self.rank(task);
            let nodes: usize = self.runs.iter().map(Run::nodes).sum();
            if self.runs.len() > 1 && nodes > MAX_NODES {
                self.runs.pop();
            }
        }
        Ok(None)
    }

    fn share(&self) -> i64 {
        if self.ending {
            4 * HOPEFUL
        } else if self.hopeful {
            HOPEFUL
        } else if self.stalled {
            WHOLE / 4
        } else {
            WHOLE
        }
    }
}
