//! Shifts by symbolic distances, and counts of bits.

use super::context::{Context, free_bits, is_natural};
use super::small;
use crate::laws::{law, number};
use crate::stack::Cause;
use glassbox_kernel::{Advice, BigInt, Circuit, Lit, Operand, Word};

/// A left shift by more than this is first checked against the path, which usually bounds it.
const CHEAP_DISTANCE: u32 = 255;
/// A left shift is stuck wherever its distance needs more bits than this.
const MAX_DISTANCE_BITS: usize = 16;

/// A barrel shifter. Each stage takes the bit of the distance that keeps the word narrowest.
pub(super) fn ash(call: &mut Context) -> Option<Advice> {
    if !call.integers() || call.constant(1).is_some() {
        return call.integers().then_some(Advice::Plain);
    }
    let distance = call.word(1)?;
    let sign = distance.bits.len() - 1;
    let negated = call.origins.negated.get(&call.arguments[1]);
    if let Some((&id, word)) = negated.and_then(|id| {
        Some((
            id,
            call.objects[*id].word().filter(|word| is_natural(word))?,
        ))
    }) {
        return Some(law(
            "ash-by-negation",
            [Operand::Object(id), number(word.bits.len() - 2)],
        ));
    }
    match distance.bits[sign] {
        Lit::TRUE => Some(law(
            "ash-by-negative",
            [number(
                distance.bits.iter().rposition(|&bit| bit != Lit::TRUE)?,
            )],
        )),
        Lit::FALSE => shift_left(call, &distance),
        _ => Some(law(
            "ash-by-sign",
            [
                number((!&distance.low).bits()),
                number(distance.high.bits()),
            ],
        )),
    }
}

fn shift_left(call: &mut Context, distance: &Word) -> Option<Advice> {
    let is_first_stage = !call.is_within("ash-by-natural");
    if is_first_stage
        && distance.high > BigInt::from(CHEAP_DISTANCE)
        && let Some(narrower) = small::narrow(call, 1)
    {
        return Some(narrower);
    }
    if distance.bits.len() > MAX_DISTANCE_BITS + 1 {
        call.cause = Some(Cause::TooWide);
        let outputs = distance.bits[..MAX_DISTANCE_BITS]
            .iter()
            .copied()
            .chain([Lit::FALSE])
            .collect();
        return Some(Advice::ReplaceArgument(
            1,
            Circuit {
                gates: Vec::new(),
                outputs,
            },
        ));
    }
    Some(law("ash-by-natural", [number(free_bits(distance).next()?)]))
}

pub(super) fn logbitp(call: &mut Context) -> Option<Advice> {
    call.integers().then(|| {
        if call.constant(0).is_some() {
            Advice::Plain
        } else {
            law("logbitp-by-shift", [])
        }
    })
}

/// A tree of sums.
pub(super) fn logcount(call: &mut Context) -> Option<Advice> {
    let x = call.word(0)?;
    let free: Vec<usize> = free_bits(&x).collect();
    Some(match x.bits.len() - 1 {
        _ if !is_natural(&x) => law("logcount-by-sign", []),
        1 => law("logcount-of-bit", []),
        width => law(
            "logcount-by-halves",
            [number(free[free.len() / 2].clamp(1, width - 1))],
        ),
    })
}

/// A binary search for the highest set bit.
pub(super) fn integer_length(call: &mut Context) -> Option<Advice> {
    let x = call.word(0)?;
    Some(match x.bits.len() - 1 {
        _ if !is_natural(&x) => law("integer-length-by-sign", []),
        1 => law("integer-length-of-bit", []),
        width => law(
            "integer-length-by-halves",
            [number(width.next_power_of_two() / 2)],
        ),
    })
}
