//! `syntaxp`: a rule's test of what kind of object its variables matched. It is only a hint of when to rewrite.

use glassbox_kernel::{BigInt, Id, Object, Objects, Symbol, Value};

/// The objects that a rule's variables matched.
pub(crate) struct Matched<'a> {
    pub objects: &'a Objects,
    pub variables: &'a [Symbol],
    pub bindings: &'a [Id],
}

impl Matched<'_> {
    /// Whether the test holds. `None` if it is not one of the forms that rules commonly use.
    pub fn passes(&self, test: &Value) -> Option<bool> {
        if let Value::Boolean(truth) = test {
            return Some(*truth);
        }
        let (head, rest) = test.pair()?;
        let (_, name) = head.symbol_parts()?;
        let operands: Vec<&Value> = rest.elements().collect();
        match (name, &operands[..]) {
            (b"NOT", [inner]) => Some(!self.passes(inner)?),
            (b"AND", _) => self.any_is(false, &operands).map(|found| !found),
            (b"OR", _) => self.any_is(true, &operands),
            (b"EQUAL" | b"EQ" | b"EQL", [left, right]) => self.is_same(left, right),
            (_, [operand]) => recognizes(name, &self.objects[self.object(operand)?]),
            _ => None,
        }
    }

    fn any_is(&self, wanted: bool, tests: &[&Value]) -> Option<bool> {
        for test in tests {
            if self.passes(test)? == wanted {
                return Some(true);
            }
        }
        Some(false)
    }

    fn object(&self, form: &Value) -> Option<Id> {
        let Value::Symbol(name) = form else {
            return None;
        };
        let position = self
            .variables
            .iter()
            .position(|variable| variable == name)?;
        Some(self.bindings[position])
    }

    fn is_same(&self, left: &Value, right: &Value) -> Option<bool> {
        let left = self.object(left)?;
        if let Some(right) = self.object(right) {
            return Some(left == right);
        }
        let constant = match right.pair() {
            Some((head, rest)) if head.symbol_parts()?.1 == b"QUOTE" => rest.pair()?.0,
            Some(_) => return None,
            None => right,
        };
        Some(self.objects[left].constant() == Some(constant))
    }
}

/// GL holds a constant atom as itself, and any other object as a cons. So a recognizer of atoms asks for a constant.
fn recognizes(name: &[u8], object: &Object) -> Option<bool> {
    let constant = object.constant();
    let integer = constant.and_then(Value::as_integer);
    let is_constant_atom = constant.is_some_and(|value| value.pair().is_none());
    Some(match name {
        b"GENERAL-CONCRETEP" | b"G-CONCRETE-P" | b"QUOTEP" => constant.is_some(),
        b"ATOM" => is_constant_atom,
        b"CONSP" => !is_constant_atom,
        b"INTEGERP" | b"ACL2-NUMBERP" | b"RATIONALP" => integer.is_some(),
        b"NATP" => integer.is_some_and(|it| *it >= BigInt::ZERO),
        b"POSP" => integer.is_some_and(|it| *it > BigInt::ZERO),
        b"BOOLEANP" => matches!(constant, Some(Value::Boolean(_))),
        b"SYMBOLP" | b"KEYWORDP" => constant.is_some_and(|it| it.symbol_parts().is_some()),
        b"STRINGP" => matches!(constant, Some(Value::String(_))),
        b"GENERAL-INTEGERP" | b"GENERAL-NUMBERP" => object.is_integer(),
        b"GENERAL-BOOLEANP" => object.literal().is_some(),
        b"GENERAL-CONSP" => object.is_cons(),
        b"G-APPLY-P" => object.application().is_some(),
        b"G-VAR-P" => matches!(object, Object::Unknown(_)),
        b"G-ITE-P" => matches!(object, Object::Ite(..)),
        _ => return None,
    })
}
