//! The part of the guide that deals with opaque objects: when to rewrite a call, defer it, or open it.

use super::ledger::Ledger;
use super::opaque::{Closedness, is_opaque};
use super::pattern::{Pattern, Trigger, left_side, triggers};
use super::primitives::{self, is_arithmetic, is_bitwise};
use super::recursion::Recursion;
use super::step::{Step, Width};
use super::syntax::Matched;
use super::theory::{Rewrite, Theory};
use crate::path::Path;
use glassbox_kernel::{
    Advice, Call, Callee, Function, Id, Lit, Map, Object, Objects, Operand, Primitive, Rule, Set,
    Statement,
};
use std::rc::Rc;

type Key = (Callee, Vec<Id>);

/// A fact that is being stated.
enum Stating {
    Step(Step),
    /// An instance of a rule, stated only to learn where its hypothesis holds.
    Probe {
        instance: (usize, Vec<Id>),
        /// Whether the hypothesis is done. Nothing of the conclusion is wanted.
        is_answered: bool,
    },
}

/// How a call that is made again must go.
struct Forced {
    callee: Callee,
    /// Each position with its new argument, the last to be replaced first.
    replacements: Vec<(usize, Id)>,
    opens: bool,
}

/// What became of matching a rule's left side.
enum Matching {
    Fits,
    Differs,
    /// It may fit on one side of this literal.
    Choice(Lit),
}

pub(crate) struct TermAdvisor<'a> {
    pub theory: &'a Theory,
    lemmas: &'a [Statement],
    pub ledger: Ledger,
    /// Each lemma that is used as a fact, with what sets it off.
    pub triggers: Vec<(usize, Trigger)>,
    rules: Map<Callee, Vec<(&'a Rewrite, Rc<Pattern>)>>,
    recursions: Map<Function, Rc<Recursion>>,
    closedness: Closedness,
    stating: Vec<Stating>,
    forced: Option<Forced>,
    /// The calls that have been made again. Their latest outcome is not the one that their other uses got.
    repeated: Set<Key>,
    /// Where the hypothesis of each rule that was probed holds.
    probes: Map<(usize, Vec<Id>), Lit>,
    /// The word of each integer's bits, once that has been stated.
    words: Map<(Id, Width), Option<Id>>,
    /// Whether the function whose termination is stated has been opened.
    has_opened: bool,
}

impl<'a> TermAdvisor<'a> {
    pub fn new(theory: &'a Theory, lemmas: &'a [Statement]) -> TermAdvisor<'a> {
        let mut rules: Map<Callee, Vec<_>> = Map::default();
        for rewrite in &theory.rewrites {
            if let Some(left) = left_side(&lemmas[rewrite.lemma])
                && let Some(callee) = left.callee()
            {
                rules
                    .entry(callee.clone())
                    .or_default()
                    .push((rewrite, left.clone()));
            }
        }

        let mut ledger = Ledger::default();
        let mut all_triggers = Vec::new();
        for &lemma in &theory.facts {
            for trigger in triggers(&lemmas[lemma], &theory.uninterpreted) {
                let parts = trigger.iter().flat_map(|pattern| pattern.parts());
                for callee in parts.filter_map(Pattern::callee) {
                    ledger.watch(callee);
                }
                all_triggers.push((lemma, trigger));
            }
        }

