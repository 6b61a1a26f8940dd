//! The laws that say what is known of each primitive on opaque arguments, and of types.

use super::classes::{CONS, Classes};
use super::ledger::Ledger;
use super::primitives::{is_arithmetic, is_bitwise};
use super::step::{Step, Width};
use glassbox_kernel::{BigInt, Id, Object, Operand, Primitive, Set};

/// A shift by a larger constant is not turned into arithmetic.
const MAX_SHIFT: u32 = 4096;

pub(crate) fn laws_that_apply(classes: &Classes) -> Vec<Step> {
    let mut steps = Vec::new();
    for class in classes.all.iter().filter(|class| class.typed.is_none()) {
        let is_choice = |&&id: &&Id| classes.model.chosen(id).is_some();
        let Some(&member) = class.members.iter().find(|id| !is_choice(id)) else {
            continue;
        };
        match class.types {
            0 => steps.push(Step::law_on("types-are-disjoint", &[member])),
            CONS => steps.push(Step::law_on("cons-of-parts", &[member])),
            _ => {}
        }
    }
    for &id in &classes.model.relevant {
        if let Object::Apply(primitive, arguments) = &classes.objects[id] {
            steps.extend(laws_of(classes, id, *primitive, arguments));
        }
    }
    steps
}

fn laws_of(
    classes: &Classes,
    application: Id,
    primitive: Primitive,
    arguments: &[Id],
) -> Vec<Step> {
    use Primitive::*;
    let on_arguments = |name: &str| Step::law_on(name, arguments);
    let is_cons = || {
        classes
            .of(arguments[0])
            .is_some_and(|class| class.types == CONS || class.typed.is_some())
    };
    let is_constant = |position: usize| classes.objects[arguments[position]].constant().is_some();
    match primitive {
        Car if !is_cons() => vec![on_arguments("car-of-atom")],
        Cdr if !is_cons() => vec![on_arguments("cdr-of-atom")],
        Add => vec![on_arguments("type-of-sum")],
        Negate => vec![on_arguments("type-of-negation")],
        Multiply if is_constant(0) || is_constant(1) => vec![on_arguments("type-of-product")],
        Multiply => vec![
            on_arguments("type-of-product"),
            on_arguments("product-of-naturals"),
        ],
        Floor | Mod => division(classes, primitive, arguments),
        Expt => {
            let [base, exponent] = [arguments[0], arguments[1]].map(Operand::Object);
            vec![Step::law("type-of-power", [("x", base), ("n", exponent)])]
        }
        Len => vec![on_arguments("type-of-len")],
        Logcount => vec![on_arguments("type-of-logcount")],
        IntegerLength => vec![on_arguments("type-of-integer-length")],
        Logand => vec![on_arguments("type-of-logand")],
        Logior => vec![on_arguments("type-of-logior")],
        Logxor => vec![on_arguments("type-of-logxor")],
        Lognot => vec![on_arguments("lognot-by-negation")],
        Ash => [on_arguments("type-of-ash")]
            .into_iter()
            .chain(shift(classes, arguments))
            .collect(),
        Logbitp => bit(classes, application, arguments),
        _ => Vec::new(),
    }
}

fn constant_integer<'a>(classes: &'a Classes, id: Id) -> Option<&'a BigInt> {
    classes.objects[id].constant()?.as_integer()
}

