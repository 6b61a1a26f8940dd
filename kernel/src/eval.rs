//! The fast evaluator. It gives the value that [`crate::meaning`] specifies, or halts at a limit.
//!
//! It is a machine with three stacks on the heap: the values of the variables, the values of finished children, and
//! the work that waits for a value. A tail call takes no room on any.

use crate::{
    Budget, Callee, Definition, Function, Halt, MAX_DEPTH, Map, Node, Packages, Primitive, Term,
    Value,
};

/// For each level of [`MAX_DEPTH`], how many calls, tests and bindings may wait for a value at once.
const WAITING_PER_LEVEL: usize = 40;

/// About how many steps pass between two looks at the limits.
const STEPS_PER_CHECK: u64 = 4096;

/// The value of a well-formed term, given the values of its variables.
pub fn evaluate(
    term: &Term,
    variables: &[Value],
    packages: &Packages,
    budget: &Budget,
) -> Result<Value, Halt> {
    let start = Place::root_of(term, &[], 0);
    Machine::new(variables, packages, budget).run(start)
}

/// The value of a call with as many arguments as the function has formals.
pub fn evaluate_call(
    function: &Function,
    arguments: &[Value],
    packages: &Packages,
    budget: &Budget,
) -> Result<Value, Halt> {
    let siblings = function.clique().definitions();
    let start = Place::root_of(&function.definition().body, siblings, 0);
    Machine::new(arguments, packages, budget).run(start)
}

/// A node that is being evaluated.
#[derive(Clone, Copy)]
struct Place<'a> {
    /// The term that it is a node of.
    term: &'a Term,
    /// The clique that the term is a body in, if any.
    siblings: &'a [Definition],
    /// Where the term's variables start among the bindings.
    base: usize,
    /// The node's position in the term.
    node: u32,
    /// How many of its children have been evaluated. Their values are the last operands.
    ready: u32,
}

impl<'a> Place<'a> {
    fn root_of(term: &'a Term, siblings: &'a [Definition], base: usize) -> Place<'a> {
        Place {
            term,
            siblings,
            base,
            node: term.root(),
            ready: 0,
        }
    }

    /// The start of another node of the same term.
    fn at(self, node: u32) -> Place<'a> {
        Place {
            node,
            ready: 0,
            ..self
        }
    }
}

/// What the machine does next.
enum Next<'a> {
    /// Go on with this node.
    Evaluate(Place<'a>),
    /// Hand the last operand to what waits for it.
    Return,
}

/// A call of a memoized function: its definition's address, and the arguments.
type MemoKey = (*const Definition, Vec<Value>);

/// Work that waits for a value.
struct Waiting<'a> {
    /// The node whose next child gives the value. With none, it is the result of the last of [`Machine::open_calls`].
    parent: Option<Place<'a>>,
    /// How many of the bindings are still needed once the value has come.
    live_bindings: usize,
}

struct Machine<'a> {
    /// The values of the variables of each call that is under way, the latest last.
    bindings: Vec<Value>,
    /// The values of children that their parents have not used yet.
    operands: Vec<Value>,
    /// What waits for a value, the innermost last.
    waiting: Vec<Waiting<'a>>,
    /// The calls of memoized functions that have not returned yet, the latest last.
    open_calls: Vec<MemoKey>,
    /// The result of each that has.
    memo: Map<MemoKey, Value>,
    /// The steps since the last look at the limits.
    steps: u64,
    /// What interning a name gives.
    packages: &'a Packages,
    /// The limits on time and memory.
    budget: &'a Budget,
}

