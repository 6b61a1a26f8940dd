//! Finds the processes that a simulator runs at another pace than the model does.

use super::effects::Effects;
use super::{Process, Schedule, Step, Trigger};
use crate::error::Error;
use crate::model::hardware::Pace;

pub(super) fn of(schedule: &Schedule, all: &[(&Process, Effects)]) -> Pace {
    let mut pace = Pace {
        uneven_delays: uneven_delays(all),
        ..Pace::default()
    };
    for (process, effects) in all {
        if matches!(process.trigger, Trigger::Initial) {
            continue;
        }
        let is_clocked = matches!(process.trigger, Trigger::Edge(_));
        for &(write, is_blocking) in &effects.writes {
            let variable = write.variable;
            let is_stored = is_clocked || Step::may_keep(&process.steps, variable);
            let is_late = !is_blocking && !is_stored || schedule.delayed.contains(&variable);
            if is_late && pace.late_gates.is_none() {
                let name = schedule.name(variable);
                let cause = format!(
                    "{name} is no register, and is written with a delay or with <=, \
                     so a latch or another clock may see it late: write it with =, and no delay"
                );
                pace.late_gates = Some(process.place.fault(cause));
            }
            let may_be_latch = !is_clocked && !effects.always_writes(write);
            if is_blocking && may_be_latch {
                pace.may_have_prompt_latch = true;
            }
        }
    }
    pace
}

fn uneven_delays(all: &[(&Process, Effects)]) -> Option<Error> {
    let mut first = None;
    for (process, effects) in all {
        if matches!(process.trigger, Trigger::Initial) {
            continue;
        }
        for &delay in &effects.delays {
            let (first_delay, place) = *first.get_or_insert((delay, process.place));
            if delay != first_delay {
                return Some(process.place.fault(format!(
                    "a <= here and one at {place} have different delays, \
                     so a derived clock or a latch may see either write first"
                )));
            }
        }
    }
    None
}
