//! Writes Yosys's functions `$anyconst` and `$anyseq`, which slang lacks, as the attributes of those names.

use super::lexer::{Kind, Token};

/// A declaration or an assignment that follows one of these is no lone branch of a generate construct.
const BOUNDARIES: [&str; 5] = [";", "begin", "end", "endgenerate", "`endif"];
const DECLARATIONS: [&str; 3] = ["wire", "reg", "logic"];

/// Rewrites `assign NAME = $anyconst;` and `wire ... NAME = $anyconst;`. slang refuses any other use.
pub(super) fn with_attributes(tokens: &[Token]) -> Vec<u8> {
    let mut pieces: Vec<Vec<u8>> = tokens.iter().map(|token| token.text.to_vec()).collect();
    // The positions of the tokens since the last boundary.
    let mut statement: Vec<usize> = Vec::new();
    for (at, token) in tokens.iter().enumerate().filter(|(_, it)| !it.is_blank()) {
        if token.is(";") {
            rewrite(tokens, &statement, &mut pieces);
        }
        statement.push(at);
        let follows_ifdef = matches!(statement[..], [first, _] if tokens[first].is("`ifdef"));
        if follows_ifdef || BOUNDARIES.iter().any(|word| token.is(word)) {
            statement.clear();
        }
    }
    pieces.concat()
}

fn rewrite(tokens: &[Token], statement: &[usize], pieces: &mut [Vec<u8>]) {
    let [first, .., name, equals, function] = *statement else {
        return;
    };
    let is_free = tokens[function].is("$anyconst") || tokens[function].is("$anyseq");
    let has_one_name =
        tokens[name].kind == Kind::Word && !statement.iter().any(|&at| tokens[at].is(","));
    if !is_free || !has_one_name || !tokens[equals].is("=") {
        return;
    }
    let text = |at: usize| String::from_utf8_lossy(tokens[at].text);
    let attribute = format!("(* {} *)", &text(function)[1..]);
    if DECLARATIONS.iter().any(|word| tokens[first].is(word)) {
        pieces[first] = format!("{attribute} {}", text(first)).into();
        pieces[equals].clear();
        pieces[function].clear();
    } else if tokens[first].is("assign") && statement.len() == 4 {
        let name = text(name);
        pieces[first] = format!("{attribute} wire [$bits({name})-1:0] {name}$any; assign").into();
        pieces[function] = format!("{name}$any").into();
    }
}