        TermAdvisor {
            theory,
            lemmas,
            ledger,
            triggers: all_triggers,
            rules,
            recursions: Map::default(),
            closedness: Closedness::default(),
            stating: Vec::new(),
            forced: None,
            repeated: Set::default(),
            probes: Map::default(),
            words: Map::default(),
            has_opened: false,
        }
    }

    pub fn variable_count(&self, lemma: usize) -> usize {
        self.lemmas[lemma].variables.len()
    }

    pub fn recursion(&mut self, function: &Function) -> Rc<Recursion> {
        let known = self.recursions.entry(function.clone());
        known
            .or_insert_with(|| Rc::new(Recursion::of(function)))
            .clone()
    }

    /// Gets ready for the questions of a step, and gives the advice that states it.
    pub fn begin(&mut self, objects: &Objects, step: &Step) -> Advice {
        if let Step::Again {
            application,
            arguments,
            opens,
        } = step
            && let Some((callee, own)) = objects[*application].application()
        {
            let mut replacements: Vec<(usize, Id)> =
                arguments.iter().copied().enumerate().rev().collect();
            replacements.retain(|&(position, new)| own[position] != new);
            self.forced = Some(Forced {
                callee,
                replacements,
                opens: *opens,
            });
        }
        if let Step::Bits(integer, width) = step {
            self.words.entry((*integer, *width)).or_default();
        }
        self.stating.push(Stating::Step(step.clone()));
        Advice::State(step.fact())
    }

    pub fn suppose(&mut self, hypothesis: Lit) {
        if let Some(Stating::Probe {
            instance,
            is_answered,
        }) = self.stating.last_mut()
        {
            self.probes.insert(instance.clone(), hypothesis);
            *is_answered = true;
        }
    }

    pub fn end(&mut self) {
        if let Some(Stating::Step(Step::Again { .. })) = self.stating.pop() {
            self.forced = None;
        }
    }

    /// Whether the conclusion of a probe is being executed.
    pub fn wants_nothing(&self) -> bool {
        matches!(
            self.stating.last(),
            Some(Stating::Probe {
                is_answered: true,
                ..
            })
        )
    }

    /// Whether a fact about given objects is being stated, which no other objects may stand for.
    fn is_literal(&self) -> bool {
        match self.stating.last() {
            Some(Stating::Step(Step::Again { opens, .. })) => !opens,
            Some(Stating::Step(Step::Law(..) | Step::Arithmetic(_) | Step::Bits(..))) => true,
            _ => false,
        }
    }

    /// The advice that comes before all other, even before the reuse of an outcome.
    pub fn insist(&mut self, objects: &Objects, call: &Call) -> Option<Advice> {
        if self.wants_nothing() {
            return Some(Advice::GiveUp);
        }
        if let Some(advice) = self.force(call) {
            self.repeated
                .insert((call.callee.clone(), call.arguments.to_vec()));
            return Some(advice);
        }
        self.note_word(objects, call);

        // A call that is an application once stays one, so that facts about it apply wherever it is met.
        let Callee::Function(function) = call.callee else {
            return None;
        };
        objects.find(&Object::Call(function.clone(), call.arguments.to_vec()))?;
        self.defer(function, call.arguments)
    }

    fn force(&mut self, call: &Call) -> Option<Advice> {
        let forced = self
            .forced
            .as_mut()
            .filter(|forced| forced.callee == *call.callee)?;
        let advice = match forced.replacements.pop() {
            Some((position, new)) => Advice::ReplaceByEqual(position as u32, Operand::Object(new)),
            None => {
                let opens = forced.opens;
                self.forced = None;
                return opens.then_some(Advice::Plain);
            }
        };
        if forced.replacements.is_empty() && !forced.opens {
            self.forced = None;
        }
        Some(advice)
    }

    /// The law of an integer's bits ends by comparing it with their word.
    fn note_word(&mut self, objects: &Objects, call: &Call) {
        if let Some(Stating::Step(Step::Bits(integer, width))) = self.stating.last()
            && *call.callee == Callee::Primitive(Primitive::Equal)
            && call.arguments[0] == *integer
            && objects[call.arguments[1]].is_integer()
        {
            self.words
                .insert((*integer, *width), Some(call.arguments[1]));
        }
    }

    pub fn may_reuse(&self, objects: &Objects, call: &Call, stuck: Lit) -> bool {
        let is_about_opaque = matches!(call.callee, Callee::Primitive(_))
            && call.arguments.iter().any(|&id| !objects[id].is_typed());
        if stuck == Lit::TRUE || (is_about_opaque && stuck != Lit::FALSE) {
            return false;
        }
        self.repeated.is_empty()
            || !self
                .repeated
                .contains(&(call.callee.clone(), call.arguments.to_vec()))
    }

    /// Whether the arguments hold nothing opaque.
    pub fn are_closed(&mut self, objects: &Objects, arguments: &[Id]) -> bool {
        arguments
            .iter()
            .all(|&id| self.closedness.is_closed(objects, id))
    }

    /// `is_pending` says whether a lemma is rewriting this very call already.
    pub fn advise(
        &mut self,
        objects: &Objects,
        call: &Call,
        path: &mut Path,
        is_pending: &dyn Fn(usize) -> bool,
    ) -> Option<Advice> {
        if !self.is_literal()
            && let Some(advice) = self.rewrite(objects, call, path, is_pending)
        {
            return Some(advice);
        }
        match call.callee {
            Callee::Function(function) if self.stays(objects, function, call.arguments) => {
                self.defer(function, call.arguments)
            }
            Callee::Primitive(primitive) => primitives::advise(objects, *primitive, call.arguments)
                .or_else(|| self.make_bits(objects, *primitive, call.arguments, path)),
            _ => None,
        }
    }

    fn defer(&mut self, function: &Function, arguments: &[Id]) -> Option<Advice> {
        let rule = self.theory.termination.get(function)?;
        if let Some(Stating::Step(Step::Again {
            application,
            opens: true,
            ..
        })) = self.stating.first()
        {
            let calls = self.ledger.inner_calls.entry(*application).or_default();
            calls.push(Object::Call(function.clone(), arguments.to_vec()));
        }
        Some(Advice::DeferBy(*rule, Vec::new()))
    }

    /// Whether a call of a function should stay an application.
    fn stays(&mut self, objects: &Objects, function: &Function, arguments: &[Id]) -> bool {
        if self.theory.is_termination && !self.has_opened {
            self.has_opened = true;
            return false;
        }
        if self.theory.termination.get(function) == Some(&Rule::Itself) {
            return true;
        }
        if self.theory.uninterpreted.contains(function) {
            let is_constant = |&id: &Id| objects[id].constant().is_some();
            return function.definition().is_stub() || !arguments.iter().all(is_constant);
        }
        let recursion = self.recursion(function);
        let in_induction = self.theory.induction.is_some();
        if !recursion.is_recursive() || (!in_induction && self.are_closed(objects, arguments)) {
            return false;
        }
        !recursion.is_steered(objects, arguments, in_induction)
    }

    /// The first rule that fits the call, and whose hypothesis follows from the path.
    fn rewrite(
        &mut self,
        objects: &Objects,
        call: &Call,
        path: &mut Path,
        is_pending: &dyn Fn(usize) -> bool,
    ) -> Option<Advice> {
        for (rewrite, left) in self.rules.get(call.callee)?.clone() {
            let lemma = rewrite.lemma;
            if is_pending(lemma) || self.is_stating(lemma) {
                continue;
            }
            let statement = &self.lemmas[lemma];
            let mut bindings = vec![None; statement.variables.len()];
            match match_call(objects, &left, call.arguments, &mut bindings) {
                Matching::Fits => {}
                Matching::Differs => continue,
                Matching::Choice(test) => return Some(Advice::Split(test)),
            }
            let bindings: Vec<Id> = bindings.into_iter().flatten().collect();
            let matched = Matched {
                objects,
                variables: &statement.variables,
                bindings: &bindings,
            };
            if !rewrite
                .syntax
                .iter()
                .all(|test| matched.passes(test) == Some(true))
            {
                continue;
            }

            let rule = Rule::Lemma(lemma as u32);
            if statement.hypothesis.0.len() > 1 {
                let instance = (lemma, bindings);
                let Some(&hypothesis) = self.probes.get(&instance) else {
                    let fact = Step::Instance(rule, instance.1.clone()).fact();
                    self.probes.insert(instance.clone(), Lit::FALSE);
                    self.stating.push(Stating::Probe {
                        instance,
                        is_answered: false,
                    });
                    return Some(Advice::State(fact));
                };
                if !path.implies(objects.graph(), hypothesis) {
                    continue;
                }
            }
            return Some(Advice::Rewrite(rule, Vec::new()));
        }
        None
    }

    /// A rule does not rewrite its own instance, which would then say nothing.
    fn is_stating(&self, lemma: usize) -> bool {
        let own = Rule::Lemma(lemma as u32);
        matches!(self.stating.last(), Some(Stating::Step(Step::Instance(rule, _))) if *rule == own)
    }

    /// Puts the word of its bits for an opaque integer that the path bounds. Arithmetic gets words only if all its
    /// arguments can be words.
    fn make_bits(
        &mut self,
        objects: &Objects,
        primitive: Primitive,
        arguments: &[Id],
        path: &mut Path,
    ) -> Option<Advice> {
        let has_choice = arguments
            .iter()
            .any(|&id| matches!(objects[id], Object::Ite(..)));
        let is_named_bit =
            primitive == Primitive::Logbitp && objects[arguments[0]].constant().is_some();
        let wants_bits = is_bitwise(primitive) || is_arithmetic(primitive);
        if !self.theory.prefers_bits
            || self.is_literal()
            || has_choice
            || is_named_bit
            || !wants_bits
        {
            return None;
        }

        let mut first = None;
        for (position, &argument) in arguments.iter().enumerate() {
            if !is_opaque(&objects[argument]) {
                continue;
            }
            match self.width_on_path(objects, argument, path) {
                Some(width) => first = first.or(Some((position, width))),
                None if is_arithmetic(primitive) => return None,
                None => {}
            }
        }

        let (position, width) = first?;
        match self.words.get(&(arguments[position], width)) {
            Some(word) => Some(Advice::ReplaceByEqual(
                position as u32,
                Operand::Object((*word)?),
            )),
            None => Some(self.begin(objects, &Step::Bits(arguments[position], width))),
        }
    }

    fn width_on_path(&self, objects: &Objects, integer: Id, path: &mut Path) -> Option<Width> {
        let bounds = self.ledger.bounds(integer)?;
        let test = objects.find(&Object::Apply(Primitive::Integerp, vec![integer]))?;
        if !path.implies(objects.graph(), objects.name_of(test)?) {
            return None;
        }
        let (low, high) = bounds.tightest(|holds| path.implies(objects.graph(), holds))?;
        Width::holding(&low, &high)
    }
}

