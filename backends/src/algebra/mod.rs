//! Algebra: shows two words equal by rewriting their difference as a polynomial.
//!
//! `words` reads the words off the goal. `adders` finds the full and half adders below them, and `ripple` replaces the
//! fast adders. `rewriting` finds an order and phases in which the polynomial stays small, and draws the graph again in
//! that order. `guesses` proves that the replacements changed nothing.

mod adders;
mod chains;
mod cuts;
mod guesses;
mod lists;
mod rewriting;
mod ripple;
mod signatures;
mod sum;
#[cfg(test)]
mod tests;
mod words;

use crate::sat::Error;
use crate::search::Search;
use crate::simulate::{SEED, satisfied, spread};
use crate::strategy::{Context, HOPEFUL, Progress, STUMPED, Strategy, WHOLE};
use crate::structure::cone;
use crate::task::{Found, Lift, Task};
use adders::{Netlist, Role};
use fastrand::Rng;
use glassbox_certs::Evidence;
use glassbox_checker::evidence::{Fault, Goal, conjuncts};
use glassbox_kernel::{Gate, Lit};
use guesses::{Guesses, Start};
use rewriting::{Drawing, Rewriting};
use ripple::Guessing;

const MIN_BITS: usize = 4;
const MAX_BITS: usize = 1 << 14;
const MAX_BYTES: usize = 500 << 20;
/// How fast adders are guessed, if at all, by each attempt of a cycle.
const ATTEMPTS: [Option<Guessing>; 3] = [Some(Guessing::Locally), Some(Guessing::Globally), None];
/// The work of an attempt in the first cycle. Each cycle allows eight times as much.
const FIRST_PRODUCTS_PER_GATE: u64 = 100;
const MAX_CYCLES: usize = 5;
/// How many wrong guesses are learned from.
const MAX_LESSONS: usize = 16;

/// What finding the adders costs for each gate, and forming a product, in BDD steps.
const GATE_COST: i64 = 16;
const PRODUCT_COST: i64 = 2;
/// With fewer gates for each bit that is compared, a goal is likely a sum of a few words, which BDDs settle sooner.
const MIN_GATES_PER_BIT: usize = 32;
/// With fewer gates for each input, it likely adds its inputs up, and multiplies none. The BDDs of a sum grow with the
/// square of its size, so they are the quicker way only for a small one.
const MIN_GATES_PER_INPUT: usize = 16;
const MAX_GATES_OF_SMALL_SUM: usize = 2000;

/// The share while the work is small and bounded, or once the words are all but shown equal.
const NEARLY_SURE: i64 = 32 * HOPEFUL;

/// A goal drawn so that the checker's rewriting succeeds.
struct Redrawn {
    drawing: Drawing,
    task: Task,
    /// The bits of the words, in the task's graph.
    pairs: Vec<(Lit, Lit)>,
}

enum Stage {
    Start,
    Rewriting(Box<Rewriting>),
    /// The difference has come to zero, if the guesses are right. The lift is that of their goal.
    Proving(Box<Redrawn>, Box<Guesses>, Lift),
    /// The words are equal, and there is this evidence for the guesses. The search is for what is left.
    Finishing(Box<Redrawn>, Evidence, Box<Search>),
}

pub struct Algebra {
    /// Starts a search for evidence that a guess is right. It has no algebra, which would make the same guess.
    search_guess: Start,
    /// Starts the search on what is left once two words are equal. That may try algebra again.
    search_rest: Start,
    stage: Stage,
    /// Whether a good part of the graph seems to be adders.
    is_arithmetic: bool,
    /// Whether it may take most of the time, if the graph is adders.
    is_eager: bool,
    /// How many rewritings have been given up.
    failures: usize,
    /// Assignments that have shown a guess wrong.
    lessons: Vec<Vec<bool>>,
    random: Rng,
}

impl Algebra {
    pub fn new(task: &Task, search_guess: Start, search_rest: Start) -> Algebra {
        let gates = task.graph().gates().iter();
        let xors = gates
            .clone()
            .filter(|it| matches!(it, Gate::Xor(_)))
            .count();
        let carries = gates.filter(|it| matches!(it, Gate::Majority(_))).count();
        Algebra {
            search_guess,
            search_rest,
            stage: Stage::Start,
            is_arithmetic: 8 * xors > task.size() || 32 * carries > task.size(),
            is_eager: false,
            failures: 0,
            lessons: Vec::new(),
            random: Rng::with_seed(SEED),
        }
    }

    /// For a whole problem. The many parts that other strategies make would pay too much for finding the adders.
    pub fn eager(mut self, task: &Task) -> Algebra {
        let bits = conjuncts(task.graph(), !task.violation()).len();
        let is_sum = task.size() < MIN_GATES_PER_INPUT * task.graph().inputs();
        let is_small_sum = is_sum && task.size() <= MAX_GATES_OF_SMALL_SUM;
        self.is_eager = task.size() > MIN_GATES_PER_BIT * bits && !is_small_sum;
        self
    }

