//! Widens the state in a model to a cube: the latches that it takes to explain, with the model's inputs, why some
//! literals are true.

use crate::cells::{Cells, Row};
use crate::meter::Meter;
use crate::solver::Solver;
use crate::system::System;
use glassbox_kernel::Lit;

pub struct Lifter {
    is_latch: Vec<bool>,
    /// By node, about how many latches it takes to explain its value. One that is explained anyway costs nothing.
    costs: Vec<f32>,
    wanted: Vec<bool>,
}

impl Lifter {
    pub fn new(system: &System, nodes: usize) -> Lifter {
        let mut is_latch = vec![false; nodes];
        for latch in &system.latches {
            is_latch[latch.current.node()] = true;
        }
        Lifter {
            is_latch,
            costs: vec![0.0; nodes],
            wanted: vec![false; nodes],
        }
    }

    /// Where there is a choice, it keeps the latches with more `activity`.
    pub fn lift(
        &mut self,
        cells: &Cells,
        solver: &Solver,
        targets: &[Lit],
        activity: impl Fn(usize) -> f32,
        meter: &mut Meter,
    ) -> Vec<Lit> {
        meter.charge(6 * solver.focus().len());
        for node in solver.focus().iter().map(|&node| node as usize) {
            self.wanted[node] = false;
            self.costs[node] = if self.is_latch[node] {
                1.0 + 1.0 / (1.0 + activity(node))
            } else {
                self.cheapest(cells, solver, node).map_or(0.0, |it| it.1)
            };
        }
        for &target in targets {
            self.want(target);
        }
        let mut cube = Vec::new();
        for node in solver.focus().iter().rev().map(|&node| node as usize) {
            if !self.wanted[node] {
                continue;
            }
            if self.is_latch[node] {
                let latch = Lit::of_node(node);
                cube.push(latch ^ (solver.value(latch) == Some(false)));
            } else if let Some((row, _)) = self.cheapest(cells, solver, node) {
                for condition in row.conditions(cells.leaves(node)) {
                    self.want(condition);
                }
            }
        }
        cube
    }

    fn want(&mut self, literal: Lit) {
        self.wanted[literal.node()] = true;
        self.costs[literal.node()] = 0.0;
    }

    /// Of the node's rows that the model meets, the one that costs least. An input has none.
    fn cheapest(&self, cells: &Cells, solver: &Solver, node: usize) -> Option<(Row, f32)> {
        let mut best: Option<(Row, f32)> = None;
        for &row in cells.rows(node) {
            let conditions = || row.conditions(cells.leaves(node));
            if conditions().all(|it| solver.value(it) == Some(true)) {
                let cost = conditions().map(|it| self.costs[it.node()]).sum();
                if best.is_none_or(|(_, least)| cost < least) {
                    best = Some((row, cost));
                }
            }
        }
        best
    }
}
