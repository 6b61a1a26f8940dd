//! Reports on standard output, for people or as JSON. Colour and progress are for terminals only.

use super::Status;
use glassbox_prover::{Error, Report, Verdict};
use serde_json::{Map, Value, json};
use std::collections::BTreeMap;
use std::io::{self, IsTerminal, Write};
use std::time::Instant;

/// Text from a book must not steer the terminal.
pub(super) fn harmless(text: &str) -> String {
    let is_harmful = |character: char| character.is_control() && !matches!(character, '\n' | '\t');
    text.chars()
        .map(|it| {
            if is_harmful(it) {
                it.escape_unicode().to_string()
            } else {
                it.to_string()
            }
        })
        .collect()
}

pub(super) fn complain(message: &str) {
    _ = writeln!(io::stderr(), "{}", harmless(message));
}

pub(super) fn fail(error: &Error) -> Status {
    complain(&format!("error: {error}"));
    Status::Unreadable
}

/// A reader that has seen enough, such as `head`, is no error.
pub(super) fn written(outcome: io::Result<()>) -> Result<(), Error> {
    outcome.or_else(|error| match error.kind() {
        io::ErrorKind::BrokenPipe => Ok(()),
        _ => Err(Error::new(format_args!(
            "cannot write to standard output: {error}"
        ))),
    })
}

/// The flags of a command that gives verdicts.
#[derive(clap::Args)]
pub(super) struct Verdicts {
    /// Print a line of JSON for each theorem
    #[arg(long)]
    json: bool,
    /// Let a conditional theorem pass
    #[arg(long)]
    allow_assumptions: bool,
    /// Make a skipped theorem fail
    #[arg(long)]
    strict: bool,
}

pub(super) struct Printer<'a> {
    flags: &'a Verdicts,
    colour: bool,
    /// Whether progress can be shown, and whether it is now.
    progress: (bool, bool),
    counts: BTreeMap<Verdict, usize>,
    start: Instant,
    last_report: Instant,
    pub status: Status,
}

fn json_line(report: &Report) -> Value {
    let values = |values: &[(String, String)]| {
        values
            .iter()
            .map(|(name, value)| (name.clone(), json!(value)))
            .collect::<Map<_, _>>()
    };
    json!({
        "name": report.name,
        "verdict": report.verdict.to_string(),
        "seconds": (report.seconds * 1e6).round() / 1e6,
        "certificate": report.certificate.map(|address| address.to_string()),
        "cached": report.cached,
        "assumptions": report.assumptions,
        "counterexamples": report.counterexamples.iter().map(|it| values(&it.values)).collect::<Vec<_>>(),
        "message": report.message,
    })
}

fn indented(text: &str, by: usize) -> String {
    text.lines()
        .map(|line| format!("\n{:by$}{}", "", harmless(line)))
        .collect()
}

impl<'a> Printer<'a> {
    pub fn new(flags: &'a Verdicts) -> Printer<'a> {
        let capable = std::env::var_os("TERM").is_none_or(|terminal| terminal != "dumb");
        let colour = capable
            && io::stdout().is_terminal()
            && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
        let (progress, now) = (
            (capable && io::stderr().is_terminal(), false),
            Instant::now(),
        );
        Printer {
            flags,
            colour,
            progress,
            counts: BTreeMap::new(),
            start: now,
            last_report: now,
            status: Status::Passed,
        }
    }

    pub fn waiting(&mut self, name: &str) {
        if self.progress.0 {
            self.progress.1 = true;
            let name = glassbox_checker::print::one_line(&name, 50);
            _ = write!(
                io::stderr(),
                "\r\x1b[K{:<13} {name}  {:.0} s",
                "working",
                self.last_report.elapsed().as_secs_f64()
            );
        }
    }

    fn print(&mut self, text: &str) {
        if std::mem::take(&mut self.progress.1) {
            _ = write!(io::stderr(), "\r\x1b[K");
        }
        if let Err(error) = written(writeln!(io::stdout(), "{text}")) {
            self.status = fail(&error);
        }
    }

    /// A line for people, such as the name of the next book.
    pub fn heading(&mut self, text: &str) {
        if !self.flags.json {
            self.print(&harmless(text));
        }
    }

    fn for_people(&self, report: &Report) -> String {
        let code = match report.verdict {
            Verdict::Proved => 32,
            Verdict::Conditional => 33,
            Verdict::Skipped => 2,
            _ => 31,
        };
        let verdict = if self.colour {
            format!("\x1b[{code}m{:<13}\x1b[0m", report.verdict)
        } else {
            format!("{:<13}", report.verdict)
        };
        let mut text = format!(
            "{verdict} {}  {:.3} s",
            harmless(&report.name).replace('\n', "\\n"),
            report.seconds
        );
        text.extend(report.certificate.map(|address| format!("  {address}")));
        text.extend(report.cached.then_some("  (cached)"));
        if report.counterexamples.is_empty() {
            text += &indented(&report.message, 2);
        }
        for (number, counterexample) in (1..).zip(&report.counterexamples) {
            text += &format!(
                "\n  counterexample {number}:{}",
                indented(&counterexample.explanation, 4)
            );
        }
        text + &indented(&report.notes.join("\n"), 2)
    }

    pub fn report(&mut self, report: &Report) {
        let passes = match report.verdict {
            Verdict::Proved => true,
            Verdict::Conditional => self.flags.allow_assumptions,
            Verdict::Skipped => !self.flags.strict,
            _ => false,
        };
        self.status = self.status.max(if passes {
            Status::Passed
        } else {
            Status::Failed
        });
        *self.counts.entry(report.verdict).or_default() += 1;
        self.last_report = Instant::now();
        if self.flags.json {
            self.print(&json_line(report).to_string());
            report
                .notes
                .iter()
                .for_each(|note| complain(&format!("{}:{}", report.name, indented(note, 2))));
        } else {
            self.print(&self.for_people(report));
        }
    }

    /// Prints the summary.
    pub fn finish(mut self) -> Status {
        let counts: Vec<String> = self
            .counts
            .iter()
            .map(|(verdict, count)| format!("{count} {verdict}"))
            .collect();
        let counts = if counts.is_empty() {
            "no theorems".into()
        } else {
            counts.join(", ")
        };
        self.heading(&format!(
            "{counts} in {:.2} s",
            self.start.elapsed().as_secs_f64()
        ));
        self.status
    }
}
