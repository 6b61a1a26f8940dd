//! The symbol table of an AIGER file.
//!
//! The format lets a name hold spaces, and Yosys parts the names of one signal with them. So each word of a symbol is
//! a name too, unless another signal has a better claim to it.

use super::header::Header;
use super::lines::{Lines, number};
use crate::error::Result;
use crate::files::{excerpt, legible};
use crate::netlist::Name;
use glassbox_kernel::{Map, Set};

/// A section's letter, and a place in it.
type Position = (char, usize);

/// The names of the signals. What follows them is comment.
pub(super) fn read(lines: &mut Lines, header: &Header) -> Result<Map<Position, Vec<Name>>> {
    let mut symbols = Vec::new();
    loop {
        lines.skip_space();
        match lines.rest() {
            [b'c', b'0'..=b'9', ..] => {}
            // ABC writes data of its own straight after the c.
            [] | [b'c', ..] => return Ok(names(&symbols)),
            _ => {}
        }
        symbols.push(symbol(lines, header)?);
    }
}

fn symbol(lines: &mut Lines, header: &Header) -> Result<(Position, String)> {
    let line = lines.line("a symbol")?;
    let space = line.text.iter().position(u8::is_ascii_whitespace);
    let (head, text) = line.text.split_at(space.unwrap_or(line.text.len()));
    let letter = char::from(head[0]);
    let text = legible(text).trim().to_owned();
    if let Some((noun, count)) = header.section(letter)
        && let Some(position) = number(&head[1..])
        && !text.is_empty()
    {
        if position >= count {
            let cause = format!("there is no {noun} {position} for this symbol");
            return Err(lines.fault(line.offset, cause));
        }
        return Ok(((letter, position as usize), text));
    }
    let found = excerpt(line.text);
    let cause =
        format!("the header's counts are used up, and {found:?} is no symbol like \"i0 name\"");
    Err(lines.fault(line.offset, cause))
}

/// Properties and constraints share their names with the outputs.
fn side(position: Position) -> char {
    match position.0 {
        'b' | 'c' => 'o',
        letter => letter,
    }
}

/// The whole symbols, which have the first claim to a name.
#[derive(Default)]
struct Claims {
    names: Set<(char, Name)>,
    buses: Set<(char, String)>,
}

impl Claims {
    /// Whether the word is a whole symbol, or would make one name both a bus and a single signal.
    fn clash_with(&self, side: char, word: &Name) -> bool {
        let bare = Name {
            bus: word.bus.clone(),
            index: None,
        };
        self.names.contains(&(side, word.clone()))
            || self.names.contains(&(side, bare))
            || word.index.is_none() && self.buses.contains(&(side, word.bus.clone()))
    }
}

fn names(symbols: &[(Position, String)]) -> Map<Position, Vec<Name>> {
    let mut claims = Claims::default();
    for (position, text) in symbols {
        let name = Name::parse(text);
        claims.buses.insert((side(*position), name.bus.clone()));
        claims.names.insert((side(*position), name));
    }
    let mut table = Map::<Position, Vec<Name>>::default();
    for (position, text) in symbols {
        let words: Vec<Name> = text.split_whitespace().map(Name::parse).collect();
        let is_list_of_bits = words.len() > 1 && words.iter().all(|word| word.index.is_some());
        let names = table.entry(*position).or_default();
        for word in words {
            // A symbol of one word clashes with itself, and is added whole below.
            if !claims.clash_with(side(*position), &word) {
                names.push(word);
            }
        }
        if !is_list_of_bits || names.is_empty() {
            names.push(Name::parse(text));
        }
    }
    table
}
