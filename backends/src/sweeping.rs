//! The built-in SAT engine, as a strategy that takes turns with others.

use crate::sat::{Attempt, Finish, Outlook};
use crate::strategy::{Context, HOPEFUL, Progress, Strategy, WHOLE};
use crate::task::{Found, Task};

/// A BDD step takes about as long as so much of the engine's work.
const WORK_PER_STEP: u64 = 2;
/// It starts once it has saved so many steps, so a goal that BDDs settle at once pays nothing.
const FIRST_SAVINGS: i64 = 30_000;

pub struct Sweeping {
    finish: Finish,
    attempt: Option<Attempt>,
    /// The steps that have been taken from the fuel.
    paid: i64,
}

impl Sweeping {
    pub fn new(finish: Finish) -> Sweeping {
        Sweeping {
            finish,
            attempt: None,
            paid: 0,
        }
    }
}

impl Strategy for Sweeping {
    fn advance(&mut self, task: &Task, context: Context, fuel: &mut i64) -> Progress {
        let (graph, literals) = (task.graph(), &task.goal.literals);
        let attempt = match &mut self.attempt {
            Some(attempt) => attempt,
            None if *fuel < FIRST_SAVINGS => return Ok(None),
            None => {
                let attempt = Attempt::new(graph, literals, self.finish, None, context.budget)?;
                self.attempt.insert(attempt)
            }
        };
        while *fuel > (attempt.next_work() / WORK_PER_STEP) as i64 {
            let outcome = attempt.step(graph, literals, context.budget)?;
            let steps = (attempt.work() / WORK_PER_STEP) as i64;
            *fuel -= steps - self.paid;
            self.paid = steps;
            if let Some(outcome) = outcome {
                return Ok(Found::of(outcome));
            }
        }
        Ok(None)
    }

    fn share(&self) -> i64 {
        match self.attempt.as_ref().map(Attempt::outlook) {
            Some(Outlook::Easy) => 16 * HOPEFUL,
            Some(Outlook::Steady) => 2 * HOPEFUL,
            Some(Outlook::Unknown) | None => WHOLE,
        }
    }
}
