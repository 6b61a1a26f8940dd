//! Guards the `case` statements of an elaborated design. In RTLIL each is a `switch`, and each statement is a line.
//!
//! A simulator runs the first item that matches, or none. Under `parallel_case` synthesis may do anything where two
//! match, and under `full_case` where none does; `unique` and `priority` set the same attributes. There all that the
//! statement assigns becomes `x`, which is then treated like any other.

use super::place::Place;
use crate::error::{Error, Result, fail};
use glassbox_kernel::{Map, Set};

/// The words of a line, without its comment.
pub(super) fn words(line: &str) -> Vec<&str> {
    line.split_ascii_whitespace()
        .take_while(|word| *word != "#")
        .collect()
}

/// The number after a keyword such as `width`, among the words of a declaration.
pub(super) fn option(words: &[&str], keyword: &str) -> Option<i64> {
    let at = words.iter().position(|word| *word == keyword)?;
    words.get(at + 1)?.parse().ok()
}

/// A wire, a slice of one, or a constant.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Chunk {
    text: String,
    pub width: i64,
}

/// The chunks of the signal with which the words begin. `widths` are those of the module's wires.
pub(super) fn first_signal(words: &[&str], widths: &Map<&str, i64>) -> Result<Vec<Chunk>> {
    let unreadable = || {
        Error::new(format!(
            "cannot read a signal that Yosys wrote: {}",
            words.join(" ")
        ))
    };
    let mut chunks: Vec<Chunk> = Vec::new();
    let mut depth = 0;
    for (at, word) in words.iter().enumerate() {
        if let Some(range) = word.strip_prefix('[').and_then(|it| it.strip_suffix(']')) {
            let (high, low) = range.split_once(':').unwrap_or((range, range));
            let high: i64 = high.parse().map_err(|_| unreadable())?;
            let low: i64 = low.parse().map_err(|_| unreadable())?;
            let chunk = chunks.last_mut().ok_or_else(unreadable)?;
            chunk.text += &format!(" {word}");
            chunk.width = high - low + 1;
        } else if at > 0 && depth == 0 {
            break;
        } else if *word == "{" {
            depth += 1;
        } else if *word == "}" {
            depth -= 1;
        } else {
            let width = widths
                .get(word)
                .copied()
                .or_else(|| constant(word).map(|it| it.0));
            chunks.push(Chunk {
                text: word.to_string(),
                width: width.ok_or_else(unreadable)?,
            });
        }
    }
    Ok(chunks)
}

/// The width and the digits of a constant such as `4'10--` or `5`.
fn constant(word: &str) -> Option<(i64, String)> {
    match word.split_once('\'') {
        Some((width, digits)) => Some((width.parse().ok()?, digits.trim_start_matches('s').into())),
        None => Some((32, format!("{:032b}", word.parse::<i32>().ok()?))),
    }
}

/// Yosys takes a wildcard to differ from any digit of a constant subject. So there it is given that digit.
fn without_wildcards(word: &str, subject: &str) -> String {
    let (Some((width, pattern)), Some((_, digits))) = (constant(word), constant(subject)) else {
        return word.into();
    };
    if subject.contains(' ') || pattern.len() != digits.len() || !pattern.contains('-') {
        return word.into();
    }
    let pairs = pattern.chars().zip(digits.chars());
    let filled: String = pairs
        .map(|(own, digit)| if own == '-' { digit } else { own })
        .collect();
    format!("{width}'{filled}")
}

struct Pattern {
    text: String,
    /// If it is a constant. A `-` matches either value.
    digits: Option<String>,
}

impl Pattern {
    fn excludes(&self, other: &Pattern) -> bool {
        let (Some(ours), Some(theirs)) = (&self.digits, &other.digits) else {
            return false;
        };
        let mut pairs = ours.chars().rev().zip(theirs.chars().rev());
        pairs.any(|pair| pair == ('0', '1') || pair == ('1', '0'))
    }
}

struct Item {
    /// The default has none.
    patterns: Vec<Pattern>,
    /// The number of lines that were written when it ended.
    end: usize,
}

#[derive(Default)]
struct Switch {
    /// Where it is in the sources, as a string of RTLIL.
    source: Option<String>,
    is_full: bool,
    is_parallel: bool,
    signal: String,
    items: Vec<Item>,
    targets: Vec<Chunk>,
}

#[derive(Default)]
struct Guard<'a> {
    lines: Vec<String>,
    widths: Map<&'a str, i64>,
    /// The wires that say whether a process comes to an assertion. Only a simulator runs those, so nothing is open.
    enables: Set<&'a str>,
    is_in_check: bool,
    /// The attributes of the statement to come.
    next: Switch,
    /// Innermost last.
    open: Vec<Switch>,
}

pub(super) fn has_black_box(design: &[u8]) -> bool {
    let design = String::from_utf8_lossy(design);
    let is_attribute = |line| matches!(words(line)[..], ["attribute", "\\blackbox", ..]);
    design.lines().any(is_attribute)
}

