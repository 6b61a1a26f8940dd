//! The advised interpreter. Each method that returns an [`Outcome`] keeps its invariant, whatever the advice:
//! wherever `stuck` is false, the term or the call evaluates to the object's value.

use crate::{
    Advice, Advisor, Budget, Call, Callee, Circuit, Equation, Event, Halt, Id, Lit, MAX_DEPTH, Map,
    Node,
};
use crate::{
    Object, Objects, Operand, Outcome, Packages, Rule, Shape, Site, Statement, Term, Value, Word,
};
use crate::{evaluate_call, law};

pub struct Interpreter<'a, A> {
    pub advisor: A,
    objects: Objects,
    /// Taken to be true. Whoever gives them answers for that.
    lemmas: &'a [Statement],
    packages: &'a Packages,
    budget: &'a Budget,
    finished: Map<(Callee, Vec<Id>), Outcome>,
    depth: usize,
}

/// Wherever `stuck` is false, the term returns, and its value is not `NIL` just where `holds` is true.
#[derive(Clone, Copy, Debug)]
pub struct Truth {
    pub holds: Lit,
    pub stuck: Lit,
}

/// If `assumption` and `violation` cannot both hold, the statement is true of all values of the variables' objects.
pub struct Execution {
    pub variables: Vec<Id>,
    pub hypothesis: Truth,
    pub conclusion: Truth,
    pub assumption: Lit,
    pub violation: Lit,
}

type Step = Result<Outcome, Halt>;

impl<'a, A: Advisor> Interpreter<'a, A> {
    pub fn new(
        advisor: A,
        lemmas: &'a [Statement],
        packages: &'a Packages,
        budget: &'a Budget,
    ) -> Self {
        let (objects, finished) = Default::default();
        Interpreter {
            advisor,
            objects,
            lemmas,
            packages,
            budget,
            finished,
            depth: 0,
        }
    }

    pub fn objects(&self) -> &Objects {
        &self.objects
    }

    pub fn parts(&mut self) -> (&mut A, &Objects) {
        (&mut self.advisor, &self.objects)
    }

    /// A counterexample within the shapes would make the hypothesis stuck or true, and the conclusion stuck or false.
    pub fn execute(&mut self, statement: &Statement, shapes: &[Shape]) -> Result<Execution, Halt> {
        let variables: Vec<Id> = shapes
            .iter()
            .map(|shape| self.objects.cover(shape, self.budget))
            .collect::<Result<_, _>>()?;
        let hypothesis = self.test(&statement.hypothesis, &variables)?;
        let assumption = self.objects.graph.or(hypothesis.stuck, hypothesis.holds);
        self.advisor
            .observe(&self.objects, Event::Enter(assumption));
        let conclusion = self.test(&statement.conclusion, &variables)?;
        let violation = self.objects.graph.or(conclusion.stuck, !conclusion.holds);
        Ok(Execution {
            variables,
            hypothesis,
            conclusion,
            assumption,
            violation,
        })
    }

    /// Executes a well-formed term, given an object for each of its variables.
    pub fn term(&mut self, term: &Term, variables: &[Id]) -> Step {
        self.node(
            Site {
                function: None,
                term,
                node: term.root(),
            },
            &mut variables.to_vec(),
        )
    }

    /// Executes a well-formed term for its truth.
    pub fn test(&mut self, term: &Term, variables: &[Id]) -> Result<Truth, Halt> {
        self.term(term, variables)
            .map(|outcome| self.truth(outcome))
    }

    fn truth(&mut self, outcome: Outcome) -> Truth {
        let (holds, unknown) = self.objects.truth(outcome.object);
        Truth {
            holds,
            stuck: self.objects.graph.or(outcome.stuck, unknown),
        }
    }

    /// An outcome that is stuck everywhere claims nothing.
    fn give_up(&mut self) -> Step {
        Ok(Outcome {
            object: self.objects.constant(Value::NIL),
            stuck: Lit::TRUE,
        })
    }

    /// What rests on a condition is also stuck wherever the condition may fail.
    fn unless(&mut self, stuck: Lit, rest: impl FnOnce(&mut Self) -> Step) -> Step {
        let outcome = if stuck == Lit::TRUE {
            self.give_up()
        } else {
            self.nested(rest)
        }?;
        Ok(Outcome {
            stuck: self.objects.graph.or(stuck, outcome.stuck),
            ..outcome
        })
    }

