//! Proves the properties of a design for all time. docs/assertions.md has the statement and the shape of its certificate.

mod advisor;
mod certify;
mod course;
mod forms;
mod helpers;
mod invariant;
mod statement;
mod table;
mod witness;

pub use course::prove;
pub use table::{Column, Table};

use crate::{Error, Report, Verdict};
use glassbox_circuits::model::{self, Model, Options, Property, Reset, Source};
use glassbox_frontend::Position;
use glassbox_kernel::{Budget, Lit, Statement};
use glassbox_reachability::{Latch, System};
use statement::Subject;

pub struct Design {
    pub model: Model,
    /// The model, as the engines take it.
    system: System,
}

impl Design {
    /// The properties of one source. Call it inside [`glassbox_kernel::on_deep_stack`].
    pub fn properties(source: &Source, resets: &[Reset], budget: &Budget) -> Result<Design, Error> {
        let model = model::properties(source, &options(resets, budget));
        model.map(Design::new).map_err(Error::new)
    }

    /// That two sources are equal. Call it inside [`glassbox_kernel::on_deep_stack`].
    pub fn equivalence(
        sources: [&Source; 2],
        resets: &[Reset],
        budget: &Budget,
    ) -> Result<Design, Error> {
        let model = model::equivalence(sources, &options(resets, budget));
        model.map(Design::new).map_err(Error::new)
    }

    fn new(model: Model) -> Design {
        let latches = model.state.iter().map(|bit| Latch {
            current: bit.current,
            next: bit.next,
            start: bit.start,
        });
        let system = System {
            graph: model.graph.clone(),
            inputs: model.inputs.clone(),
            latches: latches.collect(),
            constraint: model.assumed,
        };
        Design { model, system }
    }

    /// What a certificate for the property at this position has to claim. An error is why there is no such thing.
    pub fn statement(&self, index: usize) -> Result<Statement, &str> {
        match &self.model.properties[index].goal {
            Ok(goal) if goal.checked == Lit::FALSE => Err("it is vacuous: its clock never ticks"),
            Ok(goal) => Ok(Subject::new(self, goal.target).statement),
            Err(cause) => Err(cause),
        }
    }
}

fn options<'a>(resets: &'a [Reset], budget: &'a Budget) -> Options<'a> {
    Options {
        resets,
        solver: crate::unknowns::answer,
        budget,
    }
}

pub fn position(property: &Property) -> Position {
    Position {
        file: property.file.as_str().into(),
        line: property.line,
        column: 1,
    }
}

/// Makes the report on a property's statement its own. To prove the statement of a cover is to show it unreachable.
pub fn label(property: &Property, mut report: Report) -> Report {
    report.name = property.name.clone();
    let is_cover = property.goal.as_ref().is_ok_and(|goal| goal.is_cover);
    if is_cover && report.verdict == Verdict::Proved {
        report.verdict = Verdict::Unreachable;
        report.message = "no run reaches it".into();
    }
    if let Some(remark) = &property.remark {
        report.message = format!("{remark}\n{}", report.message).trim_end().into();
        for counterexample in &mut report.counterexamples {
            counterexample.explanation = report.message.clone();
        }
    }
    report
}
