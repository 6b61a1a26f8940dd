//! The advised interpreter: it executes a term on symbolic objects.
//!
//! **The invariant.** Wherever an [`Outcome`]'s `stuck` is false, the term or the call evaluates to the value of its
//! object. Each method that gives an outcome keeps the invariant, whatever the advice, if those that it calls do.
//! It is claimed for the *relevant* assignments. Those give each named test its true value. In an induction, they also
//! give the variables values at which the statement holds of every smaller instance.

mod facts;
mod rules;

use crate::limit::check_depth;
use crate::question::EQUAL;
use crate::{
    Advice, Advisor, Budget, Call, Callee, Circuit, Event, Function, Halt, Id, Lit, Map, Node,
    Object, Objects, Operand, Outcome, Packages, Primitive, Shape, Site, Statement, Term, Truth,
    Value, Word, evaluate_call,
};

/// One symbolic execution.
pub struct Interpreter<'a, A> {
    /// Makes every choice, and is not trusted.
    pub advisor: A,
    /// The objects and the gates that have been made so far.
    objects: Objects,
    /// Taken to be true. Whoever gives them answers for that.
    lemmas: &'a [Statement],
    /// What interning a name gives.
    packages: &'a Packages,
    /// Checked at each call.
    budget: &'a Budget,
    /// The latest outcome of each callee on each list of arguments.
    finished: Map<(Callee, Vec<Id>), Outcome>,
    /// How deep the recursion is.
    depth: usize,
    /// What [`Rule::Itself`](crate::Rule::Itself) means, if the advice began an induction.
    induction: Option<Induction<'a>>,
    /// Where all the facts hold that have been stated. It is true under each relevant assignment.
    facts: Lit,
}

/// The statement being proved, and the variable on which its induction runs.
#[derive(Clone, Copy)]
struct Induction<'a> {
    statement: &'a Statement,
    /// The variable's position.
    variable: usize,
    /// The variable's object in the statement itself.
    top: Id,
}

/// If `assumption` and `violation` cannot both hold, the statement is true of all values of the variables' objects.
pub struct Execution {
    /// The object of each variable.
    pub variables: Vec<Id>,
    /// What testing the hypothesis gave.
    pub hypothesis: Truth,
    /// What testing the conclusion gave.
    pub conclusion: Truth,
    /// Where the hypothesis is stuck or true, and the facts hold.
    pub assumption: Lit,
    /// Where the conclusion is stuck or false.
    pub violation: Lit,
}

/// What is executed on each side of a test.
enum Fork<'a> {
    /// The branches of an `if`.
    If {
        /// For where the test holds.
        then: Site<'a>,
        /// For where it does not.
        other: Site<'a>,
        /// The objects of the variables in scope.
        bindings: &'a mut Vec<Id>,
    },
    /// The same call on both sides.
    Split(&'a Call<'a>),
}

type Step = Result<Outcome, Halt>;

/// Statements.
impl<'a, A: Advisor> Interpreter<'a, A> {
    pub fn new(
        advisor: A,
        lemmas: &'a [Statement],
        packages: &'a Packages,
        budget: &'a Budget,
    ) -> Self {
        Interpreter {
            advisor,
            objects: Objects::default(),
            lemmas,
            packages,
            budget,
            finished: Map::default(),
            depth: 0,
            induction: None,
            facts: Lit::TRUE,
        }
    }

    pub fn objects(&self) -> &Objects {
        &self.objects
    }

    /// The advisor and the objects, borrowed together.
    pub fn parts(&mut self) -> (&mut A, &Objects) {
        (&mut self.advisor, &self.objects)
    }

    /// Turns a statement into two literals. A counterexample within the shapes is the variables' value under some
    /// faithful assignment. By the invariant, that makes the hypothesis stuck or true, and the conclusion stuck or
    /// false. If there is a counterexample there is a smallest, and under its assignment the facts hold too.
    ///
    /// An interpreter serves one statement, with a shape for each variable: its facts and outcomes may rest on that
    /// statement's induction.
    pub fn execute(
        &mut self,
        statement: &'a Statement,
        shapes: &[Shape],
    ) -> Result<Execution, Halt> {
        let mut execution = self.execute_without_facts(statement, shapes)?;
        while let Advice::State(fact) = self.advisor.closing() {
            self.state(&fact)?;
        }
        execution.assumption = self.objects.graph.and(execution.assumption, self.facts);
        Ok(execution)
    }

