//! `floor` and `mod` of integers, by restoring division. The two share their remainders through reused calls.

use super::context::Context;
use crate::laws::{law, number};
use glassbox_kernel::{Advice, BigInt};

pub(super) fn floor(call: &mut Context) -> Option<Advice> {
    let settled = without_a_step(
        call,
        [
            "floor-by-power-of-two",
            "floor-by-sign",
            "floor-of-small",
            "floor-of-sign",
        ],
    )?;
    Some(settled.unwrap_or_else(|| law("floor-by-last-bit", [])))
}

pub(super) fn modulo(call: &mut Context) -> Option<Advice> {
    let settled = without_a_step(
        call,
        [
            "mod-by-power-of-two",
            "mod-by-sign",
            "mod-of-small",
            "mod-of-sign",
        ],
    )?;
    let largest_remainder: BigInt = &call.word(1)?.high - 1;
    Some(settled.unwrap_or_else(|| law("mod-by-last-bit", [number(largest_remainder.bits())])))
}

/// For a call on integers: the advice, unless the dividend's last bit must be divided off.
fn without_a_step(
    call: &Context,
    [by_power, by_sign, of_small, of_sign]: [&str; 4],
) -> Option<Option<Advice>> {
    let (x, y) = (call.word(0)?, call.word(1)?);
    let tested = call
        .origins
        .positive
        .get(&call.arguments[1])
        .is_some_and(|positive| call.path.literals().contains(positive));
    let at_least_minus_one = x.low >= BigInt::from(-1);
    Some(match call.power_of_two(1) {
        Some(k) => Some(law(by_power, [k])),
        None if y.low <= BigInt::ZERO && !tested => Some(law(by_sign, [])),
        None if at_least_minus_one && x.high <= BigInt::ZERO => Some(law(of_sign, [])),
        None if at_least_minus_one && x.high < y.low => Some(law(of_small, [])),
        None => None,
    })
}
