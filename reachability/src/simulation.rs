//! Random runs, 64 at a time. They find the deep bugs that many runs have, and show which nodes differ.

use crate::meter::{Meter, Stop};
use crate::system::{System, Trace, evaluate, spread};
use crate::task::{Engine, Finding, Task};
use fastrand::Rng;

const FIRST_LENGTH: usize = 32;
const MAX_LENGTH: usize = 1 << 16;

/// 64 runs, one in each lane of a word. A lane whose inputs miss the constraint stays in its state, and tries again.
pub struct Runs<'a> {
    system: &'a System,
    random: Rng,
    state: Vec<u64>,
    /// For each input, the lanes in which it is seldom random, and the value that it has there otherwise. A reset or
    /// an enable has to keep one value for long if a run is to get anywhere.
    habits: Vec<(u64, u64)>,
    /// The value of each node in the last cycle.
    pub words: Vec<u64>,
}

impl<'a> Runs<'a> {
    pub fn new(system: &'a System, seed: u64) -> Runs<'a> {
        let mut random = Rng::with_seed(seed);
        let mut state = Vec::new();
        for latch in &system.latches {
            state.push(latch.start.map_or(random.u64(..), spread));
        }
        let mut habits = Vec::new();
        for _ in &system.inputs {
            habits.push((random.u64(..) << 8, random.u64(..)));
        }
        Runs {
            system,
            random,
            state,
            habits,
            words: vec![0; system.graph.gates().len()],
        }
    }

    /// Runs a cycle, and gives the lanes in which it met the constraint.
    pub fn step(&mut self) -> u64 {
        for (latch, &word) in self.system.latches.iter().zip(&self.state) {
            self.words[latch.current.node()] = word;
        }
        for (input, &(steady, usual)) in self.system.inputs.iter().zip(&self.habits) {
            let noise = self.random.u64(..);
            // In the upper lanes a steady input never changes.
            let lapses = noise & self.random.u64(..) & self.random.u64(..) & (u64::MAX >> 40);
            self.words[input.node()] = (steady & (usual ^ lapses)) | (!steady & noise);
        }
        evaluate(&self.system.graph, &mut self.words);
        let legal = self.system.constraint.word(&self.words);
        for (latch, word) in self.system.latches.iter().zip(&mut self.state) {
            *word = (legal & latch.next.word(&self.words)) | (!legal & *word);
        }
        legal
    }
}

pub struct Simulation<'a> {
    task: &'a Task,
    seed: u64,
    runs: Runs<'a>,
    cycles: usize,
}

impl<'a> Simulation<'a> {
    pub fn new(task: &'a Task) -> Simulation<'a> {
        Simulation {
            task,
            seed: 1,
            runs: Runs::new(&task.system, 1),
            cycles: 0,
        }
    }

    /// Every second batch is short, every fourth twice as long, and so on.
    fn length(&self) -> usize {
        MAX_LENGTH.min(FIRST_LENGTH << self.seed.trailing_zeros().min(16))
    }

    /// Runs this batch again, and notes what one lane does.
    fn trace(&self, lane: u32) -> Trace {
        let system = &self.task.system;
        let is_set = |word: u64| word >> lane & 1 == 1;
        let mut runs = Runs::new(system, self.seed);
        let start = runs.state.iter().copied().map(is_set).collect();
        let mut inputs = Vec::new();
        for _ in 0..self.cycles {
            if is_set(runs.step()) {
                let words = system.inputs.iter().map(|input| input.word(&runs.words));
                inputs.push(words.map(is_set).collect());
            }
        }
        Trace { start, inputs }
    }
}

impl Engine for Simulation<'_> {
    fn advance(&mut self, meter: &mut Meter) -> Result<Finding, Stop> {
        loop {
            meter.pause_if_due()?;
            meter.charge(1 + self.runs.words.len() / 2);
            if self.cycles == self.length() {
                self.seed += 1;
                self.runs = Runs::new(&self.task.system, self.seed);
                self.cycles = 0;
            }
            let legal = self.runs.step();
            self.cycles += 1;
            let failed = legal & self.task.bad.word(&self.runs.words);
            if failed != 0 {
                return Ok(Finding::Run(self.trace(failed.trailing_zeros())));
            }
        }
    }

    fn clear_cycles(&self) -> usize {
        0
    }
}
