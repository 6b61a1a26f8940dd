//! What cycles and steps have in common: the model's graph, and how a design settles after a change.
//!
//! A design settles in *rounds*, as a simulator's nonblocking assignments do. In each, the gates take their values
//! first. Then, all at once, each register whose clock has just risen and each open latch take theirs.

use super::super::hardware::{Event, Hardware, Tick};
use super::super::property::{Goal, Wire};
use super::super::{Model, Origin, StateBit, Timing, copy_gates, image};
use super::races;
use crate::error::{Error, Result, fail};
use crate::netlist::Unknown;
use crate::unknowns::{Answer, Solver};
use glassbox_kernel::{Budget, Graph, Lit, Map, Set};
use std::collections::BTreeMap;

/// A chain of clocks, latches and resets may be this long.
const MAX_ROUNDS: usize = 100;

/// For each node of the hardware, its literal in the model at some moment.
pub(super) type Values = Vec<Lit>;

/// A round in which a clock may rise.
pub(super) struct Round {
    /// By clock, where it does.
    rises: Map<Lit, Lit>,
    values: Values,
    /// The values from before the inputs changed.
    sampled: Values,
}

pub(super) struct Builder<'a> {
    pub hardware: &'a Hardware,
    /// The literals of ports that are true until checking begins.
    pub held: Vec<Lit>,
    solver: Solver,
    budget: &'a Budget,
    pub graph: Graph,
    inputs: Vec<Lit>,
    /// It begins with a bit for each of the hardware's storage.
    pub state: Vec<StateBit>,
    pub is_first: Lit,
    /// In order of time.
    pub rounds: Vec<Round>,
    /// In steps, the values at the end of the step before, in which no latch had anything left to do.
    pub settled_before: Option<Values>,
}

