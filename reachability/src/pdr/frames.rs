//! The frames of IC3. Frame 0 is the starts. Frame `k` includes every state that `k` steps can reach: it is the states
//! outside the cubes of the *lemmas* at level `k` and above.

use super::cube::Cube;
use crate::cells::Cells;
use crate::meter::{Meter, Stop};
use crate::solver::Solver;
use crate::task::Task;
use glassbox_kernel::Lit;
use std::sync::Arc;

/// A solver is made afresh when it has this many more lemmas than twice those that are left.
const STALE_LEMMAS: usize = 50;

struct Lemma {
    cube: Arc<Cube>,
    /// A state of its frame that leads into the cube, and how many lemmas the frame's solver had then. Until a later
    /// one excludes that state, this one cannot move up.
    obstacle: Option<(Cube, usize)>,
}

struct Frame {
    solver: Solver,
    /// What the solver has been given, in order.
    given: Vec<Arc<Cube>>,
    lemmas: Vec<Lemma>,
}

pub struct Frames<'a> {
    task: &'a Task,
    pub cells: Cells,
    switch: Lit,
    /// By the node of each latch, its next value, and the literal of it that no start meets, if any.
    nexts: Vec<Lit>,
    unstarted: Vec<Option<Lit>>,
    frames: Vec<Frame>,
    assumptions: Vec<Lit>,
}

