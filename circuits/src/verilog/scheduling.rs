//! Refuses a design whose values depend on when a simulator runs its processes.
//!
//! Yosys reads a process as if it ran whenever anything changed, and all clocked ones at once. A simulator runs one
//! only when its event comes, and several in any order. Each reader describes its processes here, by what they read
//! and write.

use super::place::Place;
use crate::error::{Error, Result};
use glassbox_kernel::{Map, Set};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Variable(usize);

/// One select of a variable.
#[derive(Clone, PartialEq)]
pub(super) enum Part {
    /// The lowest index and the highest.
    Range(i64, i64),
    /// A field, or a constant whose value is not known. Two that are spelled differently are taken to differ.
    Named(String),
    Computed,
}

#[derive(Clone, PartialEq)]
pub(super) struct Access {
    pub variable: Variable,
    /// With none, it is the whole variable.
    pub parts: Vec<Part>,
}

pub(super) enum Step {
    Read(Access),
    /// A blocking assignment.
    Write(Access),
    /// A nonblocking assignment.
    WriteLater(Access),
    /// One of these runs.
    Choice(Vec<Vec<Step>>),
    /// A call of a task or a function, by its key. One in an expression must not write.
    Call {
        routine: String,
        in_expression: bool,
    },
    /// The whole of a routine that is refused if a process calls it.
    Refusal(Error),
}

pub(super) enum Trigger {
    Initial,
    Edge,
    /// A continuous assignment, a gate or the connection of a port.
    Continuous,
    /// `always @*`.
    Star,
    /// `always_comb` or `always_latch`.
    Comb,
    List(Vec<Access>),
}

pub(super) struct Process {
    pub trigger: Trigger,
    pub steps: Vec<Step>,
    pub place: Place,
    /// The generate constructs around it that are not yet decided, each by its number and the branch.
    pub conditions: Vec<(usize, usize)>,
}

#[derive(Default)]
pub(super) struct Schedule {
    names: Vec<String>,
    pub processes: Vec<Process>,
    /// What tasks and functions do to the variables that are not their own.
    pub routines: Map<String, Vec<Step>>,
}

impl Access {
    pub fn whole(variable: Variable) -> Access {
        Access {
            variable,
            parts: Vec::new(),
        }
    }

    fn may_overlap(&self, other: &Access) -> bool {
        let may_meet = |pair| match pair {
            (&Part::Range(low, high), &Part::Range(from, to)) => low <= to && from <= high,
            (Part::Named(ours), Part::Named(theirs)) => ours == theirs,
            _ => true,
        };
        self.variable == other.variable && self.parts.iter().zip(&other.parts).all(may_meet)
    }

    fn covers(&self, other: &Access) -> bool {
        let contains = |pair| match pair {
            (&Part::Range(low, high), &Part::Range(from, to)) => low <= from && to <= high,
            (Part::Named(ours), Part::Named(theirs)) => ours == theirs,
            _ => false,
        };
        self.variable == other.variable
            && self.parts.len() <= other.parts.len()
            && self.parts.iter().zip(&other.parts).all(contains)
    }
}

/// A read that may see a value from before this run of the process.
struct Exposed<'a> {
    access: &'a Access,
    /// Whether the process may have written those bits before it.
    follows_write: bool,
    /// Whether it is in a task or a function, where `@*` does not look.
    is_hidden: bool,
    /// How many writes came before it in the text.
    writes_before: usize,
}

#[derive(Default)]
struct Effects<'a> {
    reads: Vec<Exposed<'a>>,
    /// Each with whether it is blocking.
    writes: Vec<(&'a Access, bool)>,
    /// The blocking writes on the way to the step in hand.
    written: Vec<&'a Access>,
    calls: Vec<&'a str>,
    /// A variable that a function writes from within an expression.
    side_effect: Option<Variable>,
    refusal: Option<&'a Error>,
}

impl<'a> Effects<'a> {
    fn follow(&mut self, steps: &'a [Step], schedule: &'a Schedule) {
        for step in steps {
            match step {
                Step::Read(access) => self.read(access),
                Step::Write(access) => {
                    self.writes.push((access, true));
                    self.written.push(access);
                }
                Step::WriteLater(access) => self.writes.push((access, false)),
                Step::Choice(branches) => self.choose(branches, schedule),
                Step::Call {
                    routine,
                    in_expression,
                } => self.call(routine, *in_expression, schedule),
                Step::Refusal(fault) => self.refusal = Some(fault),
            }
        }
    }

    fn read(&mut self, access: &'a Access) {
        if self.written.iter().any(|write| write.covers(access)) {
            return;
        }
        self.reads.push(Exposed {
            access,
            follows_write: self.written.iter().any(|write| write.may_overlap(access)),
            is_hidden: !self.calls.is_empty(),
            writes_before: self.writes.len(),
        });
    }