/// Matches as the kernel does. A choice among the call's own arguments can be split; one that lies deeper cannot.
fn match_call(
    objects: &Objects,
    left: &Pattern,
    arguments: &[Id],
    bindings: &mut [Option<Id>],
) -> Matching {
    let Pattern::Call(_, patterns) = left else {
        return Matching::Differs;
    };
    let mut matching = Matching::Fits;
    for (pattern, &argument) in patterns.iter().zip(arguments) {
        match (&**pattern, &objects[argument]) {
            (Pattern::Call(..) | Pattern::Constant(_), Object::Ite(test, _)) => {
                matching = Matching::Choice(*test)
            }
            _ if fits(objects, pattern, argument, bindings) => {}
            _ => return Matching::Differs,
        }
    }
    matching
}

fn fits(objects: &Objects, pattern: &Pattern, id: Id, bindings: &mut [Option<Id>]) -> bool {
    match pattern {
        Pattern::Variable(slot) => *bindings[*slot as usize].get_or_insert(id) == id,
        Pattern::Constant(value) => objects[id].constant() == Some(value),
        Pattern::Call(wanted, patterns) => {
            let Some((callee, arguments)) = objects[id].application() else {
                return false;
            };
            let mut pairs = patterns.iter().zip(arguments);
            callee == *wanted
                && pairs.all(|(pattern, &argument)| fits(objects, pattern, argument, bindings))
        }
    }
}
