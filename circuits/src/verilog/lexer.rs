//! Cuts Verilog into tokens. It loses no byte and refuses nothing: the tokens, joined, are the text.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Space,
    LineBreak,
    Comment,
    /// A keyword or a simple identifier.
    Word,
    /// An identifier that begins with a backslash.
    Escaped,
    /// A name that begins with `$`.
    System,
    /// A directive or a macro, with its backquote.
    Directive,
    /// Decimal digits, with any letters and points that cling to them.
    Digits,
    /// An apostrophe, a base and digits, as in `'sh ff`; or `'0`, `'1`, `'x`, `'z`.
    Based,
    Text,
    /// A string or a comment with no end.
    Unclosed,
    /// An operator, or any other byte.
    Symbol,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub kind: Kind,
    pub text: &'a [u8],
    pub line: usize,
}

/// Longest first.
const OPERATORS: [&str; 40] = [
    "<<<=", ">>>=", "`\\`\"", "<<<", ">>>", "===", "!==", "==?", "!=?", "<<=", ">>=", "<->", "&&&",
    "<<", ">>", "<=", ">=", "==", "!=", "&&", "||", "**", "~&", "~|", "~^", "^~", "+:", "-:", "++",
    "--", "+=", "-=", "*=", "|=", "&=", "^=", "->", "::", "``", "`\"",
];

impl Token<'_> {
    pub fn is(&self, text: &str) -> bool {
        self.text == text.as_bytes()
    }

    pub fn is_blank(&self) -> bool {
        matches!(self.kind, Kind::Space | Kind::LineBreak | Kind::Comment)
    }

    /// What stands between the quotes of a string.
    pub fn quoted(&self) -> &[u8] {
        &self.text[1..self.text.len() - 1]
    }
}

pub(super) fn tokens(mut text: &[u8]) -> Vec<Token<'_>> {
    let mut tokens = Vec::new();
    let mut line = 1;
    while !text.is_empty() {
        let (kind, length) = first_token(text);
        let token = &text[..length];
        tokens.push(Token {
            kind,
            text: token,
            line,
        });
        line += token.iter().filter(|byte| **byte == b'\n').count();
        text = &text[length..];
    }
    tokens
}

/// The position of the first token that is not blank, from this one on.
pub(super) fn skip_blanks(tokens: &[Token], mut at: usize) -> usize {
    while tokens.get(at).is_some_and(Token::is_blank) {
        at += 1;
    }
    at
}

fn is_in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'$'
}

/// The end of the run of such bytes that begins at `start`.
fn run(text: &[u8], start: usize, belongs: impl Fn(u8) -> bool) -> usize {
    start
        + text[start..]
            .iter()
            .take_while(|byte| belongs(**byte))
            .count()
}

fn first_token(text: &[u8]) -> (Kind, usize) {
    match text {
        [b'\n', ..] => (Kind::LineBreak, 1),
        [b' ' | b'\t' | b'\r' | 0x0C, ..] => (Kind::Space, run(text, 1, |byte| byte == b' ')),
        // A carriage return ends a comment for slang and for Icarus Verilog.
        [b'/', b'/', ..] => (
            Kind::Comment,
            run(text, 2, |byte| byte != b'\n' && byte != b'\r'),
        ),
        [b'/', b'*', rest @ ..] => match rest.windows(2).position(|pair| pair == b"*/") {
            Some(length) => (Kind::Comment, length + 4),
            None => (Kind::Unclosed, text.len()),
        },
        [b'"', ..] => string(text),
        [b'\\', b'!'..=b'~', ..] => (Kind::Escaped, run(text, 1, |byte| byte.is_ascii_graphic())),
        [b'$', ..] => (Kind::System, run(text, 1, is_in_word)),
        [b'`', next, ..] if is_in_word(*next) => (Kind::Directive, run(text, 1, is_in_word)),
        [b'0'..=b'9', ..] => (
            Kind::Digits,
            run(text, 1, |byte| is_in_word(byte) || byte == b'.'),
        ),
        [b'\'', b'0' | b'1' | b'x' | b'X' | b'z' | b'Z', ..] => {
            (Kind::Based, run(text, 1, is_in_word))
        }
        [b'\'', b's' | b'S', base, ..] if b"bodhBODH".contains(base) => based(text, 3),
        [b'\'', base, ..] if b"bodhBODH".contains(base) => based(text, 2),
        _ if is_in_word(text[0]) => (Kind::Word, run(text, 1, is_in_word)),
        _ => match OPERATORS.iter().find(|it| text.starts_with(it.as_bytes())) {
            Some(operator) => (Kind::Symbol, operator.len()),
            None => (Kind::Symbol, 1),
        },
    }
}

fn based(text: &[u8], after_base: usize) -> (Kind, usize) {
    let digits = run(text, after_base, |byte| byte == b' ' || byte == b'\t');
    // In `a == 4'd1? b : c`, the question mark is an operator.
    let is_decimal = text[after_base - 1].eq_ignore_ascii_case(&b'd');
    let end = run(text, digits, |byte| {
        is_in_word(byte) || byte == b'?' && !is_decimal
    });
    (Kind::Based, end)
}

fn string(text: &[u8]) -> (Kind, usize) {
    let mut at = 1;
    loop {
        match text.get(at) {
            Some(b'"') => return (Kind::Text, at + 1),
            Some(b'\n') | None => return (Kind::Unclosed, at.min(text.len())),
            Some(b'\\') => at += 2,
            Some(_) => at += 1,
        }
    }
}