    /// Finds the words and their adders.
    fn start(&mut self, task: &Task) -> Result<Rewriting, Error> {
        let mut pairs = words::words(task);
        if !(MIN_BITS..=MAX_BITS).contains(&pairs.len()) {
            return Err(STUMPED);
        }
        let bits: Vec<Lit> = pairs.iter().flat_map(|&(x, y)| [x, y]).collect();
        let below = cone(task.graph(), bits.iter().copied());
        let mut netlist = Netlist::new(task.graph().gates(), &below);
        if let Some(guessing) = ATTEMPTS[self.failures % ATTEMPTS.len()] {
            ripple::add_ripples(
                &mut netlist,
                task.graph(),
                &bits,
                guessing,
                &self.lessons,
                &mut self.random,
            );
        }
        words::orient(&mut pairs, &netlist);
        let uses = netlist.uses(&bits);
        let is_carry = |node: &usize| uses[*node] > 0 && netlist.roles[*node] == Role::Carry;
        let carries = (0..task.size()).filter(is_carry).count();
        self.is_arithmetic = 12 * carries > uses.iter().filter(|&&uses| uses > 0).count();
        Ok(Rewriting::new(netlist, &task.goal.literals, &pairs))
    }

    /// Whether a rewriting has had its share, so that other guesses should have theirs.
    fn has_failed(&self, task: &Task, rewriting: &Rewriting) -> bool {
        let cycles = (self.failures / ATTEMPTS.len()).min(8);
        let max_work = (FIRST_PRODUCTS_PER_GATE * task.size() as u64) << (3 * cycles);
        let leeway = if rewriting.is_tame() { 4 } else { 1 };
        rewriting.sum().work > leeway * max_work
    }

    /// Goes on to the next attempt. If that has the same netlist, it takes up the rewriting that is under way.
    fn try_other_guesses(&mut self, task: &Task, old: Box<Rewriting>) -> Result<Stage, Error> {
        self.failures += 1;
        if self.failures == MAX_CYCLES * ATTEMPTS.len() {
            return Err(STUMPED);
        }
        let new = self.start(task)?;
        Ok(Stage::Rewriting(if new.has_same_gates(&old) {
            old
        } else {
            Box::new(new)
        }))
    }

    /// Draws the goal in the order of a rewriting that came to zero, and starts on the guesses.
    fn redraw(&self, task: &Task, rewriting: &Rewriting, context: Context) -> Result<Stage, Error> {
        let drawing = rewriting.drawing(task.graph().inputs());
        let goals = task
            .goal
            .redraw(&drawing.nodes, &drawing.literals, context.budget);
        let [differing, goal] = goals.map_err(stop)?;
        let redrawn = Redrawn {
            pairs: renumbered(&drawing.pairs, task, &goal),
            drawing,
            task: task.child(goal),
        };
        let differing = task.child(differing);
        let lift = differing.lift.clone();
        let guesses = Guesses::new(differing, self.search_guess, context.options).ok_or(STUMPED)?;
        Ok(Stage::Proving(Box::new(redrawn), Box::new(guesses), lift))
    }

    /// Has the checker rewrite the words, and starts on what is left.
    fn search_what_is_left(&self, redrawn: &Redrawn, context: Context) -> Result<Search, Error> {
        let goal = &redrawn.task.goal;
        let [_, merged] = goal.merge(&redrawn.pairs).map_err(stop)?;
        let ruling = context.referee.equate(goal, &redrawn.pairs, context.budget);
        ruling.map_err(stop)?;
        Ok((self.search_rest)(
            redrawn.task.child(merged),
            context.options,
        ))
    }

    /// Works on the present stage. Unless that settles the task, it leaves the stage to go on with.
    fn work(&mut self, task: &Task, context: Context, fuel: &mut i64) -> Progress {
        self.stage = match std::mem::replace(&mut self.stage, Stage::Start) {
            Stage::Start => {
                *fuel -= GATE_COST * task.size() as i64;
                Stage::Rewriting(Box::new(self.start(task)?))
            }
            Stage::Rewriting(mut rewriting) => {
                let has_ended = rewrite(&mut rewriting, context, fuel)?;
                if !has_ended && self.has_failed(task, &rewriting) {
                    *fuel -= GATE_COST * task.size() as i64;
                    self.try_other_guesses(task, rewriting)?
                } else if !has_ended {
                    Stage::Rewriting(rewriting)
                } else if let Some(witness) = rewriting.witness(task.graph().inputs()) {
                    if let Some(found) = confirmed(task, &witness) {
                        return Ok(Some(found));
                    }
                    self.lessons.push(witness);
                    *fuel -= GATE_COST * task.size() as i64;
                    self.try_other_guesses(task, rewriting)?
                } else {
                    self.redraw(task, &rewriting, context)?
                }
            }
            Stage::Proving(redrawn, mut guesses, lift) => match guesses.advance(context, fuel)? {
                None => Stage::Proving(redrawn, guesses, lift),
                Some(Found::Evidence(equal)) => {
                    let search = self.search_what_is_left(&redrawn, context)?;
                    Stage::Finishing(redrawn, equal, Box::new(search))
                }
                Some(Found::Witness(witness)) => return self.learn(task, lift.witness(&witness)),
            },
            Stage::Finishing(redrawn, equal, mut search) => match search.advance(context, fuel)? {
                None => Stage::Finishing(redrawn, equal, search),
                Some(found) => return Ok(Some(redrawn.conclude(equal, found, &search.task.lift))),
            },
        };
        Ok(None)
    }

