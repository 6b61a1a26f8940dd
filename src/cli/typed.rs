//! Tells where the forms that have been typed so far end. Reading them is left to the front end.

/// The length of the longest start of the text that holds only whole forms and comments. The text is whole lines.
pub(super) fn whole_forms(text: &[u8]) -> usize {
    let mut whole = 0;
    let mut depth = 0usize;
    // How many forms a prefix at the top level, such as a quote, still waits for.
    let mut awaited = 0usize;
    let mut at = 0;
    while let Some((token, length)) = token(&text[at..]) {
        at += length;
        match token {
            Token::Open => depth += 1,
            Token::Close => depth = depth.saturating_sub(1),
            Token::Prefix(forms) if depth == 0 => awaited = awaited.saturating_sub(1) + forms,
            _ => {}
        }
        if depth == 0 && matches!(token, Token::Close | Token::Atom) {
            awaited = awaited.saturating_sub(1);
        }
        if depth == 0 && awaited == 0 {
            whole = at;
        }
    }
    whole
}

enum Token {
    Blank,
    Open,
    Close,
    Atom,
    /// This many forms belong to it.
    Prefix(usize),
}

/// The first token and its length. `None` if the text ends before it does.
fn token(text: &[u8]) -> Option<(Token, usize)> {
    Some(match text {
        [] => return None,
        [b'(', ..] => (Token::Open, 1),
        [b')', ..] => (Token::Close, 1),
        [b';', ..] => (Token::Blank, text.iter().position(|&it| it == b'\n')?),
        [b'#', b'|', ..] => (Token::Blank, block_comment(text)?),
        [b'#', b'+' | b'-' | b'!', ..] => (Token::Prefix(2), 2),
        [b'#', b'.' | b'\'', ..] | [b'#', b'c' | b'C', b'(', ..] => (Token::Prefix(1), 2),
        [b'\'' | b'`' | b',', ..] => (Token::Prefix(1), 1),
        [b'"', ..] => (Token::Atom, quoted(text)?),
        [first, ..] if first.is_ascii_whitespace() => (Token::Blank, 1),
        _ => (Token::Atom, word(text)?),
    })
}

/// The length of a string, or of a part of a name between bars.
fn quoted(text: &[u8]) -> Option<usize> {
    let mut at = 1;
    while *text.get(at)? != text[0] {
        at += if text[at] == b'\\' { 2 } else { 1 };
    }
    Some(at + 1)
}

fn word(text: &[u8]) -> Option<usize> {
    let mut at = 0;
    loop {
        at += match *text.get(at)? {
            b'\\' => 2,
            b'|' => quoted(&text[at..])?,
            byte if byte.is_ascii_whitespace() || b"()\"';`,".contains(&byte) => return Some(at),
            _ => 1,
        };
    }
}

fn block_comment(text: &[u8]) -> Option<usize> {
    let mut depth = 1;
    let mut at = 2;
    while depth > 0 {
        match text.get(at..at + 2)? {
            b"#|" => depth += 1,
            b"|#" => depth -= 1,
            _ => {
                at += 1;
                continue;
            }
        }
        at += 2;
    }
    Some(at)
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_form_is_whole_only_once_it_is_closed() {
        for (whole, rest) in [
            ("(+ 1 2) x\n", ""),
            ("(+ 1 2) ", "(list 1\n"),
            ("", "(list \")\" #\\) '|)| ; )\n"),
            ("(list #\\( \"\\\"(\") ; (\n", ""),
            ("1 ", "'\n"),
            ("''\n(a)\n", ""),
            ("", "#| #| |# (a)\n"),
            ("#| ( |# #c(1 2)\n", ""),
            ("", "#+acl2\n"),
            ("", "\"two\n"),
            (")\n", ""),
        ] {
            let text = format!("{whole}{rest}");
            assert_eq!(super::whole_forms(text.as_bytes()), whole.len(), "{text}");
        }
    }
}