impl<'a> Machine<'a> {
    fn new(variables: &[Value], packages: &'a Packages, budget: &'a Budget) -> Machine<'a> {
        Machine {
            bindings: variables.to_vec(),
            operands: Vec::new(),
            waiting: Vec::new(),
            open_calls: Vec::new(),
            memo: Map::default(),
            steps: 0,
            packages,
            budget,
        }
    }

    /// Takes steps until there is a value that nothing waits for.
    fn run(&mut self, mut place: Place<'a>) -> Result<Value, Halt> {
        loop {
            self.count_step()?;
            place = match self.step(place)? {
                Next::Evaluate(next) => next,
                Next::Return => match self.resume() {
                    Some(parent) => parent,
                    None => return Ok(self.pop_operand()),
                },
            };
        }
    }

    /// Evaluates the next child that the node needs or, once it has them all, the node itself.
    fn step(&mut self, mut place: Place<'a>) -> Result<Next<'a>, Halt> {
        let node = place.term.node(place.node);
        while let Some(&child) = needed_children(node).get(place.ready as usize) {
            place.ready += 1;
            if !self.evaluate_at_once(place, child)? {
                self.wait(Some(place), self.bindings.len());
                return Ok(Next::Evaluate(place.at(child)));
            }
        }
        match node {
            Node::Constant(value) => Ok(self.give(value.clone())),
            Node::Variable(slot) => Ok(self.give(self.variable(place, *slot).clone())),
            Node::If([_, then, other]) => Ok(self.take_branch(place, *then, *other)),
            Node::Let(_, [_, body]) => Ok(self.bind(place, *body)),
            Node::Call(Callee::Primitive(primitive), nodes) => self.apply(*primitive, nodes.len()),
            Node::Call(Callee::Sibling(index), _) => Ok(self.call(place.siblings, *index)),
            Node::Call(Callee::Function(function), _) => {
                Ok(self.call(function.clique().definitions(), function.index()))
            }
        }
    }

    /// A short cut for most of what programs do. If the child is a leaf, or a primitive on leaves, its value becomes
    /// an operand with no wait. The answer is whether it did.
    fn evaluate_at_once(&mut self, place: Place, child: u32) -> Result<bool, Halt> {
        if let Some(value) = self.leaf(place, child) {
            self.operands.push(value.clone());
            return Ok(true);
        }
        if let Node::Call(Callee::Primitive(primitive), nodes) = place.term.node(child)
            && self.steps <= STEPS_PER_CHECK
            && let Some(x) = self.leaf(place, nodes[0])
            && let Some(y) = self.leaf(place, nodes[nodes.len() - 1])
        {
            let steps = cost(x) + cost(y);
            let value = primitive.apply_to(x, y, self.packages)?;
            self.steps += steps;
            self.operands.push(value);
            return Ok(true);
        }
        Ok(false)
    }

    /// The value of a node, if it is a constant or a variable.
    fn leaf<'v>(&'v self, place: Place<'v>, node: u32) -> Option<&'v Value> {
        match place.term.node(node) {
            Node::Constant(value) => Some(value),
            Node::Variable(slot) => Some(self.variable(place, *slot)),
            _ => None,
        }
    }

    fn variable(&self, place: Place, slot: u32) -> &Value {
        &self.bindings[place.base + slot as usize]
    }

    /// The node has this value.
    fn give(&mut self, value: Value) -> Next<'a> {
        self.operands.push(value);
        Next::Return
    }

    /// An `if` has the value of the branch that its test takes.
    fn take_branch(&mut self, place: Place<'a>, then: u32, other: u32) -> Next<'a> {
        let test = self.pop_operand();
        let branch = if test.is_nil() { other } else { then };
        Next::Evaluate(place.at(branch))
    }

    /// A `let` has the value of its body, with one more variable.
    fn bind(&mut self, place: Place<'a>, body: u32) -> Next<'a> {
        let value = self.pop_operand();
        self.bindings.push(value);
        Next::Evaluate(place.at(body))
    }

    /// A primitive's value takes the place of its arguments.
    fn apply(&mut self, primitive: Primitive, arity: usize) -> Result<Next<'a>, Halt> {
        let first = self.operands.len() - arity;
        self.count_operands(first);
        self.operands[first] = primitive.apply(&self.operands[first..], self.packages)?;
        self.operands.truncate(first + 1);
        Ok(Next::Return)
    }

    /// A call has the value of the function's body, with the arguments for its variables.
    #[inline(always)]
    fn call(&mut self, clique: &'a [Definition], index: u32) -> Next<'a> {
        let definition = &clique[index as usize];
        let first = self.operands.len() - definition.formals.len();
        self.count_operands(first);

        // The bindings that nothing waits with are dead. This is why a tail call takes no room.
        let base = self.waiting.last().map_or(0, |it| it.live_bindings);
        self.bindings.truncate(base);
        self.bindings.extend(self.operands.drain(first..));

        if definition.memoized {
            let key: MemoKey = (definition, self.bindings[base..].to_vec());
            if let Some(known) = self.memo.get(&key) {
                return self.give(known.clone());
            }
            self.open_calls.push(key);
            self.wait(None, base);
        }
        Next::Evaluate(Place::root_of(&definition.body, clique, base))
    }

    fn wait(&mut self, parent: Option<Place<'a>>, live_bindings: usize) {
        self.waiting.push(Waiting {
            parent,
            live_bindings,
        });
    }

    /// The node that waits for the last operand, if any. Memoized calls that end on the way are remembered.
    fn resume(&mut self) -> Option<Place<'a>> {
        while let Some(waiting) = self.waiting.pop() {
            self.bindings.truncate(waiting.live_bindings);
            match waiting.parent {
                Some(parent) => return Some(parent),
                None => self.remember_result(),
            }
        }
        None
    }

    /// The last operand is the result of the latest open call of a memoized function.
    fn remember_result(&mut self) {
        let key = self.open_calls.pop().expect("a call is open");
        let result = self.operands.last().expect("it has returned");
        self.memo.insert(key, result.clone());
    }

    fn pop_operand(&mut self) -> Value {
        self.operands.pop().expect("a node has been evaluated")
    }

    /// Looks at the limits, once in so many steps.
    fn count_step(&mut self) -> Result<(), Halt> {
        self.steps += 1;
        if self.steps <= STEPS_PER_CHECK {
            return Ok(());
        }
        self.steps = 0;
        if self.waiting.len() / WAITING_PER_LEVEL > MAX_DEPTH.get() {
            return Err(Halt::Depth);
        }
        self.budget.check()
    }

    /// Counts the steps that using the operands from `first` on is worth.
    #[inline(always)]
    fn count_operands(&mut self, first: usize) {
        for operand in &self.operands[first..] {
            self.steps += cost(operand);
        }
    }
}

/// The children whose values a node needs before it can act.
fn needed_children(node: &Node) -> &[u32] {
    match node {
        Node::Constant(_) | Node::Variable(_) => &[],
        Node::If([test, ..]) => std::slice::from_ref(test),
        Node::Let(_, [value, _]) => std::slice::from_ref(value),
        Node::Call(_, arguments) => arguments,
    }
}

/// Roughly how many steps an operation on this value is worth, so that slow steps do not outrun the clock.
fn cost(value: &Value) -> u64 {
    match value {
        Value::Boolean(_) | Value::Character(_) | Value::Foreign(_) => 0,
        Value::Integer(integer) => integer.bits() / 64,
        Value::Ratio(_) | Value::Complex(_) => 512,
        Value::String(text) => text.len() as u64,
        Value::Symbol(symbol) => (symbol.package().len() + symbol.name().len()) as u64 / 64,
        Value::Cons(_) => 16,
    }
}
