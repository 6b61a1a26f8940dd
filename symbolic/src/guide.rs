//! The prover's advisor. It follows the path, asks the counterparts, and records its answers for the checker.

use crate::care::{self, Lookout};
use crate::counterparts::{self, Context, Origins};
use crate::custom::{self, Counterpart};
use crate::growth;
use crate::load::Load;
use crate::path::{Liveness, Mark, Path, QUICK_CONFLICTS};
use crate::stack::{Cause, Frame, Obstacle, Origin, StackEntry, Suspect, name_of};
use crate::terms::advisor::TermAdvisor;
use crate::terms::step::Step;
use crate::terms::theory::Theory;
use crate::watch::{Profile, Trace};
use glassbox_backends::sat::Verdict;
use glassbox_kernel::{
    Advice, Advisor, Budget, Call, Callee, Equation, Event, Function, Graph, Id, Lit, Map, Node,
};
use glassbox_kernel::{Objects, Outcome, Rule, Set, Site, Statement};
use std::collections::hash_map::Entry;
use std::rc::Rc;
use std::sync::Arc;

/// Enough to name a culprit, without keeping a path for each of millions of calls.
const MAX_SUSPECTS: usize = 10_000;

/// What the user asks of an execution.
#[derive(Clone, Copy, Default)]
pub struct Steering<'a> {
    /// The interpreter's lemmas, and their names.
    pub lemmas: &'a [Statement],
    pub lemma_names: &'a [String],
    /// The positions of the lemmas that are preferred definitions.
    pub preferred: &'a [usize],
    pub counterparts: &'a [Arc<dyn Counterpart>],
    pub trace: Option<Trace<'a>>,
    pub profile: bool,
    /// With a theory, tests are named, and calls may stay applications.
    pub theory: Option<&'a Theory>,
    pub care: Care<'a>,
    /// Whether the execution gives up once its [load](Guide::load) is too heavy.
    pub shuns_heavy_load: bool,
}

/// How much is done to keep out of dead branches.
#[derive(Clone, Copy, Default)]
pub enum Care<'a> {
    /// Only what makes a recursion end.
    #[default]
    Least,
    /// The same, but the execution gives up if it finds that it [wants more](Guide::wants_care).
    Watching,
    /// All are left out. This is the order of the inputs for BDDs, top first.
    Full(&'a [u32]),
}

/// A call that has not returned.
struct Pending {
    frame: Rc<Frame>,
    /// Its advice, if that rests on something that may fail.
    suspect: Option<Cause>,
    rule: Option<Rule>,
    reused: bool,
    is_given_up: bool,
    /// [`Guide::shortcuts`] when it began.
    shortcuts: u64,
}

type Key = (Callee, Vec<Id>);

pub struct Guide<'a> {
    statement: &'a Statement,
    steering: Steering<'a>,
    path: Path<'a>,
    origins: Origins,
    pending: Vec<Pending>,
    /// How many times each call of a function is pending.
    open: Map<Key, u32>,
    lisp_depth: usize,
    /// A function that is running on constants, until the next question shows that it has returned.
    running: Option<Frame>,
    /// How many answers so far were good only on their path.
    shortcuts: u64,
    /// For a finished call that is stuck somewhere, the path on which doing it again would do no better.
    good_on: Map<Key, Mark>,
    /// The lengths of the paths at which the solver could not tell whether a recursion goes on.
    undecided: Vec<usize>,
    preferred: Map<Function, usize>,
    /// For a term, how many recursive calls there are before each node.
    recursive_calls: Map<*const [Node], Vec<u32>>,
    suspects: Vec<Suspect>,
    record: Vec<(u64, Advice)>,
    plain: u64,
    profile: Option<Profile>,
    terms: Option<TermAdvisor<'a>>,
    /// Each lemma that is rewriting a pending call, with the call's arguments.
    rewriting: Set<(usize, Vec<Id>)>,
    lookout: Lookout,
    load: Load,
}

