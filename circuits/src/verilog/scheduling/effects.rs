//! What one run of a process reads and writes, in order.

use super::process::{Access, Step, Variable};
use crate::error::Error;
use glassbox_kernel::Map;

/// By key, what tasks and functions do to the variables that are not their own.
pub(super) type Routines = Map<String, Vec<Step>>;

/// A read that may see a value from before this run of the process.
pub(super) struct Exposed<'a> {
    pub access: &'a Access,
    /// The blocking writes on the way to it that may have given it bits.
    pub sources: Vec<Written<'a>>,
    /// Whether it is in a task or a function, where `@*` does not look.
    pub is_hidden: bool,
    /// How many writes came before it in the text.
    pub writes_before: usize,
}

impl Exposed<'_> {
    pub fn follows_write(&self) -> bool {
        !self.sources.is_empty()
    }

    /// Whether those writes most likely give it all its bits.
    pub fn is_covered(&self) -> bool {
        self.sources
            .iter()
            .any(|write| write.access.covers(self.access))
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Written<'a> {
    pub access: &'a Access,
    pub is_certain: bool,
}

#[derive(Default)]
pub(super) struct Effects<'a> {
    pub reads: Vec<Exposed<'a>>,
    /// Each with whether it is blocking.
    pub writes: Vec<(&'a Access, bool)>,
    /// A variable that a function writes from within an expression.
    pub side_effect: Option<Variable>,
    /// A variable whose delayed write may land after one that follows it.
    pub overtaken: Option<Variable>,
    /// The text of the delay of each nonblocking write.
    pub delays: Vec<&'a str>,
    pub sampled: Vec<Variable>,
    pub has_assertion: bool,
    /// Whether a routine that writes has a `return`.
    pub may_leave: bool,
    pub refusal: Option<&'a Error>,
    pub refusal_if_initial: Option<&'a Error>,
    /// The blocking writes on the way to the step in hand.
    written: Vec<Written<'a>>,
    /// The delayed writes that may be on the way to it.
    delayed: Vec<(&'a Access, &'a str)>,
    calls: Vec<&'a str>,
}

impl<'a> Effects<'a> {
    pub fn of(steps: &'a [Step], routines: &'a Routines) -> Effects<'a> {
        let mut effects = Effects::default();
        effects.follow(steps, routines);
        effects
    }

    /// Whether each run so far has surely given these bits a value with `=`.
    pub fn always_writes(&self, access: &Access) -> bool {
        let mut written = self.written.iter();
        written.any(|write| write.is_certain && write.access.covers(access))
    }

    fn follow(&mut self, steps: &'a [Step], routines: &'a Routines) {
        for step in steps {
            match step {
                Step::Read(access) => self.read(access),
                Step::Sample(variable) => self.sampled.push(*variable),
                Step::Leave => self.may_leave = true,
                Step::Assertion => self.has_assertion = true,
                Step::Write(access) => {
                    self.writes.push((access, true));
                    self.written.push(Written {
                        access,
                        is_certain: true,
                    });
                }
                Step::WriteLater(access, delay) => self.write_later(access, delay),
                Step::Choice(branches) => self.choose(branches, routines),
                Step::Likely(steps) => {
                    let before = self.written.len();
                    self.follow(steps, routines);
                    for write in &mut self.written[before..] {
                        write.is_certain = false;
                    }
                }
                Step::Call {
                    routine,
                    in_expression,
                } => self.call(routine, *in_expression, routines),
                Step::Refusal(fault) => self.refusal = Some(fault),
                Step::NotInitial(fault) => self.refusal_if_initial = Some(fault),
            }
        }
    }

    fn read(&mut self, access: &'a Access) {
        if self.always_writes(access) {
            return;
        }
        let mut sources = self.written.clone();
        sources.retain(|write| write.access.may_overlap(access));
        self.reads.push(Exposed {
            access,
            sources,
            is_hidden: !self.calls.is_empty(),
            writes_before: self.writes.len(),
        });
    }

    fn write_later(&mut self, access: &'a Access, delay: &'a str) {
        let mut earlier = self.delayed.iter();
        if earlier.any(|(other, its_delay)| *its_delay != delay && other.may_overlap(access)) {
            self.overtaken = Some(access.variable);
        }
        if !delay.is_empty() {
            self.delayed.push((access, delay));
        }
        self.delays.push(delay);
        self.writes.push((access, false));
    }

    /// A write outlasts the choice if each branch may write those bits. So does one at a computed index, since in a
    /// loop one round may take one branch and the next another.
    fn choose(&mut self, branches: &'a [Vec<Step>], routines: &'a Routines) {
        let mut outcomes = Vec::new();
        let mut delayed = Vec::new();
        for branch in branches {
            let written_before = self.written.len();
            let delayed_before = self.delayed.len();
            self.follow(branch, routines);
            delayed.extend(self.delayed.split_off(delayed_before));
            let outcome = self.written.split_off(written_before);
            self.written
                .extend(outcome.iter().filter(|write| write.access.is_computed()));
            outcomes.push(outcome);
        }
        self.delayed.extend(delayed);

        let before = self.written.len();
        for &Written { access, .. } in outcomes.iter().flatten() {
            let is_in =
                |outcome: &Vec<Written>| outcome.iter().any(|it| it.access.may_overlap(access));
            let is_certain_in = |outcome: &Vec<Written>| {
                outcome
                    .iter()
                    .any(|it| it.is_certain && it.access.covers(access))
            };
            let write = Written {
                access,
                is_certain: outcomes.iter().all(is_certain_in),
            };
            if !self.written[before..].contains(&write) && outcomes.iter().all(is_in) {
                self.written.push(write);
            }
        }
    }

    fn call(&mut self, routine: &'a str, in_expression: bool, routines: &'a Routines) {
        let Some(steps) = routines.get(routine) else {
            return;
        };
        if self.calls.contains(&routine) {
            return;
        }
        let before = self.writes.len();
        let may_leave = self.may_leave;
        self.calls.push(routine);
        self.follow(steps, routines);
        self.calls.pop();
        if self.writes.len() == before {
            self.may_leave = may_leave;
        }
        if in_expression && let Some((write, _)) = self.writes.get(before) {
            self.side_effect = Some(write.variable);
        }
    }
}
