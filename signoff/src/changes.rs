//! Says how a theorem as it reads today differs from an older statement.

use glassbox_checker::print::{definition_form, statement_form};
use glassbox_frontend::{Body, Theorem};
use glassbox_kernel::{Function, Map, Statement, Symbol, Value};

/// How many changed definitions a message names.
const MOST_NAMED: usize = 20;

pub struct Changes {
    /// Whether the statement itself changed, and how many definitions did. Less is nearer.
    pub distance: (bool, usize),
    pub description: String,
}

pub fn functions(statement: &Statement) -> impl Iterator<Item = Function> {
    let cliques = statement.cliques().into_iter();
    cliques.flat_map(|clique| (0..).map_while(|index| clique.function(index)))
}

fn text(function: &Function) -> Value {
    definition_form(function.definition(), function.clique().definitions())
}

/// The functions whose own text differs.
fn changed_functions(old: &Statement, new: &Statement) -> Vec<Function> {
    let before: Map<Symbol, Function> = functions(old)
        .map(|function| (function.definition().name.clone(), function))
        .collect();
    let differs = |function: &Function| {
        let was = before.get(&function.definition().name);
        was.is_some_and(|was| text(was) != text(function))
    };
    functions(new).filter(differs).collect()
}

fn name_and_place(theorem: &Theorem, function: &Function) -> String {
    let definition = function.definition();
    match theorem.position(Body::Function(function), definition.body.root()) {
        Some(place) => format!("{} ({place})", definition.name),
        None => definition.name.to_string(),
    }
}

pub fn changes(old: &Statement, today: &Theorem) -> Changes {
    let new = &today.statement;
    let changed = changed_functions(old, new);
    let named = changed.iter().take(MOST_NAMED);
    let names: Vec<String> = named.map(|it| name_and_place(today, it)).collect();
    let names = names.join(", ");
    let is_restated = statement_form(old) != statement_form(new);

    let mut parts: Vec<String> = Vec::new();
    if is_restated {
        parts.push("the statement changed".into());
    }
    match changed.len() {
        0 => {}
        1 => parts.push(format!("the definition of {names} changed")),
        2..=MOST_NAMED => parts.push(format!("the definitions of {names} changed")),
        count => {
            let more = count - MOST_NAMED;
            parts.push(format!(
                "the definitions of {names} and {more} more changed"
            ));
        }
    }
    if old.packages != new.packages {
        parts.push("the imports of a package changed".into());
    }
    if parts.is_empty() {
        parts.push("the grouping or the memoization of its definitions changed".into());
    }
    Changes {
        distance: (is_restated, changed.len()),
        description: parts.join(" and "),
    }
}
