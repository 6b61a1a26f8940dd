//! Functions with no body.

use super::loader::Loader;
use crate::diagnostic::{Diagnostic, Result, fail};
use crate::source::Span;
use crate::syntax::{Form, any_name, brief, definable, items};
use crate::world::{Change, Meaning};
use glassbox_kernel::{Clique, Definition, Symbol, Value};

#[derive(Clone)]
pub(super) struct Signature {
    name: Symbol,
    arity: usize,
}

impl Signature {
    /// It is `((f * *) => *)` or `(f (x y) t)`.
    pub fn parse(signature: &Value) -> Result<Signature> {
        let (name, formals) = match &items(signature)?[..] {
            [call, arrow, ..]
                if any_name(arrow) == "=>"
                    && let Some((name, formals)) = call.pair() =>
            {
                (name.clone(), formals.clone())
            }
            [name, formals, _, ..] => (name.clone(), formals.clone()),
            _ => fail!("{} is not a signature", brief(signature)),
        };
        Ok(Signature {
            name: definable(&name)?,
            arity: items(&formals)?.len(),
        })
    }

    /// The function of which nothing is known but its signature.
    pub fn stub(&self) -> Result<(Symbol, Meaning)> {
        let formal = |number| definable(&format!("X{number}").as_str().form());
        let formals = (1..=self.arity).map(formal).collect::<Result<_>>()?;
        let definition = Definition::stub(self.name.clone(), formals);
        let clique = Clique::new(vec![definition]).map_err(|fault| Diagnostic::new(fault.0))?;
        let Some(function) = clique.function(0) else {
            fail!("{} has no definition", self.name)
        };
        Ok((self.name.clone(), Meaning::Built(function)))
    }
}

impl Loader<'_> {
    pub fn constrain(&mut self, signatures: &[Signature], span: Span) -> Result<()> {
        for signature in signatures {
            self.define(vec![signature.stub()?], span);
        }
        self.nesting.constrains = true;
        Ok(())
    }

    /// For an event from which ACL2 may derive a constraint that is not made here. Then no table can refute.
    pub fn may_constrain(&mut self) {
        if self.nesting.constrains {
            self.change(Change::UnlistedConstraints);
        }
    }
}