    /// A write outlasts the choice if each branch may write those bits. So does one at a computed index, since in a
    /// loop one round may take one branch and the next another.
    fn choose(&mut self, branches: &'a [Vec<Step>], schedule: &'a Schedule) {
        let mut outcomes = Vec::new();
        for branch in branches {
            let before = self.written.len();
            self.follow(branch, schedule);
            let outcome = self.written.split_off(before);
            self.written.extend(
                outcome
                    .iter()
                    .filter(|write| write.parts.contains(&Part::Computed)),
            );
            outcomes.push(outcome);
        }
        let before = self.written.len();
        for write in outcomes.iter().flatten() {
            let is_in =
                |outcome: &Vec<&Access>| outcome.iter().any(|other| other.may_overlap(write));
            if !self.written[before..].contains(write) && outcomes.iter().all(is_in) {
                self.written.push(write);
            }
        }
    }

    fn call(&mut self, routine: &'a str, in_expression: bool, schedule: &'a Schedule) {
        let Some(steps) = schedule.routines.get(routine) else {
            return;
        };
        if self.calls.contains(&routine) {
            return;
        }
        let before = self.writes.len();
        self.calls.push(routine);
        self.follow(steps, schedule);
        self.calls.pop();
        if in_expression && let Some((write, _)) = self.writes.get(before) {
            self.side_effect = Some(write.variable);
        }
    }
}

impl Schedule {
    pub fn variable(&mut self, name: &str) -> Variable {
        self.names.push(name.into());
        Variable(self.names.len() - 1)
    }

    fn name(&self, variable: Variable) -> &str {
        &self.names[variable.0]
    }

    fn effects<'a>(&'a self, steps: &'a [Step]) -> Effects<'a> {
        let mut effects = Effects::default();
        effects.follow(steps, self);
        effects
    }

    /// The name of a variable that the steps may read before they write it.
    pub fn first_read_unwritten(&self, steps: &[Step]) -> Option<&str> {
        let reads = self.effects(steps).reads;
        let read = reads.iter().find(|read| !read.follows_write)?;
        Some(self.name(read.access.variable))
    }

    pub fn check(&self) -> Result<()> {
        let effects = self
            .processes
            .iter()
            .map(|process| (process, self.effects(&process.steps)));
        let all: Vec<(&Process, Effects)> = effects.collect();
        let steady = steady_variables(&all);
        for (process, effects) in &all {
            if let Some(fault) = effects.refusal {
                return Err(fault.clone());
            }
            if let Some(variable) = effects.side_effect {
                let name = self.name(variable);
                return Err(process.place.fault(format!(
                    "a function in an expression writes {name}, so the order of evaluation matters"
                )));
            }
            if effects.writes.is_empty() {
                continue;
            }
            self.check_one_kind_of_write(process, effects)?;
            match process.trigger {
                Trigger::Edge => {}
                Trigger::Initial => self.check_initial(process, effects)?,
                Trigger::Continuous => self.check_sensitivity(process, effects, &steady)?,
                Trigger::Star | Trigger::Comb | Trigger::List(_) => {
                    self.check_order(process, effects)?;
                    self.check_sensitivity(process, effects, &steady)?;
                }
            }
        }
        self.check_initial_races(&all)?;
        self.check_clocked_races(&all)
    }

    /// A nonblocking write takes effect after a blocking one that follows it, and Yosys keeps the order of the text.
    fn check_one_kind_of_write(&self, process: &Process, effects: &Effects) -> Result<()> {
        let mut later = Set::default();
        for (write, blocking) in &effects.writes {
            if !blocking {
                later.insert(write.variable);
            }
        }
        for (write, blocking) in &effects.writes {
            if *blocking && later.contains(&write.variable) {
                let name = self.name(write.variable);
                return Err(process
                    .place
                    .fault(format!("this block writes {name} both with = and with <=")));
            }
        }
        Ok(())
    }

    /// An initial value follows from constants, and from what its own block has written.
    fn check_initial(&self, process: &Process, effects: &Effects) -> Result<()> {
        let Some(read) = effects.reads.iter().find(|read| !read.follows_write) else {
            return Ok(());
        };
        let name = self.name(read.access.variable);
        Err(process.place.fault(format!(
            "this initial value reads {name}, which may or may not have a value yet"
        )))
    }

    /// A process does not wake itself, so what it reads before its own blocking write is a run out of date.
    fn check_order(&self, process: &Process, effects: &Effects) -> Result<()> {
        for read in effects.reads.iter().filter(|read| !read.follows_write) {
            let later = &effects.writes[read.writes_before..];
            if later
                .iter()
                .any(|(write, blocking)| *blocking && write.may_overlap(read.access))
            {
                let name = self.name(read.access.variable);
                return Err(process.place.fault(format!(
                    "this block reads {name} before it writes it, so a simulator uses the value of the last run"
                )));
            }
        }
        Ok(())
    }