    /// A fast adder differs from its ripple here. That is a bug of the circuit, or else a wrong guess.
    fn learn(&mut self, task: &Task, witness: Vec<bool>) -> Progress {
        let found = confirmed(task, &witness);
        if found.is_none() && self.lessons.len() >= MAX_LESSONS {
            return Err(STUMPED);
        }
        self.lessons.push(witness);
        Ok(found)
    }
}

impl Strategy for Algebra {
    fn advance(&mut self, task: &Task, context: Context, fuel: &mut i64) -> Progress {
        if matches!(self.stage, Stage::Start) && *fuel < GATE_COST * task.size() as i64 {
            return Ok(None);
        }
        let mut share = self.share();
        while *fuel > 0 {
            if let Some(found) = self.work(task, context, fuel)? {
                return Ok(Some(found));
            }
            // What was granted on a hope goes when the hope does.
            if self.share() < share && *fuel > 0 {
                *fuel = *fuel / share * self.share();
                share = self.share();
            }
        }
        Ok(None)
    }

    fn share(&self) -> i64 {
        let has_stalled = matches!(&self.stage, Stage::Rewriting(it) if it.has_stalled_early());
        let is_favoured = self.is_eager && self.is_arithmetic && !has_stalled;
        let hope = match self.failures / ATTEMPTS.len() {
            0 if is_favoured => 4 * HOPEFUL,
            1 if is_favoured => HOPEFUL,
            _ if is_favoured => WHOLE,
            _ if self.failures == 0 && self.is_arithmetic => WHOLE / 2,
            _ => WHOLE / 4,
        };
        match &self.stage {
            Stage::Start => hope,
            Stage::Rewriting(rewriting) if is_favoured && rewriting.is_lean() => NEARLY_SURE,
            Stage::Rewriting(rewriting) if rewriting.is_tame() => hope,
            Stage::Rewriting(_) => (hope / 8).clamp(WHOLE / 8, WHOLE),
            Stage::Proving(_, guesses, _) if guesses.is_in_doubt() => HOPEFUL,
            Stage::Proving(..) => NEARLY_SURE,
            Stage::Finishing(..) => 4 * HOPEFUL,
        }
    }
}

impl Redrawn {
    /// What settles the task, given what settled the goal with the words merged.
    fn conclude(self, equal: Evidence, found: Found, lift: &Lift) -> Found {
        let found = found.map(lift, |rest| Evidence::Algebra {
            pairs: self.pairs,
            rest: Box::new(rest),
        });
        found.map(&self.task.lift, |rest| Evidence::Redraw {
            nodes: self.drawing.nodes,
            literals: self.drawing.literals,
            equal: Box::new(equal),
            rest: Box::new(rest),
        })
    }
}

/// Takes a rewriting a little further, and tells whether it has ended.
fn rewrite(rewriting: &mut Rewriting, context: Context, fuel: &mut i64) -> Result<bool, Error> {
    context.budget.check()?;
    if rewriting.sum().bytes() > MAX_BYTES {
        return Err(STUMPED);
    }
    let before = rewriting.sum().work;
    let mut steps = 0;
    let mut has_ended = false;
    while !has_ended && steps + rewriting.sum().work < before + 1000 {
        has_ended = !rewriting.step();
        steps += 1;
    }
    *fuel -= PRODUCT_COST * (steps + rewriting.sum().work - before) as i64;
    Ok(has_ended)
}

/// The pairs of a drawing as algebra evidence has them: in the goal, which lacks the inputs that the drawing does not
/// read, and with the later node first. To negate both and swap them leaves their difference as it is.
fn renumbered(pairs: &[(Lit, Lit)], task: &Task, goal: &Goal) -> Vec<(Lit, Lit)> {
    let inputs = task.graph().inputs();
    let copy = |literal: Lit| {
        let node = match literal.node() {
            node if node > inputs => node - (inputs - goal.origins.len()),
            node => goal.origins.partition_point(|&it| (it as usize) < node),
        };
        Lit::of_node(node) ^ literal.is_negated()
    };
    let later_first = |(x, y): (Lit, Lit)| if x > y { (x, y) } else { (!y, !x) };
    pairs
        .iter()
        .map(|&(x, y)| later_first((copy(x), copy(y))))
        .collect()
}

/// The assignment as a witness, if it meets the goal.
fn confirmed(task: &Task, assignment: &[bool]) -> Option<Found> {
    let inputs: Vec<u64> = assignment.iter().copied().map(spread).collect();
    let meets = satisfied(task.graph(), &task.goal.literals, &inputs) != 0;
    meets.then(|| Found::Witness(assignment.to_vec()))
}

/// A limit is passed on. After any other fault, the other strategies go on.
fn stop(fault: Fault) -> Error {
    match fault {
        Fault::Halted(halt) => halt.into(),
        _ => STUMPED,
    }
}
