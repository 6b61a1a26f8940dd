//! Puts other functions in the place of some that a statement reaches.

use glassbox_kernel::{Callee, Clique, Function, Map, Node, Statement, Term};

/// The statement, with each call of a replaced function made a call of its replacement.
pub fn substitute(
    statement: &Statement,
    mut replacements: Map<Function, Function>,
) -> Option<Statement> {
    // A clique comes after those that it calls.
    for clique in statement.cliques() {
        let mut definitions = clique.definitions().to_vec();
        for definition in &mut definitions {
            definition.body = redirected(&definition.body, &replacements)?;
        }
        let copy = Clique::new(definitions).ok()?;
        for index in 0..clique.definitions().len() as u32 {
            let entry = replacements.entry(clique.function(index)?);
            entry.or_insert(copy.function(index)?);
        }
    }
    let hypothesis = redirected(&statement.hypothesis, &replacements)?;
    let conclusion = redirected(&statement.conclusion, &replacements)?;
    let variables = statement.variables.clone();
    Statement::new(
        variables,
        hypothesis,
        conclusion,
        statement.packages.clone(),
    )
    .ok()
}

fn redirected(term: &Term, replacements: &Map<Function, Function>) -> Option<Term> {
    let mut term = term.clone();
    for node in &mut term.0 {
        if let Node::Call(Callee::Function(callee), _) = node {
            *callee = replacements.get(callee)?.clone();
        }
    }
    Some(term)
}
