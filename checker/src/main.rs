//! The `glassbox-check` command.

#![forbid(unsafe_code)]

use glassbox_certs::{Address, FORMAT_VERSION, Store};
use glassbox_checker::clausal::{self, Kind};
use glassbox_checker::print::{
    borrowed_name_lines, definition_form, one_line, package_forms, statement_form, unlisted_lines,
};
use glassbox_checker::{Checker, Verified, evidence::Referee, is_built_in};
use glassbox_kernel::{Budget, Clique, Limit, MAX_DEPTH, MAX_INTEGER_BITS, Value, on_deep_stack};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{sync::mpsc, time::Duration};

const USAGE: &str = "\
Usage: glassbox-check [OPTIONS] ADDRESS...
       glassbox-check [OPTIONS] lrat|drat FORMULA.cnf PROOF

  --store PATH         a store's folder, or a pack file [.glassbox]
  --allow-assumptions  let a conditional certificate pass
  --definitions        print each definition that a statement reaches
  --json               print a JSON object for each certificate
  --timeout SECONDS    for each certificate or proof [3600]
  --max-memory SIZE    in bytes, or with K, M or G [8G]
  --max-depth N        of execution; nesting and chains of lemmas are in proportion [100000]
  --max-bits SIZE      of an integer; those of a fraction are in proportion [2M]
  --max-print SIZE     of the forms that are printed for each certificate [16M]
  --jobs N             threads [one for each core]
  --version, --help

Exit status: 0 if all is proved, 1 if not, 2 for a wrong call or a file that cannot be read.";

const ESCAPES: &str =
    "\\u{CODE} stands for one character, by its hexadecimal code; ACL2's reader would misread it";

#[derive(Default)]
struct Call {
    store: PathBuf,
    flags: Vec<String>,
    operands: Vec<PathBuf>,
    seconds: u64,
    memory: u64,
    print: u64,
    jobs: u64,
}

fn number(text: &str) -> Result<u64, String> {
    let unit = ["K", "M", "G"]
        .iter()
        .position(|unit| text.to_uppercase().ends_with(unit));
    let digits = text
        .get(..text.len() - usize::from(unit.is_some()))
        .and_then(|digits| digits.parse::<u64>().ok());
    let scaled =
        digits.and_then(|digits| digits.checked_mul(unit.map_or(1, |unit| 1024 << (10 * unit))));
    scaled
        .filter(|&scaled| scaled > 0)
        .ok_or_else(|| format!("{text:?} is not a positive number"))
}

fn parse() -> Result<Call, String> {
    let jobs = std::thread::available_parallelism().map_or(1, |cores| cores.get() as u64);
    let mut call = Call {
        store: ".glassbox".into(),
        seconds: 3600,
        memory: 8 << 30,
        print: 16 << 20,
        jobs,
        ..Call::default()
    };
    let mut words = std::env::args_os().skip(1);
    while let Some(word) = words.next() {
        let Some(option) = word.to_str().filter(|word| word.starts_with('-')) else {
            call.operands.push(word.into());
            continue;
        };
        let (option, attached) = option
            .split_once('=')
            .map_or((option, None), |(option, value)| {
                (option, Some(value.into()))
            });
        let mut value = || {
            attached
                .clone()
                .or_else(|| words.next())
                .ok_or_else(|| format!("{option} needs a value"))
        };
        let mut amount =
            || number(&value()?.to_string_lossy()).map_err(|fault| format!("{option}: {fault}"));
        let mut raise = |limit: &Limit| {
            limit
                .raise(amount()?)
                .map_err(|fault| format!("{option}: {fault}"))
        };
        match option {
            "--store" => call.store = value()?.into(),
            "--timeout" => call.seconds = amount()?,
            "--max-memory" => call.memory = amount()?,
            "--max-depth" => raise(&MAX_DEPTH)?,
            "--max-bits" => raise(&MAX_INTEGER_BITS)?,
            "--max-print" => call.print = amount()?,
            "--jobs" => call.jobs = amount()?.min(1024),
            "--allow-assumptions" | "--definitions" | "--json" | "--version" | "--help"
                if attached.is_none() =>
            {
                call.flags.push(option.into())
            }
            _ => return Err(format!("{word:?} is not an option; see --help")),
        }
    }
    Ok(call)
}