impl<'a> Guide<'a> {
    pub fn new(statement: &'a Statement, steering: Steering<'a>, budget: &'a Budget) -> Guide<'a> {
        let rewritten = |&index: &usize| match Equation::new(&steering.lemmas[index])?.callee {
            Callee::Function(function) => Some((function.clone(), index)),
            _ => None,
        };
        let mut path = Path::new(budget);
        if let Care::Full(order) = steering.care {
            path.use_diagrams(order);
        }
        Guide {
            statement,
            steering,
            path,
            origins: Origins::default(),
            pending: Vec::new(),
            open: Map::default(),
            lisp_depth: 0,
            running: None,
            shortcuts: 0,
            good_on: Map::default(),
            undecided: Vec::new(),
            preferred: steering.preferred.iter().filter_map(rewritten).collect(),
            recursive_calls: Map::default(),
            suspects: Vec::new(),
            record: Vec::new(),
            plain: 0,
            profile: steering.profile.then(Profile::default),
            terms: steering
                .theory
                .map(|theory| TermAdvisor::new(theory, steering.lemmas)),
            rewriting: Set::default(),
            lookout: Lookout::default(),
            load: Load::default(),
        }
    }

    /// Whether it has given up, because most of its work was in dead branches.
    pub fn wants_care(&self) -> bool {
        self.lookout.wants_care()
    }

    /// The arithmetic that has been turned into gates.
    pub fn load(&self) -> Load {
        self.load
    }

    fn has_given_up(&self) -> bool {
        self.wants_care() || (self.steering.shuns_heavy_load && self.load.is_too_heavy())
    }

    fn is_careful(&self) -> bool {
        matches!(self.steering.care, Care::Full(_))
    }

    /// The answers so far, for [`glassbox_kernel::Replay`].
    pub fn take_record(&mut self) -> Vec<(u64, Advice)> {
        self.plain = 0;
        std::mem::take(&mut self.record)
    }

    pub fn profile(&self) -> Option<&Profile> {
        self.profile.as_ref()
    }

    /// An assignment under which the literals hold, by simulation or else by the solver.
    pub fn satisfy(&mut self, graph: &Graph, literals: &[Lit], conflicts: u64) -> Verdict {
        self.path.satisfy(graph, literals, conflicts)
    }

    /// Simulated assignments under which all the literals hold: one of mostly zeros, one of mostly ones, and random ones.
    pub fn simulate(&mut self, graph: &Graph, literals: &[Lit]) -> Vec<Vec<bool>> {
        let words = [1, 2, 0, 3].into_iter();
        words
            .filter_map(|word| self.path.pattern(graph, literals, word))
            .collect()
    }

    /// The calls that were pending when the execution was halted, innermost first.
    pub fn backtrace(&self, objects: &Objects) -> Vec<StackEntry> {
        let innermost = self
            .running
            .as_ref()
            .or(self.pending.last().map(|pending| &*pending.frame));
        innermost.map_or(Vec::new(), |frame| frame.backtrace(objects))
    }

    /// The first call that could not be executed, under an assignment that gives these values to the literals.
    pub fn obstacle(&self, objects: &Objects, holds: &dyn Fn(Lit) -> bool) -> Option<Obstacle> {
        // An application does no harm until it is tested, and a reused call fails off the path where it was made.
        let rank = |suspect: &&Suspect| {
            (
                !suspect.path.iter().all(|&literal| holds(literal)),
                suspect.cause == Cause::Unsupported,
            )
        };
        let suspect = self
            .suspects
            .iter()
            .filter(|suspect| holds(suspect.fails))
            .min_by_key(rank)?;
        Some(Obstacle {
            cause: suspect.cause.clone(),
            stack: suspect.frame.backtrace(objects),
        })
    }

    /// The first call that stayed an application, whether or not that mattered.
    pub fn first_application(&self, objects: &Objects) -> Option<Obstacle> {
        let suspect = self
            .suspects
            .iter()
            .find(|suspect| suspect.cause == Cause::Unsupported)?;
        Some(Obstacle {
            cause: Cause::Unsupported,
            stack: suspect.frame.backtrace(objects),
        })
    }

    /// The lemma that is rewriting the most pending calls, with their number.
    pub fn busiest_lemma(&self) -> Option<(usize, usize)> {
        let mut counts: Map<usize, usize> = Map::default();
        for (lemma, _) in &self.rewriting {
            *counts.entry(*lemma).or_default() += 1;
        }
        counts
            .into_iter()
            .max_by_key(|&(lemma, count)| (count, lemma))
    }

    pub(crate) fn terms(&mut self) -> &mut TermAdvisor<'a> {
        self.terms
            .as_mut()
            .expect("a search runs only on an execution that has a theory")
    }

    /// The literal of each fact so far.
    pub(crate) fn facts(&self) -> &[Lit] {
        &self.path.facts
    }

    /// Records a step that the interpreter is about to be told to state.
    pub(crate) fn begin(&mut self, objects: &Objects, step: &Step, generation: u32) {
        self.terms().ledger.generation = generation;
        let advice = self.terms().begin(objects, step);
        self.answer(advice);
    }

    fn answer(&mut self, advice: Advice) -> Advice {
        self.running = None;
        if advice == Advice::Plain {
            self.plain += 1;
        } else {
            self.record
                .push((std::mem::take(&mut self.plain), advice.clone()));
        }
        advice
    }

