//! Random values, shapes and terms, and assignments to an execution's inputs.

use crate::lisp::{World, value};
use fastrand::Rng;
use glassbox_kernel::*;

pub fn atom(random: &mut Rng) -> Value {
    match random.u8(..12) {
        0 => Value::NIL,
        1 => Value::T,
        2 => value(["1/2", "-7/3", "5/2", "#c(1 1)", "#c(0 -1/2)"][random.usize(..5)]),
        3 => value(["a", ":a", "list", "#\\a", "#\\b", "\"a\"", "\"\""][random.usize(..7)]),
        4 => Value::integer(random.i16(-300..300)),
        _ => Value::integer(random.i8(-5..9)),
    }
}

/// Any value that a term can denote.
pub fn constant(random: &mut Rng, depth: u32) -> Value {
    if depth > 0 && random.u8(..4) == 0 {
        Value::cons(constant(random, depth - 1), constant(random, depth - 1))
    } else {
        atom(random)
    }
}

pub fn any_value(random: &mut Rng, depth: u32) -> Value {
    match random.u8(..16) {
        0 => Value::Foreign(random.u32(..2)),
        1..4 if depth > 0 => {
            Value::cons(any_value(random, depth - 1), any_value(random, depth - 1))
        }
        _ => atom(random),
    }
}

pub fn integers(low: i32, high: i32) -> Shape {
    Shape::Integers((Some(low.into()), Some(high.into())))
}

pub fn either(a: Shape, b: Shape) -> Shape {
    Shape::Either(Box::new([a, b]))
}

pub fn cons(car: Shape, cdr: Shape) -> Shape {
    Shape::Cons(Box::new([car, cdr]))
}

pub fn shape(random: &mut Rng, depth: u32) -> Shape {
    match random.u8(..20) {
        0..3 => Shape::Constant(constant(random, 1)),
        3..5 => Shape::Boolean,
        5 => Shape::Anything,
        6 => Shape::Integers((
            random.bool().then(|| random.i8(-4..1).into()),
            random.bool().then(|| random.i8(1..6).into()),
        )),
        7..10 if depth > 0 => cons(shape(random, depth - 1), shape(random, depth - 1)),
        10..14 if depth > 0 => either(shape(random, depth - 1), shape(random, depth - 1)),
        _ => {
            let low = random.i32(-9..5);
            integers(low, low + random.i32(..12).rem_euclid(12))
        }
    }
}

/// What a shape means.
pub fn is_in(value: &Value, shape: &Shape) -> bool {
    match shape {
        Shape::Constant(constant) => value == constant,
        Shape::Boolean => matches!(value, Value::Boolean(_)),
        Shape::Integers((low, high)) => value
            .as_integer()
            .is_some_and(|n| low.iter().all(|low| low <= n) && high.iter().all(|high| n <= high)),
        Shape::Cons(parts) => value
            .pair()
            .is_some_and(|(car, cdr)| is_in(car, &parts[0]) && is_in(cdr, &parts[1])),
        Shape::Either(sides) => sides.iter().any(|side| is_in(value, side)),
        Shape::Anything => true,
    }
}

/// A value of the shape; or, where `stray` allows, one that differs from such a value in some part.
pub fn near(random: &mut Rng, shape: &Shape, stray: bool) -> Value {
    match shape {
        _ if stray && random.u8(..4) == 0 => any_value(random, 2),
        Shape::Constant(constant) => constant.clone(),
        Shape::Boolean => Value::Boolean(random.bool()),
        Shape::Integers((low, high)) => {
            let bound = |bound: &Option<BigInt>, default| {
                bound
                    .as_ref()
                    .map_or(default, |it| i32::try_from(it).unwrap())
            };
            Value::integer(
                random.i32(bound(low, -20) - i32::from(stray)..=bound(high, 20) + i32::from(stray)),
            )
        }
        Shape::Cons(parts) => Value::cons(
            near(random, &parts[0], stray),
            near(random, &parts[1], stray),
        ),
        Shape::Either(sides) => {
            let side = random.usize(..2);
            near(random, &sides[side], stray)
        }
        Shape::Anything => any_value(random, 2),
    }
}

pub fn world() -> World {
    World::new(
        "(not (x) (if x nil t))
         (twice (x) (+ x x))
         (pick (x y z) (let w (cons y z) (if x (car w) (cdr w))))
         (size (x) (if (consp x) (+ 1 (size (cdr x))) 0))
         (all-small (x) (if (consp x) (if (< (car x) 3) (all-small (cdr x)) nil) (equal x nil)))",
    )
}

/// Adds a term over so many variables.
pub fn add_term(
    random: &mut Rng,
    world: &World,
    variables: u32,
    depth: u32,
    term: &mut Term,
) -> u32 {
    let mut child =
        |random: &mut Rng, variables| add_term(random, world, variables, depth - 1, term);
    let node = match random.u8(..16) {
        0 | 1 if depth > 0 => Node::If([(); 3].map(|()| child(random, variables))),
        2 if depth > 0 => Node::Let(
            crate::lisp::symbol(&format!("v{variables}")),
            [child(random, variables), child(random, variables + 1)],
        ),
        3 | 4 if depth > 0 => {
            let function = random.choice(&world.0).unwrap();
            Node::Call(
                Callee::Function(function.clone()),
                function
                    .definition()
                    .formals
                    .iter()
                    .map(|_| child(random, variables))
                    .collect(),
            )
        }
        5..14 if depth > 0 => {
            use Primitive::*;
            let basis = [
                Equal, Cons, Car, Cdr, Consp, Integerp, Add, Negate, Less, Logand, Logior, Logxor,
                Lognot,
            ];
            let primitive = *if random.u8(..3) > 0 {
                random.choice(&basis)
            } else {
                random.choice(Primitive::NAMED)
            }
            .unwrap();
            Node::Call(
                Callee::Primitive(primitive),
                (0..primitive.arity())
                    .map(|_| child(random, variables))
                    .collect(),
            )
        }
        _ if random.u8(..4) == 0 => Node::Constant(constant(random, 2)),
        _ => Node::Variable(random.u32(..variables)),
    };
    term.push(node)
}

pub fn term(random: &mut Rng, world: &World, depth: u32) -> Term {
    let mut term = Term::default();
    add_term(random, world, 3, depth, &mut term);
    term
}

/// 64 random assignments to a graph's inputs, each with values for the unknowns.
pub struct Assignments {
    nodes: Vec<u64>,
    unknowns: Vec<Value>,
}

impl Assignments {
    pub fn new(random: &mut Rng, objects: &Objects) -> Assignments {
        let inputs: Vec<u64> = (0..objects.graph().inputs())
            .map(|_| random.u64(..))
            .collect();
        Assignments {
            nodes: objects.graph().simulate(&inputs),
            unknowns: (0..100).map(|_| any_value(random, 2)).collect(),
        }
    }

    pub fn holds(&self, lane: usize, literal: Lit) -> bool {
        literal.word(&self.nodes) >> lane & 1 == 1
    }

    pub fn value(&self, lane: usize, objects: &Objects, id: Id) -> Result<Value, Halt> {
        objects.value(
            id,
            &|literal| self.holds(lane, literal),
            &self.unknowns[lane..],
        )
    }
}