/// What there is to say of a certificate: lists of lines, by their keys in JSON.
type Report = Vec<(&'static str, Vec<String>)>;

impl Call {
    fn has(&self, flag: &str) -> bool {
        self.flags.iter().any(|given| given == flag)
    }

    /// The work looks at its limits between steps. Should one step go far past them, this ends the process.
    fn watched<T>(&self, work: impl FnOnce(&Budget) -> T) -> T {
        let (time, memory) = (
            self.seconds.saturating_add(5),
            self.memory.saturating_add(self.memory / 4 + (64 << 20)),
        );
        let outer = Budget::default().part(Some(Duration::from_secs(time)), Some(memory));
        let (_working, ended) = mpsc::channel::<()>();
        _ = std::thread::Builder::new().spawn(move || {
            while ended.recv_timeout(Duration::from_millis(10))
                == Err(mpsc::RecvTimeoutError::Timeout)
            {
                _ = outer
                    .check()
                    .inspect_err(|halt| std::process::exit(fail(halt, 1).into()));
            }
        });
        work(&Budget::default().part(Some(Duration::from_secs(self.seconds)), Some(self.memory)))
    }

    /// Every function that is not ACL2's own is at least named, since the statement means what they do.
    fn report(&self, verified: &Verified) -> Report {
        let line = |item: &dyn std::fmt::Display| one_line(item, self.print as usize);
        // A few bytes can stand for a vast form, so the forms share one limit.
        let mut room = self.print as usize;
        let mut form = |form: Value| {
            let text = one_line(&form, room);
            room = room.saturating_sub(text.len());
            text
        };
        let (certificate, assumptions) = (verified.certificate(), verified.assumptions());
        let statements =
            std::iter::once(verified.statement()).chain(assumptions.iter().map(|it| &it.statement));
        let cliques =
            Clique::reached_by(statements.flat_map(|it| [&it.hypothesis, &it.conclusion]))
                .into_iter();
        let definitions: Vec<_> = cliques
            .flat_map(|clique| {
                clique
                    .definitions()
                    .iter()
                    .map(|it| (it, clique.definitions()))
            })
            .collect();
        let shown = definitions.iter().filter(|_| self.has("--definitions"));
        let mut report: Report = vec![
            (
                "name",
                vec![line(&String::from_utf8_lossy(&certificate.name))],
            ),
            (
                "statement",
                vec![form(statement_form(verified.statement()))],
            ),
            (
                "assumptions",
                assumptions.iter().map(|it| line(&it.name)).collect(),
            ),
            (
                "assumed",
                assumptions
                    .iter()
                    .map(|it| form(statement_form(&it.statement)))
                    .collect(),
            ),
            ("unlisted", unlisted_lines(verified)),
            (
                "packages",
                package_forms(verified.statement()).map(&mut form).collect(),
            ),
            (
                "functions",
                definitions
                    .iter()
                    .filter(|(it, _)| !is_built_in(&it.name))
                    .map(|(it, _)| line(&it.name))
                    .collect(),
            ),
            (
                "definitions",
                shown
                    .map(|(it, siblings)| form(definition_form(it, siblings)))
                    .collect(),
            ),
        ];
        let has_escapes = report
            .iter()
            .flat_map(|(_, lines)| lines)
            .any(|line| line.contains("\\u{"));
        let mut notes = borrowed_name_lines(verified);
        if has_escapes {
            notes.push(ESCAPES.into());
        }
        report.push(("notes", notes));
        report
    }

    fn text(&self, verdict: &str, address: Address, report: &Report) -> String {
        if !self.has("--json") {
            let separator = |key| {
                if matches!(key, "functions" | "assumptions") {
                    " "
                } else {
                    "\n    "
                }
            };
            let entries = report.iter().filter(|(_, lines)| !lines.is_empty());
            let entries =
                entries.map(|(key, lines)| format!("\n  {key}: {}", lines.join(separator(*key))));
            return format!("{verdict} {address}{}", entries.collect::<String>());
        }
        let quoted =
            |line: &String| format!("\"{}\"", line.replace('\\', "\\\\").replace('"', "\\\""));
        let fields = report.iter().map(|(key, lines)| {
            match lines.iter().map(quoted).collect::<Vec<_>>().join(",") {
                one if matches!(*key, "name" | "statement" | "message") => {
                    format!(",\"{key}\":{one}")
                }
                many => format!(",\"{key}\":[{many}]"),
            }
        });
        format!(
            "{{\"certificate\":\"{address}\",\"verdict\":\"{verdict}\"{}}}",
            fields.collect::<String>()
        )
    }

    fn run(&self) -> Result<u8, String> {
        let say = |text: &str| {
            writeln!(std::io::stdout(), "{text}").map_err(|error| format!("cannot write: {error}"))
        };
        let kind = |word: &Path| {
            [("lrat", Kind::Lrat), ("drat", Kind::Drat)]
                .into_iter()
                .find(|(name, _)| word == Path::new(name))
        };
        match (
            self.operands.first().and_then(|first| kind(first)),
            &self.operands[..],
        ) {
            _ if self.has("--help") => return say(USAGE).map(|()| 0),
            _ if self.has("--version") => {
                return say(&format!(
                    "glassbox-check {} (format {FORMAT_VERSION})",
                    env!("CARGO_PKG_VERSION")
                ))
                .map(|()| 0);
            }
            (Some((_, kind)), [_, formula, proof]) => {
                return Ok(self.watched(|budget| clausal::command(kind, formula, proof, budget)));
            }
            (Some(_), _) | (_, []) => return Err(USAGE.into()),
            _ => {}
        }
        let addresses: Vec<Address> = self
            .operands
            .iter()
            .map(|word| word.to_string_lossy().parse())
            .collect::<Result<_, _>>()?;
        let store = self
            .watched(|budget| Store::open(&self.store, budget))
            .map_err(|fault| format!("cannot read {:?}: {fault}", self.store))?;
        let referee = Referee::new(self.jobs as usize);
        let (mut checker, mut status) = (Checker::new(store, &referee), 0);
        for address in addresses {
            let (verdict, report) = self.watched(|budget| match checker.verify(address, budget) {
                Ok(verified) if verified.assumptions().is_empty() => {
                    ("proved", self.report(&verified))
                }
                Ok(verified) => ("conditional", self.report(&verified)),
                Err(refusal) => ("refused", vec![("message", vec![one_line(&refusal, 4096)])]),
            });
            status |= u8::from(
                !(verdict == "proved"
                    || verdict == "conditional" && self.has("--allow-assumptions")),
            );
            say(&self.text(verdict, address, &report))?;
        }
        Ok(status)
    }
}

fn fail(message: &dyn std::fmt::Display, status: u8) -> u8 {
    _ = writeln!(std::io::stderr(), "glassbox-check: {message}");
    status
}

fn main() -> ExitCode {
    // Even freeing a certificate recurses as deep as it nests.
    let run = |call: Call| {
        on_deep_stack(|| call.run()).map_err(|_| "the system has no stack for --max-depth")?
    };
    parse()
        .and_then(run)
        .unwrap_or_else(|message| fail(&message, 2))
        .into()
}
