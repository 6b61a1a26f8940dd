//! Makes the cube of a lemma as large as it can, by dropping one literal after another.

use super::cube::Cube;
use super::frames::Frames;
use super::lift::Lifter;
use crate::meter::{Meter, Stop};
use crate::task::Task;
use fastrand::Rng;
use glassbox_kernel::Lit;

const ACTIVITY_DECAY: f32 = 0.99;

/// How hard to try. A state that keeps a literal from being dropped is a *counterexample to generalization*, and may
/// itself be unreachable.
#[derive(Clone, Copy)]
pub struct Zeal {
    /// How many such states in a row to exclude for one literal.
    states: usize,
    /// How many cubes may be looked at to exclude one of them, its predecessors included.
    cubes: usize,
}

impl Zeal {
    const NONE: Zeal = Zeal {
        states: 0,
        cubes: 0,
    };

    /// Grows with the number of tries that the cube's successor has taken, as in rIC3's dynamic generalization.
    pub fn after(tries: f32) -> Zeal {
        if tries < 10.0 {
            Zeal::NONE
        } else if tries < 40.0 {
            Zeal {
                states: 1 + tries as usize / 10,
                cubes: 1,
            }
        } else {
            Zeal {
                states: 5,
                cubes: 5 + (2.0 * (tries - 40.0).powf(0.3)) as usize,
            }
        }
    }
}

pub struct Generalizer<'a> {
    task: &'a Task,
    pub frames: Frames<'a>,
    lifter: Lifter,
    /// By node, how often a latch has been in a lemma of late, in units of `increment`.
    activity: Vec<f32>,
    increment: f32,
    random: Rng,
}

impl<'a> Generalizer<'a> {
    pub fn new(task: &'a Task) -> Generalizer<'a> {
        let frames = Frames::new(task);
        let nodes = frames.cells.nodes();
        Generalizer {
            task,
            frames,
            lifter: Lifter::new(&task.system, nodes),
            activity: vec![0.0; nodes],
            increment: 1.0,
            random: Rng::with_seed(0),
        }
    }

    /// The states that meet the constraint and make these literals true, with the inputs of the frame's last model.
    pub fn lift(&mut self, frame: usize, mut targets: Vec<Lit>, meter: &mut Meter) -> Vec<Lit> {
        targets.push(self.task.system.constraint);
        let activity = |node: usize| self.activity[node] / self.increment;
        let solver = self.frames.solver(frame);
        let cells = &self.frames.cells;
        self.lifter.lift(cells, solver, &targets, activity, meter)
    }

    /// After the frame has been found to enter the cube: states that do.
    pub fn predecessors(&mut self, frame: usize, cube: &[Lit], meter: &mut Meter) -> Vec<Lit> {
        let targets = cube.iter().map(|&it| self.frames.next(it)).collect();
        self.lift(frame, targets, meter)
    }

    /// Puts the most active literals first, since a core tends to keep the first.
    pub fn sort(&self, cube: &mut [Lit]) {
        let activity = |literal: &Lit| self.activity[literal.node()];
        cube.sort_by(|a, b| activity(b).total_cmp(&activity(a)));
    }

    /// After the frame below `level` has been found not to enter the cube, makes a lemma of it. Gives the level that
    /// the lemma has reached.
    pub fn exclude(
        &mut self,
        mut level: usize,
        cube: &[Lit],
        zeal: Zeal,
        meter: &mut Meter,
    ) -> Result<usize, Stop> {
        let core = self.frames.core(level - 1, cube);
        let mut cube = self.enlarge(level, core, zeal, meter)?;
        while level < self.frames.top() {
            self.frames.focus(level, &cube);
            if self.frames.enters(level, &cube, meter)? {
                break;
            }
            cube = self.frames.core(level, &cube);
            level += 1;
        }
        self.bump(&cube);
        self.frames.add_lemma(level, Cube::new(cube), meter);
        Ok(level)
    }

    fn bump(&mut self, cube: &[Lit]) {
        for literal in cube {
            self.activity[literal.node()] += self.increment;
        }
        self.increment /= ACTIVITY_DECAY;
        if self.increment > 1e30 {
            for activity in &mut self.activity {
                *activity /= self.increment;
            }
            self.increment = 1.0;
        }
    }

    fn enlarge(
        &mut self,
        level: usize,
        mut cube: Vec<Lit>,
        zeal: Zeal,
        meter: &mut Meter,
    ) -> Result<Vec<Lit>, Stop> {
        if self.random.u8(..5) == 0 {
            self.random.shuffle(&mut cube);
        } else {
            self.sort(&mut cube);
        }
        // A lemma like one of the level below helps that one to move up.
        if let Some(parent) = self.frames.including(level - 1, &Cube::new(cube.clone())) {
            cube.sort_by_key(|&literal| !parent.has(literal));
        }
        let mut kept = Vec::new();
        self.frames.focus(level - 1, &cube);
        while let Some(at) = cube.iter().rposition(|literal| !kept.contains(literal)) {
            meter.pause_if_overdue()?;
            let mut candidate = cube.clone();
            let dropped = candidate.remove(at);
            match self.descend(level, candidate, &kept, zeal, meter)? {
                Some(larger) => cube = larger,
                None => kept.push(dropped),
            }
        }
        Ok(cube)
    }

    /// A cube around this one that has all of `kept`, and that the frame below does not enter.
    fn descend(
        &mut self,
        level: usize,
        mut cube: Vec<Lit>,
        kept: &[Lit],
        zeal: Zeal,
        meter: &mut Meter,
    ) -> Result<Option<Vec<Lit>>, Stop> {
        let frame = level - 1;
        let mut excluded = 0;
        while !self.frames.has_start(&cube) {
            if zeal.states > 0 {
                self.frames.focus(frame, &cube);
            }
            if !self.frames.enters(frame, &cube, meter)? {
                return Ok(Some(self.frames.core(frame, &cube)));
            }
            let solver = self.frames.solver(frame);
            let (met, missed): (Vec<Lit>, Vec<Lit>) =
                cube.iter().partition(|&&it| solver.value(it) == Some(true));
            if missed.iter().any(|literal| kept.contains(literal)) {
                break;
            }
            if excluded < zeal.states && frame > 0 {
                let obstacle = self.predecessors(frame, &cube, meter);
                let mut allowance = zeal.cubes;
                if self.try_to_exclude(frame, obstacle, &mut allowance, meter)? {
                    excluded += 1;
                    continue;
                }
            }
            excluded = 0;
            cube = met;
        }
        Ok(None)
    }

    fn try_to_exclude(
        &mut self,
        level: usize,
        mut cube: Vec<Lit>,
        allowance: &mut usize,
        meter: &mut Meter,
    ) -> Result<bool, Stop> {
        if level == 0 || self.frames.has_start(&cube) {
            return Ok(false);
        }
        *allowance -= 1;
        self.sort(&mut cube);
        loop {
            self.frames.focus(level - 1, &cube);
            if !self.frames.enters(level - 1, &cube, meter)? {
                self.exclude(level, &cube, Zeal::NONE, meter)?;
                return Ok(true);
            }
            if *allowance == 0 {
                return Ok(false);
            }
            let earlier = self.predecessors(level - 1, &cube, meter);
            if !self.try_to_exclude(level - 1, earlier, allowance, meter)? {
                return Ok(false);
            }
        }
    }
}
