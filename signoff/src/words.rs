//! Small pieces of text for people.

const LONGEST_NAME: usize = 1_000;

/// The text, with each character that is not `plain` as its code.
pub fn with_codes(text: &str, plain: impl Fn(char) -> bool) -> String {
    let mut legible = String::new();
    for character in text.chars() {
        if plain(character) {
            legible.push(character);
        } else {
            legible.extend(character.escape_unicode());
        }
    }
    legible
}

/// A label from a certificate or a book, as one line that cannot pose as anything else.
pub fn name_line(name: &str) -> String {
    let name = glassbox_symbolic::abbreviated(&name, LONGEST_NAME);
    with_codes(&name, |it| matches!(it, ' '..='~') || it.is_alphanumeric())
}

pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A command as a POSIX shell reads it.
pub fn shell_line(words: &[String]) -> String {
    let is_plain = |it: char| it.is_ascii_alphanumeric() || "-_./=:,+@".contains(it);
    let quoted = |word: &String| {
        if !word.is_empty() && word.chars().all(is_plain) {
            word.clone()
        } else {
            format!("'{}'", word.replace('\'', r"'\''"))
        }
    };
    words.iter().map(quoted).collect::<Vec<_>>().join(" ")
}

/// The checker that is linked in, as `glassbox-check --version` names it. The crates share one version.
pub fn checker_version() -> String {
    format!(
        "glassbox-check {} (format {})",
        env!("CARGO_PKG_VERSION"),
        glassbox_certs::FORMAT_VERSION
    )
}
