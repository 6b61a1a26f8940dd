//! The facts about `equal` that a model breaks: transitivity, congruence, and what a primitive gives on typed objects.

use super::classes::{Classes, Signature, types_tested};
use super::primitives::{is_arithmetic, is_bitwise};
use super::step::Step;
use glassbox_kernel::{Callee, Id, Map, Object, Packages, Primitive, Value};

pub(crate) fn broken_facts(classes: &Classes) -> Vec<Step> {
    let mut steps = Vec::new();
    typed_members_agree(classes, &mut steps);
    let mut first_of_kind = Map::default();
    for &id in &classes.model.relevant {
        match classes.objects[id].application() {
            Some((Callee::Primitive(Primitive::Equal), sides)) => {
                sides_differ(classes, id, sides, &mut steps)
            }
            Some((callee, arguments)) => {
                if let Callee::Primitive(primitive) = callee {
                    computes(classes, id, primitive, arguments, &mut steps);
                }
                let signatures: Vec<Signature> =
                    arguments.iter().map(|&id| classes.signature(id)).collect();
                let first = *first_of_kind.entry((callee, signatures)).or_insert(id);
                is_congruent(classes, id, first, &mut steps);
            }
            None => {}
        }
    }
    steps
}

/// The steps that equate an application with its call on other arguments, which the model holds to be equal.
pub(crate) fn again_on(
    classes: &Classes,
    application: Id,
    arguments: Vec<Id>,
    opens: bool,
) -> Vec<Step> {
    let mut steps = Vec::new();
    if let Some((_, own)) = classes.objects[application].application() {
        for (&old, &new) in own.iter().zip(&arguments) {
            steps.extend(classes.explain(old, new));
        }
    }
    steps.push(Step::Again {
        application,
        arguments,
        opens,
    });
    steps
}

fn typed_members_agree(classes: &Classes, steps: &mut Vec<Step>) {
    for class in &classes.all {
        let Some(typed) = class.typed else { continue };
        for &member in &class.members {
            let own = classes.own_signature(member);
            if own.is_some() && own != classes.own_signature(typed) {
                steps.extend(classes.explain(typed, member));
            }
        }
    }
}

fn sides_differ(classes: &Classes, comparison: Id, sides: &[Id], steps: &mut Vec<Step>) {
    let is_false = classes.model.truth(comparison) == Some(false);
    if is_false && classes.signature(sides[0]) == classes.signature(sides[1]) {
        steps.extend(classes.explain(sides[0], sides[1]));
    }
}

/// Two applications of one callee to equal arguments are equal.
fn is_congruent(classes: &Classes, application: Id, first: Id, steps: &mut Vec<Step>) {
    if classes.result(application) != classes.result(first)
        && let Some((_, arguments)) = classes.objects[first].application()
    {
        steps.extend(again_on(classes, application, arguments.to_vec(), false));
    }
}

/// A primitive on objects that equal typed ones is the primitive on those.
fn computes(
    classes: &Classes,
    application: Id,
    primitive: Primitive,
    arguments: &[Id],
    steps: &mut Vec<Step>,
) {
    if !primitive.is_total() {
        return;
    }
    let better: Vec<Id> = arguments
        .iter()
        .map(|&id| best_form(classes, primitive, id))
        .collect();
    let all_typed = better.iter().all(|&id| classes.objects[id].is_typed());
    let is_linear = matches!(primitive, Primitive::Add | Primitive::Negate);
    let gains_from_one = is_bitwise(primitive) || (is_arithmetic(primitive) && !is_linear);
    if better != arguments
        && (all_typed || gains_from_one)
        && !agrees(classes, application, primitive, &better)
    {
        steps.extend(again_on(classes, application, better, false));
    }
}

/// The member of an argument's class that a primitive can do most with.
fn best_form(classes: &Classes, primitive: Primitive, argument: Id) -> Id {
    if let Some(typed) = classes.typed(argument) {
        return typed;
    }
    let has_bits = |&id: &Id| match classes.objects[id] {
        Object::Apply(inner, _) => is_bitwise(inner) || is_arithmetic(inner),
        _ => false,
    };
    if primitive != Primitive::Logbitp || has_bits(&argument) {
        return argument;
    }
    classes
        .members(argument)
        .into_iter()
        .find(has_bits)
        .unwrap_or(argument)
}

/// Whether the model is seen to give the application the value that the primitive has on these arguments.
fn agrees(classes: &Classes, application: Id, primitive: Primitive, arguments: &[Id]) -> bool {
    let expected = match (primitive, &classes.objects[arguments[0]]) {
        (Primitive::Car, Object::Cons([part, _])) | (Primitive::Cdr, Object::Cons([_, part])) => {
            classes.signature(*part)
        }
        (_, Object::Cons(_)) if types_tested(primitive).is_some() => {
            Signature::Value(Value::Boolean(primitive == Primitive::Consp))
        }
        _ => {
            let values: Option<Vec<Value>> =
                arguments.iter().map(|&id| classes.value(id)).collect();
            let is_cheap = !matches!(primitive, Primitive::Ash | Primitive::Expt);
            match values
                .filter(|_| is_cheap)
                .map(|values| primitive.apply(&values, &Packages::default()))
            {
                Some(Ok(value)) => Signature::Value(value),
                _ => return false,
            }
        }
    };
    classes.result(application) == expected
}
