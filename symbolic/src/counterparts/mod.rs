//! The built-in counterparts. Each answers a call with advice: the kernel's basis, a law, a split or a replacement.

mod arithmetic;
mod bitwise;
mod division;
mod fractions;
mod lists;
mod small;

use crate::path::Path;
use crate::stack::Cause;
use glassbox_kernel::{
    Advice, BigInt, Callee, Id, Lit, Map, Object, Objects, Operand, Primitive, Rule, Value, Word,
    law_names,
};
use std::borrow::Cow;
use std::sync::LazyLock;

/// `None` leaves the call to be done value by value, or else to stay an application.
type Counterpart = fn(&mut Context) -> Option<Advice>;

fn counterpart(primitive: Primitive) -> Counterpart {
    use Primitive::*;
    match primitive {
        Cons => |_| Some(Advice::Plain),
        Car | Cdr | Consp | Integerp | Rationalp | ComplexRationalp | Numberp | Characterp
        | Stringp | Symbolp => lists::by_type,
        Equal => lists::equal,
        Len => |call| call.typed().then(|| law("len-by-cdr", [])),
        CharCode => |call| call.typed().then(|| law("char-code-of-other", [])),
        CodeChar => lists::code_char,
        SymbolName => |call| lists::not_a_symbol(call, "symbol-name-of-other"),
        SymbolPackageName => |call| lists::not_a_symbol(call, "symbol-package-name-of-other"),
        Coerce => {
            |call| matches!(call.object(0), Object::Integer(_)).then(|| law("coerce-of-number", []))
        }
        Add => arithmetic::add,
        Multiply => arithmetic::multiply,
        Expt => arithmetic::expt,
        Negate | Less | Logand | Logior | Logxor | Lognot => {
            |call| call.integers().then_some(Advice::Plain)
        }
        Numerator => |call| call.integers().then(|| law("numerator-of-integer", [])),
        Denominator => |call| call.integers().then(|| law("denominator-of-integer", [])),
        Realpart => |call| call.integers().then(|| law("realpart-of-rational", [])),
        Imagpart => |call| call.integers().then(|| law("imagpart-of-rational", [])),
        Floor => division::floor,
        Mod => division::modulo,
        Ash => bitwise::ash,
        Logbitp => bitwise::logbitp,
        Logcount => bitwise::logcount,
        IntegerLength => bitwise::integer_length,
        _ => |_| None,
    }
}

pub(crate) fn advise(callee: &Callee, call: &mut Context) -> Advice {
    let primitive = match callee {
        Callee::Primitive(primitive) => *primitive,
        Callee::Function(function) => {
            return lists::look_up(&function.definition().name, call).unwrap_or(Advice::Plain);
        }
        Callee::Sibling(_) => return Advice::Plain,
    };
    let whole = primitive == Primitive::Cons
        || primitive == Primitive::Equal && call.arguments[0] == call.arguments[1];
    let choice = call.arguments.iter().find_map(|&id| {
        if let Object::Ite(test, _) = call.objects[id] {
            Some(test)
        } else {
            None
        }
    });
    match choice {
        _ if whole => Advice::Plain,
        Some(test) => Advice::Split(test),
        None => fractions::advise(primitive, call)
            .or_else(|| counterpart(primitive)(call))
            .or_else(|| small::by_value(call))
            .unwrap_or_else(|| {
                call.cause = Some(Cause::Unsupported);
                if primitive.is_total() {
                    Advice::Defer
                } else {
                    Advice::GiveUp
                }
            }),
    }
}

pub(crate) fn law_index(name: &str) -> Option<u32> {
    static INDICES: LazyLock<Map<&str, u32>> = LazyLock::new(|| law_names().zip(0..).collect());
    INDICES.get(name).copied()
}

fn law<const N: usize>(name: &str, operands: [Operand; N]) -> Advice {
    Advice::Rewrite(
        Rule::Law(law_index(name).expect("the kernel has each law that is named here")),
        operands.into(),
    )
}

