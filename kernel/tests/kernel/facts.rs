//! Named tests, facts, deferred functions and induction keep the invariant under random advice.

use crate::faithful::{Faithful, Meaning, Missing};
use crate::interpreter::record;
use crate::lisp::{World, statement, symbol, value};
use crate::random;
use fastrand::Rng;
use glassbox_kernel::*;
use std::time::Duration;

/// `spin` never returns, `short` returns only on an atom, and `open` has no body.
pub fn world() -> World {
    let mut world = World::new(
        "(not (x) (if x nil t))
         (twice (x) (+ x x))
         (size (x) (if (consp x) (+ 1 (size (cdr x))) 0))
         (spin (x) (spin x))
         (short (x) (if (consp x) (short x) 7))",
    );
    let stub = Definition::stub(symbol("open"), vec![symbol("x")]);
    world
        .0
        .push(Clique::new(vec![stub]).unwrap().function(0).unwrap());
    world
}

pub fn over_x(world: &World, hypothesis: &str, conclusion: &str) -> Statement {
    let [hypothesis, conclusion] = [hypothesis, conclusion].map(|text| world.term(text));
    Statement::new(
        vec![symbol("x")],
        hypothesis,
        conclusion,
        Packages::default(),
    )
    .unwrap()
}

/// All are true. Some mention a call that does not return, where it is not evaluated.
fn lemmas(world: &World) -> Vec<Statement> {
    let texts = [
        ("t", "(equal (size x) (size x))"),
        ("t", "(equal (open x) (open x))"),
        ("t", "(equal (twice x) (if t (+ x x) (spin x)))"),
        ("(not (consp x))", "(equal (short x) 7)"),
        ("(spin x)", "(equal (spin x) 1)"),
        ("nil", "(equal (spin x) 2)"),
        ("t", "(equal (size (size x)) 0)"),
        ("(not (consp x))", "(equal (twice (short x)) 14)"),
        ("t", "(if (consp x) t (short x))"),
        ("t", "(not (< (size x) 0))"),
    ];
    texts
        .map(|(hypothesis, conclusion)| over_x(world, hypothesis, conclusion))
        .into()
}

/// Advice of every kind, most of which fits its question.
struct Wild<'a> {
    random: Rng,
    lemmas: &'a [Statement],
    induction: Option<u32>,
    /// How many objects there were at the last question.
    count: u32,
    answers: Vec<Advice>,
    closing: u32,
}

impl Wild<'_> {
    fn answer(&mut self, advice: Advice) -> Advice {
        self.answers.push(advice.clone());
        advice
    }

    fn operand(&mut self) -> Operand {
        match self.random.u8(..5) {
            0 => Operand::Integer(self.random.i8(-2..4).into()),
            _ => Operand::Object(Id(self.random.u32(..=self.count))),
        }
    }

    fn fact(&mut self) -> Fact {
        let law_index = self.random.u32(..law_names().count() as u32);
        let (rule, count) = match self.random.u8(..10) {
            0..3 => return Fact::Again(Id(self.random.u32(..=self.count))),
            3 => return self.arithmetic(),
            4 | 5 => (
                Rule::Law(law_index),
                law(law_index).unwrap().statement.variables.len(),
            ),
            6 => (Rule::Lemma(self.random.u32(..=self.lemmas.len() as u32)), 1),
            _ => (Rule::Itself, 1),
        };
        let count = if self.random.u8(..20) == 0 {
            self.random.usize(..4)
        } else {
            count
        };
        Fact::Instance(rule, (0..count).map(|_| self.operand()).collect())
    }

    /// Two comparisons of the same objects, so that their sum is often constant.
    fn arithmetic(&mut self) -> Fact {
        let sides = [self.operand(), self.operand()];
        let premise = |_| {
            let first = self.random.usize(..2);
            Premise {
                left: sides[first].clone(),
                relation: [Relation::Less, Relation::NotLess, Relation::Equal]
                    [self.random.usize(..3)],
                right: sides[1 - first].clone(),
                weight: [1, 1, 1, 0, -1][self.random.usize(..5)].into(),
            }
        };
        Fact::Arithmetic((0..2).map(premise).collect())
    }

    fn rule_for(&mut self, call: &Call) -> Rule {
        let fits = |&at: &usize| {
            Equation::new(&self.lemmas[at]).is_some_and(|it| it.callee == call.callee)
        };
        let fitting: Vec<usize> = (0..self.lemmas.len()).filter(fits).collect();
        match (self.random.u8(..8), self.random.choice(fitting)) {
            (0..5, Some(at)) => Rule::Lemma(at as u32),
            (5, _) => Rule::Lemma(self.random.u32(..self.lemmas.len() as u32)),
            _ => Rule::Itself,
        }
    }
}