    fn frame(&self, call: &Call) -> Frame {
        let origin = match call.site.function {
            Some(function) => Origin::Function(function.clone()),
            None if std::ptr::eq(call.site.term, &self.statement.hypothesis) => Origin::Hypothesis,
            None if std::ptr::eq(call.site.term, &self.statement.conclusion) => Origin::Conclusion,
            None => Origin::Elsewhere,
        };
        let caller = self.pending.last().map(|pending| pending.frame.clone());
        let (origin, node) = match (origin, &caller) {
            // A call within a law stands where the call that the law rewrites does.
            (Origin::Elsewhere, Some(caller)) => (caller.origin.clone(), caller.node),
            (origin, _) => (origin, call.site.node),
        };
        Frame {
            callee: call.callee.clone(),
            arguments: call.arguments.to_vec(),
            origin,
            node,
            caller,
        }
    }

    /// Whether each branch of an `if` holds a recursive call. Only those must be shown live: any other ends by itself,
    /// and leaving it out would tie the result to the path.
    fn recurs(&mut self, site: Site) -> [bool; 2] {
        let Node::If([test, then, other]) = site.term.0[site.node as usize] else {
            return [false; 2];
        };
        let is_recursive = |node: &Node| match node {
            Node::Call(Callee::Sibling(_), _) => true,
            Node::Call(Callee::Function(_), _)
                if site.function.is_none() && !self.pending.is_empty() =>
            {
                true
            }
            Node::Call(Callee::Function(function), _) => self.preferred.contains_key(function),
            _ => false,
        };
        let counts = self
            .recursive_calls
            .entry(&site.term.0[..])
            .or_insert_with(|| {
                let running_total = |count: &mut u32, node| {
                    *count += u32::from(is_recursive(node));
                    Some(*count)
                };
                site.term.0.iter().scan(0, running_total).collect()
            });
        [(test, then), (then, other)]
            .map(|(before, last)| counts[before as usize] < counts[last as usize])
    }

    /// The solver is asked only about a branch that recurs. The deeper that goes undecided, the harder it tries.
    fn is_dead(&mut self, graph: &Graph, literal: Lit, recurs: bool) -> bool {
        if !recurs {
            return self.path.can_hold(graph, literal) == Some(false);
        }
        let length = self.path.literals().len();
        self.undecided.retain(|&at| at < length);
        let liveness = self.path.liveness(
            graph,
            literal,
            QUICK_CONFLICTS << (2 * self.undecided.len()).min(40),
        );
        if liveness == Liveness::Unknown {
            self.undecided.push(length);
        }
        liveness == Liveness::Dead
    }

    fn can_reuse(&mut self, objects: &Objects, call: &Call, previous: Outcome) -> bool {
        if self
            .terms
            .as_ref()
            .is_some_and(|terms| !terms.may_reuse(objects, call, previous.stuck))
        {
            return false;
        }
        if previous.stuck == Lit::FALSE {
            return true;
        }
        let mark = self
            .good_on
            .get(&(call.callee.clone(), call.arguments.to_vec()))
            .copied();
        if mark.is_some_and(Mark::is_empty) {
            return true;
        }
        let reusable = mark.is_some_and(|mark| self.path.extends(mark))
            || self
                .path
                .liveness(objects.graph(), previous.stuck, QUICK_CONFLICTS)
                == Liveness::Dead;
        self.shortcuts += u64::from(reusable);
        reusable
    }

    /// A counterpart is not asked about the call that its own justification makes.
    fn ask_custom(&self, objects: &Objects, call: &Call) -> Option<(Advice, Option<Cause>)> {
        let counterparts = self.steering.counterparts;
        let made_by_one = |pending: &Pending| {
            matches!(pending.suspect, Some(Cause::Counterpart(_)))
                && pending.frame.callee == *call.callee
                && pending.frame.arguments == call.arguments
        };
        if counterparts.is_empty() || self.pending.iter().any(made_by_one) {
            return None;
        }
        let name = name_of(call.callee);
        counterparts
            .iter()
            .filter(|counterpart| counterpart.function().eq_ignore_ascii_case(&name))
            .find_map(|counterpart| {
                let advice = custom::ask(
                    &**counterpart,
                    objects,
                    call.arguments,
                    self.steering.lemma_names,
                )?;
                Some((advice, Some(Cause::Counterpart(counterpart.name().into()))))
            })
    }

