//! The search for the facts that a proof needs.
//!
//! The goal of an execution with named tests has models that no values could give. Each round takes one model, and
//! states facts that it breaks. If it breaks none, it is tried as a counterexample; and failing that, definitions are
//! opened and lemmas are brought in, the nearest to the statement first.

use crate::guide::Guide;
use crate::terms::advisor::TermAdvisor;
use crate::terms::case::Names;
use crate::terms::classes::Classes;
use crate::terms::induction::Scheme;
use crate::terms::linear::{self, Finding, Integers};
use crate::terms::matching::Matcher;
use crate::terms::model::{Model, Stated};
use crate::terms::step::Step;
use crate::terms::witness::{Guess, STYLES, Witness};
use crate::terms::{axioms, equality};
use glassbox_kernel::{
    Budget, Execution, Function, Halt, Id, Interpreter, Lit, Map, Object, Operand, Primitive, Rule,
    Set, Statement, Value,
};

/// Between one opening and the next, at most this many splits rule out fractions. They need not come to an end.
const MAX_SPLITS: usize = 12;

pub type Executor<'a> = Interpreter<'a, Guide<'a>>;

/// How far a search goes.
#[derive(Clone, Copy)]
pub struct Reach {
    /// How many openings and instances may lie between the statement and a call.
    pub generations: u32,
    pub facts: usize,
}

pub enum Round {
    /// New facts were stated.
    Stated,
    /// A guess was accepted.
    Refuted,
    /// There is nothing more to state. The tests describe the case that is left.
    Open(Vec<Value>),
}

/// Steps, each with the generation of the objects that it makes.
type Plan = Vec<(Step, u32)>;

pub struct Search<'a> {
    statement: &'a Statement,
    variables: Vec<Id>,
    goal: [Lit; 2],
    reach: Reach,
    budget: &'a Budget,
    /// The application of each name, by the name's node.
    named: Map<usize, Id>,
    /// For each object, how many openings and instances lie between the statement and it.
    generations: Vec<u32>,
    steps: Set<Step>,
    facts: Vec<Stated>,
    splits: usize,
}

