//! Named tests: inputs of the graph that stand for what no circuit computes.
//!
//! A *name* is a fresh input that belongs to one application of a predicate. An assignment is *faithful* if each name
//! is true just where its application is `T`. An application is older than its name, so its value rests only on
//! earlier inputs. Hence any values of the shapes extend, one name after another, to a faithful assignment.

use crate::{Id, Lit, Object, Objects, Primitive, Value};

impl Objects {
    pub(crate) fn names_tests(&self) -> bool {
        self.names.is_some()
    }

    /// The name of an application, if it has one.
    pub fn name_of(&self, application: Id) -> Option<Lit> {
        self.names.as_ref()?.get(&application).copied()
    }

    /// An object with the value of a primitive on these arguments. A predicate returns `T` or `NIL`, so where tests
    /// are named, it is the Boolean of its name.
    pub(crate) fn apply_primitive(&mut self, primitive: Primitive, arguments: &[Id]) -> Id {
        let application = self.add(Object::Apply(primitive, arguments.to_vec()));
        if primitive.is_predicate()
            && let Some(name) = self.name(application)
        {
            return self.add(Object::Boolean(name));
        }
        application
    }

    /// The name of `(equal object nil)`, if tests are named.
    pub(crate) fn name_comparison_with_nil(&mut self, object: Id) -> Option<Lit> {
        if !self.names_tests() {
            return None;
        }
        let nil = self.constant(Value::NIL);
        let comparison = self.add(Object::Apply(Primitive::Equal, vec![object, nil]));
        self.name(comparison)
    }

    /// Each application has one name, which is made when it is first asked for.
    fn name(&mut self, application: Id) -> Option<Lit> {
        if let Some(name) = self.name_of(application) {
            return Some(name);
        }
        let names = self.names.as_mut()?;
        let name = self.graph.input();
        names.insert(application, name);
        Some(name)
    }
}
