//! Automatic case splits: divides a task on its control signals, and gives each case an order of its own.

use crate::control::Control;
use crate::diagrams::Run;
use crate::direct::search_without_solver;
use crate::order::structural;
use crate::search::Search;
use crate::strategy::{Context, PATIENCE, Progress, STUMPED, Strategy, WHOLE};
use crate::task::{Found, Lift, Task};
use glassbox_certs::Evidence;
use glassbox_kernel::Lit;
use std::sync::Mutex;

/// A case whose gates cost more than this on average is split again.
const TRIAL_STEPS_PER_GATE: u64 = 300;
const MAX_DEPTH: u32 = 24;
/// Down to this depth both sides of a fork advance at once. Below it they take turns, so few cases are open.
const PARALLEL_DEPTH: u32 = 3;
/// What it costs to make and study a case, in BDD steps for each gate.
const CASE_COST: i64 = 2;

enum Tree {
    /// A BDD is tried before a fork is made, for as long as its gates are cheap.
    Trial(Box<Run>, Fork),
    Leaf(Search),
    Fork(Fork),
}

struct Fork {
    task: Task,
    pivot: Lit,
    /// Where the pivot holds, and where it does not.
    sides: [Side; 2],
}

#[derive(Default)]
enum Side {
    #[default]
    Waiting,
    Open(Box<Tree>, Lift),
    Closed(Evidence),
}

impl Tree {
    fn new(mut task: Task, depth: u32, context: Context) -> Tree {
        let control = Control::of(&task, context.budget);
        let order = structural(&task, &control).swap_remove(0);
        let Some(pivot) = control.pivot.filter(|_| depth < MAX_DEPTH) else {
            task.order = order;
            return Tree::Leaf(search_without_solver(task, context.options));
        };
        // The whole task has had its BDDs already.
        if depth > 0
            && let Ok(run) = Run::new(&task, order)
        {
            return Tree::Trial(Box::new(run), Fork::new(task, pivot));
        }
        Tree::Fork(Fork::new(task, pivot))
    }

    fn advance(&mut self, depth: u32, context: Context, fuel: &mut i64) -> Progress {
        match self {
            Tree::Trial(run, fork) => {
                let slack = 20_000 + fork.task.size() as u64;
                while run.steps() < slack + TRIAL_STEPS_PER_GATE * run.history.len() as u64 {
                    if *fuel <= 0 {
                        return Ok(None);
                    }
                    if let Some(found) = run.advance(&fork.task, context, slack as i64 / 2, fuel)? {
                        return Ok(Some(found));
                    }
                }
                *self = Tree::Fork(Fork::new(fork.task.clone(), fork.pivot));
                self.advance(depth, context, fuel)
            }
            Tree::Leaf(search) => search.advance(context, fuel),
            Tree::Fork(fork) => fork.advance(depth, context, fuel),
        }
    }

    /// The part of it that is closed, if each side of a fork is half.
    fn done(&self) -> f64 {
        let Tree::Fork(fork) = self else { return 0.0 };
        let done = |side: &Side| match side {
            Side::Waiting => 0.0,
            Side::Open(tree, _) => tree.done() / 2.0,
            Side::Closed(_) => 0.5,
        };
        fork.sides.iter().map(done).sum()
    }
}

impl Side {
    fn is_closed(&self) -> bool {
        matches!(self, Side::Closed(_))
    }

    /// The result is a witness or nothing.
    fn advance(
        &mut self,
        task: &Task,
        literal: Lit,
        depth: u32,
        context: Context,
        fuel: &mut i64,
    ) -> Progress {
        if *fuel > 0 && matches!(self, Side::Waiting) {
            context.budget.check()?;
            *fuel -= CASE_COST * task.size() as i64;
            let case = task.case(task.graph(), &[literal], &task.order);
            let lift = case.lift.clone();
            *self = Side::Open(Box::new(Tree::new(case, depth, context)), lift);
        }
        if let Side::Open(tree, lift) = self {
            match tree.advance(depth, context, fuel)? {
                Some(Found::Evidence(evidence)) => *self = Side::Closed(evidence),
                Some(Found::Witness(witness)) => {
                    return Ok(Some(Found::Witness(lift.witness(&witness))));
                }
                None => {}
            }
        }
        Ok(None)
    }
}

