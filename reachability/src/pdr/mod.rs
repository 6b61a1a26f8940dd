//! IC3, also called property-directed reachability. It traces the bad states of the top frame backwards until it comes
//! to a start, or else excludes them by lemmas. When two frames have become the same, they are an invariant.

mod cube;
mod frames;
mod generalize;
mod lift;

use crate::meter::{Meter, Stop};
use crate::system::Trace;
use crate::task::{Engine, Finding, Task};
use cube::Cube;
use generalize::{Generalizer, Zeal};
use glassbox_kernel::Lit;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// What is left of the count of an obligation's tries with each level that it moves up.
const TRIES_DECAY: f32 = 0.6;
/// An obligation that has been tried this often is dropped. If it still matters, it will be found again.
const MAX_TRIES: f32 = 20.0;

/// States that lead to a bad cycle.
struct Obligation {
    cube: Cube,
    /// These take each of the states into the successor's cube. With no successor, they make the cycle bad.
    inputs: Vec<bool>,
    successor: Option<usize>,
    /// How many cycles follow.
    distance: usize,
    tries: f32,
}

/// An obligation that waits to be excluded from a frame. The greatest is taken first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Turn {
    level: Reverse<usize>,
    distance: usize,
    literals: Reverse<usize>,
    obligation: usize,
}

pub struct Pdr<'a> {
    task: &'a Task,
    generalizer: Generalizer<'a>,
    obligations: Vec<Obligation>,
    turns: BinaryHeap<Turn>,
    /// After a new frame is added, the next level whose lemmas are to be moved up.
    promoting: usize,
}

impl<'a> Pdr<'a> {
    pub fn new(task: &'a Task) -> Pdr<'a> {
        Pdr {
            task,
            generalizer: Generalizer::new(task),
            obligations: Vec::new(),
            turns: BinaryHeap::new(),
            promoting: 1,
        }
    }

    fn schedule(&mut self, obligation: usize, level: usize) {
        let Obligation { cube, distance, .. } = &self.obligations[obligation];
        self.turns.push(Turn {
            level: Reverse(level),
            distance: *distance,
            literals: Reverse(cube.literals().len()),
            obligation,
        });
    }

    /// Takes on states that the frame's solver has just found. If one is a start, it gives the run.
    fn oblige(&mut self, frame: usize, cube: Vec<Lit>, successor: Option<usize>) -> Option<Trace> {
        let frames = &self.generalizer.frames;
        let has_start = frames.has_start(&cube);
        let is_true = |input: &Lit| frames.solver(frame).value(*input) == Some(true);
        self.obligations.push(Obligation {
            cube: Cube::new(cube),
            inputs: self.task.system.inputs.iter().map(is_true).collect(),
            successor,
            distance: successor.map_or(0, |it| self.obligations[it].distance + 1),
            tries: 0.0,
        });
        let new = self.obligations.len() - 1;
        if has_start {
            return Some(self.trace(new));
        }
        self.schedule(new, frame);
        None
    }

    /// The obligation, and those that follow it.
    fn chain(&self, first: usize) -> impl Iterator<Item = &Obligation> {
        std::iter::successors(Some(&self.obligations[first]), |obligation| {
            Some(&self.obligations[obligation.successor?])
        })
    }

    fn trace(&self, first: usize) -> Trace {
        let cube = &self.obligations[first].cube;
        let latches = self.task.system.latches.iter();
        let start = latches.map(|latch| latch.start.unwrap_or(cube.has(latch.current)));
        Trace {
            start: start.collect(),
            inputs: self.chain(first).map(|it| it.inputs.clone()).collect(),
        }
    }

    /// Works on the first turn, which stays in its place if the meter stops the work.
    fn take_turn(&mut self, turn: Turn, meter: &mut Meter) -> Result<Option<Trace>, Stop> {
        let Reverse(level) = turn.level;
        let obligation = &mut self.obligations[turn.obligation];
        let frames = &mut self.generalizer.frames;
        if let Some(reached) = frames.excluded_at(level, &obligation.cube, meter) {
            self.postpone(turn, reached);
            return Ok(None);
        }
        obligation.tries += 1.0;
        if obligation.tries > MAX_TRIES {
            self.turns.pop();
            return Ok(None);
        }
        let mut cube = obligation.cube.literals().to_vec();
        self.generalizer.sort(&mut cube);
        self.generalizer.frames.focus(level - 1, &cube);
        if self.generalizer.frames.enters(level - 1, &cube, meter)? {
            let earlier = self.generalizer.predecessors(level - 1, &cube, meter);
            return Ok(self.oblige(level - 1, earlier, Some(turn.obligation)));
        }
        let successors = self.chain(turn.obligation).skip(1).take(3);
        let zeal = Zeal::after(successors.map(|it| it.tries).fold(0.0, f32::max));
        let reached = self.generalizer.exclude(level, &cube, zeal, meter)?;
        self.postpone(turn, reached);
        Ok(None)
    }

    /// The first turn's states are excluded up to a level. Looking for them further on finds long runs early.
    fn postpone(&mut self, turn: Turn, reached: usize) {
        self.turns.pop();
        let levels = reached + 1 - turn.level.0;
        self.obligations[turn.obligation].tries *= TRIES_DECAY.powi(levels as i32);
        self.schedule(turn.obligation, reached + 1);
    }

    fn step(&mut self, meter: &mut Meter) -> Result<Option<Finding>, Stop> {
        let frames = &mut self.generalizer.frames;
        let top = frames.top();
        if self.promoting < top {
            let cubes = frames.promote(self.promoting, meter)?;
            self.promoting += 1;
            return Ok(cubes.map(Finding::Excluded));
        }
        if let Some(&turn) = self.turns.peek().filter(|turn| turn.level.0 <= top) {
            return Ok(self.take_turn(turn, meter)?.map(Finding::Run));
        }
        if frames.top_can_fail(meter)? {
            let cube = self.generalizer.lift(top, vec![self.task.bad], meter);
            return Ok(self.oblige(top, cube, None).map(Finding::Run));
        }
        frames.add_frame();
        self.promoting = 1;
        Ok(None)
    }
}

impl Engine for Pdr<'_> {
    fn advance(&mut self, meter: &mut Meter) -> Result<Finding, Stop> {
        loop {
            meter.pause_if_due()?;
            meter.charge(10);
            if let Some(finding) = self.step(meter)? {
                return Ok(finding);
            }
        }
    }

    fn clear_cycles(&self) -> usize {
        self.generalizer.frames.top()
    }
}
