//! Describes the case of a proof that is left open.

use super::model::Model;
use glassbox_kernel::{Callee, Id, Object, Objects, Primitive, Symbol, Value};

/// How many tests are shown, and how deep each.
const MAX_TESTS: usize = 12;
const MAX_DEPTH: usize = 6;

fn acl2(name: &str) -> Value {
    Value::symbol(b"ACL2", name.as_bytes())
}

/// The statement's variables, and their objects.
pub(crate) struct Names<'a> {
    pub variables: &'a [Symbol],
    pub objects: &'a [Id],
}

impl Names<'_> {
    /// The named tests that decide the goal in this model, each as a form that is true there.
    pub fn case(&self, model: &Model) -> Vec<Value> {
        let skipped = model.deciding.len().saturating_sub(MAX_TESTS);
        let tests = model.deciding[skipped..].iter();
        tests
            .map(|&test| self.test(model.objects, test, model.truth(test) == Some(true)))
            .collect()
    }

    fn test(&self, objects: &Objects, test: Id, truth: bool) -> Value {
        let (form, truth) = match &objects[test] {
            Object::Apply(Primitive::Equal, sides)
                if objects[sides[1]].constant() == Some(&Value::NIL) =>
            {
                (self.form(objects, sides[0], 0), !truth)
            }
            _ => (self.form(objects, test, 0), truth),
        };
        if truth {
            form
        } else {
            Value::list([acl2("NOT"), form])
        }
    }

    /// What has no short form is `_`.
    fn form(&self, objects: &Objects, id: Id, depth: usize) -> Value {
        if let Some(position) = self.objects.iter().position(|&variable| variable == id) {
            return Value::Symbol(self.variables[position].clone());
        }
        let (head, arguments) = match (&objects[id], objects[id].application()) {
            (Object::Constant(value @ (Value::Cons(_) | Value::Symbol(_))), _) => {
                return Value::list([acl2("QUOTE"), value.clone()]);
            }
            (Object::Constant(value), _) => return value.clone(),
            _ if depth == MAX_DEPTH => return acl2("_"),
            (Object::Cons(parts), _) => (acl2("CONS"), &parts[..]),
            (_, Some((Callee::Primitive(primitive), arguments))) => {
                (acl2(primitive.name()), arguments)
            }
            (_, Some((Callee::Function(it), arguments))) => {
                (Value::Symbol(it.definition().name.clone()), arguments)
            }
            _ => return acl2("_"),
        };
        let forms: Vec<Value> = arguments
            .iter()
            .map(|&argument| self.form(objects, argument, depth + 1))
            .collect();
        Value::cons(head, Value::list(forms))
    }
}
