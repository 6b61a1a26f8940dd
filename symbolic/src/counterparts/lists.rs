//! Conses, types, characters and look-ups by a symbolic index.

use super::context::{Context, is_natural};
use super::small;
use crate::laws::law;
use glassbox_kernel::{Advice, Object, Symbol};

pub(super) fn by_type(call: &mut Context) -> Option<Advice> {
    call.typed().then_some(Advice::Plain)
}

pub(super) fn equal(call: &mut Context) -> Option<Advice> {
    if call.object(0).is_cons() && call.object(1).is_cons() {
        Some(law("equal-of-conses", []))
    } else {
        by_type(call)
    }
}

pub(super) fn not_a_symbol(call: &Context, name: &str) -> Option<Advice> {
    matches!(call.object(0), Object::Integer(_) | Object::Cons(_)).then(|| law(name, []))
}

/// A code beyond eight bits is cut down, and then taken value by value.
pub(super) fn code_char(call: &mut Context) -> Option<Advice> {
    call.word(0)
        .filter(|code| !is_natural(code) || code.bits.len() > 9)
        .map(|_| law("code-char-by-range", []))
}

/// Splitting on the bits of an index gives a tree of choices, where the definition would give a chain of decrements.
pub(super) fn look_up(function: &Symbol, call: &mut Context) -> Option<Advice> {
    let is_look_up =
        function.package() == b"COMMON-LISP" && matches!(function.name(), b"NTH" | b"NTHCDR");
    if !is_look_up || call.arguments.len() != 2 || !call.object(1).is_cons() {
        return None;
    }
    let limit = if call.object(1).constant().is_some() {
        small::MAX_SPLIT_BITS
    } else {
        6
    };
    small::split(call, 0, limit)
}
