//! Refuses a design whose values depend on when a simulator runs its processes.
//!
//! Yosys reads a process as if it ran whenever anything changed, and all clocked ones at once. A simulator runs one
//! only when its event comes, and several in any order. Each reader describes its processes here, by what they read
//! and write.

mod effects;
mod pace;
mod process;

pub(super) use pace::{Doubts, is_named};
pub(super) use process::{Access, Part, Process, Step, Trigger, Variable};

use crate::error::Result;
use effects::{Effects, Exposed, Routines};
use glassbox_kernel::{Map, Set};

#[derive(Default)]
pub(super) struct Schedule {
    names: Vec<String>,
    pub processes: Vec<Process>,
    pub routines: Routines,
    /// The nets that a continuous assignment, a gate or their own declaration delays.
    pub delayed: Set<Variable>,
    /// Those that are marked `anyconst` or `anyseq`.
    pub free: Set<Variable>,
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
        Effects::of(steps, &self.routines)
    }

    /// The name of one of these variables that the steps may read before they write it.
    pub fn first_read_unwritten(&self, steps: &[Step], variables: &[Variable]) -> Option<&str> {
        let reads = self.effects(steps).reads;
        let mut reads = reads
            .iter()
            .filter(|read| variables.contains(&read.access.variable));
        let read = reads.find(|read| !read.follows_write())?;
        Some(self.name(read.access.variable))
    }

    /// Gives what matters only to a design with latches or several clocks.
    pub fn check(&self) -> Result<Doubts> {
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
                if effects.has_assertion && matches!(process.trigger, Trigger::List(_)) {
                    self.check_sensitivity(process, effects, &steady)?;
                }
                if effects.has_assertion && matches!(process.trigger, Trigger::Initial) {
                    self.check_initial(process, effects)?;
                }
                continue;
            }
            self.check_free_values(process, effects)?;
            self.check_samples(process, effects)?;
            if let Some(variable) = effects.overtaken {
                let name = self.name(variable);
                return Err(process.place.fault(format!(
                    "this block writes {name} twice with different delays, so the earlier write may land last"
                )));
            }
            self.check_one_kind_of_write(process, effects)?;
            match process.trigger {
                Trigger::Edge(_) => {}
                Trigger::Initial => self.check_initial(process, effects)?,
                Trigger::Continuous => self.check_sensitivity(process, effects, &steady)?,
                Trigger::Star | Trigger::Comb | Trigger::List(_) => {
                    self.check_order(process, effects)?;
                    self.check_wakes(process, effects, &all)?;
                    self.check_sensitivity(process, effects, &steady)?;
                }
            }
        }
        self.check_initial_races(&all)?;
        let clock_latches = self.check_clocks_are_prompt(&all)?;
        self.check_clocked_races(&all)?;
        Ok(Doubts::of(self, &all, &clock_latches))
    }

    /// Yosys would cut the variable loose from what writes it.
    fn check_free_values(&self, process: &Process, effects: &Effects) -> Result<()> {
        for (write, _) in &effects.writes {
            if self.free.contains(&write.variable) {
                let name = self.name(write.variable);
                let cause = format!("{name} is marked anyconst or anyseq, but something drives it");
                return Err(process.place.fault(cause));
            }
        }
        Ok(())
    }

    /// `$past` sees a variable as it was before the block ran, and Yosys takes what the block has written.
    fn check_samples(&self, process: &Process, effects: &Effects) -> Result<()> {
        for (write, blocking) in &effects.writes {
            if *blocking && effects.sampled.contains(&write.variable) {
                let name = self.name(write.variable);
                let cause =
                    format!("this block writes {name} with =, and gives it to $past or its kin");
                let advice =
                    "declare the counter of a loop in its head, as in `for (int i = 0; ...)`";
                return Err(process.place.fault(cause).note(advice));
            }
        }
        Ok(())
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
        if let Some(fault) = effects.refusal_if_initial {
            return Err(fault.clone());
        }
        let Some(read) = effects.reads.iter().find(|read| !read.follows_write()) else {
            return Ok(());
        };
        let name = self.name(read.access.variable);
        Err(process.place.fault(format!(
            "this initial value reads {name}, which may or may not have a value yet"
        )))
    }

    /// A process does not wake itself, so what it reads before its own blocking write is a run out of date.
    fn check_order(&self, process: &Process, effects: &Effects) -> Result<()> {
        for read in &effects.reads {
            if may_be_stale(read, &effects.writes[read.writes_before..]) {
                let name = self.name(read.access.variable);
                return Err(process.place.fault(format!(
                    "this block reads {name} before it writes it, so a simulator uses the value of the last run"
                )));
            }
        }
        Ok(())
    }

    /// A list has something that changes, and names a variable of which the block writes only some bits.
    fn check_wakes(
        &self,
        process: &Process,
        effects: &Effects,
        all: &[(&Process, Effects)],
    ) -> Result<()> {
        let Trigger::List(list) = &process.trigger else {
            return Ok(());
        };
        let writers = |access: &Access| -> Vec<&Process> {
            let writes_it =
                |effects: &Effects| effects.writes.iter().any(|(it, _)| it.may_overlap(access));
            all.iter()
                .filter(|(_, effects)| writes_it(effects))
                .map(|(writer, _)| *writer)
                .collect()
        };
        let is_fixed = |entry: &Access| {
            let writers = writers(entry);
            !writers.is_empty()
                && writers
                    .iter()
                    .all(|it| matches!(it.trigger, Trigger::Initial))
        };
        if list.iter().all(is_fixed) {
            let cause =
                "nothing in this block's list ever changes, so a simulator may never run it";
            return Err(process.place.fault(cause));
        }
        for read in effects
            .reads
            .iter()
            .filter(|read| read.follows_write() && !read.is_covered())
        {
            let is_shared = writers(read.access).len() > 1;
            if is_shared && !list.iter().any(|entry| entry.may_overlap(read.access)) {
                let name = self.name(read.access.variable);
                return Err(process.place.fault(format!(
                    "this reads {name}, but is not sensitive to it, so simulation and synthesis differ"
                )));
            }
        }
        Ok(())
    }

    /// A copy of the clock that comes late is another clock, though Yosys takes the two for one wire. And a
    /// register is taken to change after the edge, so one that is a clock must be written with `<=`. Gives
    /// the variables on the way to a clock that pass only because they look like latches.
    fn check_clocks_are_prompt(&self, all: &[(&Process, Effects)]) -> Result<Set<Variable>> {
        let mut latches = Set::default();
        let mut drivers = Map::<Variable, Vec<(usize, bool)>>::default();
        let mut pending = Vec::new();
        for (number, (process, effects)) in all.iter().enumerate() {
            if let Trigger::Edge(clocks) = &process.trigger {
                pending.extend(clocks);
            }
            for (write, is_prompt) in &effects.writes {
                drivers
                    .entry(write.variable)
                    .or_default()
                    .push((number, *is_prompt));
            }
        }
        while let Some(clock) = pending.pop() {
            for (number, is_prompt) in drivers.remove(&clock).unwrap_or_default() {
                let (process, effects) = &all[number];
                if matches!(process.trigger, Trigger::Edge(_)) {
                    if is_prompt {
                        let name = self.name(clock);
                        return Err(process.place.fault(format!(
                            "this block writes {name} with =, and a clock or a reset follows from that: write it with <="
                        )));
                    }
                    continue;
                }
                let is_latch = Step::may_keep(&process.steps, clock);
                let is_late = !is_prompt && !is_latch || self.delayed.contains(&clock);
                if is_late && !matches!(process.trigger, Trigger::Initial) {
                    let name = self.name(clock);
                    return Err(process.place.fault(format!(
                        "the clock {name} is written with a delay or with <=, so it is a derived clock"
                    )));
                }
                if !is_prompt {
                    latches.insert(clock);
                }
                pending.extend(effects.reads.iter().map(|read| read.access.variable));
            }
        }
        Ok(latches)
    }

    /// A process that stands for gates runs whenever something that it reads changes.
    fn check_sensitivity(
        &self,
        process: &Process,
        effects: &Effects,
        steady: &Set<Variable>,
    ) -> Result<()> {
        let outer = effects.reads.iter().filter(|read| !read.follows_write());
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
            for read in effects.reads.iter().filter(|read| !read.is_covered()) {
                readers
                    .entry(read.access.variable)
                    .or_default()
                    .push(number);
            }
        }
        let mut followed = Set::default();
        for (writer, (process, effects)) in all.iter().enumerate() {
            if !matches!(process.trigger, Trigger::Edge(_)) {
                continue;
            }
            for (write, _) in effects.writes.iter().filter(|(_, blocking)| *blocking) {
                let mut changing = vec![write.variable];
                while let Some(variable) = changing.pop() {
                    for &reader in readers.get(&variable).into_iter().flatten() {
                        let (other, effects) = &all[reader];
                        let is_own = reader == writer && variable == write.variable;
                        if !matches!(other.trigger, Trigger::Edge(_)) {
                            if followed.insert(reader) {
                                changing
                                    .extend(effects.writes.iter().map(|(write, _)| write.variable));
                            }
                        } else if !is_own
                            && (!effects.writes.is_empty() || effects.has_assertion)
                            // Through a port, it may reach another instance, which took the other branch.
                            && (variable != write.variable || can_coexist(process, other))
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

/// Whether one of the writes that follow a read may be the first to give it some of its bits.
fn may_be_stale(read: &Exposed, later: &[(&Access, bool)]) -> bool {
    let blocking = later.iter().filter(|(_, is_blocking)| *is_blocking);
    let mut rivals = blocking
        .map(|(write, _)| *write)
        .filter(|write| write.may_overlap(read.access));
    if !read.follows_write() {
        return rivals.next().is_some();
    }
    // A loop is taken to write bits before it reads them.
    let in_loop = read
        .sources
        .iter()
        .any(|source| source.access.is_computed());
    // In `y = -y`, a stale value would be a cycle, which is refused later.
    let feeds_itself = later
        .first()
        .is_some_and(|(write, _)| write.covers(read.access));
    if in_loop || feeds_itself {
        return false;
    }
    rivals.any(|rival| {
        let is_chain = rival.is_computed() && read.access.is_computed();
        let mut sources = read.sources.iter();
        !is_chain && !sources.any(|source| source.is_certain && source.access.covers(rival))
    })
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
