//! Finds terms that can only be numbers. It serves a warning, so where it is not sure it says no.
//!
//! It works back from a term's value and looks only at what that depends on. So it never visits a circuit's gates.

use glassbox_checker::is_built_in;
use glassbox_kernel::{Callee, Function, Node, Primitive, Set, Statement, Symbol, Term, Value};

/// How many nodes, not counting `let`s, one question may visit.
const STEPS: usize = 1_000;
/// The highest index of `nth` that is followed.
const HIGHEST_INDEX: u32 = 1_000;

/// ACL2's own functions that give a number, whatever they are given.
const COERCIONS: &str = "FIX RFIX IFIX NFIX LNFIX LIFIX BFIX BFIX$INLINE";
/// ACL2's own functions that hold only if their last argument is a number.
const RECOGNIZERS: &str = "UNSIGNED-BYTE-P SIGNED-BYTE-P INTEGER-RANGE-P NATP POSP BITP";

/// A node of a term, with what its variables stand for.
#[derive(Clone, Copy)]
pub struct Place<'a> {
    term: &'a Term,
    pub node: u32,
    /// The function whose body the term is.
    function: Option<&'a Function>,
    /// The innermost binding, as a position in [`Numbers::bindings`].
    scope: Option<usize>,
}

impl<'a> Place<'a> {
    pub fn at(self, node: u32) -> Place<'a> {
        Place { node, ..self }
    }
}

#[derive(Clone, Copy)]
enum Source<'a> {
    Term(Place<'a>),
    Number,
    Anything,
}

struct Binding<'a> {
    name: &'a Symbol,
    slot: u32,
    source: Source<'a>,
    outer: Option<usize>,
}

#[derive(Clone, Copy, PartialEq)]
enum Part {
    Car,
    Cdr,
}

/// A question about a recursive call that is being answered. If it comes up again, the answer is yes, by induction.
#[derive(PartialEq)]
struct Question<'a> {
    function: &'a Function,
    index: u32,
    numeric_arguments: Vec<bool>,
    parts: Vec<Part>,
}

pub struct Numbers<'a> {
    bindings: Vec<Binding<'a>>,
    /// The scope of the statement's variables.
    top: Option<usize>,
    open_questions: Vec<Question<'a>>,
    steps_left: usize,
}

fn is_among(function: &Function, names: &str) -> bool {
    let name = &function.definition().name;
    names.split(' ').any(|it| it.as_bytes() == name.name()) && is_built_in(name)
}

fn gives_number(primitive: Primitive) -> bool {
    use Primitive::*;
    let arithmetic = [Add, Multiply, Negate, Reciprocal, Floor, Mod, Expt];
    let parts = [Numerator, Denominator, Complex, Realpart, Imagpart];
    let bitwise = [Logand, Logior, Logxor, Lognot, Ash];
    let counts = [CharCode, Logcount, IntegerLength, Len];
    let all = [&arithmetic[..], &parts, &bitwise, &counts];
    all.iter().any(|group| group.contains(&primitive))
}

/// The variables that a conjunct of the hypothesis says are numbers.
fn numeric_variables(hypothesis: &Term) -> Set<u32> {
    let mut found = Set::default();
    let mut conjuncts = vec![hypothesis.root()];
    while let Some(conjunct) = conjuncts.pop() {
        let node = hypothesis.node(conjunct);
        let is_recognizer = match node {
            Node::If([test, then, other]) => {
                if *hypothesis.node(*other) == Node::Constant(Value::NIL) {
                    conjuncts.extend([test, then]);
                }
                false
            }
            Node::Call(Callee::Primitive(primitive), _) => matches!(
                primitive,
                Primitive::Integerp | Primitive::Rationalp | Primitive::Numberp
            ),
            Node::Call(Callee::Function(function), _) => is_among(function, RECOGNIZERS),
            _ => false,
        };
        if is_recognizer
            && let Some(&last) = node.children().last()
            && let Node::Variable(slot) = hypothesis.node(last)
        {
            found.insert(*slot);
        }
    }
    found
}

fn part_is_number(mut value: &Value, parts: &[Part]) -> bool {
    for part in parts.iter().rev() {
        value = match (value.pair(), part) {
            (Some((car, _)), Part::Car) => car,
            (Some((_, cdr)), Part::Cdr) => cdr,
            (None, _) => return false,
        };
    }
    value.as_integer().is_some()
}

/// The parts that `(nth index list)` or `(mv-nth index list)` takes, the first last.
fn parts_of_nth(function: &Function, index: &Node) -> Option<Vec<Part>> {
    let Node::Constant(index) = index else {
        return None;
    };
    let index = u32::try_from(index.as_integer()?).ok()?;
    if index > HIGHEST_INDEX || !is_among(function, "NTH MV-NTH") {
        return None;
    }
    let mut parts = vec![Part::Car];
    parts.extend((0..index).map(|_| Part::Cdr));
    Some(parts)
}

