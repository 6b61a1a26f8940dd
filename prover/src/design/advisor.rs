//! The advice for a design's certificates. Their terms have a fixed form, so it takes no search.

use super::invariant::{INPUTS, Lemma};
use glassbox_kernel::{
    Advice, Advisor, Call, Callee, Circuit, Event, Function, Lit, Object, Objects, Operand,
    Primitive, Rule, Site, Value,
};

/// Which certificate is being made.
#[derive(Clone, Copy)]
pub(super) enum Plan<'a> {
    /// A statement about one cycle, which is executed as it stands.
    OneCycle,
    /// The lemma: `safe` is unfolded once, and its inner call is the lemma's own smaller instance.
    Step(&'a Lemma, &'a Function),
    /// The statement about all cycles, which is an instance of the lemma.
    Start(&'a Lemma, &'a Function),
}

pub(super) struct Script<'a> {
    plan: Plan<'a>,
    pub record: Vec<(u64, Advice)>,
    /// The plain answers since the last entry of the record.
    gap: u64,
    /// How many calls have been asked about, and have not returned.
    open_calls: usize,
    /// While the lemma's own hypothesis calls the invariant, how many calls are open around that one.
    invariant_call: Option<usize>,
    /// What that call gave for the history in the next cycle.
    next_history: Option<Operand>,
}

impl<'a> Script<'a> {
    pub fn new(plan: Plan<'a>) -> Script<'a> {
        Script {
            plan,
            record: Vec::new(),
            gap: 0,
            open_calls: 0,
            invariant_call: None,
            next_history: None,
        }
    }

    fn give(&mut self, advice: Advice) -> Advice {
        if advice == Advice::Plain {
            self.gap += 1;
        } else {
            self.record.push((self.gap, advice.clone()));
            self.gap = 0;
        }
        advice
    }

    fn for_function(&mut self, objects: &Objects, function: &Function, call: &Call) -> Advice {
        let site = call.site;
        match self.plan {
            Plan::Step(_, safe) if function == safe && site.function == Some(safe) => {
                Advice::Rewrite(Rule::Itself, Vec::from_iter(self.next_history.clone()))
            }
            Plan::Step(lemma, safe) if site.function == Some(safe) => merged(objects, lemma, call),
            Plan::Step(lemma, _) if *function == lemma.invariant && self.next_history.is_none() => {
                self.invariant_call = Some(self.open_calls);
                Advice::Plain
            }
            Plan::Start(lemma, safe) if function == safe => {
                let history = Operand::Integer(lemma.first_history.clone());
                Advice::Rewrite(Rule::Lemma(0), vec![history])
            }
            _ => Advice::Plain,
        }
    }
}

/// For the call of `cycle`: of two latches that are equal, it reads only the first. So the gates that two circuits have
/// in common become one.
fn merged(objects: &Objects, lemma: &Lemma, call: &Call) -> Advice {
    const LATCHES: u32 = 1;
    let Object::Integer(word) = &objects[call.arguments[LATCHES as usize]] else {
        return Advice::Plain;
    };
    let mut outputs = word.bits.clone();
    for &[first, second] in &lemma.merges {
        outputs[second] = outputs[first];
    }
    if outputs == word.bits {
        return Advice::Plain;
    }
    let gates = Vec::new();
    Advice::ReplaceArgument(LATCHES, Circuit { gates, outputs })
}

/// Whatever looks into the list of inputs is left as an application, which gives each test of it a name.
fn for_primitive(objects: &Objects, primitive: Primitive, call: &Call) -> Advice {
    let is_typed = call.arguments.iter().all(|&it| objects[it].is_typed());
    if is_typed || primitive == Primitive::Equal {
        Advice::Plain
    } else {
        Advice::Defer
    }
}

/// The `cdr` of a cons whose `cdr` is an integer.
fn integer_cdr(pair: &Object) -> Option<Operand> {
    if let Object::Cons([_, cdr]) = pair {
        return Some(Operand::Object(*cdr));
    }
    let (_, cdr) = pair.constant().and_then(Value::pair)?;
    Some(Operand::Integer(cdr.as_integer()?.clone()))
}

impl Advisor for Script<'_> {
    fn opening(&mut self) -> Advice {
        let induction = match self.plan {
            Plan::OneCycle => return Advice::Plain,
            Plan::Step(..) => Some(INPUTS),
            Plan::Start(..) => None,
        };
        self.give(Advice::Begin { induction })
    }

    /// Outside the definitions, the only test is the kernel's, whether the list of inputs is a cons.
    fn branch(&mut self, _: &Objects, _: Lit, site: Site) -> Advice {
        match (self.plan, site.function) {
            (Plan::Step(..), None) => self.give(Advice::Only(true)),
            _ => self.give(Advice::Plain),
        }
    }

    fn call(&mut self, objects: &Objects, call: &Call) -> Advice {
        let advice = match call.callee {
            Callee::Primitive(primitive) => for_primitive(objects, *primitive, call),
            Callee::Function(function) => self.for_function(objects, function, call),
            Callee::Sibling(_) => Advice::Plain,
        };
        self.open_calls += 1;
        self.give(advice)
    }

    fn observe(&mut self, objects: &Objects, event: Event) {
        if let Event::Return(outcome) = event {
            self.open_calls -= 1;
            if self.invariant_call == Some(self.open_calls) {
                self.invariant_call = None;
                self.next_history = integer_cdr(&objects[outcome.object]);
            }
        }
    }
}