/// The operands `x`, `k` and `y` of the laws that relate `x` and `y = 2^k`.
fn with_power_of_two(x: Id, k: u64) -> [(&'static str, Operand); 3] {
    [
        ("x", Operand::Object(x)),
        ("k", Operand::Integer(k.into())),
        ("y", Operand::Integer(BigInt::from(1) << k)),
    ]
}

/// A division by a power of two is also a shift or a mask, which ties it to the named bits.
fn division(classes: &Classes, primitive: Primitive, arguments: &[Id]) -> Vec<Step> {
    let mut steps = vec![Step::law_on("quotient-and-remainder", arguments)];
    let has_bits =
        |&id: &Id| matches!(classes.objects[id], Object::Apply(inner, _) if is_bitwise(inner));
    if let Some(divisor) = constant_integer(classes, arguments[1])
        && let Some(k) = divisor.trailing_zeros()
        && *divisor == BigInt::from(1) << k
        && Width::holding(&BigInt::ZERO, divisor).is_some()
        && classes.model.relevant.iter().any(has_bits)
    {
        let name = if primitive == Primitive::Floor {
            "floor-by-power-of-two"
        } else {
            "mod-by-power-of-two"
        };
        steps.push(Step::law(name, with_power_of_two(arguments[0], k)));
    }
    steps
}

/// A shift by a constant is a product or a quotient.
fn shift(classes: &Classes, arguments: &[Id]) -> Option<Step> {
    let count = constant_integer(classes, arguments[1])?;
    let distance = u32::try_from(count.magnitude())
        .ok()
        .filter(|&distance| distance <= MAX_SHIFT)?;
    let name = if *count < BigInt::ZERO {
        "floor-by-power-of-two"
    } else {
        "multiply-by-power-of-two"
    };
    Some(Step::law(
        name,
        with_power_of_two(arguments[0], distance.into()),
    ))
}

/// A bit of a sum or a product rests on the bits of its operands up to that one.
fn bit(classes: &Classes, application: Id, arguments: &[Id]) -> Vec<Step> {
    let mut steps = Vec::new();
    let index = || ("k", Operand::Object(arguments[0]));
    let operand = |name, id: Id| (name, Operand::Object(id));
    if classes.model.truth(application) == Some(true) && !classes.is_integer(arguments[1]) {
        steps.push(Step::law(
            "bit-of-other",
            [index(), operand("x", arguments[1])],
        ));
    }
    let is_low = constant_integer(classes, arguments[0])
        .and_then(|index| u16::try_from(index).ok())
        .is_some();
    if let Object::Apply(inner, operands) = &classes.objects[arguments[1]]
        && is_low
    {
        steps.extend(match (inner, &operands[..]) {
            (Primitive::Add, &[x, y]) => Some(Step::law(
                "bit-of-sum",
                [index(), operand("x", x), operand("y", y)],
            )),
            (Primitive::Multiply, &[x, y]) => Some(Step::law(
                "bit-of-product",
                [index(), operand("x", x), operand("y", y)],
            )),
            (Primitive::Negate, &[x]) => {
                Some(Step::law("bit-of-negation", [index(), operand("x", x)]))
            }
            _ => None,
        });
    }
    steps
}

/// Turns into words the bounded integers that go into an operation which linear arithmetic cannot follow.
pub(crate) fn bounded_integers(classes: &Classes, ledger: &Ledger) -> Vec<Step> {
    let mut pending = Vec::new();
    for &id in &classes.model.relevant {
        if let Object::Apply(primitive, arguments) = &classes.objects[id] {
            let last_is_constant = classes.objects[arguments[arguments.len() - 1]]
                .constant()
                .is_some();
            let is_linear = matches!(primitive, Primitive::Add | Primitive::Negate)
                || (last_is_constant && *primitive != Primitive::Expt);
            if is_bitwise(*primitive) || (is_arithmetic(*primitive) && !is_linear) {
                pending.extend(arguments);
            }
        }
    }

    let mut steps = Vec::new();
    let mut seen = Set::default();
    while let Some(id) = pending.pop() {
        if !seen.insert(id) || classes.typed(id).is_some() || !classes.is_integer(id) {
            continue;
        }
        pending.extend(classes.members(id));
        let bounds = ledger
            .bounds(id)
            .and_then(|bounds| bounds.tightest(|holds| classes.model.rests_on(holds)));
        if let Some(width) = bounds.and_then(|(low, high)| Width::holding(&low, &high)) {
            steps.push(Step::Bits(id, width));
        } else if let Object::Apply(primitive, arguments) = &classes.objects[id]
            && is_arithmetic(*primitive)
        {
            pending.extend(arguments);
        }
    }
    steps
}