impl Advisor for Wild<'_> {
    fn opening(&mut self) -> Advice {
        self.answer(Advice::Begin {
            induction: self.induction,
        })
    }

    fn branch(&mut self, _: &Objects, _: Lit, _: Site) -> Advice {
        let advice = if self.random.u8(..30) == 0 {
            Advice::Only(self.random.bool())
        } else {
            Advice::Plain
        };
        self.answer(advice)
    }

    fn call(&mut self, objects: &Objects, call: &Call) -> Advice {
        self.count = objects.count() as u32;
        let test = |&id: &Id| match objects[id] {
            Object::Ite(test, _) => Some(test),
            _ => None,
        };
        let is_function = matches!(call.callee, Callee::Function(_));
        let is_plain = *call.callee == Callee::Primitive(Primitive::Cons)
            || call.arguments.iter().all(|&id| objects[id].is_typed())
            || call.arguments.len() == 2 && call.arguments[0] == call.arguments[1];
        let advice = match self.random.u8(..32) {
            _ if self.answers.len() > 200 => Advice::GiveUp,
            0 => Advice::State(self.fact()),
            1 => Advice::ReplaceByEqual(self.random.u32(..3), self.operand()),
            2..8 if call.previous.is_some() => Advice::Reuse,
            2..16 if is_function => Advice::DeferBy(self.rule_for(call), Vec::new()),
            16..20 if is_function => Advice::Rewrite(self.rule_for(call), Vec::new()),
            _ if is_function => Advice::Plain,
            2..28 if let Some(test) = call.arguments.iter().find_map(test) => Advice::Split(test),
            2..24 if is_plain => Advice::Plain,
            _ => Advice::Defer,
        };
        self.answer(advice)
    }

    fn closing(&mut self) -> Advice {
        self.closing += 1;
        let advice = if self.closing > 6 {
            Advice::Plain
        } else {
            Advice::State(self.fact())
        };
        self.answer(advice)
    }
}

/// A call on constants that does not return runs until this ends it.
fn brief() -> Budget {
    Budget::default().part(Some(Duration::from_millis(20)), None)
}

fn wild<'a>(random: &mut Rng, lemmas: &'a [Statement], induction: Option<u32>) -> Wild<'a> {
    Wild {
        random: random.fork(),
        lemmas,
        induction,
        count: 2,
        answers: Vec::new(),
        closing: 0,
    }
}

#[test]
fn whatever_the_advice_results_and_facts_are_right_under_a_faithful_assignment() {
    let world = world();
    let lemmas = lemmas(&world);
    let packages = Packages::default();
    let mut checked = 0;
    let mut with_facts = 0;
    for seed in 0..1_500 {
        let mut random = Rng::with_seed(seed);
        let claim = statement(
            random::term(&mut random, &world, 1),
            random::term(&mut random, &world, 3),
        );
        let shapes = [
            Shape::Anything,
            Shape::Anything,
            random::shape(&mut random, 1),
        ];
        let budget = brief();
        let mut interpreter = Interpreter::new(
            wild(&mut random, &lemmas, None),
            &lemmas,
            &packages,
            &budget,
        );
        let Ok(execution) = interpreter.execute(&claim, &shapes) else {
            continue;
        };

        let record = record(&interpreter.advisor.answers);
        let unlimited = Budget::default();
        let mut replay = Interpreter::new(Replay::new(&record), &lemmas, &packages, &unlimited);
        assert_eq!(
            replay.execute(&claim, &shapes).unwrap().assumption,
            execution.assumption,
            "seed {seed}"
        );
        assert_eq!(
            replay.objects().count(),
            interpreter.objects().count(),
            "seed {seed}"
        );

        interpreter.advisor.answers.clear();
        let Ok(outcome) = interpreter.term(&claim.conclusion, &execution.variables) else {
            continue;
        };
        with_facts += usize::from(interpreter.facts() != Lit::TRUE);
        for _ in 0..6 {
            let meaning = Meaning {
                seed: random.u64(..),
            };
            let unknowns: Vec<Value> = (0..8).map(|_| random::any_value(&mut random, 2)).collect();
            let mut check = || -> Result<(), Missing> {
                let faithful =
                    Faithful::new(&meaning, interpreter.objects(), &unknowns, random.u64(..))?;
                assert!(faithful.holds(interpreter.facts()), "seed {seed}");
                let values: Result<Vec<_>, _> = execution
                    .variables
                    .iter()
                    .map(|&id| faithful.value(id))
                    .collect();
                let values = values?;
                if meaning.refutes(&claim, &values)? {
                    assert!(
                        faithful.holds(execution.assumption) && faithful.holds(execution.violation),
                        "seed {seed}"
                    );
                }
                let expected = meaning.term(&claim.conclusion, &values);
                if !faithful.holds(outcome.stuck) && expected != Err(Missing::TooLarge) {
                    assert_eq!(Ok(faithful.value(outcome.object)?), expected, "seed {seed}");
                    checked += 1;
                }
                Ok(())
            };
            assert_ne!(check(), Err(Missing::Diverges));
        }
    }
    assert!(
        checked > 2_000 && with_facts > 300,
        "{checked} results were not stuck, and {with_facts} had facts"
    );
}