impl<'a> Numbers<'a> {
    pub fn new(statement: &'a Statement) -> Numbers<'a> {
        let mut numbers = Numbers {
            bindings: Vec::new(),
            top: None,
            open_questions: Vec::new(),
            steps_left: 0,
        };
        let numeric = numeric_variables(&statement.hypothesis);
        for (slot, name) in (0..).zip(&statement.variables) {
            let source = Source::known(numeric.contains(&slot));
            numbers.top = numbers.bind(numbers.top, name, source);
        }
        numbers
    }

    /// The root of the hypothesis or the conclusion.
    pub fn top(&self, term: &'a Term) -> Place<'a> {
        Place {
            term,
            node: term.root(),
            function: None,
            scope: self.top,
        }
    }

    /// The body of the `let`s that start here, if any do.
    pub fn inside_let(&mut self, mut place: Place<'a>) -> Place<'a> {
        while let Node::Let(name, [value, body]) = place.term.node(place.node) {
            place.scope = self.bind(place.scope, name, Source::Term(place.at(*value)));
            place.node = *body;
        }
        place
    }

    /// The variables in scope, outermost first.
    pub fn names(&self, place: Place) -> Vec<Symbol> {
        let mut names: Vec<Symbol> = self.scope(place).map(|it| it.name.clone()).collect();
        names.reverse();
        names
    }

    pub fn is_number(&mut self, place: Place<'a>) -> bool {
        self.steps_left = STEPS;
        self.part_is_number(place, &[])
    }

    fn scope(&self, place: Place) -> impl Iterator<Item = &Binding<'a>> {
        let positions = std::iter::successors(place.scope, |&at| self.bindings[at].outer);
        positions.map(|at| &self.bindings[at])
    }

    fn bind(
        &mut self,
        outer: Option<usize>,
        name: &'a Symbol,
        source: Source<'a>,
    ) -> Option<usize> {
        self.bindings.push(Binding {
            name,
            slot: outer.map_or(0, |outer| self.bindings[outer].slot + 1),
            source,
            outer,
        });
        Some(self.bindings.len() - 1)
    }

    /// Whether what is reached from the value here, by these parts from the last to the first, is a number.
    fn part_is_number(&mut self, place: Place<'a>, parts: &[Part]) -> bool {
        if self.steps_left == 0 {
            return false;
        }
        self.steps_left -= 1;
        let known_bindings = self.bindings.len();
        let place = self.inside_let(place);
        let answer = match place.term.node(place.node) {
            Node::Constant(value) => part_is_number(value, parts),
            Node::Variable(slot) => self.variable(place, *slot, parts),
            Node::If([_, then, other]) => {
                self.part_is_number(place.at(*other), parts)
                    && self.part_is_number(place.at(*then), parts)
            }
            Node::Call(callee, arguments) => self.call(place, callee, arguments, parts),
            Node::Let(..) => false,
        };
        self.bindings.truncate(known_bindings);
        answer
    }

    fn variable(&mut self, place: Place, slot: u32, parts: &[Part]) -> bool {
        let binding = self.scope(place).find(|binding| binding.slot == slot);
        match binding.map(|binding| binding.source) {
            Some(Source::Term(value)) => self.part_is_number(value, parts),
            Some(Source::Number) => parts.is_empty(),
            _ => false,
        }
    }

    fn call(
        &mut self,
        place: Place<'a>,
        callee: &'a Callee,
        nodes: &[u32],
        parts: &[Part],
    ) -> bool {
        let arguments: Vec<Place> = nodes.iter().map(|&node| place.at(node)).collect();
        match (callee, place.function) {
            (Callee::Primitive(primitive), _) => self.primitive(*primitive, &arguments, parts),
            (Callee::Sibling(index), Some(caller)) => {
                self.recursion(caller, *index, &arguments, parts)
            }
            (Callee::Function(function), _) if is_among(function, COERCIONS) => parts.is_empty(),
            (Callee::Function(function), _) => {
                if let [index, list] = arguments[..]
                    && let Some(taken) = parts_of_nth(function, place.term.node(index.node))
                {
                    return self.part_is_number(list, &[parts, &taken].concat());
                }
                let sources: Vec<Source> = arguments.into_iter().map(Source::Term).collect();
                self.body(function, function.index(), &sources, parts)
            }
            _ => false,
        }
    }

    fn primitive(&mut self, primitive: Primitive, arguments: &[Place<'a>], parts: &[Part]) -> bool {
        match (primitive, parts) {
            (Primitive::Car, _) => {
                self.part_is_number(arguments[0], &[parts, &[Part::Car]].concat())
            }
            (Primitive::Cdr, _) => {
                self.part_is_number(arguments[0], &[parts, &[Part::Cdr]].concat())
            }
            (Primitive::Cons, [rest @ .., Part::Car]) => self.part_is_number(arguments[0], rest),
            (Primitive::Cons, [rest @ .., Part::Cdr]) => self.part_is_number(arguments[1], rest),
            _ => parts.is_empty() && gives_number(primitive),
        }
    }

    /// Of the arguments, all is forgotten but which are numbers, so that the questions repeat.
    fn recursion(
        &mut self,
        caller: &'a Function,
        index: u32,
        arguments: &[Place<'a>],
        parts: &[Part],
    ) -> bool {
        let mut numeric_arguments = Vec::new();
        for &argument in arguments {
            numeric_arguments.push(self.part_is_number(argument, &[]));
        }
        let sources: Vec<Source> = numeric_arguments
            .iter()
            .copied()
            .map(Source::known)
            .collect();
        let question = Question {
            function: caller,
            index,
            numeric_arguments,
            parts: parts.to_vec(),
        };
        if self.open_questions.contains(&question) {
            return true;
        }
        self.open_questions.push(question);
        let answer = self.body(caller, index, &sources, parts);
        self.open_questions.pop();
        answer
    }

    /// The body of the definition at this index of a function's clique.
    fn body(
        &mut self,
        function: &'a Function,
        index: u32,
        sources: &[Source<'a>],
        parts: &[Part],
    ) -> bool {
        let definition = &function.clique().definitions()[index as usize];
        let mut scope = None;
        for (name, &source) in definition.formals.iter().zip(sources) {
            scope = self.bind(scope, name, source);
        }
        let root = Place {
            term: &definition.body,
            node: definition.body.root(),
            function: Some(function),
            scope,
        };
        self.part_is_number(root, parts)
    }
}

impl Source<'_> {
    fn known(is_number: bool) -> Self {
        if is_number {
            Source::Number
        } else {
            Source::Anything
        }
    }
}