impl<'a> Builder<'a> {
    pub fn new(
        hardware: &'a Hardware,
        held: Vec<Lit>,
        solver: Solver,
        budget: &'a Budget,
    ) -> Builder<'a> {
        Builder {
            hardware,
            held,
            solver,
            budget,
            graph: Graph::default(),
            inputs: Vec::new(),
            state: Vec::new(),
            is_first: Lit::FALSE,
            rounds: Vec::new(),
            settled_before: None,
        }
    }

    /// Adds a bit of state whose next value is false until it is set, and gives its position.
    pub fn add_state(&mut self, start: Option<bool>) -> usize {
        self.state.push(StateBit {
            current: self.graph.input(),
            next: Lit::FALSE,
            start,
        });
        self.state.len() - 1
    }

    /// The nodes of the hardware's ports and unknown bits.
    pub fn sources(&self) -> Vec<usize> {
        let ports = self.hardware.inputs.iter().map(|it| it.literal.node());
        let unknowns = self.hardware.unknowns.iter().map(|it| it.literal.node());
        ports.chain(unknowns).collect()
    }

    /// Makes the inputs and the state. Gives the values of the sources, of `is_first` and of the storage, as a cycle
    /// begins.
    pub fn leaves(&mut self) -> Values {
        let hardware = self.hardware;
        let mut values = vec![Lit::FALSE; hardware.graph.gates().len()];
        for node in self.sources() {
            values[node] = self.graph.input();
            self.inputs.push(values[node]);
        }
        for bit in &hardware.storage {
            let at = self.add_state(bit.start.map(|start| start == Lit::TRUE));
            values[bit.current.node()] = self.state[at].current;
        }
        let first = self.add_state(Some(true));
        self.is_first = self.state[first].current;
        values[hardware.is_first.node()] = self.is_first;

        for bit in &hardware.storage {
            if let Some(start) = bit.start.filter(|start| !start.is_constant()) {
                let later = image(&values, bit.current);
                let start = image(&values, start);
                values[bit.current.node()] = self.graph.ite(self.is_first, start, later);
            }
        }
        values
    }

    /// Holds the resets active wherever `is_checked` is false.
    pub fn hold_resets(&mut self, values: &mut Values, is_checked: Lit) {
        values[self.hardware.is_checked.node()] = is_checked;
        for active in &self.held {
            let free = values[active.node()];
            let level = Lit::from(!active.is_negated());
            values[active.node()] = self.graph.ite(is_checked, free, level);
        }
    }

    /// Works out the gates from the leaves.
    pub fn evaluate(&mut self, values: &mut Values) {
        copy_gates(&self.hardware.graph, &mut self.graph, values);
    }

    /// False only if no inputs and no state at all make the literal true.
    fn may_hold(&self, graph: &Graph, literal: Lit) -> Result<bool> {
        if literal.is_constant() {
            return Ok(literal == Lit::TRUE);
        }
        let answers = (self.solver)(graph, &[literal], self.budget);
        self.budget.check()?;
        Ok(!matches!(answers[..], [Answer::Never]))
    }

    /// The enables of the latches and resets that may change a bit.
    fn acting_enables(&mut self, now: &Values) -> Result<Set<Lit>> {
        let mut differences = BTreeMap::new();
        for bit in &self.hardware.storage {
            let Some(load) = bit.load else { continue };
            let value = image(now, load.value);
            let differs = self.graph.xor(value, image(now, bit.current));
            let any = differences.entry(load.enable).or_insert(Lit::FALSE);
            *any = self.graph.or(*any, differs);
        }
        let mut acting = Set::default();
        for (enable, differs) in differences {
            let changes = self.graph.and(image(now, enable), differs);
            if self.may_hold(&self.graph, changes)? {
                acting.insert(enable);
            }
        }
        Ok(acting)
    }

    /// Runs rounds until nothing more can change. `sampled` is from just before some inputs changed, and `now` from
    /// just after.
    pub fn settle(&mut self, clocks: &[Lit], sampled: &Values, mut now: Values) -> Result<Values> {
        let mut before = sampled.clone();
        for _ in 0..MAX_ROUNDS {
            let mut rises = Map::default();
            for &clock in clocks {
                let rise = self.graph.and(!image(&before, clock), image(&now, clock));
                if self.may_hold(&self.graph, rise)? {
                    rises.insert(clock, rise);
                }
            }
            let acting = self.acting_enables(&now)?;
            if rises.is_empty() && acting.is_empty() {
                return Ok(now);
            }
            let round = Round {
                rises,
                values: now,
                sampled: sampled.clone(),
            };
            now = self.after(&round, &acting);
            if self.hardware.pace.may_have_prompt_latch && !acting.is_empty() {
                self.check_prompt_latches(&round, &now)?;
            }
            before = round.values.clone();
            if !round.rises.is_empty() {
                self.rounds.push(round);
            }
        }
        let mut storage = self.hardware.storage.iter();
        let restless = storage.find(|bit| image(&before, bit.current) != image(&now, bit.current));
        let name = restless.and_then(|bit| bit.name.as_ref());
        let name = name.map_or("a register".into(), ToString::to_string);
        fail!(
            "the design may never settle: {name} can change itself through latches, clocks or resets"
        )
    }

    /// A latch that is written with `=` passes its data on before the round, which must make no difference.
    fn check_prompt_latches(&self, round: &Round, next: &Values) -> Result<()> {
        let hardware = self.hardware;
        let now = &round.values;
        let graph = &mut self.graph.clone();
        let is_real = match &self.settled_before {
            Some(values) => races::is_settled(hardware, graph, values),
            None => Lit::TRUE,
        };
        let watched = races::watched(hardware, graph, &round.rises, [now, next]);
        let mut ahead = now.clone();
        for _ in 0..races::longest_chain(hardware, MAX_ROUNDS) {
            ahead = races::ahead(hardware, graph, &ahead);
        }
        let mut any = Lit::FALSE;
        for (literal, matters) in watched {
            let differs = graph.xor(image(now, literal), image(&ahead, literal));
            let is_seen = graph.and(matters, differs);
            any = graph.or(any, is_seen);
        }
        let is_race = graph.and(is_real, any);
        if !self.may_hold(graph, is_race)? {
            return Ok(());
        }
        let cause = format!(
            "in {}, an open latch may change a clock, a reset, an enable, or data as it is taken, \
             so it matters how soon the latch acts",
            hardware.name
        );
        Err(Error::new(cause).note("write each latch with <="))
    }

    /// The values after a round.
    fn after(&mut self, round: &Round, acting: &Set<Lit>) -> Values {
        let now = &round.values;
        let mut next = now.clone();
        for bit in &self.hardware.storage {
            let kept = image(now, bit.current);
            let mut value = kept;
            if let Some((tick, data)) = bit.clocked
                && let Some((rise, data)) = round.at(tick, data)
            {
                value = self.graph.ite(rise, data, kept);
            }
            if let Some(load) = bit.load
                && (value != kept || acting.contains(&load.enable))
            {
                let loaded = image(now, load.value);
                value = self.graph.ite(image(now, load.enable), loaded, value);
            }
            next[bit.current.node()] = value;
        }
        self.evaluate(&mut next);
        next
    }

    /// `happens` gives the literal of an event, and `settled` the values that a trace shows. A property counts as
    /// checked only where there is `progress`.
    pub fn finish(
        mut self,
        timing: Timing,
        settled: &Values,
        progress: Lit,
        happens: impl Fn(&mut Builder, Event) -> Lit,
    ) -> Model {
        let hardware = self.hardware;
        let any = |builder: &mut Builder, events: &[Event]| {
            let mut any = Lit::FALSE;
            for &event in events {
                let literal = happens(builder, event);
                any = builder.graph.or(any, literal);
            }
            any
        };
        let assumed = !any(&mut self, &hardware.forbidden);
        let mut properties = Vec::new();
        for property in &hardware.properties {
            let goal = property.goal.clone().map(|goal| {
                let is_due = any(&mut self, &goal.checked);
                let checked = self.graph.and(is_due, progress);
                Goal {
                    is_cover: goal.is_cover,
                    target: any(&mut self, &goal.target),
                    trigger: goal.trigger.map(|events| any(&mut self, &events)),
                    checked,
                }
            });
            properties.push(property.with_goal(goal));
        }
        let wire = |wire: &Wire| Wire {
            bits: wire.bits.iter().map(|&bit| image(settled, bit)).collect(),
            ..wire.clone()
        };
        let unknown = |unknown: &Unknown| Unknown {
            literal: image(settled, unknown.literal),
            description: unknown.description.clone(),
        };
        Model {
            graph: self.graph,
            inputs: self.inputs,
            state: self.state,
            assumed,
            properties,
            timing,
            wires: hardware.wires.iter().map(wire).collect(),
            unknowns: hardware.unknowns.iter().map(unknown).collect(),
            namesakes: hardware.namesakes.clone(),
            origin: Origin::default(),
        }
    }
}

impl Round {
    /// If the tick may come in this round: where it does, and the value that the literal has for it.
    pub fn at(&self, tick: Tick, literal: Lit) -> Option<(Lit, Lit)> {
        let rise = *self.rises.get(&tick.clock()?)?;
        match tick {
            Tick::SampledRise(_) => Some((rise, image(&self.sampled, literal))),
            _ => Some((rise, image(&self.values, literal))),
        }
    }
}
