//! Advice for a primitive with an opaque argument. It goes by the form of the arguments alone, so the same call always
//! gets the same name.

use super::opaque::{alternatives, is_opaque};
use crate::laws::{law, number};
use glassbox_kernel::{Advice, BigInt, Id, Lit, Object, Objects, Primitive, Word};

/// Arithmetic is done on each alternative of its arguments only if they have this few in combination.
const MAX_ALTERNATIVES: usize = 8;

/// The shifter for the low bits of a far shift has at least this many stages.
const LEAST_COUNT_BITS: u64 = 6;

/// Whether it works on the bits of integers.
pub(crate) fn is_bitwise(primitive: Primitive) -> bool {
    use Primitive::*;
    matches!(
        primitive,
        Logand | Logior | Logxor | Lognot | Ash | Logbitp | Logcount | IntegerLength
    )
}

pub(crate) fn is_arithmetic(primitive: Primitive) -> bool {
    use Primitive::*;
    matches!(primitive, Add | Multiply | Negate | Floor | Mod | Expt)
}

/// `None` leaves the call to the counterparts, which split choices, and defer what they cannot do.
pub(crate) fn advise(objects: &Objects, primitive: Primitive, arguments: &[Id]) -> Option<Advice> {
    if !primitive.is_total() {
        return Some(Advice::Defer);
    }
    if arguments
        .iter()
        .any(|&id| matches!(objects[id], Object::Ite(..)))
    {
        return has_too_many_alternatives(objects, primitive, arguments).then_some(Advice::Defer);
    }
    if !arguments.iter().any(|&id| is_opaque(&objects[id])) {
        return None;
    }
    if let Some(name) = reordering(objects, primitive, arguments) {
        return Some(law(name, []));
    }
    match (primitive, &objects[arguments[arguments.len() - 1]]) {
        // The object is then compared with `T` and with `NIL`, and that is how its truth is named.
        (Primitive::Equal, Object::Boolean(literal)) => Some(Advice::Split(*literal)),
        (Primitive::Logand, mask) => masked(&*mask.word()?),
        (Primitive::Logbitp, Object::Apply(inner, operands)) => {
            let index = objects[arguments[0]].constant()?.as_integer()?;
            bit_of_far_shift(objects, index, *inner, operands)
                .or_else(|| bit_of(objects, index, *inner, operands).map(|name| law(name, [])))
        }
        _ => None,
    }
}

fn has_too_many_alternatives(objects: &Objects, primitive: Primitive, arguments: &[Id]) -> bool {
    let is_masked =
        primitive == Primitive::Logand && arguments.iter().any(|&id| objects[id].is_integer());
    if is_masked || primitive.is_predicate() || !(is_arithmetic(primitive) || is_bitwise(primitive))
    {
        return false;
    }
    let choices: Vec<Vec<&Object>> = arguments
        .iter()
        .map(|&id| alternatives(objects, id))
        .collect();
    let has_opaque = choices.iter().flatten().any(|object| is_opaque(object));
    has_opaque && choices.iter().map(Vec::len).product::<usize>() > MAX_ALTERNATIVES
}

/// The law that swaps the arguments, if they commute and are out of order. A typed object goes last, and of two opaque
/// ones the older.
fn reordering(objects: &Objects, primitive: Primitive, arguments: &[Id]) -> Option<&'static str> {
    let name = match primitive {
        Primitive::Equal => "equal-commutes",
        Primitive::Add => "add-commutes",
        Primitive::Multiply => "multiply-commutes",
        Primitive::Logand => "logand-commutes",
        Primitive::Logior => "logior-commutes",
        Primitive::Logxor => "logxor-commutes",
        _ => return None,
    };
    let order = |id: Id| (is_opaque(&objects[id]), id);
    (order(arguments[0]) < order(arguments[1])).then_some(name)
}

/// A natural mask keeps finitely many bits, so the result is a word of named bits. The highest is taken off first, so
/// that narrower masks are done on the way.
pub(crate) fn masked(mask: &Word) -> Option<Advice> {
    if mask.bit(usize::MAX) != Lit::FALSE {
        return None;
    }
    Some(match mask.bits.iter().rposition(|&bit| bit != Lit::FALSE) {
        Some(highest) => law("logand-by-bit", [number(highest)]),
        None => law("logand-with-zero", []),
    })
}

/// A low bit of a left shift rests on few bits of the count. The low bits of one word share one shifter.
fn bit_of_far_shift(
    objects: &Objects,
    index: &BigInt,
    inner: Primitive,
    operands: &[Id],
) -> Option<Advice> {
    let count = objects[*operands.get(1)?].word()?;
    let kept = index.bits().max(LEAST_COUNT_BITS);
    let is_far = inner == Primitive::Ash && count.low >= BigInt::ZERO && count.high.bits() > kept;
    let is_of_word = objects[operands[0]].is_integer();
    (is_far && is_of_word && *index >= BigInt::ZERO)
        .then(|| law("bit-of-far-shift", [number(kept)]))
}

/// The law that takes a bit of an application from the bits of its operands.
fn bit_of(
    objects: &Objects,
    index: &BigInt,
    inner: Primitive,
    operands: &[Id],
) -> Option<&'static str> {
    match inner {
        Primitive::Logand => Some("bit-of-logand"),
        Primitive::Logior => Some("bit-of-logior"),
        Primitive::Logxor => Some("bit-of-logxor"),
        Primitive::Lognot => Some("bit-of-lognot"),
        Primitive::Ash if *index >= BigInt::ZERO && objects[operands[1]].is_integer() => {
            Some("bit-of-ash")
        }
        _ => None,
    }
}
