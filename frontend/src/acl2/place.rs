//! Places in a file that ACL2 reads. It tells only the offset from which it read a form.

use crate::diagnostic::Diagnostic;
use crate::source::{Source, Span, read_file};
use std::path::Path;
use std::sync::Arc;

/// The length of the blanks and comments with which a text begins.
fn blank_length(text: &[u8]) -> usize {
    let mut at = 0;
    let mut depth = 0;
    loop {
        at += match &text[at..] {
            [b'#', b'|', ..] => {
                depth += 1;
                2
            }
            [b'|', b'#', ..] if depth > 0 => {
                depth -= 1;
                2
            }
            [byte, ..] if depth > 0 || byte.is_ascii_whitespace() => 1,
            line @ [b';', ..] => line.iter().take_while(|byte| **byte != b'\n').count(),
            _ => return at,
        };
    }
}

/// The start of the first form after an offset.
pub(super) fn form_after(sources: &[Arc<Source>], source: u32, offset: usize) -> Span {
    let Some(rest) = sources[source as usize].text.get(offset..) else {
        return Span::NOWHERE;
    };
    let start = (offset + blank_length(rest)) as u32;
    Span {
        source,
        start,
        end: start,
    }
}

/// A message about the first form after an offset, with the form's place and its first line.
pub fn fault_at_form(file: &Path, offset: usize, message: &str) -> Diagnostic {
    let name = file.to_string_lossy();
    let bytes = read_file(file).ok();
    match bytes.and_then(|bytes| Source::decode(&name, &bytes).ok()) {
        Some(source) => {
            let sources = [Arc::new(source)];
            Diagnostic::new(message).at(&sources, form_after(&sources, 0, offset))
        }
        None => Diagnostic::new(format!("{name}: {message}")),
    }
}
