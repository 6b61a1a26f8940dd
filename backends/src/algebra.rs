//! Algebra evidence: takes what the violation compares for two words, and has their difference rewritten.

use crate::problem::Options;
use crate::search::Search;
use crate::strategy::{Context, Progress, STUMPED, Strategy, WHOLE};
use crate::structure::compared;
use crate::task::Task;
use glassbox_certs::Evidence;
use glassbox_checker::evidence::Fault;
use glassbox_kernel::{Halt, Lit};

/// What an attempt that fails costs, in BDD steps for each rewrite that it was allowed.
const REWRITE_COST: i64 = 3;
/// Where sums cancel, a gate is rewritten a few times. Where they do not, there is no end to it.
const REWRITES_PER_GATE: [i64; 4] = [16, 64, 256, 1024];

const MIN_BITS: usize = 4;

pub struct Algebra {
    /// Starts the search on what is left once two words are equal. That search may try algebra again.
    search_rest: fn(Task, &Options) -> Search,
    /// How many have been made.
    attempts: usize,
    /// The last attempt ran out of steps while its terms were still few.
    hopeful: bool,
}

/// The graph does not say whether a node is a bit or its negation. Sums and products of zeros are zero, which does.
fn words(task: &Task) -> Vec<(Lit, Lit)> {
    let zeros = task.graph().simulate(&vec![0; task.graph().inputs()]);
    let mut pairs = compared(task.graph(), task.violation());
    pairs.retain(|(later, _)| !later.is_constant());
    pairs.sort_unstable();
    let zero_at_zero = |(x, y): (Lit, Lit)| {
        let negate = x.word(&zeros) != 0;
        (x ^ negate, y ^ negate)
    };
    pairs.into_iter().map(zero_at_zero).collect()
}

impl Algebra {
    pub fn new(search_rest: fn(Task, &Options) -> Search) -> Algebra {
        Algebra {
            search_rest,
            attempts: 0,
            hopeful: false,
        }
    }

    /// Settles the task, given that the pairs are equal.
    fn settle_rest(&self, task: &Task, pairs: Vec<(Lit, Lit)>, context: Context) -> Progress {
        let [_, merged] = task.goal.merge(&pairs).map_err(|_| STUMPED)?;
        let mut search = (self.search_rest)(task.child(merged), context.options);
        let found = search.finish(context)?;
        let wrap = |rest| Evidence::Algebra {
            pairs,
            rest: Box::new(rest),
        };
        Ok(Some(found.map(&search.task.lift, wrap)))
    }
}

impl Strategy for Algebra {
    fn advance(&mut self, task: &Task, context: Context, fuel: &mut i64) -> Progress {
        let per_gate = REWRITES_PER_GATE.get(self.attempts).ok_or(STUMPED)?;
        let rewrites = per_gate * task.size() as i64;
        if *fuel < rewrites * REWRITE_COST {
            return Ok(None);
        }
        *fuel -= rewrites * REWRITE_COST;
        self.attempts += 1;
        let pairs = words(task);
        if pairs.len() < MIN_BITS {
            return Err(STUMPED);
        }
        let referee = context.referee;
        match referee.equate(&task.goal, &pairs, rewrites as u64, context.budget) {
            Ok(()) => self.settle_rest(task, pairs, context),
            Err(Fault::Halted(halt @ (Halt::Cancelled | Halt::Size))) => {
                self.hopeful = halt == Halt::Cancelled;
                context.budget.check()?;
                Ok(None)
            }
            Err(Fault::Halted(halt)) => Err(halt.into()),
            Err(_) => Err(STUMPED),
        }
    }

    fn share(&self) -> i64 {
        match self.attempts {
            0 => WHOLE,
            _ if self.hopeful => 2 * WHOLE,
            _ => WHOLE / 8,
        }
    }
}
