//! Algebra evidence: takes what the violation compares for two words, and has their difference rewritten.

use crate::search::{Context, Progress, STUMPED, Scope, Search, Strategy, WHOLE};
use crate::task::{Task, compared};
use glassbox_certs::Evidence;
use glassbox_checker::evidence::Fault;
use glassbox_kernel::{Halt, Lit};

/// What an attempt that fails costs, in BDD steps for each rewrite that it was allowed.
const REWRITE_COST: i64 = 3;
/// Where sums cancel, a gate is rewritten a few times. Where they do not, there is no end to it.
const REWRITES_PER_GATE: [i64; 4] = [16, 64, 256, 1024];

const MIN_BITS: usize = 4;

#[derive(Default)]
pub struct Algebra {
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
    pairs
        .into_iter()
        .map(|(x, y)| (x ^ (x.word(&zeros) != 0), y ^ (x.word(&zeros) != 0)))
        .collect()
}

impl Strategy for Algebra {
    fn advance(&mut self, task: &Task, context: Context, fuel: &mut i64) -> Progress {
        let rewrites = REWRITES_PER_GATE.get(self.attempts).ok_or(STUMPED)? * task.size() as i64;
        if *fuel < rewrites * REWRITE_COST {
            return Ok(None);
        }
        *fuel -= rewrites * REWRITE_COST;
        self.attempts += 1;
        let pairs = Some(words(task))
            .filter(|pairs| pairs.len() >= MIN_BITS)
            .ok_or(STUMPED)?;
        match context
            .referee
            .equate(&task.goal, &pairs, rewrites as u64, context.budget)
        {
            Ok(()) => {
                let [_, merged] = task.goal.merge(&pairs).map_err(|_| STUMPED)?;
                let mut search = Search::new(task.child(merged), Scope::PART, context.options);
                let found = search.finish(context)?;
                Ok(Some(found.map(&search.task.lift, |rest| {
                    Evidence::Algebra {
                        pairs,
                        rest: Box::new(rest),
                    }
                })))
            }
            Err(Fault::Halted(halt @ (Halt::Cancelled | Halt::Size))) => {
                self.hopeful = halt == Halt::Cancelled;
                Ok(context.budget.check().map(|()| None)?)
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
