//! The advice under which integers stay terms: each operation on them is deferred, and each comparison is named.

use super::choices::Linking;
use crate::counterparts::{self, Context, Origins};
use crate::laws::{law, law_index};
use crate::path::Path;
use crate::terms::primitives::masked;
use glassbox_kernel::{
    Advice, Advisor, BigInt, Budget, Call, Callee, Event, Function, Id, Lit, MAX_DEPTH, Map,
    Object, Objects, Operand, Primitive, Rule, Site, Statement,
};

/// A recursion that unknown integers steer would not end. Past this, the statement is left to other methods.
const MAX_NESTED_TESTS: usize = 400;
/// A statement with more calls, or more operations on the bits of two unknown integers, is a circuit.
const MAX_CALLS: usize = 40_000;
const MAX_BITWISE: usize = 200;
const MAX_EXPONENT: u32 = 64;

/// What is being executed.
pub(super) enum Mode {
    Statement,
    /// A fact, which must speak of just the objects that it is given.
    Fact,
    /// A fact in which whatever can be done on bits is.
    Bits,
    /// A call that is made again on each alternative of a choice.
    Alternatives,
    /// A comparison of a choice with one of its sides, which is made again.
    Linking(Linking),
}

pub(super) struct WordAdvisor<'a> {
    statement: &'a Statement,
    pub mode: Mode,
    /// The next answers, the first of them last.
    pub forced: Vec<Advice>,
    /// For each unknown, whether the hypothesis makes it an integer.
    integer_unknowns: Vec<bool>,
    /// For each object so far, whether it is an integer wherever the hypothesis holds.
    integers: Vec<bool>,
    in_conclusion: bool,
    /// The value that each test of such an integer's type must have.
    expected: Map<usize, bool>,
    /// For each call that has not returned: the law that rewrites it, and the value that is expected of it.
    pending: Vec<(Option<Rule>, Option<bool>)>,
    /// The two sides of the latest `equal` that was asked about.
    pub compared: [Id; 2],
    nested_tests: usize,
    calls: usize,
    bitwise: usize,
    is_endless: bool,
    /// Whether a lemma has the same conclusion, which then need not be understood.
    pub is_citing: bool,
    /// The functions whose calls stay applications, each with the lemma that it terminates.
    pub closed: Map<Function, Rule>,
    pub record: Vec<(u64, Advice)>,
    plain: u64,
    origins: Origins,
    path: Path<'a>,
}

pub(super) fn is_type_test(primitive: Primitive) -> bool {
    primitive.is_predicate() && primitive.arity() == 1
}

impl<'a> WordAdvisor<'a> {
    pub fn new(statement: &'a Statement, integer_unknowns: Vec<bool>, budget: &'a Budget) -> Self {
        WordAdvisor {
            statement,
            mode: Mode::Statement,
            forced: Vec::new(),
            integer_unknowns,
            integers: Vec::new(),
            in_conclusion: false,
            expected: Map::default(),
            pending: Vec::new(),
            compared: [Id(0); 2],
            nested_tests: 0,
            calls: 0,
            bitwise: 0,
            is_endless: false,
            is_citing: false,
            closed: Map::default(),
            record: Vec::new(),
            plain: 0,
            origins: Origins::default(),
            path: Path::new(budget),
        }
    }

    pub fn has_given_up(&self) -> bool {
        let is_circuit =
            self.calls > MAX_CALLS.min(MAX_DEPTH.get() / 2) || self.bitwise > MAX_BITWISE;
        self.is_endless || (is_circuit && !self.is_citing)
    }

    /// Whether an object is an integer wherever the hypothesis holds.
    pub fn is_integer(&mut self, objects: &Objects, id: Id) -> bool {
        use Primitive::*;
        while self.integers.len() <= id.0 as usize {
            let all = |parts: &[Id]| parts.iter().all(|it| self.integers[it.0 as usize]);
            let is_integer = match &objects[Id(self.integers.len() as u32)] {
                Object::Unknown(number) => self.integer_unknowns[*number as usize],
                Object::Ite(_, sides) => all(sides),
                Object::Apply(Add | Multiply | Negate | Floor | Mod | Ash, parts) => all(parts),
                Object::Apply(Logand | Logior | Logxor, parts) => all(parts),
                Object::Apply(Logcount | IntegerLength, parts) => all(parts),
                object => object.is_integer(),
            };
            self.integers.push(is_integer);
        }
        self.integers[id.0 as usize]
    }