    /// The first part of [`Interpreter::execute`], after which a prover looks for the facts that it needs.
    pub fn execute_without_facts(
        &mut self,
        statement: &'a Statement,
        shapes: &[Shape],
    ) -> Result<Execution, Halt> {
        let mut variables = Vec::new();
        for shape in shapes {
            let object = self.objects.cover(shape, self.budget)?;
            variables.push(object);
        }

        if let Advice::Begin { induction } = self.advisor.opening() {
            self.begin(statement, &variables, induction);
        }

        let hypothesis = self.test(&statement.hypothesis, &variables)?;
        let assumption = hypothesis.not_refuted(&mut self.objects.graph);
        self.tell(Event::Enter(assumption));

        let conclusion = self.test(&statement.conclusion, &variables)?;
        let violation = conclusion.not_shown(&mut self.objects.graph);

        Ok(Execution {
            variables,
            hypothesis,
            conclusion,
            assumption,
            violation,
        })
    }

    /// From now on tests are named. The variable of the induction is fixed here, once: two that took turns to be
    /// smaller could go on for ever.
    fn begin(&mut self, statement: &'a Statement, variables: &[Id], induction: Option<u32>) {
        self.objects.names.get_or_insert_default();
        let Some(variable) = induction else { return };
        let Some(&top) = variables.get(variable as usize) else {
            return;
        };
        self.induction = Some(Induction {
            statement,
            variable: variable as usize,
            top,
        });
    }

    /// Executes a well-formed term, given an object for each of its variables.
    pub fn term(&mut self, term: &Term, variables: &[Id]) -> Step {
        // An earlier term may have halted at any depth.
        self.depth = 0;
        self.node(Site::root_of(term), &mut variables.to_vec())
    }

    /// Executes a well-formed term for its truth.
    pub fn test(&mut self, term: &Term, variables: &[Id]) -> Result<Truth, Halt> {
        let outcome = self.term(term, variables)?;
        Ok(self.truth(outcome))
    }
}

