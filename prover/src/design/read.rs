//! A design that has been read.

use crate::Error;
use glassbox_circuits::model::{self, Model, Options, Reset, Source};
use glassbox_kernel::Budget;
use glassbox_reachability::{Latch, System};

pub struct Design {
    pub model: Model,
    /// The model, as the engines take it.
    pub(super) system: System,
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
}

fn options<'a>(resets: &'a [Reset], budget: &'a Budget) -> Options<'a> {
    Options {
        resets,
        solver: crate::unknowns::answer,
        budget,
    }
}