/// The values that are smaller than this one, as the rule of induction has it.
fn smaller(value: &Value) -> Vec<Value> {
    if let Some((car, cdr)) = value.pair() {
        return vec![car.clone(), cdr.clone()];
    }
    let magnitude = value
        .as_integer()
        .map_or(0, |integer| i32::try_from(integer.magnitude()).unwrap());
    (1 - magnitude..magnitude).map(Value::integer).collect()
}

#[test]
fn a_false_statement_used_as_its_own_lemma_keeps_its_smallest_counterexample() {
    let world = world();
    let lemmas = lemmas(&world);
    let packages = Packages::default();
    let universe =
        value("(nil t 0 1 -1 2 -2 3 1/2 -1/2 a (nil) (1) (1 . 2) (0 1) ((1) 2) (nil nil nil))");
    let fixed = [
        ("t", "(equal (spin x) 1)"),
        ("t", "(equal (short x) (short x))"),
        ("t", "(equal (size x) 1)"),
        ("t", "(equal (size x) (size (cdr x)))"),
        ("t", "(equal (twice x) (twice (- x)))"),
        ("t", "(equal (open x) (open (car x)))"),
        ("(rationalp x)", "(equal (twice x) (twice (* x 1/2)))"),
    ];
    let mut checked = 0;
    for seed in 0..2_000 {
        let mut random = Rng::with_seed(seed);
        let claim = match fixed.get(seed as usize % 12) {
            Some((hypothesis, conclusion)) => over_x(&world, hypothesis, conclusion),
            None => {
                let [mut hypothesis, mut conclusion] = [Term::default(), Term::default()];
                random::add_term(&mut random, &world, 1, 1, &mut hypothesis);
                random::add_term(&mut random, &world, 1, 3, &mut conclusion);
                Statement::new(
                    vec![symbol("x")],
                    hypothesis,
                    conclusion,
                    Packages::default(),
                )
                .unwrap()
            }
        };
        let budget = brief();
        let mut interpreter = Interpreter::new(
            wild(&mut random, &lemmas, Some(0)),
            &lemmas,
            &packages,
            &budget,
        );
        let Ok(execution) = interpreter.execute(&claim, &[Shape::Anything]) else {
            continue;
        };

        let meaning = Meaning { seed };
        let refutes = |value: &Value| meaning.refutes(&claim, std::slice::from_ref(value));
        for candidate in universe.elements() {
            if refutes(candidate) == Ok(true)
                && smaller(candidate)
                    .iter()
                    .all(|part| refutes(part) == Ok(false))
                && let Ok(faithful) = Faithful::new(
                    &meaning,
                    interpreter.objects(),
                    std::slice::from_ref(candidate),
                    0,
                )
            {
                let is_met =
                    faithful.holds(execution.assumption) && faithful.holds(execution.violation);
                assert!(is_met, "seed {seed} loses {candidate}");
                checked += 1;
            }
        }
    }
    assert!(
        checked > 3_000,
        "only {checked} counterexamples were smallest"
    );
}
