//! Reads a variable's shape off the hypothesis, by asking the kernel which classes of value it rules out.

use crate::shapes::{any_of, cons};
use glassbox_kernel::{
    BigInt, Budget, Class, Clique, Halt, Node, Set, Shape, Statement, Term, Value, kind, may_hold,
};

/// Past any of these, a variable counts as unbounded.
const MAX_BITS: u64 = 1 << 16;
const MAX_LENGTH: u32 = 1024;
const MAX_NESTING: usize = 6;
const MAX_QUESTIONS: usize = 200_000;
/// Bounds of up to this many bits are found exactly, and larger ones to the next power of two.
const EXACT_BITS: u64 = 12;

/// The atoms within the constants that a term reaches, in a fixed order.
pub fn atoms_of(term: &Term) -> Vec<Value> {
    let bodies = Clique::reached_by([term])
        .into_iter()
        .flat_map(|clique| clique.definitions())
        .map(|it| &it.body);
    let nodes = std::iter::once(term).chain(bodies).flat_map(|term| &term.0);
    let mut pending: Vec<&Value> = nodes
        .filter_map(|node| {
            if let Node::Constant(value) = node {
                Some(value)
            } else {
                None
            }
        })
        .collect();
    pending.reverse();
    let (mut seen, mut atoms) = (Set::default(), Vec::new());
    while let Some(value) = pending.pop() {
        match value.pair() {
            _ if !seen.insert(value) => {}
            Some((car, cdr)) => pending.extend([cdr, car]),
            None => atoms.push(value.clone()),
        }
    }
    atoms
}

/// One step from a cons down to a part of it.
enum Step {
    Car,
    /// With the class of the car beside it.
    Cdr(Class),
}

pub(crate) struct Inference<'a> {
    statement: &'a Statement,
    classes: Vec<Class>,
    variable: usize,
    fuel: u32,
    budget: &'a Budget,
    atoms: Vec<Value>,
    /// From the variable to the part in question.
    steps: Vec<Step>,
    questions: usize,
}

impl<'a> Inference<'a> {
    /// Given classes for the other variables.
    pub fn new(
        statement: &'a Statement,
        classes: &[Class],
        variable: usize,
        fuel: u32,
        budget: &'a Budget,
    ) -> Self {
        let (atoms, classes) = (atoms_of(&statement.hypothesis), classes.to_vec());
        Inference {
            statement,
            classes,
            variable,
            fuel,
            budget,
            atoms,
            steps: Vec::new(),
            questions: 0,
        }
    }

    /// A quick look for what no finite shape holds: whether the variable or one of its elements, such as a field of a
    /// stobj, may be a long list. A variable of which the hypothesis says nothing does not count.
    pub fn has_a_long_list(&mut self) -> Result<bool, Halt> {
        if self.allows(Class::of_kinds(kind::FOREIGN))? {
            return Ok(false);
        }
        let mut found = self.allows_a_long_list()?;
        while !found && self.allows(Class::of_kinds(kind::CONS))? {
            self.steps.push(Step::Car);
            found = self.allows_a_long_list()?;
            self.steps.pop();
            self.steps.push(Step::Cdr(Class::anything()));
        }
        self.steps.clear();
        Ok(found)
    }

    fn allows_a_long_list(&mut self) -> Result<bool, Halt> {
        let length = MAX_LENGTH.min(self.fuel / 2);
        self.allows((0..length).fold(Class::of_kinds(kind::CONS), |rest, _| {
            Class::cons(Class::anything(), rest)
        }))
    }

    /// Whether the hypothesis may hold with the part in this class.
    fn allows(&mut self, part: Class) -> Result<bool, Halt> {
        self.questions += 1;
        self.classes[self.variable] = self.steps.iter().rfold(part, |part, step| match step {
            Step::Car => Class::cons(part, Class::anything()),
            Step::Cdr(car) => Class::cons(car.clone(), part),
        });
        Ok(self.questions > MAX_QUESTIONS
            || may_hold(self.statement, &self.classes, self.fuel, self.budget)?)
    }

    /// A shape that is likely to cover the variable. The caller has the kernel confirm it.
    pub fn shape(&mut self) -> Result<Shape, Halt> {
        if self.allows(Class::of_kinds(kind::FOREIGN))? {
            return Ok(Shape::Anything);
        }
        let mut choices = match (
            self.allows(Class::only(Value::T))?,
            self.allows(Class::only(Value::NIL))?,
        ) {
            (true, true) => vec![Shape::Boolean],
            (false, false) => vec![],
            (truth, _) => vec![Shape::Constant(Value::Boolean(truth))],
        };
        for kind in [
            kind::SYMBOL,
            kind::STRING,
            kind::CHARACTER,
            kind::RATIO,
            kind::COMPLEX,
        ] {
            let Some(constants) = self.constants(kind)? else {
                return Ok(Shape::Anything);
            };
            choices.extend(constants.into_iter().map(Shape::Constant));
        }
        if self.allows(Class::of_kinds(kind::INTEGER))? {
            choices.push(self.integers()?);
        }
        if self.allows(Class::of_kinds(kind::CONS))? {
            let Some(conses) = self.conses()? else {
                return Ok(Shape::Anything);
            };
            choices.push(conses);
        }
        // If nothing meets the hypothesis, any shape covers it.
        Ok(any_of(choices).unwrap_or(Shape::Constant(Value::NIL)))
    }