    /// Every recursion passes through here, and so is limited in depth.
    fn nested(&mut self, inner: impl FnOnce(&mut Self) -> Step) -> Step {
        self.depth += 1;
        let outcome = if self.depth > MAX_DEPTH.get() {
            Err(Halt::Depth)
        } else {
            inner(self)
        };
        self.depth -= 1;
        outcome
    }

    fn node(&mut self, mut site: Site, bindings: &mut Vec<Id>) -> Step {
        let (outer, mut stuck, start) = (bindings.len(), Lit::FALSE, site);
        let child = |node: &u32| Site {
            node: *node,
            ..start
        };
        // The values of bindings and of arguments are computed first, so the whole is stuck wherever one of them is.
        let mut operand = |this: &mut Self, node: &u32, bindings: &mut Vec<Id>| {
            let outcome = this.unless(stuck, |this| this.node(child(node), bindings))?;
            stuck = outcome.stuck;
            Ok(outcome.object)
        };
        let outcome = loop {
            match &site.term.0[site.node as usize] {
                Node::Constant(value) => {
                    break Outcome {
                        object: self.objects.constant(value.clone()),
                        stuck,
                    };
                }
                Node::Variable(slot) => {
                    break Outcome {
                        object: bindings[*slot as usize],
                        stuck,
                    };
                }
                Node::Let(_, [value, body]) => {
                    let object = operand(self, value, bindings)?;
                    bindings.push(object);
                    site = child(body);
                }
                Node::If([test, then, other]) => {
                    let object = operand(self, test, bindings)?;
                    let test = self.truth(Outcome { object, stuck });
                    let side = |this: &mut Self, side| {
                        this.node(child(if side { then } else { other }), bindings)
                    };
                    break self.unless(test.stuck, |this| this.branch(test.holds, site, side))?;
                }
                Node::Call(callee, nodes) => {
                    let arguments = nodes
                        .iter()
                        .map(|node| operand(self, node, bindings))
                        .collect::<Result<_, Halt>>()?;
                    let sibling = if let Callee::Sibling(index) = callee {
                        site.function.and_then(|f| f.clique().function(*index))
                    } else {
                        None
                    };
                    let sibling = sibling.map(Callee::Function);
                    break self.unless(stuck, |this| {
                        this.call(sibling.as_ref().unwrap_or(callee), arguments, site)
                    })?;
                }
            }
        };
        bindings.truncate(outer);
        Ok(outcome)
    }

    /// Each side counts only where the test takes it. A side that is left out is stuck.
    fn branch(
        &mut self,
        test: Lit,
        site: Site,
        mut side: impl FnMut(&mut Self, bool) -> Step,
    ) -> Step {
        if test.is_constant() {
            return side(self, test == Lit::TRUE);
        }
        let advice = self.advisor.branch(&self.objects, test, site);
        let [then, other] =
            [true, false].map(|taken| advice == Advice::Plain || advice == Advice::Only(taken));
        let mut run = |wanted: bool, taken: bool| {
            if !wanted {
                return self.give_up();
            }
            self.advisor
                .observe(&self.objects, Event::Enter(test ^ !taken));
            side(self, taken).inspect(|_| self.advisor.observe(&self.objects, Event::Leave))
        };
        let (then, other) = (run(then, true)?, run(other, false)?);
        let object = match (then.stuck, other.stuck) {
            (Lit::TRUE, _) => other.object,
            (_, Lit::TRUE) => then.object,
            _ => self
                .objects
                .merge(test, then.object, other.object, self.depth, self.budget)?,
        };
        Ok(Outcome {
            object,
            stuck: self.objects.graph.ite(test, then.stuck, other.stuck),
        })
    }

