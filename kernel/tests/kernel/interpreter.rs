//! The invariant holds on random terms under random advice, and the checker's replay gives the same result.

use crate::lisp::{World, run, statement};
use crate::random::{self, Assignments};
use fastrand::Rng;
use glassbox_kernel::*;

/// Advice with no regard for sense.
struct Reckless {
    random: Rng,
    answers: Vec<Advice>,
}

impl Reckless {
    fn literal(&mut self, objects: &Objects, arguments: &[Id], more: usize) -> Lit {
        let own = self
            .random
            .choice(arguments)
            .and_then(|&id| match &objects[id] {
                Object::Ite(literal, _) | Object::Boolean(literal) => Some(*literal),
                Object::Integer(word) => self.random.choice(&word.bits).copied(),
                _ => None,
            });
        let any = Lit(self
            .random
            .u32(..2 * (objects.graph().gates().len() + more) as u32 + 1));
        own.filter(|_| self.random.u8(..4) > 0).unwrap_or(any) ^ self.random.bool()
    }

    fn circuit(&mut self, objects: &Objects, arguments: &[Id]) -> Circuit {
        let count = self.random.usize(..3);
        let gates = (0..count).map(|made| match self.random.u8(..20) {
            0 => Gate::Input(0),
            _ => Gate::Ite([(); 3].map(|()| self.literal(objects, arguments, made))),
        });
        let gates = gates.collect();
        let mut outputs = objects[arguments[0]]
            .word()
            .map_or(vec![Lit::FALSE], |word| word.bits.clone());
        let changed = self.random.usize(..outputs.len());
        outputs[changed] = self.literal(objects, arguments, count);
        outputs.truncate(self.random.usize(..30));
        Circuit { gates, outputs }
    }

    fn rewrite(&mut self, objects: &Objects, call: &Call) -> Advice {
        let fits = |&index: &u32| {
            Equation::new(&law(index).unwrap().statement).is_some_and(|it| it.callee == call.callee)
        };
        let fitting: Vec<u32> = (0..law_names().count() as u32).filter(fits).collect();
        let rule = match self.random.choice(fitting) {
            Some(index) if self.random.u8(..10) > 0 => Rule::Law(index),
            _ if self.random.bool() => Rule::Law(self.random.u32(..90)),
            _ => Rule::Lemma(self.random.u32(..5)),
        };
        let operands = (0..self.random.usize(1..4)).map(|_| match self.random.u8(..3) {
            0 => Operand::Object(Id(self.random.u32(..=objects.count() as u32))),
            _ => Operand::Integer(self.random.i8(-1..4).into()),
        });
        Advice::Rewrite(rule, operands.collect())
    }
}

impl Advisor for Reckless {
    fn branch(&mut self, _: &Objects, _: Lit, _: Site) -> Advice {
        let odd = [
            Advice::Only(true),
            Advice::Only(false),
            Advice::Only(true),
            Advice::Only(false),
            Advice::Reuse,
        ];
        self.answers.push(
            odd.get(self.random.usize(..30))
                .cloned()
                .unwrap_or(Advice::Plain),
        );
        self.answers.last().unwrap().clone()
    }

    fn call(&mut self, objects: &Objects, call: &Call) -> Advice {
        let choice = call.arguments.iter().find_map(|&id| {
            if let Object::Ite(test, _) = objects[id] {
                Some(test)
            } else {
                None
            }
        });
        let advice = match self.random.u8(..24) {
            _ if self.answers.len() > 150 => Advice::GiveUp,
            0..12 if call.previous.is_some() => Advice::Reuse,
            0..18 if let Some(test) = choice => Advice::Split(test),
            0 | 1 => Advice::Split(self.literal(objects, call.arguments, 0)),
            2 | 3 => Advice::Defer,
            4..9 => self.rewrite(objects, call),
            9 => {
                Advice::ReplaceArgument(self.random.u32(..3), self.circuit(objects, call.arguments))
            }
            10 => Advice::ReplaceResult(self.circuit(objects, call.arguments)),
            _ => Advice::Plain,
        };
        self.answers.push(advice.clone());
        advice
    }
}