    /// The values of a kind that are allowed, if the hypothesis names them all.
    fn constants(&mut self, kind: u16) -> Result<Option<Vec<Value>>, Halt> {
        let mut others = Class::of_kinds(kind);
        if !self.allows(others.clone())? {
            return Ok(Some(Vec::new()));
        }
        others.except = self
            .atoms
            .iter()
            .filter(|&atom| Class::only(atom.clone()).kinds == kind)
            .cloned()
            .collect();
        let candidates = match self.allows(others.clone())? {
            true if kind == kind::CHARACTER => {
                return Ok(Some((0..=255).map(Value::Character).collect()));
            }
            true => return Ok(None),
            false => others.except,
        };
        let mut allowed = Vec::new();
        for candidate in candidates {
            if self.allows(Class::only(candidate.clone()))? {
                allowed.push(candidate);
            }
        }
        Ok(Some(allowed))
    }

    fn integers(&mut self) -> Result<Shape, Halt> {
        let high = self
            .first_excluded(|from| (Some(from), None))?
            .map(|from| from - 1);
        let low = self
            .first_excluded(|from| (None, Some(!from)))?
            .map(|from| -from);
        Ok(match (low, high) {
            // None is allowed, but that shows only with the negative ones and the others taken apart.
            (Some(low), Some(high)) if low > high => Shape::Constant(Value::integer(0)),
            (low, Some(high))
                if !self.allows(Class::integers((low.clone(), Some(&high - 1))))? =>
            {
                Shape::Constant(Value::Integer(high))
            }
            bounds => Shape::Integers(bounds),
        })
    }

    /// A least natural number from which on, in one direction, no integer is allowed.
    fn first_excluded(
        &mut self,
        beyond: fn(BigInt) -> (Option<BigInt>, Option<BigInt>),
    ) -> Result<Option<BigInt>, Halt> {
        let power = |bits: u64| {
            if bits == 0 {
                BigInt::ZERO
            } else {
                BigInt::from(1) << (bits - 1)
            }
        };
        let mut excluded = |from: BigInt| {
            self.allows(Class::integers(beyond(from)))
                .map(|allowed| !allowed)
        };
        let mut limit = 0;
        while !excluded(power(limit))? {
            if limit >= MAX_BITS {
                return Ok(None);
            }
            limit = (limit * 16).max(16);
        }
        let bits = least(limit, |bits| excluded(power(bits)))?;
        if bits == 0 || bits > EXACT_BITS + 1 {
            return Ok(Some(power(bits)));
        }
        Ok(Some(
            least(1 << (bits - 1), |from| excluded(from.into()))?.into(),
        ))
    }

    fn conses(&mut self) -> Result<Option<Shape>, Halt> {
        let nesting = self
            .steps
            .iter()
            .filter(|step| matches!(step, Step::Car))
            .count();
        let starts_a_list = !matches!(self.steps.last(), Some(Step::Cdr(_)));
        if nesting > MAX_NESTING || self.steps.len() > 2 * MAX_LENGTH as usize {
            return Ok(None);
        }
        // A list of any length has no shape, but a few conses that anything at all may follow have one.
        if starts_a_list && self.allows_a_long_list()? && !self.ends_open()? {
            return Ok(None);
        }
        self.steps.push(Step::Car);
        let car = self.shape()?;
        self.steps.pop();
        self.steps.push(Step::Cdr(Class::of_shape(&car)));
        let cdr = self.shape()?;
        self.steps.pop();
        Ok(Some(cons(car, cdr)))
    }

    /// Whether the tail is unconstrained after a few conses.
    fn ends_open(&mut self) -> Result<bool, Halt> {
        self.allows((0..8).fold(Class::of_kinds(kind::FOREIGN), |rest, _| {
            Class::cons(Class::anything(), rest)
        }))
    }
}

/// The least number up to `limit` that passes a test, which `limit` and all numbers after one that passes do.
fn least(limit: u64, mut passes: impl FnMut(u64) -> Result<bool, Halt>) -> Result<u64, Halt> {
    let (mut low, mut high) = (0, limit);
    while low < high {
        let middle = (low + high) / 2;
        if passes(middle)? {
            high = middle
        } else {
            low = middle + 1
        }
    }
    Ok(low)
}