    pub fn answer(&mut self, advice: Advice) -> Advice {
        if advice == Advice::Plain {
            self.plain += 1;
        } else {
            let gap = std::mem::take(&mut self.plain);
            self.record.push((gap, advice.clone()));
        }
        advice
    }

    fn within(&self) -> Option<Rule> {
        self.pending.last().and_then(|(rule, _)| *rule)
    }

    fn by_counterpart(&mut self, objects: &Objects, call: &Call) -> Advice {
        let within = self.within();
        let (origins, path) = (&self.origins, &mut self.path);
        let mut context = Context::new(objects, call.arguments, origins, path, within);
        counterparts::advise(call.callee, &mut context)
    }

    fn in_statement(&mut self, objects: &Objects, call: &Call) -> Advice {
        self.calls += 1;
        if self.has_given_up() {
            return Advice::GiveUp;
        }
        if let Callee::Function(function) = call.callee
            && let Some(&rule) = self.closed.get(function)
        {
            return Advice::DeferBy(rule, Vec::new());
        }
        let Callee::Primitive(primitive) = *call.callee else {
            return call.previous.map_or(Advice::Plain, |_| Advice::Reuse);
        };
        let mut arguments = call.arguments.iter();
        let are_integers = arguments.all(|&id| self.is_integer(objects, id));
        let own = are_integers.then(|| self.on_integers(objects, primitive, call.arguments));
        own.flatten()
            .unwrap_or_else(|| self.by_counterpart(objects, call))
    }

    fn on_integers(
        &mut self,
        objects: &Objects,
        primitive: Primitive,
        arguments: &[Id],
    ) -> Option<Advice> {
        use Primitive::*;
        let constant = |at: usize| objects[arguments[at]].constant()?.as_integer();
        let are_typed = arguments.iter().all(|&id| objects[id].is_typed());
        let by_sign = law_index("integer-length-by-sign").map(Rule::Law);
        Some(match primitive {
            Logand | Logior | Logxor if are_typed => Advice::Plain,
            Logand | Logior | Logxor => {
                self.bitwise += usize::from(constant(0).or(constant(1)).is_none());
                Advice::Defer
            }
            Add | Multiply | Negate | Floor | Mod | Ash | Logcount => Advice::Defer,
            Lognot => law("lognot-by-negation", []),
            Logbitp => law("logbitp-by-division", []),
            IntegerLength if self.within() == by_sign => Advice::Defer,
            IntegerLength => law("integer-length-by-sign", []),
            Expt => power(constant(0), constant(1))?,
            _ if primitive.is_predicate() => literally(objects, primitive, arguments),
            _ => return None,
        })
    }

    /// A test of an integer's type is taken to go as it must. The execution is stuck elsewhere, which facts rule out.
    fn expectation(&mut self, objects: &Objects, call: &Call) -> Option<bool> {
        use Primitive::*;
        let (&Callee::Primitive(primitive), &[argument]) = (call.callee, call.arguments) else {
            return None;
        };
        // It is the hypothesis that says which unknowns are integers.
        let is_open = !self.in_conclusion && matches!(objects[argument], Object::Unknown(_));
        let is_known = is_type_test(primitive) && !is_open && self.is_integer(objects, argument);
        is_known.then_some(matches!(primitive, Integerp | Rationalp | Numberp))
    }

    fn on_bits(&mut self, objects: &Objects, primitive: Primitive, call: &Call) -> Advice {
        if call.arguments.iter().all(|&id| objects[id].is_typed()) {
            return self.by_counterpart(objects, call);
        }
        let last = objects[call.arguments[call.arguments.len() - 1]].word();
        let mask = last.filter(|_| primitive == Primitive::Logand);
        let advice = mask.and_then(|mask| masked(&mask));
        advice.unwrap_or_else(|| literally(objects, primitive, call.arguments))
    }