fn lemmas(world: &World) -> Vec<Statement> {
    let two = |hypothesis, conclusion| {
        Statement::new(
            vec![crate::lisp::symbol("x")],
            world.term(hypothesis),
            world.term(conclusion),
            Packages::default(),
        )
    };
    vec![
        two(
            "(if (integerp x) (< x 2) nil)",
            "(equal (twice x) (if (< x 2) (ash x 1) 0))",
        )
        .unwrap(),
        world.statement("t", "(equal (pick x y y) y)"),
        world.statement("t", "(equal (pick 1 y z) y)"),
        world.statement("t", "(consp (cons x y))"),
    ]
}

#[test]
fn whatever_the_advice_a_result_is_right_where_it_is_not_stuck() {
    let (world, packages, budget, mut checked) =
        (random::world(), Packages::default(), Budget::default(), 0);
    let lemmas = lemmas(&world);
    for seed in 0..2_500 {
        let mut random = Rng::with_seed(seed);
        let claim = statement(
            random::term(&mut random, &world, 1),
            random::term(&mut random, &world, 3),
        );
        let shapes = [(); 3].map(|()| random::shape(&mut random, 2));
        let mut interpreter = Interpreter::new(
            Reckless {
                random: random.fork(),
                answers: Vec::new(),
            },
            &lemmas,
            &packages,
            &budget,
        );
        let Ok(execution) = interpreter.execute(&claim, &shapes) else {
            continue;
        };
        let (record, size) = (
            record(&interpreter.advisor.answers),
            interpreter.objects().graph().gates().len(),
        );
        let mut replay = Interpreter::new(Replay::new(&record), &lemmas, &packages, &budget);
        let again = replay.execute(&claim, &shapes).unwrap();
        assert_eq!(
            (again.violation, replay.objects().graph().gates().len()),
            (execution.violation, size)
        );

        let Ok(outcome) = interpreter.term(&claim.conclusion, &execution.variables) else {
            continue;
        };
        let (objects, assignments) = (
            interpreter.objects(),
            Assignments::new(&mut random, interpreter.objects()),
        );
        for lane in 0..6 {
            let values: Vec<Value> = execution
                .variables
                .iter()
                .map(|&id| assignments.value(lane, objects, id).unwrap())
                .collect();
            let (holds, [hypothesis, conclusion]) = (
                |literal| assignments.holds(lane, literal),
                [&claim.hypothesis, &claim.conclusion].map(|term| run(term, &values)),
            );
            if hypothesis == Err(Halt::Size) || conclusion == Err(Halt::Size) {
                continue;
            }
            if !holds(outcome.stuck) {
                assert_eq!(
                    assignments.value(lane, objects, outcome.object),
                    conclusion,
                    "seed {seed}"
                );
                checked += 1;
            }
            assert!(
                holds(execution.assumption) || hypothesis == Ok(Value::NIL),
                "seed {seed}"
            );
            assert!(
                holds(execution.violation) || conclusion.is_ok_and(|value| !value.is_nil()),
                "seed {seed}"
            );
        }
    }
    assert!(checked > 5_000, "only {checked} results were not stuck");
}

pub fn record(answers: &[Advice]) -> Vec<(u64, Advice)> {
    let runs = answers.split_inclusive(|advice| *advice != Advice::Plain);
    runs.map(|run| (run.len() as u64 - 1, run[run.len() - 1].clone()))
        .collect()
}

#[test]
fn endless_recursion_halts_and_proves_nothing() {
    let world = World::new("(liar (x) (if (liar x) nil t))");
    let (claim, budget) = (world.statement("t", "(liar x)"), Budget::default());
    let halt = on_deep_stack(|| {
        Interpreter::new(Replay::new(&[]), &[], &claim.packages, &budget)
            .execute(&claim, &[Shape::Boolean, Shape::Boolean, Shape::Boolean])
            .err()
    });
    assert_eq!(halt, Ok(Some(Halt::Depth)));
}