    /// `times` is how often this very call is already pending.
    fn decide(&mut self, objects: &Objects, call: &Call, times: u32) -> (Advice, Option<Cause>) {
        if let Care::Watching = self.steering.care {
            self.lookout.count_call(objects.graph(), &mut self.path);
        }
        let within = self.pending.last().and_then(|pending| pending.rule);
        if let (Callee::Primitive(primitive), None, None) = (call.callee, within, call.previous) {
            self.load.add(objects, *primitive, call.arguments);
        }
        if self.has_given_up() {
            return (Advice::GiveUp, None);
        }
        if let Some(advice) = self
            .terms
            .as_mut()
            .and_then(|terms| terms.insist(objects, call))
        {
            self.shortcuts += u64::from(advice == Advice::GiveUp);
            return (advice, None);
        }
        if call
            .previous
            .is_some_and(|previous| self.can_reuse(objects, call, previous))
        {
            return (Advice::Reuse, None);
        }
        if let Some(decision) = self.ask_custom(objects, call) {
            return decision;
        }
        if let Callee::Function(function) = call.callee {
            if self.is_careful()
                && let Some(advice) = care::fix_bits(objects, call, &mut self.path)
            {
                self.shortcuts += 1;
                return (advice, None);
            }
            if let Some(caller) = self.pending.last()
                && let Some(advice) = growth::narrow(objects, call, &caller.frame, &mut self.path)
            {
                self.shortcuts += 1;
                return (advice, None);
            }
            if times == 0
                && let Some(lemma) = self.preferred_lemma(objects, function, call.arguments)
            {
                let rewrite = Advice::Rewrite(Rule::Lemma(lemma as u32), Vec::new());
                return (rewrite, Some(Cause::Lemma(lemma)));
            }
            // Once by a counterpart, once by a lemma, twice by each rule and once by its definition: more is a loop.
            let rules = self
                .steering
                .theory
                .map_or(0, |theory| theory.rewrites.len());
            if times as usize > 2 + 2 * rules {
                return (Advice::GiveUp, Some(Cause::Endless));
            }
        }
        if let Some(advice) = self.ask_terms(objects, call) {
            return (advice, None);
        }
        let mut context = Context::new(
            objects,
            call.arguments,
            &self.origins,
            &mut self.path,
            within,
        );
        let advice = counterparts::advise(call.callee, &mut context);
        let cause = context
            .cause
            .take()
            .or((advice == Advice::Defer).then_some(Cause::Unsupported));
        if cause == Some(Cause::TooWide) {
            self.load.shifts_far = true;
            // Where tests are named, just those of its bits are made that are asked for.
            if self.terms.is_some() {
                return (Advice::Defer, None);
            }
        }
        self.shortcuts += u64::from(matches!(advice, Advice::ReplaceArgument(..)));
        (advice, cause)
    }

    /// A preferred definition that calls its own function would not come to an end on an opaque argument.
    fn preferred_lemma(
        &mut self,
        objects: &Objects,
        function: &Function,
        arguments: &[Id],
    ) -> Option<usize> {
        let lemma = *self.preferred.get(function)?;
        let Some(terms) = &mut self.terms else {
            return Some(lemma);
        };
        let calls = self.steering.lemmas[lemma].conclusion.callees();
        let recurs = calls.filter(|callee| *callee == function).count() > 1;
        (!recurs || terms.are_closed(objects, arguments)).then_some(lemma)
    }

    fn ask_terms(&mut self, objects: &Objects, call: &Call) -> Option<Advice> {
        let is_pending = |lemma| self.rewriting.contains(&(lemma, call.arguments.to_vec()));
        let advice = self
            .terms
            .as_mut()?
            .advise(objects, call, &mut self.path, &is_pending)?;
        let rests_on_path = matches!(advice, Advice::ReplaceByEqual(..) | Advice::State(_));
        self.shortcuts += u64::from(rests_on_path);
        Some(advice)
    }

    fn finish(&mut self, objects: &Objects, outcome: Outcome) {
        let Some(pending) = self.pending.pop() else {
            return;
        };
        let Frame {
            callee, arguments, ..
        } = &*pending.frame;
        if outcome.stuck != Lit::FALSE && !pending.reused {
            let is_good_anywhere = pending.shortcuts == self.shortcuts;
            let mark = if is_good_anywhere {
                Mark::default()
            } else {
                self.path.mark()
            };
            self.good_on
                .insert((callee.clone(), arguments.clone()), mark);
        }
        if let Some(Rule::Lemma(lemma)) = pending.rule {
            self.rewriting.remove(&(lemma as usize, arguments.clone()));
        }
        if let Some(terms) = &mut self.terms
            && !pending.is_given_up
        {
            terms
                .ledger
                .note(objects, callee, arguments, outcome.object);
        }
        match callee {
            Callee::Primitive(primitive) => {
                self.origins
                    .learn(objects, *primitive, arguments, outcome.object)
            }
            _ => self.leave_function(objects, &pending.frame, outcome),
        }
        self.note_suspect(pending, outcome);
    }

