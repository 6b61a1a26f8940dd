//! Looks at the words around a token, in text that still has its macros.

use super::lexer::Token;

pub(super) const KEYWORDS: [&str; 4] = ["assert", "assume", "cover", "restrict"];

pub(super) fn is_among(token: &Token, words: &[&str]) -> bool {
    words.iter().any(|word| token.is(word))
}

/// A backslash continues the line of a macro.
pub(super) fn is_filler(token: &Token) -> bool {
    token.is_blank() || token.is("\\")
}

pub(super) fn after(tokens: &[Token], at: usize) -> Option<usize> {
    (at + 1..tokens.len()).find(|&next| !is_filler(&tokens[next]))
}

pub(super) fn before(tokens: &[Token], at: usize) -> Option<usize> {
    tokens[..at].iter().rposition(|token| !is_filler(token))
}

pub(super) fn is_at(tokens: &[Token], at: Option<usize>, words: &[&str]) -> bool {
    at.is_some_and(|at| is_among(&tokens[at], words))
}

/// Whether the text has an assertion, or a macro that begins one. In Verilog the keywords are plain names.
pub(super) fn has_assertion(tokens: &[Token]) -> bool {
    let is_assertion = |at: usize| {
        let two_before = before(tokens, at).and_then(|it| before(tokens, it));
        is_at(
            tokens,
            after(tokens, at),
            &["(", "#", "property", "sequence", "final"],
        ) || is_at(tokens, two_before, &["`define"])
    };
    (0..tokens.len()).any(|at| is_among(&tokens[at], &KEYWORDS) && is_assertion(at))
}
