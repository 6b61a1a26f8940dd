//! Small pieces of text for people.

/// A label from a certificate or a book, as one line that cannot pose as anything else.
pub fn name_line(name: &str) -> String {
    let legible = |character: char| match character {
        _ if character == ' ' || character.is_ascii_graphic() || character.is_alphanumeric() => {
            character.to_string()
        }
        _ => character.escape_unicode().to_string(),
    };
    glassbox_symbolic::abbreviated(&name, 1000)
        .chars()
        .map(legible)
        .collect()
}

pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The checker that is linked in, as `glassbox-check --version` names it. The crates share one version.
pub fn checker_version() -> String {
    format!(
        "glassbox-check {} (format {})",
        env!("CARGO_PKG_VERSION"),
        glassbox_certs::FORMAT_VERSION
    )
}