pub(super) fn guard(design: &[u8]) -> Result<String> {
    let design = String::from_utf8_lossy(design);
    let mut guard = Guard::default();
    for line in design.lines() {
        guard.line(line)?;
    }
    Ok(guard.lines.join("\n") + "\n")
}

impl<'a> Guard<'a> {
    fn line(&mut self, line: &'a str) -> Result<()> {
        let words = words(line);
        match words[..] {
            // With these two gone, Yosys reads the statement as a simulator does.
            ["attribute", "\\full_case", ..] => {
                self.next.is_full = true;
                return Ok(());
            }
            ["attribute", "\\parallel_case", ..] => {
                self.next.is_parallel = true;
                return Ok(());
            }
            ["attribute", "\\src", source] => self.next.source = Some(source.into()),
            ["attribute", ..] => {}
            _ => {
                let attributes = std::mem::take(&mut self.next);
                self.statement(&words, attributes)?;
            }
        }
        match (&words[..], self.open.last()) {
            (["case", ..], Some(switch)) => {
                let filled = words
                    .iter()
                    .map(|word| without_wildcards(word, &switch.signal));
                self.lines.push(filled.collect::<Vec<_>>().join(" "));
            }
            _ => self.lines.push(line.into()),
        }
        if let Some(item) = self
            .open
            .last_mut()
            .and_then(|switch| switch.items.last_mut())
            && words.first() != Some(&"attribute")
        {
            item.end = self.lines.len();
        }
        Ok(())
    }

    fn statement(&mut self, words: &[&'a str], attributes: Switch) -> Result<()> {
        match words {
            ["module", ..] => {
                self.widths.clear();
                self.enables.clear();
            }
            ["cell", kind, ..] => self.is_in_check = *kind == "$check",
            ["connect", "\\EN", wire] if self.is_in_check => {
                self.enables.insert(wire);
            }
            ["assign", wire, ..] if self.enables.contains(wire) => {}
            ["wire", .., name] => {
                self.widths
                    .insert(name, option(words, "width").unwrap_or(1));
            }
            ["switch", signal @ ..] => {
                let signal = signal.join(" ");
                self.open.push(Switch {
                    signal,
                    ..attributes
                });
            }
            ["case", patterns @ ..] => self.item(patterns)?,
            ["assign", signals @ ..] => {
                for switch in &mut self.open {
                    if switch.is_full || switch.is_parallel {
                        switch.targets.extend(first_signal(signals, &self.widths)?);
                    }
                }
            }
            ["end"] => {
                if let Some(switch) = self.open.pop() {
                    self.close(switch);
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn item(&mut self, words: &[&str]) -> Result<()> {
        let Some(switch) = self.open.last_mut() else {
            fail!("Yosys wrote a case outside a switch");
        };
        // A simulator matches such an item only with an x. Yosys would drop the items after it.
        let mut constants = words.iter().filter_map(|word| constant(word));
        if constants.any(|(_, digits)| digits.contains(['x', 'z'])) {
            let cause =
                "an item of this case has an x or a z that is no wildcard, so no value matches it";
            let source = switch.source.as_deref().unwrap_or_default();
            return Err(match Place::parse(source.trim_matches('"')) {
                Some(place) => place.fault(cause),
                None => Error::new(cause),
            });
        }
        let mut patterns = Vec::new();
        for pattern in words.split(|word| *word == ",").filter(|it| !it.is_empty()) {
            let text = pattern.join(" ");
            let digits = match pattern {
                [only] => constant(only).map(|(_, digits)| digits),
                _ => None,
            };
            patterns.push(Pattern { text, digits });
        }
        switch.items.push(Item { patterns, end: 0 });
        Ok(())
    }

    fn close(&mut self, mut switch: Switch) {
        switch.targets.sort();
        switch.targets.dedup();
        let mut unknown = String::new();
        for Chunk { text, width } in &switch.targets {
            unknown += &format!("\nassign {text} {width}'x");
        }
        let source = match &switch.source {
            Some(source) => format!("attribute \\src {source}\n"),
            None => String::new(),
        };
        if switch.is_full && switch.items.iter().all(|item| !item.patterns.is_empty()) {
            self.lines.push(format!("{source}case{unknown}"));
        }
        if !switch.is_parallel {
            return;
        }
        // Each item ends by asking whether a later one matches too.
        for (at, item) in switch.items.iter().enumerate() {
            let later = switch.items[at + 1..]
                .iter()
                .flat_map(|item| &item.patterns);
            let rivals = later.filter(|rival| item.patterns.iter().any(|own| !own.excludes(rival)));
            let rivals: Vec<&str> = rivals.map(|rival| rival.text.as_str()).collect();
            if !rivals.is_empty() {
                let signal = &switch.signal;
                let rivals = rivals.join(" , ");
                self.lines[item.end - 1] +=
                    &format!("\n{source}switch {signal}\ncase {rivals}{unknown}\nend");
            }
        }
    }
}
