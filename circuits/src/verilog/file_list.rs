//! Reads `.f` files, which list a design's files, folders and macros as simulators take them.

use super::design::Design;
use crate::error::{Error, Result, fail};
use crate::files::{self, SourceFile, legible};
use std::path::Path;

const MAX_NESTING: usize = 16;
const MAX_LISTS: usize = 10_000;

/// The design with what each list holds in its place, and the lists that were read. The design's own folders and
/// macros come before those of a list.
pub(super) fn expand(design: &Design) -> Result<(Design, Vec<SourceFile>)> {
    let mut expanded = design.clone();
    expanded.files.clear();
    expanded.defines.clear();
    let mut lists = Vec::new();
    for path in &design.files {
        add(path, 0, &mut expanded, &mut lists)?;
    }
    expanded.defines.extend_from_slice(&design.defines);
    Ok((expanded, lists))
}

fn add(path: &Path, depth: usize, design: &mut Design, lists: &mut Vec<SourceFile>) -> Result<()> {
    if path
        .extension()
        .is_some_and(|it| it.eq_ignore_ascii_case("f"))
    {
        return read_list(path, depth, design, lists);
    }
    design.files.push(path.into());
    Ok(())
}

fn read_list(
    path: &Path,
    depth: usize,
    design: &mut Design,
    lists: &mut Vec<SourceFile>,
) -> Result<()> {
    let shown = path.display().to_string();
    if depth > MAX_NESTING || lists.len() > MAX_LISTS {
        fail!("{shown}: lists of files name each other without end");
    }
    let (bytes, source) = files::read(path)?;
    lists.push(source);
    let text = files::decode(&shown, &bytes)?;
    let folder = path.parent().unwrap_or(Path::new(""));
    let fault = |line, cause| Error::new(format!("{shown}:{line}: {cause}"));
    let mut words = words(&text)
        .map_err(|(line, cause)| fault(line, cause))?
        .into_iter();
    while let Some((line, word)) = words.next() {
        if let Some(folders) = word.strip_prefix("+incdir+") {
            let folders = folders.split('+').filter(|it| !it.is_empty());
            design
                .include_folders
                .extend(folders.map(|it| folder.join(it)));
        } else if let Some(defines) = word.strip_prefix("+define+") {
            let defines = defines.split('+').filter(|it| !it.is_empty());
            design.defines.extend(defines.map(String::from));
        } else if let Some(included) = take_value("-I", &word, &mut words) {
            design.include_folders.push(folder.join(included));
        } else if let Some(define) = take_value("-D", &word, &mut words) {
            design.defines.push(define);
        } else if matches!(word.as_str(), "-f" | "-F")
            && let Some((_, inner)) = words.next()
        {
            read_list(&folder.join(inner), depth + 1, design, lists)?;
        } else if word.starts_with(['-', '+']) {
            let known = "+incdir+, +define+, -I, -D, -f and -F, each with a value";
            return Err(fault(
                line,
                format!("{word} is not understood: a list may have files, {known}"),
            ));
        } else {
            add(&folder.join(&word), depth + 1, design, lists)?;
        }
    }
    Ok(())
}

/// The value of a flag, if the word begins with it: the rest of the word, or else the next word.
fn take_value(
    flag: &str,
    word: &str,
    rest: &mut impl Iterator<Item = (usize, String)>,
) -> Option<String> {
    match word.strip_prefix(flag)? {
        "" => rest.next().map(|(_, next)| next),
        attached => Some(attached.into()),
    }
}

/// The words with their lines, without comments and with the environment's variables filled in.
fn words(text: &[u8]) -> std::result::Result<Vec<(usize, String)>, (usize, String)> {
    let mut words = Vec::new();
    let mut rest = text;
    let mut line = 1;
    while let Some(&first) = rest.first() {
        let up_to = |end: &[u8]| {
            rest[1..]
                .windows(end.len())
                .position(|it| it == end)
                .map(|at| at + 1)
        };
        let length = if first.is_ascii_whitespace() {
            1
        } else if first == b'#' || rest.starts_with(b"//") {
            up_to(b"\n").unwrap_or(rest.len())
        } else if rest.starts_with(b"/*") {
            up_to(b"*/").ok_or((line, "this comment has no end".into()))? + 2
        } else {
            let (word, length) = if first == b'"' {
                let end = up_to(b"\"").ok_or((line, "this quote has no end".into()))?;
                (&rest[1..end], end + 1)
            } else {
                let end = rest
                    .iter()
                    .position(u8::is_ascii_whitespace)
                    .unwrap_or(rest.len());
                (&rest[..end], end)
            };
            words.push((
                line,
                with_variables(legible(word)).map_err(|cause| (line, cause))?,
            ));
            length
        };
        line += rest[..length].iter().filter(|byte| **byte == b'\n').count();
        rest = &rest[length..];
    }
    Ok(words)
}

/// Fills in `$NAME`, `${NAME}` and `$(NAME)`. The value of a macro is Verilog, where `$` means something else.
fn with_variables(word: String) -> std::result::Result<String, String> {
    if word.contains('=') {
        return Ok(word);
    }
    let mut pieces = word.split('$');
    let mut filled = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let is_odd = |it: char| !it.is_ascii_alphanumeric() && it != '_';
        let (name, rest) = match piece.strip_prefix(['{', '(']) {
            Some(inner) => inner.split_once(['}', ')']).unwrap_or_default(),
            None => piece.split_at(piece.find(is_odd).unwrap_or(piece.len())),
        };
        let value = std::env::var(name).map_err(|_| format!("the variable ${name} is not set"))?;
        filled += &value;
        filled += rest;
    }
    Ok(filled)
}
