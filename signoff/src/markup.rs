//! The only way from text to HTML or SVG.

use glassbox_certs::Address;

/// Text that is only text, in an element or an attribute. Characters that hide or reorder others show as their codes.
pub fn escaped(text: &str) -> String {
    let mut safe = String::new();
    for character in text.chars() {
        match character {
            '<' => safe.push_str("&lt;"),
            '>' => safe.push_str("&gt;"),
            '&' => safe.push_str("&amp;"),
            '"' => safe.push_str("&quot;"),
            '\'' => safe.push_str("&#39;"),
            '\n' | '\t' | ' '..='~' | '\u{a1}'..='\u{ac}' | '\u{ae}'..='\u{ff}' => {
                safe.push(character)
            }
            _ if character.is_alphanumeric() => safe.push(character),
            _ => safe.extend(character.escape_unicode()),
        }
    }
    safe
}

pub fn anchor(address: Address) -> String {
    format!("at-{address}")
}