/// Terms.
impl<A: Advisor> Interpreter<'_, A> {
    /// A constant or a variable is its object. A `let` is its body, with the variable bound to the value's object.
    /// The value is evaluated even if the body does not use it, so the whole is stuck wherever the value is.
    fn node(&mut self, mut site: Site, bindings: &mut Vec<Id>) -> Step {
        let outer_bindings = bindings.len();
        let mut stuck = Lit::FALSE;
        // A chain of `let`s is a loop, so that it takes no depth.
        let outcome = loop {
            match site.term.node(site.node) {
                Node::Let(_, [value, body]) => {
                    let bound = self.node_unless(stuck, site.at(*value), bindings)?;
                    bindings.push(bound.object);
                    stuck = bound.stuck;
                    site = site.at(*body);
                }
                Node::Constant(value) => {
                    let object = self.objects.constant(value.clone());
                    break Outcome { object, stuck };
                }
                Node::Variable(slot) => {
                    let object = bindings[*slot as usize];
                    break Outcome { object, stuck };
                }
                Node::If(children) => break self.if_node(stuck, site, *children, bindings)?,
                Node::Call(callee, nodes) => {
                    break self.call_node(stuck, site, callee, nodes, bindings)?;
                }
            }
        };
        bindings.truncate(outer_bindings);
        Ok(outcome)
    }

    /// An `if` branches on the truth of its test, and is stuck wherever that is not known.
    fn if_node(
        &mut self,
        stuck: Lit,
        site: Site,
        [test, then, other]: [u32; 3],
        bindings: &mut Vec<Id>,
    ) -> Step {
        let tested = self.node_unless(stuck, site.at(test), bindings)?;
        let test = self.truth(tested);
        if test.stuck == Lit::TRUE {
            return Ok(self.give_up());
        }
        let fork = Fork::If {
            then: site.at(then),
            other: site.at(other),
            bindings,
        };
        self.descend()?;
        let outcome = self.branch(test.holds, site, fork)?;
        self.ascend();
        Ok(self.also_stuck(outcome, test.stuck))
    }

    /// The arguments of a call are evaluated first, so the call is stuck wherever one of them is.
    fn call_node(
        &mut self,
        mut stuck: Lit,
        site: Site,
        callee: &Callee,
        nodes: &[u32],
        bindings: &mut Vec<Id>,
    ) -> Step {
        let mut arguments = Vec::with_capacity(nodes.len());
        for &node in nodes {
            let argument = self.node_unless(stuck, site.at(node), bindings)?;
            arguments.push(argument.object);
            stuck = argument.stuck;
        }
        match site.sibling(callee) {
            Some(sibling) => self.call_unless(stuck, &Callee::Function(sibling), arguments, site),
            None => self.call_unless(stuck, callee, arguments, site),
        }
    }

    /// The truth of a term is that of its object. It is stuck wherever the term is, or the object's truth is not known.
    fn truth(&mut self, outcome: Outcome) -> Truth {
        let truth = self.objects.truth(outcome.object);
        let stuck = self.objects.graph.or(outcome.stuck, truth.stuck);
        Truth { stuck, ..truth }
    }

    /// Tests a term of its own, one level deeper.
    fn nested_test(&mut self, term: &Term, variables: &[Id]) -> Result<Truth, Halt> {
        let outcome = self.node_unless(Lit::FALSE, Site::root_of(term), &mut variables.to_vec())?;
        Ok(self.truth(outcome))
    }

    /// Executes both sides of a test, or the one that the advice names. A side that is left out is stuck.
    fn branch(&mut self, test: Lit, site: Site, mut fork: Fork) -> Step {
        if test.is_constant() {
            return self.side(test, test == Lit::TRUE, &mut fork);
        }
        let advice = self.advisor.branch(&self.objects, test, site);
        let then = self.advised_side(&advice, test, true, &mut fork)?;
        let other = self.advised_side(&advice, test, false, &mut fork)?;
        self.join(test, then, other)
    }

    /// The side on which `test` has the value `truth`, if the advice wants it.
    fn advised_side(&mut self, advice: &Advice, test: Lit, truth: bool, fork: &mut Fork) -> Step {
        let wanted = *advice == Advice::Plain || *advice == Advice::Only(truth);
        if !wanted {
            return Ok(self.give_up());
        }
        self.tell(Event::Enter(test.is(truth)));
        let outcome = self.side(test, truth, fork)?;
        self.tell(Event::Leave);
        Ok(outcome)
    }

    /// An outcome that keeps the invariant wherever `test` has the value `truth`.
    fn side(&mut self, test: Lit, truth: bool, fork: &mut Fork) -> Step {
        match fork {
            Fork::If { then, bindings, .. } if truth => self.node(*then, bindings),
            Fork::If {
                other, bindings, ..
            } => self.node(*other, bindings),
            Fork::Split(call) => self.call_assuming(test.is(truth), call),
        }
    }

    /// The test chooses the object and `stuck`, so each side counts only where it is taken. The object of a side that
    /// is stuck everywhere does not matter.
    fn join(&mut self, test: Lit, then: Outcome, other: Outcome) -> Step {
        let object = if then.stuck == Lit::TRUE {
            other.object
        } else if other.stuck == Lit::TRUE {
            then.object
        } else {
            let objects = &mut self.objects;
            objects.merge(test, then.object, other.object, self.depth, self.budget)?
        };
        let stuck = self.objects.graph.ite(test, then.stuck, other.stuck);
        Ok(Outcome { object, stuck })
    }
}

