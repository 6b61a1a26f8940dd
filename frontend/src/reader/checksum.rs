//! The checksum by which a `.cert` file may identify its book. The multipliers are ACL2's.

use glassbox_kernel::{BigInt, BigRational, Map, Value};
use std::sync::Arc;

/// The prime 2^31 - 1.
const MODULUS: u64 = (1 << 31) - 1;

fn times(sum: u64, multiplier: u64) -> u64 {
    sum * multiplier % MODULUS
}

/// Takes the magnitude 31 bits at a time.
fn of_integer(integer: &BigInt) -> u64 {
    let mut sum = 28_371_987;
    for start in (0..integer.bits()).step_by(31) {
        let bit = |index: u64| u64::from(integer.magnitude().bit(start + index)) << index;
        sum ^= times((0..31).map(bit).sum(), 392_894_102);
    }
    if *integer < BigInt::ZERO {
        times(sum, 283_748_912)
    } else {
        sum
    }
}

fn of_rational(number: &BigRational) -> u64 {
    if number.is_integer() {
        return of_integer(number.numer());
    }
    times(of_integer(number.numer()), 111_298_397) ^ times(of_integer(number.denom()), 391_892_127)
}

/// Takes four bytes, without the top bit of the first, from every third place.
fn of_text(text: &[u8]) -> u64 {
    let mut sum = times(text.len() as u64 + 1, 718_273_893);
    for start in (0..text.len()).step_by(3) {
        let chunk = &text[start..text.len().min(start + 4)];
        let mut word = [0; 4];
        word[..chunk.len()].copy_from_slice(chunk);
        sum ^= times(u64::from(u32::from_be_bytes(word)) & MODULUS, 506_249_751);
    }
    sum
}

fn of_atom(atom: &Value) -> Option<u64> {
    Some(match atom {
        Value::Integer(integer) => of_integer(integer),
        Value::Ratio(ratio) => of_rational(ratio),
        Value::Complex(parts) => {
            times(of_rational(&parts[1]), 18_783_723) ^ times(of_rational(&parts[0]), 981_827_319)
        }
        Value::Character(code) => times(u64::from(*code), 619_823_821),
        Value::String(text) => of_text(text),
        _ => {
            let (package, name) = atom.symbol_parts()?;
            times(of_text(package), 938_187_814) ^ of_text(name)
        }
    })
}

enum Task<'a> {
    Sum(&'a Value),
    /// Joins the last two sums, which are those of the parts of the cons at this address.
    Join(usize),
}

/// Nothing, if a part of the value could not be read. It does not recurse, and visits a shared cons once.
pub(crate) fn checksum(value: &Value) -> Option<Value> {
    let mut known: Map<usize, u64> = Map::default();
    let mut tasks = vec![Task::Sum(value)];
    let mut sums = Vec::new();
    while let Some(task) = tasks.pop() {
        match task {
            Task::Sum(cons @ Value::Cons(pair)) => {
                let address = Arc::as_ptr(pair).addr();
                if let Some(sum) = known.get(&address) {
                    sums.push(*sum);
                    continue;
                }
                let (car, cdr) = cons.pair()?;
                tasks.extend([Task::Join(address), Task::Sum(cdr), Task::Sum(car)]);
            }
            Task::Sum(atom) => sums.push(of_atom(atom)?),
            Task::Join(address) => {
                let cdr = sums.pop()?;
                let car = sums.pop()?;
                let sum = times(car, 627_718_124) ^ times(cdr, 278_917_287);
                known.insert(address, sum);
                sums.push(sum);
            }
        }
    }
    sums.pop().map(Value::integer)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sums_are_acl2s() {
        let ratio = BigRational::new((-3).into(), 4.into());
        for (value, sum) in [
            (Value::Ratio(Arc::new(ratio)), 595_392_847),
            (Value::Character(b'a'), 2_140_852_168),
            (Value::string(b"s"), 629_394_602),
            (Value::symbol(b"KEPT", b"A"), 1_512_308_430),
            (Value::list([Value::integer(1)]), 1_659_851_992),
        ] {
            assert_eq!(checksum(&value), Some(Value::integer(sum)), "{value}");
        }
    }
}
