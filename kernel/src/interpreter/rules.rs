//! Using a law, a lemma or the statement itself on a call.

use super::{Interpreter, Step};
use crate::question::SMALLER;
use crate::{
    Advisor, Call, Equation, Function, Halt, Id, Lit, Object, Operand, Outcome, Rule, Site,
    Statement, law,
};

/// An equation, with objects for its variables that make its left side a given call.
struct Match<'a> {
    equation: Equation<'a>,
    bindings: Vec<Id>,
    /// Where the equation is not shown to hold of them.
    not_shown: Lit,
}

impl<'a, A: Advisor> Interpreter<'a, A> {
    /// The statement that a rule names, if there is one.
    pub(super) fn statement_of(&self, rule: Rule) -> Option<&'a Statement> {
        match rule {
            Rule::Law(index) => law(index).map(|law| &law.statement),
            Rule::Lemma(index) => self.lemmas.get(index as usize),
            Rule::Itself => self.induction.map(|induction| induction.statement),
        }
    }

    /// Wherever this literal is false, the rule's conclusion returns true on the bindings. A law or a lemma needs only
    /// its hypothesis. The statement itself also needs a smaller instance: the counterexample in question is a
    /// smallest one, so no smaller instance is false.
    pub(super) fn not_applicable(
        &mut self,
        rule: Rule,
        statement: &Statement,
        bindings: &[Id],
    ) -> Result<Lit, Halt> {
        let hypothesis = self.nested_test(&statement.hypothesis, bindings)?;
        let not_shown = hypothesis.not_shown(&mut self.objects.graph);
        if rule != Rule::Itself {
            return Ok(not_shown);
        }

        let Some(induction) = self.induction else {
            return Ok(Lit::TRUE);
        };
        let smaller = self.nested_test(&SMALLER, &[induction.top, bindings[induction.variable]])?;
        let not_smaller = smaller.not_shown(&mut self.objects.graph);
        Ok(self.objects.graph.or(not_shown, not_smaller))
    }

    /// The instance of a rule whose left side is this call, if the rule is such an equation.
    fn match_call(
        &mut self,
        rule: Rule,
        operands: &[Operand],
        call: &Call,
    ) -> Result<Option<Match<'a>>, Halt> {
        let Some(equation) = self.statement_of(rule).and_then(Equation::new) else {
            return Ok(None);
        };
        let Some(bindings) = equation.instance(call, operands, &mut self.objects) else {
            return Ok(None);
        };
        let not_shown = self.not_applicable(rule, equation.statement, &bindings)?;
        Ok(Some(Match {
            equation,
            bindings,
            not_shown,
        }))
    }

    /// A call that is an instance of an equation's left side is the same instance of its right side. It is stuck
    /// wherever the equation is not shown to hold.
    pub(super) fn rewrite(&mut self, rule: Rule, operands: &[Operand], call: &Call) -> Step {
        let Some(mut found) = self.match_call(rule, operands, call)? else {
            return Ok(self.give_up());
        };
        let right = Site::root_of(&found.equation.statement.conclusion).at(found.equation.right);
        self.node_unless(found.not_shown, right, &mut found.bindings)
    }

    /// A call of a function may stay an application wherever it is known to return. An equation that holds has had
    /// its left side evaluated, so an instance of that side returns. A call elsewhere in the equation would not do: it
    /// may lie in a branch that is never taken.
    pub(super) fn defer_by(
        &mut self,
        rule: Rule,
        operands: &[Operand],
        function: &Function,
        call: &Call,
    ) -> Step {
        let Some(found) = self.match_call(rule, operands, call)? else {
            return Ok(self.give_up());
        };
        let application = Object::Call(function.clone(), call.arguments.to_vec());
        Ok(Outcome {
            object: self.objects.add(application),
            stuck: found.not_shown,
        })
    }
}