    /// An outcome depends on nothing but the callee and the arguments, so that of a finished call can be used again.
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
        let (outcome, cheap) = if let Some(values) = self.objects.constants(call.arguments) {
            (
                call.previous.map_or_else(|| self.run(&call, &values), Ok)?,
                true,
            )
        } else {
            let advice = self.advisor.call(&self.objects, &call);
            let outcome = self.follow(&advice, &call)?;
            self.advisor.observe(&self.objects, Event::Return(outcome));
            (outcome, advice == Advice::Plain)
        };
        if !cheap || matches!(callee, Callee::Function(_)) {
            self.finished.insert(key, outcome);
        }
        Ok(outcome)
    }

    /// A call on constants is evaluated, and is stuck if the logic leaves its value open.
    fn run(&mut self, call: &Call, values: &[Value]) -> Step {
        let value = match call.callee {
            Callee::Primitive(primitive) => primitive.apply(values, self.packages),
            Callee::Function(function) => {
                self.advisor.observe(&self.objects, Event::Run(call));
                evaluate_call(function, values, self.packages, self.budget)
            }
            Callee::Sibling(_) => Err(Halt::Unspecified),
        };
        match value {
            Err(Halt::Unspecified) => self.give_up(),
            value => Ok(Outcome {
                object: self.objects.constant(value?),
                stuck: Lit::FALSE,
            }),
        }
    }

    fn follow(&mut self, advice: &Advice, call: &Call) -> Step {
        let exact = |object| Outcome {
            object,
            stuck: Lit::FALSE,
        };
        let outcome = match (advice, call.callee) {
            (Advice::Plain, Callee::Primitive(primitive)) => {
                self.objects.basis(*primitive, call.arguments)?.map(exact)
            }
            // A call of a function is its body, with the arguments for the formals.
            (Advice::Plain, Callee::Function(function)) => {
                let term = &function.definition().body;
                Some(self.node(
                    Site {
                        function: Some(function),
                        term,
                        node: term.root(),
                    },
                    &mut call.arguments.to_vec(),
                )?)
            }
            (Advice::Reuse, _) => call.previous,
            (Advice::Defer, Callee::Primitive(primitive)) if primitive.is_total() => Some(exact(
                self.objects
                    .add(Object::Apply(*primitive, call.arguments.to_vec())),
            )),
            (Advice::Split(test), _) if self.objects.graph.contains(*test) => {
                Some(self.split(*test, call)?)
            }
            (Advice::Rewrite(rule, operands), _) => return self.rewrite(*rule, operands, call),
            (Advice::ReplaceArgument(position, circuit), _) => {
                return self.replace(Some(*position as usize), circuit, call);
            }
            (Advice::ReplaceResult(circuit), _) => return self.replace(None, circuit, call),
            _ => None,
        };
        outcome.map_or_else(|| self.give_up(), Ok)
    }

    /// On each side of a test, the arguments may assume it.
    fn split(&mut self, test: Lit, call: &Call) -> Step {
        self.branch(test, call.site, |this, side| {
            let arguments = call
                .arguments
                .iter()
                .map(|&id| this.objects.assuming(id, test ^ !side))
                .collect::<Result<_, _>>()?;
            this.nested(|this| this.call(call.callee, arguments, call.site))
        })
    }

    /// A call that is an instance of an equation's left side equals the right side, wherever the hypothesis holds.
    fn rewrite(&mut self, rule: Rule, operands: &[Operand], call: &Call) -> Step {
        let statement = match rule {
            Rule::Law(index) => law(index).map(|law| &law.statement),
            Rule::Lemma(index) => self.lemmas.get(index as usize),
        };
        let instance = statement
            .and_then(Equation::new)
            .and_then(|it| Some((it.instance(call, operands, &mut self.objects)?, it)));
        let Some((mut bindings, equation)) = instance else {
            return self.give_up();
        };
        let hypothesis = self.test(&equation.statement.hypothesis, &bindings)?;
        let stuck = self.objects.graph.or(hypothesis.stuck, !hypothesis.holds);
        let right = Site {
            function: None,
            term: &equation.statement.conclusion,
            node: equation.right,
        };
        self.unless(stuck, |this| this.node(right, &mut bindings))
    }

    /// A circuit can stand for an argument, or with no position for the result, wherever the two do not differ.
    fn replace(&mut self, position: Option<usize>, circuit: &Circuit, call: &Call) -> Step {
        let Some(outputs) = self.objects.graph.import(&circuit.gates, &circuit.outputs) else {
            return self.give_up();
        };
        let mut arguments = call.arguments.to_vec();
        let original = match position.map(|position| arguments.get(position)) {
            Some(Some(&object)) => Outcome {
                object,
                stuck: Lit::FALSE,
            },
            Some(None) => return self.give_up(),
            None => {
                self.nested(|this| this.call(call.callee, call.arguments.to_vec(), call.site))?
            }
        };
        let object = match (self.objects[original.object].literal(), &outputs[..]) {
            (_, []) => return self.give_up(),
            (Some(_), [literal]) => self.objects.add(Object::Boolean(*literal)),
            _ => self.objects.add(Object::Integer(Word::from_bits(outputs))),
        };
        let same = self
            .objects
            .equal(original.object, object)
            .unwrap_or(Lit::FALSE);
        let stuck = self.objects.graph.or(original.stuck, !same);
        let Some(position) = position else {
            return Ok(Outcome { object, stuck });
        };
        arguments[position] = object;
        self.unless(stuck, |this| this.call(call.callee, arguments, call.site))
    }
}