/// Calls.
impl<A: Advisor> Interpreter<'_, A> {
    /// Makes a call as the advice says, and remembers it. An outcome speaks of nothing but the callee and the
    /// arguments, so it holds wherever the same call is met again.
    fn call(&mut self, callee: &Callee, mut arguments: Vec<Id>, site: Site) -> Step {
        if let Callee::Primitive(primitive) = callee {
            self.objects.fix_numbers(*primitive, &mut arguments);
        }
        self.budget.check()?;

        let key = (callee.clone(), arguments);
        let call = Call {
            callee,
            arguments: &key.1,
            site,
            previous: self.finished.get(&key).copied(),
        };
        // A primitive that needed no advice is cheap to do again.
        let mut remember = matches!(callee, Callee::Function(_));
        let outcome;
        if let Some(evaluated) = self.call_on_constants(&call)? {
            outcome = evaluated;
        } else {
            let advice = self.advisor.call(&self.objects, &call);
            outcome = self.follow(&advice, &call)?;
            self.tell(Event::Return(outcome));
            remember |= advice != Advice::Plain;
        }
        if remember {
            self.finished.insert(key, outcome);
        }
        Ok(outcome)
    }

    /// A call on constants is evaluated. If the logic leaves its value open, it is stuck; or where tests are named,
    /// it is left to the advisor like any other call.
    fn call_on_constants(&mut self, call: &Call) -> Result<Option<Outcome>, Halt> {
        let Some(values) = self.objects.constants(call.arguments) else {
            return Ok(None);
        };
        if call.previous.is_some() {
            return Ok(call.previous);
        }
        let evaluated = match call.callee {
            Callee::Primitive(primitive) => primitive.apply(&values, self.packages),
            Callee::Function(function) => {
                self.tell(Event::Run(call));
                evaluate_call(function, &values, self.packages, self.budget)
            }
            Callee::Sibling(_) => Err(Halt::Unspecified),
        };
        match evaluated {
            Ok(value) => Ok(Some(Outcome::exactly(self.objects.constant(value)))),
            Err(Halt::Unspecified) if self.objects.names_tests() => Ok(None),
            Err(Halt::Unspecified) => Ok(Some(self.give_up())),
            Err(halt) => Err(halt),
        }
    }

    /// Applies the rule that the advice names. Advice that does not fit the call gives up.
    fn follow(&mut self, advice: &Advice, call: &Call) -> Step {
        match (advice, call.callee) {
            (Advice::Plain, Callee::Primitive(primitive)) => self.by_basis(*primitive, call),
            (Advice::Plain, Callee::Function(function)) => self.by_definition(function, call),
            (Advice::Reuse, _) if let Some(previous) = call.previous => Ok(previous),
            (Advice::Defer, Callee::Primitive(primitive)) => Ok(self.defer(*primitive, call)),
            (Advice::Split(test), _) => self.split(*test, call),
            (Advice::Rewrite(rule, operands), _) => self.rewrite(*rule, operands, call),
            (Advice::ReplaceArgument(position, circuit), _) => {
                self.replace_argument(*position as usize, circuit, call)
            }
            (Advice::ReplaceResult(circuit), _) => self.replace_result(circuit, call),
            (Advice::DeferBy(rule, operands), Callee::Function(function)) => {
                self.defer_by(*rule, operands, function, call)
            }
            (Advice::ReplaceByEqual(position, operand), _) => {
                self.replace_by_equal(*position as usize, operand, call)
            }
            (Advice::State(fact), _) => {
                self.state(fact)?;
                self.nested_call(call.callee, call.arguments.to_vec(), call.site)
            }
            _ => Ok(self.give_up()),
        }
    }

    /// A call of a primitive is what the basis gives, which is exact under every assignment.
    fn by_basis(&mut self, primitive: Primitive, call: &Call) -> Step {
        match self.objects.basis(primitive, call.arguments)? {
            Some(object) => Ok(Outcome::exactly(object)),
            None => Ok(self.give_up()),
        }
    }

    /// A call of a function is its body, with the arguments for the formals. That is how a call is evaluated.
    fn by_definition(&mut self, function: &Function, call: &Call) -> Step {
        self.node(Site::body_of(function), &mut call.arguments.to_vec())
    }

    /// A call of a primitive may stay an application. It always returns, and the value of an application is defined
    /// as what it returns. One whose value the logic may leave open is deferred only where tests are named.
    fn defer(&mut self, primitive: Primitive, call: &Call) -> Outcome {
        if !primitive.is_total() && !self.objects.names_tests() {
            return self.give_up();
        }
        Outcome::exactly(self.objects.apply_primitive(primitive, call.arguments))
    }

    /// A call may be made on each side of any literal, as `(if test call call)` is the call.
    fn split(&mut self, test: Lit, call: &Call) -> Step {
        if !self.objects.graph.contains(test) {
            return Ok(self.give_up());
        }
        self.branch(test, call.site, Fork::Split(call))
    }

    /// One side of a split. Wherever `known` holds, assuming it changes the value of no argument.
    fn call_assuming(&mut self, known: Lit, call: &Call) -> Step {
        let mut arguments = Vec::with_capacity(call.arguments.len());
        for &argument in call.arguments {
            let restricted = self.objects.assuming(argument, known)?;
            arguments.push(restricted);
        }
        self.nested_call(call.callee, arguments, call.site)
    }

    /// A circuit may stand for an argument. The call is stuck wherever the two may differ.
    fn replace_argument(&mut self, position: usize, circuit: &Circuit, call: &Call) -> Step {
        let Some(outputs) = self.objects.graph.import(&circuit.gates, &circuit.outputs) else {
            return Ok(self.give_up());
        };
        let Some(&original) = call.arguments.get(position) else {
            return Ok(self.give_up());
        };
        let replaced = self.replace(Outcome::exactly(original), outputs);
        let mut arguments = call.arguments.to_vec();
        arguments[position] = replaced.object;
        self.call_unless(replaced.stuck, call.callee, arguments, call.site)
    }

    /// Any object may stand for an argument. The call is stuck wherever the two are not shown to be equal.
    fn replace_by_equal(&mut self, position: usize, operand: &Operand, call: &Call) -> Step {
        let Some(&original) = call.arguments.get(position) else {
            return Ok(self.give_up());
        };
        let Some(replacement) = operand.object(&mut self.objects) else {
            return Ok(self.give_up());
        };
        let equal = self.nested_test(&EQUAL, &[original, replacement])?;
        let stuck = equal.not_shown(&mut self.objects.graph);
        let mut arguments = call.arguments.to_vec();
        arguments[position] = replacement;
        self.call_unless(stuck, call.callee, arguments, call.site)
    }

    /// A circuit may stand for a call's result. It is stuck wherever the two may differ.
    fn replace_result(&mut self, circuit: &Circuit, call: &Call) -> Step {
        let Some(outputs) = self.objects.graph.import(&circuit.gates, &circuit.outputs) else {
            return Ok(self.give_up());
        };
        let original = self.nested_call(call.callee, call.arguments.to_vec(), call.site)?;
        Ok(self.replace(original, outputs))
    }

    /// The Boolean or the integer that these literals spell. It is also stuck wherever it is not shown to equal the
    /// original, so elsewhere it has the original's value.
    fn replace(&mut self, original: Outcome, outputs: Vec<Lit>) -> Outcome {
        let is_boolean = self.objects[original.object].literal().is_some();
        let replacement = match outputs[..] {
            [] => return self.give_up(),
            [literal] if is_boolean => Object::Boolean(literal),
            _ => Object::Integer(Word::from_bits(outputs)),
        };
        let object = self.objects.add(replacement);
        let comparison = self.objects.equal(original.object, object);
        let shown_equal = comparison.unwrap_or(Lit::FALSE);
        let stuck = self.objects.graph.or(original.stuck, !shown_equal);
        Outcome { object, stuck }
    }
}

