//! Joins each assertion that the survey found to the checks that Yosys made, and adds it to the hardware.

use super::super::slang::site::{PROBE, probe_mark};
use super::super::sources::Sources;
use super::super::storage::{Check, When};
use super::found::Found;
use super::property::{Concurrent, DISABLE, unsupported};
use crate::error::{Result, fail};
use crate::model::hardware::{Event, Hardware, Storage, Tick};
use crate::model::{Goal, Property};
use crate::monitor::{self, Wiring};
use crate::netlist::cone;
use glassbox_kernel::{Lit, Map, Set};

/// An error is why the assertion cannot be proved.
type Connected = std::result::Result<Goal<Vec<Event>>, String>;

struct Connector<'a> {
    hardware: &'a mut Hardware,
    /// By mark.
    checks: Map<&'a str, Vec<&'a Check>>,
    /// By node, whether it reaches a clock through gates alone.
    reaches_clock: Vec<bool>,
}

/// Gives warnings.
pub(super) fn add(
    hardware: &mut Hardware,
    found: &[Found],
    checks: &[Check],
    sources: &Sources,
) -> Result<Vec<String>> {
    let mut connector = Connector {
        reaches_clock: cone(&hardware.graph, clocks(hardware, checks)),
        hardware,
        checks: by_mark(found, checks)?,
    };
    let mut order: Vec<usize> = (0..found.len()).collect();
    order.sort_by_key(|&number| (found[number].place.file, found[number].place.line));
    let mut warnings = Vec::new();
    let mut marks = Set::default();
    let mut names = Set::default();
    let mut unread_assumptions = Vec::new();
    for number in order {
        let assertion = &found[number];
        let is_immediate = matches!(assertion.concurrent, Ok(None));
        // A macro may put several at one site of one line. They are one property.
        if is_immediate && !marks.insert(&assertion.mark) {
            continue;
        }
        if is_immediate && assertion.context.is_in_routine && connector.own(assertion).is_empty() {
            let warning = format!(
                "{}: no process calls this {}",
                assertion.place, assertion.keyword
            );
            warnings.push(sources.restore_paths(&warning));
            continue;
        }
        let goal = match &assertion.concurrent {
            Ok(_) if connector.is_run_by_reset(assertion) => Err(unsupported(
                "an assertion in the branch of an asynchronous reset, or before its test,",
            )),
            Ok(None) => connector.immediate(assertion),
            Ok(Some(concurrent)) => connector.concurrent(number, assertion, concurrent),
            Err(cause) => Err(cause.clone()),
        };
        if let ("assume", Ok(goal)) = (assertion.keyword, &goal) {
            connector.hardware.forbidden.extend(&goal.target);
            continue;
        }
        let name = unique(name(assertion, &connector.hardware.name), &mut names);
        if assertion.keyword == "assume" {
            unread_assumptions.push(name.clone());
        }
        connector.hardware.properties.push(Property {
            name,
            file: sources.restore_paths(&assertion.place.file_name()),
            line: assertion.place.line as u32,
            remark: None,
            goal,
        });
    }
    if !unread_assumptions.is_empty() {
        let remark = format!(
            "this is without the assumptions that could not be read: {}",
            unread_assumptions.join(", ")
        );
        for property in hardware.properties.iter_mut().filter(|it| it.goal.is_ok()) {
            property.remark = Some(remark.clone());
        }
    }
    Ok(warnings)
}

fn clocks(hardware: &Hardware, checks: &[Check]) -> Vec<Lit> {
    let mut clocks = Vec::new();
    for (tick, _) in hardware.storage.iter().flat_map(|bit| bit.clocked) {
        clocks.extend(tick.clock());
    }
    for check in checks {
        if let When::Rise(clock) = check.when {
            clocks.push(clock);
        }
    }
    clocks
}

/// Each check is a probe, is of an assertion that was found, or is what is left of a concurrent one.
fn by_mark<'a>(found: &[Found], checks: &'a [Check]) -> Result<Map<&'a str, Vec<&'a Check>>> {
    let known: Set<&str> = found.iter().map(|it| it.mark.as_str()).collect();
    let mut by_mark = Map::<&str, Vec<&Check>>::default();
    for check in checks {
        match check.site.as_deref() {
            None if check.holds == Lit::TRUE => {}
            Some(mark) if mark.starts_with(PROBE) || known.contains(mark) => {
                by_mark.entry(mark).or_default().push(check);
            }
            mark => {
                let mark = mark.unwrap_or("it has no mark");
                fail!("Yosys has an assertion that slang's tree lacks ({mark})");
            }
        }
    }
    Ok(by_mark)
}

/// Its label, or else its keyword and its line, after the scopes below the top module.
fn name(assertion: &Found, top: &str) -> String {
    let mut name = assertion.scope.clone();
    if !assertion.has_label {
        name += &format!(".{}_{}", assertion.keyword, assertion.place.line);
    }
    let below = name.strip_prefix(&format!("{top}."));
    below.unwrap_or(&name).into()
}

fn unique(name: String, taken: &mut Set<String>) -> String {
    let mut candidate = name.clone();
    let mut count = 1;
    while taken.contains(&candidate.to_lowercase()) {
        count += 1;
        candidate = format!("{name}_{count}");
    }
    taken.insert(candidate.to_lowercase());
    candidate
}