impl<'a> Frames<'a> {
    pub fn new(task: &'a Task) -> Frames<'a> {
        let system = &task.system;
        let mut graph = system.graph.clone();
        let switch = graph.input();
        let mut cells = Cells::default();
        let roots = system.latches.iter().map(|latch| latch.next);
        cells.extend(
            &graph,
            roots.chain([task.bad, task.known, system.constraint]),
        );
        let mut nexts = vec![Lit::FALSE; cells.nodes()];
        let mut unstarted = vec![None; cells.nodes()];
        for latch in &system.latches {
            nexts[latch.current.node()] = latch.next;
            unstarted[latch.current.node()] = latch.start.map(|start| latch.current ^ start);
        }
        let mut frames = Frames {
            task,
            cells,
            switch,
            nexts,
            unstarted,
            frames: Vec::new(),
            assumptions: Vec::new(),
        };
        frames.add_frame();
        for &literal in frames.unstarted.iter().flatten() {
            frames.frames[0].solver.assert(&frames.cells, !literal);
        }
        frames
    }

    fn new_solver(&self) -> Solver {
        let mut solver = Solver::default();
        solver.assert(&self.cells, self.task.system.constraint);
        solver.assert(&self.cells, self.task.known);
        solver
    }

    pub fn add_frame(&mut self) {
        self.frames.push(Frame {
            solver: self.new_solver(),
            given: Vec::new(),
            lemmas: Vec::new(),
        });
    }

    pub fn top(&self) -> usize {
        self.frames.len() - 1
    }

    pub fn solver(&self, frame: usize) -> &Solver {
        &self.frames[frame].solver
    }

    pub fn next(&self, literal: Lit) -> Lit {
        self.nexts[literal.node()] ^ literal.is_negated()
    }

    fn excludes_starts(&self, literal: Lit) -> bool {
        self.unstarted[literal.node()] == Some(literal)
    }

    pub fn has_start(&self, cube: &[Lit]) -> bool {
        !cube.iter().any(|&literal| self.excludes_starts(literal))
    }

    /// Whether a state of the top frame has a bad cycle.
    pub fn top_can_fail(&mut self, meter: &mut Meter) -> Result<bool, Stop> {
        let top = self.top();
        let solver = &mut self.frames[top].solver;
        solver.focus_on(&self.cells, std::iter::once(self.task.bad));
        solver.solve(&[self.task.bad], meter)
    }

    /// Readies a frame for questions about this cube, and about any that has fewer literals.
    pub fn focus(&mut self, frame: usize, cube: &[Lit]) {
        let nexts = cube.iter().map(|literal| self.nexts[literal.node()]);
        let roots = nexts.chain(cube.iter().copied()).chain([self.switch]);
        self.frames[frame].solver.focus_on(&self.cells, roots);
    }

    /// Whether a state of the frame that is outside the cube leads into it. The frame has the cube in focus.
    pub fn enters(&mut self, frame: usize, cube: &[Lit], meter: &mut Meter) -> Result<bool, Stop> {
        self.assumptions.clear();
        self.assumptions.push(self.switch);
        for &literal in cube {
            self.assumptions.push(self.next(literal));
        }
        let outside = cube.iter().map(|&literal| !literal);
        let solver = &mut self.frames[frame].solver;
        solver.solve_with(outside, &self.assumptions, meter)
    }

    /// After the frame has been found not to enter a cube with no start: a larger such cube.
    pub fn core(&self, frame: usize, cube: &[Lit]) -> Vec<Lit> {
        let solver = self.solver(frame);
        let mut core = cube.to_vec();
        core.retain(|&literal| solver.needed(self.next(literal)));
        if self.has_start(&core) {
            let spare = cube.iter().find(|&&it| self.excludes_starts(it));
            core = cube.to_vec();
            core.retain(|literal| Some(literal) == spare || solver.needed(self.next(*literal)));
        }
        core
    }

    /// The highest level, from this one up, with a lemma that excludes the whole cube.
    pub fn excluded_at(&self, lowest: usize, cube: &Cube, meter: &mut Meter) -> Option<usize> {
        for level in (lowest..=self.top()).rev() {
            meter.charge(1 + self.frames[level].lemmas.len() / 4);
            if self.including(level, cube).is_some() {
                return Some(level);
            }
        }
        None
    }

    /// A lemma of just this level that excludes the whole cube.
    pub fn including(&self, level: usize, cube: &Cube) -> Option<&Cube> {
        let mut cubes = self.frames[level].lemmas.iter().map(|it| &*it.cube);
        cubes.find(|own| own.includes(cube))
    }

    /// Excludes the cube from the frames up to this level.
    pub fn add_lemma(&mut self, level: usize, cube: Cube, meter: &mut Meter) {
        let cube = Arc::new(cube);
        for frame in self.frames[1..=level].iter_mut().rev() {
            meter.charge(4 + frame.lemmas.len() / 4);
            let mut is_known = false;
            for weaker in frame.lemmas.extract_if(.., |it| cube.includes(&it.cube)) {
                is_known |= weaker.cube.includes(&cube);
            }
            if is_known {
                break;
            }
            frame.give(&self.cells, &cube);
        }
        self.frames[level].lemmas.push(Lemma {
            cube,
            obstacle: None,
        });
    }

    /// Moves up each lemma of this level that holds in the next frame. If all do, the two frames are the same, and so
    /// inductive: it then gives the cubes that they exclude.
    pub fn promote(
        &mut self,
        level: usize,
        meter: &mut Meter,
    ) -> Result<Option<Vec<Vec<Lit>>>, Stop> {
        self.refresh(level);
        let mut at = 0;
        while at < self.frames[level].lemmas.len() {
            meter.pause_if_due()?;
            if self.frames[level].is_obstructed(at, meter) {
                at += 1;
                continue;
            }
            let cube = self.frames[level].lemmas[at].cube.clone();
            self.focus(level, cube.literals());
            if self.enters(level, cube.literals(), meter)? {
                let obstacle = (self.state(level), self.frames[level].given.len());
                self.frames[level].lemmas[at].obstacle = Some(obstacle);
                at += 1;
            } else {
                let core = Cube::new(self.core(level, cube.literals()));
                let before = self.frames[level].lemmas.len();
                self.add_lemma(level + 1, core, meter);
                // Besides this lemma, it may have displaced some that come before.
                let displaced = before - self.frames[level].lemmas.len();
                at = (at + 1).saturating_sub(displaced);
            }
        }
        if !self.frames[level].lemmas.is_empty() {
            return Ok(None);
        }
        let lemmas = self.frames[level..].iter().flat_map(|it| &it.lemmas);
        Ok(Some(lemmas.map(|it| it.cube.literals().to_vec()).collect()))
    }

    /// The state in the frame's last model. A latch out of focus may have any value, and is taken as 0.
    fn state(&self, frame: usize) -> Cube {
        let solver = self.solver(frame);
        let currents = self.task.system.latches.iter().map(|latch| latch.current);
        let literals = currents.map(|it| it ^ (solver.value(it) != Some(true)));
        Cube::new(literals.collect())
    }

    /// Rids a solver of the lemmas that stronger ones have displaced, once they are many.
    fn refresh(&mut self, level: usize) {
        let alive = || self.frames[level..].iter().flat_map(|it| &it.lemmas);
        if self.frames[level].given.len() < 2 * alive().count() + STALE_LEMMAS {
            return;
        }
        let cubes: Vec<Arc<Cube>> = alive().map(|lemma| lemma.cube.clone()).collect();
        let solver = self.new_solver();
        let frame = &mut self.frames[level];
        frame.solver = solver;
        frame.given.clear();
        for cube in &cubes {
            frame.give(&self.cells, cube);
        }
        for (_, seen) in frame.lemmas.iter_mut().flat_map(|it| &mut it.obstacle) {
            *seen = 0;
        }
    }
}

impl Frame {
    fn give(&mut self, cells: &Cells, cube: &Arc<Cube>) {
        let clause = cube.literals().iter().map(|&literal| !literal);
        self.solver.add_fact(cells, clause);
        self.given.push(cube.clone());
    }

    fn is_obstructed(&mut self, lemma: usize, meter: &mut Meter) -> bool {
        let Some((state, seen)) = &mut self.lemmas[lemma].obstacle else {
            return false;
        };
        let since = &self.given[*seen..];
        meter.charge(1 + since.len() / 2);
        if since.iter().any(|cube| cube.includes(state)) {
            return false;
        }
        *seen = self.given.len();
        true
    }
}
