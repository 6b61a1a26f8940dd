//! Lays forms out in lines, indented as Lisp usually is.

use glassbox_checker::print::one_line;
use glassbox_kernel::{BigInt, Value};
use glassbox_prover::forms::head;

const WIDTH: usize = 100;
/// Indentation stops growing here, so that the text of a deep form is not quadratic in its depth.
const DEEPEST_INDENT: usize = 60;
/// After a longer opening, arguments go on lines of their own.
const LONGEST_OPENING: usize = 14;

/// In a list, hides the next item from ACL2. No term holds such an atom.
pub const FOR_GLASSBOX: Value = Value::Foreign(u32::MAX);

#[derive(Clone, Copy, PartialEq)]
pub enum Audience {
    /// Control characters show as their codes.
    People,
    /// Each character stands for the byte with its code.
    Reader,
}

/// A mask reads better in hexadecimal: it has few different digits there, and more in decimal.
fn integer(value: &BigInt) -> String {
    let variety = |digits: &str| digits.bytes().collect::<glassbox_kernel::Set<u8>>().len();
    let (hex, sign) = (
        format!("{:X}", value.magnitude()),
        if *value < BigInt::ZERO { "-" } else { "" },
    );
    let is_mask = || {
        hex.len() > 3
            && variety(&hex) <= 3
            && variety(&hex) < variety(&value.magnitude().to_string())
    };
    if hex.len() > 64 || is_mask() {
        format!("#x{sign}{hex}")
    } else {
        value.to_string()
    }
}

fn atom(value: &Value, audience: Audience) -> String {
    let text = match value {
        Value::Integer(value) => return integer(value),
        _ if *value == FOR_GLASSBOX => return "#+glassbox".into(),
        _ => value.to_string(),
    };
    let text = if value.symbol_parts().is_some() && !text.contains('|') {
        text.to_ascii_lowercase()
    } else {
        text
    };
    if audience == Audience::People {
        one_line(&text, usize::MAX)
    } else {
        text
    }
}

fn quoted(form: &Value) -> Option<&Value> {
    let (value, end) = form.pair()?.1.pair()?;
    (head(form) == b"QUOTE" && end.is_nil()).then_some(value)
}

/// What ends a list that is not a true one.
fn dotted_end(mut list: &Value) -> Option<&Value> {
    while let Some((_, rest)) = list.pair() {
        list = rest;
    }
    (!list.is_nil()).then_some(list)
}

/// Appends the form on one line, unless that makes the line longer than `room`.
fn flat(form: &Value, room: usize, audience: Audience, line: &mut String) -> Option<()> {
    (line.len() <= room).then_some(())?;
    if let Some(value) = quoted(form) {
        line.push('\'');
        return flat(value, room, audience, line);
    } else if form.pair().is_none() {
        line.push_str(&atom(form, audience));
    } else {
        for (position, item) in form.elements().enumerate() {
            line.push(if position == 0 { '(' } else { ' ' });
            flat(item, room, audience, line)?;
        }
        line.extend(dotted_end(form).map(|end| format!(" . {}", atom(end, audience))));
        line.push(')');
    }
    (line.len() <= room).then_some(())
}

enum Piece<'a> {
    /// A form, and whether it is inside a quotation.
    Form(&'a Value, bool),
    Text(&'static str),
    /// A new line, with this indentation.
    Break(usize),
    /// A space, or a new line if this one is nearly full.
    Gap(usize),
}

/// The pieces of a list that does not fit on a line, and opens at this column.
fn pieces(form: &Value, is_data: bool, column: usize) -> Vec<Piece<'_>> {
    let items: Vec<&Value> = form.elements().collect();
    let name = items[0]
        .symbol_parts()
        .filter(|_| !is_data)
        .map(|_| items[0].to_string());
    let is_keyword = |item: &Value| {
        item.symbol_parts()
            .is_some_and(|(package, _)| package == b"KEYWORD")
    };
    // How many arguments stay on the first line, and the column of the others.
    let (beside, indent) = match (head(form), name) {
        (_, None) => (0, column + 1),
        (b"DEFUN" | b"DEFUN-NX", _) => (2, column + 2),
        (b"LET" | b"LET*" | b"DEFTHM" | b"DEF-GL-THM" | b"DEFPKG", _) => (1, column + 2),
        (_, Some(name)) if name.len() + 2 > LONGEST_OPENING || column > DEEPEST_INDENT / 2 + 10 => {
            (0, column + 2)
        }
        (_, Some(name)) => (1, column + name.len() + 2),
    };
    let (is_filled, has_options) = (
        items.iter().all(|item| item.pair().is_none()),
        head(form) == b"DEF-GL-THM",
    );
    let mut pieces = vec![Piece::Text("("), Piece::Form(items[0], is_data)];
    for position in 1..items.len() {
        pieces.push(match position {
            _ if *items[position - 1] == FOR_GLASSBOX => Piece::Text(" "),
            _ if position <= beside || (has_options && position % 2 == 1) => Piece::Text(" "),
            _ if is_filled || (is_data && is_keyword(items[position - 1])) => Piece::Gap(indent),
            _ => Piece::Break(indent),
        });
        pieces.push(Piece::Form(items[position], is_data));
    }
    pieces.extend(
        dotted_end(form)
            .into_iter()
            .flat_map(|end| [Piece::Text(" . "), Piece::Form(end, is_data)]),
    );
    pieces.push(Piece::Text(")"));
    pieces
}

/// The text of a form. `Err` is its start, if the whole is longer than `limit` bytes: shared parts can make it vast.
pub fn lay_out(form: &Value, audience: Audience, limit: usize) -> Result<String, String> {
    let (mut text, mut line_start, mut pending) =
        (String::new(), 0, vec![Piece::Form(form, false)]);
    while let Some(piece) = pending.pop() {
        let column = text.len() - line_start;
        match piece {
            _ if text.len() > limit => return Err(text),
            Piece::Text(fixed) => text.push_str(fixed),
            Piece::Gap(_) if column < WIDTH - 20 => text.push(' '),
            Piece::Break(indent) | Piece::Gap(indent) => {
                line_start = text.len() + 1;
                text.push_str(&format!("\n{:1$}", "", indent.min(DEEPEST_INDENT)));
            }
            Piece::Form(form, _) if form.pair().is_none() => text.push_str(&atom(form, audience)),
            Piece::Form(form, is_data) => {
                let (mut line, room) = (String::new(), WIDTH.saturating_sub(column).max(20));
                let is_event = text.is_empty() && head(form).starts_with(b"DEF");
                let is_short =
                    flat(form, if is_event { 60 } else { room }, audience, &mut line).is_some();
                match quoted(form) {
                    _ if is_short => text.push_str(&line),
                    Some(value) => pending.extend([Piece::Form(value, true), Piece::Text("'")]),
                    None => pending.extend(pieces(form, is_data, column).into_iter().rev()),
                }
            }
        }
    }
    Ok(text)
}

/// The text of a form for people, which says so if it is cut off.
pub fn shown(form: &Value, limit: usize) -> String {
    lay_out(form, Audience::People, limit).unwrap_or_else(|start| start + " [CUT OFF]")
}
