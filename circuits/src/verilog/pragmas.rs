//! Takes the comments and the attributes out of a file, so that no pragma has an effect that we do not know of.
//!
//! A simulator ignores them all. These few are kept, since synthesis differs where they matter:
//! `full_case` and `parallel_case` (see `rtlil`), `blackbox`, and `translate_off` (see [`View`]).
//! Each token stays on its line.

use super::lexer::{Kind, Token, skip_blanks};
use super::place::Place;
use crate::error::Result;

pub(super) const KEPT_ATTRIBUTES: [&str; 3] = ["full_case", "parallel_case", "blackbox"];
/// These are kept too where assertions are read.
pub(super) const FREE_ATTRIBUTES: [&str; 2] = ["anyconst", "anyseq"];
/// Other formal tools give these a meaning. They are kept in order to be refused.
pub(super) const FOREIGN_ATTRIBUTES: [&str; 3] = ["allconst", "allseq", "gclk"];

/// Whether the text between `translate_off` and `translate_on` is read.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum View {
    Simulation,
    Synthesis,
    /// As for simulation, with assertions, and with `FORMAL` defined in place of `SYNTHESIS`.
    Formal,
}

pub(super) struct Cleaned {
    pub text: Vec<u8>,
    pub first_translate_off: Option<Place>,
}

/// The words of a comment, if it is a pragma such as `// synopsys full_case` or `// rtl_synthesis off`.
fn pragma_words(comment: &Token) -> Vec<String> {
    const TOOLS: [&str; 10] = [
        "synopsys",
        "synthesis",
        "pragma",
        "cadence",
        "ambit",
        "altera",
        "xilinx",
        "exemplar",
        "synplify",
        "rtl_synthesis",
    ];
    let text = String::from_utf8_lossy(comment.text).to_ascii_lowercase();
    let words = text.split(|it: char| !it.is_ascii_alphanumeric() && it != '_');
    let words: Vec<String> = words
        .filter(|word| !word.is_empty())
        .map(String::from)
        .collect();
    match words.first() {
        Some(tool) if TOOLS.contains(&tool.as_str()) => words,
        _ => Vec::new(),
    }
}

/// Whether the words switch synthesis to this state, which is "on" or "off".
fn switches(words: &[String], state: &str) -> bool {
    let spellings = [format!("translate_{state}"), format!("synthesis_{state}")];
    let is_spelled_apart = matches!(words, [_, only] | [_, _, only] if only == state);
    is_spelled_apart || words.iter().any(|word| spellings.contains(word))
}

/// If an attribute begins here, the position after it. `@(*)` is none.
fn attribute_end(tokens: &[Token], at: usize) -> Option<usize> {
    if !tokens[at].is("(") || !tokens.get(at + 1)?.is("*") {
        return None;
    }
    if tokens.get(skip_blanks(tokens, at + 2))?.is(")") {
        return None;
    }
    let is_end = |pair: &[Token]| pair[0].is("*") && pair[1].is(")");
    Some(at + tokens[at..].windows(2).position(is_end)? + 2)
}

/// As many line breaks as the token has, in a form that does not change where a macro's definition ends.
fn blank(token: &Token) -> Vec<u8> {
    let breaks = token.text.iter().filter(|byte| **byte == b'\n').count();
    match token.kind {
        Kind::Comment if token.text.starts_with(b"/*") => {
            format!("/*{}*/", "\n".repeat(breaks)).into()
        }
        Kind::Comment if token.text.ends_with(b"\\") => b"// \\".into(),
        Kind::Symbol if token.is("\\") => b"\\".into(),
        _ if breaks > 0 => vec![b'\n'; breaks],
        _ => b" ".into(),
    }
}

/// slang defines macros that name it. A simulator does not, so the design gets others in their place.
fn without_own_macros(token: &Token) -> Vec<u8> {
    let name = token.text.strip_prefix(b"`").unwrap_or(token.text);
    if name.starts_with(b"__slang_") {
        return [token.text, b"absent"].concat();
    }
    token.text.to_vec()
}

pub(super) fn clean(tokens: &[Token], file: usize, view: View) -> Result<Cleaned> {
    // What each token becomes.
    let mut pieces: Vec<Vec<u8>> = Vec::with_capacity(tokens.len());
    let mut first_translate_off = None;
    let mut is_off = false;
    let mut last_case = None;
    while let Some(token) = tokens.get(pieces.len()) {
        let at = pieces.len();
        let place = Place {
            file,
            line: token.line,
        };
        let is_hidden = is_off && view == View::Synthesis;
        if token.kind == Kind::Comment {
            let words = pragma_words(token);
            if switches(&words, "off") {
                is_off = true;
                first_translate_off.get_or_insert(place);
            } else if switches(&words, "on") {
                is_off = false;
            }
            for pragma in ["full_case", "parallel_case"] {
                if words.iter().any(|word| word == pragma) && !is_hidden {
                    let Some(case) = last_case else {
                        return Err(place
                            .fault(format!("this {pragma} does not follow the head of a case")));
                    };
                    let keyword: &mut Vec<u8> = &mut pieces[case];
                    keyword.splice(..0, format!("(* {pragma} *) ").into_bytes());
                }
            }
            pieces.push(blank(token));
        } else if is_hidden {
            pieces.push(blank(token));
        } else if let Some(end) = attribute_end(tokens, at) {
            pieces.extend(tokens[at..end].iter().map(blank));
            let mut kept = KEPT_ATTRIBUTES.to_vec();
            if view == View::Formal {
                kept.extend(FREE_ATTRIBUTES.iter().chain(&FOREIGN_ATTRIBUTES));
            }
            for name in kept {
                if tokens[at..end].iter().any(|token| token.is(name)) {
                    pieces[at].extend(format!("(* {name} *) ").into_bytes());
                }
            }
        } else {
            if token.is("case") || token.is("casez") || token.is("casex") {
                last_case = Some(start_of_case(tokens, at));
            } else if token.is(";") || token.is("endcase") {
                last_case = None;
            }
            pieces.push(without_own_macros(token));
        }
    }
    Ok(Cleaned {
        text: pieces.concat(),
        first_translate_off,
    })
}

/// The position of `case`, or of the `unique` or `priority` before it.
fn start_of_case(tokens: &[Token], case: usize) -> usize {
    let before = tokens[..case].iter().rposition(|token| !token.is_blank());
    let is_qualifier = |at: &usize| {
        ["unique", "unique0", "priority"]
            .iter()
            .any(|it| tokens[*at].is(it))
    };
    before.filter(is_qualifier).unwrap_or(case)
}
