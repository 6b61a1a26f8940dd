//! Has Yosys turn Verilog into simple gates.
//!
//! Yosys works in a scratch folder. Its script names a file of the user's only if that name is plain, and the module
//! and its parameters reach it as Verilog, so no text of a book can become a command.

use crate::diagnostic::{Diagnostic, Result, fail};
use crate::files::read;
use crate::source::{Source, legible};
use crate::syntax::brief;
use glassbox_kernel::{BigInt, Budget, Value};
use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

/// How many of the last lines of Yosys's output a failure shows.
const LINES_SHOWN: usize = 20;

pub(super) struct Design {
    pub files: Vec<PathBuf>,
    pub top: String,
    pub parameters: Vec<(String, Value)>,
}

/// What Yosys wrote, and what it called the user's files.
pub(super) struct Flattened {
    pub json: Vec<u8>,
    /// A prefix of the paths in the scratch folder, and what it stands for.
    aliases: Vec<(String, String)>,
}

impl Flattened {
    /// A message or a place of Yosys's, with the user's own paths.
    pub fn restore_paths(&self, text: &str) -> String {
        self.aliases
            .iter()
            .fold(text.into(), |text, (alias, path)| text.replace(alias, path))
    }
}

fn scratch_fault(error: io::Error) -> Diagnostic {
    Diagnostic::new(format!("cannot use a scratch folder for Yosys: {error}"))
}

fn identifier(name: &str) -> Result<&str> {
    let is_allowed =
        |character: char| character.is_ascii_alphanumeric() || matches!(character, '_' | '$');
    if !name.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
        || !name.chars().all(is_allowed)
    {
        fail!("{name:?} is not a simple Verilog identifier");
    }
    Ok(name)
}

/// An integer is signed and has at least 32 bits, like a decimal number in Verilog.
fn literal(value: &Value) -> Result<String> {
    Ok(match value {
        Value::Integer(integer) => {
            let width = (integer.bits() + 1).max(32);
            format!("{width}'sh{:x}", integer & ((BigInt::from(1) << width) - 1))
        }
        Value::String(text) => format!(
            "\"{}\"",
            text.iter()
                .map(|byte| format!("\\{byte:03o}"))
                .collect::<String>()
        ),
        _ => fail!(
            "a parameter is an integer or a string, not {}",
            brief(value)
        ),
    })
}

/// A module that holds one instance of the top module, with its parameters.
fn wrapper(design: &Design) -> Result<String> {
    let setting = |(name, value): &(String, Value)| {
        Ok(format!(".{}({})", identifier(name)?, literal(value)?))
    };
    let settings = design
        .parameters
        .iter()
        .map(setting)
        .collect::<Result<Vec<_>>>()?
        .join(", ");
    let settings = if settings.is_empty() {
        settings
    } else {
        format!("#({settings})")
    };
    Ok(format!(
        "module glassbox_wrapper; \\{} {settings} top(); endmodule\n",
        identifier(&design.top)?
    ))
}

/// Makes a folder reachable by another path, if the system can.
fn link(folder: &Path, alias: &Path) -> bool {
    let Ok(folder) = Path::new(".").join(folder).canonicalize() else {
        return false;
    };
    #[cfg(unix)]
    return std::os::unix::fs::symlink(folder, alias).is_ok();
    #[cfg(not(unix))]
    std::os::windows::fs::symlink_dir(folder, alias).is_ok()
}