    fn leave_function(&mut self, objects: &Objects, frame: &Frame, outcome: Outcome) {
        if let Entry::Occupied(mut times) = self
            .open
            .entry((frame.callee.clone(), frame.arguments.clone()))
        {
            *times.get_mut() -= 1;
            if *times.get() == 0 {
                times.remove();
            }
        }
        if let Some(trace) = self.steering.trace {
            trace.result(objects, &frame.callee, outcome, self.lisp_depth);
        }
        if let Some(profile) = &mut self.profile {
            profile.switch(objects, None);
        }
        self.lisp_depth -= 1;
    }

    fn note_suspect(&mut self, pending: Pending, outcome: Outcome) {
        let Some(cause) = pending.suspect else { return };
        let fails = if cause == Cause::Unsupported {
            Lit::TRUE
        } else {
            outcome.stuck
        };
        if fails != Lit::FALSE && self.suspects.len() < MAX_SUSPECTS {
            let path = self
                .path
                .literals()
                .iter()
                .rev()
                .take(64)
                .copied()
                .collect();
            self.suspects.push(Suspect {
                cause,
                frame: pending.frame,
                fails,
                path,
            });
        }
    }

    /// Counts a call of a function as pending, and gives how often it was so already.
    fn enter_function(&mut self, objects: &Objects, call: &Call, function: &Function) -> u32 {
        let open = self
            .open
            .entry((call.callee.clone(), call.arguments.to_vec()))
            .or_default();
        let times = *open;
        *open += 1;
        self.lisp_depth += 1;
        if let Some(trace) = self.steering.trace {
            trace.call(objects, call, self.lisp_depth);
        }
        if let Some(profile) = &mut self.profile {
            profile.count(function);
            profile.switch(objects, Some(function));
        }
        times
    }
}

impl Advisor for Guide<'_> {
    fn branch(&mut self, objects: &Objects, test: Lit, site: Site) -> Advice {
        if self.has_given_up() || self.terms.as_ref().is_some_and(TermAdvisor::wants_nothing) {
            return self.answer(Advice::GiveUp);
        }
        let [then_recurs, other_recurs] = self.recurs(site);
        let advice = if self.is_dead(objects.graph(), test, then_recurs) {
            Advice::Only(false)
        } else if self.is_dead(objects.graph(), !test, other_recurs) {
            Advice::Only(true)
        } else {
            Advice::Plain
        };
        self.shortcuts += u64::from(advice != Advice::Plain);
        self.answer(advice)
    }

    fn call(&mut self, objects: &Objects, call: &Call) -> Advice {
        let shortcuts = self.shortcuts;
        let times = match call.callee {
            Callee::Function(function) => self.enter_function(objects, call, function),
            _ => 0,
        };
        let (advice, suspect) = self.decide(objects, call, times);
        let rule = match advice {
            Advice::Rewrite(rule, _) => Some(rule),
            _ => None,
        };
        if let Some(Rule::Lemma(lemma)) = rule {
            self.rewriting
                .insert((lemma as usize, call.arguments.to_vec()));
        }
        self.pending.push(Pending {
            frame: Rc::new(self.frame(call)),
            suspect,
            rule,
            reused: advice == Advice::Reuse,
            is_given_up: advice == Advice::GiveUp,
            shortcuts,
        });
        self.answer(advice)
    }

    fn opening(&mut self) -> Advice {
        match self.steering.theory {
            Some(theory) => self.answer(Advice::Begin {
                induction: theory.induction,
            }),
            None => Advice::Plain,
        }
    }

    fn observe(&mut self, objects: &Objects, event: Event) {
        self.running = None;
        match event {
            Event::Enter(literal) => self.path.enter(literal),
            Event::Suppose(hypothesis) => {
                self.path.enter(hypothesis);
                self.terms().suppose(hypothesis);
            }
            Event::Stated(fact) => {
                self.path.facts.push(fact);
                self.terms().end();
            }
            Event::Leave => self.path.leave(),
            Event::Return(outcome) => self.finish(objects, outcome),
            Event::Run(call) => {
                if let Some(trace) = self.steering.trace {
                    trace.call(objects, call, self.lisp_depth + 1);
                }
                if let (Some(profile), Callee::Function(function)) =
                    (&mut self.profile, call.callee)
                {
                    profile.count(function);
                }
                self.running = Some(self.frame(call));
            }
            _ => {}
        }
    }
}