/// Being stuck, and the limit on depth.
impl<A: Advisor> Interpreter<'_, A> {
    /// An outcome that is stuck everywhere claims nothing.
    fn give_up(&mut self) -> Outcome {
        let object = self.objects.constant(Value::NIL);
        let stuck = Lit::TRUE;
        Outcome { object, stuck }
    }

    /// An outcome that is stuck in more places claims less.
    fn also_stuck(&mut self, outcome: Outcome, stuck: Lit) -> Outcome {
        let stuck = self.objects.graph.or(stuck, outcome.stuck);
        Outcome { stuck, ..outcome }
    }

    /// Executes a node, and is also stuck wherever `stuck` holds. If that is everywhere, the work is saved.
    fn node_unless(&mut self, stuck: Lit, site: Site, bindings: &mut Vec<Id>) -> Step {
        if stuck == Lit::TRUE {
            return Ok(self.give_up());
        }
        self.descend()?;
        let outcome = self.node(site, bindings)?;
        self.ascend();
        Ok(self.also_stuck(outcome, stuck))
    }

    /// Makes a call, and is also stuck wherever `stuck` holds. If that is everywhere, the work is saved.
    fn call_unless(&mut self, stuck: Lit, callee: &Callee, arguments: Vec<Id>, site: Site) -> Step {
        if stuck == Lit::TRUE {
            return Ok(self.give_up());
        }
        let outcome = self.nested_call(callee, arguments, site)?;
        Ok(self.also_stuck(outcome, stuck))
    }

    /// Makes a call one level deeper.
    fn nested_call(&mut self, callee: &Callee, arguments: Vec<Id>, site: Site) -> Step {
        self.descend()?;
        let outcome = self.call(callee, arguments, site)?;
        self.ascend();
        Ok(outcome)
    }

    /// Every recursion passes through here, so it halts before the stack overflows.
    fn descend(&mut self) -> Result<(), Halt> {
        self.depth += 1;
        check_depth(self.depth)
    }

    fn ascend(&mut self) {
        self.depth -= 1;
    }

    fn tell(&mut self, event: Event) {
        self.advisor.observe(&self.objects, event);
    }
}