impl<'a> Search<'a> {
    pub fn new(
        statement: &'a Statement,
        executor: &Executor,
        execution: &Execution,
        reach: Reach,
        budget: &'a Budget,
    ) -> Search<'a> {
        let mut search = Search {
            statement,
            variables: execution.variables.clone(),
            goal: [execution.violation, execution.assumption],
            reach,
            budget,
            named: Map::default(),
            generations: Vec::new(),
            steps: Set::default(),
            facts: Vec::new(),
            splits: 0,
        };
        search.take_in_new_objects(executor, 0);
        search
    }

    /// Has the induction follow the recursion of a call that the statement need not make. Each argument is the
    /// variable at the given position.
    pub fn follow(
        &mut self,
        executor: &mut Executor,
        function: &Function,
        positions: &[usize],
    ) -> Result<(), Halt> {
        let Some(&rule) = executor.advisor.terms().theory.termination.get(function) else {
            return Ok(());
        };
        let arguments: Vec<Id> = positions
            .iter()
            .map(|&position| self.variables[position])
            .collect();
        self.state(executor, Step::Instance(rule, arguments.clone()), 0)?;
        let Some(application) = executor
            .objects()
            .find(&Object::Call(function.clone(), arguments.clone()))
        else {
            return Ok(());
        };
        self.state(
            executor,
            Step::Again {
                application,
                arguments,
                opens: true,
            },
            1,
        )?;
        // The opening matters though the goal does not mention the call.
        for fact in &mut self.facts {
            fact.subjects.clear();
        }
        Ok(())
    }

    /// The positions of the variables that steer a deferred call, the likeliest to do induction on first.
    pub fn steering_variables(&self, executor: &mut Executor) -> Vec<u32> {
        let (guide, objects) = executor.parts();
        let mut votes = vec![0; self.variables.len()];
        for id in (0..objects.count() as u32).map(Id) {
            let steering: Vec<Id> = match &objects[id] {
                Object::Call(function, arguments) => {
                    let recursion = guide.terms().recursion(function);
                    let positions =
                        (0..arguments.len()).filter(|&position| recursion.steers(position));
                    positions.map(|position| arguments[position]).collect()
                }
                Object::Apply(Primitive::Len, arguments) => arguments.clone(),
                Object::Apply(Primitive::Expt, arguments) => vec![arguments[1]],
                _ => continue,
            };
            for (vote, variable) in votes.iter_mut().zip(&self.variables) {
                *vote += usize::from(steering.contains(variable));
            }
        }
        let mut positions: Vec<u32> = (0..votes.len() as u32)
            .filter(|&it| votes[it as usize] > 0)
            .collect();
        positions.sort_by_key(|&position| std::cmp::Reverse(votes[position as usize]));
        positions
    }

    /// One round, on an assignment that meets the goal and the facts. `refutes` says whether a guess is a
    /// counterexample.
    pub fn round(
        &mut self,
        executor: &mut Executor,
        assignment: &[bool],
        refutes: &mut dyn FnMut(Guess) -> bool,
    ) -> Result<Round, Halt> {
        let (guide, objects) = executor.parts();
        let mut model = Model::new(objects, &self.named, assignment);
        model.justify(&self.goal, &self.variables, &self.facts);
        let classes = Classes::new(&model);

        let (mut plan, integers) = self.broken_facts(&classes, guide.terms())?;
        let mut splits = self.splits + usize::from(plan.is_empty() && integers.split.is_some());
        if plan.is_empty() && self.splits < MAX_SPLITS {
            plan = self.new_among(integers.split);
        }
        if plan.is_empty() {
            let guess =
                |style| Witness::new(&classes, &integers.values, style).guess(&self.variables);
            if STYLES.into_iter().map(guess).any(refutes) {
                return Ok(Round::Refuted);
            }
            plan = self.further_facts(&classes, guide.terms(), &integers.values);
            splits = 0;
        }
        if plan.is_empty() || self.steps.len() > self.reach.facts {
            let names = Names {
                variables: &self.statement.variables,
                objects: &self.variables,
            };
            return Ok(Round::Open(names.case(&model)));
        }

        self.splits = splits;
        for (step, generation) in plan {
            self.state(executor, step, generation)?;
        }
        Ok(Round::Stated)
    }

    /// Those of the steps that have not been taken. They make no new generation.
    fn new_among(&self, steps: impl IntoIterator<Item = Step>) -> Plan {
        let generation = |step: &Step| {
            let generations = step
                .subjects()
                .into_iter()
                .map(|id| self.generations[id.0 as usize]);
            generations.max().unwrap_or(0)
        };
        let new = steps.into_iter().filter(|step| !self.steps.contains(step));
        new.map(|step| (generation(&step), step))
            .map(|(generation, step)| (step, generation))
            .collect()
    }

    /// The facts about primitives that the model breaks, from the cheapest kind that has any.
    fn broken_facts(
        &self,
        classes: &Classes,
        advisor: &TermAdvisor,
    ) -> Result<(Plan, Solved), Halt> {
        let mut plan = self.new_among(equality::broken_facts(classes));
        plan.extend(self.new_among(axioms::laws_that_apply(classes)));
        if !plan.is_empty() {
            return Ok((plan, Solved::default()));
        }
        let solved = match linear::check(classes, self.budget)? {
            Finding::Absurd(step) => return Ok((self.new_among([step]), Solved::default())),
            Finding::Solved { integers, split } => Solved {
                values: integers,
                split,
            },
        };
        plan = self.new_among(axioms::bounded_integers(classes, &advisor.ledger));
        if plan.is_empty() {
            plan = self.new_among(linear::coincidences(classes, &solved.values));
        }
        Ok((plan, solved))
    }

    /// Of all the instances and openings that are new, those that are nearest to the statement. At one distance,
    /// instances come first, since they may make opening needless.
    fn further_facts(&self, classes: &Classes, advisor: &TermAdvisor, integers: &Integers) -> Plan {
        let mut offers = self.instances(classes, advisor);
        offers.extend(self.openings(classes, advisor));
        offers.retain(|offer| offer.generation < self.reach.generations);
        offers.retain(|offer| {
            offer
                .steps
                .last()
                .is_some_and(|step| !self.steps.contains(step))
        });

        let mut plan = self.new_among(linear::small_values(classes, integers));
        let nearest = offers.iter().map(Offer::distance).min();
        for offer in offers
            .into_iter()
            .filter(|offer| Some(offer.distance()) == nearest)
        {
            plan.extend(
                offer
                    .steps
                    .into_iter()
                    .map(|step| (step, offer.generation + 1)),
            );
        }
        plan
    }

    fn instances(&self, classes: &Classes, advisor: &TermAdvisor) -> Vec<Offer> {
        let mut offers = Vec::new();
        let mut offer = |rule, objects, generation| {
            offers.push(Offer {
                steps: vec![Step::Instance(rule, objects)],
                generation,
                is_opening: false,
            });
        };
        let matcher = Matcher {
            classes,
            ledger: &advisor.ledger,
        };
        for (lemma, trigger) in &advisor.triggers {
            for found in matcher.instances(trigger, advisor.variable_count(*lemma)) {
                let objects = found.bindings.into_iter().flatten().collect();
                offer(Rule::Lemma(*lemma as u32), objects, found.generation);
            }
        }
        if let Some(position) = advisor
            .theory
            .induction
            .filter(|_| !advisor.theory.is_termination)
        {
            let scheme = Scheme {
                model: classes.model,
                ledger: &advisor.ledger,
                variables: &self.variables,
                position: position as usize,
                generations: &self.generations,
            };
            // A hypothesis is as near as the statement, so what it calls is as near as what an opening does.
            for objects in scheme.hypotheses() {
                offer(Rule::Itself, objects, 0);
            }
        }
        offers
    }

    fn openings(&self, classes: &Classes, advisor: &TermAdvisor) -> Vec<Offer> {
        let mut offers = Vec::new();
        for &application in &classes.model.relevant {
            let generation = self.generations[application.0 as usize];
            let mut offer = |steps, generation| {
                offers.push(Offer {
                    steps,
                    generation,
                    is_opening: true,
                })
            };
            match &classes.objects[application] {
                Object::Call(function, _) if function.definition().is_stub() => {}
                Object::Call(function, _)
                    if advisor.theory.termination.get(function) == Some(&Rule::Itself) => {}
                Object::Call(function, arguments) => {
                    // The user asked that such a function stay closed, so it is the last to be opened.
                    let generation =
                        generation + u32::from(advisor.theory.uninterpreted.contains(function));
                    offer(
                        equality::again_on(classes, application, arguments.clone(), true),
                        generation,
                    );

                    let constant = |&id: &Id| {
                        classes
                            .typed(id)
                            .filter(|&it| classes.objects[it].constant().is_some())
                    };
                    let constants: Vec<Id> = arguments
                        .iter()
                        .map(|id| constant(id).unwrap_or(*id))
                        .collect();
                    if constants != *arguments {
                        offer(
                            equality::again_on(classes, application, constants, true),
                            generation + 1,
                        );
                    }
                }
                Object::Apply(Primitive::Len, list) => {
                    offer(vec![Step::law_on("len-by-cdr", list)], generation)
                }
                Object::Apply(Primitive::Expt, arguments) => {
                    let operands = [
                        ("x", Operand::Object(arguments[0])),
                        ("n", Operand::Object(arguments[1])),
                    ];
                    offer(vec![Step::law("expt-by-one-less", operands)], generation);
                }
                _ => {}
            }
        }
        offers
    }

    fn state(&mut self, executor: &mut Executor, step: Step, generation: u32) -> Result<(), Halt> {
        if self.steps.contains(&step) {
            return Ok(());
        }
        let (guide, objects) = executor.parts();
        let known = guide.facts().len();
        guide.begin(objects, &step, generation);
        executor.state(&step.fact())?;

        // Facts that the guide stated on the way come first, and the step's own is the last.
        for &holds in &executor.advisor.facts()[known..] {
            self.facts.push(Stated {
                holds,
                subjects: step.subjects(),
            });
        }
        self.steps.insert(step);
        self.take_in_new_objects(executor, generation);
        Ok(())
    }

    fn take_in_new_objects(&mut self, executor: &Executor, generation: u32) {
        let objects = executor.objects();
        for id in (self.generations.len()..objects.count()).map(|id| Id(id as u32)) {
            self.generations.push(generation);
            if let Some(name) = objects.name_of(id) {
                self.named.insert(name.node(), id);
            }
        }
    }
}

/// What the arithmetic made of a model.
#[derive(Default)]
struct Solved {
    values: Integers,
    /// A step that rules the solution out, if it is not whole.
    split: Option<Step>,
}

/// An instance or an opening that could be stated.
struct Offer {
    /// The last is the one that is offered, and the others lead up to it.
    steps: Vec<Step>,
    /// The generation of what it is about.
    generation: u32,
    is_opening: bool,
}

impl Offer {
    fn distance(&self) -> (u32, bool) {
        (self.generation, self.is_opening)
    }
}