fn number(integer: impl Into<BigInt>) -> Operand {
    Operand::Integer(integer.into())
}

/// How some objects were made, which their bits do not show.
#[derive(Default)]
pub(crate) struct Facts {
    /// `x`, for an object that is `(- x)`.
    negated: Map<Id, Id>,
    /// A natural number `n`, for an object that is `(ash 1 n)`.
    exponent: Map<Id, Id>,
    /// The literal of `(< 0 x)`, for `x`.
    positive: Map<Id, Lit>,
}

impl Facts {
    pub fn learn(&mut self, objects: &Objects, primitive: Primitive, arguments: &[Id], result: Id) {
        let is = |id: Id, integer: i32| objects[id].constant() == Some(&Value::integer(integer));
        let word = |id: Id| {
            if let Object::Integer(word) = &objects[id] {
                Some(word)
            } else {
                None
            }
        };
        match (primitive, arguments) {
            (Primitive::Negate, &[x]) if x < result && word(x).is_some() => {
                _ = self.negated.insert(result, x)
            }
            (Primitive::Ash, &[x, n])
                if is(x, 1) && word(n).is_some_and(is_natural) && word(result).is_some() =>
            {
                self.exponent.insert(result, n);
            }
            (Primitive::Less, &[zero, x]) if is(zero, 0) => self
                .positive
                .extend(objects[result].literal().map(|it| (x, it))),
            _ => {}
        }
    }
}

fn is_natural(word: &Word) -> bool {
    word.low >= BigInt::ZERO
}

/// The positions of the bits that are not constant.
fn free_bits(word: &Word) -> impl DoubleEndedIterator<Item = usize> {
    (0..word.bits.len()).filter(|&at| !word.bits[at].is_constant())
}

/// A call, none of whose arguments is a choice by the time that a primitive's counterpart sees it.
pub(crate) struct Context<'a, 'p> {
    objects: &'a Objects,
    arguments: &'a [Id],
    facts: &'a Facts,
    path: &'a mut Path<'p>,
    /// The rule whose right side makes this call.
    within: Option<Rule>,
    /// Set if the advice may leave the call stuck where it matters.
    pub cause: Option<Cause>,
}

impl<'a, 'p> Context<'a, 'p> {
    pub fn new(
        objects: &'a Objects,
        arguments: &'a [Id],
        facts: &'a Facts,
        path: &'a mut Path<'p>,
        within: Option<Rule>,
    ) -> Self {
        Context {
            objects,
            arguments,
            facts,
            path,
            within,
            cause: None,
        }
    }

    fn object(&self, position: usize) -> &'a Object {
        &self.objects[self.arguments[position]]
    }

    fn word(&self, position: usize) -> Option<Cow<'a, Word>> {
        self.object(position).word()
    }

    fn constant(&self, position: usize) -> Option<&'a BigInt> {
        self.object(position).constant()?.as_integer()
    }

    fn integers(&self) -> bool {
        (0..self.arguments.len())
            .all(|at| matches!(self.object(at), Object::Integer(_)) || self.constant(at).is_some())
    }

    fn typed(&self) -> bool {
        self.arguments.iter().all(|&id| self.objects[id].is_typed())
    }

    fn is_within(&self, name: &str) -> bool {
        self.within.is_some() && self.within == law_index(name).map(Rule::Law)
    }

    /// `k`, if the argument is known to be `(ash 1 k)`.
    fn power_of_two(&self, position: usize) -> Option<Operand> {
        match self.constant(position) {
            Some(power) => power
                .trailing_zeros()
                .filter(|k| k + 1 == power.bits() && *power > BigInt::ZERO)
                .map(number),
            None => self
                .facts
                .exponent
                .get(&self.arguments[position])
                .map(|&k| Operand::Object(k)),
        }
    }
}