impl<'a> Connector<'a> {
    fn own(&self, assertion: &Found) -> Vec<&'a Check> {
        self.checks
            .get(assertion.mark.as_str())
            .cloned()
            .unwrap_or_default()
    }

    /// A simulator runs it at the reset's edge, before the reset acts. Yosys checks it for as long as the reset lasts.
    fn is_run_by_reset(&self, assertion: &Found) -> bool {
        let is_clocked = |check: &&Check| matches!(check.when, When::Rise(_));
        assertion.context.has_several_edges && !self.own(assertion).iter().all(is_clocked)
    }

    /// Whether the condition may have changed in a step by the time that this clock rises. A process sees the new
    /// value, and a monitor would take the sampled one.
    fn may_overtake(&self, condition: Lit, clock: Lit) -> bool {
        if condition.is_constant() {
            return false;
        }
        let hardware = &*self.hardware;
        let of_clock = cone(&hardware.graph, [clock]);
        let is_derived = hardware
            .storage
            .iter()
            .any(|bit| of_clock[bit.current.node()]);
        let of_condition = cone(&hardware.graph, [condition]);
        let ports = hardware.inputs.iter().map(|it| it.literal.node());
        let mut sources = ports.chain(hardware.unknowns.iter().map(|it| it.literal.node()));
        is_derived || sources.any(|node| of_condition[node] && self.reaches_clock[node])
    }

    fn immediate(&mut self, assertion: &Found) -> Connected {
        let is_cover = assertion.keyword == "cover";
        let checks = self.own(assertion);
        // Yosys leaves out a branch that constants rule out, and nothing else.
        if checks.is_empty() && !assertion.context.is_conditional {
            return Err("Yosys made no check of it".into());
        }
        let hardware = &mut *self.hardware;
        let mut target = Vec::new();
        let mut trigger = Vec::new();
        let mut checked = Vec::new();
        for check in checks {
            let is_initial = assertion.context.is_initial || check.when == When::Initially;
            let tick = match check.when {
                When::Always | When::Initially => Tick::EachCycle,
                When::Rise(clock) => Tick::Rise(clock),
                When::SeveralEdges => {
                    return Err(unsupported(
                        "an assertion before the test of an asynchronous reset",
                    ));
                }
            };
            let event = |holds| Event { tick, holds };
            let is_due = if is_initial {
                hardware.is_first
            } else {
                hardware.is_checked
            };
            let is_reached = hardware.graph.and(is_due, check.is_enabled);
            target.push(event(
                hardware.graph.and(is_reached, check.holds.is(is_cover)),
            ));
            trigger.push(event(is_reached));
            checked.push(event(hardware.is_checked));
        }
        if checked.is_empty() {
            checked.push(Event::unclocked(hardware.is_checked));
        }
        Ok(Goal {
            is_cover,
            target,
            trigger: (!is_cover).then_some(trigger),
            checked,
        })
    }

    /// The value of each Boolean, and when the probes look at them.
    fn probes(&self, number: usize, concurrent: &Concurrent) -> Option<(Vec<Lit>, When)> {
        let mut booleans = Vec::new();
        let mut when = When::Always;
        for at in 0..concurrent.booleans.len() {
            let [probe] = self.checks.get(probe_mark(number, at).as_str())?[..] else {
                return None;
            };
            booleans.push(probe.holds);
            when = probe.when;
        }
        Some((booleans, when))
    }

    /// Where the process around a concurrent assertion comes to it.
    fn is_enabled(&self, assertion: &Found, when: When) -> std::result::Result<Lit, String> {
        let context = assertion.context;
        if !context.is_in_process {
            return Ok(Lit::TRUE);
        }
        let [check] = self.own(assertion)[..] else {
            return Err(unsupported("a concurrent assertion in a dead branch"));
        };
        let what = match when {
            _ if check.when != when && !context.is_initial => "in a process that has another clock",
            When::Rise(_) if context.is_initial && !check.is_enabled.is_constant() => {
                "under a condition in an initial block"
            }
            When::Rise(clock) if self.may_overtake(check.is_enabled, clock) => {
                "under a condition that reads a clock, or in a process with a derived clock,"
            }
            _ => return Ok(check.is_enabled),
        };
        Err(unsupported(format!("a concurrent assertion {what}")))
    }

    /// True up to and at the first tick.
    fn is_first_tick(&mut self, clock: Lit) -> Lit {
        let current = self.hardware.graph.input();
        self.hardware.storage.push(Storage {
            name: None,
            current,
            start: Some(Lit::TRUE),
            clocked: Some((Tick::SampledRise(clock), Lit::FALSE)),
            load: None,
        });
        current
    }

    fn concurrent(
        &mut self,
        number: usize,
        assertion: &Found,
        concurrent: &Concurrent,
    ) -> Connected {
        let (booleans, when) = self
            .probes(number, concurrent)
            .ok_or("Yosys made no check of it")?;
        let is_enabled = self.is_enabled(assertion, when)?;
        // A property with no clock is one Boolean, so its monitor has no register.
        let (tick, clock) = match when {
            When::Rise(clock) => (Tick::SampledRise(clock), clock),
            _ => (Tick::EachCycle, Lit::FALSE),
        };
        let is_due = match tick {
            _ if !assertion.context.is_initial => self.hardware.is_checked,
            Tick::EachCycle => self.hardware.is_first,
            _ => self.is_first_tick(clock),
        };
        let hardware = &mut *self.hardware;
        let wiring = Wiring {
            clock,
            booleans: &booleans,
            start: hardware.graph.and(is_due, is_enabled),
            disable: booleans[DISABLE],
        };
        let at_tick = |holds| vec![Event { tick, holds }];
        let target = monitor::add(hardware, &concurrent.automaton, &wiring);
        let trigger = match &concurrent.trigger {
            Some(automaton) => monitor::add(hardware, automaton, &wiring),
            None => hardware.graph.and(wiring.start, !wiring.disable),
        };
        let is_cover = assertion.keyword == "cover";
        Ok(Goal {
            is_cover,
            target: at_tick(target),
            trigger: (!is_cover).then(|| at_tick(trigger)),
            checked: at_tick(hardware.is_checked),
        })
    }
}
