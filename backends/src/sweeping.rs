//! The built-in SAT engine, as a strategy that takes turns with others.

use crate::sat::{Attempt, Finish, Outlook};
use crate::strategy::{Context, HOPEFUL, Progress, Strategy, WHOLE};
use crate::task::{Found, Scope, Task};

/// A BDD step takes about as long as so much of the engine's work.
const WORK_PER_STEP: u64 = 2;
/// It starts once it has saved so many steps, so a goal that BDDs settle at once pays nothing.
const FIRST_SAVINGS: i64 = 20_000;
const SAVINGS_PER_NODE: i64 = 10;
/// No BDDs settle a goal of so many nodes at once.
const LARGE: usize = 4000;

pub struct Sweeping {
    finish: Finish,
    scope: Scope,
    is_large: bool,
    attempt: Option<Attempt>,
    /// The steps that have been taken from the fuel.
    paid: i64,
}

impl Sweeping {
    pub fn new(task: &Task, finish: Finish, scope: Scope) -> Sweeping {
        Sweeping {
            finish,
            scope,
            is_large: task.size() > LARGE,
            attempt: None,
            paid: 0,
        }
    }
}

impl Strategy for Sweeping {
    fn advance(&mut self, task: &Task, context: Context, fuel: &mut i64) -> Progress {
        let (graph, literals) = (task.graph(), &task.goal.literals);
        let is_urgent = self.scope == Scope::Netlists && self.is_large;
        let savings = FIRST_SAVINGS + SAVINGS_PER_NODE * task.size() as i64;
        let attempt = match &mut self.attempt {
            Some(attempt) => attempt,
            None if *fuel < savings && !is_urgent => return Ok(None),
            None => {
                let attempt = Attempt::new(graph, literals, self.finish, None, context.budget)?;
                self.attempt.insert(attempt)
            }
        };
        while *fuel > (attempt.next_work() / WORK_PER_STEP) as i64 {
            let outcome = attempt.step(graph, literals, context.budget)?;
            let steps = (attempt.work() / WORK_PER_STEP) as i64;
            // Nothing else does better with two netlists, so the others need not catch up.
            if self.scope != Scope::Netlists || attempt.outlook() != Outlook::Flowing {
                *fuel -= steps - self.paid;
            }
            self.paid = steps;
            if let Some(outcome) = outcome {
                return Ok(Found::of(outcome));
            }
        }
        Ok(None)
    }

    /// In a part, BDDs are the better bet. A theorem is not held up for long by a sweep that might go well.
    fn share(&self) -> i64 {
        let outlook = self.attempt.as_ref().map(Attempt::outlook);
        match (self.scope, outlook) {
            (Scope::Netlists, Some(Outlook::Flowing | Outlook::Steady)) => 16 * HOPEFUL,
            (Scope::Problem, Some(Outlook::Flowing)) if self.is_large => 8 * HOPEFUL,
            _ => WHOLE,
        }
    }
}