    /// A process that stands for gates runs whenever something that it reads changes.
    fn check_sensitivity(
        &self,
        process: &Process,
        effects: &Effects,
        steady: &Set<Variable>,
    ) -> Result<()> {
        let outer = effects.reads.iter().filter(|read| !read.follows_write);
        let visible: Vec<&Access> = outer
            .clone()
            .filter(|it| !it.is_hidden)
            .map(|it| it.access)
            .collect();
        if matches!(process.trigger, Trigger::Star) && visible.is_empty() {
            let cause = "this block reads no signal, so a simulator never runs it: use assign or always_comb";
            return Err(process.place.fault(cause));
        }
        for read in outer.filter(|read| !steady.contains(&read.access.variable)) {
            let variable = read.access.variable;
            let wakes = match &process.trigger {
                Trigger::List(list) => list.iter().any(|entry| entry.covers(read.access)),
                // It leaves out of its list what it writes.
                Trigger::Comb => !effects
                    .writes
                    .iter()
                    .any(|(write, _)| write.may_overlap(read.access)),
                _ => !read.is_hidden || visible.iter().any(|entry| entry.covers(read.access)),
            };
            if !wakes {
                let name = self.name(variable);
                let how = if read.is_hidden {
                    " in a task or a function"
                } else {
                    ""
                };
                return Err(process.place.fault(format!(
                    "this reads {name}{how}, but is not sensitive to it, so simulation and synthesis differ"
                )));
            }
        }
        Ok(())
    }

    /// Initial blocks run in any order, so no two write the same bits, unless nothing sees those.
    fn check_initial_races(&self, all: &[(&Process, Effects)]) -> Result<()> {
        let reads = all.iter().flat_map(|(_, effects)| &effects.reads);
        let seen: Set<Variable> = reads.map(|read| read.access.variable).collect();
        let mut earlier = Map::<Variable, Vec<(&Process, &Access)>>::default();
        for (process, effects) in all {
            if !matches!(process.trigger, Trigger::Initial) {
                continue;
            }
            for (write, _) in effects
                .writes
                .iter()
                .filter(|(write, _)| seen.contains(&write.variable))
            {
                for (other, rival) in earlier.get(&write.variable).into_iter().flatten() {
                    if rival.may_overlap(write) && can_coexist(process, other) {
                        let name = self.name(write.variable);
                        return Err(process.place.fault(format!(
                            "{name} gets an initial value here and at {}, in no fixed order",
                            other.place
                        )));
                    }
                }
            }
            for (write, _) in &effects.writes {
                earlier
                    .entry(write.variable)
                    .or_default()
                    .push((process, write));
            }
        }
        Ok(())
    }

    /// What a clocked process writes with `=` changes during the edge. No other clocked process reads it, and none
    /// reads what gates make of it.
    fn check_clocked_races(&self, all: &[(&Process, Effects)]) -> Result<()> {
        let mut readers = Map::<Variable, Vec<usize>>::default();
        for (number, (_, effects)) in all.iter().enumerate() {
            for read in &effects.reads {
                readers
                    .entry(read.access.variable)
                    .or_default()
                    .push(number);
            }
        }
        let mut followed = Set::default();
        for (writer, (process, effects)) in all.iter().enumerate() {
            if !matches!(process.trigger, Trigger::Edge) {
                continue;
            }
            for (write, _) in effects.writes.iter().filter(|(_, blocking)| *blocking) {
                let mut changing = vec![write.variable];
                while let Some(variable) = changing.pop() {
                    for &reader in readers.get(&variable).into_iter().flatten() {
                        let (other, effects) = &all[reader];
                        let is_own = reader == writer && variable == write.variable;
                        if !matches!(other.trigger, Trigger::Edge) {
                            if followed.insert(reader) {
                                changing
                                    .extend(effects.writes.iter().map(|(write, _)| write.variable));
                            }
                        } else if !is_own
                            && !effects.writes.is_empty()
                            && can_coexist(process, other)
                        {
                            let name = self.name(write.variable);
                            return Err(process.place.fault(format!(
                                "this block writes {name} with =, and the block at {} sees that on a clock edge, \
                                 so they race: write it with <=",
                                other.place
                            )));
                        }
                    }
                }
            }
        }
        Ok(())
    }
}

fn can_coexist(one: &Process, other: &Process) -> bool {
    let are_rivals = |(ours, theirs): (&(usize, usize), &(usize, usize))| {
        ours.0 == theirs.0 && ours.1 != theirs.1
    };
    !one.conditions.iter().zip(&other.conditions).any(are_rivals)
}

/// Those that get their value at the start and keep it, such as a table of constants.
fn steady_variables(all: &[(&Process, Effects)]) -> Set<Variable> {
    let mut steady = Set::default();
    let mut changing = Set::default();
    for (process, effects) in all {
        let is_constant = match process.trigger {
            Trigger::Initial => true,
            Trigger::Continuous => effects.reads.is_empty(),
            _ => false,
        };
        let written = effects.writes.iter().map(|(write, _)| write.variable);
        if is_constant {
            steady.extend(written);
        } else {
            changing.extend(written);
        }
    }
    steady.retain(|variable| !changing.contains(variable));
    steady
}
