//! The built-in counterparts. Each answers a call with advice: the kernel's basis, a law, a split or a replacement.

mod arithmetic;
mod bitwise;
mod context;
mod division;
mod fractions;
mod lists;
mod small;

pub(crate) use context::{Context, Origins, free_bits};

use crate::laws::law;
use crate::stack::Cause;
use glassbox_kernel::{Advice, Callee, Object, Primitive};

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
