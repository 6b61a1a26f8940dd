//! Lists the modules, interfaces and programs of the text. slang's tree has only those that are instantiated, and does
//! not say where they are declared.

use super::lexer::{self, Kind, Token};
use super::place::Place;
use super::pragmas::View;
use super::sources::{Role, Sources};
use super::words::{after, before, has_assertion, is_among, is_at};
use crate::files::legible;
use glassbox_kernel::Set;

const OPENINGS: [&str; 4] = ["module", "macromodule", "interface", "program"];
const CLOSINGS: [&str; 3] = ["endmodule", "endinterface", "endprogram"];

pub(super) struct Unit {
    pub name: String,
    pub place: Place,
    /// It is declared inside another.
    pub is_nested: bool,
    /// It has an assertion or a `bind`, perhaps by a macro or an included file.
    pub may_assert: bool,
}

pub(super) fn all(sources: &Sources) -> Vec<Unit> {
    let carriers = carriers(sources);
    let mut units: Vec<Unit> = Vec::new();
    // The names of the copies that are included inside a unit.
    let mut inner_files = Set::default();
    for (file, copy) in sources.copies.iter().enumerate() {
        if matches!(copy.role, Role::Memory) {
            continue;
        }
        let tokens = lexer::tokens(copy.text(View::Formal).unwrap_or_default());
        // For each unit that has not ended, its number and the position of its keyword.
        let mut open: Vec<(usize, usize)> = Vec::new();
        let is_inner_file = inner_files.contains(&copy.name);
        for (at, token) in tokens.iter().enumerate() {
            let is_nested = is_inner_file || !open.is_empty();
            if let Some(name) = declared_name(&tokens, at) {
                // Each branch of an `ifdef may have a head for one body.
                if open
                    .last()
                    .is_some_and(|&(number, _)| units[number].name == name)
                {
                    continue;
                }
                open.push((units.len(), at));
                let place = Place {
                    file,
                    line: token.line,
                };
                units.push(Unit {
                    name,
                    place,
                    is_nested,
                    may_assert: false,
                });
            } else if is_among(token, &CLOSINGS) {
                let Some((number, start)) = open.pop() else {
                    continue;
                };
                units[number].may_assert = may_assert(&tokens[start..at], &carriers);
            } else if is_nested && token.is("`include") {
                let name = after(&tokens, at).map(|next| &tokens[next]);
                let name = name.filter(|it| it.kind == Kind::Text);
                inner_files.extend(name.map(|it| legible(it.quoted())));
            }
        }
    }
    units
}

/// The name of the unit that begins here. `interface` is also a type.
fn declared_name(tokens: &[Token], at: usize) -> Option<String> {
    if !is_among(&tokens[at], &OPENINGS) {
        return None;
    }
    let mut next = after(tokens, at)?;
    if is_among(&tokens[next], &["automatic", "static"]) {
        next = after(tokens, next)?;
    }
    let name = &tokens[next];
    let is_type = is_at(tokens, before(tokens, at), &["virtual", "extern", "(", ","]);
    if is_type || name.is("class") || name.kind == Kind::Symbol {
        return None;
    }
    Some(legible(name.text.strip_prefix(b"\\").unwrap_or(name.text)))
}

/// The macros and the included files that may hold an assertion, each as the token that brings it in.
fn carriers(sources: &Sources) -> Set<String> {
    let mut bodies: Vec<(String, Vec<Token>)> = Vec::new();
    for copy in sources.copies.iter().filter(|it| it.role != Role::Memory) {
        let tokens = lexer::tokens(copy.text(View::Formal).unwrap_or_default());
        bodies.extend((0..tokens.len()).filter_map(|at| definition(&tokens, at)));
        if copy.role == Role::Included {
            bodies.push((format!("\"{}\"", copy.name), without_definitions(&tokens)));
        }
    }
    let mut carriers = Set::default();
    while let Some(at) = bodies
        .iter()
        .position(|(_, body)| may_assert(body, &carriers))
    {
        let (name, _) = bodies.swap_remove(at);
        carriers.insert(name);
    }
    carriers
}

/// The macro whose definition begins here, with all the tokens of that.
fn definition<'a>(tokens: &[Token<'a>], start: usize) -> Option<(String, Vec<Token<'a>>)> {
    if !tokens[start].is("`define") {
        return None;
    }
    let name = legible(tokens[after(tokens, start)?].text);
    let mut end = start;
    let mut is_continued = false;
    while let Some(token) = tokens.get(end) {
        if token.kind == Kind::LineBreak && !is_continued {
            break;
        }
        if token.kind != Kind::Space {
            is_continued = token.text.ends_with(b"\\");
        }
        end += 1;
    }
    Some((format!("`{name}"), tokens[start..end].to_vec()))
}

fn without_definitions<'a>(tokens: &[Token<'a>]) -> Vec<Token<'a>> {
    let mut kept = Vec::new();
    let mut at = 0;
    while let Some(&token) = tokens.get(at) {
        if let Some((_, body)) = definition(tokens, at) {
            at += body.len();
        } else {
            kept.push(token);
            at += 1;
        }
    }
    kept
}

fn may_assert(body: &[Token], carriers: &Set<String>) -> bool {
    let is_carrier = |token: &Token| {
        matches!(token.kind, Kind::Directive | Kind::Text)
            && carriers.contains(&legible(token.text))
    };
    has_assertion(body) || body.iter().any(|it| it.is("bind") || is_carrier(it))
}
