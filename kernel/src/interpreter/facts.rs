//! Facts: what the goal may assume of its named tests.
//!
//! Each rule gives a literal that is true under every faithful assignment; or, if it uses the statement itself, under
//! that of a smallest counterexample. Advice that does not fit gives [`Lit::TRUE`], which says nothing.

use super::Interpreter;
use crate::arithmetic::{Comparison, Reading};
use crate::question::{EQUAL, INTEGER, LESS, NOT_LESS};
use crate::{
    Advisor, Callee, Event, Fact, Halt, Id, Lit, Operand, Premise, Relation, Rule, Site, Term,
};

impl<A: Advisor> Interpreter<'_, A> {
    /// Adds a fact to those that the goal assumes.
    pub fn state(&mut self, fact: &Fact) -> Result<(), Halt> {
        self.budget.check()?;
        let literal = match fact {
            Fact::Instance(rule, operands) => self.instance(*rule, operands)?,
            Fact::Again(application) => self.again(*application)?,
            Fact::Arithmetic(premises) => self.arithmetic(premises)?,
        };
        self.facts = self.objects.graph.and(self.facts, literal);
        self.tell(Event::Stated(literal));
        Ok(())
    }

    /// Where all the facts so far hold.
    pub fn facts(&self) -> Lit {
        self.facts
    }

    /// A statement holds of any objects. So wherever it is shown to apply, its conclusion is not shown to be `NIL`.
    fn instance(&mut self, rule: Rule, operands: &[Operand]) -> Result<Lit, Halt> {
        let Some(statement) = self.statement_of(rule) else {
            return Ok(Lit::TRUE);
        };
        let mut bindings = Vec::with_capacity(operands.len());
        for operand in operands {
            let Some(object) = operand.object(&mut self.objects) else {
                return Ok(Lit::TRUE);
            };
            bindings.push(object);
        }
        if bindings.len() != statement.variables.len() {
            return Ok(Lit::TRUE);
        }

        let not_applicable = self.not_applicable(rule, statement, &bindings)?;
        if not_applicable == Lit::TRUE {
            return Ok(Lit::TRUE);
        }
        self.tell(Event::Suppose(!not_applicable));
        let conclusion = self.nested_test(&statement.conclusion, &bindings)?;
        self.tell(Event::Leave);

        let graph = &mut self.objects.graph;
        let not_refuted = conclusion.not_refuted(graph);
        Ok(graph.or(not_applicable, not_refuted))
    }

    /// An application's value is what its call returns. So wherever that call, made again, is not stuck, the two are
    /// not shown to differ. With other advice for the call, this opens a definition, or gives congruence.
    fn again(&mut self, application: Id) -> Result<Lit, Halt> {
        if !self.objects.contains(application) {
            return Ok(Lit::TRUE);
        }
        let object = self.objects.get(application);
        let Some((callee, arguments)) = object.application() else {
            return Ok(Lit::TRUE);
        };
        // This is the application itself, or for a predicate, the Boolean of its name.
        let value = match callee {
            Callee::Primitive(primitive) => self.objects.apply_primitive(primitive, arguments),
            _ => application,
        };

        // No term holds this call. The site is only for the advisor to look at.
        let call = self.nested_call(&callee, arguments.to_vec(), Site::root_of(&EQUAL))?;
        let equal = self.nested_test(&EQUAL, &[value, call.object])?;

        let graph = &mut self.objects.graph;
        let not_refuted = equal.not_refuted(graph);
        Ok(graph.or(call.stuck, not_refuted))
    }

    /// Comparisons whose weighted sum is absurd cannot all hold of integers. So everywhere, one of them is not shown,
    /// or one of their variables is not shown to be an integer.
    fn arithmetic(&mut self, premises: &[Premise]) -> Result<Lit, Halt> {
        let mut comparisons = Vec::with_capacity(premises.len());
        for premise in premises {
            let Some(comparison) = Comparison::of(premise, &mut self.objects) else {
                return Ok(Lit::TRUE);
            };
            comparisons.push(comparison);
        }
        let mut reading = Reading::new(&self.objects, self.budget);
        if !reading.is_absurd(&comparisons)? {
            return Ok(Lit::TRUE);
        }

        let mut one_fails = Lit::FALSE;
        for variable in reading.into_variables() {
            one_fails = self.or_not_shown(one_fails, &INTEGER, &[variable])?;
        }
        for Comparison {
            left,
            relation,
            right,
            ..
        } in comparisons
        {
            let question = match relation {
                Relation::Less => &LESS,
                Relation::NotLess => &NOT_LESS,
                Relation::Equal => &EQUAL,
            };
            one_fails = self.or_not_shown(one_fails, question, &[left, right])?;
        }
        Ok(one_fails)
    }

    /// Where `literal` holds, or the term is not shown to be true of the objects.
    fn or_not_shown(&mut self, literal: Lit, term: &Term, objects: &[Id]) -> Result<Lit, Halt> {
        let truth = self.nested_test(term, objects)?;
        let not_shown = truth.not_shown(&mut self.objects.graph);
        Ok(self.objects.graph.or(literal, not_shown))
    }
}
