//! Finds the top module where none is named: the one that nothing instantiates.

use super::lexer::{self, Kind, Token};
use super::pragmas::View;
use super::sources::{Role, Sources};
use crate::error::{Result, fail};
use crate::files::legible;
use glassbox_kernel::Set;

pub(super) fn find(sources: &Sources) -> Result<String> {
    let mut instantiated = Set::default();
    for copy in sources.copies.iter().filter(|it| it.role != Role::Memory) {
        let mut tokens = lexer::tokens(copy.text(View::Simulation).unwrap_or_default());
        tokens.retain(|token| !token.is_blank() && !token.is("\\"));
        for at in (0..tokens.len()).filter(|&at| begins_instance(&tokens, at)) {
            let name = tokens[at].text;
            instantiated.insert(legible(name.strip_prefix(b"\\").unwrap_or(name)));
        }
    }
    let mut all: Vec<&str> = sources.modules.keys().map(String::as_str).collect();
    all.sort_unstable();
    let mut tops = all.clone();
    tops.retain(|module| !instantiated.contains(*module));
    match tops[..] {
        [only] => Ok(only.into()),
        [] if all.is_empty() => fail!("the design has no module"),
        [] => fail!(
            "each module is instantiated, so --top must name one\n  modules: {}",
            all.join(", ")
        ),
        _ => fail!(
            "several modules are not instantiated, so --top must name one\n  modules: {}",
            tops.join(", ")
        ),
    }
}

/// As in `NAME #(`, `NAME u (` or `NAME u [`, unless the name is being declared, is a label or is the target of a bind.
fn begins_instance(tokens: &[Token], at: usize) -> bool {
    let is_name = |it: &Token| matches!(it.kind, Kind::Word | Kind::Escaped | Kind::Directive);
    let is_among = |it: &Token, words: &[&str]| words.iter().any(|word| it.is(word));
    let is_something_else = match &tokens[..at] {
        [.., keyword, colon] if colon.is(":") => is_among(
            keyword,
            &["begin", "end", "endmodule", "endfunction", "endtask"],
        ),
        [.., before] => is_among(
            before,
            &[
                "module",
                "macromodule",
                "automatic",
                "static",
                "bind",
                "`ifdef",
                "`ifndef",
                "`define",
            ],
        ),
        [] => false,
    };
    let has_the_form = match &tokens[at + 1..] {
        [hash, ..] if hash.is("#") => true,
        [instance, opening, ..] => is_name(instance) && is_among(opening, &["(", "["]),
        _ => false,
    };
    is_name(&tokens[at]) && has_the_form && !is_something_else
}