    fn advise(&mut self, objects: &Objects, call: &Call) -> Advice {
        let first = &objects[call.arguments[0]];
        match (&mut self.mode, call.callee) {
            (Mode::Alternatives, _) if let Object::Ite(test, _) = first => Advice::Split(*test),
            (Mode::Bits, Callee::Primitive(primitive)) => self.on_bits(objects, *primitive, call),
            (Mode::Linking(linking), _) if first.literal().is_none() => {
                linking.compare(objects, call.arguments)
            }
            (Mode::Statement, _) | (_, Callee::Function(_) | Callee::Sibling(_)) => {
                self.in_statement(objects, call)
            }
            (_, Callee::Primitive(primitive)) => literally(objects, *primitive, call.arguments),
        }
    }

    fn locate(&mut self, site: Site) {
        self.in_conclusion |= std::ptr::eq(site.term, &self.statement.conclusion);
    }
}

/// It goes by the form of the arguments alone, so the same test always gets the same literal.
fn literally(objects: &Objects, primitive: Primitive, arguments: &[Id]) -> Advice {
    let are_typed = arguments.iter().all(|&id| objects[id].is_typed());
    let is_identity = primitive == Primitive::Equal && arguments[0] == arguments[1];
    if is_identity || (are_typed && primitive.is_predicate()) {
        Advice::Plain
    } else {
        Advice::Defer
    }
}

/// A power of two is a shift, and a small power of anything a product.
fn power(base: Option<&BigInt>, exponent: Option<&BigInt>) -> Option<Advice> {
    if let Some(base) = base {
        let bits = base.trailing_zeros()?;
        let is_power = *base == BigInt::from(1) << bits;
        return is_power.then(|| law("expt-of-power-of-two", [Operand::Integer(bits.into())]));
    }
    match u32::try_from(exponent?).ok()? {
        0 => Some(law("expt-by-zero", [])),
        1..=MAX_EXPONENT => Some(law("expt-by-one-less", [])),
        _ => None,
    }
}

impl Advisor for WordAdvisor<'_> {
    fn branch(&mut self, _: &Objects, test: Lit, site: Site) -> Advice {
        self.locate(site);
        let advice = match &mut self.mode {
            Mode::Linking(linking) => linking.sides.clone(),
            Mode::Statement if self.nested_tests > MAX_NESTED_TESTS => {
                self.is_endless = true;
                Advice::GiveUp
            }
            Mode::Statement if let Some(&value) = self.expected.get(&test.node()) => {
                Advice::Only(value != test.is_negated())
            }
            _ => Advice::Plain,
        };
        self.answer(advice)
    }

    fn call(&mut self, objects: &Objects, call: &Call) -> Advice {
        self.locate(call.site);
        if let (Callee::Primitive(Primitive::Equal), &[left, right]) = (call.callee, call.arguments)
        {
            self.compared = [left, right];
        }
        let advice = match self.forced.pop() {
            Some(advice) => advice,
            None if call.arguments.is_empty() => Advice::Plain,
            None => self.advise(objects, call),
        };
        let rule = match advice {
            Advice::Rewrite(rule, _) => Some(rule),
            _ => None,
        };
        let expectation = self.expectation(objects, call);
        self.pending.push((rule, expectation));
        self.answer(advice)
    }

    fn opening(&mut self) -> Advice {
        self.answer(Advice::Begin { induction: None })
    }

    fn observe(&mut self, objects: &Objects, event: Event) {
        match event {
            Event::Enter(_) | Event::Suppose(_) => self.nested_tests += 1,
            Event::Leave => self.nested_tests -= 1,
            Event::Return(outcome) => {
                if let Some((_, Some(value))) = self.pending.pop()
                    && let Object::Boolean(name) = objects[outcome.object]
                {
                    self.expected.insert(name.node(), value);
                }
            }
            _ => {}
        }
    }
}
