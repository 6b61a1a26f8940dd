//! Indexes the built-in Lisp files by the names that they define, so that a definition is read only when reached.

use std::fmt::Write;
use std::path::PathBuf;

/// The name after each `(defun`, `(defconst` or `(defmacro` that opens a line, or follows `(mutual-recursion`.
fn defined_names(form: &str) -> Vec<String> {
    let group = form.starts_with("(mutual-recursion");
    let lines = form.lines().take(if group { usize::MAX } else { 1 });
    let openings = lines.map(|line| line.trim_start_matches("(mutual-recursion").trim_start());
    openings
        .filter(|line| line.starts_with("(def"))
        .filter_map(|line| line.split(' ').nth(1))
        .map(str::to_uppercase)
        .collect()
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (mut text, mut entries) = (String::new(), Vec::new());
    for folder in ["prelude", "macros"] {
        println!("cargo::rerun-if-changed={folder}");
        let mut paths: Vec<_> = std::fs::read_dir(folder)?
            .map(|entry| Ok(entry?.path()))
            .collect::<std::io::Result<_>>()?;
        paths.sort();
        for path in paths.iter().filter(|path| {
            path.extension()
                .is_some_and(|extension| extension == "lisp")
        }) {
            let core = path
                .file_name()
                .is_some_and(|name| name.as_encoded_bytes().starts_with(b"acl2"));
            let file = format!("\n{}", std::fs::read_to_string(path)?);
            for form in file.split("\n(").skip(1).map(|rest| format!("({rest}\n")) {
                for name in defined_names(&form) {
                    let (package, name) = name.split_once("::").unwrap_or(("ACL2", &name));
                    entries.push((
                        name.to_owned(),
                        package.to_owned(),
                        core,
                        text.len(),
                        text.len() + form.len(),
                    ));
                }
                text += &form;
            }
        }
    }
    entries.sort();
    if let Some(twins) = entries
        .windows(2)
        .find(|pair| (&pair[0].0, &pair[0].1) == (&pair[1].0, &pair[1].1))
    {
        return Err(format!("{} is built in twice", twins[0].0).into());
    }
    let mut index = String::from("&[\n");
    for (name, package, core, start, end) in entries {
        writeln!(
            index,
            "Entry {{ name: {name:?}, package: {package:?}, core: {core}, text: {start}..{end} }},"
        )?;
    }
    let out = PathBuf::from(std::env::var("OUT_DIR")?);
    std::fs::write(out.join("built_in.lisp"), text)?;
    Ok(std::fs::write(out.join("built_in.rs"), index + "]")?)
}
