//! Finds the processes that a simulator runs at another pace than the model does.
//!
//! Only Yosys can tell which variables are latches. So the text gives doubts, and the cells settle them.

use super::super::place::Place;
use super::super::sources::Sources;
use super::effects::Effects;
use super::{Process, Schedule, Step, Trigger, Variable};
use crate::error::{Error, Result};
use crate::model::hardware::Pace;
use glassbox_kernel::Set;

#[derive(Default)]
pub(in crate::verilog) struct Doubts {
    late_writes: Vec<LateWrite>,
    /// The names of the variables that get their value with `=`, and perhaps not in each run.
    prompt: Set<String>,
    uneven_delays: Option<Error>,
    first_delay: Option<Place>,
}

/// A write with a delay on its net, or with `<=` outside a clocked block. It is on time only if it makes a latch.
struct LateWrite {
    name: String,
    may_be_latch: bool,
    reaches_clock: bool,
    fault: Error,
}

/// Whether a wire's name, which begins with its instances and may end with indices, is that of the variable.
pub(in crate::verilog) fn is_named(wire: &str, variable: &str) -> bool {
    wire.match_indices(variable).any(|(at, _)| {
        let before = &wire[..at];
        let after = &wire[at + variable.len()..];
        let is_last = after.is_empty() || after.starts_with('[') && after.ends_with(']');
        is_last && (before.is_empty() || before.ends_with('.'))
    })
}

impl Doubts {
    pub(super) fn of(
        schedule: &Schedule,
        all: &[(&Process, Effects)],
        clock_latches: &Set<Variable>,
    ) -> Doubts {
        let mut doubts = Doubts::default();
        let mut seen = Set::default();
        let mut first_delay = None;
        for (process, effects) in all {
            if matches!(process.trigger, Trigger::Initial) {
                continue;
            }
            let is_clocked = matches!(process.trigger, Trigger::Edge(_));
            for &(write, is_blocking) in &effects.writes {
                let variable = write.variable;
                let name = schedule.name(variable);
                let may_keep = effects.may_leave || !effects.always_writes(write);
                if is_blocking && !is_clocked && may_keep {
                    doubts.prompt.insert(name.into());
                }
                let is_delayed = schedule.delayed.contains(&variable);
                let is_late = is_delayed || !is_blocking && !is_clocked;
                if is_late && seen.insert(variable) {
                    let cause = format!(
                        "{name} is no register, and is written with a delay or with <=, \
                         so a latch or another clock may see it late: write it with =, and no delay"
                    );
                    doubts.late_writes.push(LateWrite {
                        name: name.into(),
                        may_be_latch: !is_delayed && Step::may_keep(&process.steps, variable),
                        reaches_clock: clock_latches.contains(&variable),
                        fault: process.place.fault(cause),
                    });
                }
            }
            for &delay in &effects.delays {
                let first = *first_delay.get_or_insert((delay, process.place));
                doubts.compare(first, (delay, process.place));
            }
        }
        doubts
    }

    /// A delay with a name in it may differ from one instance to the next.
    fn compare(&mut self, (first, other): (&str, Place), (delay, place): (&str, Place)) {
        if !delay.is_empty() {
            self.first_delay.get_or_insert(place);
        }
        let is_even = delay == first && !delay.contains(char::is_alphabetic);
        if !is_even && self.uneven_delays.is_none() {
            self.uneven_delays = Some(place.fault(format!(
                "a <= here and one at {other} may have different delays, \
                 so a derived clock, a reset or a latch may see either write first"
            )));
        }
    }

    /// Adds what only the files can tell: their units of time, and their paths.
    pub fn place_in(&mut self, sources: &Sources) {
        if let Some(place) = self.first_delay
            && sources.has_several_time_units()
        {
            self.uneven_delays = Some(place.fault(
                "this <= has a delay, and the design has several units of time, \
                 so a derived clock, a reset or a latch may see the writes in any order",
            ));
        }
        self.uneven_delays = self.uneven_delays.take().map(|it| sources.explain(it));
        for write in &mut self.late_writes {
            write.fault = sources.explain(write.fault.clone());
        }
    }

    /// `latches` has the name of each that Yosys made, and `is_stored` tells whether a variable became storage.
    pub fn settle(
        &self,
        latches: &[Option<&str>],
        is_stored: impl Fn(&str) -> bool,
    ) -> Result<Pace> {
        let mut late_gates = None;
        for write in &self.late_writes {
            if write.may_be_latch && is_stored(&write.name) {
                continue;
            }
            if write.reaches_clock {
                return Err(write.fault.clone());
            }
            late_gates.get_or_insert(&write.fault);
        }
        let takes_a_round = |latch: &str| {
            let is_late = self.late_writes.iter().any(|it| is_named(latch, &it.name));
            is_late && !self.prompt.iter().any(|name| is_named(latch, name))
        };
        Ok(Pace {
            late_gates: late_gates.cloned(),
            uneven_delays: self.uneven_delays.clone(),
            may_have_prompt_latch: !latches.iter().all(|it| it.is_some_and(takes_a_round)),
        })
    }
}