/// Puts a file within reach of the scratch folder, and gives the command that reads it.
fn stage(
    path: &Path,
    number: usize,
    scratch: &Path,
    aliases: &mut Vec<(String, String)>,
) -> Result<String> {
    let (bytes, shown) = (read(path)?, path.display().to_string());
    let text = Source::decode(&shown, &bytes)
        .map_err(|cause| Diagnostic::new(format!("{shown}: {cause}")))?
        .text;
    let (folder, alias) = (
        path.parent().unwrap_or(Path::new("")),
        format!("glassbox-folder-{number}/"),
    );
    let linked = link(folder, &scratch.join(alias.trim_end_matches('/')));
    aliases.push((alias.clone(), folder.join("").display().to_string()));
    let is_plain = |name: &&str| {
        name.bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || b"_.-".contains(&byte))
    };
    let staged = match path
        .file_name()
        .and_then(|name| name.to_str())
        .filter(is_plain)
    {
        // Read in place, it finds the files that it loads with $readmemh.
        Some(name) if linked && text == bytes => format!("{alias}{name}"),
        _ => {
            let copy = format!("glassbox-copy-{number}.v");
            fs::write(scratch.join(&copy), text).map_err(scratch_fault)?;
            aliases.push((copy.clone(), shown));
            copy
        }
    };
    let dialect = if path
        .extension()
        .is_some_and(|end| end.eq_ignore_ascii_case("sv"))
    {
        "-sv"
    } else {
        ""
    };
    // Through DPI, Verilog could call any C function.
    Ok(format!(
        "read_verilog -defer -nodpi -noblackbox {dialect} -I{alias} {staged}\n"
    ))
}

fn run(scratch: &Path, budget: &Budget) -> Result<ExitStatus> {
    let log = File::create(scratch.join("log")).map_err(scratch_fault)?;
    let mut command = Command::new("yosys");
    command.args([
        "-q",
        "-e",
        "multiple conflicting drivers|Driver-driver conflict",
        "-s",
        "script.ys",
    ]);
    command
        .current_dir(scratch)
        .stdin(Stdio::null())
        .stdout(log.try_clone().map_err(scratch_fault)?)
        .stderr(log);
    let cannot_run = |error: io::Error| match error.kind() {
        ErrorKind::NotFound => Diagnostic::new(
            "reading Verilog needs Yosys, and there is no yosys on the PATH: \
             install it with `apt-get install yosys` or `brew install yosys`",
        ),
        _ => Diagnostic::new(format!("cannot run yosys: {error}")),
    };
    let (started, mut child) = (Instant::now(), command.spawn().map_err(cannot_run)?);
    loop {
        if let Some(status) = child.try_wait().map_err(cannot_run)? {
            return Ok(status);
        } else if let Err(halt) = budget.check() {
            _ = child.kill().and_then(|()| child.wait());
            return Err(Diagnostic::limit(
                halt,
                format!("{halt} while Yosys was running"),
            ));
        }
        std::thread::sleep(
            (started.elapsed() / 8).clamp(Duration::from_millis(1), Duration::from_millis(20)),
        );
    }
}

pub(super) fn flatten(design: &Design, budget: &Budget) -> Result<Flattened> {
    let (scratch, mut flattened) = (
        tempfile::tempdir().map_err(scratch_fault)?,
        Flattened {
            json: Vec::new(),
            aliases: Vec::new(),
        },
    );
    let (scratch, wrapper, mut script) = (scratch.path(), wrapper(design)?, String::new());
    for (number, path) in design.files.iter().enumerate() {
        script += &stage(path, number, scratch, &mut flattened.aliases)?;
    }
    script += concat!("read_verilog wrapper.v\n", include_str!("flatten.ys"));
    for (name, text) in [
        ("script.ys", &*script),
        ("wrapper.v", &wrapper),
        ("guards.v", include_str!("guards.v")),
    ] {
        fs::write(scratch.join(name), text).map_err(scratch_fault)?;
    }
    let status = run(scratch, budget)?;
    if !status.success() {
        let log = fs::read(scratch.join("log")).map_err(scratch_fault)?;
        let lines: Vec<String> = log
            .trim_ascii()
            .split(|byte| *byte == b'\n')
            .map(legible)
            .collect();
        let said =
            flattened.restore_paths(&lines[lines.len().saturating_sub(LINES_SHOWN)..].join("\n  "));
        fail!(
            "Yosys failed on the module {} ({status}):\n  {said}",
            design.top
        );
    }
    let written = fs::read(scratch.join("netlist.json"));
    flattened.json =
        written.map_err(|error| Diagnostic::new(format!("Yosys wrote no netlist: {error}")))?;
    Ok(flattened)
}
