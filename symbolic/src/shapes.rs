//! Questions about shapes.

use glassbox_kernel::{BigInt, Budget, Callee, Class, Halt, Node, Primitive, Shape, Term, Value};

pub fn cons(car: Shape, cdr: Shape) -> Shape {
    Shape::Cons(Box::new([car, cdr]))
}

/// A balanced choice among the shapes, if there are any.
pub fn any_of(mut shapes: Vec<Shape>) -> Option<Shape> {
    if shapes.len() < 2 {
        return shapes.pop();
    }
    let second_half = shapes.split_off(shapes.len() / 2);
    Some(Shape::Either(Box::new([
        any_of(shapes)?,
        any_of(second_half)?,
    ])))
}

pub fn integers(low: impl Into<BigInt>, high: impl Into<BigInt>) -> Shape {
    Shape::Integers((Some(low.into()), Some(high.into())))
}

/// The integers of this many bits, the sign among them.
pub fn signed(bits: usize) -> Shape {
    let half = BigInt::from(1) << bits.saturating_sub(1);
    integers(-&half, half - 1)
}

pub fn is_finite(shape: &Shape) -> bool {
    match shape {
        Shape::Constant(_) | Shape::Boolean | Shape::Integers((Some(_), Some(_))) => true,
        Shape::Cons(parts) | Shape::Either(parts) => parts.iter().all(is_finite),
        Shape::Integers(_) | Shape::Anything => false,
    }
}

pub fn has_integers(shape: &Shape) -> bool {
    match shape {
        Shape::Integers(_) => true,
        Shape::Cons(parts) | Shape::Either(parts) => parts.iter().any(has_integers),
        Shape::Constant(_) | Shape::Boolean | Shape::Anything => false,
    }
}

/// True only if every value of `inner` is in `outer`.
pub fn is_within(inner: &Shape, outer: &Shape, budget: &Budget) -> Result<bool, Halt> {
    Ok(match (inner, outer) {
        _ if inner == outer => true,
        (Shape::Either(sides), _) => {
            is_within(&sides[0], outer, budget)? && is_within(&sides[1], outer, budget)?
        }
        (Shape::Cons(a), Shape::Cons(b)) => {
            is_within(&a[0], &b[0], budget)? && is_within(&a[1], &b[1], budget)?
        }
        _ => Class::of_shape(inner).minus(outer, budget)?.is_empty(),
    })
}

/// A term that says whether the variable in this slot lies in the shape.
pub fn membership(shape: &Shape, slot: usize) -> Term {
    let mut builder = Membership {
        term: Term::default(),
        slot: slot as u32,
        steps: Vec::new(),
    };
    builder.test(shape);
    builder.term
}

struct Membership {
    term: Term,
    slot: u32,
    /// The cars and cdrs that lead from the variable to the part being tested.
    steps: Vec<Primitive>,
}

impl Membership {
    fn call(&mut self, primitive: Primitive, arguments: &[u32]) -> u32 {
        self.term
            .push(Node::Call(Callee::Primitive(primitive), arguments.into()))
    }

    fn constant(&mut self, value: Value) -> u32 {
        self.term.push(Node::Constant(value))
    }

    fn part(&mut self) -> u32 {
        let variable = self.term.push(Node::Variable(self.slot));
        self.steps
            .clone()
            .into_iter()
            .fold(variable, |whole, step| self.call(step, &[whole]))
    }

    fn is(&mut self, recognizer: Primitive) -> u32 {
        let part = self.part();
        self.call(recognizer, &[part])
    }

    fn all(&mut self, tests: &[u32]) -> u32 {
        let truth = self.constant(Value::T);
        tests.iter().rfold(truth, |then, &test| {
            let other = self.constant(Value::NIL);
            self.term.push(Node::If([test, then, other]))
        })
    }

    fn test(&mut self, shape: &Shape) -> u32 {
        match shape {
            Shape::Anything => self.constant(Value::T),
            Shape::Constant(value) => {
                let sides = [self.part(), self.constant(value.clone())];
                self.call(Primitive::Equal, &sides)
            }
            Shape::Boolean => self.test(&Shape::Either(Box::new(
                [Value::T, Value::NIL].map(Shape::Constant),
            ))),
            Shape::Either(sides) => {
                let children = [
                    self.test(&sides[0]),
                    self.constant(Value::T),
                    self.test(&sides[1]),
                ];
                self.term.push(Node::If(children))
            }
            Shape::Integers((low, high)) => {
                let mut tests = vec![self.is(Primitive::Integerp)];
                if let Some(low) = low {
                    let sides = [self.constant(Value::Integer(low - 1)), self.part()];
                    tests.push(self.call(Primitive::Less, &sides));
                }
                if let Some(high) = high {
                    let sides = [self.part(), self.constant(Value::Integer(high + 1))];
                    tests.push(self.call(Primitive::Less, &sides));
                }
                self.all(&tests)
            }
            Shape::Cons(parts) => {
                let mut tests = vec![self.is(Primitive::Consp)];
                for (step, part) in [Primitive::Car, Primitive::Cdr].into_iter().zip(&**parts) {
                    self.steps.push(step);
                    tests.push(self.test(part));
                    self.steps.pop();
                }
                self.all(&tests)
            }
        }
    }
}