/// One side's part in a round in which both advance at once.
struct Job<'a> {
    side: &'a mut Side,
    /// What it has left.
    fuel: i64,
    progress: Progress,
}

impl Fork {
    fn new(task: Task, pivot: Lit) -> Fork {
        let sides = [Side::Waiting, Side::Waiting];
        Fork { task, pivot, sides }
    }

    fn advance(&mut self, depth: u32, context: Context, fuel: &mut i64) -> Progress {
        let witness = if depth >= PARALLEL_DEPTH {
            self.advance_in_turn(depth + 1, context, fuel)?
        } else if self.sides.iter().any(Side::is_closed) {
            // The other side takes this fork's place among those that advance at once.
            self.advance_in_turn(depth, context, fuel)?
        } else {
            self.advance_at_once(depth + 1, context, fuel)?
        };
        if witness.is_some() {
            return Ok(witness);
        }
        Ok(self.take_evidence().map(Found::Evidence))
    }

    /// The result is a witness or nothing.
    fn advance_in_turn(&mut self, depth: u32, context: Context, fuel: &mut i64) -> Progress {
        for (side, literal) in self.sides.iter_mut().zip([self.pivot, !self.pivot]) {
            if let Some(witness) = side.advance(&self.task, literal, depth, context, fuel)? {
                return Ok(Some(witness));
            }
        }
        Ok(None)
    }

    /// Each side gets half of the fuel. The result is a witness or nothing.
    fn advance_at_once(&mut self, depth: u32, context: Context, fuel: &mut i64) -> Progress {
        let literals = [self.pivot, !self.pivot];
        let half = (*fuel + 1) / 2;
        let jobs = self.sides.each_mut().map(|side| {
            Mutex::new(Job {
                side,
                fuel: half,
                progress: Ok(None),
            })
        });
        _ = context.referee.share::<()>(jobs.len(), |index| {
            let job = &mut *jobs[index].lock().map_err(drop)?;
            job.progress =
                job.side
                    .advance(&self.task, literals[index], depth, context, &mut job.fuel);
            Ok(())
        });
        for job in jobs.into_iter().flat_map(Mutex::into_inner) {
            *fuel -= half - job.fuel;
            if let Some(witness) = job.progress? {
                return Ok(Some(witness));
            }
        }
        Ok(None)
    }

    /// The evidence for the whole, once both sides are closed.
    fn take_evidence(&mut self) -> Option<Evidence> {
        match std::mem::take(&mut self.sides) {
            [Side::Closed(holds), Side::Closed(fails)] => Some(Evidence::Split {
                gates: Vec::new(),
                cases: vec![(self.pivot, Box::new(holds))],
                rest: Box::new(fails),
            }),
            open => {
                self.sides = open;
                None
            }
        }
    }
}

#[derive(Default)]
pub struct Splitting {
    tree: Option<Tree>,
    spent: i64,
}

impl Strategy for Splitting {
    fn advance(&mut self, task: &Task, context: Context, fuel: &mut i64) -> Progress {
        let plant = || Tree::new(task.clone(), 0, context);
        let tree = self.tree.get_or_insert_with(plant);
        if matches!(tree, Tree::Leaf(_)) {
            return Err(STUMPED);
        }
        let before = *fuel;
        let progress = tree.advance(0, context, fuel);
        self.spent += before - *fuel;
        progress
    }

    /// The nearer its end is, the more it gets. In a long search it gets more still, since small BDDs are faster.
    fn share(&self) -> i64 {
        let done = self.tree.as_ref().map_or(0.0, Tree::done);
        let eagerness = if self.spent > PATIENCE { 128.0 } else { 16.0 };
        ((eagerness * done).clamp(0.25, 6.0) * WHOLE as f64) as i64
    }
}
